//! Sparse polynomials in several unknowns over the integers.
//!
//! Invariant: terms descend in the lexicographic order in which a later unknown counts for more,
//! and no coefficient is zero. So the first term shows the main unknown and the degree in it.

use std::cmp::Ordering;
use std::collections::BTreeMap;

use dashu::base::{BitTest, DivRem};
use smallvec::SmallVec;

use crate::base::budget::{Budget, Reason};
use crate::number::{Integer, Univariate, gcd, gcd_cost, product_cost};

/// The highest degree in one unknown that is written out, one coefficient a power.
const MAX_DENSE_DEGREE: u32 = 1 << 20;

/// The exponent of each unknown, up to the last that is not zero.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(super) struct Exponents(SmallVec<[u32; 6]>);

impl Exponents {
    pub(super) fn of(&self, unknown: usize) -> u32 {
        self.0.get(unknown).copied().unwrap_or(0)
    }

    /// Each unknown that occurs, with its exponent.
    pub(super) fn powers(&self) -> impl Iterator<Item = (usize, u32)> {
        self.0.iter().copied().enumerate().filter(|&(_, exponent)| exponent > 0)
    }

    pub(super) fn with(&self, unknown: usize, exponent: u32) -> Self {
        let mut changed = self.0.clone();
        changed.resize(changed.len().max(unknown + 1), 0);
        changed[unknown] = exponent;
        Self::trimmed(changed)
    }

    fn trimmed(mut exponents: SmallVec<[u32; 6]>) -> Self {
        while exponents.last() == Some(&0) {
            exponents.pop();
        }
        Self(exponents)
    }

    fn combine(&self, other: &Self, operation: fn(u32, u32) -> Option<u32>) -> Option<Self> {
        let unknowns = 0..self.0.len().max(other.0.len());
        let exponents = unknowns.map(|unknown| operation(self.of(unknown), other.of(unknown)));
        exponents.collect::<Option<_>>().map(Self::trimmed)
    }

    fn times(&self, other: &Self) -> Result<Self, Reason> {
        self.combine(other, u32::checked_add).ok_or_else(degree_too_large)
    }
}

fn degree_too_large() -> Reason {
    Reason::TooLarge("the degree of a polynomial".to_owned())
}

impl Ord for Exponents {
    fn cmp(&self, other: &Self) -> Ordering {
        let by_length = self.0.len().cmp(&other.0.len());
        by_length.then_with(|| self.0.iter().rev().cmp(other.0.iter().rev()))
    }
}

impl PartialOrd for Exponents {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Polynomial {
    terms: Vec<(Exponents, Integer)>,
}

impl Polynomial {
    pub(crate) fn constant(value: Integer) -> Self {
        Self::from_terms(vec![(Exponents::default(), value)])
    }

    pub(crate) fn unknown(unknown: usize) -> Self {
        Self { terms: vec![(Exponents::default().with(unknown, 1), Integer::ONE)] }
    }

    /// The sum of terms that come in any order.
    pub(super) fn from_terms(mut terms: Vec<(Exponents, Integer)>) -> Self {
        terms.sort_by(|a, b| b.0.cmp(&a.0));
        terms.dedup_by(|later, earlier| {
            let same = later.0 == earlier.0;
            if same {
                earlier.1 += &later.1;
            }
            same
        });
        terms.retain(|(_, coefficient)| !coefficient.is_zero());
        Self { terms }
    }

    pub(super) fn terms(&self) -> &[(Exponents, Integer)] {
        &self.terms
    }

    pub(super) fn is_zero(&self) -> bool {
        self.terms.is_empty()
    }

    /// The last unknown that occurs.
    pub(super) fn main_unknown(&self) -> Option<usize> {
        self.terms.first()?.0.0.len().checked_sub(1)
    }

    /// The coefficient of the first term.
    pub(super) fn leading(&self) -> Integer {
        self.terms.first().map_or(Integer::ZERO, |(_, coefficient)| coefficient.clone())
    }

