//! MLSolver's definitions `#name := f;`.
//!
//! A definition is a macro, whose variables may be bound where it is used. So it is read at each
//! use, unless it has turned out to be closed. It sees only earlier definitions.

use rustc_hash::FxHashMap;

use super::cursor::Cursor;
use super::parser::{Group, Next, Operand, Parser};
use crate::syntax::diagnostic::ParseError;
use crate::syntax::limits;

#[derive(Default)]
pub(super) struct Macros<'a> {
    /// The definitions of each name, in the order of the text.
    definitions: FxHashMap<&'a str, Vec<Definition<'a>>>,
    /// The closed definitions that have been read, by the start of their body.
    closed: FxHashMap<usize, Operand>,
    expansions: Vec<Expansion<'a>>,
    variables: usize,
    expanded_bytes: usize,
}

#[derive(Clone, Copy)]
struct Definition<'a> {
    body: Cursor<'a>,
    /// Where its `;` stands.
    end: usize,
}

/// A use of a definition, whose body is being read.
struct Expansion<'a> {
    start: usize,
    resume: Cursor<'a>,
    body: usize,
    /// How many variables were bound before the body.
    outer_variables: usize,
    /// The oldest variable that it uses. An unbound name, which another use may bind, is `None`.
    oldest_used: Option<usize>,
}

fn definition_name<'a>(cursor: &mut Cursor<'a>) -> &'a str {
    let rest = cursor.rest();
    let name =
        &rest[..rest.bytes().take_while(|b| b.is_ascii_alphanumeric() || *b == b'_').count()];
    cursor.advance(name.len());
    name
}

fn refuse_parameters(cursor: &Cursor<'_>) -> ParseError {
    let error = cursor.error("definitions with parameters are not supported");
    error.hint("write the instance out, in a definition without parameters")
}

impl<'a> Macros<'a> {
    /// Finds the formula: what follows the definitions, or else the last of them.
    pub(super) fn collect(&mut self, mut cursor: Cursor<'a>) -> Result<Cursor<'a>, ParseError> {
        loop {
            let mut body = cursor;
            if !body.eat("#") {
                return Ok(cursor);
            }
            let name = definition_name(&mut body);
            let (mut next, mut defines) = (body, false);
            while !next.is_done() && next.peek() != b';' {
                defines |= next.rest().starts_with(":=");
                next.skip();
            }
            if !defines {
                return Ok(cursor);
            }
            let (end, plain) = (next.at, body.eat(":="));
            next.eat(";");
            if next.is_done() {
                return if plain { Ok(body) } else { Err(refuse_parameters(&body)) };
            } else if plain {
                self.definitions.entry(name).or_default().push(Definition { body, end });
            }
            cursor = next;
        }
    }

    /// The cursor behind the use of a definition.
    pub(super) fn past_use(mut cursor: Cursor<'_>) -> Cursor<'_> {
        cursor.eat("#");
        definition_name(&mut cursor);
        cursor
    }

    /// Reads the name behind a `#`, and finds the last definition before it.
    fn look_up(&self, parser: &mut Parser<'a>) -> Result<Definition<'a>, ParseError> {
        let (start, cursor) = (parser.symbol, &mut parser.cursor);
        let name = definition_name(cursor);
        if cursor.peek() == b'(' {
            return Err(refuse_parameters(cursor));
        }
        let candidates = self.definitions.get(name).map_or(&[][..], Vec::as_slice);
        let earlier = &candidates[..candidates.partition_point(|candidate| candidate.end < start)];
        let undefined =
            || cursor.error_at(start, &format!("`#{name}` is not defined before this use"));
        earlier.last().copied().ok_or_else(undefined)
    }

    /// Moves the cursor into a body, and gives its place before that.
    fn jump(
        &mut self,
        parser: &mut Parser<'a>,
        Definition { body, end }: Definition<'a>,
    ) -> Result<Cursor<'a>, ParseError> {
        self.expanded_bytes += end - body.at;
        if self.expanded_bytes > limits::TEXT_BYTES {
            let limit = limits::TEXT_BYTES >> 20;
            let cause = format!("the definitions expand to more than the limit of {limit} MiB");
            return Err(parser.cursor.error_at(parser.symbol, &cause));
        }
        Ok(std::mem::replace(&mut parser.cursor, body))
    }

    /// Reads the use of a definition inside a program, and gives the place behind it.
    pub(super) fn enter(&mut self, parser: &mut Parser<'a>) -> Result<Cursor<'a>, ParseError> {
        parser.cursor.eat("#");
        let definition = self.look_up(parser)?;
        self.jump(parser, definition)
    }

    /// Goes on from a `#` that stands for a formula, and has been read.
    pub(super) fn expand(&mut self, parser: &mut Parser<'a>) -> Result<Next, ParseError> {
        let definition = self.look_up(parser)?;
        let (start, body) = (parser.symbol, definition.body);
        if let Some(&closed) = self.closed.get(&body.at) {
            return Ok(parser.reuse(closed));
        }
        let resume = self.jump(parser, definition)?;
        self.expansions.push(Expansion {
            start,
            resume,
            body: body.at,
            outer_variables: self.variables,
            oldest_used: Some(usize::MAX),
        });
        Ok(parser.open(Group::Other, ";"))
    }

    pub(super) fn is_expanding(&self) -> bool {
        !self.expansions.is_empty()
    }

    /// Goes on from the `;` that ends a definition.
    pub(super) fn end_expansion(
        &mut self,
        parser: &mut Parser<'a>,
        last: Operand,
    ) -> Result<Next, ParseError> {
        let expansion = self.expansions.pop().expect("a definition is being read");
        let (_, body, _) = parser.leave(last, ";")?;
        if expansion.oldest_used >= Some(expansion.outer_variables) {
            self.closed.insert(expansion.body, body);
        }
        self.note_use(expansion.oldest_used);
        (parser.cursor, parser.symbol) = (expansion.resume, expansion.start);
        Ok(parser.reuse(body))
    }

    /// Notes a use of a variable, or of a capitalised name that nothing binds here.
    pub(super) fn note_use(&mut self, variable: Option<usize>) {
        if let Some(expansion) = self.expansions.last_mut() {
            expansion.oldest_used = expansion.oldest_used.min(variable);
        }
    }

    pub(super) fn note_binder(&mut self) {
        self.variables += 1;
    }
}
