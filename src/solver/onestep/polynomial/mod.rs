//! The one-step problem of distributions, under polynomial comparisons.
//!
//! Cheap steps come first: `presolve` fixes measures at 0 and 1, and `parts` splits the rest. In a
//! part, `cuts` keeps the few non-linear unknowns apart from the linear programme over selections.
//! Their `relaxation` goes in `turns` to interval `splitting` and to the complete procedure in `faces`.

mod blame;
mod candidate;
mod condition;
mod cuts;
mod estimate;
mod faces;
mod mixture;
mod parts;
mod presolve;
mod programme;
mod region;
mod relaxation;
mod splitting;
#[cfg(test)]
mod tests;
mod turns;
mod witness;

use std::collections::hash_map::Entry;

use rustc_hash::FxHashMap;

use self::blame::{Blame, Solved};
use self::condition::Condition;
use self::parts::Part;
use self::witness::Share;
use super::probabilistic::Probabilistic;
use super::shrinking::Shrinking;
use super::{Answer, OneStep, Position, Problem};
use crate::base::budget::{Budget, Reason};
use crate::solver::nonlinear::ExternalSolver;

const SHRINKING: Shrinking = Shrinking { sizes: 1..=8, work: 10_000 };

/// The parts that are remembered before all are forgotten.
const REMEMBERED: usize = 1 << 14;

pub(super) struct Polynomial {
    external: Option<ExternalSolver>,
    known: FxHashMap<Part, Solved<Vec<Share>>>,
}

impl Polynomial {
    /// With a command, that program stands in for the complete procedure.
    pub(super) fn new(smt_command: Option<&str>) -> Self {
        Self { external: smt_command.map(ExternalSolver::new), known: FxHashMap::default() }
    }

    fn solve_part(&mut self, part: Part, budget: &Budget) -> Result<&Solved<Vec<Share>>, Reason> {
        if self.known.len() >= REMEMBERED {
            self.known.clear();
        }
        Ok(match self.known.entry(part) {
            Entry::Occupied(entry) => entry.into_mut(),
            Entry::Vacant(entry) => {
                let solved = match cuts::solve(entry.key(), self.external.as_ref(), budget)? {
                    Err(blame) => Err(shrink(entry.key(), blame, budget)?),
                    distribution => distribution,
                };
                entry.insert(solved)
            }
        })
    }
}

/// Drops from a core each condition without which the rest is still refuted quickly.
fn shrink(part: &Part, blame: Blame, budget: &Budget) -> Result<Blame, Reason> {
    let core = SHRINKING.shrink(blame.literals().collect(), budget, |rest, budget| {
        // A linear condition alone would have failed in presolving.
        if rest.len() <= 1 && rest.iter().all(|&index| part.conditions[index].is_linear()) {
            return Ok(None);
        }
        let conditions = rest.iter().map(|&index| part.conditions[index].clone()).collect();
        let smaller = Part { conditions, forbidden: part.forbidden.clone(), ..*part };
        Ok(cuts::solve(&smaller, None, budget)?.err().map(|blame| blame.literals().collect()))
    })?;
    Ok(Vec::from_iter(core.into_iter().map(Blame::of)).iter().collect())
}

impl OneStep for Polynomial {
    fn solve(&mut self, problem: Problem<'_>, budget: &Budget) -> Result<Answer, Reason> {
        let mut conditions = Vec::with_capacity(problem.literals.len());
        for literal in problem.literals {
            conditions.push(Condition::new(literal.inequality()?, &literal.arguments));
        }
        if conditions.iter().all(Condition::is_linear) {
            return Probabilistic.solve(problem, budget);
        }
        let core = |blame: Blame| Ok(Answer::Core(blame.literals().collect()));
        let rest =
            match presolve::presolve(problem.positions, &conditions, problem.forbidden, budget)? {
                Ok(rest) => rest,
                Err(blame) => return core(blame),
            };
        let mut shares =
            vec![Share::whole(rest.granted.iter().copied().map(Position::new).collect())];
        for (part, origin) in parts::split(problem.positions, rest) {
            match self.solve_part(part, budget)?.clone() {
                Ok(mut marginal) => {
                    for position in marginal.iter_mut().flat_map(|share| &mut share.selection) {
                        *position = Position::new(origin.positions[position.index()]);
                    }
                    shares = witness::overlay(&shares, &marginal, budget)?;
                }
                Err(blame) => {
                    return core(blame.literals().map(|index| &origin.blames[index]).collect());
                }
            }
        }
        witness::trim(shares, problem.positions, &conditions, budget).map(Answer::Witness)
    }
}
