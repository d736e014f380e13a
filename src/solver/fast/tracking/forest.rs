//! A state of the deterministic automaton: compact Safra–Piterman trees for all zones at once.
//!
//! Invariant: nodes are in order of age, so a parent comes before its children, and each holds a
//! formula of its own. A path has a bad trace exactly when some node stays for ever and is green
//! infinitely often. Of the breakpoint zones only one, the focus, has a node at a time, and they
//! take turns. That node is green while it lasts.

use super::flow::Trace;
use super::zones::{Class, ZoneId, Zones};
use crate::solver::fast::sat::Lit;

/// What a step does to the oldest node that it affects. Smaller matters more, and odd is bad.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Priority(u32);

impl Priority {
    /// Nothing happens.
    pub(crate) const NEUTRAL: Self = Self(u32::MAX - 1);

    pub(crate) fn removed(node: usize) -> Self {
        Self(2 * node as u32)
    }

    pub(crate) fn green(node: usize) -> Self {
        Self(2 * node as u32 + 1)
    }

    pub(crate) fn number(self) -> u32 {
        self.0
    }

    pub(crate) fn is_bad(self) -> bool {
        self.0 % 2 == 1
    }
}

/// Where a trace belongs. The order is seniority: children by age, a new child, the node itself.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Slot {
    /// Twice the node's place in post-order, plus one unless the trace goes to a new child.
    rank: u32,
    node: u32,
}

impl Slot {
    /// Not in the forest yet.
    pub(super) const FRESH: Self = Self { rank: u32::MAX, node: u32::MAX };

