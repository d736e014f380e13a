//! The rows of a small problem.
//!
//! Invariant: once every successor selects the forced positions, a literal without a row holds.

use dashu::base::Gcd;
use smallvec::SmallVec;

use super::{Mask, ones};
use crate::base::logic::Logic;
use crate::solver::onestep::{Form, Operator, Problem};

/// With more rows, it pays that the general solver splits a problem into independent blocks.
const MOST_ROWS: usize = 24;
/// Below this, no sum of products of a row's numbers and the tableau's entries overflows.
const LARGEST_NUMBER: i64 = 1 << 16;

/// The sum over all successors of weight times score is at least `bound`.
pub(super) struct Row {
    /// None for the row that asks a distribution for some weight.
    literal: Option<usize>,
    pub(super) total: i64,
    pub(super) gains: SmallVec<[(usize, i64); 2]>,
    pub(super) bound: i64,
}

impl Row {
    /// Divides by the common factor, and rounds the bound up.
    fn normalise(&mut self) {
        let numbers = self.gains.iter().map(|&(_, gain)| gain).chain([self.total]);
        let common = |divisor: u64, next: u64| if divisor == 1 { 1 } else { divisor.gcd(next) };
        let sizes = numbers.map(i64::unsigned_abs).filter(|&size| size > 0);
        if let Some(divisor @ 2..) = sizes.reduce(common).map(u64::cast_signed) {
            self.total /= divisor;
            self.gains.iter_mut().for_each(|(_, gain)| *gain /= divisor);
            self.bound = -(-self.bound).div_euclid(divisor);
        }
    }

    pub(super) fn score(&self, selection: Mask) -> i64 {
        let gain = |&(position, gain): &(usize, i64)| gain * (selection >> position & 1) as i64;
        self.total + self.gains.iter().map(gain).sum::<i64>()
    }
}

#[derive(Default)]
pub(super) struct System {
    pub(super) positions: usize,
    pub(super) rows: Vec<Row>,
    /// For each position, the rows in which it gains something.
    pub(super) uses: Vec<SmallVec<[(usize, i64); 2]>>,
    /// The positions that no successor can leave out, and for each a literal that says so.
    pub(super) forced: Mask,
    forcing: Vec<usize>,
    /// Positions of rows that most successors must help, which a selection takes if it can.
    pub(super) protected: Mask,
    pub(super) steps: usize,
}

impl System {
    /// Takes up a problem, unless it is too large or has a product.
    pub(super) fn load(&mut self, problem: Problem<'_>, logic: Logic) -> Option<()> {
        (problem.positions <= Mask::BITS as usize).then_some(())?;
        (self.positions, self.forced, self.protected) = (problem.positions, 0, 0);
        self.forcing.resize(problem.positions, 0);
        self.rows.clear();
        if logic.has_probabilities() {
            self.rows.push(Row { literal: None, total: 1, gains: SmallVec::new(), bound: 1 });
        }
        for (index, literal) in problem.literals.iter().enumerate() {
            self.steps += 16 + 8 * literal.arguments.len();
            let Operator::Compare(inequality) = literal.operator else { return None };
            let form = Form::new(inequality, literal.arguments.len(), logic)?;
            let is_small = form.largest_number() < LARGEST_NUMBER;
            (is_small && form.gains.len() <= Mask::BITS as usize).then_some(())?;
            let Form { total, bound, .. } = form;
            let mut row = Row { literal: Some(index), total, gains: SmallVec::new(), bound };
            for (position, &gain) in literal.arguments.iter().zip(&form.gains) {
                match row.gains.iter_mut().find(|(known, _)| *known == position.index()) {
                    Some((_, sum)) => *sum += gain,
                    None => row.gains.push((position.index(), gain)),
                }
            }
            if logic.has_counts() {
                row.normalise();
            }
            let (Row { total, bound, .. }, best) = (&row, row.score(Mask::MAX));
            for &(position, gain) in &row.gains {
                if best <= 0 && best - gain < *bound && self.forced >> position & 1 == 0 {
                    self.forced |= 1 << position;
                    self.forcing[position] = index;
                }
                self.protected |= Mask::from(*total < 0 && -total >= best) << position;
            }
            self.rows.push(row);
        }
        self.rows.retain(|row| row.bound > 0 || row.score(self.forced) < 0);
        self.uses.clear();
        self.uses.resize(problem.positions, SmallVec::new());
        for (index, row) in self.rows.iter().enumerate() {
            row.gains.iter().for_each(|&(position, gain)| self.uses[position].push((index, gain)));
        }
        (self.rows.len() <= MOST_ROWS).then_some(())
    }

    /// The literals of the rows with a multiplier, and those that force these positions.
    pub(super) fn core(&self, multipliers: &[(usize, i64)], forced: Mask) -> Vec<usize> {
        let used = multipliers.iter().filter_map(|&(row, _)| self.rows[row].literal);
        let forcing = ones(forced).map(|position| self.forcing[position]);
        let mut core: Vec<usize> = used.chain(forcing).collect();
        core.sort_unstable();
        core.dedup();
        core
    }
}
