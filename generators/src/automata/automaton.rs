//! One random nondeterministic parity automaton, and its formula.
//!
//! The states form a chain. Each reads one atom, whose two values are its letters, and has a
//! *branch* such as `p & (<>S2 | <>X)` for each letter with transitions. A transition leads to a
//! later state, which is shared by `let`, or *returns* to the first by a variable. All binders
//! stand at the first state, so the variable is the priority of the return, and the graph is drawn
//! alike at every depth.
//!
//! Invariant: every state is reachable and has a transition, and every level has a return. So the
//! alternation depth is the number of levels.

use crate::density::Density;
use crate::settings::Logic;
use crate::tree::{Literal, Name, Relation, Symbol, Tree};
use crate::vocabulary::Vocabulary;

/// A modality, its target and the `|` that joins them. A comparison has one node more.
const TRANSITION: u64 = 3;
/// A letter and its `&`.
const BRANCH: u64 = 2;
/// A state of the bare chain. It saves an `|`, and its definition stands in for one use.
const LINK: u64 = TRANSITION + BRANCH - 2;
/// Where the logic has comparisons, one random transition in so many is one, with two targets.
const COMPARISON_EVERY: usize = 4;

/// A state has a link of the chain, and random transitions for two letters.
pub(super) fn nodes_per_thousand_states(logic: Logic, density: Density) -> u64 {
    let random = 2 * u64::from(density.thousandths());
    let comparisons = if logic.has_comparisons() { random / COMPARISON_EVERY as u64 } else { 0 };
    1000 * LINK + TRANSITION * random + BRANCH * random.min(1000) + comparisons
}

