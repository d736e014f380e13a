//! Several searches for whole weights, each good at one kind of problem, taking turns by work done.
//!
//! Invariant: the lattice search decides every problem and never retires, so the race ends, within a
//! constant factor of the work of the search that suits the problem best.

use super::branching::Branching;
use super::lattices::{Counts, Pool};
use super::search::{Progress, Search};
use super::slots::Slots;
use crate::base::budget::{Budget, Reason};
use crate::base::tuning::{Technique, Threshold};
use crate::solver::onestep::weights::{Master, Solution, System};

/// The work that a smaller core is worth, for each square of the number of rows.
const WORK_PER_ENTRY: u64 = 16;

pub(super) fn solve(system: &System, budget: &Budget) -> Result<Solution, Reason> {
    let rows = system.rows.len();
    let mut race = Race { runners: Vec::new(), rows };
    race.enter(budget.allows(Technique::Slots).then(|| Slots::new(system)).flatten());
    if rows > budget.threshold(Threshold::FewRows)
        && let Some(solution) =
            race.run((rows as u64).saturating_pow(3).saturating_mul(8), budget)?
    {
        // That search blames every row, and the simplex method names few if it can refute them.
        let by_simplex = |budget: &Budget| refute(&mut Master::new(system, budget)?, budget);
        return Ok(match solution {
            Solution::Found(_) => solution,
            Solution::Core(_) => {
                let work = (rows as u64).pow(2) * WORK_PER_ENTRY;
                budget.attempt(work, by_simplex)?.flatten().unwrap_or(solution)
            }
        });
    }
    let mut master = Master::new(system, budget)?;
    if let Some(core) = refute(&mut master, budget)? {
        return Ok(core);
    }
    if Branching::fractional(&master).is_none() {
        return Ok(Solution::Found(master.scaled_solution()));
    }
    race.enter(budget.allows(Technique::Branching).then(|| Branching::new(master.clone())));
    let has_counts = !master.is_complete() && budget.allows(Technique::Counts);
    race.enter(has_counts.then(|| Counts::new(system)));
    race.enter(Some(Pool::new(master)));
    let solution = race.run(u64::MAX, budget)?;
    solution.ok_or_else(|| Reason::Fault("every search for multiplicities gave up".into()))
}

/// A core, unless the rows have a solution in real numbers.
fn refute(master: &mut Master, budget: &Budget) -> Result<Option<Solution>, Reason> {
    let rows = |multipliers: Vec<(usize, _)>| multipliers.into_iter().map(|(row, _)| row).collect();
    Ok(master.solve(budget)?.map(rows).map(Solution::Core))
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
        let delay = budget.threshold(Threshold::LatticeDelay) as u64;
        loop {
            let due = self
                .runners
                .iter()
                .map(|(search, work)| work.saturating_add(search.stride().saturating_mul(delay)));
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

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::logic::Logic;
    use crate::solver::onestep::counting::translate;
    use crate::solver::onestep::oracle::tests::cases;
    use crate::solver::onestep::weights::Domain;

    /// The winner of a race hides the faults of the others, so here each runs alone.
    #[test]
    fn each_search_alone_agrees_with_the_race() {
        let mut verdicts = [[0; 2]; 4];
        let graded = cases(Logic::Graded, 5).take(1500);
        for case in graded
            .chain(cases(Logic::Presburger, 5).filter(|case| !case.has_congruence()).take(2500))
        {
            let (rows, _) = case.pose(translate).unwrap();
            let budget = &Budget::unlimited();
            let compare = |system: &System| {
                let expected = solve(system, budget)?;
                for (kind, counts) in verdicts.iter_mut().enumerate() {
                    let mut race = Race { runners: Vec::new(), rows: 0 };
                    match kind {
                        0 => race.enter(Slots::new(system)),
                        1 => race.enter(Some(Branching::new(Master::new(system, budget)?))),
                        2 => race.enter(Some(Counts::new(system))),
                        _ => race.enter(Some(Pool::new(Master::new(system, budget)?))),
                    }
                    match race.run(100_000, budget)? {
                        Some(Solution::Found(multiset)) => {
                            assert!(
                                multiset.satisfies(case.positions, &rows, budget)?,
                                "{kind}: {case}"
                            );
                            assert!(matches!(expected, Solution::Found(_)), "{kind}: {case}");
                            counts[1] += 1;
                        }
                        Some(Solution::Core(_)) => {
                            assert!(matches!(expected, Solution::Core(_)), "{kind}: {case}");
                            counts[0] += 1;
                        }
                        None => {}
                    }
                }
                Ok(expected)
            };
            System::solve(case.positions, &rows, &case.forbidden, Domain::Whole, budget, compare)
                .unwrap();
        }
        let [slots, branching, [counts, _], pool] = verdicts;
        let all = [slots, branching, pool, [counts; 2]].concat();
        assert!(all.iter().all(|&count| count >= 20), "{verdicts:?}");
    }
}
