//! What every other part uses: limits, tuning, counters, typed indices, graphs and the table of logics.

pub(crate) mod budget;
pub(crate) mod evidence;
pub(crate) mod graph;
pub(crate) mod id;
pub(crate) mod logic;
pub(crate) mod memory;
pub(crate) mod statistics;
pub(crate) mod tuning;
#[cfg(feature = "testing")]
pub(crate) mod verdict;
pub(crate) mod words;
