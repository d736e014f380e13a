//! Which steps of which tasks some rows cover.

use std::collections::{BTreeMap, BTreeSet};

use super::course::Outcome;
use crate::results::measurement::Row;

#[derive(Default)]
pub(super) struct Progress {
    /// Each task and step, with its outcome and whether it was the task's last.
    steps: BTreeMap<(u64, u64), (Outcome, bool)>,
    /// The tasks with a step that was seen twice.
    pub(super) doubled: BTreeSet<u64>,
}

impl Progress {
    pub(super) fn add(&mut self, row: &Row) {
        let (task, step) = (row.task.unwrap_or(0), row.step.unwrap_or(0));
        if self.steps.insert((task, step), (Outcome::of(row), row.last_step)).is_some() {
            self.doubled.insert(task);
        }
    }

    pub(super) fn outcome(&self, task: u64, step: u64) -> Option<Outcome> {
        self.steps.get(&(task, step)).map(|&(outcome, _)| outcome)
    }

    pub(super) fn is_complete(&self, task: u64) -> bool {
        (1..).map_while(|step| self.steps.get(&(task, step))).any(|&(_, is_last)| is_last)
    }
}

/// Ascending numbers as runs, such as `1-3,7`.
pub(super) fn ranges(numbers: &[u64]) -> Vec<String> {
    let range = |run: &[u64]| match run {
        [first, .., last] => format!("{first}-{last}"),
        _ => run[0].to_string(),
    };
    numbers.chunk_by(|a, b| a + 1 == *b).map(range).collect()
}
