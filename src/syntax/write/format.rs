//! The syntaxes that can be written.

use std::fmt;
use std::str::FromStr;

use super::foreign::{self, languages};
use super::spelling::Renamed;
use crate::base::logic::Logic;
use crate::syntax::choice::{UnknownName, choose};
use crate::syntax::{Formula, Syntax};

/// A way of writing formulas, for [`Formula::write`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "harness", derive(clap::ValueEnum))]
#[non_exhaustive]
pub enum Format {
    /// A .mu file; several formulas are written for --lines
    Native,
    /// A definition #f for MLSolver's mmc, or lmmc if there are labels
    Mlsolver,
    /// Math mode, with amsmath and amssymb
    Latex,
    /// LTL for Spot, BLACK and Aalta
    Ltl,
    /// CTL as NuSMV spells it
    Ctl,
    /// Propositional dynamic logic
    Pdl,
    /// A benchmark file of the Logics Workbench
    Lwb,
    /// InToHyLo's modal logic K
    Intohylo,
    /// CEGARBox's modal logic K
    Cegarbox,
    /// ATL for TATL
    Tatl,
    /// OWL 2 functional syntax, with the class urn:mulab:Formula
    Owl,
}

/// A formula in some [`Format`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Written {
    /// The text, which ends with a line break.
    pub text: String,
    /// Each atom that the format's tools would not read, with the name that it has in the text.
    pub atoms: Vec<(String, String)>,
    /// The same for labels.
    pub labels: Vec<(String, String)>,
}

/// Why a formula cannot be written in a [`Format`]. It names the operator that is in the way.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub struct WriteError(pub(super) String);

/// The fixpoints that a language can state.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Recursion {
    Fixpoints,
    /// `F`, `G` and `U`, along the empty label.
    Temporal,
    /// The iteration of a program.
    Programs,
    /// Conjuncts at the top that hold from there on.
    Invariants,
    None,
}

/// A row of the table of formats.
#[cfg_attr(
    not(feature = "harness"),
    allow(dead_code, reason = "only solvers under test need it all")
)]
struct Profile {
    name: &'static str,
    extension: &'static str,
    /// The logics whose frames and modalities it has.
    logics: &'static [Logic],
    recursion: Recursion,
    has_labels: bool,
    /// The syntax that reads it back.
    reader: Option<Syntax>,
}

impl Formula {
    /// The text of a file for another tool, unless its language cannot say this formula.
    /// Where it has no assumptions they become an invariant, which keeps satisfiability.
    ///
    /// ```
    /// use mulab::{Format, Formula};
    ///
    /// let formula = Formula::parse("logic linear; nu X. p & <>X")?;
    /// assert_eq!(formula.write(Format::Ltl)?.text, "G p\n");
    /// assert!(formula.write(Format::Lwb).is_err());
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn write(&self, format: Format) -> Result<Written, WriteError> {
        let written = format.write_part(self)?;
        let text = format.file(vec![written.text]).expect("every syntax takes one formula");
        Ok(Written { text, ..written })
    }
}

#[cfg_attr(
    not(feature = "harness"),
    allow(dead_code, reason = "only solvers under test need it all")
)]
impl Format {
    const ALL: &[Self] = &[
        Self::Native,
        Self::Mlsolver,
        Self::Latex,
        Self::Ltl,
        Self::Ctl,
        Self::Pdl,
        Self::Lwb,
        Self::Intohylo,
        Self::Cegarbox,
        Self::Tatl,
        Self::Owl,
    ];

