//! A literal with products of counts, and what it says of a box of ranges.

use indexmap::IndexSet;

use super::ranges::Ranges;
use super::term::Term;
use crate::base::budget::{Budget, Reason};
use crate::solver::linear::HybridInt;
use crate::solver::onestep::weights::{Measure, Row};
use crate::solver::onestep::{Inequality, Literal};

/// Rows are optional, and none is made from a monomial of a higher degree than this.
const RELAXED_DEGREE: u64 = 16;

/// `Σ terms >= bound` over holding counts, or `Σ terms <= bound` over failing ones.
pub(super) struct Product {
    pub(super) at_least: bool,
    pub(super) terms: Vec<Term>,
    pub(super) bound: HybridInt,
}

impl Product {
    /// One side of the literal's comparison must be empty. Its counts are added to `counts`.
    pub(super) fn new(literal: &Literal, counts: &mut IndexSet<Measure>) -> Result<Self, Reason> {
        let Inequality { holding, failing, bound, strict } = literal.inequality()?;
        let (monomials, measure): (_, fn(_) -> _) = match (&holding[..], &failing[..]) {
            (monomials, []) => (monomials, Measure::Holding),
            ([], monomials) => (monomials, Measure::Failing),
            _ => return Err(Reason::Fault("a product with counts on both sides".into())),
        };
        let coefficients: Vec<HybridInt> =
            monomials.iter().map(|m| HybridInt::from(&m.coefficient)).collect();
        let divisor = HybridInt::gcd_of(&coefficients);
        let terms = monomials.iter().zip(coefficients).map(|(monomial, coefficient)| {
            let powers = monomial.powers.iter().map(|&(argument, exponent)| {
                (counts.insert_full(measure(literal.arguments[argument])).0, exponent)
            });
            Term::new(coefficient / &divisor, powers.collect())
        });
        let bound =
            (HybridInt::from(bound) + HybridInt::from(i64::from(*strict))).div_ceil(&divisor);
        let at_least = failing.is_empty();
        Ok(Self { at_least, terms: terms.collect(), bound: if at_least { bound } else { -bound } })
    }

    fn used(&self) -> impl Iterator<Item = usize> {
        self.terms.iter().flat_map(Term::counts)
    }

    /// The sum of the terms, or something above the bound if the sum is.
    fn capped_value(&self, values: &[HybridInt]) -> HybridInt {
        let limit = self.bound.abs() + HybridInt::ONE;
        self.terms.iter().map(|term| term.capped_value(values, &limit)).sum()
    }

    pub(super) fn holds(&self, values: &[HybridInt]) -> bool {
        let sum = self.capped_value(values);
        if self.at_least { sum >= self.bound } else { sum <= self.bound }
    }

    /// Moves the worst end of each range to the first value that will do when the others are at
    /// their best. Says whether there is one.
    pub(super) fn narrow(&self, ranges: &mut Ranges, budget: &Budget) -> Result<bool, Reason> {
        let Ranges { low, high } = ranges;
        let (worst, best) = if self.at_least { (low, high) } else { (high, low) };
        if !self.holds(best) {
            return Ok(false);
        }
        let mut point = best.clone();
        for count in self.used() {
            worst[count] = self.threshold(count, worst[count].clone(), &mut point, budget)?;
            point[count] = best[count].clone();
        }
        Ok(true)
    }

    /// The value of one count, from `worst` towards `point`, at which the literal starts to hold.
    fn threshold(
        &self,
        count: usize,
        worst: HybridInt,
        point: &mut [HybridInt],
        budget: &Budget,
    ) -> Result<HybridInt, Reason> {
        let work = 2 * self.used().count() * self.bound.cost();
        let (mut good, mut bad) = (std::mem::replace(&mut point[count], worst.clone()), worst);
        budget.spend(2 * work)?;
        if self.holds(point) {
            return Ok(bad);
        }
        let mut powers = self.terms.iter().flat_map(|term| &term.powers);
        if powers.all(|&(other, exponent)| other != count || exponent == 1) {
            // A capped slope is larger than the room, so it gives the same quotient.
            let [at_zero, at_one] = [HybridInt::ZERO, HybridInt::ONE].map(|value| {
                point[count] = value;
                self.capped_value(point)
            });
            let (room, slope) = (&self.bound - &at_zero, at_one - at_zero);
            return Ok(if self.at_least { room.div_ceil(&slope) } else { room / slope });
        }
        while (&good - &bad).abs() > HybridInt::ONE {
            budget.spend(work)?;
            point[count] = (&good + &bad) / HybridInt::from(2);
            *(if self.holds(point) { &mut good } else { &mut bad }) = point[count].clone();
        }
        Ok(good)
    }

