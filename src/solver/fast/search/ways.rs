//! The ways to satisfy each disjunction, most promising first.
//!
//! Invariant: a disjunct that defers is chosen through a SAT variable of its own, which implies
//! it. Clauses can then speak of the choice, and not only of the disjunct's truth.

use crate::base::budget::Budget;
use crate::base::graph::Lists;
use crate::base::tuning::Technique;
use crate::solver::fast::closure::{Closure, Kind};
use crate::solver::fast::proof::Choice;
use crate::solver::fast::sat::Lit;
use crate::solver::fast::tracking::Zones;
use crate::solver::onestep::Operator;

#[derive(Clone, Copy, Default)]
pub(super) struct Way {
    pub(super) disjunct: Lit,
    /// The literal to assign: the disjunct itself unless it defers.
    pub(super) choice: Lit,
}

impl Way {
    pub(super) fn defers(self) -> bool {
        self.choice != self.disjunct
    }
}

pub(super) struct Ways {
    by_formula: Lists<Way>,
    /// The number of SAT variables: one a term, and one a deferring choice.
    pub(super) variables: usize,
}

impl Ways {
    pub(super) fn new(closure: &Closure, zones: &Zones, budget: &Budget) -> Self {
        let costs = budget.take_up(Technique::CheapestFirst).then(|| costs(closure));
        let mut ways = Self { by_formula: Lists::default(), variables: closure.table_size() / 2 };
        let mut sorted: Vec<Lit> = Vec::new();
        for &formula in closure.members().iter().filter(|&&f| closure.kind(f) == Kind::Or) {
            ways.skip_to(formula.index());
            sorted.extend_from_slice(closure.parts(formula));
            sorted.sort_by_key(|&part| {
                let stays = (zones.defers(formula, part), zones.stays_innermost(formula, part));
                (stays, costs.as_ref().map(|costs| costs[part.index()]))
            });
            ways.by_formula.push(sorted.drain(..).map(|disjunct| {
                if !zones.defers(formula, disjunct) {
                    return Way { disjunct, choice: disjunct };
                }
                ways.variables += 1;
                Way { disjunct, choice: Lit::positive(ways.variables - 1) }
            }));
        }
        ways.skip_to(closure.table_size());
        ways
    }

    pub(super) fn of(&self, disjunction: Lit) -> &[Way] {
        self.by_formula.get(disjunction.index())
    }

    /// What each choice variable stands for, in their order.
    pub(super) fn choices(&self, closure: &Closure) -> Vec<Choice> {
        let ways =
            closure.members().iter().flat_map(|&f| self.of(f).iter().map(move |way| (f, way)));
        ways.filter(|(_, way)| way.defers()).map(|(formula, way)| (formula, way.disjunct)).collect()
    }

    fn skip_to(&mut self, index: usize) {
        (self.by_formula.len()..index).for_each(|_| self.by_formula.push([]));
    }
}

/// A guess at how much each formula asks of the rest of the model.
fn costs(closure: &Closure) -> Vec<u32> {
    let mut costs: Vec<u32> = vec![0; closure.table_size()];
    for &formula in closure.members() {
        // An edge back to a binder finds 0 there.
        let parts = closure.parts(formula).iter().map(|part| costs[part.index()]);
        let total = parts.clone().fold(0, u32::saturating_add);
        costs[formula.index()] = match closure.kind(formula) {
            Kind::Atom(_) => 1,
            Kind::And => total,
            Kind::Or => parts.min().unwrap_or(u32::MAX),
            Kind::Modal(_) if needs_no_successor(closure.operator(formula)) => {
                total.saturating_add(8)
            }
            Kind::Modal(_) => total.saturating_add(32),
            Kind::Greatest => total.saturating_add(16),
            Kind::Least => total.saturating_add(64),
        };
    }
    costs
}

fn needs_no_successor(operator: &Operator) -> bool {
    match operator {
        Operator::Compare(inequality) => inequality.holding.is_empty(),
        other => *other == Operator::Box,
    }
}
