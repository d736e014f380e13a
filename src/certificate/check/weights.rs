//! Facts about numbers: no weights on successors without a conflict satisfy the operators.
//!
//! Suppose that some do. In each block, every successor's positions lie within one of the block's
//! selections. Operators are monotone, so they still hold if it has all the positions of that
//! selection, and all that are in no block. The unknowns are the total weight of the successors,
//! the weight of those that have each selection, and a quotient for each congruence. Invariant: every
//! row is true of these values, in the cases that are open. So an absurd row outside every case is a contradiction.

use rustc_hash::FxHashMap;

use super::failure::{Checked, require};
use super::polynomial::{Polynomial, Row, require_room};
use crate::base::budget::Budget;
use crate::base::logic::Logic;
use crate::certificate::steps::{
    Applied, Block, Congruence, Fact, Inequality, Inference, Monomial, Operator, Position, Split,
    Summand, Unknown, Whole,
};
use crate::number::Integer;

pub(crate) const TOTAL: Unknown = Unknown(0);

/// Positions in ascending order.
pub(crate) type Selection = Vec<Position>;

pub(super) fn check(
    fact: &Fact,
    blocks: &[Block],
    inferences: &[Inference],
    operators: &[Operator],
    logic: Logic,
    budget: &Budget,
) -> Checked {
    let mut covers: Vec<Vec<Selection>> = Vec::new();
    for Block { positions, splits } in blocks {
        require(positions.is_sorted(), "the positions of a block are out of order")?;
        let mut selections = vec![positions.clone()];
        for &Split(selection, conflict) in splits {
            let conflict = fact.conflicts.get(conflict).ok_or("a split names no conflict")?;
            split(&mut selections, selection, conflict, budget)?;
        }
        covers.push(selections);
    }
    let weights = Weights::new(blocks, &covers)?;
    let mut proof = Derivation { logic, budget, rows: Vec::new(), cases: Vec::new() };
    for row in weights.premises(&fact.operators, operators, logic, budget)? {
        proof.add(row)?;
    }
    for inference in inferences {
        if proof.infer(inference)? {
            return Ok(());
        }
    }
    Err("the inferences end before the contradiction".into())
}

/// A successor lacks some position of each conflict. So a selection can give way to those that
/// lack one position each, which go to the end of the list unless another includes them.
pub(crate) fn split(
    selections: &mut Vec<Selection>,
    place: usize,
    conflict: &[Position],
    budget: &Budget,
) -> Checked {
    require(place < selections.len(), "a split names no selection")?;
    let whole = selections.remove(place);
    for &left_out in conflict {
        budget.spend(1 + selections.len() + whole.len())?;
        let part: Selection = whole.iter().copied().filter(|&p| p != left_out).collect();
        if !selections.iter().any(|other| includes(other, &part)) {
            require_room(selections.len() * whole.len())?;
            selections.push(part);
        }
    }
    Ok(())
}

pub(crate) fn includes(selection: &Selection, positions: &[Position]) -> bool {
    positions.iter().all(|position| selection.binary_search(position).is_ok())
}

/// The unknowns of a proof: the total, the selections of each block in turn, and one for each operator.
pub(crate) struct Weights<'a> {
    /// For each block, the unknown of its first selection, and its selections.
    blocks: Vec<(Unknown, &'a [Selection])>,
    block_of: FxHashMap<Position, usize>,
    first_quotient: Unknown,
}

impl<'a> Weights<'a> {
    pub(crate) fn new(blocks: &[Block], covers: &'a [Vec<Selection>]) -> Checked<Self> {
        let mut weights =
            Self { blocks: Vec::new(), block_of: FxHashMap::default(), first_quotient: TOTAL };
        let mut next = TOTAL.0 + 1;
        for (index, (block, selections)) in blocks.iter().zip(covers).enumerate() {
            for &position in &block.positions {
                require(weights.block_of.insert(position, index).is_none(), "blocks overlap")?;
            }
            weights.blocks.push((Unknown(next), selections));
            next += selections.len();
        }
        Ok(Self { first_quotient: Unknown(next), ..weights })
    }

