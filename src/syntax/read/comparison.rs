//! `{2*#(f) + #(g) > 5}`, read in instalments: the parser proper reads each argument.

use super::cursor::Cursor;
use super::parser::Parser;
use crate::base::logic::Logic;
use crate::number::{Integer, Rational};
use crate::syntax::diagnostic::ParseError;
use crate::syntax::limits;
use crate::syntax::tree::{Comparison, Factor, LabelId, NodeId, Relation, Term};

const RELATIONS: &[(Relation, &[&str])] = &[
    (Relation::AtLeast, &[">=", "≥", "⩾"]),
    (Relation::AtMost, &["<=", "≤", "⩽"]),
    (Relation::Greater, &[">"]),
    (Relation::Less, &["<"]),
    (Relation::Equal, &["==", "="]),
];

/// A comparison that has been read up to the cursor.
pub(super) struct Unfinished {
    pub(super) start: u32,
    label: Option<LabelId>,
    left: Option<(Vec<Term>, Relation)>,
    sum: Vec<Term>,
    term: Term,
    after_factor: bool,
}

pub(super) enum Progress {
    /// The opening bracket of a measure has been read, which needs this logic under this label.
    Argument(Logic, LabelId),
    Done(Comparison),
}

fn one() -> Term {
    Term { coefficient: Rational::ONE, factors: Vec::new() }
}

impl Unfinished {
    pub(super) fn new(start: u32) -> Self {
        Self { start, label: None, left: None, sum: Vec::new(), term: one(), after_factor: false }
    }

    /// Takes the argument whose closing bracket has been read, and its exponent.
    pub(super) fn argument(
        &mut self,
        parser: &mut Parser<'_>,
        argument: NodeId,
    ) -> Result<(), ParseError> {
        let cursor = &mut parser.cursor;
        let exponent = match () {
            () if cursor.eat("^") => cursor.small_number("an exponent", limits::DEGREE)?,
            () if cursor.eat("²") => 2,
            () if cursor.eat("³") => 3,
            () => 1,
        };
        self.term.factors.push(Factor { argument, exponent });
        self.after_factor = true;
        Ok(())
    }

    /// Reads on, up to the next argument or the closing brace.
    pub(super) fn resume(&mut self, parser: &mut Parser<'_>) -> Result<Progress, ParseError> {
        loop {
            if std::mem::take(&mut self.after_factor) {
                if let Some(comparison) = self.separator(parser)? {
                    return Ok(Progress::Done(comparison));
                }
                continue;
            }
            parser.symbol = parser.cursor.at;
            let Some((number, _)) = parser.cursor.number()? else {
                return self.measure(parser);
            };
            self.term.coefficient *= number;
            self.check_digits(parser)?;
            // `2#(p)` is a product too.
            self.after_factor = !matches!(parser.cursor.peek(), b'#' | b'P');
        }
    }

    /// A product of numbers is bound by the same limit as a number.
    fn check_digits(&self, parser: &Parser<'_>) -> Result<(), ParseError> {
        use dashu::base::BitTest;
        let number = &self.term.coefficient;
        if number.numerator().bit_len().max(number.denominator().bit_len()) > 7 * limits::DIGITS {
            let cause =
                format!("this product has more than the limit of {} digits", limits::DIGITS);
            return Err(parser.cursor.error_at(parser.symbol, &cause));
        }
        Ok(())
    }

    fn measure(&mut self, parser: &mut Parser<'_>) -> Result<Progress, ParseError> {
        let cursor = &mut parser.cursor;
        let logic = if cursor.eat("#") {
            Logic::Presburger
        } else if cursor.eat_word("P") {
            Logic::Polynomial
        } else {
            return Err(expected(parser, "a number, `#(..)` or `P(..)`"));
        };
        let mut label = LabelId::default();
        if cursor.eat("[") {
            label = parser.builder.label(cursor.name()?.unwrap_or_default());
            cursor.expect("]")?;
        }
        if *self.label.get_or_insert(label) != label {
            let error = cursor.error_at(parser.symbol, "a comparison must use one label only");
            return Err(error.hint("no label is a label too: `#(f)` differs from `#[a](f)`"));
        }
        cursor.expect("(")?;
        Ok(Progress::Argument(logic, label))
    }

    /// Reads what follows a factor, and gives the comparison if that was its end.
    fn separator(&mut self, parser: &mut Parser<'_>) -> Result<Option<Comparison>, ParseError> {
        let cursor = &mut parser.cursor;
        if cursor.eat_any(&["*", "·", "×", "⋅"]) {
            return Ok(None);
        }
        self.sum.push(std::mem::replace(&mut self.term, one()));
        if cursor.eat("+") {
            return Ok(None);
        }
        let sum = std::mem::take(&mut self.sum);
        match self.left.take() {
            None => match RELATIONS.iter().find(|(_, symbols)| cursor.eat_any(symbols)) {
                Some((relation, _)) => self.left = Some((sum, relation.clone())),
                None => return Err(expected(parser, "`>`, `>=`, `<`, `<=` or `=`")),
            },
            Some((left, mut relation)) => {
                if cursor.peek_word() == "mod" {
                    relation = Relation::Congruent(modulus(cursor, &relation)?);
                }
                if !cursor.eat("}") {
                    return Err(expected(parser, "`}`"));
                }
                let label = self.label.unwrap_or_default();
                return Ok(Some(Comparison { label, left, relation, right: sum }));
            }
        }
        Ok(None)
    }
}

/// Reads `mod m`, which comes next, behind the sides of this relation.
fn modulus(cursor: &mut Cursor<'_>, relation: &Relation) -> Result<Integer, ParseError> {
    let hint =
        |error: ParseError| error.hint("a congruence looks like `{2*#(p) + #(q) = 1 mod 3}`");
    if *relation != Relation::Equal {
        return Err(hint(cursor.error("`mod` goes with `=` alone")));
    }
    cursor.word();
    let before = *cursor;
    match cursor.number()? {
        Some((number, _)) if number.denominator().is_one() && !number.is_zero() => {
            Ok(number.numerator().clone())
        }
        Some(_) => Err(before.error("a modulus is a whole number, and at least 1")),
        None => Err(hint(cursor.expected("a modulus"))),
    }
}

fn expected(parser: &Parser<'_>, what: &str) -> ParseError {
    parser.cursor.expected(what).hint(match parser.cursor.peek() {
        b'-' => "numbers cannot be negative: move the term to the other side",
        b',' => "a decimal is written with a point, as in `0.25`, and digits are not grouped",
        b'!' => "negate the whole comparison: `!{.. = ..}`",
        b'%' | b'm' => "a congruence ends with its modulus: `{#(p) = 1 mod 3}`",
        b'(' if parser.cursor.past(1).peek_word() == "mod" => "`mod 3` takes no brackets",
        b'(' => "a side is a sum of products: multiply the brackets out",
        _ => "a comparison looks like `{2*#(p) + #(q) > 5}` or `{P(p)*P(q)^2 >= 1/4}`",
    })
}
