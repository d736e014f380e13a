//! Readers: one grammar per syntax, over one parser.

mod comparison;
mod cursor;
#[cfg(feature = "testing")]
pub(crate) mod document;
mod dynamic;
mod header;
mod lwb;
mod mlsolver;
mod native;
mod operators;
mod parser;
mod program;
mod symbols;
mod temporal;

use std::fmt;
use std::ops::Range;
use std::str::FromStr;

use cursor::Cursor;
pub(super) use cursor::leading_word;
use dynamic::Dialect;
use header::Header;
pub(super) use native::RESERVED;

use super::diagnostic::{Diagnostic, ParseError};
use super::tree::Formula;
use super::{limits, text};
use crate::base::logic::Logic;

/// A way of writing formulas that can be read.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "harness", derive(clap::ValueEnum))]
#[non_exhaustive]
pub enum Syntax {
    /// The syntax of `.mu` files, for every logic
    Native,
    /// The Logics Workbench benchmarks for modal logic K
    Lwb,
    /// CTL, with one conjunct a line
    Ctl,
    /// LTL, also as Spot and SPIN write it
    Ltl,
    /// MLSolver's modal and labelled μ-calculus
    Mlsolver,
    /// Propositional dynamic logic
    Pdl,
    /// Parikh's game logic
    Game,
}

impl Syntax {
    #[cfg(feature = "testing")]
    pub(crate) const ALL: &[Self] =
        &[Self::Native, Self::Lwb, Self::Ctl, Self::Ltl, Self::Mlsolver, Self::Pdl, Self::Game];

    /// The logic in which a formula is read unless another is asked for.
    fn logic(self) -> Logic {
        match self {
            Self::Native | Self::Lwb | Self::Mlsolver | Self::Pdl => Logic::Relational,
            Self::Ctl => Logic::Serial,
            Self::Ltl => Logic::Linear,
            Self::Game => Logic::Monotone,
        }
    }
}

impl fmt::Display for Syntax {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Native => "native",
            Self::Lwb => "lwb",
            Self::Ctl => "ctl",
            Self::Ltl => "ltl",
            Self::Mlsolver => "mlsolver",
            Self::Pdl => "pdl",
            Self::Game => "game",
        })
    }
}

/// A formula, and what its text says beyond it.
#[derive(Debug)]
#[cfg_attr(not(feature = "testing"), expect(dead_code, reason = "only the command explains"))]
pub(crate) struct Parsed {
    pub(crate) formula: Formula,
    pub(crate) warnings: Vec<Diagnostic>,
    conjuncts: Vec<Conjunct>,
}

/// One of the conjuncts at the top of a formula.
#[derive(Debug)]
#[cfg_attr(not(feature = "testing"), expect(dead_code, reason = "only the command explains"))]
struct Conjunct {
    /// How many conjunctions lie above it.
    depth: u32,
    span: Range<usize>,
}

/// Reads one formula from the cursor to the end of its text, which is normalised.
fn read(cursor: Cursor<'_>, syntax: Syntax, header: Header) -> Result<Parsed, ParseError> {
    if cursor.rest().len() > limits::TEXT_BYTES {
        let limit = limits::TEXT_BYTES >> 20;
        return Err(cursor.error(&format!("the text is longer than the limit of {limit} MiB")));
    }
    let logic = header.logic.unwrap_or(syntax.logic());
    match syntax {
        Syntax::Native => native::read(cursor, header),
        Syntax::Ltl | Syntax::Game if logic != syntax.logic() => {
            let cause = format!("the {syntax} syntax is for {} logic, not {logic}", syntax.logic());
            Err(cursor.error(&cause).hint("leave out `--logic`"))
        }
        Syntax::Lwb => lwb::read(cursor, logic),
        Syntax::Ctl => temporal::read_ctl(cursor, logic),
        Syntax::Ltl => temporal::read_ltl(cursor),
        Syntax::Mlsolver => mlsolver::read(cursor, logic),
        Syntax::Pdl => dynamic::read(cursor, Dialect::Programs, logic),
        Syntax::Game => dynamic::read(cursor, Dialect::Games, logic),
    }
}

fn read_text(text: &str, syntax: Syntax, logic: Option<Logic>) -> Result<Formula, ParseError> {
    let header = Header { logic, agents: None };
    read(Cursor::new(&text::normalise(text), 0), syntax, header).map(|parsed| parsed.formula)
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
        read_text(text, Syntax::Native, None)
    }

    /// Reads the native syntax in a given logic, with which a header must agree.
    pub fn parse_as(text: &str, logic: Logic) -> Result<Self, ParseError> {
        read_text(text, Syntax::Native, Some(logic))
    }

    /// Reads one formula of any syntax, in the logic of that syntax.
    ///
    /// ```
    /// use mulab::{Formula, Syntax};
    ///
    /// let formula = Formula::parse_syntax("<(a;b)*>p", Syntax::Pdl)?;
    /// assert_eq!(formula.to_string(), "mu X. p | <a><b>X");
    /// # Ok::<(), mulab::ParseError>(())
    /// ```
    pub fn parse_syntax(text: &str, syntax: Syntax) -> Result<Self, ParseError> {
        read_text(text, syntax, None)
    }
}

impl FromStr for Formula {
    type Err = ParseError;

    fn from_str(text: &str) -> Result<Self, ParseError> {
        Self::parse(text)
    }
}
