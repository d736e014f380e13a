//! The `loop` rule: sequents that can hold only along a path with a bad trace.
//!
//! Suppose that a sequent holds at some state. By `covers`, a summary of its loop state holds
//! there, so by its fact a successor satisfies the sequent of one of its edges, and so on for ever.
//! Every cycle is bad, so the least priority that recurs on these edges is some 2i + 1. From some
//! point on, by `carries`, each formula of slot i comes from one of the slot before, on a path that
//! follows the strategy and keeps the slot's level. Between two edges with priority 2i + 1 it also
//! progresses. The slot is never empty, so by König's lemma one of these traces is infinite. The
//! least priority that recurs on it is odd, so it is bad, and the strategy does not win after all.

use rustc_hash::FxHashSet;

use super::clauses::{Clauses, ascending};
use super::closure::Closure;
use super::facts::{Conflict, Facts};
use super::failure::{Checked, require};
use super::graph::{Edge, OMEGA, Priority, every_cycle_is_bad, is_odd};
use super::paths::Paths;
use crate::base::budget::Budget;
use crate::certificate::steps::{Lit, Loop, Sequent, Slot, State, StateId, Successor, Summary};

struct Claim<'a> {
    claim: &'a Loop,
    closure: &'a Closure<'a>,
    facts: &'a Facts<'a>,
    clauses: &'a Clauses<'a>,
    budget: &'a Budget,
}

/// An edge of a summary.
struct Exit<'a> {
    conflict: Conflict,
    target: &'a State,
    priority: Priority,
}

pub(super) fn check(
    claim: &Loop,
    closure: &Closure,
    facts: &Facts,
    clauses: &mut Clauses,
    budget: &Budget,
) -> Checked {
    let checker = Claim { claim, closure, facts, clauses, budget };
    checker.covers()?;
    let mut edges: Vec<Edge> = Vec::new();
    for (from, state) in claim.states.iter().enumerate() {
        state.slots.iter().try_for_each(|slot| checker.is_slot(slot))?;
        for summary in &state.summaries {
            let exits =
                checker.exits(summary, |to, priority| edges.push(Edge { from, to, priority }))?;
            checker.carries(state, summary, &exits)?;
        }
    }
    every_cycle_is_bad(claim.states.len(), edges, budget)?;
    claim.sequents.iter().try_for_each(|sequent| clauses.forbid(&sequent.formulas))
}

impl<'a> Claim<'a> {
    /// Each sequent has the formulas of its state's slots, and implies one of its summaries: a
    /// clause denies the sequent under guards that suppose only that summaries fail.
    fn covers(&self) -> Checked {
        let states = self.claim.states.iter().zip((0..).map(StateId));
        let summaries = states.flat_map(|(state, id)| state.summaries.iter().map(move |s| (id, s)));
        let summaries: FxHashSet<(StateId, Vec<Lit>)> =
            summaries.map(|(id, s)| (id, ascending(s.literals.iter().chain(&s.choices)))).collect();
        let mut seen: FxHashSet<(StateId, Lit)> = FxHashSet::default();
        for Sequent { state, formulas, clause } in &self.claim.sequents {
            let formulas = ascending(formulas);
            let is_guard = |&lit: &Lit| self.closure.is_guard(lit) || self.closure.is_guard(!lit);
            require(!formulas.iter().any(is_guard), "a sequent has a guard")?;
            let slots = &self.state(*state)?.slots;
            let mut held = slots.iter().flat_map(|slot| &slot.held);
            self.budget.spend(formulas.len() + held.clone().count())?;
            require(held.all(|f| formulas.binary_search(f).is_ok()), "a sequent lacks a slot")?;
            for denied in self.clauses.get(*clause)?.iter().map(|&lit| !lit) {
                if !self.closure.is_guard(denied) {
                    require(formulas.binary_search(&denied).is_ok(), "a sequent is not denied")?;
                } else if seen.insert((*state, denied)) {
                    let hypotheses = self.clauses.hypotheses(denied);
                    self.budget.spend(hypotheses.len())?;
                    let is_summary =
                        |never: &Vec<Lit>| summaries.contains(&(*state, never.clone()));
                    require(hypotheses.iter().all(is_summary), "a hypothesis is no summary")?;
                }
            }
        }
        Ok(())
    }

