//! `mulab solve`

mod answer;
mod model_file;
mod output;
mod progress;

use std::error::Error;
use std::path::PathBuf;
use std::sync::Arc;
use std::time::{Duration, Instant};

use super::input::{self, Formulas, Input, QUICK_TO_READ};
use super::{CommandResult, Status};
use crate::base::tuning::Tuning;
use crate::solver::{cores, solve_tuned};
use crate::study::engine_name::EngineName;
use crate::syntax::read::Parsed;
use crate::syntax::read::document::Entry;
use crate::system::files;
use crate::{Formula, Options, Reason, Syntax, Verdict};
use answer::{Answer, Format, Question};
use model_file::ModelFile;
use output::Output;
use progress::Progress;

#[derive(clap::Args)]
#[command(after_help = "Examples:
  mulab solve -e 'nu X. p & <2>X' --model -
  mulab solve spec.ctl --core
  mulab solve spec.mu --certificate proof.txt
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
    /// Have each unsat checked, by a certificate, before it is printed
    #[arg(long)]
    certify: bool,
    /// The same, and write the certificate to this file, or print it for -
    #[arg(long, value_name = "OUT", value_hint = clap::ValueHint::FilePath)]
    certificate: Option<PathBuf>,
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
    /// Switch off techniques of the fast engine, or move its thresholds, such as no-pools,lemmas=9
    #[arg(long, value_name = "LIST")]
    tuning: Option<Tuning>,
    #[command(flatten)]
    input: Input,
}

pub(super) fn run(arguments: Arguments) -> CommandResult {
    let mut deadline = arguments.deadline();
    for output in [arguments.model.output(), arguments.certificate()] {
        output.check_path(arguments.input.file.as_deref(), arguments.json)?;
    }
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

    fn certificate(&self) -> Output<'_> {
        Output { what: "certificate", path: self.certificate.as_deref() }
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
        let solve = |formula: &Formula| {
            solve_tuned(formula, &self.options(deadline), arguments.tuning.unwrap_or_default()).0
        };
        let outcome = solve(negation.as_ref().unwrap_or(&parsed.formula));
        let core = (arguments.core && matches!(outcome.verdict, Verdict::Unsat)).then(|| {
            let conjuncts = self.formulas.document.conjuncts(entry, &parsed);
            cores::minimal(&parsed.formula, conjuncts, |part| solve(part).verdict)
        });
        drop(shown);
        let is_numbered = self.several || self.formulas.document.syntax == Syntax::Lwb;
        let number = is_numbered.then_some(entry.number);
        let answer = Answer { question, formula: &parsed.formula, number, outcome: &outcome, core };
        self.deliver(&answer)?;
        Ok(match outcome.verdict {
            Verdict::Unknown(Reason::Fault(_)) if self.options(None).certify => Status::Finding,
            _ if answer.is_complete() => Status::Done,
            _ => Status::Undecided,
        })
    }

    /// A file is there before its verdict is seen, and a verdict survives a full disk.
    fn deliver(&self, answer: &Answer<'_>) -> Result<(), Box<dyn Error>> {
        let (arguments, number) = (self.arguments, answer.number.filter(|_| self.several));
        let (model_file, certificate_file) = (arguments.model.output(), arguments.certificate());
        let model =
            if let Verdict::Sat(model) = &answer.outcome.verdict { Some(model) } else { None };
        let certificate = answer.outcome.certificate.as_ref();
        let saved = match (model, certificate) {
            (Some(model), _) => model_file.save(number, || arguments.model.render(model)),
            (_, Some(certificate)) => certificate_file.save(number, || certificate.to_string()),
            _ => Ok(()),
        };
        files::print_line(answer.render(arguments.format()))?;
        saved?;
        match model {
            Some(model) => {
                arguments.model.show(model, arguments.valid && !self.several && !arguments.json)?
            }
            None if !self.several => model_file.note_absence(),
            None => {}
        }
        match certificate {
            Some(certificate) if certificate_file.is_printed() => files::print(certificate)?,
            None if !self.several => certificate_file.note_absence(),
            _ => {}
        }
        Ok(())
    }

    fn options(&self, deadline: Option<Instant>) -> Options {
        Options {
            engine: self.arguments.engine.0,
            timeout: deadline.map(|deadline| deadline.saturating_duration_since(Instant::now())),
            work_limit: self.arguments.work_limit,
            cancel: self.progress.handle(),
            smt_solver: self.arguments.smt.clone(),
            certify: self.arguments.certify || self.arguments.certificate.is_some(),
            ..Options::default()
        }
    }
}
