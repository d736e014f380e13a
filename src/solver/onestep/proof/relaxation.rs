//! Rows as a linear programme, in which each product of unknowns is a column of its own.
//!
//! Invariant: each row of the programme is a product of rows of the proof, so a combination that
//! the simplex method finds is a sum that the checker can form.

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;
use smallvec::SmallVec;

use crate::base::budget::{Budget, Reason};
use crate::certificate::check::Failure;
use crate::certificate::check::polynomial::{Polynomial, Product, Row};
use crate::certificate::steps::{RowId, Summand, Unknown, Whole};
use crate::number::{Integer, Rational};
use crate::solver::linear::{HybridInt, Tableau, Variable};

/// Rows of the proof, in ascending order.
pub(super) type Factors = SmallVec<[RowId; 3]>;

/// Why a search has ended without a proof.
pub(super) enum Stop {
    /// There is a solution. It gives weight to the flawed selections at these places.
    Solution(Vec<usize>),
    TooHard,
    Limit(Reason),
}

impl From<Reason> for Stop {
    fn from(reason: Reason) -> Self {
        if matches!(reason, Reason::TooLarge(_)) { Self::TooHard } else { Self::Limit(reason) }
    }
}

impl From<Failure> for Stop {
    fn from(failure: Failure) -> Self {
        match failure {
            Failure::Rule(cause) => Self::Limit(Reason::Fault(cause.to_owned())),
            Failure::Limit(reason) => reason.into(),
        }
    }
}

#[derive(Clone)]
pub(super) struct Relaxation {
    tableau: Tableau,
    /// With real unknowns all columns are multiplied by this one, which is at least 1. A strict row
    /// can then be asked to be at least 1.
    scale: Option<Variable>,
    columns: IndexMap<Product, Variable, FxBuildHasher>,
    rows: Vec<(Variable, Factors)>,
}

impl Relaxation {
    pub(super) fn new(is_real: bool) -> Self {
        let mut tableau = Tableau::default();
        let scale = is_real.then(|| tableau.add_unknown(&[]));
        scale.map(|scale| tableau.add_row([(scale, &HybridInt::ONE)], -HybridInt::ONE));
        Self { tableau, scale, columns: IndexMap::default(), rows: Vec::new() }
    }

    /// The work of copying it, or of adding a row that has many columns.
    pub(super) fn size(&self) -> usize {
        self.rows.len() * (1 + self.columns.len() / 4)
    }

    pub(super) fn add(&mut self, row: &Row, factors: Factors) {
        let mut constant = -HybridInt::from(i64::from(row.strict));
        let mut terms: SmallVec<[(Variable, HybridInt); 8]> = SmallVec::new();
        for (product, coefficient) in row.polynomial.terms() {
            let column = match self.columns.get(product) {
                _ if product.is_empty() => self.scale,
                Some(&column) => Some(column),
                None => Some(
                    *self.columns.entry(product.clone()).or_insert(self.tableau.add_unknown(&[])),
                ),
            };
            match column {
                Some(column) => terms.push((column, coefficient.into())),
                None => constant += coefficient.into(),
            }
        }
        let terms = terms.iter().map(|(column, coefficient)| (*column, coefficient));
        self.rows.push((self.tableau.add_row(terms, constant), factors));
    }

    /// Moves to a solution, or returns an absurd sum.
    pub(super) fn solve(&mut self, budget: &Budget) -> Result<Option<Vec<Summand>>, Reason> {
        let stuck = self.tableau.satisfy(budget)?;
        Ok(stuck.map(|stuck| self.sum(|row| self.tableau.multiplier(stuck, row))))
    }

    /// Whether the solution relies on the unknown, alone or in a product.
    pub(super) fn uses(&self, unknown: Unknown) -> bool {
        let mut columns = self.columns.iter().filter(|(product, _)| product.contains(&unknown));
        columns.any(|(_, &column)| self.tableau.value(column).0.is_positive())
    }

    pub(super) fn unknowns(&self) -> impl Iterator<Item = Unknown> {
        self.columns.keys().filter(|product| product.len() == 1).map(|product| product[0])
    }

    /// An unknown whose value is not whole, with that value rounded down.
    pub(super) fn fractional(&self) -> Option<(Unknown, Integer)> {
        let unknowns = self.columns.iter().filter(|(product, _)| product.len() == 1);
        let values = unknowns.map(|(product, &column)| (product[0], self.tableau.value(column)));
        let fractional = values.filter(|(_, (above, below))| !(*above % *below).is_zero());
        let (unknown, (above, below)) = fractional.min_by_key(|&(unknown, _)| unknown)?;
        Some((unknown, Integer::from(&(above / below))))
    }

    /// Gomory's cut for an unknown that is not whole: a sum, and a divisor that leaves a remainder
    /// of its constant, although every row in it is 0 at the solution.
    pub(super) fn cut(&self, unknown: Unknown) -> (Vec<Summand>, Integer) {
        let column = self.columns[&[unknown][..]];
        let divisor = self.tableau.value(column).1;
        (self.sum(|row| self.tableau.multiplier(column, row) % divisor), divisor.into())
    }

    pub(super) fn point(&self) -> Point {
        let exact = |column: Variable| {
            let (above, below) = self.tableau.value(column);
            Rational::from_parts_signed(above.into(), below.into())
        };
        let scale = self.scale.map_or(Rational::ONE, exact);
        Point(
            self.columns.iter().map(|(product, &c)| (product.clone(), exact(c) / &scale)).collect(),
        )
    }

    fn sum(&self, multiplier: impl Fn(Variable) -> HybridInt) -> Vec<Summand> {
        let all = self.rows.iter().map(|(row, factors)| (multiplier(*row), factors));
        let used = all.filter(|(multiplier, _)| multiplier.is_positive());
        used.map(|(multiplier, factors)| Summand(Whole((&multiplier).into()), factors.to_vec()))
            .collect()
    }
}

/// The value of each column at a solution.
pub(super) struct Point(IndexMap<Product, Rational, FxBuildHasher>);

impl Point {
    /// The true value, for these values of the unknowns.
    pub(super) fn value(&self, polynomial: &Polynomial) -> Rational {
        evaluate(polynomial, |product| self.multiply(product))
    }

    /// The value that the programme sees.
    pub(super) fn relaxed(&self, polynomial: &Polynomial) -> Rational {
        evaluate(polynomial, |p| self.0.get(p).cloned().unwrap_or_else(|| self.multiply(p)))
    }

    fn multiply(&self, product: &Product) -> Rational {
        let factors = product.iter().map(|unknown| self.0.get(&[*unknown][..]));
        factors.fold(Rational::ONE, |result, value| value.map_or(Rational::ZERO, |v| result * v))
    }
}

fn evaluate(polynomial: &Polynomial, value: impl Fn(&Product) -> Rational) -> Rational {
    let terms = polynomial.terms().iter().map(|(product, c)| (value(product), c));
    terms
        .filter(|(value, _)| !value.is_zero())
        .fold(Rational::ZERO, |sum, (value, c)| sum + value * c)
}

pub(super) fn fails(row: &Row, value: &Rational) -> bool {
    if row.strict { *value <= Rational::ZERO } else { *value < Rational::ZERO }
}
