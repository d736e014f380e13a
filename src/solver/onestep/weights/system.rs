//! Rows and forbidden selections, with everything taken out that needs no search.
//!
//! Invariant: a position is left only if selecting it helps a row and excludes something else. The
//! system has a solution exactly if the rows it came from have.

use super::conflicts::Conflicts;
use super::{Multiset, Row};
use crate::base::budget::{Budget, Reason};
use crate::base::graph::ascending;
use crate::solver::linear::HybridInt;
use crate::solver::onestep::{Position, Selection};

/// The answer to some rows.
#[derive(Clone, Debug)]
pub(crate) enum Solution {
    Found(Multiset),
    /// The indices, ascending, of rows that cannot hold together.
    Core(Vec<usize>),
}

impl Solution {
    pub(crate) fn into_core(self) -> Option<Vec<usize>> {
        match self {
            Self::Found(_) => None,
            Self::Core(core) => Some(core),
        }
    }
}

/// Whether a weight can be less than one.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(in crate::solver::onestep) enum Domain {
    Whole,
    Real,
}

pub(in crate::solver::onestep) struct System<'a> {
    pub(in crate::solver::onestep) positions: usize,
    /// Over the positions in `conflicts` alone.
    pub(in crate::solver::onestep) rows: Vec<Row>,
    pub(in crate::solver::onestep) conflicts: Conflicts,
    /// The positions that every successor must select.
    pub(in crate::solver::onestep) forced: Selection,
    /// Those, and the ones that every successor may as well select.
    common: Selection,
    /// The rows as they were given, over all positions.
    pub(in crate::solver::onestep) given: &'a [Row],
    /// For each of `rows`, its index in `given`.
    pub(in crate::solver::onestep) sources: Vec<usize>,
    /// For each forced position, the index in `given` of a row that forces it.
    forcing: Vec<Option<usize>>,
    /// The forbidden selections that matter.
    forbidden: Vec<&'a Selection>,
}

impl<'a> System<'a> {
    /// Simplifies the rows, and hands them to `search` if that does not settle them. The search
    /// answers in terms of the system, and this in terms of `given`.
    pub(in crate::solver::onestep) fn solve(
        positions: usize,
        given: &'a [Row],
        forbidden: &'a [Selection],
        domain: Domain,
        budget: &Budget,
        search: impl FnOnce(&Self) -> Result<Solution, Reason>,
    ) -> Result<Solution, Reason> {
        let Some(demand) = given.iter().position(|row| row.bound.is_positive()) else {
            return Ok(Solution::Found(Multiset::default()));
        };
        let size =
            given.iter().map(|row| row.terms.len() + 1).chain(forbidden.iter().map(Vec::len));
        budget.spend(positions + 2 * size.sum::<usize>())?;
        let forcing = forcing_rows(positions, given, domain);
        let is_forced = |position: &Position| forcing[position.index()].is_some();
        let fatal = forbidden.iter().filter(|set| set.iter().all(is_forced));
        if let Some(set) = fatal.min_by_key(|set| set.len()) {
            let core = set.iter().filter_map(|position| forcing[position.index()]);
            return Ok(Solution::Core(ascending(core.chain([demand]))));
        }
        let system = Self::new(given, forbidden, forcing, domain);
        let hopeless = |row: &Row| row.bound.is_positive() && !row.best_score().is_positive();
        let solution = match system.rows.iter().position(hopeless) {
            Some(row) => Solution::Core(vec![row]),
            None => search(&system)?,
        };
        Ok(match solution {
            Solution::Found(multiset) => Solution::Found(multiset),
            Solution::Core(rows) => Solution::Core(system.blame(&rows)),
        })
    }

    fn new(
        given: &'a [Row],
        forbidden: &'a [Selection],
        forcing: Vec<Option<usize>>,
        domain: Domain,
    ) -> Self {
        let positions = forcing.len();
        let is_forced = |position: &Position| forcing[position.index()].is_some();
        let mut wanted = vec![false; positions];
        for (position, _) in given.iter().flat_map(|row| &row.terms) {
            wanted[position.index()] = true;
        }
        let unforced = |set: &'a Selection| set.iter().copied().filter(|p| !is_forced(p));
        // A position that is forbidden on its own is never selected. The shortest reason is kept.
        let mut kept: Vec<&Selection> =
            forbidden.iter().filter(|set| unforced(set).count() == 1).collect();
        kept.sort_by_key(|set| set.len());
        kept.retain(|set| unforced(set).all(|p| std::mem::take(&mut wanted[p.index()])));
        let mut sets = Vec::new();
        for set in forbidden.iter().filter(|set| set.iter().all(|p| wanted[p.index()])) {
            kept.push(set);
            sets.push(unforced(set).collect());
        }
        let conflicts = Conflicts::new(positions, sets);
        let all = (0..positions).map(Position::new);
        let common = all.clone().filter(|&p| wanted[p.index()] && !conflicts.involve(p));
        let common: Selection = common.collect();
        let (mut rows, mut sources) = (Vec::new(), Vec::new());
        for (index, row) in given.iter().enumerate() {
            let terms = row.terms.iter().filter(|&&(p, _)| conflicts.involve(p)).cloned().collect();
            let mut row = Row { total: row.score(&common), terms, bound: row.bound.clone() };
            if row.total.is_negative() || row.bound.is_positive() {
                if domain == Domain::Whole {
                    row.normalise();
                }
                rows.push(row);
                sources.push(index);
            }
        }
        let forced = all.filter(is_forced).collect();
        Self {
            positions,
            rows,
            conflicts,
            forced,
            common,
            given,
            sources,
            forcing,
            forbidden: kept,
        }
    }

    /// Adds a position to an available selection, unless that makes it unavailable.
    pub(in crate::solver::onestep) fn select(
        &self,
        selection: &mut Selection,
        position: Position,
    ) -> bool {
        let Err(place) = selection.binary_search(&position) else { return true };
        let available = if self.conflicts.involve(position) {
            self.conflicts.allow(selection, position)
        } else {
            self.common.binary_search(&position).is_ok()
        };
        if available {
            selection.insert(place, position);
        }
        available
    }

    /// One multiset from several of this total, over disjoint positions. The common ones are added.
    pub(in crate::solver::onestep) fn combine(
        &self,
        total: HybridInt,
        parts: Vec<Multiset>,
    ) -> Multiset {
        Multiset::zip(&self.common, total, parts)
    }

    /// These rows as given, and the rows that force a part of a forbidden selection that they need.
    fn blame(&self, rows: &[usize]) -> Vec<usize> {
        let mut core: Vec<usize> = rows.iter().map(|&row| self.sources[row]).collect();
        let mut used: Vec<bool> = self.forcing.iter().map(Option::is_some).collect();
        for (position, _) in core.iter().flat_map(|&row| &self.given[row].terms) {
            used[position.index()] = true;
        }
        for set in self.forbidden.iter().filter(|set| set.iter().all(|p| used[p.index()])) {
            core.extend(set.iter().filter_map(|position| self.forcing[position.index()]));
        }
        ascending(core)
    }
}

/// For each position, a row that fails if any successor leaves it out.
fn forcing_rows(positions: usize, rows: &[Row], domain: Domain) -> Vec<Option<usize>> {
    let mut forcing = vec![None; positions];
    for (index, row) in rows.iter().enumerate() {
        let best = row.best_score();
        if best.is_positive() || (domain == Domain::Real && row.bound.is_negative()) {
            continue;
        }
        for (position, _) in row.terms.iter().filter(|(_, c)| &best - c < row.bound) {
            forcing[position.index()].get_or_insert(index);
        }
    }
    forcing
}
