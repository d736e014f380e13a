//! The linear programme of a system, with selections as columns generated on demand.
//!
//! The unknowns are the total weight and, for each block, the weights of its selections but the
//! first, which takes the rest. So independent blocks add columns and do not multiply them.
//!
//! Invariant: `solve` reports failure only once no selection outside the pool could help.

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use super::conflicts::Selector;
use super::{Multiset, System};
use crate::base::budget::{Budget, Reason};
use crate::base::tuning::{Technique, Threshold};
use crate::solver::linear::{Form, HybridInt, Tableau, Variable};
use crate::solver::onestep::{Position, Selection};

/// The most entries that a tableau may have: a gibibyte's worth.
const MOST_ENTRIES: usize = 1 << 26;

#[derive(Clone)]
pub(in crate::solver::onestep) struct Master<'a> {
    system: &'a System<'a>,
    pub(in crate::solver::onestep) tableau: Tableau,
    /// The total weight, and then one for each of `columns`.
    unknowns: Vec<Variable>,
    /// A block, and an index into its pool.
    columns: Vec<(usize, usize)>,
    /// One for each row of the system.
    rows: Vec<Variable>,
    blocks: Vec<Block>,
    /// A row in which every new column counts once.
    novelty: Option<Variable>,
    /// The most positions of a block whose maximal selections are all in its pool from the start.
    listed: usize,
}

#[derive(Clone)]
struct Block {
    positions: Vec<Position>,
    pool: IndexSet<Selection, FxBuildHasher>,
    /// The row that is the weight of the first selection.
    rest: Variable,
}

impl<'a> Master<'a> {
    pub(in crate::solver::onestep) fn new(
        system: &'a System<'a>,
        budget: &Budget,
    ) -> Result<Self, Reason> {
        let mut tableau = Tableau::default();
        let total = tableau.add_unknown(&[]);
        let prices = vec![HybridInt::ZERO; system.positions];
        let mut selector = Selector::new(&system.conflicts, &prices);
        let listed = budget.threshold(Threshold::Listed);
        let (mut blocks, mut first) = (Vec::new(), Selection::new());
        for positions in system.conflicts.blocks() {
            let limit = if positions.len() <= listed { usize::MAX } else { 1 };
            let pool = IndexSet::from_iter(selector.list(&positions, limit, budget)?);
            first.extend(&pool[0]);
            let rest = tableau.add_row([(total, &HybridInt::ONE)], HybridInt::ZERO);
            blocks.push(Block { positions, pool, rest });
        }
        first.sort_unstable();
        let rows = system.rows.iter();
        let rows = rows.map(|row| tableau.add_row([(total, &row.score(&first))], -&row.bound));
        let (rows, unknowns, columns) = (rows.collect(), vec![total], Vec::new());
        let mut master =
            Self { system, tableau, unknowns, columns, rows, blocks, novelty: None, listed };
        for block in 0..master.blocks.len() {
            for index in 1..master.blocks[block].pool.len() {
                master.add_column(block, index, budget)?;
            }
        }
        Ok(master)
    }

    /// The total weight, and then the weight of each column so far.
    pub(in crate::solver::onestep) fn unknowns(&self) -> &[Variable] {
        &self.unknowns
    }

    /// Whether every maximal selection is known to be in the pool.
    pub(in crate::solver::onestep) fn is_complete(&self) -> bool {
        self.blocks.iter().all(|block| block.positions.len() <= self.listed)
    }

    /// Finds real weights, or returns rows of the system, with positive multipliers, whose sum no
    /// selection helps to satisfy.
    pub(in crate::solver::onestep) fn solve(
        &mut self,
        budget: &Budget,
    ) -> Result<Option<Vec<(usize, HybridInt)>>, Reason> {
        while let Some(stuck) = self.tableau.satisfy(budget)? {
            if !self.generate(stuck, budget)? {
                let multipliers = self.rows.iter().map(|&row| self.tableau.multiplier(stuck, row));
                return Ok(Some(multipliers.enumerate().filter(|(_, m)| !m.is_zero()).collect()));
            }
        }
        Ok(None)
    }

    /// Whether some real solution gives the selections outside the pool a weight of one or more.
    /// If so, those that it uses join the pool.
    pub(in crate::solver::onestep) fn widen(&mut self, budget: &Budget) -> Result<bool, Reason> {
        let novelty = self.tableau.add_row([], -HybridInt::ONE);
        self.novelty = Some(novelty);
        let possible = self.solve(budget)?.is_none();
        self.novelty = None;
        self.tableau.remove_row(novelty, budget)?;
        Ok(possible)
    }

