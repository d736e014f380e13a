//! PDL and Parikh's game logic. A program is read in instalments: the parser proper reads each test.

use rustc_hash::FxHashSet;

use super::cursor::Cursor;
use super::operators::Prefix;
use super::parser::{Grammar, Group, Next, Operand, Parser};
use super::program::{Part, PartId, Player, Program};
use super::{Parsed, symbols};
use crate::base::logic::Logic;
use crate::syntax::diagnostic::ParseError;
use crate::syntax::limits;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Dialect {
    Programs,
    Games,
}

struct Dynamic {
    dialect: Dialect,
    /// Where a bracket opens whose partner is followed by `?`.
    bracketed_tests: FxHashSet<usize>,
    /// The programs whose tests are being read.
    waiting: Vec<Unfinished>,
}

/// A modality that has been read up to the cursor.
struct Unfinished {
    start: usize,
    program: Program,
    operators: Vec<Operator>,
    brackets: usize,
}

#[derive(Clone, Copy)]
enum Operator {
    Bracket,
    Choice(Player, PartId),
    Sequence(PartId),
}

pub(super) fn read(
    cursor: Cursor<'_>,
    dialect: Dialect,
    logic: Logic,
) -> Result<Parsed, ParseError> {
    let mut parser = Parser::new(cursor);
    let bracketed_tests = bracketed_tests(cursor);
    let root = parser.run(&mut Dynamic { dialect, bracketed_tests, waiting: Vec::new() })?;
    parser.finish(root, logic, 0)
}

/// Only the `?` tells `(p)?` from `(a)`, and looking ahead at each bracket would be quadratic.
fn bracketed_tests(mut cursor: Cursor<'_>) -> FxHashSet<usize> {
    let (mut open, mut tests) = (Vec::new(), FxHashSet::default());
    while !cursor.is_done() && open.len() <= limits::NESTING {
        let (symbol, place) = (cursor.peek(), cursor.at);
        cursor.skip();
        match symbol {
            b'(' => open.push(place),
            b')' => tests.extend(open.pop().filter(|_| cursor.peek() == b'?')),
            _ => {}
        }
    }
    tests
}

impl<'a> Grammar<'a> for Dynamic {
    fn operand(&mut self, parser: &mut Parser<'a>) -> Result<Next, ParseError> {
        let prover = if let Some(word) = parser.cursor.word() {
            return Ok(symbols::proposition(parser, word));
        } else if parser.cursor.eat_any(&["<", "⟨"]) {
            Player::Angel
        } else if parser.cursor.eat("[") {
            Player::Demon
        } else {
            return symbols::operand(parser);
        };
        let boxer = if self.dialect == Dialect::Games { Player::Angel } else { Player::Demon };
        let program = Program { parts: Vec::new(), prover, boxer };
        let start = parser.symbol;
        self.resume(parser, Unfinished { start, program, operators: Vec::new(), brackets: 0 }, None)
    }

    fn operator(&mut self, parser: &mut Parser<'a>, left: Operand) -> Result<Next, ParseError> {
        if !parser.cursor.eat("?") {
            return symbols::operator(parser, left);
        }
        let (_, test, _) = parser.leave(left, "?")?;
        let mut modality = self.waiting.pop().expect("a test is in a program");
        let test = modality.program.add(Part::Test(test.node));
        self.resume(parser, modality, Some(test))
    }
}

impl Dynamic {
    /// Reads on, up to the next test or the end of the modality. `last` is a part just read.
    fn resume(
        &mut self,
        parser: &mut Parser<'_>,
        mut modality: Unfinished,
        mut last: Option<PartId>,
    ) -> Result<Next, ParseError> {
        let is_diamond = modality.program.prover == Player::Angel;
        let closers: &[&str] = if is_diamond { &[">", "⟩"] } else { &["]"] };
        loop {
            parser.symbol = parser.cursor.at;
            match last {
                None if self.test_follows(parser.cursor) => {
                    self.waiting.push(modality);
                    return Ok(parser.open(Group::Other, "?"));
                }
                None => last = modality.operand(parser)?,
                Some(part) if modality.brackets == 0 && parser.cursor.eat_any(closers) => {
                    modality.reduce(part, true);
                    parser.symbol = modality.start;
                    return Ok(parser.prefix(Prefix::Program(Box::new(modality.program))));
                }
                Some(part) => {
                    last = self.operator_of_program(
                        &mut parser.cursor,
                        &mut modality,
                        part,
                        closers[0],
                    )?
                }
            }
        }
    }

