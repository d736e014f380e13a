//! The rows of a report, kept small and in an order that does not depend on the files'.

use std::collections::{BTreeMap, BTreeSet};
use std::hash::{DefaultHasher, Hash, Hasher};
use std::path::PathBuf;

use indexmap::IndexSet;

use super::notable::{Notable, Run};
use crate::Logic;
use crate::base::evidence::Evidence;
use crate::base::verdict::VerdictKind;
use crate::results::measurement::{self, Conflicts, CrossCheck, ReadError, Row, Source};

#[derive(Debug, thiserror::Error)]
pub(crate) enum DataError {
    #[error(transparent)]
    Read(#[from] ReadError),
    #[error("there are no rows to report on")]
    NoRows,
    #[error("column `started`: `{0}` cannot be put in order; write it like 2026-01-31T04:00:00Z")]
    Date(String),
}

/// Formulas that belong in one plot.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Group {
    pub(super) source: Source,
    /// The place of the logic in [`Logic::ALL`].
    rank: Option<usize>,
    pub(super) logic: String,
    pub(super) family: String,
    pub(super) shape: String,
    /// The generator's fragment, degree, weights and extensions, each in words.
    pub(super) variant: [String; 4],
    pub(super) stated: Stated,
}

/// Which of size, density and atoms a study chose. The others follow from those.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Stated {
    Size,
    SizeAndDensity,
    SizeAndAtoms,
    Atoms,
    AtomsAndDensity,
}

impl Stated {
    fn name(self) -> &'static str {
        match self {
            Self::Size => "by size",
            Self::SizeAndDensity => "by size and density",
            Self::SizeAndAtoms => "by size and atoms",
            Self::Atoms => "by atoms",
            Self::AtomsAndDensity => "by atoms and density",
        }
    }

    fn of(row: &Row) -> Self {
        let atoms = row.atoms.is_some() && !row.is_derived("atoms");
        match (atoms, row.density.0.is_some() && !row.is_derived("density")) {
            (true, true) => Self::AtomsAndDensity,
            (true, false) if row.is_derived("size") => Self::Atoms,
            (true, false) => Self::SizeAndAtoms,
            (false, true) => Self::SizeAndDensity,
            (false, false) => Self::Size,
        }
    }
}

/// A solver's name, ordered so that mulab's default engine comes first.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Solver {
    is_other: bool,
    pub(super) name: String,
}

/// One formula as one solver did on it. Of several repetitions, the median one stands for all.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Sample {
    pub(super) formula: u64,
    /// A place in [`Data::dates`].
    pub(super) date: u32,
    pub(super) verdict: VerdictKind,
    pub(super) hit_limit: bool,
    pub(super) cross_check: Option<CrossCheck>,
    pub(super) evidence: Option<Evidence>,
    pub(super) n: Option<f64>,
    pub(super) size: Option<f32>,
    pub(super) depth: Option<f32>,
    pub(super) bits: Option<f32>,
    pub(super) density: Option<f32>,
    pub(super) atoms: Option<f32>,
    pub(super) labels: f32,
    pub(super) agents: f32,
    /// Both times are without the wait for a core. After a time-out they are the limit.
    pub(super) wall: Option<f32>,
    pub(super) engine: Option<f32>,
    pub(super) work: Option<f32>,
    pub(super) nodes: Option<f32>,
    pub(super) closure: Option<f32>,
    pub(super) automaton: Option<f32>,
    pub(super) model: Option<f32>,
    pub(super) branching: Option<f32>,
    /// Its formula's place in [`Data::notable`].
    pub(super) listed: Option<u16>,
}

/// Samples in the order of their formulas.
#[derive(Default)]
pub(crate) struct Runs {
    /// Each formula's latest measurement.
    pub(super) latest: Vec<Sample>,
    pub(super) earlier: Vec<Sample>,
}

#[derive(Default)]
pub(crate) struct Data {
    pub(super) groups: BTreeMap<Group, BTreeMap<Solver, Runs>>,
    /// When each study was begun, in ascending order.
    pub(super) dates: Vec<String>,
    /// For each of those dates, the commit of mulab and the version of another solver.
    pub(super) builds: BTreeMap<String, (String, String)>,
    pub(super) rows: usize,
    /// The runs that a reader would look at first, in that order.
    pub(super) notable: Vec<Run>,
    /// The microseconds that all runs took, and those of them spent waiting for a core.
    pub(super) elapsed: u64,
    pub(super) waited: u64,
    pub(super) conflicts: Vec<String>,
    /// The runs that ended in an error.
    pub(super) errors: BTreeSet<String>,
    /// For each fact about how the data was made, its distinct values.
    pub(super) provenance: BTreeMap<&'static str, BTreeSet<String>>,
}

