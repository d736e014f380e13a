//! Models and model checking: the trusted base, which shares nothing with the search.

mod check;
mod frame;
mod json;
mod minimise;
#[cfg(test)]
pub(crate) mod samples;
mod show;
pub(crate) mod structure;
#[cfg(test)]
mod tests;
mod weight;

pub use check::CheckError;
pub(crate) use check::variants::{Change, Undo, Variants};
pub(crate) use check::{Checker, Extent, check};
pub use json::ModelError;
pub(crate) use minimise::minimise;
pub use structure::Model;
