//! Interval arithmetic in binary fixed point.
//!
//! Invariant: every operation rounds outwards, so the true value stays inside.

use std::cmp::Ordering;

use dashu::base::BitTest;

use super::{Integer, Rational, Univariate, product_cost};
use crate::base::budget::{Budget, Reason};

/// The numbers from `low / 2^bits` to `high / 2^bits`. Operands have the same `bits`.
#[derive(Clone, Debug)]
pub(super) struct Interval {
    pub(super) low: Integer,
    pub(super) high: Integer,
    pub(super) bits: usize,
}

/// The precisions to try in turn, until one settles a question.
pub(super) fn precisions() -> impl Iterator<Item = usize> {
    (5..usize::BITS).map(|power| 1 << power)
}

impl Interval {
    pub(super) fn integer(value: &Integer, bits: usize) -> Self {
        Self { low: value << bits, high: value << bits, bits }
    }

    pub(super) fn rational(value: &Rational, bits: usize) -> Self {
        Self::integer(value.numerator(), bits).divided(&value.denominator().clone().into())
    }

    /// The quotient by a positive integer.
    pub(super) fn divided(&self, divisor: &Integer) -> Self {
        Self { low: &self.low / divisor - 1, high: &self.high / divisor + 1, bits: self.bits }
    }

    pub(super) fn add(&self, other: &Self) -> Self {
        Self { low: &self.low + &other.low, high: &self.high + &other.high, bits: self.bits }
    }

    pub(super) fn mul(&self, other: &Self, budget: &Budget) -> Result<Self, Reason> {
        budget.spend(2 + 2 * product_cost(self.high.bit_len(), other.high.bit_len()))?;
        let (a, b) = (self, other);
        let (low, high) = if b.low >= Integer::ZERO {
            let low = &a.low * if a.low < Integer::ZERO { &b.high } else { &b.low };
            (low, &a.high * if a.high < Integer::ZERO { &b.low } else { &b.high })
        } else {
            let mut ends = [&a.low * &b.low, &a.low * &b.high, &a.high * &b.low, &a.high * &b.high];
            ends.sort_unstable();
            let [low, _, _, high] = ends;
            (low, high)
        };
        Ok(Self { low: low >> self.bits, high: (high >> self.bits) + 1, bits: self.bits })
    }

    pub(super) fn pow(&self, exponent: u32, budget: &Budget) -> Result<Self, Reason> {
        let mut power = Self::integer(&Integer::ONE, self.bits);
        for bit in (0..exponent.bit_len()).rev() {
            power = power.mul(&power, budget)?;
            if exponent.bit(bit) {
                power = power.mul(self, budget)?;
            }
        }
        Ok(power)
    }

    /// The values of a polynomial on this interval.
    pub(super) fn apply(&self, polynomial: &Univariate, budget: &Budget) -> Result<Self, Reason> {
        let mut sum = Self::integer(polynomial.leading(), self.bits);
        for coefficient in polynomial.coefficients().iter().rev().skip(1) {
            sum = sum.mul(self, budget)?.add(&Self::integer(coefficient, self.bits));
        }
        Ok(sum)
    }

    /// The order of the two numbers, unless the intervals meet.
    pub(super) fn compare(&self, other: &Self) -> Option<Ordering> {
        if self.high < other.low {
            Some(Ordering::Less)
        } else {
            (self.low > other.high).then_some(Ordering::Greater)
        }
    }

    /// The sign, unless the interval holds zero.
    pub(super) fn sign(&self) -> Option<Ordering> {
        self.compare(&Self::integer(&Integer::ZERO, self.bits))
    }

    pub(super) fn ends(&self) -> (Rational, Rational) {
        let end = |end: &Integer| Rational::from(end.clone()) / (Integer::ONE << self.bits);
        (end(&self.low), end(&self.high))
    }
}
