//! Eventualities of lasting goals, which can be fulfilled one after the other.
//!
//! A least fixpoint *waits* for a *goal* if one disjunct of its body asks the fixpoint of every
//! successor, and the other has the goal, which lasts. `AF AG p` waits for `AG p`. The disjunction may
//! also stand under a greatest fixpoint, which the other disjunct asks of every successor. That
//! disjunct is then the goal, as `p & []Y` is of `mu X. nu Y. (p & []Y) | []X`.
//!
//! Invariant: if goals and lasting formulas cannot hold together, then neither can they with the
//! goals replaced by what waits for them. For from a state where those hold, one can walk until the
//! first goal holds for good, then until the second does, and so on. Meanwhile the other fixpoints
//! stay true. The first one may choose the way, so it need only ask itself of some successor. For
//! the others there must be successors to walk to.

use super::Search;
use super::arena::NodeId;
use super::lasting::{Lasting, implies_parts};
use super::saturator::{Core, Proposal};
use crate::base::budget::{Budget, Reason};
use crate::base::graph::ascending;
use crate::base::tuning::Technique;
use crate::solver::fast::closure::{Closure, Kind};
use crate::solver::fast::proof::{Wait, Why};
use crate::solver::fast::sat::{Lit, Origin};
use crate::solver::fast::tracking::Forest;
use crate::syntax::tree::LabelId;

/// Where a fixpoint is put off to. The lesser allows more.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Delay {
    /// To every successor, and there is one.
    Everywhere,
    /// To every successor, if there is any.
    UnlessDeadEnd,
    Somewhere,
}

#[derive(Clone, Copy)]
struct Waiter {
    fixpoint: Lit,
    goal: Lit,
    label: LabelId,
    delay: Delay,
}

#[derive(Default)]
pub(super) struct Waiters {
    by_fixpoint: Vec<Waiter>,
    by_goal: Vec<Waiter>,
    /// For the attempts after a saturation, and for those after a loss.
    pauses: [Pause; 2],
}

/// After the k-th failure in a row, k chances are let pass.
#[derive(Default)]
struct Pause {
    failures: usize,
    left: usize,
}

impl Pause {
    fn is_over(&mut self) -> bool {
        let left = self.left;
        self.left = left.saturating_sub(1);
        left == 0
    }

    fn note(&mut self, success: bool) {
        self.failures = if success { 0 } else { self.failures + 1 };
        self.left = self.failures;
    }
}

impl Waiters {
    pub(super) fn new(closure: &Closure, lasting: &Lasting, budget: &Budget) -> Self {
        let mut by_fixpoint: Vec<Waiter> = Vec::new();
        for &fixpoint in closure.members().iter().filter(|&&f| closure.kind(f) == Kind::Least) {
            find_goals(closure, lasting, fixpoint, &mut by_fixpoint);
        }
        if by_fixpoint.len() < 2 || !budget.allows(Technique::Waiting) {
            return Self::default();
        }
        let mut by_goal = by_fixpoint.clone();
        by_goal.sort_by_key(|waiter| (waiter.goal, waiter.delay));
        Self { by_fixpoint, by_goal, ..Self::default() }
    }

    fn of(&self, fixpoint: Lit) -> impl Iterator<Item = Waiter> {
        let start = self.by_fixpoint.partition_point(|waiter| waiter.fixpoint < fixpoint);
        self.by_fixpoint[start..].iter().copied().take_while(move |w| w.fixpoint == fixpoint)
    }

    fn waiting_for(&self, goal: Lit) -> Option<Waiter> {
        let start = self.by_goal.partition_point(|waiter| waiter.goal < goal);
        self.by_goal.get(start).copied().filter(|waiter| waiter.goal == goal)
    }
}

/// The formula's conjuncts, or else itself.
fn conjuncts<'a>(closure: &'a Closure, formula: &'a Lit) -> &'a [Lit] {
    match closure.kind(*formula) {
        Kind::And => closure.parts(*formula),
        _ => std::slice::from_ref(formula),
    }
}

fn has_successor(closure: &Closure, formulas: &[Lit], label: LabelId) -> bool {
    formulas.iter().filter_map(|&f| closure.demand(f)).any(|d| d.of_some && d.label == label)
}

fn find_goals(closure: &Closure, lasting: &Lasting, fixpoint: Lit, found: &mut Vec<Waiter>) {
    let unfolding = closure.parts(fixpoint)[0];
    let inner = Some(unfolding).filter(|&f| closure.kind(f) == Kind::Greatest && f < fixpoint);
    let body = inner.map_or(unfolding, |inner| closure.parts(inner)[0]);
    let (Kind::Or, [one, other]) = (closure.kind(body), closure.parts(body)) else { return };
    let demand = |disjunct: &Lit, argument: Lit| {
        let demands = conjuncts(closure, disjunct).iter().filter_map(|&f| closure.demand(f));
        demands.filter(|d| d.argument == argument).max_by_key(|d| (d.of_all, d.of_some))
    };
    for (now, later) in [(one, other), (other, one)] {
        let Some(again) = demand(later, fixpoint).filter(|d| d.of_all || d.of_some) else {
            continue;
        };
        let label = again.label;
        let delay = match (again.of_all, has_successor(closure, conjuncts(closure, later), label)) {
            (true, true) => Delay::Everywhere,
            (true, false) => Delay::UnlessDeadEnd,
            (false, _) => Delay::Somewhere,
        };
        let waiter = |&goal: &Lit| Waiter { fixpoint, goal, label, delay };
        if inner.and_then(|f| demand(now, f)).is_some_and(|d| d.of_all && d.label == label) {
            found.push(waiter(now));
        } else {
            let goals = conjuncts(closure, now).iter().filter(|&&f| lasting.lasts(f, label));
            found.extend(goals.map(waiter));
        }
    }
}

