//! Everything around the solver: cross-checks, shrinking, measuring and reports.

pub(crate) mod process;

pub(crate) mod engine_name;
pub(crate) mod files;

pub(crate) mod enumerator;

pub(crate) mod parallel;
mod statistics;

pub(crate) mod measurement;

pub mod benchmarks;
pub(crate) mod compare;
pub(crate) mod crosscheck;
#[cfg(test)]
mod generator_tests;
pub(crate) mod report;
mod rewrite;
pub(crate) mod shrink;
pub(crate) mod study;
