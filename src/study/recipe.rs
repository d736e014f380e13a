//! How to come by one formula, and the columns that record it.

use std::path::PathBuf;
use std::sync::Arc;

use mulab_generators::{Family, Parameter};
use sha2::{Digest, Sha256};

use super::cell::Cell;
use super::{StudyError, at, fingerprint};
use crate::Formula;
use crate::base::verdict::VerdictKind;
use crate::results::measurement::{Row, Source};
use crate::syntax::read::warning::Warning;

#[derive(Clone)]
pub(super) enum Recipe {
    Random { cell: Arc<Cell>, seed: u64 },
    Member { family: Family, verdict: mulab_generators::Verdict, n: Parameter },
    File(Arc<Stored>),
}

/// A formula from a file.
pub(super) struct Stored {
    pub(super) path: PathBuf,
    pub(super) syntax: String,
    /// Its number, if the file has several.
    pub(super) number: Option<usize>,
    pub(super) expected: Option<VerdictKind>,
    pub(super) formula: Arc<Formula>,
    pub(super) warnings: Vec<Warning>,
    /// How many files were skipped in the folder that it was found in.
    pub(super) skipped_files: Option<u64>,
}

/// A formula that is ready to be solved.
pub(super) struct Instance {
    pub(super) formula: Arc<Formula>,
    /// In native syntax, with a header.
    pub(super) text: String,
    recipe: Recipe,
}

fn hash(text: &str) -> String {
    fingerprint(Sha256::new_with_prefix(text))
}

impl Instance {
    pub(super) fn hash(&self) -> String {
        hash(&self.text)
    }

    /// Fills in the columns about the formula.
    pub(super) fn describe(&self, row: Row) -> Row {
        Row {
            logic: self.formula.logic().to_string(),
            size: Some(self.formula.size() as u64),
            alternation_depth: Some(self.formula.alternation_depth() as u64),
            formula_hash: self.hash(),
            ..self.recipe.describe(row)
        }
    }
}

impl Recipe {
    pub(super) fn instance(&self) -> Result<Instance, StudyError> {
        let formula = self.formula()?;
        Ok(Instance { text: formula.to_file_text(), formula, recipe: self.clone() })
    }

    fn formula(&self) -> Result<Arc<Formula>, StudyError> {
        let text = match self {
            Self::Random { cell, seed } => {
                format!("logic {};\n{}", cell.settings.logic, cell.generator.formula(*seed, 0))
            }
            Self::Member { family, verdict, n } => {
                family.member(n, *verdict).map_err(at(family))?.to_string()
            }
            Self::File(stored) => return Ok(Arc::clone(&stored.formula)),
        };
        Formula::parse(&text).map(Arc::new).map_err(at("a generated formula cannot be read"))
    }

    /// Whether there is such a formula. A family ends somewhere.
    pub(super) fn exists(&self) -> bool {
        !matches!(self, Self::Member { family, verdict, n } if family.member(n, *verdict).is_err())
    }

    /// Text that differs between recipes for different formulas, wherever files may lie.
    pub(super) fn identity(&self) -> String {
        let Row { n, seed, shape, fragment, number_bits, degree, origin, expected, .. } =
            self.describe(Row::default());
        let rest = match self {
            Self::Random { cell, .. } => cell.identity(),
            Self::Member { .. } => origin,
            Self::File(stored) => stored.formula.to_file_text(),
        };
        serde_json::json!([n, seed, shape, fragment, number_bits, degree, expected, rest])
            .to_string()
    }

    /// Fills in the columns that are known without generating the formula.
    pub(super) fn describe(&self, row: Row) -> Row {
        let generator_version = mulab_generators::VERSION.to_string();
        match self {
            Self::Random { cell, seed } => Row {
                source: Source::Random,
                seed: seed.to_string(),
                generator_version,
                ..cell.describe(row)
            },
            Self::Member { family, verdict, n } => Row {
                source: Source::Family,
                origin: family.to_string(),
                n: n.to_string(),
                expected: Some(if *verdict == mulab_generators::Verdict::Sat {
                    VerdictKind::Sat
                } else {
                    VerdictKind::Unsat
                }),
                generator_version,
                ..row
            },
            Self::File(stored) => Row {
                source: Source::File,
                origin: stored.path.to_string_lossy().into_owned(),
                syntax: stored.syntax.clone(),
                warnings: stored
                    .warnings
                    .iter()
                    .map(Warning::summary)
                    .collect::<Vec<_>>()
                    .join("; "),
                skipped_files: stored.skipped_files,
                n: stored.number.map(|number| number.to_string()).unwrap_or_default(),
                expected: stored.expected,
                formula_hash: hash(&stored.formula.to_file_text()),
                ..row
            },
        }
    }
}
