//! A product of counts with a positive coefficient, and the planes that bound it in a box.

use super::ranges::Ranges;
use crate::number::Integer;
use crate::solver::linear::HybridInt;

pub(super) struct Term {
    pub(super) coefficient: HybridInt,
    /// Indices of distinct counts, with positive exponents.
    pub(super) powers: Vec<(usize, u32)>,
}

impl Term {
    /// Powers of the same count are merged.
    pub(super) fn new(coefficient: HybridInt, mut powers: Vec<(usize, u32)>) -> Self {
        powers.sort_unstable();
        powers.dedup_by(|later, earlier| {
            let same = later.0 == earlier.0;
            if same {
                earlier.1 = earlier.1.saturating_add(later.1);
            }
            same
        });
        Self { coefficient, powers }
    }

    pub(super) fn counts(&self) -> impl Iterator<Item = usize> {
        self.powers.iter().map(|&(count, _)| count)
    }

    /// Whether each power is at most a power of `other`, one for one.
    pub(super) fn has_factors_below(&self, other: &Self, ordered: &[(usize, usize)]) -> bool {
        let mut unmatched = other.powers.clone();
        let matched = self.powers.iter().all(|&(count, exponent)| {
            let above = |&(c, e): &(usize, u32)| e >= exponent && ordered.contains(&(count, c));
            unmatched.iter().position(above).map(|index| unmatched.swap_remove(index)).is_some()
        });
        matched && unmatched.is_empty()
    }

    pub(super) fn degree(&self) -> u64 {
        self.powers.iter().map(|&(_, exponent)| u64::from(exponent)).sum()
    }

    /// The value, or something from `limit` up if the value is, however large the exponents.
    pub(super) fn capped_value(&self, values: &[HybridInt], limit: &HybridInt) -> HybridInt {
        if self.powers.iter().any(|&(count, _)| values[count].is_zero()) {
            return HybridInt::ZERO;
        }
        let mut value = self.coefficient.clone();
        for &(count, exponent) in self.powers.iter().filter(|&&(c, _)| !values[c].is_one()) {
            for _ in 0..exponent {
                if value >= *limit {
                    return value;
                }
                value = value * &values[count];
            }
        }
        value
    }

    /// The value, leaving out the power at one index.
    pub(super) fn value_without(&self, omitted: Option<usize>, values: &[HybridInt]) -> HybridInt {
        let kept = self.powers.iter().enumerate().filter(|&(index, _)| Some(index) != omitted);
        kept.fold(self.coefficient.clone(), |value, (_, &(c, e))| value * power(&values[c], e))
    }

    /// The tangent plane at a corner of a box lies below the term throughout the box.
    pub(super) fn gradient(&self, corner: &[HybridInt]) -> Vec<(usize, HybridInt)> {
        let slopes = self.powers.iter().enumerate().map(|(index, &(count, exponent))| {
            let derivative =
                HybridInt::from(i64::from(exponent)) * power(&corner[count], exponent - 1);
            (count, derivative * self.value_without(Some(index), corner))
        });
        slopes.collect()
    }

    /// Slopes and a bound that hold wherever the factors multiply to `least` or more, because an
    /// arithmetic mean is at least the geometric one. The plane touches that region near the box.
    pub(super) fn mean_plane(
        &self,
        Ranges { low, high }: &Ranges,
        least: &HybridInt,
    ) -> (Vec<(usize, HybridInt)>, HybridInt) {
        let middle = |count: usize| (&low[count] + &high[count]).max(HybridInt::ONE);
        let detail = |count: usize| middle(count) / (&high[count] - &low[count] + HybridInt::ONE);
        // Wide boxes get short slopes.
        let largest = |value: &dyn Fn(usize) -> HybridInt| {
            self.counts().map(value).fold(HybridInt::ONE, Ord::max)
        };
        let scale = largest(&middle) * largest(&detail) * HybridInt::from(4);
        let degree = self.degree() as u32;
        let mut product = least * power(&HybridInt::from(i64::from(degree)), degree);
        let mut slopes = Vec::new();
        for &(count, exponent) in &self.powers {
            let weight = scale.div_round(&middle(count));
            product = product * power(&weight, exponent);
            slopes.push((count, weight * HybridInt::from(i64::from(exponent))));
        }
        let below = Integer::from(&(product - HybridInt::ONE)).nth_root(degree as usize);
        (slopes, HybridInt::from(below) + HybridInt::ONE)
    }

    /// The slopes along a path from the low corner to the high one that raises one power after
    /// another. Their plane lies above the term throughout the box.
    pub(super) fn chords<'a>(
        &self,
        Ranges { low, high }: &Ranges,
        path: impl Iterator<Item = &'a (usize, u32)> + Clone,
    ) -> Vec<(usize, HybridInt)> {
        let slopes = path.clone().enumerate().map(|(step, &(count, exponent))| {
            let factors = path.clone().enumerate().filter(|&(other, _)| other != step);
            let others = factors.fold(self.coefficient.clone(), |value, (other, &(c, e))| {
                value * power(if other < step { &high[c] } else { &low[c] }, e)
            });
            let chord = (0..exponent)
                .map(|e| power(&low[count], e) * power(&high[count], exponent - 1 - e));
            (count, others * chord.sum::<HybridInt>())
        });
        slopes.collect()
    }
}

fn power(base: &HybridInt, exponent: u32) -> HybridInt {
    (0..exponent).fold(HybridInt::ONE, |value, _| value * base)
}
