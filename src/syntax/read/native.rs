//! The native syntax, for every logic.

use std::collections::BTreeMap;

use super::comparison::{Progress, Unfinished};
use super::cursor::Cursor;
use super::dialects::SPOT;
use super::header::{Clue, Header};
use super::operators::Prefix;
use super::parser::{Binding, Grammar, Group, Next, Operand, Parser};
use super::slips::{self, Slip};
use super::symbols::{self, operand_follows};
use super::warning::{Doubt, Topic};
use super::{Given, Parsed, rivals};
use crate::base::logic::Logic;
use crate::syntax::diagnostic::ParseError;
use crate::syntax::limits;
use crate::syntax::tree::{Coalition, Extremum, Grade, LabelId, Modality, Node};

/// Words that are never a name.
pub(crate) const KEYWORDS: &[&str] =
    &["true", "false", "tt", "ff", "mu", "nu", "μ", "ν", "AX", "AF", "AG", "EX", "EF", "EG"];
/// Words that are keywords only in context. The writer never uses them as a bare name either.
pub(crate) const RESERVED: &[&str] = &["let", "in", "logic", "agents", "inf"];

const BINDERS: &[(&str, Extremum)] = &[
    ("mu", Extremum::Least),
    ("μ", Extremum::Least),
    ("nu", Extremum::Greatest),
    ("ν", Extremum::Greatest),
];

#[derive(Default)]
struct Native<'a> {
    clue: Clue,
    highest_agent: u32,
    /// Where the first `#(..)` and the first `P(..)` of each label stand, by the logic they need.
    measures: BTreeMap<(LabelId, Logic), usize>,
    /// The first `tt` or `ff`, and where it stands.
    first_short_constant: Option<(&'a str, usize)>,
    /// Where the first CTL operator stands.
    first_ctl: Option<usize>,
    /// Whether some other modality has a label, and whether some has none.
    has_labelled: bool,
    has_unlabelled: bool,
    comparisons: Vec<Unfinished>,
    /// The statements that wait for their `;`.
    statements: Vec<Statement<'a>>,
}

#[derive(Clone, Copy)]
enum Statement<'a> {
    Definition(&'a str),
    Assumption,
}

pub(super) fn read(mut cursor: Cursor<'_>, given: Given<'_>) -> Result<Parsed, ParseError> {
    let mut header = given.header;
    let labels = header.read(&mut cursor)?;
    let Header { logic: stated, label_logics, agents } = header;
    let mut parser = Parser::new(cursor);
    parser.builder.label_logics = label_logics.as_deref().cloned().unwrap_or_default();
    let mut grammar = Native::default();
    let goal = parser.run(&mut grammar).map_err(|error| match grammar.statements.last() {
        Some(Statement::Assumption) if parser.cursor.starts_line() => {
            error.hint("an assumption ends with `;`")
        }
        _ => error,
    })?;
    let logic = stated.unwrap_or(grammar.clue.logic());
    grammar.check_measures(&parser, logic)?;
    grammar.warn(&mut parser, given.is_guessed && stated.is_none_or(Logic::has_one_successor));
    doubt_labels(&mut parser, labels);
    parser.finish(goal, logic, agents.unwrap_or(grammar.highest_agent))
}

