//! Selections with whole weights, and the ways to make them fewer and smaller.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::{Measure, Row};
use crate::base::budget::{Budget, Reason};
use crate::solver::linear::HybridInt;
use crate::solver::onestep::{Position, Selection};

/// How many sets of selections are compared in search of two with the same sum.
const THINNING_TRIES: u64 = 1 << 18;

/// Every weight is positive.
#[derive(Clone, Debug, Default)]
pub(in crate::solver::onestep) struct Multiset(Vec<(Selection, HybridInt)>);

impl Multiset {
    pub(in crate::solver::onestep) fn add(&mut self, selection: &[Position], weight: HybridInt) {
        if weight.is_positive() {
            self.0.push((selection.to_vec(), weight));
        }
    }

    pub(in crate::solver::onestep) fn into_members(self) -> Vec<(Selection, HybridInt)> {
        self.0
    }

    pub(in crate::solver::onestep) fn total(&self) -> HybridInt {
        self.0.iter().map(|(_, weight)| weight.clone()).sum()
    }

    pub(in crate::solver::onestep) fn measure(&self, measure: Measure) -> HybridInt {
        let counted = self.0.iter().filter(|(selection, _)| match measure {
            Measure::Holding(position) => selection.binary_search(&position).is_ok(),
            Measure::Failing(position) => selection.binary_search(&position).is_err(),
        });
        counted.map(|(_, weight)| weight.clone()).sum()
    }

    pub(in crate::solver::onestep) fn satisfies(
        &self,
        positions: usize,
        rows: &[Row],
        budget: &Budget,
    ) -> Result<bool, Reason> {
        Ok(!self.slacks(positions, rows, budget)?.iter().any(HybridInt::is_negative))
    }

    /// By how much each row holds; negative if it fails.
    fn slacks(
        &self,
        positions: usize,
        rows: &[Row],
        budget: &Budget,
    ) -> Result<Vec<HybridInt>, Reason> {
        let (total, mut counts) = (self.total(), vec![HybridInt::ZERO; positions]);
        for (selection, weight) in &self.0 {
            budget.spend(1 + selection.len())?;
            selection.iter().for_each(|position| counts[position.index()] += weight.clone());
        }
        budget.spend(positions + rows.len())?;
        let slack = |row: &Row| {
            let terms = row.terms.iter().map(|(position, c)| c * &counts[position.index()]);
            terms.sum::<HybridInt>() + &row.total * &total - &row.bound
        };
        Ok(rows.iter().map(slack).collect())
    }

