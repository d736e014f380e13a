//! The search loop.
//!
//! Invariant: level 1 holds all assumptions, so a conflict there is a core. Temporary clauses
//! carry a guard literal, which their consequences inherit, so that all can be dropped together.

use std::cmp::Reverse;
use std::hash::BuildHasher;

use rustc_hash::{FxBuildHasher, FxHashSet};

use super::activity::Activity;
use super::analyse::Analysis;
use super::clauses::{ClauseId, Clauses, Origin};
use super::turns::Turns;
use super::{Lit, Log, StepId, Trail};
use crate::base::budget::{Budget, Reason};
use crate::base::tuning::{Technique, Threshold, Tuning};

/// Says what remains to be decided.
pub(crate) trait Guide {
    /// An unassigned literal to try, or none if the assignment is enough. Since the last call the
    /// solver has kept the levels up to `kept` and no more.
    fn decide(&mut self, trail: &Trail, kept: u32) -> Option<Lit>;

    /// Is told at level 0 that the search has been long, and that it alone is to decide for a while.
    fn prepare_turn(&mut self) {}

    /// Whether it has a clause to interject, now that nothing more propagates. Since the last call
    /// the trail has kept its first `kept` literals.
    fn objects(&mut self, _trail: &Trail, _kept: usize, _budget: &Budget) -> Result<bool, Reason> {
        Ok(false)
    }
}

#[derive(Debug, PartialEq, Eq)]
pub(crate) enum Solution {
    /// The guide is content with an assignment that falsifies no clause.
    Found,
    /// These assumptions contradict the clauses.
    Core(Vec<Lit>),
    /// The guide objects to the assignment so far.
    Objected,
}

/// How far the current search has come.
#[derive(Default)]
struct Run {
    /// Those outside guided turns.
    conflicts: usize,
    restarts: usize,
    restart_at: usize,
    turns: Turns,
}

#[derive(Default)]
pub(crate) struct Solver {
    trail: Trail,
    clauses: Clauses,
    analysis: Analysis,
    activity: Activity,
    variables: usize,
    tuning: Tuning,
    log: Option<Box<Log>>,
    /// Whether the clauses contradict each other without assumptions, and the step that shows it.
    refuted: bool,
    refutation: Option<StepId>,
    guard: Option<Lit>,
    has_temporaries: bool,
    reductions: usize,
    /// Those of all searches so far.
    all_restarts: usize,
    temporary_limit: usize,
    /// Room for lemmas beyond the threshold. It grows whenever one comes again, so that the caller
    /// cannot go round in circles.
    lemma_room: usize,
    lemma_hashes: FxHashSet<u64>,
    run: Run,
    /// What has stayed since the guide was last asked to decide, and to object.
    kept: u32,
    kept_literals: usize,
    charged: usize,
    buffer: Vec<Lit>,
}

impl Solver {
    pub(crate) fn new(tuning: Tuning, keeps_log: bool) -> Self {
        let mut solver = Self { tuning, log: keeps_log.then(Box::default), ..Self::default() };
        solver.analysis.redundancy_depth = tuning.get(Threshold::RedundancyDepth);
        solver
    }

    pub(crate) fn into_log(self) -> Option<Log> {
        self.log.map(|log| *log)
    }

    /// If there is a log, its last step. Right after a core, that is the clause which denies it.
    pub(crate) fn latest_step(&self) -> Option<StepId> {
        self.log.as_ref()?.len().checked_sub(1).map(StepId::new)
    }

    /// Adds variables, and returns the first of them.
    pub(crate) fn add_variables(&mut self, count: usize) -> Lit {
        self.variables += count;
        self.trail.grow(self.variables);
        self.clauses.grow(self.variables);
        self.analysis.grow(self.variables);
        self.log.iter_mut().for_each(|log| log.grow(self.variables));
        Lit::positive(self.variables - count)
    }

    pub(crate) fn variables(&self) -> usize {
        self.variables
    }

    pub(crate) fn trail(&self) -> &Trail {
        &self.trail
    }

    /// Propagation steps so far.
    pub(crate) fn effort(&self) -> usize {
        self.clauses.visits
    }

