//! Witnesses as the successors of a model's state.

use smallvec::SmallVec;

use super::{Answer, Problem, Shape, Solvers, Witness};
use crate::base::budget::{Budget, Reason};
use crate::model::structure::{Edge, Game, Neighbourhood, StateId, Successors};
use crate::number::Real;
use crate::syntax::Formula;
use crate::syntax::tree::LabelId;

/// Puts states together, one after the other, from a witness per label.
pub(crate) struct Assembly {
    /// For each label that allows no dead end, in ascending order, the witness for no literals. A
    /// state needs it where it says nothing of that label.
    idle: SmallVec<[(LabelId, Witness); 1]>,
    /// Which of these labels the current state has a witness for.
    given: SmallVec<[bool; 16]>,
    edges: Vec<Edge>,
    neighbourhoods: Vec<Neighbourhood>,
    game: Option<Box<Game>>,
}

impl Assembly {
    pub(crate) fn new(
        formula: &Formula,
        solvers: &mut Solvers,
        budget: &Budget,
    ) -> Result<Self, Reason> {
        let nothing = Problem { positions: 0, literals: &[], forbidden: &[] };
        let mut idle: SmallVec<[(LabelId, Witness); 1]> = SmallVec::new();
        let labels = (0..formula.labels.len()).map(LabelId::new);
        for label in labels.filter(|&label| !formula.logic_of(label).allows_dead_ends()) {
            let Answer::Witness(witness) = solvers.of(label).solve(nothing, budget)? else {
                return Err(Reason::Fault("the empty one-step problem has no witness".to_owned()));
            };
            idle.push((label, witness));
        }
        let (edges, neighbourhoods, game) = Default::default();
        Ok(Self {
            given: SmallVec::from_elem(false, idle.len()),
            idle,
            edges,
            neighbourhoods,
            game,
        })
    }

    /// Adds a witness, whose selections lead to these states.
    pub(crate) fn add(&mut self, label: LabelId, shape: &Shape, targets: &[StateId]) {
        if let Ok(place) = self.idle.binary_search_by_key(&label, |&(own, _)| own) {
            self.given[place] = true;
        }
        let states =
            |selections: &Vec<usize>| selections.iter().map(|&index| targets[index]).collect();
        let edge = |(&to, weight): (&StateId, &Real)| Edge { to, label, weight: weight.clone() };
        match shape {
            Shape::Set => self.edges.extend(targets.iter().map(|to| edge((to, &Real::ONE)))),
            Shape::Weights(weights) => self.edges.extend(targets.iter().zip(weights).map(edge)),
            Shape::Neighbourhoods(family) => {
                let family = family.iter().map(|set| Neighbourhood { label, states: states(set) });
                self.neighbourhoods.extend(family);
            }
            Shape::Game { moves, outcomes } => {
                self.game =
                    Some(Box::new(Game { moves: moves.clone(), outcomes: states(outcomes) }));
            }
        }
    }

    /// Ends a state. Where any successor will do, it is the state itself.
    pub(crate) fn finish(&mut self, state: StateId) -> Successors {
        for place in 0..self.given.len() {
            if !self.given[place] {
                let (label, Witness { selections, shape }) = &self.idle[place];
                self.add(*label, &shape.clone(), &vec![state; selections.len()]);
            }
            self.given[place] = false;
        }
        if let Some(game) = self.game.take() {
            return Successors::Game(game);
        }
        let mut edges: Vec<Edge> = Vec::with_capacity(self.edges.len());
        edges.append(&mut self.edges);
        Successors::Labelled { edges, family: std::mem::take(&mut self.neighbourhoods) }
    }
}
