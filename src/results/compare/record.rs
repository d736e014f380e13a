//! One file of a comparison, with the repetitions of each run folded into one record.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

use super::shift::{Counter, Timer};
use super::truth::Truths;
use crate::base::verdict::VerdictKind;
use crate::results::measurement::{self, Conflicts, ReadError, Row};

/// The repetitions of one solver on one formula.
#[derive(Default)]
pub(super) struct Record {
    /// The first of them.
    pub(super) row: Row,
    verdicts: BTreeSet<VerdictKind>,
    /// What the first failure said.
    pub(super) detail: String,
    /// The costs of the repetitions that were decided.
    counts: [Option<Range>; Counter::ALL.len()],
    times: [Option<Range>; Timer::ALL.len()],
    /// The time that a limit counts.
    seconds: Option<Range>,
    time_limit: Option<f64>,
    memory_limit: Option<f64>,
    /// The limit on work, if it ended the run.
    spent_work: Option<f64>,
}

#[derive(Clone, Copy)]
struct Range {
    least: f64,
    most: f64,
    count: usize,
}

fn widen(range: &mut Option<Range>, value: Option<f64>) {
    if let Some(value) = value {
        let Range { least, most, count } =
            range.unwrap_or(Range { least: value, most: value, count: 0 });
        *range = Some(Range { least: least.min(value), most: most.max(value), count: count + 1 });
    }
}

/// Solver, logic and formula.
pub(super) type Key = (String, String, String);

#[derive(Default)]
pub(super) struct Side {
    pub(super) records: BTreeMap<Key, Record>,
    pub(super) machines: BTreeSet<String>,
    /// The commits of mulab, and the versions of other solvers.
    builds: BTreeSet<String>,
    /// Each with the row that showed it.
    pub(super) conflicts: Vec<(String, Key)>,
}

impl Record {
    fn add(&mut self, row: &Row) {
        if self.verdicts.is_empty() {
            self.row = row.clone();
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
            for counter in Counter::ALL {
                widen(&mut self.counts[counter as usize], counter.of(row));
            }
            for timer in Timer::ALL {
                widen(&mut self.times[timer as usize], timer.of(row));
            }
            widen(&mut self.seconds, row.cpu_seconds.or(row.wall_seconds));
        }
    }

    pub(super) fn name(&self) -> String {
        format!("{} on {} ({})", self.row.solver, self.row.formula_name(), self.row.formula_hash)
    }

    /// Memory is sampled, which can only miss some.
    pub(super) fn count(&self, counter: Counter) -> Option<f64> {
        let range = self.counts[counter as usize]?;
        Some(if counter == Counter::Memory { range.most } else { range.least })
    }

    /// The least, since noise only ever adds.
    pub(super) fn time(&self, timer: Timer) -> Option<f64> {
        self.times[timer as usize].map(|range| range.least)
    }

    /// The slowest of several repetitions over the fastest, or what waiting for a core added if that
    /// is more: a busy machine slows a run even while it has its core.
    pub(super) fn noise(&self, timer: Timer) -> Option<f64> {
        let range = self.times[timer as usize].filter(|range| range.count > 1)?;
        let load = self.row.wall_seconds.zip(Timer::Wall.of(&self.row)).map(|(all, own)| all / own);
        Some((range.most / range.least).max(load.unwrap_or(1.0)))
    }

    /// A decided verdict if any repetition has one.
    pub(super) fn verdict(&self) -> VerdictKind {
        self.verdicts.first().copied().unwrap_or_default()
    }

    pub(super) fn has_crashed(&self) -> bool {
        self.verdicts.contains(&VerdictKind::Error)
    }

    pub(super) fn hit_limit(&self) -> bool {
        self.verdict().hit_limit() || self.spent_work.is_some()
    }

    /// Whether this was decided within half of the limit that ended `other`.
    pub(super) fn was_well_within(&self, other: &Self) -> bool {
        let (used, limit) = match other.verdict() {
            VerdictKind::Timeout => (self.seconds.map(|range| range.least), other.time_limit),
            VerdictKind::Unknown => (self.count(Counter::Work), other.spent_work),
            VerdictKind::Memout => (self.count(Counter::Memory), other.memory_limit),
            _ => return false,
        };
        used.zip(limit).is_some_and(|(used, limit)| used < limit / 2.0)
    }
}

impl Side {
    /// Reads a file, and adds the verdicts that it backs to `truths`.
    pub(super) fn read(path: &Path, truths: &mut Truths) -> Result<Self, ReadError> {
        let (mut side, mut conflicts, mut disputed) =
            (Self::default(), Conflicts::default(), vec![]);
        measurement::read_file(path, |row, _| {
            let key = (row.solver.clone(), row.logic.clone(), row.formula_hash.clone());
            conflicts.add(row);
            disputed.resize(conflicts.count(), key.clone());
            truths.add(row);
            side.machines.insert(row.machine.clone());
            side.builds.insert(match row.solver_version.as_str() {
                "" => row.commit.clone(),
                version => format!("{} {version}", row.solver),
            });
            side.records.entry(key).or_default().add(row);
        })?;
        Ok(Self {
            conflicts: conflicts.into_sentences().into_iter().zip(disputed).collect(),
            ..side
        })
    }

    pub(super) fn build(&self) -> String {
        Vec::from_iter(self.builds.iter().map(String::as_str)).join(", ")
    }
}
