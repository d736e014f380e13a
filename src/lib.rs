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
//!
//! [`view`] takes formulas and models apart. To fuzz a solver of your own, see the module `testing`,
//! which the Cargo feature of that name adds.

#![warn(missing_docs, unnameable_types)]
// The fuzz targets use a part of what the command uses. The full build finds what nobody uses.
#![cfg_attr(all(feature = "testing", not(feature = "harness")), allow(dead_code, unused_imports))]

// Each module imports only from those above it. `tests/layers.rs` holds them to that.
mod base;

mod number;

mod syntax;

mod model;

mod certificate;

mod solver;

mod api;

#[cfg(feature = "testing")]
mod system;

#[cfg(feature = "harness")]
mod results;

#[cfg(feature = "testing")]
pub mod testing;

#[cfg(feature = "harness")]
mod study;

#[cfg(feature = "harness")]
#[doc(hidden)]
pub mod cli;

#[cfg(feature = "testing")]
#[doc(hidden)]
pub use testing::{benchmarks, fuzzing};

pub use api::{Core, unsat_core, view};
pub use base::budget::{Cancel, Reason};
pub use base::evidence::Evidence;
pub use base::logic::{Logic, UnknownLogic};
pub use base::statistics::Statistics;
pub use certificate::{Certificate, CertificateError, VerifyError};
pub use model::{CheckError, Model, ModelError};
pub use solver::{Engine, Options, Outcome, Verdict, solve};
pub use syntax::{
    BuildError, Format, Formula, FormulaBuilder, ParseError, Subformula, Syntax, UnknownName,
    Warning, WriteError, Written,
};
