//! What the searches for whole weights have in common: each can be run a step at a time.

use crate::base::budget::{Budget, Reason};
use crate::solver::onestep::weights::Multiset;

pub(super) enum Progress {
    Running,
    Found(Multiset),
    Refuted,
    /// The search has ended without an answer.
    Retired,
}

pub(super) trait Search {
    fn step(&mut self, budget: &Budget) -> Result<Progress, Reason>;

    /// A guess at the work of the next step, which the others may do first.
    fn stride(&self) -> u64 {
        0
    }
}
