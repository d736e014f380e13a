//! Trusted facts as problems for an SMT solver. Each is true exactly if its problem is `unsat`.

use std::collections::BTreeSet;
use std::fmt::Write;

use super::check::weights::{Premise, premises};
use super::steps::{Certificate, Fact, Monomial, Position, Proof};
use crate::number::Integer;

/// Up to so many positions, there is a successor for each set of them.
const MOST_LISTED: usize = 8;

impl Certificate {
    /// An SMT-LIB script with one `check-sat` for each [trusted step](Self::trusted_steps).
    ///
    /// If the certificate is accepted as partial and every answer is `unsat`, the proof is whole.
    pub fn trusted_steps_as_smtlib(&self) -> String {
        let trusted = self.facts.iter().enumerate().filter(|(_, fact)| fact.proof == Proof::Trust);
        let problem = |(number, fact): (usize, &Fact)| {
            format!(
                "; fact {number}\n(set-logic ALL)\n{}(check-sat)\n(reset)\n",
                self.problem(fact)
            )
        };
        trusted.map(problem).collect()
    }

    /// Successor i has the weight `wi`, and position p if `si_p` is true. Operator j has the quotient `qj`.
    fn problem(&self, fact: &Fact) -> String {
        let positions: BTreeSet<usize> =
            fact.operators.iter().flat_map(|applied| &applied.positions).map(|p| p.0).collect();
        let is_real = fact.logic_or(self.logic).has_probabilities();
        let (sort, point) = if is_real { ("Real", ".0") } else { ("Int", "") };
        // A solver is much faster if it need not choose the positions of each successor.
        let is_listed = positions.len() <= MOST_LISTED;
        let count = if is_listed {
            1 << positions.len()
        } else {
            enough_successors(positions.len() + 1, is_real)
        };
        let successors = || 0..count;
        let mut text = String::new();
        let mut line = |line: String| _ = writeln!(text, "{line}");
        for i in successors() {
            line(format!("(declare-const w{i} {sort})\n(assert (>= w{i} 0{point}))"));
            for (bit, p) in positions.iter().enumerate() {
                line(match is_listed {
                    true => format!("(define-fun s{i}_{p} () Bool {})", i >> bit & 1 == 1),
                    false => format!("(declare-const s{i}_{p} Bool)"),
                });
            }
            for conflict in &fact.conflicts {
                let lacks = conflict.iter().map(|Position(p)| format!("(not s{i}_{p})"));
                line(format!("(assert {})", apply("or", format!("(= w{i} 0{point})"), lacks)));
            }
        }
        let zero = || format!("0{point}");
        let total = apply("+", zero(), successors().map(|i| format!("w{i}")));
        line(format!("(define-fun total () {sort} {total})"));
        if is_real {
            line("(assert (= total 1.0))".to_owned());
        }
        for p in &positions {
            let shares = successors().map(|i| format!("(ite s{i}_{p} w{i} 0{point})"));
            line(format!("(declare-const has{p} {sort})"));
            line(format!("(assert (= has{p} {}))", apply("+", zero(), shares)));
            line(format!("(define-fun lacks{p} () {sort} (- total has{p}))"));
        }
        for (j, applied) in fact.operators.iter().enumerate() {
            // A malformed operator fails the check, and saying less cannot make a problem `unsat`.
            let premises = premises(applied, &self.operators).unwrap_or_default();
            if premises.iter().any(|premise| !premise.quotient.is_zero()) {
                line(format!("(declare-const q{j} {sort})\n(assert (>= q{j} 0{point}))"));
            }
            let written =
                premises.iter().filter_map(|p| comparison(p, &applied.positions, j, point));
            written.for_each(|comparison| line(format!("(assert {comparison})")));
        }
        text
    }
}

/// A sum of vectors of `dimension` zeros and ones, with positive weights, needs no more of them:
/// by Carathéodory's theorem for real weights, and by Eisenbrand and Shmonin's for whole ones.
fn enough_successors(dimension: usize, is_real: bool) -> usize {
    if is_real { dimension } else { 2 * dimension * ((4 * dimension).ilog2() as usize + 1) }
}

fn comparison(premise: &Premise, positions: &[Position], j: usize, point: &str) -> Option<String> {
    let Premise { inequality, quotient } = premise;
    let number = |value: &Integer| match *value < Integer::ZERO {
        true => format!("(- {}{point})", -value),
        false => format!("{value}{point}"),
    };
    let monomial = |Monomial(coefficient, powers): &Monomial, measure: &str| {
        let mut factors: Vec<String> = Vec::new();
        for &(place, exponent) in powers {
            let factor = format!("{measure}{}", positions.get(place)?.0);
            let is_legal = exponent <= crate::syntax::limits::DEGREE;
            factors.extend(std::iter::repeat_n(factor, is_legal.then_some(exponent as usize)?));
        }
        Some(apply("*", number(&coefficient.0), factors.into_iter()))
    };
    let side = |constant: &Integer, monomials: &[Monomial], measure: &str| {
        let terms: Option<Vec<String>> = monomials.iter().map(|m| monomial(m, measure)).collect();
        Some(apply("+", number(constant), terms?.into_iter()))
    };
    let left = side(&Integer::ZERO, &inequality.holding, "has")?;
    let own = (!quotient.is_zero()).then(|| format!("(* {} q{j})", number(quotient)));
    let left = apply("+", left, own.into_iter());
    let right = side(&inequality.bound.0, &inequality.failing, "lacks")?;
    Some(format!("({} {left} {right})", if inequality.strict { ">" } else { ">=" }))
}

/// An associative operator, which SMT-LIB allows only on two arguments or more.
fn apply(operator: &str, first: String, rest: impl Iterator<Item = String>) -> String {
    let rest: String = rest.map(|argument| format!(" {argument}")).collect();
    if rest.is_empty() { first } else { format!("({operator} {first}{rest})") }
}
