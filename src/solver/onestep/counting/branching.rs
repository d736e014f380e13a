//! Branch and price: depth first on the weights of single selections.
//!
//! Invariant: the tableau has one extra row for each branch on the path. A path that comes back to
//! one unknown again and again is walking through its values, and is abandoned to the lattices.

use super::search::{Progress, Search};
use crate::base::budget::{Budget, Reason};
use crate::base::tuning::Technique;
use crate::solver::linear::{HybridInt, Variable};
use crate::solver::onestep::weights::Master;

/// How often one path may branch on the same unknown.
const REVISITS: usize = 4;

pub(super) struct Branching<'a> {
    master: Master<'a>,
    path: Vec<Branch>,
    abandoned: bool,
}

struct Branch {
    unknown: Variable,
    row: Variable,
    /// The upper bound of the other side, until that is tried.
    ceiling: Option<HybridInt>,
}

impl<'a> Branching<'a> {
    pub(super) fn new(master: Master<'a>) -> Self {
        Self { master, path: Vec::new(), abandoned: false }
    }

    /// An unknown that is not whole, with its value rounded down: the total, or else the one that is
    /// nearest the next integer.
    pub(super) fn fractional(master: &Master) -> Option<(Variable, HybridInt)> {
        let parts = master.unknowns().iter().filter_map(|&unknown| {
            let (above, below) = master.tableau.value(unknown);
            let floor = above / below;
            let excess = above - &floor * below;
            excess.is_positive().then_some((unknown, floor, excess, below))
        });
        let total = master.unknowns()[0];
        let best = parts.max_by(|left, right| {
            let by_excess = (&left.2 * right.3).cmp(&(&right.2 * left.3));
            (left.0 == total).cmp(&(right.0 == total)).then(by_excess)
        });
        best.map(|(unknown, floor, ..)| (unknown, floor))
    }

    fn backtrack(&mut self, budget: &Budget) -> Result<Progress, Reason> {
        while let Some(Branch { unknown, row, ceiling }) = self.path.pop() {
            self.master.tableau.remove_row(row, budget)?;
            if let Some(ceiling) = ceiling {
                let row = self.master.tableau.add_row([(unknown, &-HybridInt::ONE)], ceiling);
                self.path.push(Branch { unknown, row, ceiling: None });
                return Ok(Progress::Running);
            }
        }
        Ok(if self.abandoned { Progress::Retired } else { Progress::Refuted })
    }
}

impl Search for Branching<'_> {
    fn step(&mut self, budget: &Budget) -> Result<Progress, Reason> {
        budget.note(Technique::Branching);
        budget.spend(2 * self.master.unknowns().len() + self.path.len())?;
        if self.master.solve(budget)?.is_some() {
            return self.backtrack(budget);
        }
        let Some((unknown, floor)) = Self::fractional(&self.master) else {
            return Ok(Progress::Found(self.master.scaled_solution()));
        };
        if self.path.iter().filter(|branch| branch.unknown == unknown).count() >= REVISITS {
            self.abandoned = true;
            return self.backtrack(budget);
        }
        let row =
            self.master.tableau.add_row([(unknown, &HybridInt::ONE)], -(&floor + HybridInt::ONE));
        self.path.push(Branch { unknown, row, ceiling: Some(floor) });
        Ok(Progress::Running)
    }
}
