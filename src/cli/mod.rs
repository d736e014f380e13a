//! The command line: one file a command, each with its `Arguments` and its `run`.

mod generate;
mod solve;

use std::io;
use std::process::ExitCode;

use clap::{Parser, Subcommand};

use crate::harness::files;

/// How a command ended. The numbers are part of the interface.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Status {
    Done = 0,
    /// A discrepancy, a regression or a model that fails.
    Finding = 1,
    BadInput = 2,
    Undecided = 3,
}

/// An error is printed on standard error and ends the command with [`Status::BadInput`].
type CommandResult = Result<Status, Box<dyn std::error::Error>>;

/// Solve, fuzz and benchmark modal and arithmetic μ-calculi.
#[derive(Parser)]
#[command(name = "mulab", version)]
struct Cli {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    Generate(generate::Arguments),
    /// Decide whether a formula is satisfiable
    Solve(solve::Arguments),
}

/// Runs the command that the process's arguments name.
pub fn main() -> ExitCode {
    let result: CommandResult = dispatch(Cli::parse().command);
    let status = result.unwrap_or_else(|error| {
        // A reader that has seen enough, such as `head`, is nothing to complain about.
        let kind = error.downcast_ref::<io::Error>().map(io::Error::kind);
        if kind == Some(io::ErrorKind::BrokenPipe) {
            return Status::Done;
        }
        files::note(format_args!("error: {error}"));
        Status::BadInput
    });
    ExitCode::from(status as u8)
}

fn dispatch(command: Command) -> CommandResult {
    match command {
        Command::Generate(arguments) => generate::run(arguments),
        Command::Solve(arguments) => solve::run(arguments),
    }
}
