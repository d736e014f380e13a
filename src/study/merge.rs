//! Joins the shards of a study, if together they hold every row once.

use std::collections::HashSet;
use std::path::{Path, PathBuf};

use super::extension::Key;
use super::journal;
use super::progress::{Progress, ranges};
use super::{Builds, StudyError, refuse};
use crate::results::measurement::{self, Row};
use crate::system::files;

/// Writes the rows of all shards to `out` in the order of their tasks.
pub(crate) fn merge(shards: &[PathBuf], builds: Builds, out: &Path) -> Result<(), StudyError> {
    let (mut rows, mut earlier): (Vec<Row>, Vec<Row>) = Default::default();
    for shard in shards {
        let more = measurement::read_all(shard)?;
        // The rows before the last may be from an earlier form of its study.
        let Some(last) = more.last().cloned() else { continue };
        let model = rows.first().unwrap_or(&last);
        if last.study_hash != model.study_hash {
            let shard = shard.display();
            return refuse(format_args!("{shard} is from another study than the rows before it"));
        }
        more.iter().try_for_each(|row| check_kinship(row, model, builds, shard))?;
        let (own, older): (Vec<Row>, Vec<Row>) =
            more.into_iter().partition(|row| row.study_hash == last.study_hash);
        rows.extend(own);
        earlier.extend(older);
    }
    let Some(first) = rows.iter().min_by_key(|row| &row.started).cloned() else {
        return refuse("the shards have no rows");
    };
    check_coverage(&rows, first.tasks.unwrap_or(0))?;

    rows.sort_by_key(|row| (row.task, row.step));
    // An earlier row is dropped only if another shard has taken it over.
    let mut runs: HashSet<Key> = rows.iter().map(Key::of).collect();
    earlier.retain(|row| runs.insert(Key::of(row)));
    rows.splice(..0, earlier);
    // One study has one date, or a report would take its shards for a trend.
    rows.iter_mut().for_each(|row| row.started.clone_from(&first.started));

    let lock = journal::lock(out)?;
    if lock.metadata()?.len() > 0 {
        check_loss(&measurement::read_all(out)?, &runs, &first, out)?;
    }
    Ok(files::replace(out, measurement::file_of(&rows)?)?)
}

fn check_kinship(row: &Row, model: &Row, builds: Builds, shard: &Path) -> Result<(), StudyError> {
    let shard = shard.display();
    if row.task.and(row.tasks).and(row.step).is_none() {
        refuse(format_args!(
            "{shard} lacks the columns `task`, `tasks` and `step`, by which gaps are found"
        ))
    } else if !builds.allow(&row.commit, &model.commit) {
        refuse(format_args!(
            "{shard} has rows from build {}, and others are from {}; --any-build mixes them",
            row.commit, model.commit
        ))
    } else {
        Ok(())
    }
}

/// Refuses to replace rows that the merged ones do not repeat.
fn check_loss(old: &[Row], runs: &HashSet<Key>, first: &Row, out: &Path) -> Result<(), StudyError> {
    let is_foreign =
        |row: &Row| row.study_hash != first.study_hash && !runs.contains(&Key::of(row));
    let what = match old.first() {
        _ if old.iter().any(is_foreign) => "another study",
        Some(row) if row.started != first.started => "another run of this study",
        _ => return Ok(()),
    };
    refuse(format_args!("{} holds {what}; choose another --out", out.display()))
}

fn check_coverage(rows: &[Row], tasks: u64) -> Result<(), StudyError> {
    let mut progress = Progress::default();
    rows.iter().for_each(|row| progress.add(row));
    let missing: Vec<u64> = (1..=tasks.min(super::plan::MOST_TASKS as u64))
        .filter(|&task| !progress.is_complete(task))
        .collect();
    let doubled: Vec<u64> = progress.doubled.into_iter().collect();
    let fault = |(numbers, what): (Vec<u64>, &str)| {
        let ranges = ranges(&numbers);
        let more = if ranges.len() > 10 { ", …" } else { "" };
        (!numbers.is_empty()).then(|| {
            format!(
                "{} of {tasks} tasks are {what} ({}{more})",
                numbers.len(),
                ranges[..ranges.len().min(10)].join(", ")
            )
        })
    };
    let faults: Vec<String> =
        [(missing, "missing"), (doubled, "duplicated")].into_iter().filter_map(fault).collect();
    if faults.is_empty() {
        Ok(())
    } else {
        refuse(format_args!("cannot merge: {}", faults.join(", and ")))
    }
}
