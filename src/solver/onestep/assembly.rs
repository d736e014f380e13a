//! Witnesses as the successors of a model's state.

use super::{Answer, OneStep, Problem, Shape, Witness};
use crate::base::budget::{Budget, Reason};
use crate::base::logic::{Branching, Logic};
use crate::model::structure::{Edge, Game, Neighbourhood, StateId, Successors};
use crate::number::Real;
use crate::syntax::Formula;
use crate::syntax::tree::LabelId;

/// Puts states together, one after the other, from a witness per label.
pub(crate) struct Assembly {
    logic: Logic,
    /// The witness for no literals, which a state needs for the labels that it says nothing of.
    idle: Witness,
    /// Which labels the current state has a witness for.
    given: Vec<bool>,
    edges: Vec<Edge>,
    neighbourhoods: Vec<Neighbourhood>,
    game: Option<Box<Game>>,
}

impl Assembly {
    pub(crate) fn new(
        formula: &Formula,
        solver: &mut dyn OneStep,
        budget: &Budget,
    ) -> Result<Self, Reason> {
        let nothing = Problem { positions: 0, literals: &[], forbidden: &[] };
        let Answer::Witness(idle) = solver.solve(nothing, budget)? else {
            return Err(Reason::Fault("the empty one-step problem has no witness".to_owned()));
        };
        let given = vec![false; if idle.selections.is_empty() { 0 } else { formula.labels.len() }];
        let (edges, neighbourhoods, game) = Default::default();
        Ok(Self { logic: formula.logic, idle, given, edges, neighbourhoods, game })
    }

    /// Adds a witness, whose selections lead to these states.
    pub(crate) fn add(&mut self, label: LabelId, shape: &Shape, targets: &[StateId]) {
        if let Some(given) = self.given.get_mut(label.index()) {
            *given = true;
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
        for label in 0..self.given.len() {
            if !self.given[label] {
                let targets = vec![state; self.idle.selections.len()];
                self.add(LabelId::new(label), &self.idle.shape.clone(), &targets);
            }
            self.given[label] = false;
        }
        match self.game.take() {
            Some(game) => Successors::Game(game),
            None if self.logic.branching() == Branching::Neighbourhoods => {
                Successors::Neighbourhoods(std::mem::take(&mut self.neighbourhoods))
            }
            None => {
                let mut edges: Vec<Edge> = Vec::with_capacity(self.edges.len());
                edges.append(&mut self.edges);
                Successors::Edges(edges)
            }
        }
    }
}
