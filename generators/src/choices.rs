//! The source of every choice that a grammar makes.
//!
//! Invariant: all choices reduce to [`Source::below`] by integer arithmetic, so they depend
//! neither on the platform nor on how a version of `rand` samples a range.

use arbitrary::Unstructured;
use dashu::integer::UBig;
use rand::RngCore;

pub(crate) enum Source<'a, 'data> {
    Random(&'a mut (dyn RngCore + 'data)),
    /// Once the bytes run out, every choice is 0.
    Bytes(&'a mut Unstructured<'data>),
}

impl Source<'_, '_> {
    /// A number from 0 up to but excluding `bound`, which is positive and fits 32 bits.
    pub(crate) fn below(&mut self, bound: usize) -> usize {
        match self {
            Self::Random(rng) => ((u128::from(rng.next_u64()) * bound as u128) >> 64) as usize,
            Self::Bytes(bytes) => bytes.int_in_range(0..=bound as u32 - 1).unwrap_or(0) as usize,
        }
    }

    /// A number from `low` to `high`, both included.
    pub(crate) fn between(&mut self, low: usize, high: usize) -> usize {
        low + self.below(high - low + 1)
    }

    pub(crate) fn one_in(&mut self, cases: usize) -> bool {
        self.below(cases) == cases - 1
    }

    pub(crate) fn coin(&mut self) -> bool {
        self.one_in(2)
    }

    pub(crate) fn pick<T: Copy>(&mut self, items: &[T]) -> T {
        items[self.below(items.len())]
    }

    /// An index, in proportion to its weight, unless all weights are 0.
    pub(crate) fn weighted(&mut self, weights: &[usize]) -> Option<usize> {
        let total: usize = weights.iter().sum();
        let point = (total > 0).then(|| self.below(total))?;
        let mut passed = 0;
        weights.iter().position(|weight| {
            passed += weight;
            point < passed
        })
    }

    pub(crate) fn shuffle<T>(&mut self, items: &mut [T]) {
        for last in 1..items.len() {
            items.swap(last, self.below(last + 1));
        }
    }

    /// Adds `total` to the `shares`. Large totals are spread evenly, which keeps trees shallow.
    pub(crate) fn spread(&mut self, mut total: usize, shares: &mut [usize]) {
        let count = shares.len();
        for (index, share) in shares.iter_mut().enumerate() {
            let mean = total / (count - index);
            let part = match total {
                _ if index + 1 == count => total,
                0..=64 => self.between(0, 2 * total / (count - index)),
                _ => self.between(mean / 2, mean + mean / 2),
            };
            *share += part;
            total -= part;
        }
    }

    /// A number below `bound`, which is positive and of any size.
    pub(crate) fn big_below(&mut self, bound: &UBig) -> UBig {
        if let Ok(small) = u16::try_from(bound) {
            return self.below(small.into()).into();
        }
        let (mut value, mut range) = (UBig::ZERO, UBig::ONE);
        while range < bound << 8 {
            value = (value << 16) + self.below(1 << 16);
            range <<= 16;
        }
        value % bound
    }
}
