//! A satisfiability solver for modal, graded, probabilistic, Presburger and polynomial μ-calculi.
//!
//! Parse a [`Formula`] or build one with a [`FormulaBuilder`], then [`solve`] it under [`Options`].
//! A satisfiable formula comes with a [`Model`], which an independent checker has accepted.
//!
//! ```
//! use mulab::{Formula, Options, Verdict};
//!
//! let formula = Formula::parse("nu X. p & <2>X")?;
//! let Verdict::Sat(model) = mulab::solve(&formula, &Options::default()).verdict else { panic!() };
//! assert!(model.satisfies(&Formula::parse("<2><2>p")?)?);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

#![warn(missing_docs, unnameable_types)]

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

mod paper;

mod solver;

#[cfg(feature = "harness")]
mod harness;

#[cfg(feature = "harness")]
#[doc(hidden)]
pub mod cli;
#[cfg(feature = "harness")]
#[doc(hidden)]
pub mod fuzzing;

#[cfg(feature = "harness")]
#[doc(hidden)]
pub use harness::benchmarks;

pub use budget::{Cancel, Reason};
pub use logic::{Logic, UnknownLogic};
pub use model::{CheckError, Model, ModelError};
pub use solver::{Engine, Options, Outcome, Verdict, solve};
pub use statistics::Statistics;
pub use syntax::{BuildError, Formula, FormulaBuilder, ParseError, Subformula, Syntax};
