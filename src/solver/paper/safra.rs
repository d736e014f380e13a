//! The Safra-Piterman construction, complemented: a deterministic parity automaton that accepts
//! the good branches.
//!
//! Invariant: the vertices of a tree are numbered by age, so a parent precedes its children. Each
//! Büchi state is listed once, with the lowest vertex that has it, and each vertex has one such.

use smallvec::{SmallVec, smallvec};

use super::buchi::{Buchi, State};
use super::closure::FormulaId;
use super::tracking::Letter;

type Vertex = u32;
type PerVertex<T> = SmallVec<[T; 16]>;

/// A state of the deterministic automaton.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct Tree {
    /// The root is its own parent.
    parents: Box<[Vertex]>,
    /// In ascending order.
    states: Box<[(State, Vertex)]>,
}

impl Tree {
    pub(super) fn initial() -> Self {
        Self { parents: [0].into(), states: [(State::default(), 0)].into() }
    }

    pub(super) fn size(&self) -> usize {
        self.parents.len() + self.states.len()
    }

    /// The formulas that the paper calls the label l(v), in ascending order.
    pub(super) fn formulas(&self) -> impl Iterator<Item = FormulaId> + Clone {
        self.states.iter().filter(|(state, _)| state.guess == 0).map(|(state, _)| state.formula)
    }

    /// δ and β: the next tree, and the priority of the transition.
    pub(super) fn step(&self, buchi: &Buchi<'_>, letter: &Letter) -> (Self, u32) {
        // Each vertex v gets a youngest child, old + v, for what it reaches by accepting.
        let old = self.parents.len();
        let parents: PerVertex<usize> =
            self.parents.iter().map(|&parent| parent as usize).chain(0..old).collect();
        let mut states: Vec<(State, usize)> = Vec::with_capacity(self.states.len() + 4);
        for &(from, vertex) in &self.states {
            buchi.step(from, letter, |to, accepting| {
                states.push((to, vertex as usize + if accepting { old } else { 0 }));
            });
        }

        // Horizontal merge: a state stays with the oldest sibling, and as low as it can.
        let order = post_order(&parents);
        states.sort_unstable_by_key(|&(state, vertex)| (state, order[vertex]));
        states.dedup_by_key(|(state, _)| *state);

        // Vertical merge: a vertex whose children hold all its states takes them back, and is green.
        let mut has_own: PerVertex<bool> = smallvec![false; parents.len()];
        states.iter().for_each(|&(_, vertex)| has_own[vertex] = true);
        let mut is_alive = has_own.clone();
        for vertex in (1..parents.len()).rev() {
            is_alive[parents[vertex]] |= is_alive[vertex];
        }
        let mut heir: PerVertex<usize> = (0..parents.len()).collect();
        for vertex in 1..parents.len() {
            if !has_own[heir[parents[vertex]]] {
                heir[vertex] = heir[parents[vertex]];
            }
        }

        // The oldest vertex to which something happens gives the priority. Before complementing it
        // is even if the vertex is green, odd if it is removed, and 1 if there is none.
        let event = (0..old).find(|&vertex| !has_own[vertex]);
        let priority = event.map_or(1, |v| 2 * (buchi.len() - v) + usize::from(!is_alive[v]));

        // The vertices that remain close ranks.
        let remaining = (0..parents.len()).filter(|&v| is_alive[v] && heir[v] == v);
        let mut names: PerVertex<Vertex> = smallvec![0; parents.len()];
        remaining.clone().zip(0..).for_each(|(vertex, name)| names[vertex] = name);
        let tree = Self {
            parents: remaining.map(|vertex| names[parents[vertex]]).collect(),
            states: states.iter().map(|&(state, vertex)| (state, names[heir[vertex]])).collect(),
        };
        (tree, priority as u32 + 1)
    }
}

/// Each vertex's place in an order that has children before parents, and older siblings first.
fn post_order(parents: &[usize]) -> PerVertex<usize> {
    let mut sizes: PerVertex<usize> = smallvec![1; parents.len()];
    for vertex in (1..parents.len()).rev() {
        sizes[parents[vertex]] += sizes[vertex];
    }
    // The first place in each subtree that no child has taken. In the end it is the vertex's own.
    let mut free: PerVertex<usize> = smallvec![0; parents.len()];
    for vertex in 1..parents.len() {
        free[vertex] = free[parents[vertex]];
        free[parents[vertex]] += sizes[vertex];
    }
    free
}