impl Search<'_> {
    /// Tries to rule out the latest saturation by the goals that it waits for. Tells whether it has.
    pub(super) fn waits_in_vain(&mut self) -> Result<bool, Reason> {
        if self.waiters.by_goal.is_empty() || !self.waiters.pauses[0].is_over() {
            return Ok(false);
        }
        let reached = self.saturator.reached().to_vec();
        let fixpoints = reached.iter().filter(|&&f| self.closure.kind(f) == Kind::Least);
        let waiters: Vec<Waiter> = fixpoints.flat_map(|&f| self.waiters.of(f)).collect();
        let forbidden = self.forbid_waiters(waiters, &reached)?;
        self.waiters.pauses[0].note(forbidden);
        Ok(forbidden)
    }

    /// After a node has been lost for a core with goals, tries to forbid what waits for them.
    pub(super) fn lift_loss(&mut self, node: NodeId, core: &[Lit]) -> Result<(), Reason> {
        let has_goal = core.iter().any(|&formula| self.waiters.waiting_for(formula).is_some());
        if has_goal && self.waiters.pauses[1].is_over() {
            let formulas = self.arena.formulas(node).to_vec();
            let waiters = |&f: &Lit| self.waiters.of(f).chain(self.waiters.waiting_for(f));
            let waiters: Vec<Waiter> = formulas.iter().flat_map(waiters).collect();
            let forbidden = self.forbid_waiters(waiters, &formulas)?;
            self.waiters.pauses[1].note(forbidden);
        }
        Ok(())
    }

    /// Saturates the goals of these waiters with what lasts of the `others`, and learns from a core.
    fn forbid_waiters(&mut self, mut waiters: Vec<Waiter>, others: &[Lit]) -> Result<bool, Reason> {
        self.budget.spend(others.len() / 4 + waiters.len())?;
        let [Waiter { label, .. }, _, ..] = waiters[..] else { return Ok(false) };
        let lasts = |formula: &Lit| self.lasting.lasts(*formula, label);
        let lasting: Vec<Lit> = others.iter().copied().filter(lasts).collect();
        let invariants = &self.saturator.invariants().formulas;
        let goes_on = lasting.iter().chain(invariants).copied().filter(lasts).find(|&formula| {
            let closure = self.closure;
            let body = closure.parts(formula).first().filter(|_| implies_parts(closure, formula));
            body.is_some_and(|body| has_successor(closure, conjuncts(closure, body), label))
        });
        let mut has_leader = false;
        waiters.retain(|waiter| match waiter.delay {
            _ if waiter.label != label => false,
            Delay::Everywhere => true,
            Delay::UnlessDeadEnd => goes_on.is_some(),
            Delay::Somewhere => !std::mem::replace(&mut has_leader, true),
        });
        if waiters.len() < 2 {
            return Ok(false);
        }
        let end = ascending(waiters.iter().map(|waiter| waiter.goal).chain(lasting));
        let Proposal::Core(Core { formulas, step }) =
            self.saturator.propose(&end, &Forest::default(), &[], self.budget)?
        else {
            return Ok(false);
        };
        waiters.retain(|waiter| formulas.binary_search(&waiter.goal).is_ok());
        waiters.sort_by_key(|waiter| waiter.goal);
        waiters.dedup_by_key(|waiter| waiter.goal);
        let is_goal = |f: &Lit| waiters.binary_search_by_key(f, |waiter| waiter.goal).is_ok();
        let may_end = waiters.iter().any(|waiter| waiter.delay == Delay::UnlessDeadEnd);
        let rest = formulas.iter().copied().filter(|formula| !is_goal(formula));
        let lasting = ascending(rest.chain(goes_on.filter(|_| may_end)));
        waiters.sort_by_key(|waiter| waiter.delay != Delay::Somewhere);
        let waiting: Vec<(Lit, Lit)> = waiters.iter().map(|w| (w.fixpoint, w.goal)).collect();
        if waiting.is_empty() {
            return Ok(false);
        }
        self.budget.note(Technique::Waiting);
        let together = ascending(waiters.iter().map(|w| w.fixpoint).chain(lasting.iter().copied()));
        let wait = Wait { label, waiting, lasting, core: step };
        self.saturator.forbid(&together, Origin::Lemma, |_, _| Some(Why::Wait(wait.into())));
        Ok(true)
    }
}