    /// The selections of a block, each with its unknown.
    pub(crate) fn of_block(&self, block: usize) -> impl Iterator<Item = (Unknown, &'a Selection)> {
        let (first, selections) = self.blocks[block];
        (first.0..).map(Unknown).zip(selections)
    }

    /// The weight of the successors that have the position, or of those that lack it.
    pub(crate) fn measure(&self, position: Position, has: bool) -> Polynomial {
        let Some(&block) = self.block_of.get(&position) else {
            return Polynomial::sum_of(has.then_some(TOTAL));
        };
        let fitting = self.of_block(block).filter(|(_, s)| includes(s, &[position]) == has);
        Polynomial::sum_of(fitting.map(|(unknown, _)| unknown))
    }

    /// The first rows: those of the operators, two that equate each block's weights with the total,
    /// and for probabilities two that equate the total with 1.
    pub(crate) fn premises(
        &self,
        applied: &[Applied],
        operators: &[Operator],
        logic: Logic,
        budget: &Budget,
    ) -> Checked<Vec<Row>> {
        let mut rows: Vec<Row> = Vec::new();
        let mut size = 0;
        for (applied, quotient) in applied.iter().zip((self.first_quotient.0..).map(Unknown)) {
            for premise in premises(applied, operators)? {
                require(
                    premise.quotient.is_zero() || logic.has_counts(),
                    "only counts have residues",
                )?;
                let row = self.row(&premise, &applied.positions, quotient, budget)?;
                size += row.polynomial.size();
                require_room(size)?;
                rows.push(row);
            }
        }
        let total = Polynomial::sum_of([TOTAL]);
        let sum =
            |block: usize| Polynomial::sum_of(self.of_block(block).map(|(unknown, _)| unknown));
        let one = logic.has_probabilities().then(|| Polynomial::constant(Integer::ONE));
        for equal in (0..self.blocks.len()).map(sum).chain(one) {
            rows.extend([equal.minus(&total), total.minus(&equal)].map(Row::weak));
        }
        Ok(rows)
    }

    fn row(
        &self,
        Premise { inequality, quotient }: &Premise,
        positions: &[Position],
        own: Unknown,
        budget: &Budget,
    ) -> Checked<Row> {
        let mut terms = Polynomial::constant(-&inequality.bound.0).terms().to_vec();
        terms.extend(Polynomial::sum_of((!quotient.is_zero()).then_some(own)).scaled(quotient));
        for (side, has) in [(&inequality.holding, true), (&inequality.failing, false)] {
            for Monomial(Whole(coefficient), powers) in side {
                let mut product =
                    Polynomial::constant(if has { coefficient.clone() } else { -coefficient });
                for &(place, exponent) in powers {
                    let position = *positions.get(place).ok_or("an operator lacks a position")?;
                    let measure = self.measure(position, has);
                    for _ in 0..exponent {
                        product = product.times(&measure, budget)?;
                    }
                }
                terms.extend_from_slice(product.terms());
                require_room(terms.len())?;
            }
        }
        Ok(Row { polynomial: terms.into_iter().collect(), strict: inequality.strict })
    }
}

/// An inequality, to whose left side a multiple of its operator's own unknown is added.
pub(crate) struct Premise {
    pub(crate) inequality: Inequality,
    pub(crate) quotient: Integer,
}

/// What an operator, or its dual, says of the weights of its positions.
pub(crate) fn premises(applied: &Applied, operators: &[Operator]) -> Checked<Vec<Premise>> {
    let alone = |inequality: Inequality| Ok(vec![Premise { inequality, quotient: Integer::ZERO }]);
    match operators.get(applied.operator.0) {
        Some(Operator::Compare(inequality)) if applied.dual => alone(inequality.dual()),
        Some(Operator::Compare(inequality)) => alone(inequality.clone()),
        Some(Operator::Congruent(congruence)) => Ok(bounds(congruence, applied.dual).into()),
        _ => Err("an operator is no inequality".into()),
    }
}