    /// The rows over the present unknowns, written out.
    pub(in crate::solver::onestep) fn forms(&self) -> Vec<Form> {
        let mut first: Selection = self.blocks.iter().flat_map(|b| &b.pool[0]).copied().collect();
        first.sort_unstable();
        let rows = self.system.rows.iter().map(|row| {
            let gains = self.columns.iter().map(|&(block, index)| {
                let pool = &self.blocks[block].pool;
                row.score(&pool[index]) - row.score(&pool[0])
            });
            let coefficients = [row.score(&first)].into_iter().chain(gains).collect();
            Form { coefficients, constant: -&row.bound }
        });
        let rests = (0..self.blocks.len()).map(|rest| {
            let shares =
                self.columns.iter().map(|&(block, _)| -HybridInt::from(i64::from(block == rest)));
            Form {
                coefficients: [HybridInt::ONE].into_iter().chain(shares).collect(),
                constant: HybridInt::ZERO,
            }
        });
        rows.chain(rests).collect()
    }

    /// The current solution, times the least factor that makes it whole.
    pub(in crate::solver::onestep) fn scaled_solution(&self) -> Multiset {
        self.multiset(&self.tableau.scaled_values(&self.unknowns))
    }

    /// The successors that these values of the unknowns stand for.
    pub(in crate::solver::onestep) fn multiset(&self, values: &[HybridInt]) -> Multiset {
        let mut parts = vec![Multiset::default(); self.blocks.len()];
        for (&(block, index), weight) in self.columns.iter().zip(&values[1..]) {
            parts[block].add(&self.blocks[block].pool[index], weight.clone());
        }
        for (part, block) in parts.iter_mut().zip(&self.blocks) {
            part.add(&block.pool[0], &values[0] - part.total());
        }
        self.system.combine(values[0].clone(), parts)
    }

    /// Adds to each block a selection, if there is one, that raises `stuck`.
    fn generate(&mut self, stuck: Variable, budget: &Budget) -> Result<bool, Reason> {
        if self.is_complete() {
            return Ok(false);
        }
        let mut prices = vec![HybridInt::ZERO; self.system.positions];
        for (row, &variable) in self.system.rows.iter().zip(&self.rows) {
            let multiplier = self.tableau.multiplier(stuck, variable);
            budget.spend(row.terms.len())?;
            for (position, coefficient) in &row.terms {
                prices[position.index()] += coefficient * &multiplier;
            }
        }
        let bonus = self.novelty.map_or(HybridInt::ZERO, |row| self.tableau.multiplier(stuck, row));
        let mut selector = Selector::new(&self.system.conflicts, &prices);
        let before = self.columns.len();
        for block in 0..self.blocks.len() {
            let Block { positions, pool, rest } = &mut self.blocks[block];
            if positions.len() <= self.listed {
                continue;
            }
            let displaced: HybridInt = pool[0].iter().map(|p| prices[p.index()].clone()).sum();
            let floor = displaced + self.tableau.multiplier(stuck, *rest) - &bonus;
            let known = |selection: &Selection| pool.contains(selection);
            if let Some(selection) = selector.dearer_than(positions, floor, known, budget)? {
                budget.note(Technique::Pricing);
                let (index, _) = pool.insert_full(selection);
                self.add_column(block, index, budget)?;
            }
        }
        Ok(self.columns.len() > before)
    }

    fn add_column(&mut self, block: usize, index: usize, budget: &Budget) -> Result<(), Reason> {
        let lines = self.rows.len() + self.blocks.len();
        if lines * self.columns.len().max(self.blocks.len()) > MOST_ENTRIES {
            return Err(Reason::TooLarge(
                "one state has thousands of competing comparisons".into(),
            ));
        }
        let Block { pool, rest, .. } = &self.blocks[block];
        let gains =
            self.system.rows.iter().map(|row| row.score(&pool[index]) - row.score(&pool[0]));
        let mut entries: Vec<_> = self.rows.iter().copied().zip(gains).collect();
        entries.retain(|(_, gain)| !gain.is_zero());
        entries.push((*rest, -HybridInt::ONE));
        entries.extend(self.novelty.map(|row| (row, HybridInt::ONE)));
        self.unknowns.push(self.tableau.add_unknown(&entries));
        self.columns.push((block, index));
        budget.spend((entries.len() + 2) * lines / 2)
    }
}