    pub(crate) fn count(&self, origin: Origin) -> usize {
        self.clauses.count(origin)
    }

    /// Adds a clause, which must not repeat a literal. If there is a log, returns its step there.
    pub(crate) fn add_clause(
        &mut self,
        literals: impl IntoIterator<Item = Lit>,
        origin: Origin,
    ) -> Option<StepId> {
        self.backtrack(0);
        let guard = (origin == Origin::Temporary).then(|| !self.arm_guard());
        self.buffer.clear();
        self.buffer.extend(literals.into_iter().chain(guard));
        let given = self.log.as_mut().map(|log| log.given(&self.buffer, origin));
        if self.buffer.iter().any(|&lit| self.trail.is_true(lit)) {
            return given;
        }
        let length = self.buffer.len();
        self.buffer.retain(|&lit| !self.trail.is_false(lit));
        let step = match &mut self.log {
            Some(log) if self.buffer.len() < length => {
                log.settle(&self.clauses, &self.trail);
                Some(log.derive(&self.buffer, given, &self.clauses, &self.trail))
            }
            _ => given,
        };
        match self.buffer[..] {
            [] => (self.refuted, self.refutation) = (true, step),
            [unit] => self.assign_unit(unit, step),
            _ => drop(self.attach_buffer(origin, step)),
        }
        given
    }

    /// Adds a clause as `add_clause` does, but takes back no more of the assignment than it must.
    /// All its literals but one must be false, and that one must not be true. There must be no log.
    pub(crate) fn interject(&mut self, literals: &[Lit], origin: Origin) {
        assert!(self.log.is_none(), "an interjected clause has no proof");
        let trail = &self.trail;
        let level = |lit: Lit| if trail.is_false(lit) { trail.cause(lit).level } else { u32::MAX };
        literals.clone_into(&mut self.buffer);
        self.buffer.sort_by_key(|&lit| Reverse(level(lit)));
        let [highest, next] = [0, 1].map(|place| self.buffer.get(place).map_or(0, |&l| level(l)));
        debug_assert!(next < u32::MAX && !literals.iter().any(|&lit| trail.is_true(lit)));
        if next == 0 || highest == 1 {
            self.add_clause(literals.iter().copied(), origin);
            return;
        }
        self.backtrack(next);
        let clause = self.attach_buffer(origin, None);
        if highest == next {
            self.learn(clause, false);
        } else {
            self.trail.assign(self.buffer[0], Some(clause));
        }
    }

    fn attach_buffer(&mut self, origin: Origin, step: Option<StepId>) -> ClauseId {
        let glue = match origin {
            Origin::Learnt => self.buffer.len() as u32,
            Origin::Lemma => self.note_lemma(),
            Origin::Definition | Origin::Temporary => 0,
        };
        self.clauses.attach(&self.buffer, origin, glue, step)
    }

    pub(crate) fn remove_all(&mut self, origin: Origin) {
        self.backtrack(0);
        self.settle_log();
        self.clauses.remove_all(origin);
        if origin == Origin::Temporary {
            self.log.iter_mut().for_each(|log| log.end_generation());
            self.has_temporaries = false;
            self.temporary_limit = 0;
            self.guard = self.guard.filter(|&guard| !self.trail.is_false(guard));
        }
    }

    /// Begins a new search.
    pub(crate) fn start(&mut self, budget: &Budget) {
        self.activity.reset();
        if self.run.turns.is_guided {
            self.pass_turn();
        }
        self.run = Run {
            restart_at: self.tuning.get(Threshold::GuidedConflicts),
            turns: Turns::new(self.effort(), &self.tuning),
            ..Run::default()
        };
        self.restart(budget);
    }

