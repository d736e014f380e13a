//! The weights of a model's edges.
//!
//! Invariant: every number has one representation, so `==` and hashing are exact.

use std::cmp::Ordering;
use std::fmt;

use super::interval::{Interval, precisions};
use super::{Algebraic, Field, Integer, Rational, Univariate, bit_size, gcd_cost};
use crate::base::budget::{Budget, Reason};

/// The highest degree that [`Real::root_between`] accepts.
const MAX_DEGREE: usize = 1024;

/// The work that [`Real::root_between`] may take: some seconds.
const MAX_ROOT_WORK: u64 = 1 << 29;

/// An exact real number.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Real {
    Rational(Rational),
    /// Never rational.
    Algebraic(Algebraic),
}

/// Why a polynomial and an interval do not name a number.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub(crate) enum RootError {
    #[error("the polynomial is constant, so it names no root")]
    Constant,
    #[error("the polynomial has degree {0}, and the limit is {MAX_DEGREE}")]
    Degree(usize),
    #[error("the interval's lower end is above its upper end")]
    Reversed,
    #[error("the polynomial has no root in the interval")]
    NoRoot,
    #[error("the polynomial has {0} roots in the interval, and must have exactly one")]
    SeveralRoots(usize),
    #[error("the polynomial is too large to find its roots")]
    TooLarge,
}

impl From<Rational> for Real {
    fn from(value: Rational) -> Self {
        Self::Rational(value)
    }
}

impl Real {
    pub(crate) const ZERO: Self = Self::Rational(Rational::ZERO);
    pub(crate) const ONE: Self = Self::Rational(Rational::ONE);

    /// The one root from `low` to `high`, inclusive, of a polynomial given constant first.
    pub(crate) fn root_between(
        coefficients: &[Rational],
        low: &Rational,
        high: &Rational,
    ) -> Result<Self, RootError> {
        Self::root_between_within(coefficients, low, high, &Budget::unlimited())
    }

    /// The same under the limits of a budget, whose end counts as [`RootError::TooLarge`].
    pub(crate) fn root_between_within(
        coefficients: &[Rational],
        low: &Rational,
        high: &Rational,
        budget: &Budget,
    ) -> Result<Self, RootError> {
        match coefficients.iter().rposition(|c| !c.is_zero()) {
            None | Some(0) => return Err(RootError::Constant),
            Some(degree) if degree > MAX_DEGREE => return Err(RootError::Degree(degree)),
            _ if low > high => return Err(RootError::Reversed),
            _ => {}
        }
        let (low, high) = (Self::from(low.clone()), Self::from(high.clone()));
        let search = |budget: &Budget| -> Result<Vec<Self>, Reason> {
            budget.spend(gcd_cost(coefficients.iter().map(bit_size).sum()) / coefficients.len())?;
            let mut inside = Vec::new();
            for root in Self::roots(&Univariate::clearing(coefficients).0, budget)? {
                if root.compare(&low, budget)?.is_ge() && root.compare(&high, budget)?.is_le() {
                    inside.push(root);
                }
            }
            Ok(inside)
        };
        match &budget.attempt(MAX_ROOT_WORK, search).ok().flatten().ok_or(RootError::TooLarge)?[..]
        {
            [] => Err(RootError::NoRoot),
            [root] => Ok(root.clone()),
            several => Err(RootError::SeveralRoots(several.len())),
        }
    }

    /// The distinct real roots of a polynomial that is not zero, in no order.
    pub(crate) fn roots(polynomial: &Univariate, budget: &Budget) -> Result<Vec<Self>, Reason> {
        let mut roots = Vec::new();
        for factor in polynomial.factors(budget)? {
            match factor.coefficients() {
                [constant, slope] => roots.push(Self::Rational(Rational::from(-constant) / slope)),
                _ => roots
                    .extend(Algebraic::roots(&factor, budget)?.into_iter().map(Self::Algebraic)),
            }
        }
        Ok(roots)
    }

    pub(crate) fn as_rational(&self) -> Option<&Rational> {
        match self {
            Self::Rational(rational) => Some(rational),
            Self::Algebraic(_) => None,
        }
    }

    /// The degree of the minimal polynomial.
    pub(crate) fn degree(&self) -> usize {
        match self {
            Self::Rational(_) => 1,
            Self::Algebraic(algebraic) => algebraic.polynomial().degree(),
        }
    }

    /// How the number compares with zero.
    pub(crate) fn sign(&self) -> Ordering {
        match self {
            Self::Rational(rational) => rational.cmp(&Rational::ZERO),
            Self::Algebraic(algebraic) => algebraic.sign(),
        }
    }

    pub(crate) fn add(&self, other: &Self, budget: &Budget) -> Result<Self, Reason> {
        if let (Self::Rational(a), Self::Rational(b)) = (self, other) {
            budget.spend(gcd_cost(bit_size(a) + bit_size(b)))?;
            return Ok(Self::Rational(a + b));
        }
        let (field, both) = Field::containing(&[self, other], budget)?;
        field.to_real(&both[0].add(&both[1], budget)?, budget)
    }

