//! Counts of verdicts and cross-checks, and the record of how the data was made.

use indexmap::IndexMap;

use super::page::{Alert, Table};
use super::text;
use crate::base::verdict::VerdictKind;
use crate::results::data::{Data, Sample};
use crate::results::measurement::{Backing, CrossCheck};

#[derive(Default)]
struct Tally {
    verdicts: [usize; VerdictKind::ALL.len()],
    checks: [usize; CrossCheck::ALL.len()],
    /// The runs that are `unknown` since they reached the limit on work.
    spent: usize,
}

impl Tally {
    fn add(&mut self, samples: &[Sample]) {
        for sample in samples {
            self.verdicts[sample.verdict as usize] += 1;
            self.spent += usize::from(sample.hit_limit && sample.verdict == VerdictKind::Unknown);
            if let Some(check) = sample.cross_check {
                self.checks[check as usize] += 1;
            }
        }
    }
}

/// What was wrong.
pub(super) fn alerts(data: &Data) -> Vec<Alert> {
    let conflicts =
        (text::counted(data.conflicts.len(), "disputed verdict"), data.conflicts.clone());
    let errors =
        (text::counted(data.errors.len(), "failed run"), data.errors.iter().cloned().collect());
    let alerts = [conflicts, errors].map(|(title, items)| Alert { title, items });
    alerts.into_iter().filter(|alert| !alert.items.is_empty()).collect()
}

/// The totals, in sentences.
pub(super) fn findings(data: &Data) -> Vec<String> {
    let mut total = Tally::default();
    data.latest().for_each(|(.., samples)| total.add(samples));
    let runs: usize = total.verdicts.iter().sum();
    let present = VerdictKind::ALL.iter().zip(total.verdicts).filter(|(_, count)| *count > 0);
    let shares: Vec<String> =
        present.map(|(verdict, count)| format!("{} {verdict}", text::count(count))).collect();
    let mut findings = vec![format!("{}: {}.", text::counted(runs, "result"), shares.join(", "))];
    if total.spent > 0 {
        findings[0] +=
            &format!(" Of the unknown, {} reached the work limit.", text::count(total.spent));
    }
    if runs < data.rows {
        findings[0] += &format!(
            " They come from {} rows: each is the median repetition of a formula's latest run.",
            text::count(data.rows)
        );
    }
    if total.checks.iter().any(|&count| count > 0) {
        let [confirmed, inconclusive, contradicted] = total.checks.map(text::count);
        findings.push(format!("Cross-checks: {confirmed} confirmed, {inconclusive} inconclusive, {contradicted} contradicted."));
    }
    let mut backing = Backing::default();
    let samples = data.latest().flat_map(|(.., samples)| samples);
    samples.for_each(|sample| backing.add(sample.verdict, sample.evidence));
    findings.extend(backing.phrases().iter().map(|phrase| format!("Evidence {phrase}.")));
    if data.conflicts.is_empty() {
        findings.push(
            "No verdict is contradicted by another solver, a known verdict or a cross-check."
                .to_owned(),
        );
    }
    findings
}

pub(super) fn verdicts(data: &Data) -> Table {
    let mut tallies: IndexMap<(&str, &str), Tally> = IndexMap::new();
    for (group, solver, samples) in data.latest() {
        tallies.entry((&group.logic, &solver.name)).or_default().add(samples);
    }
    let is_checked = tallies.values().any(|tally| tally.checks.iter().any(|&count| count > 0));
    let checks = if is_checked { CrossCheck::ALL } else { &[] };
    let names = VerdictKind::ALL
        .iter()
        .map(|verdict| verdict.name())
        .chain(checks.iter().map(|check| check.name()));
    let header: Vec<&str> = ["Logic", "Solver"].into_iter().chain(names).collect();
    let row = |((logic, solver), tally): ((&str, &str), Tally)| {
        let counts = tally.verdicts.into_iter().chain(tally.checks).map(text::count);
        [logic, solver].map(str::to_owned).into_iter().chain(counts).take(header.len()).collect()
    };
    let rows = tallies.into_iter().map(row).collect();
    if !is_checked {
        return Table::new("Verdicts", &header, rows);
    }
    Table::new("Verdicts and cross-checks", &header, rows).with_note(
        "Confirmed means that the independent model checker accepted the model, that a whole certificate was checked, or that the paper's algorithm also says unsat; it shares the one-step solvers with the fast engine. \
         That the enumerator finds no small model, and that the laws hold, is inconclusive.",
    )
}

pub(super) fn provenance(data: &Data) -> Table {
    const MOST_VALUES: usize = 8;
    let row = |(fact, values): (&&str, &std::collections::BTreeSet<String>)| {
        let mut shown: Vec<String> = values.iter().rev().take(MOST_VALUES).rev().cloned().collect();
        shown.extend(
            (values.len() > MOST_VALUES)
                .then(|| format!("and {} more", values.len() - MOST_VALUES)),
        );
        vec![(*fact).to_owned(), shown.join(" · ")]
    };
    Table::new("How the data was made", &[], data.provenance.iter().map(row).collect())
}
