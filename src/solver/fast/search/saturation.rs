//! A saturation, as the SAT solver builds it: one disjunct for each disjunction that is reached.
//!
//! Invariant: every reached formula is true on the trail, and only what the set and the chosen
//! disjuncts reach is reached. Whatever else the solver assigns asks nothing of the model.

use super::invariants::Invariants;
use super::ways::{Way, Ways};
use crate::base::budget::Budget;
use crate::base::tuning::Technique;
use crate::solver::fast::closure::{Closure, Kind};
use crate::solver::fast::sat::{Guide, Lit, Trail};
use crate::solver::fast::tracking::{Choices, Zones};

/// Disjunctions that wait for a choice.
#[derive(Default)]
struct Queue {
    disjunctions: Vec<Lit>,
    next: usize,
}

/// How far the work had come when a decision was made.
#[derive(Clone, Copy, Default)]
struct Checkpoint {
    level: u32,
    reached: usize,
    queues: [(usize, usize); 2],
}

pub(super) struct Saturation<'a> {
    closure: &'a Closure,
    zones: &'a Zones,
    pub(super) ways: Ways,
    pub(super) invariants: Invariants,
    set: Vec<Lit>,
    reached: Vec<Lit>,
    is_reached: Vec<bool>,
    chosen: Vec<Way>,
    /// Disjunctions on bad cycles go first, so that others do not get in the way of fulfilment.
    queues: [Queue; 2],
    eventualities_first: bool,
    /// Whether those with more than two disjuncts go first too. Propagation settles most others.
    wide_first: bool,
    checkpoints: Vec<Checkpoint>,
    stack: Vec<Lit>,
}

impl<'a> Saturation<'a> {
    pub(super) fn new(closure: &'a Closure, zones: &'a Zones, budget: &Budget) -> Self {
        Self {
            closure,
            zones,
            ways: Ways::new(closure, zones, budget),
            eventualities_first: !zones.is_empty() && budget.take_up(Technique::EventualitiesFirst),
            wide_first: false,
            invariants: Invariants::default(),
            set: Vec::new(),
            reached: Vec::new(),
            is_reached: vec![false; closure.table_size()],
            chosen: vec![Way::default(); closure.table_size()],
            queues: Default::default(),
            checkpoints: Vec::new(),
            stack: Vec::new(),
        }
    }

    pub(super) fn impose(&mut self, invariants: Invariants) {
        invariants.granted.iter().for_each(|formula| self.is_reached[formula.index()] = true);
        self.invariants = invariants;
    }

    /// Starts on a set, whose first formulas get the first choice.
    pub(super) fn start(&mut self, set: &[Lit]) {
        self.invariants.mingle(set, &mut self.set);
        self.checkpoints.clear();
        self.wide_first = false;
    }

    /// Reaches a formula and all that it implies without a choice.
    fn reach(&mut self, formula: Lit) {
        self.stack.push(formula);
        while let Some(formula) = self.stack.pop() {
            if std::mem::replace(&mut self.is_reached[formula.index()], true) {
                continue;
            }
            self.reached.push(formula);
            match self.closure.kind(formula) {
                Kind::Atom(_) => {
                    self.queues[1]
                        .disjunctions
                        .extend_from_slice(self.invariants.woken_by(formula));
                }
                Kind::Modal(_) => {}
                Kind::Or => {
                    let is_urgent = (self.eventualities_first && self.zones.covers(formula))
                        || (self.wide_first && self.closure.parts(formula).len() > 2);
                    self.queues[usize::from(!is_urgent)].disjunctions.push(formula);
                }
                Kind::And | Kind::Least | Kind::Greatest => {
                    self.stack.extend(self.closure.parts(formula).iter().rev());
                }
            }
        }
    }

    fn rewind(&mut self, kept: u32) {
        while self.checkpoints.pop_if(|checkpoint| checkpoint.level > kept).is_some() {}
        let checkpoint = self.checkpoints.last().copied();
        let Checkpoint { reached, queues, .. } = checkpoint.unwrap_or_default();
        self.reached.drain(reached..).for_each(|formula| self.is_reached[formula.index()] = false);
        for (queue, (length, next)) in self.queues.iter_mut().zip(queues) {
            queue.disjunctions.truncate(length);
            queue.next = next;
        }
        if checkpoint.is_none() {
            (0..self.set.len()).for_each(|place| self.reach(self.set[place]));
        }
    }

    /// The way to take: one that is true already, unless that defers and another need not.
    fn best_way(&self, disjunction: Lit, trail: &Trail) -> Way {
        let ways = self.ways.of(disjunction);
        let mut open = ways.iter().filter(|way| !trail.is_false(way.choice));
        let first = *open.next().expect("propagation leaves a true disjunction a way");
        let rank = |way: &Way| {
            let defers = way.defers() && self.zones.stays_innermost(disjunction, way.disjunct);
            (
                way.defers(),
                defers,
                !self.is_reached[way.disjunct.index()],
                !trail.is_true(way.choice),
            )
        };
        open.fold(first, |best, way| if rank(way) < rank(&best) { *way } else { best })
    }
}

impl Guide for Saturation<'_> {
    fn prepare_turn(&mut self) {
        self.wide_first = true;
    }

    fn decide(&mut self, trail: &Trail, kept: u32) -> Option<Lit> {
        self.rewind(kept);
        loop {
            let queue =
                self.queues.iter().position(|queue| queue.next < queue.disjunctions.len())?;
            let disjunction = self.queues[queue].disjunctions[self.queues[queue].next];
            debug_assert!(trail.is_true(disjunction), "what is reached is true");
            let way = self.best_way(disjunction, trail);
            if !trail.is_true(way.choice) {
                self.checkpoints.push(Checkpoint {
                    level: trail.level(),
                    reached: self.reached.len(),
                    queues: self
                        .queues
                        .each_ref()
                        .map(|queue| (queue.disjunctions.len(), queue.next)),
                });
                return Some(way.choice);
            }
            self.queues[queue].next += 1;
            self.chosen[disjunction.index()] = way;
            self.reach(way.disjunct);
        }
    }
}

impl Choices for Saturation<'_> {
    fn reached(&self) -> &[Lit] {
        &self.reached
    }

    fn chosen(&self, disjunction: Lit) -> (Lit, Option<Lit>) {
        let way = self.chosen[disjunction.index()];
        (way.disjunct, way.defers().then_some(way.choice))
    }
}
