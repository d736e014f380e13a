//! Finds what got worse, and what got better, since an earlier run and since a pinned baseline.

mod record;
mod shift;
mod summary;
mod truth;

use std::collections::{BTreeMap, BTreeSet};
use std::io;
use std::path::{Path, PathBuf};

use super::measurement::{ReadError, Row};
use crate::base::verdict::VerdictKind;
use record::{Record, Side};
use shift::{Counter, Direction, Pair, Shift, Standard, Timer};
use truth::Truths;

#[derive(Debug, thiserror::Error)]
pub(crate) enum CompareError {
    #[error(transparent)]
    Read(#[from] ReadError),
    #[error(transparent)]
    Write(#[from] io::Error),
    #[error(
        "{} has no formula that the same solver ran in the new file, so there is nothing to compare",
        .0.display()
    )]
    Disjoint(PathBuf),
    #[error("{} holds other rows than one for each proven verdict; name a new file", .0.display())]
    NotProven(PathBuf),
}

pub(crate) struct Request<'a> {
    pub(crate) old: &'a Path,
    pub(crate) new: &'a Path,
    pub(crate) baseline: Option<&'a Path>,
    /// The file that keeps the verdicts with evidence from one comparison to the next.
    pub(crate) proven: Option<&'a Path>,
    /// Whether a change in time is only a note.
    pub(crate) ignore_time: bool,
}

struct Regression {
    text: String,
    /// The group or the run that it is about, which is named once.
    subject: String,
    /// The new rows that show it.
    rows: Vec<Row>,
    kind: Kind,
}

/// From the regression that is easiest to find again to the hardest.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Kind {
    /// Verdicts and counts, which every run repeats.
    Exact,
    /// Counts over all of a solver's formulas.
    ExactOverall,
    Timed,
    TimedOverall,
}

#[derive(Default)]
pub(crate) struct Comparison {
    regressions: Vec<Regression>,
    improvements: Vec<String>,
    /// What is worth a look but proves nothing.
    notes: Vec<String>,
    /// For each group and for all: its name, its formulas decided on both sides, and the ratios of
    /// work and of time.
    table: Vec<(String, usize, Option<f64>, Option<f64>)>,
    matched: usize,
    builds: [String; 2],
    /// The same against the baseline. Its regressions have moved up to this one's.
    baseline: Option<Box<Comparison>>,
}

/// How two files are held against each other.
#[derive(Clone, Copy)]
struct Terms {
    time_counts: bool,
    is_pinned: bool,
}

impl Comparison {
    pub(crate) fn of(request: &Request) -> Result<Self, CompareError> {
        let mut truths = request.proven.map(Truths::load).transpose()?.unwrap_or_default();
        let base = request.baseline.map(|path| Side::read(path, &mut truths)).transpose()?;
        let (old, new) =
            (Side::read(request.old, &mut truths)?, Side::read(request.new, &mut truths)?);
        let against = |earlier: &Side, path: &Path, is_pinned| {
            let time_counts = earlier.machines == new.machines && !request.ignore_time;
            let comparison = Self::between(earlier, &new, Terms { time_counts, is_pinned });
            (comparison.matched > 0)
                .then_some(comparison)
                .ok_or(CompareError::Disjoint(path.into()))
        };
        let mut comparison = against(&old, request.old, false)?;
        let costs = std::mem::take(&mut comparison.regressions);
        comparison.judge_verdicts(&old, &new, base.as_ref(), &truths);
        comparison.regressions.extend(costs);
        if let Some((base, path)) = base.as_ref().zip(request.baseline) {
            comparison.adopt(against(base, path, true)?);
        }
        request.proven.map(|path| truths.save(path)).transpose()?;
        Ok(comparison)
    }

    pub(crate) fn has_regressions(&self) -> bool {
        !self.regressions.is_empty()
    }

    /// The rows from which the regressions are most surely found again, and whether that takes a clock.
    pub(crate) fn regressed_rows(&self) -> Option<(Vec<Row>, bool)> {
        let kind = self.regressions.iter().map(|regression| regression.kind).min()?;
        let regressions = self.regressions.iter().filter(|regression| regression.kind == kind);
        let mut seen = BTreeSet::new();
        let rows = regressions.flat_map(|regression| &regression.rows);
        let rows = rows.filter(|row| seen.insert((&row.solver, &row.logic, &row.formula_hash)));
        Some((rows.cloned().collect(), kind >= Kind::Timed))
    }

    /// Everything but opposite verdicts.
    fn between(old: &Side, new: &Side, terms: Terms) -> Self {
        let mut comparison = Self { builds: [old.build(), new.build()], ..Self::default() };
        let mut solvers: BTreeMap<&str, BTreeMap<String, Vec<Pair>>> = BTreeMap::new();
        for (key @ (solver, logic, _), after) in &new.records {
            let Some(before) = old.records.get(key) else { continue };
            comparison.matched += 1;
            comparison.compare_endings(before, after);
            if before.verdict().is_decided() && after.verdict().is_decided() {
                let group = format!("{solver} on {logic} {}", after.row.family);
                solvers.entry(solver).or_default().entry(group).or_default().push((before, after));
            }
        }
        for (solver, groups) in solvers {
            for (name, pairs) in &groups {
                comparison.compare_costs(name, pairs, terms, groups.len() == 1, false);
            }
            if groups.len() > 1 {
                let all: Vec<_> = groups.into_values().flatten().collect();
                let name = format!("{solver} on all formulas");
                comparison.compare_costs(&name, &all, terms, true, true);
            }
        }
        comparison.note_differences(old, new);
        comparison
    }

