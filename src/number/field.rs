//! Exact arithmetic in the field that one real algebraic number generates.
//!
//! Invariant: an element is a polynomial in the generator of lower degree than its minimal
//! polynomial, in lowest terms. So equal numbers are equal elements, and degrees never grow.

use std::cmp::Ordering;

use dashu::base::{Abs, BitTest};

use super::interval::{Interval, precisions};
use super::{Algebraic, Integer, Rational, Real, Univariate, bit_size, gcd, gcd_cost};
use crate::base::budget::{Budget, Reason};

/// The rationals, which are the default, or their extension by a generator.
#[derive(Clone, Debug, Default)]
pub(crate) struct Field {
    pub(super) generator: Option<Algebraic>,
}

/// A number in some [`Field`].
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Element {
    pub(super) numerator: Univariate,
    /// Positive.
    pub(super) denominator: Integer,
}

impl From<Univariate> for Element {
    fn from(numerator: Univariate) -> Self {
        Self { numerator, denominator: Integer::ONE }
    }
}

impl From<Integer> for Element {
    fn from(value: Integer) -> Self {
        Univariate::constant(value).into()
    }
}

impl From<&Rational> for Element {
    fn from(value: &Rational) -> Self {
        let numerator = Univariate::constant(value.numerator().clone());
        Self { numerator, denominator: value.denominator().clone().into() }
    }
}

impl Element {
    pub(crate) fn zero() -> Self {
        Integer::ZERO.into()
    }

    pub(crate) fn one() -> Self {
        Integer::ONE.into()
    }

    pub(super) fn generator() -> Self {
        Self::basis(1)
    }

    /// A polynomial over the integers, as one over any field.
    pub(super) fn constants(polynomial: &Univariate) -> Vec<Self> {
        polynomial.coefficients().iter().map(|c| c.clone().into()).collect()
    }

    /// A power of the generator below the field's degree.
    pub(crate) fn basis(exponent: usize) -> Self {
        Univariate::monomial(Integer::ONE, exponent).into()
    }

    /// The value if the generator's powers, from the 0th, were these.
    pub(crate) fn with_powers(&self, powers: &[Rational]) -> Rational {
        let terms = powers.iter().zip(self.numerator.coefficients());
        terms.fold(Rational::ZERO, |sum, (power, c)| sum + power * c) / &self.denominator
    }

    pub(super) fn fraction(
        numerator: &Univariate,
        denominator: Integer,
        budget: &Budget,
    ) -> Result<Self, Reason> {
        let common = numerator.content(&(&denominator).abs(), budget)? * denominator.signum();
        Ok(Self { numerator: numerator.map(|c| c / &common), denominator: denominator / common })
    }

    pub(crate) fn is_zero(&self) -> bool {
        self.numerator.is_zero()
    }

    pub(crate) fn as_rational(&self) -> Option<Rational> {
        (self.numerator.degree() == 0)
            .then(|| Rational::from(self.numerator.leading().clone()) / &self.denominator)
    }

    pub(crate) fn add(&self, other: &Self, budget: &Budget) -> Result<Self, Reason> {
        budget.spend(self.numerator.degree() + gcd_cost(self.denominator.bit_len()))?;
        let common = gcd(&self.denominator, &other.denominator);
        let (mine, theirs) = (&self.denominator / &common, &other.denominator / &common);
        let sum = self.numerator.map(|c| c * &theirs).add(&other.numerator.map(|c| c * &mine));
        Self::fraction(&sum, mine * &other.denominator, budget)
    }

    pub(crate) fn neg(&self) -> Self {
        Self { numerator: self.numerator.map(|c| -c), denominator: self.denominator.clone() }
    }

    pub(crate) fn sub(&self, other: &Self, budget: &Budget) -> Result<Self, Reason> {
        self.add(&other.neg(), budget)
    }

    pub(crate) fn scaled(&self, factor: &Rational, budget: &Budget) -> Result<Self, Reason> {
        let numerator = self.numerator.map(|c| c * factor.numerator());
        Self::fraction(&numerator, &self.denominator * factor.denominator(), budget)
    }
}

impl Field {
    /// The dimension over the rationals.
    pub(crate) fn degree(&self) -> usize {
        self.generator.as_ref().map_or(1, |generator| generator.polynomial().degree())
    }

    /// The value of a polynomial at the generator, over `denominator`.
    pub(super) fn reduce(
        &self,
        numerator: &Univariate,
        denominator: Integer,
        budget: &Budget,
    ) -> Result<Element, Reason> {
        match &self.generator {
            Some(generator) if numerator.degree() >= self.degree() => {
                let (scale, _, rest) = numerator.pseudo_divide(generator.polynomial(), budget)?;
                Element::fraction(&rest, denominator * scale, budget)
            }
            _ => Element::fraction(numerator, denominator, budget),
        }
    }

    pub(crate) fn mul(&self, a: &Element, b: &Element, budget: &Budget) -> Result<Element, Reason> {
        let product = a.numerator.mul(&b.numerator, budget)?;
        self.reduce(&product, &a.denominator * &b.denominator, budget)
    }

