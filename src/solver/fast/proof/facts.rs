//! One-step cores as instances of facts, each of which is proved once.

use rustc_hash::FxHashMap;

use super::Forcing;
use super::names::Names;
use crate::base::budget::{Budget, Reason};
use crate::base::graph::ascending;
use crate::base::logic::Logic;
use crate::certificate::steps::{self, Applied, Fact, FactId, LogicName, Proof};
use crate::solver::fast::closure::Closure;
use crate::solver::fast::sat::Lit;
use crate::solver::onestep::{Position, Selection, proof};

/// The work that each proof gets before its fact is left to trust.
const WORK: u64 = 1_000_000;
/// Beyond that, the proofs share this multiple of the work that the search has taken.
const SHARE: u64 = 16;

/// A fact with literals for its operators.
pub(super) struct Instance {
    pub(super) fact: FactId,
    pub(super) literals: Vec<Lit>,
    /// The conflicts that the fact needs, in its order.
    pub(super) conflicts: Vec<Conflict>,
}

pub(super) struct Conflict {
    /// In the positions of the step, as its selections are.
    pub(super) selection: Selection,
    /// In the order of the fact's positions, which is that of its operators.
    pub(super) arguments: Vec<Lit>,
}

/// Operators of a logic, and conflicts.
type Question = (Logic, Vec<Applied>, Vec<Vec<steps::Position>>);

pub(super) struct Facts<'a> {
    closure: &'a Closure,
    names: &'a Names<'a>,
    /// That of the certificate.
    usual: Logic,
    budget: &'a Budget,
    spare_work: u64,
    list: Vec<Fact>,
    /// By what was asked, before the proof dropped the conflicts that it does not need.
    known: FxHashMap<Question, FactId>,
}

impl<'a> Facts<'a> {
    pub(super) fn new(
        closure: &'a Closure,
        names: &'a Names,
        usual: Logic,
        budget: &'a Budget,
    ) -> Self {
        let spare_work = budget.spent().saturating_mul(SHARE);
        Self {
            closure,
            names,
            usual,
            budget,
            spare_work,
            list: Vec::new(),
            known: FxHashMap::default(),
        }
    }

    pub(super) fn into_list(self) -> Vec<Fact> {
        self.list
    }

    pub(super) fn instance(&mut self, forcing: &Forcing) -> Result<Instance, Reason> {
        self.budget.spend(8 * (forcing.literals.len() + forcing.conflicts.len()))?;
        // In this order and numbering, cores that differ only in their arguments are one fact.
        let mut sorted: Vec<_> = forcing.literals.iter().collect();
        sorted
            .sort_by_key(|(literal, _)| (self.names.operator_of(*literal), literal.is_negative()));
        let mut numbers: FxHashMap<Position, steps::Position> = FxHashMap::default();
        let mut origins: Vec<(Position, Lit)> = Vec::new();
        let mut operators: Vec<Applied> = Vec::with_capacity(sorted.len());
        for (literal, positions) in &sorted {
            let positions = positions.iter().zip(self.closure.parts(*literal)).map(|(&old, &f)| {
                *numbers.entry(old).or_insert_with(|| {
                    origins.push((old, f));
                    steps::Position(origins.len() - 1)
                })
            });
            let (operator, dual) = (self.names.operator_of(*literal), literal.is_negative());
            operators.push(Applied { operator, dual, positions: positions.collect() });
        }
        let renumber = |conflict: &Selection| ascending(conflict.iter().map(|old| numbers[old]));
        // Without numbers the operators meet, so any one conflict will do.
        let logic = self.closure.logic(forcing.label);
        let enough = if logic.has_numbers() { usize::MAX } else { 1 };
        let fact = self.fact(
            logic,
            operators,
            ascending(forcing.conflicts.iter().take(enough).map(renumber)),
        )?;
        let conflict = |positions: &Vec<steps::Position>| Conflict {
            selection: ascending(positions.iter().map(|position| origins[position.0].0)),
            arguments: positions.iter().map(|position| origins[position.0].1).collect(),
        };
        let conflicts = self.list[fact.0].conflicts.iter().map(conflict).collect();
        Ok(Instance {
            fact,
            literals: sorted.iter().map(|(literal, _)| *literal).collect(),
            conflicts,
        })
    }

    fn fact(
        &mut self,
        logic: Logic,
        operators: Vec<Applied>,
        conflicts: Vec<Vec<steps::Position>>,
    ) -> Result<FactId, Reason> {
        let question = (logic, operators, conflicts);
        if let Some(&known) = self.known.get(&question) {
            return Ok(known);
        }
        let (_, operators, conflicts) = question.clone();
        let own = (logic != self.usual).then_some(LogicName(logic));
        let mut fact = Fact { logic: own, operators, conflicts, proof: Proof::Meet };
        if logic.has_numbers() {
            let (work, start) = (WORK.saturating_add(self.spare_work), self.budget.spent());
            proof::prove(&mut fact, &self.names.operators, logic, work, self.budget)?;
            self.spare_work = self.spare_work.min(work.saturating_sub(self.budget.spent() - start));
        }
        self.list.push(fact);
        Ok(*self.known.entry(question).or_insert(FactId(self.list.len() - 1)))
    }
}