impl Data {
    pub(super) fn load(files: &[PathBuf]) -> Result<Self, DataError> {
        let (mut data, mut conflicts) = (Self::default(), Conflicts::default());
        let mut dates = IndexSet::new();
        let mut notable = Notable::default();
        for file in files {
            measurement::read_file(file, |row, line| {
                let date = dates.get_index_of(&row.started);
                let date = date.unwrap_or_else(|| dates.insert_full(row.started.clone()).0);
                let (sample, before) = (Sample::new(row, date as u32), conflicts.count());
                conflicts.add(row);
                notable.add(row, &sample, (file, line), conflicts.count() > before);
                data.add(row, sample);
            })?;
        }
        if data.rows == 0 {
            return Err(DataError::NoRows);
        }
        let is_unordered =
            |date: &&String| !date.is_empty() && humantime::parse_rfc3339_weak(date).is_err();
        if let Some(date) = dates.iter().find(is_unordered).filter(|_| dates.len() > 1) {
            return Err(DataError::Date(measurement::plain_text(date)));
        }
        data.dates = dates.iter().cloned().collect();
        data.dates.sort();
        let ranks: Vec<u32> = dates
            .iter()
            .map(|date| data.dates.partition_point(|other| other < date) as u32)
            .collect();
        data.groups
            .values_mut()
            .flat_map(BTreeMap::values_mut)
            .for_each(|runs| runs.settle(&ranks));
        data.conflicts = conflicts.into_sentences();
        data.conflicts.sort();
        data.list(notable.into_runs());
        Ok(data)
    }

    fn list(&mut self, notable: Vec<Run>) {
        for (run, place) in notable.iter().zip(0..) {
            let solvers = self.groups.get_mut(&Group::of(&run.row));
            if let Some(runs) = solvers.and_then(|solvers| solvers.get_mut(&Solver::of(&run.row)))
                && let Some(found) = runs.place(run.sample.formula)
            {
                runs.latest[found].listed.get_or_insert(place);
            }
        }
        self.notable = notable;
    }

    fn add(&mut self, row: &Row, sample: Sample) {
        self.rows += 1;
        let [elapsed, waited] =
            [row.wall_seconds, row.waiting_seconds].map(|time| (time.unwrap_or(0.0) * 1e6) as u64);
        self.elapsed = self.elapsed.saturating_add(elapsed);
        self.waited = self.waited.saturating_add(waited.min(elapsed));
        let solvers = self.groups.entry(Group::of(row)).or_default();
        solvers.entry(Solver::of(row)).or_default().latest.push(sample);
        if row.verdict == VerdictKind::Error {
            self.errors.insert(format!("{} on {}: {}", row.solver, row.formula_name(), row.detail));
        }
        self.note_provenance(row);
        let (commit, version) = self.builds.entry(row.started.clone()).or_default();
        for (known, name) in [(commit, &row.commit), (version, &row.solver_version)] {
            if name > known {
                known.clone_from(name);
            }
        }
    }

    fn note_provenance(&mut self, row: &Row) {
        let time = row.time_limit_seconds.map(|seconds| format!("{seconds} s")).unwrap_or_default();
        let memory =
            row.memory_limit_bytes.map(|bytes| format!("{} MiB", bytes >> 20)).unwrap_or_default();
        let work = row.work_limit.map(|steps| format!("{steps} steps")).unwrap_or_default();
        let jobs = row.jobs.map(|jobs| jobs.to_string()).unwrap_or_default();
        for (fact, value) in [
            ("Begun", &row.started),
            ("Command", &row.command),
            ("Commit", &row.commit),
            ("Generator version", &row.generator_version),
            ("Machine", &row.machine),
            ("Memory limit", &memory),
            ("Other solvers", &row.solver_settings),
            ("Other solvers' versions", &row.solver_version),
            ("Runs at a time", &jobs),
            ("Time limit", &time),
            ("Work limit", &work),
        ] {
            if !value.is_empty()
                && !self.provenance.get(fact).is_some_and(|seen| seen.contains(value))
            {
                self.provenance.entry(fact).or_default().insert(value.clone());
            }
        }
    }

    /// A name that tells a group from the others.
    pub(super) fn title(&self, group: &Group) -> String {
        self.name(group, 0)
    }

    /// The name in the group's plot files, which must stay as it was released. It has the family,
    /// shape, fragment and degree wherever they differ, even if fewer would do.
    pub(super) fn file_name(&self, group: &Group) -> String {
        self.name(group, 4)
    }

    /// The first `always` qualifiers need only differ from some namesake's.
    fn name(&self, group: &Group, always: usize) -> String {
        let is_random = group.source == Source::Random;
        let head =
            |group: &Group| if is_random { group.logic.clone() } else { group.family.clone() };
        let qualifiers = |group: &Group| {
            let [fragment, degree, weights, extensions] = group.variant.clone();
            [
                if is_random { group.family.clone() } else { group.logic.clone() },
                group.shape.clone(),
                fragment,
                degree,
                weights,
                extensions,
                group.stated.name().to_owned(),
            ]
        };
        let own_head = head(group);
        let namesakes = self
            .groups
            .keys()
            .filter(|other| other.source == group.source && head(other) == own_head);
        let namesakes: Vec<_> = namesakes.map(qualifiers).collect();
        let mut rivals: Vec<_> = namesakes.iter().collect();
        let mut telling = Vec::new();
        for (i, own) in qualifiers(group).into_iter().enumerate() {
            let before = rivals.len();
            rivals.retain(|rival| rival[i] == own);
            let differs = i < always && namesakes.iter().any(|other| other[i] != own);
            let tells = differs || rivals.len() < before;
            telling.extend((tells && !own.is_empty()).then_some(own));
        }
        [own_head].into_iter().chain(telling).collect::<Vec<_>>().join(", ")
    }

