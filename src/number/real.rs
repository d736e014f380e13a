//! The weights of a model's edges.

use super::Rational;

/// An exact real number.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Real {
    Rational(Rational),
}

impl Real {
    pub(crate) const ONE: Self = Self::Rational(Rational::ONE);
}
