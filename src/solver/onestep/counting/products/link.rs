//! Two literals that bound the same terms from below and from above.
//!
//! Boxes cannot tell two nearby curves apart without following them. A link compares the bounds
//! themselves, and if they leave few values, a count common to the terms must divide one of those.

use super::product::Product;
use super::ranges::Ranges;
use super::term::Term;
use crate::base::budget::{Budget, Reason};
use crate::base::tuning::Technique;
use crate::solver::linear::{HybridInt, divisors};

/// The most values whose divisors are listed.
const FEW_VALUES: usize = 32;

pub(super) struct Link<'a> {
    lower: &'a Product,
    upper: &'a Product,
    /// The terms of `lower` that are at most some term of `upper`.
    shared: Vec<&'a Term>,
    /// The other terms of each.
    lower_rest: Vec<&'a Term>,
    upper_rest: Vec<&'a Term>,
    /// The greatest ratio of a shared term's coefficient to that of its match.
    ratio: (&'a HybridInt, &'a HybridInt),
    /// Once known: the values, ascending, that a common count can have.
    divisors: Option<Vec<HybridInt>>,
}

impl<'a> Link<'a> {
    /// `ordered` has the pairs of counts of which the first is at most the second.
    pub(super) fn new(
        lower: &'a Product,
        upper: &'a Product,
        ordered: &[(usize, usize)],
    ) -> Option<Self> {
        let (mut pairs, mut lower_rest) = (Vec::new(), Vec::new());
        let mut upper_rest: Vec<&Term> = upper.terms.iter().collect();
        for term in &lower.terms {
            match upper_rest.iter().position(|other| term.has_factors_below(other, ordered)) {
                Some(index) => pairs.push((term, upper_rest.remove(index))),
                None => lower_rest.push(term),
            }
        }
        let ratios = pairs.iter().map(|&(term, other)| (&term.coefficient, &other.coefficient));
        let ratio = ratios.max_by(|left, right| (left.0 * right.1).cmp(&(right.0 * left.1)))?;
        let shared = pairs.into_iter().map(|(term, _)| term).collect();
        Some(Self { lower, upper, shared, lower_rest, upper_rest, ratio, divisors: None })
    }

    /// The least and the greatest sum of the shared terms in a box.
    fn band(&self, ranges: &Ranges) -> (HybridInt, HybridInt) {
        let left = |product: &Product, rest: &[&Term], corner: &[HybridInt]| {
            let limit = product.bound.abs() + HybridInt::ONE;
            &product.bound
                - rest.iter().map(|term| term.capped_value(corner, &limit)).sum::<HybridInt>()
        };
        let least = left(self.lower, &self.lower_rest, &ranges.high);
        (least, left(self.upper, &self.upper_rest, &ranges.low) * self.ratio.0 / self.ratio.1)
    }

    fn common_counts(&self) -> impl Iterator<Item = usize> {
        let counts = self.shared[0].counts();
        counts.filter(|&count| self.shared.iter().all(|term| term.counts().any(|c| c == count)))
    }

    /// Tries to list the divisors of the values that the shared terms can have within `ranges`.
    pub(super) fn factor(
        &mut self,
        ranges: &Ranges,
        effort: u64,
        budget: &Budget,
    ) -> Result<(), Reason> {
        let (least, greatest) = self.band(ranges);
        let values =
            (greatest - &least + HybridInt::ONE).to_usize().filter(|&values| values <= FEW_VALUES);
        let useful =
            self.divisors.is_none() && least.is_positive() && self.common_counts().count() > 0;
        let Some(values) = values.filter(|_| useful) else { return Ok(()) };
        let mut all = Vec::new();
        for offset in 0..values {
            match divisors(
                &(&least + HybridInt::from(offset as i64)),
                effort / values as u64,
                budget,
            )? {
                Some(divisors) => all.extend(divisors),
                None => return Ok(()),
            }
        }
        budget.note(Technique::Divisors);
        all.sort_unstable();
        self.divisors = Some(all);
        Ok(())
    }

    /// Moves the ends of each common count's range to divisors, and says whether the box survives.
    pub(super) fn narrow(&self, ranges: &mut Ranges) -> bool {
        if let Some(divisors) = &self.divisors {
            for count in self.common_counts() {
                let start = divisors.partition_point(|divisor| *divisor < ranges.low[count]);
                let end = divisors.partition_point(|divisor| *divisor <= ranges.high[count]);
                if start >= end {
                    return false;
                }
                ranges.low[count] = divisors[start].clone();
                ranges.high[count] = divisors[end - 1].clone();
            }
        }
        let (least, greatest) = self.band(ranges);
        least <= greatest
    }
}
