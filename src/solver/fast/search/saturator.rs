//! Proposes saturations of sets of formulas, and keeps what has been learnt about them.
//!
//! Invariant: at any state of any model, every lasting clause holds of the formulas that are true
//! there and of the choices that a winning strategy of the evaluation game makes. So a set that
//! contradicts them is unsatisfiable.

use super::invariants::Invariants;
use super::saturation::Saturation;
use crate::base::budget::{Budget, Reason};
use crate::base::tuning::{Technique, Threshold};
use crate::solver::fast::closure::{Closure, Kind};
use crate::solver::fast::proof::{Choice, Journal, Why};
use crate::solver::fast::sat::{Guide, Lit, Log, Origin, Solution, Solver, StepId, Trail};
use crate::solver::fast::tracking::{Choices, Flow, Follower, Forest, Zones};
use crate::syntax::tree::AtomId;

/// What the search keeps of a saturation.
#[derive(Default)]
pub(super) struct Saturated {
    pub(super) atoms: Box<[AtomId]>,
    /// The modal literals, by label and then in ascending order.
    pub(super) literals: Box<[Lit]>,
    pub(super) flow: Flow,
}

pub(super) enum Proposal {
    Saturated(Saturated),
    Core(Core),
}

/// Formulas of a set that have no saturation which the clauses allow.
pub(super) struct Core {
    pub(super) formulas: Vec<Lit>,
    /// The clause that says so, if there is a journal.
    pub(super) step: Option<StepId>,
}

/// A guide that is content with what propagates.
struct Undecided;

impl Guide for Undecided {
    fn decide(&mut self, _: &Trail, _: u32) -> Option<Lit> {
        None
    }
}

pub(super) struct Saturator<'a> {
    closure: &'a Closure,
    solver: Solver,
    saturation: Saturation<'a>,
    follower: Follower<'a>,
    loaded: Vec<Lit>,
    is_loaded: Vec<bool>,
    /// How many formulas the first set after the last unloading needed, and the effort by then.
    last_unload: Option<(usize, usize)>,
    /// The formulas of the set being saturated, with the most urgent first.
    assumptions: Vec<Lit>,
    pub(super) proposals: u64,
    pub(super) journal: Option<Journal>,
}

impl<'a> Saturator<'a> {
    pub(super) fn new(
        closure: &'a Closure,
        zones: &'a Zones,
        budget: &Budget,
        journal: Option<Journal>,
    ) -> Self {
        let saturation = Saturation::new(closure, zones, budget);
        let mut solver = Solver::new(budget.tuning, journal.is_some());
        solver.add_variables(saturation.ways.variables);
        Self {
            closure,
            solver,
            saturation,
            follower: Follower::new(closure, zones),
            loaded: Vec::new(),
            is_loaded: vec![false; closure.table_size()],
            last_unload: None,
            assumptions: Vec::new(),
            proposals: 0,
            journal,
        }
    }

    /// Makes every saturation satisfy the invariants.
    pub(super) fn impose(&mut self, invariants: Invariants) {
        for &formula in &invariants.formulas {
            self.forbid(&[!formula], Origin::Lemma, |_, _| Some(Why::Invariant));
        }
        self.saturation.impose(invariants);
    }

    /// The formulas of the latest saturation.
    pub(super) fn reached(&self) -> &[Lit] {
        self.saturation.reached()
    }

    pub(super) fn invariants(&self) -> &Invariants {
        &self.saturation.invariants
    }

    /// The log, the journal and the meaning of each choice variable, if they were kept.
    pub(super) fn into_records(self) -> Option<(Log, Journal, Vec<Choice>)> {
        Some((self.solver.into_log()?, self.journal?, self.saturation.ways.choices(self.closure)))
    }

    /// Rules out every saturation that has all of `together`, which must not repeat a literal. If
    /// there is a journal, `why` gives the reason.
    pub(super) fn forbid(
        &mut self,
        together: &[Lit],
        origin: Origin,
        why: impl FnOnce(&mut Journal, StepId) -> Option<Why>,
    ) {
        let step = self.solver.add_clause(together.iter().map(|&lit| !lit), origin);
        if let Some((journal, step)) = self.journal.as_mut().zip(step)
            && let Some(why) = why(journal, step)
        {
            journal.explain(step, why);
        }
    }

    /// The same, until the temporary clauses are dropped.
    pub(super) fn suppose_never(&mut self, together: &[Lit]) {
        self.solver.add_clause(together.iter().map(|&lit| !lit), Origin::Temporary);
    }

    pub(super) fn drop_temporaries(&mut self) {
        self.solver.remove_all(Origin::Temporary);
    }

