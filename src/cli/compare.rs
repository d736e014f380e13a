//! `mulab compare`

use std::path::PathBuf;

use super::{CommandResult, Status};
use crate::results::compare::{Comparison, Request};
use crate::study;
use crate::system::files;

/// How often a study of regressed formulas is gone through, if only their time has risen.
const TIMED_REPETITIONS: u32 = 5;

#[derive(clap::Args)]
#[command(after_help = "Examples:
  mulab compare monday.csv tuesday.csv --out summary.md
  mulab compare monday.csv tuesday.csv --baseline release.csv")]
pub(super) struct Arguments {
    /// The earlier measurements
    #[arg(value_name = "OLD.csv")]
    old: PathBuf,
    /// The later measurements
    #[arg(value_name = "NEW.csv")]
    new: PathBuf,
    /// Also hold NEW against this pinned run, so that a creep adds up
    #[arg(long, value_name = "BASE.csv")]
    baseline: Option<PathBuf>,
    /// Hold NEW against the verdicts with evidence in this file, and add the new ones to it
    #[arg(long, value_name = "PROVEN.csv")]
    proven: Option<PathBuf>,
    /// Make a change in time a note, and no regression
    #[arg(long)]
    ignore_time: bool,
    /// Write the formulas that regressed to this new folder, with a study.toml of them alone
    #[arg(long, value_name = "DIR")]
    regressed: Option<PathBuf>,
    /// Also write the summary to this file
    #[arg(long, short, value_name = "SUMMARY.md")]
    out: Option<PathBuf>,
}

pub(super) fn run(arguments: Arguments) -> CommandResult {
    let Arguments { old, new, baseline, proven, ignore_time, regressed, out } = &arguments;
    let (baseline, proven) = (baseline.as_deref(), proven.as_deref());
    let inputs = [old.as_path(), new].into_iter().chain(baseline);
    inputs.for_each(files::protect);
    proven.map(|path| files::check_output(path, "the proven verdicts", [])).transpose()?;
    let comparison =
        Comparison::of(&Request { old, new, baseline, proven, ignore_time: *ignore_time })?;
    proven.into_iter().for_each(files::protect);
    let summary = comparison.markdown();
    if let Some(out) = out {
        files::replace(out, &summary)?;
    }
    if let Some((folder, (rows, is_timed))) = regressed.as_ref().zip(comparison.regressed_rows()) {
        study::write_excerpt(&rows, if is_timed { TIMED_REPETITIONS } else { 1 }, folder)?;
    }
    let printed = files::print(summary);
    // A closed pipe must not turn a regression into success.
    if comparison.has_regressions() {
        Ok(Status::Finding)
    } else {
        Ok(printed.map(|()| Status::Done)?)
    }
}
