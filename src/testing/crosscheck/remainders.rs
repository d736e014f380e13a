//! Congruences spelt with equations alone, which keeps the verdict.
//!
//! Each count `#(f)` of a congruence modulo m gets a new atom k, and it is assumed that the
//! *remainder* `#(f) - m*#(k)` lies from 0 to m - 1. Any model can be given such an atom, if its
//! states are copied with both values of it. The congruence then holds of the remainders as it does
//! of the counts, and those are so small that its sides can differ by only a few multiples of m.

use crate::Formula;
use crate::number::{Integer, Rational};
use crate::syntax::builder::Builder;
use crate::syntax::language::Extension;
use crate::syntax::tree::{Comparison, Connective, Factor, Node, NodeId, Relation, Term};
use crate::testing::rewrite::{fresh_atom, rebuild};

const MOST_MULTIPLES: usize = 16;

/// There is none if the formula has no congruence, or one that needs too many equations.
pub(super) fn spell_out(formula: &Formula) -> Option<Formula> {
    (Extension::Congruences.uses(formula) > 0).then_some(())?;
    let (mut bounds, mut is_short) = (Vec::new(), true);
    let spelt = rebuild(formula, formula.logic, |builder, id, node| {
        let equations = match &node {
            Node::Comparison(it) if let Relation::Congruent(modulus) = &it.relation => {
                let found = equations(builder, it, modulus, &mut bounds);
                is_short &= found.is_some();
                found
            }
            _ => None,
        };
        let place = equations.unwrap_or_else(|| builder.push(node));
        if id == formula.root() { builder.assuming(&bounds, place) } else { place }
    });
    spelt.filter(|_| is_short)
}

fn term(coefficient: Integer, counted: Option<NodeId>) -> Term {
    let factors = Vec::from_iter(counted.map(|argument| Factor { argument, exponent: 1 }));
    Term { coefficient: Rational::from(coefficient), factors }
}

/// Adds to `bounds` what must be assumed of the new atoms.
fn equations(
    builder: &mut Builder,
    congruence: &Comparison,
    modulus: &Integer,
    bounds: &mut Vec<NodeId>,
) -> Option<NodeId> {
    let compare = |builder: &mut Builder, left, relation, right| {
        let comparison = Comparison { label: congruence.label, left, relation, right };
        builder.push(Node::Comparison(Box::new(comparison)))
    };
    // Each side over the remainders, with what it subtracts moved to the other, and its greatest value.
    let (mut sides, mut greatest) = ([Vec::new(), Vec::new()], [Integer::ZERO; 2]);
    for (here, written) in [&congruence.left, &congruence.right].into_iter().enumerate() {
        for Term { coefficient, factors } in written {
            let coefficient = coefficient.numerator() % modulus;
            let counted = factors.first().map(|factor| factor.argument);
            sides[here].push(term(coefficient.clone(), counted));
            if counted.is_none() {
                greatest[here] += coefficient;
                continue;
            }
            greatest[here] += &coefficient * (modulus - Integer::ONE);
            let quotient = Some(fresh_atom(builder, "k"));
            sides[1 - here].push(term(coefficient * modulus, quotient));
            let (count, multiple) = (term(Integer::ONE, counted), term(modulus.clone(), quotient));
            let next = vec![multiple.clone(), term(modulus.clone(), None)];
            bounds.push(compare(builder, vec![count.clone()], Relation::AtLeast, vec![multiple]));
            bounds.push(compare(builder, vec![count], Relation::Less, next));
        }
    }
    let [above, below] = greatest.map(|value| usize::try_from(value / modulus).ok());
    let (above, below) = above.zip(below).filter(|(a, b)| a.saturating_add(*b) < MOST_MULTIPLES)?;
    let mut any = builder.push(Node::Constant(false));
    for multiple in 0..=above + below {
        let with =
            |side: usize, times: usize| [&sides[side][..], &[term(modulus * times, None)]].concat();
        let equation = compare(builder, with(0, below), Relation::Equal, with(1, multiple));
        any = builder.push(Node::Binary(Connective::Or, any, equation));
    }
    Some(any)
}
