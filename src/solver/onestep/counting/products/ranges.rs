//! A box of values for the counts.

use crate::solver::linear::HybridInt;

/// The least and the greatest value of each count.
#[derive(Clone, PartialEq)]
pub(super) struct Ranges {
    pub(super) low: Vec<HybridInt>,
    pub(super) high: Vec<HybridInt>,
}
