//! Written comparisons as inequalities and congruences, and the operators whose value is fixed.
//!
//! Invariant: every coefficient of an inequality is positive, so it is monotone in each argument.

use crate::base::logic::{Branching, Logic};
use crate::certificate::steps::{Congruence, Inequality, Monomial, Operator, Whole};
use crate::number::{Integer, Rational, gcd};
use crate::syntax::Formula;
use crate::syntax::tree::{NodeId, Term};

/// `larger > smaller`, or `>=`. Its arguments are those of the factors, in the order written, and
/// the ones from `smaller` are negated. Terms with the coefficient 0 must have been left out.
pub(super) fn inequality(larger: &[&Term], smaller: &[&Term], strict: bool) -> Inequality {
    let is_constant = |term: &&&Term| term.factors.is_empty();
    let constant = |side: &[&Term]| {
        side.iter().filter(is_constant).fold(Rational::ZERO, |sum, term| sum + &term.coefficient)
    };
    let bound = constant(smaller) - constant(larger);
    let varying = larger.iter().chain(smaller).filter(|term| !is_constant(term));
    let unit = common_unit(varying.map(|term| &term.coefficient).chain([&bound]));
    let in_units = |number: &Rational| Whole((number / &unit).numerator().clone());
    let mut places = 0..;
    let mut monomials = |side: &[&Term]| {
        let monomial = |term: &&Term| {
            let powers = term.factors.iter().zip(&mut places);
            Monomial(in_units(&term.coefficient), powers.map(|(f, at)| (at, f.exponent)).collect())
        };
        side.iter().filter(|term| !is_constant(term)).map(monomial).collect()
    };
    let (holding, failing) = (monomials(larger), monomials(smaller));
    Inequality { holding, failing, bound: in_units(&bound), strict }
}

/// `left - right = 0 mod modulus`, and the arguments whose coefficients the modulus does not divide.
pub(super) fn congruence(
    left: &[Term],
    right: &[Term],
    modulus: &Integer,
) -> (Congruence, Vec<NodeId>) {
    let reduce = |number: Integer| Whole((number % modulus + modulus) % modulus);
    let left = left.iter().map(|term| (term, term.coefficient.numerator().clone()));
    let right = right.iter().map(|term| (term, -term.coefficient.numerator()));
    let (constants, measures): (Vec<_>, Vec<_>) =
        left.chain(right).partition(|(term, _)| term.factors.is_empty());
    let residue = reduce(-constants.into_iter().map(|(_, value)| value).sum::<Integer>());
    let measures =
        measures.into_iter().map(|(term, value)| (reduce(value), term.factors[0].argument));
    let (coefficients, counted) =
        measures.filter(|(coefficient, _)| !coefficient.0.is_zero()).unzip();
    (Congruence { coefficients, modulus: Whole(modulus.clone()), residue }, counted)
}

/// "The weight of the argument exceeds the grade."
pub(super) fn above(grade: &Rational) -> Inequality {
    let holding = vec![Monomial(Whole(grade.denominator().clone().into()), vec![(0, 1)])];
    Inequality { holding, failing: vec![], bound: Whole(grade.numerator().clone()), strict: true }
}

/// The largest number of which all these are whole multiples, or 1 if they are all 0.
fn common_unit<'a>(numbers: impl Iterator<Item = &'a Rational>) -> Rational {
    let (mut above, mut below) = (Integer::ZERO, Integer::ONE);
    for number in numbers {
        let denominator = Integer::from(number.denominator().clone());
        above = gcd(&above, number.numerator());
        below = &denominator / gcd(&below, &denominator) * below;
    }
    if above.is_zero() { Rational::ONE } else { Rational::from_parts_signed(above, below) }
}

/// Of an inequality and its dual, exactly one is stored. Tells whether that is the dual.
pub(super) fn is_dual(inequality: &Inequality) -> bool {
    match (inequality.holding.is_empty(), inequality.failing.is_empty()) {
        (true, false) => true,
        (false, true) => false,
        _ => !inequality.strict,
    }
}

