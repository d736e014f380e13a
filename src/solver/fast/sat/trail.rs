//! The partial assignment, in the order in which it was made.

use super::Lit;
use super::clauses::ClauseId;

#[derive(Clone, Copy, Default)]
pub(super) struct Cause {
    pub(super) level: u32,
    /// None for a decision or an assumption.
    pub(super) reason: Option<ClauseId>,
}

#[derive(Default)]
pub(crate) struct Trail {
    is_true: Vec<bool>,
    pub(super) causes: Vec<Cause>,
    pub(super) assigned: Vec<Lit>,
    /// How much of `assigned` has been propagated.
    pub(super) propagated: usize,
    level_starts: Vec<usize>,
}

impl Trail {
    pub(crate) fn is_true(&self, lit: Lit) -> bool {
        self.is_true[lit.index()]
    }

    pub(crate) fn is_false(&self, lit: Lit) -> bool {
        self.is_true(!lit)
    }

    pub(crate) fn is_open(&self, lit: Lit) -> bool {
        !self.is_true(lit) && !self.is_false(lit)
    }

    /// Whether an assigned literal is so at level 0.
    pub(crate) fn is_permanent(&self, lit: Lit) -> bool {
        self.cause(lit).level == 0
    }

    /// The true literals, in the order of their assignment.
    pub(crate) fn literals(&self) -> &[Lit] {
        &self.assigned
    }

    pub(crate) fn level(&self) -> u32 {
        self.level_starts.len() as u32
    }

    pub(super) fn cause(&self, lit: Lit) -> Cause {
        self.causes[lit.variable()]
    }

    /// What is assigned at level 0.
    pub(super) fn permanent(&self) -> &[Lit] {
        &self.assigned[..self.level_starts.first().copied().unwrap_or(self.assigned.len())]
    }

    pub(super) fn grow(&mut self, variables: usize) {
        self.is_true.resize(2 * variables, false);
        self.causes.resize(variables, Cause::default());
    }

    pub(super) fn open_level(&mut self) {
        self.level_starts.push(self.assigned.len());
    }

    pub(super) fn assign(&mut self, lit: Lit, reason: Option<ClauseId>) {
        self.is_true[lit.index()] = true;
        self.causes[lit.variable()] = Cause { level: self.level(), reason };
        self.assigned.push(lit);
    }

    /// Takes back everything above `level`, and shows each literal to `undone`.
    pub(super) fn backtrack(&mut self, level: u32, mut undone: impl FnMut(Lit)) {
        let Some(&start) = self.level_starts.get(level as usize) else { return };
        for lit in self.assigned.drain(start..) {
            self.is_true[lit.index()] = false;
            undone(lit);
        }
        self.level_starts.truncate(level as usize);
        self.propagated = start;
    }
}
