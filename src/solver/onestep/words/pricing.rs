//! Finds a selection that helps a sum of rows.
//!
//! Invariant: "none" is answered only after a complete search of the available selections.

use super::system::System;
use super::{Mask, ones};
use crate::solver::onestep::Selection;

/// The steps after which a problem is left to the general solver, which bounds its searches better.
const MOST_STEPS: usize = 1 << 15;

#[derive(Default)]
pub(super) struct Pricing {
    forbidden: Vec<Mask>,
    /// What each position adds to the sum, the positions that add something, and the empty selection's worth.
    prices: Vec<i64>,
    priced: Mask,
    base: i64,
    /// The forbidden selections that the current search can run into.
    relevant: Vec<Mask>,
    best: Option<Mask>,
    floor: i64,
    pub(super) steps: usize,
}

impl Pricing {
    pub(super) fn load(&mut self, forbidden: &[Selection]) {
        let mask = |set: &Selection| set.iter().fold(0, |mask: Mask, p| mask | 1 << p.index());
        self.forbidden.clear();
        self.forbidden.extend(forbidden.iter().map(mask));
        self.steps += 4 * forbidden.len();
    }

    /// An available selection on which the rows, times the multipliers, have a positive score. The
    /// outer `None` means that the search gave up.
    pub(super) fn helpful(
        &mut self,
        system: &System,
        multipliers: &[(usize, i64)],
    ) -> Option<Option<Mask>> {
        self.set_prices(system, multipliers);
        let Some(mut selection) = self.dearest(system.forced)? else { return Some(None) };
        self.keep_relevant(selection | system.protected);
        let contested = self.relevant.iter().fold(0, |all, set| all | set);
        selection |= system.protected & !contested;
        for position in ones(system.protected & !selection) {
            self.steps += 1 + self.relevant.len();
            let wider = selection | 1 << position;
            if self.relevant.iter().all(|set| set & !wider != 0) {
                selection = wider;
            }
        }
        Some(Some(selection))
    }

    /// Forced positions without which some selection would help. None helps with them.
    pub(super) fn forced_to_blame(
        &mut self,
        system: &System,
        multipliers: &[(usize, i64)],
    ) -> Option<Mask> {
        self.set_prices(system, multipliers);
        let in_play = self.priced | system.forced;
        let conflicts = self.forbidden.iter().filter(|&&set| set & !in_play == 0);
        let mut blamed = system.forced & conflicts.fold(0, |all, set| all | set);
        for position in ones(blamed) {
            if self.dearest(blamed & !(1 << position))?.is_none() {
                blamed &= !(1 << position);
            }
        }
        Some(blamed)
    }

    fn keep_relevant(&mut self, positions: Mask) {
        self.steps += 4 + self.forbidden.len();
        self.relevant.clear();
        self.relevant.extend(self.forbidden.iter().filter(|&&set| set & !positions == 0));
    }

    fn set_prices(&mut self, system: &System, multipliers: &[(usize, i64)]) {
        self.steps += system.positions / 2 + 4 * multipliers.len();
        self.prices.clear();
        self.prices.resize(system.positions, 0);
        (self.priced, self.base) = (0, 0);
        for &(row, multiplier) in multipliers {
            let row = &system.rows[row];
            self.base += multiplier * row.total;
            for &(position, gain) in &row.gains {
                self.prices[position] += multiplier * gain;
                self.priced |= 1 << position;
            }
        }
    }

    fn worth(&self, selection: Mask) -> i64 {
        self.base + ones(selection & self.priced).map(|p| self.prices[p]).sum::<i64>()
    }

    /// The dearest available selection that has the `forced` positions, if its worth is positive.
    fn dearest(&mut self, forced: Mask) -> Option<Option<Mask>> {
        let all = self.priced | forced;
        self.keep_relevant(all);
        (self.best, self.floor) = (None, 0);
        self.search(all, self.worth(all), forced)?;
        Some(self.best)
    }

    /// Goes through the parts of a selection that have `kept`, by breaking up one conflict at a time.
    fn search(&mut self, selection: Mask, worth: i64, mut kept: Mask) -> Option<()> {
        if worth <= self.floor {
            return Some(());
        }
        self.steps += 4 + 2 * self.relevant.len();
        (self.steps < MOST_STEPS).then_some(())?;
        let conflicts = self.relevant.iter().filter(|&&set| set & !selection == 0);
        let Some(open) = conflicts.map(|set| set & !kept).min_by_key(|open| open.count_ones())
        else {
            (self.best, self.floor) = (Some(selection), worth);
            return Some(());
        };
        for position in ones(open) {
            self.search(selection & !(1 << position), worth - self.prices[position], kept)?;
            kept |= 1 << position;
        }
        Some(())
    }
}
