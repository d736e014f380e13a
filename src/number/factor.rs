//! Irreducible factors over the integers, by Zassenhaus: factor modulo a prime, lift, recombine.
//!
//! Invariant: the modulus exceeds twice Mignotte's bound, so a true factor, scaled to the leading
//! coefficient of the whole, is the balanced residue of a product of lifted factors.

use dashu::base::{BitTest, SquareRoot};

use super::modular::{self, Prime, Residues, Splitting};
use super::{Integer, Univariate, balanced, gcd_cost};
use crate::base::budget::{Budget, Reason};

/// How many primes are compared before the one with the fewest factors is lifted.
const PRIMES_COMPARED: usize = 5;

impl Univariate {
    /// The distinct primitive irreducible factors, other than constants.
    pub(crate) fn factors(&self, budget: &Budget) -> Result<Vec<Self>, Reason> {
        if self.degree() == 0 {
            return Ok(Vec::new());
        }
        let whole = self.square_free(budget)?;
        match whole.coefficients() {
            [_, _] => Ok(vec![whole]),
            [constant, rest @ ..] if constant.is_zero() => {
                let mut factors = Self::new(rest.to_vec()).factors(budget)?;
                factors.push(Self::new(vec![Integer::ZERO, Integer::ONE]));
                Ok(factors)
            }
            [c, b, a] => {
                let discriminant: Integer = b * b - a * c * 4;
                budget.spend(gcd_cost(discriminant.bit_len()))?;
                let root = Integer::from(discriminant.clone().max(Integer::ZERO).sqrt());
                if &root * &root != discriminant {
                    return Ok(vec![whole]);
                }
                let constants = [b - &root, b + &root].into_iter();
                constants.map(|c| Self::new(vec![c, a * 2]).primitive(budget)).collect()
            }
            _ => zassenhaus(whole, budget),
        }
    }
}

fn zassenhaus(whole: Univariate, budget: &Budget) -> Result<Vec<Univariate>, Reason> {
    let degree = whole.degree();
    let derivative = whole.derivative();
    // The degrees that a factor can have, by all the primes so far.
    let mut possible = vec![true; degree + 1];
    let mut splittings = Vec::new();
    for prime in modular::primes() {
        let image = prime.monic(&prime.image(&whole));
        let repeated = prime.gcd(image.clone(), prime.image(&derivative), budget)?;
        if image.len() <= degree || repeated.len() > 1 {
            continue;
        }
        let splitting = Splitting::new(prime, image, budget)?;
        let sums = subset_sums(splitting.degrees(), degree);
        possible.iter_mut().zip(sums).for_each(|(possible, sum)| *possible &= sum);
        if !possible[1..degree].contains(&true) {
            return Ok(vec![whole]);
        }
        splittings.push(splitting);
        if splittings.len() == PRIMES_COMPARED {
            break;
        }
    }
    let best = splittings.iter().min_by_key(|splitting| splitting.degrees().count());
    let best = best.ok_or_else(|| Reason::TooLarge("a polynomial to factor".to_owned()))?;
    let bound = degree + whole.bits() + whole.leading().bit_len() + degree.bit_len() + 2;
    let exponent = bound.div_ceil(best.prime.0.ilog2() as usize);
    let mut lifting = Lifting::new(best.prime, exponent);
    lifting.split(&whole, &best.factors(budget)?, budget)?;
    lifting.recombine(whole, &possible, budget)
}

fn subset_sums(terms: impl Iterator<Item = usize>, total: usize) -> Vec<bool> {
    let mut sums = vec![false; total + 1];
    sums[0] = true;
    for term in terms {
        for sum in (term..=total).rev() {
            sums[sum] |= sums[sum - term];
        }
    }
    sums
}

/// Arithmetic on polynomials modulo a power of a prime.
struct Modulus(Integer);

impl Modulus {
    fn reduce(&self, a: &Univariate, budget: &Budget) -> Result<Univariate, Reason> {
        budget.spend(a.degree() * gcd_cost(self.0.bit_len()) / 4)?;
        Ok(a.map(|c| balanced(c, &self.0)))
    }

    fn mul(&self, a: &Univariate, b: &Univariate, budget: &Budget) -> Result<Univariate, Reason> {
        self.reduce(&a.mul(b, budget)?, budget)
    }

    /// The quotient and remainder by a monic divisor.
    fn divide(
        &self,
        a: &Univariate,
        divisor: &Univariate,
        budget: &Budget,
    ) -> Result<(Univariate, Univariate), Reason> {
        let mut rest = a.coefficients().to_vec();
        let mut quotient = vec![Integer::ZERO; rest.len().saturating_sub(divisor.degree())];
        for power in (0..quotient.len()).rev() {
            budget.spend(divisor.degree() * gcd_cost(self.0.bit_len()) / 4)?;
            quotient[power] = balanced(&rest[power + divisor.degree()], &self.0);
            for (target, c) in rest[power..].iter_mut().zip(divisor.coefficients()) {
                *target -= &quotient[power] * c;
            }
        }
        Ok((Univariate::new(quotient), self.reduce(&Univariate::new(rest), budget)?))
    }
}

