//! What stands inside a modality: the programs of PDL, games, and mCRL2's regular formulas.
//!
//! A program is read in instalments, since the parser proper reads each test.

use rustc_hash::{FxHashMap, FxHashSet};

use super::actions::{ActionSet, multi_action};
use super::cursor::Cursor;
use super::dialect::{Actions, Before, Dialect, Joint, Operator, Programs, Side};
use super::envelope::Envelope;
use super::macros::Macros;
use super::operators::Prefix;
use super::parser::{Group, Next, Operand, Parser};
use super::program::{Part, PartId, Player, Program};
use super::table::Spelling;
use crate::syntax::diagnostic::ParseError;
use crate::syntax::limits;
use crate::syntax::tree::{LabelId, Node};

/// The level of the postfix operators. Those on sets of actions lie above it.
const POSTFIX_LEVEL: u8 = 3;

enum Item {
    Part(PartId),
    Set(ActionSet),
}

enum Waiting<'a> {
    Bracket,
    /// A definition whose body is being read, and where to go on behind it.
    Macro(Cursor<'a>),
    Not,
    Infix(u8, Joint, Item),
}

/// A modality that has been read up to the cursor.
struct Unfinished<'a> {
    start: usize,
    program: Program,
    waiting: Vec<Waiting<'a>>,
}

pub(super) struct ProgramReader<'a> {
    dialect: &'static Dialect,
    /// Where a bracket opens whose partner is followed by `?`.
    bracketed_tests: FxHashSet<usize>,
    /// The programs whose tests are being read.
    interrupted: Vec<Unfinished<'a>>,
    /// The labels that were known beforehand, under the spelling that a formula gives them.
    known: FxHashMap<String, LabelId>,
    /// How many labels there were when "all other actions" was first written out.
    labels_covered: Option<usize>,
}

impl<'a> ProgramReader<'a> {
    /// `labels` are actions that exist, whether the text names them or not.
    pub(super) fn new(
        dialect: &'static Dialect,
        text: Cursor<'a>,
        labels: &[String],
        parser: &mut Parser<'a>,
    ) -> Self {
        let actions = dialect.programs.as_ref().map(|programs| programs.actions);
        let mut known = FxHashMap::default();
        for name in labels.iter().filter(|_| actions == Some(Actions::Sets)) {
            let (label, mut cursor) = (parser.builder.label(name), Cursor::new(name, 0));
            if let Some(action) = multi_action(&mut cursor).ok().filter(|_| cursor.is_done()) {
                known.entry(action).or_insert(label);
            }
        }
        let has_tests = actions.is_some() && text.rest().contains('?');
        let bracketed_tests = if has_tests { bracketed_tests(text) } else { FxHashSet::default() };
        Self { dialect, bracketed_tests, interrupted: Vec::new(), known, labels_covered: None }
    }

    /// Whether a set was written out before all of its members had been named.
    pub(super) fn missed_actions(&self, parser: &Parser<'a>) -> bool {
        self.labels_covered.is_some_and(|covered| covered < parser.builder.labels().len())
    }

