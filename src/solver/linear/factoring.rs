//! The divisors of a number, by Pollard's rho method.
//!
//! Invariant: a factor is taken for prime only with a proof. Small ones pass the strong test to bases
//! that are known to be enough, and large ones Lucas's test, for which `n - 1` is factored in turn.

use dashu::base::BitTest;

use super::HybridInt;
use crate::base::budget::{Budget, Reason};
use crate::number::Integer;

/// No composite number below 2^64 passes the strong test to all of these bases.
const BASES: [i64; 12] = [2, 3, 5, 7, 11, 13, 17, 19, 23, 29, 31, 37];

/// A longer list of divisors is not worth having.
const MOST_DIVISORS: usize = 1 << 16;

/// Steps of the rho method between two greatest common divisors.
const BATCH: usize = 32;

/// The divisors of a positive number, ascending, unless they are too many or take more than `effort`.
pub(crate) fn divisors(
    number: &HybridInt,
    effort: u64,
    budget: &Budget,
) -> Result<Option<Vec<HybridInt>>, Reason> {
    let factoring = Factoring { budget, end: budget.spent().saturating_add(effort) };
    let primes = match factoring.primes(number) {
        Ok(primes) => primes,
        Err(Stop::GaveUp) => return Ok(None),
        Err(Stop::Limit(reason)) => return Err(reason),
    };
    let mut divisors = vec![HybridInt::ONE];
    for powers in primes.chunk_by(|left, right| left == right) {
        let coprime = divisors.len();
        if coprime * (powers.len() + 1) > MOST_DIVISORS {
            return Ok(None);
        }
        budget.spend(coprime * powers.len() * number.cost())?;
        for index in 0..coprime * powers.len() {
            divisors.push(&divisors[index] * &powers[0]);
        }
    }
    divisors.sort_unstable();
    Ok(Some(divisors))
}

enum Stop {
    GaveUp,
    Limit(Reason),
}

struct Factoring<'a> {
    budget: &'a Budget,
    /// The work spent at which to give up.
    end: u64,
}

impl Factoring<'_> {
    fn spend(&self, work: usize) -> Result<(), Stop> {
        self.budget.spend(work).map_err(Stop::Limit)?;
        if self.budget.spent() > self.end { Err(Stop::GaveUp) } else { Ok(()) }
    }

    /// The prime factors, ascending, with repetition.
    fn primes(&self, number: &HybridInt) -> Result<Vec<HybridInt>, Stop> {
        let primes = self.probable_primes(number)?;
        let mut doubted = primes.clone();
        while let Some(prime) = doubted.pop() {
            if prime.bits() > 64 {
                let mut factors = self.probable_primes(&(&prime - HybridInt::ONE))?;
                factors.dedup();
                for factor in &factors {
                    self.prove_order(&prime, factor)?;
                }
                doubted.extend(factors);
            }
        }
        Ok(primes)
    }

    fn probable_primes(&self, number: &HybridInt) -> Result<Vec<HybridInt>, Stop> {
        let (mut primes, mut open) = (Vec::new(), vec![number.clone()]);
        while let Some(number) = open.pop() {
            self.spend(BASES.len() * number.cost())?;
            let mut small = BASES.into_iter().map(HybridInt::from);
            if number.is_one() {
                continue;
            } else if let Some(prime) = small.find(|prime| (&number % prime).is_zero()) {
                open.push(number / &prime);
                primes.push(prime);
            } else if self.passes_strong_test(&number)? {
                primes.push(number);
            } else {
                let factor = self.rho(&number)?;
                open.extend([number / &factor, factor]);
            }
        }
        primes.sort_unstable();
        Ok(primes)
    }

    fn passes_strong_test(&self, number: &HybridInt) -> Result<bool, Stop> {
        let (last, two) = (number - HybridInt::ONE, HybridInt::from(2));
        for base in BASES.map(HybridInt::from) {
            // Modulo a prime, taking square roots of `base^last` gives 1 until it gives -1.
            let (mut exponent, mut value) = (last.clone(), self.power(&base, &last, number)?);
            while value.is_one() && (&exponent % &two).is_zero() {
                exponent = exponent / &two;
                value = self.power(&base, &exponent, number)?;
            }
            if !value.is_one() && (value != last || exponent == last) {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// Finds an element modulo `number` whose order has `factor` as often as `number - 1` has it.
    fn prove_order(&self, number: &HybridInt, factor: &HybridInt) -> Result<(), Stop> {
        let exponent = (number - HybridInt::ONE) / factor;
        let mut base = HybridInt::from(2);
        loop {
            let root = self.power(&base, &exponent, number)?;
            if !root.is_one() {
                let is_root = self.power(&root, factor, number)?.is_one();
                return if is_root { Ok(()) } else { Err(Stop::GaveUp) };
            }
            base += HybridInt::ONE;
        }
    }

    fn power(
        &self,
        base: &HybridInt,
        exponent: &HybridInt,
        modulus: &HybridInt,
    ) -> Result<HybridInt, Stop> {
        let (bits, mut power) = (Integer::from(exponent), HybridInt::ONE);
        for bit in (0..exponent.bits()).rev() {
            self.spend(4 * modulus.cost())?;
            power = &power * &power % modulus;
            if bits.bit(bit) {
                power = power * base % modulus;
            }
        }
        Ok(power)
    }

    /// A proper factor of a composite number.
    fn rho(&self, number: &HybridInt) -> Result<HybridInt, Stop> {
        let (mut shift, mut batch) = (HybridInt::ONE, BATCH);
        loop {
            let next = |value: &HybridInt| (value * value + &shift) % number;
            let (mut slow, mut fast, mut factor) =
                (HybridInt::from(2), HybridInt::from(2), HybridInt::ONE);
            while factor.is_one() {
                self.spend(4 * batch * (number.cost() + 2))?;
                let mut product = HybridInt::ONE;
                for _ in 0..batch {
                    (slow, fast) = (next(&slow), next(&next(&fast)));
                    product = product * (&slow - &fast) % number;
                }
                factor = product.gcd(number);
            }
            if factor != *number {
                return Ok(factor);
            }
            // Every factor turned up at once. Try another sequence, and look more often.
            (shift, batch) = (shift + HybridInt::ONE, batch.div_ceil(4));
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn of(number: &str, effort: u64) -> Option<Vec<String>> {
        let number = HybridInt::from(number.parse::<Integer>().unwrap());
        let divisors = divisors(&number, effort, &Budget::unlimited()).unwrap()?;
        Some(divisors.iter().map(|divisor| Integer::from(divisor).to_string()).collect())
    }

    #[test]
    fn small_numbers_agree_with_trial_division() {
        for number in (1..3000).chain([41 * 41 * 41, 43 * 43 * 47]) {
            let expected = (1..=number).filter(|d| number % d == 0).map(|d| d.to_string());
            assert_eq!(of(&number.to_string(), u64::MAX), Some(expected.collect()));
        }
    }

    #[test]
    fn large_primes_are_proved_and_pseudoprimes_are_split() {
        let mersenne = "618970019642690137449562111";
        assert_eq!(of(mersenne, u64::MAX).unwrap(), ["1", mersenne]);
        // It passes the strong test to every base up to 23.
        assert_eq!(
            of("3825123056546413051", u64::MAX).unwrap()[1..4],
            ["149491", "747451", "34233211"]
        );
        // It passes the strong test to all of `BASES`, so only the proof stands in its way.
        let impostor = of("318665857834031151167461", 2_000_000);
        assert!(impostor.is_none_or(|divisors| divisors.len() == 4));
        assert_eq!(of("1000000016000000063", 1000), None);
    }
}
