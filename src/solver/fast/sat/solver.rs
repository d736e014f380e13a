//! The search loop.
//!
//! Invariant: level 1 holds all assumptions, so a conflict there is a core. Temporary clauses
//! carry a guard literal, which their consequences inherit, so that all can be dropped together.

use std::hash::BuildHasher;

use rustc_hash::{FxBuildHasher, FxHashSet};

use super::activity::Activity;
use super::analyse::Analysis;
use super::clauses::{ClauseId, Clauses, Origin};
use super::{Lit, Trail};
use crate::base::budget::{Budget, Reason};

/// Conflicts in one call after which activity, rather than the guide, leads.
const GUIDED_CONFLICTS: u64 = 64;
const RESTART_UNIT: u64 = 128;
const LEARNT_CLAUSES: usize = 2000;
const LEARNT_CLAUSES_STEP: usize = 100;
const LEMMAS: usize = 2000;
/// Lemmas this short are never forgotten.
const SHORT_LEMMA: usize = 3;

/// Says what remains to be decided.
pub(crate) trait Guide {
    /// An unassigned literal to try, or none if the assignment is enough. Since the last call the
    /// solver has kept the levels up to `kept` and no more.
    fn decide(&mut self, trail: &Trail, kept: u32) -> Option<Lit>;
}

#[derive(Debug, PartialEq, Eq)]
pub(crate) enum Solution {
    /// The guide is content with an assignment that falsifies no clause.
    Found,
    /// These assumptions contradict the clauses.
    Core(Vec<Lit>),
}

#[derive(Default)]
pub(crate) struct Solver {
    trail: Trail,
    clauses: Clauses,
    analysis: Analysis,
    activity: Activity,
    variables: usize,
    /// Whether the clauses contradict each other without assumptions.
    refuted: bool,
    guard: Option<Lit>,
    has_temporaries: bool,
    reductions: usize,
    temporary_limit: usize,
    /// Room for lemmas beyond [`LEMMAS`]. It grows whenever one comes again, so that the caller
    /// cannot go round in circles.
    lemma_room: usize,
    lemma_hashes: FxHashSet<u64>,
    kept: u32,
    charged: usize,
    buffer: Vec<Lit>,
}

impl Solver {
    /// Adds variables, and returns the first of them.
    pub(crate) fn add_variables(&mut self, count: usize) -> Lit {
        self.variables += count;
        self.trail.grow(self.variables);
        self.clauses.grow(self.variables);
        self.analysis.grow(self.variables);
        Lit::positive(self.variables - count)
    }

    /// Propagation steps so far.
    pub(crate) fn effort(&self) -> usize {
        self.clauses.visits
    }

    pub(crate) fn count(&self, origin: Origin) -> usize {
        self.clauses.count(origin)
    }

    /// Adds a clause, which must not repeat a literal.
    pub(crate) fn add_clause(&mut self, literals: impl IntoIterator<Item = Lit>, origin: Origin) {
        self.backtrack(0);
        let guard = (origin == Origin::Temporary).then(|| !self.arm_guard());
        self.buffer.clear();
        for lit in literals.into_iter().chain(guard) {
            if self.trail.is_true(lit) {
                return;
            } else if !self.trail.is_false(lit) {
                self.buffer.push(lit);
            }
        }
        match self.buffer[..] {
            [] => self.refuted = true,
            [unit] => self.trail.assign(unit, None),
            _ => {
                let glue = match origin {
                    Origin::Learnt => self.buffer.len() as u32,
                    Origin::Lemma => self.note_lemma(),
                    Origin::Definition | Origin::Temporary => 0,
                };
                self.clauses.attach(&self.buffer, origin, glue);
            }
        }
    }

    pub(crate) fn remove_all(&mut self, origin: Origin) {
        self.backtrack(0);
        self.clauses.remove_all(origin);
        if origin == Origin::Temporary {
            self.has_temporaries = false;
            self.temporary_limit = 0;
            self.guard = self.guard.filter(|&guard| !self.trail.is_false(guard));
        }
    }

