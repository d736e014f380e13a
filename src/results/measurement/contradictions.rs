//! Finds the rows that cannot all be right.

use std::hash::{BuildHasher, RandomState};

use indexmap::IndexSet;
use rustc_hash::FxHashMap;

use super::{CrossCheck, Row};
use crate::base::verdict::VerdictKind;

/// Contradicted verdicts, and solvers that disagree, among the rows seen so far.
#[derive(Default)]
pub(crate) struct Conflicts {
    /// Formulas are kept as keyed hashes, so that a million of them take little memory.
    hasher: RandomState,
    first_verdicts: FxHashMap<u64, (VerdictKind, u32)>,
    solvers: IndexSet<String>,
    found: IndexSet<String>,
}

impl Conflicts {
    pub(crate) fn add(&mut self, row: &Row) {
        let cause = self.disagreement(row).or_else(|| contradiction(row));
        if let Some(cause) = cause {
            let (name, solver, verdict) = (row.formula_name(), &row.solver, row.verdict);
            self.found.insert(format!(
                "{name} ({}): {solver} says {verdict}, but {cause}",
                row.formula_hash
            ));
        }
    }

    pub(crate) fn count(&self) -> usize {
        self.found.len()
    }

    /// One sentence a conflict.
    pub(crate) fn into_sentences(self) -> Vec<String> {
        self.found.into_iter().collect()
    }

    fn disagreement(&mut self, row: &Row) -> Option<String> {
        if !row.verdict.is_decided() || row.formula_hash.is_empty() {
            return None;
        }
        let known = self.solvers.get_index_of(&row.solver);
        let solver = known.unwrap_or_else(|| self.solvers.insert_full(row.solver.clone()).0);
        let formula = self.hasher.hash_one((&row.logic, &row.formula_hash));
        let (verdict, other) =
            *self.first_verdicts.entry(formula).or_insert((row.verdict, solver as u32));
        // Where the verdict is known, the row that contradicts it is the one to blame.
        (verdict != row.verdict && row.expected.is_none())
            .then(|| format!("{} says {verdict}", self.solvers[other as usize]))
    }
}

fn contradiction(row: &Row) -> Option<String> {
    match row.expected {
        Some(expected) if row.verdict.is_decided() && row.verdict != expected => {
            Some(format!("it is known to be {expected}"))
        }
        _ if row.cross_check == Some(CrossCheck::Contradicted) => {
            Some(format!("the cross-check contradicts it: {}", row.detail))
        }
        _ => None,
    }
}
