//! How many verdicts of each kind have which evidence.

use std::collections::BTreeMap;

use crate::base::evidence::Evidence;
use crate::base::verdict::VerdictKind;

#[derive(Default)]
pub(crate) struct Backing(BTreeMap<VerdictKind, BTreeMap<Evidence, usize>>);

impl Backing {
    /// Counts a verdict if it is decided, and its row has the column.
    pub(crate) fn add(&mut self, verdict: VerdictKind, evidence: Option<Evidence>) {
        if let Some(evidence) = evidence.filter(|_| verdict.is_decided()) {
            *self.0.entry(verdict).or_default().entry(evidence).or_default() += 1;
        }
    }

    /// For each verdict, a phrase such as `for unsat: 7 certificate, 2 none`.
    pub(crate) fn phrases(&self) -> Vec<String> {
        let phrase = |(verdict, counts): (&VerdictKind, &BTreeMap<Evidence, usize>)| {
            let counts: Vec<_> =
                counts.iter().map(|(kind, count)| format!("{count} {kind}")).collect();
            format!("for {verdict}: {}", counts.join(", "))
        };
        self.0.iter().map(phrase).collect()
    }
}
