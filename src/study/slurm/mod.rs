//! A study as Slurm job arrays, one shard a job, on a file system that the nodes share.

mod commands;
mod ledger;
mod options;

use std::ffi::OsString;
use std::num::NonZeroUsize;
use std::path::{self, Path, PathBuf};
use std::process::Command;
use std::{env, fs};

use sha2::{Digest, Sha256};

use super::journal::{self, Contents};
use super::progress::ranges;
use super::{Builds, Plan, Shard, StudyError, at, fingerprint, merge, refuse};
use crate::system::files;
use crate::system::process::quote;
pub(crate) use commands::SlurmError;
use ledger::{Ledger, Place};
use options::Options;

/// The MiB that a job asks for beyond the limits of its runs: for mulab, and for what a run takes
/// before it is stopped.
const MEMORY_MARGIN: u64 = 256;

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
            self.merge()?;
            return Ok(State::Finished);
        }
        queued.retain(|index| missing.contains(index));
        let submitted: Vec<u64> =
            missing.into_iter().filter(|index| !queued.contains(index)).collect();
        let reply = if submitted.is_empty() { String::new() } else { self.submit(&submitted)? };
        Ok(State::Running { submitted, queued, reply })
    }

    /// Joins the shards, which must all be complete.
    pub(crate) fn merge(&self) -> Result<(), StudyError> {
        let files = self.all().map(|shard| self.file(shard)).collect::<Result<Vec<_>, _>>()?;
        merge(&files, self.builds, self.out)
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

    /// The shards that are with Slurm, on any cluster that they were sent to.
    pub(crate) fn queued(&self) -> Result<Vec<u64>, StudyError> {
        let mut places = Ledger::read(&self.folder()?)?.places;
        if places.is_empty() {
            // An earlier release kept no ledger.
            places.insert(Place { offset: 0, clusters: Options(self.options).clusters() });
        }
        let mut shards = Vec::new();
        for Place { offset, clusters } in places {
            let indices = commands::queued(&self.job_name(offset)?, &clusters)?;
            shards.extend(indices.into_iter().map(|index| index + offset));
        }
        shards.sort_unstable();
        shards.dedup();
        Ok(shards)
    }

    /// Where the shards and their logs lie.
    pub(crate) fn folder(&self) -> Result<PathBuf, StudyError> {
        path::absolute(self.out.with_extension("shards")).map_err(at(self.out.display()))
    }

    /// The batch script of the first array.
    pub(crate) fn script(&self) -> Result<String, StudyError> {
        self.script_for(0, &self.requests())
    }

    /// The cores of a job, and its memory unless the user asks for that.
    fn requests(&self) -> Vec<String> {
        let memory = (self.plan.memory() >> 20).saturating_mul(self.jobs.get() as u64);
        let memory = format!("--mem={}M", memory.saturating_add(MEMORY_MARGIN));
        let cores = format!("--cpus-per-task={}", self.jobs);
        [cores]
            .into_iter()
            .chain((!Options(self.options).ask_for_memory()).then_some(memory))
            .collect()
    }

    fn script_for(&self, offset: u64, requests: &[String]) -> Result<String, StudyError> {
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
        let requests: String =
            requests.iter().map(|request| format!("#SBATCH {request}\n")).collect();
        Ok(format!(
            "#!/bin/sh\n{requests}cd {here} || exit\nshard=$((SLURM_ARRAY_TASK_ID + {offset}))\n\
             exec {program} bench --jobs {jobs} --shard \"$shard/{count}\" \
             --out {folder}/\"$shard-of-{count}.csv\" {arguments}\n"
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
    /// extended while jobs of its earlier form are still with Slurm. A folder without jobs and
    /// without shards has not been begun.
    fn check_split(&self, is_idle: bool) -> Result<(), StudyError> {
        let (record, shards) =
            (self.folder()?.join("split.txt"), format!(" in {} shards", self.shards));
        let split = format!("study {}{shards}", self.plan.hash);
        let mut entries = fs::read_dir(self.folder()?)?.flatten();
        let has_shards =
            entries.any(|entry| entry.path().extension().is_some_and(|it| it == "csv"));
        match fs::read_to_string(&record) {
            Ok(earlier) if earlier == split => Ok(()),
            Ok(earlier) if !is_idle || has_shards && !earlier.ends_with(&shards) => {
                refuse(format_args!(
                    "{} was begun as {earlier}, and this is {split}. Keep --shards as it was, and extend a study only once its jobs have ended; or choose another --out",
                    self.folder()?.display()
                ))
            }
            _ => Ok(files::replace(&record, split)?),
        }
    }

    fn job_name(&self, offset: u64) -> Result<String, StudyError> {
        let folder = fs::canonicalize(self.folder()?)?;
        let hash = fingerprint(Sha256::new_with_prefix(folder.as_os_str().as_encoded_bytes()));
        Ok(if offset == 0 { format!("mulab-{hash}") } else { format!("mulab-{hash}+{offset}") })
    }

    /// Submits as many arrays as the cluster's limit on their size makes necessary.
    fn submit(&self, mut shards: &[u64]) -> Result<String, StudyError> {
        let (options, mut requests) = (Options(self.options), self.requests());
        let mut highest = commands::highest_index(&options.clusters()).unwrap_or(u64::MAX);
        let mut replies: Vec<String> = Vec::new();
        while let Some(&first) = shards.first() {
            let offset = (first - 1) / highest * highest;
            let (part, rest) =
                shards.split_at(shards.partition_point(|&it| it - offset <= highest));
            let indices: Vec<u64> = part.iter().map(|shard| shard - offset).collect();
            let top = indices[indices.len() - 1];
            let previous = replies.last().and_then(|reply| job_number(reply));
            match self.submit_array(offset, &indices, &requests, previous) {
                Ok(reply) => {
                    replies.push(reply);
                    shards = rest;
                }
                // Not every cluster tells its limit, and there is a second one on the count of jobs.
                Err(StudyError::Slurm(error))
                    if error.says("job array specification") && top > 1 =>
                {
                    highest = top / 2;
                }
                Err(StudyError::Slurm(error))
                    if error.says("Memory specification") && requests.len() > 1 =>
                {
                    let request = requests.remove(1);
                    files::note(format_args!(
                        "warning: no node offers {request}, so the jobs get the cluster's default"
                    ));
                }
                Err(error) => return Err(error),
            }
        }
        Ok(replies.join("\n"))
    }

    fn submit_array(
        &self,
        offset: u64,
        indices: &[u64],
        requests: &[String],
        previous: Option<u64>,
    ) -> Result<String, StudyError> {
        let folder = self.folder()?.to_string_lossy().replace('%', "%%");
        if folder.contains('\\') {
            return refuse(format_args!(
                "Slurm cannot write logs to {folder}, which has a backslash; choose another --out"
            ));
        }
        let (options, script) = (Options(self.options), self.script_for(offset, requests)?);
        let log = if offset == 0 { String::new() } else { format!("{offset}+") };
        let throttle = options.throttle().map(|most| format!("%{most}"));
        // A throttle holds for one array, so throttled arrays run one after another.
        let previous = previous.filter(|_| throttle.is_some());
        let mut sbatch = Command::new("sbatch");
        sbatch
            .args(requests)
            .arg(format!("--output={folder}/{log}%a.log"))
            .arg("--open-mode=append");
        sbatch.args(self.options).args(previous.map(|job| format!("--dependency=afterany:{job}")));
        sbatch.arg(format!("--job-name={}", self.job_name(offset)?));
        sbatch.arg(format!(
            "--array={}{}",
            ranges(indices).join(","),
            throttle.unwrap_or_default()
        ));

        // The ledger comes first, so that no job is unknown to it. A rejected array is struck out.
        let (mut ledger, place) =
            (Ledger::read(&self.folder()?)?, Place { offset, clusters: options.clusters() });
        let is_new = ledger.places.insert(place.clone());
        ledger.save()?;
        let reply = commands::ask(&mut sbatch, &script);
        // After a time-out the controller may have the array all the same.
        if is_new && reply.as_ref().is_err_and(|error| !error.says("timed out")) {
            ledger.places.remove(&place);
            ledger.save()?;
        }
        Ok(reply?)
    }
}

/// The first number in what `sbatch` printed.
fn job_number(reply: &str) -> Option<u64> {
    reply.split(|c: char| !c.is_ascii_digit()).find_map(|digits| digits.parse().ok())
}
