//! Which variable took part in recent conflicts most (VSIDS).
//!
//! Invariant: only variables of the current call's conflicts are active, so a call never assigns
//! variables that belong to other states. Scores steer the search and decide nothing.

use super::{Lit, Trail};

const GROWTH: f64 = 1.05;
const RESCALE_ABOVE: f64 = 1e100;

#[derive(Clone, Copy, Default)]
struct Variable {
    score: f64,
    /// The value that it had last.
    phase: Lit,
    place_in_heap: Option<u32>,
}

#[derive(Default)]
pub(super) struct Activity {
    variables: Vec<Variable>,
    active: Vec<usize>,
    heap: Vec<usize>,
    increment: f64,
}

impl Activity {
    pub(super) fn reset(&mut self) {
        for variable in self.active.drain(..) {
            self.variables[variable] = Variable::default();
        }
        self.heap.clear();
        self.increment = 1.0;
    }

    pub(super) fn is_idle(&self) -> bool {
        self.active.is_empty()
    }

    pub(super) fn bump(&mut self, lit: Lit) {
        if self.variables.len() <= lit.variable() {
            self.variables.resize(lit.variable() + 1, Variable::default());
        }
        let variable = &mut self.variables[lit.variable()];
        if variable.score == 0.0 {
            self.active.push(lit.variable());
        }
        variable.score += self.increment;
        if let Some(place) = variable.place_in_heap {
            self.sift_up(place as usize);
        }
    }

    pub(super) fn decay(&mut self) {
        self.increment *= GROWTH;
        if self.increment > RESCALE_ABOVE {
            self.increment /= RESCALE_ABOVE;
            for &variable in &self.active {
                let score = &mut self.variables[variable].score;
                *score = (*score / RESCALE_ABOVE).max(f64::MIN_POSITIVE);
            }
        }
    }

    pub(super) fn unassigned(&mut self, lit: Lit) {
        let Some(variable) = self.variables.get_mut(lit.variable()) else { return };
        variable.phase = lit;
        if variable.score > 0.0 && variable.place_in_heap.is_none() {
            self.heap.push(lit.variable());
            self.sift_up(self.heap.len() - 1);
        }
    }

    pub(super) fn decision(&mut self, trail: &Trail) -> Option<Lit> {
        while !self.heap.is_empty() {
            let best = &mut self.variables[self.heap.swap_remove(0)];
            best.place_in_heap = None;
            let lit = best.phase;
            self.sift_down();
            if trail.is_open(lit) {
                return Some(lit);
            }
        }
        None
    }

    fn score_at(&self, place: usize) -> f64 {
        self.variables[self.heap[place]].score
    }

    fn put(&mut self, place: usize, variable: usize) {
        self.heap[place] = variable;
        self.variables[variable].place_in_heap = Some(place as u32);
    }

    fn sift_up(&mut self, mut place: usize) {
        let (variable, score) = (self.heap[place], self.score_at(place));
        while place > 0 && self.score_at((place - 1) / 2) < score {
            self.put(place, self.heap[(place - 1) / 2]);
            place = (place - 1) / 2;
        }
        self.put(place, variable);
    }

    fn sift_down(&mut self) {
        let Some(&variable) = self.heap.first() else { return };
        let (mut place, score) = (0, self.score_at(0));
        while 2 * place + 1 < self.heap.len() {
            let mut child = 2 * place + 1;
            if child + 1 < self.heap.len() && self.score_at(child + 1) > self.score_at(child) {
                child += 1;
            }
            if self.score_at(child) <= score {
                break;
            }
            self.put(place, self.heap[child]);
            place = child;
        }
        self.put(place, variable);
    }
}
