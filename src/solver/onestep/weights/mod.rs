//! Weights on available selections that satisfy linear rows: what counts and probabilities share.
//!
//! Invariant: no coefficient of a position is negative, so maximal selections suffice. Weights are
//! whole numbers, and a distribution is a multiset divided by its total.

mod conflicts;
mod descent;
mod master;
mod multiset;
mod row;
mod system;

pub(super) use descent::descend;
pub(super) use master::Master;
pub(super) use multiset::Multiset;
pub(super) use row::{Measure, Row};
pub(super) use system::{Domain, Solution, System};

use super::shrinking::Shrinking;

pub(super) const SHRINKING: Shrinking = Shrinking { sizes: 3..=12, work: 20_000 };
