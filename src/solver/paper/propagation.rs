//! Propagation: `E = ηₗXₗ. … νX₂. μX₁. f(X₁, …, Xₗ)`, by iteration.
//!
//! Priorities that do not occur get no variable, and neighbours of one parity share theirs. When
//! a variable moves, only the inner ones of the other kind start again (Emerson and Lei).
//!
//! Invariant: `image` is f of the present sets, at every node that is not `stale`.

use smallvec::{SmallVec, smallvec};

use super::graph::{Graph, Node, NodeId, Transition};
use super::one_step::Problems;
use crate::base::budget::{Budget, Reason};

/// How an unexpanded node counts.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Unexpanded {
    Lost,
    Won,
}

/// Why a node is in the image of f: at a prestate the place of a transition, and at a state the
/// number of a solution for each label.
pub(super) type Choice = SmallVec<[usize; 2]>;

#[derive(Clone, PartialEq, Eq)]
struct NodeSet(Vec<u64>);

impl NodeSet {
    fn contains(&self, node: NodeId) -> bool {
        self.0[node.index() / 64] >> (node.index() % 64) & 1 == 1
    }

    fn set(&mut self, node: NodeId, member: bool) {
        if self.contains(node) != member {
            self.0[node.index() / 64] ^= 1 << (node.index() % 64);
        }
    }

    /// The nodes that are in just one of two sets.
    fn differences(&self, other: &Self) -> impl Iterator<Item = NodeId> {
        let words = self.0.iter().zip(&other.0).map(|(mine, theirs)| mine ^ theirs).enumerate();
        words.filter(|&(_, word)| word != 0).flat_map(|(index, word)| {
            let bits = (0..64).filter(move |bit| word >> bit & 1 == 1);
            bits.map(move |bit| NodeId::new(64 * index + bit))
        })
    }
}

/// The value of the nested fixpoint, with choices that win from it.
pub(super) struct Winning {
    nodes: NodeSet,
    choices: Vec<Choice>,
}

impl Winning {
    pub(super) fn contains(&self, node: NodeId) -> bool {
        self.nodes.contains(node)
    }

    pub(super) fn choice(&self, node: NodeId) -> &Choice {
        &self.choices[node.index()]
    }
}

pub(super) fn propagate(
    graph: &Graph<'_>,
    problems: &mut Problems<'_>,
    unexpanded: Unexpanded,
    budget: &Budget,
) -> Result<Winning, Reason> {
    let mut iteration = Iteration::new(graph, unexpanded, budget)?;
    loop {
        iteration.apply_f(problems)?;
        // The innermost variable that has not reached its fixpoint takes the new value.
        match iteration.sets.iter().position(|set| *set != iteration.image) {
            Some(variable) => iteration.advance(variable)?,
            None => return Ok(iteration.finish()),
        }
    }
}

struct Iteration<'a> {
    graph: &'a Graph<'a>,
    unexpanded: Unexpanded,
    budget: &'a Budget,
    /// The lowest priority of each variable, innermost first.
    priorities: Vec<u32>,
    sets: Vec<NodeSet>,
    /// The first values of a least and of a greatest fixpoint.
    starts: [NodeSet; 2],
    image: NodeSet,
    /// For each node, the variable and source of each transition into it.
    incoming: Vec<SmallVec<[(u32, NodeId); 2]>>,
    stale: Vec<NodeId>,
    is_stale: Vec<bool>,
    /// The reason that each node is in `image`.
    latest: Vec<Choice>,
    /// The reason with which each node entered the least fixpoints that it is in. Keeping to it
    /// makes progress, where a later one might go round in circles.
    first: Vec<Choice>,
}