    pub(crate) fn pow(
        &self,
        a: &Element,
        exponent: u32,
        budget: &Budget,
    ) -> Result<Element, Reason> {
        let mut power = if exponent == 0 { Element::one() } else { a.clone() };
        for bit in (0..exponent.bit_len().saturating_sub(1)).rev() {
            power = self.mul(&power, &power, budget)?;
            if exponent.bit(bit) {
                power = self.mul(&power, a, budget)?;
            }
        }
        Ok(power)
    }

    /// The reciprocal of an element that is not zero, by Euclid's algorithm.
    pub(crate) fn inverse(&self, a: &Element, budget: &Budget) -> Result<Element, Reason> {
        let minimal = self.generator.as_ref().map(|generator| generator.polynomial().clone());
        // In each pair the first is the second times the numerator, at the generator.
        let mut earlier = (minimal.unwrap_or_default(), Univariate::default());
        let mut later = (a.numerator.clone(), Univariate::constant(Integer::ONE));
        while later.0.degree() > 0 {
            let (scale, quotient, rest) = earlier.0.pseudo_divide(&later.0, budget)?;
            let cofactor = earlier.1.map(|c| c * &scale).sub(&quotient.mul(&later.1, budget)?);
            let common = cofactor.content(&rest.content(&Integer::ZERO, budget)?, budget)?;
            (earlier, later) = (later, (rest.map(|c| c / &common), cofactor.map(|c| c / &common)));
        }
        Element::fraction(&later.1.map(|c| c * &a.denominator), later.0.leading().clone(), budget)
    }

    /// The value at `point` of a polynomial over this field, given constant first.
    pub(crate) fn evaluate(
        &self,
        polynomial: &[Element],
        point: &Element,
        budget: &Budget,
    ) -> Result<Element, Reason> {
        let mut terms = polynomial.iter().rev();
        let leading = terms.next().cloned().unwrap_or_else(Element::zero);
        terms.try_fold(leading, |sum, c| self.mul(&sum, point, budget)?.add(c, budget))
    }

    pub(super) fn interval(
        &self,
        a: &Element,
        bits: usize,
        budget: &Budget,
    ) -> Result<Interval, Reason> {
        let numerator = match &self.generator {
            Some(generator) => generator.interval(bits, budget)?.apply(&a.numerator, budget)?,
            None => Interval::integer(a.numerator.leading(), bits),
        };
        Ok(numerator.divided(&a.denominator))
    }

    /// An integer that is at most `a * 2^bits`, and above that less 2.
    pub(crate) fn approximate(
        &self,
        a: &Element,
        bits: usize,
        budget: &Budget,
    ) -> Result<Integer, Reason> {
        for extra in precisions() {
            let Interval { low, high, .. } = self.interval(a, bits + extra, budget)?;
            if (high - &low).bit_len() < extra {
                return Ok(low >> extra);
            }
        }
        unreachable!("intervals narrow with their precision")
    }

    pub(crate) fn sign(&self, a: &Element, budget: &Budget) -> Result<Ordering, Reason> {
        if a.numerator.degree() == 0 {
            return Ok(a.numerator.leading().cmp(&Integer::ZERO));
        }
        let multiple = Element::from(a.numerator.clone());
        for bits in precisions() {
            if let Some(sign) = self.interval(&multiple, bits, budget)?.sign() {
                return Ok(sign);
            }
        }
        unreachable!("an irrational number is not zero")
    }

    /// The element as a number that stands alone.
    pub(crate) fn to_real(&self, a: &Element, budget: &Budget) -> Result<Real, Reason> {
        let (Some(generator), None) = (&self.generator, a.as_rational()) else {
            return Ok(Real::Rational(a.with_powers(&[Rational::ONE])));
        };
        // The characteristic polynomial is a power of the minimal one.
        let minimal = self.norm(&[a.neg(), Element::one()], budget)?.square_free(budget)?;
        let root = Algebraic::identify(&minimal, |bits| self.interval(a, bits, budget), budget)?;
        Ok(Real::Algebraic(root.with_source(generator, a)))
    }

    /// The traces of the generator's powers below the degree, by Newton's identities.
    pub(super) fn basis_traces(&self, budget: &Budget) -> Result<Traces, Reason> {
        let degree = self.degree();
        let mut sums = vec![Rational::from(degree)];
        if let Some(generator) = &self.generator {
            let minimal = generator.polynomial();
            for power in 1..degree {
                budget.spend(power * gcd_cost(bit_size(&sums[power - 1])))?;
                let mut sum = Rational::from(minimal.coefficient(degree - power) * power);
                for gap in 1..power {
                    sum += &sums[power - gap] * minimal.coefficient(degree - gap);
                }
                sums.push(-sum / minimal.leading());
            }
        }
        let (numerators, denominator) = Univariate::clearing(&sums);
        Ok(Traces { numerators, denominator })
    }
}

/// The linear map that sends an element to the sum of its conjugates.
pub(super) struct Traces {
    numerators: Univariate,
    denominator: Integer,
}

impl Traces {
    pub(super) fn of(&self, a: &Element) -> Rational {
        let pairs = a.numerator.coefficients().iter().zip(self.numerators.coefficients());
        let sum: Integer = pairs.map(|(c, trace)| c * trace).sum();
        Rational::from(sum) / (&a.denominator * &self.denominator)
    }
}
