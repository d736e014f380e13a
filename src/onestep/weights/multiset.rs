//! Selections with whole weights, and the ways to make them fewer and smaller.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::{Measure, Row};
use crate::arithmetic::Int;
use crate::budget::{Budget, Reason};
use crate::onestep::{Position, Selection};

/// Every weight is positive.
#[derive(Clone, Debug, Default)]
pub(in crate::onestep) struct Multiset(Vec<(Selection, Int)>);

impl Multiset {
    pub(in crate::onestep) fn add(&mut self, selection: &[Position], weight: Int) {
        if weight.is_positive() {
            self.0.push((selection.to_vec(), weight));
        }
    }

    pub(in crate::onestep) fn into_members(self) -> Vec<(Selection, Int)> {
        self.0
    }

    pub(in crate::onestep) fn total(&self) -> Int {
        self.0.iter().map(|(_, weight)| weight.clone()).sum()
    }

    pub(in crate::onestep) fn measure(&self, measure: Measure) -> Int {
        let counted = self.0.iter().filter(|(selection, _)| match measure {
            Measure::Holding(position) => selection.binary_search(&position).is_ok(),
            Measure::Failing(position) => selection.binary_search(&position).is_err(),
        });
        counted.map(|(_, weight)| weight.clone()).sum()
    }

    pub(in crate::onestep) fn satisfies(
        &self,
        rows: &[Row],
        budget: &Budget,
    ) -> Result<bool, Reason> {
        budget.spend(self.0.len() * rows.len())?;
        Ok(rows.iter().all(|row| !self.slack(row).is_negative()))
    }

    /// By how much the row holds; negative if it fails.
    fn slack(&self, row: &Row) -> Int {
        let scores = self.0.iter().map(|(selection, weight)| row.score(selection) * weight);
        scores.sum::<Int>() - &row.bound
    }

    /// Lays the parts side by side, and cuts wherever one of them changes selection.
    pub(super) fn zip(common: &[Position], mut total: Int, mut parts: Vec<Self>) -> Self {
        let mut zipped = Self::default();
        while total.is_positive() {
            let tops = parts.iter().filter_map(|part| part.0.last());
            let weight = tops.map(|(_, weight)| weight).min().unwrap_or(&total).clone();
            let mut selection = common.to_vec();
            for part in &mut parts {
                if let Some((positions, left)) = part.0.last_mut() {
                    selection.extend(&*positions);
                    *left -= weight.clone();
                }
                part.0.pop_if(|(_, left)| left.is_zero());
            }
            selection.sort_unstable();
            total -= weight.clone();
            zipped.0.push((selection, weight));
        }
        zipped
    }

    /// Drops selections and positions for as long as the rows hold.
    pub(in crate::onestep) fn trim(
        &mut self,
        positions: usize,
        rows: &[Row],
        budget: &Budget,
    ) -> Result<(), Reason> {
        let mut uses = vec![SmallVec::<[(usize, &Int); 2]>::new(); positions];
        for (index, row) in rows.iter().enumerate() {
            row.terms
                .iter()
                .for_each(|(p, coefficient)| uses[p.index()].push((index, coefficient)));
        }
        let size = positions + rows.iter().map(|row| row.terms.len() + 1).sum::<usize>();
        loop {
            budget.spend(self.0.len() * size)?;
            let mut slacks: Vec<Int> = rows.iter().map(|row| self.slack(row)).collect();
            if slacks.iter().any(Int::is_negative) {
                return Err(Reason::Fault("a one-step witness fails a literal".into()));
            }
            self.0.retain(|(selection, weight)| {
                let scores = rows.iter().map(|row| row.score(selection) * weight);
                !withdraw(&mut slacks, scores.enumerate())
            });
            for (selection, weight) in &mut self.0 {
                selection.retain(|position| {
                    let uses = uses[position.index()].iter();
                    !withdraw(&mut slacks, uses.map(|&(row, c)| (row, c * &*weight)))
                });
            }
            if !self.absorb_subsets(budget)? {
                return Ok(());
            }
        }
    }

    /// Gives the weight of each selection to one that includes it, and says whether any went.
    fn absorb_subsets(&mut self, budget: &Budget) -> Result<bool, Reason> {
        let before = self.0.len();
        for index in (0..before).rev() {
            budget.spend(self.0.len())?;
            let selection = &self.0[index].0;
            let includes = |other: &Selection| {
                other.len() >= selection.len()
                    && selection.iter().all(|p| other.binary_search(p).is_ok())
            };
            let mut others = (0..self.0.len()).filter(|&other| other != index);
            if let Some(other) = others.find(|&other| includes(&self.0[other].0)) {
                let weight = self.0[index].1.clone();
                self.0[other].1 += weight;
                self.0.remove(index);
            }
        }
        Ok(self.0.len() < before)
    }

    /// Keeps every measure, with so few selections `s` that `2^s <= (s + 1)^(positions + 1)`.
    ///
    /// With more, two sets of selections have the same sum, and weight can move from one to the
    /// other until a selection has none (Eisenbrand and Shmonin).
    pub(in crate::onestep) fn thin(
        &mut self,
        positions: usize,
        budget: &Budget,
    ) -> Result<(), Reason> {
        while self.0.len() as f64 > (positions + 1) as f64 * (self.0.len() as f64 + 1.0).log2() {
            let (gaining, losing) = self.equal_sums(positions, budget)?;
            let members = |set: u64| (0..64).filter(move |index| set >> index & 1 == 1);
            let moved = members(losing).map(|index| self.0[index].1.clone()).min();
            let moved = moved.unwrap_or(Int::ZERO);
            members(gaining).for_each(|index| self.0[index].1 += moved.clone());
            members(losing).for_each(|index| self.0[index].1 -= moved.clone());
            self.0.retain(|(_, weight)| weight.is_positive());
        }
        Ok(())
    }

    /// Two disjoint sets of selections, as bit masks, of one size and with the same positions.
    fn equal_sums(&self, positions: usize, budget: &Budget) -> Result<(u64, u64), Reason> {
        let mut seen = FxHashMap::default();
        let mut set = 0u64;
        loop {
            budget.spend(positions * set.count_ones() as usize + 1)?;
            let mut sum = vec![0u8; positions];
            let members = self.0.iter().take(64).enumerate().filter(|(i, _)| set >> i & 1 == 1);
            members.flat_map(|(_, (selection, _))| selection).for_each(|p| sum[p.index()] += 1);
            if let Some(other) = seen.insert((set.count_ones(), sum), set) {
                return Ok((set & !other, other & !set));
            }
            set += 1;
        }
    }
}

/// Takes the amounts from the slacks of their rows, unless one would become negative.
fn withdraw(slacks: &mut [Int], amounts: impl Iterator<Item = (usize, Int)> + Clone) -> bool {
    let affordable = amounts.clone().all(|(row, amount)| amount <= slacks[row]);
    if affordable {
        amounts.for_each(|(row, amount)| slacks[row] -= amount);
    }
    affordable
}
