//! The clauses that describe a model with a given number of states.
//!
//! A *claim* is a formula at a state. It has a literal that obliges the model to satisfy it.
//!
//! Invariant: if an assignment satisfies the clauses and the comparisons, and its links close no bad cycle,
//! then each claim whose literal is true holds in the model that the assignment describes.

use std::collections::VecDeque;

use smallvec::SmallVec;

use super::cycles::{Link, Links};
use super::products::{self, Comparison};
use super::rows::{Ladder, Rows};
use crate::base::budget::{Budget, Reason};
use crate::base::id::id;
use crate::solver::fast::closure::{Closure, FALSE, Kind, TRUE};
use crate::solver::fast::sat::{Lit, Origin, Solver};
use crate::solver::fast::tracking::Zones;
use crate::solver::onestep::Operator;
use crate::syntax::Formula;
use crate::syntax::tree::LabelId;

id!(/** A formula at a state, as `formula * size + state`. */ ClaimId);

/// The edges that a state may have under one label.
#[derive(Clone)]
pub(super) struct Fan {
    pub(super) targets: std::ops::Range<usize>,
    /// The literal of the first edge. Each has one for every weight, and the next edge's follow.
    first: Lit,
    steps: usize,
}

impl Fan {
    /// The literals that say how heavy an edge is at least.
    pub(super) fn ladder(&self, target: usize) -> Ladder {
        let first = self.first.variable() + (target - self.targets.start) * self.steps;
        Ladder { first, steps: self.steps }
    }

    /// The literal that says that there is an edge.
    pub(super) fn edge(&self, target: usize) -> Lit {
        self.ladder(target).rung(0)
    }
}

pub(super) struct Encoding<'a> {
    closure: &'a Closure,
    zones: &'a Zones,
    pub(super) size: usize,
    /// With one successor and one label, every model is a path that ends in a loop.
    is_lasso: bool,
    pub(super) solver: Solver,
    /// The literal of each claim, or `FALSE` if it has not come up.
    claims: Vec<Lit>,
    /// Claims that lack their clauses. Sure ones go first, so that their parts need no variables.
    pending: VecDeque<(Lit, usize)>,
    /// By label and then by state.
    fans: Vec<Option<Fan>>,
    pub(super) rows: Rows,
    pub(super) products: Vec<Comparison<'a>>,
    pub(super) links: Links,
    /// The variables of atoms and of edges. They oblige to nothing, so they are decided last.
    pub(super) free: Vec<Lit>,
    work: usize,
}

impl<'a> Encoding<'a> {
    pub(super) fn new(
        formula: &Formula,
        closure: &'a Closure,
        zones: &'a Zones,
        size: usize,
        budget: &Budget,
    ) -> Result<Self, Reason> {
        budget.spend(closure.table_size() * size / 8)?;
        let mut solver = Solver::new(budget.tuning, false);
        solver.add_variables(1);
        solver.add_clause([TRUE], Origin::Definition);
        let mut labels = closure.members().iter().filter_map(|&f| match closure.kind(f) {
            Kind::Modal(label) => Some(label),
            _ => None,
        });
        let first = labels.next();
        let mut encoding = Self {
            closure,
            zones,
            size,
            is_lasso: closure.logic(first.unwrap_or_default()).has_one_successor()
                && labels.all(|l| Some(l) == first),
            solver,
            claims: vec![FALSE; closure.table_size() * size],
            pending: VecDeque::new(),
            fans: vec![None; formula.labels.len() * size],
            rows: Rows::new(closure),
            products: Vec::new(),
            links: Links::default(),
            free: Vec::new(),
            work: 0,
        };
        encoding.oblige(TRUE, closure.root, 0);
        for &assumption in &closure.assumptions {
            (0..size).for_each(|state| encoding.oblige(TRUE, assumption, state));
        }
        while let Some((formula, state)) = encoding.pending.pop_front() {
            encoding.define(formula, state);
            budget.spend(2 + std::mem::take(&mut encoding.work))?;
        }
        Ok(encoding)
    }

    /// The literal of a claim that has come up, or else `FALSE`.
    pub(super) fn literal(&self, formula: Lit, state: usize) -> Lit {
        self.claims[self.id(formula, state).index()]
    }

    pub(super) fn fan(&self, label: LabelId, state: usize) -> Option<&Fan> {
        self.fans[label.index() * self.size + state].as_ref()
    }

    fn id(&self, formula: Lit, state: usize) -> ClaimId {
        ClaimId::new(formula.index() * self.size + state)
    }

    fn claim(&mut self, formula: Lit, state: usize) -> Lit {
        let (id, opposite) = (self.id(formula, state), self.literal(!formula, state));
        if formula.variable() == TRUE.variable() {
            return formula;
        } else if self.claims[id.index()] != FALSE || opposite == TRUE {
            return self.claims[id.index()];
        }
        let is_atom = matches!(self.closure.kind(formula), Kind::Atom(_));
        let lit = if is_atom && opposite != FALSE {
            !opposite
        } else if is_atom {
            let variable = self.solver.add_variables(1);
            self.free.push(variable);
            variable.negated_if(formula.is_negative())
        } else {
            let variable = self.solver.add_variables(1);
            self.pending.push_back((formula, state));
            self.clause([!variable, !opposite]);
            variable
        };
        self.claims[id.index()] = lit;
        lit
    }

