mod checking;
mod files;
mod minimising;
mod textbook;

use super::structure::{Edge, Model, State, StateId, Successors};
use crate::base::logic::Logic;
use crate::number::Real;
use crate::syntax::tree::{AtomId, LabelId};

/// A model with the one atom `p`, from each state's value of it and its successors.
fn kripke(states: impl IntoIterator<Item = (bool, Vec<usize>)>) -> Model {
    let edge = |to| Edge { to: StateId::new(to), label: LabelId::default(), weight: Real::ONE };
    let states = states.into_iter().map(|(p, successors)| State {
        atoms: p.then(AtomId::default).into_iter().collect(),
        successors: Successors::of_edges(successors.into_iter().map(edge).collect()),
    });
    Model {
        logic: Logic::Relational,
        label_logics: Default::default(),
        initial: StateId::default(),
        atoms: vec!["p".to_owned()],
        labels: vec![String::new()],
        states: states.collect(),
    }
}

/// A path whose last state alone has `p`, and leads to `end`.
fn path(length: usize, end: Option<usize>) -> Model {
    let before = (1..length).map(|next| (false, vec![next]));
    kripke(before.chain([(true, end.into_iter().collect())]))
}
