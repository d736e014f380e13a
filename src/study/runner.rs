//! Runs the tasks of a study that its file still lacks.
//!
//! Invariant: the last row of a batch is written after all its others, once it is known whether
//! another batch follows. So a task whose last step is in the file is complete.

use std::collections::HashMap;
use std::num::NonZeroUsize;
use std::path::Path;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, Mutex, PoisonError};

use indicatif::{ProgressBar, ProgressStyle};

use super::course::{Batch, Outcome};
use super::extension::{Spare, Stock};
use super::journal::{Contents, Journal};
use super::plan::Task;
use super::progress::Progress;
use super::{Builds, Plan, Shard, StudyError, provenance};
use crate::results::measurement::{self, FORMAT, Row};
use crate::system::parallel;

/// Completes a shard of a study in a file, and returns how many runs that took.
pub(crate) fn run(
    plan: &Plan,
    shard: Shard,
    jobs: NonZeroUsize,
    builds: Builds,
    path: &Path,
) -> Result<usize, StudyError> {
    let (journal, contents) = Journal::open(path, plan)?;
    let (done, open): (Vec<Task>, Vec<Task>) =
        plan.tasks(shard).partition(|task| contents.progress.is_complete(task.number));
    if open.is_empty() && contents.first_row.is_some() {
        journal.drop_torn_line(&contents)?;
        return Ok(0);
    }
    journal.resume(&contents, builds)?;
    let Contents { progress, first_row, earlier, .. } = contents;
    let borrowed = borrow(plan, shard, path, !earlier.is_empty(), builds);
    let begun = first_row.as_ref().or(borrowed.first()).map(|row| row.started.clone());
    let runner = Runner {
        plan,
        journal: &journal,
        progress,
        stock: Stock::new(earlier, borrowed),
        claimed: Mutex::default(),
        circumstances: Row {
            started: begun.unwrap_or_else(provenance::now),
            commit: provenance::commit().to_owned(),
            machine: provenance::machine(),
            jobs: Some(jobs.get() as u64),
            command: provenance::command(),
            ..Row::default()
        },
        runs: AtomicUsize::new(0),
        bar: progress_bar(done.len(), open.len()),
    };
    let beginnings =
        open.iter().flat_map(|&task| Round::jobs(task, Vec::new(), task.course.next(&[])));
    let result =
        parallel::try_unfold(beginnings, jobs, |(round, place)| runner.take(&round, place));
    runner.bar.finish_and_clear();
    result?;
    runner.renumber()?;
    journal.sync()?;
    Ok(runner.runs.into_inner())
}

/// Extending a study moves tasks between shards, so a shard looks for earlier rows in the file of
/// the whole study and, if it has some itself, in the other shards.
fn borrow(plan: &Plan, shard: Shard, path: &Path, is_extended: bool, builds: Builds) -> Vec<Row> {
    let fellows = if is_extended { shard.fellows(path) } else { Vec::new() };
    let files = fellows.into_iter().chain(shard.whole(path));
    // What cannot be read or is another study's is simply run again.
    let rows = files.flat_map(|file| Contents::peek(&file, plan)).flat_map(|file| file.earlier);
    rows.filter(|row| builds.allow(&row.commit, provenance::commit())).collect()
}

/// It shows only on a terminal.
fn progress_bar(done: usize, open: usize) -> ProgressBar {
    let style = ProgressStyle::with_template(
        "{bar:30} {pos}/{len} {elapsed}, about {eta} left  {wide_msg}",
    );
    let bar = ProgressBar::new((done + open) as u64).with_position(done as u64);
    bar.with_style(style.unwrap_or_else(|_| ProgressStyle::default_bar()))
}

/// A batch of a task that is under way.
struct Round<'a> {
    task: Task<'a>,
    /// The outcomes of the earlier batches.
    past: Vec<Outcome>,
    batch: Batch,
    arrivals: Mutex<Arrivals>,
}

#[derive(Default)]
struct Arrivals {
    /// Each with its place in the batch.
    outcomes: Vec<(usize, Outcome)>,
    /// The batch's last row, until it can be written.
    held: Option<Spare>,
}

/// A round, and a place in its batch.
type Job<'a> = (Arc<Round<'a>>, usize);

