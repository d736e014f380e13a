//! Written modalities and comparisons as one-step operators.

use dashu::base::Abs;

use crate::base::logic::Logic;
use crate::number::{Integer, Rational, gcd};
use crate::solver::onestep::{Inequality, Monomial, Operator};
use crate::syntax::tree::{Grade, LabelId, Modality, NodeId, Term};

/// What a modality with one argument means.
pub(crate) enum Meaning {
    Constant(bool),
    Operator(LabelId, Operator),
}

pub(crate) fn of_modality(logic: Logic, modality: &Modality) -> Meaning {
    let (label, grade, is_box) = match modality {
        Modality::Diamond(label, grade) => (*label, grade, false),
        Modality::Box(label, grade) => (*label, grade, true),
        Modality::Force(agents) => {
            return Meaning::Operator(LabelId::default(), Operator::Force(agents.clone()));
        }
        Modality::Allow(agents) => {
            return Meaning::Operator(LabelId::default(), Operator::Allow(agents.clone()));
        }
    };
    let diamond = match grade {
        Grade::Infinite => return Meaning::Constant(is_box),
        Grade::Finite(bound) => above(bound),
        Grade::Plain if logic.has_numbers() => above(&Rational::ZERO),
        Grade::Plain => Operator::Diamond,
    };
    Meaning::Operator(label, if is_box { diamond.dual() } else { diamond })
}

fn above(bound: &Rational) -> Operator {
    let coefficient = Integer::from(bound.denominator().clone());
    Operator::Compare(Inequality {
        holding: vec![Monomial { coefficient, powers: vec![(0, 1)] }],
        failing: Vec::new(),
        bound: bound.numerator().clone(),
        strict: true,
    })
}

/// An argument of an inequality. One from the smaller side is negated.
#[derive(Clone, Copy)]
pub(crate) struct Argument {
    pub(crate) node: NodeId,
    pub(crate) negated: bool,
}

/// `larger > smaller`, or `>=`, with whole coefficients that have no common factor.
pub(crate) fn of_comparison(
    larger: &[Term],
    smaller: &[Term],
    strict: bool,
) -> (Inequality, Vec<Argument>) {
    let scale = larger.iter().chain(smaller).fold(Integer::ONE, |scale, term| {
        let denominator = term.coefficient.denominator().as_ibig();
        denominator / gcd(&scale, denominator) * scale
    });
    let mut arguments: Vec<Argument> = Vec::new();
    let mut side = |terms: &[Term], negated: bool| {
        let (mut monomials, mut constant) = (Vec::<Monomial>::new(), Integer::ZERO);
        for term in terms.iter().filter(|term| !term.coefficient.is_zero()) {
            let coefficient =
                term.coefficient.numerator() * (&scale / term.coefficient.denominator());
            if term.factors.is_empty() {
                constant += coefficient;
                continue;
            }
            let powers = term.factors.iter().map(|factor| {
                arguments.push(Argument { node: factor.argument, negated });
                (arguments.len() - 1, factor.exponent)
            });
            monomials.push(Monomial { coefficient, powers: powers.collect() });
        }
        (monomials, constant)
    };
    let (mut holding, head_start) = side(larger, false);
    let (mut failing, handicap) = side(smaller, true);
    let mut bound: Integer = handicap - head_start;
    let coefficients = holding.iter().chain(&failing).map(|monomial| &monomial.coefficient);
    let common = coefficients.fold(bound.clone().abs(), |common, next| gcd(&common, next));
    if common > Integer::ONE {
        holding.iter_mut().chain(&mut failing).for_each(|monomial| monomial.coefficient /= &common);
        bound /= common;
    }
    (Inequality { holding, failing, bound, strict }, arguments)
}
