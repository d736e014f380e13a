//! Text to a tree and back.

pub(crate) mod builder;
mod compose;
pub(crate) mod diagnostic;
pub(crate) mod limits;
mod measure;
pub(crate) mod read;
pub(crate) mod scope;
#[cfg(test)]
mod tests;
pub(crate) mod text;
pub(crate) mod tree;
mod validate;
pub(crate) mod write;

pub use compose::{BuildError, FormulaBuilder, Subformula};
pub use diagnostic::ParseError;
pub use read::Syntax;
pub use tree::Formula;
