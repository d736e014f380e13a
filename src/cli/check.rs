//! `mulab check`

use std::io;
use std::path::PathBuf;
use std::time::Duration;

use clap::ValueHint;

use super::input::{self, Input};
use super::{CommandResult, Status};
use crate::base::budget::Budget;
use crate::syntax::limits;
use crate::system::files;
use crate::{CheckError, Model};

#[derive(clap::Args)]
#[command(after_help = "Examples:
  mulab solve spec.mu --model model.json && mulab check spec.mu --model model.json
  mulab check -e 'AG EF p' --model model.json

Unless a header or --logic says otherwise, the formula has the model's logic and agents.")]
pub(super) struct Arguments {
    /// The model, or - for standard input
    #[arg(long, value_name = "M.json", value_hint = ValueHint::FilePath)]
    model: PathBuf,
    /// Give up checking a formula after this long
    #[arg(long, value_name = "SECONDS", value_parser = input::seconds)]
    timeout: Option<Duration>,
    #[command(flatten)]
    input: Input,
}

pub(super) fn run(arguments: Arguments) -> CommandResult {
    if arguments.model == *"-" && arguments.input.file.as_ref() == Some(&arguments.model) {
        return Err("the formula and the model cannot both come from standard input".into());
    }
    let formulas = arguments.input.load()?;
    let name = files::display_name(&arguments.model);
    let json = files::read_text(&arguments.model, limits::MODEL_BYTES)?;
    let model = Model::from_json(&json).map_err(|error| format!("{name}: {error}"))?;
    let mut status = Status::Done;
    for entry in formulas.entries() {
        let parsed = formulas.document.parse_preferring(entry, model.logic(), model.agents());
        let formula = formulas.report(parsed)?.formula;
        let budget = Budget::new(arguments.timeout, None, None);
        let (answer, outcome) = match crate::model::check(&formula, &model, &budget) {
            Ok(true) => ("holds".to_owned(), Status::Done),
            Ok(false) => ("fails".to_owned(), Status::Finding),
            Err(CheckError::Undecided(reason)) => {
                (format!("unknown ({reason})"), Status::Undecided)
            }
            Err(error) => return Err(format!("{name}: {error}").into()),
        };
        status = status.or_worse(outcome);
        // The exit status is the answer too, and must not depend on whether anyone reads on.
        match files::print_line(answer) {
            Err(error) if error.kind() != io::ErrorKind::BrokenPipe => return Err(error.into()),
            _ => {}
        }
    }
    Ok(status)
}
