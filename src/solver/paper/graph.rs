//! The part of the deterministic automaton that has been built: the expanded nodes G, and their
//! successors.

use std::collections::VecDeque;
use std::ops::Range;

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use super::buchi::Buchi;
use super::closure::{Closure, FormulaId};
use super::safra::Tree;
use super::terms::Kind;
use super::tracking::{self, Letter, Position};
use crate::base::budget::{Budget, Reason};
use crate::base::id::id;
use crate::syntax::tree::{AtomId, LabelId};

id!(/** A state of the deterministic automaton. */ NodeId);
id!(/** A set of modal literals with one label. */ LiteralsId);

impl NodeId {
    pub(super) const INITIAL: Self = Self::new(0);
}

/// No state with more arguments than this under one label is expanded.
const MAX_POSITIONS: usize = 24;

#[derive(Clone, Copy)]
pub(super) struct Transition {
    pub(super) to: NodeId,
    pub(super) priority: u32,
}

/// The transitions of a state under one label: one for each selection.
#[derive(Clone)]
pub(super) struct ModalStep {
    pub(super) label: LabelId,
    pub(super) literals: LiteralsId,
    /// The bits of an offset say which positions are selected.
    pub(super) transitions: Range<usize>,
}

pub(super) enum Node {
    Unexpanded {
        queued: bool,
    },
    /// The node has `⊥`, or an atom and its negation. So would every state that it leads to.
    Contradictory,
    Prestate(Range<usize>),
    /// One step for each label of the formula.
    State(Box<[ModalStep]>),
}

pub(super) struct Graph<'a> {
    buchi: &'a Buchi<'a>,
    labels: usize,
    trees: IndexSet<Tree, FxBuildHasher>,
    nodes: Vec<Node>,
    pub(super) transitions: Vec<Transition>,
    literals: IndexSet<Vec<FormulaId>, FxBuildHasher>,
    expanded: usize,
    words: usize,
}

impl<'a> Graph<'a> {
    pub(super) fn new(buchi: &'a Buchi<'a>, labels: usize) -> Self {
        Self {
            buchi,
            labels,
            trees: [Tree::initial()].into_iter().collect(),
            nodes: vec![Node::Unexpanded { queued: true }],
            transitions: Vec::new(),
            literals: IndexSet::default(),
            expanded: 0,
            words: 0,
        }
    }

    pub(super) fn len(&self) -> usize {
        self.nodes.len()
    }

    pub(super) fn expanded(&self) -> usize {
        self.expanded
    }

    pub(super) fn states(&self) -> usize {
        self.nodes.iter().filter(|node| matches!(node, Node::State(_))).count()
    }

    pub(super) fn node(&self, id: NodeId) -> &Node {
        &self.nodes[id.index()]
    }

    pub(super) fn literals(&self, id: LiteralsId) -> &[FormulaId] {
        &self.literals[id.index()]
    }

    /// The places in [`Self::transitions`] of all that leave a node.
    pub(super) fn outgoing(&self, id: NodeId) -> Range<usize> {
        match self.node(id) {
            Node::Prestate(transitions) => transitions.clone(),
            Node::State(steps) => {
                steps[0].transitions.start..steps[steps.len() - 1].transitions.end
            }
            Node::Unexpanded { .. } | Node::Contradictory => 0..0,
        }
    }

    /// The atoms of a node that have this sign, in ascending order.
    pub(super) fn atoms(&self, id: NodeId, sign: bool) -> Vec<AtomId> {
        let atom = |formula| match self.buchi.closure.get(formula).kind {
            Kind::Atom { atom, positive } if positive == sign => Some(atom),
            _ => None,
        };
        let mut atoms: Vec<AtomId> = self.trees[id.index()].formulas().filter_map(atom).collect();
        atoms.sort_unstable();
        atoms
    }

    /// Step 1 of the algorithm. Returns the nodes to add to U.
    pub(super) fn expand(&mut self, id: NodeId, budget: &Budget) -> Result<Vec<NodeId>, Reason> {
        let closure = self.buchi.closure;
        budget.spend(self.trees[id.index()].size())?;
        self.nodes[id.index()] = if self.is_contradictory(id) {
            Node::Contradictory
        } else if let Some(formula) = next_to_expand(closure, self.trees[id.index()].formulas()) {
            Node::Prestate(self.follow(id, tracking::expansions(closure, formula), budget)?)
        } else {
            let steps = (0..self.labels).map(|label| self.select(id, LabelId::new(label), budget));
            Node::State(steps.collect::<Result<_, _>>()?)
        };
        self.expanded += 1;
        let mut fresh = Vec::new();
        for Transition { to, .. } in &self.transitions[self.outgoing(id)] {
            if let Node::Unexpanded { queued: queued @ false } = &mut self.nodes[to.index()] {
                *queued = true;
                fresh.push(*to);
            }
        }
        Ok(fresh)
    }