    fn test_follows(&self, mut cursor: Cursor<'_>) -> bool {
        match cursor.peek() {
            b'(' => self.bracketed_tests.contains(&cursor.at),
            _ if matches!(cursor.name(), Ok(Some(_))) => cursor.peek() == b'?',
            _ => symbols::starts_formula(cursor),
        }
    }

    /// Reads what follows a part, and gives a part unless another one is due.
    fn operator_of_program(
        &self,
        cursor: &mut Cursor<'_>,
        modality: &mut Unfinished,
        part: PartId,
        closer: &str,
    ) -> Result<Option<PartId>, ParseError> {
        let games = self.dialect == Dialect::Games;
        let postfix = if cursor.eat_any(&["*", "^*", "∗", "⋆"]) {
            Part::Iteration(Player::Angel, part)
        } else if games && cursor.eat_any(&["^x", "^×", "×"]) {
            Part::Iteration(Player::Demon, part)
        } else if games && cursor.eat("^d") {
            Part::Dual(part)
        } else if modality.brackets > 0 && cursor.eat(")") {
            let content = modality.reduce(part, true);
            modality.operators.pop();
            modality.brackets -= 1;
            return Ok(Some(content));
        } else {
            let operator = if cursor.eat(";") {
                Operator::Sequence(modality.reduce(part, false))
            } else if cursor.eat_any(&["+", "∪"]) || cursor.eat_word("U") || cursor.eat_word("u")
            {
                Operator::Choice(Player::Angel, modality.reduce(part, true))
            } else if games && (cursor.eat("∩") || cursor.eat_word("n")) {
                Operator::Choice(Player::Demon, modality.reduce(part, true))
            } else {
                return Err(
                    self.unexpected(cursor, if modality.brackets > 0 { ")" } else { closer })
                );
            };
            modality.operators.push(operator);
            return Ok(None);
        };
        Ok(Some(modality.program.add(postfix)))
    }

    fn unexpected(&self, cursor: &Cursor<'_>, closer: &str) -> ParseError {
        let starts = |symbols: &[&str]| symbols.iter().any(|s| cursor.rest().starts_with(s));
        if starts(&["^-", "⁻"]) {
            return cursor.error("converse looks into the past, and is not supported");
        }
        cursor.expected(&format!("an operator or `{closer}`")).hint(match self.dialect {
            _ if starts(&["|", "&", "->"]) => {
                "choice is `a + b`, and a compound test is `(p | q)?`"
            }
            Dialect::Programs if starts(&["^d", "^x", "∩", "×"]) => {
                "PDL has no dual and no intersection; games are read with `--syntax game`"
            }
            Dialect::Programs => "programs are built with `a;b`, `a + b`, `a*` and `p?`",
            Dialect::Games => {
                "games are built with `a;b`, `a + b`, `a ∩ b`, `a*`, `a^x`, `a^d` and `p?`"
            }
        })
    }
}

impl Unfinished {
    /// Reads an action, or an opening bracket.
    fn operand(&mut self, parser: &mut Parser<'_>) -> Result<Option<PartId>, ParseError> {
        let cursor = &mut parser.cursor;
        if let Some(name) = cursor.name()? {
            return Ok(Some(self.program.add(Part::Action(parser.builder.label(name)))));
        } else if self.brackets == limits::NESTING {
            return Err(cursor.too_deep(cursor.at));
        } else if !cursor.eat("(") {
            return Err(cursor
                .expected("a program")
                .hint("an action is a name, and a test is `p?`"));
        }
        self.operators.push(Operator::Bracket);
        self.brackets += 1;
        Ok(None)
    }

    /// Applies the sequences inside the innermost bracket, and the choices too if asked.
    fn reduce(&mut self, mut right: PartId, choices: bool) -> PartId {
        loop {
            let part = match self.operators.last() {
                Some(&Operator::Sequence(left)) => Part::Sequence(left, right),
                Some(&Operator::Choice(chooser, left)) if choices => {
                    Part::Choice(chooser, left, right)
                }
                _ => return right,
            };
            self.operators.pop();
            right = self.program.add(part);
        }
    }
}
