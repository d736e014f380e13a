//! Rows: inequalities between 0 and a polynomial whose unknowns are not negative.

use smallvec::SmallVec;

use super::failure::Checked;
use crate::base::budget::{Budget, Reason};
use crate::certificate::steps::Unknown;
use crate::number::{Integer, Rational};

/// The most machine words in one product, and in all the rows of a proof together.
pub(super) const ROOM: usize = 1 << 24;

/// Unknowns in ascending order, each as often as its exponent says.
pub(crate) type Product = SmallVec<[Unknown; 2]>;

/// The terms are in the order of their products, which differ. No coefficient is 0.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Polynomial(Vec<(Product, Integer)>);

impl FromIterator<(Product, Integer)> for Polynomial {
    /// Adds the terms up.
    fn from_iter<T: IntoIterator<Item = (Product, Integer)>>(terms: T) -> Self {
        let mut terms: Vec<(Product, Integer)> = terms.into_iter().collect();
        terms.iter_mut().for_each(|(product, _)| product.sort_unstable());
        terms.sort_by(|a, b| a.0.cmp(&b.0));
        terms.dedup_by(|later, kept| {
            let is_like = later.0 == kept.0;
            if is_like {
                kept.1 += &later.1;
            }
            is_like
        });
        terms.retain(|(_, coefficient)| !coefficient.is_zero());
        Self(terms)
    }
}

impl Polynomial {
    pub(crate) fn constant(value: Integer) -> Self {
        [(Product::new(), value)].into_iter().collect()
    }

    pub(crate) fn sum_of(unknowns: impl IntoIterator<Item = Unknown>) -> Self {
        unknowns
            .into_iter()
            .map(|unknown| (Product::from_slice(&[unknown]), Integer::ONE))
            .collect()
    }

    pub(crate) fn terms(&self) -> &[(Product, Integer)] {
        &self.0
    }

    /// The terms of a multiple.
    pub(crate) fn scaled(&self, factor: &Integer) -> impl Iterator<Item = (Product, Integer)> {
        self.0.iter().map(move |(product, coefficient)| (product.clone(), coefficient * factor))
    }

    pub(crate) fn minus(&self, other: &Self) -> Self {
        self.0.iter().cloned().chain(other.scaled(&Integer::NEG_ONE)).collect()
    }

    pub(crate) fn times(&self, other: &Self, budget: &Budget) -> Checked<Self> {
        let size = self.size() * other.0.len() + other.size() * self.0.len();
        require_room(size)?;
        budget.spend(2 * size)?;
        let pairs = self.0.iter().flat_map(|left| other.0.iter().map(move |right| (left, right)));
        Ok(pairs.map(|(l, r)| (l.0.iter().chain(&r.0).copied().collect(), &l.1 * &r.1)).collect())
    }

    /// In machine words, roughly.
    pub(crate) fn size(&self) -> usize {
        let words = |number: &Integer| number.as_sign_words().1.len();
        self.0.iter().map(|(product, coefficient)| 1 + product.len() + words(coefficient)).sum()
    }
}

/// "The polynomial is positive", or "not negative" if the row is not strict.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Row {
    pub(crate) polynomial: Polynomial,
    pub(crate) strict: bool,
}

impl Row {
    pub(crate) fn weak(polynomial: Polynomial) -> Self {
        Self { polynomial, strict: false }
    }

    pub(crate) fn negation(&self) -> Self {
        Self { polynomial: Polynomial::default().minus(&self.polynomial), strict: !self.strict }
    }

    pub(crate) fn times(&self, other: &Self, budget: &Budget) -> Checked<Self> {
        let polynomial = self.polynomial.times(&other.polynomial, budget)?;
        Ok(Self { polynomial, strict: self.strict && other.strict })
    }

    /// The same row for whole unknowns: a positive whole number is at least 1.
    pub(crate) fn for_counts(self) -> Self {
        if !self.strict {
            return self;
        }
        Self::weak(self.polynomial.minus(&Polynomial::constant(Integer::ONE)))
    }

    /// For whole unknowns and a positive divisor. Rounding coefficients up can only raise the
    /// value. What they then add up to is whole, so the constant can be rounded down.
    pub(crate) fn cut(&self, divisor: &Integer) -> Self {
        let round = |(product, coefficient): &(Product, Integer)| {
            let exact = Rational::from_parts_signed(coefficient.clone(), divisor.clone());
            (product.clone(), if product.is_empty() { exact.floor() } else { exact.ceil() })
        };
        Self::weak(self.polynomial.0.iter().map(round).collect())
    }

    /// Whether it plainly fails for all values that are not negative.
    pub(super) fn is_absurd(&self) -> bool {
        let terms = self.polynomial.terms();
        let has_constant = terms.first().is_some_and(|(product, _)| product.is_empty());
        terms.iter().all(|(_, coefficient)| *coefficient < Integer::ZERO)
            && (self.strict || has_constant)
    }
}

pub(super) fn require_room(size: usize) -> Checked {
    if size > ROOM {
        return Err(Reason::TooLarge("the polynomials of a fact".to_owned()).into());
    }
    Ok(())
}
