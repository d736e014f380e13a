//! When a long search follows its guide again, instead of the activity of the variables.
//!
//! With one order of decisions and no restarts, learnt clauses say which partial assignments have
//! failed, whatever the way to them. That is dynamic programming, and it refutes a counting argument
//! such as the pigeonhole principle in about 2ⁿ conflicts, where activity needs far more. On most
//! other problems it is much worse. So it gets a small share of the work, unless its clauses span
//! far fewer decisions than the others.
//!
//! Invariant: each of the two ways of searching sees its own learnt clauses alone, apart from the
//! best ones. The other's would slow it down, and spoil the form of what the guided search learns.

use super::clauses::Shelved;
use crate::base::tuning::{Threshold, Tuning};

/// Between two guided turns, the other search's effort grows by one part in so many.
const GROWTH: usize = 4;

/// If guided clauses have so many times less glue, the guided search gets so many times the effort.
const ADVANTAGE: usize = 2;

/// What one way of searching has done.
#[derive(Default)]
struct Account {
    /// That of its finished turns.
    effort: usize,
    clauses: usize,
    glue: usize,
}

#[derive(Default)]
pub(super) struct Turns {
    pub(super) is_guided: bool,
    /// The learnt clauses of the search whose turn it is not.
    pub(super) shelf: Vec<Shelved>,
    /// The solver's effort at the start and at the end of this turn.
    start: usize,
    end: usize,
    /// By activity, and guided.
    accounts: [Account; 2],
}

impl Turns {
    pub(super) fn new(effort: usize, tuning: &Tuning) -> Self {
        Self {
            start: effort,
            end: effort + tuning.get(Threshold::GuidedTurnDue),
            ..Self::default()
        }
    }

    pub(super) fn is_over(&self, effort: usize) -> bool {
        effort >= self.end
    }

    pub(super) fn note_clause(&mut self, glue: u32) {
        let account = &mut self.accounts[usize::from(self.is_guided)];
        account.clauses += 1;
        account.glue += glue as usize;
    }

    /// Gives the turn to the other search.
    pub(super) fn pass(&mut self, effort: usize, tuning: &Tuning) {
        self.accounts[usize::from(self.is_guided)].effort += effort - self.start;
        self.is_guided = !self.is_guided;
        let [active, guided] = &self.accounts;
        let glue = |of: &Account, other: &Account| of.glue as u128 * other.clauses as u128;
        let is_ahead = glue(guided, active) * (ADVANTAGE as u128) < glue(active, guided);
        let percent = if is_ahead { 100 * ADVANTAGE } else { tuning.get(Threshold::GuidedPercent) };
        let length = if self.is_guided {
            (active.effort.saturating_mul(percent) / 100).saturating_sub(guided.effort)
        } else {
            active.effort / GROWTH
        };
        (self.start, self.end) = (effort, effort + length);
    }
}
