//! Text to a tree and back.

pub(crate) mod builder;
pub(crate) mod choice;
mod compose;
pub(crate) mod diagnostic;
mod identity;
mod invariant;
#[cfg(feature = "testing")]
pub(crate) mod language;
pub(crate) mod limits;
mod measure;
pub(crate) mod read;
pub(crate) mod scope;
#[cfg(test)]
mod tests;
pub(crate) mod text;
pub(crate) mod thinning;
pub(crate) mod tree;
mod validate;
pub(crate) mod write;

pub use choice::UnknownName;
pub use compose::{BuildError, FormulaBuilder, Subformula};
pub use diagnostic::ParseError;
pub use read::Syntax;
pub use read::warning::Warning;
pub use tree::Formula;
pub use write::format::{Format, WriteError, Written};
