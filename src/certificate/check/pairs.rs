//! The `pairs` rule: a winning strategy of the refuter in the game on two traces.
//!
//! Suppose that both formulas of a pair hold at some state. Its move is no clash, so it leads to
//! another listed pair that holds, and so on for ever, while both traces follow the strategy. Every
//! cycle is bad, so the least priority that recurs is odd. It recurs on one of the two traces, and
//! is the least there too. That trace is bad, and the strategy does not win after all.

use rustc_hash::FxHashMap;

use super::clauses::Clauses;
use super::closure::{Closure, Kind};
use super::facts::Facts;
use super::failure::{Checked, require};
use super::graph::{Edge, every_cycle_is_bad};
use crate::base::budget::Budget;
use crate::certificate::steps::{Lit, Move, Pair};

pub(super) fn check(
    pairs: &[Pair],
    closure: &Closure,
    facts: &Facts,
    clauses: &mut Clauses,
    budget: &Budget,
) -> Checked {
    let unordered = |one: Lit, other: Lit| (one.min(other), one.max(other));
    let places: FxHashMap<(Lit, Lit), usize> =
        pairs.iter().map(|&Pair(one, other, _)| unordered(one, other)).zip(0..).collect();
    let mut edges: Vec<Edge> = Vec::new();
    for (from, pair) in pairs.iter().enumerate() {
        // Only the first formula can be a fixpoint that the move unfolds.
        let priority = closure.priority(pair.0);
        for (one, other) in successors(*pair, closure, facts)? {
            budget.spend(2)?;
            let to = *places.get(&unordered(one, other)).ok_or("a move leaves the listed pairs")?;
            edges.push(Edge { from, to, priority });
        }
    }
    every_cycle_is_bad(pairs.len(), edges, budget)?;
    pairs.iter().try_for_each(|Pair(one, other, _)| {
        clauses.forbid([one, other].into_iter().filter(|&&formula| !closure.is_true(formula)))
    })
}

/// If the pair holds, so does one of these, here or at a successor.
fn successors(pair: Pair, closure: &Closure, facts: &Facts) -> Checked<Vec<(Lit, Lit)>> {
    let Pair(first, second, play) = pair;
    require(closure.kind(second) != Kind::NoFormula, "a pair has something that is no formula")?;
    match (play, closure.kind(first)) {
        (Move::Clash, _) if first == !second => Ok(Vec::new()),
        (Move::Keep(part), Kind::All) if closure.has_part(first, part) => Ok(vec![(part, second)]),
        (Move::Split, Kind::Any) => Ok(closure.parts(first).map(|part| (part, second)).collect()),
        (Move::Oppose(fact), _) if closure.is_true(second) => {
            let conflicts = facts.apply(fact, &[first], closure)?;
            let arguments = conflicts.iter().map(|conflict| match conflict.steps[..] {
                [(_, argument)] => Ok((argument, second)),
                _ => Err("a conflict is not one argument".into()),
            });
            arguments.collect()
        }
        (Move::Oppose(fact), _) => {
            let conflicts = facts.apply(fact, &[first, second], closure)?;
            let arguments = conflicts.iter().map(|conflict| match conflict.steps[..] {
                [(0, one), (1, other)] | [(1, other), (0, one)] => Ok((one, other)),
                _ => Err("a conflict does not pair two arguments".into()),
            });
            arguments.collect()
        }
        _ => Err("a pair does not allow its move".into()),
    }
}
