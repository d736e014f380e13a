//! Rows from an earlier, smaller form of a study, which need not be run again.
//!
//! Extending a study renumbers its tasks, so such rows are recognised by what was run. They carry
//! the hash of the earlier form until a task of the present one claims them.

use std::collections::{HashMap, HashSet};
use std::hash::{DefaultHasher, Hash, Hasher};
use std::sync::{Mutex, PoisonError};

use super::cell::Cell;
use super::course::Course;
use super::{Plan, Shard};
use crate::results::measurement::{Row, Source, plain_text};

/// What was run: which formula, by which solver, under which limits, and in which repetition.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Key(u64);

impl Key {
    pub(super) fn of(row: &Row) -> Self {
        let mut hasher = Self::setting(row);
        match row.source {
            Source::Random => {
                // Older rows do not say how many atoms their formula has.
                let atoms =
                    row.atoms.or_else(|| Some(Cell::of(row).ok()?.generator.atoms() as u64));
                (&row.n, &row.seed, row.density.0.map(f64::to_bits), atoms).hash(&mut hasher);
            }
            Source::Family => (&row.origin, &row.n).hash(&mut hasher),
            // Files may have moved.
            Source::File => (&row.formula_hash, &row.n).hash(&mut hasher),
        }
        Self(hasher.finish())
    }

    /// The same without what a series chooses as it goes: size, density, atoms and seed.
    fn of_series(row: &Row) -> Self {
        Self(Self::setting(row).finish())
    }

    fn setting(row: &Row) -> DefaultHasher {
        let mut hasher = DefaultHasher::new();
        for text in [&row.family, &row.solver, &row.solver_settings, &row.generator_version] {
            plain_text(text).trim().hash(&mut hasher);
        }
        let time = row.time_limit_seconds.map(|seconds| format!("{seconds:.6}"));
        (time, row.memory_limit_bytes, row.work_limit, row.repetition).hash(&mut hasher);
        (row.source.name(), row.expected.map(|verdict| verdict.name())).hash(&mut hasher);
        if row.source == Source::Random {
            (&row.logic, row.alternation_depth, &row.shape, &row.fragment).hash(&mut hasher);
            (row.number_bits, row.degree, &row.weights, row.swarm).hash(&mut hasher);
            (row.labels_and_agents(), row.extensions()).hash(&mut hasher);
        }
        hasher
    }
}

/// Whether a study might run each of these rows.
pub(super) fn is_extension(plan: &Plan, rows: &[Row]) -> bool {
    if rows.is_empty() {
        return true;
    }
    let mut planned = HashSet::new();
    for task in plan.tasks(Shard::WHOLE) {
        match task.course {
            Course::Ladder(steps) => {
                let rows = steps.iter().map(|step| step.describe(Row::default()));
                planned.extend(rows.map(|row| Key::of(&task.describe(false, row))));
            }
            Course::Series(series) => {
                let rows = series.examples().take(1).map(|first| first.describe(Row::default()));
                let rows = rows
                    .flat_map(|row| [false, true].map(|probe| task.describe(probe, row.clone())));
                planned.extend(rows.map(|row| Key::of_series(&row)));
            }
        }
    }
    rows.iter().all(|row| {
        let can_be_checked = row.verdict.is_decided() && row.solver_settings.is_empty();
        (planned.contains(&Key::of(row)) || planned.contains(&Key::of_series(row)))
            && row.cross_check.is_some() == (can_be_checked && plan.cross_check)
    })
}

/// Earlier rows that no task has claimed yet.
pub(super) struct Stock(Mutex<HashMap<Key, Vec<Spare>>>);

pub(super) struct Spare {
    pub(super) row: Row,
    /// Its place among the earlier rows of the file that is being written, if it is from there.
    pub(super) place: Option<usize>,
}

impl Stock {
    /// A file's own rows are handed out before those borrowed from others.
    pub(super) fn new(own: Vec<Row>, borrowed: Vec<Row>) -> Self {
        let own = own.into_iter().enumerate().map(|(place, row)| Spare { row, place: Some(place) });
        let borrowed = borrowed.into_iter().map(|row| Spare { row, place: None });
        let mut spares: HashMap<Key, Vec<Spare>> = HashMap::new();
        for spare in own.chain(borrowed).rev() {
            spares.entry(Key::of(&spare.row)).or_default().push(spare);
        }
        Self(Mutex::new(spares))
    }

    pub(super) fn claim(&self, planned: &Row) -> Option<Spare> {
        let key = Key::of(planned);
        self.0.lock().unwrap_or_else(PoisonError::into_inner).get_mut(&key)?.pop()
    }
}
