//! Reads a solver's verdict and model. The text is untrusted.

use super::failure;
use super::process::Output;
use crate::base::budget::{Budget, Reason};
use crate::number::{Integer, Rational, Real, Univariate};

/// Models are flat, so this bounds the recursion over them.
const MAX_NESTING: usize = 32;

/// The most characters of the solver's text that a message repeats.
const MAX_QUOTED: usize = 200;

pub(super) enum Reply {
    Sat(Vec<Real>),
    Unsat,
}

pub(super) fn read(output: &Output, unknowns: usize, budget: &Budget) -> Result<Reply, Reason> {
    let mut answer = output.answer.trim_start();
    // By the standard, a solver acknowledges each command unless it is told not to.
    while let ("success", rest) = first_word(answer) {
        answer = rest.trim_start();
    }
    let (verdict, model) = first_word(answer);
    match verdict {
        // The exit status says nothing here: asking for a model after `unsat` is an error.
        "unsat" => Ok(Reply::Unsat),
        "sat" => match values(model, unknowns, budget) {
            Some(values) => Ok(Reply::Sat(values)),
            None => {
                budget.poll()?;
                Err(failure(format!("gave a model that cannot be read: {}", quoted(model))))
            }
        },
        "unknown" | "timeout" => Err(failure(format!("answered `{verdict}`"))),
        "" if output.diagnostics.trim().is_empty() => {
            Err(failure(format!("ended without an answer ({})", output.status)))
        }
        "" => Err(failure(format!(
            "ended without an answer ({}): {}",
            output.status,
            quoted(&output.diagnostics)
        ))),
        _ => Err(failure(format!("answered neither `sat` nor `unsat`: {}", quoted(answer)))),
    }
}

fn first_word(text: &str) -> (&str, &str) {
    text.split_once(char::is_whitespace).unwrap_or((text, ""))
}

fn quoted(text: &str) -> String {
    let line: String = text.trim().chars().take(MAX_QUOTED).collect();
    format!("{line:?}")
}

enum Expression<'a> {
    Atom(&'a str),
    List(Vec<Expression<'a>>),
}

use Expression::{Atom, List};

/// The first list in the text. cvc5's angle brackets count as brackets, and its commas as spaces.
fn parse(text: &str) -> Option<Vec<Expression<'_>>> {
    let mut open: Vec<Vec<Expression>> = Vec::new();
    let is_delimiter = |c: char| c.is_whitespace() || "()<>,".contains(c);
    for piece in text.split_inclusive(is_delimiter) {
        let atom = piece.trim_end_matches(is_delimiter);
        if !atom.is_empty() {
            open.last_mut()?.push(Atom(atom));
        }
        match &piece[atom.len()..] {
            "(" | "<" if open.len() == MAX_NESTING => return None,
            "(" | "<" => open.push(Vec::new()),
            ")" | ">" => match (open.pop()?, open.last_mut()) {
                (list, Some(outer)) => outer.push(List(list)),
                (list, None) => return Some(list),
            },
            _ => {}
        }
    }
    None
}

fn values(model: &str, unknowns: usize, budget: &Budget) -> Option<Vec<Real>> {
    let pairs = parse(model).unwrap_or_default();
    let value_of = |name: String| {
        pairs.iter().find_map(|pair| match pair {
            List(pair) => match &pair[..] {
                [Atom(key), value] if *key == name => real(value, budget),
                _ => None,
            },
            Atom(_) => None,
        })
    };
    (0..unknowns).map(|unknown| value_of(format!("x{unknown}"))).collect()
}

fn real(expression: &Expression, budget: &Budget) -> Option<Real> {
    let List(items) = expression else { return rational(expression).map(Real::from) };
    match &items[..] {
        [Atom("root-obj"), polynomial, Atom(rank)] => {
            let mut roots = Real::roots(&prefix_polynomial(polynomial, budget)?, budget).ok()?;
            Real::sort(&mut roots, budget).ok()?;
            roots.into_iter().nth(rank.parse::<usize>().ok()?.checked_sub(1)?)
        }
        [Atom("_"), Atom("real_algebraic_number"), List(parts)] => {
            let (List(ends), terms) = parts.split_last()? else { return None };
            let [low, high] = &ends[..] else { return None };
            let polynomial = infix_polynomial(terms)?;
            let coefficients: Vec<Rational> =
                polynomial.coefficients().iter().map(|c| c.clone().into()).collect();
            Real::root_between_within(&coefficients, &rational(low)?, &rational(high)?, budget).ok()
        }
        _ => rational(expression).map(Real::from),
    }
}

fn rational(expression: &Expression) -> Option<Rational> {
    let quotient = |a: Rational, b: Rational| (!b.is_zero()).then(|| a / b);
    match expression {
        Atom(text) => match text.split_once('/') {
            Some((a, b)) => quotient(decimal(a)?, decimal(b)?),
            None => decimal(text),
        },
        List(items) => match &items[..] {
            [Atom("-"), a] => Some(-rational(a)?),
            [Atom("/"), a, b] => quotient(rational(a)?, rational(b)?),
            _ => None,
        },
    }
}

fn decimal(text: &str) -> Option<Rational> {
    let (whole, fraction) = text.split_once('.').unwrap_or((text, ""));
    let digits: Integer = [whole, fraction].concat().parse().ok()?;
    Some(Rational::from(digits) / Integer::from(10).pow(fraction.len()))
}

fn monomial(coefficient: Integer, exponent: &str) -> Option<Univariate> {
    Some(Univariate::monomial(coefficient, exponent.parse::<u16>().ok()?.into()))
}

/// Z3's form: `(+ (* 2 (^ x 2)) (- 1))`.
fn prefix_polynomial(expression: &Expression, budget: &Budget) -> Option<Univariate> {
    let items = match expression {
        Atom("x") => return monomial(Integer::ONE, "1"),
        Atom(digits) => return monomial(digits.parse().ok()?, "0"),
        List(items) => items,
    };
    let operand = |item| prefix_polynomial(item, budget);
    match &items[..] {
        [Atom("^"), Atom("x"), Atom(exponent)] => monomial(Integer::ONE, exponent),
        [Atom("-"), a] => Some(operand(a)?.map(|c| -c)),
        [Atom("*"), a, b] => operand(a)?.mul(&operand(b)?, budget).ok(),
        [Atom("+"), terms @ ..] => {
            terms.iter().try_fold(Univariate::default(), |sum, term| Some(sum.add(&operand(term)?)))
        }
        _ => None,
    }
}

/// cvc5's form: `2*x^2 + (-3*x) + (-1)`.
fn infix_polynomial(terms: &[Expression]) -> Option<Univariate> {
    terms.iter().try_fold(Univariate::default(), |sum, term| {
        let term = match term {
            Atom("+") => return Some(sum),
            List(inner) => infix_polynomial(inner)?,
            Atom(text) => match text.split_once("*x") {
                Some((factor, power)) => {
                    monomial(factor.parse().ok()?, power.strip_prefix('^').unwrap_or("1"))?
                }
                None => monomial(text.parse().ok()?, "0")?,
            },
        };
        Some(sum.add(&term))
    })
}
