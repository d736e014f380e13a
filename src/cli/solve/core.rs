//! A core in the words of its file.

use serde::Serialize;

use crate::base::graph::ascending;
use crate::solver::cores::{Candidates, Core};
use crate::syntax::diagnostic::shorten;
use crate::syntax::read::places::{Excerpt, Text};
use crate::syntax::thinning::Invariants;
use crate::{Evidence, Reason};

/// Characters of a conjunct that a line of text shows.
const CONJUNCT_SHOWN: usize = 100;

pub(super) struct QuotedCore {
    pub(super) entries: Vec<Entry>,
    /// Why it is not known to be minimal.
    pub(super) doubt: Option<Reason>,
    /// What has been checked of its conflict.
    pub(super) evidence: Evidence,
}

/// An element of `core` in `--json`. Scripts rely on the names.
#[derive(Serialize)]
pub(super) struct Entry {
    line: usize,
    text: String,
    /// The conjuncts that are left inside, if any were dropped.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    parts: Vec<Entry>,
}

impl QuotedCore {
    pub(super) fn new(core: Core, of: &Candidates, text: &Text, evidence: Evidence) -> Self {
        let (thinned, invariants) =
            (text.without(of.formula, &core.dropped), Invariants::of(of.formula));
        let entry = |Excerpt { line, text }, parts| Entry { line, text, parts };
        let entries = core.clauses.iter().map(|&index| {
            let mut inside = invariants.conjuncts(of.clauses[index], of.is_written);
            let is_whole = thinned.is_whole(of.clauses[index].node);
            inside.retain(|(slot, _)| !is_whole && !core.dropped.contains(slot));
            let parts = inside.iter().map(|&(slot, _)| entry(thinned.operand(slot), Vec::new()));
            entry(thinned.clause(index), parts.collect())
        });
        Self { entries: entries.collect(), doubt: core.doubt, evidence }
    }

    /// What follows the verdict on its line.
    pub(super) fn line(&self) -> String {
        let partial = if self.evidence == Evidence::Partial { ", partial" } else { "" };
        let doubt = self.doubt.as_ref().map(|reason| format!(", perhaps not minimal ({reason})"));
        let entries: Vec<String> = self.entries.iter().map(Entry::line).collect();
        let entries =
            if entries.is_empty() { "no assumption".to_owned() } else { entries.join("; ") };
        format!("core{partial}{}: {entries}", doubt.unwrap_or_default())
    }
}

impl Entry {
    fn line(&self) -> String {
        let lines = self.text.lines().map(|line| line.split("//").next().unwrap_or(line).trim());
        let shown = CONJUNCT_SHOWN * (1 + self.parts.len());
        let text = shorten(&lines.collect::<Vec<_>>().join(" "), shown);
        let inside = match &ascending(self.parts.iter().map(|part| part.line))[..] {
            [] => String::new(),
            [only] if *only == self.line => String::new(),
            [only] => format!(" (from line {only})"),
            all => format!(
                " (from lines {})",
                Vec::from_iter(all.iter().map(usize::to_string)).join(", ")
            ),
        };
        format!("line {}: {text}{inside}", self.line)
    }
}
