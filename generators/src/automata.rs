//! The `automata` shape: `A & !B`, for two random nondeterministic parity automata.
//!
//! It follows Tabakov and Vardi's random automata. The negation of B must follow all runs of B at
//! once, so its traces split, and a solver has to determinise.
//!
//! The states of an automaton form a chain, which is cut into one block for each level of
//! alternation. State i is a binder with state i + 1 inside it, shared by `let`. It reads one atom,
//! whose two values are its letters.
//!
//! Invariant: a transition leads to the next state, or to one that is not later than its own, so
//! every target is in scope. Each block leads back to the first state of the block before it, so
//! every state lies on a cycle and the alternation depth is the number of blocks.

use crate::density::Density;
use crate::proportions::{Layout, Proportions};
use crate::settings::{Logic, Settings};
use crate::thresholds;
use crate::tree::{Index, Literal, Modality, Name, Relation, Symbol, Tree};
use crate::vocabulary::Vocabulary;

/// So many states of each automaton read the same atom.
const STATES_PER_ATOM: usize = 8;
/// In one branch of so many, a state has no transition for the letter.
const GAP_EVERY: usize = 8;
/// Where the logic has comparisons, one branch in so many steps by one.
const COMPARISON_EVERY: usize = 4;
/// The `&` and the `!` of `A & !B`.
const FRAME: usize = 2;

pub(crate) struct Automata {
    logic: Logic,
    depth: usize,
}

/// The nodes of a thousand states. A transition takes two and a branch three more, and a state
/// saves one because the next stands in place of its first use.
fn nodes_per_thousand_states(density: Density) -> u64 {
    let transitions = 1000 + 2 * u64::from(density.thousandths());
    let branches = transitions.min(2000 - 2000 / GAP_EVERY as u64);
    2 * transitions + 3 * branches - 1000
}

impl Layout for Automata {
    fn frame(&self) -> u64 {
        FRAME as u64
    }

    fn nodes_per_thousand_atoms(&self, density: Density) -> u64 {
        2 * STATES_PER_ATOM as u64 * nodes_per_thousand_states(density)
    }

    fn least_size(&self, density: Density) -> u64 {
        let states = self.depth.max(2);
        let automaton = (states as u64 * nodes_per_thousand_states(density)).div_ceil(1000);
        (self.frame() + 2 * automaton.max(self.skeleton_size(states) as u64)).max(40)
    }

    fn threshold(&self, size: u64) -> Density {
        thresholds::automata(self.logic, self.depth, size)
    }
}

impl Automata {
    pub(crate) fn new(settings: &Settings) -> Self {
        Self { logic: settings.logic, depth: settings.alternation }
    }

    /// The most nodes that the chain and the ways back can take.
    fn skeleton_size(&self, states: usize) -> usize {
        3 * states + 6 * self.depth - 4
    }

