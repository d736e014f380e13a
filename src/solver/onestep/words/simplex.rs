//! The revised simplex method without fractions, after Bareiss.
//!
//! Invariant: each line is a combination of the rows, and gives the value of one basic variable, all
//! times one positive denominator. A line that is not negative stays so. If a negative line has no
//! negative multiplier and no selection helps it, its multipliers refute the rows.

use super::Mask;
use super::pricing::Pricing;
use super::system::System;

/// Every entry stays below this, so that products of two fit a word.
const LARGEST_ENTRY: i64 = 1 << 30;
const PIVOTS_PER_ROW: usize = 4;

pub(super) enum Outcome {
    Feasible,
    Refuted(usize),
}

#[derive(Default)]
pub(super) struct Simplex {
    /// Line by line: a multiplier for each row, and then the value.
    entries: Vec<i64>,
    rows: usize,
    pub(super) denominator: i64,
    /// For each line, the selection whose weight it gives. None stands for a row's slack.
    basic: Vec<Option<Mask>>,
    column: Vec<i64>,
    buffer: Vec<i64>,
    pub(super) steps: usize,
}

impl Simplex {
    /// None if it gives up.
    pub(super) fn solve(&mut self, system: &System, pricing: &mut Pricing) -> Option<Outcome> {
        self.reset(system);
        for _ in 0..=PIVOTS_PER_ROW * self.rows {
            let Some(goal) = (0..self.rows).find(|&line| self.value(line) < 0) else {
                return Some(Outcome::Feasible);
            };
            let multipliers = self.multipliers(goal);
            let entering = match (0..self.rows).min_by_key(|&row| multipliers[row]) {
                Some(row) if multipliers[row] < 0 => {
                    self.column.clear();
                    self.column.extend(self.entries.iter().skip(row).step_by(self.rows + 1));
                    None
                }
                _ => {
                    let Some(selection) = pricing.helpful(system, multipliers)? else {
                        return Some(Outcome::Refuted(goal));
                    };
                    self.express(selection, system)?;
                    Some(selection)
                }
            };
            let line = self.leaving(goal);
            self.basic[line] = entering;
            self.pivot(line)?;
        }
        None
    }

    pub(super) fn multipliers(&self, line: usize) -> &[i64] {
        &self.entries[line * (self.rows + 1)..][..self.rows]
    }

    /// The selections with positive weights, which are yet to be divided by the denominator.
    pub(super) fn weights(&self) -> impl Iterator<Item = (Mask, i64)> {
        let basic = (0..self.rows).filter_map(|line| Some((self.basic[line]?, self.value(line))));
        basic.filter(|&(_, weight)| weight > 0)
    }

    fn value(&self, line: usize) -> i64 {
        self.entries[line * (self.rows + 1) + self.rows]
    }

    fn reset(&mut self, system: &System) {
        let rows = system.rows.len();
        (self.rows, self.denominator) = (rows, 1);
        self.steps += rows * rows / 8;
        self.basic.clear();
        self.basic.resize(rows, None);
        self.entries.clear();
        self.entries.resize(rows * (rows + 1), 0);
        for (index, line) in self.entries.chunks_mut(rows + 1).enumerate() {
            (line[index], line[rows]) = (1, -system.rows[index].bound);
        }
    }

    /// Sets the column to what a unit of the selection takes from each line.
    fn express(&mut self, selection: Mask, system: &System) -> Option<()> {
        self.column.clear();
        self.column.resize(self.rows, 0);
        for (index, row) in system.rows.iter().enumerate() {
            let score = row.score(selection);
            self.steps += if score == 0 { 3 } else { 3 + self.rows };
            let multipliers = self.entries.iter().skip(index).step_by(self.rows + 1);
            for (entry, multiplier) in
                self.column.iter_mut().zip(multipliers).filter(|_| score != 0)
            {
                *entry -= multiplier * score;
            }
        }
        self.column.iter().all(|entry| entry.abs() < LARGEST_ENTRY).then_some(())
    }

    /// The line that the column first brings to zero: the goal, or one that must not turn negative.
    fn leaving(&self, goal: usize) -> usize {
        let ratio = |line: usize| (self.value(line).abs(), self.column[line].abs());
        let blocking =
            (0..self.rows).filter(|&line| self.column[line] > 0 && self.value(line) >= 0);
        blocking.fold(goal, |best, line| {
            let ((value, rate), (least, its_rate)) = (ratio(line), ratio(best));
            if value * its_rate < least * rate { line } else { best }
        })
    }

    fn pivot(&mut self, pivot: usize) -> Option<()> {
        let (width, old) = (self.rows + 1, self.denominator);
        let (sign, new) = (self.column[pivot].signum(), self.column[pivot].abs());
        self.entries[pivot * width..][..width].iter_mut().for_each(|entry| *entry *= sign);
        self.entries[pivot * width..][..width].clone_into(&mut self.buffer);
        self.steps += 6 * width;
        let mut largest: i64 = 0;
        for (index, line) in self.entries.chunks_mut(width).enumerate() {
            let factor = self.column[index];
            if index == pivot || (factor == 0 && new == old) {
                continue;
            }
            self.steps += if old == 1 { width } else { 2 * width };
            for (entry, above) in line.iter_mut().zip(&self.buffer) {
                let scaled = *entry * new - factor * above;
                *entry = if old == 1 || scaled == 0 { scaled } else { scaled / old };
                largest = largest.max(entry.abs());
            }
        }
        self.denominator = new;
        (largest < LARGEST_ENTRY).then_some(())
    }
}
