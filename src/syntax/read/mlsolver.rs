//! MLSolver's modal and labelled μ-calculus: a formula, or definitions `#name := f;`.
//!
//! A definition is a macro, whose variables may be bound where it is used. So it is read at each
//! use, unless it has turned out to be closed. It sees only earlier definitions.

use rustc_hash::FxHashMap;

use super::cursor::Cursor;
use super::operators::{Infix, Prefix};
use super::parser::{Binding, Grammar, Group, Next, Operand, Parser};
use super::{Parsed, native, symbols};
use crate::base::logic::Logic;
use crate::syntax::diagnostic::ParseError;
use crate::syntax::limits;
use crate::syntax::tree::{Grade, LabelId, Modality};

#[derive(Default)]
struct Mlsolver<'a> {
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

pub(super) fn read(cursor: Cursor<'_>, logic: Logic) -> Result<Parsed, ParseError> {
    let mut grammar = Mlsolver::default();
    let mut parser = Parser::new(grammar.collect_definitions(cursor)?);
    let root = parser.run(&mut grammar)?;
    parser.doubt_atoms(|_, name| {
        let hint = "in MLSolver a name with a capital is a variable";
        name.starts_with(char::is_uppercase)
            .then(|| (format!("`{name}` is not bound here, and is read as an atom"), hint.into()))
    });
    parser.finish(root, logic, 0)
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

impl<'a> Mlsolver<'a> {
    /// Finds the formula: what follows the definitions, or else the last of them.
    fn collect_definitions(&mut self, mut cursor: Cursor<'a>) -> Result<Cursor<'a>, ParseError> {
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

    /// Goes on from a `#`, which has been read.
    fn expand(&mut self, parser: &mut Parser<'a>) -> Result<Next, ParseError> {
        let (start, cursor) = (parser.symbol, &mut parser.cursor);
        let name = definition_name(cursor);
        if cursor.peek() == b'(' {
            return Err(refuse_parameters(cursor));
        }
        let candidates = self.definitions.get(name).map_or(&[][..], Vec::as_slice);
        let earlier = &candidates[..candidates.partition_point(|candidate| candidate.end < start)];
        let Some(&Definition { body, end }) = earlier.last() else {
            return Err(
                cursor.error_at(start, &format!("`#{name}` is not defined before this use"))
            );
        };
        if let Some(&closed) = self.closed.get(&body.at) {
            return Ok(parser.reuse(closed));
        }
        self.expanded_bytes += end - body.at;
        if self.expanded_bytes > limits::TEXT_BYTES {
            let limit = limits::TEXT_BYTES >> 20;
            let cause = format!("the definitions expand to more than the limit of {limit} MiB");
            return Err(cursor.error_at(start, &cause));
        }
        self.expansions.push(Expansion {
            start,
            resume: std::mem::replace(cursor, body),
            body: body.at,
            outer_variables: self.variables,
            oldest_used: Some(usize::MAX),
        });
        Ok(parser.open(Group::Other, ";"))
    }

    /// Goes on from the `;` that ends a definition.
    fn end_definition(
        &mut self,
        parser: &mut Parser<'a>,
        last: Operand,
    ) -> Result<Next, ParseError> {
        let Some(expansion) = self.expansions.pop() else {
            parser.cursor.eat(";");
            let done = parser.cursor.is_done();
            return if done {
                Ok(Next::End(last))
            } else {
                Err(parser.cursor.expected("the end of the text"))
            };
        };
        let (_, body, _) = parser.leave(last, ";")?;
        if expansion.oldest_used >= Some(expansion.outer_variables) {
            self.closed.insert(expansion.body, body);
        }
        self.note_use(expansion.oldest_used);
        (parser.cursor, parser.symbol) = (expansion.resume, expansion.start);
        Ok(parser.reuse(body))
    }

    fn note_use(&mut self, variable: Option<usize>) {
        if let Some(expansion) = self.expansions.last_mut() {
            expansion.oldest_used = expansion.oldest_used.min(variable);
        }
    }

    fn word(&mut self, parser: &mut Parser<'a>, word: &'a str) -> Result<Next, ParseError> {
        if let Some(next) = native::binder(parser, word)? {
            self.variables += 1;
            return Ok(next);
        }
        match parser.meaning(word) {
            Some(Binding::Variable(variable)) => self.note_use(Some(variable.index())),
            _ if word.starts_with(char::is_uppercase) => self.note_use(None),
            _ => return Ok(symbols::proposition(parser, word)),
        }
        if symbols::starts_formula(parser.cursor) && !parser.cursor.rest().starts_with('<') {
            return Err(other_logic(parser));
        }
        Ok(parser.identifier(word))
    }
}

fn other_logic(parser: &Parser<'_>) -> ParseError {
    let cause = "of MLSolver's logics, only the modal and labelled μ-calculus are read";
    let hint = "CTL, LTL and PDL have syntaxes of their own, and CTL* is not supported";
    parser.cursor.error_at(parser.symbol, cause).hint(hint)
}

fn label(parser: &mut Parser<'_>, closer: &str) -> Result<LabelId, ParseError> {
    let label = parser.builder.label(parser.cursor.word().unwrap_or_default());
    if parser.cursor.rest().starts_with(['^', '.', '|', '?', '(']) {
        return Err(other_logic(parser));
    }
    parser.cursor.expect(closer).map(|()| label)
}

impl<'a> Grammar<'a> for Mlsolver<'a> {
    fn operand(&mut self, parser: &mut Parser<'a>) -> Result<Next, ParseError> {
        let modality = if let Some(word) = parser.cursor.word() {
            return self.word(parser, word);
        } else if parser.cursor.eat("#") {
            return self.expand(parser);
        } else if parser.cursor.eat("()") {
            return Err(other_logic(parser));
        } else if parser.cursor.eat("<") {
            Modality::Diamond(label(parser, ">")?, Grade::Plain)
        } else if parser.cursor.eat("[") {
            Modality::Box(label(parser, "]")?, Grade::Plain)
        } else {
            return symbols::operand(parser);
        };
        Ok(parser.prefix(Prefix::Modal(modality)))
    }

    fn operator(&mut self, parser: &mut Parser<'a>, left: Operand) -> Result<Next, ParseError> {
        let cursor = &mut parser.cursor;
        if cursor.peek() == b';' {
            self.end_definition(parser, left)
        } else if cursor.eat("<~~>") {
            Ok(parser.infix(left, Infix::LevelXor))
        } else if !cursor.rest().starts_with("<==>") && cursor.eat("<==") {
            Ok(parser.infix(left, Infix::ImpliedBy))
        } else {
            symbols::operator(parser, left)
        }
    }
}
