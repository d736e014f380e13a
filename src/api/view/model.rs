//! The view of a model.

use std::fmt;

use super::Number;
use crate::Model;
use crate::model::structure::{self, StateId, Successors};

impl Model {
    /// The state at which the model is evaluated.
    ///
    /// ```
    /// use mulab::{Options, Verdict};
    ///
    /// let outcome = mulab::solve(&"<a,2>p & [a]p".parse()?, &Options::default());
    /// let Verdict::Sat(model) = outcome.verdict else { panic!() };
    /// for edge in model.initial_state().edges() {
    ///     assert!(edge.label == "a" && edge.to.atoms().eq(["p"]));
    /// }
    /// # Ok::<(), mulab::ParseError>(())
    /// ```
    pub fn initial_state(&self) -> State<'_> {
        State { model: self, id: self.initial }
    }

    /// Every state, in the order of their indices.
    pub fn states(&self) -> impl DoubleEndedIterator<Item = State<'_>> + ExactSizeIterator {
        (0..self.states.len()).map(|index| State { model: self, id: StateId::new(index) })
    }
}

/// A state of a [`Model`]. As in a model file, the logic of each label gives it edges,
/// neighbourhoods or a game.
#[derive(Clone, Copy)]
pub struct State<'a> {
    model: &'a Model,
    id: StateId,
}

/// A transition. The weights of parallel edges add up.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Edge<'a> {
    /// The label, which may be empty.
    pub label: &'a str,
    /// The successor.
    pub to: State<'a>,
    /// A multiplicity or a probability. It is 1 in a logic that has neither.
    pub weight: Number<'a>,
}

/// One of the sets of successors that a state of monotone logic has.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Neighbourhood<'a> {
    /// The label, which may be empty.
    pub label: &'a str,
    /// The members.
    pub states: Vec<State<'a>>,
}

/// The round of a concurrent game that is played at a state of coalition logic.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Game<'a> {
    /// How many moves each agent has.
    pub moves: &'a [u32],
    /// The outcome of each joint move, with the last agent's move varying fastest.
    pub outcomes: Vec<State<'a>>,
}

impl<'a> State<'a> {
    /// Its number, from 0, as in a model file.
    pub fn index(self) -> usize {
        self.id.index()
    }

    /// The atoms that are true here.
    pub fn atoms(self) -> impl Iterator<Item = &'a str> {
        self.stored().atoms.iter().map(move |atom| self.model.atoms[atom.index()].as_str())
    }

    /// The edges that leave it.
    pub fn edges(self) -> impl Iterator<Item = Edge<'a>> {
        let edges = self.stored().successors.edges();
        edges.iter().map(move |edge| Edge {
            label: &self.model.labels[edge.label.index()],
            to: Self { id: edge.to, ..self },
            weight: Number::real(&edge.weight),
        })
    }

    /// Its neighbourhoods.
    pub fn neighbourhoods(self) -> impl Iterator<Item = Neighbourhood<'a>> {
        let family = self.stored().successors.neighbourhoods();
        family.iter().map(move |set| Neighbourhood {
            label: &self.model.labels[set.label.index()],
            states: self.others(&set.states),
        })
    }

    /// Its game.
    pub fn game(self) -> Option<Game<'a>> {
        let Successors::Game(game) = &self.stored().successors else { return None };
        Some(Game { moves: &game.moves, outcomes: self.others(&game.outcomes) })
    }

    fn stored(self) -> &'a structure::State {
        self.model.state(self.id)
    }

    fn others(self, ids: &[StateId]) -> Vec<Self> {
        ids.iter().map(|&id| Self { id, ..self }).collect()
    }
}

impl fmt::Debug for State<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("State").field(&self.index()).finish()
    }
}
