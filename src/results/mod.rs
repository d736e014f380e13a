//! Measurements and what is made of them: comparisons, fits and reports. Nothing here solves.

pub(crate) mod measurement;
pub(crate) mod quantiles;

mod data;
mod variables;

mod fits;

pub(crate) mod compare;
pub(crate) mod report;
