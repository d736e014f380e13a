//! What a one-step solver is asked, and what it answers.
//!
//! Invariant: a solver sees positions, never formulas. Selecting more positions can only help a
//! literal, and a selection is available unless it includes a forbidden one.

use smallvec::SmallVec;

use super::Operator;
use crate::base::budget::{Budget, Reason};
use crate::base::id::id;
use crate::number::Real;

id!(
    /// An argument of a modal literal. Literals share one where no trace can tell them apart.
    Position
);

/// The positions that one successor must satisfy, in ascending order.
pub(crate) type Selection = Vec<Position>;

#[derive(Clone, Debug)]
pub(crate) struct Literal<'a> {
    pub(crate) operator: &'a Operator,
    /// A position may occur more than once.
    pub(crate) arguments: SmallVec<[Position; 4]>,
}

/// The modal literals of one state under one label. There may be none.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Problem<'a> {
    /// Positions are numbered from 0 up to this.
    pub(crate) positions: usize,
    pub(crate) literals: &'a [Literal<'a>],
    /// No successor may include one of these. The empty selection forbids every successor.
    pub(crate) forbidden: &'a [Selection],
}

impl Problem<'_> {
    /// Whether a selection includes a forbidden one.
    pub(crate) fn forbids(&self, selection: &[Position]) -> bool {
        let is_selected = |position: &Position| selection.binary_search(position).is_ok();
        self.forbidden.iter().any(|set| set.iter().all(is_selected))
    }
}

#[derive(Clone, Debug)]
pub(crate) enum Answer {
    Witness(Witness),
    /// Indices of literals that cannot hold together. The fewer, the more the search learns.
    Core(Vec<usize>),
}

/// Available selections, each with as few positions as it can, and how they are put together.
#[derive(Clone, Debug)]
pub(crate) struct Witness {
    pub(crate) selections: Vec<Selection>,
    pub(crate) shape: Shape,
}

/// Indices refer to [`Witness::selections`].
#[derive(Clone, Debug)]
pub(crate) enum Shape {
    /// One edge of weight 1 per selection.
    Set,
    /// One edge per selection, with this positive weight.
    Weights(Vec<Real>),
    Neighbourhoods(Vec<Vec<usize>>),
    /// How many moves each agent has, and the outcome of each joint move, last agent fastest.
    Game {
        moves: Vec<u32>,
        outcomes: Vec<usize>,
    },
}

/// All that the search needs to know of a logic.
pub(crate) trait OneStep {
    /// Decides the problem. The same problems in the same order get the same answers.
    fn solve(&mut self, problem: Problem<'_>, budget: &Budget) -> Result<Answer, Reason>;
}
