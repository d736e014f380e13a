//! The command line: one file a command, each with its `Arguments` and its `run`.

mod generate;

use std::process::ExitCode;

use clap::{Parser, Subcommand};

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
}

/// Runs the command that the process's arguments name.
pub fn main() -> ExitCode {
    let result: CommandResult = dispatch(Cli::parse().command);
    let status = result.unwrap_or_else(|error| {
        eprintln!("error: {error}");
        Status::BadInput
    });
    ExitCode::from(status as u8)
}

fn dispatch(command: Command) -> CommandResult {
    match command {
        Command::Generate(arguments) => generate::run(arguments),
    }
}
