use std::ops::Not;

/// A variable or its negation.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Lit(u32);

impl Lit {
    pub(crate) const fn positive(variable: usize) -> Self {
        assert!(variable < 1 << 31, "too many variables");
        Self((variable as u32) << 1)
    }

    /// The inverse of [`Lit::index`].
    pub(crate) const fn from_index(index: usize) -> Self {
        Self::positive(index >> 1).negated_if(index & 1 == 1)
    }

    pub(crate) const fn variable(self) -> usize {
        (self.0 >> 1) as usize
    }

    /// A place in a table that has both signs of every variable.
    pub(crate) const fn index(self) -> usize {
        self.0 as usize
    }

    pub(crate) const fn is_negative(self) -> bool {
        self.0 & 1 == 1
    }

    pub(crate) const fn negated_if(self, negate: bool) -> Self {
        Self(self.0 ^ negate as u32)
    }
}

impl Not for Lit {
    type Output = Self;

    fn not(self) -> Self {
        self.negated_if(true)
    }
}
