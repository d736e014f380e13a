//! Bad cycles among the claims of an assignment.
//!
//! Invariant: the formula with the largest index on a cycle is its outermost fixpoint. So within a
//! strongly connected component, either a cycle through that formula is bad, or all bad ones avoid it.

use rustc_hash::FxHashMap;

use super::encoding::ClaimId;
use crate::base::budget::{Budget, Reason};
use crate::base::graph::Graph;
use crate::solver::fast::closure::{Closure, Kind, TRUE};
use crate::solver::fast::sat::Lit;

/// A step that a trace takes if both literals are true.
#[derive(Clone, Copy)]
pub(super) struct Link {
    pub(super) from: ClaimId,
    pub(super) to: ClaimId,
    /// The literal of the claim that it starts from.
    pub(super) holds: Lit,
    pub(super) choice: Lit,
}

/// Those that start from one claim stand together.
pub(super) type Links = Vec<Link>;

/// Clauses against bad cycles of links whose literals `is_true`. There is one unless there are none.
pub(super) fn objections(
    links: &Links,
    is_true: impl Fn(Lit) -> bool,
    closure: &Closure,
    size: usize,
    budget: &Budget,
) -> Result<Vec<Vec<Lit>>, Reason> {
    budget.spend(links.len() / 4)?;
    let formula = |claim: ClaimId| Lit::from_index(claim.index() / size);
    let taken = links.iter().filter(|link| is_true(link.holds) && is_true(link.choice));
    let mut pending: Vec<Links> = vec![taken.copied().collect()];
    let mut clauses: Vec<Vec<Lit>> = Vec::new();
    while let Some(links) = pending.pop() {
        budget.spend(2 * links.len())?;
        let sources: Vec<&[Link]> = links.chunk_by(|a, b| a.from == b.from).collect();
        let places: FxHashMap<ClaimId, u32> = sources.iter().map(|s| s[0].from).zip(0..).collect();
        let mut graph = Graph::default();
        for source in &sources {
            graph.push(source.iter().filter_map(|link| places.get(&link.to).copied()));
        }
        for component in graph.cyclic_components().iter() {
            let members = component.iter().map(|&place| sources[place as usize]);
            let top = members.clone().map(|source| source[0].from).max().unwrap_or_default();
            if closure.kind(formula(top)) == Kind::Least {
                clauses.push(against_cycle(top, members.map(|s| (s[0].from, s)).collect()));
            } else {
                let inner = members.flatten().filter(|link| formula(link.from) != formula(top));
                pending.push(inner.copied().collect());
            }
        }
    }
    Ok(clauses)
}

/// Denies a shortest cycle through `start`, within a strongly connected component.
fn against_cycle(start: ClaimId, mut unseen: FxHashMap<ClaimId, &[Link]>) -> Vec<Lit> {
    // Each link that the walk has come to, with the place of the one before it.
    let mut walk: Vec<(Link, Option<usize>)> = Vec::new();
    let (mut claim, mut place): (ClaimId, Option<usize>) = (start, None);
    while place.is_none() || claim != start {
        walk.extend(unseen.remove(&claim).into_iter().flatten().map(|&link| (link, place)));
        let next = place.map_or(0, |place| place + 1);
        (claim, place) = (walk[next].0.to, Some(next));
    }
    let cycle = std::iter::successors(place, |&place| walk[place].1);
    let mut clause: Vec<Lit> = cycle.map(|place| !walk[place].0.choice).collect();
    clause.push(!walk[0].0.holds);
    clause.retain(|&lit| lit != !TRUE);
    clause.sort_unstable();
    clause.dedup();
    clause
}
