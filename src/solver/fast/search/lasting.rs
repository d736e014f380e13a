//! The formulas that stay true once they are true.
//!
//! A formula *lasts* under a label if it implies, through conjuncts and unfoldings, a literal that
//! asks it of every successor under that label.

use crate::solver::fast::closure::{Closure, Kind};
use crate::solver::fast::sat::Lit;
use crate::syntax::tree::LabelId;

/// The most formulas that are unfolded to find that literal.
const LOOKAHEAD: usize = 16;

#[derive(Default)]
pub(super) struct Lasting {
    /// In ascending order.
    formulas: Vec<(Lit, LabelId)>,
}

impl Lasting {
    pub(super) fn new(closure: &Closure) -> Self {
        let lasting = closure.members().iter().filter_map(|&literal| {
            // A literal that its own argument leads to comes before it.
            let is_on_cycle = closure.parts(literal).first().is_some_and(|&part| part > literal);
            let demand = is_on_cycle.then(|| closure.demand(literal))??;
            let lasts = demand.of_all && leads_to(closure, demand.argument, literal);
            lasts.then_some((demand.argument, demand.label))
        });
        let mut formulas: Vec<(Lit, LabelId)> = lasting.collect();
        formulas.sort_unstable();
        formulas.dedup();
        Self { formulas }
    }

    pub(super) fn is_empty(&self) -> bool {
        self.formulas.is_empty()
    }

    pub(super) fn labels(&self, formula: Lit) -> impl Iterator<Item = LabelId> {
        let rest = &self.formulas[self.formulas.partition_point(|&(other, _)| other < formula)..];
        rest.iter().take_while(move |&&(other, _)| other == formula).map(|&(_, label)| label)
    }

    pub(super) fn lasts(&self, formula: Lit, label: LabelId) -> bool {
        self.formulas.binary_search(&(formula, label)).is_ok()
    }
}

/// Whether a formula implies each of its parts.
pub(super) fn implies_parts(closure: &Closure, formula: Lit) -> bool {
    matches!(closure.kind(formula), Kind::And | Kind::Least | Kind::Greatest)
}

/// Whether a formula plainly implies a literal, by way of the formulas between the two.
fn leads_to(closure: &Closure, formula: Lit, literal: Lit) -> bool {
    let mut stack = smallvec::SmallVec::<[Lit; LOOKAHEAD]>::from_slice(&[formula]);
    for _ in 0..LOOKAHEAD {
        let Some(next) = stack.pop() else { break };
        let parts = if implies_parts(closure, next) { closure.parts(next) } else { &[] };
        if parts.binary_search(&literal).is_ok() {
            return true;
        }
        let between = parts.iter().rev().take(LOOKAHEAD).filter(|&&f| literal < f && f < next);
        stack.extend(between.copied().filter(|&part| implies_parts(closure, part)));
    }
    false
}
