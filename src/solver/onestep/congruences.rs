//! Congruences as inequalities, in front of a solver of counts.
//!
//! A sum has a residue if it is that residue plus the modulus times some quotient. No coefficient
//! reaches the modulus, so the quotient is at most a small multiple of the number of successors, and
//! they can carry it: each is given a number, in binary, and the quotient is the sum of these.
//!
//! Invariant: a binary digit is two new positions, *set* and *clear*, that conflict with each other
//! and with nothing else. So the new problem has a witness exactly if the given one has.

use dashu::base::BitTest;

use super::{
    Answer, Congruence, Inequality, Literal, Monomial, OneStep, Operator, Position, Problem,
    Selection, Shape, Witness,
};
use crate::base::budget::{Budget, Reason};
use crate::number::{Integer, Real};

pub(super) struct Congruences<Solver>(pub(super) Solver);

impl<Solver: OneStep> OneStep for Congruences<Solver> {
    fn solve(&mut self, problem: Problem<'_>, budget: &Budget) -> Result<Answer, Reason> {
        let is_congruence = |literal: &Literal| matches!(literal.operator, Operator::Congruent(_));
        if !problem.literals.iter().any(is_congruence) {
            return self.0.solve(problem, budget);
        }
        let (mut positions, mut forbidden) = (problem.positions, problem.forbidden.to_vec());
        // The new literals, each with the place of the one that it comes from.
        let mut made: Vec<(usize, Operator, Literal)> = Vec::new();
        for (place, literal) in problem.literals.iter().enumerate() {
            budget.spend(2 * literal.arguments.len())?;
            let Operator::Congruent(congruence) = literal.operator else {
                made.push((place, literal.operator.clone(), literal.clone()));
                continue;
            };
            let mut extended = literal.clone();
            let digits = digits(congruence);
            for _ in 0..digits {
                let digit = [positions, positions + 1].map(Position::new);
                extended.arguments.extend(digit);
                forbidden.push(digit.into());
                positions += 2;
            }
            let both = inequalities(congruence, literal.arguments.len(), digits);
            made.extend(both.map(|it| (place, Operator::Compare(it), extended.clone())));
        }
        let literals = made.iter().map(|(_, operator, old)| Literal { operator, ..old.clone() });
        let literals: Vec<Literal> = literals.collect();
        let linear = Problem { positions, literals: &literals, forbidden: &forbidden };
        Ok(match self.0.solve(linear, budget)? {
            Answer::Witness(witness) => {
                Answer::Witness(without_digits(witness, problem.positions, budget)?)
            }
            Answer::Core(core) => {
                let mut core: Vec<usize> = core.into_iter().map(|index| made[index].0).collect();
                core.dedup();
                Answer::Core(core)
            }
        })
    }
}

/// With t > 0 successors the quotient is at most `sum / modulus + 1`, which is at most
/// `t * (all coefficients / modulus + 1)` when both are rounded down. With none, 0 will do.
fn digits(congruence: &Congruence) -> usize {
    let most: Integer = congruence.holding.iter().map(|monomial| &monomial.coefficient).sum();
    (most / &congruence.modulus + Integer::ONE).bit_len()
}

/// The lower and the upper bound on the sum. The arguments from `first` on are the digits.
fn inequalities(congruence: &Congruence, first: usize, digits: usize) -> [Inequality; 2] {
    let multiple = |offset: usize| {
        let digit = |digit: usize| Monomial {
            coefficient: &congruence.modulus << digit,
            powers: vec![(first + 2 * digit + offset, 1)],
        };
        (0..digits).map(digit).collect()
    };
    let ((low, high), strict) = (congruence.range(), false);
    [
        Inequality {
            holding: congruence.holding.clone(),
            failing: multiple(1),
            bound: low,
            strict,
        },
        Inequality {
            holding: multiple(0),
            failing: congruence.failing.clone(),
            bound: -high,
            strict,
        },
    ]
}

/// Merges the successors that differ only in their digits.
fn without_digits(witness: Witness, positions: usize, budget: &Budget) -> Result<Witness, Reason> {
    let Shape::Weights(given) = witness.shape else {
        return Err(Reason::Fault("a witness of counts has no weights".to_owned()));
    };
    let (mut selections, mut weights): (Vec<Selection>, Vec<Real>) = Default::default();
    for (mut selection, weight) in witness.selections.into_iter().zip(given) {
        budget.spend(1 + selections.len())?;
        selection.retain(|position| position.index() < positions);
        match selections.iter().position(|known| *known == selection) {
            Some(place) => weights[place] = weights[place].add(&weight, budget)?,
            None => {
                selections.push(selection);
                weights.push(weight);
            }
        }
    }
    Ok(Witness { selections, shape: Shape::Weights(weights) })
}
