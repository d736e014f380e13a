//! Fuzz a solver of your own, in process. This module needs the Cargo feature `testing`.
//!
//! A whole target for `cargo fuzz`:
//!
//! ```ignore
//! #![no_main]
//! use mulab::testing::{Case, reads};
//!
//! libfuzzer_sys::fuzz_target!(|case: Case<reads::Ltl>| case.check(my_solver::solve).unwrap());
//! ```
//!
//! The solver is a function from a [`Formula`] to an [`Answer`], or to a `bool`. It takes the formula
//! apart with [`Formula::view`], or has [`Formula::write`] make a text of it. [`Case::check`] puts
//! what it says before every oracle, and shrinks what they find. That needs no fuzzer:
//!
//! ```
//! use mulab::Logic;
//! use mulab::testing::Language;
//!
//! let optimist = |_: &mulab::Formula| true;
//! let mut cases = Language::new(Logic::Serial).cases(0).take(100);
//! let finding = cases.find_map(|case| case.check(optimist).err()).unwrap();
//! assert_eq!(finding.formula().to_string(), "false");
//! ```

mod enumerator;
mod panics;
mod programs;
mod rewrite;
pub(crate) mod shrink;

pub(crate) mod crosscheck;

mod answer;
mod case;
pub mod reads;

#[doc(hidden)]
pub mod benchmarks;
#[doc(hidden)]
pub mod fuzzing;
#[cfg(test)]
mod generator_tests;

use std::convert::Infallible;

pub use answer::Answer;
pub use case::{Case, Finding};
pub use mulab_generators::Fragment;
pub use reads::Reads;

pub use crate::syntax::language::{Extension, Language, Operator};
use crate::{CheckError, Formula, Model};
use enumerator::Enumeration;

/// The smallest formula found of which `lasts` still holds. It should hold of `formula`.
///
/// Every candidate is well formed, and has the logic and the agents of the original. It may lack
/// assumptions, and the logics of some labels. To keep to a language,
/// have `lasts` ask [`Language::admits`] first.
///
/// ```
/// let formula = "AG(r -> s) & <a>(p | [b]q)".parse()?;
/// let small = mulab::testing::shrink(&formula, |f| f.to_string().contains("[b]"));
/// assert_eq!(small.to_string(), "[b]true");
/// # Ok::<(), mulab::ParseError>(())
/// ```
pub fn shrink(formula: &Formula, mut lasts: impl FnMut(&Formula) -> bool) -> Formula {
    let Ok(smallest) = shrink::shrink(formula, |candidate| Ok::<_, Infallible>(lasts(candidate)));
    smallest
}

/// Tries every small model in turn, until one satisfies the formula or so much work is spent.
///
/// It shares nothing with the solver but the model checker. `None` does not mean unsatisfiable.
/// A million units of work take about a tenth of a second.
///
/// ```
/// let model = mulab::testing::enumerate(&"p & <>!p".parse()?, 1_000_000)?;
/// assert_eq!(model.map(|model| model.state_count()), Some(2));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn enumerate(formula: &Formula, work_limit: u64) -> Result<Option<Model>, CheckError> {
    Ok(match enumerator::enumerate(formula, work_limit)? {
        Enumeration::Found(model) => Some(model),
        Enumeration::Exhausted(_) => None,
    })
}
