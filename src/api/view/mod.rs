//! Read-only views, for walking a [`Formula`](crate::Formula) or a [`Model`](crate::Model).
//!
//! ```
//! use mulab::view::{Node, Part};
//!
//! /// The most modalities along a path.
//! fn modal_depth(part: Part) -> usize {
//!     let below = part.children().map(modal_depth).max().unwrap_or(0);
//!     below + usize::from(matches!(part.node(), Node::Modal(..)))
//! }
//!
//! let formula = mulab::Formula::parse("p & <a>[b](q | <>r)")?;
//! assert_eq!(modal_depth(formula.view()), 3);
//! # Ok::<(), mulab::ParseError>(())
//! ```
//!
//! A construct that a later version adds gets a variant of its own, and never hides in one that
//! exists. So a `match` whose `_` arm gives up cannot misread a formula.

mod formula;
mod model;
mod number;

pub use formula::{Comparison, Modality, Node, Part, Relation, Term, Variable};
pub use model::{Edge, Game, Neighbourhood, State};
pub use number::Number;