    pub(crate) fn sub(&self, other: &Self, budget: &Budget) -> Result<Self, Reason> {
        self.add(&other.mul(&Rational::NEG_ONE.into(), budget)?, budget)
    }

    /// The greatest integer that is at most the number times `2^bits`.
    pub(crate) fn floor_scaled(&self, bits: usize, budget: &Budget) -> Result<Integer, Reason> {
        match self {
            Self::Rational(rational) => Ok((rational * (Integer::ONE << bits)).floor()),
            Self::Algebraic(algebraic) => Ok(algebraic.interval(bits, budget)?.low),
        }
    }

    pub(crate) fn mul(&self, other: &Self, budget: &Budget) -> Result<Self, Reason> {
        if let (Self::Rational(a), Self::Rational(b)) = (self, other) {
            budget.spend(gcd_cost(bit_size(a) + bit_size(b)))?;
            return Ok(Self::Rational(a * b));
        }
        let (field, both) = Field::containing(&[self, other], budget)?;
        field.to_real(&field.mul(&both[0], &both[1], budget)?, budget)
    }

    pub(crate) fn compare(&self, other: &Self, budget: &Budget) -> Result<Ordering, Reason> {
        budget.spend(2)?;
        match (self, other) {
            (Self::Rational(a), Self::Rational(b)) => Ok(a.cmp(b)),
            _ if self == other => Ok(Ordering::Equal),
            _ => self.separate(other, budget).map(|(order, ..)| order),
        }
    }

    /// The order of two different numbers, and disjoint intervals around them.
    fn separate(
        &self,
        other: &Self,
        budget: &Budget,
    ) -> Result<(Ordering, Interval, Interval), Reason> {
        for bits in precisions() {
            let (mine, theirs) = (self.interval(bits, budget)?, other.interval(bits, budget)?);
            if let Some(order) = mine.compare(&theirs) {
                return Ok((order, mine, theirs));
            }
        }
        unreachable!("different numbers differ in some digit")
    }

    /// Sorts in ascending order, and drops repeats.
    pub(crate) fn sort(numbers: &mut Vec<Self>, budget: &Budget) -> Result<(), Reason> {
        for number in std::mem::take(numbers) {
            let mut place = numbers.len();
            while place > 0 && numbers[place - 1].compare(&number, budget)?.is_gt() {
                place -= 1;
            }
            if place == 0 || numbers[place - 1] != number {
                numbers.insert(place, number);
            }
        }
        Ok(())
    }

    /// A simple fraction strictly between two ascending numbers. A missing end is infinite.
    pub(crate) fn rational_between(
        low: Option<&Self>,
        high: Option<&Self>,
        budget: &Budget,
    ) -> Result<Rational, Reason> {
        let inner = |end: &Self, outer: Rational| end.as_rational().cloned().unwrap_or(outer);
        Ok(match (low, high) {
            (None, None) => Rational::ZERO,
            (Some(low), None) => (low.interval(8, budget)?.ends().1.floor() + 1u8).into(),
            (None, Some(high)) => (high.interval(8, budget)?.ends().0.ceil() - 1u8).into(),
            (Some(low), Some(high)) => {
                let (_, below, above) = low.separate(high, budget)?;
                budget.spend(below.bits * gcd_cost(below.bits) / 8)?;
                simplest_between(inner(low, below.ends().1), inner(high, above.ends().0))
            }
        })
    }

    pub(super) fn interval(&self, bits: usize, budget: &Budget) -> Result<Interval, Reason> {
        match self {
            Self::Rational(rational) => {
                budget.spend(gcd_cost(bits + bit_size(rational)))?;
                Ok(Interval::rational(rational, bits))
            }
            Self::Algebraic(algebraic) => algebraic.interval(bits, budget),
        }
    }
}

/// The fraction with the least denominator strictly between two, by continued fractions.
pub(crate) fn simplest_between(mut low: Rational, mut high: Rational) -> Rational {
    if high <= Rational::ZERO {
        return -simplest_between(-high, -low);
    }
    if low < Rational::ZERO {
        return Rational::ZERO;
    }
    let mut quotients = Vec::new();
    let last = loop {
        let whole = low.floor();
        (low, high) = (low - &whole, high - &whole);
        if high > Rational::ONE {
            break whole + 1u8;
        }
        quotients.push(whole);
        if low.is_zero() {
            break (Rational::ONE / high).floor() + 1u8;
        }
        (low, high) = (Rational::ONE / high, Rational::ONE / low);
    };
    quotients.into_iter().rfold(last.into(), |tail: Rational, whole| Rational::ONE / tail + whole)
}

impl fmt::Display for Real {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Rational(rational) => rational.fmt(f),
            Self::Algebraic(algebraic) => {
                let (low, high) = algebraic.between();
                write!(f, "the root of {} between {low} and {high}", algebraic.polynomial())
            }
        }
    }
}
