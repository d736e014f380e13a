//! The one way to make a [`Formula`]: add nodes, then have the invariant checked.

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use super::tree::{AtomId, Formula, LabelId, Node, NodeId, VariableId};
use super::validate::{Malformed, validate};
use crate::base::logic::{LabelLogics, Logic};

type Names = IndexSet<String, FxBuildHasher>;

/// A table of nodes that need not be a formula yet.
#[derive(Clone, Debug)]
pub(crate) struct Builder {
    nodes: Vec<Node>,
    atoms: Names,
    labels: Names,
    variables: Vec<String>,
    /// They must have been checked against the logic that the formula is finished with.
    pub(crate) label_logics: LabelLogics,
}

impl Builder {
    pub(crate) fn new() -> Self {
        let labels = [String::new()].into_iter().collect();
        let (nodes, atoms, variables, label_logics) = Default::default();
        Self { nodes, atoms, labels, variables, label_logics }
    }

    pub(super) fn with_capacity(nodes: usize) -> Self {
        Self { nodes: Vec::with_capacity(nodes), ..Self::new() }
    }

    /// Starts from a formula. All its ids stay valid, and what the new root does not reach is dropped.
    pub(crate) fn extending(formula: &Formula) -> Self {
        Self { nodes: formula.nodes.clone(), ..Self::with_names_of(formula) }
    }

    /// Starts with no nodes, but with the atoms, labels and variables of a formula under their ids,
    /// and with the logics of its labels.
    pub(crate) fn with_names_of(formula: &Formula) -> Self {
        Self {
            nodes: Vec::new(),
            atoms: formula.atoms.iter().cloned().collect(),
            labels: formula.labels.iter().cloned().collect(),
            variables: formula.variables.clone(),
            label_logics: formula.label_logics.clone(),
        }
    }

    /// Adds a node whose children have been added.
    pub(crate) fn push(&mut self, node: Node) -> NodeId {
        self.nodes.push(node);
        NodeId::new(self.nodes.len() - 1)
    }

    /// The root of a formula with these assumptions.
    pub(crate) fn assuming(&mut self, assumptions: &[NodeId], goal: NodeId) -> NodeId {
        assumptions.iter().rfold(goal, |rest, &f| self.push(Node::Assume(f, rest)))
    }

    pub(crate) fn node(&self, id: NodeId) -> &Node {
        &self.nodes[id.index()]
    }

    pub(crate) fn atom(&mut self, name: &str) -> AtomId {
        AtomId::new(intern(&mut self.atoms, name))
    }

    pub(crate) fn has_atom(&self, name: &str) -> bool {
        self.atoms.contains(name)
    }

    pub(super) fn atom_name(&self, atom: AtomId) -> &str {
        &self.atoms[atom.index()]
    }

    /// The labels so far, of which the first is the empty one.
    pub(super) fn labels(&self) -> impl ExactSizeIterator<Item = &str> {
        self.labels.iter().map(String::as_str)
    }

    pub(super) fn has_label(&self, name: &str) -> bool {
        self.labels.contains(name)
    }

    pub(crate) fn label(&mut self, name: &str) -> LabelId {
        LabelId::new(intern(&mut self.labels, name))
    }

    /// A new variable, for one binder.
    pub(crate) fn variable(&mut self, name: &str) -> VariableId {
        self.variables.push(name.to_owned());
        VariableId::new(self.variables.len() - 1)
    }

    /// The formula at `root`, without the nodes and names that it does not use.
    ///
    /// In coalition logic there are `agents` agents, and at least one. The other logics ignore it.
    pub(crate) fn finish(
        self,
        root: NodeId,
        logic: Logic,
        agents: u32,
    ) -> Result<Formula, Malformed> {
        self.finish_with_origins(root, logic, agents).map(|(formula, _)| formula)
    }

    /// Also gives the id that each node had here. These ascend.
    pub(super) fn finish_with_origins(
        self,
        root: NodeId,
        logic: Logic,
        agents: u32,
    ) -> Result<(Formula, Vec<NodeId>), Malformed> {
        let (mut nodes, origins) = reachable(self.nodes, root);
        let mut atoms = Renumbering::new(self.atoms);
        let mut labels = Renumbering::new(self.labels);
        let mut variables = Renumbering::new(self.variables);
        labels.keep(0);
        for node in &mut nodes {
            if let Node::Atom(atom) = node {
                *atom = AtomId::new(atoms.keep(atom.index()));
            }
            node.rename(
                |label| LabelId::new(labels.keep(label.index())),
                |variable| VariableId::new(variables.keep(variable.index())),
            );
        }
        let formula = Formula {
            logic,
            label_logics: self.label_logics,
            agents: if logic.has_agents() { agents.max(1) } else { 0 },
            nodes,
            atoms: atoms.kept,
            labels: labels.kept,
            variables: variables.kept,
        };
        match validate(&formula) {
            Ok(()) => Ok((formula, origins)),
            Err(fault) => Err(Malformed { node: origins[fault.node.index()], ..fault }),
        }
    }
}

fn intern(names: &mut Names, name: &str) -> usize {
    names.get_index_of(name).unwrap_or_else(|| names.insert_full(name.to_owned()).0)
}

/// The nodes that `root` reaches, in their order, and the id that each had.
fn reachable(mut nodes: Vec<Node>, root: NodeId) -> (Vec<Node>, Vec<NodeId>) {
    nodes.truncate(root.index() + 1);
    let mut used = vec![false; nodes.len()];
    used[root.index()] = true;
    for (index, node) in nodes.iter().enumerate().rev() {
        if used[index] {
            for child in node.children() {
                assert!(child.index() < index, "a node was added before its child");
                used[child.index()] = true;
            }
        }
    }
    let origins: Vec<NodeId> = (0..nodes.len()).filter(|&i| used[i]).map(NodeId::new).collect();
    if origins.len() == nodes.len() {
        return (nodes, origins);
    }
    let mut moved = vec![NodeId::default(); nodes.len()];
    for (index, origin) in origins.iter().enumerate() {
        moved[origin.index()] = NodeId::new(index);
    }
    let copy = |origin: &NodeId| nodes[origin.index()].map_children(|child| moved[child.index()]);
    (origins.iter().map(copy).collect(), origins)
}

/// Numbers names in the order of their first use.
struct Renumbering {
    old: Vec<(String, Option<usize>)>,
    kept: Vec<String>,
}

impl Renumbering {
    fn new(names: impl IntoIterator<Item = String>) -> Self {
        Self { old: names.into_iter().map(|name| (name, None)).collect(), kept: Vec::new() }
    }

    fn keep(&mut self, index: usize) -> usize {
        let (name, place) = &mut self.old[index];
        *place.get_or_insert_with(|| {
            self.kept.push(std::mem::take(name));
            self.kept.len() - 1
        })
    }
}
