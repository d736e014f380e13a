//! The one-step problem of monotone neighbourhood frames.
//!
//! Invariant: each box has a neighbourhood of its own, which meets each diamond in one successor.
//! So no selection has more than one box and one diamond.

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use super::{Answer, OneStep, Operator, Position, Problem, Selection, Shape, Witness};
use crate::base::budget::{Budget, Reason};

pub(super) struct Monotone;

/// For each position, a literal of one kind that has it as its argument.
struct Holders(Vec<Option<usize>>);

impl Holders {
    fn new(problem: Problem<'_>, operator: &Operator) -> Self {
        let mut holders = vec![None; problem.positions];
        for (index, literal) in problem.literals.iter().enumerate() {
            if literal.operator == operator {
                holders[literal.arguments[0].index()] = Some(index);
            }
        }
        Self(holders)
    }

    fn positions(&self) -> Vec<Position> {
        (0..self.0.len()).filter(|&place| self.0[place].is_some()).map(Position::new).collect()
    }

    fn of(&self, position: Position) -> Option<usize> {
        self.0[position.index()]
    }
}

impl OneStep for Monotone {
    fn solve(&mut self, problem: Problem<'_>, budget: &Budget) -> Result<Answer, Reason> {
        budget.spend(problem.positions + problem.literals.len() + problem.forbidden.len())?;
        let boxes = Holders::new(problem, &Operator::Box);
        let diamonds = Holders::new(problem, &Operator::Diamond);
        let (insides, meetings) = (boxes.positions(), diamonds.positions());
        if let (Some(&some_box), Some(&some_diamond)) = (insides.first(), meetings.first()) {
            let pair = |inside, met| Some(vec![boxes.of(inside)?, diamonds.of(met)?]);
            let blame = |forbidden: &Selection| match forbidden[..] {
                [] => pair(some_box, some_diamond),
                [only] => pair(only, some_diamond).or_else(|| pair(some_box, only)),
                [one, other] => pair(one, other).or_else(|| pair(other, one)),
                _ => None,
            };
            if let Some(core) = problem.forbidden.iter().find_map(blame) {
                return Ok(Answer::Core(core));
            }
        }
        witness(&insides, &meetings, budget).map(Answer::Witness)
    }
}

fn witness(boxes: &[Position], diamonds: &[Position], budget: &Budget) -> Result<Witness, Reason> {
    let mut selections: IndexSet<Selection, FxBuildHasher> = IndexSet::default();
    let mut family = Vec::with_capacity(boxes.len());
    for &inside in boxes {
        budget.spend(2 * diamonds.len())?;
        // Any member of the neighbourhood meets a diamond with the box's own argument.
        let needed = diamonds.iter().filter(|&&met| met != inside || diamonds.len() == 1);
        let members = needed.map(|&met| {
            let mut selection = vec![inside.min(met), inside.max(met)];
            selection.dedup();
            selections.insert_full(selection).0
        });
        family.push(members.collect());
    }
    Ok(Witness {
        selections: selections.into_iter().collect(),
        shape: Shape::Neighbourhoods(family),
    })
}
