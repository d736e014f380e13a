//! Sets of literals that a conclusion rests on.

use smallvec::SmallVec;

#[derive(Clone, Debug, Default)]
pub(super) struct Blame(SmallVec<[u64; 1]>);

impl Blame {
    pub(super) fn of(literal: usize) -> Self {
        let mut words = SmallVec::from_elem(0, literal / 64);
        words.push(1 << (literal % 64));
        Self(words)
    }

    pub(super) fn include(&mut self, other: &Self) {
        if self.0.len() < other.0.len() {
            self.0.resize(other.0.len(), 0);
        }
        self.0.iter_mut().zip(&other.0).for_each(|(word, other)| *word |= other);
    }

    /// In ascending order.
    pub(super) fn literals(&self) -> impl Iterator<Item = usize> {
        (0..64 * self.0.len()).filter(|literal| self.0[literal / 64] >> (literal % 64) & 1 == 1)
    }
}

impl<'a> FromIterator<&'a Blame> for Blame {
    fn from_iter<I: IntoIterator<Item = &'a Blame>>(parts: I) -> Self {
        let mut union = Self::default();
        parts.into_iter().for_each(|part| union.include(part));
        union
    }
}

/// A solution, or the literals that rule one out.
pub(super) type Solved<T> = Result<T, Blame>;