impl<'a> Grammar<'a> for Native<'a> {
    fn operand(&mut self, parser: &mut Parser<'a>) -> Result<Next, ParseError> {
        if let Some(word) = parser.cursor.word() {
            return self.word(parser, word);
        }
        let cursor = &mut parser.cursor;
        let modality = match cursor.peek() {
            b'{' => {
                cursor.advance(1);
                self.note(Clue::Comparison);
                return self.resume(parser, Unfinished::new(parser.symbol as u32));
            }
            b'(' | b'!' => return symbols::operand(parser),
            _ if cursor.eat_any(&["<<", "⟨⟨", "⟪", "《"]) => {
                let coalition = self.coalition(cursor, &[">>", "⟩⟩", "⟫", "》"])?;
                return Ok(strategic(parser, Modality::Force(coalition)));
            }
            _ if cursor.eat_any(&["[[", "⟦"]) => {
                let coalition = self.coalition(cursor, &["]]", "⟧"])?;
                return Ok(strategic(parser, Modality::Allow(coalition)));
            }
            _ if symbols::connective(&mut { *cursor }).is_some() => {
                return symbols::operand(parser);
            }
            _ if cursor.eat_any(&["<", "⟨", "〈"]) => {
                let (label, grade) = self.index(parser, &[">", "⟩", "〉"])?;
                Modality::Diamond(label, grade)
            }
            _ if cursor.eat("[") => {
                let (label, grade) = self.index(parser, &["]"])?;
                Modality::Box(label, grade)
            }
            _ if cursor.eat_any(symbols::DIAMONDS) => Modality::DIAMOND,
            _ if cursor.eat_any(symbols::BOXES) => Modality::BOX,
            _ => return symbols::operand(parser),
        };
        self.note(Clue::PlainModality);
        if let Modality::Diamond(label, _) | Modality::Box(label, _) = modality {
            self.note_label(label);
        }
        Ok(parser.prefix(Prefix::Modal(modality)))
    }

    fn operator(&mut self, parser: &mut Parser<'a>, left: Operand) -> Result<Next, ParseError> {
        if parser.cursor.eat(")") {
            let last = parser.reduce_group(left);
            if !matches!(parser.group(), Some(Group::Other)) {
                return parser.close(last, ")");
            }
            let (_, argument, _) = parser.leave(last, ")")?;
            let mut comparison = self.comparisons.pop().expect("a measure is in a comparison");
            comparison.argument(parser, argument.node)?;
            return self.resume(parser, comparison);
        }
        if parser.cursor.eat(";") {
            if !parser.is_in_group() && parser.cursor.is_done() {
                return Ok(Next::End(left));
            }
            return self.end_statement(parser, left, false);
        }
        match parser.cursor.peek_word() {
            "" => symbols::operator(parser, left),
            "in" if matches!(self.statements.last(), Some(Statement::Definition(_))) => {
                parser.cursor.word();
                self.end_statement(parser, left, true)
            }
            word => match symbols::path_operator(word) {
                Some(operator) => {
                    parser.cursor.word();
                    parser.split_path(left, operator)
                }
                None => symbols::operator(parser, left),
            },
        }
    }
}

impl<'a> Native<'a> {
    fn note(&mut self, clue: Clue) {
        self.clue = self.clue.max(clue);
    }

    fn note_label(&mut self, label: LabelId) {
        self.has_labelled |= label != LabelId::default();
        self.has_unlabelled |= label == LabelId::default();
    }

    /// Refuses `#(..)` under a label with probabilities, and `P(..)` under one with counts. The tree
    /// does not tell the two apart.
    fn check_measures(&self, parser: &Parser<'a>, usual: Logic) -> Result<(), ParseError> {
        let labels: Vec<&str> =
            parser.builder.labels().filter(|_| !self.measures.is_empty()).collect();
        let strangers = self.measures.iter().filter_map(|(&(label, home), &place)| {
            let logic = parser.builder.label_logics.get(labels[label.index()]).unwrap_or(usual);
            (logic.has_comparisons() && logic != home).then_some((place, home, logic))
        });
        let Some((place, home, logic)) = strangers.min() else { return Ok(()) };
        let measure = if home.has_counts() { "#(..)" } else { "P(..)" };
        let cause = format!("`{measure}` is not a modality of {logic} logic");
        let hint = format!(
            "it needs `logic {home};`, or a label of its own as in `logic {logic}, a: {home};`"
        );
        Err(parser.cursor.error_at(place, &cause).hint(hint))
    }

    /// Warns of likely slips. A text whose syntax is a guess may also be Spot's.
    fn warn(&self, parser: &mut Parser<'a>, is_guessed: bool) {
        let mut slips: Vec<Slip> =
            vec![slips::bound_elsewhere, slips::constant, slips::touching_ctl_operator];
        if is_guessed && self.clue == Clue::Nothing {
            slips.push(slips::spot_operator);
            if let Some((word, place)) = self.first_short_constant {
                parser.warn(place, rivals::word(&SPOT, word, Some(word == "tt")));
            }
        }
        parser.doubt_atoms(&slips);
        if let Some(place) = self.first_ctl.filter(|_| self.has_labelled && !self.has_unlabelled) {
            let operator = parser.cursor.moved_to(place).peek_word();
            let cause = format!(
                "`{operator}` follows only the steps without a label, but every other modality has one"
            );
            let hint = "write the fixpoint out, as in `nu X. f & [a]X` for `AG f` along `a`".into();
            parser.warn(place, Some(Doubt { topic: Topic::Slip, cause, hint }));
        }
    }

