//! Settles the positions that no successor can select, and those that every successor may.
//!
//! Invariant: a position is barred only for a reason, which a core must include. Granting a position
//! helps every literal, so it needs none.

use super::blame::{Blame, Solved};
use super::condition::Condition;
use crate::base::budget::{Budget, Reason};
use crate::solver::onestep::Selection;

/// What is left of a problem.
pub(super) struct Presolved<'a> {
    /// The positions that every successor may select.
    pub(super) granted: Vec<usize>,
    /// Each over positions that are neither granted nor barred, and each able to fail.
    pub(super) conditions: Vec<(Condition, Blame)>,
    /// Each within the positions of the conditions.
    pub(super) forbidden: Vec<&'a Selection>,
}

/// For each position, the literals that make its measure 0, and those that make it 1.
struct Extremes {
    barred: Vec<Option<Blame>>,
    forced: Vec<Option<Blame>>,
}

pub(super) fn presolve<'a>(
    positions: usize,
    conditions: &[Condition],
    forbidden: &'a [Selection],
    budget: &Budget,
) -> Result<Solved<Presolved<'a>>, Reason> {
    let size = conditions.iter().map(|c| 2 * c.terms.len()).sum::<usize>() + forbidden.len() + 1;
    let mut extremes = Extremes { barred: vec![None; positions], forced: vec![None; positions] };
    loop {
        budget.spend(size)?;
        match extremes.bar(forbidden).and_then(|barred| Ok(extremes.force(conditions)? || barred)) {
            Ok(true) => {}
            Ok(false) => break,
            Err(blame) => return Ok(Err(blame)),
        }
    }
    let mut value: Vec<Option<bool>> =
        extremes.barred.iter().map(|why| why.as_ref().map(|_| false)).collect();
    let mut rest = Presolved {
        granted: Vec::new(),
        conditions: Vec::new(),
        forbidden: forbidden.iter().collect(),
    };
    for (index, condition) in conditions.iter().enumerate() {
        let blame = extremes.with_reasons_for_zeros(index, condition);
        rest.conditions.push((condition.restricted(|position| value[position]), blame));
    }
    loop {
        budget.spend(size + positions)?;
        if !rest.grant(&mut value) {
            return Ok(Ok(rest));
        }
    }
}

impl Extremes {
    /// Bars each position that would complete a forbidden selection, and tells whether any was new.
    fn bar(&mut self, forbidden: &[Selection]) -> Solved<bool> {
        let mut changed = false;
        for selection in forbidden {
            let positions = || selection.iter().map(|position| position.index());
            let blame = || positions().flat_map(|position| &self.forced[position]).collect();
            let mut open = positions().filter(|&position| self.forced[position].is_none());
            match (open.next(), open.next()) {
                (None, _) => return Err(blame()),
                (Some(last), None) if self.barred[last].is_none() => {
                    self.barred[last] = Some(blame());
                    changed = true;
                }
                _ => {}
            }
        }
        Ok(changed)
    }

    /// Forces the positions of conditions that hold only at their best, and tells whether any was new.
    fn force(&mut self, conditions: &[Condition]) -> Solved<bool> {
        let mut changed = false;
        for (index, condition) in conditions.iter().enumerate() {
            let is_open = |position: usize| self.barred[position].is_none();
            let slack = condition.slack_at(is_open);
            if !condition.admits(&slack) {
                return Err(self.with_reasons_for_zeros(index, condition));
            }
            for term in condition.terms.iter().filter(|_| slack.is_zero()) {
                let open = || term.measures().filter(|&position| is_open(position));
                // A failing product is 0 as soon as one factor is, so it forces only a lone position.
                let binds = match term.failing {
                    true => open().min() == open().max(),
                    false => term.measures().all(is_open),
                };
                for position in open().filter(|_| binds) {
                    if self.forced[position].is_none() {
                        self.forced[position] = Some(self.with_reasons_for_zeros(index, condition));
                        changed = true;
                    }
                }
            }
        }
        Ok(changed)
    }

    fn with_reasons_for_zeros(&self, index: usize, condition: &Condition) -> Blame {
        let mut blame: Blame =
            condition.measures().flat_map(|position| &self.barred[position]).collect();
        blame.include(&Blame::of(index));
        blame
    }
}

impl Presolved<'_> {
    /// Drops what no longer matters, grants the positions in no conflict, and tells whether any was.
    fn grant(&mut self, value: &mut [Option<bool>]) -> bool {
        self.conditions.retain(|(condition, _)| !condition.admits(&condition.slack_at(|_| false)));
        let mut wanted = vec![false; value.len()];
        self.conditions
            .iter()
            .flat_map(|(c, _)| c.measures())
            .for_each(|position| wanted[position] = true);
        self.forbidden
            .retain(|selection| selection.iter().all(|position| wanted[position.index()]));
        self.forbidden
            .iter()
            .copied()
            .flatten()
            .for_each(|position| wanted[position.index()] = false);
        let before = self.granted.len();
        for position in (0..value.len()).filter(|&position| wanted[position]) {
            value[position] = Some(true);
            self.granted.push(position);
        }
        for (condition, _) in &mut self.conditions {
            if condition.measures().any(|position| wanted[position]) {
                *condition = condition.restricted(|position| value[position]);
            }
        }
        self.granted.len() > before
    }
}
