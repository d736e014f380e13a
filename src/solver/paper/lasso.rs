//! A test of determinisation: on a word `u v v v …`, exactly one of the tracking automaton and
//! its deterministic complement accepts.

use indexmap::IndexSet;
use rustc_hash::FxHashSet;

use super::buchi::Buchi;
use super::closure::{Closure, FormulaId};
use super::graph::positions;
use super::safra::Tree;
use super::terms::Kind;
use super::tracking::{self, Letter};
use crate::base::budget::{Budget, Reason};
use crate::syntax::Formula;

const MAX_LENGTH: usize = 200;

/// Compares the two automata of a formula on one word, and fails with [`Reason::Fault`] if they
/// disagree. `below(n)` makes a choice among `n`.
pub(crate) fn determinisation_agrees(
    formula: &Formula,
    below: &mut dyn FnMut(usize) -> usize,
    budget: &Budget,
) -> Result<(), Reason> {
    is_bad_branch(formula, below, budget).map(drop)
}

/// The same, with the answer that they agree on.
pub(super) fn is_bad_branch(
    formula: &Formula,
    below: &mut dyn FnMut(usize) -> usize,
    budget: &Budget,
) -> Result<bool, Reason> {
    let closure = Closure::new(formula, budget)?;
    let buchi = Buchi::new(&closure, budget)?;
    let lasso = Lasso::draw(&buchi, below, budget)?;
    let is_bad = lasso.is_tracked(&closure, budget)?;
    if is_bad == lasso.is_good(&buchi, budget)? {
        let verb = if is_bad { "accept" } else { "reject" };
        return Err(Reason::Fault(format!("both automata {verb} {lasso:?}")));
    }
    Ok(is_bad)
}

#[derive(Debug)]
struct Lasso {
    letters: Vec<Letter>,
    /// Where the part that repeats begins.
    start: usize,
}

/// A place in the word, and a state of the tracking automaton.
type Configuration = (usize, FormulaId);

impl Lasso {
    /// Most letters act on the set, and the loop closes where a set recurs, so that runs last.
    fn draw(
        buchi: &Buchi<'_>,
        below: &mut dyn FnMut(usize) -> usize,
        budget: &Budget,
    ) -> Result<Self, Reason> {
        let mut tree = Tree::initial();
        let mut sets: Vec<Vec<FormulaId>> = Vec::new();
        let mut letters = Vec::new();
        while letters.len() < MAX_LENGTH {
            budget.spend(sets.len() + tree.size())?;
            let set: Vec<FormulaId> = tree.formulas().collect();
            if let Some(start) = sets.iter().position(|earlier| *earlier == set)
                && below(3) == 0
            {
                return Ok(Self { letters, start });
            }
            let letter = draw_letter(buchi.closure, &set, below);
            tree = tree.step(buchi, &letter).0;
            letters.push(letter);
            sets.push(set);
        }
        Ok(Self { letters, start: below(MAX_LENGTH) })
    }

    /// Whether the deterministic automaton accepts.
    fn is_good(&self, buchi: &Buchi<'_>, budget: &Budget) -> Result<bool, Reason> {
        let mut seen = IndexSet::new();
        let mut priorities = Vec::new();
        let (mut tree, mut place) = (Tree::initial(), 0);
        loop {
            budget.spend(8 + tree.size())?;
            let (next, priority) = tree.step(buchi, &self.letters[place]);
            if let (since, false) = seen.insert_full((tree, place)) {
                return Ok(priorities[since..].iter().max().is_some_and(|top| top % 2 == 0));
            }
            priorities.push(priority);
            (tree, place) = (next, self.after(place));
        }
    }

    /// Whether the tracking automaton reaches a cycle whose highest priority is even.
    fn is_tracked(&self, closure: &Closure, budget: &Budget) -> Result<bool, Reason> {
        for from in self.reachable(closure, (0, FormulaId::default()), u32::MAX, budget)? {
            let (_, priority) = tracking::step(closure, from.1, &self.letters[from.0]);
            if priority % 2 == 0 && self.reachable(closure, from, priority, budget)?.contains(&from)
            {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// What one or more transitions reach that have no priority above `highest`.
    fn reachable(
        &self,
        closure: &Closure,
        from: Configuration,
        highest: u32,
        budget: &Budget,
    ) -> Result<FxHashSet<Configuration>, Reason> {
        let mut reached = FxHashSet::default();
        let mut pending = vec![from];
        while let Some((place, formula)) = pending.pop() {
            budget.spend(2)?;
            let (targets, priority) = tracking::step(closure, formula, &self.letters[place]);
            let next = targets.into_iter().map(|target| (self.after(place), target));
            pending.extend(next.filter(|&next| priority <= highest && reached.insert(next)));
        }
        Ok(reached)
    }

    fn after(&self, place: usize) -> usize {
        if place + 1 == self.letters.len() { self.start } else { place + 1 }
    }
}

fn draw_letter(
    closure: &Closure,
    set: &[FormulaId],
    below: &mut dyn FnMut(usize) -> usize,
) -> Letter {
    let (literals, others): (Vec<_>, Vec<_>) = set.iter().partition(|&&it| closure.is_modal(it));
    if others.is_empty() || below(32) == 31 {
        let mut selected = positions(closure, &literals);
        selected.retain(|_| below(8) != 7);
        return Letter::Selection(selected);
    }
    let formula = others[below(others.len())];
    Letter::Expansion(formula, if closure.get(formula).kind == Kind::Or { below(2) } else { 0 })
}
