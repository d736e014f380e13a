//! `mulab solve`

mod answer;
mod model_file;
mod progress;

use std::error::Error;
use std::sync::Arc;
use std::time::{Duration, Instant};

use super::input::{self, Formulas, Input, QUICK_TO_READ};
use super::{CommandResult, Status};
use crate::solver::cores;
use crate::study::engine_name::EngineName;
use crate::syntax::read::Parsed;
use crate::syntax::read::document::Entry;
use crate::system::files;
use crate::{Options, Reason, Syntax, Verdict};
use answer::{Answer, Format, Question};
use model_file::ModelFile;
use progress::Progress;

#[derive(clap::Args)]
#[command(after_help = "Examples:
  mulab solve -e 'nu X. p & <2>X' --model -
  mulab solve spec.ctl --core
  mulab solve k_d4_p.txt --valid --pick 21
  mulab generate --count 100 | mulab solve - --lines --timeout 1 --json

Each formula gets one line, whose first word is sat, unsat or unknown.")]
pub(super) struct Arguments {
    /// Ask whether the formula is valid; a model is then a counter-model
    #[arg(long)]
    valid: bool,
    /// If unsatisfiable, name a minimal set of top-level conjuncts that conflict
    #[arg(long, conflicts_with = "valid")]
    core: bool,
    /// Print each answer as a JSON object, with the formula's measures and the work done
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    model: ModelFile,
    /// Give up on a formula after this long, reading and checking included
    #[arg(long, value_name = "SECONDS", value_parser = input::seconds)]
    timeout: Option<Duration>,
    /// Give up on a formula after this many steps, the same on every machine
    #[arg(long, value_name = "STEPS")]
    work_limit: Option<u64>,
    /// The decision procedure
    #[arg(long, value_enum, default_value = "fast")]
    engine: EngineName,
    /// An SMT solver for non-linear problems, such as z3
    #[arg(long, value_name = "COMMAND")]
    smt: Option<String>,
    #[command(flatten)]
    input: Input,
}

pub(super) fn run(arguments: Arguments) -> CommandResult {
    let mut deadline = arguments.deadline();
    arguments.model.check_path(arguments.input.file.as_deref(), arguments.json)?;
    // The time limit is for one formula, and must not cut a list short.
    let watched = deadline.filter(|_| !arguments.input.lines && !arguments.input.is_quick());
    let input = arguments.input.clone();
    let Some(formulas) = input::before(watched, move || input.load()) else {
        files::print_line(answer::unread(&Reason::Timeout, arguments.format()))?;
        return Ok(Status::Undecided);
    };
    let formulas = Arc::new(formulas?);
    let several = formulas.entries().len() > 1;
    if formulas.document.syntax == Syntax::Lwb && !arguments.valid {
        files::note("note: this decides satisfiability; LWB problems are meant for --valid");
    }
    let run = Run { arguments: &arguments, progress: Progress::start(), formulas, several };
    let mut status = Status::Done;
    for entry in run.formulas.entries() {
        if several || arguments.input.lines {
            deadline = arguments.deadline();
        }
        status = status.or_worse(run.answer(entry, deadline)?);
    }
    Ok(status)
}

impl Arguments {
    /// When a formula that is begun now runs out of time.
    fn deadline(&self) -> Option<Instant> {
        self.timeout.and_then(|timeout| Instant::now().checked_add(timeout))
    }

    fn format(&self) -> Format {
        if self.json { Format::Json } else { Format::Line }
    }
}

struct Run<'a> {
    arguments: &'a Arguments,
    formulas: Arc<Formulas>,
    several: bool,
    progress: Progress,
}

impl Run<'_> {
    fn answer(&self, entry: &Entry, deadline: Option<Instant>) -> CommandResult {
        let watched = deadline.filter(|_| entry.length() > QUICK_TO_READ);
        let (formulas, copy) = (Arc::clone(&self.formulas), entry.clone());
        let (reason, status) = match input::before(watched, move || formulas.parse(&copy)) {
            Some(Ok(parsed)) => return self.decide(entry, parsed, deadline),
            Some(Err(error)) if !self.several => return Err(error.into()),
            Some(Err(error)) => {
                // The other formulas still get their answers, each on its own line.
                files::note(format_args!("error: {error}"));
                (format!("bad input on line {}", entry.line), Status::BadInput)
            }
            None => (Reason::Timeout.to_string(), Status::Undecided),
        };
        files::print_line(answer::unread(&reason, self.arguments.format()))?;
        Ok(status)
    }

    fn decide(&self, entry: &Entry, parsed: Parsed, deadline: Option<Instant>) -> CommandResult {
        let arguments = self.arguments;
        let question = if arguments.valid { Question::Validity } else { Question::Satisfiability };
        let negation = arguments.valid.then(|| !parsed.formula.clone());
        let shown = self.progress.show(self.several.then_some(entry.number));
        let outcome =
            crate::solve(negation.as_ref().unwrap_or(&parsed.formula), &self.options(deadline));
        let core = (arguments.core && matches!(outcome.verdict, Verdict::Unsat)).then(|| {
            let conjuncts = self.formulas.document.conjuncts(entry, &parsed);
            cores::minimal(&parsed.formula, conjuncts, |part| {
                crate::solve(part, &self.options(deadline)).verdict
            })
        });
        drop(shown);
        let is_numbered = self.several || self.formulas.document.syntax == Syntax::Lwb;
        let number = is_numbered.then_some(entry.number);
        let answer = Answer { question, formula: &parsed.formula, number, outcome: &outcome, core };
        self.deliver(&answer)?;
        Ok(if answer.is_complete() { Status::Done } else { Status::Undecided })
    }

    /// A model's file is there before its verdict is seen, and a verdict survives a full disk.
    fn deliver(&self, answer: &Answer<'_>) -> Result<(), Box<dyn Error>> {
        let (target, line) = (&self.arguments.model, answer.render(self.arguments.format()));
        let Verdict::Sat(model) = &answer.outcome.verdict else {
            files::print_line(line)?;
            if !self.several {
                target.note_absence();
            }
            return Ok(());
        };
        let saved = target.save(model, answer.number.filter(|_| self.several));
        files::print_line(line)?;
        saved?;
        let explains = self.arguments.valid && !self.several && !self.arguments.json;
        Ok(target.show(model, explains)?)
    }

    fn options(&self, deadline: Option<Instant>) -> Options {
        Options {
            engine: self.arguments.engine.0,
            timeout: deadline.map(|deadline| deadline.saturating_duration_since(Instant::now())),
            work_limit: self.arguments.work_limit,
            cancel: self.progress.handle(),
            smt_solver: self.arguments.smt.clone(),
            ..Options::default()
        }
    }
}
