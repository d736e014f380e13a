//! A condition in machine words, for quick answers that err on a known side.
//!
//! Invariant: a measure is a whole number of `1 / UNIT`, and every rounding is directed. Nothing is
//! rounded where small coefficients meet short binary fractions, so such ties are seen as ties.

use dashu::base::{BitTest, UnsignedAbs};
use smallvec::SmallVec;

use super::condition::Condition;
use crate::number::Integer;

pub(super) const BITS: usize = 60;
pub(super) const UNIT: u64 = 1 << BITS;

#[derive(Clone, Debug)]
pub(super) struct Estimate {
    terms: Vec<Term>,
    /// Rounded down and up.
    bound: [i128; 2],
    strict: bool,
}

#[derive(Clone, Debug)]
struct Term {
    /// Rounded down and up.
    coefficient: [i128; 2],
    failing: bool,
    powers: SmallVec<[(usize, u32); 2]>,
}

impl Estimate {
    pub(super) fn new(condition: &Condition) -> Self {
        let total: Integer = condition.terms.iter().map(|term| &term.coefficient).sum();
        let shift = (total + (&condition.bound).unsigned_abs()).bit_len().saturating_sub(BITS);
        let rounded = |value: &Integer| {
            [value >> shift, -(-value >> shift)]
                .map(|end| i128::try_from(end).expect("it was scaled to fit"))
        };
        let terms = condition.terms.iter().map(|term| Term {
            coefficient: rounded(&term.coefficient),
            failing: term.failing,
            powers: term.powers.clone(),
        });
        Self {
            terms: terms.collect(),
            bound: rounded(&(&condition.bound << BITS)),
            strict: condition.strict,
        }
    }

    /// The work of one evaluation.
    pub(super) fn cost(&self) -> usize {
        1 + self.terms.len() / 2
    }

    /// False only if the condition fails.
    pub(super) fn may_hold(&self, at: impl Fn(usize) -> u64) -> bool {
        self.holds_rounded(true, at)
    }

    /// True only if the condition holds.
    pub(super) fn must_hold(&self, at: impl Fn(usize) -> u64) -> bool {
        self.holds_rounded(false, at)
    }

    fn holds_rounded(&self, up: bool, at: impl Fn(usize) -> u64) -> bool {
        self.slack(up, at) >= i128::from(self.strict)
    }

    /// The left side less the bound, rounded up or down, on this estimate's own scale.
    pub(super) fn slack(&self, up: bool, at: impl Fn(usize) -> u64) -> i128 {
        let mut slack = -self.bound[usize::from(!up)];
        for term in &self.terms {
            let up = up != term.failing;
            let product = term.powers.iter().fold(UNIT, |product, &(measure, exponent)| {
                let base = if term.failing { UNIT - at(measure) } else { at(measure) };
                times_power(product, base, exponent, up)
            });
            let size = term.coefficient[usize::from(up)] * i128::from(product);
            slack += if term.failing { -size } else { size };
        }
        slack
    }
}

fn times(a: u64, b: u64, up: bool) -> u64 {
    ((u128::from(a) * u128::from(b) + if up { u128::from(UNIT - 1) } else { 0 }) >> BITS) as u64
}

fn times_power(mut product: u64, mut base: u64, mut exponent: u32, up: bool) -> u64 {
    while exponent > 0 {
        if exponent % 2 == 1 {
            product = times(product, base, up);
        }
        exponent /= 2;
        if exponent > 0 {
            base = times(base, base, up);
        }
    }
    product
}
