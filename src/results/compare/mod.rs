//! Finds what got worse, and what got better, between two files of measurements.

mod shift;
mod summary;

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

use super::measurement::{self, Conflicts, ReadError, Row};
use crate::base::verdict::VerdictKind;
use shift::{Counter, Direction, Shift, Timer};

#[derive(Debug, thiserror::Error)]
pub(crate) enum CompareError {
    #[error(transparent)]
    Read(#[from] ReadError),
    #[error(
        "the files have no formula that the same solver ran in both, so there is nothing to compare"
    )]
    Disjoint,
}

/// The repetitions of one solver on one formula.
#[derive(Default)]
struct Record {
    name: String,
    family: String,
    verdicts: BTreeSet<VerdictKind>,
    /// What the first failure said.
    detail: String,
    /// The least of each cost among the repetitions that were decided: noise only ever adds.
    counts: [Option<f64>; Counter::ALL.len()],
    times: [Option<f64>; Timer::ALL.len()],
    /// The time that a limit counts.
    seconds: Option<f64>,
    memory: Option<f64>,
    time_limit: Option<f64>,
    memory_limit: Option<f64>,
    /// The limit on work, if it ended the run.
    spent_work: Option<f64>,
}

/// The old and the new record of one formula.
type Pair<'a> = (&'a Record, &'a Record);

/// Solver, logic and formula.
type Key = (String, String, String);

#[derive(Default)]
struct Side {
    records: BTreeMap<Key, Record>,
    machines: BTreeSet<String>,
    commits: BTreeSet<String>,
    conflicts: Vec<String>,
}

#[derive(Default)]
pub(crate) struct Comparison {
    regressions: Vec<String>,
    improvements: Vec<String>,
    /// What is worth a look but proves nothing.
    notes: Vec<String>,
    /// For each group and for all: its name, its formulas decided on both sides, and the ratios of
    /// work and of time.
    table: Vec<(String, usize, Option<f64>, Option<f64>)>,
    matched: usize,
    builds: [String; 2],
}

impl Record {
    fn add(&mut self, row: &Row) {
        let lower = |least: &mut Option<f64>, value: Option<f64>| {
            *least = least.iter().copied().chain(value).reduce(f64::min)
        };
        if self.verdicts.is_empty() {
            self.name = format!("{} on {} ({})", row.solver, row.formula_name(), row.formula_hash);
            self.family = row.family.clone();
        }
        if self.verdicts.insert(row.verdict)
            && matches!(row.verdict, VerdictKind::Error | VerdictKind::Unknown)
        {
            self.detail = row.detail.clone();
        }
        self.time_limit = row.time_limit_seconds.or(row.wall_seconds);
        self.memory_limit =
            row.memory_limit_bytes.or(row.peak_memory_bytes).map(|bytes| bytes as f64);
        self.spent_work = row.work_limit.filter(|_| row.hit_limit()).map(|work| work as f64);
        if row.verdict.is_decided() {
            Counter::ALL
                .iter()
                .zip(&mut self.counts)
                .for_each(|(counter, least)| lower(least, counter.of(row)));
            Timer::ALL
                .iter()
                .zip(&mut self.times)
                .for_each(|(timer, least)| lower(least, timer.of(row)));
            lower(&mut self.seconds, row.cpu_seconds.or(row.wall_seconds));
            lower(&mut self.memory, row.peak_memory_bytes.map(|bytes| bytes as f64));
        }
    }

    /// A decided verdict if any repetition has one.
    fn verdict(&self) -> VerdictKind {
        self.verdicts.first().copied().unwrap_or_default()
    }

    fn hit_limit(&self) -> bool {
        self.verdict().hit_limit() || self.spent_work.is_some()
    }

    /// Whether this was decided within half of the limit that ended `other`.
    fn was_well_within(&self, other: &Self) -> bool {
        let (used, limit) = match other.verdict() {
            VerdictKind::Timeout => (self.seconds, other.time_limit),
            VerdictKind::Unknown => (self.counts[Counter::Work as usize], other.spent_work),
            VerdictKind::Memout => (self.memory, other.memory_limit),
            _ => return false,
        };
        used.zip(limit).is_some_and(|(used, limit)| used < limit / 2.0)
    }
}

