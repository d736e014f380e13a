//! Answers formulas one after another, under limits that cost only the formula at hand.

use std::io::{self, Read};
use std::sync::Arc;
use std::time::{Duration, Instant};

use super::input::{Formulas, Input};
use super::{CommandResult, Status};
use crate::Reason;
use crate::syntax::read::document::Entry;
use crate::system::files;
use crate::system::limits::{self, MemoryLimit, Resumption, Will};

#[derive(Clone, Copy, clap::Args)]
pub(super) struct Memory {
    /// Give up on a formula at this much memory [default: what the machine, the cgroup and ulimit allow]
    #[arg(long = "memory-limit", value_name = "MIB", value_parser = mebibytes)]
    pub(super) bytes: Option<u64>,
}

fn mebibytes(text: &str) -> Result<u64, &'static str> {
    let number = text.parse::<u64>().ok().filter(|&number| number > 0);
    number
        .map(|number| number.saturating_mul(1 << 20))
        .ok_or("expected a whole number of MiB, such as 2048")
}

/// The formulas that a command has yet to answer.
pub(super) struct Batch {
    pub(super) formulas: Arc<Formulas>,
    timeout: Option<Duration>,
    /// The deadline of a single formula, whose time began with the command.
    single: Option<Instant>,
    first: usize,
    status: Status,
    /// Whether a new image of the program could go on.
    can_restart: bool,
}

/// The work on one formula.
pub(super) struct Turn<'a> {
    pub(super) entry: &'a Entry,
    deadline: Option<Instant>,
    status: Status,
    next: Option<usize>,
    /// The formulas that are lost if the work is abandoned: this one, or also all after it.
    lost: usize,
}

fn deadline(timeout: Option<Duration>) -> Option<Instant> {
    timeout.and_then(|timeout| Instant::now().checked_add(timeout))
}

impl Batch {
    /// Puts the limits in force and loads the input. `unread` is the answer if that reaches one.
    pub(super) fn load(
        input: &Input,
        timeout: Option<Duration>,
        memory: Memory,
        unread: impl Fn(Reason) -> String,
    ) -> Result<Self, String> {
        let (deadline, resumption) = (deadline(timeout), limits::resumption());
        let status = resumption.map_or(Status::Done, |earlier| Status::of_code(earlier.status));
        // The time limit is for one formula, and must not cut a list short.
        let watched = deadline.filter(|_| !input.lines && resumption.is_none());
        limits::leave(
            Will::new(unread, 1, status.or_worse(Status::Undecided) as u8, None),
            watched,
        );
        limits::enforce(MemoryLimit::Strict(memory.bytes));
        let formulas = match resumption {
            None => input.load(),
            Some(_) => {
                input.file.iter().for_each(|path| files::protect(path));
                let mut text = String::new();
                io::stdin().read_to_string(&mut text).map_err(|error| error.to_string())?;
                input.divide(text)
            }
        };
        limits::revoke();
        let formulas = Arc::new(formulas?);
        let several = formulas.entries().len() > 1;
        if several {
            limits::keep(Arc::clone(&formulas) as _);
        }
        let first = resumption.map_or(0, |earlier| earlier.place);
        let single = watched.filter(|_| !several);
        Ok(Self { formulas, timeout, single, first, status, can_restart: true })
    }

    /// For a command with another input, which cannot be read again.
    pub(super) fn forbid_restarts(&mut self) {
        self.can_restart = false;
    }

    pub(super) fn is_resumed(&self) -> bool {
        self.first > 0
    }

    /// Prepares for all formulas at once. If that reaches a limit, each gets the same answer.
    pub(super) fn prepare<T>(
        &self,
        answer: impl Fn(Reason) -> String,
        job: impl FnOnce() -> T,
    ) -> T {
        let left = self.formulas.entries().len().saturating_sub(self.first);
        let will = Will::new(answer, left, self.status.or_worse(Status::Undecided) as u8, None);
        limits::leave(will, self.single.or_else(|| deadline(self.timeout)));
        let result = job();
        limits::revoke();
        result
    }

    pub(super) fn answer(&self, mut answer: impl FnMut(&Turn) -> CommandResult) -> CommandResult {
        let (entries, mut status) = (self.formulas.entries(), self.status);
        for (place, entry) in entries.iter().enumerate().skip(self.first) {
            if place > self.first && self.can_restart {
                limits::refresh(Resumption { place, status: status as u8 });
            }
            let deadline = self.single.or_else(|| deadline(self.timeout));
            let next = Some(place + 1).filter(|&next| next < entries.len() && self.can_restart);
            let lost = next.unwrap_or(entries.len()) - place;
            let result = answer(&Turn { entry, deadline, status, next, lost });
            status = status.or_worse(result.inspect_err(|_| limits::revoke())?);
        }
        Ok(status)
    }
}

/// The formulas sum up their warnings when the last hold on them ends.
impl Drop for Batch {
    fn drop(&mut self) {
        limits::release();
    }
}

impl Turn<'_> {
    /// States the answer for the case that the work from here on must be abandoned.
    pub(super) fn fall_back_on(&self, answer: impl Fn(Reason) -> String) {
        let status = self.status.or_worse(Status::Undecided) as u8;
        limits::leave(Will::new(answer, self.lost, status, self.next), self.deadline);
    }

    /// Ends the limits. The command must do so before it answers.
    pub(super) fn finish(&self) {
        limits::revoke();
    }

    pub(super) fn time_left(&self) -> Option<Duration> {
        self.deadline.map(|deadline| deadline.saturating_duration_since(Instant::now()))
    }
}

impl AsRef<str> for Formulas {
    fn as_ref(&self) -> &str {
        self.document.text()
    }
}
