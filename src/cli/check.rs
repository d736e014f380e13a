//! `mulab check`

use std::error::Error;
use std::io;
use std::path::{Path, PathBuf};
use std::time::Duration;

use clap::{ArgGroup, ValueHint};

use super::batch::{Batch, Memory, Turn};
use super::input::{self, Formulas, Input};
use super::{CommandResult, Status};
use crate::base::budget::Budget;
use crate::certificate::check;
use crate::syntax::limits;
use crate::system::files;
use crate::{Certificate, CheckError, Evidence, Model, Reason, VerifyError};

#[derive(clap::Args)]
#[command(group = ArgGroup::new("evidence").required(true))]
#[command(after_help = "Examples:
  mulab solve spec.mu --model model.json && mulab check spec.mu --model model.json
  mulab check -e 'AG EF p' --model model.json
  mulab solve spec.mu --certificate proof.txt && mulab check spec.mu --certificate proof.txt

Unless a header or --logic says otherwise, the formula has a model's logic and agents. A certificate
has no say in how the formula is read.")]
pub(super) struct Arguments {
    /// The model, or - for standard input; the answer is holds or fails
    #[arg(long, value_name = "M.json", value_hint = ValueHint::FilePath, group = "evidence")]
    model: Option<PathBuf>,
    /// A proof of unsat, or - for standard input; the answer is verified, partial or rejected
    #[arg(long, value_name = "C", value_hint = ValueHint::FilePath, group = "evidence")]
    certificate: Option<PathBuf>,
    /// The certificate is to show that the formula is valid
    #[arg(long, conflicts_with = "model")]
    valid: bool,
    /// Write the steps that a partial certificate takes on trust, as SMT-LIB problems
    #[arg(long, value_name = "OUT.smt2", value_hint = ValueHint::FilePath, conflicts_with = "model")]
    trusted: Option<PathBuf>,
    /// Give up on a formula after this long, reading included
    #[arg(long, value_name = "SECONDS", value_parser = input::seconds)]
    timeout: Option<Duration>,
    #[command(flatten)]
    memory: Memory,
    #[command(flatten)]
    input: Input,
}

pub(super) fn run(arguments: Arguments) -> CommandResult {
    let (what, path) = match (&arguments.model, &arguments.certificate) {
        (Some(path), _) => ("model", path),
        (_, Some(path)) => ("certificate", path),
        _ => return Err("give --model or --certificate".into()),
    };
    if path == "-" && arguments.input.file.as_ref() == Some(path) {
        return Err(
            format!("the formula and the {what} cannot both come from standard input").into()
        );
    }
    if let Some(out) = &arguments.trusted {
        let inputs = arguments.input.file.iter().chain([path]).map(PathBuf::as_path);
        files::check_output(out, "the trusted steps", inputs)?;
    }
    let mut batch = Batch::load(&arguments.input, arguments.timeout, arguments.memory, unknown)?;
    if path == "-" || !path.is_file() {
        batch.forbid_restarts();
    }
    let text = || files::read_text(path, limits::EVIDENCE_BYTES);
    let in_file = |error: &dyn Error| format!("{}: {error}", files::display_name(path));
    let formulas = &*batch.formulas;
    if arguments.model.is_some() {
        let model = batch.prepare(unknown, || -> Result<Model, Box<dyn Error>> {
            Ok(Model::from_json(&text()?).map_err(|error| in_file(&error))?)
        })?;
        return batch.answer(|turn| check_model(turn, formulas, &model, path));
    }
    if formulas.entries().len() > 1 {
        return Err("a certificate is about one formula; choose it with --pick".into());
    }
    batch.answer(|turn| {
        turn.fall_back_on(unknown);
        let certificate = text()?.parse().map_err(|error| in_file(&error))?;
        check_certificate(&arguments, turn, formulas, &certificate)
    })
}

fn unknown(reason: Reason) -> String {
    format!("unknown ({reason})")
}

fn budget(turn: &Turn) -> Budget {
    Budget::new(turn.time_left(), None, None).heeding_memory(None)
}

fn check_model(turn: &Turn, formulas: &Formulas, model: &Model, path: &Path) -> CommandResult {
    turn.fall_back_on(unknown);
    let (logic, agents) = ((model.logic, &model.label_logics), model.agents());
    let parsed = formulas.document.parse_preferring(turn.entry, logic, agents, &model.labels);
    let formula = formulas.report(parsed)?.formula;
    let (answer, status) = match crate::model::check(&formula, model, &budget(turn)) {
        Ok(true) => ("holds".to_owned(), Status::Done),
        Ok(false) => ("fails".to_owned(), Status::Finding),
        Err(CheckError::Undecided(reason)) => (unknown(reason), Status::Undecided),
        Err(error) => return Err(format!("{}: {error}", files::display_name(path)).into()),
    };
    turn.finish();
    print(&answer)?;
    Ok(status)
}

fn check_certificate(
    arguments: &Arguments,
    turn: &Turn,
    formulas: &Formulas,
    certificate: &Certificate,
) -> CommandResult {
    let formula = formulas.parse(turn.entry)?.formula;
    let (formula, claim) = if arguments.valid { (!formula, "valid") } else { (formula, "unsat") };
    let logic = formula.logics_text();
    let checked = check::refutation(certificate, &formula, &budget(turn));
    turn.finish();
    if let (Some(out), Ok(_)) = (&arguments.trusted, &checked) {
        files::replace(out, certificate.trusted_steps_as_smtlib())?;
    }
    let (answer, status) = match checked {
        Ok(Evidence::Certificate) => (format!("verified ({claim}, {logic})"), Status::Done),
        Ok(_) => {
            let (trusted, facts) = (certificate.trusted_steps(), certificate.facts.len());
            let answer =
                format!("partial ({claim}, {logic}): {trusted} of {facts} facts are trusted");
            (answer, Status::Undecided)
        }
        Err(VerifyError::Rejected(cause)) => {
            if certificate.logic != formula.logic {
                let own = certificate.logic;
                files::note(format_args!("note: the certificate was made for `--logic {own}`"));
            }
            (format!("rejected ({logic}): {cause}"), Status::Finding)
        }
        Err(VerifyError::Undecided(reason)) => (unknown(reason), Status::Undecided),
    };
    print(&answer)?;
    Ok(status)
}

/// The exit status is the answer too, and must not depend on whether anyone reads on.
fn print(answer: &str) -> io::Result<()> {
    files::print_line(answer)
        .or_else(|e| if e.kind() == io::ErrorKind::BrokenPipe { Ok(()) } else { Err(e) })
}
