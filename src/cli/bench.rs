//! `mulab bench`

use std::error::Error;
use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};
use std::time::Duration;

use super::input::seconds;
use super::{CommandResult, Status};
use crate::results::measurement::plain_text;
use crate::study::{self, Builds, Plan, Shard, Study, Summary};
use crate::system::files;
use crate::system::parallel;
use crate::system::process::ExternalSolver;

/// The disputed verdicts that are printed.
const MOST_CONFLICTS: usize = 20;

#[derive(clap::Args)]
#[command(after_help = "Examples:
  mulab bench study.toml
  mulab bench formulas/ --timeout 2 --solver 'other=other-solver {}' --out race.csv
  mulab bench study.toml --shard 2/8")]
pub(super) struct Arguments {
    #[command(flatten)]
    request: Request,
    /// Runs at a time [default: the number of cores]
    #[arg(long, short, value_name = "J")]
    jobs: Option<NonZeroUsize>,
    /// Run only part I of N, counted from 1
    #[arg(long, value_name = "I/N")]
    shard: Option<Shard>,
}

// What is to be measured, and where its rows go.
#[derive(clap::Args)]
pub(super) struct Request {
    /// One study file, or files and folders of formulas
    #[arg(required = true, value_name = "STUDY.toml|FILE")]
    inputs: Vec<PathBuf>,
    /// The CSV file [default: STUDY.csv beside the study, or bench.csv]
    #[arg(long, short, value_name = "X.csv")]
    out: Option<PathBuf>,
    /// The limit on the CPU time of a run, in place of the study's [default: 10]
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    timeout: Option<Duration>,
    /// Another solver to run on every formula: one of `mulab presets`, a .toml file, NAME=COMMAND {},
    /// or that with settings, as in NAME[syntax=ltl,output=stderr]=COMMAND {}
    #[arg(long = "solver", value_name = "SOLVER")]
    solvers: Vec<String>,
    /// The version of another solver, for its rows; without a name, that of all
    #[arg(long = "solver-version", value_name = "[NAME=]VERSION")]
    versions: Vec<String>,
    #[command(flatten)]
    pub(super) builds: Builds,
}

impl Request {
    fn study_file(&self) -> Option<&PathBuf> {
        self.inputs.iter().find(|path| {
            path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("toml"))
        })
    }

    pub(super) fn plan(&self) -> Result<Plan, Box<dyn Error>> {
        let mut study = match self.study_file() {
            Some(_) if self.inputs.len() > 1 => {
                return Err("a study file must be the only input".into());
            }
            Some(path) => Study::read(path)?,
            None => Study::of_files(&self.inputs),
        };
        let solver = |text: &String| {
            text.parse::<ExternalSolver>().map_err(|cause| format!("--solver '{text}': {cause}"))
        };
        study.amend(
            self.timeout,
            &self.solvers.iter().map(solver).collect::<Result<Vec<_>, _>>()?,
        )?;
        let mut plan = Plan::new(&study)?;
        self.versions.iter().try_for_each(|version| plan.state_version(version))?;
        for cause in &plan.left_out {
            files::note(format_args!("note: part of a grid is left out: {cause}"));
        }
        Ok(plan)
    }

    pub(super) fn out(&self, shard: Option<Shard>) -> PathBuf {
        let extension =
            shard.map_or("csv".to_owned(), |shard| format!("{}.csv", shard.file_stem()));
        let named_after = self.study_file().map_or(Path::new("bench"), PathBuf::as_path);
        self.out.clone().unwrap_or_else(|| named_after.with_extension(extension))
    }

    /// The same request, but for `--out`, as arguments.
    pub(super) fn arguments(&self) -> Vec<String> {
        let timeout = self.timeout.map(|time| format!("--timeout={}", time.as_secs_f64()));
        let solvers = self.solvers.iter().map(|solver| format!("--solver={solver}"));
        let inputs = self.inputs.iter().map(|path| path.to_string_lossy().into_owned());
        let builds = self.builds.any_build.then(|| "--any-build".to_owned());
        timeout
            .into_iter()
            .chain(builds)
            .chain(solvers)
            .chain(self.versions.iter().map(|version| format!("--solver-version={version}")))
            .chain(["--".to_owned()])
            .chain(inputs)
            .collect()
    }
}

pub(super) fn run(Arguments { request, jobs, shard }: Arguments) -> CommandResult {
    let (plan, out) = (request.plan()?, request.out(shard));
    let (shard, jobs) = (shard.unwrap_or(Shard::WHOLE), jobs.unwrap_or_else(parallel::cores));
    if study::run(&plan, shard, jobs, request.builds, &out)? == 0 {
        files::note("nothing was left to run");
    }
    sum_up(&Summary::of(&out)?, &out)
}

/// Tells what a file holds. A disputed verdict is a finding.
pub(super) fn sum_up(summary: &Summary, path: &Path) -> CommandResult {
    for (solver, failure) in &summary.errors {
        files::note(plain_text(&format!("warning: {solver} failed, first at {failure}")));
    }
    for conflict in summary.conflicts.iter().take(MOST_CONFLICTS) {
        files::note(plain_text(&format!("disagreement: {conflict}")));
    }
    let rows = format!("{} rows", summary.verdicts.values().sum::<usize>());
    let verdicts = summary.verdicts.iter().map(|(verdict, count)| format!("{count} {verdict}"));
    let checks = summary.cross_checks.iter().map(|(check, count)| format!("{count} {check}"));
    let disputed =
        (!summary.conflicts.is_empty()).then(|| format!("{} disputed", summary.conflicts.len()));
    let counts: Vec<String> =
        [rows].into_iter().chain(verdicts).chain(checks).chain(disputed).collect();
    let evidence =
        summary.evidence.phrases().into_iter().map(|phrase| format!("; evidence {phrase}"));
    let evidence: String = evidence.collect();
    let printed =
        files::print_line(format_args!("{}: {}{evidence}", path.display(), counts.join(", ")));
    // A closed pipe must not turn a finding into success.
    if summary.conflicts.is_empty() {
        Ok(printed.map(|()| Status::Done)?)
    } else {
        Ok(Status::Finding)
    }
}
