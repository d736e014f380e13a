//! What is answered for work that is abandoned, and how the command goes on.

use std::io::{self, Seek, Write};
use std::os::unix::process::CommandExt;
use std::process::{self, Command};

use serde::{Deserialize, Serialize};

use super::supervisor;
use crate::Reason;
use crate::system::files;
use crate::system::process::own_program;

/// The exit statuses of a command that leaves something undecided, and of one that fails.
const UNDECIDED: u8 = 3;
const FAILED: u8 = 2;

const RESUME: &str = "--internal-resume=";

#[derive(Clone, Copy)]
pub(super) enum Cause {
    Time,
    Memory,
}

#[derive(Serialize, Deserialize)]
pub(crate) struct Will {
    /// The answer for each [`Cause`].
    answers: [String; 2],
    /// How many formulas get it.
    count: usize,
    /// The exit status so far, with this answer.
    status: u8,
    /// The place of the next formula, if there is one.
    next: Option<usize>,
}

/// A place among the formulas, and the exit status of those before it.
#[derive(Clone, Copy)]
pub(crate) struct Resumption {
    pub(crate) place: usize,
    pub(crate) status: u8,
}

impl Will {
    pub(crate) fn new(
        answer: impl Fn(Reason) -> String,
        count: usize,
        status: u8,
        next: Option<usize>,
    ) -> Self {
        Self { answers: [Reason::Timeout, Reason::MemoryLimit].map(answer), count, status, next }
    }
}

pub(super) fn carry_out(will: Option<&Will>, cause: Cause, text: &[u8]) -> ! {
    let Some(Will { answers, count, status, next }) = will else {
        files::note(format_args!("error: {}", Reason::MemoryLimit));
        process::exit(UNDECIDED.into())
    };
    let printed = (0..*count).try_for_each(|_| files::print_line(&answers[cause as usize]));
    let error = match (printed, *next) {
        (Err(error), _) if error.kind() != io::ErrorKind::BrokenPipe => error.to_string(),
        (Ok(()), Some(place)) => match (Resumption { place, status: *status }).start(text) {
            Err(error) => format!("cannot go on to the next formula: {error}"),
        },
        _ => process::exit((*status).into()),
    };
    files::note(format_args!("error: {error}"));
    process::exit(FAILED.into())
}

impl Resumption {
    pub(super) fn parse(argument: &str) -> Option<Self> {
        let (place, status) = argument.strip_prefix(RESUME)?.split_once(',')?;
        Some(Self { place: place.parse().ok()?, status: status.parse().ok()? })
    }

    /// Replaces this process by the same command, with the formulas on its standard input.
    pub(super) fn start(self, text: &[u8]) -> io::Result<std::convert::Infallible> {
        let mut input = tempfile::tempfile()?;
        input.write_all(text)?;
        input.rewind()?;
        let mut command = Command::new(own_program()?);
        command.arg0("mulab").args(supervisor::is_supervised().then_some(supervisor::FLAG));
        command.arg(format!("{RESUME}{},{}", self.place, self.status));
        Err(command.args(super::arguments().skip(1)).stdin(input).exec())
    }
}
