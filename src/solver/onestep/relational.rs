//! The one-step problem of Kripke frames.
//!
//! Invariant: every successor selects all boxes, so the smallest selections are those with one
//! diamond each. On linear frames the one successor selects everything.

use super::{Answer, OneStep, Operator, Position, Problem, Selection, Shape, Witness};
use crate::base::budget::{Budget, Reason};

/// How many successors a state may have.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Kripke {
    Any,
    Serial,
    Linear,
}

impl OneStep for Kripke {
    fn solve(&mut self, problem: Problem<'_>, budget: &Budget) -> Result<Answer, Reason> {
        budget.spend(problem.literals.len() + problem.forbidden.len())?;
        // For each position that every successor selects, a literal that says so.
        let mut boxed: Vec<Option<usize>> = vec![None; problem.positions];
        let mut diamonds: Vec<(usize, Position)> = Vec::new();
        for (index, literal) in problem.literals.iter().enumerate() {
            let position = literal.arguments[0];
            if *self == Self::Linear || matches!(literal.operator, Operator::Box) {
                boxed[position.index()] = Some(index);
            } else {
                diamonds.push((index, position));
            }
        }
        for forbidden in problem.forbidden {
            if let Some(core) = self.blame(forbidden, &boxed, &diamonds) {
                return Ok(Answer::Core(core));
            }
        }
        let common: Selection = (0..problem.positions)
            .filter(|&position| boxed[position].is_some())
            .map(Position::new)
            .collect();
        budget.spend(diamonds.len() * common.len() / 4)?;
        let mut selections: Vec<Selection> = Vec::with_capacity(diamonds.len().max(1));
        for &(_, position) in &diamonds {
            if let Err(place) = common.binary_search(&position) {
                selections.push([&common[..place], &[position], &common[place..]].concat());
            }
        }
        if selections.is_empty() && (*self != Self::Any || !diamonds.is_empty()) {
            selections.push(common);
        }
        Ok(Answer::Witness(Witness { selections, shape: Shape::Set }))
    }
}

impl Kripke {
    /// The literals, if any, that force some successor to include `forbidden`.
    fn blame(
        self,
        forbidden: &Selection,
        boxed: &[Option<usize>],
        diamonds: &[(usize, Position)],
    ) -> Option<Vec<usize>> {
        let mut unboxed = forbidden.iter().filter(|p| boxed[p.index()].is_none());
        let diamond = match (unboxed.next(), unboxed.next()) {
            (None, _) if self != Self::Any => None,
            (None, _) => Some(diamonds.first()?),
            (Some(only), None) => Some(diamonds.iter().find(|(_, position)| position == only)?),
            _ => return None,
        };
        let boxes = forbidden.iter().filter_map(|p| boxed[p.index()]);
        Some(boxes.chain(diamond.map(|&(index, _)| index)).collect())
    }
}
