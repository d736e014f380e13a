//! The counts that a command prints about a file of measurements.

use std::collections::BTreeMap;
use std::path::Path;

use super::StudyError;
use crate::base::verdict::VerdictKind;
use crate::results::measurement::{self, Backing, Conflicts, CrossCheck};

/// What a file of measurements holds.
#[derive(Default)]
pub(crate) struct Summary {
    pub(crate) verdicts: BTreeMap<VerdictKind, usize>,
    pub(crate) cross_checks: BTreeMap<CrossCheck, usize>,
    pub(crate) evidence: Backing,
    pub(crate) conflicts: Vec<String>,
    /// For each solver that failed, the first failure.
    pub(crate) errors: BTreeMap<String, String>,
}

impl Summary {
    pub(crate) fn of(path: &Path) -> Result<Self, StudyError> {
        let (mut summary, mut conflicts) = (Self::default(), Conflicts::default());
        measurement::read_file(path, |row, line| {
            conflicts.add(row);
            summary.evidence.add(row.verdict, row.evidence);
            *summary.verdicts.entry(row.verdict).or_default() += 1;
            if let Some(check) = row.cross_check {
                *summary.cross_checks.entry(check).or_default() += 1;
            }
            if row.verdict == VerdictKind::Error {
                let failure = || format!("line {line} ({}): {}", row.formula_name(), row.detail);
                summary.errors.entry(row.solver.clone()).or_insert_with(failure);
            }
        })?;
        Ok(Self { conflicts: conflicts.into_sentences(), ..summary })
    }
}