    /// Goes on from a word, which has been read.
    fn word(&mut self, parser: &mut Parser<'a>, word: &'a str) -> Result<Next, ParseError> {
        if let Some(next) = binder(parser, word, KEYWORDS)? {
            return Ok(next);
        }
        let cursor = &mut parser.cursor;
        match word {
            "true" | "false" => Ok(parser.leaf(Node::Constant(word == "true"))),
            "tt" | "ff" => {
                self.first_short_constant.get_or_insert((word, parser.symbol));
                Ok(parser.leaf(Node::Constant(word == "tt")))
            }
            "AX" | "AF" | "AG" | "EX" | "EF" | "EG" => {
                self.note(Clue::Ctl);
                self.first_ctl.get_or_insert(parser.symbol);
                Ok(parser.prefix(symbols::ctl_operator(word).expect("this is a CTL operator")))
            }
            "A" | "E" if matches!(cursor.peek(), b'(' | b'[') => {
                self.note(Clue::Ctl);
                self.first_ctl.get_or_insert(parser.symbol);
                Ok(symbols::open_path(parser, word))
            }
            "X" | "F" | "G" | "A" | "E" | "AGF" | "AFG" | "EGF" | "EFG"
                if operand_follows(*cursor) && !cursor.starts_line() =>
            {
                Err(parser.beyond_ctl(parser.symbol))
            }
            "let" if operand_follows(*cursor) => {
                self.statements.push(Statement::Definition(bound_name(cursor, KEYWORDS)?));
                cursor.expect("=")?;
                Ok(parser.open(Group::Other, ";"))
            }
            "assume" if operand_follows(*cursor) => {
                if !parser.is_at_top() {
                    let error =
                        parser.cursor.error_at(parser.symbol, "this `assume` is inside a formula");
                    return Err(
                        error.hint("assumptions stand before the formula, and end with `;`")
                    );
                }
                self.statements.push(Statement::Assumption);
                Ok(parser.open(Group::Other, ";"))
            }
            _ => Ok(parser.identifier(word)),
        }
    }

    /// `let x = f;` defines x for the rest of the text, and `let x = f in g` for g alone.
    fn end_statement(
        &mut self,
        parser: &mut Parser<'a>,
        last: Operand,
        local: bool,
    ) -> Result<Next, ParseError> {
        let (_, definition, start) = parser.leave(last, ";")?;
        let Statement::Definition(name) = self.statements.pop().expect("it was opened") else {
            parser.assume(start, definition);
            if parser.cursor.is_done() {
                let error = parser.cursor.expected("a formula behind the assumptions");
                return Err(error.hint(
"`true` asks whether they are consistent; with `--lines`, each line has its own"));
            }
            return Ok(Next::Operand);
        };
        if local {
            return Ok(parser.abbreviate(name, definition));
        }
        if !parser.is_at_top() {
            let error = parser.cursor.error_at(start as usize, "this `let` is inside a formula");
            return Err(error.hint("move it to the top, or write `let x = f in g`"));
        }
        parser.define(name, Binding::Abbreviation(definition));
        Ok(Next::Operand)
    }

    /// The label and grade of a modality, and its closing bracket.
    fn index(
        &mut self,
        parser: &mut Parser<'a>,
        closers: &[&str],
    ) -> Result<(LabelId, Grade), ParseError> {
        let cursor = &mut parser.cursor;
        let (mut label, mut grade) = (LabelId::default(), self.grade(cursor)?);
        let place = cursor.at;
        if grade == Grade::Plain
            && let Some(name) = cursor.name()?
        {
            label = parser.label(name, place);
            let cursor = &mut parser.cursor;
            if cursor.eat(",") {
                grade = self.grade(cursor)?;
                if grade == Grade::Plain {
                    return Err(cursor.expected("a number or `inf`"));
                }
            }
        }
        let cursor = &mut parser.cursor;
        if cursor.eat_any(closers) {
            return Ok((label, grade));
        }
        Err(cursor.expected(&format!("`{}`", closers[0])).hint(match cursor.peek() {
            b',' => "a decimal is written with a point, and a label comes first: `<a,0.5>`",
            b'-' => "a grade cannot be negative",
            b'*' | b';' | b'+' | b'?' => "programs are read with `--syntax pdl`",
            _ => "a modality looks like `<>`, `<a>`, `<3>` or `[a,1/2]`",
        }))
    }

    fn grade(&mut self, cursor: &mut Cursor<'a>) -> Result<Grade, ParseError> {
        if cursor.eat_word("inf") || cursor.eat("∞") {
            self.note(Clue::WholeGrade);
            return Ok(Grade::Infinite);
        }
        let Some((number, whole)) = cursor.number()? else { return Ok(Grade::Plain) };
        self.note(if whole { Clue::WholeGrade } else { Clue::FractionalGrade });
        Ok(Grade::Finite(Box::new(number)))
    }

