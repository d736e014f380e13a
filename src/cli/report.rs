//! `mulab report`

use std::path::PathBuf;

use super::{CommandResult, Status};
use crate::results::report;
use crate::system::files;

#[derive(clap::Args)]
#[command(after_help = "Examples:
  mulab report study.csv --out reports/study
  mulab report history/*.csv --out trend")]
pub(super) struct Arguments {
    /// Files that `bench` or `run` wrote
    #[arg(required = true, value_name = "X.csv")]
    files: Vec<PathBuf>,
    /// The folder for index.html, fits.csv, plots/ and tables/
    #[arg(long, short, value_name = "DIR")]
    out: PathBuf,
}

pub(super) fn run(arguments: Arguments) -> CommandResult {
    files::print_line(report::write(&arguments.files, &arguments.out)?.display())?;
    Ok(Status::Done)
}
