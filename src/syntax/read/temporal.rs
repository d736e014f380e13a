//! CTL and LTL as the benchmark collections, Spot and SPIN write them.

use super::Parsed;
use super::cursor::Cursor;
use super::operators::{Infix, PathOperator, Prefix};
use super::parser::{Grammar, Next, Operand, Parser};
use super::symbols::{self, operand_follows, starts_formula};
use crate::base::logic::Logic;
use crate::syntax::diagnostic::ParseError;
use crate::syntax::tree::{Connective, Modality, Node};

const PAST_PREFIXES: &[&str] = &["Y", "Z", "O", "H", "P", "AY", "EY", "AH", "EH", "AO", "EO"];
const PAST_INFIXES: &[&str] = &["S", "T"];

/// Operators touch their operands, and a line that is a whole formula is a conjunct.
struct Ctl;

/// Identifiers are read whole.
struct Ltl {
    /// Whether the formula stands in SPIN's `ltl name { .. }`.
    in_block: bool,
}

pub(super) fn read_ctl(cursor: Cursor<'_>, logic: Logic) -> Result<Parsed, ParseError> {
    let mut parser = Parser::new(cursor);
    let root = parser.run(&mut Ctl)?;
    parser.doubt_atoms(touching_operator);
    parser.finish(root, logic, 0)
}

pub(super) fn read_ltl(cursor: Cursor<'_>) -> Result<Parsed, ParseError> {
    let mut inside = cursor;
    let in_block = inside.eat_word("ltl") && {
        inside.word();
        inside.eat("{")
    };
    let mut parser = Parser::new(if in_block { inside } else { cursor });
    let root = parser.run(&mut Ltl { in_block })?;
    parser.doubt_atoms(touching_operator);
    parser.finish(root, Logic::Linear, 0)
}

/// Doubts an atom such as `GFp` if `p` is an atom too.
fn touching_operator(parser: &Parser<'_>, name: &str) -> Option<(String, String)> {
    let operand = name.trim_start_matches(['X', 'F', 'G']);
    let hint = || format!("if `{operand}` is an operand here, put a space before it");
    (operand != name && parser.builder.has_atom(operand))
        .then(|| (format!("`{name}` is one atom"), hint()))
}

fn is_path_operators(word: &str) -> bool {
    word.bytes().all(|letter| b"XFG".contains(&letter))
}

fn refuse_past(parser: &Parser<'_>, word: &str) -> ParseError {
    let cause = format!("`{word}` is a past operator, and past operators are not supported");
    parser.cursor.error_at(parser.symbol, &cause).hint("the modalities of mulab only look forward")
}

/// `0`, `1`, or what every syntax has.
fn symbol_operand(parser: &mut Parser<'_>) -> Result<Next, ParseError> {
    match parser.cursor.peek() {
        digit @ (b'0' | b'1') => {
            parser.cursor.advance(1);
            Ok(parser.leaf(Node::Constant(digit == b'1')))
        }
        _ => symbols::operand(parser),
    }
}

impl<'a> Grammar<'a> for Ctl {
    fn operand(&mut self, parser: &mut Parser<'a>) -> Result<Next, ParseError> {
        if let Some(prefix) = symbols::ctl_operator(parser.cursor.peek_word()) {
            parser.cursor.advance(2);
            return Ok(parser.prefix(prefix));
        }
        let Some(word) = parser.cursor.word() else { return symbol_operand(parser) };
        let cursor = &mut parser.cursor;
        // What starts the next line is a formula of its own.
        if cursor.starts_line() || !operand_follows(*cursor) {
            return Ok(symbols::proposition(parser, word));
        }
        match word {
            "A" | "E" if matches!(cursor.peek(), b'(' | b'[') => {
                Ok(symbols::open_path(parser, word))
            }
            "A" | "E" => match symbols::ctl_operator(&[word, cursor.peek_word()].concat()) {
                Some(prefix) => {
                    cursor.advance(1);
                    Ok(parser.prefix(prefix))
                }
                None => Err(parser.beyond_ctl(parser.symbol)),
            },
            _ if is_path_operators(word) => Err(parser.beyond_ctl(parser.symbol)),
            _ if PAST_PREFIXES.contains(&word) => Err(refuse_past(parser, word)),
            _ => Ok(symbols::proposition(parser, word)),
        }
    }

