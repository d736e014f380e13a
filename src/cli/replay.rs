//! `mulab replay`

use std::path::PathBuf;
use std::time::Duration;

use super::input::seconds;
use super::{CommandResult, Status};
use crate::base::verdict::VerdictKind;
use crate::results::measurement::{Conflicts, Row, plain_text};
use crate::study::{Replay, Selection};
use crate::system::files;

#[derive(clap::Args)]
#[command(after_help = "Examples:
  mulab replay study.csv --line 42
  mulab replay study.csv --line 42 --print > slow.mu")]
pub(super) struct Arguments {
    /// A file that `bench` or `run` wrote
    #[arg(value_name = "X.csv")]
    file: PathBuf,
    #[command(flatten)]
    selection: Selection,
    /// Print the formula instead of solving it
    #[arg(long)]
    print: bool,
    /// A time limit in place of the recorded one
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    timeout: Option<Duration>,
    /// Allow the shell command of another solver that the row holds
    #[arg(long)]
    trust: bool,
}

pub(super) fn run(arguments: Arguments) -> CommandResult {
    let replay = Replay::find(&arguments.file, &arguments.selection)?;
    if arguments.print {
        files::print(replay.text())?;
        return Ok(Status::Done);
    }
    if let Some(solver) = replay.external_solver()?.filter(|_| !arguments.trust) {
        let command = plain_text(solver.command.as_str());
        return Err(
            format!("this row runs the command `{command}`; add --trust to allow it").into()
        );
    }
    let row = replay.run(arguments.timeout)?;
    files::print_line(describe("now", &row))?;
    files::print_line(describe("recorded", &replay.recorded))?;
    let mut conflicts = Conflicts::default();
    conflicts.add(&Row { cross_check: None, expected: None, ..replay.recorded });
    conflicts.add(&row);
    let conflicts = conflicts.into_sentences();
    conflicts
        .iter()
        .for_each(|conflict| files::note(plain_text(&format!("disagreement: {conflict}"))));
    Ok(if conflicts.is_empty() && row.verdict != VerdictKind::Error {
        Status::Done
    } else {
        Status::Finding
    })
}

fn describe(when: &str, row: &Row) -> String {
    let facts = [
        row.wall_seconds.map(|seconds| format!("{seconds:.4} s")),
        row.work.map(|work| format!("work {work}")),
        row.nodes.map(|nodes| format!("{nodes} nodes")),
        Some(plain_text(&row.detail)).filter(|detail| !detail.is_empty()),
    ];
    format!(
        "{} ({when}): {}",
        row.verdict,
        facts.into_iter().flatten().collect::<Vec<_>>().join(", ")
    )
}
