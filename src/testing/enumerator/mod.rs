//! The enumerator: every small model in turn, judged by the model checker. It is naive on purpose,
//! and shares nothing with the engines.
//!
//! Invariant: a [`Size`] is tried only after all sizes that are no larger in both respects. So a
//! model with an unreachable state can be skipped, since its reachable part has been tried. That part
//! keeps the assumptions too.

mod rows;
mod size;
#[cfg(test)]
mod tests;

use crate::base::budget::{Budget, Reason};
use crate::base::logic::Logic;
use crate::model::structure::State;
use crate::model::{CheckError, Checker, Model};
use crate::syntax::Formula;
use crate::syntax::tree::{AtomId, LabelId};
use rows::Row;
pub(crate) use size::Bounds;
use size::Size;

/// What the enumerator found.
#[derive(Clone, Debug)]
pub(crate) enum Enumeration {
    /// The formula is satisfiable.
    Found(Model),
    /// It has no model within these bounds, which says nothing about larger ones.
    Exhausted(Bounds),
}

/// Tries sizes in the order of their number of models, until `work` is spent.
pub(crate) fn enumerate(formula: &Formula, work: u64) -> Result<Enumeration, CheckError> {
    let mut bounds = Bounds::new(formula);
    match search(formula, &mut bounds, &Budget::new(None, Some(work), None)) {
        Ok(Some(model)) => Ok(Enumeration::Found(model)),
        Ok(None) | Err(CheckError::Undecided(Reason::WorkLimit)) => {
            Ok(Enumeration::Exhausted(bounds))
        }
        Err(fault) => Err(fault),
    }
}

fn search(
    formula: &Formula,
    bounds: &mut Bounds,
    budget: &Budget,
) -> Result<Option<Model>, CheckError> {
    let checker = Checker::new(formula, budget)?;
    let labels = checker.labels().to_vec();
    let logics: Vec<Logic> = labels.iter().map(|&label| formula.logic_of(label)).collect();
    let schedule = Size::schedule(formula, &logics);
    let mut search = Search { formula, labels, logics, checker, budget };
    for size in schedule {
        if let Some(model) = search.try_size(size)? {
            return Ok(Some(model));
        }
        bounds.record(size);
    }
    Ok(None)
}

struct Search<'a> {
    formula: &'a Formula,
    labels: Vec<LabelId>,
    /// One for each of `labels`.
    logics: Vec<Logic>,
    checker: Checker<'a>,
    budget: &'a Budget,
}

impl Search<'_> {
    /// A frame is one row for each state and label.
    fn try_size(&mut self, size: Size) -> Result<Option<Model>, CheckError> {
        let Formula { logic, agents, .. } = *self.formula;
        let of_label = |&logic: &Logic| rows::all(logic, agents, size.within(logic), self.budget);
        let rows: Vec<Vec<Row>> = self.logics.iter().map(of_label).collect::<Result<_, _>>()?;
        let blank = State { atoms: Vec::new(), successors: rows::blank(logic, agents) };
        let mut model = Model::for_formula(self.formula, vec![blank; size.states]);
        let mut choice = vec![0; size.states * self.labels.len()];
        loop {
            self.budget.spend(1 + choice.len())?;
            let chosen = || choice.iter().zip(rows.iter().cycle()).map(|(&row, all)| &all[row]);
            if size.width == 1 || chosen().any(|row| row.width == size.width) {
                self.build_frame(&mut model, chosen())?;
                if is_connected(&model) && self.try_valuations(&mut model)? {
                    return Ok(Some(model));
                }
            }
            if !advance(&mut choice, rows.iter().map(Vec::len).cycle()) {
                return Ok(None);
            }
        }
    }

    fn build_frame<'r>(
        &self,
        model: &mut Model,
        mut rows: impl Iterator<Item = &'r Row>,
    ) -> Result<(), Reason> {
        for state in &mut model.states {
            rows::clear(&mut state.successors);
            for (&label, row) in self.labels.iter().zip(&mut rows) {
                self.budget.spend(row.successors.size())?;
                row.add_to(&mut state.successors, label);
            }
        }
        Ok(())
    }

    /// Leaves the model with a valuation that satisfies the formula, or with no atom true.
    fn try_valuations(&mut self, model: &mut Model) -> Result<bool, CheckError> {
        while !self.checker.holds(model, self.budget)? {
            let atoms = model.atoms.len();
            if !model.states.iter_mut().any(|state| next_subset(&mut state.atoms, atoms)) {
                return Ok(false);
            }
        }
        Ok(true)
    }
}

/// Steps an odometer. It returns to all zeros, and gives false, after its last reading.
fn advance(digits: &mut [usize], bases: impl Iterator<Item = usize>) -> bool {
    digits.iter_mut().zip(bases).any(|(digit, base)| {
        *digit = (*digit + 1) % base;
        *digit != 0
    })
}

/// The same for an ascending set of the first `atoms` atoms, read as a binary number.
fn next_subset(set: &mut Vec<AtomId>, atoms: usize) -> bool {
    let carried = set.iter().zip(0..).take_while(|&(atom, place)| atom.index() == place).count();
    set.drain(..carried);
    if carried < atoms {
        set.insert(0, AtomId::new(carried));
    }
    carried < atoms
}

fn is_connected(model: &Model) -> bool {
    let mut reached: u32 = 1;
    let follow = |reached: u32, (state, index): (&State, u32)| {
        let mut more = reached;
        if reached >> index & 1 == 1 {
            state.successors.for_each_target(None, |to| more |= 1 << to.index());
        }
        more
    };
    for _ in 1..model.states.len() {
        reached = model.states.iter().zip(0..).fold(reached, follow);
    }
    reached.count_ones() as usize == model.states.len()
}
