//! Random and scalable formulas of modal and arithmetic μ-calculi, for testing any solver.
//!
//! Formulas come as text in mulab's native syntax. The crate does not depend on a solver.
//!
//! ```
//! use mulab_generators::{Family, Generator, Logic, Settings, Shape, Verdict};
//!
//! // Formula 0 of seed 7: 40 nodes, at alternation depth 2.
//! let generator = Generator::new(Settings::new(Logic::Graded, 40, 2))?;
//! assert_eq!(generator.formula(7, 0), generator.formula(7, 0));
//!
//! // A hard formula, at the density where about half are satisfiable.
//! let mut settings = Settings::new(Logic::Relational, 300, 2);
//! settings.shape = Shape::Clausal;
//! assert_eq!(Generator::new(settings)?.density(), Some("4.65".parse()?));
//!
//! let member = Family::Escape.member(&3.into(), Verdict::Unsat)?;
//! assert_eq!(member.formula, "(nu X. !p & <3>X) & (mu Y. p | [3]Y)");
//! # Ok::<(), mulab_generators::Error>(())
//! ```

#![warn(missing_docs)]

mod choices;
mod density;
mod names;
mod settings;
mod tree;

mod print;
mod proportions;
mod thresholds;
mod vocabulary;

mod grammar;
mod mutation;

mod automata;
mod clausal;
mod conflict;
mod frames;
mod residues;
mod terminology;

mod family;
mod generator;

#[cfg(test)]
mod tests;

pub use density::Density;
pub use family::{Family, Member, Parameter, Verdict};
pub use generator::Generator;
pub use settings::{Fragment, Logic, Operator, Settings, Shape, Weights};

/// Rises whenever the same settings and seed, or the same family member, give another formula.
pub const VERSION: u32 = 1;

/// A request that cannot be met, with the reason.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub struct Error(String);
