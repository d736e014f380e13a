//! Polynomials in one unknown over the integers.
//!
//! Invariant: coefficients are stored constant first, and the last is not zero.

use std::fmt;

use dashu::base::{Abs, BitTest, DivRem};

use super::{Integer, Rational, balanced, gcd, gcd_cost, modular, product_cost};
use crate::base::budget::{Budget, Reason};

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Univariate(Vec<Integer>);

impl Univariate {
    pub(crate) fn new(mut coefficients: Vec<Integer>) -> Self {
        while coefficients.last().is_some_and(Integer::is_zero) {
            coefficients.pop();
        }
        Self(coefficients)
    }

    pub(crate) fn constant(value: Integer) -> Self {
        Self::new(vec![value])
    }

    pub(crate) fn monomial(coefficient: Integer, power: usize) -> Self {
        Self::new(std::iter::repeat_n(Integer::ZERO, power).chain([coefficient]).collect())
    }

    /// The numerator of a polynomial over the rationals, and its positive denominator.
    pub(crate) fn clearing(coefficients: &[Rational]) -> (Self, Integer) {
        let mut common = Integer::ONE;
        for coefficient in coefficients {
            let denominator = Integer::from(coefficient.denominator().clone());
            common *= &denominator / gcd(&common, &denominator);
        }
        let scaled = coefficients.iter().map(|c| c.numerator() * (&common / c.denominator()));
        (Self::new(scaled.collect()), common)
    }

    pub(crate) fn coefficients(&self) -> &[Integer] {
        &self.0
    }

    pub(crate) fn coefficient(&self, power: usize) -> &Integer {
        static ZERO: Integer = Integer::ZERO;
        self.0.get(power).unwrap_or(&ZERO)
    }

    pub(crate) fn is_zero(&self) -> bool {
        self.0.is_empty()
    }

    /// The degree, which is taken to be 0 for the zero polynomial.
    pub(crate) fn degree(&self) -> usize {
        self.0.len().saturating_sub(1)
    }

    pub(crate) fn leading(&self) -> &Integer {
        self.coefficient(self.degree())
    }

    /// The length of the longest coefficient.
    pub(crate) fn bits(&self) -> usize {
        self.0.iter().map(BitTest::bit_len).max().unwrap_or(0)
    }

    pub(crate) fn map(&self, change: impl FnMut(&Integer) -> Integer) -> Self {
        Self::new(self.0.iter().map(change).collect())
    }

    pub(crate) fn add(&self, other: &Self) -> Self {
        let powers = 0..self.0.len().max(other.0.len());
        Self::new(powers.map(|i| self.coefficient(i) + other.coefficient(i)).collect())
    }

    pub(crate) fn sub(&self, other: &Self) -> Self {
        self.add(&other.map(|c| -c))
    }

    pub(crate) fn mul(&self, other: &Self, budget: &Budget) -> Result<Self, Reason> {
        let cost = other.0.len() * product_cost(self.bits(), other.bits());
        let mut product = vec![Integer::ZERO; self.degree() + other.0.len()];
        for (i, a) in self.0.iter().enumerate().filter(|(_, a)| !a.is_zero()) {
            budget.spend(cost)?;
            for (sum, b) in product[i..].iter_mut().zip(&other.0) {
                *sum += a * b;
            }
        }
        Ok(Self::new(product))
    }

    pub(crate) fn derivative(&self) -> Self {
        Self::new(self.0.iter().enumerate().skip(1).map(|(power, c)| c * power).collect())
    }

    /// The greatest common divisor of `start` and the coefficients.
    pub(crate) fn content(&self, start: &Integer, budget: &Budget) -> Result<Integer, Reason> {
        let mut content = start.clone();
        for coefficient in self.0.iter().rev() {
            if content.is_one() {
                break;
            }
            budget.spend(gcd_cost(coefficient.bit_len()))?;
            content = gcd(&content, coefficient);
        }
        Ok(content)
    }

    /// The multiple with coprime coefficients, of which the leading one is positive.
    pub(crate) fn primitive(&self, budget: &Budget) -> Result<Self, Reason> {
        let content = self.content(&Integer::ZERO, budget)? * self.leading().signum();
        Ok(self.map(|c| c / &content))
    }

    /// The quotient, if the division leaves no remainder over the integers.
    pub(crate) fn divide(&self, divisor: &Self, budget: &Budget) -> Result<Option<Self>, Reason> {
        let mut rest = self.0.clone();
        let mut quotient = vec![Integer::ZERO; rest.len().saturating_sub(divisor.degree())];
        let bits = divisor.bits();
        for power in (0..quotient.len()).rev() {
            let (digit, remainder) = (&rest[power + divisor.degree()]).div_rem(divisor.leading());
            if !remainder.is_zero() {
                return Ok(None);
            }
            budget.spend(divisor.0.len() * product_cost(digit.bit_len(), bits))?;
            for (target, c) in rest[power..].iter_mut().zip(&divisor.0) {
                *target -= &digit * c;
            }
            quotient[power] = digit;
        }
        Ok(rest.iter().all(Integer::is_zero).then(|| Self::new(quotient)))
    }

