//! What every other part uses: limits, counters, typed indices, graphs and the table of logics.

pub(crate) mod budget;
pub(crate) mod graph;
pub(crate) mod id;
pub(crate) mod logic;
pub(crate) mod statistics;
#[cfg(feature = "testing")]
pub(crate) mod verdict;
#[cfg(feature = "testing")]
pub(crate) mod words;