    fn operator(&mut self, parser: &mut Parser<'a>, left: Operand) -> Result<Next, ParseError> {
        if !parser.is_in_group() {
            let cursor = &mut parser.cursor;
            let ended = cursor.eat(";");
            let starts = starts_formula(*cursor) || matches!(cursor.peek(), b'0' | b'1');
            if starts && (ended || cursor.starts_line()) {
                return Ok(parser.infix(left, Infix::Line));
            }
        }
        let word = parser.cursor.peek_word();
        if let Some(operator) = symbols::path_operator(word) {
            parser.cursor.word();
            parser.split_path(left, operator)
        } else if PAST_INFIXES.contains(&word) {
            Err(refuse_past(parser, word))
        } else {
            symbols::operator(parser, left)
        }
    }
}

impl<'a> Grammar<'a> for Ltl {
    fn operand(&mut self, parser: &mut Parser<'a>) -> Result<Next, ParseError> {
        let cursor = &mut parser.cursor;
        let letters = match cursor.word() {
            Some(word @ ("X" | "F" | "G")) => word,
            Some(word) if !ltl_operand_follows(*cursor) => {
                return Ok(symbols::proposition(parser, word));
            }
            Some(word) if is_path_operators(word) => word,
            Some("next" | "wX") => "X",
            Some("eventually") => "F",
            Some("always") => "G",
            Some("not" | "NOT") => return Ok(parser.prefix(Prefix::Not)),
            Some(word) if PAST_PREFIXES.contains(&word) => return Err(refuse_past(parser, word)),
            Some(word) if word.starts_with(['A', 'E']) && is_path_operators(&word[1..]) => {
                let cause = "LTL has no path quantifiers, and CTL* is not supported";
                return Err(cursor.error_at(parser.symbol, cause).hint("CTL needs `--syntax ctl`"));
            }
            Some(word) => return Ok(symbols::proposition(parser, word)),
            None if cursor.eat_any(&["()", "○", "◯"]) => "X",
            None if cursor.eat("<>") || cursor.eat_any(symbols::DIAMONDS) => "F",
            None if cursor.eat("[]") || cursor.eat_any(symbols::BOXES) => "G",
            None => return symbol_operand(parser),
        };
        for letter in letters.bytes() {
            let step = if letter == b'G' { Modality::BOX } else { Modality::DIAMOND };
            parser.prefix(symbols::temporal(letter, step).expect("this is a path operator"));
        }
        Ok(Next::Operand)
    }

    fn operator(&mut self, parser: &mut Parser<'a>, left: Operand) -> Result<Next, ParseError> {
        let cursor = &mut parser.cursor;
        let word = cursor.peek_word();
        if let Some(infix) = infix_word(word) {
            cursor.word();
            return Ok(parser.infix(left, infix));
        } else if PAST_INFIXES.contains(&word) {
            return Err(refuse_past(parser, word));
        } else if cursor.eat_any(&["^", "⊕"]) {
            return Ok(parser.infix(left, Infix::Xor));
        }
        if self.in_block && (cursor.peek() == b'}' || cursor.is_done()) {
            cursor.expect("}")?;
        } else if !cursor.eat(";") {
            return symbols::operator(parser, left);
        }
        if cursor.is_done() {
            Ok(Next::End(left))
        } else {
            Err(cursor.expected("the end of the text"))
        }
    }
}

/// Whether a formula comes next, rather than an infix operator that looks like an atom.
fn ltl_operand_follows(cursor: Cursor<'_>) -> bool {
    let starts = |at: Cursor<'_>| starts_formula(at) || at.rest().starts_with(['0', '1', '○', '◯']);
    let mut ahead = cursor;
    match ahead.word() {
        Some(word) if infix_word(word).is_some() => !starts(ahead),
        _ => starts(cursor),
    }
}

fn infix_word(word: &str) -> Option<Infix> {
    Some(match word {
        "U" | "until" | "stronguntil" => Infix::Path(PathOperator::Until),
        "W" | "weakuntil" => Infix::Path(PathOperator::WeakUntil),
        "R" | "V" | "release" => Infix::Path(PathOperator::Release),
        "M" => Infix::Path(PathOperator::StrongRelease),
        "and" | "AND" => Infix::Connective(Connective::And),
        "or" | "OR" => Infix::Connective(Connective::Or),
        "implies" => Infix::Connective(Connective::Implies),
        "equivalent" => Infix::Connective(Connective::Iff),
        "xor" => Infix::Xor,
        _ => return None,
    })
}
