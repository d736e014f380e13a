//! A model from the winning choices: its states are the states of the graph that they reach.

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use super::graph::{Graph, ModalStep, Node, NodeId};
use super::one_step::Problems;
use super::propagation::Winning;
use crate::base::budget::{Budget, Reason};
use crate::model::Model;
use crate::model::structure::{State, StateId};
use crate::solver::onestep::Assembly;
use crate::syntax::Formula;

pub(super) fn model(
    formula: &Formula,
    graph: &Graph<'_>,
    problems: &Problems<'_>,
    winning: &Winning,
    mut assembly: Assembly,
    budget: &Budget,
) -> Result<Model, Reason> {
    let mut reached = Reached { graph, winning, budget, nodes: IndexSet::default() };
    reached.state_after(NodeId::INITIAL)?;
    let mut states = Vec::new();
    while let Some(&node) = reached.nodes.get_index(states.len()) {
        let Node::State(steps) = graph.node(node) else {
            return Err(Reason::Fault("a winning choice leads to no state".to_owned()));
        };
        for (step, &number) in steps.iter().zip(winning.choice(node)) {
            let solution = problems.solution(number);
            let targets = reached.targets(step, &solution.selections)?;
            assembly.add(step.label, &solution.shape, &targets);
        }
        let successors = assembly.finish(StateId::new(states.len()));
        budget.spend(successors.size())?;
        states.push(State { atoms: graph.atoms(node, true), successors });
    }
    Ok(Model::for_formula(formula, states))
}

struct Reached<'a> {
    graph: &'a Graph<'a>,
    winning: &'a Winning,
    budget: &'a Budget,
    nodes: IndexSet<NodeId, FxBuildHasher>,
}

impl Reached<'_> {
    /// Follows the choices through prestates, which ends because the target is guarded.
    fn state_after(&mut self, mut node: NodeId) -> Result<StateId, Reason> {
        while let Node::Prestate(_) = self.graph.node(node) {
            self.budget.spend(1)?;
            node = self.graph.transitions[self.winning.choice(node)[0]].to;
        }
        Ok(StateId::new(self.nodes.insert_full(node).0))
    }

    fn targets(&mut self, step: &ModalStep, selections: &[usize]) -> Result<Vec<StateId>, Reason> {
        let transitions = &self.graph.transitions[step.transitions.clone()];
        selections.iter().map(|&bits| self.state_after(transitions[bits].to)).collect()
    }
}
