//! The meaning of one-step literals, straight from their definition, and brute force on top of it.

use super::Case;
use crate::base::budget::Budget;
use crate::base::logic::Branching;
use crate::number::{Integer, Product, Rational, Real, sign_of};
use crate::solver::onestep::{
    Congruence, Inequality, Monomial, Operator, Position, Selection, Shape, Witness,
};

/// Selections with positive weights.
pub(super) type Successors = Vec<(Selection, Rational)>;

/// How many ways to choose successors brute force tries, the smallest first.
const TRIES: usize = 400;

/// The value of `holding - failing`.
pub(super) fn left_side(
    inequality: &Inequality,
    arguments: &[Position],
    successors: &Successors,
) -> Rational {
    let side = |monomials: &[Monomial], selected: bool| {
        let measure = |argument: usize| {
            let counted =
                successors.iter().filter(|(s, _)| s.contains(&arguments[argument]) == selected);
            counted.fold(Rational::ZERO, |sum, (_, weight)| sum + weight)
        };
        monomials.iter().fold(Rational::ZERO, |sum, Monomial { coefficient, powers }| {
            let factors = powers.iter().map(|&(argument, e)| measure(argument).pow(e as _));
            sum + factors.fold(Rational::from(coefficient.clone()), |product, x| product * x)
        })
    };
    side(&inequality.holding, true) - side(&inequality.failing, false)
}

/// The values of `holding` and of `failing`.
pub(super) fn sides(
    congruence: &Congruence,
    arguments: &[Position],
    successors: &Successors,
) -> [Integer; 2] {
    let value = |holding: &[Monomial], failing: &[Monomial]| {
        let (holding, failing) = (holding.to_vec(), failing.to_vec());
        let side = Inequality { holding, failing, bound: Integer::ZERO, strict: false };
        left_side(&side, arguments, successors).floor()
    };
    [value(&congruence.holding, &[]), -value(&[], &congruence.failing)]
}

/// Successors that select neither an argument nor its negation leave the sum open, so every number
/// from `holding` up to `failing` must do. Those that select both leave a choice of the sum.
fn is_congruent(congruence: &Congruence, [holding, failing]: [Integer; 2]) -> bool {
    let Congruence { modulus, residue, equal, .. } = congruence;
    let (low, high) = ((&holding).min(&failing), (&holding).max(&failing));
    let up_to = |end: Integer| (end + modulus - residue) / modulus;
    let (all, with_residue) =
        (high - low + Integer::ONE, up_to(high.clone()) - up_to(low - Integer::ONE));
    let fitting = if *equal { with_residue } else { &all - with_residue };
    if holding <= failing { fitting == all } else { !fitting.is_zero() }
}

impl Case {
    pub(in crate::solver::onestep) fn is_available(&self, selection: &[Position]) -> bool {
        !self.forbidden.iter().any(|set| set.iter().all(|p| selection.contains(p)))
    }

    /// Whether the successors are available, make a frame of the logic, and satisfy every literal.
    pub(super) fn holds(&self, successors: &Successors) -> bool {
        let mut weights = successors.iter().map(|(_, weight)| weight);
        let is_frame = match self.logic.branching() {
            Branching::Set | Branching::Multiset => {
                weights.all(Rational::is_int)
                    && (self.logic.allows_dead_ends() || !successors.is_empty())
            }
            Branching::Single => successors.len() == 1,
            Branching::Distribution => weights.fold(Rational::ZERO, |sum, w| sum + w).is_one(),
            Branching::Neighbourhoods | Branching::Game => unreachable!("these have no edges"),
        };
        let satisfies = |(operator, arguments): &(Operator, Vec<Position>)| match operator {
            Operator::Diamond => successors.iter().any(|(s, _)| s.contains(&arguments[0])),
            Operator::Box => successors.iter().all(|(s, _)| s.contains(&arguments[0])),
            Operator::Compare(inequality) => {
                let value = left_side(inequality, arguments, successors);
                let bound = Rational::from(inequality.bound.clone());
                value > bound || (value == bound && !inequality.strict)
            }
            Operator::Congruent(it) => is_congruent(it, sides(it, arguments, successors)),
            Operator::Force(_) | Operator::Allow(_) => false,
        };
        is_frame
            && self.literals.iter().all(satisfies)
            && successors.iter().all(|(s, w)| *w > Rational::ZERO && self.is_available(s))
    }

