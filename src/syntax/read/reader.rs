//! The one grammar of all dialects. It looks each symbol up, and does what the table says.

use super::cursor::Cursor;
use super::dialect::{Before, Behind, Conjoins, Dialect, Side, Variables};
use super::dynamic::ProgramReader;
use super::envelope::Envelope;
use super::macros::Macros;
use super::names::{self, Names};
use super::numbered::{self, Agents};
use super::operators::{Infix, Meaning, Path, PathOperator, Prefix};
use super::parser::{Binding, Grammar, Group, Next, Operand, Parser};
use super::sections::Sections;
use super::slips::{self, SplitWords};
use super::table::{Fit, Spelling};
use super::time::{Seen, Time};
use super::warning::Topic;
use super::{Given, Parsed, native, refusals, rivals, symbols};
use crate::base::logic::Logic;
use crate::syntax::diagnostic::ParseError;
use crate::syntax::tree::Node;

struct Reader<'a> {
    dialect: &'static Dialect,
    /// What must follow the formula.
    closer: Option<&'static str>,
    sections: Option<Sections<'a>>,
    macros: Macros<'a>,
    programs: ProgramReader<'a>,
    agents: Agents<'a>,
    split_words: SplitWords<'a>,
    /// Whether the next operand starts a formula of its own.
    starts_conjunct: bool,
    /// Whether the last symbol was an atom.
    after_atom: bool,
    seen: Seen,
}

/// Reads one formula, in `usual` logic unless the caller or its operators ask for another.
pub(super) fn read(
    cursor: Cursor<'_>,
    dialect: &'static Dialect,
    usual: Logic,
    given: Given<'_>,
) -> Result<Parsed, ParseError> {
    let start = cursor.with_comments(dialect.comments);
    let mut labels = given.labels.to_vec();
    loop {
        let (mut cursor, mut macros) = (start, Macros::default());
        let closer = dialect.envelope.open(&mut cursor);
        if dialect.envelope == Envelope::Definitions {
            cursor = macros.collect(cursor)?;
        }
        let mut parser = Parser::new(cursor);
        let mut reader = Reader {
            dialect,
            closer,
            sections: (!given.as_released).then(|| Sections::new(dialect, start)),
            macros,
            programs: ProgramReader::new(dialect, start, &labels, &mut parser),
            agents: if dialect.time == Time::Alternating {
                Agents::named(start)?
            } else {
                Agents::default()
            },
            split_words: SplitWords::default(),
            starts_conjunct: true,
            after_atom: false,
            seen: Seen::default(),
        };
        let root = parser.run(&mut reader)?;
        if !reader.programs.missed_actions(&parser) {
            return reader.finish(parser, root, usual, given.header.logic);
        }
        // "Any action" includes those that are named further on, and the second pass knows them.
        labels = parser.builder.labels().map(str::to_owned).collect();
    }
}

