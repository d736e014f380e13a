//! Answers to earlier one-step problems with the same literals.
//!
//! Invariant: a solver sees operators and positions, never formulas or tracking states, so a game
//! with many nodes has few different steps. A witness stays right while none of its selections is
//! forbidden, and a core while all that was forbidden still is.

use std::collections::VecDeque;

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::{Answer, OneStep, Operator, Position, Problem, Selection};
use crate::base::budget::{Budget, Reason};
use crate::base::tuning::{Technique, Threshold};

/// The answers that are kept for the same literals, and in all.
const MOST_EACH: usize = 64;
const MOST_IN_ALL: usize = 1 << 16;

pub(super) struct Memo<Solver> {
    solver: Solver,
    operators: IndexSet<Operator, FxBuildHasher>,
    /// Each with the forbidden selections that it rests on, if it is a core. The latest is first.
    answers: FxHashMap<Vec<usize>, VecDeque<(Answer, Vec<Selection>)>>,
    count: usize,
    /// The work that the solver has taken.
    work: u64,
}

impl<Solver> Memo<Solver> {
    pub(super) fn of(solver: Solver) -> Self {
        let (operators, answers) = Default::default();
        Self { solver, operators, answers, count: 0, work: 0 }
    }

    fn key(&mut self, problem: Problem<'_>) -> Vec<usize> {
        let mut key: Vec<usize> = Vec::new();
        for literal in problem.literals {
            let known = self.operators.get_index_of(literal.operator);
            key.push(
                known.unwrap_or_else(|| self.operators.insert_full(literal.operator.clone()).0),
            );
            key.push(literal.arguments.len());
            key.extend(literal.arguments.iter().map(|position| position.index()));
        }
        key
    }
}

impl<Solver: OneStep> OneStep for Memo<Solver> {
    fn solve(&mut self, problem: Problem<'_>, budget: &Budget) -> Result<Answer, Reason> {
        let is_due = self.work >= budget.threshold(Threshold::MemoDue) as u64;
        let key = (is_due && budget.allows(Technique::Memo)).then(|| self.key(problem));
        budget.spend(key.as_ref().map_or(0, Vec::len))?;
        for (answer, basis) in
            key.as_ref().and_then(|key| self.answers.get(key)).into_iter().flatten()
        {
            budget.spend(1 + problem.forbidden.len() / 4)?;
            let is_forbidden = |selection: &Selection| problem.forbids(selection);
            let stands = match answer {
                Answer::Witness(witness) => !witness.selections.iter().any(is_forbidden),
                Answer::Core(_) => basis.iter().all(is_forbidden),
            };
            if stands {
                budget.note(Technique::Memo);
                return Ok(answer.clone());
            }
        }
        let before = budget.spent();
        let answer = self.solver.solve(problem, budget)?;
        self.work += budget.spent() - before;
        if let Some(key) = key {
            if self.count == MOST_IN_ALL {
                (self.answers, self.count) = Default::default();
            }
            self.count += 1;
            let answers = self.answers.entry(key).or_default();
            answers.truncate(MOST_EACH - 1);
            answers.push_front((answer.clone(), basis(&answer, problem)));
        }
        Ok(answer)
    }
}

/// The forbidden selections that lie within the positions of a core.
fn basis(answer: &Answer, problem: Problem<'_>) -> Vec<Selection> {
    let Answer::Core(core) = answer else { return Vec::new() };
    let mut is_blamed: Vec<bool> = vec![false; problem.positions];
    let positions = core.iter().flat_map(|&index| &problem.literals[index].arguments);
    positions.for_each(|position| is_blamed[position.index()] = true);
    let within = |set: &&Selection| set.iter().all(|p: &Position| is_blamed[p.index()]);
    problem.forbidden.iter().filter(within).cloned().collect()
}
