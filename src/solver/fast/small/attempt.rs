//! The search among the models of one size.
//!
//! Invariant: it ends only on a total assignment to which neither the rows nor the cycles object,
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
    closure: &'a Closure,
    encoding: Encoding<'a>,
    sweep: Sweep,
}

/// Decides all variables in a fixed order.
#[derive(Default)]
struct Sweep {
    /// The literal to try for each: false at first, and then as in the last total assignment.
    order: Vec<Lit>,
    /// For each decision that it made, the level before it and its place in the order.
    decided: Vec<(u32, usize)>,
    rows: Rows,
    objection: Vec<Lit>,
}

impl Guide for Sweep {
    fn decide(&mut self, trail: &Trail, kept: u32) -> Option<Lit> {
        while self.decided.pop_if(|&mut (level, _)| level > kept).is_some() {}
        let start = self.decided.last().map_or(0, |&(_, place)| place);
        let place = (start..self.order.len()).find(|&place| trail.is_open(self.order[place]))?;
        self.decided.push((trail.level(), place));
        Some(self.order[place])
    }

    fn objects(&mut self, trail: &Trail, kept: usize, budget: &Budget) -> Result<bool, Reason> {
        let objects = self.rows.object(trail, kept, &mut self.objection);
        budget.spend(std::mem::take(&mut self.rows.work))?;
        Ok(objects)
    }
}

impl<'a> Attempt<'a> {
    pub(super) fn new(
        formula: &Formula,
        closure: &'a Closure,
        zones: &'a Zones,
        size: usize,
        budget: &Budget,
    ) -> Result<Self, Reason> {
        let mut encoding = Encoding::new(formula, closure, zones, size, budget)?;
        let mut is_free: Vec<bool> = vec![false; encoding.solver.variables()];
        encoding.free.iter().for_each(|lit| is_free[lit.variable()] = true);
        let costly = (0..is_free.len()).filter(|&variable| !is_free[variable]).map(Lit::positive);
        let order = costly.chain(std::mem::take(&mut encoding.free)).map(|lit| !lit).collect();
        let rows = std::mem::take(&mut encoding.rows);
        encoding.solver.start(budget);
        Ok(Self { closure, encoding, sweep: Sweep { order, rows, ..Sweep::default() } })
    }

    pub(super) fn go_on(&mut self, budget: &Budget) -> Result<Progress, Reason> {
        let Encoding { solver, links, size, .. } = &mut self.encoding;
        loop {
            match solver.resume(&[], &mut self.sweep, budget)? {
                Solution::Core(_) => return Ok(Progress::Refuted),
                Solution::Objected => drop(solver.interject(&self.sweep.objection, Origin::Learnt)),
                Solution::Found => {
                    let trail = solver.trail();
                    let clauses = cycles::objections(links, trail, self.closure, *size, budget)?;
                    if clauses.is_empty() {
                        return Ok(Progress::Found);
                    }
                    for lit in &mut self.sweep.order {
                        *lit = lit.negated_if(trail.is_false(*lit));
                    }
                    if std::env::var_os("SM").is_some() { eprintln!("  cycles {} at {}", clauses.len(), budget.spent()); }
                    for clause in clauses {
                        solver.add_clause(clause, Origin::Definition);
                    }
                }
            }
        }
    }

    /// The model of the assignment that was found.
    pub(super) fn model(&self, formula: &Formula) -> Model {
        let (encoding, trail) = (&self.encoding, self.encoding.solver.trail());
        let state = |state: usize| {
            let holds = |f: Lit| {
                trail.is_true(encoding.literal(f, state))
            };
            let atom = |&f: &Lit| match self.closure.kind(f) {
                Kind::Atom(atom) if !f.is_negative() && holds(f) => Some(atom),
                _ => None,
            };
            let mut atoms: Vec<AtomId> = self.closure.members().iter().filter_map(atom).collect();
            atoms.sort_unstable();
            let labels = (0..formula.labels.len()).map(LabelId::new);
            let edges = labels.flat_map(|label| self.edges(formula, label, state));
            State { atoms, successors: Successors::Edges(edges.collect()) }
        };
        let states: Vec<State> = (0..encoding.size).map(state).collect();
        let (atoms, labels) = (formula.atoms.clone(), formula.labels.clone());
        Model { logic: formula.logic, initial: StateId::new(0), atoms, labels, states }
    }

    fn edges(&self, formula: &Formula, label: LabelId, state: usize) -> Vec<Edge> {
        let (logic, trail) = (formula.logic, self.encoding.solver.trail());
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