    /// Goes on with the search. The assumptions must be the same all through it.
    pub(crate) fn resume(
        &mut self,
        assumptions: &[Lit],
        guide: &mut impl Guide,
        budget: &Budget,
    ) -> Result<Solution, Reason> {
        loop {
            if self.trail.level() == 0
                && let Some(mut core) = self.assume(assumptions)
            {
                core.retain(|&lit| Some(lit) != self.guard);
                self.charge(budget)?;
                return Ok(Solution::Core(core));
            }
            self.charge(budget)?;
            let Run { conflicts, restarts, restart_at, turns: Turns { is_guided, .. } } = self.run;
            match self.clauses.propagate(&mut self.trail) {
                // Assuming again finds the conflict, and with it the earliest assumptions to blame.
                Some(_) if self.trail.level() == 1 => self.backtrack(0),
                Some(conflict) => {
                    self.learn(conflict, restarts > 0 && budget.take_up(Technique::LiftAssumed));
                }
                None if is_guided && self.run.turns.is_over(self.effort()) => self.pass_turn(),
                None if conflicts >= restart_at && budget.take_up(Technique::Restarts) => {
                    let unit = self.tuning.get(Threshold::RestartUnit);
                    self.run.restarts += 1;
                    self.run.restart_at = conflicts + unit * luby(self.run.restarts);
                    self.restart(budget);
                    if self.run.turns.is_over(self.effort())
                        && budget.take_up(Technique::GuidedTurns)
                    {
                        guide.prepare_turn();
                        self.pass_turn();
                    }
                }
                None => {
                    let kept =
                        std::mem::replace(&mut self.kept_literals, self.trail.assigned.len());
                    if guide.objects(&self.trail, kept, budget)? {
                        return Ok(Solution::Objected);
                    }
                    let active = if restarts > 0 && !is_guided {
                        self.activity.decision(&self.trail)
                    } else {
                        None
                    };
                    let Some(lit) = active.or_else(|| self.ask(guide)) else {
                        self.charge(budget)?;
                        return Ok(Solution::Found);
                    };
                    self.trail.open_level();
                    self.trail.assign(lit, None);
                }
            }
        }
    }

    /// Makes room for the lemma in the buffer if it must stay, and returns its glue.
    fn note_lemma(&mut self) -> u32 {
        if self.buffer.len() <= self.tuning.get(Threshold::ShortLemma) {
            self.lemma_room += 2;
            return 0;
        } else if !self.lemma_hashes.insert(FxBuildHasher.hash_one(&self.buffer)) {
            self.lemma_room += 8;
        }
        1
    }

    fn ask(&mut self, guide: &mut impl Guide) -> Option<Lit> {
        let kept = std::mem::replace(&mut self.kept, self.trail.level());
        guide.decide(&self.trail, kept)
    }

    fn charge(&mut self, budget: &Budget) -> Result<(), Reason> {
        let charged = std::mem::replace(&mut self.charged, self.clauses.visits);
        budget.spend(1 + (self.charged - charged) / 2)
    }

    fn arm_guard(&mut self) -> Lit {
        self.has_temporaries = true;
        let guard = self.guard.unwrap_or_else(|| self.add_variables(1));
        *self.guard.insert(guard)
    }

    /// Opens level 1 with the assumptions in order, or returns those that conflict.
    fn assume(&mut self, assumptions: &[Lit]) -> Option<Vec<Lit>> {
        if !self.refuted
            && let Some(conflict) = self.clauses.propagate(&mut self.trail)
        {
            self.refuted = true;
            self.refutation = self.log.is_some().then(|| self.clauses.step(conflict));
        }
        if self.refuted {
            return Some(self.logged(Vec::new(), |solver, _| solver.refutation));
        }
        self.trail.open_level();
        let guard = self.guard.filter(|_| self.has_temporaries);
        for &lit in guard.iter().chain(assumptions) {
            if self.trail.is_false(lit) {
                let mut core = self.analysis.blame(&[lit], &self.clauses, &self.trail);
                core.push(lit);
                return Some(self.logged(core, |s, log| log.reason(!lit, &s.clauses, &s.trail)));
            } else if !self.trail.is_true(lit) {
                self.trail.assign(lit, None);
                if let Some(conflict) = self.clauses.propagate(&mut self.trail) {
                    let falsified = self.clauses.literals(conflict);
                    let core = self.analysis.blame(falsified, &self.clauses, &self.trail);
                    return Some(
                        self.logged(core, |solver, _| Some(solver.clauses.step(conflict))),
                    );
                }
            }
        }
        None
    }

