//! The guarding transformation. The paper assumes that a modality lies between each variable and
//! its binder, and its algorithm is wrong without that.
//!
//! A use of `X` that only `∧` and `∨` separate from `μX` can be replaced by `⊥`, and from `νX` by
//! `⊤`. An inner fixpoint that is in the way is unfolded, which ends because it is already guarded.
//! The result can be exponentially larger.

use super::terms::{Kind, Rewrite, TermId, Terms, Variable};
use crate::base::budget::Reason;
use crate::syntax::tree::Extremum;

/// A body with the same fixpoint in which the variable is guarded. Inner fixpoints must be guarded.
pub(super) fn guard(
    terms: &mut Terms<'_>,
    extremum: Extremum,
    variable: Variable,
    body: TermId,
) -> Result<TermId, Reason> {
    terms.rewrite(body, |terms, id| {
        Ok(match terms.get(id).kind {
            _ if !terms.is_unguarded_in(variable, id) => Rewrite::Becomes(id),
            Kind::Variable(_) => {
                Rewrite::Becomes(terms.make(Kind::Constant(extremum == Extremum::Greatest), &[])?)
            }
            Kind::Fixpoint { variable: inner, .. } => Rewrite::LikeThatOf(terms.unfold(id, inner)?),
            _ => Rewrite::Operands,
        })
    })
}
