//! The spellings that all syntaxes share, and those of CTL inside the native syntax.

use super::cursor::Cursor;
use super::dialects::PLAIN;
use super::operators::{Infix, PathOperator, Prefix};
use super::parser::{Group, Next, Operand, Parser};
use crate::syntax::diagnostic::ParseError;
use crate::syntax::tree::{Modality, Node};

pub(super) const DIAMONDS: &[&str] = &["◇", "◊", "⋄", "♢"];
pub(super) const BOXES: &[&str] = &["□", "◻", "☐"];

/// Reads one of the connectives that every syntax has.
pub(super) fn connective(cursor: &mut Cursor<'_>) -> Option<Infix> {
    let (infix, spelling) = PLAIN.infix(*cursor)?;
    cursor.advance(spelling.len());
    Some(infix)
}

pub(super) fn path_operator(word: &str) -> Option<PathOperator> {
    match word {
        "U" => Some(PathOperator::Until),
        "W" => Some(PathOperator::WeakUntil),
        "R" => Some(PathOperator::Release),
        _ => None,
    }
}

/// The step of the quantifier `A` or `E`.
pub(super) fn quantifier(letter: u8) -> Option<Modality> {
    match letter {
        b'A' => Some(Modality::BOX),
        b'E' => Some(Modality::DIAMOND),
        _ => None,
    }
}

/// The operator `X`, `F` or `G` over a step.
pub(super) fn temporal(letter: u8, step: Modality) -> Option<Prefix> {
    PathOperator::of_letter(letter).map(|operator| Prefix::Temporal(step, operator.unbounded()))
}

/// The CTL operator, such as `AG`, with which a word starts.
pub(super) fn ctl_operator(word: &str) -> Option<Prefix> {
    let [first, second, ..] = *word.as_bytes() else { return None };
    temporal(second, quantifier(first)?)
}

/// Whether what comes next can only be the start of a formula.
pub(super) fn starts_formula(mut cursor: Cursor<'_>) -> bool {
    let starts = |c| "(![~<{\"¬⊤⊥◇◊⋄♢□◻☐⟨⟪⟦".contains(c);
    (!cursor.peek_word().is_empty() || cursor.rest().starts_with(starts))
        && connective(&mut cursor).is_none()
}

/// Whether a formula comes next, rather than an operator that looks like an atom.
pub(super) fn operand_follows(cursor: Cursor<'_>) -> bool {
    let mut ahead = cursor;
    match ahead.word() {
        Some("U" | "R" | "W" | "in") => !starts_formula(ahead),
        _ => starts_formula(cursor),
    }
}

/// Opens the bracket, which comes next, behind the quantifier `A` or `E`.
pub(super) fn open_path(parser: &mut Parser<'_>, quantifier: &str) -> Next {
    let closer = if parser.cursor.peek() == b'(' { ")" } else { "]" };
    parser.cursor.advance(1);
    let step = if quantifier == "A" { Modality::BOX } else { Modality::DIAMOND };
    parser.open(Group::Path(step), closer)
}

/// A bracket, a negation, a constant sign or a quoted atom. Anything else is an error.
pub(super) fn operand(parser: &mut Parser<'_>) -> Result<Next, ParseError> {
    let cursor = &mut parser.cursor;
    if cursor.eat("(") {
        Ok(parser.open(Group::Plain, ")"))
    } else if cursor.eat_any(&["~", "!", "¬", "∼"]) {
        Ok(parser.prefix(Prefix::Not))
    } else if cursor.eat("⊤") {
        Ok(parser.leaf(Node::Constant(true)))
    } else if cursor.eat("⊥") {
        Ok(parser.leaf(Node::Constant(false)))
    } else if let Some(name) = cursor.quoted()? {
        Ok(parser.atom(name))
    } else {
        let hint = match cursor.peek() {
            b'-' => "negation is `!` or `~`",
            b'0'..=b'9' => "an atom starts with a letter, and the constants are `true` and `false`",
            b'#' | b'%' => "a comment starts with `//`, and a comparison stands in `{..}`",
            b'\\' => "LaTeX commands are not read: write `mu`, `&` and `<>`, or `μ`, `∧` and `◇`",
            b'?' => "a `?` may be a symbol that was lost when the file was saved; save it as UTF-8",
            _ => "a formula starts with an atom, a bracket, `!`, a modality or a binder",
        };
        Err(cursor.expected("a formula").hint(hint))
    }
}

/// A closing bracket, a connective or the end of the text. Anything else is an error.
pub(super) fn operator(parser: &mut Parser<'_>, left: Operand) -> Result<Next, ParseError> {
    match connective(&mut parser.cursor) {
        Some(infix) => Ok(parser.infix(left, infix)),
        None => closing(parser, left),
    }
}

/// A closing bracket or the end of the text. Anything else is an error.
pub(super) fn closing(parser: &mut Parser<'_>, left: Operand) -> Result<Next, ParseError> {
    let cursor = &mut parser.cursor;
    if cursor.eat(")") {
        parser.close(left, ")")
    } else if cursor.eat("]") {
        parser.close(left, "]")
    } else if cursor.is_done() {
        Ok(Next::End(left))
    } else {
        let hint = match cursor.peek() {
            b'?' => "a `?` may be a symbol that was lost when the file was saved; save it as UTF-8",
            b'.' => "a binder is written `mu X. f` or `nu X. f`",
            _ if cursor.starts_line() => "join the lines with `&`, or solve each with `--lines`",
            b'=' | b'>' | b'(' => {
                "an atom has no value and no arguments; in quotes, \"n == 1\" is one atom"
            }
            _ => "the connectives are `&`, `|`, `->` and `<->`",
        };
        Err(cursor.expected("an operator").hint(hint))
    }
}
