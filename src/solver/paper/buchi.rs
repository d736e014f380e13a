//! A Büchi automaton for the language of the tracking automaton.
//!
//! A run at some time guesses the even priority that will recur. From then on it passes no higher
//! one, and it accepts each time that it passes that one.

use rustc_hash::FxHashSet;

use super::closure::{Closure, FormulaId};
use super::tracking::{self, Letter};
use crate::base::budget::{Budget, Reason};

/// The default is the initial state.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct State {
    pub(super) formula: FormulaId,
    /// The guessed priority, or 0 before the guess.
    pub(super) guess: u32,
}

pub(super) struct Buchi<'a> {
    pub(super) closure: &'a Closure,
    /// The states after a guess that can reach an accepting transition. The others are left out.
    useful: FxHashSet<State>,
}

impl<'a> Buchi<'a> {
    pub(super) fn new(closure: &'a Closure, budget: &Budget) -> Result<Self, Reason> {
        let mut wholes = vec![Vec::new(); closure.len()];
        for whole in closure.ids() {
            closure.get(whole).parts.iter().for_each(|part| wholes[part.index()].push(whole));
        }
        let priority = |formula| tracking::priority(closure, formula);
        let unfoldings = closure.ids().map(|formula| State { formula, guess: priority(formula) });
        let mut pending: Vec<State> = unfoldings.filter(|state| state.guess % 2 == 0).collect();
        let mut useful = FxHashSet::default();
        while let Some(state) = pending.pop() {
            budget.spend(2)?;
            if priority(state.formula) <= state.guess && useful.insert(state) {
                let before = wholes[state.formula.index()].iter();
                pending.extend(before.map(|&formula| State { formula, ..state }));
            }
        }
        Ok(Self { closure, useful })
    }

    pub(super) fn len(&self) -> usize {
        self.closure.len() + self.useful.len()
    }

    /// Visits each successor, with whether the transition to it is accepting.
    pub(super) fn step(&self, from: State, letter: &Letter, mut visit: impl FnMut(State, bool)) {
        let (targets, priority) = tracking::step(self.closure, from.formula, letter);
        for formula in targets {
            if from.guess == 0 {
                visit(State { formula, guess: 0 }, false);
            }
            // It loses nothing to guess a priority only while passing it.
            let guess = if from.guess == 0 { priority } else { from.guess };
            let to = State { formula, guess };
            if guess % 2 == 0 && priority <= guess && (to == from || self.useful.contains(&to)) {
                visit(to, priority == guess);
            }
        }
    }
}