    fn is_contradictory(&self, id: NodeId) -> bool {
        let mut formulas = self.trees[id.index()].formulas();
        let denied = self.atoms(id, false);
        formulas.any(|formula| match self.buchi.closure.get(formula).kind {
            Kind::Constant(value) => !value,
            Kind::Atom { atom, positive } => positive && denied.binary_search(&atom).is_ok(),
            _ => false,
        })
    }

    /// Follows every selection of a state under one label.
    fn select(&mut self, id: NodeId, label: LabelId, budget: &Budget) -> Result<ModalStep, Reason> {
        let closure = self.buchi.closure;
        let has_label = |&formula: &FormulaId| match closure.get(formula).kind {
            Kind::Modal(own, _) => own == label,
            _ => false,
        };
        let literals: Vec<FormulaId> =
            self.trees[id.index()].formulas().filter(has_label).collect();
        let positions = positions(closure, &literals);
        if positions.len() > MAX_POSITIONS {
            return Err(Reason::TooLarge(format!("a state has 2^{} selections", positions.len())));
        }
        let selections = (0..1_usize << positions.len()).map(|bits| {
            let selected = (0..positions.len()).filter(|place| bits >> place & 1 == 1);
            Letter::Selection(selected.map(|place| positions[place]).collect())
        });
        let transitions = self.follow(id, selections, budget)?;
        Ok(ModalStep {
            label,
            literals: LiteralsId::new(self.literals.insert_full(literals).0),
            transitions,
        })
    }

    fn follow(
        &mut self,
        from: NodeId,
        letters: impl Iterator<Item = Letter>,
        budget: &Budget,
    ) -> Result<Range<usize>, Reason> {
        let start = self.transitions.len();
        for letter in letters {
            budget.spend(8 + self.trees[from.index()].size())?;
            let (tree, priority) = self.trees[from.index()].step(self.buchi, &letter);
            let size = tree.size();
            let (index, is_new) = self.trees.insert_full(tree);
            if is_new {
                self.nodes.push(Node::Unexpanded { queued: false });
                self.words += 24 + 2 * size;
            }
            self.transitions.push(Transition { to: NodeId::new(index), priority });
            super::limit_size(self.words + 3 * self.transitions.len(), "graph")?;
        }
        Ok(start..self.transitions.len())
    }

    /// A new U: the unexpanded nodes that the initial one reaches through undecided nodes.
    pub(super) fn frontier(
        &mut self,
        is_undecided: impl Fn(NodeId) -> bool,
        budget: &Budget,
    ) -> Result<VecDeque<NodeId>, Reason> {
        let mut reached = vec![false; self.len()];
        reached[NodeId::INITIAL.index()] = true;
        let mut pending = vec![NodeId::INITIAL];
        while let Some(node) = pending.pop() {
            budget.spend(1 + self.outgoing(node).len())?;
            for &Transition { to, .. } in &self.transitions[self.outgoing(node)] {
                if is_undecided(to) && !std::mem::replace(&mut reached[to.index()], true) {
                    pending.push(to);
                }
            }
        }
        let mut frontier = VecDeque::new();
        for (index, node) in self.nodes.iter_mut().enumerate() {
            if let Node::Unexpanded { queued } = node {
                *queued = reached[index];
                frontier.extend(queued.then_some(NodeId::new(index)));
            }
        }
        Ok(frontier)
    }
}

/// The formula ψ_v of a prestate. Disjunctions come last, since they branch, and outer formulas
/// first, since they may bring back inner ones.
fn next_to_expand(closure: &Closure, set: impl Iterator<Item = FormulaId>) -> Option<FormulaId> {
    set.filter(|&formula| !closure.is_modal(formula)).max_by_key(|&formula| {
        let member = closure.get(formula);
        (member.kind != Kind::Or, member.height)
    })
}

/// Every argument of these modal literals, in ascending order.
pub(super) fn positions(closure: &Closure, literals: &[FormulaId]) -> Vec<Position> {
    let of =
        |&literal: &FormulaId| (0..closure.get(literal).parts.len()).map(move |at| (literal, at));
    literals.iter().flat_map(of).collect()
}
