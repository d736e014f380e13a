//! `mulab convert`

use std::path::PathBuf;

use clap::ValueHint;

use super::input::Input;
use super::{CommandResult, Status};
use crate::syntax::diagnostic::shorten;
use crate::syntax::write::format::{Format, Written};
use crate::system::files;

#[derive(clap::Args)]
#[command(after_help = "Examples:
  mulab convert spec.ltl --to native --out spec.mu
  mulab convert k_d4_p.txt --pick 21 --negate --to mlsolver
  mulab convert spec.txt --syntax spot --to ltl
  mulab convert -e 'nu X. mu Y. (p & <>X) | <>Y' --to latex")]
pub(super) struct Arguments {
    /// The syntax to write
    #[arg(long, value_name = "SYNTAX")]
    to: Format,
    /// Write the negation, which is unsatisfiable if the formula is valid
    #[arg(long)]
    negate: bool,
    /// Write to this file, not to standard output
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath)]
    out: Option<PathBuf>,
    #[command(flatten)]
    input: Input,
}

/// How many changes of name a note lists.
const LISTED: usize = 20;

pub(super) fn run(arguments: Arguments) -> CommandResult {
    let (formulas, format) = (arguments.input.load()?, arguments.to);
    let several = formulas.entries().len() > 1;
    if several && format.file(vec![String::new(); 2]).is_none() {
        return Err("that syntax takes one formula at a time: choose one with --pick N".into());
    }
    let mut parts = Vec::new();
    for entry in formulas.entries() {
        let formula = formulas.parse(entry)?.formula;
        let formula = if arguments.negate { !formula } else { formula };
        let place = if several { format!("formula {}: ", entry.number) } else { String::new() };
        let written = format.write_part(&formula).map_err(|error| format!("{place}{error}"))?;
        if format == Format::Mlsolver && !formula.logic().allows_dead_ends() {
            files::note(format_args!(
                "note: the {} frames are now part of the formula, which keeps satisfiability but not validity",
                formula.logic()
            ));
        }
        if formula.has_assumptions() && !matches!(format, Format::Native | Format::Latex) {
            files::note(format_args!(
                "note: {place}the assumptions are now an invariant, which keeps satisfiability but not validity"
            ));
        }
        note_new_names(&place, &written);
        parts.push(written.text);
    }
    let text = format.file(parts).expect("the number of formulas has been checked");
    match arguments.out {
        Some(path) if path != std::path::Path::new("-") => files::replace(&path, text)?,
        _ => files::print(text)?,
    }
    Ok(Status::Done)
}

fn note_new_names(place: &str, Written { atoms, labels, .. }: &Written) {
    let named = |(old, new): &&(String, String)| !old.is_empty() && !new.is_empty();
    let changes: Vec<_> = atoms.iter().chain(labels).filter(named).collect();
    let list =
        changes.iter().take(LISTED).map(|(old, new)| format!("`{}` is `{new}`", shorten(old, 40)));
    let list = list.collect::<Vec<_>>().join(", ");
    match changes.len() {
        0 => {}
        1..=LISTED => files::note(format_args!("note: {place}renamed: {list}")),
        all => files::note(format_args!("note: {place}renamed: {list}, and {} more", all - LISTED)),
    }
}
