//! The verdicts that have evidence, whichever solver found it and whenever.

use std::collections::BTreeMap;
use std::path::Path;

use super::CompareError;
use crate::base::evidence::Evidence;
use crate::base::verdict::VerdictKind;
use crate::results::measurement::{self, CrossCheck, Row};
use crate::system::files;

/// What stands behind a verdict, from the weaker to the stronger.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Support {
    /// Other oracles agree, or a certificate takes some facts on trust.
    Agreement,
    /// A checked model, a verified certificate, or the way in which the formula was made.
    Proof,
}

/// For each logic and formula, the first row with the best support for each verdict.
#[derive(Default)]
pub(super) struct Truths(BTreeMap<(String, String), BTreeMap<VerdictKind, (Support, Row)>>);

fn support(row: &Row) -> Option<Support> {
    match (row.verdict, row.evidence, row.cross_check) {
        (verdict, _, check) if !verdict.is_decided() || check == Some(CrossCheck::Contradicted) => {
            None
        }
        (VerdictKind::Sat, Some(Evidence::Model), _)
        | (VerdictKind::Unsat, Some(Evidence::Certificate), _) => Some(Support::Proof),
        (verdict, ..) if row.expected == Some(verdict) => Some(Support::Proof),
        (VerdictKind::Unsat, Some(Evidence::Partial), _) | (.., Some(CrossCheck::Confirmed)) => {
            Some(Support::Agreement)
        }
        _ => None,
    }
}

impl Truths {
    /// Those of a file that [`Self::save`] wrote, or none if there is no such file yet.
    pub(super) fn load(path: &Path) -> Result<Self, CompareError> {
        let (mut truths, mut rows) = (Self::default(), 0);
        if path.exists() {
            measurement::read_file(path, |row, _| {
                rows += 1;
                truths.add(row);
            })?;
        }
        // Saving would lose the others.
        if truths.rows().count() < rows {
            return Err(CompareError::NotProven(path.to_owned()));
        }
        Ok(truths)
    }

    pub(super) fn save(&self, path: &Path) -> std::io::Result<()> {
        files::replace(path, measurement::file_of(&Vec::from_iter(self.rows().cloned()))?)
    }

    fn rows(&self) -> impl Iterator<Item = &Row> {
        self.0.values().flat_map(BTreeMap::values).map(|(_, row)| row)
    }

    pub(super) fn add(&mut self, row: &Row) {
        let Some(support) = support(row).filter(|_| !row.formula_hash.is_empty()) else { return };
        let claims = self.0.entry((row.logic.clone(), row.formula_hash.clone())).or_default();
        if claims.get(&row.verdict).is_none_or(|&(known, _)| known < support) {
            claims.insert(row.verdict, (support, row.clone()));
        }
    }

    /// The verdict of a row's formula. There is none if both have equal support.
    pub(super) fn of(&self, row: &Row) -> Option<VerdictKind> {
        let claims = self.0.get(&(row.logic.clone(), row.formula_hash.clone()))?;
        let [sat, unsat] = [VerdictKind::Sat, VerdictKind::Unsat]
            .map(|verdict| claims.get(&verdict).map(|&(support, _)| support));
        (sat != unsat).then_some(if sat > unsat { VerdictKind::Sat } else { VerdictKind::Unsat })
    }
}
