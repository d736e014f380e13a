//! Polynomials modulo a small prime, and their factors by Cantor and Zassenhaus.
//!
//! Invariant: primes are below 2^20 and degrees far below 2^24, so a sum of products fits 64 bits.

use super::{Integer, Univariate};
use crate::base::budget::{Budget, Reason};

/// Reduced coefficients, constant first, of which the last is not zero.
pub(super) type Residues = Vec<u64>;

#[derive(Clone, Copy, Debug)]
pub(super) struct Prime(pub(super) u64);

/// The primes worth trying, in order. Tiny ones divide too many discriminants.
pub(super) fn primes() -> impl Iterator<Item = Prime> {
    (1009u64..1 << 20).filter(|&n| (2..=n.isqrt()).all(|d| n % d != 0)).map(Prime)
}

/// Whether one prime shows that two polynomials have no common root.
pub(super) fn surely_coprime(
    a: &Univariate,
    b: &Univariate,
    budget: &Budget,
) -> Result<bool, Reason> {
    let prime = Prime(1_048_573);
    let image = prime.image(a);
    Ok(image.len() == a.degree() + 1 && prime.gcd(image, prime.image(b), budget)?.len() == 1)
}

pub(super) fn lifted(residues: &Residues) -> Univariate {
    Univariate::new(residues.iter().map(|&c| Integer::from(c)).collect())
}

impl Prime {
    pub(super) fn image(self, polynomial: &Univariate) -> Residues {
        let prime = self.0 as i64;
        self.reduced(polynomial.coefficients().iter().map(|c| (c % prime + prime) as u64).collect())
    }

    fn reduced(self, mut sums: Vec<u64>) -> Residues {
        sums.iter_mut().for_each(|sum| *sum %= self.0);
        while sums.last() == Some(&0) {
            sums.pop();
        }
        sums
    }

    fn reciprocal(self, value: u64) -> u64 {
        let bits = (0..20).rev().map(|bit| (self.0 - 2) >> bit & 1);
        bits.fold(1, |power, bit| power * power * if bit == 1 { value } else { 1 } % self.0)
    }

    fn scaled(self, a: &Residues, factor: u64) -> Residues {
        self.reduced(a.iter().map(|c| c * factor).collect())
    }

    pub(super) fn monic(self, a: &Residues) -> Residues {
        self.scaled(a, a.last().map_or(1, |&leading| self.reciprocal(leading)))
    }

    fn sub(self, a: &[u64], b: &[u64]) -> Residues {
        let at = |p: &[u64], power: usize| p.get(power).copied().unwrap_or(0);
        self.reduced((0..a.len().max(b.len())).map(|i| at(a, i) + self.0 - at(b, i)).collect())
    }

    pub(super) fn mul(self, a: &[u64], b: &[u64]) -> Residues {
        let mut product = vec![0; a.len() + b.len()];
        for (power, &factor) in a.iter().enumerate() {
            add_multiple(&mut product[power..], factor, b);
        }
        self.reduced(product)
    }

    /// The quotient and the remainder.
    pub(super) fn divide(self, mut rest: Residues, divisor: &[u64]) -> (Residues, Residues) {
        let degree = divisor.len() - 1;
        let reciprocal = if divisor[degree] == 1 { 1 } else { self.reciprocal(divisor[degree]) };
        let mut quotient = vec![0; rest.len().saturating_sub(degree)];
        for power in (0..quotient.len()).rev() {
            quotient[power] = rest[power + degree] % self.0 * reciprocal % self.0;
            add_multiple(&mut rest[power..], self.0 - quotient[power], divisor);
        }
        rest.truncate(degree);
        (quotient, self.reduced(rest))
    }

    pub(super) fn gcd(
        self,
        mut a: Residues,
        mut b: Residues,
        budget: &Budget,
    ) -> Result<Residues, Reason> {
        while !b.is_empty() {
            budget.spend(4 + a.len() / 4)?;
            let rest = self.divide(a, &b).1;
            (a, b) = (b, rest);
        }
        Ok(self.monic(&a))
    }

    /// The inverse of `a` modulo a polynomial that is coprime to it.
    pub(super) fn inverse(self, a: &Residues, modulus: &Residues) -> Residues {
        let (mut earlier, mut later) = ((modulus.clone(), Vec::new()), (a.clone(), vec![1]));
        while !later.0.is_empty() {
            let (quotient, rest) = self.divide(earlier.0, &later.0);
            let cofactor = self.sub(&earlier.1, &self.mul(&quotient, &later.1));
            (earlier, later) = (later, (rest, cofactor));
        }
        self.scaled(&earlier.1, self.reciprocal(earlier.0[0]))
    }

