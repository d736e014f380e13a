//! What a modal literal with one argument asks of the successors, whatever its logic calls it.

use super::{Closure, Kind};
use crate::base::logic::Branching;
use crate::number::Integer;
use crate::solver::fast::sat::Lit;
use crate::solver::onestep::{Inequality, Monomial, Operator};
use crate::syntax::tree::LabelId;

/// Both hold of a box in serial logic, and neither of anything in monotone logic.
#[derive(Clone, Copy)]
pub(crate) struct Demand {
    pub(crate) label: LabelId,
    pub(crate) argument: Lit,
    /// The literal implies that some successor satisfies the argument.
    pub(crate) of_some: bool,
    /// It says that every successor does.
    pub(crate) of_all: bool,
}

impl Closure {
    pub(crate) fn demand(&self, literal: Lit) -> Option<Demand> {
        let (Kind::Modal(label), &[argument]) = (self.kind(literal), self.parts(literal)) else {
            return None;
        };
        let logic = self.logic(label);
        let (of_some, of_all) = match self.operator(literal) {
            _ if logic.branching() == Branching::Neighbourhoods => (false, false),
            Operator::Congruent(_) => (false, false),
            Operator::Diamond => (true, logic.has_one_successor()),
            Operator::Box => (!logic.allows_dead_ends(), true),
            Operator::Force(agents) => (true, agents.0.is_empty()),
            Operator::Allow(agents) => (true, agents.0.len() == self.agents as usize),
            Operator::Compare(Inequality { holding, failing, bound, strict }) => {
                let sum = |side: &[Monomial]| side.iter().map(|m| &m.coefficient).sum::<Integer>();
                let fails_at = |value: Integer| value < *bound || (*strict && value == *bound);
                if logic.has_probabilities() {
                    (fails_at(-sum(failing)), sum(holding) <= *bound)
                } else {
                    (fails_at(Integer::ZERO), holding.is_empty() && fails_at(-sum(failing)))
                }
            }
        };
        Some(Demand { label, argument, of_some, of_all })
    }
}
