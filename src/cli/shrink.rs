//! `mulab shrink`

use std::io;
use std::path::PathBuf;
use std::time::Duration;

use indicatif::ProgressBar;

use super::input::{Input, seconds};
use super::{CommandResult, Status};
use crate::Formula;
use crate::system::files;
use crate::system::process::{self, CommandTemplate, Ending, Execution, Limits, scratch_file};
use crate::testing::shrink::shrink;

#[derive(clap::Args)]
#[command(after_help = "Examples:
  mulab shrink big.mu --while 'mulab solve {} | grep -q ^unsat'
  mulab shrink crash.mu --while '! ./my-solver {}' --out small.mu")]
pub(super) struct Arguments {
    /// A shell command, in which {} is a file with the formula in native syntax
    #[arg(long = "while", value_name = "COMMAND {}")]
    command: CommandTemplate,
    /// Stop the command after this long, which counts as a failure
    #[arg(long, value_name = "SECONDS", value_parser = seconds, default_value = "60")]
    timeout: Duration,
    /// Also keep the smallest formula so far in this file, so that an interruption loses nothing
    #[arg(long, value_name = "FILE")]
    out: Option<PathBuf>,
    #[command(flatten)]
    input: Input,
}

impl Arguments {
    fn try_on(&self, formula: &Formula) -> io::Result<Execution> {
        let file = scratch_file(&formula.to_file_text(), "mu")?;
        let limits = Limits { time: Some(self.timeout), ..Limits::default() };
        process::run(self.command.command(file.path()), limits)
    }

    fn keep(&self, formula: &Formula) -> io::Result<()> {
        self.out.iter().try_for_each(|path| files::replace(path, formula.to_file_text()))
    }
}

pub(super) fn run(arguments: Arguments) -> CommandResult {
    let formulas = arguments.input.load()?;
    let [entry] = formulas.entries() else {
        return Err("there is more than one formula; choose one with --pick".into());
    };
    let formula = formulas.parse(entry)?.formula;
    let first = arguments.try_on(&formula)?;
    if first.ending != Ending::Exited(0) {
        let complaint = first.complaint();
        return Err(format!(
            "the command must exit with status 0 on the formula as given, but: {complaint}"
        )
        .into());
    }
    arguments.keep(&formula)?;
    let bar = ProgressBar::new_spinner();
    let (mut runs, mut size) = (1, formula.size());
    let smallest = shrink(&formula, |candidate| {
        let lasts = arguments.try_on(candidate)?.ending == Ending::Exited(0);
        if lasts {
            size = candidate.size();
            arguments.keep(candidate)?;
        }
        runs += 1;
        bar.set_message(format!("{size} nodes after {runs} runs"));
        Ok::<bool, io::Error>(lasts)
    });
    bar.finish_and_clear();
    files::print(smallest?.to_file_text())?;
    files::note(format_args!("shrunk from {} to {size} nodes in {runs} runs", formula.size()));
    Ok(Status::Done)
}
