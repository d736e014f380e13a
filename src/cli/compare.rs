//! `mulab compare`

use std::path::PathBuf;

use super::{CommandResult, Status};
use crate::results::compare::Comparison;
use crate::system::files;

#[derive(clap::Args)]
#[command(after_help = "Example:\n  mulab compare monday.csv tuesday.csv --out summary.md")]
pub(super) struct Arguments {
    /// The earlier measurements
    #[arg(value_name = "OLD.csv")]
    old: PathBuf,
    /// The later measurements
    #[arg(value_name = "NEW.csv")]
    new: PathBuf,
    /// Also write the summary to this file
    #[arg(long, short, value_name = "SUMMARY.md")]
    out: Option<PathBuf>,
}

pub(super) fn run(Arguments { old, new, out }: Arguments) -> CommandResult {
    let comparison = Comparison::of(&old, &new)?;
    let summary = comparison.markdown();
    if let Some(out) = out {
        files::replace(&out, &summary)?;
    }
    let printed = files::print(summary);
    // A closed pipe must not turn a regression into success.
    if comparison.has_regressions() {
        Ok(Status::Finding)
    } else {
        Ok(printed.map(|()| Status::Done)?)
    }
}
