//! The one-step problem of monotone neighbourhood frames.
//!
//! Invariant: each box has a neighbourhood of its own, which meets each diamond in one successor.
//! So no selection needs more than one box and one diamond. Where that would make many successors,
//! the boxes that are in no forbidden selection form a *crowd* that acts as one, and so do such
//! diamonds. A forbidden selection still meets at most one box and one diamond of any successor.

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;
use smallvec::{SmallVec, smallvec};

use super::{Answer, OneStep, Operator, Position, Problem, Selection, Shape, Witness};
use crate::base::budget::{Budget, Reason};
use crate::base::graph::ascending;
use crate::base::tuning::{Technique, Threshold};

/// With more forbidden selections than this, crowds have failed too often to be tried again.
const FEW_CONFLICTS: usize = 16;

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
        let crowds = insides.len() * meetings.len() > budget.threshold(Threshold::FewPairs)
            && problem.forbidden.len() <= FEW_CONFLICTS
            && budget.take_up(Technique::Crowds);
        let apart = crowds.then(|| ascending(problem.forbidden.iter().flatten().copied()));
        let [boxes, diamonds] = [insides, meetings].map(|all| groups(all, apart.as_deref()));
        witness(&boxes, &diamonds, budget).map(Answer::Witness)
    }
}

type Group = SmallVec<[Position; 2]>;

/// Each position alone, or else those that must be kept `apart` alone and the others in a crowd.
fn groups(positions: Vec<Position>, apart: Option<&[Position]>) -> Vec<Group> {
    let is_alone = |p: &Position| apart.is_none_or(|apart| apart.binary_search(p).is_ok());
    let crowd: Group = positions.iter().copied().filter(|p| !is_alone(p)).collect();
    let alone = positions.into_iter().filter(is_alone).map(|position| smallvec![position]);
    alone.chain(Some(crowd).filter(|crowd| !crowd.is_empty())).collect()
}

fn witness(boxes: &[Group], diamonds: &[Group], budget: &Budget) -> Result<Witness, Reason> {
    let mut selections: IndexSet<Selection, FxBuildHasher> = IndexSet::default();
    let mut family = Vec::with_capacity(boxes.len());
    for inside in boxes {
        budget.spend(diamonds.iter().map(|met| met.len() + inside.len()).sum())?;
        // Any member of the neighbourhood meets a diamond with the box's own argument.
        let needed = diamonds.iter().filter(|&met| met != inside || diamonds.len() == 1);
        let members = needed
            .map(|met| selections.insert_full(ascending(inside.iter().chain(met).copied())).0);
        family.push(members.collect());
    }
    Ok(Witness {
        selections: selections.into_iter().collect(),
        shape: Shape::Neighbourhoods(family),
    })
}