    /// The latest samples of each solver in each group.
    pub(super) fn latest(&self) -> impl Iterator<Item = (&Group, &Solver, &[Sample])> {
        self.groups.iter().flat_map(|(group, solvers)| {
            solvers.iter().map(move |(solver, runs)| (group, solver, &runs.latest[..]))
        })
    }
}

impl Group {
    fn of(row: &Row) -> Self {
        let degree = row.degree.map(|degree| format!("degree {degree}")).unwrap_or_default();
        let weights = if row.swarm { "swarm".to_owned() } else { row.weights.clone() };
        Self {
            source: row.source,
            rank: Logic::ALL
                .iter()
                .position(|logic| logic.name() == row.logic)
                .filter(|_| row.source == Source::Random),
            logic: row.logic.clone(),
            family: row.family.clone(),
            shape: row.shape.to_ascii_lowercase(),
            variant: [row.fragment.clone(), degree, weights, row.extensions()],
            stated: Stated::of(row),
        }
    }
}

impl Solver {
    fn of(row: &Row) -> Self {
        Self { is_other: row.solver != "fast", name: row.solver.clone() }
    }
}

impl Sample {
    /// Whether it was decided at the first node.
    pub(super) fn is_trivial(&self) -> bool {
        self.verdict.is_decided() && self.nodes.is_some_and(|nodes| nodes <= 1.0)
    }

    /// What orders the repetitions of a formula. Times are not negative, so their bits are in order.
    pub(super) fn effort(&self) -> (bool, Option<u32>) {
        (!self.verdict.is_decided(), self.engine.or(self.wall).map(f32::to_bits))
    }

    pub(super) fn new(row: &Row, date: u32) -> Self {
        let mut formula = DefaultHasher::new();
        (
            &row.formula_hash,
            &row.seed,
            &row.origin,
            row.size,
            row.alternation_depth,
            row.number_bits,
            row.labels_and_agents(),
            row.atoms.filter(|_| !row.is_derived("atoms")),
        )
            .hash(&mut formula);
        let count = |count: Option<u64>| count.map(|count| count as f32);
        let limit = row.time_limit_seconds.filter(|_| row.verdict == VerdictKind::Timeout);
        let seconds = |seconds: Option<f64>| {
            seconds.map(|measured| limit.unwrap_or(row.undisturbed(measured)) as f32)
        };
        let [labels, agents] = row.labels_and_agents().map(|count| count as f32);
        Self {
            formula: formula.finish(),
            date,
            verdict: row.verdict,
            hit_limit: row.hit_limit(),
            cross_check: row.cross_check,
            evidence: row.evidence,
            n: row.n.replace(',', ".").parse().ok().filter(|n: &f64| (0.0..1e300).contains(n)),
            size: count(row.size),
            depth: count(row.alternation_depth),
            bits: count(row.number_bits),
            density: row.density.0.map(|density| density as f32),
            atoms: count(row.atoms),
            labels,
            agents,
            wall: seconds(row.wall_seconds),
            engine: seconds(row.engine_seconds),
            work: count(row.work),
            nodes: count(row.nodes),
            closure: count(row.closure_size),
            automaton: count(row.automaton_states),
            model: count(row.model_states),
            branching: count(row.branching_width),
            listed: None,
        }
    }
}

impl Runs {
    /// Turns the rows as read into one sample for each formula and date.
    fn settle(&mut self, date_ranks: &[u32]) {
        let mut rows = std::mem::take(&mut self.latest);
        rows.iter_mut().for_each(|row| row.date = date_ranks[row.date as usize]);
        rows.sort_unstable_by_key(|row| (row.formula, row.date, row.effort()));
        for formula in rows.chunk_by(|a, b| a.formula == b.formula) {
            let dated = formula.chunk_by(|a, b| a.date == b.date).map(|repetitions| Sample {
                cross_check: repetitions.iter().filter_map(|row| row.cross_check).max(),
                ..repetitions[(repetitions.len() - 1) / 2]
            });
            self.earlier.extend(dated);
            self.latest.extend(self.earlier.pop());
        }
    }

    /// The latest sample of a formula.
    pub(super) fn find(&self, formula: u64) -> Option<&Sample> {
        self.place(formula).map(|place| &self.latest[place])
    }

    fn place(&self, formula: u64) -> Option<usize> {
        self.latest.binary_search_by_key(&formula, |sample| sample.formula).ok()
    }
}
