//! The `automata` shape: `A & !B`, for two random nondeterministic parity automata.
//!
//! It follows Tabakov and Vardi's random automata. The negation of B must follow all runs of B at
//! once, so its traces split, and a solver has to determinise.
//!
//! The states of an automaton form a chain, which is cut into one block for each level of
//! alternation, starting with greatest fixpoints. State i is a binder with state i + 1 inside it,
//! shared by `let`. It reads one atom, whose two values are its letters, and has a *branch* such as
//! `p & (<>X | <>Y)` for each letter that has transitions.
//!
//! Invariant: a transition leads to the next state, or to one that is not later than its own, so
//! every target is in scope. Each block leads back to the first state of the block before it, so
//! every state lies on a cycle and the alternation depth is the number of blocks.

use crate::density::Density;
use crate::proportions::{Layout, Proportions};
use crate::settings::{Logic, Settings};
use crate::thresholds::{self, knob};
use crate::tree::{Index, Literal, Modality, Name, Relation, Symbol, Tree};
use crate::vocabulary::Vocabulary;

/// So many states of each automaton read the same atom.
const STATES_PER_ATOM: usize = 8;
/// One branch in so many is left empty, whatever the density. At depth 1 nothing else rejects.
const GAP_EVERY: usize = 16;
/// Where the logic has comparisons, one random transition in so many is one, with two targets.
const COMPARISON_EVERY: usize = 4;
/// The `&` and the `!` of `A & !B`.
const FRAME: usize = 2;
/// A modality, its target and the `|` that joins them. A comparison has one node more.
const TRANSITION: usize = 3;
/// A letter and its `&`.
const BRANCH: usize = 2;

pub(crate) struct Automata {
    logic: Logic,
    depth: usize,
}

impl Layout for Automata {
    fn frame(&self) -> u64 {
        FRAME as u64
    }

    fn nodes_per_thousand_atoms(&self, density: Density) -> u64 {
        2 * STATES_PER_ATOM as u64 * self.nodes_per_thousand_states(density)
    }

    fn least_size(&self, density: Density) -> u64 {
        let states = self.least_states();
        let automaton = (states as u64 * self.nodes_per_thousand_states(density)).div_ceil(1000);
        self.frame() + 2 * automaton.max(self.skeleton_size(states) as u64)
    }

    fn threshold(&self, size: u64) -> Density {
        thresholds::automata(self.logic, self.depth, size)
    }
}

impl Automata {
    pub(crate) fn new(settings: &Settings) -> Self {
        Self { logic: settings.logic, depth: settings.alternation }
    }

    fn least_states(&self) -> usize {
        self.depth.max(2)
    }

    /// A state has a link of the chain and its random transitions. Its binder is one node more, and
    /// it saves two: an `|`, and the use that the next state stands in for.
    fn nodes_per_thousand_states(&self, density: Density) -> u64 {
        let random = 2 * u64::from(density.thousandths());
        let branches = (1000 + random).min(2000 - 2000 / GAP_EVERY as u64);
        let comparisons = u64::from(self.logic.has_comparisons()) * random / COMPARISON_EVERY as u64;
        TRANSITION as u64 * (1000 + random) + BRANCH as u64 * branches + comparisons - 1000
    }

    /// The most nodes that the chain and the ways back can take.
    fn skeleton_size(&self, states: usize) -> usize {
        (TRANSITION + BRANCH) * (states - 1 + self.depth) + self.depth - (2 * states - 1)
    }

    pub(crate) fn draw(&self, mut words: Vocabulary, proportions: Proportions) -> String {
        let room = proportions.size - FRAME;
        // Rounding at random keeps the mean number of states proportional to the size.
        let thousandths = STATES_PER_ATOM * proportions.thousandths_of_atoms;
        let mut states = ((thousandths + words.source.below(1000)) / 1000).max(self.least_states());
        while self.skeleton_size(states) > room / 2 {
            states -= 1;
        }
        let asserted = Automaton::new(states, self.depth, room / 2, &mut words);
        let denied = Automaton::new(states, self.depth, room - asserted.size, &mut words);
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
    /// The transitions for the atom being true, and false.
    branches: [Vec<Transition>; 2],
}

/// The targets of a modality, or the two of a comparison.
type Transition = Vec<usize>;

/// A state and one of its letters.
type Place = (usize, usize);

impl Automaton {
    fn new(count: usize, depth: usize, size: usize, words: &mut Vocabulary) -> Self {
        let mut atoms: Vec<usize> = (0..count).map(|state| state / STATES_PER_ATOM).collect();
        words.source.shuffle(&mut atoms);
        let states = atoms.into_iter().enumerate().map(|(state, atom)| State {
            least: state * depth / count % 2 == 1,
            atom,
            is_bound: false,
            branches: Default::default(),
        });
        let mut automaton = Self { states: states.collect(), size: 0 };
        let start = |block: usize| (block * count).div_ceil(depth);
        for state in 1..count {
            automaton.add((state - 1, words.source.below(2)), vec![state]);
        }
        for block in 1..depth {
            let from = words.source.between(start(block), start(block + 1) - 1);
            automaton.add((from, words.source.below(2)), vec![start(block - 1)]);
        }
        automaton.add((count - 1, words.source.below(2)), vec![start(depth - 1)]);
        // Each state has one `|` fewer than transitions, and all but the first replace a use.
        automaton.size -= 2 * count - 1;
        automaton.fill(size, words);
        automaton
    }