    /// Derives the clause that denies a core, if there is a log.
    fn logged(
        &mut self,
        core: Vec<Lit>,
        conflict: impl Fn(&Self, &Log) -> Option<StepId>,
    ) -> Vec<Lit> {
        self.settle_log();
        if let Some(mut log) = self.log.take() {
            let (clause, conflict): (Vec<Lit>, _) =
                (core.iter().map(|&lit| !lit).collect(), conflict(self, &log));
            log.derive(&clause, conflict, &self.clauses, &self.trail);
            self.log = Some(log);
        }
        core
    }

    fn settle_log(&mut self) {
        self.log.iter_mut().for_each(|log| log.settle(&self.clauses, &self.trail));
    }

    fn assign_unit(&mut self, unit: Lit, step: Option<StepId>) {
        self.trail.assign(unit, None);
        if let Some((log, step)) = self.log.as_mut().zip(step) {
            log.unit(unit, step);
        }
    }

    fn learn(&mut self, conflict: ClauseId, lifted: bool) {
        let activity = (!self.run.turns.is_guided).then_some(&mut self.activity);
        self.run.conflicts += usize::from(activity.is_some());
        let glue = self.analysis.learn(conflict, lifted, &self.clauses, &self.trail, activity);
        self.run.turns.note_clause(glue);
        self.settle_log();
        let step = self.log.as_mut().map(|log| {
            let conflict = Some(self.clauses.step(conflict));
            log.derive(&self.analysis.clause, conflict, &self.clauses, &self.trail)
        });
        let level = self.analysis.clause.get(1).map_or(0, |&lit| self.trail.cause(lit).level);
        self.backtrack(level);
        let clause = &self.analysis.clause;
        self.clauses.visits += 8 * clause.len();
        if let [unit] = clause[..] {
            return self.assign_unit(unit, step);
        }
        let temporary = self.guard.is_some_and(|guard| clause.contains(&!guard));
        let origin = if temporary { Origin::Temporary } else { Origin::Learnt };
        let reason = self.clauses.attach(clause, origin, glue, step);
        self.trail.assign(clause[0], Some(reason));
    }

    fn pass_turn(&mut self) {
        self.backtrack(0);
        self.settle_log();
        self.clauses.exchange(&mut self.run.turns.shelf, &self.trail);
        self.run.turns.pass(self.clauses.visits, &self.tuning);
    }

    fn restart(&mut self, budget: &Budget) {
        self.backtrack(0);
        self.settle_log();
        let tuning = &self.tuning;
        let limit = tuning.get(Threshold::LearntClauses)
            + tuning.get(Threshold::LearntClausesStep) * self.reductions;
        // What short searches have learnt is found again for less than it costs to keep it watched.
        let is_long = self.run.restarts > 0;
        self.all_restarts += usize::from(is_long);
        let carried = tuning.get(Threshold::CarriedClauses).saturating_mul(1 + self.all_restarts);
        let kept = if is_long { limit } else { limit.min(carried) };
        if self.count(Origin::Learnt) > kept && budget.take_up(Technique::ForgetLearnt) {
            self.reductions += usize::from(is_long);
            self.clauses.halve(Origin::Learnt);
        }
        if self.count(Origin::Lemma) > tuning.get(Threshold::Lemmas) + self.lemma_room
            && budget.take_up(Technique::ForgetLemmas)
        {
            self.clauses.halve(Origin::Lemma);
        }
        if self.count(Origin::Temporary) > self.temporary_limit + limit
            && budget.take_up(Technique::ForgetTemporaries)
        {
            self.clauses.halve(Origin::Temporary);
            self.temporary_limit = self.count(Origin::Temporary);
        }
    }

    fn backtrack(&mut self, level: u32) {
        self.kept = self.kept.min(level);
        if self.activity.is_idle() {
            self.trail.backtrack(level, |_| {});
        } else {
            self.trail.backtrack(level, |lit| self.activity.unassigned(lit));
        }
        self.kept_literals = self.kept_literals.min(self.trail.assigned.len());
    }
}

/// The sequence 1, 1, 2, 1, 1, 2, 4, …, counted from 1.
fn luby(mut index: usize) -> usize {
    while !(index + 1).is_power_of_two() {
        index -= (1 << index.ilog2()) - 1;
    }
    index.div_ceil(2)
}
