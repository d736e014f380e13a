//! `mulab crosscheck`

use std::error::Error;
use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};
use std::time::Duration;

use clap::value_parser;
use indicatif::{ProgressBar, ProgressStyle};
use mulab_generators::Fragment;

use super::batch::Memory;
use super::input::{Input, seconds};
use super::{CommandResult, Status};
use crate::base::memory;
use crate::syntax::limits;
use crate::syntax::read::document::Entry;
use crate::system::files;
use crate::system::limits::{MemoryLimit, enforce};
use crate::system::parallel::cores;
use crate::system::process::{ExternalSolver, Limits};
use crate::testing::crosscheck::{
    Builtin, Campaign, Case, Effort, Examiner, Extent, External, Findings, Tally, Usage, Variety,
};
use crate::{Logic, Model};

const DEFAULT_COUNT: u64 = 1000;
/// A replay has few formulas, so each may take this much more work.
const REPLAY_FACTOR: u64 = 20;

#[derive(clap::Args)]
#[command(after_help = "Examples:
  mulab crosscheck --logic graded --seed 1 --count 10000
  mulab crosscheck --time 600 --out findings
  mulab crosscheck --logic relational --solver 'mine=./my-solver {}'
  mulab crosscheck findings/*.mu --solver 'mine=./my-solver {}'")]
pub(super) struct Arguments {
    /// Formulas to put before every oracle, such as saved findings, in place of generated ones
    #[arg(conflicts_with = "Generated")]
    files: Vec<PathBuf>,
    /// Another solver to test, whose first word is its verdict on the file {}; may be repeated
    #[arg(long, value_name = "NAME=COMMAND {}", value_parser = solver)]
    solver: Vec<(ExternalSolver, String)>,
    /// How long another solver may take on one formula
    #[arg(long, value_name = "SECONDS", value_parser = seconds, default_value = "5")]
    timeout: Duration,
    #[command(flatten)]
    memory: Memory,
    /// A factor on the work that mulab's engines and oracles may do on one formula
    #[arg(long, default_value_t = 1, value_parser = value_parser!(u64).range(1..))]
    effort: u64,
    /// Print how often each technique of the fast engine ran
    #[arg(long)]
    techniques: bool,
    #[command(flatten)]
    generated: Generated,
}

#[derive(clap::Args)]
struct Generated {
    /// The logic; may be repeated [default: every logic]
    #[arg(long, value_delimiter = ',')]
    logic: Vec<Logic>,
    /// The seed, which gives the same formulas on every machine
    #[arg(long, default_value_t = 0)]
    seed: u64,
    /// How many formulas of each logic [default: 1000, or no limit with --time]
    #[arg(long)]
    count: Option<u64>,
    /// Stop after this long, which the logics share equally
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    time: Option<Duration>,
    /// The folder for findings, which is made when there is one
    #[arg(long, value_name = "DIR", default_value = "mulab-findings")]
    out: PathBuf,
    /// How many findings of each cause to shrink and save; the rest are counted
    #[arg(long, default_value = "5")]
    keep: NonZeroUsize,
    /// How many threads [default: one a core]
    #[arg(long, value_parser = value_parser!(u16).range(1..=1024))]
    jobs: Option<u16>,
    /// The largest size to generate
    #[arg(long, default_value_t = 40, value_parser = value_parser!(u32).range(1..=10_000))]
    max_size: u32,
    /// The greatest alternation depth to generate
    #[arg(long, default_value_t = Variety::DEFAULT.max_alternation)]
    max_alternation: usize,
    /// Generate only this fragment: guarded, unguarded, modal, ctl, alternation-free or
    /// aconjunctive
    #[arg(long)]
    fragment: Option<Fragment>,
    /// The most labels to generate, besides the empty one
    #[arg(long, default_value_t = 2, value_parser = value_parser!(u8).range(0..=100))]
    labels: u8,
}

fn solver(text: &str) -> Result<(ExternalSolver, String), String> {
    text.parse().map(|solver| (solver, text.to_owned())).map_err(|error| format!("{error}"))
}

pub(super) fn run(arguments: Arguments) -> CommandResult {
    let memory = arguments.memory.bytes;
    enforce(MemoryLimit::Shared(memory));
    let limits = Limits { time: Some(arguments.timeout), memory, ..Limits::default() };
    let external = |(solver, description)| External { solver, description, limits };
    let others: Vec<External> = arguments.solver.into_iter().map(external).collect();
    let factor = if arguments.files.is_empty() { 1 } else { REPLAY_FACTOR };
    let effort = Effort::times(arguments.effort.saturating_mul(factor));
    let usage = Usage::default();
    let engine = Builtin { usage: arguments.techniques.then_some(&usage), ..effort.fast_engine() };
    let mut examiners = vec![Examiner { solver: &engine, reference: None, effort }];
    for solver in &others {
        let name = &solver.solver.name;
        if examiners.iter().any(|examiner| examiner.solver.name() == name) {
            return Err(format!("two solvers are named `{name}`; give this one another").into());
        }
        examiners.push(Examiner { solver, reference: Some(effort.fast_engine()), effort });
    }
    let status = match &arguments.files[..] {
        [] => generate(&arguments.generated, &examiners)?,
        paths => replay(paths, &examiners)?,
    };
    if memory::alarms() > 0 {
        files::note("note: the memory limit was reached, which left some solves unknown");
    }
    let printed =
        if arguments.techniques { files::print_line(format_args!("\n{usage}")) } else { Ok(()) };
    Ok(if status == Status::Done { printed.map(|()| status)? } else { status })
}

fn generate(arguments: &Generated, examiners: &[Examiner]) -> CommandResult {
    let logics = if arguments.logic.is_empty() { Logic::ALL } else { &arguments.logic };
    let findings = Findings::new(arguments.out.clone(), arguments.keep.get());
    let count = arguments.count.or(arguments.time.is_none().then_some(DEFAULT_COUNT));
    let campaign = Campaign {
        examiners,
        findings: &findings,
        variety: Variety {
            max_size: arguments.max_size as usize,
            max_alternation: arguments.max_alternation,
            fragment: arguments.fragment,
            labels: arguments.labels.into(),
        },
        seed: arguments.seed,
        extent: Extent {
            count: count.unwrap_or(u64::MAX),
            time: arguments.time.map_or(Duration::MAX, |time| time / logics.len() as u32),
        },
        jobs: arguments.jobs.map_or_else(|| cores().get(), usize::from),
    };
    // A reader that has gone must not turn a discrepancy into success.
    let mut printed = Ok(());
    for &logic in logics {
        let bar = progress_bar(logic, count);
        let tallies = campaign.run(logic, |tallies| show(&bar, tallies));
        bar.finish_and_clear();
        for (examiner, tally) in examiners.iter().zip(tallies?) {
            let name = examiner.solver.name();
            printed = printed.and(files::print_line(format_args!("{logic}, {name}: {tally}")));
        }
    }
    if findings.is_empty() {
        return Ok(printed.map(|()| Status::Done)?);
    }
    if let Err(error) = printed.and(files::print(format_args!("\n{findings}"))) {
        files::note(error);
    }
    Ok(Status::Finding)
}

/// It shows only on a terminal.
fn progress_bar(logic: Logic, count: Option<u64>) -> ProgressBar {
    let (bar, template) = match count {
        Some(count) => (ProgressBar::new(count), "{prefix} {bar:12} {pos}/{len} {wide_msg}"),
        None => (ProgressBar::no_length(), "{prefix} {elapsed} {pos} {wide_msg}"),
    };
    let style = ProgressStyle::with_template(template).expect("the template is well formed");
    bar.with_style(style).with_prefix(logic.name())
}

fn show(bar: &ProgressBar, tallies: &[Tally]) {
    let Tally { formulas, sat, unsat, .. } = tallies[0];
    let discrepancies: u64 = tallies.iter().map(|tally| tally.discrepancies).sum();
    bar.set_position(formulas);
    bar.set_message(format!("{sat} sat, {unsat} unsat, {discrepancies} discrepancies"));
}

fn replay(paths: &[PathBuf], examiners: &[Examiner]) -> CommandResult {
    let cases: Vec<_> = paths.iter().map(|path| read_cases(path)).collect::<Result<_, _>>()?;
    let mut status = Status::Done;
    for (origin, case) in cases.iter().flatten() {
        for examiner in examiners {
            let examination = examiner.examine(case, None);
            if examination.contradiction().is_some() {
                status = Status::Finding;
            }
            let name = examiner.solver.name();
            let printed = files::print_line(format_args!("{origin}: {name} {examination}"));
            if status == Status::Done {
                printed?;
            }
        }
    }
    Ok(status)
}

/// The formulas of a file in any syntax, each with its name. Prints their warnings.
fn read_cases(path: &Path) -> Result<Vec<(String, Case)>, Box<dyn Error>> {
    let formulas = Input::of_file(path).load()?;
    let model = Findings::model_path(path);
    let planted = model.is_file().then(|| read_model(&model)).transpose()?;
    let case = |entry: &Entry| {
        let name = match formulas.entries() {
            [_] => path.display().to_string(),
            _ => format!("{}, formula {}", path.display(), entry.number),
        };
        Ok((name, Case { formula: formulas.parse(entry)?.formula, planted: planted.clone() }))
    };
    formulas.entries().iter().map(case).collect()
}

fn read_model(path: &Path) -> Result<Model, Box<dyn Error>> {
    let text = files::read_text(path, limits::TEXT_BYTES)?;
    Ok(Model::from_json(&text).map_err(|error| format!("{}: {error}", path.display()))?)
}
