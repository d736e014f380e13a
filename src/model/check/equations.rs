//! Nested fixpoints of monotone Boolean equations.
//!
//! Values are propagated as far as they are forced, which is linear and settles a system with one
//! kind of fixpoint. What is left is split into strongly connected components. In each, the
//! outermost fixpoints are assumed to have their starting value and the rest is solved. Whatever
//! comes out the other way in spite of that is final, and the remainder is tried again. This is
//! Zielonka's algorithm, on an explicit stack.
//!
//! Invariant: when a range of [`Solver::order`] is settled, all that it reads outside has a value.

use std::ops::Range;

use super::components::Components;
use crate::base::budget::{Budget, Reason};
use crate::base::id::id;

id!(/** The left side of an equation. */ Unknown);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Rule {
    /// The value comes from outside.
    Given,
    /// `decisive` if some input is, and otherwise its opposite.
    Junction { decisive: bool },
    /// Equal to its one input. The lowest rank on a cycle decides it: true if even.
    Fixpoint { rank: u32 },
    /// Some other monotone function of the inputs.
    Other,
}

/// Evaluates a [`Rule::Other`], with the inputs that have no value yet taken as the given one.
pub(super) type Other<'a> = &'a dyn Fn(&Equations, Unknown, bool) -> Result<bool, Reason>;

/// Every cycle passes through a [`Rule::Fixpoint`].
#[derive(Default)]
pub(super) struct Equations {
    rules: Vec<Rule>,
    values: Vec<Option<bool>>,
    /// Where the inputs of each equation end.
    ends: Vec<usize>,
    inputs: Vec<Unknown>,
}

impl Equations {
    pub(super) fn clear(&mut self) {
        self.rules.clear();
        self.values.clear();
        self.ends.clear();
        self.inputs.clear();
    }

    pub(super) fn len(&self) -> usize {
        self.rules.len()
    }

    /// Adds an input to the equation that is being written.
    pub(super) fn read(&mut self, input: Unknown) {
        self.inputs.push(input);
    }

    /// Ends the equation that is being written.
    pub(super) fn finish(&mut self, rule: Rule, value: Option<bool>) {
        self.rules.push(rule);
        self.values.push(value);
        self.ends.push(self.inputs.len());
    }

    #[inline]
    pub(super) fn give(&mut self, unknown: Unknown, value: bool) {
        self.values[unknown.index()] = Some(value);
    }

    #[inline]
    pub(super) fn value(&self, unknown: Unknown) -> Option<bool> {
        self.values[unknown.index()]
    }

    #[inline]
    pub(super) fn inputs(&self, unknown: Unknown) -> &[Unknown] {
        let start = unknown.index().checked_sub(1).map_or(0, |before| self.ends[before]);
        &self.inputs[start..self.ends[unknown.index()]]
    }

    fn rank(&self, unknown: Unknown) -> Option<u32> {
        match self.rules[unknown.index()] {
            Rule::Fixpoint { rank } => Some(rank),
            _ => None,
        }
    }

    /// The value of an input that settles the equation alone, unless its rule is [`Rule::Other`].
    #[inline]
    fn decisive(&self, unknown: Unknown) -> Option<bool> {
        match self.rules[unknown.index()] {
            Rule::Junction { decisive } => Some(decisive),
            Rule::Fixpoint { .. } => Some(true),
            Rule::Given | Rule::Other => None,
        }
    }
}

enum Task {
    Settle {
        range: Range<usize>,
        connected: bool,
    },
    /// The range has been solved with its outermost fixpoints assumed to have this value.
    Review {
        range: Range<usize>,
        assumed: bool,
    },
}

/// Memory that serves one system after another.
#[derive(Default)]
pub(super) struct Solver {
    order: Vec<Unknown>,
    tasks: Vec<Task>,
    /// The equations that read each unknown, and where those of each begin.
    readers: Vec<Unknown>,
    first_reader: Vec<usize>,
    /// Not 0 while an equation takes part in a propagation: for a junction, its inputs without a
    /// value, and for [`Rule::Other`] [`CLEAN`] or [`STALE`].
    pending: Vec<u32>,
    forced: Vec<(Unknown, bool)>,
    stale: Vec<Unknown>,
    components: Components,
}

const CLEAN: u32 = 1;
const STALE: u32 = 2;

impl Solver {
    /// Gives every unknown its value.
    pub(super) fn solve(
        &mut self,
        equations: &mut Equations,
        other: Other<'_>,
        budget: &Budget,
    ) -> Result<(), Reason> {
        self.prepare(equations);
        self.settle(equations, 0..self.order.len(), false, other, budget)?;
        while let Some(task) = self.tasks.pop() {
            match task {
                Task::Settle { range, connected } => {
                    self.settle(equations, range, connected, other, budget)?;
                }
                Task::Review { range, assumed } => self.review(equations, range, assumed),
            }
        }
        Ok(())
    }

