//! Comparisons that are no rows: congruences, and those with products or with large numbers.
//!
//! Invariant: they are evaluated exactly, on a total assignment. A comparison is monotone in its
//! arguments, so one that fails does so with the same weights unless more successors are selected.

use super::encoding::Fan;
use crate::base::budget::{Budget, Reason};
use crate::base::logic::Logic;
use crate::number::{Integer, Rational, bit_size, gcd_cost};
use crate::solver::fast::sat::{Lit, Trail};
use crate::solver::onestep::{Congruence, Inequality, Monomial, Operator};

/// A comparison with a higher power is left to the game.
const HIGHEST_POWER: u32 = 16;

pub(super) struct Comparison<'a> {
    pub(super) operator: &'a Operator,
    pub(super) logic: Logic,
    pub(super) holds: Lit,
    pub(super) fan: Fan,
    /// For each target, whether it counts for each argument.
    pub(super) selected: Vec<Lit>,
}

pub(super) fn covers(operator: &Operator) -> bool {
    let Operator::Compare(inequality) = operator else {
        return matches!(operator, Operator::Congruent(_));
    };
    let mut powers = inequality.holding.iter().chain(&inequality.failing).flat_map(|m| &m.powers);
    powers.all(|&(_, exponent)| exponent <= HIGHEST_POWER)
}

impl Comparison<'_> {
    /// A clause against the assignment, if that claims the comparison although it fails.
    pub(super) fn objection(
        &self,
        trail: &Trail,
        weights: &[i128],
        budget: &Budget,
    ) -> Result<Option<Vec<Lit>>, Reason> {
        if !trail.is_true(self.holds) {
            return Ok(None);
        }
        let arity = self.selected.len() / self.fan.targets.len();
        let mut clause: Vec<Lit> = vec![!self.holds];
        let (mut total, mut holding): (i128, Vec<i128>) = (0, vec![0; arity]);
        for (target, selected) in self.fan.targets.clone().zip(self.selected.chunks(arity)) {
            let ladder = self.fan.ladder(target);
            let rungs = ladder.climb(|rung| trail.is_true(rung));
            clause.extend((rungs < ladder.steps).then(|| ladder.rung(rungs)));
            let Some(step) = rungs.checked_sub(1) else { continue };
            clause.push(!ladder.rung(step));
            clause.extend(selected.iter().filter(|&&lit| trail.is_false(lit)));
            total += weights[step];
            let counted = holding.iter_mut().zip(selected).filter(|(_, lit)| trail.is_true(**lit));
            counted.for_each(|(sum, _)| *sum += weights[step]);
        }
        let unit = Integer::from(if self.logic.has_probabilities() { total } else { 1 });
        let side = |monomials: &[Monomial], measure: &dyn Fn(usize) -> i128| {
            let mut sum = Rational::ZERO;
            for Monomial { coefficient, powers } in monomials {
                sum += powers.iter().fold(
                    Rational::from(coefficient.clone()),
                    |product, &(a, power)| {
                        let base = Rational::from_parts_signed(measure(a).into(), unit.clone());
                        product * base.pow(power as _)
                    },
                );
                budget.spend(powers.len() * gcd_cost(bit_size(&sum)))?;
            }
            Ok::<Rational, Reason>(sum)
        };
        let sides = |larger: &[Monomial], smaller: &[Monomial]| {
            Ok::<_, Reason>((
                side(larger, &|a| holding[a])?,
                side(smaller, &|a| total - holding[a])?,
            ))
        };
        let holds = match self.operator {
            Operator::Compare(Inequality { holding, failing, bound, strict }) => {
                let (larger, smaller) = sides(holding, failing)?;
                let margin = larger - smaller - bound;
                margin > Rational::ZERO || (!strict && margin.is_zero())
            }
            Operator::Congruent(congruence) => {
                let Congruence { holding, failing, modulus, .. } = &**congruence;
                let ((larger, smaller), (low, high)) =
                    (sides(holding, failing)?, congruence.range());
                smaller <= larger
                    && (smaller - high) / modulus <= ((larger - low) / modulus).floor().into()
            }
            _ => unreachable!("only what is covered becomes a comparison"),
        };
        clause.sort_unstable();
        clause.dedup();
        Ok((!holds).then_some(clause))
    }
}