    pub(super) fn degree_in(&self, unknown: usize) -> u32 {
        self.terms.iter().map(|(exponents, _)| exponents.of(unknown)).max().unwrap_or(0)
    }

    /// The unknowns that occur, in ascending order.
    pub(super) fn unknowns(&self) -> impl Iterator<Item = usize> {
        let count = self.main_unknown().map_or(0, |main| main + 1);
        (0..count).filter(|&unknown| self.degree_in(unknown) > 0)
    }

    pub(super) fn is_linear(&self) -> bool {
        self.terms
            .iter()
            .all(|(exponents, _)| exponents.0.iter().map(|&e| u64::from(e)).sum::<u64>() <= 1)
    }

    /// The length of the longest coefficient.
    pub(super) fn bits(&self) -> usize {
        self.terms.iter().map(|(_, coefficient)| coefficient.bit_len()).max().unwrap_or(0)
    }

    pub(super) fn map(&self, change: impl Fn(&Integer) -> Integer) -> Self {
        let terms = self.terms.iter().map(|(exponents, c)| (exponents.clone(), change(c)));
        Self { terms: terms.filter(|(_, coefficient)| !coefficient.is_zero()).collect() }
    }

    pub(crate) fn scaled(&self, factor: &Integer) -> Self {
        self.map(|coefficient| coefficient * factor)
    }

    pub(crate) fn add(&self, other: &Self) -> Self {
        Self::from_terms([&self.terms[..], &other.terms].concat())
    }

    pub(crate) fn neg(&self) -> Self {
        self.map(|coefficient| -coefficient)
    }

    pub(crate) fn sub(&self, other: &Self) -> Self {
        self.add(&other.neg())
    }

    pub(crate) fn mul(&self, other: &Self, budget: &Budget) -> Result<Self, Reason> {
        let cost = other.terms.len() * (1 + product_cost(self.bits(), other.bits()));
        let mut sums = rustc_hash::FxHashMap::<Exponents, Integer>::default();
        for (exponents, a) in &self.terms {
            budget.spend(cost)?;
            for (others, b) in &other.terms {
                *sums.entry(exponents.times(others)?).or_default() += a * b;
            }
        }
        Ok(Self::from_terms(sums.into_iter().collect()))
    }

    pub(crate) fn pow(&self, exponent: u32, budget: &Budget) -> Result<Self, Reason> {
        let mut power = if exponent == 0 { Self::constant(Integer::ONE) } else { self.clone() };
        for bit in (0..exponent.bit_len().saturating_sub(1)).rev() {
            power = power.mul(&power, budget)?;
            if exponent.bit(bit) {
                power = power.mul(self, budget)?;
            }
        }
        Ok(power)
    }

    /// The quotient, if the division leaves no remainder over the integers.
    pub(super) fn divide(&self, divisor: &Self, budget: &Budget) -> Result<Option<Self>, Reason> {
        let Some(((leading, unit), lower)) = divisor.terms.split_first() else { return Ok(None) };
        let bits = divisor.bits();
        let mut rest: BTreeMap<Exponents, Integer> = self.terms.iter().cloned().collect();
        let mut terms = Vec::new();
        while let Some((exponents, coefficient)) = rest.pop_last() {
            if coefficient.is_zero() {
                continue;
            }
            budget.spend(divisor.terms.len() * (3 + product_cost(coefficient.bit_len(), bits)))?;
            let (digit, remainder) = coefficient.div_rem(unit);
            let (Some(place), true) =
                (exponents.combine(leading, u32::checked_sub), remainder.is_zero())
            else {
                return Ok(None);
            };
            for (others, c) in lower {
                *rest.entry(place.times(others)?).or_default() -= &digit * c;
            }
            terms.push((place, digit));
        }
        Ok(Some(Self { terms }))
    }

