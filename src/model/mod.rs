//! Models and model checking: the trusted base, which shares nothing with the search.

pub(crate) mod structure;

pub use structure::Model;
