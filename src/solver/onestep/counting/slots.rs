//! Backtracking over individual successors, for when there can only be a few, as in graph colouring.
//!
//! Invariant: no slot selects a forbidden set, and a position that would complete one is barred from
//! that slot. Slots that look alike are interchangeable, so what fails in one is barred from all.

use super::search::{Progress, Search};
use crate::base::budget::{Budget, Reason};
use crate::base::tuning::Technique;
use crate::solver::linear::HybridInt;
use crate::solver::onestep::weights::{Multiset, Row, System};
use crate::solver::onestep::{Position, Selection};

/// A set of successors.
type Mask = u64;

/// The successors that select a position, and those that may not.
#[derive(Clone, Copy, Default)]
struct Cell {
    selected: Mask,
    barred: Mask,
}

struct Decision {
    position: Position,
    slot: Mask,
    /// The length of the trail before it.
    mark: usize,
}

enum Next {
    Done,
    Fail,
    Select(Position),
}

pub(super) struct Slots<'a> {
    system: &'a System<'a>,
    /// The number of successors now tried. It counts down.
    total: u32,
    cells: Vec<Cell>,
    trail: Vec<(Position, Cell)>,
    decisions: Vec<Decision>,
    /// For each row, its positions' degrees and how often it has failed: hard rows go first.
    hardness: Vec<usize>,
    work: usize,
}

impl<'a> Slots<'a> {
    /// `None` unless some row allows no more successors than a mask has bits.
    pub(super) fn new(system: &'a System<'a>) -> Option<Self> {
        let limits = system.rows.iter().filter_map(|row| {
            let cost = -row.best_score();
            cost.is_positive().then(|| -&row.bound / cost)
        });
        let total =
            limits.min()?.to_usize().filter(|total| (1..=Mask::BITS as usize).contains(total))?;
        let degree =
            |&(position, _): &(Position, HybridInt)| system.conflicts.around(position).count();
        let hardness = system.rows.iter().map(|row| row.terms.iter().map(degree).sum()).collect();
        Some(Self {
            system,
            total: total as u32,
            cells: vec![Cell::default(); system.positions],
            trail: Vec::new(),
            decisions: Vec::new(),
            hardness,
            work: system.rows.iter().map(|row| row.terms.len() + 1).sum(),
        })
    }

    fn open(&self, position: Position) -> Mask {
        let Cell { selected, barred } = self.cells[position.index()];
        Mask::MAX >> (Mask::BITS - self.total) & !selected & !barred
    }

    /// The slack of a row if each position is selected in the given slots.
    fn slack(&self, row: &Row, slots: impl Fn(Position) -> Mask) -> HybridInt {
        let count = |position| HybridInt::from(i64::from(slots(position).count_ones()));
        let start = &row.total * HybridInt::from(i64::from(self.total)) - &row.bound;
        row.terms.iter().fold(start, |sum, (position, c)| sum + c * count(*position))
    }

    /// A position of the unsatisfied row that can spare the fewest slots for its hardness.
    fn next(&mut self) -> Next {
        let mut best: Option<(usize, usize, Position)> = None;
        for (index, row) in self.system.rows.iter().enumerate() {
            let selected = |position: Position| self.cells[position.index()].selected;
            if !self.slack(row, selected).is_negative() {
                continue;
            }
            let spare = self.slack(row, |position| selected(position) | self.open(position));
            let open = row.terms.iter().filter(|&&(position, _)| self.open(position) != 0);
            let term = open.max_by_key(|(_, coefficient)| coefficient);
            let Some((position, coefficient)) = term.filter(|_| !spare.is_negative()) else {
                self.hardness[index] += 1;
                return Next::Fail;
            };
            let spare = (spare / coefficient).to_usize().unwrap_or(usize::MAX);
            let hardness = self.hardness[index];
            if best.is_none_or(|(s, h, _)| spare.saturating_mul(h) < s.saturating_mul(hardness)) {
                best = Some((spare, hardness, *position));
            }
        }
        best.map_or(Next::Done, |(_, _, position)| Next::Select(position))
    }

    fn change(&mut self, position: Position) -> &mut Cell {
        self.trail.push((position, self.cells[position.index()]));
        &mut self.cells[position.index()]
    }

    fn select(&mut self, position: Position) {
        let slot = 1 << self.open(position).trailing_zeros();
        self.decisions.push(Decision { position, slot, mark: self.trail.len() });
        self.change(position).selected |= slot;
        for set in self.system.conflicts.around(position) {
            let mut missing = set.iter().filter(|p| self.cells[p.index()].selected & slot == 0);
            if let (Some(&last), None) = (missing.next(), missing.next()) {
                self.change(last).barred |= slot;
            }
        }
    }

    fn undo(&mut self, mark: usize) {
        for (position, cell) in self.trail.drain(mark..).rev() {
            self.cells[position.index()] = cell;
        }
    }

    /// Reverses the last decision, or else tries one successor fewer.
    fn backtrack(&mut self) -> Progress {
        let Some(Decision { position, slot, mark }) = self.decisions.pop() else {
            self.undo(0);
            self.total -= 1;
            return if self.total == 0 { Progress::Refuted } else { Progress::Running };
        };
        self.undo(mark);
        let masks = self.cells.iter().flat_map(|cell| [cell.selected, cell.barred]);
        let agreeing = masks.map(|mask| if mask & slot == 0 { !mask } else { mask });
        let alike = agreeing.fold(self.open(position), |alike, mask| alike & mask);
        self.change(position).barred |= alike;
        Progress::Running
    }

    fn multiset(&self) -> Multiset {
        let mut multiset = Multiset::default();
        for slot in 0..self.total {
            let selected =
                (0..self.cells.len()).filter(|&p| self.cells[p].selected >> slot & 1 == 1);
            multiset.add(&selected.map(Position::new).collect::<Selection>(), HybridInt::ONE);
        }
        self.system.combine(multiset.total(), vec![multiset])
    }
}

impl Search for Slots<'_> {
    fn step(&mut self, budget: &Budget) -> Result<Progress, Reason> {
        budget.note(Technique::Slots);
        budget.spend(self.work / 2)?;
        Ok(match self.next() {
            Next::Done => Progress::Found(self.multiset()),
            Next::Fail => self.backtrack(),
            Next::Select(position) => {
                self.select(position);
                Progress::Running
            }
        })
    }
}
