//! Several searches for whole weights, each good at one kind of problem, taking turns by work done.
//!
//! Invariant: the lattice search decides every problem and never retires, so the race ends, within a
//! constant factor of the work of the search that suits the problem best.

use super::branching::Branching;
use super::lattices::{Counts, Pool};
use super::slots::Slots;
use crate::budget::{Budget, Reason};
use crate::onestep::weights::{Master, Multiset, Solution, System};

/// With more rows than this, the simplex waits until the search over slots has had a try.
const FEW_ROWS: usize = 8;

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

pub(super) fn solve(system: &System, budget: &Budget) -> Result<Solution, Reason> {
    let rows = system.rows.len();
    let mut race = Race { runners: Vec::new(), rows };
    race.enter(Slots::new(system));
    if rows > FEW_ROWS
        && let Some(solution) =
            race.run((rows as u64).saturating_pow(3).saturating_mul(8), budget)?
    {
        return Ok(solution);
    }
    let mut master = Master::new(system, budget)?;
    if let Some(multipliers) = master.solve(budget)? {
        return Ok(Solution::Core(multipliers.into_iter().map(|(row, _)| row).collect()));
    }
    if Branching::fractional(&master).is_none() {
        return Ok(Solution::Found(master.scaled_solution()));
    }
    race.enter(Some(Branching::new(master.clone())));
    race.enter((!master.is_complete()).then(|| Counts::new(system)));
    race.enter(Some(Pool::new(master)));
    let solution = race.run(u64::MAX, budget)?;
    solution.ok_or_else(|| Reason::Fault("every search for multiplicities gave up".into()))
}

struct Race<'a> {
    /// Each with the work it has done.
    runners: Vec<(Box<dyn Search + 'a>, u64)>,
    rows: usize,
}

impl<'a> Race<'a> {
    fn enter(&mut self, search: Option<impl Search + 'a>) {
        if let Some(search) = search {
            self.runners.push((Box::new(search), 0));
        }
    }

    /// Runs until there is an answer, or each search has retired or done `limit` work.
    fn run(&mut self, limit: u64, budget: &Budget) -> Result<Option<Solution>, Reason> {
        loop {
            let due =
                self.runners.iter().map(|(search, work)| work.saturating_add(search.stride()));
            let Some((index, _)) =
                due.enumerate().filter(|&(_, due)| due <= limit).min_by_key(|&(_, due)| due)
            else {
                return Ok(None);
            };
            let (search, work) = &mut self.runners[index];
            let before = budget.spent();
            budget.spend(1)?;
            match search.step(budget)? {
                Progress::Running => *work += budget.spent() - before,
                Progress::Found(multiset) => return Ok(Some(Solution::Found(multiset))),
                Progress::Refuted => return Ok(Some(Solution::Core((0..self.rows).collect()))),
                Progress::Retired => drop(self.runners.remove(index)),
            }
        }
    }
}
