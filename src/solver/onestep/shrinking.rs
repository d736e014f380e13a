//! Smaller cores, by deletion.
//!
//! Invariant: the core is refuted at all times. Each member is tried once, in ascending order.

use std::ops::RangeInclusive;

use crate::base::budget::{Budget, Reason};
use crate::base::tuning::Technique;

/// How much a one-step solver spends on smaller cores.
pub(super) struct Shrinking {
    /// The sizes of the cores that are worth shrinking.
    pub(super) sizes: RangeInclusive<usize>,
    /// The work allowed for each attempt.
    pub(super) work: u64,
}

impl Shrinking {
    /// Drops from an ascending core each member without which the rest is still refuted quickly.
    /// `refute` answers with a core of what it is given, as ascending places in it.
    pub(super) fn shrink(
        &self,
        mut core: Vec<usize>,
        budget: &Budget,
        mut refute: impl FnMut(&[usize], &Budget) -> Result<Option<Vec<usize>>, Reason>,
    ) -> Result<Vec<usize>, Reason> {
        let mut needed = 0;
        while needed < core.len()
            && self.sizes.contains(&core.len())
            && budget.take_up(Technique::ShrinkCores)
        {
            let rest = [&core[..needed], &core[needed + 1..]].concat();
            match budget.attempt(self.work, |budget| refute(&rest, budget))?.flatten() {
                Some(smaller) => {
                    needed = smaller.partition_point(|&index| index < needed);
                    core = smaller.into_iter().map(|index| rest[index]).collect();
                }
                None => needed += 1,
            }
        }
        Ok(core)
    }
}
