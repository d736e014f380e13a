//! The search among the models of one size.
//!
//! Invariant: it ends only on a total assignment to which no comparison and no cycle objects,
//! and it can be broken off and taken up again at any point.

use super::cycles;
use super::encoding::Encoding;
use super::rows::Rows;
use crate::base::budget::{Budget, Reason};
use crate::model::Model;
use crate::model::structure::{Edge, State, StateId, Successors};
use crate::number::{Integer, Rational, Real};
use crate::solver::fast::closure::{Closure, Kind};
use crate::solver::fast::sat::{Guide, Lit, Origin, Solution, Trail};
use crate::solver::fast::tracking::Zones;
use crate::syntax::Formula;
use crate::syntax::tree::{AtomId, LabelId};

pub(super) enum Progress {
    Found,
    Refuted,
}

pub(super) struct Attempt<'a> {
    formula: &'a Formula,
    closure: &'a Closure,
    encoding: Encoding<'a>,
    sweep: Sweep,
}

/// Decides the variables in a circle. It does not turn back after a conflict, since a large formula
/// has conflicts all over, and would otherwise be assigned from its start for each of them.
#[derive(Default)]
struct Sweep {
    order: Vec<usize>,
    place: usize,
    /// For each variable, the literal that it was last, and false at first.
    phases: Vec<Lit>,
    rows: Rows,
    objection: Vec<Lit>,
    steps: usize,
}

impl Guide for Sweep {
    fn decide(&mut self, trail: &Trail, _kept: u32) -> Option<Lit> {
        while trail.literals().len() < self.order.len() {
            let lit = self.phases[self.order[self.place]];
            if trail.is_open(lit) {
                return Some(lit);
            }
            self.place = if self.place + 1 < self.order.len() { self.place + 1 } else { 0 };
            self.steps += 1;
        }
        None
    }

    fn objects(&mut self, trail: &Trail, kept: usize, budget: &Budget) -> Result<bool, Reason> {
        trail.literals()[kept..].iter().for_each(|&lit| self.phases[lit.variable()] = lit);
        let objects = self.rows.object(trail, kept, &mut self.objection);
        budget.spend(std::mem::take(&mut self.rows.work) + std::mem::take(&mut self.steps) / 8)?;
        Ok(objects)
    }
}

impl<'a> Attempt<'a> {
    pub(super) fn new(
        formula: &'a Formula,
        closure: &'a Closure,
        zones: &'a Zones,
        size: usize,
        budget: &Budget,
    ) -> Result<Self, Reason> {
        let mut encoding = Encoding::new(formula, closure, zones, size, budget)?;
        // The shortest bad cycles would come up in the first assignments anyway.
        let may_hold = |lit: Lit| !encoding.solver.trail().is_false(lit);
        for clause in cycles::objections(&encoding.links, may_hold, closure, size, budget)? {
            encoding.solver.add_clause(clause, Origin::Definition);
        }
        let mut is_free: Vec<bool> = vec![false; encoding.solver.variables()];
        encoding.free.iter().for_each(|lit| is_free[lit.variable()] = true);
        let costly = (0..is_free.len()).filter(|&variable| !is_free[variable]);
        let order = costly.chain(encoding.free.drain(..).map(Lit::variable)).collect();
        let phases = (0..is_free.len()).map(|variable| !Lit::positive(variable)).collect();
        let rows = std::mem::take(&mut encoding.rows);
        encoding.solver.start(budget);
        Ok(Self {
            formula,
            closure,
            encoding,
            sweep: Sweep { order, phases, rows, ..Sweep::default() },
        })
    }

    pub(super) fn go_on(&mut self, budget: &Budget) -> Result<Progress, Reason> {
        loop {
            let solver = &mut self.encoding.solver;
            match solver.resume(&[], &mut self.sweep, budget)? {
                Solution::Core(_) => return Ok(Progress::Refuted),
                Solution::Objected => solver.interject(&self.sweep.objection, Origin::Learnt),
                Solution::Found => {
                    let clauses = self.objections(budget)?;
                    if clauses.is_empty() {
                        return Ok(Progress::Found);
                    }
                    self.sweep.place = 0;
                    for clause in clauses {
                        self.encoding.solver.add_clause(clause, Origin::Definition);
                    }
                }
            }
        }
    }

    /// Clauses against a total assignment.
    fn objections(&self, budget: &Budget) -> Result<Vec<Vec<Lit>>, Reason> {
        let Encoding { solver, links, products, size, .. } = &self.encoding;
        let (trail, weights) = (solver.trail(), self.sweep.rows.weights());
        let is_true = |lit: Lit| trail.is_true(lit);
        let mut clauses = cycles::objections(links, is_true, self.closure, *size, budget)?;
        for comparison in products {
            clauses.extend(comparison.objection(trail, weights, budget)?);
        }
        Ok(clauses)
    }

    /// The model of the assignment that was found.
    pub(super) fn model(&self) -> Model {
        let (formula, encoding, trail) =
            (self.formula, &self.encoding, self.encoding.solver.trail());
        let state = |state: usize| {
            let holds = |f: Lit| trail.is_true(encoding.literal(f, state));
            let atom = |&f: &Lit| match self.closure.kind(f) {
                Kind::Atom(atom) if !f.is_negative() && holds(f) => Some(atom),
                _ => None,
            };
            let mut atoms: Vec<AtomId> = self.closure.members().iter().filter_map(atom).collect();
            atoms.sort_unstable();
            let labels = (0..formula.labels.len()).map(LabelId::new);
            let edges = labels.flat_map(|label| self.edges(label, state));
            State { atoms, successors: Successors::of_edges(edges.collect()) }
        };
        Model::for_formula(formula, (0..encoding.size).map(state).collect())
    }

    fn edges(&self, label: LabelId, state: usize) -> Vec<Edge> {
        let (logic, trail) = (self.closure.logic(label), self.encoding.solver.trail());
        let mut weights: Vec<(usize, i128)> = match self.encoding.fan(label, state) {
            Some(fan) => {
                let weight = |target: usize| {
                    let rungs = fan.ladder(target).climb(|rung| trail.is_true(rung));
                    Some((target, self.sweep.rows.weights()[rungs.checked_sub(1)?]))
                };
                fan.targets.clone().filter_map(weight).collect()
            }
            None if logic.allows_dead_ends() => Vec::new(),
            None => vec![(state, 1)],
        };
        // There every modal literal holds of all the edges, so any one will do.
        if logic.has_one_successor() {
            weights.truncate(1);
        }
        let total: i128 =
            if logic.has_probabilities() { weights.iter().map(|&(_, w)| w).sum() } else { 1 };
        let edge = |(to, weight): (usize, i128)| {
            let weight = Rational::from_parts_signed(Integer::from(weight), Integer::from(total));
            Edge { to: StateId::new(to), label, weight: Real::Rational(weight) }
        };
        weights.into_iter().map(edge).collect()
    }
}