impl<'a> Iteration<'a> {
    fn new(
        graph: &'a Graph<'a>,
        unexpanded: Unexpanded,
        budget: &'a Budget,
    ) -> Result<Self, Reason> {
        budget.spend(graph.len() + graph.transitions.len())?;
        let nodes: Vec<NodeId> = (0..graph.len()).map(NodeId::new).collect();
        // There is a variable for priority 2, that of a step on which nothing happens, in any case.
        let occurring = graph.transitions.iter().map(|transition| transition.priority).chain([2]);
        let mut priorities = Vec::from_iter(rustc_hash::FxHashSet::from_iter(occurring));
        priorities.sort_unstable();
        priorities.dedup_by_key(|priority| *priority % 2);
        let none = NodeSet(vec![0; graph.len().div_ceil(64)]);
        let mut all = none.clone();
        nodes.iter().for_each(|&node| all.set(node, true));
        let mut iteration = Self {
            graph,
            unexpanded,
            budget,
            sets: Vec::new(),
            priorities,
            image: none.clone(),
            starts: [none, all],
            incoming: vec![SmallVec::new(); graph.len()],
            stale: nodes.clone(),
            is_stale: vec![true; graph.len()],
            latest: vec![Choice::new(); graph.len()],
            first: vec![Choice::new(); graph.len()],
        };
        iteration.sets = (0..iteration.priorities.len()).map(|i| iteration.start(i)).collect();
        for from in nodes {
            budget.spend(1 + graph.outgoing(from).len())?;
            for &transition in &graph.transitions[graph.outgoing(from)] {
                let entry = (iteration.variable(transition) as u32, from);
                let incoming = &mut iteration.incoming[transition.to.index()];
                if incoming.last() != Some(&entry) {
                    incoming.push(entry);
                }
            }
        }
        Ok(iteration)
    }

    fn variable(&self, transition: Transition) -> usize {
        self.priorities.partition_point(|&lowest| lowest <= transition.priority) - 1
    }

    fn is_least(&self, variable: usize) -> bool {
        self.priorities[variable] % 2 == 1
    }

    fn start(&self, variable: usize) -> NodeSet {
        self.starts[usize::from(!self.is_least(variable))].clone()
    }

    /// One-step propagation at one node.
    fn f(&self, node: NodeId, problems: &mut Problems<'_>) -> Result<Option<Choice>, Reason> {
        let is_available = |it: Transition| self.sets[self.variable(it)].contains(it.to);
        match self.graph.node(node) {
            Node::Unexpanded { .. } => Ok((self.unexpanded == Unexpanded::Won).then(Choice::new)),
            Node::Contradictory => Ok(None),
            Node::Prestate(places) => {
                let found = places.clone().find(|&at| is_available(self.graph.transitions[at]));
                Ok(found.map(|place| smallvec![place]))
            }
            Node::State(steps) => {
                let solve = |step| problems.solve(self.graph, step, is_available, self.budget);
                steps.iter().map(solve).collect()
            }
        }
    }

    fn apply_f(&mut self, problems: &mut Problems<'_>) -> Result<(), Reason> {
        while let Some(node) = self.stale.pop() {
            self.budget.spend(1)?;
            self.is_stale[node.index()] = false;
            let choice = self.f(node, problems)?;
            self.image.set(node, choice.is_some());
            self.latest[node.index()] = choice.unwrap_or_default();
        }
        Ok(())
    }

    fn is_in_a_least_fixpoint(&self, node: NodeId) -> bool {
        (0..self.sets.len()).any(|i| self.is_least(i) && self.sets[i].contains(node))
    }

    /// Gives a variable the image of f, and restarts the inner ones of the other kind.
    fn advance(&mut self, variable: usize) -> Result<(), Reason> {
        if self.is_least(variable) {
            for node in self.sets[variable].differences(&self.image) {
                if !self.is_in_a_least_fixpoint(node) {
                    self.first[node.index()].clone_from(&self.latest[node.index()]);
                }
            }
        }
        self.assign(variable, self.image.clone())?;
        // The kinds alternate.
        (0..variable).rev().step_by(2).try_for_each(|inner| self.assign(inner, self.start(inner)))
    }

    fn assign(&mut self, variable: usize, value: NodeSet) -> Result<(), Reason> {
        self.budget.spend(2 + value.0.len() / 8)?;
        for changed in self.sets[variable].differences(&value) {
            self.budget.spend(1 + self.incoming[changed.index()].len() / 8)?;
            for &(read, from) in &self.incoming[changed.index()] {
                if read as usize == variable && !self.is_stale[from.index()] {
                    self.is_stale[from.index()] = true;
                    self.stale.push(from);
                }
            }
        }
        self.sets[variable] = value;
        Ok(())
    }

    fn finish(self) -> Winning {
        let has_least = (0..self.sets.len()).any(|variable| self.is_least(variable));
        Winning { nodes: self.image, choices: if has_least { self.first } else { self.latest } }
    }
}
