//! A satisfiability solver for modal, graded, probabilistic, Presburger and polynomial μ-calculi.

// Each module knows only those above it.
mod budget;
mod graph;
mod id;
mod logic;
mod number;
mod statistics;

mod algebra;
mod arithmetic;

mod syntax;

mod model;

mod onestep;
mod sat;

mod closure;

mod tracking;

mod search;

mod solver;

#[cfg(feature = "harness")]
mod harness;

#[cfg(feature = "harness")]
#[doc(hidden)]
pub mod cli;

pub use budget::{Cancel, Reason};
pub use logic::Logic;
pub use model::{CheckError, Model, ModelError};
pub use solver::{Engine, Options, Outcome, Verdict, solve};
pub use statistics::Statistics;
pub use syntax::{BuildError, Formula, FormulaBuilder, ParseError, Subformula, Syntax};
