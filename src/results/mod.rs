//! Measurements and what is made of them: comparisons, fits and reports. Nothing here solves.

pub(crate) mod measurement;
pub(crate) mod quantiles;

mod data;
mod notable;
mod variables;

mod fits;

pub(crate) mod compare;
pub(crate) mod plot;
pub(crate) mod report;
