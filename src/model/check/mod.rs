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

use smallvec::SmallVec;

use super::Model;
use super::frame::{self, Frame};
use crate::base::budget::{Budget, Reason};
use crate::base::logic::Logic;
use crate::syntax::Formula;
use crate::syntax::diagnostic::shorten;
use crate::syntax::tree::{LabelId, NodeId};
use circuit::Circuit;
pub(crate) use evaluate::Extent;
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
    /// Whether the formula holds at the initial state, and each of its assumptions at every state.
    ///
    /// Atoms and labels are matched by spelling. An atom that the model never names is false.
    pub fn satisfies(&self, formula: &Formula) -> Result<bool, CheckError> {
        check(formula, self, &Budget::unlimited())
    }
}

/// Whether the goal holds at the model's initial state, and each assumption at every state.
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

    /// Whether the goal holds at the model's initial state, and each assumption at every state.
    pub(crate) fn holds(&mut self, model: &Model, budget: &Budget) -> Result<bool, CheckError> {
        self.turn_to(model, budget)?;
        let view = View { circuit: &self.circuit, model, names: &self.names, budget };
        let mut evaluator = Evaluator::new(view, &mut self.scratch);
        for &assumption in &self.circuit.assumptions {
            if !evaluator.holds(assumption, Extent::Everywhere)? {
                return Ok(false);
            }
        }
        Ok(evaluator.holds(self.circuit.root, Extent::Initially)?)
    }

    fn turn_to(&mut self, model: &Model, budget: &Budget) -> Result<(), CheckError> {
        self.names.translate(self.formula, model);
        self.verify_frame(model, budget)?;
        self.names.index_atoms(model);
        Ok(())
    }

    fn verify_frame(&self, model: &Model, budget: &Budget) -> Result<(), CheckError> {
        let formula = self.formula;
        let mismatch = |under: &str, ours: Logic, theirs: Logic| {
            let cause = format!("{under}the formula is in {ours} logic, the model in {theirs}");
            Err(CheckError::NotAFrame(cause))
        };
        let is_mixed = !formula.label_logics.is_empty() || !model.label_logics.is_empty();
        if !is_mixed && !frame::are_akin(formula.logic, model.logic) {
            return mismatch("", formula.logic, model.logic);
        }
        let mut total: SmallVec<[LabelId; 4]> = SmallVec::new();
        for &label in self.labels() {
            let name = &formula.labels[label.index()];
            let (ours, theirs) = (formula.label_logic(name), model.label_logic(name));
            if !frame::are_akin(ours, theirs) {
                let under = format!("under the label `{}` ", shorten(name, 40));
                return mismatch(if name.is_empty() { "" } else { &under }, ours, theirs);
            } else if !frame::is_total(ours) {
                continue;
            } else if self.names.label(label).index() >= model.labels.len() {
                return Err(CheckError::NotAFrame(format!(
                    "no state has a successor under the label `{name}`, which {ours} logic requires"
                )));
            }
            total.push(self.names.label(label));
        }
        // The formula's logic sets the conditions, wherever it can speak of the model's successors.
        let logics = model.labels.iter().map(|name| {
            let (ours, theirs) = (formula.label_logic(name), model.label_logic(name));
            if frame::are_akin(ours, theirs) { ours } else { theirs }
        });
        let logics: SmallVec<[Logic; 16]> = logics.collect();
        let agents = (!self.labels().is_empty()).then_some(formula.agents as usize);
        Frame { logics: &logics, model, labels: &total, agents, budget }.verify()
    }
}
