//! Strongly connected components of the equations that have no value yet, by Tarjan's algorithm.

use std::ops::Range;

use super::equations::{Equations, Unknown};
use crate::base::budget::{Budget, Reason};

const UNSEEN: u32 = 0;
const PLACED: u32 = u32::MAX;

#[derive(Default)]
pub(super) struct Components {
    /// The lowest height on `open` that each unknown is known to reach, counted from 1.
    low: Vec<u32>,
    open: Vec<Unknown>,
    path: Vec<Visit>,
    sorted: Vec<Unknown>,
    found: Vec<Range<usize>>,
}

struct Visit {
    unknown: Unknown,
    height: u32,
    next_input: usize,
}

impl Components {
    /// Puts each component after those that it reads, and returns their places. `unknowns` must
    /// hold every input of its members that has no value.
    pub(super) fn sort(
        &mut self,
        equations: &Equations,
        unknowns: &mut [Unknown],
        budget: &Budget,
    ) -> Result<&[Range<usize>], Reason> {
        self.low.resize(equations.len(), UNSEEN);
        unknowns.iter().for_each(|unknown| self.low[unknown.index()] = UNSEEN);
        self.open.clear();
        self.path.clear();
        self.sorted.clear();
        self.found.clear();
        for &start in &*unknowns {
            if self.low[start.index()] == UNSEEN {
                self.enter(start);
                self.search(equations, budget)?;
            }
        }
        unknowns.copy_from_slice(&self.sorted);
        Ok(&self.found)
    }

    fn enter(&mut self, unknown: Unknown) {
        self.open.push(unknown);
        let height = self.open.len() as u32;
        self.low[unknown.index()] = height;
        self.path.push(Visit { unknown, height, next_input: 0 });
    }

    fn search(&mut self, equations: &Equations, budget: &Budget) -> Result<(), Reason> {
        while let Some(visit) = self.path.last_mut() {
            budget.spend(1)?;
            let here = visit.unknown.index();
            match equations.inputs(visit.unknown).get(visit.next_input) {
                Some(&input) if equations.value(input).is_some() => visit.next_input += 1,
                Some(&input) if self.low[input.index()] == UNSEEN => self.enter(input),
                Some(&input) => {
                    self.low[here] = self.low[here].min(self.low[input.index()]);
                    visit.next_input += 1;
                }
                None => {
                    if self.low[here] == visit.height {
                        let start = self.sorted.len();
                        self.sorted.extend(self.open.drain(visit.height as usize - 1..));
                        self.sorted[start..].iter().for_each(|u| self.low[u.index()] = PLACED);
                        self.found.push(start..self.sorted.len());
                    }
                    self.path.pop();
                }
            }
        }
        Ok(())
    }
}
