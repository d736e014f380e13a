//! Common divisors, square-free factors and resultants of polynomials in several unknowns.

use super::Polynomial;
use crate::base::budget::{Budget, Reason};
use crate::number::{Integer, Univariate, gcd};

impl Polynomial {
    /// The greatest common divisor, up to its sign.
    ///
    /// As for one unknown, it is read off the digits of the divisor at a large point.
    pub(super) fn gcd(&self, other: &Self, budget: &Budget) -> Result<Self, Reason> {
        if self.is_zero() || other.is_zero() {
            return Ok(self.add(other));
        }
        let content = gcd(&self.integer_content(budget)?, &other.integer_content(budget)?);
        let mut shared = Vec::new();
        for unknown in self.unknowns().filter(|&unknown| other.degree_in(unknown) > 0) {
            if !self.surely_coprime_in(other, unknown, budget)? {
                shared.push(unknown);
            }
        }
        let Some(&unknown) = shared.last() else { return Ok(Self::constant(content)) };
        let (a, b) = (self.normalised(budget)?, other.normalised(budget)?);
        let mut bits = a.bits().min(b.bits()) + 8;
        loop {
            let point = Self::constant(Integer::ONE << bits);
            let value = |p: &Self| p.substitute(unknown, &point, &Integer::ONE, budget);
            let image = value(&a)?.gcd(&value(&b)?, budget)?;
            let candidate = image.digits(unknown, bits).normalised(budget)?;
            if a.divide(&candidate, budget)?.is_some() && b.divide(&candidate, budget)?.is_some() {
                return Ok(candidate.scaled(&content));
            }
            bits += bits / 2;
        }
    }

    /// Whether small values of the other unknowns show that no common divisor has this unknown.
    fn surely_coprime_in(
        &self,
        other: &Self,
        unknown: usize,
        budget: &Budget,
    ) -> Result<bool, Reason> {
        let image = |polynomial: &Self| -> Result<Univariate, Reason> {
            let value = |coefficient: &Self| {
                let terms = coefficient.terms().iter().map(|(exponents, c)| {
                    let powers = exponents.powers();
                    powers.fold(c.clone(), |c, (u, e)| {
                        c * Integer::from(7 + u * (u + 9)).pow(e as usize)
                    })
                });
                terms.sum()
            };
            budget.spend(4 * polynomial.terms().len())?;
            Ok(Univariate::new(
                polynomial.coefficients(unknown, budget)?.iter().map(value).collect(),
            ))
        };
        let (a, b) = (image(self)?, image(other)?);
        let faithful = a.degree() == self.degree_in(unknown) as usize && !b.is_zero();
        Ok(faithful && a.gcd(&b, budget)?.degree() == 0)
    }

    /// The polynomial with small coefficients that is this one at `unknown = 2^bits`.
    fn digits(&self, unknown: usize, bits: usize) -> Self {
        let mut terms = Vec::new();
        for (exponents, value) in self.terms() {
            let digits = Univariate::from_digits(value.clone(), bits);
            let digits = digits.coefficients().iter().zip(0..);
            terms.extend(
                digits.map(|(digit, power)| (exponents.with(unknown, power), digit.clone())),
            );
        }
        Self::from_terms(terms)
    }

    /// Normalised polynomials of which this one is a product of powers, up to a constant.
    ///
    /// Each is square-free and has no factor without its main unknown. Those in one unknown are
    /// irreducible.
    pub(super) fn square_free_factors(&self, budget: &Budget) -> Result<Vec<Self>, Reason> {
        let mut factors = Vec::new();
        let mut pending = vec![self.clone()];
        while let Some(whole) = pending.pop() {
            let Some(main) = whole.main_unknown() else { continue };
            let whole = whole.normalised(budget)?;
            if whole.is_linear() {
                factors.push(whole);
            } else if let Some(dense) = whole.to_univariate(main, budget)? {
                factors
                    .extend(dense.factors(budget)?.iter().map(|f| Self::from_univariate(f, main)));
            } else if let Some(part) = whole.proper_divisor(main, budget)? {
                pending.extend([whole.quotient(&part, budget)?, part]);
            } else {
                factors.push(whole);
            }
        }
        Ok(factors)
    }

    /// A factor that lacks some unknown, or else the factors that are repeated or the others.
    fn proper_divisor(&self, main: usize, budget: &Budget) -> Result<Option<Self>, Reason> {
        for unknown in self.unknowns() {
            let mut coefficients = self.coefficients(unknown, budget)?;
            coefficients.sort_by_key(|coefficient| coefficient.terms().len());
            let content = coefficients.iter().try_fold(Self::default(), |g, c| g.gcd(c, budget))?;
            if content.main_unknown().is_some() {
                return Ok(Some(content));
            }
        }
        let repeated = self.gcd(&self.derivative(main), budget)?;
        if repeated.main_unknown().is_none() {
            return Ok(None);
        }
        self.quotient(&repeated, budget)?.gcd(&repeated, budget).map(Some)
    }

    /// The resultant in an unknown, up to its sign, by the subresultant algorithm.
    pub(super) fn resultant(
        &self,
        other: &Self,
        unknown: usize,
        budget: &Budget,
    ) -> Result<Self, Reason> {
        let (mut a, mut b) =
            (self.coefficients(unknown, budget)?, other.coefficients(unknown, budget)?);
        if a.len() < b.len() {
            (a, b) = (b, a);
        }
        let one = Self::constant(Integer::ONE);
        let (mut leading, mut scale) = (one.clone(), one);
        loop {
            let Some(next) = b.last().cloned() else { return Ok(Self::default()) };
            let gap = (a.len() - b.len()) as u32;
            let next_scale = match gap {
                0 => scale.clone(),
                _ => next.pow(gap, budget)?.quotient(&scale.pow(gap - 1, budget)?, budget)?,
            };
            if b.len() == 1 {
                return Ok(next_scale);
            }
            let divisor = leading.mul(&scale.pow(gap, budget)?, budget)?;
            let rest = pseudo_remainder(a, &b, budget)?;
            a = b;
            b = rest.iter().map(|c| c.quotient(&divisor, budget)).collect::<Result<_, _>>()?;
            (leading, scale) = (next, next_scale);
        }
    }
}

fn pseudo_remainder(
    mut rest: Vec<Polynomial>,
    divisor: &[Polynomial],
    budget: &Budget,
) -> Result<Vec<Polynomial>, Reason> {
    let degree = divisor.len() - 1;
    while rest.len() > degree
        && let Some(digit) = rest.pop()
    {
        budget.spend(rest.len())?;
        for coefficient in &mut rest {
            *coefficient = coefficient.mul(&divisor[degree], budget)?;
        }
        for (coefficient, c) in rest.iter_mut().rev().zip(divisor[..degree].iter().rev()) {
            *coefficient = coefficient.sub(&digit.mul(c, budget)?);
        }
    }
    while rest.last().is_some_and(Polynomial::is_zero) {
        rest.pop();
    }
    Ok(rest)
}