impl Side {
    fn read(path: &Path) -> Result<Self, ReadError> {
        let (mut side, mut conflicts) = (Self::default(), Conflicts::default());
        measurement::read_file(path, |row, _| {
            conflicts.add(row);
            side.machines.insert(row.machine.clone());
            side.commits.insert(row.commit.clone());
            side.records
                .entry((row.solver.clone(), row.logic.clone(), row.formula_hash.clone()))
                .or_default()
                .add(row);
        })?;
        Ok(Self { conflicts: conflicts.into_sentences(), ..side })
    }
}

impl Comparison {
    pub(crate) fn of(old: &Path, new: &Path) -> Result<Self, CompareError> {
        let (old, new) = (Side::read(old)?, Side::read(new)?);
        let builds =
            [&old, &new].map(|side| side.commits.iter().cloned().collect::<Vec<_>>().join(", "));
        let mut comparison = Self { builds, regressions: new.conflicts.clone(), ..Self::default() };
        let mut solvers: BTreeMap<&str, BTreeMap<String, Vec<Pair>>> = BTreeMap::new();
        for (key @ (solver, logic, _), after) in &new.records {
            let Some(before) = old.records.get(key) else { continue };
            comparison.matched += 1;
            comparison.compare_verdicts(before, after);
            if before.verdict().is_decided() && after.verdict().is_decided() {
                let group = format!("{solver} on {logic} {}", after.family);
                solvers.entry(solver).or_default().entry(group).or_default().push((before, after));
            }
        }
        if comparison.matched == 0 {
            return Err(CompareError::Disjoint);
        }
        let same_machine = old.machines == new.machines;
        for (solver, groups) in solvers {
            for (name, pairs) in &groups {
                comparison.compare_costs(name, pairs, same_machine, groups.len() == 1);
            }
            if groups.len() > 1 {
                let all: Vec<_> = groups.into_values().flatten().collect();
                comparison.compare_costs(
                    &format!("{solver} on all formulas"),
                    &all,
                    same_machine,
                    true,
                );
            }
        }
        comparison.note_differences(&old, &new);
        Ok(comparison)
    }

    pub(crate) fn has_regressions(&self) -> bool {
        !self.regressions.is_empty()
    }

    fn compare_verdicts(&mut self, old: &Record, new: &Record) {
        let (before, after) = (old.verdict(), new.verdict());
        let [crashed_before, crashes] =
            [old, new].map(|record| record.verdicts.contains(&VerdictKind::Error));
        let detail =
            if new.detail.is_empty() { String::new() } else { format!(": {}", new.detail) };
        let change = format!("{}: was {before}, is {after}{detail}", new.name);
        match (before.is_decided(), after.is_decided()) {
            (true, true) if before != after => {
                self.regressions.push(format!("opposite verdicts, {change}"))
            }
            _ if crashes && !crashed_before => {
                self.regressions.push(format!("new crash, {}{detail}", new.name))
            }
            (true, false) if old.was_well_within(new) => {
                self.regressions.push(format!("new {after}, {change}"))
            }
            (true, false) => self.notes.push(change),
            (false, true) if new.was_well_within(old) || !old.hit_limit() => {
                self.improvements.push(change)
            }
            _ => {}
        }
    }

    /// Work decides first, and time is looked at only where work has not risen.
    fn compare_costs(&mut self, name: &str, pairs: &[Pair], same_machine: bool, is_whole: bool) {
        let costs = |cost: &dyn Fn(&Record) -> Option<f64>| -> Vec<(f64, f64)> {
            pairs.iter().filter_map(|(old, new)| cost(old).zip(cost(new))).collect()
        };
        let counts = Counter::ALL
            .map(|counter| counter.shift(&costs(&|record| record.counts[counter as usize])));
        let times = Timer::ALL
            .map(|timer| timer.shift(&costs(&|record| record.times[timer as usize]), is_whole));
        let first_ratio =
            |shifts: &[Option<Shift>]| shifts.iter().flatten().next().map(|shift| shift.ratio);
        self.table.push((name.to_owned(), pairs.len(), first_ratio(&counts), first_ratio(&times)));

        let find = |shifts: &[Option<Shift>], direction| {
            let shift = shifts.iter().flatten().find(|shift| shift.direction == Some(direction))?;
            Some(format!("{name}: {}", shift.evidence))
        };
        match (find(&counts, Direction::Up), find(&times, Direction::Up)) {
            (Some(more_work), _) => self.regressions.push(more_work),
            (None, Some(slower)) if same_machine => self.regressions.push(slower),
            (None, Some(slower)) => self.notes.push(slower),
            (None, None) => self.improvements.extend(
                find(&counts, Direction::Down)
                    .or(find(&times, Direction::Down).filter(|_| same_machine)),
            ),
        }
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