    /// The quotient by a polynomial that is known to divide this one.
    pub(super) fn quotient(&self, divisor: &Self, budget: &Budget) -> Result<Self, Reason> {
        let quotient = self.divide(divisor, budget)?;
        quotient.ok_or_else(|| Reason::Fault("an exact division left a remainder".to_owned()))
    }

    pub(super) fn derivative(&self, unknown: usize) -> Self {
        let lowered = self.terms.iter().filter_map(|(exponents, coefficient)| {
            let exponent = exponents.of(unknown);
            Some((exponents.with(unknown, exponent.checked_sub(1)?), coefficient * exponent))
        });
        Self::from_terms(lowered.collect())
    }

    /// The greatest common divisor of the coefficients.
    pub(super) fn integer_content(&self, budget: &Budget) -> Result<Integer, Reason> {
        let mut content = Integer::ZERO;
        for (_, coefficient) in &self.terms {
            budget.spend(gcd_cost(coefficient.bit_len()))?;
            content = gcd(&content, coefficient);
            if content.is_one() {
                break;
            }
        }
        Ok(content)
    }

    /// The multiple with coprime coefficients, of which the first is positive.
    pub(super) fn normalised(&self, budget: &Budget) -> Result<Self, Reason> {
        let content = self.integer_content(budget)? * self.leading().signum();
        Ok(self.map(|coefficient| coefficient / &content))
    }

    /// The coefficient of each power of an unknown, constant first.
    pub(super) fn coefficients(
        &self,
        unknown: usize,
        budget: &Budget,
    ) -> Result<Vec<Self>, Reason> {
        let degree = self.degree_in(unknown);
        if degree > MAX_DENSE_DEGREE {
            return Err(degree_too_large());
        }
        budget.spend(degree as usize + self.terms.len())?;
        let mut coefficients = vec![Self::default(); degree as usize + 1];
        for (exponents, coefficient) in &self.terms {
            let term = (exponents.with(unknown, 0), coefficient.clone());
            coefficients[exponents.of(unknown) as usize].terms.push(term);
        }
        Ok(coefficients)
    }

    /// The polynomial at `unknown = numerator / denominator`, with the denominator cleared.
    pub(super) fn substitute(
        &self,
        unknown: usize,
        numerator: &Self,
        denominator: &Integer,
        budget: &Budget,
    ) -> Result<Self, Reason> {
        let mut value = Self::default();
        let mut scale = Integer::ONE;
        for coefficient in self.coefficients(unknown, budget)?.iter().rev() {
            value = value.mul(numerator, budget)?.add(&coefficient.scaled(&scale));
            scale *= denominator;
        }
        Ok(value)
    }

    /// The same polynomial in other unknowns. No two that occur may get the same name.
    pub(super) fn renamed(&self, name: impl Fn(usize) -> usize) -> Self {
        let rename = |exponents: &Exponents| {
            let powers = exponents.powers();
            powers.fold(Exponents::default(), |new, (unknown, e)| new.with(name(unknown), e))
        };
        Self::from_terms(self.terms.iter().map(|(e, c)| (rename(e), c.clone())).collect())
    }

    /// The polynomial in dense form, if no other unknown occurs.
    pub(super) fn to_univariate(
        &self,
        unknown: usize,
        budget: &Budget,
    ) -> Result<Option<Univariate>, Reason> {
        if self.unknowns().any(|other| other != unknown) {
            return Ok(None);
        }
        Ok(Some(Univariate::new(
            self.coefficients(unknown, budget)?.iter().map(Self::leading).collect(),
        )))
    }

    pub(super) fn from_univariate(dense: &Univariate, unknown: usize) -> Self {
        let terms = dense.coefficients().iter().zip(0..);
        Self::from_terms(
            terms
                .map(|(c, power)| (Exponents::default().with(unknown, power), c.clone()))
                .collect(),
        )
    }
}
