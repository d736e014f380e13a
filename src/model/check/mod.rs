//! The model checker.
//!
//! The formula becomes a [`circuit`] with the same sharing. A closed subformula is asked about a
//! whole set of states at once, and only about those where its value matters ([`evaluate`]). A
//! closed fixpoint unfolds into the (subformula, state) pairs that it reaches ([`pairs`]), and
//! those are solved as a system of monotone equations ([`equations`]). The commonest kind
//! needs only a search of the model ([`invariant`]).

mod circuit;
mod components;
mod equations;
mod evaluate;
mod invariant;
mod pairs;
mod states;
mod step;
pub(super) mod variants;
mod view;

use super::Model;
use super::frame::{self, Frame};
use crate::base::budget::{Budget, Reason};
use crate::syntax::Formula;
use crate::syntax::tree::{LabelId, NodeId};
use circuit::Circuit;
use evaluate::{Evaluator, Scratch};
use view::{Names, View};

/// Why a model was not checked.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum CheckError {
    /// A limit was reached.
    #[error(transparent)]
    Undecided(#[from] Reason),
    /// The model is no frame of the formula's logic, for the formula's labels and agents.
    #[error("{0}")]
    NotAFrame(String),
}

impl Model {
    /// Whether the formula holds at the initial state.
    ///
    /// Atoms and labels are matched by spelling. An atom that the model never names is false.
    pub fn satisfies(&self, formula: &Formula) -> Result<bool, CheckError> {
        check(formula, self, &Budget::unlimited())
    }
}

/// Whether the formula holds at the model's initial state.
pub(crate) fn check(formula: &Formula, model: &Model, budget: &Budget) -> Result<bool, CheckError> {
    Checker::new(formula, budget)?.holds(model, budget)
}

/// A formula made ready to be checked in many models.
pub(crate) struct Checker<'a> {
    formula: &'a Formula,
    circuit: Circuit,
    names: Names,
    scratch: Scratch,
}

impl<'a> Checker<'a> {
    pub(crate) fn new(formula: &'a Formula, budget: &Budget) -> Result<Self, Reason> {
        Self::of_parts(formula, &[], budget)
    }

    /// The same, ready for questions about some closed subformulas too.
    pub(crate) fn of_parts(
        formula: &'a Formula,
        parts: &[NodeId],
        budget: &Budget,
    ) -> Result<Self, Reason> {
        let circuit = Circuit::new(formula, parts, budget)?;
        Ok(Self { formula, circuit, names: Names::default(), scratch: Scratch::default() })
    }

    /// The labels of the formula's modalities, in ascending order.
    pub(crate) fn labels(&self) -> &[LabelId] {
        &self.circuit.labels
    }

    /// Whether the formula holds at the model's initial state.
    pub(crate) fn holds(&mut self, model: &Model, budget: &Budget) -> Result<bool, CheckError> {
        self.turn_to(model, budget)?;
        let view = View { circuit: &self.circuit, model, names: &self.names, budget };
        Ok(Evaluator::new(view, &mut self.scratch).holds(self.circuit.root, model.initial)?)
    }

    fn turn_to(&mut self, model: &Model, budget: &Budget) -> Result<(), CheckError> {
        self.names.translate(self.formula, model);
        self.verify_frame(model, budget)?;
        self.names.index_atoms(model);
        Ok(())
    }

    fn verify_frame(&self, model: &Model, budget: &Budget) -> Result<(), CheckError> {
        let logic = self.formula.logic;
        if !frame::are_akin(logic, model.logic) {
            let cause = format!("the formula is in {logic} logic, the model in {}", model.logic);
            return Err(CheckError::NotAFrame(cause));
        }
        let labels: smallvec::SmallVec<[LabelId; 4]> =
            self.labels().iter().map(|&label| self.names.label(label)).collect();
        let unknown = labels.iter().position(|label| label.index() >= model.labels.len());
        if let Some(place) = unknown.filter(|_| frame::is_total(logic)) {
            let name = &self.formula.labels[self.labels()[place].index()];
            return Err(CheckError::NotAFrame(format!(
                "no state has a successor under the label `{name}`, which {logic} logic requires"
            )));
        }
        let agents = (!labels.is_empty()).then_some(self.formula.agents as usize);
        Frame { logic, model, labels: &labels, agents, budget }.verify()
    }
}