    /// Checks that a witness is well formed, holds, and is no wider than is documented.
    pub(super) fn verify(&self, Witness { selections, shape }: &Witness) -> Result<(), String> {
        let has_numbers = self.logic.has_numbers();
        let weights: Vec<Real> = match shape {
            Shape::Set if !has_numbers => vec![Rational::ONE.into(); selections.len()],
            Shape::Weights(weights) if has_numbers => weights.clone(),
            _ => return Err("the witness has the wrong shape".into()),
        };
        let well_formed = |selection: &Selection| {
            selection.is_sorted_by(|left, right| left < right)
                && selection.iter().all(|position| position.index() < self.positions)
        };
        if weights.len() != selections.len() || !selections.iter().all(well_formed) {
            return Err("the witness is malformed".into());
        }
        if selections.len() > self.width() {
            return Err("the witness has too many selections".into());
        }
        let rational = |(selection, weight): (&Selection, &Real)| match weight {
            Real::Rational(weight) => Some((selection.clone(), weight.clone())),
            Real::Algebraic(_) => None,
        };
        let holds = match selections.iter().zip(&weights).map(rational).collect() {
            Some(successors) => self.holds(&successors),
            None => {
                self.logic.has_comparisons()
                    && self.logic.has_probabilities()
                    && self.holds_with_roots(selections, &weights)
            }
        };
        if holds { Ok(()) } else { Err("the witness does not hold".into()) }
    }

    /// [`Self::holds`] for a distribution with irrational weights.
    fn holds_with_roots(&self, selections: &[Selection], weights: &[Real]) -> bool {
        let compare = |mut products: Vec<Product>, bound: &Integer| {
            products.push(Product { coefficient: (-bound).into(), factors: Vec::new() });
            sign_of(&products, &Budget::unlimited()).ok()
        };
        let satisfies = |(operator, arguments): &(Operator, Vec<Position>)| {
            let Operator::Compare(Inequality { holding, failing, bound, strict }) = operator else {
                return false;
            };
            let product = |monomial: &Monomial, selected: bool| {
                let measure = |&(argument, exponent): &(usize, u32)| {
                    let all = selections.iter().zip(weights);
                    let counted = all.filter(|(s, _)| s.contains(&arguments[argument]) == selected);
                    (counted.map(|(_, weight)| weight).collect(), exponent)
                };
                let coefficient =
                    if selected { monomial.coefficient.clone() } else { -&monomial.coefficient };
                Product {
                    coefficient: coefficient.into(),
                    factors: monomial.powers.iter().map(measure).collect(),
                }
            };
            let holding = holding.iter().map(|monomial| product(monomial, true));
            let products = holding.chain(failing.iter().map(|monomial| product(monomial, false)));
            compare(products.collect(), bound).is_some_and(|s| s.is_gt() || (s.is_eq() && !strict))
        };
        let total =
            Product { coefficient: Rational::ONE, factors: vec![(weights.iter().collect(), 1)] };
        compare(vec![total], &Integer::ONE).is_some_and(|sign| sign.is_eq())
            && weights.iter().all(|weight| weight.sign().is_gt())
            && selections.iter().all(|selection| self.is_available(selection))
            && self.literals.iter().all(satisfies)
    }

    /// The most selections that a witness may have.
    fn width(&self) -> usize {
        if self.logic.has_counts() {
            let dimension = (self.positions + 1) as f64;
            (2.0 * dimension * (4.0 * dimension).log2()) as usize
        } else if self.logic.has_comparisons() {
            self.positions + self.literals.len() + 1
        } else {
            self.literals.len() + 1
        }
    }

    /// Every selection, in the order of the binary numbers whose digits are its positions.
    pub(in crate::solver::onestep) fn selections(&self) -> impl Iterator<Item = Selection> {
        let members = |set: usize| (0..self.positions).filter(move |p| set >> p & 1 == 1);
        (0..1 << self.positions).map(move |set| members(set).map(Position::new).collect())
    }

    /// The available selections to which no position can be added.
    pub(super) fn maximal_selections(&self) -> Vec<Selection> {
        let available: Vec<bool> = self.selections().map(|s| self.is_available(&s)).collect();
        let full =
            |set: usize| (0..self.positions).all(|p| set >> p & 1 == 1 || !available[set | 1 << p]);
        let maximal = self.selections().enumerate().filter(|&(set, _)| available[set] && full(set));
        maximal.map(|(_, selection)| selection).collect()
    }

    /// Tries every list of maximal selections, with repetition, up to some length.
    pub(super) fn brute_force(&self) -> Option<Successors> {
        let selections = self.maximal_selections();
        let mut lists: Vec<Vec<usize>> = vec![Vec::new()];
        for next in 0..TRIES {
            let list = lists.get(next)?.clone();
            let chosen = list.chunk_by(|left, right| left == right);
            let chosen = chosen.map(|run| (selections[run[0]].clone(), Integer::from(run.len())));
            let successors = self.weighted(chosen.collect());
            if self.holds(&successors) {
                return Some(successors);
            }
            if lists.len() < TRIES {
                let later = list.last().copied().unwrap_or(0)..selections.len();
                lists.extend(later.map(|index| [&list[..], &[index]].concat()));
            }
        }
        None
    }

    /// The weights as they are, or in proportion if the logic has probabilities.
    pub(super) fn weighted(&self, members: Vec<(Selection, Integer)>) -> Successors {
        let total: Integer = members.iter().map(|(_, weight)| weight).sum();
        let unit = if self.logic.has_probabilities() { total } else { Integer::ONE };
        let scaled = |weight| Rational::from_parts_signed(weight, unit.clone());
        members.into_iter().map(|(selection, weight)| (selection, scaled(weight))).collect()
    }
}
