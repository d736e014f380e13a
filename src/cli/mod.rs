//! The command line: one file a command, each with its `Arguments` and its `run`.

mod batch;
mod check;
mod completions;
mod convert;
mod crosscheck;
mod generate;
mod input;
mod presets;
mod shrink;
mod solve;

mod bench;
mod compare;
mod merge;
mod plot;
mod replay;
mod report;
mod run;
mod submit;
mod worker;

use std::io;
use std::process::ExitCode;

use clap::{Parser, Subcommand};

use crate::system::files;
use crate::system::limits::{self, MemoryLimit, Purpose};

/// How a command ended. The numbers are part of the interface.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Status {
    Done = 0,
    /// A discrepancy, a regression or evidence that fails.
    Finding = 1,
    BadInput = 2,
    Undecided = 3,
}

impl Status {
    fn of_code(code: u8) -> Self {
        let others = [Self::Finding, Self::BadInput, Self::Undecided];
        others.into_iter().find(|&status| status as u8 == code).unwrap_or(Self::Done)
    }

    /// The status of a command with two results: the one that a script must not miss.
    fn or_worse(self, other: Self) -> Self {
        let order = [Self::BadInput, Self::Finding, Self::Undecided];
        order.into_iter().find(|&status| status == self || status == other).unwrap_or(Self::Done)
    }
}

/// An error is printed on standard error and ends the command with [`Status::BadInput`].
type CommandResult = Result<Status, Box<dyn std::error::Error>>;

/// Solve, fuzz and benchmark modal and arithmetic μ-calculi.
#[derive(Parser)]
#[command(name = "mulab", version)]
#[command(after_help = "Examples:
  mulab run --quick
  mulab solve -e 'nu X. p & <2>X'
  mulab help solve

Exit status:
  0  done and decided
  1  a discrepancy, a regression or evidence that fails
  2  bad input or usage
  3  something was left undecided")]
struct Cli {
    #[command(subcommand)]
    command: Command,
}

// Only the arguments of the command that runs are built, since most solves are shorter than that.
#[derive(Subcommand)]
#[command(defer = true)]
enum Command {
    /// Decide whether a formula is satisfiable
    Solve(solve::Arguments),
    /// Check a formula against a model, or a certificate against a formula
    Check(check::Arguments),
    /// Rewrite a formula for another tool
    Convert(convert::Arguments),
    /// Print the script that makes a shell complete mulab's arguments
    Completions(completions::Arguments),
    /// Print random formulas, one a line, or a member of a scalable family
    Generate(generate::Arguments),
    /// Generate, solve and cross-check formulas of every logic, and plot the results
    ///
    /// The rows go to DIR/bench-data/run-TIME.csv and the report to DIR/reports/run-TIME/index.html.
    /// The exit status is 1 if a verdict is contradicted or the solver fails.
    Run(run::Arguments),
    /// Measure solvers on a study or on files, one CSV row a run
    ///
    /// The same command resumes a study that was stopped. The exit status is 1 if a verdict is disputed.
    Bench(bench::Arguments),
    /// Run a study as a Slurm job array
    ///
    /// Running it again submits only the shards that are neither complete nor in the queue, and merges
    /// them once all are complete.
    Submit(submit::Arguments),
    /// Join the shards of a study, refusing gaps and duplicates
    Merge(merge::Arguments),
    /// Run one row of a CSV file again
    ///
    /// The exit status is 1 if the run fails, or if its verdict is the opposite of the recorded or the
    /// known one.
    Replay(replay::Arguments),
    /// Plot measurements and fit their growth
    Report(report::Arguments),
    /// Draw one column of measurements against another, as a figure for a paper
    Plot(plot::Arguments),
    /// List regressions and improvements between two sets of measurements, as Markdown
    ///
    /// The exit status is 1 on opposite verdicts, a new crash, a new time-out where the old run took
    /// under half the limit, or a significant rise in work, model size, memory or time.
    Compare(compare::Arguments),
    #[command(hide = true)]
    Worker(worker::Arguments),
    /// Check solvers against independent oracles, and shrink and save each discrepancy
    Crosscheck(crosscheck::Arguments),
    /// Print the settings of the solvers that --solver knows by name, to use or to change
    Presets(presets::Arguments),
    /// Print the smallest formula found for which a command still exits with status 0
    Shrink(shrink::Arguments),
}

/// Runs the command that the process's arguments name.
pub fn main() -> ExitCode {
    let command = Cli::parse_from(limits::arguments()).command;
    guard(&command);
    let result: CommandResult = dispatch(command);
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

/// Sees to it that running out of memory is no crash.
fn guard(command: &Command) {
    use Command::{Bench, Check, Crosscheck, Replay, Run, Solve, Submit, Worker};
    match command {
        // Each run of a study is a process with limits of its own.
        Worker(_) => {}
        Bench(_) | Run(_) | Submit(_) | Replay(_) => limits::supervise(Purpose::Measuring),
        // These have `--memory-limit`, and put it in force themselves.
        Solve(_) | Check(_) | Crosscheck(_) => limits::supervise(Purpose::Computing),
        _ => {
            limits::supervise(Purpose::Computing);
            limits::enforce(MemoryLimit::Strict(None));
        }
    }
}

fn dispatch(command: Command) -> CommandResult {
    match command {
        Command::Solve(arguments) => solve::run(arguments),
        Command::Check(arguments) => check::run(arguments),
        Command::Convert(arguments) => convert::run(arguments),
        Command::Completions(arguments) => completions::run(arguments),
        Command::Generate(arguments) => generate::run(arguments),
        Command::Run(arguments) => run::run(arguments),
        Command::Bench(arguments) => bench::run(arguments),
        Command::Submit(arguments) => submit::run(arguments),
        Command::Merge(arguments) => merge::run(arguments),
        Command::Replay(arguments) => replay::run(arguments),
        Command::Plot(arguments) => plot::run(arguments),
        Command::Report(arguments) => report::run(arguments),
        Command::Compare(arguments) => compare::run(arguments),
        Command::Worker(arguments) => worker::run(arguments),
        Command::Crosscheck(arguments) => crosscheck::run(arguments),
        Command::Presets(arguments) => presets::run(arguments),
        Command::Shrink(arguments) => shrink::run(arguments),
    }
}
