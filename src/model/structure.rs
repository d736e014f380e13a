//! A finite pointed model of any of the logics.

use crate::id::id;
use crate::logic::Logic;
use crate::number::Real;
use crate::syntax::tree::{AtomId, LabelId};

id!(/** A place in [`Model::states`]. */ StateId);

/// A finite model with an initial state.
///
/// It has its own tables of names, which are matched with a formula's by spelling.
#[derive(Clone, Debug)]
pub struct Model {
    pub(crate) logic: Logic,
    pub(crate) initial: StateId,
    pub(crate) atoms: Vec<String>,
    /// The first is always the empty label.
    pub(crate) labels: Vec<String>,
    pub(crate) states: Vec<State>,
}

#[derive(Clone, Debug)]
pub(crate) struct State {
    /// The atoms that are true here, in ascending order.
    pub(crate) atoms: Vec<AtomId>,
    pub(crate) successors: Successors,
}

#[derive(Clone, Debug)]
pub(crate) enum Successors {
    /// Parallel edges are allowed, and their weights add up.
    Edges(Vec<Edge>),
    Neighbourhoods(Vec<Neighbourhood>),
    Game(Box<Game>),
}

#[derive(Clone, Debug)]
pub(crate) struct Edge {
    pub(crate) to: StateId,
    pub(crate) label: LabelId,
    pub(crate) weight: Real,
}

#[derive(Clone, Debug)]
pub(crate) struct Neighbourhood {
    pub(crate) label: LabelId,
    pub(crate) states: Vec<StateId>,
}

/// One round of a concurrent game.
#[derive(Clone, Debug)]
pub(crate) struct Game {
    /// How many moves each agent has, at least 1.
    pub(crate) moves: Vec<u32>,
    /// The outcome of each joint move, with the last agent's move varying fastest.
    pub(crate) outcomes: Vec<StateId>,
}
