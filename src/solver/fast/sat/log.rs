//! A record of every clause that the solver is given or derives.
//!
//! Invariant: a derived clause follows by unit propagation through its hints, in their order. Before
//! a clause is removed, each literal that it implies at level 0 has a step of its own.

use super::clauses::{Clauses, Origin};
use super::{Lit, Trail};
use crate::base::graph::Lists;
use crate::base::id::id;

id!(/** A clause in the [`Log`]. */ StepId);

#[derive(Default)]
pub(crate) struct Log {
    clauses: Lists<Lit>,
    hints: Lists<StepId>,
    /// None for a derived clause.
    origins: Vec<Option<Origin>>,
    /// Where each generation of temporary clauses ends.
    generations: Vec<StepId>,
    /// For each variable that is assigned at level 0, its unit clause.
    units: Vec<StepId>,
    /// How much of the trail has been given unit clauses.
    settled: usize,
    /// A literal has been dealt with in the current derivation if its stamp is the step's number.
    stamps: Vec<Option<StepId>>,
    /// Clauses that are being justified, each with the place of its next literal.
    path: Vec<(StepId, usize)>,
    found: Vec<StepId>,
}

impl Log {
    pub(crate) fn len(&self) -> usize {
        self.clauses.len()
    }

    pub(crate) fn clause(&self, step: StepId) -> &[Lit] {
        self.clauses.get(step.index())
    }

    pub(crate) fn hints(&self, step: StepId) -> &[StepId] {
        self.hints.get(step.index())
    }

    /// None for a clause that the solver has derived.
    pub(crate) fn origin(&self, step: StepId) -> Option<Origin> {
        self.origins[step.index()]
    }

    /// The solver reuses its guard variable, which means something else in each generation.
    pub(crate) fn generation(&self, step: StepId) -> usize {
        self.generations.partition_point(|&end| end <= step)
    }

    pub(super) fn grow(&mut self, variables: usize) {
        self.units.resize(variables, StepId::default());
        self.stamps.resize(2 * variables, None);
    }

    pub(super) fn end_generation(&mut self) {
        self.generations.push(StepId::new(self.len()));
    }

    pub(super) fn given(&mut self, clause: &[Lit], origin: Origin) -> StepId {
        self.push(clause, Some(origin))
    }

    /// Notes the clause of a literal that is assigned at level 0 without a reason.
    pub(super) fn unit(&mut self, lit: Lit, step: StepId) {
        self.units[lit.variable()] = step;
    }

    /// Gives unit clauses to the literals that have been propagated at level 0.
    pub(super) fn settle(&mut self, clauses: &Clauses, trail: &Trail) {
        for &lit in &trail.permanent()[self.settled..] {
            let Some(reason) = trail.cause(lit).reason.map(|clause| clauses.step(clause)) else {
                continue;
            };
            let others = self.clauses.get(reason.index()).iter().filter(|&&other| other != lit);
            self.found.extend(others.map(|other| self.units[other.variable()]).chain([reason]));
            self.units[lit.variable()] = self.push(&[lit], None);
        }
        self.settled = trail.permanent().len();
    }

    /// The clause that makes a literal true, unless it is assumed or decided.
    pub(super) fn reason(&self, lit: Lit, clauses: &Clauses, trail: &Trail) -> Option<StepId> {
        let cause = trail.cause(lit);
        if cause.level == 0 {
            return Some(self.units[lit.variable()]);
        }
        cause.reason.map(|clause| clauses.step(clause))
    }

    /// Derives a clause whose negation, by the reasons on the trail, falsifies `conflict`. With no
    /// conflict, the clause has a literal and its negation. Level 0 must have been settled.
    pub(super) fn derive(
        &mut self,
        clause: &[Lit],
        conflict: Option<StepId>,
        clauses: &Clauses,
        trail: &Trail,
    ) -> StepId {
        let stamp = Some(StepId::new(self.len()));
        clause.iter().for_each(|lit| self.stamps[lit.index()] = stamp);
        self.path.extend(conflict.map(|conflict| (conflict, 0)));
        while let Some((step, next)) = self.path.pop() {
            let rest = &self.clauses.get(step.index())[next..];
            let is_open = |&lit: &Lit| self.stamps[lit.index()] != stamp && trail.is_false(lit);
            let Some(skipped) = rest.iter().position(is_open) else {
                self.found.push(step);
                continue;
            };
            self.stamps[rest[skipped].index()] = stamp;
            let reason = self.reason(!rest[skipped], clauses, trail);
            self.path.push((step, next + skipped + 1));
            self.path.extend(reason.map(|reason| (reason, 0)));
        }
        self.push(clause, None)
    }

    fn push(&mut self, clause: &[Lit], origin: Option<Origin>) -> StepId {
        self.clauses.push(clause.iter().copied());
        self.hints.push(self.found.drain(..));
        self.origins.push(origin);
        StepId::new(self.len() - 1)
    }
}
