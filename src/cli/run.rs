//! `mulab run`

use std::error::Error;
use std::fs::{self, File};
use std::io::ErrorKind;
use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};

use mulab_generators::Shape;

use super::bench::sum_up;
use super::{CommandResult, Status};
use crate::Logic;
use crate::results::report;
use crate::study::{self, Builds, Plan, Shard, Study, Summary};
use crate::system::files;
use crate::system::parallel;

/// The formulas of different `--seed`s are this far apart.
const SEEDS_APART: u64 = 1000;

/// A built-in study: `clausal` against size, and `automata` against depth. Work bounds it, so its
/// rows are the same on every machine.
struct Design {
    limits: &'static str,
    /// For each shape, the seeds that a cell begins with and its other keys.
    clausal: (u64, &'static str),
    automata: (u64, &'static str),
}

const QUICK: Design = Design {
    limits: "work_limit = 2_000_000\nmemory_mib = 400",
    clausal: (20, "depths = 2\nsizes = { from = 100, to = 460, step = 60 }"),
    automata: (24, "depths = [1, 2, 4, 6, 8]\nsizes = 200"),
};

/// A law shows only over a wide range, so each logic climbs as far as the limit allows. Much beyond
/// the last size, the default density is off the transition and the median changes its verdict. All
/// medians are sampled to one width, so that the cheap and steady ones do not decide the fit alone.
const FULL: Design = Design {
    limits: "work_limit = 3_000_000\nmemory_mib = 2048",
    clausal: (
        60,
        "depths = 2\nsizes = { from = 100, to = 820, step = 60 }\nclimb = true\n\
         sample = { width = 1.5, most_seeds = 120, most_work = 150_000_000 }",
    ),
    automata: (60, "depths = [1, 2, 3, 4, 6, 8]\nsizes = [160, 200, 240]"),
};

#[derive(clap::Args)]
#[command(after_help = "Examples:\n  mulab run --quick\n  mulab run --seed 7 --out results")]
pub(super) struct Arguments {
    /// A small study, which takes about a minute on two cores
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

impl Design {
    fn study(&self, seed: u64) -> String {
        let logics: Vec<&str> = Logic::ALL.iter().map(|logic| logic.name()).collect();
        let first = seed.wrapping_mul(SEEDS_APART).min(u64::MAX - SEEDS_APART) + 1;
        let table = |shape: Shape, (seeds, keys): (u64, &str)| {
            let last = first + (seeds - 1);
            format!(
                "[[random]]\nlogics = {logics:?}\nshapes = [\"{shape}\"]\n{keys}\n\
                 seeds = {{ from = \"{first}\", to = \"{last}\" }}\n"
            )
        };
        format!(
            "# The study of one `mulab run`. `mulab bench` on this file resumes or extends it.\n\
             format = 1\ncross_check = true\n{}\n\n{}\n{}",
            self.limits,
            table(Shape::Clausal, self.clausal),
            table(Shape::Automata, self.automata)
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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_generator_meets_both_studies_whole() {
        for (design, seed) in [(QUICK, 0), (FULL, 0), (FULL, u64::MAX)] {
            let plan = Plan::new(&Study::parse(&design.study(seed)).unwrap()).unwrap();
            assert!(plan.left_out.is_empty(), "{:?}", plan.left_out);
        }
    }
}
