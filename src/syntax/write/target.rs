//! The syntaxes that can be written.

use serde::{Deserialize, Serialize};

use super::foreign::{self, languages};
use super::spelling::Renamed;
use crate::syntax::Formula;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "harness", derive(clap::ValueEnum))]
#[serde(rename_all = "lowercase")]
pub(crate) enum Target {
    /// A .mu file; several formulas are written for --lines
    #[default]
    Native,
    /// A definition #f for MLSolver's mmc, or lmmc if there are labels
    Mlsolver,
    /// Math mode, with amsmath and amssymb
    #[serde(skip)]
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

/// A formula's text, which ends with a line break, and the names that had to change in it.
#[derive(Debug)]
pub(crate) struct Written {
    pub(crate) text: String,
    pub(crate) atoms: Renamed,
    pub(crate) labels: Renamed,
}

/// Why a formula cannot be written in a syntax.
#[derive(Clone, Debug, thiserror::Error)]
#[error("{0}")]
pub(crate) struct Inexpressible(pub(super) String);

impl Target {
    pub(crate) fn extension(self) -> &'static str {
        match self {
            Self::Native => "mu",
            Self::Mlsolver => "mlsolver",
            Self::Latex => "tex",
            Self::Ltl => "ltl",
            Self::Ctl => "ctl",
            Self::Pdl => "pdl",
            Self::Lwb => "lwb",
            Self::Intohylo => "intohylo",
            Self::Cegarbox => "cf",
            Self::Tatl => "atl",
            Self::Owl => "ofn",
        }
    }

    /// A file with one formula.
    pub(crate) fn write(self, formula: &Formula) -> Result<Written, Inexpressible> {
        let written = self.write_part(formula)?;
        let text = self.file(vec![written.text]).expect("every syntax takes one formula");
        Ok(Written { text, ..written })
    }

    /// One of the formulas that [`Self::file`] puts together.
    pub(crate) fn write_part(self, formula: &Formula) -> Result<Written, Inexpressible> {
        let unchanged = |text| Written { text, atoms: Renamed::new(), labels: Renamed::new() };
        match self {
            Self::Native => Ok(unchanged(formula.to_file_text())),
            Self::Latex => Ok(unchanged(formula.to_latex() + "\n")),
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
