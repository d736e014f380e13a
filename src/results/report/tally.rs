//! Counts of verdicts and cross-checks, and the record of how the data was made.

use indexmap::IndexMap;

use super::content::Alert;
use super::table::Table;
use crate::base::evidence::Evidence;
use crate::base::verdict::VerdictKind;
use crate::results::data::{Data, Sample};
use crate::results::measurement::{Backing, CrossCheck};
use crate::results::plot::text;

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

/// How many formulas were decided, and how many of those verdicts were checked.
pub(super) fn summary(data: &Data) -> String {
    let count = |is_counted: fn(&Sample) -> bool| {
        data.latest().flat_map(|(.., samples)| samples).filter(|sample| is_counted(sample)).count()
    };
    let checked = count(|sample| {
        let has_evidence = matches!(sample.evidence, Some(Evidence::Model | Evidence::Certificate));
        let is_confirmed =
            sample.cross_check.map_or(has_evidence, |check| check == CrossCheck::Confirmed);
        sample.verdict.is_decided() && is_confirmed
    });
    let [decided, checked] =
        [count(|sample| sample.verdict.is_decided()), checked].map(text::count);
    let disputes = match data.conflicts.len() {
        0 => "No verdict is disputed".to_owned(),
        count => format!("See the {} above", text::counted(count, "disputed verdict")),
    };
    let runs = text::counted(count(|_| true), "run");
    format!(
        "Of {runs}, {decided} ended in a verdict, and a check confirmed {checked} of those. {disputes}."
    )
}

/// How much the runs waited for a core, if that is worth a word.
pub(super) fn waiting(data: &Data) -> Option<String> {
    let percent = 100.0 * data.waited as f64 / data.elapsed as f64;
    (percent >= 1.0).then(|| {
        format!(
            "Runs waited for a core for {percent:.0}% of their wall time, {} in all. The times shown leave that out, but on a busy machine work is the safer measure.",
            text::seconds(data.waited as f64 / 1e6)
        )
    })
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
    let names = VerdictKind::ALL.iter().map(|verdict| verdict.name());
    let names = names.chain(CrossCheck::ALL.iter().map(|check| check.name()));
    let counts = |tally: &Tally| [&tally.verdicts[..], &tally.checks[..]].concat();
    let occurs =
        |&(column, _): &(usize, &str)| tallies.values().any(|tally| counts(tally)[column] > 0);
    let (columns, names): (Vec<usize>, Vec<&str>) = names.enumerate().filter(occurs).unzip();
    let header = [vec!["Logic", "Solver"], names].concat();
    let row = |(&(logic, solver), tally): (&(&str, &str), &Tally)| {
        let counts = columns.iter().map(|&column| text::count(counts(tally)[column]));
        [logic, solver].map(str::to_owned).into_iter().chain(counts).collect()
    };
    let rows = tallies.iter().map(row).collect();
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
