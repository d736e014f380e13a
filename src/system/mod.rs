//! The operating system: files, limits, threads and child processes.

pub(crate) mod claim;
pub(crate) mod files;
#[cfg(feature = "harness")]
pub(crate) mod limits;
pub(crate) mod parallel;
pub(crate) mod process;
pub(crate) mod warnings;
