//! The operating system: files, threads and child processes.

pub(crate) mod claim;
pub(crate) mod files;
pub(crate) mod parallel;
pub(crate) mod process;
pub(crate) mod warnings;
