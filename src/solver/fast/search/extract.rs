//! The model that a winning strategy describes.
//!
//! Invariant: a node that was won through another borrows only from one that was won earlier, so a
//! path switches strategies finitely often, and its traces are those that a strategy has tracked.

use super::Search;
use super::arena::{Move, NodeId};
use super::sets::Status;
use crate::base::budget::Reason;
use crate::model::Model;
use crate::model::structure::{State, StateId};
use crate::solver::onestep::{Assembly, Shape};
use crate::syntax::Formula;

impl Search<'_> {
    pub(super) fn extract(&mut self, formula: &Formula, root: NodeId) -> Result<Model, Reason> {
        let mut assembly = Assembly::new(formula, self.one_step, self.budget)?;
        let mut order: Vec<NodeId> = vec![self.strategist(root)];
        let mut numbers: Vec<Option<StateId>> = vec![None; self.arena.nodes.len()];
        numbers[order[0].index()] = Some(StateId::new(0));
        let mut states: Vec<State> = Vec::new();
        let mut targets: Vec<StateId> = Vec::new();
        while let Some(&node) = order.get(states.len()) {
            let moves = std::mem::take(&mut self.arena[node].moves);
            let Move { saturated, steps, .. } =
                moves.into_iter().next().expect("a winner has a move");
            for step in steps {
                let plan = &step.plans[0];
                self.budget.spend(1 + plan.edges.len())?;
                targets.clear();
                targets.extend(plan.edges.iter().map(|edge| {
                    let target = self.strategist(edge.target);
                    *numbers[target.index()].get_or_insert_with(|| {
                        order.push(target);
                        StateId::new(order.len() - 1)
                    })
                }));
                assembly.add(step.label, plan.shape.as_deref().unwrap_or(&Shape::Set), &targets);
            }
            let mut atoms = saturated.atoms.into_vec();
            atoms.sort_unstable();
            states.push(State { atoms, successors: assembly.finish(StateId::new(states.len())) });
        }
        Ok(Model::for_formula(formula, states))
    }

    /// The node whose strategy wins this one.
    fn strategist(&self, node: NodeId) -> NodeId {
        match self.arena.status(node) {
            Status::Won(_) if self.arena[node].has_strategy => node,
            Status::Won(other) => {
                debug_assert!(
                    self.arena[other].has_strategy,
                    "a strategy is borrowed at first hand"
                );
                other
            }
            _ => unreachable!("a winning strategy leads to won nodes alone"),
        }
    }
}
