//! Paths within one state: through conjuncts, unfoldings and stated choices.
//!
//! Invariant: if a path starts at a true formula and the choices hold, it follows the strategy.
//! A path *keeps* a level if it passes no smaller even priority. It *progresses* if it also passes
//! an odd one that is no larger than the level.

use rustc_hash::FxHashSet;

use super::closure::{Closure, Kind};
use super::failure::Checked;
use super::graph::{Priority, is_odd};
use crate::base::budget::Budget;
use crate::certificate::steps::Lit;

pub(super) struct Paths<'a> {
    closure: &'a Closure<'a>,
    /// Pairs of a disjunction and its disjunct, in ascending order.
    choices: Vec<(Lit, Lit)>,
    budget: &'a Budget,
}

impl<'a> Paths<'a> {
    pub(super) fn new(closure: &'a Closure, choices: &[Lit], budget: &'a Budget) -> Checked<Self> {
        let choices: Option<Vec<_>> = choices.iter().map(|&lit| closure.choice(lit)).collect();
        let mut choices = choices.ok_or("a listed choice is none")?;
        choices.sort_unstable();
        Ok(Self { closure, choices, budget })
    }

    /// The ends of the paths from `starts` that keep the level. Only a path within one component
    /// can be continued for ever, so no other is followed.
    pub(super) fn ends(&self, mut starts: Vec<Lit>, level: Priority) -> Checked<FxHashSet<Lit>> {
        let mut ends: FxHashSet<Lit> = FxHashSet::default();
        while let Some(formula) = starts.pop() {
            let priority = self.closure.priority(formula);
            if (is_odd(priority) || priority > level) && ends.insert(formula) {
                let mut work = 2;
                let next = self.next(formula).inspect(|_| work += 1);
                starts.extend(next.filter(|&part| self.closure.are_connected(formula, part)));
                self.budget.spend(work)?;
            }
        }
        Ok(ends)
    }

    /// The formulas at which a path that keeps the level progresses.
    pub(super) fn progress(&self, ends: &FxHashSet<Lit>, level: Priority) -> Vec<Lit> {
        ends.iter().copied().filter(|&formula| self.closure.priority(formula) <= level).collect()
    }

    fn next(&self, formula: Lit) -> impl Iterator<Item = Lit> {
        let implies_parts = self.closure.kind(formula) == Kind::All;
        let first = self.choices.partition_point(|&(disjunction, _)| disjunction < formula);
        let chosen = self.choices[first..].iter().take_while(move |choice| choice.0 == formula);
        let parts = self.closure.parts(formula).take_while(move |_| implies_parts);
        parts.chain(chosen.map(|&(_, disjunct)| disjunct))
    }
}