impl<'a> Grammar<'a> for Reader<'a> {
    fn operand(&mut self, parser: &mut Parser<'a>) -> Result<Next, ParseError> {
        if std::mem::take(&mut self.starts_conjunct)
            && let Some(sections) = &mut self.sections
        {
            return sections.pass(&mut parser.cursor).map(|()| Next::Operand);
        }
        let Some((symbol, length)) = self.dialect.symbol_before(parser.cursor) else {
            return self.name(parser);
        };
        let start = parser.cursor;
        let spelling = &start.rest()[..length];
        parser.cursor.advance(length);
        let prefix = match symbol {
            Before::Constant(value) => return Ok(self.constant(parser, spelling, value)),
            Before::Enclosed(closer) => {
                parser.cursor = start;
                let name = names::enclosed(&mut parser.cursor, closer)?;
                parser.warn(start.at, rivals::braces(self.dialect, start, &name));
                self.after_atom = true;
                return Ok(parser.atom(&name));
            }
            Before::Not => Prefix::Not,
            Before::Step(side) => Prefix::Modal(side.step()),
            Before::FirstRelation(side) => Prefix::Modal(side.modality(parser.builder.label("r1"))),
            Before::Relation(side) => Prefix::Modal(numbered::relation(parser, side)?),
            Before::Program(side) => {
                self.seen.program.get_or_insert(parser.symbol);
                return self.programs.open(parser, &mut self.macros, side);
            }
            Before::Coalition(side) => {
                self.seen.quantifier = true;
                Prefix::Quantifier(self.agents.coalition(&mut parser.cursor, side)?)
            }
            Before::Path(operator) => Prefix::Path(self.path(parser, operator)?),
            Before::Paths => {
                let mut operators = spelling.bytes().filter_map(PathOperator::of_letter);
                let last = operators.next_back().expect("a word has a letter");
                for operator in operators {
                    parser.prefix(Prefix::Path(operator.unbounded()));
                }
                Prefix::Path(self.path(parser, last)?)
            }
            Before::Quantifier(side) => return self.quantifier(parser, side),
            Before::Quantified(side, operator) => {
                Prefix::Temporal(side.step(), self.path(parser, operator)?)
            }
            Before::Ranged(side, operator) => {
                Prefix::Temporal(side.step(), parser.with_range(operator)?)
            }
            Before::Macro => return self.macros.expand(parser),
            Before::Refused(refusal) => return Err(refusal.of(spelling, &start)),
        };
        Ok(parser.prefix(prefix))
    }

    fn operator(&mut self, parser: &mut Parser<'a>, left: Operand) -> Result<Next, ParseError> {
        let after_atom = std::mem::take(&mut self.after_atom);
        if parser.cursor.peek() == b';' && self.macros.is_expanding() {
            return self.macros.end_expansion(parser, left);
        } else if !parser.is_in_group()
            && let Some(next) = self.end_of_formula(parser, left)?
        {
            return Ok(next);
        }
        let start = parser.cursor;
        let Some(Spelling { text, meaning, .. }) = self.dialect.symbol_behind(start) else {
            return symbols::closing(parser, left);
        };
        let infix = match meaning {
            Behind::Infix(infix) | Behind::Ranged(infix) => infix,
            Behind::Value(value) if after_atom => {
                parser.cursor.advance(text.len());
                let node =
                    if value { left.node } else { parser.add(Node::Not(left.node), left.start) };
                return Ok(Next::Operator(parser.operand_from(node, left.start)));
            }
            Behind::Value(_) => return symbols::closing(parser, left),
            Behind::Test => {
                parser.cursor.advance(text.len());
                return self.programs.end_test(parser, &mut self.macros, left);
            }
            Behind::Refused(_) if start.starts_line() && self.dialect.starts_operand(start) => {
                return symbols::closing(parser, left);
            }
            Behind::Refused(refusal) => return Err(refusal.of(text, &start)),
        };
        if !self.dialect.rivals.is_empty() && !parser.has_warned(Topic::Grouping) {
            parser.warn(start.at, rivals::grouping(self.dialect, parser, infix));
        }
        parser.cursor.advance(text.len());
        let meaning = match (meaning, infix.meaning) {
            (Behind::Ranged(_), Meaning::Path(path)) => {
                Meaning::Path(parser.with_range(path.operator)?)
            }
            (_, Meaning::Path(path)) => Meaning::Path(self.path(parser, path.operator)?),
            (_, meaning) => meaning,
        };
        Ok(parser.infix(left, Infix { meaning, ..infix }))
    }
}

impl<'a> Reader<'a> {
    /// Reads what is in no table: a name, a binder, or one of the symbols that all syntaxes share.
    fn name(&mut self, parser: &mut Parser<'a>) -> Result<Next, ParseError> {
        let (dialect, start) = (self.dialect, parser.cursor);
        let name = dialect.names.name(start.rest());
        if name.is_empty() {
            return symbols::operand(parser);
        }
        parser.cursor.advance(name.len());
        if dialect.variables != Variables::None {
            let binder = native::binder(parser, name, &[]);
            if let Some(next) = binder.map_err(|error| self.refusal(parser.cursor, error))? {
                self.macros.note_binder();
                return Ok(next);
            } else if let Some(Binding::Variable(variable)) = parser.meaning(name) {
                self.macros.note_use(Some(variable.index()));
                return Ok(parser.identifier(name));
            } else if dialect.variables == Variables::Only {
                let error = start.error(&format!("the variable `{name}` is not bound"));
                let hint = format!("{} has no atoms: an action stands in a modality", dialect.tool);
                return Err(self.refusal(parser.cursor, error.hint(hint)));
            } else if name.starts_with(char::is_uppercase) {
                self.macros.note_use(None);
            }
        }
        self.after_atom = true;
        if dialect.names == Names::Hybrid {
            if names::number_behind('n', name).is_some() {
                return Err(refusals::HYBRID.of(name, &start));
            } else if let Some(number) = names::number_behind('p', name) {
                return Ok(parser.atom(&format!("p{number}")));
            }
        }
        if dialect.time == Time::Branching {
            self.split_words.note(name, parser);
        }
        if !dialect.rivals.is_empty() && !parser.builder.has_atom(name) {
            self.ask_rivals(parser, name, None);
        }
        Ok(parser.atom(name))
    }