    fn mul_modulo(
        self,
        a: &[u64],
        b: &[u64],
        modulus: &[u64],
        budget: &Budget,
    ) -> Result<Residues, Reason> {
        budget.spend(4 + modulus.len() * modulus.len() / 16)?;
        Ok(self.divide(self.mul(a, b), modulus).1)
    }

    fn pow_modulo(
        self,
        base: &[u64],
        exponent: u64,
        modulus: &[u64],
        budget: &Budget,
    ) -> Result<Residues, Reason> {
        let mut power = vec![1];
        for bit in (0..=exponent.ilog2()).rev() {
            power = self.mul_modulo(&power, &power, modulus, budget)?;
            if exponent >> bit & 1 == 1 {
                power = self.mul_modulo(&power, base, modulus, budget)?;
            }
        }
        Ok(power)
    }
}

/// Cannot wrap, by the module's invariant. Saying so lets the loop be vectorised.
fn add_multiple(sums: &mut [u64], factor: u64, terms: &[u64]) {
    for (sum, &term) in sums.iter_mut().zip(terms) {
        *sum = sum.wrapping_add(factor.wrapping_mul(term));
    }
}

/// A monic square-free polynomial, split by the degrees of its irreducible factors.
pub(super) struct Splitting {
    pub(super) prime: Prime,
    /// The images of the powers of the unknown under `a -> a^p`, which is linear.
    frobenius: Vec<Residues>,
    /// Each degree that occurs, with the product of the factors of that degree.
    parts: Vec<(usize, Residues)>,
}

impl Splitting {
    pub(super) fn new(prime: Prime, mut rest: Residues, budget: &Budget) -> Result<Self, Reason> {
        let step = prime.pow_modulo(&[0, 1], prime.0, &rest, budget)?;
        let mut frobenius = vec![vec![1]];
        for power in 1..rest.len() - 1 {
            frobenius.push(prime.mul_modulo(&frobenius[power - 1], &step, &rest, budget)?);
        }
        let mut splitting = Self { prime, frobenius, parts: Vec::new() };
        let mut power = vec![0, 1];
        let mut degree = 1;
        while 2 * degree < rest.len() {
            power = splitting.conjugate(&power, budget)?;
            let part = prime.gcd(prime.sub(&power, &[0, 1]), rest.clone(), budget)?;
            if part.len() > 1 {
                rest = prime.divide(rest, &part).0;
                splitting.parts.push((degree, part));
            }
            degree += 1;
        }
        if rest.len() > 1 {
            splitting.parts.push((rest.len() - 1, rest));
        }
        Ok(splitting)
    }

    fn conjugate(&self, a: &Residues, budget: &Budget) -> Result<Residues, Reason> {
        budget.spend(4 + a.len() * self.frobenius.len() / 32)?;
        let mut sums = vec![0; self.frobenius.len()];
        for (&factor, image) in a.iter().zip(&self.frobenius) {
            add_multiple(&mut sums, factor, image);
        }
        Ok(self.prime.reduced(sums))
    }

    /// The degree of each irreducible factor.
    pub(super) fn degrees(&self) -> impl Iterator<Item = usize> {
        self.parts.iter().flat_map(|(d, part)| std::iter::repeat_n(*d, (part.len() - 1) / d))
    }

    /// The monic irreducible factors.
    pub(super) fn factors(&self, budget: &Budget) -> Result<Vec<Residues>, Reason> {
        let prime = self.prime;
        let mut seed = 1u64;
        let mut draw = || {
            seed = seed.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
            seed >> 33
        };
        let mut pending = self.parts.clone();
        let mut factors = Vec::new();
        while let Some((degree, part)) = pending.pop() {
            if part.len() == degree + 1 {
                factors.push(part);
                continue;
            }
            // Modulo each factor, the norm of a random element is a square or not, as by a coin.
            let mut conjugate = prime.reduced((1..part.len()).map(|_| draw()).collect());
            let mut norm = conjugate.clone();
            for _ in 1..degree {
                conjugate = prime.divide(self.conjugate(&conjugate, budget)?, &part).1;
                norm = prime.mul_modulo(&norm, &conjugate, &part, budget)?;
            }
            let character = prime.pow_modulo(&norm, prime.0 / 2, &part, budget)?;
            let squares = prime.gcd(prime.sub(&character, &[1]), part.clone(), budget)?;
            let others = prime.divide(part, &squares).0;
            pending
                .extend([squares, others].into_iter().filter(|p| p.len() > 1).map(|p| (degree, p)));
        }
        Ok(factors)
    }
}