    fn profile(self) -> Profile {
        use Logic::{Coalition, Graded, Linear, Relational, Serial};
        use Recursion::{Fixpoints, Invariants, Programs, Temporal};
        use Syntax as S;
        const KRIPKE: &[Logic] = &[Relational, Serial, Linear];
        const K: &[Logic] = &[Relational];
        let (name, extension, logics, recursion, has_labels, reader): (_, _, &[_], _, _, _) =
            match self {
                Self::Native => ("native", "mu", Logic::ALL, Fixpoints, true, Some(S::Native)),
                Self::Mlsolver => {
                    ("mlsolver", "mlsolver", KRIPKE, Fixpoints, true, Some(S::Mlsolver))
                }
                Self::Latex => ("latex", "tex", Logic::ALL, Fixpoints, true, None),
                Self::Ltl => ("ltl", "ltl", &[Linear], Temporal, false, Some(S::Ltl)),
                Self::Ctl => ("ctl", "ctl", &[Serial], Temporal, false, Some(S::Ctl)),
                Self::Pdl => ("pdl", "pdl", K, Programs, true, Some(S::Pdl)),
                Self::Lwb => ("lwb", "lwb", K, Recursion::None, false, Some(S::Lwb)),
                Self::Intohylo => {
                    ("intohylo", "intohylo", K, Recursion::None, true, Some(S::Intohylo))
                }
                Self::Cegarbox => ("cegarbox", "cf", K, Recursion::None, true, Some(S::Cegarbox)),
                Self::Tatl => ("tatl", "atl", &[Coalition], Temporal, false, Some(S::Tatl)),
                Self::Owl => ("owl", "ofn", &[Relational, Graded], Invariants, true, None),
            };
        Profile { name, extension, logics, recursion, has_labels, reader }
    }

    pub(crate) fn extension(self) -> &'static str {
        self.profile().extension
    }

    pub(crate) fn logics(self) -> &'static [Logic] {
        self.profile().logics
    }

    pub(crate) fn recursion(self) -> Recursion {
        self.profile().recursion
    }

    pub(crate) fn has_labels(self) -> bool {
        self.profile().has_labels
    }

    pub(crate) fn reader(self) -> Option<Syntax> {
        self.profile().reader
    }

    /// One of the formulas that [`Self::file`] puts together.
    pub(crate) fn write_part(self, formula: &Formula) -> Result<Written, WriteError> {
        let unchanged = |text| Written { text, atoms: Renamed::new(), labels: Renamed::new() };
        match self {
            Self::Native => Ok(unchanged(formula.to_file_text())),
            Self::Latex => Ok(unchanged(formula.to_latex() + "\n")),
            _ if formula.logics().any(|logic| logic != formula.logic) => Err(WriteError(format!(
                "labels with logics of their own cannot be written in the {self} format"
            ))),
            _ if formula.has_assumptions() => self.write_with_invariant(formula),
            Self::Mlsolver => formula.to_mlsolver(),
            Self::Ltl => foreign::write(formula, &languages::LTL),
            Self::Ctl => foreign::write(formula, &languages::CTL),
            Self::Pdl => foreign::write(formula, &languages::PDL),
            Self::Lwb => foreign::write(formula, &languages::LWB),
            Self::Intohylo => foreign::write(formula, &languages::INTOHYLO),
            Self::Cegarbox => foreign::write(formula, &languages::CEGARBOX),
            Self::Tatl => foreign::write(formula, &languages::TATL),
            Self::Owl => foreign::write(formula, &languages::OWL),
        }
    }

    fn write_with_invariant(self, formula: &Formula) -> Result<Written, WriteError> {
        let refusal = || WriteError(format!("`assume` cannot be written in the {self} format"));
        let plain = formula.with_assumptions_as_invariant().ok_or_else(refusal)?;
        let written = self.write_part(&plain);
        written.map_err(|error| if self.recursion() == Recursion::None { refusal() } else { error })
    }

    /// A file of these formulas, unless the syntax takes only one. Several stand on a line each.
    pub(crate) fn file(self, parts: Vec<String>) -> Option<String> {
        Some(match self {
            Self::Lwb => {
                let lines = parts.iter().zip(1..).map(|(part, number)| format!("{number}: {part}"));
                format!("benchmark formulas\nbegin\n{}end\n", lines.collect::<String>())
            }
            Self::Intohylo if parts.len() == 1 => format!("begin\n{}end\n", parts[0]),
            _ if parts.len() == 1 => parts.concat(),
            Self::Native => {
                parts.iter().map(|part| part.trim_end().replace('\n', " ") + "\n").collect()
            }
            Self::Latex | Self::Ltl | Self::Ctl | Self::Pdl | Self::Cegarbox | Self::Tatl => {
                parts.concat()
            }
            Self::Mlsolver | Self::Intohylo | Self::Owl => return None,
        })
    }
}

/// The name that `convert --to` takes.
impl fmt::Display for Format {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.profile().name)
    }
}

impl FromStr for Format {
    type Err = UnknownName;

    fn from_str(name: &str) -> Result<Self, UnknownName> {
        choose("syntax", name, Self::ALL)
    }
}
