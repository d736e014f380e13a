//! The part of the satisfiability game that has been built.
//!
//! At a node the satisfier picks a [`Move`], the refuter one of its [`Step`]s, the satisfier a
//! [`Plan`] for that step, and the refuter one of its [`Edge`]s.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::saturator::Saturated;
use super::sets::{SetId, Sets, Status};
use crate::base::budget::Budget;
use crate::base::id::id;
use crate::solver::fast::closure::{Closure, Interner};
use crate::solver::fast::proof::Forcing;
use crate::solver::fast::sat::Lit;
use crate::solver::fast::tracking::{Forest, Priority};
use crate::solver::onestep::{Position, Selection, Shape};
use crate::syntax::tree::LabelId;

id!(NodeId);
id!(ForestId);

/// A set of clauses, or any that has grown from it.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) struct Epoch(pub(super) u64);

/// A set of formulas with a tracking state.
#[derive(Default)]
pub(super) struct Node {
    pub(super) set: SetId,
    pub(super) forest: ForestId,
    /// Once the node is won: the winning move alone, with one plan a step.
    pub(super) moves: Vec<Move>,
    /// Whether the node was won itself, rather than through another with its formulas.
    pub(super) has_strategy: bool,
    /// Its place on the explorer's stack, while it is there.
    pub(super) place: Option<u32>,
    /// The formulas that attempts to refute it have needed so far, in ascending order.
    pub(super) needed: Box<[Lit]>,
    /// How often those have changed.
    pub(super) revision: u32,
    /// The clauses that those formulas were last seen to contradict.
    pub(super) contradicts: Option<Epoch>,
}

/// A whole saturation.
pub(super) struct Move {
    pub(super) saturated: Saturated,
    pub(super) steps: Box<[Step]>,
    pub(super) summary: Option<Box<Summary>>,
}

/// Why a move fell to the last attack on it.
pub(super) struct Summary {
    /// The step, and for each plan the edge and the revision of its target.
    pub(super) attack: (usize, SmallVec<[(usize, u32); 2]>),
    pub(super) clause: Vec<Lit>,
    /// If there is a journal: the one-step core, and the conflict of each attacked edge.
    pub(super) record: Option<Box<(Forcing, Vec<Selection>)>>,
}

/// The one-step problem of a move under one label.
#[derive(Default)]
pub(super) struct Step {
    pub(super) label: LabelId,
    /// Its share of the move's literals.
    pub(super) literals: std::ops::Range<u32>,
    /// Selections that turned out to be unsatisfiable.
    pub(super) forbidden: Vec<Selection>,
    pub(super) plans: Vec<Plan>,
}

/// A one-step witness, with the node that each of its selections leads to.
pub(super) struct Plan {
    pub(super) edges: Box<[Edge]>,
    /// None for a plain set.
    pub(super) shape: Option<Box<Shape>>,
}

pub(super) struct Edge {
    pub(super) selection: Box<[Position]>,
    pub(super) target: NodeId,
    pub(super) priority: Priority,
}

impl Move {
    pub(super) fn literals(&self, step: &Step) -> &[Lit] {
        &self.saturated.literals[step.literals.start as usize..step.literals.end as usize]
    }

    pub(super) fn edges(&self) -> impl Iterator<Item = &Edge> {
        self.steps.iter().flat_map(|step| &step.plans).flat_map(|plan| &plan.edges)
    }
}

pub(super) struct Arena {
    pub(super) sets: Sets,
    pub(super) forests: Interner<Forest>,
    pub(super) nodes: Vec<Node>,
    /// Most sets meet one tracking state only, and need no hashing.
    first_nodes: Vec<NodeId>,
    later_nodes: FxHashMap<(SetId, ForestId), NodeId>,
}

impl Arena {
    pub(super) fn new(closure: &Closure, budget: &Budget) -> Self {
        let (forests, first_nodes, later_nodes) = Default::default();
        let (sets, nodes) =
            (Sets::new(closure.table_size(), budget), Vec::with_capacity(closure.members().len()));
        Self { sets, forests, nodes, first_nodes, later_nodes }
    }

    /// The node of these formulas, which must be in ascending order, and this tracking state.
    pub(super) fn intern(&mut self, formulas: &[Lit], forest: Forest) -> NodeId {
        let set = self.sets.intern(formulas);
        let forest = ForestId::new(self.forests.insert_full(forest).0);
        let fresh = NodeId::new(self.nodes.len());
        let node = match self.first_nodes.get(set.index()) {
            Some(&first) if self[first].forest == forest => first,
            Some(_) => *self.later_nodes.entry((set, forest)).or_insert(fresh),
            None => {
                self.first_nodes.push(fresh);
                fresh
            }
        };
        if node == fresh {
            self.nodes.push(Node { set, forest, ..Node::default() });
        }
        node
    }

    pub(super) fn status(&self, node: NodeId) -> Status {
        self.sets.status(self[node].set)
    }

    pub(super) fn is_open(&self, node: NodeId) -> bool {
        self.status(node) == Status::Open
    }

    pub(super) fn formulas(&self, node: NodeId) -> &[Lit] {
        self.sets.formulas(self[node].set)
    }

    pub(super) fn forest(&self, node: NodeId) -> &Forest {
        &self.forests[self[node].forest.index()]
    }

    /// Starts the undecided nodes afresh, for when new clauses may rule out many of their moves.
    pub(super) fn forget_open_moves(&mut self) {
        for node in self.nodes.iter_mut().filter(|node| !node.has_strategy) {
            (node.moves, node.place, node.needed, node.contradicts) = Default::default();
        }
    }

    /// Freezes a strategy: one of the node's moves, and for each of its steps one plan.
    pub(super) fn win(&mut self, node: NodeId, chosen: usize, plans: &[usize]) {
        let won = &mut self[node];
        won.moves.swap(0, chosen);
        won.moves.truncate(1);
        won.has_strategy = true;
        won.needed = Box::default();
        let Move { saturated, steps, summary } = &mut won.moves[0];
        (saturated.literals, saturated.flow, *summary) = Default::default();
        for (step, &plan) in steps.iter_mut().zip(plans) {
            step.forbidden = Vec::new();
            step.plans.swap(0, plan);
            step.plans.truncate(1);
            step.plans[0].edges.iter_mut().for_each(|edge| edge.selection = Box::default());
        }
        self.sets.win(self[node].set, node);
    }
}

impl std::ops::Index<NodeId> for Arena {
    type Output = Node;

    fn index(&self, node: NodeId) -> &Node {
        &self.nodes[node.index()]
    }
}

impl std::ops::IndexMut<NodeId> for Arena {
    fn index_mut(&mut self, node: NodeId) -> &mut Node {
        &mut self.nodes[node.index()]
    }
}
