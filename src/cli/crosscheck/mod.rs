//! `mulab crosscheck`

mod generated;
mod given;

use std::error::Error;
use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::time::Duration;
use std::{fs, io};

use clap::value_parser;
use mulab_generators::Fragment;

use super::batch::Memory;
use super::input::seconds;
use super::{CommandResult, Status};
use crate::base::memory;
use crate::syntax::language::Language;
use crate::syntax::limits;
use crate::system::files;
use crate::system::limits::{MemoryLimit, enforce};
use crate::system::parallel::cores;
use crate::system::process::{ExternalSolver, Limits};
use crate::testing::crosscheck::{Builtin, Effort, Examiner, External, Findings, Known, Usage};

/// A replay has few formulas, so each may take this much more work.
const REPLAY_FACTOR: u64 = 20;

#[derive(clap::Args)]
#[command(after_help = "Examples:
  mulab crosscheck --solver aalta
  mulab crosscheck --solver 'mine[syntax=ltl]=./my-solver {}' --fail-on-timeout
  mulab crosscheck --logic graded --seed 1 --count 10000
  mulab crosscheck --using assumptions,congruences
  mulab crosscheck --time 600 --out findings
  mulab crosscheck findings/*.mu --solver 'mine=./my-solver {}'

The exit status is 1 on a finding, 2 if a solver is not set up right, and 3 if one decided nothing.")]
pub(super) struct Arguments {
    /// Formulas to put before every oracle, such as saved findings, in place of generated ones
    #[arg(conflicts_with = "Generated")]
    files: Vec<PathBuf>,
    /// Another solver to test: one of `mulab presets`, a .toml file, or NAME=COMMAND {}, whose first
    /// word is its verdict on the file {}; may be repeated
    #[arg(long, value_name = "SOLVER", value_parser = solver)]
    solver: Vec<(ExternalSolver, String)>,
    /// How long another solver may take on one formula
    #[arg(long, value_name = "SECONDS", value_parser = seconds, default_value = "5")]
    timeout: Duration,
    #[command(flatten)]
    memory: Memory,
    /// Make a time-out of the tested solver a finding, and shrink it
    #[arg(long)]
    fail_on_timeout: bool,
    /// A factor on the work that mulab's engines and oracles may do on one formula
    #[arg(long, default_value_t = 1, value_parser = value_parser!(u64).range(1..))]
    effort: u64,
    /// Print how often each technique of the fast engine ran, and how often it met each extension
    #[arg(long)]
    techniques: bool,
    /// How many threads [default: one a core]
    #[arg(long, value_parser = value_parser!(u16).range(1..=1024))]
    jobs: Option<u16>,
    #[command(flatten)]
    generated: generated::Generated,
    #[command(flatten)]
    bounds: Bounds,
    #[command(flatten)]
    saving: Saving,
}

// What narrows the language of every solver.
#[derive(clap::Args)]
struct Bounds {
    /// The greatest alternation depth [default: up to 4 is generated]
    #[arg(long)]
    max_alternation: Option<usize>,
    /// Only this fragment: guarded, unguarded, modal, ctl, alternation-free or aconjunctive
    #[arg(long)]
    fragment: Option<Fragment>,
    /// The most labels, besides the empty one [default: up to 2 are generated]
    #[arg(long, value_parser = value_parser!(u8).range(0..=100))]
    labels: Option<u8>,
}

#[derive(clap::Args)]
#[command(next_help_heading = "Findings")]
struct Saving {
    /// The folder for findings, which is made when there is one [default: mulab-findings, or none
    /// for FILES]
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    /// How many findings of each cause to shrink and save; the rest are counted
    #[arg(long, default_value = "5")]
    keep: NonZeroUsize,
    /// Only count the findings that have this text in their heading or message; may be repeated
    #[arg(long, value_name = "TEXT", value_parser = clap::builder::NonEmptyStringValueParser::new())]
    exclude: Vec<String>,
    /// Only count the findings with the cause of this saved one, or of one in this folder; may be
    /// repeated
    #[arg(long, value_name = "PATH")]
    known: Vec<PathBuf>,
}

fn solver(text: &str) -> Result<(ExternalSolver, String), String> {
    text.parse().map(|solver| (solver, text.to_owned())).map_err(|error| format!("{error}"))
}

/// Another solver, and what it is asked about.
struct Tested {
    external: External,
    language: Language,
}

/// What the two modes share.
struct Session<'a> {
    mulab: Examiner<'a>,
    others: &'a [Tested],
    findings: Findings,
    jobs: NonZeroUsize,
    /// A reader that has gone must not turn a discrepancy into success, so this waits for the end.
    printed: io::Result<()>,
    /// The solvers that have decided a formula.
    deciders: Vec<String>,
}

impl Bounds {
    /// Of two bounds the lower holds, and of two fragments that of the option.
    fn narrow(&self, language: Language) -> Language {
        let least = |own: Option<usize>, given: Option<usize>| own.into_iter().chain(given).min();
        Language {
            labels: least(language.labels, self.labels.map(usize::from)),
            max_alternation: least(language.max_alternation, self.max_alternation),
            fragment: self.fragment.or(language.fragment),
            ..language
        }
    }

    fn arguments(&self) -> impl Iterator<Item = String> {
        let depth = self.max_alternation.map(|depth| format!("--max-alternation={depth}"));
        let fragment = self.fragment.map(|fragment| format!("--fragment={fragment}"));
        [depth, fragment, self.labels.map(|most| format!("--labels={most}"))].into_iter().flatten()
    }
}

impl Saving {
    fn findings(&self, is_replay: bool) -> Result<Findings, Box<dyn Error>> {
        let mut known: Vec<Known> = self.exclude.iter().cloned().map(Known::Text).collect();
        for path in &self.known {
            let mut saved = vec![path.clone()];
            if path.is_dir() {
                let listed =
                    fs::read_dir(path).and_then(|all| all.map(|e| Ok(e?.path())).collect());
                saved = listed.map_err(|e| format!("cannot read {}: {e}", path.display()))?;
                saved.retain(|file| file.extension().is_some_and(|extension| extension == "mu"));
            }
            for file in saved {
                let text = files::read_text(&file, limits::TEXT_BYTES)?;
                let title = text.lines().next().filter(|line| line.contains(" (oracle: "));
                let title =
                    title.ok_or_else(|| format!("{} is no saved finding", file.display()))?;
                known.push(Known::Like(title.to_owned()));
            }
        }
        let folder = self.out.clone().or_else(|| (!is_replay).then(|| "mulab-findings".into()));
        Ok(Findings::new(folder, self.keep.get(), known))
    }
}

impl Arguments {
    fn tested(&self, solver: &ExternalSolver, description: &str, effort: Effort) -> Tested {
        let mut arguments = vec!["--solver".to_owned(), description.to_owned()];
        arguments.extend(self.bounds.arguments());
        if self.fail_on_timeout {
            let timeout = format!("--timeout={}", self.timeout.as_secs_f64());
            arguments.extend(["--fail-on-timeout".to_owned(), timeout]);
        }
        let external = External {
            solver: solver.clone(),
            limits: Limits {
                time: Some(self.timeout),
                memory: self.memory.bytes,
                ..Limits::default()
            },
            must_end: self.fail_on_timeout,
            checking: effort.checking(),
            arguments,
            mishap: Default::default(),
        };
        Tested {
            external,
            language: self.generated.apply_to(self.bounds.narrow(solver.language())),
        }
    }
}

pub(super) fn run(arguments: Arguments) -> CommandResult {
    enforce(MemoryLimit::Shared(arguments.memory.bytes));
    let is_replay = !arguments.files.is_empty();
    let must_end = arguments.fail_on_timeout && arguments.solver.is_empty();
    let factor = if is_replay && !must_end { REPLAY_FACTOR } else { 1 };
    let effort = Effort::times(arguments.effort).more(factor);
    let usage = Usage::default();
    let counted = arguments.techniques.then_some(&usage);
    let engine = Builtin { usage: counted, must_end, ..effort.fast_engine() };
    let everything = Language::own();
    let mulab: Examiner =
        Examiner { solver: &engine, language: &everything, reference: None, effort };
    let mut others: Vec<Tested> = Vec::new();
    for (solver, description) in &arguments.solver {
        let name = &solver.name;
        if name == mulab.solver.name() || others.iter().any(|other| other.name() == name) {
            return Err(format!("two solvers are named `{name}`; give this one another").into());
        }
        others.push(arguments.tested(solver, description, effort));
    }
    let jobs = arguments.jobs.and_then(|jobs| NonZeroUsize::new(jobs.into())).unwrap_or_else(cores);
    let findings = arguments.saving.findings(is_replay)?;
    let mut session =
        Session { mulab, others: &others, findings, jobs, printed: Ok(()), deciders: Vec::new() };
    let result = match &arguments.files[..] {
        [] => arguments.generated.run(&mut session, &arguments.bounds),
        paths => given::run(&mut session, paths),
    };
    if !session.findings.is_empty() && (!is_replay || arguments.saving.out.is_some()) {
        session.print(format!("\n{}", session.findings).trim_end());
    }
    result?;
    if memory::alarms() > 0 {
        files::note("note: the memory limit was reached, which left some solves unknown");
    }
    if arguments.techniques {
        session.print(format_args!("\n{usage}"));
    }
    session.finish()
}

impl Tested {
    fn name(&self) -> &str {
        &self.external.solver.name
    }
}

impl<'a> Session<'a> {
    fn examiner(&self, tested: &'a Tested) -> Examiner<'a> {
        let (effort, language) = (self.mulab.effort, &tested.language);
        Examiner { solver: &tested.external, language, reference: Some(effort.reference()), effort }
    }

    fn print(&mut self, line: impl std::fmt::Display) {
        if self.printed.is_ok() {
            self.printed = files::print_line(line);
        }
    }

    fn note_decision(&mut self, solver: &str) {
        if !self.deciders.iter().any(|name| name == solver) {
            self.deciders.push(solver.to_owned());
        }
    }

    /// Some formulas are always too hard, but a solver that has decided none has not been tested.
    fn finish(self) -> CommandResult {
        let mut idle: Vec<&str> = self.others.iter().map(Tested::name).collect();
        if idle.is_empty() {
            idle.push(self.mulab.solver.name());
        }
        idle.retain(|name| !self.deciders.iter().any(|decider| decider == name));
        let status = match (self.findings.has_new(), idle.is_empty()) {
            (true, _) => Status::Finding,
            (false, true) => return Ok(self.printed.map(|()| Status::Done)?),
            (false, false) => {
                files::note(format_args!("note: nothing was decided by {}", idle.join(" or ")));
                Status::Undecided
            }
        };
        if let Some(error) = self.printed.err().filter(|e| e.kind() != io::ErrorKind::BrokenPipe) {
            files::note(error);
        }
        Ok(status)
    }
}
