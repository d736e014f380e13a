//! The formulas of the Logics Workbench benchmarks for modal logic K.

use super::Parsed;
use super::cursor::Cursor;
use super::operators::{Infix, Prefix};
use super::parser::{Grammar, Group, Next, Operand, Parser};
use super::symbols;
use crate::base::logic::Logic;
use crate::syntax::diagnostic::ParseError;
use crate::syntax::tree::{Connective, Modality};

struct Lwb;

pub(super) fn read(cursor: Cursor<'_>, logic: Logic) -> Result<Parsed, ParseError> {
    let mut parser = Parser::new(cursor);
    let root = parser.run(&mut Lwb)?;
    parser.finish(root, logic, 0)
}

impl<'a> Grammar<'a> for Lwb {
    fn operand(&mut self, parser: &mut Parser<'a>) -> Result<Next, ParseError> {
        if parser.cursor.eat("(") {
            return Ok(parser.open(Group::Plain, ")"));
        }
        match parser.cursor.word() {
            Some("box") => Ok(parser.prefix(Prefix::Modal(Modality::BOX))),
            Some("dia") => Ok(parser.prefix(Prefix::Modal(Modality::DIAMOND))),
            Some(word) => Ok(symbols::proposition(parser, word)),
            None => symbols::operand(parser),
        }
    }

    fn operator(&mut self, parser: &mut Parser<'a>, left: Operand) -> Result<Next, ParseError> {
        if parser.cursor.peek() == b'v' && parser.cursor.eat_word("v") {
            return Ok(parser.infix(left, Infix::Connective(Connective::Or)));
        }
        symbols::operator(parser, left)
    }
}
