//! Assumptions as a fixpoint, for languages that have none.
//!
//! Invariant: the two formulas are satisfiable alike, since a model can be cut down to the states
//! that the initial one reaches. That needs boxes which speak of every successor.

use super::builder::Builder;
use super::tree::{
    Coalition, Connective, Extremum, Formula, Grade, LabelId, Modality, Node, NodeId, Temporal,
};
use crate::base::graph::ascending;

impl Formula {
    /// The goal, and the assumptions wherever one can go. None if a label has neighbourhoods.
    pub(crate) fn with_assumptions_as_invariant(&self) -> Option<Self> {
        let mut builder = Builder::extending(self);
        let both = |builder: &mut Builder, f: NodeId, g: NodeId| {
            builder.push(Node::Binary(Connective::And, f, g))
        };
        let Some(all) = self.assumptions().reduce(|f, g| both(&mut builder, f, g)) else {
            return Some(self.clone());
        };
        let labels: Vec<LabelId> = ascending(self.nodes.iter().filter_map(Node::label));
        if labels.iter().any(|&l| self.logic_of(l).has_neighbourhoods()) {
            return None;
        }
        let invariant = match labels[..] {
            [] => all,
            [only] if only == LabelId::default() => {
                let nobody = Modality::Force(Coalition(Box::default()));
                let step = if self.logic.has_agents() { nobody } else { Modality::BOX };
                builder.push(Node::Temporal(step, Temporal::Globally(all)))
            }
            _ => {
                let variable = builder.variable("X");
                let boxes = labels.iter().fold(None, |others: Option<NodeId>, &label| {
                    let again = builder.push(Node::Variable(variable));
                    let step = builder.push(Node::Modal(Modality::Box(label, Grade::Plain), again));
                    Some(others.map_or(step, |others| both(&mut builder, others, step)))
                });
                let body = both(&mut builder, all, boxes?);
                builder.push(Node::Fixpoint(Extremum::Greatest, variable, body))
            }
        };
        let root = both(&mut builder, invariant, self.goal());
        Some(builder.finish(root, self.logic, self.agents).expect("assumptions are closed"))
    }
}