    fn constant(&mut self, parser: &mut Parser<'a>, spelling: &'a str, value: bool) -> Next {
        if spelling.starts_with(char::is_alphabetic) {
            self.ask_rivals(parser, spelling, Some(value));
        } else if self.dialect.time == Time::Branching {
            self.split_words.note(spelling, parser);
        }
        parser.leaf(Node::Constant(value))
    }

    fn ask_rivals(&self, parser: &mut Parser<'a>, word: &str, constant: Option<bool>) {
        if !parser.has_warned(Topic::Names) {
            let mut rivals = self.dialect.rivals.iter();
            parser
                .warn(parser.symbol, rivals.find_map(|rival| rivals::word(rival, word, constant)));
        }
    }

    /// The refusal of the symbol at the cursor, which explains an error better, or else the error.
    fn refusal(&self, cursor: Cursor<'_>, error: ParseError) -> ParseError {
        match self.dialect.symbol_behind(cursor) {
            Some(Spelling { meaning: Behind::Refused(refusal), text, .. }) => {
                refusal.of(text, &cursor)
            }
            _ => error,
        }
    }

    fn path(&self, parser: &mut Parser<'a>, operator: PathOperator) -> Result<Path, ParseError> {
        if self.dialect.rich_paths {
            parser.with_bounds(operator)
        } else {
            Ok(operator.unbounded())
        }
    }

    /// Goes on from `A` or `E`, which has been read.
    fn quantifier(&mut self, parser: &mut Parser<'a>, side: Side) -> Result<Next, ParseError> {
        self.seen.quantifier = true;
        if self.dialect.time == Time::Branching {
            // Where `AGp` is `AG p`, so is `A Gp`.
            let touches = self.dialect.before.find("AG", Names::Words).map(|found| found.fit);
            let is_alone = parser.cursor.peek_word().len() == 1;
            if let Some(operator) = PathOperator::of_letter(parser.cursor.peek())
                && (is_alone || touches == Some(Fit::Touching))
            {
                parser.cursor.advance(1);
                let path = self.path(parser, operator)?;
                return Ok(parser.prefix(Prefix::Temporal(side.step(), path)));
            } else if parser.cursor.eat("[") {
                parser.prefix(Prefix::Quantifier(side.step()));
                return Ok(parser.open(Group::Plain, "]"));
            }
        }
        Ok(parser.prefix(Prefix::Quantifier(side.step())))
    }

    /// Outside all brackets: ends the text, or starts its next conjunct, if either comes next.
    fn end_of_formula(
        &mut self,
        parser: &mut Parser<'a>,
        left: Operand,
    ) -> Result<Option<Next>, ParseError> {
        let (dialect, cursor) = (self.dialect, &mut parser.cursor);
        let ended = cursor.eat(";");
        let is_closed = match self.closer {
            Some(";") => ended,
            Some(closer) => cursor.eat_word(closer) || closer == "}" && cursor.eat(closer),
            None => false,
        };
        if let Some(closer) = self.closer.filter(|_| !is_closed && cursor.is_done()) {
            return Err(cursor.expected(&format!("`{closer}`")));
        }
        let is_break = match dialect.conjoins {
            Conjoins::Nothing => false,
            Conjoins::Semicolons => ended,
            Conjoins::LinesAndSemicolons => ended || cursor.starts_line(),
        };
        let has_keyword = |sections: &mut Sections<'a>| sections.keyword(*cursor).is_some();
        if !is_closed
            && (is_break && dialect.starts_conjunct(*cursor)
                || self.sections.as_mut().is_some_and(has_keyword))
        {
            self.starts_conjunct = true;
            return Ok(Some(parser.infix(left, Infix::LINE)));
        } else if !is_closed && (!ended || is_break) {
            return Ok(None);
        }
        dialect.envelope.close(cursor).map_err(|error| match dialect.symbol_before(*cursor) {
            Some((Before::Refused(refusal), length)) => {
                refusal.of(&cursor.rest()[..length], cursor)
            }
            _ => error,
        })?;
        Ok(Some(Next::End(left)))
    }

    fn finish(
        self,
        mut parser: Parser<'a>,
        root: Operand,
        usual: Logic,
        asked: Option<Logic>,
    ) -> Result<Parsed, ParseError> {
        let seen = Seen { agents: self.agents.count(), ..self.seen };
        let logic = self.dialect.time.logic(&mut parser, root.node, seen, asked)?;
        let logic = logic.or(asked).unwrap_or(usual);
        self.split_words.warn(&mut parser);
        parser.doubt_atoms(&[self.dialect.slips, &[slips::constant]].concat());
        parser.finish(root, logic, seen.agents)
    }
}
