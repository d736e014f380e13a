//! The parts of the library's interface that only present what the layers above compute.

mod cores;
mod limited;
mod text;
pub mod view;

pub use cores::{Core, unsat_core};
