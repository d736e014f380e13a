//! A satisfiability solver for modal, graded, probabilistic, Presburger and polynomial μ-calculi.

// Each module knows only those above it.
mod budget;
mod id;
mod logic;
mod number;

mod algebra;
mod arithmetic;

mod syntax;

mod model;

mod onestep;

mod solver;

#[cfg(feature = "harness")]
mod harness;

#[cfg(feature = "harness")]
#[doc(hidden)]
pub mod cli;

pub use budget::{Cancel, Reason};
pub use logic::Logic;
pub use model::{CheckError, Model, ModelError};
pub use solver::{Engine, Options, Outcome, Statistics, Verdict, solve};
pub use syntax::{BuildError, Formula, FormulaBuilder, ParseError, Subformula, Syntax};
