//! Integers of any size that cost a machine operation while they are small.
//!
//! Invariant: a value is `Big` only if it does not fit in an `i64`. Every small operation is
//! checked, and falls back to the big one.

use std::borrow::Cow;
use std::cmp::Ordering;
use std::iter::Sum;
use std::ops::{Add, AddAssign, Div, Mul, Neg, Rem, Sub, SubAssign};

use dashu::base::{BitTest, DivEuclid, RemEuclid, UnsignedAbs};

use crate::number::{self, Integer, meter};

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum HybridInt {
    Small(i64),
    Big(Box<Integer>),
}

use HybridInt::{Big, Small};

impl HybridInt {
    pub(crate) const ZERO: Self = Small(0);
    pub(crate) const ONE: Self = Small(1);

    pub(crate) fn is_zero(&self) -> bool {
        matches!(self, Small(0))
    }

    pub(crate) fn is_one(&self) -> bool {
        matches!(self, Small(1))
    }

    pub(crate) fn is_positive(&self) -> bool {
        match self {
            Small(value) => *value > 0,
            Big(value) => **value > Integer::ZERO,
        }
    }

    pub(crate) fn is_negative(&self) -> bool {
        !self.is_positive() && !self.is_zero()
    }

    pub(crate) fn abs(&self) -> Self {
        if self.is_negative() { -self } else { self.clone() }
    }

    pub(crate) fn to_usize(&self) -> Option<usize> {
        match self {
            Small(value) => usize::try_from(*value).ok(),
            Big(_) => None,
        }
    }

    /// The length of the absolute value in binary.
    pub(crate) fn bits(&self) -> usize {
        match self {
            Small(value) => (u64::BITS - value.unsigned_abs().leading_zeros()) as usize,
            Big(value) => (&**value).unsigned_abs().bit_len(),
        }
    }

    /// The work, in units of the budget, of multiplying two numbers of this size.
    pub(crate) fn cost(&self) -> usize {
        match self {
            Small(_) => 1,
            Big(value) => 4 + value.as_sign_words().1.len().pow(2) / 8,
        }
    }

    pub(crate) fn power_of_two(exponent: usize) -> Self {
        Self::from(Integer::ONE << exponent)
    }

    /// The quotient by a positive divisor, rounded up.
    pub(crate) fn div_ceil(&self, divisor: &Self) -> Self {
        -(-self / divisor)
    }

    /// The quotient by a positive divisor, rounded to the nearest integer.
    pub(crate) fn div_round(&self, divisor: &Self) -> Self {
        (self + self + divisor) / (divisor + divisor)
    }

    /// Never negative, and zero only if both are.
    pub(crate) fn gcd(&self, other: &Self) -> Self {
        match (self, other) {
            (Small(0), value) | (value, Small(0)) => value.abs(),
            (Small(left), Small(right)) => {
                let (mut left, mut right) = (left.unsigned_abs(), right.unsigned_abs());
                while left != 0 {
                    (left, right) = (right % left, left);
                }
                i64::try_from(right).map_or_else(|_| Integer::from(right).into(), Small)
            }
            _ => number::gcd(&self.big(), &other.big()).into(),
        }
    }

    pub(crate) fn gcd_of<'a>(values: impl IntoIterator<Item = &'a Self>) -> Self {
        let mut divisor = Self::ZERO;
        for value in values {
            divisor = divisor.gcd(value);
            if divisor.is_one() {
                break;
            }
        }
        divisor
    }

    /// The least common multiple of two positive numbers.
    pub(crate) fn lcm(&self, other: &Self) -> Self {
        self / self.gcd(other) * other
    }

    fn big(&self) -> Cow<'_, Integer> {
        match self {
            Small(value) => Cow::Owned(Integer::from(*value)),
            Big(value) => Cow::Borrowed(value),
        }
    }

    #[cold]
    fn widened(&self, other: &Self, operation: fn(&Integer, &Integer) -> Integer) -> Self {
        operation(&self.big(), &other.big()).into()
    }
}

/// The left operand of a product or a quotient, once the meter has been paid.
fn paid<'a>(left: &'a Integer, right: &Integer) -> &'a Integer {
    meter::pay_for_product(left.bit_len(), right.bit_len());
    left
}

impl From<Integer> for HybridInt {
    fn from(value: Integer) -> Self {
        i64::try_from(&value).map_or_else(|_| Big(Box::new(value)), Small)
    }
}

