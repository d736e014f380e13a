//! The numbers in formulas and models.

use std::fmt;

use dashu::integer::UBig;

use crate::base::budget::Budget;
use crate::number::{Integer, Rational, Real};

/// An exact number of any size that is not negative: a fraction, the grade `inf`, or an irrational
/// weight of a model. `Display` writes it in full, such as `3`, `1/2` or `inf`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Number<'a>(Value<'a>);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
enum Value<'a> {
    Fraction(&'a Integer, &'a UBig),
    Irrational(&'a Real),
    Infinite,
}

impl<'a> Number<'a> {
    pub(super) const INFINITE: Self = Self(Value::Infinite);

    pub(super) fn fraction(value: &'a Rational) -> Self {
        Self(Value::Fraction(value.numerator(), value.denominator()))
    }

    pub(super) fn whole(value: &'a Integer) -> Self {
        static ONE: UBig = UBig::ONE;
        Self(Value::Fraction(value, &ONE))
    }

    pub(super) fn real(value: &'a Real) -> Self {
        value.as_rational().map_or(Self(Value::Irrational(value)), Self::fraction)
    }

    /// The number, if it is whole and fits.
    pub fn to_u64(self) -> Option<u64> {
        self.to_fraction().and_then(|(whole, denominator)| (denominator == 1).then_some(whole))
    }

    /// Numerator and denominator in lowest terms, if it is a fraction and they fit.
    pub fn to_fraction(self) -> Option<(u64, u64)> {
        let Value::Fraction(above, below) = self.0 else { return None };
        Some((above.try_into().ok()?, below.try_into().ok()?))
    }

    /// An approximation. That of an irrational number is rounded from 128 binary places.
    pub fn to_f64(self) -> f64 {
        const PLACES: usize = 128;
        let approximate = |scaled: Integer| Rational::from(scaled) / (Integer::ONE << PLACES);
        match self.0 {
            Value::Fraction(above, below) => {
                Rational::from_parts(above.clone(), below.clone()).to_f64().value()
            }
            Value::Irrational(value) => (value.floor_scaled(PLACES, &Budget::unlimited()))
                .map_or(f64::NAN, |scaled| approximate(scaled).to_f64().value()),
            Value::Infinite => f64::INFINITY,
        }
    }
}

impl fmt::Display for Number<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.0 {
            Value::Fraction(above, below) => {
                Rational::from_parts(above.clone(), below.clone()).fmt(f)
            }
            Value::Irrational(value) => value.fmt(f),
            Value::Infinite => f.pad("inf"),
        }
    }
}
