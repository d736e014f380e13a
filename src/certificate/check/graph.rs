//! Strongly connected components, by Kosaraju's two searches, and the parity condition on cycles.

use super::failure::{Checked, require};
use crate::base::budget::Budget;

/// Smaller matters more, and odd is bad.
pub(super) type Priority = u32;

/// The largest priority. It is odd.
pub(super) const OMEGA: Priority = Priority::MAX;

pub(super) fn is_odd(priority: Priority) -> bool {
    priority % 2 == 1
}

#[derive(Clone, Copy)]
pub(super) struct Edge {
    pub(super) from: usize,
    pub(super) to: usize,
    pub(super) priority: Priority,
}

/// Requires that the least priority on every cycle is odd.
pub(super) fn every_cycle_is_bad(count: usize, mut edges: Vec<Edge>, budget: &Budget) -> Checked {
    while !edges.is_empty() {
        budget.spend(count + edges.len())?;
        let component = components(count, edges.iter().map(|edge| (edge.from, edge.to)));
        edges.retain(|edge| component[edge.from] == component[edge.to]);
        // For each component, its least even priority and its least odd one.
        let mut least: Vec<[Option<Priority>; 2]> = vec![[None; 2]; count];
        for edge in &edges {
            let known = &mut least[component[edge.from]][usize::from(is_odd(edge.priority))];
            *known = Some(known.map_or(edge.priority, |known| known.min(edge.priority)));
        }
        let is_bad = |&[even, odd]: &[Option<Priority>; 2]| {
            even.is_none_or(|even| odd.is_some_and(|odd| odd < even))
        };
        require(least.iter().all(is_bad), "the least priority on some cycle is even")?;
        // A cycle through an edge below every even one is bad, so the others remain to be seen.
        edges.retain(|edge| {
            least[component[edge.from]][0].is_some_and(|even| edge.priority >= even)
        });
    }
    Ok(())
}

/// For each vertex, one vertex of its component, which is the same for all of them.
pub(super) fn components(
    count: usize,
    edges: impl Iterator<Item = (usize, usize)> + Clone,
) -> Vec<usize> {
    let forward = Adjacency::new(count, edges.clone());
    let backward = Adjacency::new(count, edges.map(|(from, to)| (to, from)));
    let mut component: Vec<Option<usize>> = vec![None; count];
    let mut stack: Vec<usize> = Vec::new();
    for root in forward.finishing_order().into_iter().rev() {
        stack.push(root);
        while let Some(vertex) = stack.pop() {
            if component[vertex].is_none() {
                component[vertex] = Some(root);
                stack.extend(backward.of(vertex));
            }
        }
    }
    component.into_iter().flatten().collect()
}

struct Adjacency {
    /// Where each vertex's targets start, and at last where they all end.
    starts: Vec<usize>,
    targets: Vec<usize>,
}

impl Adjacency {
    fn new(count: usize, edges: impl Iterator<Item = (usize, usize)> + Clone) -> Self {
        let mut starts: Vec<usize> = vec![0; count + 1];
        edges.clone().for_each(|(from, _)| starts[from] += 1);
        (0..count).for_each(|vertex| starts[vertex + 1] += starts[vertex]);
        let mut targets: Vec<usize> = vec![0; starts[count]];
        for (from, to) in edges {
            starts[from] -= 1;
            targets[starts[from]] = to;
        }
        Self { starts, targets }
    }

    fn of(&self, vertex: usize) -> &[usize] {
        &self.targets[self.starts[vertex]..self.starts[vertex + 1]]
    }

    /// The vertices in the order in which a depth-first search leaves them.
    fn finishing_order(&self) -> Vec<usize> {
        let count = self.starts.len() - 1;
        let (mut order, mut seen) = (Vec::with_capacity(count), vec![false; count]);
        let mut path: Vec<(usize, usize)> = Vec::new();
        let mut is_new = |vertex: usize| !std::mem::replace(&mut seen[vertex], true);
        for root in 0..count {
            path.extend(is_new(root).then_some((root, 0)));
            while let Some((vertex, next)) = path.pop() {
                let Some(&target) = self.of(vertex).get(next) else {
                    order.push(vertex);
                    continue;
                };
                path.push((vertex, next + 1));
                path.extend(is_new(target).then_some((target, 0)));
            }
        }
        order
    }
}

#[cfg(test)]
mod tests {
    use rand::{Rng, SeedableRng};
    use rand_chacha::ChaCha8Rng;

    use super::*;

    /// Whether an even edge can be returned to without a smaller priority.
    fn has_good_cycle(edges: &[Edge]) -> bool {
        edges.iter().filter(|edge| !is_odd(edge.priority)).any(|even| {
            let mut reached = vec![even.to];
            for _ in edges {
                for edge in edges.iter().filter(|edge| edge.priority >= even.priority) {
                    if reached.contains(&edge.from) && !reached.contains(&edge.to) {
                        reached.push(edge.to);
                    }
                }
            }
            reached.contains(&even.from)
        })
    }

    #[test]
    fn the_parity_check_agrees_with_a_search_from_each_edge() {
        let (mut rng, mut bad) = (ChaCha8Rng::seed_from_u64(0), 0);
        for _ in 0..3000 {
            let mut edge = |_| {
                let [from, to, priority] = [5, 5, 6].map(|bound| rng.random_range(0..bound));
                Edge { from, to, priority: priority as Priority + 1 }
            };
            let edges: Vec<Edge> = (0..7).map(&mut edge).collect();
            let is_bad = every_cycle_is_bad(5, edges.clone(), &Budget::unlimited()).is_ok();
            assert_eq!(is_bad, !has_good_cycle(&edges));
            bad += usize::from(is_bad);
        }
        assert!((500..2500).contains(&bad), "{bad}");
    }
}
