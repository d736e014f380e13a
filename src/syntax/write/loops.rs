//! The one shape of all temporal operators, which a plain fixpoint may have too.

use crate::syntax::tree::{Connective, Extremum, Formula, Modality, Node, NodeId, Temporal};

/// `extremum Z. now outer (meanwhile inner step Z)`, where one connective is `&` and the other `|`.
pub(crate) struct Loop<'a> {
    pub(crate) extremum: Extremum,
    pub(crate) now: NodeId,
    pub(crate) outer: Connective,
    pub(crate) meanwhile: Option<NodeId>,
    pub(crate) step: &'a Modality,
}

impl<'a> Loop<'a> {
    pub(crate) fn of_operator(step: &'a Modality, temporal: Temporal) -> Self {
        use Connective::{And, Or};
        use Extremum::{Greatest, Least};
        let (extremum, now, outer, meanwhile) = match temporal {
            Temporal::Finally(f) => (Least, f, Or, None),
            Temporal::Globally(f) => (Greatest, f, And, None),
            Temporal::Until(f, g) => (Least, g, Or, Some(f)),
            Temporal::WeakUntil(f, g) => (Greatest, g, Or, Some(f)),
            Temporal::Release(f, g) => (Greatest, g, And, Some(f)),
        };
        Self { extremum, now, outer, meanwhile, step }
    }

    /// The shape of a node, with its operands in any order. They may still use the variable.
    pub(crate) fn of(formula: &'a Formula, id: NodeId) -> Option<Self> {
        let (extremum, variable, body) = match *formula.node(id) {
            Node::Temporal(ref step, temporal) => return Some(Self::of_operator(step, temporal)),
            Node::Fixpoint(extremum, variable, body) => (extremum, variable, body),
            _ => return None,
        };
        let sides = |id| match *formula.node(id) {
            Node::Binary(connective @ (Connective::And | Connective::Or), f, g) => {
                Some([(connective, f, g), (connective, g, f)])
            }
            _ => None,
        };
        let step = |id| match formula.node(id) {
            Node::Modal(step, next) if *formula.node(*next) == Node::Variable(variable) => {
                Some(step)
            }
            _ => None,
        };
        sides(body)?.into_iter().find_map(|(outer, now, later)| {
            let (meanwhile, step) = step(later).map(|step| (None, step)).or_else(|| {
                let mut inner = sides(later)?.into_iter().filter(|(inner, ..)| *inner != outer);
                inner.find_map(|(_, meanwhile, next)| Some((Some(meanwhile), step(next)?)))
            })?;
            Some(Self { extremum, now, outer, meanwhile, step })
        })
    }

    pub(crate) fn inner(&self) -> Connective {
        if self.outer == Connective::And { Connective::Or } else { Connective::And }
    }
}
