//! The searches whose cost follows the digits: Lenstra's algorithm on weights, and on counts.

use super::search::{Progress, Search};
use crate::base::budget::{Budget, Reason};
use crate::base::tuning::Technique;
use crate::solver::linear::{Form, HybridInt, Lenstra, Step};
use crate::solver::onestep::Position;
use crate::solver::onestep::weights::{Master, System};

/// Searches the weights of the selections in the pool, and widens the pool while that could help.
pub(super) struct Pool<'a> {
    master: Master<'a>,
    search: Option<Lenstra>,
    /// Whether whole solutions use the pool's selections alone.
    closed: bool,
}

impl<'a> Pool<'a> {
    pub(super) fn new(master: Master<'a>) -> Self {
        Self { closed: master.is_complete(), master, search: None }
    }

    /// Grows the pool by half, unless it closes first.
    fn widen(&mut self, budget: &Budget) -> Result<Progress, Reason> {
        if !self.closed {
            budget.note(Technique::Widen);
        }
        let searched = self.master.unknowns().len();
        if self.closed || !self.master.widen(budget)? {
            return Ok(Progress::Refuted);
        }
        while !self.closed && 2 * self.master.unknowns().len() < 3 * searched {
            self.closed = !self.master.widen(budget)?;
        }
        self.search = None;
        Ok(Progress::Running)
    }
}

impl Search for Pool<'_> {
    fn step(&mut self, budget: &Budget) -> Result<Progress, Reason> {
        budget.note(Technique::Lattice);
        let master = &self.master;
        let start = || Lenstra::new(master.unknowns().len(), &master.forms());
        match self.search.get_or_insert_with(start).step(budget)? {
            Step::Running => Ok(Progress::Running),
            Step::Found(values) => Ok(Progress::Found(master.multiset(&values))),
            Step::Infeasible => self.widen(budget),
        }
    }

    fn stride(&self) -> u64 {
        stride(self.master.unknowns().len())
    }
}

/// Looks for whole counts of positions, asking only that each forbidden set leaves room for them.
/// It can refute, by parity say, without listing selections, but finds no witness.
pub(super) struct Counts<'a> {
    system: &'a System<'a>,
    contested: Vec<Position>,
    search: Option<Lenstra>,
}

impl<'a> Counts<'a> {
    pub(super) fn new(system: &'a System<'a>) -> Self {
        let all = (0..system.positions).map(Position::new);
        let contested = all.filter(|&position| system.conflicts.involve(position)).collect();
        Self { system, contested, search: None }
    }

    /// The unknowns are the total and the count of each contested position.
    fn start(&self) -> Lenstra {
        let form = |total: HybridInt,
                    coefficient: &dyn Fn(&Position) -> HybridInt,
                    constant: HybridInt| Form {
            coefficients: [total]
                .into_iter()
                .chain(self.contested.iter().map(coefficient))
                .collect(),
            constant,
        };
        let rows = self.system.rows.iter().map(|row| {
            form(row.total.clone(), &|&position| row.score(&[position]) - &row.total, -&row.bound)
        });
        let at_most = |most: usize, set: &[Position]| {
            let coefficient =
                |position: &Position| -HybridInt::from(i64::from(set.contains(position)));
            form(HybridInt::from(most as i64), &coefficient, HybridInt::ZERO)
        };
        let sets = self.system.conflicts.sets().iter().map(|set| at_most(set.len() - 1, set));
        let singles = self.contested.iter().map(|&position| at_most(1, &[position]));
        Lenstra::new(self.contested.len() + 1, &rows.chain(sets).chain(singles).collect::<Vec<_>>())
    }
}

impl Search for Counts<'_> {
    fn step(&mut self, budget: &Budget) -> Result<Progress, Reason> {
        budget.note(Technique::Counts);
        let mut search = self.search.take().unwrap_or_else(|| self.start());
        let step = search.step(budget)?;
        self.search = Some(search);
        Ok(match step {
            Step::Running => Progress::Running,
            Step::Found(_) => Progress::Retired,
            Step::Infeasible => Progress::Refuted,
        })
    }

    fn stride(&self) -> u64 {
        stride(self.contested.len() + 1)
    }
}

/// About the work of one step of Lenstra's algorithm.
fn stride(unknowns: usize) -> u64 {
    (unknowns as u64 + 4).saturating_pow(3).saturating_mul(4)
}
