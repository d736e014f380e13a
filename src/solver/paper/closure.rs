//! The Fischer-Ladner closure: all that arises from the target by taking operands and unfolding.

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;
use smallvec::SmallVec;

use super::normal_form;
use super::terms::{Kind, Term, TermId, Terms};
use crate::base::budget::{Budget, Reason};
use crate::base::id::id;
use crate::syntax::Formula;

id!(/** A place in the [`Closure`]. The default is the target. */ FormulaId);

/// A closed formula.
pub(super) struct Member {
    pub(super) kind: Kind,
    /// Its operands, or its unfolding if it is a fixpoint.
    pub(super) parts: SmallVec<[FormulaId; 2]>,
    /// The most steps that lead from it to a modal literal. Atoms and constants count as those.
    pub(super) height: u32,
}

pub(super) struct Closure(Vec<Member>);

impl Closure {
    pub(super) fn new(formula: &Formula, budget: &Budget) -> Result<Self, Reason> {
        let mut terms = Terms::new(budget);
        let mut found: IndexSet<TermId, FxBuildHasher> = IndexSet::default();
        found.insert(normal_form::target(formula, &mut terms)?);
        let mut members = Vec::new();
        while let Some(&id) = found.get_index(members.len()) {
            budget.spend(4)?;
            let Term { kind, mut operands } = terms.get(id).clone();
            if let Kind::Fixpoint { variable, .. } = kind {
                operands[0] = terms.unfold(id, variable)?;
            }
            let parts = operands.iter().map(|&part| FormulaId::new(found.insert_full(part).0));
            members.push(Member { kind, parts: parts.collect(), height: 0 });
        }
        let mut closure = Self(members);
        closure.measure_heights(budget)?;
        Ok(closure)
    }

    /// This ends because the target is guarded.
    fn measure_heights(&mut self, budget: &Budget) -> Result<(), Reason> {
        let mut stack: Vec<FormulaId> = self.ids().collect();
        while let Some(&id) = stack.last() {
            budget.spend(1)?;
            let is_unmeasured = |id: &FormulaId| !self.is_modal(*id) && self.get(*id).height == 0;
            let parts = &self.get(id).parts;
            if !is_unmeasured(&id) {
                stack.pop();
            } else if let Some(&part) = parts.iter().find(|part| is_unmeasured(part)) {
                stack.push(part);
            } else {
                let below = parts.iter().map(|&part| self.get(part).height).max();
                self.0[id.index()].height = 1 + below.unwrap_or(0);
            }
        }
        Ok(())
    }

    pub(super) fn len(&self) -> usize {
        self.0.len()
    }

    pub(super) fn ids(&self) -> impl Iterator<Item = FormulaId> + use<> {
        (0..self.len()).map(FormulaId::new)
    }

    pub(super) fn get(&self, id: FormulaId) -> &Member {
        &self.0[id.index()]
    }

    /// As in the paper, atoms and constants are modal literals with no argument.
    pub(super) fn is_modal(&self, id: FormulaId) -> bool {
        !matches!(self.get(id).kind, Kind::And | Kind::Or | Kind::Fixpoint { .. })
    }
}
