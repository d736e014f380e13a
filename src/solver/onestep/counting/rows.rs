//! Whole weights for linear rows: the plain spread if it will do, and else the race.

use super::race;
use crate::base::budget::{Budget, Reason};
use crate::base::tuning::Technique;
use crate::solver::onestep::Selection;
use crate::solver::onestep::weights::{Domain, Multiset, Row, Solution, System, descend};

/// Finds a trimmed multiset that satisfies the rows, or a core.
pub(super) fn count(
    positions: usize,
    rows: &[Row],
    forbidden: &[Selection],
    budget: &Budget,
) -> Result<Solution, Reason> {
    let search = |system: &System| {
        for shortcut in [spread, descend] {
            if let Some(multiset) = shortcut(system, budget)? {
                return Ok(Solution::Found(multiset));
            }
        }
        race::solve(system, budget)
    };
    let mut solution = System::solve(positions, rows, forbidden, Domain::Whole, budget, search)?;
    if let Solution::Found(multiset) = &mut solution {
        multiset.trim(positions, rows, budget)?;
    }
    Ok(solution)
}

/// Gives each row that demands successors its own, as a Kripke frame would, if the other rows allow
/// it. Such successors have the fewest obligations.
fn spread(system: &System, budget: &Budget) -> Result<Option<Multiset>, Reason> {
    if !budget.take_up(Technique::Spread) {
        return Ok(None);
    }
    let (demands, limits): (Vec<&Row>, Vec<&Row>) =
        system.given.iter().partition(|row| row.bound.is_positive());
    let protected: Vec<_> = limits.iter().flat_map(|row| &row.terms).collect();
    let mut multiset = Multiset::default();
    for demand in demands {
        budget.spend(system.forced.len() + demand.terms.len() + protected.len())?;
        let mut selection = system.forced.clone();
        for &(position, _) in demand.terms.iter().chain(protected.iter().copied()) {
            system.select(&mut selection, position);
        }
        let score = demand.score(&selection);
        if !score.is_positive() {
            return Ok(None);
        }
        multiset.add(&selection, demand.bound.div_ceil(&score));
    }
    Ok(multiset.satisfies(system.positions, system.given, budget)?.then_some(multiset))
}
