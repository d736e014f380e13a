//! Written modalities and comparisons as one-step operators.

use dashu::base::{Abs, RemEuclid};

use crate::number::{Integer, Rational, gcd};
use crate::solver::onestep::{Congruence, Inequality, Monomial, Operator};
use crate::syntax::tree::{Formula, Grade, LabelId, Modality, NodeId, Term};

/// What a modality or a congruence means.
pub(crate) enum Meaning {
    Constant(bool),
    Operator(LabelId, Operator),
}

pub(crate) fn of_modality(formula: &Formula, modality: &Modality) -> Meaning {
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
        Grade::Plain if formula.logic_of(label).has_numbers() => above(&Rational::ZERO),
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

/// `left = right mod modulus`. The arguments are those that count, and then their negations.
pub(crate) fn of_congruence(
    label: LabelId,
    [left, right]: [&[Term]; 2],
    modulus: &Integer,
) -> (Meaning, Vec<Argument>) {
    let reduced = |number: Integer| Integer::from(number.rem_euclid(modulus));
    let (mut counted, mut constant) = (Vec::<(Integer, NodeId)>::new(), Integer::ZERO);
    for (terms, sign) in [(left, Integer::ONE), (right, Integer::NEG_ONE)] {
        for Term { coefficient, factors } in terms {
            let coefficient = reduced(coefficient.numerator() * &sign);
            match factors.first() {
                None => constant += coefficient,
                Some(_) if coefficient.is_zero() => {}
                Some(factor) => counted.push((coefficient, factor.argument)),
            }
        }
    }
    let residue = reduced(-constant);
    if counted.is_empty() {
        return (Meaning::Constant(residue.is_zero()), Vec::new());
    }
    let [holding, failing] = [0, counted.len()].map(|first| {
        let monomial = |((coefficient, _), place): (&(Integer, NodeId), usize)| Monomial {
            coefficient: coefficient.clone(),
            powers: vec![(place, 1)],
        };
        counted.iter().zip(first..).map(monomial).collect()
    });
    let half = |negated: bool| counted.iter().map(move |&(_, node)| Argument { node, negated });
    let congruence =
        Congruence { holding, failing, modulus: modulus.clone(), residue, equal: true };
    let operator = Operator::Congruent(Box::new(congruence));
    (Meaning::Operator(label, operator), half(false).chain(half(true)).collect())
}
