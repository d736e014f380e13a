//! Runs the tasks of a study that its file still lacks.

use std::collections::BTreeMap;
use std::num::NonZeroUsize;
use std::path::Path;

use indicatif::{ProgressBar, ProgressStyle};

use super::journal::Journal;
use super::plan::Task;
use super::progress::Progress;
use super::{Plan, Shard, StudyError, provenance};
use crate::base::verdict::VerdictKind;
use crate::results::measurement::{self, Conflicts, CrossCheck, FORMAT, Row};
use crate::system::parallel;

/// What a file of measurements holds.
#[derive(Default)]
pub(crate) struct Summary {
    pub(crate) verdicts: BTreeMap<VerdictKind, usize>,
    pub(crate) cross_checks: BTreeMap<CrossCheck, usize>,
    pub(crate) conflicts: Vec<String>,
    /// For each solver that failed, the first failure.
    pub(crate) errors: BTreeMap<String, String>,
}

impl Summary {
    pub(crate) fn of(path: &Path) -> Result<Self, StudyError> {
        let (mut summary, mut conflicts) = (Self::default(), Conflicts::default());
        measurement::read_file(path, |row, line| {
            conflicts.add(row);
            *summary.verdicts.entry(row.verdict).or_default() += 1;
            if let Some(check) = row.cross_check {
                *summary.cross_checks.entry(check).or_default() += 1;
            }
            if row.verdict == VerdictKind::Error {
                let failure = || format!("line {line} ({}): {}", row.formula_name(), row.detail);
                summary.errors.entry(row.solver.clone()).or_insert_with(failure);
            }
        })?;
        Ok(Self { conflicts: conflicts.into_sentences(), ..summary })
    }
}

/// Completes a shard of a study in a file, and returns how many tasks that took.
pub(crate) fn run(
    plan: &Plan,
    shard: Shard,
    jobs: NonZeroUsize,
    path: &Path,
) -> Result<usize, StudyError> {
    let (journal, contents) = Journal::open(path, &plan.hash)?;
    let (done, open): (Vec<Task>, Vec<Task>) =
        plan.tasks(shard).partition(|task| contents.progress.is_complete(task.number));
    if open.is_empty() && contents.first_row.is_some() {
        journal.drop_torn_line(&contents)?;
        return Ok(0);
    }
    journal.resume(&contents)?;
    let common = Row {
        tasks: Some(plan.task_count()),
        study_hash: plan.hash.clone(),
        started: contents.first_row.map_or_else(provenance::now, |row| row.started),
        commit: provenance::commit().to_owned(),
        machine: provenance::machine(),
        jobs: Some(jobs.get() as u64),
        command: provenance::command(),
        ..Row::default()
    };
    let bar = progress_bar(done.len(), open.len());
    let runner = Runner { journal: &journal, progress: &contents.progress, common, bar: &bar };
    let result = parallel::try_map(&open, jobs, |task| runner.complete(task));
    bar.finish_and_clear();
    result?;
    journal.sync()?;
    Ok(open.len())
}

/// It shows only on a terminal.
fn progress_bar(done: usize, open: usize) -> ProgressBar {
    let style = ProgressStyle::with_template(
        "{bar:30} {pos}/{len} {elapsed}, about {eta} left  {wide_msg}",
    );
    let bar = ProgressBar::new((done + open) as u64).with_position(done as u64);
    bar.with_style(style.unwrap_or_else(|_| ProgressStyle::default_bar()))
}

struct Runner<'a> {
    journal: &'a Journal,
    progress: &'a Progress,
    /// The columns that all rows share.
    common: Row,
    bar: &'a ProgressBar,
}

impl Runner<'_> {
    fn complete(&self, task: &Task) -> Result<(), StudyError> {
        let steps = &task.ladder.steps;
        for (place, recipe) in steps.iter().enumerate() {
            let step = place as u64 + 1;
            let is_last = match self.progress.step(task.number, step) {
                Some(is_last) => is_last,
                None => {
                    let row =
                        task.solver.measure(&recipe.instance()?, task.ladder.contest.terms)?;
                    let goes_on = row.verdict.is_decided()
                        && steps.get(place + 1).is_some_and(|next| next.exists());
                    self.record(task, Row { step: Some(step), last_step: !goes_on, ..row })?;
                    !goes_on
                }
            };
            if is_last {
                break;
            }
        }
        self.bar.inc(1);
        Ok(())
    }

    fn record(&self, task: &Task, row: Row) -> Result<(), StudyError> {
        let Row { tasks, study_hash, started, commit, machine, jobs, command, .. } =
            self.common.clone();
        let row = Row {
            family: task.ladder.family.clone(),
            repetition: Some(task.repetition.into()),
            task: Some(task.number),
            format: Some(FORMAT),
            tasks,
            study_hash,
            started,
            commit,
            machine,
            jobs,
            command,
            ..row
        };
        self.bar.set_message(measurement::plain_text(&format!(
            "{}: {}",
            row.formula_name(),
            row.verdict
        )));
        self.journal.append(&row)
    }
}
