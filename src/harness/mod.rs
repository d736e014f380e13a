//! Everything around the solver: cross-checks, shrinking, measuring and reports.

pub(crate) mod process;

pub(crate) mod files;

pub(crate) mod enumerator;