    fn prepare(&mut self, equations: &Equations) {
        let count = equations.len();
        let all = (0..count).map(Unknown::new);
        self.tasks.clear();
        self.forced.clear();
        self.stale.clear();
        self.order.clear();
        self.order.extend(all.clone().filter(|&unknown| equations.value(unknown).is_none()));
        self.pending.clear();
        self.pending.resize(count, 0);

        self.first_reader.clear();
        self.first_reader.resize(count + 1, 0);
        equations.inputs.iter().for_each(|input| self.first_reader[input.index()] += 1);
        for index in 0..count {
            self.first_reader[index + 1] += self.first_reader[index];
        }
        self.readers.resize(equations.inputs.len(), Unknown::default());
        for reader in all {
            for input in equations.inputs(reader) {
                self.first_reader[input.index()] -= 1;
                self.readers[self.first_reader[input.index()]] = reader;
            }
        }
    }

    fn settle(
        &mut self,
        equations: &mut Equations,
        range: Range<usize>,
        connected: bool,
        other: Other<'_>,
        budget: &Budget,
    ) -> Result<(), Reason> {
        self.propagate(equations, range.clone(), other, budget)?;
        let rest = self.gather_unsettled(equations, range.clone());
        let ranks = self.order[rest.clone()].iter().filter_map(|&unknown| equations.rank(unknown));
        let Some(outermost) = ranks.clone().min() else { return Ok(()) };
        let assumed = outermost % 2 == 0;
        if ranks.clone().all(|rank| rank % 2 == outermost % 2) {
            self.order[rest].iter().for_each(|&unknown| equations.give(unknown, assumed));
        } else if connected && rest == range {
            let opposed = ranks.filter(|rank| rank % 2 != outermost % 2).min();
            for &unknown in &self.order[range.clone()] {
                if equations.rank(unknown).is_some_and(|rank| Some(rank) < opposed) {
                    equations.give(unknown, assumed);
                }
            }
            self.tasks.push(Task::Review { range: range.clone(), assumed });
            self.tasks.push(Task::Settle { range, connected: false });
        } else {
            let found = self.components.sort(equations, &mut self.order[rest.clone()], budget)?;
            self.tasks.extend(found.iter().rev().map(|component| Task::Settle {
                range: rest.start + component.start..rest.start + component.end,
                connected: true,
            }));
        }
        Ok(())
    }

    fn review(&mut self, equations: &mut Equations, range: Range<usize>, assumed: bool) {
        let unknowns = &self.order[range.clone()];
        if unknowns.iter().any(|&unknown| equations.value(unknown) != Some(assumed)) {
            for unknown in unknowns {
                equations.values[unknown.index()].take_if(|value| *value == assumed);
            }
            self.tasks.push(Task::Settle { range, connected: false });
        }
    }

    /// Moves the unknowns without a value to the front of the range, and returns their places.
    fn gather_unsettled(&mut self, equations: &Equations, range: Range<usize>) -> Range<usize> {
        let mut end = range.start;
        for place in range.clone() {
            self.pending[self.order[place].index()] = 0;
            if equations.value(self.order[place]).is_none() {
                self.order.swap(end, place);
                end += 1;
            }
        }
        range.start..end
    }

    /// Gives a value to every unknown of the range that the values so far force.
    fn propagate(
        &mut self,
        equations: &mut Equations,
        range: Range<usize>,
        other: Other<'_>,
        budget: &Budget,
    ) -> Result<(), Reason> {
        for place in range {
            let unknown = self.order[place];
            budget.spend(1 + equations.inputs(unknown).len() / 4)?;
            if equations.value(unknown).is_none() {
                self.enlist(equations, unknown);
            }
        }
        loop {
            // The costly rules wait, so that they see many new values at once.
            if let Some((unknown, value)) = self.forced.pop() {
                equations.give(unknown, value);
                budget.spend(1 + self.notify_readers(equations, unknown, value) / 4)?;
            } else if let Some(unknown) = self.stale.pop() {
                self.pending[unknown.index()] = CLEAN;
                if other(equations, unknown, false)? {
                    self.force(unknown, true);
                } else if !other(equations, unknown, true)? {
                    self.force(unknown, false);
                }
            } else {
                return Ok(());
            }
        }
    }

    #[inline]
    fn enlist(&mut self, equations: &Equations, unknown: Unknown) {
        let Some(decisive) = equations.decisive(unknown) else {
            self.pending[unknown.index()] = STALE;
            return self.stale.push(unknown);
        };
        let mut pending = 0;
        for &input in equations.inputs(unknown) {
            match equations.value(input) {
                Some(value) if value == decisive => return self.force(unknown, decisive),
                Some(_) => {}
                None => pending += 1,
            }
        }
        self.pending[unknown.index()] = pending;
        if pending == 0 {
            self.force(unknown, !decisive);
        }
    }

    #[inline]
    fn force(&mut self, unknown: Unknown, value: bool) {
        self.pending[unknown.index()] = 0;
        self.forced.push((unknown, value));
    }

    /// Returns the number of readers.
    #[inline]
    fn notify_readers(&mut self, equations: &Equations, input: Unknown, value: bool) -> usize {
        let places = self.first_reader[input.index()]..self.first_reader[input.index() + 1];
        for place in places.clone() {
            let reader = self.readers[place];
            let pending = &mut self.pending[reader.index()];
            match equations.decisive(reader) {
                _ if *pending == 0 => {}
                Some(decisive) if decisive == value || *pending == 1 => self.force(reader, value),
                Some(_) => *pending -= 1,
                None if *pending == CLEAN => {
                    *pending = STALE;
                    self.stale.push(reader);
                }
                None => {}
            }
        }
        places.len()
    }
}
