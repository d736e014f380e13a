//! The polynomials of a covering, each stored once with what has been projected from it.
//!
//! Invariant: a stored polynomial is square-free and has no factor without its main unknown, so its
//! discriminant is not zero.

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::Polynomial;
use crate::base::budget::{Budget, Reason};
use crate::base::id::id;

id!(/** A place in [`Factors`]. */ FactorId);

/// A polynomial in fewer unknowns that governs the roots of some factors.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) enum Projection {
    Leading(FactorId),
    Trailing(FactorId),
    Discriminant(FactorId),
    Resultant(FactorId, FactorId),
}

#[derive(Default)]
pub(super) struct Factors {
    polynomials: IndexSet<Polynomial, FxBuildHasher>,
    projections: FxHashMap<Projection, Vec<FactorId>>,
}

impl Factors {
    pub(super) fn polynomial(&self, id: FactorId) -> &Polynomial {
        &self.polynomials[id.index()]
    }

    /// The factor's main unknown.
    pub(super) fn level(&self, id: FactorId) -> usize {
        self.polynomial(id).main_unknown().expect("constants are not stored")
    }

    pub(super) fn of(
        &mut self,
        whole: &Polynomial,
        budget: &Budget,
    ) -> Result<Vec<FactorId>, Reason> {
        let factors = whole.square_free_factors(budget)?.into_iter();
        Ok(factors.map(|factor| FactorId::new(self.polynomials.insert_full(factor).0)).collect())
    }

    pub(super) fn project(
        &mut self,
        projection: Projection,
        budget: &Budget,
    ) -> Result<&[FactorId], Reason> {
        budget.spend(2)?;
        if !self.projections.contains_key(&projection) {
            let factors = self.of(&self.compute(projection, budget)?, budget)?;
            self.projections.insert(projection, factors);
        }
        Ok(&self.projections[&projection])
    }

    fn compute(&self, projection: Projection, budget: &Budget) -> Result<Polynomial, Reason> {
        let coefficients = |id| {
            let all = self.polynomial(id).coefficients(self.level(id), budget)?;
            Ok::<_, Reason>(all.into_iter().filter(|c| !c.is_zero()))
        };
        match projection {
            Projection::Leading(id) => Ok(coefficients(id)?.next_back().unwrap_or_default()),
            Projection::Trailing(id) => Ok(coefficients(id)?.next().unwrap_or_default()),
            // A polynomial in one unknown has a constant discriminant.
            Projection::Discriminant(id) if self.polynomial(id).unknowns().count() == 1 => {
                Ok(Polynomial::default())
            }
            Projection::Discriminant(id) => {
                let (factor, main) = (self.polynomial(id), self.level(id));
                let resultant = factor.resultant(&factor.derivative(main), main, budget)?;
                resultant.quotient(&self.compute(Projection::Leading(id), budget)?, budget)
            }
            // Where a shared factor meets the others, the discriminants vanish.
            Projection::Resultant(first, second) => {
                let (a, b) = (self.polynomial(first), self.polynomial(second));
                let shared = a.gcd(b, budget)?;
                a.quotient(&shared, budget)?.resultant(
                    &b.quotient(&shared, budget)?,
                    self.level(first),
                    budget,
                )
            }
        }
    }
}
