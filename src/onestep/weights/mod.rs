//! Weights on available selections that satisfy linear rows: what counts and probabilities share.
//!
//! Invariant: no coefficient of a position is negative, so maximal selections suffice. Weights are
//! whole numbers, and a distribution is a multiset divided by its total.

mod conflicts;
mod master;
mod multiset;
mod row;
mod system;

pub(super) use master::Master;
pub(super) use multiset::Multiset;
pub(super) use row::{Measure, Row};
pub(super) use system::{Domain, System};

use crate::budget::{Budget, Reason};

/// The largest core that is worth shrinking, and the work allowed for each attempt.
const SHRINKABLE: usize = 12;
const SHRINKING_WORK: u64 = 20_000;

/// The answer to some rows.
#[derive(Clone, Debug)]
pub(super) enum Solution {
    Found(Multiset),
    /// The indices, ascending, of rows that cannot hold together.
    Core(Vec<usize>),
}

/// Drops from a core each member without which `solve` still refutes it quickly.
pub(super) fn shrink_core(
    mut core: Vec<usize>,
    budget: &Budget,
    mut solve: impl FnMut(&[usize], &Budget) -> Result<Solution, Reason>,
) -> Result<Vec<usize>, Reason> {
    let mut needed = 0;
    while needed < core.len() && (3..=SHRINKABLE).contains(&core.len()) {
        let rest = [&core[..needed], &core[needed + 1..]].concat();
        match budget.attempt(SHRINKING_WORK, |budget| solve(&rest, budget))? {
            Some(Solution::Core(smaller)) => {
                needed = smaller.partition_point(|&index| index < needed);
                core = smaller.into_iter().map(|index| rest[index]).collect();
            }
            Some(Solution::Found(_)) | None => needed += 1,
        }
    }
    Ok(core)
}
