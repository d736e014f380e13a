//! A finite pointed model of any of the logics.

use crate::base::id::id;
use crate::base::logic::{LabelLogics, Logic};
use crate::number::Real;
use crate::syntax::Formula;
use crate::syntax::tree::{AtomId, LabelId};

id!(/** A place in [`Model::states`]. */ StateId);

/// A finite model with an initial state.
///
/// It has its own tables of names, which are matched with a formula's by spelling.
#[derive(Clone, Debug)]
pub struct Model {
    /// That of the empty label, and of all that `label_logics` lacks.
    pub(crate) logic: Logic,
    pub(crate) label_logics: LabelLogics,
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
    /// A label has edges or neighbourhoods, as its logic says. The weights of parallel edges add up.
    Labelled {
        edges: Vec<Edge>,
        family: Vec<Neighbourhood>,
    },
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
    /// A model with the logics and the names of a formula, whose first state is the initial one.
    pub(crate) fn for_formula(formula: &Formula, states: Vec<State>) -> Self {
        let Formula { logic, label_logics, atoms, labels, .. } = formula;
        let (label_logics, atoms, labels) = (label_logics.clone(), atoms.clone(), labels.clone());
        Self { logic: *logic, label_logics, initial: StateId::default(), atoms, labels, states }
    }

    /// The logic of which this is a model, except under labels that have their own.
    pub fn logic(&self) -> Logic {
        self.logic
    }

    /// The logic of the successors under this label.
    pub fn label_logic(&self, label: &str) -> Logic {
        self.label_logics.get(label).unwrap_or(self.logic)
    }

    #[inline]
    pub(crate) fn logic_of(&self, label: LabelId) -> Logic {
        self.label_logic(&self.labels[label.index()])
    }

    /// Whether some label may have neighbourhoods, and whether some may have anything else.
    pub(super) fn kinds(&self) -> (bool, bool) {
        let logics = || self.label_logics.iter().map(|(_, logic)| logic).chain([self.logic]);
        (logics().any(Logic::has_neighbourhoods), !logics().all(Logic::has_neighbourhoods))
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

    pub(super) fn has_weights(&self, label: LabelId) -> bool {
        self.logic_of(label).has_numbers()
    }

    pub(crate) fn state(&self, id: StateId) -> &State {
        &self.states[id.index()]
    }
}

impl Successors {
    pub(crate) fn of_edges(edges: Vec<Edge>) -> Self {
        Self::Labelled { edges, family: Vec::new() }
    }

    #[inline]
    pub(crate) fn edges(&self) -> &[Edge] {
        match self {
            Self::Labelled { edges, .. } => edges,
            Self::Game(_) => &[],
        }
    }

    #[inline]
    pub(crate) fn neighbourhoods(&self) -> &[Neighbourhood] {
        match self {
            Self::Labelled { family, .. } => family,
            Self::Game(_) => &[],
        }
    }

    /// Visits the targets under one label, or under all, with repeats and in the stored order.
    #[inline]
    pub(crate) fn for_each_target(&self, label: Option<LabelId>, mut visit: impl FnMut(StateId)) {
        let wanted = |found: LabelId| label.is_none_or(|label| label == found);
        match self {
            Self::Labelled { edges, family } => {
                edges.iter().filter(|edge| wanted(edge.label)).for_each(|edge| visit(edge.to));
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
            Self::Labelled { edges, family } => {
                edges.len() + family.iter().map(|set| 1 + set.states.len()).sum::<usize>()
            }
            Self::Game(game) => game.moves.len() + game.outcomes.len(),
        }
    }
}
