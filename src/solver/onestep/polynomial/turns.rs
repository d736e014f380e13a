//! Decides a relaxation by interval splitting and the complete procedure, in turns.
//!
//! Invariant: turns double, so the work is within a constant factor of the better method's.

use super::blame::{Blame, Solved};
use super::faces;
use super::relaxation::{Bound, Relaxation, Side};
use super::splitting::Regions;
use crate::base::budget::{Budget, Reason};
use crate::base::tuning::{Technique, Threshold};
use crate::solver::nonlinear::{ExternalSolver, Point};

/// The work that interval splitting gets before an external solver: about what starting one costs.
const TURN_BEFORE_EXTERNAL: u64 = 100_000;

/// How many times the work of interval splitting the complete procedure gets.
const ALGEBRA_SHARE: u64 = 4;

/// After a turn of this length the complete procedure runs to its end.
const LAST_TURN: u64 = 1 << 23;

/// The most work of an attempt. A task that is allowed more runs to its end.
const LONGEST_ATTEMPT: u64 = 1 << 20;

/// Beyond so many unknowns, it pays to try each demand alone before the complete procedure.
const FEW_UNKNOWNS: usize = 4;

impl Relaxation {
    /// Lets interval splitting and the complete procedure take turns, since either may be far better.
    pub(super) fn solve(
        &self,
        external: Option<&ExternalSolver>,
        budget: &Budget,
    ) -> Result<Solved<Point>, Reason> {
        let mut regions = Regions::new(self);
        let first_turn = budget.threshold(Threshold::FirstTurn) as u64;
        let slices_from = first_turn * budget.threshold(Threshold::SlicesFrom) as u64;
        let mut turn = if external.is_some() { TURN_BEFORE_EXTERNAL } else { first_turn };
        loop {
            if budget.take_up(Technique::Intervals)
                && let Some(solved) = regions.search(turn, budget)?
            {
                return Ok(solved);
            }
            if let Some(external) = external {
                return faces::ask(self, external, budget);
            }
            budget.note(Technique::Algebra);
            let is_last = regions.is_stuck() || turn > LAST_TURN;
            let share =
                if is_last { u64::MAX } else { (turn * ALGEBRA_SHARE).min(LONGEST_ATTEMPT) };
            if let Some(Some(blame)) =
                attempt(budget, share, |budget| self.refute_one_demand(budget))?
            {
                return Ok(Err(blame));
            }
            let for_slices = turn.saturating_mul(budget.threshold(Threshold::SliceShare) as u64);
            if let Some(region) = regions.sample().filter(|_| turn >= slices_from)
                && budget.allows(Technique::Slices)
                && let Some(point) =
                    faces::slice(self, region, for_slices.min(LONGEST_ATTEMPT), budget)?
            {
                budget.note(Technique::Slices);
                return Ok(Ok(point));
            }
            if let Some(solved) =
                attempt(budget, share, |budget| faces::decide(self, &regions.hull(), budget))?
            {
                return Ok(solved);
            }
            turn = turn.saturating_mul(2);
        }
    }

    fn refute_one_demand(&self, budget: &Budget) -> Result<Option<Blame>, Reason> {
        let small =
            |demand: &&Bound| self.unknowns > FEW_UNKNOWNS && demand.unknowns.len() < self.unknowns;
        for demand in self.side(Side::Demand).filter(small) {
            let alone = Self::over(&demand.unknowns, self.side(Side::Cut).chain([demand]));
            if let Err(blame) = alone.solve(None, budget)? {
                return Ok(Some(blame));
            }
        }
        Ok(None)
    }
}

/// As [`Budget::attempt`], up to [`LONGEST_ATTEMPT`].
fn attempt<T>(
    budget: &Budget,
    work: u64,
    task: impl FnOnce(&Budget) -> Result<T, Reason>,
) -> Result<Option<T>, Reason> {
    if work > LONGEST_ATTEMPT {
        return task(budget).map(Some);
    }
    budget.attempt(work, task)
}