    pub(crate) fn draw(&self, mut words: Vocabulary, proportions: Proportions) -> String {
        let room = proportions.size - FRAME;
        let most = 1 + (room / 2 - self.skeleton_size(1)) / 3;
        // Rounding at random keeps the mean number of states proportional to the size.
        let thousandths = STATES_PER_ATOM * proportions.thousandths_of_atoms;
        let states =
            ((thousandths + words.source.below(1000)) / 1000).min(most).max(self.depth.max(2));
        let mut asserted = Automaton::skeleton(states, self.depth, &mut words);
        asserted.fill(room / 2, &mut words);
        let mut denied = Automaton::skeleton(states, self.depth, &mut words);
        denied.fill(room - asserted.size, &mut words);
        let asserted = asserted.write(Role::Asserted, &mut words);
        format!("({asserted}) & !({})", denied.write(Role::Denied, &mut words))
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Role {
    Asserted,
    Denied,
}

struct Automaton {
    states: Vec<State>,
    /// The nodes of its formula.
    size: usize,
}

struct State {
    least: bool,
    atom: usize,
    /// Whether a transition leads back to it, so that it needs a binder.
    is_bound: bool,
    /// For the atom being false, and true.
    branches: [Branch; 2],
}

/// The transitions of one state and letter.
struct Branch {
    targets: Vec<usize>,
    compares: bool,
}

impl Automaton {
    fn skeleton(count: usize, depth: usize, words: &mut Vocabulary) -> Self {
        let start = |block: usize| (block * count).div_ceil(depth);
        // A lone least fixpoint would accept nothing.
        let outermost_is_least = depth > 1 && words.source.coin();
        let mut atoms: Vec<usize> = (0..count).map(|state| state / STATES_PER_ATOM).collect();
        words.source.shuffle(&mut atoms);
        let has_comparisons = words.settings.logic.has_comparisons();
        let states = atoms.into_iter().enumerate().map(|(state, atom)| State {
            least: (state * depth / count).is_multiple_of(2) == outermost_is_least,
            atom,
            is_bound: false,
            branches: [(); 2].map(|()| Branch {
                targets: Vec::new(),
                compares: has_comparisons && words.source.one_in(COMPARISON_EVERY),
            }),
        });
        let mut automaton = Self { states: states.collect(), size: 0 };
        for state in 1..count {
            automaton.add(state - 1, words.source.below(2), state);
        }
        for block in 1..depth {
            let from = words.source.between(start(block), start(block + 1) - 1);
            automaton.add(from, words.source.below(2), start(block - 1));
        }
        automaton.add(count - 1, words.source.below(2), start(depth - 1));
        // Each state has one `|` fewer than branches, and all but the first replace a use.
        automaton.size -= 2 * count - 1;
        automaton
    }

    fn add(&mut self, from: usize, letter: usize, to: usize) {
        let branch = &mut self.states[from].branches[letter];
        self.size += match branch.targets.len() {
            0 => 5,
            1 if branch.compares => 1,
            _ => 2,
        };
        branch.targets.push(to);
        if to <= from && !std::mem::replace(&mut self.states[to].is_bound, true) {
            self.size += 1;
        }
    }

    /// Adds random transitions up to the size: first to the empty branches but for a few gaps, and
    /// then to the others in turn.
    fn fill(&mut self, size: usize, words: &mut Vocabulary) {
        let count = self.states.len();
        let mut places: Vec<(usize, usize)> = (0..2 * count).map(|n| (n / 2, n % 2)).collect();
        words.source.shuffle(&mut places);
        places.sort_by_key(|&(state, letter)| self.states[state].branches[letter].targets.len());
        let is_empty = |&(state, letter): &(usize, usize)| {
            self.states[state].branches[letter].targets.is_empty()
        };
        let empty = places.partition_point(is_empty);
        let gaps = ((2 * count + words.source.below(GAP_EVERY)) / GAP_EVERY).min(empty);
        let mut open = places[gaps..].to_vec();
        words.source.shuffle(&mut open);
        for (from, letter) in places[gaps..empty].iter().chain(open.iter().cycle()).copied() {
            let targets = &self.states[from].branches[letter].targets;
            if self.size + if targets.is_empty() { 3 } else { 1 } > size {
                break;
            }
            let in_scope = (from + 2).min(count);
            let first = words.source.below(in_scope);
            let mut candidates = (0..in_scope).map(|offset| (first + offset) % in_scope);
            self.add(from, letter, candidates.find(|to| !targets.contains(to)).unwrap_or(first));
        }
    }

    /// Writes the nest from the outside in and then the bodies from the inside out, with no
    /// recursion, as it is as deep as the chain is long.
    fn write(&self, role: Role, words: &mut Vocabulary) -> String {
        let mut text = String::new();
        for (number, state) in self.states.iter().enumerate() {
            if number > 0 {
                text += &format!("let {} = (", Symbol::Shared(number).leaf());
            }
            if state.is_bound {
                text += &format!("{} {}. ", if state.least { "mu" } else { "nu" }, Name(number));
            }
        }
        for (number, state) in self.states.iter().enumerate().rev() {
            text += &state.body(number, role, words).to_string();
            text += if number > 0 { ") in " } else { "" };
        }
        text
    }
}

impl State {
    fn body(&self, number: usize, role: Role, words: &mut Vocabulary) -> Tree {
        let target = |&to: &usize| {
            if to > number { Symbol::Shared(to) } else { Symbol::Variable(Name(to)) }.leaf()
        };
        let mut branches = Vec::new();
        for (branch, positive) in self.branches.iter().zip([false, true]).rev() {
            let mut targets: Vec<Tree> = branch.targets.iter().map(target).collect();
            let step = match targets.len() {
                0 => continue,
                2.. if branch.compares => {
                    let first = targets.remove(0);
                    let comparison = words.comparison(Relation::Greater, [2, 0]);
                    Symbol::Comparison(Box::new(comparison)).over([first, Symbol::Or.join(targets)])
                }
                _ => Symbol::Modal(step(role, words)).over([Symbol::Or.join(targets)]),
            };
            let letter = Symbol::Literal(Literal { atom: self.atom, positive }).leaf();
            branches.push(Symbol::And.over([letter, step]));
        }
        Symbol::Or.join(branches)
    }
}

/// A diamond: the stronger of two for A, and the weaker for B. A step of B can follow one of A only
/// if it asks no more, so the numbers decide which transitions count, and most of them do.
fn step(role: Role, words: &mut Vocabulary) -> Modality {
    let [one, other] = [(); 2].map(|()| words.modality(true).index);
    let index = match (role, one, other) {
        (Role::Asserted, Index::Coalition(c), Index::Coalition(d)) => Index::Coalition(c & d),
        (Role::Denied, Index::Coalition(c), Index::Coalition(d)) => Index::Coalition(c | d),
        (_, one, other) if (one.grade() > other.grade()) == (role == Role::Asserted) => one,
        (_, _, other) => other,
    };
    Modality { diamond: true, index }
}
