//! The revised simplex method without fractions, after Bareiss.
//!
//! Invariant: each line is a combination of the rows, and gives the value of one basic variable, all
//! times one positive denominator. A line that is not negative stays so. If a negative line has no
//! negative multiplier and no selection helps it, its multipliers refute the rows.
//!
//! A row whose slack is basic has a multiplier in that slack's line alone. So only the multipliers
//! of the other rows, the *tight* ones, are stored, and those are as few as the basic selections.

use super::Mask;
use super::pricing::Pricing;
use super::system::System;

/// Every entry stays below this, so that products of two fit a word.
const LARGEST_ENTRY: i64 = 1 << 30;
const PIVOTS_PER_ROW: usize = 4;

pub(super) enum Outcome {
    Feasible,
    /// By [`Simplex::multipliers`].
    Refuted,
}

#[derive(Clone, Copy)]
enum Variable {
    Slack { row: usize },
    Weight(Mask),
}

#[derive(Default)]
pub(super) struct Simplex {
    /// Column by column: the values of the lines, and then the multipliers of each tight row.
    entries: Vec<i64>,
    tight: Vec<usize>,
    pub(super) denominator: i64,
    /// For each line, the variable whose value it gives.
    basic: Vec<Variable>,
    /// The rows of the latest negative line, with their multipliers.
    pub(super) multipliers: Vec<(usize, i64)>,
    /// What a unit of the entering variable takes from each line.
    column: Vec<i64>,
    pub(super) steps: usize,
}

impl Simplex {
    /// None if it gives up.
    pub(super) fn solve(&mut self, system: &System, pricing: &mut Pricing) -> Option<Outcome> {
        self.reset(system);
        let lines = self.basic.len();
        for _ in 0..=PIVOTS_PER_ROW * lines {
            let Some(goal) = (0..lines).find(|&line| self.entries[line] < 0) else {
                return Some(Outcome::Feasible);
            };
            self.read_multipliers(goal);
            let least =
                (0..self.tight.len()).min_by_key(|&at| (self.multipliers[at].1, self.tight[at]));
            let entering = match least.filter(|&place| self.multipliers[place].1 < 0) {
                Some(place) => self.loosen(place),
                None => {
                    self.multipliers.retain(|&(_, multiplier)| multiplier > 0);
                    let Some(selection) = pricing.helpful(system, &self.multipliers)? else {
                        return Some(Outcome::Refuted);
                    };
                    self.express(selection, system)?
                }
            };
            self.pivot(self.leaving(goal), entering)?;
        }
        None
    }

    /// The selections with positive weights, which are yet to be divided by the denominator.
    pub(super) fn weights(&self) -> impl Iterator<Item = (Mask, i64)> {
        self.basic.iter().zip(&self.entries).filter_map(|(variable, &value)| match *variable {
            Variable::Weight(selection) if value > 0 => Some((selection, value)),
            _ => None,
        })
    }

    fn reset(&mut self, system: &System) {
        self.denominator = 1;
        self.steps += system.rows.len();
        self.tight.clear();
        self.basic.clear();
        self.basic.extend((0..system.rows.len()).map(|row| Variable::Slack { row }));
        self.entries.clear();
        self.entries.extend(system.rows.iter().map(|row| -row.bound));
    }

    /// Lists those of the tight rows in their order, and then that of the line's own row.
    fn read_multipliers(&mut self, line: usize) {
        let stored = self.entries[line..].iter().step_by(self.basic.len()).skip(1);
        self.multipliers.clear();
        self.multipliers.extend(self.tight.iter().copied().zip(stored.copied()));
        if let Variable::Slack { row } = self.basic[line] {
            self.multipliers.push((row, self.denominator));
        }
    }

    /// Takes out the column of a tight row, whose slack is to enter.
    fn loosen(&mut self, place: usize) -> Variable {
        let lines = self.basic.len();
        self.steps += lines;
        self.column.clear();
        self.column.extend(self.entries.drain((place + 1) * lines..(place + 2) * lines));
        Variable::Slack { row: self.tight.remove(place) }
    }

    /// Works out the column of a selection, whose weight is to enter.
    fn express(&mut self, selection: Mask, system: &System) -> Option<Variable> {
        let lines = self.basic.len();
        self.steps += 3 * lines;
        self.column.clear();
        self.column.extend(self.basic.iter().map(|variable| match *variable {
            Variable::Slack { row } => -self.denominator * system.rows[row].score(selection),
            Variable::Weight(_) => 0,
        }));
        for (&row, multipliers) in self.tight.iter().zip(self.entries.chunks(lines).skip(1)) {
            let score = system.rows[row].score(selection);
            if score != 0 {
                self.steps += lines;
                self.column.iter_mut().zip(multipliers).for_each(|(entry, m)| *entry -= m * score);
            }
        }
        let fits = self.column.iter().all(|entry| entry.abs() < LARGEST_ENTRY);
        fits.then_some(Variable::Weight(selection))
    }

    /// The line that the column first brings to zero: the goal, or one that must not turn negative.
    fn leaving(&self, goal: usize) -> usize {
        let ratio = |line: usize| (self.entries[line].abs(), self.column[line].abs());
        let blocking =
            (0..self.basic.len()).filter(|&line| self.column[line] > 0 && self.entries[line] >= 0);
        blocking.fold(goal, |best, line| {
            let ((value, rate), (least, its_rate)) = (ratio(line), ratio(best));
            if value * its_rate < least * rate { line } else { best }
        })
    }

    fn pivot(&mut self, pivot: usize, entering: Variable) -> Option<()> {
        let (lines, old) = (self.basic.len(), self.denominator);
        let (sign, new) = (self.column[pivot].signum(), self.column[pivot].abs());
        let divisor = ExactDivisor::new(old);
        self.steps += 4 * lines;
        let mut largest: i64 = 0;
        for stored in self.entries.chunks_mut(lines) {
            let above = sign * stored[pivot];
            if above == 0 && new == old {
                continue;
            }
            self.steps += lines;
            for (entry, factor) in stored.iter_mut().zip(&self.column) {
                *entry = divisor.divide(*entry * new - factor * above);
                largest = largest.max(entry.abs());
            }
            stored[pivot] = above;
        }
        if let Variable::Slack { row } = std::mem::replace(&mut self.basic[pivot], entering) {
            self.tight.push(row);
            self.column[pivot] = -old;
            self.entries.extend(self.column.iter().map(|factor| -sign * factor));
        }
        self.denominator = new;
        (largest < LARGEST_ENTRY).then_some(())
    }
}

/// Divides multiples of a positive number by it, with a shift and a product modulo 2⁶⁴.
struct ExactDivisor {
    shift: u32,
    inverse: i64,
}

impl ExactDivisor {
    fn new(divisor: i64) -> Self {
        let shift = divisor.trailing_zeros();
        let odd = divisor >> shift;
        // An odd number is its own inverse in three bits, and each of Newton's steps doubles them.
        let step =
            |inverse: i64, _| inverse.wrapping_mul(2i64.wrapping_sub(odd.wrapping_mul(inverse)));
        Self { shift, inverse: (0..5).fold(odd, step) }
    }

    fn divide(&self, multiple: i64) -> i64 {
        (multiple >> self.shift).wrapping_mul(self.inverse)
    }
}
