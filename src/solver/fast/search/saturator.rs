//! Proposes saturations of sets of formulas, and keeps what has been learnt about them.
//!
//! Invariant: at any state of any model, every lasting clause holds of the formulas that are true
//! there and of the choices that a winning strategy of the evaluation game makes. So a set that
//! contradicts them is unsatisfiable.

use super::saturation::Saturation;
use crate::base::budget::{Budget, Reason};
use crate::solver::fast::closure::{Closure, Kind};
use crate::solver::fast::sat::{Lit, Origin, Solution, Solver};
use crate::solver::fast::tracking::{Choices, Flow, Follower, Forest, Zones};
use crate::syntax::tree::AtomId;

/// Propagation steps per loaded formula after which loading afresh is cheap by comparison.
const UNLOAD_AFTER: usize = 32;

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
    /// These formulas of the set have no saturation that the clauses allow.
    Core(Vec<Lit>),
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
}

impl<'a> Saturator<'a> {
    pub(super) fn new(closure: &'a Closure, zones: &'a Zones) -> Self {
        let saturation = Saturation::new(closure, zones);
        let mut solver = Solver::default();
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
        }
    }

    /// Rules out every saturation that has all of `together`, which must not repeat a literal.
    pub(super) fn forbid(&mut self, together: &[Lit], origin: Origin) {
        self.solver.add_clause(together.iter().map(|&lit| !lit), origin);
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
        budget.spend(self.load(set))?;
        self.assumptions.clear();
        // Outer formulas last longer than their parts, so a core of them rules out more.
        let rest = preferred.iter().chain(set.iter().rev()).copied();
        self.assumptions.extend(forest.formulas().chain(rest));
        loop {
            self.saturation.start(&self.assumptions);
            let solution = self.solver.solve(&self.assumptions, &mut self.saturation, budget)?;
            if let Solution::Core(mut core) = solution {
                core.sort_unstable();
                return Ok(Proposal::Core(core));
            }
            budget.spend(self.saturation.reached().len())?;
            match self.follower.local_cycle(&self.saturation) {
                Some(cycle) => self.forbid(&cycle, Origin::Lemma),
                None => return Ok(Proposal::Saturated(self.keep(set, forest))),
            }
        }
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
        self.unload_if_crowded();
        let start = self.loaded.len();
        set.iter().for_each(|&formula| self.enqueue(formula));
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
    fn unload_if_crowded(&mut self) {
        let Some((needed, effort)) = self.last_unload else { return };
        let loaded = self.loaded.len();
        if loaded > 4 * needed + 256 && self.solver.effort() - effort > UNLOAD_AFTER * loaded {
            self.solver.remove_all(Origin::Definition);
            self.loaded.drain(..).for_each(|formula| self.is_loaded[formula.index()] = false);
            self.last_unload = None;
        }
    }
}
