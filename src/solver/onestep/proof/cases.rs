//! Branch and cut, for given selections, writing down each inference.
//!
//! Invariant: the rows of the current case are those that the checker has at this point of the
//! proof, and the cases on the stack are the opposites of the open suppositions.

use std::rc::Rc;

use super::coordinates;
use super::products::{Products, Range, Side, with};
use super::relaxation::{Factors, Point, Relaxation, Stop, fails};
use crate::base::budget::Budget;
use crate::base::logic::Logic;
use crate::certificate::check::polynomial::{Polynomial, Row};
use crate::certificate::check::weights::{Premise, Weights, premises};
use crate::certificate::steps::{Fact, Inference, Operator, RowId, Summand, Unknown, Whole};
use crate::number::{Integer, Rational};

/// The cuts that are made before the first split of a count, and before each later one.
const FIRST_CUTS: usize = 8;
const LATER_CUTS: usize = 1;

#[derive(Clone)]
struct Case {
    rows: Vec<Rc<Row>>,
    relaxation: Relaxation,
    ranges: Vec<Range>,
    cuts_left: usize,
}

struct Search<'a> {
    products: Products,
    /// The premises without products.
    linear: Vec<RowId>,
    is_real: bool,
    /// The rows of the congruences, none of which can exceed its modulus.
    bands: Vec<RowId>,
    /// What cases are split on before any unknown. They are found when first needed, if there are bands.
    coordinates: Option<Vec<Polynomial>>,
    budget: &'a Budget,
    case: Case,
    stack: Vec<Case>,
    inferences: Vec<Inference>,
}

/// Stops at the first solution of a relaxation that gives weight to one of `flawed`.
pub(super) fn refute(
    fact: &Fact,
    weights: &Weights,
    flawed: &[Unknown],
    operators: &[Operator],
    logic: Logic,
    budget: &Budget,
) -> Result<Vec<Inference>, Stop> {
    let (products, is_real) =
        (Products::new(&fact.operators, operators, weights)?, logic.has_probabilities());
    let (relaxation, ranges) = (Relaxation::new(is_real), products.ranges());
    let mut case = Case { rows: Vec::new(), relaxation, ranges, cuts_left: FIRST_CUTS };
    let mut linear: Vec<RowId> = Vec::new();
    for row in weights.premises(&fact.operators, operators, logic, budget)? {
        let is_linear = row.polynomial.terms().iter().all(|(product, _)| product.len() < 2);
        let id = case.add(row, is_real);
        linear.extend(is_linear.then_some(id));
    }
    let (stack, inferences) = Default::default();
    let mut of_operators: Vec<Premise> = Vec::new();
    for applied in &fact.operators {
        of_operators.extend(premises(applied, operators)?);
    }
    let has_quotient = |id: &RowId| !of_operators[id.0].quotient.is_zero();
    let bands: Vec<RowId> = (0..of_operators.len()).map(RowId).filter(has_quotient).collect();
    let coordinates = bands.is_empty().then(Vec::new);
    Search { products, linear, is_real, bands, coordinates, budget, case, stack, inferences }
        .run(flawed)
}

impl Case {
    fn add(&mut self, row: Row, is_real: bool) -> RowId {
        let (row, id) = (if is_real { row } else { row.for_counts() }, RowId(self.rows.len()));
        self.relaxation.add(&row, Factors::from_slice(&[id]));
        self.rows.push(Rc::new(row));
        id
    }
}