    /// The agents of a coalition, and its closing bracket.
    fn coalition(
        &mut self,
        cursor: &mut Cursor<'a>,
        closers: &[&str],
    ) -> Result<Coalition, ParseError> {
        self.note(Clue::Coalition);
        let mut agents = Vec::new();
        while !cursor.eat_any(closers) {
            if !agents.is_empty() && !cursor.eat(",") {
                return Err(cursor.expected(&format!("`,` or `{}`", closers[0])));
            }
            let agent = cursor.small_number("an agent's number", limits::AGENTS);
            agents.push(agent.map_err(|error| error.hint("a coalition looks like `<<1,2>>`"))?);
        }
        agents.sort_unstable();
        agents.dedup();
        self.highest_agent = self.highest_agent.max(agents.last().copied().unwrap_or(0));
        Ok(Coalition(agents.into()))
    }

    fn resume(
        &mut self,
        parser: &mut Parser<'a>,
        mut comparison: Unfinished,
    ) -> Result<Next, ParseError> {
        match comparison.resume(parser)? {
            Progress::Argument(logic, label) => {
                if logic.has_probabilities() {
                    self.note(Clue::Probability);
                }
                self.measures.entry((label, logic)).or_insert(parser.symbol);
                self.comparisons.push(comparison);
                Ok(parser.open(Group::Other, ")"))
            }
            Progress::Done(done) => {
                self.note_label(done.label);
                let node = parser.add(Node::Comparison(Box::new(done)), comparison.start);
                Ok(Next::Operator(parser.operand_from(node, comparison.start)))
            }
        }
    }
}

/// Warns of each label that the header names, in this place, and that the formula lacks.
fn doubt_labels(parser: &mut Parser<'_>, stated: Vec<(&str, usize)>) {
    for (label, place) in stated {
        if !parser.builder.has_label(label) {
            let cause = format!("the label `{label}` has a logic, but no modality has this label");
            let hint = "check its spelling".into();
            parser.warn(place, Some(Doubt { topic: Topic::Slip, cause, hint }));
        }
    }
}

/// Opens a fixpoint if `word`, which has been read, starts one: `mu X.`, or `μX.` with no space.
pub(super) fn binder<'a>(
    parser: &mut Parser<'a>,
    word: &'a str,
    keywords: &[&str],
) -> Result<Option<Next>, ParseError> {
    let found = BINDERS.iter().find_map(|&(sign, kind)| Some((word.strip_prefix(sign)?, kind)));
    let Some((attached, extremum)) = found else { return Ok(None) };
    if !attached.is_empty() {
        if parser.cursor.peek() != b'.' {
            return Ok(None);
        }
        parser.cursor = parser.cursor.moved_to(parser.symbol + word.len() - attached.len());
    }
    let hint = |error: ParseError| error.hint("a binder is written `mu X. f` or `nu X. f`");
    let name = bound_name(&mut parser.cursor, keywords).map_err(hint)?;
    parser.cursor.expect(".").map_err(hint)?;
    Ok(Some(parser.fixpoint(extremum, name)))
}

fn bound_name<'a>(cursor: &mut Cursor<'a>, keywords: &[&str]) -> Result<&'a str, ParseError> {
    let word = cursor.peek_word();
    if keywords.contains(&word) {
        return Err(cursor.error(&format!("`{word}` is a keyword, and cannot be bound")));
    }
    cursor.word().ok_or_else(|| cursor.expected("a name"))
}

/// What follows a coalition: ATL's `X`, `F`, `G` or `(f U g)`, or just a formula.
fn strategic(parser: &mut Parser<'_>, step: Modality) -> Next {
    if parser.cursor.eat("(") {
        return parser.open(Group::Path(step), ")");
    }
    let mut ahead = parser.cursor;
    if let Some(&[letter]) = ahead.word().map(str::as_bytes)
        && operand_follows(ahead)
        && let Some(prefix) = symbols::temporal(letter, step.clone())
    {
        parser.cursor = ahead;
        return parser.prefix(prefix);
    }
    let word = parser.cursor.peek_word();
    if parser.meaning(word).is_none() {
        parser.warn(parser.cursor.at, slips::touching_atl_operator(word));
    }
    parser.prefix(Prefix::Modal(step))
}
