//! Slurm's own commands.

use std::io::{self, Write};
use std::process::{Command, Stdio};
use std::time::Duration;
use std::{env, thread};

/// How often `squeue` is tried, since a busy controller drops requests.
const TRIES: u32 = 3;

#[derive(Debug, thiserror::Error)]
pub(crate) enum SlurmError {
    #[error("cannot run Slurm's {0}: {1}")]
    Missing(String, io::Error),
    #[error("{0} failed: {1}")]
    Failed(String, String),
}

impl SlurmError {
    pub(super) fn says(&self, words: &str) -> bool {
        matches!(self, Self::Failed(_, message) if message.contains(words))
    }
}

/// The indices of the jobs of this name that are pending, running or suspended.
pub(super) fn queued(name: &str, clusters: &str) -> Result<Vec<u64>, SlurmError> {
    let mut squeue = command("squeue", clusters);
    squeue.args(["--noheader", "--array", "--all", "--format=%K", "--name", name]);
    let mut listing = ask(&mut squeue, "");
    for _ in 1..TRIES {
        if let Err(SlurmError::Failed(..)) = listing {
            thread::sleep(Duration::from_millis(500));
            listing = ask(&mut squeue, "");
        }
    }
    Ok(listing?.lines().filter_map(|index| index.trim().parse().ok()).collect())
}

/// The highest index that an array may have, if the controller tells.
pub(super) fn highest_index(clusters: &str) -> Option<u64> {
    let settings = ask(command("scontrol", clusters).args(["show", "config"]), "").ok()?;
    let size = settings.lines().find_map(|line| line.trim().strip_prefix("MaxArraySize"))?;
    size.trim_start_matches([' ', '=']).parse::<u64>().ok()?.checked_sub(1).filter(|&top| top > 0)
}

/// A command that the user's defaults for listings do not filter or send to another cluster.
fn command(program: &str, clusters: &str) -> Command {
    let mut command = Command::new(program);
    for (name, _) in env::vars_os() {
        if name.as_encoded_bytes().starts_with(b"SQUEUE_") || name == "SLURM_CLUSTERS" {
            command.env_remove(name);
        }
    }
    command.args((!clusters.is_empty()).then(|| format!("--clusters={clusters}")));
    command
}

/// Runs a command and returns what it prints.
pub(super) fn ask(command: &mut Command, input: &str) -> Result<String, SlurmError> {
    let name = command.get_program().to_string_lossy().into_owned();
    let child = command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn();
    let output = child.and_then(|mut child| {
        // If it ends without reading, its own message says why.
        let _ = child.stdin.take().map(|mut stdin| stdin.write_all(input.as_bytes()));
        child.wait_with_output()
    });
    let text = |bytes: &[u8]| String::from_utf8_lossy(bytes).trim().to_owned();
    match output {
        Ok(output) if output.status.success() => Ok(text(&output.stdout)),
        Ok(output) => Err(SlurmError::Failed(name, text(&output.stderr))),
        Err(error) => Err(SlurmError::Missing(name, error)),
    }
}
