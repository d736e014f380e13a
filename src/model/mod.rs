//! Models and model checking: the trusted base, which shares nothing with the search.

mod check;
mod frame;
mod minimise;
pub(crate) mod structure;
mod weight;

pub use check::CheckError;
pub(crate) use check::{Checker, check};
pub(crate) use minimise::minimise;
pub use structure::Model;