/// The sum is the modulus times a quotient, which is whole and not negative, plus a number from `low`
/// to `high`. For the strategy, the counted formulas reach that sum, and their negations leave
/// no more than it. The dual has negated arguments, so there the halves change places.
fn bounds(congruence: &Congruence, dual: bool) -> [Premise; 2] {
    let Congruence { coefficients, modulus: Whole(modulus), residue: Whole(residue) } = congruence;
    let half = |is_second: bool| -> Vec<Monomial> {
        let places = if is_second { coefficients.len().. } else { 0.. };
        coefficients.iter().zip(places).map(|(c, at)| Monomial(c.clone(), vec![(at, 1)])).collect()
    };
    let (low, high) = match dual {
        false => (residue.clone(), residue.clone()),
        true => (residue + Integer::ONE - modulus, residue - Integer::ONE),
    };
    let premise = |holding, failing, bound: Integer, quotient: Integer| Premise {
        inequality: Inequality { holding, failing, bound: Whole(bound), strict: false },
        quotient,
    };
    [
        premise(half(dual), vec![], low, -modulus),
        premise(vec![], half(!dual), -high, modulus.clone()),
    ]
}

struct Derivation<'a> {
    logic: Logic,
    budget: &'a Budget,
    /// Each with the size of all rows up to it.
    rows: Vec<(Row, usize)>,
    /// The places of the rows that open the cases.
    cases: Vec<usize>,
}

impl Derivation<'_> {
    /// Tells whether this ends the proof.
    fn infer(&mut self, inference: &Inference) -> Checked<bool> {
        match inference {
            Inference::Suppose { terms, strict } => {
                let terms = terms.iter().map(|(c, product)| (product[..].into(), c.0.clone()));
                self.cases.push(self.rows.len());
                self.add(Row { polynomial: terms.collect(), strict: *strict })?;
            }
            Inference::Cut { sum, divisor: Whole(divisor) } => {
                require(self.logic.has_counts(), "only counts can be rounded")?;
                require(*divisor > Integer::ZERO, "a divisor is not positive")?;
                self.add(self.sum(sum)?.cut(divisor))?;
            }
            Inference::Absurd(sum) => {
                require(self.sum(sum)?.is_absurd(), "a sum is not absurd")?;
                let Some(case) = self.cases.pop() else { return Ok(true) };
                let opposite = self.rows[case].0.negation();
                self.rows.truncate(case);
                self.add(opposite)?;
            }
        }
        Ok(false)
    }

    fn sum(&self, summands: &[Summand]) -> Checked<Row> {
        let (mut terms, mut strict, mut size) = (Vec::new(), false, 0);
        for Summand(Whole(multiplier), factors) in summands {
            require(*multiplier > Integer::ZERO, "a multiplier is not positive")?;
            let mut product =
                Row { polynomial: Polynomial::constant(multiplier.clone()), strict: true };
            for factor in factors {
                let (row, _) = self.rows.get(factor.0).ok_or("a sum names no row")?;
                product = product.times(row, self.budget)?;
            }
            size += product.polynomial.size();
            require_room(size)?;
            terms.extend_from_slice(product.polynomial.terms());
            strict |= product.strict;
        }
        Ok(Row { polynomial: terms.into_iter().collect(), strict })
    }

    fn add(&mut self, row: Row) -> Checked {
        let size = self.rows.last().map_or(0, |&(_, size)| size) + row.polynomial.size();
        require_room(size)?;
        self.rows.push((if self.logic.has_counts() { row.for_counts() } else { row }, size));
        Ok(())
    }
}
