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
use crate::tree::{Literal, Modality, Name, Relation, Symbol, Tree};
use crate::vocabulary::Vocabulary;

/// A modality, its target and the `|` that joins them. A comparison has one node more.
const TRANSITION: u64 = 3;
/// A letter and its `&`.
const BRANCH: u64 = 2;
/// A state has one `|` fewer than transitions, and its definition stands in for one use.
const SAVED: u64 = 2;
/// Where the logic has comparisons, one random transition of B in so many is one, with two targets.
const COMPARISON_EVERY: usize = 4;

/// Whether every state asks for one further atom. Probabilities add up to 1, so what A does not
/// claim needs a place where B is plainly false, or the numbers could seldom avoid a step of B.
pub(super) fn has_mark(logic: Logic) -> bool {
    logic.has_probabilities()
}

/// The nodes of the mark and its `&`.
fn mark(logic: Logic) -> u64 {
    2 * u64::from(has_mark(logic))
}

/// The nodes of a state of the bare chain.
fn link(logic: Logic) -> u64 {
    mark(logic) + BRANCH + TRANSITION - SAVED
}

/// A state has a link of the chain, and random transitions for two letters.
pub(super) fn nodes_per_thousand_states(role: Role, logic: Logic, density: Density) -> u64 {
    let random = 2 * u64::from(density.thousandths());
    // The transitions that go to empty branches are never comparisons.
    let first = random.min(1000);
    let compares = role == Role::Denied && logic.has_comparisons();
    let comparisons = if compares { (random - first) / COMPARISON_EVERY as u64 } else { 0 };
    1000 * link(logic) + TRANSITION * random + BRANCH * first + comparisons
}

/// The nodes of a chain with a return for each level.
pub(super) fn skeleton(logic: Logic, levels: usize, states: u64) -> u64 {
    let further = levels as u64 - 1;
    link(logic) * states + TRANSITION * further + BRANCH * further.min(states)
}

/// Enough for one state with a return for each level, even if those are comparisons.
pub(super) fn least_nodes(logic: Logic, levels: usize) -> u64 {
    mark(logic) + levels as u64 * (TRANSITION + 1) + BRANCH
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
    logic: Logic,
    levels: usize,
    /// The atom that every state asks for, if there is one.
    mark: Option<usize>,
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
        let (logic, levels) = (words.settings.logic, words.settings.alternation);
        let most = 1000 * nodes / nodes_per_thousand_states(role, logic, density);
        let states =
            (1..=most).rev().find(|&states| skeleton(logic, levels, states) <= nodes).unwrap_or(1)
                as usize;

        let atoms = spread_atoms(states, thousandths_of_atoms, words);
        let mark = has_mark(logic).then(|| thousandths_of_atoms.div_ceil(1000));
        let mut automaton =
            Self { role, logic, levels, mark, atoms, branches: vec![Vec::new(); 2 * states] };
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
        let states = self.atoms.len() as u64;
        steps + BRANCH * branches + mark(self.logic) * states - SAVED * states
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
            let compares = self.logic.has_comparisons()
                && self.role == Role::Denied
                && rank > 0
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

    /// Gives the levels equal shares of the returns. If too few return, others are made to.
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

    /// The first step of a branch of B can follow any step of A, so a B without empty branches has
    /// a run on every path. Half of the others have numbers, which decide whether they can.
    fn modality(&self, rank_in_branch: usize, words: &mut Vocabulary) -> Modality {
        if self.role == Role::Asserted || (rank_in_branch > 0 && words.source.coin()) {
            words.modality(true)
        } else {
            words.somewhere()
        }
    }

    /// B's outermost fixpoint is least, since with a greatest one it would accept nearly any word.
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
                1 => Symbol::Modal(self.modality(rank, words)),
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
        let mark = self.mark.map(|atom| Symbol::Literal(Literal { atom, positive: true }).leaf());
        Symbol::And.join(mark.into_iter().chain([Symbol::Or.join(branches.collect())]).collect())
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
