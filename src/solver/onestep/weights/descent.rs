//! Weights for a state with very many independent blocks, where a tableau would be quadratic.
//!
//! Every block starts with all weight on one selection. A row that fails moves weight to a second
//! selection of some of its blocks, and the rows are gone through again until all hold.
//!
//! Invariant: weight only ever leaves a first selection, so the passes end. Failure proves nothing.

use super::{Multiset, Row, System};
use crate::base::budget::{Budget, Reason};
use crate::base::tuning::{Technique, Threshold};
use crate::solver::linear::HybridInt;
use crate::solver::onestep::{Position, Selection};

/// The total weights that are tried have so many bits, all of them set. Then the weight that a block
/// has moved can be read in binary, with one successor for each bit.
const BITS: [usize; 6] = [1, 2, 4, 8, 16, 32];

struct Block {
    positions: Vec<Position>,
    first: Selection,
    second: Selection,
    moved: usize,
}

struct Descent<'a> {
    system: &'a System<'a>,
    blocks: Vec<Block>,
    block_of: Vec<usize>,
    total: usize,
}

pub(in crate::solver::onestep) fn descend(
    system: &System,
    budget: &Budget,
) -> Result<Option<Multiset>, Reason> {
    let is_wide = |size: usize| size >= budget.threshold(Threshold::ManyBlocks);
    if !is_wide(system.positions / 2) || !budget.allows(Technique::Descent) {
        return Ok(None);
    }
    let blocks = system.conflicts.blocks();
    if !is_wide(blocks.len()) {
        return Ok(None);
    }
    // About what setting up the tableau would cost.
    let work = (blocks.len() + 8) * (blocks.len() + system.rows.len() + 8);
    let mut descent = Descent::new(system, blocks);
    let found = budget.attempt(work as u64, |budget| {
        for bits in BITS {
            if descent.settles(bits, budget)? {
                budget.note(Technique::Descent);
                budget.spend(bits * system.positions)?;
                return Ok(Some(descent.multiset(bits)));
            }
        }
        Ok(None)
    })?;
    Ok(found.flatten())
}

fn whole(number: usize) -> HybridInt {
    HybridInt::from(number as i64)
}

/// A maximal selection that takes the positions in this order.
fn greedy(system: &System, order: impl Iterator<Item = Position>) -> Selection {
    let mut selection = Selection::new();
    order.for_each(|position| _ = system.select(&mut selection, position));
    selection
}

impl<'a> Descent<'a> {
    fn new(system: &'a System<'a>, blocks: Vec<Vec<Position>>) -> Self {
        let mut block_of: Vec<usize> = vec![0; system.positions];
        let block = |(index, positions): (usize, Vec<Position>)| {
            positions.iter().for_each(|position| block_of[position.index()] = index);
            let first = greedy(system, positions.iter().copied());
            Block { positions, first, second: Selection::new(), moved: 0 }
        };
        let blocks = blocks.into_iter().enumerate().map(block).collect();
        Self { system, blocks, block_of, total: 0 }
    }

    /// Whether the rows come to hold with a total of so many bits.
    fn settles(&mut self, bits: usize, budget: &Budget) -> Result<bool, Reason> {
        self.total = u32::MAX as usize >> (32 - bits);
        self.blocks.iter_mut().for_each(|block| block.moved = 0);
        let mut rows: Vec<&Row> = self.system.rows.iter().collect();
        loop {
            let mut all_hold = true;
            for row in &rows {
                budget.spend(1 + row.terms.len())?;
                let lack = self.lack(row);
                all_hold &= !lack.is_positive();
                if lack.is_positive() && !self.make_up(row, lack, budget)? {
                    return Ok(false);
                }
            }
            if all_hold {
                return Ok(true);
            }
            // A chain of rows then takes two passes, whichever way it runs.
            rows.reverse();
        }
    }

    fn lack(&self, row: &Row) -> HybridInt {
        let count = |position: &Position| {
            let Block { first, second, moved, .. } = &self.blocks[self.block_of[position.index()]];
            let share = |selection: &Selection, weight: usize| {
                selection.binary_search(position).map_or(0, |_| weight)
            };
            whole(share(first, self.total - moved) + share(second, *moved))
        };
        let sum: HybridInt = row.terms.iter().map(|(position, c)| c * count(position)).sum();
        &row.bound - &row.total * whole(self.total) - sum
    }

    /// Moves weight until the row lacks nothing, and tells whether there was enough to move.
    fn make_up(&mut self, row: &Row, mut lack: HybridInt, budget: &Budget) -> Result<bool, Reason> {
        let gain = |selection: &Selection| -> HybridInt {
            let term = |p: &Position| row.terms.binary_search_by_key(p, |&(other, _)| other).ok();
            selection.iter().filter_map(term).map(|place| row.terms[place].1.clone()).sum()
        };
        for &(position, _) in &row.terms {
            let block = &mut self.blocks[self.block_of[position.index()]];
            budget.spend(block.positions.len())?;
            if block.moved == 0 {
                let order = [position].into_iter().chain(block.positions.iter().copied());
                block.second = greedy(self.system, order);
            }
            let rate = gain(&block.second) - gain(&block.first);
            if rate.is_positive() {
                let wanted = lack.div_ceil(&rate).to_usize().unwrap_or(usize::MAX);
                let weight = wanted.min(self.total - block.moved);
                block.moved += weight;
                lack -= rate * whole(weight);
            }
            if !lack.is_positive() {
                return Ok(true);
            }
        }
        Ok(false)
    }

    fn multiset(&self, bits: usize) -> Multiset {
        let mut multiset = Multiset::default();
        for bit in 0..bits {
            let blocks = self.blocks.iter();
            let parts = blocks.map(|b| if b.moved >> bit & 1 == 1 { &b.second } else { &b.first });
            multiset.add(&parts.flatten().copied().collect::<Selection>(), whole(1 << bit));
        }
        self.system.combine(whole(self.total), vec![multiset])
    }
}
