//! Interval splitting: shrink a box by the bounds, look for a rational point in it, or halve it.
//!
//! Invariant: every solution lies in a pending region.

use std::collections::VecDeque;

use super::blame::{Blame, Solved};
use super::candidate;
use super::estimate::UNIT;
use super::region::{BISECTIONS, Hull, Limit, Region};
use super::relaxation::{Bound, Relaxation, Side};
use crate::base::budget::{Budget, Reason};
use crate::solver::nonlinear::Point;

/// Splitting stops at so many pending ranges, which bounds its memory.
const MAX_RANGES: usize = 1 << 19;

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

    /// One of the pending regions, from their midst, where solutions are likeliest to have room.
    pub(super) fn sample(&self) -> Option<&Region> {
        self.pending.get(self.pending.len() / 2)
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
