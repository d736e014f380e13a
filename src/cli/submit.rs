//! `mulab submit`

use std::error::Error;
use std::ffi::OsString;
use std::num::NonZeroUsize;
use std::thread;
use std::time::Duration;

use super::bench::{Request, sum_up};
use super::{CommandResult, Status};
use crate::study::slurm::{Array, State};
use crate::study::{StudyError, Summary};
use crate::system::files;

/// The longest pause between two looks at the queue.
const LONGEST_PAUSE: Duration = Duration::from_secs(30);
/// So many looks in a row may fail, which is longer than a controller takes to restart.
const MOST_FAILURES: u32 = 30;

#[derive(clap::Args)]
#[command(
    after_help = "Example:\n  mulab submit study.toml --shards 64 -- --partition=long --time=2:00:00"
)]
pub(super) struct Arguments {
    #[command(flatten)]
    request: Request,
    /// The number of jobs
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..))]
    shards: u16,
    /// Runs at a time within a job, and the cores that it asks for
    #[arg(long, short, value_name = "J", default_value = "1")]
    jobs: NonZeroUsize,
    /// Wait for the jobs, and merge their shards
    #[arg(long)]
    wait: bool,
    /// Print the batch script and submit nothing
    #[arg(long, conflicts_with = "wait")]
    dry_run: bool,
    /// Options for sbatch; --array=%N lets at most N jobs run at once
    #[arg(last = true, value_name = "SBATCH OPTION")]
    options: Vec<OsString>,
}

pub(super) fn run(arguments: Arguments) -> CommandResult {
    let Arguments { request, shards, jobs, options, .. } = &arguments;
    let (plan, out) = (request.plan()?, request.out(None));
    let array = Array {
        plan: &plan,
        bench_arguments: request.arguments(),
        builds: request.builds,
        out: &out,
        shards: (*shards).into(),
        jobs: *jobs,
        options,
    };
    if arguments.dry_run {
        files::print(array.script()?)?;
        return Ok(Status::Done);
    }
    if let State::Running { submitted, queued, reply } = array.advance()? {
        files::print_line(format_args!(
            "shards submitted: {}; already with Slurm: {}",
            submitted.len(),
            queued.len()
        ))?;
        if !reply.is_empty() {
            files::note(reply);
        }
        if !arguments.wait {
            return Ok(Status::Done);
        }
        wait_and_merge(&array)?;
    }
    sum_up(&Summary::of(&out)?, &out)
}

fn wait_and_merge(array: &Array) -> Result<(), Box<dyn Error>> {
    let (mut pause, mut failures) = (Duration::from_secs(1), 0);
    loop {
        match array.queued() {
            Ok(shards) if shards.is_empty() => break,
            Ok(_) => failures = 0,
            Err(StudyError::Slurm(_)) if array.missing()?.is_empty() => break,
            Err(StudyError::Slurm(error)) if failures < MOST_FAILURES => {
                if failures == 0 {
                    files::note(format_args!("warning: {error}; still waiting"));
                }
                failures += 1;
            }
            Err(error) => return Err(error.into()),
        }
        thread::sleep(pause);
        pause = LONGEST_PAUSE.min(pause.mul_f64(1.2));
    }
    match array.missing()?.len() {
        0 => Ok(array.merge()?),
        count => {
            let logs = array.folder()?;
            Err(format!(
                "shards that ended unfinished: {count}. See the logs in {}, and submit again",
                logs.display()
            )
            .into())
        }
    }
}
