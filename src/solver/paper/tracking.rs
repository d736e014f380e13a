//! The tracking automaton: a nondeterministic parity automaton whose states are the closure.
//!
//! It accepts a word if, on some run, the highest priority that recurs is even. Those words are
//! the bad branches, on which a least fixpoint is unfolded for ever and none around it is.

use smallvec::{SmallVec, smallvec};

use super::closure::{Closure, FormulaId};
use super::terms::Kind;

/// A modal literal and the place of one of its arguments.
pub(super) type Position = (FormulaId, usize);

/// The alphabet Σ.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Letter {
    /// `(ψ, b)`: take a formula apart. `b` chooses a disjunct, and is otherwise 0.
    Expansion(FormulaId, usize),
    /// Step to a successor that satisfies these arguments, given in ascending order.
    Selection(Vec<Position>),
}

/// The letters `(ψ, b)` of a formula that is not modal.
pub(super) fn expansions(closure: &Closure, formula: FormulaId) -> impl Iterator<Item = Letter> {
    let choices = if closure.get(formula).kind == Kind::Or { 2 } else { 1 };
    (0..choices).map(move |b| Letter::Expansion(formula, b))
}

/// The priority α of a transition that takes this formula apart.
pub(super) fn priority(closure: &Closure, formula: FormulaId) -> u32 {
    match closure.get(formula).kind {
        Kind::Fixpoint { depth, .. } => depth,
        _ => 1,
    }
}

/// Δ(ψ, letter), and the priority of those transitions.
pub(super) fn step(
    closure: &Closure,
    formula: FormulaId,
    letter: &Letter,
) -> (SmallVec<[FormulaId; 2]>, u32) {
    let member = closure.get(formula);
    match letter {
        Letter::Expansion(other, _) if *other != formula => (smallvec![formula], 1),
        Letter::Expansion(_, b) if member.kind == Kind::Or => (smallvec![member.parts[*b]], 1),
        Letter::Expansion(..) => (member.parts.clone(), priority(closure, formula)),
        Letter::Selection(_) if member.kind == Kind::Everywhere => (member.parts.clone(), 1),
        Letter::Selection(positions) => {
            let selected = positions.iter().filter(|(literal, _)| *literal == formula);
            (selected.map(|&(_, place)| member.parts[place]).collect(), 1)
        }
    }
}