    /// The slot of a trace that has just unfolded an outermost fixpoint of its zone.
    pub(super) fn accepted(self) -> Self {
        Self { rank: self.rank & !1, ..self }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
struct Node {
    zone: ZoneId,
    parent: Option<u32>,
}

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Forest {
    nodes: Vec<Node>,
    /// Each formula with the deepest node of a zone that has it, sorted.
    members: Vec<(u32, Lit)>,
}

/// A node of a forest, without the tree around it.
#[derive(Clone)]
pub(crate) struct Subtree {
    pub(crate) level: Option<Lit>,
    /// The formulas of the node and its descendants, and those of the descendants alone.
    pub(crate) held: Vec<Lit>,
    pub(crate) below: Vec<Lit>,
}

/// A trace that a selection takes into the successor.
type Arrival = (ZoneId, Lit, Slot);

impl Forest {
    /// The formulas whose traces are followed. Some may repeat.
    pub(crate) fn formulas(&self) -> impl Iterator<Item = Lit> {
        self.members.iter().map(|&(_, formula)| formula)
    }

    /// One for each node, in order of age.
    pub(crate) fn subtrees(&self, zones: &Zones) -> Vec<Subtree> {
        let empty =
            |node: &Node| Subtree { level: zones.level(node.zone), held: vec![], below: vec![] };
        let mut subtrees: Vec<Subtree> = self.nodes.iter().map(empty).collect();
        for &(holder, formula) in &self.members {
            for node in
                std::iter::successors(Some(holder), |&node| self.nodes[node as usize].parent)
            {
                let subtree = &mut subtrees[node as usize];
                subtree.held.push(formula);
                subtree.below.extend((node != holder).then_some(formula));
            }
        }
        subtrees
    }

    pub(super) fn slots(&self) -> Vec<(ZoneId, Slot, Lit)> {
        let count = self.nodes.len();
        let mut sizes: Vec<u32> = vec![1; count + 1];
        let parent = |node: usize| self.nodes[node].parent.map_or(count, |parent| parent as usize);
        (0..count).rev().for_each(|node| sizes[parent(node)] += sizes[node]);
        // Each node hands out consecutive ranges to its children, and ends up last in its own.
        let mut next: Vec<u32> = vec![0; count + 1];
        for node in 0..count {
            next[node] = next[parent(node)];
            next[parent(node)] += sizes[node];
        }
        let slot = |node: u32| Slot { rank: 2 * next[node as usize] + 1, node };
        self.members
            .iter()
            .map(|&(node, f)| (self.nodes[node as usize].zone, slot(node), f))
            .collect()
    }

    /// The state after a selection, which takes each of these traces on to an argument.
    pub(crate) fn step<'a>(
        &self,
        selected: impl Iterator<Item = (&'a Trace, Lit)>,
        zones: &Zones,
    ) -> (Self, Priority) {
        let inside = selected.filter(|(trace, argument)| zones.contains(trace.zone, *argument));
        let mut arrivals: Vec<Arrival> =
            inside.map(|(t, argument)| (t.zone, argument, t.slot)).collect();
        arrivals.sort_unstable();
        arrivals.dedup_by_key(|&mut (zone, argument, _)| (zone, argument));
        let (mut next, priority) = self.advance(&arrivals, zones);
        arrivals.retain(|&(_, _, slot)| slot == Slot::FRESH);
        next.admit(&arrivals, self.focus(zones), zones);
        next.members.sort_unstable();
        debug_assert!(next.is_compact(), "parents come first, and each node holds a formula");
        (next, priority)
    }

    fn is_compact(&self) -> bool {
        (0..).zip(&self.nodes).all(|(index, node): (u32, _)| {
            node.parent.is_none_or(|parent| parent < index)
                && self.members.binary_search_by_key(&index, |&(holder, _)| holder).is_ok()
        })
    }

    fn focus(&self, zones: &Zones) -> Option<ZoneId> {
        self.nodes.iter().map(|node| node.zone).find(|&zone| zones.class(zone) == Class::Breakpoint)
    }

    /// Moves the held traces on: removes empty nodes, collapses green ones and spawns children.
    fn advance(&self, arrivals: &[Arrival], zones: &Zones) -> (Self, Priority) {
        #[derive(Clone, Copy, Default)]
        struct Fate {
            alive: bool,
            has_own: bool,
            spawns: bool,
            /// Whether it, or an ancestor, is green.
            collapsed: bool,
            /// The new numbers of the nodes that take its own and its accepted traces.
            own_to: u32,
            accepted_to: u32,
        }
        let held = || arrivals.iter().filter(|(_, _, slot)| *slot != Slot::FRESH);
        let accepts = |&(zone, _, slot): &Arrival| {
            slot == slot.accepted() || zones.class(zone) == Class::Breakpoint
        };
        let mut fates: Vec<Fate> = vec![Fate::default(); self.nodes.len()];
        for arrival in held() {
            let fate = &mut fates[arrival.2.node as usize];
            fate.alive = true;
            *(if accepts(arrival) { &mut fate.spawns } else { &mut fate.has_own }) = true;
        }
        for (index, node) in self.nodes.iter().enumerate().rev() {
            if let Some(parent) = node.parent {
                fates[parent as usize].alive |= fates[index].alive;
            }
        }
        let (mut next, mut priority) = (Self::default(), Priority::NEUTRAL);
        for (index, node) in self.nodes.iter().enumerate() {
            let parent = node.parent.map(|parent| fates[parent as usize]);
            let fate = &mut fates[index];
            if let Some(parent) = parent.filter(|parent| parent.collapsed) {
                *fate = parent;
            } else if fate.alive {
                fate.own_to = next.add_node(node.zone, parent.map(|parent| parent.own_to));
                fate.accepted_to = fate.own_to;
                fate.collapsed = !fate.has_own;
                if fate.collapsed {
                    priority = priority.min(Priority::green(index));
                }
            } else {
                priority = priority.min(Priority::removed(index));
            }
        }
        for (fate, node) in fates.iter_mut().zip(&self.nodes) {
            if fate.spawns && !fate.collapsed {
                fate.accepted_to = next.add_node(node.zone, Some(fate.own_to));
            }
        }
        next.members.extend(held().map(|arrival| {
            let fate = fates[arrival.2.node as usize];
            (if accepts(arrival) { fate.accepted_to } else { fate.own_to }, arrival.1)
        }));
        (next, priority)
    }

    /// Gives new roots to fresh traces, and passes the focus on if it has just ended.
    fn admit(&mut self, fresh: &[Arrival], last_focus: Option<ZoneId>, zones: &Zones) {
        let waiting = fresh.iter().map(|&(zone, _, _)| zone);
        let waiting = waiting.filter(|&zone| zones.class(zone) == Class::Breakpoint);
        let next_focus = waiting.min_by_key(|&zone| (Some(zone) <= last_focus, zone));
        let next_focus = next_focus.filter(|_| self.focus(zones).is_none());
        for group in fresh.chunk_by(|a, b| a.0 == b.0) {
            let zone = group[0].0;
            if zones.class(zone) == Class::Safra || Some(zone) == next_focus {
                let root = self.add_node(zone, None);
                self.members.extend(group.iter().map(|&(_, formula, _)| (root, formula)));
            }
        }
    }

    fn add_node(&mut self, zone: ZoneId, parent: Option<u32>) -> u32 {
        self.nodes.push(Node { zone, parent });
        self.nodes.len() as u32 - 1
    }
}
