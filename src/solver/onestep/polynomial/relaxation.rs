//! The non-linear core of a problem: demands that push some unknowns up, and cuts that hold them down.
//!
//! Invariant: unknowns lie from 0 to 1. A demand is a condition on them, and a cut is a linear
//! condition on their complements, so both are monotone in what they see.

use super::blame::Blame;
use super::condition::Condition;
use super::estimate::Estimate;
use crate::base::budget::{Budget, Reason};
use crate::solver::nonlinear::Constraint;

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
}
