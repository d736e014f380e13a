//! A model seen through the names of a formula.

use rustc_hash::FxHashMap;

use super::circuit::{Circuit, GateId, Kind, Wire};
use super::states::StateSet;
use super::step::Test;
use crate::base::budget::Budget;
use crate::model::structure::{Model, StateId};
use crate::syntax::Formula;
use crate::syntax::tree::{AtomId, LabelId};

/// A formula's atoms and labels in a model's tables. One that is not there lies just past the end.
#[derive(Default)]
pub(super) struct Names {
    atoms: Vec<usize>,
    labels: Vec<usize>,
    /// For each atom of the model, and one more, where it is true.
    extensions: Vec<StateSet>,
}

impl Names {
    pub(super) fn translate(&mut self, formula: &Formula, model: &Model) {
        find_places(&formula.atoms, &model.atoms, &mut self.atoms);
        find_places(&formula.labels, &model.labels, &mut self.labels);
    }

    pub(super) fn index_atoms(&mut self, model: &Model) {
        self.extensions.clear();
        self.extensions.resize(model.atoms.len() + 1, StateSet::default());
        for (index, state) in model.states.iter().enumerate() {
            for atom in &state.atoms {
                self.extensions[atom.index()].push(StateId::new(index));
            }
        }
    }

    /// Gives each atom that the model never names an extension of its own.
    pub(super) fn separate_absent_atoms(&mut self) {
        let absent = self.extensions.len() - 1;
        for place in self.atoms.iter_mut().filter(|place| **place == absent) {
            *place = self.extensions.len();
            self.extensions.push(StateSet::default());
        }
    }

    pub(super) fn replace_extension(&mut self, atom: AtomId, states: StateSet) -> StateSet {
        std::mem::replace(&mut self.extensions[self.atoms[atom.index()]], states)
    }

    pub(super) fn label(&self, label: LabelId) -> LabelId {
        LabelId::new(self.labels[label.index()])
    }

    pub(super) fn extension(&self, atom: AtomId) -> &StateSet {
        &self.extensions[self.atoms[atom.index()]]
    }
}

fn find_places(names: &[String], table: &[String], places: &mut Vec<usize>) {
    places.clear();
    if names == table {
        places.extend(0..names.len());
    } else {
        let index: FxHashMap<&String, usize> = table.iter().zip(0..).collect();
        places.extend(names.iter().map(|name| index.get(name).copied().unwrap_or(table.len())));
    }
}

/// All that stays the same during one check.
#[derive(Clone, Copy)]
pub(super) struct View<'a> {
    pub(super) circuit: &'a Circuit,
    pub(super) model: &'a Model,
    pub(super) names: &'a Names,
    pub(super) budget: &'a Budget,
}

impl<'a> View<'a> {
    /// The label, in the model's table, and the test of a gate that is a step.
    pub(super) fn step(&self, gate: GateId) -> (LabelId, &'a Test) {
        let Kind::Step(label, test) = &self.circuit.gate(gate).kind else {
            unreachable!("only steps look at successors");
        };
        (self.names.label(*label), test)
    }

    /// The value of a wire at a state, if it is a constant or a literal.
    #[inline]
    pub(super) fn literal(&self, wire: Wire, state: StateId) -> Option<bool> {
        match self.circuit.gate(wire.gate).kind {
            Kind::True => Some(!wire.negated),
            Kind::Atom(atom) => Some(self.names.extension(atom).contains(state) != wire.negated),
            _ => None,
        }
    }
}
