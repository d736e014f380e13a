//! Doubting a solver: cases, oracles, shrinking, and the bodies of fuzz targets and benchmarks.

pub(crate) mod enumerator;
mod rewrite;
pub(crate) mod shrink;

pub(crate) mod crosscheck;

pub mod benchmarks;
pub mod fuzzing;
#[cfg(test)]
mod generator_tests;
