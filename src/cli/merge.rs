//! `mulab merge`

use std::path::PathBuf;

use super::CommandResult;
use super::bench::sum_up;
use crate::study::{self, Builds, Summary};
use crate::system::files;

#[derive(clap::Args)]
#[command(after_help = "Example:\n  mulab merge study.*-of-8.csv --out study.csv")]
pub(super) struct Arguments {
    /// The files that `bench --shard` wrote
    #[arg(required = true, value_name = "SHARD.csv")]
    shards: Vec<PathBuf>,
    /// The merged file
    #[arg(long, short, value_name = "X.csv")]
    out: PathBuf,
    #[command(flatten)]
    builds: Builds,
}

pub(super) fn run(Arguments { shards, out, builds }: Arguments) -> CommandResult {
    shards.iter().for_each(|shard| files::protect(shard));
    study::merge(&shards, builds, &out)?;
    sum_up(&Summary::of(&out)?, &out)
}
