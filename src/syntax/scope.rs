//! Free variables and signs, in nearly linear time even when open nodes are shared.
//!
//! A binder lies on every path to its uses, so the binders of a node's free variables are nested,
//! and all but the innermost variable are free in the innermost one's binder too. Knowing the
//! innermost free variable of each node is therefore enough.

use super::tree::{Formula, Node, NodeId, Sign};
use super::validate::{Fault, Malformed};
use crate::base::graph::Graph;

/// For each node, the binder of its innermost free variable.
pub(crate) struct Scopes(Vec<Option<NodeId>>);

impl Scopes {
    pub(crate) fn of(formula: &Formula) -> Self {
        Self::checked(formula).expect("every variable of a formula is bound")
    }

    /// The binder of the innermost variable that is free in a node, unless the node is closed.
    pub(crate) fn innermost(&self, node: NodeId) -> Option<NodeId> {
        self.0[node.index()]
    }

    /// Walks up from the uses of each variable, inner binders first, and skips what is marked.
    pub(super) fn checked(formula: &Formula) -> Result<Self, Malformed> {
        let mut innermost = vec![None; formula.nodes.len()];
        if formula.variables.is_empty() {
            return Ok(Self(innermost));
        }
        let graph = above(formula);
        // In ascending order, so that a fault is reported at its first place.
        let above = |index: usize| graph.get(index).iter().rev().map(|&n| NodeId::new(n as usize));
        let mut bound = vec![false; formula.variables.len()];
        let mut shortcut: Vec<usize> = (0..formula.nodes.len()).collect();
        let mut pending = Vec::new();
        for (binder, node) in formula.nodes.iter().enumerate() {
            let Node::Fixpoint(_, variable, _) = *node else { continue };
            let name = || formula.variables[variable.index()].clone();
            if std::mem::replace(&mut bound[variable.index()], true) {
                return Err(Fault::BoundTwice(name()).at(NodeId::new(binder)));
            }
            for used in above(formula.nodes.len() + variable.index()) {
                pending.push(used);
                while let Some(next) = pending.pop() {
                    let next = follow(&mut shortcut, next.index());
                    if next > binder {
                        return Err(Fault::Unbound(name()).at(used));
                    } else if next < binder {
                        innermost[next] = Some(NodeId::new(binder));
                        shortcut[next] = binder;
                        pending.extend(above(next));
                    }
                }
            }
        }
        if let Some(variable) = bound.iter().position(|bound| !bound) {
            let used = above(formula.nodes.len() + variable).next().expect("a kept name is used");
            return Err(Fault::Unbound(formula.variables[variable].clone()).at(used));
        }
        Ok(Self(innermost))
    }

    /// Whether each node is negated, seen from the nearest closed node above it or itself.
    ///
    /// Fails if a variable is used in a position that is not positive.
    pub(super) fn negations(&self, formula: &Formula) -> Result<Vec<bool>, Malformed> {
        let mut negated: Vec<Option<bool>> = vec![None; formula.nodes.len()];
        for (index, node) in formula.nodes.iter().enumerate().rev() {
            let here = *negated[index].get_or_insert(false);
            for (child, sign) in node.signed_children() {
                if self.innermost(child).is_none() {
                    continue;
                }
                let there = here != (sign == Sign::Negative);
                if sign == Sign::Both || *negated[child.index()].get_or_insert(there) != there {
                    let (used, name) = self.free_use(formula, child);
                    return Err(Fault::BothSigns(name).at(used));
                }
            }
            if let (Node::Variable(variable), Some(binder)) = (node, self.0[index])
                && negated[binder.index()] != Some(here)
            {
                let name = formula.variables[variable.index()].clone();
                return Err(Fault::Negative(name).at(NodeId::new(index)));
            }
        }
        Ok(negated.into_iter().map(|negated| negated == Some(true)).collect())
    }

    /// A use of an open node's innermost free variable, and its name.
    fn free_use(&self, formula: &Formula, open: NodeId) -> (NodeId, String) {
        let mut below = vec![false; open.index() + 1];
        below[open.index()] = true;
        for id in (0..=open.index()).rev().map(NodeId::new) {
            match formula.node(id) {
                _ if !below[id.index()] => {}
                Node::Variable(variable) if self.innermost(id) == self.innermost(open) => {
                    return (id, formula.variables[variable.index()].clone());
                }
                node => node.children().for_each(|child| below[child.index()] = true),
            }
        }
        unreachable!("an open node has a free variable")
    }
}

/// The end of a chain of shortcuts, which is halved on the way.
fn follow(shortcut: &mut [usize], mut node: usize) -> usize {
    while shortcut[node] != node {
        shortcut[node] = shortcut[shortcut[node]];
        node = shortcut[node];
    }
    node
}

/// The parents of each node, followed by the uses of each variable.
fn above(formula: &Formula) -> Graph {
    let mut below = Graph::default();
    for node in &formula.nodes {
        match node {
            Node::Variable(used) => below.push([(formula.nodes.len() + used.index()) as u32]),
            _ => below.push(node.children().map(|child| child.index() as u32)),
        }
    }
    formula.variables.iter().for_each(|_| below.push([]));
    below.reversed()
}