    /// Lays the parts side by side, and cuts wherever one of them changes selection.
    pub(super) fn zip(common: &[Position], mut total: HybridInt, mut parts: Vec<Self>) -> Self {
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
    pub(in crate::solver::onestep) fn trim(
        &mut self,
        positions: usize,
        rows: &[Row],
        budget: &Budget,
    ) -> Result<(), Reason> {
        let mut uses = vec![SmallVec::<[(usize, &HybridInt); 2]>::new(); positions];
        for (index, row) in rows.iter().enumerate() {
            row.terms
                .iter()
                .for_each(|(p, coefficient)| uses[p.index()].push((index, coefficient)));
        }
        let totals = rows.iter().map(|row| &row.total).enumerate();
        let totals: Vec<(usize, &HybridInt)> =
            totals.filter(|(_, total)| !total.is_zero()).collect();
        loop {
            let mut slacks = self.slacks(positions, rows, budget)?;
            if slacks.iter().any(HybridInt::is_negative) {
                return Err(Reason::Fault("a one-step witness fails a literal".into()));
            }
            for (selection, weight) in &mut self.0 {
                budget.spend(totals.len() + 2 * selection.len())?;
                let selected = selection.iter().flat_map(|position| &uses[position.index()]);
                if withdraw(&mut slacks, selected.chain(&totals), weight) {
                    *weight = HybridInt::ZERO;
                }
            }
            self.0.retain(|(_, weight)| weight.is_positive());
            for (selection, weight) in &mut self.0 {
                selection.retain(|p| !withdraw(&mut slacks, uses[p.index()].iter(), weight));
            }
            if !self.absorb_subsets(positions, budget)? {
                return Ok(());
            }
        }
    }

    /// Gives the weight of each selection to one that includes it, and says whether any went.
    fn absorb_subsets(&mut self, positions: usize, budget: &Budget) -> Result<bool, Reason> {
        let before = self.0.len();
        if before < 2 {
            return Ok(false);
        }
        let everyone: SmallVec<[usize; 4]> = (0..before).collect();
        let mut holders = vec![SmallVec::<[usize; 4]>::new(); positions];
        for (index, (selection, _)) in self.0.iter().enumerate() {
            selection.iter().for_each(|position| holders[position.index()].push(index));
        }
        for index in 0..before {
            let selection = &self.0[index].0;
            let rarest = selection.iter().map(|p| &holders[p.index()]).min_by_key(|all| all.len());
            let candidates = rarest.unwrap_or(&everyone);
            budget.spend(selection.len() + candidates.len())?;
            let host = candidates.iter().copied().find(|&other| {
                let (theirs, weight) = &self.0[other];
                other != index
                    && weight.is_positive()
                    && selection.iter().all(|position| theirs.binary_search(position).is_ok())
            });
            if let Some(host) = host {
                let weight = std::mem::replace(&mut self.0[index].1, HybridInt::ZERO);
                self.0[host].1 += weight;
            }
        }
        self.0.retain(|(_, weight)| weight.is_positive());
        Ok(self.0.len() < before)
    }

    /// Keeps every measure, with so few selections `s` that `2^s <= (s + 1)^(positions + 1)`.
    ///
    /// With more, two sets of selections have the same sum, and weight can move from one to the
    /// other until a selection has none (Eisenbrand and Shmonin). If they are too hard to find,
    /// the multiset stays wider.
    pub(in crate::solver::onestep) fn thin(
        &mut self,
        positions: usize,
        budget: &Budget,
    ) -> Result<(), Reason> {
        while self.0.len() as f64 > (positions + 1) as f64 * (self.0.len() as f64 + 1.0).log2() {
            let Some((gaining, losing)) = self.equal_sums(positions, budget)? else { break };
            let members = |set: u64| (0..64).filter(move |index| set >> index & 1 == 1);
            let moved = members(losing).map(|index| self.0[index].1.clone()).min();
            let moved = moved.unwrap_or(HybridInt::ZERO);
            members(gaining).for_each(|index| self.0[index].1 += moved.clone());
            members(losing).for_each(|index| self.0[index].1 -= moved.clone());
            self.0.retain(|(_, weight)| weight.is_positive());
        }
        Ok(())
    }

    /// Two disjoint sets of selections, as bit masks, of one size and with the same positions.
    fn equal_sums(&self, positions: usize, budget: &Budget) -> Result<Option<(u64, u64)>, Reason> {
        let mut seen = FxHashMap::default();
        for set in 0..THINNING_TRIES {
            budget.spend(positions * set.count_ones() as usize + 1)?;
            let mut sum = vec![0u8; positions];
            let members = self.0.iter().take(64).enumerate().filter(|(i, _)| set >> i & 1 == 1);
            members.flat_map(|(_, (selection, _))| selection).for_each(|p| sum[p.index()] += 1);
            if let Some(other) = seen.insert((set.count_ones(), sum), set) {
                return Ok(Some((set & !other, other & !set)));
            }
        }
        Ok(None)
    }
}

/// Takes `weight` times each coefficient from the slack of its row, unless one would end up negative.
fn withdraw<'a, 'b: 'a>(
    slacks: &mut [HybridInt],
    uses: impl Iterator<Item = &'a (usize, &'b HybridInt)> + Clone,
    weight: &HybridInt,
) -> bool {
    uses.clone().for_each(|&(row, coefficient)| slacks[row] -= coefficient * weight);
    let affordable = uses.clone().all(|&(row, _)| !slacks[row].is_negative());
    if !affordable {
        uses.for_each(|&(row, coefficient)| slacks[row] += coefficient * weight);
    }
    affordable
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn thinning_keeps_every_measure_within_the_bound_on_width() {
        const POSITIONS: usize = 8;
        let mut multiset = Multiset::default();
        for set in 0..1 << POSITIONS {
            let selection = (0..POSITIONS).filter(|p| set >> p & 1 == 1).map(Position::new);
            multiset.add(&selection.collect::<Selection>(), HybridInt::power_of_two(set % 97));
        }
        let measures = |multiset: &Multiset| {
            let holding =
                (0..POSITIONS).map(|p| multiset.measure(Measure::Holding(Position::new(p))));
            (holding.collect::<Vec<_>>(), multiset.total())
        };
        let before = measures(&multiset);
        multiset.thin(POSITIONS, &Budget::unlimited()).unwrap();
        assert_eq!(measures(&multiset), before);
        // 2^51 <= 52^9, and 2^52 > 53^9.
        assert!(multiset.0.len() <= 51, "{}", multiset.0.len());
    }
}