    /// Adds rows that follow from the literal within a box, unless it holds throughout.
    pub(super) fn relax(
        &self,
        counts: &[Measure],
        ranges: &Ranges,
        cap: &HybridInt,
        rows: &mut Vec<Row>,
    ) {
        let worst = if self.at_least { &ranges.low } else { &ranges.high };
        if self.holds(worst) || self.terms.iter().any(|term| term.degree() > RELAXED_DEGREE) {
            return;
        }
        if let ([term], true) = (&self.terms[..], self.at_least) {
            let (slopes, bound) = term.mean_plane(ranges, &self.bound);
            let terms = slopes.into_iter().map(|(count, slope)| (counts[count], slope));
            return rows.push(Row::counts(terms, bound));
        }
        let mut add = |corner: &[HybridInt], slopes: &dyn Fn(&Term) -> Vec<(usize, HybridInt)>| {
            rows.push(self.plane(counts, corner, slopes));
        };
        if self.at_least {
            add(&ranges.low, &|term| term.chords(ranges, term.powers.iter()));
            add(&ranges.low, &|term| term.chords(ranges, term.powers.iter().rev()));
        } else {
            add(&ranges.low, &|term| term.gradient(&ranges.low));
            if self.used().all(|count| ranges.high[count] < *cap) {
                add(&ranges.high, &|term| term.gradient(&ranges.high));
            }
        }
    }

    /// The literal, with each term replaced by a plane through its value at `corner`.
    fn plane(
        &self,
        counts: &[Measure],
        corner: &[HybridInt],
        slopes: &dyn Fn(&Term) -> Vec<(usize, HybridInt)>,
    ) -> Row {
        let slopes: Vec<(usize, HybridInt)> = self.terms.iter().flat_map(slopes).collect();
        let height: HybridInt =
            self.terms.iter().map(|term| term.value_without(None, corner)).sum();
        let rise: HybridInt = slopes.iter().map(|(count, slope)| slope * &corner[*count]).sum();
        let sign = if self.at_least { HybridInt::ONE } else { -HybridInt::ONE };
        let terms = slopes.into_iter().map(|(count, slope)| (counts[count], slope * &sign));
        Row::counts(terms, (&self.bound - height + rise) * &sign)
    }

    /// Halves the range that is widest for its size, by digits if it spans many. The lower half
    /// comes last, to be tried first. A box whose ranges are single values has no solution here.
    pub(super) fn split(&self, ranges: Ranges) -> Vec<Ranges> {
        let Ranges { low, high } = &ranges;
        let wide = self.used().filter(|&count| low[count] < high[count]);
        let Some(count) = wide.max_by(|&left, &right| {
            let ratio = |above: usize, below: usize| (&high[above] + HybridInt::ONE) * &low[below];
            ratio(left, right).cmp(&ratio(right, left))
        }) else {
            return Vec::new();
        };
        let (low, high) = (&low[count], &high[count]);
        let middle = match (low.bits(), high.bits()) {
            (0, _) => HybridInt::ZERO,
            (few, many) if many > few + 2 => HybridInt::power_of_two((few + many) / 2),
            _ => (low + high) / HybridInt::from(2),
        };
        let (mut upper, mut lower) = (ranges.clone(), ranges);
        upper.low[count] = &middle + HybridInt::ONE;
        lower.high[count] = middle;
        vec![upper, lower]
    }
}
