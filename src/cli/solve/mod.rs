//! `mulab solve`

mod answer;
mod core;
mod model_file;
mod output;
mod progress;

use std::error::Error;
use std::path::PathBuf;
use std::time::Duration;

use self::core::QuotedCore;
use super::batch::{Batch, Memory, Turn};
use super::input::{self, Formulas, Input};
use super::{CommandResult, Status};
use crate::base::tuning::Tuning;
use crate::solver::cores::{Candidates, Core};
use crate::solver::solve_tuned;
use crate::study::engine_name::EngineName;
use crate::syntax::read::Parsed;
use crate::system::files;
use crate::{Evidence, Formula, Options, Outcome, Reason, Syntax, Verdict};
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
    /// If unsatisfiable, name a minimal set of assumptions and conjuncts that conflict; if valid, the
    /// assumptions that it follows from
    #[arg(long)]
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
    #[command(flatten)]
    memory: Memory,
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
    for output in [arguments.model.output(), arguments.certificate()] {
        output.check_path(arguments.input.file.as_deref(), arguments.json)?;
    }
    let unread = |reason| answer::unread(&reason, arguments.format());
    let batch = Batch::load(&arguments.input, arguments.timeout, arguments.memory, unread)?;
    let formulas = &*batch.formulas;
    if formulas.document.syntax == Syntax::Lwb && !arguments.valid && !batch.is_resumed() {
        files::note("note: this decides satisfiability; LWB problems are meant for --valid");
    }
    let several = formulas.entries().len() > 1;
    let run = Run { arguments: &arguments, progress: Progress::start(), formulas, several };
    batch.answer(|turn| run.answer(turn))
}

impl Arguments {
    fn certificate(&self) -> Output<'_> {
        Output { what: "certificate", path: self.certificate.as_deref() }
    }

    fn certifies(&self) -> bool {
        self.certify || self.certificate.is_some()
    }

    fn format(&self) -> Format {
        if self.json { Format::Json } else { Format::Line }
    }
}

struct Run<'a> {
    arguments: &'a Arguments,
    formulas: &'a Formulas,
    several: bool,
    progress: Progress,
}

impl Run<'_> {
    fn answer(&self, turn: &Turn) -> CommandResult {
        let format = self.arguments.format();
        turn.fall_back_on(|reason| answer::unread(&reason, format));
        let error = match self.formulas.parse(turn.entry) {
            Ok(parsed) => return self.decide(turn, &parsed),
            Err(error) if !self.several => return Err(error.into()),
            Err(error) => error,
        };
        // The other formulas still get their answers, each on its own line.
        turn.finish();
        files::note(format_args!("error: {error}"));
        let reason = format!("bad input on line {}", turn.entry.line);
        files::print_line(answer::unread(&reason, format))?;
        Ok(Status::BadInput)
    }

    fn decide(&self, turn: &Turn, parsed: &Parsed) -> CommandResult {
        let (arguments, formula) = (self.arguments, &parsed.formula);
        let is_numbered = self.several || self.formulas.document.syntax == Syntax::Lwb;
        let (number, format) = (is_numbered.then_some(turn.entry.number), arguments.format());
        turn.fall_back_on(|reason| answer::abandoned(&reason, formula.logic(), number, format));
        let question = if arguments.valid { Question::Validity } else { Question::Satisfiability };
        let negation = arguments.valid.then(|| !formula.clone());
        let shown = self.progress.show(self.several.then_some(turn.entry.number));
        let outcome = self.solve(negation.as_ref().unwrap_or(formula), turn, arguments.certifies());
        let mut answer = Answer { question, formula, number, outcome: &outcome, core: None };
        if arguments.core && matches!(outcome.verdict, Verdict::Unsat) {
            answer.core = Some(self.core(&answer, turn, parsed));
        }
        drop(shown);
        self.deliver(&answer, turn)?;
        Ok(match answer.shortfall() {
            Some(Reason::Fault(_)) if arguments.certifies() => Status::Finding,
            Some(_) => Status::Undecided,
            None => Status::Done,
        })
    }

    fn solve(&self, formula: &Formula, turn: &Turn, certify: bool) -> Outcome {
        let options = Options {
            engine: self.arguments.engine.0,
            timeout: turn.time_left(),
            work_limit: self.arguments.work_limit,
            cancel: self.progress.handle(),
            smt_solver: self.arguments.smt.clone(),
            certify,
            ..Options::default()
        };
        solve_tuned(formula, &options, self.arguments.tuning.unwrap_or_default()).0
    }

    fn core(&self, answer: &Answer, turn: &Turn, parsed: &Parsed) -> QuotedCore {
        let text = self.formulas.document.text_of(turn.entry, parsed);
        let candidates = Candidates {
            formula: &parsed.formula,
            clauses: text.clauses(),
            is_written: &|node| text.has_conjunction(node),
            is_validity: self.arguments.valid,
        };
        let quote = |core: Core, evidence| QuotedCore::new(core, &candidates, &text, evidence);
        let mut evidence: Evidence = answer.outcome.evidence;
        turn.fall_back_on(|reason| {
            let core = Some(quote(candidates.all(Some(reason)), answer.outcome.evidence));
            Answer { core, ..*answer }.render(self.arguments.format())
        });
        let core = candidates.confirmed(self.arguments.certifies(), |part, certify| {
            let outcome = self.solve(part, turn, certify);
            if certify && matches!(outcome.verdict, Verdict::Unsat) {
                evidence = outcome.evidence;
            }
            outcome.verdict
        });
        quote(core, evidence)
    }

    /// A file is there before its verdict is seen, and a verdict survives a full disk.
    fn deliver(&self, answer: &Answer<'_>, turn: &Turn) -> Result<(), Box<dyn Error>> {
        let (arguments, number) = (self.arguments, answer.number.filter(|_| self.several));
        let (model_file, certificate_file) = (arguments.model.output(), arguments.certificate());
        let model =
            if let Verdict::Sat(model) = &answer.outcome.verdict { Some(model) } else { None };
        let certificate = answer.outcome.certificate.as_ref();
        // Texts are made under the limits. Writing them may have to wait for a reader.
        let line = answer.render(arguments.format());
        let evidence = match (model, certificate) {
            (Some(model), _) => {
                model_file.path.map(|_| (model_file, arguments.model.render(model)))
            }
            (_, Some(proof)) => {
                certificate_file.path.map(|_| (certificate_file, proof.to_string()))
            }
            _ => None,
        };
        turn.finish();
        let saved = evidence.as_ref().map_or(Ok(()), |(file, text)| file.save(number, text));
        files::print_line(line)?;
        saved?;
        if let Some((_, text)) = evidence.filter(|(file, _)| file.is_printed()) {
            files::print(text)?;
        }
        match model {
            Some(model) if arguments.valid && !self.several && !arguments.json => {
                arguments.model.explain(model);
            }
            None if !self.several => model_file.note_absence(),
            _ => {}
        }
        if certificate.is_none() && !self.several {
            certificate_file.note_absence();
        }
        Ok(())
    }
}