    /// `(scale, quotient, rest)` with `scale * self = quotient * divisor + rest`, where the scale is
    /// a power of the divisor's leading coefficient and the rest has a lower degree than the divisor.
    pub(crate) fn pseudo_divide(
        &self,
        divisor: &Self,
        budget: &Budget,
    ) -> Result<(Integer, Self, Self), Reason> {
        let steps = self.0.len().saturating_sub(divisor.degree());
        let bits = divisor.bits();
        let scale_bits = steps * divisor.leading().bit_len();
        budget.spend(self.0.len() * product_cost(scale_bits, self.bits()))?;
        let scale = divisor.leading().pow(steps);
        let mut rest: Vec<Integer> = self.0.iter().map(|c| c * &scale).collect();
        let mut quotient = vec![Integer::ZERO; steps];
        for power in (0..steps).rev() {
            let digit = &rest[power + divisor.degree()] / divisor.leading();
            budget.spend(divisor.0.len() * product_cost(digit.bit_len(), bits))?;
            for (target, c) in rest[power..].iter_mut().zip(&divisor.0) {
                *target -= &digit * c;
            }
            quotient[power] = digit;
        }
        Ok((scale, Self::new(quotient), Self::new(rest)))
    }

    /// The primitive greatest common divisor of two polynomials that are not zero.
    ///
    /// It is read off the digits of the integer divisor of their values at a large point. Past
    /// twice the smaller height, a candidate that divides both is right (Char, Geddes and Gonnet).
    pub(crate) fn gcd(&self, other: &Self, budget: &Budget) -> Result<Self, Reason> {
        if self.degree().min(other.degree()) == 0 || modular::surely_coprime(self, other, budget)? {
            return Ok(Self::constant(Integer::ONE));
        }
        let (a, b) = (self.primitive(budget)?, other.primitive(budget)?);
        let mut bits = a.bits().min(b.bits()) + 8;
        loop {
            budget.spend(gcd_cost(bits * a.0.len().max(b.0.len())))?;
            let value = |p: &Self| p.0.iter().rfold(Integer::ZERO, |sum, c| (sum << bits) + c);
            let candidate =
                Self::from_digits(gcd(&value(&a), &value(&b)), bits).primitive(budget)?;
            if a.divide(&candidate, budget)?.is_some() && b.divide(&candidate, budget)?.is_some() {
                return Ok(candidate);
            }
            bits += bits / 2;
        }
    }

    /// The polynomial with small coefficients that has this value at `2^bits`.
    pub(crate) fn from_digits(mut value: Integer, bits: usize) -> Self {
        let base = Integer::ONE << bits;
        let mut digits = Vec::new();
        while !value.is_zero() {
            let digit = balanced(&value, &base);
            value = (value - &digit) >> bits;
            digits.push(digit);
        }
        Self::new(digits)
    }

    /// The primitive polynomial that has each root of this one once.
    pub(crate) fn square_free(&self, budget: &Budget) -> Result<Self, Reason> {
        let repeated = self.gcd(&self.derivative(), budget)?;
        let quotient = self.divide(&repeated, budget)?;
        quotient.expect("a primitive divisor divides over the integers").primitive(budget)
    }

    /// The polynomial whose value at `x` is this one's at `x + 1`.
    pub(crate) fn shifted(mut self, budget: &Budget) -> Result<Self, Reason> {
        let cost = 1 + self.bits() / 1024;
        for start in 0..self.degree() {
            budget.spend((self.0.len() - start) * cost)?;
            for power in (start..self.degree()).rev() {
                let (low, high) = self.0.split_at_mut(power + 1);
                low[power] += &high[0];
            }
        }
        Ok(self)
    }
}

impl fmt::Display for Univariate {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (power, c) in self.0.iter().enumerate().rev().filter(|(_, c)| !c.is_zero()) {
            match (power == self.degree(), *c < Integer::ZERO) {
                (true, false) => {}
                (true, true) => f.write_str("-")?,
                (false, false) => f.write_str(" + ")?,
                (false, true) => f.write_str(" - ")?,
            }
            if power == 0 || !c.abs().is_one() {
                write!(f, "{}", c.abs())?;
            }
            match power {
                0 => {}
                1 => f.write_str("x")?,
                _ => write!(f, "x^{power}")?,
            }
        }
        if self.is_zero() { f.write_str("0") } else { Ok(()) }
    }
}
