//! Measurements and what is made of them: comparisons, fits and reports. Nothing here solves.

pub(crate) mod measurement;
mod quantiles;

pub(crate) mod compare;
pub(crate) mod report;
