//! Joins the shards of a study, if together they hold every row once.

use std::path::{Path, PathBuf};

use super::journal::Journal;
use super::progress::{Progress, ranges};
use super::{StudyError, refuse};
use crate::results::measurement::{self, Row};
use crate::system::files;

/// Writes the rows of all shards to `out` in the order of their tasks.
pub(crate) fn merge(shards: &[PathBuf], out: &Path) -> Result<(), StudyError> {
    let mut rows: Vec<Row> = Vec::new();
    for shard in shards {
        let more = measurement::read_all(shard)?;
        for row in &more {
            check_kinship(row, rows.first().unwrap_or(&more[0]), shard)?;
        }
        rows.extend(more);
    }
    let Some(first) = rows.iter().min_by_key(|row| &row.started).cloned() else {
        return refuse("the shards have no rows");
    };
    check_coverage(&rows, first.tasks.unwrap_or(0))?;

    rows.sort_by_key(|row| (row.task, row.step));
    let mut merged = measurement::header().into_bytes();
    for row in rows {
        // One study has one date, or a report would take its shards for a trend.
        merged.extend(Row { started: first.started.clone(), ..row }.line()?);
    }
    let (_lock, earlier) = Journal::open(out, &first.study_hash)?;
    if earlier.first_row.is_some_and(|row| row.started != first.started) {
        return refuse(format_args!(
            "{} holds another run of this study; choose another --out",
            out.display()
        ));
    }
    Ok(files::replace(out, merged)?)
}

fn check_kinship(row: &Row, first: &Row, shard: &Path) -> Result<(), StudyError> {
    let shard = shard.display();
    if row.task.and(row.tasks).and(row.step).is_none() {
        refuse(format_args!(
            "{shard} lacks the columns `task`, `tasks` and `step`, by which gaps are found"
        ))
    } else if row.study_hash != first.study_hash {
        refuse(format_args!("{shard} is from another study than the rows before it"))
    } else if row.commit != first.commit {
        refuse(format_args!(
            "{shard} is from build {}, the rows before it from {}",
            row.commit, first.commit
        ))
    } else {
        Ok(())
    }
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
