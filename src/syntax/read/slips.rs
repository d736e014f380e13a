//! Names that were probably meant as something else. Quotes around a name silence each of these.

use indexmap::IndexMap;

use super::cursor::leading_word;
use super::dialects::SPOT;
use super::operators::PathOperator;
use super::parser::Parser;
use super::warning::{Doubt, Topic};
use super::{rivals, symbols};

/// Looks at an atom's name once the whole formula is read.
pub(super) type Slip = fn(&Parser<'_>, &str) -> Option<Doubt>;

fn slip(cause: String, hint: impl Into<String>) -> Option<Doubt> {
    Some(Doubt { topic: Topic::Slip, cause, hint: hint.into() })
}

/// What other tools write for a constant.
pub(super) fn constant(_: &Parser<'_>, name: &str) -> Option<Doubt> {
    let value = match name {
        "T" | "Top" | "TOP" | "true" | "True" | "TRUE" => true,
        "F" | "Bot" | "BOT" | "false" | "False" | "FALSE" => false,
        _ => return None,
    };
    let sign = if value { '⊤' } else { '⊥' };
    slip(
        format!("`{name}` is an atom here, not the constant {value}"),
        format!("write this syntax's constant, or `{sign}`; quotes say that an atom is meant"),
    )
}

pub(super) fn bound_elsewhere(parser: &Parser<'_>, name: &str) -> Option<Doubt> {
    parser.has_bound(name).then_some(())?;
    let cause = format!("`{name}` is an atom here, but is bound elsewhere");
    slip(cause, "check the brackets around its binder, or rename one of the two")
}

pub(super) fn unbound_capital(_: &Parser<'_>, name: &str) -> Option<Doubt> {
    name.starts_with(char::is_uppercase).then_some(())?;
    let cause = format!("`{name}` is not bound here, and is read as an atom");
    slip(cause, "in MLSolver a name with a capital is a variable")
}

/// `AGp`, where names are read whole.
pub(super) fn touching_ctl_operator(_: &Parser<'_>, name: &str) -> Option<Doubt> {
    symbols::ctl_operator(name).filter(|_| name[2..].starts_with(char::is_lowercase))?;
    slip(
        format!("`{name}` is one atom"),
        "put a space behind a CTL operator, or use `--syntax ctl`",
    )
}

/// `GFp`, if `p` is an atom too.
pub(super) fn touching_path_operator(parser: &Parser<'_>, name: &str) -> Option<Doubt> {
    let operand = name.trim_start_matches(['X', 'F', 'G']);
    (operand != name && parser.builder.has_atom(operand)).then_some(())?;
    let hint = format!("if `{operand}` is an operand here, put a space before it");
    slip(format!("`{name}` is one atom"), hint)
}

/// `GFp` in a text that only its content has shown to be native.
pub(super) fn spot_operator(_: &Parser<'_>, name: &str) -> Option<Doubt> {
    rivals::word(&SPOT, name, None)
}

/// `Gsafe` directly behind a coalition.
pub(super) fn touching_atl_operator(name: &str) -> Option<Doubt> {
    let operator = PathOperator::of_letter(*name.as_bytes().first()?);
    let operand =
        operator.map(|_| &name[1..]).filter(|rest| rest.starts_with(char::is_lowercase))?;
    let cause = format!("`{name}` is one atom here, but TATL reads `{} {operand}`", &name[..1]);
    slip(cause, "put a space behind the operator, or use `--syntax tatl`")
}

pub(super) fn connective_word(_: &Parser<'_>, name: &str) -> Option<Doubt> {
    let signs = [("or", "|"), ("and", "&"), ("not", "!"), ("implies", "->"), ("iff", "<->")];
    let (_, sign) = signs.into_iter().find(|(word, _)| word.eq_ignore_ascii_case(name))?;
    let cause = format!("`{name}` is an atom here, and lines are joined by `&`");
    slip(cause, format!("the connective is `{sign}`"))
}

/// `[true]`, which in mCRL2 means every action.
pub(super) fn label(name: &str) -> Option<Doubt> {
    matches!(name, "true" | "false").then_some(())?;
    let actions = if name == "true" { "any action" } else { "no action" };
    let cause = format!("`{name}` is one more label here, but mCRL2 reads it as {actions}");
    slip(cause, "use `--syntax mcrl2`, or put the label in quotes")
}

/// Words that a touching operator has split in two, as `AG` splits `AGREED`.
#[derive(Default)]
pub(super) struct SplitWords<'a> {
    /// For each operand that does not start with a small letter: where it first touches an
    /// operator, or nothing once it has stood alone.
    operands: IndexMap<&'a str, Option<usize>>,
}

impl<'a> SplitWords<'a> {
    pub(super) fn note(&mut self, operand: &'a str, parser: &Parser<'a>) {
        if !operand.starts_with(char::is_lowercase) {
            let before = &parser.cursor.text()[..parser.symbol];
            if before.ends_with(|c: char| c.is_ascii_alphabetic()) {
                self.operands.entry(operand).or_insert(Some(parser.symbol));
            } else {
                self.operands.insert(operand, None);
            }
        }
    }

    pub(super) fn warn(self, parser: &mut Parser<'a>) {
        let text = parser.cursor.text();
        for (operand, place) in self.operands {
            let Some(place) = place else { continue };
            let start = text[..place].trim_end_matches(|c: char| c.is_ascii_alphabetic()).len();
            let (word, operators) = (leading_word(&text[start..]), &text[start..place]);
            let cause = format!("`{word}` is read as `{operators} {operand}`, not as one atom");
            let hint = "put the atom in quotes, or a space behind the operator";
            parser.warn(start, slip(cause, hint));
        }
    }
}