    fn is_slot(&self, slot: &Slot) -> Checked {
        let held = ascending(&slot.held);
        require(!held.is_empty(), "a slot is empty")?;
        require(is_odd(self.level(slot)), "the level of a slot is even")?;
        let are_held = slot.progressed.iter().all(|formula| held.binary_search(formula).is_ok());
        require(are_held, "a slot does not hold what has progressed")
    }

    /// Each conflict is ruled out, or has the formulas of a sequent. Reports the edges.
    fn exits(
        &self,
        summary: &Summary,
        mut report: impl FnMut(usize, Priority),
    ) -> Checked<Vec<Exit<'a>>> {
        let conflicts = self.facts.apply(summary.fact, &summary.literals, self.closure)?;
        require(conflicts.len() == summary.successors.len(), "each conflict needs one successor")?;
        let mut exits: Vec<Exit> = Vec::new();
        for (conflict, successor) in conflicts.into_iter().zip(&summary.successors) {
            match *successor {
                Successor::Forbidden(clause) => {
                    self.clauses.rules_out(clause, &conflict.formulas)?
                }
                Successor::Edge { to, priority } => {
                    let sequent =
                        self.claim.sequents.get(to.0).ok_or("an edge names no sequent")?;
                    let is_met = |formula: &Lit| conflict.formulas.binary_search(formula).is_ok();
                    self.budget.spend(sequent.formulas.len())?;
                    require(sequent.formulas.iter().all(is_met), "an edge misses its sequent")?;
                    exits.push(Exit { conflict, target: self.state(sequent.state)?, priority });
                    report(sequent.state.0, priority);
                }
            }
        }
        Ok(exits)
    }

    /// On an edge with priority p, every slot i with 2i + 1 ≤ p goes on, and with 2i + 1 = p it is
    /// reset: all its traces have progressed, and start afresh.
    fn carries(&self, state: &State, summary: &Summary, exits: &[Exit]) -> Checked {
        let names_slot = |p: Priority| !is_odd(p) || (p as usize) < 2 * state.slots.len();
        require(exits.iter().all(|exit| names_slot(exit.priority)), "an edge resets no slot")?;
        let paths = Paths::new(self.closure, &summary.choices, self.budget)?;
        for (index, slot) in state.slots.iter().enumerate() {
            let (level, reset) = (self.level(slot), 2 * index + 1);
            if exits.iter().all(|exit| (exit.priority as usize) < reset) {
                break;
            }
            let kept = paths.ends(slot.held.clone(), level)?;
            let ahead = [paths.progress(&kept, level), slot.progressed.clone()].concat();
            let ahead = paths.ends(ahead, level)?;
            for exit in exits.iter().filter(|exit| exit.priority as usize >= reset) {
                let next = exit.target.slots.get(index).ok_or("an edge drops a slot")?;
                require(self.level(next) == level, "an edge changes the level of a slot")?;
                let arrive = |formulas: &[Lit], ends: &FxHashSet<Lit>| -> Checked<bool> {
                    self.budget.spend(formulas.len() + exit.conflict.steps.len())?;
                    let steps = exit.conflict.steps.iter();
                    let taken = steps.filter(|(place, _)| ends.contains(&summary.literals[*place]));
                    let arrived = ascending(taken.map(|(_, argument)| argument));
                    Ok(formulas.iter().all(|formula| arrived.binary_search(formula).is_ok()))
                };
                require(arrive(&next.held, &kept)?, "a held formula has no trace")?;
                require(arrive(&next.progressed, &ahead)?, "a trace has not progressed")?;
                if exit.priority as usize == reset {
                    let is_reset = next.progressed.is_empty() && arrive(&next.held, &ahead)?;
                    require(is_reset, "a slot is reset too early")?;
                }
            }
        }
        Ok(())
    }

    fn state(&self, state: StateId) -> Checked<&'a State> {
        Ok(self.claim.states.get(state.0).ok_or("a sequent names no state")?)
    }

    fn level(&self, slot: &Slot) -> Priority {
        slot.level.map_or(OMEGA, |fixpoint| self.closure.priority(fixpoint))
    }
}
