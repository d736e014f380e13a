//! Answers to the one-step problems that have been asked before.
//!
//! Invariant: a solver sees operators and positions, never formulas or tracking states. So a game
//! with many nodes asks few different problems, and equal problems may share one answer.

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::{Answer, OneStep, Operator, Position, Problem};
use crate::base::budget::{Budget, Reason};
use crate::base::tuning::{Technique, Threshold};

/// The length of all remembered problems, beyond which they are forgotten.
const MOST_WORDS: usize = 1 << 22;

pub(super) struct Memo<Solver> {
    solver: Solver,
    operators: IndexSet<Operator, FxBuildHasher>,
    answers: FxHashMap<Box<[u32]>, Answer>,
    words: usize,
    /// The work that the solver has taken.
    work: u64,
}

impl<Solver> Memo<Solver> {
    pub(super) fn of(solver: Solver) -> Self {
        Self { solver, operators: IndexSet::default(), answers: FxHashMap::default(), words: 0, work: 0 }
    }

    /// Spells a problem out, each list after its length.
    fn key(&mut self, problem: Problem<'_>) -> Box<[u32]> {
        let mut key: Vec<u32> = vec![problem.positions as u32, problem.literals.len() as u32];
        for literal in problem.literals {
            let known = self.operators.get_index_of(literal.operator);
            let index = known.unwrap_or_else(|| self.operators.insert_full(literal.operator.clone()).0);
            key.push(index as u32);
        }
        let arguments = problem.literals.iter().map(|literal| &literal.arguments[..]);
        for list in arguments.chain(problem.forbidden.iter().map(Vec::as_slice)) {
            key.push(list.len() as u32);
            key.extend(list.iter().map(|&position: &Position| position.index() as u32));
        }
        key.into()
    }
}

impl<Solver: OneStep> OneStep for Memo<Solver> {
    fn solve(&mut self, problem: Problem<'_>, budget: &Budget) -> Result<Answer, Reason> {
        let is_due = self.work >= budget.threshold(Threshold::MemoDue) as u64;
        let key = (is_due && budget.allows(Technique::Memo)).then(|| self.key(problem));
        budget.spend(key.as_ref().map_or(0, |key| key.len() / 2))?;
        if let Some(answer) = key.as_ref().and_then(|key| self.answers.get(key)) {
            budget.note(Technique::Memo);
            return Ok(answer.clone());
        }
        let before = budget.spent();
        let answer = self.solver.solve(problem, budget)?;
        self.work += budget.spent() - before;
        if let Some(key) = key {
            self.words += key.len();
            if self.words > MOST_WORDS {
                (self.answers, self.words) = Default::default();
            }
            self.answers.insert(key, answer.clone());
        }
        Ok(answer)
    }
}
