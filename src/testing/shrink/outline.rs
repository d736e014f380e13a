//! What the shrinker needs to know of a formula's shape.

use std::cmp::Reverse;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::mem::discriminant;

use crate::syntax::Formula;
use crate::syntax::tree::{Node, NodeId};
use crate::testing::rewrite::ids;

pub(super) struct Outline {
    pub(super) formula: Formula,
    pub(super) largest_first: Vec<NodeId>,
    sizes: Vec<usize>,
    /// Equal for subformulas that are written alike, but for numbers and modal indices.
    looks: Vec<u64>,
}

impl Outline {
    pub(super) fn of(formula: Formula) -> Self {
        let (mut sizes, mut looks) = (Vec::<usize>::new(), Vec::<u64>::new());
        for node in &formula.nodes {
            let mut hasher = DefaultHasher::new();
            discriminant(node).hash(&mut hasher);
            match node {
                Node::Constant(value) => value.hash(&mut hasher),
                Node::Atom(atom) => atom.hash(&mut hasher),
                Node::Variable(variable) => formula.variables[variable.index()].hash(&mut hasher),
                Node::Binary(connective, ..) => connective.hash(&mut hasher),
                Node::Modal(modality, _) => discriminant(modality).hash(&mut hasher),
                _ => {}
            }
            node.children().for_each(|child| looks[child.index()].hash(&mut hasher));
            looks.push(hasher.finish());
            let below = node.children().map(|child| sizes[child.index()]);
            sizes.push(below.fold(1, usize::saturating_add));
        }
        let mut largest_first: Vec<NodeId> = ids(&formula).collect();
        largest_first.sort_by_key(|id| Reverse(sizes[id.index()]));
        Self { formula, largest_first, sizes, looks }
    }

    pub(super) fn size(&self, node: NodeId) -> usize {
        self.sizes[node.index()]
    }

    /// The nodes that look like this one, itself included.
    pub(super) fn lookalikes(&self, node: NodeId) -> Vec<NodeId> {
        ids(&self.formula).filter(|id| self.looks[id.index()] == self.looks[node.index()]).collect()
    }

    /// Descendants along the path of largest children: the last, then at half the distance, and so
    /// on. Jumping to them cuts a long chain in logarithmically many steps.
    pub(super) fn descendants(&self, node: NodeId) -> Vec<NodeId> {
        let largest = |&id: &NodeId| self.formula.node(id).children().max_by_key(|&c| self.size(c));
        let path: Vec<NodeId> = std::iter::successors(Some(node), largest).collect();
        let distances = std::iter::successors(Some(path.len() - 1), |distance| Some(distance / 2));
        distances.take_while(|&distance| distance > 1).map(|distance| path[distance]).collect()
    }
}