impl From<&Integer> for HybridInt {
    fn from(value: &Integer) -> Self {
        i64::try_from(value).map_or_else(|_| Big(Box::new(value.clone())), Small)
    }
}

impl From<i64> for HybridInt {
    fn from(value: i64) -> Self {
        Small(value)
    }
}

impl From<&HybridInt> for Integer {
    fn from(value: &HybridInt) -> Self {
        value.big().into_owned()
    }
}

/// Implements an operator for every mix of values and references.
macro_rules! operator {
    ($(#[$meta:meta])* $name:ident, $method:ident, $small:path, $big:expr) => {
        $(#[$meta])*
        impl $name<&HybridInt> for &HybridInt {
            type Output = HybridInt;

            #[inline]
            fn $method(self, other: &HybridInt) -> HybridInt {
                if let (Small(left), Small(right)) = (self, other)
                    && let Some(result) = $small(*left, *right)
                {
                    return Small(result);
                }
                self.widened(other, $big)
            }
        }
        operator!(@forward $name, $method, HybridInt, HybridInt);
        operator!(@forward $name, $method, HybridInt, &HybridInt);
        operator!(@forward $name, $method, &HybridInt, HybridInt);
    };
    (@forward $name:ident, $method:ident, $left:ty, $right:ty) => {
        impl $name<$right> for $left {
            type Output = HybridInt;

            #[inline]
            fn $method(self, other: $right) -> HybridInt {
                <&HybridInt as $name<&HybridInt>>::$method(&self, &other)
            }
        }
    };
}

operator!(Add, add, i64::checked_add, |left, right| left + right);
operator!(Sub, sub, i64::checked_sub, |left, right| left - right);
operator!(Mul, mul, i64::checked_mul, |left, right| paid(left, right) * right);
operator!(
    /// Euclidean division: by a positive divisor it rounds down.
    Div,
    div,
    i64::checked_div_euclid,
    |left, right| paid(left, right).div_euclid(right)
);
operator!(
    /// The Euclidean remainder, which is never negative.
    Rem,
    rem,
    i64::checked_rem_euclid,
    |left, right| paid(left, right).rem_euclid(right).into()
);

impl AddAssign for HybridInt {
    #[inline]
    fn add_assign(&mut self, other: Self) {
        *self = &*self + other;
    }
}

impl SubAssign for HybridInt {
    #[inline]
    fn sub_assign(&mut self, other: Self) {
        *self = &*self - other;
    }
}

impl Neg for &HybridInt {
    type Output = HybridInt;

    fn neg(self) -> HybridInt {
        HybridInt::ZERO - self
    }
}

impl Neg for HybridInt {
    type Output = Self;

    fn neg(self) -> Self {
        -&self
    }
}

impl Sum for HybridInt {
    fn sum<I: Iterator<Item = Self>>(terms: I) -> Self {
        terms.fold(Self::ZERO, |sum, term| sum + term)
    }
}

impl Ord for HybridInt {
    #[inline]
    fn cmp(&self, other: &Self) -> Ordering {
        match (self, other) {
            (Small(left), Small(right)) => left.cmp(right),
            _ => self.big().cmp(&other.big()),
        }
    }
}

impl PartialOrd for HybridInt {
    #[inline]
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

#[cfg(test)]
mod tests {
    use dashu::base::Gcd;

    use super::*;

    #[test]
    fn operations_agree_with_wide_integers_at_the_edges_of_a_word() {
        let edge = i128::from(i64::MAX);
        let values = [0, 1, 2, 7, 1 << 32, edge - 1, edge, edge + 1, edge + 2];
        let values: Vec<i128> = values.iter().flat_map(|&value| [value, -value]).collect();
        let int = |value: i128| HybridInt::from(Integer::from(value));
        for &left in &values {
            assert_eq!(-int(left), int(-left));
            assert_eq!(int(left).bits() as u32, 128 - left.unsigned_abs().leading_zeros());
            for &right in &values {
                assert_eq!(int(left) + int(right), int(left + right));
                assert_eq!(int(left) - int(right), int(left - right));
                assert_eq!(int(left) * int(right), int(left * right));
                assert_eq!(int(left).cmp(&int(right)), left.cmp(&right));
                if right != 0 {
                    assert_eq!(int(left) / int(right), int(left.div_euclid(right)));
                    assert_eq!(int(left) % int(right), int(left.rem_euclid(right)));
                    let divisor = left.unsigned_abs().gcd(right.unsigned_abs());
                    assert_eq!(int(left).gcd(&int(right)), int(divisor as i128));
                }
            }
        }
    }
}
