//! The non-linear core of a problem: demands that push some unknowns up, and cuts that hold them down.
//!
//! Invariant: unknowns lie from 0 to 1. A demand is a condition on them, and a cut is a linear
//! condition on their complements, so both are monotone in what they see.

use super::blame::{Blame, Solved};
use super::condition::Condition;
use super::estimate::Estimate;
use super::faces;
use super::regions::Regions;
use crate::algebra::{Constraint, ExternalSolver, Point};
use crate::budget::{Budget, Reason};

/// The work that interval splitting gets before its first turn ends. Each turn has twice the last.
const FIRST_TURN: u64 = 2_000;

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

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Side {
    Demand,
    Cut,
}

#[derive(Clone, Debug)]
pub(super) struct Bound {
    pub(super) side: Side,
    pub(super) condition: Condition,
    pub(super) estimate: Estimate,
    /// Ascending.
    pub(super) unknowns: Vec<usize>,
    pub(super) blame: Blame,
}

impl Bound {
    pub(super) fn new(side: Side, condition: Condition, blame: Blame) -> Self {
        let mut unknowns: Vec<usize> = condition.measures().collect();
        unknowns.sort_unstable();
        unknowns.dedup();
        Self { side, estimate: Estimate::new(&condition), condition, unknowns, blame }
    }

    /// The bound multiplied out.
    pub(super) fn constraint(&self, budget: &Budget) -> Result<Constraint, Reason> {
        self.condition.expand(self.side == Side::Cut, budget)
    }
}

pub(super) struct Relaxation {
    pub(super) unknowns: usize,
    pub(super) bounds: Vec<Bound>,
}

impl Relaxation {
    /// Some bounds over the ascending `unknowns` alone, renumbered. The others are taken to be 0,
    /// which is the best for a cut. No demand may have one.
    pub(super) fn over<'a>(unknowns: &[usize], bounds: impl Iterator<Item = &'a Bound>) -> Self {
        let restrict = |bound: &Bound| {
            let mut condition =
                bound.condition.restricted(|u| unknowns.binary_search(&u).err().map(|_| true));
            condition.rename(|unknown| unknowns.partition_point(|&other| other < unknown));
            Bound::new(bound.side, condition, bound.blame.clone())
        };
        let bounds =
            bounds.filter(|bound| bound.unknowns.iter().any(|u| unknowns.binary_search(u).is_ok()));
        Self { unknowns: unknowns.len(), bounds: bounds.map(restrict).collect() }
    }

    pub(super) fn side(&self, side: Side) -> impl Iterator<Item = &Bound> {
        self.bounds.iter().filter(move |bound| bound.side == side)
    }

    /// Lets interval splitting and the complete procedure take turns, since either may be far better.
    pub(super) fn solve(
        &self,
        external: Option<&ExternalSolver>,
        budget: &Budget,
    ) -> Result<Solved<Point>, Reason> {
        let mut regions = Regions::new(self);
        let mut turn = if external.is_some() { TURN_BEFORE_EXTERNAL } else { FIRST_TURN };
        loop {
            if let Some(solved) = regions.search(turn, budget)? {
                return Ok(solved);
            }
            if let Some(external) = external {
                return faces::ask(self, external, budget);
            }
            let is_last = regions.is_stuck() || turn > LAST_TURN;
            let share =
                if is_last { u64::MAX } else { (turn * ALGEBRA_SHARE).min(LONGEST_ATTEMPT) };
            if let Some(Some(blame)) =
                attempt(budget, share, |budget| self.refute_one_demand(budget))?
            {
                return Ok(Err(blame));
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
