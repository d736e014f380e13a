//! Readers: the native grammar, and one for all other tools' dialects, over one parser.

mod actions;
mod comparison;
mod cursor;
mod detect;
mod dialect;
mod dialects;
#[cfg_attr(not(feature = "testing"), allow(dead_code, reason = "only the command has files"))]
pub(crate) mod document;
mod dynamic;
mod envelope;
mod header;
mod macros;
mod names;
mod native;
mod numbered;
mod operators;
mod parser;
mod paths;
#[cfg_attr(not(feature = "testing"), allow(dead_code, reason = "only the command quotes a core"))]
pub(crate) mod places;
mod program;
mod reader;
mod refusals;
mod rivals;
mod sections;
mod slips;
mod symbols;
mod table;
mod time;
pub(crate) mod warning;

use std::fmt;
use std::str::FromStr;
use std::sync::LazyLock;

pub(super) use cursor::leading_word;
use cursor::{Comments, Cursor};
use dialect::Dialect;
use envelope::Envelope;
use header::Header;
pub(super) use native::{KEYWORDS, RESERVED};
use places::Places;
use sections::Sections;
use warning::Warning;

use super::choice::{UnknownName, choose};
use super::diagnostic::ParseError;
use super::tree::Formula;
use super::{limits, text};
use crate::base::logic::{LabelLogics, Logic};

/// A way of writing formulas that can be read.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "harness", derive(clap::ValueEnum))]
#[non_exhaustive]
pub enum Syntax {
    /// The syntax of `.mu` files, for every logic
    Native,
    /// The Logics Workbench benchmarks for modal logic K
    Lwb,
    /// CTL, with one conjunct a line, or NuSMV's SPEC
    Ctl,
    /// LTL with names that are read whole, or NuSMV's LTLSPEC
    Ltl,
    /// MLSolver's μ-calculi, PDL, CTL and LTL
    Mlsolver,
    /// Propositional dynamic logic
    Pdl,
    /// Parikh's game logic
    Game,
    /// LTL as Spot reads it, with one formula a line
    Spot,
    /// LTL as SPIN reads it in ltl blocks
    Spin,
    /// LTL as the benchmark collections write it, where tt and ff are atoms
    Pltl,
    /// mCRL2's modal formulas without data
    Mcrl2,
    /// InToHyLo's modal logic K
    Intohylo,
    /// CEGARBox's modal logic K
    Cegarbox,
    /// ATL as TATL reads it
    Tatl,
}

impl Syntax {
    pub(crate) const ALL: &[Self] = &[
        Self::Native,
        Self::Lwb,
        Self::Ctl,
        Self::Ltl,
        Self::Mlsolver,
        Self::Pdl,
        Self::Game,
        Self::Spot,
        Self::Spin,
        Self::Pltl,
        Self::Mcrl2,
        Self::Intohylo,
        Self::Cegarbox,
        Self::Tatl,
    ];

    fn profile(self) -> Profile {
        use Logic::{Coalition, Linear, Monotone, Relational, Serial};
        use dialects as d;
        let (name, extensions, logic, dialect): (_, &[&str], _, _) = match self {
            Self::Native => ("native", &["mu"], Relational, None),
            Self::Lwb => ("lwb", &["lwb"], Relational, Some(&d::LWB)),
            Self::Ctl => ("ctl", &["ctl"], Serial, Some(&d::CTL)),
            Self::Ltl => ("ltl", &["ltl"], Linear, Some(&d::LTL)),
            Self::Mlsolver => ("mlsolver", &["mlsolver", "mls"], Relational, Some(&d::MLSOLVER)),
            Self::Pdl => ("pdl", &["pdl"], Relational, Some(&d::PDL)),
            Self::Game => ("game", &["game"], Monotone, Some(&d::GAME)),
            Self::Spot => ("spot", &[], Linear, Some(&d::SPOT)),
            Self::Spin => ("spin", &[], Linear, Some(&d::SPIN)),
            Self::Pltl => ("pltl", &["pltl"], Linear, Some(&d::PLTL)),
            Self::Mcrl2 => ("mcrl2", &["mcf"], Relational, Some(&d::MCRL2)),
            Self::Intohylo => ("intohylo", &["intohylo"], Relational, Some(&d::INTOHYLO)),
            Self::Cegarbox => ("cegarbox", &["cf"], Relational, Some(&d::CEGARBOX)),
            Self::Tatl => ("tatl", &["atl"], Coalition, Some(&d::TATL)),
        };
        Profile { name, extensions, logic, dialect }
    }