    /// Takes over the regressions against the baseline that are not known yet.
    fn adopt(&mut self, mut baseline: Self) {
        let known: BTreeSet<String> =
            self.regressions.iter().map(|it| it.subject.clone()).collect();
        for regression in baseline.regressions.drain(..).filter(|it| !known.contains(&it.subject)) {
            let text = format!("since the baseline, {}", regression.text);
            self.regressions.push(Regression { text, ..regression });
        }
        self.baseline = Some(Box::new(baseline));
    }

    fn object(&mut self, text: String, record: &Record, kind: Kind) {
        let (subject, rows) = (record.name(), vec![record.row.clone()]);
        self.regressions.push(Regression { text, subject, rows, kind });
    }

    /// A verdict is held against the one with evidence, else against the baseline's, else the old.
    fn judge_verdicts(&mut self, old: &Side, new: &Side, base: Option<&Side>, truths: &Truths) {
        let solvers: BTreeSet<&String> = new.records.keys().map(|key| &key.0).collect();
        for (sentence, key) in &new.conflicts {
            // Of two solvers that disagree, either may be the one that has changed.
            let rivals =
                solvers.iter().map(|&solver| (solver.clone(), key.1.clone(), key.2.clone()));
            let rows = rivals.filter_map(|key| Some(new.records.get(&key)?.row.clone())).collect();
            let (text, subject) = (sentence.clone(), new.records[key].name());
            self.regressions.push(Regression { text, subject, rows, kind: Kind::Exact });
        }
        for (key, record) in new.records.iter().filter(|(_, it)| it.verdict().is_decided()) {
            let verdict_in = |side: &Side| -> Option<VerdictKind> {
                Some(side.records.get(key)?.verdict()).filter(|verdict| verdict.is_decided())
            };
            let (before, now) = (verdict_in(old), record.verdict());
            let references = [
                (truths.of(&record.row), "has evidence for"),
                (base.and_then(verdict_in), "was in the baseline"),
                (before, "was"),
            ];
            let reference =
                references.into_iter().find_map(|(verdict, words)| verdict.zip(Some(words)));
            match (reference, before) {
                (Some((right, words)), _) if right != now => {
                    let text =
                        format!("opposite verdicts, {}: {words} {right}, is {now}", record.name());
                    self.object(text, record, Kind::Exact);
                }
                (_, Some(before)) if before != now => {
                    self.improvements
                        .push(format!("repaired, {}: was {before}, is {now}", record.name()));
                }
                _ => {}
            }
        }
    }

    fn compare_endings(&mut self, old: &Record, new: &Record) {
        let (before, after) = (old.verdict(), new.verdict());
        let detail =
            if new.detail.is_empty() { String::new() } else { format!(": {}", new.detail) };
        let change = || format!("{}: was {before}, is {after}{detail}", new.name());
        match (before.is_decided(), after.is_decided()) {
            _ if new.has_crashed() && !old.has_crashed() => {
                self.object(format!("new crash, {}{detail}", new.name()), new, Kind::Exact);
            }
            (true, false) if old.was_well_within(new) => {
                let kind = if after == VerdictKind::Timeout { Kind::Timed } else { Kind::Exact };
                self.object(format!("new {after}, {}", change()), new, kind);
            }
            (true, false) => self.notes.push(change()),
            (false, true) if new.was_well_within(old) || !old.hit_limit() => {
                self.improvements.push(change());
            }
            _ => {}
        }
    }

    /// Counts decide first, and time is looked at only where none has risen.
    fn compare_costs(
        &mut self,
        name: &str,
        pairs: &[Pair],
        terms: Terms,
        is_whole: bool,
        is_overall: bool,
    ) {
        let counts = Counter::ALL.map(|counter| counter.shift(pairs));
        let work = counts[Counter::Work as usize].as_ref().map(|shift| shift.ratio);
        let standard = match (is_whole, terms.is_pinned && work.is_none()) {
            (false, _) => Standard::Part,
            (true, false) => Standard::Whole,
            (true, true) => Standard::Creep,
        };
        let times = Timer::ALL.map(|timer| timer.shift(pairs, standard));
        let time = times.iter().flatten().next().map(|shift| shift.ratio);
        self.table.push((name.to_owned(), pairs.len(), work, time));

        fn find(shifts: &[Option<Shift>], direction: Direction) -> Option<&Shift> {
            shifts.iter().flatten().find(|shift| shift.direction == Some(direction))
        }
        let sentence = |shift: &Shift| format!("{name}: {}", shift.evidence);
        let (shift, kinds) = match (find(&counts, Direction::Up), find(&times, Direction::Up)) {
            (Some(more), _) => (more, [Kind::Exact, Kind::ExactOverall]),
            (None, Some(slower)) if terms.time_counts => {
                (slower, [Kind::Timed, Kind::TimedOverall])
            }
            (None, Some(slower)) => return self.notes.push(sentence(slower)),
            (None, None) => {
                let faster = find(&times, Direction::Down).filter(|_| terms.time_counts);
                return self
                    .improvements
                    .extend(find(&counts, Direction::Down).or(faster).map(sentence));
            }
        };
        self.regressions.push(Regression {
            text: sentence(shift),
            subject: name.to_owned(),
            rows: shift.changed.iter().map(|&place| pairs[place].1.row.clone()).collect(),
            kind: kinds[usize::from(is_overall)],
        });
    }

    fn note_differences(&mut self, old: &Side, new: &Side) {
        if old.machines != new.machines {
            self.notes.push("The machines differ, so a change in time raises no alarm.".to_owned());
        }
        for (side, name) in [(old, "old"), (new, "new")] {
            let unmatched = side.records.len() - self.matched;
            self.notes.extend(
                (unmatched > 0)
                    .then(|| format!("Results that only the {name} file has: {unmatched}.")),
            );
        }
    }
}
