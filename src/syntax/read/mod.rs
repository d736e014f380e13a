//! Readers: one grammar per syntax, over one parser.

mod comparison;
mod cursor;
mod header;
mod native;
mod parser;
mod symbols;

use std::ops::Range;
use std::str::FromStr;

pub(super) use cursor::leading_word;
pub(crate) use header::Header;
pub(super) use native::RESERVED;

use super::diagnostic::{Diagnostic, ParseError};
use super::tree::Formula;
use super::{limits, text};
use crate::logic::Logic;
use cursor::Cursor;

/// A formula, and what its text says beyond it.
#[derive(Debug)]
pub(crate) struct Parsed {
    pub(crate) formula: Formula,
    pub(crate) warnings: Vec<Diagnostic>,
    pub(crate) conjuncts: Vec<Conjunct>,
}

/// One of the conjuncts at the top of a formula.
#[derive(Debug)]
pub(crate) struct Conjunct {
    /// How many conjunctions lie above it.
    pub(crate) depth: u32,
    pub(crate) span: Range<usize>,
}

pub(crate) fn read(text: &str, logic: Option<Logic>) -> Result<Parsed, ParseError> {
    if text.len() > limits::TEXT_BYTES {
        let cause =
            format!("the text is longer than the limit of {} MiB", limits::TEXT_BYTES >> 20);
        return Err(Diagnostic::new(text, 0, &cause).into());
    }
    native::read(Cursor::new(&text::normalise(text), 0), Header { logic, agents: None })
}

impl Formula {
    /// Reads the native syntax. The logic is that of the header, or else the first that fits.
    ///
    /// ```
    /// use mulab::{Formula, Logic};
    ///
    /// assert_eq!(Formula::parse("nu X. p & <2>X")?.logic(), Logic::Graded);
    /// # Ok::<(), mulab::ParseError>(())
    /// ```
    pub fn parse(text: &str) -> Result<Self, ParseError> {
        read(text, None).map(|parsed| parsed.formula)
    }

    /// Reads the native syntax in a given logic, with which a header must agree.
    pub fn parse_as(text: &str, logic: Logic) -> Result<Self, ParseError> {
        read(text, Some(logic)).map(|parsed| parsed.formula)
    }
}

impl FromStr for Formula {
    type Err = ParseError;

    fn from_str(text: &str) -> Result<Self, ParseError> {
        Self::parse(text)
    }
}