impl Search<'_> {
    fn run(mut self, flawed: &[Unknown]) -> Result<Vec<Inference>, Stop> {
        loop {
            self.budget.spend(self.case.relaxation.size())?;
            if let Some(sum) = self.case.relaxation.solve(self.budget)? {
                self.inferences.push(Inference::Absurd(sum));
                let Some(next) = self.stack.pop() else { return Ok(self.inferences) };
                self.case = next;
                continue;
            }
            let is_used = |&place: &usize| self.case.relaxation.uses(flawed[place]);
            let used: Vec<usize> = (0..flawed.len()).filter(is_used).collect();
            if !used.is_empty() || !(self.tighten_products()? || self.tighten_counts()?) {
                return Err(Stop::Solution(used));
            }
        }
    }

    /// Rules out the current solution if it is not whole.
    fn tighten_counts(&mut self) -> Result<bool, Stop> {
        let Some((unknown, floor)) = self.case.relaxation.fractional().filter(|_| !self.is_real)
        else {
            return Ok(false);
        };
        if self.coordinates.is_none() {
            let bands = self.bands.iter().map(|id| self.case.rows[id.0].polynomial.clone());
            let bounded: Vec<Polynomial> = self.equations()?.into_iter().chain(bands).collect();
            self.coordinates = Some(coordinates::adapted_to(&bounded, self.budget)?);
        }
        if let Some(left) = self.case.cuts_left.checked_sub(1) {
            self.case.cuts_left = left;
            let (sum, divisor) = self.case.relaxation.cut(unknown);
            let mut terms = Vec::new();
            for Summand(Whole(multiplier), factors) in &sum {
                terms.extend(self.product(factors)?.polynomial.scaled(multiplier));
            }
            self.case.add(Row::weak(terms.into_iter().collect()).cut(&divisor), false);
            self.inferences.push(Inference::Cut { sum, divisor: Whole(divisor) });
        } else {
            let alone = || Polynomial::constant(floor).minus(&Polynomial::sum_of([unknown]));
            let at_most = self.fractional_coordinate()?.unwrap_or_else(alone);
            self.case.cuts_left = LATER_CUTS;
            self.suppose(Row::weak(at_most), None);
        }
        Ok(true)
    }

    /// The first coordinate that is not whole, taken from its value rounded down.
    fn fractional_coordinate(&self) -> Result<Option<Polynomial>, Stop> {
        let Some(coordinates @ [_, ..]) = self.coordinates.as_deref() else { return Ok(None) };
        let point = self.case.relaxation.point();
        self.budget.spend(coordinates.iter().map(Polynomial::size).sum())?;
        Ok(coordinates.iter().find_map(|coordinate| {
            let value = point.value(coordinate);
            (!value.is_int()).then(|| Polynomial::constant(value.floor()).minus(coordinate))
        }))
    }

    /// The linear premises and the unknowns that cannot reach 1, and so are 0.
    fn equations(&self) -> Result<Vec<Polynomial>, Stop> {
        let (relaxation, one) = (&self.case.relaxation, Polynomial::constant(Integer::ONE));
        let rows = self.linear.iter().map(|id| self.case.rows[id.0].polynomial.clone());
        let unknowns = relaxation.unknowns().map(|unknown| Polynomial::sum_of([unknown]));
        let (point, mut equations) = (relaxation.point(), Vec::<Polynomial>::new());
        for candidate in unknowns.chain(rows).filter(|it| point.value(it) < Rational::ONE) {
            self.budget.spend(relaxation.size())?;
            let mut trial = relaxation.clone();
            trial.add(&Row::weak(candidate.minus(&one)), Factors::new());
            equations.extend(trial.solve(self.budget)?.map(|_| candidate));
        }
        Ok(equations)
    }

    /// Works towards ruling out the current solution if it fails a row with products.
    fn tighten_products(&mut self) -> Result<bool, Stop> {
        if self.products.monomials.iter().all(Vec::is_empty) {
            return Ok(false);
        }
        let point = self.case.relaxation.point();
        let mut monomials: Vec<(Rational, Vec<usize>)> = Vec::new();
        for (row, own) in self.case.rows.iter().zip(&self.products.monomials) {
            self.budget.spend(8 * row.polynomial.size())?;
            for monomial in own.iter().filter(|_| fails(row, &point.value(&row.polynomial))) {
                monomials
                    .push((self.products.error(monomial, &point, self.budget)?, monomial.clone()));
            }
        }
        monomials.retain(|(error, _)| !error.is_zero());
        monomials.sort_by(|a, b| b.0.cmp(&a.0));
        let (ranges, is_real) = (&self.case.ranges, self.is_real);
        let mut side =
            monomials.iter().find_map(|(_, m)| Products::missing_bound(m, ranges, is_real));
        if side.is_none() {
            if monomials.is_empty() || self.multiply_bounds(&monomials, &point)? {
                return Ok(!monomials.is_empty());
            }
            let ranges = &self.case.ranges;
            side =
                monomials.iter().find_map(|(_, m)| self.products.split(m, ranges, &point, is_real));
        }
        let side = side.ok_or(Stop::TooHard)?;
        self.suppose(self.products.row(&side), Some(side));
        Ok(true)
    }

    /// Adds the products of bounds that the point fails, or else those with one linear premise.
    fn multiply_bounds(
        &mut self,
        monomials: &[(Rational, Vec<usize>)],
        point: &Point,
    ) -> Result<bool, Stop> {
        let (mut plain, mut mixed) = (Vec::<Factors>::new(), Vec::<Factors>::new());
        for (_, monomial) in monomials {
            for factors in Products::candidates(monomial, &self.case.ranges)? {
                if (1..monomial.len()).contains(&factors.len()) {
                    mixed.extend(self.linear.iter().map(|&premise| with(&factors, premise)));
                }
                plain.extend((factors.len() > 1).then_some(factors));
            }
        }
        for mut candidates in [plain, mixed] {
            candidates.sort_unstable();
            candidates.dedup();
            let mut has_added = false;
            for factors in candidates {
                let row = self.product(&factors)?;
                self.budget.spend(4 * row.polynomial.size())?;
                if fails(&row, &point.relaxed(&row.polynomial)) {
                    self.budget.spend(self.case.relaxation.size() / 4)?;
                    self.case.relaxation.add(&row, factors);
                    has_added = true;
                }
            }
            if has_added {
                return Ok(true);
            }
        }
        Ok(false)
    }

    fn product(&self, factors: &[RowId]) -> Result<Row, Stop> {
        let one = Row { polynomial: Polynomial::constant(Integer::ONE), strict: true };
        Ok(factors
            .iter()
            .try_fold(one, |product, id| product.times(&self.case.rows[id.0], self.budget))?)
    }

    /// Goes on with the case that the row holds, and keeps the other for later.
    fn suppose(&mut self, row: Row, side: Option<Side>) {
        let terms = row.polynomial.terms().iter().map(|(p, c)| (Whole(c.clone()), p.to_vec()));
        self.inferences.push(Inference::Suppose { terms: terms.collect(), strict: row.strict });
        let mut other = self.case.clone();
        let id = self.case.add(row, self.is_real);
        other.add(self.case.rows[id.0].negation(), self.is_real);
        if let Some(side) = side {
            side.opposite().narrow(&mut other.ranges, id);
            side.narrow(&mut self.case.ranges, id);
        }
        self.stack.push(other);
    }
}
