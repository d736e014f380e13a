//! Edits that make one formula from another, for laws and for shrinking.
//!
//! Invariant: every result has passed the builder's checks, and has the agents of its source.

use crate::base::logic::{LabelLogics, Logic};
use crate::syntax::Formula;
use crate::syntax::builder::Builder;
use crate::syntax::tree::{Connective, LabelId, Modality, Node, NodeId, Relation, VariableId};

pub(crate) fn ids(formula: &Formula) -> impl DoubleEndedIterator<Item = NodeId> + use<> {
    (0..formula.nodes.len()).map(NodeId::new)
}

/// Rebuilds a formula from the leaves up, unless the result is not well formed.
///
/// `place` gets each node's old id and the node over its new children, and adds what is to stand
/// for it. Atoms, labels and variables keep their ids.
pub(crate) fn rebuild(
    formula: &Formula,
    logic: Logic,
    place: impl FnMut(&mut Builder, NodeId, Node) -> NodeId,
) -> Option<Formula> {
    rebuild_in(formula, logic, formula.label_logics.iter(), place)
}

/// The same, with other logics for the labels.
pub(crate) fn rebuild_in<'a>(
    formula: &Formula,
    logic: Logic,
    label_logics: impl IntoIterator<Item = (&'a str, Logic)>,
    mut place: impl FnMut(&mut Builder, NodeId, Node) -> NodeId,
) -> Option<Formula> {
    let mut builder = Builder::with_names_of(formula);
    builder.label_logics = LabelLogics::new(logic, label_logics).ok()?;
    let mut moved: Vec<NodeId> = Vec::with_capacity(formula.nodes.len());
    for id in ids(formula) {
        let node = formula.node(id).map_children(|child| moved[child.index()]);
        moved.push(place(&mut builder, id, node));
    }
    builder.finish(moved[formula.root().index()], logic, formula.agents).ok()
}

/// Puts other nodes in the place of some, unless the result is not well formed.
///
/// `new` is asked about each node in turn, and may refer to any old node by its id.
pub(crate) fn replace(
    formula: &Formula,
    mut new: impl FnMut(&mut Builder, NodeId) -> Option<NodeId>,
) -> Option<Formula> {
    let mut builder = Builder::extending(formula);
    let mut moved: Vec<NodeId> = Vec::with_capacity(formula.nodes.len());
    for id in ids(formula) {
        let node = formula.node(id);
        let place = match new(&mut builder, id) {
            Some(earlier) if earlier < id => moved[earlier.index()],
            Some(added) => added,
            None if node.children().all(|child| moved[child.index()] == child) => id,
            None => builder.push(node.map_children(|child| moved[child.index()])),
        };
        moved.push(place);
    }
    builder.finish(moved[formula.root().index()], formula.logic, formula.agents).ok()
}

/// Adds a copy of a subformula, with binders of its own, and with atoms and labels matched by name.
///
/// `free` may give a node to stand for each use of a variable that is bound outside it.
pub(crate) fn copy(
    builder: &mut Builder,
    formula: &Formula,
    root: NodeId,
    mut free: impl FnMut(&mut Builder, VariableId) -> Option<NodeId>,
) -> NodeId {
    let mut inside = vec![false; root.index() + 1];
    let mut fresh: Vec<Option<VariableId>> = vec![None; formula.variables.len()];
    inside[root.index()] = true;
    for (index, node) in formula.nodes[..=root.index()].iter().enumerate().rev() {
        if inside[index] {
            node.children().for_each(|child| inside[child.index()] = true);
            if let Node::Fixpoint(_, old, _) = node {
                fresh[old.index()] = Some(builder.variable(&formula.variables[old.index()]));
            }
        }
    }
    let mut moved = vec![root; inside.len()];
    for index in (0..inside.len()).filter(|&index| inside[index]) {
        let mut node = formula.nodes[index].map_children(|child| moved[child.index()]);
        if let Some(label) = label_mut(&mut node) {
            *label = builder.label(&formula.labels[label.index()]);
        }
        let mut substitute = None;
        match &mut node {
            Node::Atom(atom) => *atom = builder.atom(&formula.atoms[atom.index()]),
            Node::Variable(old) | Node::Fixpoint(_, old, _) => match fresh[old.index()] {
                Some(new) => *old = new,
                None => substitute = free(builder, *old),
            },
            _ => {}
        }
        moved[index] = substitute.unwrap_or_else(|| builder.push(node));
    }
    moved[root.index()]
}

pub(crate) fn label_mut(node: &mut Node) -> Option<&mut LabelId> {
    match node {
        Node::Modal(Modality::Diamond(label, _) | Modality::Box(label, _), _) => Some(label),
        Node::Comparison(comparison) => Some(&mut comparison.label),
        _ => None,
    }
}

/// Both goals, under the assumptions of both. Each label has the same logic in the two formulas.
pub(crate) fn conjunction(first: &Formula, second: &Formula) -> Formula {
    let mut builder = Builder::extending(first);
    let mut assumptions = Vec::from_iter(first.assumptions());
    let mut goal = copy(&mut builder, second, second.root(), |_, _| None);
    while let Node::Assume(assumption, rest) = *builder.node(goal) {
        assumptions.push(assumption);
        goal = rest;
    }
    let goal = builder.push(Node::Binary(Connective::And, first.goal(), goal));
    let root = builder.assuming(&assumptions, goal);
    let agents = first.agents.max(second.agents);
    builder.finish(root, first.logic, agents).expect("formulas of one logic can be conjoined")
}

/// The formula with other assumptions and another goal, which `change` makes from its own.
pub(crate) fn restate(
    formula: &Formula,
    change: impl FnOnce(&mut Builder, &mut Vec<NodeId>, NodeId) -> NodeId,
) -> Option<Formula> {
    let mut builder = Builder::extending(formula);
    let mut assumptions = Vec::from_iter(formula.assumptions());
    let goal = change(&mut builder, &mut assumptions, formula.goal());
    let root = builder.assuming(&assumptions, goal);
    builder.finish(root, formula.logic, formula.agents).ok()
}

/// The stem, or the stem with a number, so that it is not taken.
pub(crate) fn fresh_name(stem: &str, is_taken: impl Fn(&str) -> bool) -> String {
    let numbered = (1..).map(|number| format!("{stem}{number}"));
    let mut names = [stem.to_owned()].into_iter().chain(numbered);
    names.find(|name| !is_taken(name)).expect("the numbers do not end")
}

pub(crate) fn fresh_atom(builder: &mut Builder, stem: &str) -> NodeId {
    let atom = builder.atom(&fresh_name(stem, |name| builder.has_atom(name)));
    builder.push(Node::Atom(atom))
}

/// The modality m' for which `m f` is `!m' !f`.
pub(crate) fn dual(modality: &Modality) -> Modality {
    match modality.clone() {
        Modality::Diamond(label, grade) => Modality::Box(label, grade),
        Modality::Box(label, grade) => Modality::Diamond(label, grade),
        Modality::Force(agents) => Modality::Allow(agents),
        Modality::Allow(agents) => Modality::Force(agents),
    }
}

/// The relation that holds exactly if this one does not. `=` and congruences have none.
pub(crate) fn opposite(relation: &Relation) -> Option<Relation> {
    match relation {
        Relation::Less => Some(Relation::AtLeast),
        Relation::AtMost => Some(Relation::Greater),
        Relation::Equal | Relation::Congruent(_) => None,
        Relation::AtLeast => Some(Relation::Less),
        Relation::Greater => Some(Relation::AtMost),
    }
}
