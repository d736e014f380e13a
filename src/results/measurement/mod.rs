//! The CSV files of measurements: one row a run, read by column name.

mod cell;
mod contradictions;
mod read;

use crate::base::verdict::VerdictKind;
use crate::base::words::words;
use std::io;

use serde::{Deserialize, Serialize};

use cell::{Cell, Notation, word_cell};
pub(crate) use cell::{escape, plain_text};
pub(crate) use contradictions::Conflicts;
pub(crate) use read::{ReadError, read_all, read_bytes, read_file};

/// The version of the format. It rises only when a column changes its meaning.
pub(crate) const FORMAT: u64 = 1;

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
    /// The generator's own name for the family, or the path of the file.
    origin: String,
    syntax: String,
    generator_version: String,
    /// Another solver's settings, as JSON.
    solver_settings: String,
    time_limit_seconds: Option<f64>,
    memory_limit_bytes: Option<u64>,
    repetition: Option<u64>,
    /// A study is a list of tasks, numbered from 1. A task is one run, or the steps of one climb.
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
