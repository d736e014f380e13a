//! The accepted clauses, and the rules that add one at a time.

use rustc_hash::FxHashMap;

use super::closure::{Closure, Kind};
use super::facts::Conflict;
use super::failure::{Checked, require};
use super::graph::is_odd;
use super::paths::Paths;
use crate::base::budget::Budget;
use crate::certificate::steps::{ClauseId, Lit};

pub(super) struct Clauses<'a> {
    closure: &'a Closure<'a>,
    budget: &'a Budget,
    /// Each of their literals has a variable.
    clauses: Vec<Box<[Lit]>>,
    /// For each guard, the sets of literals that it supposes never to hold together.
    hypotheses: FxHashMap<Lit, Vec<Vec<Lit>>>,
    /// A literal is true in the current propagation if its entry is `clock`.
    true_since: Vec<usize>,
    clock: usize,
}

impl<'a> Clauses<'a> {
    pub(super) fn new(closure: &'a Closure, budget: &'a Budget) -> Self {
        let (clauses, hypotheses) = Default::default();
        let true_since = vec![0; closure.table_size()];
        Self { closure, budget, clauses, hypotheses, true_since, clock: 0 }
    }

    pub(super) fn len(&self) -> usize {
        self.clauses.len()
    }

    pub(super) fn get(&self, clause: ClauseId) -> Checked<&[Lit]> {
        Ok(self.clauses.get(clause.0).ok_or("it cites a clause that has not been derived")?)
    }

    /// Each in ascending order.
    pub(super) fn hypotheses(&self, guard: Lit) -> &[Vec<Lit>] {
        self.hypotheses.get(&guard).map_or(&[], Vec::as_slice)
    }

    pub(super) fn refute(&self, formula: Lit) -> bool {
        self.clauses.iter().any(|clause| clause.iter().all(|&lit| lit == !formula))
    }

    /// Requires that the clause rules out a state with these formulas, in ascending order.
    pub(super) fn rules_out(&self, clause: ClauseId, formulas: &[Lit]) -> Checked {
        let clause = self.get(clause)?;
        self.budget.spend(clause.len())?;
        let is_denied = |&lit: &Lit| formulas.binary_search(&!lit).is_ok();
        require(clause.iter().all(is_denied), "a cited clause does not rule out its conflict")
    }

    /// Accepts that these literals never hold together.
    pub(super) fn forbid<'l>(&mut self, together: impl IntoIterator<Item = &'l Lit>) -> Checked {
        self.accept(together.into_iter().map(|&lit| !lit).collect())
    }

    /// A conjunction implies a conjunct, a fixpoint its unfolding, and a choice its disjunct. A
    /// disjunction implies that for one of its disjuncts, that or the choice of it holds.
    pub(super) fn define(&mut self, clause: &[Lit]) -> Checked {
        let closure = self.closure;
        let (&first, rest) = clause.split_first().ok_or("a definition is not empty")?;
        let defined = !first;
        let follows = match (closure.kind(defined), rest) {
            (Kind::All, &[part]) => closure.has_part(defined, part),
            (Kind::NoFormula, &[part]) => closure.choice(defined).is_some_and(|c| c.1 == part),
            (Kind::Any, _) => {
                let own_choice = |lit: Lit| closure.choice(lit).filter(|c| c.0 == defined);
                let disjunct = |&lit: &Lit| own_choice(lit).map_or(lit, |choice| choice.1);
                let mut offered: Vec<Lit> = rest.iter().map(disjunct).collect();
                offered.sort_unstable();
                closure.parts(defined).all(|part| offered.binary_search(&part).is_ok())
            }
            _ => false,
        };
        require(follows, "it is no definition")?;
        self.accept(clause.into())
    }

    /// With the clause false, each hint in turn has one literal left, until one has none.
    pub(super) fn rup(&mut self, clause: &[Lit], hints: &[ClauseId]) -> Checked {
        self.require_variables(clause)?;
        self.clock += 1;
        clause.iter().for_each(|&lit| self.true_since[(!lit).index()] = self.clock);
        if clause.iter().any(|lit| self.true_since[lit.index()] == self.clock) {
            return self.accept(clause.into());
        }
        for &hint in hints {
            let literals = self.get(hint)?;
            self.budget.spend(1 + literals.len() / 4)?;
            let mut left =
                literals.iter().filter(|&&l| self.true_since[(!l).index()] != self.clock);
            let Some(&unit) = left.next() else { return self.accept(clause.into()) };
            require(left.all(|&lit| lit == unit), "a hint has two literals left")?;
            self.true_since[unit.index()] = self.clock;
        }
        Err("the hints lead to no contradiction".into())
    }

    /// With these choices a least fixpoint would be unfolded for ever within one state.
    pub(super) fn cycle(&mut self, formula: Lit, choices: &[Lit]) -> Checked {
        let level = self.closure.priority(formula);
        let is_bad = self.closure.kind(formula) == Kind::All && is_odd(level);
        let paths = Paths::new(self.closure, choices, self.budget)?;
        let ends = paths.ends(self.closure.parts(formula).collect(), level)?;
        require(is_bad && ends.contains(&formula), "the choices close no bad cycle")?;
        self.forbid(choices.iter().chain([&formula]))
    }

    /// The literals would need a successor with one of the conflicts, and there is none.
    pub(super) fn modal(
        &mut self,
        literals: &[Lit],
        conflicts: &[Conflict],
        cited: &[ClauseId],
    ) -> Checked {
        require(conflicts.len() == cited.len(), "each conflict needs one clause")?;
        for (conflict, &clause) in conflicts.iter().zip(cited) {
            self.rules_out(clause, &conflict.formulas)?;
        }
        self.forbid(literals)
    }

    /// A guard may be read as false, so anything may be supposed under it.
    pub(super) fn suppose(&mut self, guard: Lit, never: &[Lit]) -> Checked {
        require(self.closure.is_guard(guard), "it names no guard")?;
        let is_guard = |&lit: &Lit| self.closure.is_guard(lit) || self.closure.is_guard(!lit);
        require(!never.iter().any(is_guard), "a hypothesis speaks of a guard")?;
        self.hypotheses.entry(guard).or_default().push(ascending(never));
        self.forbid(never.iter().chain([&guard]))
    }

    fn accept(&mut self, clause: Box<[Lit]>) -> Checked {
        self.require_variables(&clause)?;
        self.budget.spend(2 + clause.len())?;
        self.clauses.push(clause);
        Ok(())
    }

    fn require_variables(&self, literals: &[Lit]) -> Checked {
        let is_listed = |lit: &Lit| lit.index() < self.true_since.len();
        require(literals.iter().all(is_listed), "a literal has no variable")
    }
}

/// In ascending order, and each once.
pub(super) fn ascending<'a>(literals: impl IntoIterator<Item = &'a Lit>) -> Vec<Lit> {
    let mut literals: Vec<Lit> = literals.into_iter().copied().collect();
    literals.sort_unstable();
    literals.dedup();
    literals
}
