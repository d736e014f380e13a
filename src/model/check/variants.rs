//! Closed subformulas in a model whose atoms are changed one at a time.
//!
//! Invariant: a question costs what its subformula does, however large the whole formula is.

use super::evaluate::{Evaluator, Extent};
use super::states::StateSet;
use super::view::View;
use super::{CheckError, Checker};
use crate::base::budget::{Budget, Reason};
use crate::model::structure::{Model, StateId};
use crate::syntax::tree::AtomId;

/// A way to change where an atom is true.
#[derive(Clone, Copy)]
pub(crate) enum Change {
    FlipInitially,
    Everywhere(bool),
}

/// What undoes a change.
pub(crate) struct Undo(AtomId, StateSet);

pub(crate) struct Variants<'a, 'f> {
    checker: &'a mut Checker<'f>,
    model: &'a Model,
    budget: &'a Budget,
}

impl<'a, 'f> Variants<'a, 'f> {
    pub(crate) fn new(
        checker: &'a mut Checker<'f>,
        model: &'a Model,
        budget: &'a Budget,
    ) -> Result<Self, CheckError> {
        checker.turn_to(model, budget)?;
        checker.names.separate_absent_atoms();
        Ok(Self { checker, model, budget })
    }

    /// Whether the part in this place, of those that the checker was made for, holds there.
    pub(crate) fn holds(&mut self, part: usize, extent: Extent) -> Result<bool, Reason> {
        let Checker { circuit, names, scratch, .. } = &mut *self.checker;
        let view = View { circuit, model: self.model, names, budget: self.budget };
        Evaluator::new(view, scratch).holds(circuit.parts[part], extent)
    }

    pub(crate) fn change(&mut self, atom: AtomId, change: Change) -> Result<Undo, Reason> {
        self.budget.spend(self.model.states.len())?;
        let old = self.checker.names.extension(atom);
        let mut new = StateSet::default();
        let holds = |&state: &StateId| match change {
            Change::FlipInitially => old.contains(state) != (state == self.model.initial),
            Change::Everywhere(value) => value,
        };
        (0..self.model.states.len()).map(StateId::new).filter(holds).for_each(|s| new.push(s));
        Ok(Undo(atom, self.checker.names.replace_extension(atom, new)))
    }

    pub(crate) fn undo(&mut self, Undo(atom, extension): Undo) {
        self.checker.names.replace_extension(atom, extension);
    }
}
