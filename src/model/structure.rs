//! A finite pointed model of any of the logics.

use crate::base::id::id;
use crate::base::logic::Logic;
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

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Successors {
    /// Parallel edges are allowed, and their weights add up.
    Edges(Vec<Edge>),
    Neighbourhoods(Vec<Neighbourhood>),
    Game(Box<Game>),
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Edge {
    pub(crate) to: StateId,
    pub(crate) label: LabelId,
    pub(crate) weight: Real,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Neighbourhood {
    pub(crate) label: LabelId,
    pub(crate) states: Vec<StateId>,
}

/// One round of a concurrent game.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Game {
    /// How many moves each agent has, at least 1.
    pub(crate) moves: Vec<u32>,
    /// The outcome of each joint move, with the last agent's move varying fastest.
    pub(crate) outcomes: Vec<StateId>,
}

impl Model {
    /// The logic of which this is a model.
    pub fn logic(&self) -> Logic {
        self.logic
    }

    /// The number of states.
    pub fn state_count(&self) -> usize {
        self.states.len()
    }

    /// How many agents play the initial state's game, if it has one.
    pub(crate) fn agents(&self) -> Option<u32> {
        match &self.states.get(self.initial.index())?.successors {
            Successors::Game(game) => game.moves.len().try_into().ok(),
            _ => None,
        }
    }

    pub(super) fn has_weights(&self) -> bool {
        self.logic.has_numbers()
    }

    pub(crate) fn state(&self, id: StateId) -> &State {
        &self.states[id.index()]
    }
}

impl Successors {
    /// Visits the targets under one label, or under all, with repeats and in the stored order.
    #[inline]
    pub(crate) fn for_each_target(&self, label: Option<LabelId>, mut visit: impl FnMut(StateId)) {
        let wanted = |found: LabelId| label.is_none_or(|label| label == found);
        match self {
            Self::Edges(edges) => {
                edges.iter().filter(|edge| wanted(edge.label)).for_each(|edge| visit(edge.to));
            }
            Self::Neighbourhoods(family) => {
                let family = family.iter().filter(|set| wanted(set.label));
                family.flat_map(|set| &set.states).for_each(|&state| visit(state));
            }
            Self::Game(game) => game.outcomes.iter().for_each(|&state| visit(state)),
        }
    }

    /// The work of one pass over these successors.
    #[inline]
    pub(crate) fn size(&self) -> usize {
        1 + match self {
            Self::Edges(edges) => edges.len(),
            Self::Neighbourhoods(family) => family.iter().map(|set| 1 + set.states.len()).sum(),
            Self::Game(game) => game.moves.len() + game.outcomes.len(),
        }
    }
}
