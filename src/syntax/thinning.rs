//! Formulas with some of their assumptions and conjuncts left out.
//!
//! Invariant: a thinned formula follows from the whole one. An operand is dropped in place only
//! below conjunctions, `G` and greatest fixpoints, on the one path that leads to it, so its position
//! is positive. Nothing is moved out of a modality, which would be wrong in monotone logic.

use rustc_hash::FxHashSet;

use super::builder::Builder;
use super::scope::Scopes;
use super::tree::{Connective, Extremum, Formula, Node, NodeId, Temporal};

/// An assumption, or a conjunct of the goal.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Clause {
    pub(crate) node: NodeId,
    pub(crate) is_assumed: bool,
}

/// The first or the second operand of a conjunction.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Slot {
    pub(crate) conjunction: NodeId,
    pub(crate) side: usize,
}

pub(crate) type Dropped = FxHashSet<Slot>;

/// What becomes of a node.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Fate {
    Whole,
    Thinned,
    /// It is a conjunction that has lost both operands.
    Gone,
}

/// Finds the conjuncts inside invariants.
pub(crate) struct Invariants<'a> {
    formula: &'a Formula,
    scopes: Scopes,
    /// The paths from the root to each node, up to 2.
    paths: Vec<u8>,
}

impl<'a> Invariants<'a> {
    pub(crate) fn of(formula: &'a Formula) -> Self {
        let mut paths: Vec<u8> = vec![0; formula.nodes.len()];
        paths[formula.root().index()] = 1;
        for (index, node) in formula.nodes.iter().enumerate().rev() {
            for child in node.children() {
                paths[child.index()] = (paths[child.index()] + paths[index]).min(2);
            }
        }
        Self { formula, scopes: Scopes::of(formula), paths }
    }

    /// The closed conjuncts of an assumption, or of the body of `G` or `nu`, from left to right.
    /// Only a conjunction that `is_written` gives up its operands.
    pub(crate) fn conjuncts(
        &self,
        clause: Clause,
        is_written: impl Fn(NodeId) -> bool,
    ) -> Vec<(Slot, NodeId)> {
        let mut found: Vec<(Slot, NodeId)> = Vec::new();
        let mut stack: Vec<(NodeId, bool, Option<Slot>)> =
            vec![(clause.node, clause.is_assumed, None)];
        while let Some((id, is_inside, slot)) = stack.pop() {
            let node = Some(self.formula.node(id)).filter(|_| self.paths[id.index()] == 1);
            match (node, slot) {
                (Some(&Node::Binary(Connective::And, f, g)), _)
                    if is_inside && (slot.is_none() || is_written(id)) =>
                {
                    let slot = |side| is_written(id).then_some(Slot { conjunction: id, side });
                    stack.extend([(g, true, slot(1)), (f, true, slot(0))]);
                }
                (
                    Some(
                        &(Node::Temporal(_, Temporal::Globally(body))
                        | Node::Fixpoint(Extremum::Greatest, _, body)),
                    ),
                    None,
                ) => stack.push((body, true, None)),
                (_, Some(slot)) if self.scopes.innermost(id).is_none() => found.push((slot, id)),
                _ => {}
            }
        }
        found
    }
}

impl Formula {
    /// The assumptions, and then the conjuncts of the goal, each once.
    pub(crate) fn clauses(&self) -> Vec<Clause> {
        let assumed = self.assumptions().map(|node| Clause { node, is_assumed: true });
        let conjuncts = self.conjuncts(self.goal()).into_iter();
        assumed.chain(conjuncts.map(|node| Clause { node, is_assumed: false })).collect()
    }

    /// The fate of each node.
    pub(crate) fn fates(&self, dropped: &Dropped) -> Vec<Fate> {
        let mut fates: Vec<Fate> = Vec::with_capacity(self.nodes.len());
        for id in (0..self.nodes.len()).map(NodeId::new) {
            let mut below = self.node(id).children().map(|child| fates[child.index()]);
            fates.push(match self.lost_operands(id, dropped, &fates) {
                [true, true] => Fate::Gone,
                [false, false] if below.all(|fate| fate == Fate::Whole) => Fate::Whole,
                _ => Fate::Thinned,
            });
        }
        fates
    }

    /// Which operands a node loses, if it is a conjunction.
    pub(crate) fn lost_operands(&self, id: NodeId, dropped: &Dropped, fates: &[Fate]) -> [bool; 2] {
        let Node::Binary(Connective::And, f, g) = *self.node(id) else { return [false; 2] };
        [(0, f), (1, g)].map(|(side, operand)| {
            fates[operand.index()] == Fate::Gone
                || dropped.contains(&Slot { conjunction: id, side })
        })
    }

    /// These clauses alone, without the dropped operands, in the same logics and with the same agents.
    pub(crate) fn thinned(&self, clauses: &[Clause], dropped: &Dropped) -> Self {
        let (mut builder, fates) = (Builder::with_names_of(self), self.fates(dropped));
        let mut copies: Vec<NodeId> = Vec::with_capacity(self.nodes.len());
        for id in (0..self.nodes.len()).map(NodeId::new) {
            copies.push(match (self.node(id), self.lost_operands(id, dropped, &fates)) {
                (_, [true, true]) => builder.push(Node::Constant(true)),
                (&Node::Binary(_, kept, _), [false, true])
                | (&Node::Binary(_, _, kept), [true, false]) => copies[kept.index()],
                (node, _) => builder.push(node.map_children(|child| copies[child.index()])),
            });
        }
        let copies_of = |is_assumed: bool| {
            let chosen = clauses.iter().filter(move |clause| clause.is_assumed == is_assumed);
            chosen.map(|clause| copies[clause.node.index()])
        };
        let goal =
            copies_of(false).reduce(|f, g| builder.push(Node::Binary(Connective::And, f, g)));
        let goal = goal.unwrap_or_else(|| builder.push(Node::Constant(true)));
        let root = builder.assuming(&Vec::from_iter(copies_of(true)), goal);
        builder.finish(root, self.logic, self.agents).expect("clauses are closed")
    }
}
