//! `mulab run`

use std::error::Error;
use std::fs::{self, File};
use std::io::ErrorKind;
use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};

use super::bench::sum_up;
use super::{CommandResult, Status};
use crate::Logic;
use crate::results::report;
use crate::study::{self, Builds, Plan, Shard, Study, Summary};
use crate::system::files;
use crate::system::parallel;

/// The formulas of different `--seed`s are this far apart.
const SEEDS_APART: u64 = 1000;

struct Grid {
    sizes: &'static [u32],
    depths: &'static [u32],
    seeds: u64,
    timeout: f64,
    memory_mib: u32,
}

const QUICK: Grid = Grid {
    sizes: &[20, 45, 100, 225, 500],
    depths: &[0, 1, 2, 3],
    seeds: 5,
    timeout: 0.5,
    memory_mib: 400,
};
const FULL: Grid = Grid {
    sizes: &[25, 50, 100, 200, 400, 800, 1600],
    depths: &[0, 1, 2, 3, 4],
    seeds: 40,
    timeout: 2.0,
    memory_mib: 2048,
};

#[derive(clap::Args)]
#[command(after_help = "Examples:\n  mulab run --quick\n  mulab run --seed 7 --out results")]
pub(super) struct Arguments {
    /// A small grid, which takes seconds and not minutes
    #[arg(long)]
    quick: bool,
    /// Chooses the formulas
    #[arg(long, value_name = "S", default_value_t = 0)]
    seed: u64,
    /// The folder for bench-data/ and reports/
    #[arg(long, short, value_name = "DIR", default_value = ".")]
    out: PathBuf,
    /// Runs at a time [default: the number of cores]
    #[arg(long, short, value_name = "J")]
    jobs: Option<NonZeroUsize>,
}

impl Grid {
    fn study(&self, seed: u64) -> String {
        let Self { sizes, depths, seeds, timeout, memory_mib } = self;
        let logics: Vec<&str> = Logic::ALL.iter().map(|logic| logic.name()).collect();
        let first = seed.wrapping_mul(SEEDS_APART).min(u64::MAX - seeds) + 1;
        let last = first + (seeds - 1);
        format!(
            "# The study of one `mulab run`. `mulab bench` on this file resumes it.\n\
             format = 1\ncross_check = true\ntimeout = {timeout}\nmemory_mib = {memory_mib}\n\n\
             [[random]]\nlogics = {logics:?}\nsizes = {sizes:?}\ndepths = {depths:?}\n\
             seeds = {{ from = \"{first}\", to = \"{last}\" }}\n"
        )
    }
}

pub(super) fn run(Arguments { quick, seed, out, jobs }: Arguments) -> CommandResult {
    let name = claim_name(&out)?;
    let [study_file, rows] =
        ["toml", "csv"].map(|kind| out.join("bench-data").join(format!("{name}.{kind}")));
    files::replace(&study_file, if quick { QUICK } else { FULL }.study(seed))?;
    let plan = Plan::new(&Study::read(&study_file)?)?;
    files::note(format_args!(
        "measuring; if it is stopped, `mulab bench {}` resumes",
        study_file.display()
    ));
    study::run(
        &plan,
        Shard::WHOLE,
        jobs.unwrap_or_else(parallel::cores),
        Builds::default(),
        &rows,
    )?;

    let page = report::write(std::slice::from_ref(&rows), &out.join("reports").join(&name))?;
    let summary = Summary::of(&rows)?;
    for path in study::save_findings(&rows, &rows.with_extension("findings"))? {
        files::note(format_args!("saved {}", path.display()));
    }
    let status = sum_up(&summary, &rows)?;
    files::print_line(page.display())?;
    Ok(if summary.errors.is_empty() { status } else { Status::Finding })
}

/// A name that no earlier run has, claimed by creating its CSV file.
fn claim_name(out: &Path) -> Result<String, Box<dyn Error>> {
    let folder = out.join("bench-data");
    let failure = |error| format!("cannot write to {}: {error}", folder.display());
    fs::create_dir_all(&folder).map_err(failure)?;
    let time = study::now().replace(['-', ':'], "");
    let mut copy = 0;
    loop {
        copy += 1;
        let name = if copy == 1 { format!("run-{time}") } else { format!("run-{time}-{copy}") };
        if out.join("reports").join(&name).exists() {
            continue;
        }
        match File::create_new(folder.join(format!("{name}.csv"))) {
            Err(error) if error.kind() == ErrorKind::AlreadyExists => {}
            created => return Ok(created.map(|_| name).map_err(failure)?),
        }
    }
}
