//! Interval splitting: shrink a box by the bounds, look for a rational point in it, or halve it.
//!
//! Invariant: every solution lies in a pending region. Bounds are monotone, so a bound can hold in
//! a region exactly when it holds at the region's best corner for it.

use std::collections::VecDeque;

use super::blame::{Blame, Solved};
use super::candidate;
use super::estimate::UNIT;
use super::relaxation::{Bound, Relaxation, Side};
use crate::algebra::Point;
use crate::budget::{Budget, Reason};

/// Halvings of a range in the search for where a bound starts to hold.
const BISECTIONS: usize = 10;

/// Splitting stops at so many pending ranges, which bounds its memory.
const MAX_RANGES: usize = 1 << 19;

/// A lower limit, and the literals that it follows from in its region.
#[derive(Clone, Default)]
struct Limit {
    value: u64,
    blame: Blame,
}

/// For each unknown, a lower limit on it, which demands raise, and one on its complement, which cuts do.
#[derive(Clone)]
pub(super) struct Region(Vec<[Limit; 2]>);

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
    fn shrink(&mut self, bound: &Bound) -> Solved<bool> {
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
    fn half(&self, side: Side, unknown: usize) -> Self {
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

pub(super) struct Regions<'a> {
    relaxation: &'a Relaxation,
    pending: VecDeque<Region>,
    /// What ruled out the regions that are gone.
    blame: Blame,
    /// Whether a region was too narrow to halve.
    at_precision: bool,
}

impl<'a> Regions<'a> {
    pub(super) fn new(relaxation: &'a Relaxation) -> Self {
        let whole = Region(vec![Default::default(); relaxation.unknowns]);
        Self {
            relaxation,
            pending: VecDeque::from([whole]),
            blame: Blame::default(),
            at_precision: false,
        }
    }

    /// Whether more splitting is of no use.
    pub(super) fn is_stuck(&self) -> bool {
        self.at_precision || self.pending.len() * self.relaxation.unknowns > MAX_RANGES
    }

    /// Goes on, widest regions first, for about so much work.
    pub(super) fn search(
        &mut self,
        work: u64,
        budget: &Budget,
    ) -> Result<Option<Solved<Point>>, Reason> {
        let end = budget.spent().saturating_add(work);
        while budget.spent() < end
            && !self.is_stuck()
            && let Some(mut region) = self.pending.pop_front()
        {
            if let Err(blame) = self.shrink(&mut region, budget)? {
                self.blame.include(&blame);
            } else if let Some(point) = candidate::find(self.relaxation, &region, budget)? {
                return Ok(Some(Ok(point)));
            } else {
                self.split(region);
            }
        }
        Ok(self.pending.is_empty().then(|| Err(self.blame.clone())))
    }

    fn shrink(&self, region: &mut Region, budget: &Budget) -> Result<Solved<()>, Reason> {
        let mut progress = true;
        while std::mem::take(&mut progress) {
            for bound in &self.relaxation.bounds {
                budget.spend(bound.estimate.cost() * bound.unknowns.len() * BISECTIONS / 4)?;
                match region.shrink(bound) {
                    Ok(shrunk) => progress |= shrunk,
                    Err(blame) => return Ok(Err(blame)),
                }
            }
        }
        Ok(Ok(()))
    }

    fn split(&mut self, region: Region) {
        let stakes = self.stakes(&region);
        let wide = (0..self.relaxation.unknowns)
            .filter(|&unknown| region.width(unknown) > 1 << BISECTIONS);
        match wide
            .max_by_key(|&unknown| (stakes[unknown][0] * stakes[unknown][1], region.width(unknown)))
        {
            Some(unknown) => {
                self.pending
                    .extend([Side::Demand, Side::Cut].map(|side| region.half(side, unknown)));
            }
            None => {
                self.at_precision = true;
                self.pending.push_back(region);
            }
        }
    }

    /// For each unknown and side, the shares that it has in the doubt about that side's bounds.
    /// Halving pays where both sides have much at stake.
    fn stakes(&self, region: &Region) -> Vec<[u128; 2]> {
        let mut stakes = vec![[0; 2]; self.relaxation.unknowns];
        for Bound { side, estimate, unknowns, .. } in &self.relaxation.bounds {
            let best = estimate.slack(true, |unknown| region.best(*side, unknown));
            let worst = estimate.slack(false, |unknown| region.worst(*side, unknown));
            if worst > 0 {
                continue;
            }
            for &unknown in unknowns {
                let lowered =
                    |u| if u == unknown { region.worst(*side, u) } else { region.best(*side, u) };
                let loss = best - estimate.slack(true, lowered);
                stakes[unknown][*side as usize] +=
                    (loss / ((best >> 16) + 1)).clamp(0, 1 << 17).unsigned_abs();
            }
        }
        stakes
    }

    pub(super) fn hull(&self) -> Hull {
        let unbounded = Limit { value: UNIT, blame: Blame::default() };
        let mut region = Region(vec![[unbounded.clone(), unbounded]; self.relaxation.unknowns]);
        let mut blame = self.blame.clone();
        for pending in &self.pending {
            for (outer, inner) in
                region.0.as_flattened_mut().iter_mut().zip(pending.0.as_flattened())
            {
                outer.value = outer.value.min(inner.value);
                blame.include(&inner.blame);
            }
        }
        Hull { region, blame }
    }
}
