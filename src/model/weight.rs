//! Exact arithmetic on weights, in machine words while the numbers fit.

use std::cmp::Ordering;

use crate::base::budget::{Budget, Reason};
use crate::number::{Product, Rational, Real, sign_of};

/// A fraction with a positive denominator, not in lowest terms. An overflow gives `None`.
#[derive(Clone, Copy)]
pub(super) struct Small(i64, i64);

impl Small {
    pub(super) const ZERO: Self = Self(0, 1);

    #[inline]
    pub(super) fn new(value: &Rational) -> Option<Self> {
        Some(Self(value.numerator().try_into().ok()?, value.denominator().try_into().ok()?))
    }

    #[inline]
    pub(super) fn sum<'a>(mut weights: impl Iterator<Item = &'a Real>) -> Option<Self> {
        weights.try_fold(Self::ZERO, |sum, weight| sum.plus(Self::new(weight.as_rational()?)?))
    }

    #[inline]
    pub(super) fn plus(self, other: Self) -> Option<Self> {
        if self.1 == other.1 {
            return Some(Self(self.0.checked_add(other.0)?, self.1));
        }
        let numerator = self.0.checked_mul(other.1)?.checked_add(other.0.checked_mul(self.1)?)?;
        Some(Self(numerator, self.1.checked_mul(other.1)?))
    }

    pub(super) fn times_power(self, base: Self, exponent: u32) -> Option<Self> {
        let times = |factor: i64, base: i64| factor.checked_mul(base.checked_pow(exponent)?);
        Some(Self(times(self.0, base.0)?, times(self.1, base.1)?))
    }

    #[inline]
    pub(super) fn compare(self, other: Self) -> Ordering {
        let cross = |a: Self, b: Self| i128::from(a.0) * i128::from(b.1);
        cross(self, other).cmp(&cross(other, self))
    }
}

/// How the sum of the weights compares with a bound.
#[inline]
pub(super) fn compare_sum<'a>(
    weights: impl Iterator<Item = &'a Real> + Clone,
    bound: &Rational,
    budget: &Budget,
) -> Result<Ordering, Reason> {
    if let (Some(sum), Some(bound)) = (Small::sum(weights.clone()), Small::new(bound)) {
        return Ok(sum.compare(bound));
    }
    let sum = Product { coefficient: Rational::ONE, factors: vec![(weights.collect(), 1)] };
    sign_of(&[sum, Product { coefficient: -bound, factors: Vec::new() }], budget)
}