    /// Saturates a set. A core keeps to `preferred`, a part of the set, where it can.
    pub(super) fn propose(
        &mut self,
        set: &[Lit],
        forest: &Forest,
        preferred: &[Lit],
        budget: &Budget,
    ) -> Result<Proposal, Reason> {
        self.unload_if_crowded(budget);
        budget.spend(self.load(set))?;
        self.assumptions.clear();
        // Outer formulas last longer than their parts, so a core of them rules out more.
        let rest = preferred.iter().chain(set.iter().rev()).copied();
        self.assumptions.extend(forest.formulas().chain(rest));
        loop {
            self.saturation.start(&self.assumptions);
            self.solver.start(budget);
            let solution = self.solver.resume(&self.assumptions, &mut self.saturation, budget)?;
            if let Some(core) = self.core(solution) {
                return Ok(Proposal::Core(core));
            }
            budget.spend(self.saturation.reached().len())?;
            match self.follower.local_cycle(&self.saturation) {
                Some(cycle) => {
                    budget.note(Technique::LocalCycles);
                    self.forbid(&cycle, Origin::Lemma, |_, _| Some(Why::Cycle));
                }
                None => return Ok(Proposal::Saturated(self.keep(set, forest))),
            }
        }
    }

    /// A core, if propagation alone refutes these formulas, which a saturation has had.
    pub(super) fn propagate(
        &mut self,
        formulas: &[Lit],
        budget: &Budget,
    ) -> Result<Option<Core>, Reason> {
        self.assumptions.clear();
        self.assumptions.extend(formulas.iter().rev());
        self.solver.start(budget);
        let solution = self.solver.resume(&self.assumptions, &mut Undecided, budget)?;
        Ok(self.core(solution))
    }

    fn core(&self, solution: Solution) -> Option<Core> {
        let Solution::Core(mut formulas) = solution else { return None };
        formulas.sort_unstable();
        Some(Core { formulas, step: self.solver.latest_step() })
    }

    fn keep(&mut self, set: &[Lit], forest: &Forest) -> Saturated {
        self.proposals += 1;
        let (mut atoms, mut literals) = (Vec::new(), Vec::new());
        for &formula in self.saturation.reached() {
            match self.closure.kind(formula) {
                Kind::Atom(atom) if !formula.is_negative() => atoms.push(atom),
                Kind::Modal(label) => literals.push((label, formula)),
                _ => {}
            }
        }
        literals.sort_unstable();
        Saturated {
            atoms: atoms.as_slice().into(),
            literals: literals.iter().map(|&(_, literal)| literal).collect(),
            flow: self.follower.follow(forest, set, &self.saturation),
        }
    }

    /// Gives the solver the definitions that a set needs, and returns how many were new.
    fn load(&mut self, set: &[Lit]) -> usize {
        let start = self.loaded.len();
        let invariants = if start == 0 { self.invariants().formulas.clone() } else { Vec::new() };
        invariants.iter().chain(set).for_each(|&formula| self.enqueue(formula));
        let mut next = start;
        while let Some(&formula) = self.loaded.get(next) {
            next += 1;
            if !matches!(self.closure.kind(formula), Kind::Atom(_) | Kind::Modal(_)) {
                self.define(formula);
                self.closure.parts(formula).iter().for_each(|&part| self.enqueue(part));
            }
        }
        self.last_unload.get_or_insert((next, self.solver.effort()));
        next - start
    }

    fn enqueue(&mut self, formula: Lit) {
        if !std::mem::replace(&mut self.is_loaded[formula.index()], true) {
            self.loaded.push(formula);
        }
    }

    fn define(&mut self, formula: Lit) {
        if self.closure.kind(formula) != Kind::Or {
            for &part in self.closure.parts(formula) {
                self.solver.add_clause([!formula, part], Origin::Definition);
            }
            return;
        }
        let ways = self.saturation.ways.of(formula);
        let choices = ways.iter().map(|way| way.choice);
        self.solver.add_clause([!formula].into_iter().chain(choices), Origin::Definition);
        for way in ways.iter().filter(|way| way.defers()) {
            self.solver.add_clause([!way.choice, way.disjunct], Origin::Definition);
        }
    }

    /// An atom propagates into every loaded formula that has it, at any modal depth. Without this,
    /// a deep formula would take quadratic time.
    fn unload_if_crowded(&mut self, budget: &Budget) {
        let Some((needed, effort)) = self.last_unload else { return };
        let loaded = self.loaded.len();
        if loaded > 4 * needed + budget.threshold(Threshold::SpareDefinitions)
            && self.solver.effort() - effort > budget.threshold(Threshold::UnloadAfter) * loaded
            && budget.take_up(Technique::UnloadDefinitions)
        {
            self.solver.remove_all(Origin::Definition);
            self.loaded.drain(..).for_each(|formula| self.is_loaded[formula.index()] = false);
            self.last_unload = None;
        }
    }
}
