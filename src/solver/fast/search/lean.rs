//! Cores of sets with fewer formulas.
//!
//! Invariant: the core contradicts the clauses at all times, by the step that it names.
//!
//! A core forbids selections, so each formula that it can do without may spare the one-step solver
//! many problems. That is worth a share of what this solver costs, which is little without numbers.

use super::Search;
use super::saturator::Core;
use crate::base::budget::Reason;
use crate::base::tuning::{Technique, Threshold};

/// The cost grows with the square of the size.
const SIZES: std::ops::RangeInclusive<usize> = 2..=16;

/// The work that has gone into one-step problems, and into making cores leaner.
#[derive(Default)]
pub(super) struct Ledger {
    pub(super) one_step: u64,
    spent: u64,
}

impl Search<'_> {
    /// Drops each formula without which propagation still refutes the rest.
    pub(super) fn lean(&mut self, mut core: Core) -> Result<Core, Reason> {
        let due = self.budget.threshold(Threshold::LeanCoresDue) as u64;
        if !SIZES.contains(&core.formulas.len())
            || self.ledger.one_step < due + self.ledger.spent
            || !self.budget.take_up(Technique::LeanCores)
        {
            return Ok(core);
        }
        let (mut place, start) = (0, self.budget.spent());
        while place < core.formulas.len() && core.formulas.len() > 1 {
            let mut rest = core.formulas.clone();
            let dropped = rest.remove(place);
            match self.saturator.propagate(&rest, self.budget)? {
                Some(leaner) => {
                    place = leaner.formulas.partition_point(|&formula| formula < dropped);
                    core = leaner;
                }
                None => place += 1,
            }
        }
        self.ledger.spent += self.budget.spent() - start;
        Ok(core)
    }
}