/// Hensel lifting of a factorisation from a prime to a power of it.
struct Lifting {
    prime: Prime,
    /// Ascending, each dividing the square of the one before.
    moduli: Vec<Modulus>,
    /// Monic factors modulo the last modulus.
    lifted: Vec<Univariate>,
}

impl Lifting {
    fn new(prime: Prime, exponent: usize) -> Self {
        let halved = |&e: &usize| (e > 2).then(|| e.div_ceil(2));
        let mut moduli: Vec<Modulus> = std::iter::successors(Some(exponent.max(2)), halved)
            .map(|e| Modulus(Integer::from(prime.0).pow(e)))
            .collect();
        moduli.reverse();
        Self { prime, moduli, lifted: Vec::new() }
    }

    fn modulus(&self) -> &Modulus {
        &self.moduli[self.moduli.len() - 1]
    }

    /// Lifts the monic `factors` of `whole` half against half.
    fn split(
        &mut self,
        whole: &Univariate,
        factors: &[Residues],
        budget: &Budget,
    ) -> Result<(), Reason> {
        if factors.len() == 1 && whole.leading().is_one() {
            self.lifted.push(whole.clone());
            return Ok(());
        }
        let prime = self.prime;
        let (left, right) = factors.split_at(factors.len() / 2);
        let monic = right.iter().fold(vec![1], |product, factor| prime.mul(&product, factor));
        let cofactor = prime.divide(prime.image(whole), &monic).0;
        let mut inverse = modular::lifted(&prime.inverse(&cofactor, &monic));
        let mut monic = modular::lifted(&monic);
        // Newton's method on the factor and on the inverse of its cofactor modulo it.
        for (step, modulus) in self.moduli.iter().enumerate() {
            let (cofactor, error) = modulus.divide(whole, &monic, budget)?;
            if step > 0 {
                let unit = modulus.divide(&cofactor.mul(&inverse, budget)?, &monic, budget)?.1;
                let correction = Univariate::constant(Integer::from(2)).sub(&unit);
                inverse = modulus.divide(&inverse.mul(&correction, budget)?, &monic, budget)?.1;
            }
            monic = monic.add(&modulus.divide(&error.mul(&inverse, budget)?, &monic, budget)?.1);
        }
        if !left.is_empty() {
            let cofactor = self.modulus().divide(whole, &monic, budget)?.0;
            self.split(&cofactor, left, budget)?;
        }
        self.split(&monic, right, budget)
    }

    /// Tries subsets of the lifted factors, smallest first.
    fn recombine(
        mut self,
        mut rest: Univariate,
        possible: &[bool],
        budget: &Budget,
    ) -> Result<Vec<Univariate>, Reason> {
        let mut factors = Vec::new();
        let mut subset = vec![0];
        while 2 * subset.len() <= self.lifted.len() {
            budget.spend(subset.len())?;
            let degree: usize = subset.iter().map(|&i| self.lifted[i].degree()).sum();
            if possible[degree]
                && let Some(factor) = self.candidate(&rest, &subset, budget)?
                && let Some(quotient) = rest.divide(&factor, budget)?
            {
                factors.push(factor);
                rest = quotient;
                for &index in subset.iter().rev() {
                    self.lifted.remove(index);
                }
                subset = (0..subset.len()).collect();
            } else {
                next_subset(&mut subset, self.lifted.len());
            }
        }
        factors.push(rest);
        Ok(factors)
    }

    /// The product of a subset, unless its constant term shows that it does not divide `whole`.
    fn candidate(
        &self,
        whole: &Univariate,
        subset: &[usize],
        budget: &Budget,
    ) -> Result<Option<Univariate>, Reason> {
        let modulus = self.modulus();
        budget.spend(subset.len() * gcd_cost(modulus.0.bit_len()))?;
        let constant = subset.iter().fold(whole.leading().clone(), |product, &index| {
            balanced(&(product * self.lifted[index].coefficient(0)), &modulus.0)
        });
        if constant.is_zero() || !(whole.leading() * whole.coefficient(0) % constant).is_zero() {
            return Ok(None);
        }
        let mut product = Univariate::constant(whole.leading().clone());
        for &index in subset {
            product = modulus.mul(&product, &self.lifted[index], budget)?;
        }
        product.primitive(budget).map(Some)
    }
}

/// Steps through the ascending subsets of `0..count` by size, and within a size in word order.
fn next_subset(subset: &mut Vec<usize>, count: usize) {
    let size = subset.len();
    match (0..size).rfind(|&place| subset[place] + size - place < count) {
        Some(place) => {
            let first = subset[place] + 1;
            subset.splice(place.., first..first + size - place);
        }
        None => *subset = (0..=size).collect(),
    }
}
