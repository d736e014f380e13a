//! Studies: from a file that states a grid to a CSV file with one row a run.

mod numbers;
mod spec;

mod cell;
mod contender;
pub(crate) mod engine_name;
mod recipe;
pub(crate) mod worker;

mod corpus;
mod course;
mod grid;
mod known;
mod plan;
mod provenance;
mod shard;

mod extension;
mod journal;
mod progress;

mod excerpt;
mod merge;
mod replay;
mod runner;
pub(crate) mod slurm;
mod summary;

use std::fmt::Display;
use std::io;
use std::path::Path;
use std::str::FromStr;

use sha2::{Digest, Sha256};

use crate::results::measurement::ReadError;
pub(crate) use excerpt::write_excerpt;
pub(crate) use merge::merge;
pub(crate) use plan::Plan;
pub(crate) use provenance::{Builds, now};
pub(crate) use replay::{Replay, Selection, save_findings};
pub(crate) use runner::run;
pub(crate) use shard::Shard;
pub(crate) use spec::Study;
pub(crate) use summary::Summary;

/// Why a study cannot go on. Rows already written are never affected.
#[derive(Debug, thiserror::Error)]
pub(crate) enum StudyError {
    /// The request or a file is at fault.
    #[error("{0}")]
    Refused(String),
    #[error(transparent)]
    Read(#[from] ReadError),
    #[error(transparent)]
    Slurm(#[from] slurm::SlurmError),
    #[error(transparent)]
    Io(#[from] io::Error),
}

fn refuse<T>(cause: impl Display) -> Result<T, StudyError> {
    Err(StudyError::Refused(cause.to_string()))
}

/// Turns an error into one that names its place.
fn at<E: Display>(place: impl Display) -> impl FnOnce(E) -> StudyError {
    move |cause| StudyError::Refused(format!("{place}: {cause}"))
}

/// Reads the text of a row's cell.
fn column<T: FromStr<Err: Display>>(name: &str, text: &str) -> Result<T, StudyError> {
    text.parse().map_err(at(format_args!("column `{name}`")))
}

fn read_text(path: &Path) -> Result<String, StudyError> {
    Ok(crate::system::files::read_text(path, crate::syntax::limits::TEXT_BYTES)?)
}

/// The start of a SHA-256 digest. The letter keeps a spreadsheet from reading it as a number.
fn fingerprint(digest: Sha256) -> String {
    digest.finalize()[..8].iter().fold("h".to_owned(), |text, byte| format!("{text}{byte:02x}"))
}
