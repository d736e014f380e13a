//! Text to a tree and back.

pub(crate) mod tree;

pub use tree::Formula;
