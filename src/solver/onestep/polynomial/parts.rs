//! Splits a problem into parts that share no position.

use super::blame::Blame;
use super::condition::Condition;
use super::presolve::Presolved;
use crate::solver::onestep::{Position, Selection};

/// A problem over its own numbering of positions, so that it is recognised when it comes again.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(super) struct Part {
    pub(super) positions: usize,
    pub(super) conditions: Vec<Condition>,
    pub(super) forbidden: Vec<Selection>,
}

/// What a part's numbers mean in the whole problem.
#[derive(Clone, Default)]
pub(super) struct Origin {
    pub(super) positions: Vec<usize>,
    /// For each condition.
    pub(super) blames: Vec<Blame>,
}

/// Disjoint sets of numbers, each named after one of its members.
pub(super) struct Components(Vec<usize>);

impl Components {
    pub(super) fn new(count: usize) -> Self {
        Self((0..count).collect())
    }

    pub(super) fn join(&mut self, mut members: impl Iterator<Item = usize>) {
        let Some(first) = members.next() else { return };
        let name = self.name(first);
        for member in members {
            let other = self.name(member);
            self.0[other] = name;
        }
    }

    pub(super) fn name(&mut self, mut member: usize) -> usize {
        while self.0[member] != member {
            self.0[member] = self.0[self.0[member]];
            member = self.0[member];
        }
        member
    }
}

pub(super) fn split(positions: usize, problem: Presolved<'_>) -> Vec<(Part, Origin)> {
    let mut components = Components::new(positions);
    for (condition, _) in &problem.conditions {
        components.join(condition.measures());
    }
    for selection in &problem.forbidden {
        components.join(selection.iter().map(|position| position.index()));
    }
    let mut parts: Vec<(Part, Origin)> = Vec::new();
    let mut part_of: Vec<Option<usize>> = vec![None; positions];
    let mut local: Vec<Option<usize>> = vec![None; positions];
    for (mut condition, blame) in problem.conditions {
        let first =
            condition.measures().next().expect("a condition that can hold and can fail has a term");
        let index = *part_of[components.name(first)].get_or_insert(parts.len());
        parts.resize_with(parts.len().max(index + 1), Default::default);
        let (part, origin) = &mut parts[index];
        condition.rename(|position| {
            *local[position].get_or_insert_with(|| {
                origin.positions.push(position);
                origin.positions.len() - 1
            })
        });
        part.positions = origin.positions.len();
        part.conditions.push(condition);
        origin.blames.push(blame);
    }
    for selection in problem.forbidden {
        let mut renamed: Selection =
            selection.iter().filter_map(|p| local[p.index()]).map(Position::new).collect();
        renamed.sort_unstable();
        let index = part_of[components.name(selection[0].index())];
        parts[index.expect("some condition has the position")].0.forbidden.push(renamed);
    }
    parts.iter_mut().for_each(|(part, _)| part.forbidden.sort_unstable());
    parts
}
