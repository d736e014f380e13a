//! `mulab convert`

use std::path::PathBuf;

use clap::{ValueEnum, ValueHint};

use super::input::Input;
use super::{CommandResult, Status};
use crate::Formula;
use crate::system::files;

#[derive(clap::Args)]
#[command(after_help = "Examples:
  mulab convert spec.ltl --to native --out spec.mu
  mulab convert k_d4_p.txt --pick 21 --negate --to mlsolver
  mulab convert -e 'nu X. mu Y. (p & <>X) | <>Y' --to latex")]
pub(super) struct Arguments {
    /// The syntax to write
    #[arg(long, value_name = "SYNTAX")]
    to: Target,
    /// Write the negation, which is unsatisfiable if the formula is valid
    #[arg(long)]
    negate: bool,
    /// Write to this file, not to standard output
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath)]
    out: Option<PathBuf>,
    #[command(flatten)]
    input: Input,
}

#[derive(Clone, Copy, ValueEnum)]
enum Target {
    /// A .mu file; several formulas are written for --lines
    Native,
    /// A definition #f for MLSolver's mmc, or lmmc if there are labels
    Mlsolver,
    /// Math mode, with amsmath and amssymb
    Latex,
}

pub(super) fn run(arguments: Arguments) -> CommandResult {
    let formulas = arguments.input.load()?;
    let several = formulas.entries().len() > 1;
    if several && matches!(arguments.to, Target::Mlsolver) {
        return Err("MLSolver takes one formula at a time: choose one with --pick N".into());
    }
    let mut text = String::new();
    for entry in formulas.entries() {
        let formula = formulas.parse(entry)?.formula;
        let formula = if arguments.negate { !formula } else { formula };
        text += &match arguments.to {
            Target::Native if several => {
                formula.to_file_text().trim_end().replace('\n', " ") + "\n"
            }
            Target::Native => formula.to_file_text(),
            Target::Mlsolver => to_mlsolver(&formula)?,
            Target::Latex => formula.to_latex() + "\n",
        };
    }
    match arguments.out {
        Some(path) if path != std::path::Path::new("-") => files::replace(&path, text)?,
        _ => files::print(text)?,
    }
    Ok(Status::Done)
}

fn to_mlsolver(formula: &Formula) -> Result<String, Box<dyn std::error::Error>> {
    let text = formula.to_mlsolver()?;
    if !formula.logic().allows_dead_ends() {
        files::note(format_args!(
            "note: the {} frames are now part of the formula, which keeps satisfiability but not validity",
            formula.logic()
        ));
    }
    Ok(text)
}
