//! The CSV files of measurements: one row a run, read by column name.

mod cell;
mod contradictions;
mod evidence;
mod read;

use crate::base::evidence::Evidence;
use crate::base::verdict::VerdictKind;
use crate::base::words::words;
use std::io;

use serde::{Deserialize, Serialize};

use cell::{Cell, Notation, word_cell};
pub(crate) use cell::{Decimal, escape, plain_text};
pub(crate) use contradictions::Conflicts;
pub(crate) use evidence::Backing;
pub(crate) use read::{ReadError, read_all, read_bytes, read_file};

/// The version of the format. It rises only when a column changes its meaning.
pub(crate) const FORMAT: u64 = 1;

/// What the `family` of a run ends in, if the run only served to find a density.
pub(crate) const PROBES: &str = "-probes";

/// Declares [`Row`] with one field a column, so that names, order and types cannot drift apart.
macro_rules! columns {
    ($($(#[$doc:meta])* $name:ident: $type:ty,)*) => {
        /// One run of one solver on one formula. A column that a file lacks keeps its default.
        #[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
        pub(crate) struct Row {
            $($(#[$doc])* pub(crate) $name: $type,)*
        }

        pub(crate) const COLUMNS: &[&str] = &[$(stringify!($name)),*];

        /// For each column, what reads a cell into a row.
        const READERS: &[fn(&mut Row, &str, Notation) -> Result<(), String>] =
            &[$(|row, text, notation| row.$name.read(text, notation)),*];

        impl Row {
            fn cells(&self) -> Vec<String> {
                vec![$(self.$name.write()),*]
            }

            /// The cell at a place in [`COLUMNS`], as it is written.
            pub(crate) fn cell(&self, column: usize) -> String {
                const WRITERS: &[fn(&Row) -> String] = &[$(|row| row.$name.write()),*];
                WRITERS[column](self)
            }
        }
    };
}

columns! {
    logic: String,
    /// The name of the grid, the scalable family, or the folder or file of formulas.
    family: String,
    /// The size asked of the generator, the member of the family, or the place in the file.
    n: String,
    seed: String,
    size: Option<u64>,
    alternation_depth: Option<u64>,
    solver: String,
    verdict: VerdictKind,
    /// The verdict that the formula is known to have.
    expected: Option<VerdictKind>,
    cross_check: Option<CrossCheck>,
    evidence: Option<Evidence>,
    wall_seconds: Option<f64>,
    cpu_seconds: Option<f64>,
    /// The part of the wall time spent waiting for a free core.
    waiting_seconds: Option<f64>,
    /// The whole solve as timed inside the worker, without start-up and parsing.
    engine_seconds: Option<f64>,
    solving_seconds: Option<f64>,
    checking_seconds: Option<f64>,
    peak_memory_bytes: Option<u64>,
    work: Option<u64>,
    nodes: Option<u64>,
    closure_size: Option<u64>,
    automaton_states: Option<u64>,
    saturations: Option<u64>,
    one_step_problems: Option<u64>,
    games: Option<u64>,
    model_states: Option<u64>,
    branching_width: Option<u64>,
    /// Why the run failed or stayed undecided, or what the cross-check found.
    detail: String,
    formula_hash: String,
    source: Source,
    shape: String,
    fragment: String,
    number_bits: Option<u64>,
    degree: Option<u64>,
    density: Decimal,
    atoms: Option<u64>,
    labels: Option<u64>,
    agents: Option<u64>,
    /// Those that are not the default, as `generate --weight` takes them.
    weights: String,
    swarm: bool,
    assumptions: Option<u64>,
    /// As `generate --label-logics` takes them.
    label_logics: String,
    congruences: bool,
    /// Those of `size`, `density` and `atoms` that the study did not state, with spaces between.
    derived: String,
    /// The generator's own name for the family, or the path of the file.
    origin: String,
    syntax: String,
    /// What the reader doubted in the formula's text.
    warnings: String,
    /// The files that were left out of the folder that the formula's file was found in.
    skipped_files: Option<u64>,
    generator_version: String,
    /// Another solver's settings, as JSON.
    solver_settings: String,
    /// Another solver's version, as `bench --solver-version` states it.
    solver_version: String,
    time_limit_seconds: Option<f64>,
    memory_limit_bytes: Option<u64>,
    work_limit: Option<u64>,
    repetition: Option<u64>,
    /// A study is a list of tasks, numbered from 1. A task is one run, or steps of which each
    /// depends on those before it.
    task: Option<u64>,
    tasks: Option<u64>,
    step: Option<u64>,
    /// Whether this row completes its task.
    last_step: bool,
    study_hash: String,
    /// When the study was begun.
    started: String,
    commit: String,
    machine: String,
    jobs: Option<u64>,
    command: String,
    format: Option<u64>,
}

word_cell!(VerdictKind);

/// What independent methods made of a verdict.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub(crate) enum CrossCheck {
    Confirmed,
    Inconclusive,
    Contradicted,
}

words!(CrossCheck: Confirmed "confirmed", Inconclusive "inconclusive",
    Contradicted "contradicted");
word_cell!(CrossCheck);

word_cell!(Evidence);

/// Where a formula comes from.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub(crate) enum Source {
    #[default]
    Random,
    Family,
    File,
}

words!(Source: Random "random", Family "family", File "file");
word_cell!(Source);

impl Row {
    /// The formula as a person would name it.
    pub(crate) fn formula_name(&self) -> String {
        let (logic, family, n) = (&self.logic, &self.family, &self.n);
        let number = |value: Option<u64>| value.map_or("?".to_owned(), |value| value.to_string());
        match self.source {
            Source::Random => {
                let (size, depth) = (number(self.size), number(self.alternation_depth));
                format!("{logic} {family}, size {size}, depth {depth}, seed {}", self.seed)
            }
            Source::Family => format!("{family}, n = {n}"),
            Source::File if n.is_empty() => self.origin.clone(),
            Source::File => format!("{}, formula {n}", self.origin),
        }
    }

    /// Whether a limit ended the run. The limit on work does so with the verdict `unknown`.
    pub(crate) fn hit_limit(&self) -> bool {
        let is_spent = self.work.zip(self.work_limit).is_some_and(|(work, limit)| work > limit);
        self.verdict.hit_limit() || self.verdict == VerdictKind::Unknown && is_spent
    }

    /// Whether the value of a setting followed from the others, and was not stated.
    pub(crate) fn is_derived(&self, setting: &str) -> bool {
        self.derived.split_whitespace().any(|name| name.eq_ignore_ascii_case(setting))
    }

    /// The generator's labels and agents. A file without these columns has its defaults.
    pub(crate) fn labels_and_agents(&self) -> [u64; 2] {
        [self.labels.unwrap_or(0), self.agents.unwrap_or(2)]
    }

    /// What the generator was asked to add, in words. It is empty if that was nothing.
    pub(crate) fn extensions(&self) -> String {
        let words = [
            self.assumptions.filter(|&count| count > 0).map(|count| format!("assumptions {count}")),
            (!self.label_logics.is_empty()).then(|| format!("labels {}", self.label_logics)),
            self.congruences.then(|| "congruences".to_owned()),
        ];
        Vec::from_iter(words.into_iter().flatten()).join(", ")
    }

    /// An elapsed time without the wait for a core, which is the machine's doing.
    pub(crate) fn undisturbed(&self, elapsed: f64) -> f64 {
        (elapsed - self.waiting_seconds.unwrap_or(0.0))
            .max(elapsed.min(self.cpu_seconds.unwrap_or(0.0)))
    }

    /// The row as one line of CSV. No cell holds a line break, so a torn row is a torn line.
    pub(crate) fn line(&self) -> io::Result<Vec<u8>> {
        let mut writer = csv::Writer::from_writer(Vec::new());
        writer.write_record(self.cells())?;
        writer.into_inner().map_err(|error| error.into_error())
    }
}

/// The first line of every file that this version writes.
pub(crate) fn header() -> String {
    COLUMNS.join(",") + "\n"
}

/// The header and these rows.
pub(crate) fn file_of(rows: &[Row]) -> io::Result<Vec<u8>> {
    rows.iter().try_fold(header().into_bytes(), |mut file, row| {
        file.extend(row.line()?);
        Ok(file)
    })
}
