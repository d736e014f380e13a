//! `mulab shrink`

use std::io;
use std::path::PathBuf;
use std::time::Duration;

use indicatif::ProgressBar;

use super::input::{Input, seconds};
use super::{CommandResult, Status};
use crate::system::files;
use crate::system::process::{self, CommandTemplate, Ending, Execution, Limits, scratch_file};
use crate::testing::shrink::shrink;
use crate::{Format, Written};

#[derive(clap::Args)]
#[command(after_help = "Examples:
  mulab shrink big.mu --while 'mulab solve {} | grep -q ^unsat'
  mulab shrink crash.mu --while '! ./my-solver {}' --out small.mu
  mulab shrink big.ltl --to ltl --while '! timeout 2 aalta < {}'")]
pub(super) struct Arguments {
    /// A shell command, in which {} is a file with the formula
    #[arg(long = "while", value_name = "COMMAND {}")]
    command: CommandTemplate,
    /// The syntax of that file and of the result; candidates that it cannot express are skipped
    #[arg(long, value_name = "SYNTAX", default_value = "native")]
    to: Format,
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
    fn try_on(&self, text: &str) -> io::Result<Execution> {
        let file = scratch_file(text, self.to.extension())?;
        let limits = Limits { time: Some(self.timeout), ..Limits::default() };
        process::run(self.command.command(file.path()), limits)
    }

    fn keep(&self, text: &str) -> io::Result<()> {
        self.out.iter().try_for_each(|path| files::replace(path, text))
    }
}

pub(super) fn run(arguments: Arguments) -> CommandResult {
    let formulas = arguments.input.load()?;
    let [entry] = formulas.entries() else {
        return Err("there is more than one formula; choose one with --pick".into());
    };
    let formula = formulas.parse(entry)?.formula;
    let text = formula.write(arguments.to)?.text;
    let first = arguments.try_on(&text)?;
    if first.ending != Ending::Exited(0) {
        let complaint = first.complaint();
        return Err(format!(
            "the command must exit with status 0 on the formula as given, but: {complaint}"
        )
        .into());
    }
    arguments.keep(&text)?;
    let bar = ProgressBar::new_spinner();
    let (mut runs, mut size) = (1, formula.size());
    let smallest = shrink(&formula, |candidate| {
        let Ok(Written { text, .. }) = candidate.write(arguments.to) else { return Ok(false) };
        let lasts = arguments.try_on(&text)?.ending == Ending::Exited(0);
        if lasts {
            size = candidate.size();
            arguments.keep(&text)?;
        }
        runs += 1;
        bar.set_message(format!("{size} nodes after {runs} runs"));
        Ok::<bool, io::Error>(lasts)
    });
    bar.finish_and_clear();
    files::print(smallest?.write(arguments.to)?.text)?;
    files::note(format_args!("shrunk from {} to {size} nodes in {runs} runs", formula.size()));
    Ok(Status::Done)
}
