//! A box of values for the unknowns, and how a bound narrows it.
//!
//! Invariant: bounds are monotone, so one can hold in a region exactly when it holds at the
//! region's best corner for it.

use super::blame::{Blame, Solved};
use super::estimate::UNIT;
use super::relaxation::{Bound, Side};

/// Halvings of a range in the search for where a bound starts to hold.
pub(super) const BISECTIONS: usize = 10;

/// A lower limit, and the literals that it follows from in its region.
#[derive(Clone, Default)]
pub(super) struct Limit {
    pub(super) value: u64,
    pub(super) blame: Blame,
}

/// For each unknown, a lower limit on it, which demands raise, and one on its complement, which cuts do.
#[derive(Clone)]
pub(super) struct Region(pub(super) Vec<[Limit; 2]>);

impl Region {
    /// The least that this side can see of an unknown.
    pub(super) fn worst(&self, side: Side, unknown: usize) -> u64 {
        self.0[unknown][side as usize].value
    }

    /// The most that this side can see of an unknown.
    pub(super) fn best(&self, side: Side, unknown: usize) -> u64 {
        UNIT - self.0[unknown][1 - side as usize].value
    }

    pub(super) fn width(&self, unknown: usize) -> u64 {
        self.best(Side::Demand, unknown) - self.worst(Side::Demand, unknown)
    }

    /// Why no point is better for a bound than the best corner, in all unknowns but one.
    fn blame(&self, bound: &Bound, except: Option<usize>) -> Blame {
        let others = bound.unknowns.iter().filter(|&&unknown| Some(unknown) != except);
        others
            .map(|&unknown| &self.0[unknown][1 - bound.side as usize].blame)
            .chain([&bound.blame])
            .collect()
    }

    /// Cuts off where a bound fails, and tells whether that was a good share of some range.
    pub(super) fn shrink(&mut self, bound: &Bound) -> Solved<bool> {
        let side = bound.side;
        if !bound.estimate.may_hold(|unknown| self.best(side, unknown)) {
            return Err(self.blame(bound, None));
        }
        let mut progress = false;
        for &unknown in &bound.unknowns {
            let may_hold = |value| {
                bound.estimate.may_hold(|u| if u == unknown { value } else { self.best(side, u) })
            };
            let worst = self.worst(side, unknown);
            if may_hold(worst) {
                continue;
            }
            let (value, _) = bisect(worst, self.best(side, unknown), BISECTIONS, may_hold);
            if value > worst {
                progress |= value - worst > self.width(unknown) / 8;
                self.0[unknown][side as usize] =
                    Limit { value, blame: self.blame(bound, Some(unknown)) };
            }
        }
        Ok(progress)
    }

    /// The part of the region in which this side sees the upper half of an unknown.
    pub(super) fn half(&self, side: Side, unknown: usize) -> Self {
        let middle = self.worst(Side::Demand, unknown) + self.width(unknown) / 2;
        let value = if side == Side::Demand { middle } else { UNIT - middle };
        let mut half = self.clone();
        half.0[unknown][side as usize] = Limit { value, blame: Blame::default() };
        half
    }
}

/// Narrows down where a monotone test starts to pass. An end moves only to where it agrees with it.
pub(super) fn bisect(
    mut failing: u64,
    mut passing: u64,
    steps: usize,
    test: impl Fn(u64) -> bool,
) -> (u64, u64) {
    for _ in 0..steps {
        let middle = failing.midpoint(passing);
        *if test(middle) { &mut passing } else { &mut failing } = middle;
    }
    (failing, passing)
}

/// A box around all solutions, and the literals that put them there.
pub(super) struct Hull {
    pub(super) region: Region,
    pub(super) blame: Blame,
}