    /// Makes a claim follow from `cause`.
    fn oblige(&mut self, cause: Lit, formula: Lit, state: usize) {
        let is_new = [formula, !formula].iter().all(|&f| self.literal(f, state) == FALSE);
        if is_new && formula != FALSE && self.solver.trail().is_true(cause) {
            let id = self.id(formula, state);
            self.claims[id.index()] = TRUE;
            self.pending.push_front((formula, state));
        } else {
            let claim = self.claim(formula, state);
            self.clause([!cause, claim]);
        }
    }

    fn clause(&mut self, literals: impl IntoIterator<Item = Lit>) {
        let mut clause: SmallVec<[Lit; 8]> = literals.into_iter().collect();
        if !clause.contains(&TRUE) {
            clause.retain(|lit| *lit != FALSE);
            self.work += 1 + clause.len();
            self.solver.add_clause(clause, Origin::Definition);
        }
    }

    /// Notes that a trace goes on from one claim to another if `choice` is true.
    fn link(&mut self, from: (Lit, usize), to: (Lit, usize), choice: Lit) {
        if self.zones.defers(from.0, to.0) {
            let (holds, from, to) =
                (self.literal(from.0, from.1), self.id(from.0, from.1), self.id(to.0, to.1));
            self.links.push(Link { from, to, holds, choice });
        }
    }

    /// A literal that implies a part of a formula. If a bad trace may go there it is a new one, so
    /// that the formula need not rely on a part that happens to be true.
    fn reliance(&mut self, from: (Lit, usize), to: (Lit, usize)) -> Lit {
        if !self.zones.defers(from.0, to.0) {
            return self.claim(to.0, to.1);
        }
        let choice = self.solver.add_variables(1);
        self.oblige(choice, to.0, to.1);
        self.link(from, to, choice);
        choice
    }

    fn define(&mut self, formula: Lit, state: usize) {
        let (holds, parts) = (self.literal(formula, state), self.closure.parts(formula));
        if self.solver.trail().is_false(holds) {
            return;
        }
        match self.closure.kind(formula) {
            Kind::Atom(_) => {}
            Kind::And | Kind::Least | Kind::Greatest => {
                for &part in parts {
                    self.oblige(holds, part, state);
                    self.link((formula, state), (part, state), TRUE);
                }
            }
            Kind::Or => {
                let mut clause: SmallVec<[Lit; 8]> = SmallVec::from_slice(&[!holds]);
                // Variables are tried as false in the order of their making, so the last one wins.
                for defers in [true, false] {
                    for &part in parts {
                        if self.zones.defers(formula, part) == defers {
                            clause.push(self.reliance((formula, state), (part, state)));
                        }
                    }
                }
                self.clause(clause);
            }
            Kind::Modal(label) => self.define_step(formula, label, state),
        }
    }

    fn define_step(&mut self, formula: Lit, label: LabelId, state: usize) {
        let (holds, arguments) = (self.literal(formula, state), self.closure.parts(formula));
        let (fan, from) = (self.open_fan(label, state), (formula, state));
        let logic = self.closure.logic(label);
        match self.closure.operator(formula) {
            operator if products::covers(operator) => {
                let mut selected: Vec<Lit> = Vec::new();
                for target in fan.targets.clone() {
                    for &argument in arguments {
                        let lit = self.reliance(from, (argument, target));
                        if self.zones.defers(formula, argument) {
                            self.clause([!lit, fan.edge(target)]);
                        }
                        selected.push(lit);
                    }
                }
                self.work += 2 * selected.len();
                if self.rows.covers(formula) {
                    self.rows.add(formula, holds, fan, selected);
                } else {
                    self.products.push(Comparison { operator, logic, holds, fan, selected });
                }
            }
            Operator::Diamond if !logic.has_one_successor() => {
                let mut clause: SmallVec<[Lit; 8]> = SmallVec::from_slice(&[!holds]);
                for target in fan.targets.clone() {
                    let witness = self.solver.add_variables(1);
                    self.clause([!witness, fan.edge(target)]);
                    self.oblige(witness, arguments[0], target);
                    self.link(from, (arguments[0], target), witness);
                    clause.push(witness);
                }
                self.clause(clause);
            }
            Operator::Diamond | Operator::Box => {
                for target in fan.targets.clone() {
                    if self.solver.trail().is_true(fan.edge(target)) {
                        self.oblige(holds, arguments[0], target);
                    } else {
                        let claim = self.claim(arguments[0], target);
                        self.clause([!holds, !fan.edge(target), claim]);
                    }
                    self.link(from, (arguments[0], target), fan.edge(target));
                }
            }
            Operator::Compare(_)
            | Operator::Congruent(_)
            | Operator::Force(_)
            | Operator::Allow(_) => self.clause([!holds]),
        }
    }

    fn open_fan(&mut self, label: LabelId, state: usize) -> Fan {
        if let Some(fan) = self.fan(label, state) {
            return fan.clone();
        }
        let is_on_stem = self.is_lasso && state + 1 < self.size;
        let targets = if is_on_stem { state + 1..state + 2 } else { 0..self.size };
        let logic = self.closure.logic(label);
        let steps = if logic.has_numbers() { self.rows.weights().len() } else { 1 };
        let fan = Fan { first: self.solver.add_variables(targets.len() * steps), targets, steps };
        for ladder in fan.targets.clone().map(|target| fan.ladder(target)) {
            self.free.extend((0..steps).rev().map(|step| ladder.rung(step)));
            (1..steps).for_each(|step| self.clause([!ladder.rung(step), ladder.rung(step - 1)]));
        }
        if !logic.allows_dead_ends() {
            self.clause(fan.targets.clone().map(|target| fan.edge(target)));
        }
        self.fans[label.index() * self.size + state].insert(fan).clone()
    }
}