    fn programs(&self) -> &'static Programs {
        self.dialect.programs.as_ref().expect("a dialect that opens programs describes them")
    }

    /// Goes on from `<` or `[`, which has been read.
    pub(super) fn open(
        &mut self,
        parser: &mut Parser<'a>,
        macros: &mut Macros<'a>,
        side: Side,
    ) -> Result<Next, ParseError> {
        let prover = if side == Side::Diamond { Player::Angel } else { Player::Demon };
        if self.programs().actions == Actions::NamedOrNone && parser.cursor.eat_any(closers(prover))
        {
            return Ok(parser.prefix(Prefix::Modal(side.step())));
        }
        let program = Program { parts: Vec::new(), prover, boxer: self.programs().boxer };
        let modality = Unfinished { start: parser.symbol, program, waiting: Vec::new() };
        self.resume(parser, macros, modality, None)
    }

    /// Goes on from `?`, which has been read.
    pub(super) fn end_test(
        &mut self,
        parser: &mut Parser<'a>,
        macros: &mut Macros<'a>,
        last: Operand,
    ) -> Result<Next, ParseError> {
        let (_, test, _) = parser.leave(last, "?")?;
        let mut modality = self.interrupted.pop().expect("a test is in a program");
        let test = Item::Part(modality.program.add(Part::Test(test.node)));
        self.resume(parser, macros, modality, Some(test))
    }

    /// Reads on, up to the next test or the end of the modality. `last` is an item just read.
    fn resume(
        &mut self,
        parser: &mut Parser<'a>,
        macros: &mut Macros<'a>,
        mut modality: Unfinished<'a>,
        mut last: Option<Item>,
    ) -> Result<Next, ParseError> {
        loop {
            parser.symbol = parser.cursor.at;
            let Some(item) = last else {
                if self.test_follows(parser.cursor) {
                    self.interrupted.push(modality);
                    return Ok(parser.open(Group::Other, "?"));
                }
                last = self.operand(parser, macros, &mut modality)?;
                continue;
            };
            let found = self.programs().operators.find(parser.cursor.rest(), self.dialect.names);
            if let Some(operator) = found {
                last = self.operator(parser, &mut modality, item, operator)?;
                continue;
            }
            let content = self.reduce(parser, &mut modality, item, 0)?;
            let (cursor, closers) = (&mut parser.cursor, closers(modality.program.prover));
            let wanted = match modality.waiting.pop() {
                Some(Waiting::Bracket) => Some(")").filter(|closer| !cursor.eat(closer)),
                Some(Waiting::Macro(behind)) if cursor.peek() == b';' => {
                    *cursor = behind;
                    None
                }
                Some(_) => Some(";"),
                None if cursor.eat_any(closers) => {
                    self.part(parser, &mut modality.program, content)?;
                    parser.symbol = modality.start;
                    return Ok(parser.prefix(Prefix::Program(Box::new(modality.program))));
                }
                None => Some(closers[0]),
            };
            if let Some(closer) = wanted {
                let error = cursor.expected(&format!("an operator or `{closer}`"));
                return Err(error.hint(self.programs().hint));
            }
            last = Some(content);
        }
    }

    fn has_macro(&self, cursor: Cursor<'_>) -> bool {
        self.dialect.envelope == Envelope::Definitions && cursor.peek() == b'#'
    }

    fn test_follows(&self, mut cursor: Cursor<'_>) -> bool {
        match cursor.peek() {
            _ if self.programs().actions == Actions::Sets => false,
            b'(' => self.bracketed_tests.contains(&cursor.at),
            _ if self.has_macro(cursor) => Macros::past_use(cursor).peek() == b'?',
            _ if matches!(cursor.name(), Ok(Some(_))) => cursor.peek() == b'?',
            _ => self.dialect.starts_operand(cursor),
        }
    }

    /// Reads an action, or something that waits for one.
    fn operand(
        &mut self,
        parser: &mut Parser<'a>,
        macros: &mut Macros<'a>,
        modality: &mut Unfinished<'a>,
    ) -> Result<Option<Item>, ParseError> {
        let has_sets = self.programs().actions == Actions::Sets;
        let cursor = &mut parser.cursor;
        let waiting = if modality.waiting.len() == limits::NESTING {
            return Err(cursor.too_deep(cursor.at));
        } else if cursor.eat("(") {
            Waiting::Bracket
        } else if has_sets && cursor.eat("!") {
            Waiting::Not
        } else if has_sets {
            return self.set(parser).map(|set| Some(Item::Set(set)));
        } else if self.has_macro(*cursor) {
            Waiting::Macro(macros.enter(parser)?)
        } else {
            let error = |at: &Cursor<'_>| {
                at.expected("a program").hint("an action is a name, and a test is `p?`")
            };
            let name = cursor.name()?.ok_or_else(|| error(cursor))?;
            let label = parser.label(name, parser.symbol);
            return Ok(Some(Item::Part(modality.program.add(Part::Action(label)))));
        };
        modality.waiting.push(waiting);
        Ok(None)
    }

    /// Reads `true`, `false` or one action.
    fn set(&self, parser: &mut Parser<'a>) -> Result<ActionSet, ParseError> {
        let cursor = &mut parser.cursor;
        match self.dialect.symbol_before(*cursor) {
            Some((Before::Constant(value), length)) => {
                cursor.advance(length);
                Ok(if value { ActionSet::default().complement() } else { ActionSet::default() })
            }
            Some((Before::Refused(refusal), length)) => {
                Err(refusal.of(&cursor.rest()[..length], cursor))
            }
            _ => {
                let action = multi_action(cursor)?;
                let known = self.known.get(&action).copied();
                Ok(ActionSet::of(known.unwrap_or_else(|| parser.builder.label(&action))))
            }
        }
    }

    /// Reads the operator behind an item, and gives an item unless another one is due.
    fn operator(
        &mut self,
        parser: &mut Parser<'a>,
        modality: &mut Unfinished<'a>,
        item: Item,
        Spelling { text, meaning, .. }: Spelling<Operator>,
    ) -> Result<Option<Item>, ParseError> {
        let after = parser.cursor.past(text.len());
        let starts_operand = !after.peek_word().is_empty() || b"(!\"".contains(&after.peek());
        let operator = match meaning {
            Operator::Refused(refusal) => return Err(refusal.of(text, &parser.cursor)),
            Operator::ChoiceOrPlus(level) if starts_operand => {
                Operator::Infix(level, Joint::Choice(Player::Angel))
            }
            other => other,
        };
        parser.cursor = after;
        if let Operator::Infix(level, joint) = operator {
            let floor = level + u8::from(joint == Joint::Implication);
            let left = self.reduce(parser, modality, item, floor)?;
            modality.waiting.push(Waiting::Infix(level, joint, left));
            return Ok(None);
        }
        let body = self.reduce(parser, modality, item, POSTFIX_LEVEL)?;
        let body = self.part(parser, &mut modality.program, body)?;
        Ok(Some(Item::Part(modality.program.add(match operator {
            Operator::Star(player) => Part::Iteration(player, body),
            Operator::Dual => Part::Dual(body),
            _ => Part::Repetition(body),
        }))))
    }

    /// Applies the operators inside the innermost bracket, down to those of level `floor`.
    fn reduce(
        &mut self,
        parser: &mut Parser<'a>,
        Unfinished { program, waiting, .. }: &mut Unfinished<'a>,
        mut right: Item,
        floor: u8,
    ) -> Result<Item, ParseError> {
        let applies = |waiting: &mut Waiting<'a>| match *waiting {
            Waiting::Bracket | Waiting::Macro(_) => false,
            Waiting::Not => true,
            Waiting::Infix(level, ..) => level >= floor,
        };
        while let Some(operator) = waiting.pop_if(applies) {
            right = match (operator, right) {
                (Waiting::Not, Item::Set(set)) => Item::Set(set.complement()),
                (Waiting::Infix(_, joint @ (Joint::Sequence | Joint::Choice(_)), left), right) => {
                    let left = self.part(parser, program, left)?;
                    let right = self.part(parser, program, right)?;
                    Item::Part(program.add(match joint {
                        Joint::Choice(chooser) => Part::Choice(chooser, left, right),
                        _ => Part::Sequence(left, right),
                    }))
                }
                (Waiting::Infix(_, joint, Item::Set(left)), Item::Set(right)) => {
                    Item::Set(match joint {
                        Joint::Intersection => left.intersection(right),
                        Joint::Implication => left.complement().union(right),
                        _ => left.union(right),
                    })
                }
                _ => {
                    let cause =
                        "`!`, `&&`, `||` and `=>` apply to actions, not to regular formulas";
                    return Err(parser.cursor.error_at(parser.symbol, cause));
                }
            };
        }
        Ok(right)
    }

    /// An item as a part of the program. A set becomes the choice among its members.
    fn part(
        &mut self,
        parser: &mut Parser<'a>,
        program: &mut Program,
        item: Item,
    ) -> Result<PartId, ParseError> {
        let set = match item {
            Item::Part(part) => return Ok(part),
            Item::Set(set) => set,
        };
        let labels = parser.builder.labels().len();
        if set.is_complement {
            self.labels_covered.get_or_insert(labels);
            parser.expand(labels)?;
        }
        let mut choice = None;
        for label in set.members(labels) {
            let action = program.add(Part::Action(label));
            let either = |others| program.add(Part::Choice(Player::Angel, others, action));
            choice = Some(choice.map_or(action, either));
        }
        Ok(choice.unwrap_or_else(|| {
            program.add(Part::Test(parser.add(Node::Constant(false), parser.symbol as u32)))
        }))
    }
}

fn closers(prover: Player) -> &'static [&'static str] {
    if prover == Player::Angel { &[">", "⟩"] } else { &["]"] }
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
