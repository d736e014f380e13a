//! What each modality asks of the successors of one state.

use dashu::base::BitTest;
use smallvec::{SmallVec, smallvec};

use crate::base::budget::{Budget, Reason};
use crate::model::structure::{Edge, Game, Neighbourhood, StateId, Successors};
use crate::model::weight::{Small, compare_sum};
use crate::number::{self, Integer, Rational, Real, gcd_cost, sign_of};
use crate::syntax::tree::{Coalition, LabelId};

/// A condition on the successors under one label. All but equations and congruences are monotone.
#[derive(Debug)]
pub(super) enum Test {
    Never,
    /// Some successor satisfies the operand.
    Exists,
    /// Those that satisfy the operand weigh more than this.
    Exceeds(Rational),
    /// Some neighbourhood lies inside the operand.
    Encloses,
    /// These agents have a joint move whose outcomes all satisfy the operand.
    Forces(Coalition),
    Compares(Sides),
    /// The number divides the difference of two linear sides.
    Divides(Integer, Sides),
}

/// A factor of `larger` weighs the successors that satisfy its operand, and a factor of `smaller`
/// those that fail it.
#[derive(Debug)]
pub(super) struct Sides {
    pub(super) larger: Vec<Product>,
    pub(super) smaller: Vec<Product>,
    pub(super) if_greater: bool,
    pub(super) if_equal: bool,
}

#[derive(Debug)]
pub(super) struct Product {
    pub(super) coefficient: Rational,
    /// Pairs of an operand's place and an exponent.
    pub(super) factors: Vec<(usize, u32)>,
}

/// A successor, with its place in the order of [`Successors::for_each_target`].
#[derive(Clone, Copy)]
pub(super) struct Target {
    pub(super) place: usize,
    pub(super) state: StateId,
}

impl Test {
    /// `satisfies` says whether the operand in some place holds at a successor.
    #[inline]
    pub(super) fn holds(
        &self,
        successors: &Successors,
        label: LabelId,
        satisfies: impl Fn(usize, Target) -> bool,
        budget: &Budget,
    ) -> Result<bool, Reason> {
        let only = |target| satisfies(0, target);
        Ok(match (self, successors) {
            (Self::Never, _) => false,
            (Self::Exists, Successors::Labelled { edges, .. }) => {
                weights(edges, label, only).next().is_some()
            }
            (Self::Exceeds(grade), Successors::Labelled { edges, .. }) => {
                compare_sum(weights(edges, label, only), grade, budget)?.is_gt()
            }
            (Self::Compares(sides), Successors::Labelled { edges, .. }) => {
                sides.hold(edges, label, satisfies, budget)?
            }
            (Self::Divides(modulus, sides), Successors::Labelled { edges, .. }) => {
                let difference = sides.whole_difference(edges, label, satisfies, budget)?;
                (difference % modulus).is_zero()
            }
            (Self::Encloses, Successors::Labelled { family, .. }) => encloses(family, label, only),
            (Self::Forces(coalition), Successors::Game(game)) => forces(game, coalition, only),
            _ => return Err(Reason::Fault("a modality is not of its formula's logic".to_owned())),
        })
    }
}

#[inline]
fn weights(
    edges: &[Edge],
    label: LabelId,
    counts: impl Fn(Target) -> bool + Clone,
) -> impl Iterator<Item = &Real> + Clone {
    let edges = edges.iter().filter(move |edge| edge.label == label).enumerate();
    edges
        .filter(move |&(place, edge)| counts(Target { place, state: edge.to }))
        .map(|(_, edge)| &edge.weight)
}

impl Sides {
    /// For linear sides, with whole coefficients and weights.
    fn whole_difference(
        &self,
        edges: &[Edge],
        label: LabelId,
        satisfies: impl Fn(usize, Target) -> bool,
        budget: &Budget,
    ) -> Result<Integer, Reason> {
        let whole = |number: Option<&Rational>| {
            let number = number.filter(|number| number.denominator().is_one());
            let fault = || Reason::Fault("a congruence has a number that is not whole".to_owned());
            number.map(|number| number.numerator().clone()).ok_or_else(fault)
        };
        let mut difference = Integer::ZERO;
        for (side, wanted) in [(&self.larger, true), (&self.smaller, false)] {
            for Product { coefficient, factors } in side {
                let mut term = whole(Some(coefficient))?;
                for &(operand, _) in factors {
                    let counted = weights(edges, label, |to| satisfies(operand, to) == wanted);
                    term *= counted.map(|w| whole(w.as_rational())).sum::<Result<Integer, _>>()?;
                }
                budget.spend(gcd_cost(term.bit_len()))?;
                difference += if wanted { term } else { -term };
            }
        }
        Ok(difference)
    }

    fn hold(
        &self,
        edges: &[Edge],
        label: LabelId,
        satisfies: impl Fn(usize, Target) -> bool,
        budget: &Budget,
    ) -> Result<bool, Reason> {
        let satisfies = &satisfies;
        let measure = |operand: usize, wanted: bool| {
            weights(edges, label, move |target| satisfies(operand, target) == wanted)
        };
        let small = |side: &[Product], wanted: bool| {
            side.iter().try_fold(Small::ZERO, |total, product| {
                let mut term = Small::new(&product.coefficient)?;
                for &(operand, exponent) in &product.factors {
                    term = term.times_power(Small::sum(measure(operand, wanted))?, exponent)?;
                }
                total.plus(term)
            })
        };
        let signed = |product: &Product, wanted: bool| number::Product {
            coefficient: if wanted { product.coefficient.clone() } else { -&product.coefficient },
            factors: (product.factors.iter())
                .map(|&(operand, exponent)| (measure(operand, wanted).collect(), exponent))
                .collect(),
        };
        let order = match (small(&self.larger, true), small(&self.smaller, false)) {
            (Some(larger), Some(smaller)) => larger.compare(smaller),
            _ => {
                let larger = self.larger.iter().map(|product| signed(product, true));
                let smaller = self.smaller.iter().map(|product| signed(product, false));
                sign_of(&Vec::from_iter(larger.chain(smaller)), budget)?
            }
        };
        Ok((order.is_gt() && self.if_greater) || (order.is_eq() && self.if_equal))
    }
}

fn encloses(family: &[Neighbourhood], label: LabelId, satisfies: impl Fn(Target) -> bool) -> bool {
    let mut end = 0;
    family.iter().filter(|set| set.label == label).any(|set| {
        let start = end;
        end += set.states.len();
        set.states.iter().zip(start..).all(|(&state, place)| satisfies(Target { place, state }))
    })
}

fn forces(game: &Game, coalition: &Coalition, satisfies: impl Fn(Target) -> bool) -> bool {
    // For each member with a choice: the outcomes between two of its moves, and its moves.
    let mut members: SmallVec<[(usize, usize); 4]> = SmallVec::new();
    let mut stride = game.outcomes.len();
    for (&moves, agent) in game.moves.iter().zip(1..).filter(|&(&moves, _)| moves > 1) {
        stride /= moves as usize;
        if coalition.0.binary_search(&agent).is_ok() {
            members.push((stride, moves as usize));
        }
    }
    let choices = members.iter().map(|&(_, moves)| moves).product();
    let mut safe: SmallVec<[bool; 16]> = smallvec![true; choices];
    for (place, &state) in game.outcomes.iter().enumerate() {
        if !satisfies(Target { place, state }) {
            let extend = |choice, &(stride, moves)| choice * moves + place / stride % moves;
            safe[members.iter().fold(0, extend)] = false;
        }
    }
    safe.contains(&true)
}
