//! Runs a recorded row again, from its columns alone.

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::Duration;

use super::cell::Cell;
use super::contender::{Contender, Terms};
use super::recipe::{Instance, Recipe, Stored};
use super::spec::Seconds;
use super::{StudyError, at, column, corpus, refuse};
use crate::base::verdict::VerdictKind;
use crate::results::measurement::{self, CrossCheck, Row, Source};
use crate::syntax::read::document::Reading;
use crate::system::files;
use crate::system::process::ExternalSolver;

// Which row of a file is meant. It is the first that meets every condition given.
#[derive(clap::Args)]
#[group(required = true, multiple = true)]
pub(crate) struct Selection {
    /// The row on this line of the file, where the header is line 1
    #[arg(long)]
    line: Option<u64>,
    /// A row with this formula_hash
    #[arg(long, value_name = "HASH")]
    formula: Option<String>,
    /// A row of this solver
    #[arg(long, value_name = "NAME")]
    solver: Option<String>,
}

/// A row, and its formula made anew.
pub(crate) struct Replay {
    pub(crate) recorded: Row,
    instance: Instance,
}

impl Replay {
    pub(crate) fn find(path: &Path, selection: &Selection) -> Result<Self, StudyError> {
        let mut found = None;
        measurement::read_file(path, |row, line| {
            let is_meant = selection.line.is_none_or(|meant| meant == line)
                && selection.formula.as_ref().is_none_or(|hash| *hash == row.formula_hash)
                && selection.solver.as_ref().is_none_or(|name| *name == row.solver);
            if is_meant && found.is_none() {
                found = Some(row.clone());
            }
        })?;
        let Some(recorded) = found else {
            return refuse(format_args!("{} has no such row", path.display()));
        };
        Self::new(recorded)
    }

    pub(super) fn new(recorded: Row) -> Result<Self, StudyError> {
        let instance = recipe(&recorded)?.instance()?;
        if instance.hash() != recorded.formula_hash {
            let cause = match recorded.source {
                Source::File => format!("{} has changed", recorded.origin),
                _ => format!(
                    "the row was edited, or its generator (version {}) differs from this one ({})",
                    recorded.generator_version,
                    mulab_generators::VERSION
                ),
            };
            return refuse(format_args!("the formula is no longer the recorded one: {cause}"));
        }
        Ok(Self { recorded, instance })
    }

    /// The formula as a file.
    pub(crate) fn text(&self) -> &str {
        &self.instance.text
    }

    /// The other solver that the row names, if any. Its command comes from the file.
    pub(crate) fn external_solver(&self) -> Result<Option<ExternalSolver>, StudyError> {
        let settings = Some(&self.recorded.solver_settings).filter(|settings| !settings.is_empty());
        settings
            .map(|settings| serde_json::from_str(settings).map_err(at("column `solver_settings`")))
            .transpose()
    }

    pub(crate) fn run(&self, timeout: Option<Duration>) -> Result<Row, StudyError> {
        let row = &self.recorded;
        let solver = match self.external_solver()? {
            Some(solver) => Contender::External(solver),
            None => Contender::Engine(column("solver", &row.solver)?),
        };
        let seconds = timeout.map(|time| time.as_secs_f64()).or(row.time_limit_seconds);
        let time = Seconds::try_from(seconds.unwrap_or(0.0)).map_err(at("the time limit"))?.0;
        let terms = Terms {
            time,
            work: row.work_limit,
            memory: row.memory_limit_bytes.unwrap_or(u64::MAX),
            cross_check: row.cross_check.is_some(),
        };
        Ok(Row { family: row.family.clone(), ..solver.measure(&self.instance, terms)? })
    }
}

/// Saves the formula of each row that failed or was contradicted, and returns the files.
pub(crate) fn save_findings(rows: &Path, folder: &Path) -> Result<Vec<PathBuf>, StudyError> {
    let is_finding = |row: &Row| {
        row.verdict == VerdictKind::Error || row.cross_check == Some(CrossCheck::Contradicted)
    };
    let save = |row: Row| {
        let path = folder.join(format!("{}.mu", row.formula_hash));
        let note = measurement::plain_text(&format!(
            "{} says {}: {}",
            row.solver, row.verdict, row.detail
        ));
        std::fs::create_dir_all(folder).map_err(at(folder.display()))?;
        files::replace(&path, format!("// {note}\n{}", Replay::new(row)?.text()))?;
        Ok(path)
    };
    measurement::read_all(rows)?.into_iter().filter(is_finding).map(save).collect()
}

fn recipe(row: &Row) -> Result<Recipe, StudyError> {
    match row.source {
        Source::Random => {
            Ok(Recipe::Random { cell: Arc::new(Cell::of(row)?), seed: column("seed", &row.seed)? })
        }
        Source::Family => {
            let verdict = column("expected", row.expected.unwrap_or_default().name())?;
            Ok(Recipe::Member {
                family: column("origin", &row.origin)?,
                verdict,
                n: column("n", &row.n)?,
            })
        }
        Source::File => file_recipe(row),
    }
}

/// Reads a row's file in the way that gives the recorded formula, if there is one.
fn file_recipe(row: &Row) -> Result<Recipe, StudyError> {
    let (syntax, logic) =
        (Some(corpus::syntax_named(&row.syntax)?), Some(column("logic", &row.logic)?));
    let (path, number) = (Path::new(&row.origin), row.n.parse().ok());
    let read = |logic, as_released| {
        let reading = Reading { syntax, logic, lines: number.is_some(), as_released };
        let stored = corpus::read_file(path, reading, row.expected)?;
        match stored.into_iter().find(|stored| stored.number == number) {
            Some(stored) => {
                Ok(Recipe::File(Arc::new(Stored { skipped_files: row.skipped_files, ..stored })))
            }
            None => refuse(format_args!("{} no longer has formula {}", row.origin, row.n)),
        }
    };
    // The study may or may not have stated the logic, and lines may each have their own.
    let [today, released] = [false, true]
        .map(|as_released| move || read(logic, as_released).or_else(|_| read(None, as_released)));
    let is_recorded =
        |recipe: &Recipe| recipe.describe(Row::default()).formula_hash == row.formula_hash;
    match today() {
        Ok(recipe) if is_recorded(&recipe) => Ok(recipe),
        other => released().ok().filter(is_recorded).map_or(other, Ok),
    }
}
