//! A linear comparison with small numbers, as a condition on whole weights.

use smallvec::SmallVec;

use super::{Inequality, Monomial};
use crate::base::logic::Logic;
use crate::number::Integer;

/// The sum over all successors of `weight * (total + the gains of its arguments)` is at least
/// `bound`. No gain is negative. A probability is a weight divided by the sum of all.
pub(crate) struct Form {
    pub(crate) total: i64,
    /// One for each argument.
    pub(crate) gains: SmallVec<[i64; 2]>,
    pub(crate) bound: i64,
}

impl Form {
    /// None for a product, or a number beyond 32 bits.
    pub(crate) fn new(inequality: &Inequality, arity: usize, logic: Logic) -> Option<Self> {
        let small = |number: &Integer| i32::try_from(number).ok().map(i64::from);
        let (bound, strict) = (small(&inequality.bound)?, i64::from(inequality.strict));
        let (total, bound) =
            if logic.has_counts() { (0, bound + strict) } else { (-bound, strict) };
        let mut form = Self { total, gains: SmallVec::from_elem(0, arity), bound };
        for (side, fails) in [(&inequality.holding, 0), (&inequality.failing, 1)] {
            for Monomial { coefficient, powers } in side {
                let &[(argument, 1)] = &powers[..] else { return None };
                form.gains[argument] += small(coefficient)?;
                form.total -= fails * small(coefficient)?;
            }
        }
        Some(form)
    }

    pub(crate) fn largest_number(&self) -> i64 {
        self.gains.iter().fold(self.total.abs().max(self.bound.abs()), |most, &g| most.max(g))
    }
}