    pub(crate) fn solve(
        &mut self,
        assumptions: &[Lit],
        guide: &mut impl Guide,
        budget: &Budget,
    ) -> Result<Solution, Reason> {
        self.activity.reset();
        self.restart();
        let (mut conflicts, mut restarts, mut restart_at) = (0, 0, GUIDED_CONFLICTS);
        loop {
            if self.trail.level() == 0
                && let Some(mut core) = self.assume(assumptions)
            {
                core.retain(|&lit| Some(lit) != self.guard);
                self.charge(budget)?;
                return Ok(Solution::Core(core));
            }
            let conflict = self.clauses.propagate(&mut self.trail);
            self.charge(budget)?;
            match conflict {
                // Assuming again finds the conflict, and with it the earliest assumptions to blame.
                Some(_) if self.trail.level() == 1 => self.backtrack(0),
                Some(conflict) => {
                    conflicts += 1;
                    self.learn(conflict, restarts > 0);
                }
                None if conflicts >= restart_at => {
                    restarts += 1;
                    restart_at = conflicts + RESTART_UNIT * luby(restarts);
                    self.restart();
                }
                None => {
                    let active =
                        if restarts > 0 { self.activity.decision(&self.trail) } else { None };
                    let Some(lit) = active.or_else(|| self.ask(guide)) else {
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
        if self.buffer.len() <= SHORT_LEMMA {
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
        self.refuted = self.refuted || self.clauses.propagate(&mut self.trail).is_some();
        if self.refuted {
            return Some(Vec::new());
        }
        self.trail.open_level();
        let guard = self.guard.filter(|_| self.has_temporaries);
        for &lit in guard.iter().chain(assumptions) {
            if self.trail.is_false(lit) {
                let mut core = self.analysis.blame(&[lit], &self.clauses, &self.trail);
                core.push(lit);
                return Some(core);
            } else if !self.trail.is_true(lit) {
                self.trail.assign(lit, None);
                if let Some(conflict) = self.clauses.propagate(&mut self.trail) {
                    let falsified = self.clauses.literals(conflict);
                    return Some(self.analysis.blame(falsified, &self.clauses, &self.trail));
                }
            }
        }
        None
    }

    fn learn(&mut self, conflict: ClauseId, hard: bool) {
        let glue =
            self.analysis.learn(conflict, hard, &self.clauses, &self.trail, &mut self.activity);
        self.activity.decay();
        let level = self.analysis.clause.get(1).map_or(0, |&lit| self.trail.cause(lit).level);
        self.backtrack(level);
        let clause = &self.analysis.clause;
        self.clauses.visits += 8 * clause.len();
        let temporary = self.guard.is_some_and(|guard| clause.contains(&!guard));
        let origin = if temporary { Origin::Temporary } else { Origin::Learnt };
        let reason = (clause.len() > 1).then(|| self.clauses.attach(clause, origin, glue));
        self.trail.assign(clause[0], reason);
    }

    fn restart(&mut self) {
        self.backtrack(0);
        let limit = LEARNT_CLAUSES + LEARNT_CLAUSES_STEP * self.reductions;
        if self.count(Origin::Learnt) > limit {
            self.reductions += 1;
            self.clauses.halve(Origin::Learnt);
        }
        if self.count(Origin::Lemma) > LEMMAS + self.lemma_room {
            self.clauses.halve(Origin::Lemma);
        }
        if self.count(Origin::Temporary) > self.temporary_limit + limit {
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
    }
}

/// The sequence 1, 1, 2, 1, 1, 2, 4, …, counted from 1.
fn luby(mut index: u64) -> u64 {
    while !(index + 1).is_power_of_two() {
        index -= (1 << index.ilog2()) - 1;
    }
    index.div_ceil(2)
}