/// Drops the monomials that the constant arguments make 0, and makes a bound on counts strict.
pub(super) fn simplify(logic: Logic, operator: &mut Operator, known: &[Option<bool>]) {
    let Operator::Compare(inequality) = operator else { return };
    let has = |Monomial(_, powers): &Monomial, value: bool| {
        powers.iter().any(|&(place, _)| known[place] == Some(value))
    };
    inequality.holding.retain(|monomial| !has(monomial, false));
    inequality.failing.retain(|monomial| !has(monomial, true));
    if logic.has_counts() && !inequality.strict {
        inequality.bound.0 -= Integer::ONE;
        inequality.strict = true;
    }
}

/// The truth value of a simplified operator, if the constant arguments fix it.
pub(super) fn value(logic: Logic, operator: &Operator, known: &[Option<bool>]) -> Option<bool> {
    use Branching::{Distribution, Game, Multiset, Neighbourhoods, Set, Single};
    match (operator, logic.branching()) {
        (Operator::Compare(inequality), _) => inequality_value(logic, inequality, known),
        (Operator::Congruent(_), _) => None,
        (_, Set | Single | Game) => known[0].filter(|&value| !value || !logic.allows_dead_ends()),
        (_, Neighbourhoods | Multiset | Distribution) => None,
    }
}

/// What an operator with one argument implies: that some successor satisfies it, or that all do.
pub(super) struct Demand {
    pub(super) of_some: bool,
    pub(super) of_all: bool,
}

pub(super) fn demand(formula: &Formula, label: &str, operator: &Operator, dual: bool) -> Demand {
    let logic = formula.label_logic(label);
    let (of_some, of_all) = match operator {
        _ if logic.branching() == Branching::Neighbourhoods => (false, false),
        Operator::Congruent(_) => (false, false),
        Operator::Diamond => {
            (!dual || !logic.allows_dead_ends(), dual || logic.has_one_successor())
        }
        Operator::Force(agents) => {
            (true, agents.len() == if dual { formula.agents as usize } else { 0 })
        }
        Operator::Compare(inequality) => {
            let Inequality { holding, failing, bound: Whole(bound), strict } =
                if dual { inequality.dual() } else { inequality.clone() };
            let sum = |side: &[Monomial]| side.iter().map(|m| &m.0.0).sum::<Integer>();
            let fails_at = |value: Integer| value < bound || (strict && value == bound);
            // The most that is left with no successor inside the argument, and with one outside.
            if logic.has_probabilities() {
                (fails_at(-sum(&failing)), sum(&holding) <= bound)
            } else {
                (fails_at(Integer::ZERO), holding.is_empty() && fails_at(-sum(&failing)))
            }
        }
    };
    Demand { of_some, of_all }
}

fn inequality_value(logic: Logic, inequality: &Inequality, known: &[Option<bool>]) -> Option<bool> {
    let Inequality { holding, failing, bound: Whole(bound), strict } = inequality;
    let (least_holding, most_holding) = range(logic, holding, |place| known[place] == Some(true));
    let (least_failing, most_failing) = range(logic, failing, |place| known[place] == Some(false));
    let passes = |value: Integer| if *strict { value > *bound } else { value >= *bound };
    if most_failing.is_some_and(|most| passes(least_holding - most)) {
        return Some(true);
    }
    most_holding.is_some_and(|most| !passes(most - least_failing)).then_some(false)
}

/// The least and the greatest value of a side, given the places that take in every successor.
fn range(
    logic: Logic,
    side: &[Monomial],
    is_whole: impl Fn(usize) -> bool,
) -> (Integer, Option<Integer>) {
    if !logic.has_probabilities() {
        return (Integer::ZERO, side.is_empty().then_some(Integer::ZERO));
    }
    let certain = side.iter().filter(|Monomial(_, powers)| powers.iter().all(|p| is_whole(p.0)));
    (certain.map(|m| &m.0.0).sum(), Some(side.iter().map(|m| &m.0.0).sum()))
}