/// Enough for one state with a return for each level, even if those are comparisons.
pub(super) fn least_nodes(levels: usize) -> u64 {
    levels as u64 * (TRANSITION + 1) + BRANCH
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Role {
    /// The A of `A & !B`.
    Asserted,
    /// The B.
    Denied,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Target {
    /// The link of the chain.
    Next,
    Later(usize),
    /// The first state, by the variable of this level.
    Return(usize),
}

impl Target {
    fn returns(&self) -> bool {
        matches!(self, Self::Return(_))
    }
}

/// The target of a modality, or the two of a comparison.
type Transition = Vec<Target>;

pub(super) struct Automaton {
    role: Role,
    levels: usize,
    /// The atom of each state.
    atoms: Vec<usize>,
    /// State s has branch 2s for its atom being true, and 2s + 1 for its being false.
    branches: Vec<Vec<Transition>>,
}

impl Automaton {
    /// An automaton of about so many nodes, with as many states as the density allows.
    pub(super) fn draw(
        role: Role,
        nodes: u64,
        density: Density,
        thousandths_of_atoms: usize,
        words: &mut Vocabulary,
    ) -> Self {
        let levels = words.settings.alternation;
        let further = levels as u64 - 1;
        let skeleton =
            |states: u64| LINK * states + TRANSITION * further + BRANCH * further.min(states);
        let most = 1000 * nodes / nodes_per_thousand_states(words.settings.logic, density);
        let states =
            (1..=most).rev().find(|&states| skeleton(states) <= nodes).unwrap_or(1) as usize;

        let atoms = spread_atoms(states, thousandths_of_atoms, words);
        let mut automaton = Self { role, levels, atoms, branches: vec![Vec::new(); 2 * states] };
        for state in 0..states {
            let link = if state + 1 < states { Target::Next } else { Target::Return(0) };
            automaton.branches[2 * state + words.source.below(2)].push(vec![link]);
        }
        automaton.fill(nodes, words);
        automaton.deal_priorities(words);
        if role == Role::Denied && levels == 1 {
            automaton.cut_returns(words);
        }
        automaton
    }

    /// The nodes of its formula, less the binders and one.
    pub(super) fn nodes(&self) -> u64 {
        let targets = self.branches.iter().flatten().map(|targets| targets.len() as u64);
        let branches = self.branches.iter().filter(|branch| !branch.is_empty()).count() as u64;
        let steps: u64 = targets.map(|targets| TRANSITION + targets - 1).sum();
        steps + BRANCH * branches - (TRANSITION + BRANCH - LINK) * self.atoms.len() as u64
    }

    /// Adds random transitions until there are so many nodes, and enough for every level. They are
    /// spread evenly: first over the empty branches, and then over all in turn.
    fn fill(&mut self, wanted: u64, words: &mut Vocabulary) {
        let mut all: Vec<usize> = (0..self.branches.len()).collect();
        let mut empty = all.clone();
        empty.retain(|&branch| self.branches[branch].is_empty());
        words.source.shuffle(&mut empty);
        words.source.shuffle(&mut all);
        let mut nodes = self.nodes();
        for (added, &branch) in empty.iter().chain(all.iter().cycle()).enumerate() {
            let rank = self.branches[branch].len();
            let cost = TRANSITION + if rank == 0 { BRANCH } else { 0 };
            if nodes + cost / 2 >= wanted && added + 1 >= self.levels {
                break;
            }
            let compares = words.settings.logic.has_comparisons()
                && self.has_numbers(rank)
                && words.source.one_in(COMPARISON_EVERY);
            self.branches[branch].push(Vec::new());
            for _ in 0..=usize::from(compares) {
                let target = self.draw_target(branch, words);
                self.branches[branch][rank].push(target);
            }
            nodes += cost + u64::from(compares);
        }
    }

    /// Any state, where one that is not later, or is a target here already, stands for a return.
    fn draw_target(&self, branch: usize, words: &mut Vocabulary) -> Target {
        let (from, to) = (branch / 2, words.source.below(self.atoms.len()));
        let is_old =
            |old: &Target| *old == Target::Later(to) || (*old == Target::Next && to == from + 1);
        if to <= from || self.branches[branch].iter().flatten().any(is_old) {
            return Target::Return(0);
        }
        Target::Later(to)
    }

    /// Gives the levels equal shares of the returns. If those are too few, other transitions return.
    fn deal_priorities(&mut self, words: &mut Vocabulary) {
        let mut targets: Vec<&mut Target> = self.branches.iter_mut().flatten().flatten().collect();
        targets.retain(|target| **target != Target::Next);
        words.source.shuffle(&mut targets);
        targets.sort_by_key(|target| !target.returns());
        targets.truncate(targets.partition_point(|target| target.returns()).max(self.levels));
        let mut levels: Vec<usize> = (0..self.levels).collect();
        words.source.shuffle(&mut levels);
        for (target, &level) in targets.into_iter().zip(levels.iter().cycle()) {
            *target = Target::Return(level);
        }
    }

    /// At depth 1 no priority rejects, so the half of the returns that would reject is cut instead.
    fn cut_returns(&mut self, words: &mut Vocabulary) {
        for state in self.branches.chunks_mut(2) {
            let mut left: usize = state.iter().map(Vec::len).sum();
            for branch in state {
                branch.retain(|targets| {
                    let cut =
                        left > 1 && targets.iter().all(Target::returns) && words.source.coin();
                    left -= usize::from(cut);
                    !cut
                });
            }
        }
    }

    /// The first transition of a branch of B can follow any step of A. So a B without empty
    /// branches has a run on every path, and the numbers decide which further runs it has.
    fn has_numbers(&self, rank_in_branch: usize) -> bool {
        self.role == Role::Asserted || rank_in_branch > 0
    }

    /// B's outermost fixpoint is least, since with a greatest one it would accept nearly every word.
    pub(super) fn write(&self, words: &mut Vocabulary) -> String {
        let starts_least = self.role == Role::Denied && self.levels > 1;
        let mut text = String::new();
        for level in 0..self.levels {
            let kind = if level.is_multiple_of(2) == starts_least { "mu" } else { "nu" };
            text += &format!("{kind} {}. ", Name(level));
        }
        for state in (1..self.atoms.len()).rev() {
            text +=
                &format!("let {} = {} in ", Symbol::Shared(state).leaf(), self.body(state, words));
        }
        text + &self.body(0, words).to_string()
    }

    fn body(&self, state: usize, words: &mut Vocabulary) -> Tree {
        let leaf = |target: &Target| match *target {
            Target::Next => Symbol::Shared(state + 1).leaf(),
            Target::Later(later) => Symbol::Shared(later).leaf(),
            Target::Return(level) => Symbol::Variable(Name(level)).leaf(),
        };
        let mut step = |(rank, targets): (usize, &Transition)| {
            let symbol = match targets.len() {
                1 if self.has_numbers(rank) => Symbol::Modal(words.modality(true)),
                1 => Symbol::Modal(words.somewhere()),
                measures => {
                    Symbol::Comparison(Box::new(words.comparison(Relation::Greater, [measures, 0])))
                }
            };
            symbol.over(targets.iter().map(leaf).collect::<Vec<_>>())
        };
        let branches = self.branches[2 * state..].iter().zip([true, false]);
        let branches =
            branches.filter(|(branch, _)| !branch.is_empty()).map(|(branch, positive)| {
                let letter = Symbol::Literal(Literal { atom: self.atoms[state], positive }).leaf();
                let steps = branch.iter().enumerate().map(&mut step);
                Symbol::And.over([letter, Symbol::Or.join(steps.collect())])
            });
        Symbol::Or.join(branches.collect())
    }
}

/// An atom for each state. Evenly spaced points give each atom its share, even among few states.
fn spread_atoms(states: usize, thousandths_of_atoms: usize, words: &mut Vocabulary) -> Vec<usize> {
    let offset = words.source.below(thousandths_of_atoms) as u64;
    let point = |state: u64| (state * thousandths_of_atoms as u64 + offset) / states as u64;
    let mut atoms: Vec<usize> =
        (0..states as u64).map(|state| point(state) as usize / 1000).collect();
    words.source.shuffle(&mut atoms);
    atoms
}