    fn branch(&self, (state, letter): Place) -> &[Transition] {
        &self.states[state].branches[letter]
    }

    /// The nodes that a modality adds here.
    fn cost(&self, place: Place) -> usize {
        TRANSITION + if self.branch(place).is_empty() { BRANCH } else { 0 }
    }

    fn add(&mut self, place @ (from, letter): Place, transition: Transition) {
        self.size += self.cost(place) + transition.len() - 1;
        for &to in transition.iter().filter(|&&to| to <= from) {
            self.size += usize::from(!std::mem::replace(&mut self.states[to].is_bound, true));
        }
        self.states[from].branches[letter].push(transition);
    }

    /// Adds random transitions up to the size: first to the empty branches but for the gaps, and
    /// then to the others in turn.
    fn fill(&mut self, size: usize, words: &mut Vocabulary) {
        let count = self.states.len();
        let mut places: Vec<Place> = (0..count).flat_map(|state| [(state, 0), (state, 1)]).collect();
        words.source.shuffle(&mut places);
        places.sort_by_key(|&place| !self.branch(place).is_empty());
        let empty = places.partition_point(|&place| self.branch(place).is_empty());
        let gap = knob("GAP", GAP_EVERY);
        let gaps = ((places.len() + words.source.below(gap)) / gap).min(empty);
        let mut open = places[gaps..].to_vec();
        words.source.shuffle(&mut open);
        for &place in places[gaps..empty].iter().chain(open.iter().cycle()) {
            if self.size + self.cost(place) / 2 >= size {
                break;
            }
            let mut transition = vec![self.new_target(place, &[], words)];
            if words.settings.logic.has_comparisons() && words.source.one_in(COMPARISON_EVERY) {
                transition.push(self.new_target(place, &transition, words));
            }
            self.add(place, transition);
        }
    }

    /// A state in scope, and if possible one that is neither `taken` nor a target here already.
    fn new_target(&self, place: Place, taken: &[usize], words: &mut Vocabulary) -> usize {
        let in_scope = (place.0 + 2).min(self.states.len());
        let mut old = [&self.branch(place).concat(), taken].concat();
        old.sort_unstable();
        old.dedup();
        if old.len() == in_scope {
            old.clear();
        }
        let rank = words.source.below(in_scope - old.len());
        old.iter().fold(rank, |target, &other| target + usize::from(other <= target))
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
        let mut step = |transition: &Transition| {
            let symbol = match transition.len() {
                1 => Symbol::Modal(diamond(role, words)),
                measures => {
                    Symbol::Comparison(Box::new(words.comparison(Relation::Greater, [measures, 0])))
                }
            };
            symbol.over(transition.iter().map(target).collect::<Vec<_>>())
        };
        let branches = self.branches.iter().zip([true, false]);
        let branches = branches.filter(|(branch, _)| !branch.is_empty()).map(|(branch, positive)| {
            let letter = Symbol::Literal(Literal { atom: self.atom, positive }).leaf();
            Symbol::And.over([letter, Symbol::Or.join(branch.iter().map(&mut step).collect())])
        });
        Symbol::Or.join(branches.collect())
    }
}

/// The strongest of a few diamonds for A, and the weakest for B. A step of B can follow one of A
/// only if it asks no more, so the numbers decide which transitions count, and most of them do.
fn diamond(role: Role, words: &mut Vocabulary) -> Modality {
    let first = words.modality(true).index;
    let index = (1..knob("DRAWS", 3)).fold(first, |best, _| match (role, best, words.modality(true).index) {
        (Role::Asserted, Index::Coalition(c), Index::Coalition(d)) => Index::Coalition(c & d),
        (Role::Denied, Index::Coalition(c), Index::Coalition(d)) => Index::Coalition(c | d),
        (_, best, other) if (best.grade() > other.grade()) == (role == Role::Asserted) => best,
        (_, _, other) => other,
    });
    Modality { diamond: true, index }
}