impl<'a> Round<'a> {
    fn jobs(task: Task<'a>, past: Vec<Outcome>, batch: Batch) -> Vec<Job<'a>> {
        let round = Arc::new(Self { task, past, batch, arrivals: Mutex::default() });
        (0..round.batch.recipes.len()).map(|place| (Arc::clone(&round), place)).collect()
    }
}

struct Runner<'a> {
    plan: &'a Plan,
    journal: &'a Journal,
    progress: Progress,
    stock: Stock,
    /// The file's earlier rows that tasks have claimed, by their place, as they are to be.
    claimed: Mutex<HashMap<usize, Row>>,
    /// The columns that all new rows share.
    circumstances: Row,
    runs: AtomicUsize,
    bar: ProgressBar,
}

impl Runner<'_> {
    /// Does one run of a round, and returns the next round's jobs if that completes this one.
    fn take<'a>(&self, round: &Round<'a>, place: usize) -> Result<Vec<Job<'a>>, StudyError> {
        let Round { task, past, batch, .. } = round;
        let step = (past.len() + place) as u64 + 1;
        let (outcome, mut unwritten) = match self.progress.outcome(task.number, step) {
            Some(outcome) => (outcome, None),
            None => {
                let mut spare = self.obtain(round, place)?;
                spare.row.step = Some(step);
                (Outcome::of(&spare.row), Some(spare))
            }
        };
        if let Some(spare) = unwritten.take_if(|_| place + 1 < batch.recipes.len()) {
            self.record(spare, false)?;
        }
        let mut arrivals = round.arrivals.lock().unwrap_or_else(PoisonError::into_inner);
        arrivals.held = arrivals.held.take().or(unwritten);
        arrivals.outcomes.push((place, outcome));
        if arrivals.outcomes.len() < batch.recipes.len() {
            return Ok(Vec::new());
        }
        arrivals.outcomes.sort_by_key(|&(place, _)| place);
        let outcomes = arrivals.outcomes.iter().map(|&(_, outcome)| outcome);
        let past: Vec<Outcome> = past.iter().copied().chain(outcomes).collect();
        let next = task.course.next(&past);
        if let Some(spare) = arrivals.held.take() {
            self.record(spare, next.recipes.is_empty())?;
        }
        self.bar.inc(next.recipes.is_empty().into());
        Ok(Round::jobs(*task, past, next))
    }

    /// The row of a run: an earlier one if there is one, and otherwise a new measurement.
    fn obtain(&self, Round { task, batch, .. }: &Round, place: usize) -> Result<Spare, StudyError> {
        let recipe = &batch.recipes[place];
        let describe = |row| task.describe(batch.are_probes, row);
        if let Some(spare) = self.stock.claim(&describe(recipe.describe(Row::default()))) {
            return Ok(Spare { row: describe(recipe.describe(spare.row)), ..spare });
        }
        let mut row = describe(task.solver.measure(&recipe.instance()?, task.terms)?);
        if let Some(version) = self.plan.versions.get(&row.solver) {
            row.solver_version.clone_from(version);
        }
        self.runs.fetch_add(1, Ordering::Relaxed);
        let news = format!("{}: {}", row.formula_name(), row.verdict);
        self.bar.set_message(measurement::plain_text(&news));
        let Row { started, commit, machine, jobs, command, .. } = self.circumstances.clone();
        Ok(Spare { row: Row { started, commit, machine, jobs, command, ..row }, place: None })
    }

    fn record(&self, Spare { row, place }: Spare, last_step: bool) -> Result<(), StudyError> {
        let (tasks, study_hash) = (Some(self.plan.task_count()), self.plan.hash.clone());
        let row = Row { tasks, study_hash, last_step, format: Some(FORMAT), ..row };
        match place {
            Some(place) => {
                self.claimed.lock().unwrap_or_else(PoisonError::into_inner).insert(place, row);
                Ok(())
            }
            None => self.journal.append(&row),
        }
    }

    /// Gives the claimed rows their place in the present study. Unclaimed ones go first, since a
    /// file's study is that of its last row.
    fn renumber(&self) -> Result<(), StudyError> {
        let mut claimed = self.claimed.lock().unwrap_or_else(PoisonError::into_inner);
        if claimed.is_empty() {
            return Ok(());
        }
        self.journal.rewrite(|mut rows| {
            let earlier = rows.iter_mut().filter(|row| row.study_hash != self.plan.hash);
            for (place, row) in earlier.enumerate() {
                if let Some(renumbered) = claimed.remove(&place) {
                    *row = renumbered;
                }
            }
            rows.sort_by_key(|row| row.study_hash == self.plan.hash);
            rows
        })
    }
}
