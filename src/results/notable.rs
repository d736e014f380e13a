//! Chooses the runs that a report lists, in bounded memory and whatever the order of the rows.
//!
//! They are the disputed and failed runs, the most notable run of each setting, so that the points
//! of plots lead somewhere, and then the undecided and the slowest.

use std::collections::{BTreeMap, HashSet};
use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher, Hash};
use std::path::{Path, PathBuf};

use super::data::Sample;
use super::measurement::Row;
use crate::base::verdict::VerdictKind;

const MOST_RUNS: usize = 2000;
const MOST_SETTINGS: usize = 1000;

/// In ascending order of interest.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Standing {
    Decided,
    Undecided,
    Failed,
    Disputed,
}

/// The standing, the time, and a hash that breaks ties.
type Rank = (Standing, Option<u32>, u64);

pub(crate) struct Run {
    pub(super) row: Row,
    pub(super) sample: Sample,
    pub(super) file: PathBuf,
    pub(super) line: u64,
    rank: Rank,
}

impl Run {
    pub(super) fn standing(&self) -> Standing {
        self.rank.0
    }
}

#[derive(Default)]
pub(super) struct Notable {
    highest: BTreeMap<Rank, Run>,
    by_setting: BTreeMap<u64, Run>,
}

fn hash(value: impl Hash) -> u64 {
    BuildHasherDefault::<DefaultHasher>::default().hash_one(value)
}

impl Notable {
    pub(super) fn add(
        &mut self,
        row: &Row,
        sample: &Sample,
        (file, line): (&Path, u64),
        is_disputed: bool,
    ) {
        let standing = match row.verdict {
            _ if is_disputed => Standing::Disputed,
            VerdictKind::Error => Standing::Failed,
            verdict if verdict.is_decided() => Standing::Decided,
            _ => Standing::Undecided,
        };
        let density = sample.density.filter(|_| !row.is_derived("density")).map(f32::to_bits);
        let size = row.size.filter(|_| row.n.is_empty());
        let numbers =
            (size, row.alternation_depth, row.number_bits, density, row.labels_and_agents());
        let setting = hash((&row.logic, &row.family, &row.shape, &row.solver, &row.n, numbers));
        let tie = hash((setting, sample.formula, &row.started, row.repetition));
        let rank = (standing, sample.effort().1, tie);
        let run = || Run { row: row.clone(), sample: *sample, file: file.to_owned(), line, rank };

        if self.highest.len() < MOST_RUNS || self.highest.keys().next() < Some(&rank) {
            self.highest.insert(rank, run());
            if self.highest.len() > MOST_RUNS {
                self.highest.pop_first();
            }
        }
        let has_room =
            self.by_setting.len() < MOST_SETTINGS || self.by_setting.keys().next() < Some(&setting);
        if self.by_setting.get(&setting).map_or(has_room, |kept| kept.rank < rank) {
            self.by_setting.insert(setting, run());
            if self.by_setting.len() > MOST_SETTINGS {
                self.by_setting.pop_first();
            }
        }
    }

    /// The most notable first.
    pub(super) fn into_runs(self) -> Vec<Run> {
        let (wrong, rest): (Vec<Run>, _) =
            self.highest.into_values().rev().partition(|run| run.standing() >= Standing::Failed);
        let is_disputed = |run: &&Run| run.standing() == Standing::Disputed;
        let formula = |run: &Run| hash((&run.row.logic, &run.row.formula_hash));
        let disputed: HashSet<u64> = wrong.iter().filter(is_disputed).map(formula).collect();
        let mut seen = HashSet::new();
        let all = wrong.into_iter().chain(self.by_setting.into_values()).chain(rest);
        let mut runs: Vec<Run> = all.filter(|run| seen.insert(run.rank)).take(MOST_RUNS).collect();
        // Of two runs that disagree, only the later was seen to be disputed.
        for run in runs.iter_mut().filter(|run| run.row.verdict.is_decided()) {
            if run.row.expected.is_none()
                && !run.row.formula_hash.is_empty()
                && disputed.contains(&formula(run))
            {
                run.rank.0 = Standing::Disputed;
            }
        }
        runs.sort_by_key(|run| std::cmp::Reverse(run.rank));
        runs
    }
}
