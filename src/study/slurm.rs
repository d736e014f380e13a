//! A study as a Slurm job array, one shard a job, on a file system that the nodes share.

use std::ffi::OsString;
use std::io::Write;
use std::num::NonZeroUsize;
use std::path::{self, Path, PathBuf};
use std::process::{Command, Stdio};
use std::{env, fs};

use sha2::{Digest, Sha256};

use super::journal::{self, Contents};
use super::progress::ranges;
use super::{Builds, Plan, Shard, StudyError, at, fingerprint, merge, refuse};
use crate::system::process::quote;

pub(crate) struct Array<'a> {
    pub(crate) plan: &'a Plan,
    /// The arguments with which `mulab bench` makes the same plan.
    pub(crate) bench_arguments: Vec<String>,
    pub(crate) builds: Builds,
    pub(crate) out: &'a Path,
    pub(crate) shards: usize,
    /// Runs at a time within a job.
    pub(crate) jobs: NonZeroUsize,
    /// The user's own options for `sbatch`.
    pub(crate) options: &'a [OsString],
}

pub(crate) enum State {
    /// Every row is in the output file.
    Finished,
    /// Shards that were submitted just now, and shards that Slurm already had.
    Running { submitted: Vec<u64>, queued: Vec<u64>, reply: String },
}

impl Array<'_> {
    /// Submits the shards that are neither complete nor with Slurm, or merges them if all are complete.
    pub(crate) fn advance(&self) -> Result<State, StudyError> {
        if self.is_complete(self.out, Shard::WHOLE)? {
            return Ok(State::Finished);
        }
        let _lock = journal::lock(&self.folder()?.join("submit.lock"))?;
        // The queue comes first: a job that has left it has written all that it will.
        let mut queued = self.queued()?;
        let missing = self.missing()?;
        self.check_split(queued.is_empty())?;
        if missing.is_empty() {
            let files = self.all().map(|shard| self.file(shard)).collect::<Result<Vec<_>, _>>()?;
            merge(&files, self.builds, self.out)?;
            return Ok(State::Finished);
        }
        queued.retain(|index| missing.contains(index));
        let submitted: Vec<u64> =
            missing.into_iter().filter(|index| !queued.contains(index)).collect();
        let reply = if submitted.is_empty() { String::new() } else { self.submit(&submitted)? };
        Ok(State::Running { submitted, queued, reply })
    }

    /// The shards that are not complete.
    pub(crate) fn missing(&self) -> Result<Vec<u64>, StudyError> {
        let mut missing = Vec::new();
        for shard in self.all() {
            if !self.is_complete(&self.file(shard)?, shard)? {
                missing.push(shard.index as u64);
            }
        }
        Ok(missing)
    }

    /// The shards that are pending or running.
    pub(crate) fn queued(&self) -> Result<Vec<u64>, StudyError> {
        let mut squeue = Command::new("squeue");
        squeue.args(["--noheader", "--array", "--all", "--format=%K", "--name", &self.job_name()?]);
        Ok(ask(squeue, "")?.lines().filter_map(|index| index.trim().parse().ok()).collect())
    }

    /// Where the shards and their logs lie.
    pub(crate) fn folder(&self) -> Result<PathBuf, StudyError> {
        path::absolute(self.out.with_extension("shards")).map_err(at(self.out.display()))
    }

    pub(crate) fn script(&self) -> Result<String, StudyError> {
        let word = |path: &Path| match path.to_str() {
            // Slurm refuses a script with a carriage return.
            Some(text) if !text.contains('\r') => Ok(quote(text)),
            _ => refuse(format_args!("{path:?} cannot be written in a batch script")),
        };
        let (here, program, folder) =
            (word(&env::current_dir()?)?, word(&env::current_exe()?)?, word(&self.folder()?)?);
        let arguments: Vec<String> =
            self.bench_arguments.iter().map(|argument| quote(argument)).collect();
        let (count, jobs, arguments) = (self.shards, self.jobs, arguments.join(" "));
        Ok(format!(
            "#!/bin/sh\ncd {here} || exit\nexec {program} bench --jobs {jobs} --shard \"$SLURM_ARRAY_TASK_ID/{count}\" \
             --out {folder}/\"$SLURM_ARRAY_TASK_ID-of-{count}.csv\" {arguments}\n"
        ))
    }

    /// The shards that have any task.
    fn all(&self) -> impl Iterator<Item = Shard> {
        let shards = (1..=self.shards).map(|index| Shard { index, count: self.shards });
        shards.filter(|&shard| self.plan.tasks(shard).next().is_some())
    }

    fn file(&self, shard: Shard) -> Result<PathBuf, StudyError> {
        Ok(self.folder()?.join(format!("{}.csv", shard.file_stem())))
    }

    fn is_complete(&self, file: &Path, shard: Shard) -> Result<bool, StudyError> {
        let progress = Contents::peek(file, self.plan)?.progress;
        Ok(self.plan.tasks(shard).all(|task| progress.is_complete(task.number)))
    }

    /// Refuses another number of shards than the folder was begun with, and a study that was
    /// extended while jobs of its earlier form are still with Slurm.
    fn check_split(&self, is_idle: bool) -> Result<(), StudyError> {
        let (record, shards) =
            (self.folder()?.join("split.txt"), format!(" in {} shards", self.shards));
        let split = format!("study {}{shards}", self.plan.hash);
        match fs::read_to_string(&record) {
            Ok(earlier) if earlier == split => Ok(()),
            Ok(earlier) if !(is_idle && earlier.ends_with(&shards)) => refuse(format_args!(
                "{} was begun as {earlier}, and this is {split}. Keep --shards as it was, and extend a study only once its jobs have ended; or choose another --out",
                self.folder()?.display()
            )),
            _ => Ok(crate::system::files::replace(&record, split)?),
        }
    }

    fn job_name(&self) -> Result<String, StudyError> {
        let folder = fs::canonicalize(self.folder()?)?;
        Ok(format!(
            "mulab-{}",
            fingerprint(Sha256::new_with_prefix(folder.as_os_str().as_encoded_bytes()))
        ))
    }

    fn submit(&self, shards: &[u64]) -> Result<String, StudyError> {
        let folder = self.folder()?.to_string_lossy().replace('%', "%%");
        if folder.contains('\\') {
            return refuse(format_args!(
                "Slurm cannot write logs to {folder}, which has a backslash; choose another --out"
            ));
        }
        let mut sbatch = Command::new("sbatch");
        sbatch
            .arg(format!("--cpus-per-task={}", self.jobs))
            .arg(format!("--output={folder}/%a.log"))
            .arg("--open-mode=append");
        sbatch
            .args(self.options)
            .arg(format!("--job-name={}", self.job_name()?))
            .arg(format!("--array={}", ranges(shards).join(",")));
        ask(sbatch, &self.script()?)
    }
}

/// Runs a Slurm command and returns what it prints.
fn ask(mut command: Command, input: &str) -> Result<String, StudyError> {
    let name = command.get_program().to_string_lossy().into_owned();
    let child = command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn();
    let mut child = child.map_err(at(format_args!("cannot run Slurm's {name}")))?;
    // If it ends without reading, its own message says why.
    let _ = child.stdin.take().map(|mut stdin| stdin.write_all(input.as_bytes()));
    let output = child.wait_with_output()?;
    if !output.status.success() {
        return refuse(format_args!(
            "{name} failed: {}",
            String::from_utf8_lossy(&output.stderr).trim()
        ));
    }
    Ok(String::from_utf8_lossy(&output.stdout).trim().to_owned())
}