    /// The dialect of a text. Two syntaxes have a second one, which the text's first word announces.
    fn dialect(self, cursor: Cursor<'_>, as_released: bool) -> Option<&'static Dialect> {
        let specifies = |nusmv: &'static Dialect| {
            let start = cursor.with_comments(nusmv.comments);
            !as_released && Sections::new(nusmv, start).keyword(start).is_some()
        };
        Some(match self {
            Self::Ctl if specifies(&dialects::NUSMV_CTL) => &dialects::NUSMV_CTL,
            Self::Ltl if specifies(&dialects::NUSMV_LTL) => &dialects::NUSMV_LTL,
            Self::Ltl if Envelope::Block.open(&mut { cursor }).is_some() => &dialects::LTL_BLOCK,
            _ => self.profile().dialect?,
        })
    }
}

/// A row of the table of syntaxes.
struct Profile {
    name: &'static str,
    extensions: &'static [&'static str],
    /// The logic in which a formula is read unless another is asked for.
    logic: Logic,
    /// The native syntax has a grammar of its own.
    dialect: Option<&'static LazyLock<Dialect>>,
}

impl fmt::Display for Syntax {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.profile().name)
    }
}

impl FromStr for Syntax {
    type Err = UnknownName;

    fn from_str(name: &str) -> Result<Self, UnknownName> {
        choose("syntax", name, Self::ALL)
    }
}

/// What is known about a formula before it is read.
#[derive(Clone, Default)]
struct Given<'a> {
    header: Header,
    /// Whether neither an option nor an extension has stated the syntax.
    is_guessed: bool,
    /// Whether SMV's keywords are atoms, as they were in version 0.1.0.
    as_released: bool,
    /// The labels of the model that the formula is about.
    labels: &'a [String],
}

/// A formula, and what its text says beyond it.
#[derive(Debug)]
pub(crate) struct Parsed {
    pub(crate) formula: Formula,
    pub(crate) warnings: Vec<Warning>,
    places: Places,
}

/// Reads one formula from the cursor to the end of its text, which is normalised.
fn read(cursor: Cursor<'_>, syntax: Syntax, given: Given<'_>) -> Result<Parsed, ParseError> {
    if cursor.rest().len() > limits::TEXT_BYTES {
        let limit = limits::TEXT_BYTES >> 20;
        return Err(cursor.error(&format!("the text is longer than the limit of {limit} MiB")));
    }
    let usual = syntax.profile().logic;
    let is_fixed = usual.has_one_successor() || !usual.is_kripke();
    if let Some(logic) = given.header.logic.filter(|&logic| is_fixed && logic != usual) {
        let cause = format!("the {syntax} syntax is for {usual} logic, not {logic}");
        return Err(cursor.error(&cause).hint("leave out `--logic`"));
    }
    let parsed = match syntax.dialect(cursor, given.as_released) {
        Some(_) if given.header.label_logics.is_some() => {
            return Err(cursor.error(&format!("the {syntax} syntax has one logic for all labels")));
        }
        Some(dialect) => reader::read(cursor, dialect, usual, given),
        None => native::read(cursor, given),
    };
    parsed.map_err(|error| {
        let comments =
            syntax.profile().dialect.map_or(&Comments::NATIVE, |dialect| dialect.comments);
        refusals::foreign_language(cursor.with_comments(comments)).unwrap_or(error)
    })
}

fn read_text(text: &str, syntax: Syntax, logic: Option<Logic>) -> Result<Parsed, ParseError> {
    let given = Given { header: Header::of(logic), ..Given::default() };
    read(Cursor::new(&text::normalise(text), 0), syntax, given)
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
        Self::parse_syntax(text, Syntax::Native)
    }

    /// Reads the native syntax in a given logic, with which a header must agree.
    pub fn parse_as(text: &str, logic: Logic) -> Result<Self, ParseError> {
        read_text(text, Syntax::Native, Some(logic)).map(|parsed| parsed.formula)
    }

    /// Reads the native syntax with these logics, to which a header may add.
    pub(super) fn parse_in(
        text: &str,
        logic: Logic,
        own: &LabelLogics,
    ) -> Result<Self, ParseError> {
        let given = Given { header: Header::mixing(logic, own), ..Given::default() };
        Ok(read(Cursor::new(&text::normalise(text), 0), Syntax::Native, given)?.formula)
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
        read_text(text, syntax, None).map(|parsed| parsed.formula)
    }

    /// The same, with the warnings that the command would print: likely slips, and places that
    /// other tools read differently.
    ///
    /// ```
    /// use mulab::{Formula, Syntax};
    ///
    /// let (_, warnings) = Formula::parse_with_warnings("GFa & b", Syntax::Ltl)?;
    /// assert_eq!((warnings[0].line(), warnings[0].column()), (1, 1));
    /// # Ok::<(), mulab::ParseError>(())
    /// ```
    pub fn parse_with_warnings(
        text: &str,
        syntax: Syntax,
    ) -> Result<(Self, Vec<Warning>), ParseError> {
        read_text(text, syntax, None).map(|parsed| (parsed.formula, parsed.warnings))
    }
}

impl FromStr for Formula {
    type Err = ParseError;

    fn from_str(text: &str) -> Result<Self, ParseError> {
        Self::parse(text)
    }
}
