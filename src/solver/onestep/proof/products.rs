//! What the proof search does about products: it multiplies bounds on their factors, and splits the
//! range of a factor where that is not enough.
//!
//! Invariant: products of bounds are exact where a factor is at an end of its range, and their error
//! shrinks with the ranges. Splits fall on simple fractions, where tangents are apt to touch.

use std::collections::BTreeSet;

use dashu::base::BitTest;
use indexmap::IndexSet;

use super::relaxation::{Factors, Point, Stop};
use crate::base::budget::Budget;
use crate::certificate::check::polynomial::{Polynomial, Row};
use crate::certificate::check::weights::{Premise, Weights, premises};
use crate::certificate::steps::{Applied, Monomial, Operator, RowId};
use crate::number::{Integer, Rational, simplest_between};

/// The most products of bounds that are looked at for one monomial.
const CANDIDATES: usize = 256;

/// The monomials of a degree above 1.
pub(super) struct Products {
    measures: IndexSet<Polynomial>,
    /// For each row of the operators, its monomials, as places in `measures` that may repeat.
    pub(super) monomials: Vec<Vec<Vec<usize>>>,
}

#[derive(Clone)]
pub(super) struct Bound {
    value: Rational,
    strict: bool,
    row: RowId,
}

#[derive(Clone, Default)]
pub(super) struct Range {
    low: Option<Bound>,
    high: Option<Bound>,
}

/// "The measure is above the value", or below.
#[derive(Clone)]
pub(super) struct Side {
    measure: usize,
    value: Rational,
    is_above: bool,
    strict: bool,
}

impl Side {
    pub(super) fn opposite(&self) -> Self {
        Self { is_above: !self.is_above, strict: !self.strict, ..self.clone() }
    }

    /// Notes that this row says so.
    pub(super) fn narrow(self, ranges: &mut [Range], row: RowId) {
        let Range { low, high } = &mut ranges[self.measure];
        *(if self.is_above { low } else { high }) =
            Some(Bound { value: self.value, strict: self.strict, row });
    }
}

impl Products {
    pub(super) fn new(
        applied: &[Applied],
        operators: &[Operator],
        weights: &Weights,
    ) -> Result<Self, Stop> {
        let mut products = Self { measures: IndexSet::new(), monomials: Vec::new() };
        let mut rows: Vec<(&Applied, Premise)> = Vec::new();
        for applied in applied {
            rows.extend(premises(applied, operators)?.into_iter().map(|row| (applied, row)));
        }
        for (applied, Premise { inequality, .. }) in rows {
            let sides = [(&inequality.holding, true), (&inequality.failing, false)];
            let mut monomials: Vec<Vec<usize>> = Vec::new();
            for (Monomial(_, powers), has) in
                sides.iter().flat_map(|&(side, has)| side.iter().map(move |m| (m, has)))
            {
                let places =
                    powers.iter().flat_map(|&(place, exponent)| (0..exponent).map(move |_| place));
                let measures = places.map(|place| weights.measure(applied.positions[place], has));
                if measures.clone().count() > 1 && measures.clone().all(|m| !m.terms().is_empty()) {
                    monomials.push(measures.map(|m| products.measures.insert_full(m).0).collect());
                }
            }
            products.monomials.push(monomials);
        }
        Ok(products)
    }

    pub(super) fn ranges(&self) -> Vec<Range> {
        vec![Range::default(); self.measures.len()]
    }

    pub(super) fn row(&self, side: &Side) -> Row {
        let (numerator, denominator) =
            (side.value.numerator(), side.value.denominator().clone().into());
        let scaled: Polynomial = self.measures[side.measure].scaled(&denominator).collect();
        let polynomial = scaled.minus(&Polynomial::constant(numerator.clone()));
        let above = Row { polynomial, strict: side.strict == side.is_above };
        if side.is_above { above } else { above.negation() }
    }

    /// An impossible side, whose opposite is a bound that a factor of the monomial still lacks.
    pub(super) fn missing_bound(
        monomial: &[usize],
        ranges: &[Range],
        is_real: bool,
    ) -> Option<Side> {
        monomial.iter().find_map(|&measure| match &ranges[measure] {
            Range { low: None, .. } => {
                Some(Side { measure, value: Rational::ZERO, is_above: false, strict: true })
            }
            Range { high: None, .. } if is_real => {
                Some(Side { measure, value: Rational::ONE, is_above: true, strict: true })
            }
            _ => None,
        })
    }

    /// Every product of bounds on some factors of a monomial.
    pub(super) fn candidates(
        monomial: &[usize],
        ranges: &[Range],
    ) -> Result<BTreeSet<Factors>, Stop> {
        let mut products: BTreeSet<Factors> = BTreeSet::from([Factors::new()]);
        for Range { low, high } in monomial.iter().map(|&measure| &ranges[measure]) {
            let longer = low
                .iter()
                .chain(high)
                .flat_map(|bound| products.iter().map(|p| with(p, bound.row)));
            products.extend(longer.collect::<Vec<Factors>>());
            if products.len() > CANDIDATES {
                return Err(Stop::TooHard);
            }
        }
        Ok(products)
    }

    /// How far the programme's value of a monomial is from the true one.
    pub(super) fn error(
        &self,
        monomial: &[usize],
        point: &Point,
        budget: &Budget,
    ) -> Result<Rational, Stop> {
        let mut product = Polynomial::constant(Integer::ONE);
        for &measure in monomial {
            product = product.times(&self.measures[measure], budget)?;
        }
        let error = point.value(&product) - point.relaxed(&product);
        Ok(if error < Rational::ZERO { -error } else { error })
    }

    /// The lower part of the range of one factor, unless each is a single value.
    pub(super) fn split(
        &self,
        monomial: &[usize],
        ranges: &[Range],
        point: &Point,
        is_real: bool,
    ) -> Option<Side> {
        let ends = monomial.iter().filter_map(|&measure| {
            let Range { low, high } = &ranges[measure];
            let (low, high) = (low.as_ref()?, high.as_ref().map(|high| high.value.clone()));
            let least = &low.value + Integer::from(low.strict && !is_real);
            high.as_ref().is_none_or(|high| least < *high).then_some((measure, low, least, high))
        });
        // A factor that may be 0 goes first, since strict rows often hang on that alone.
        let (measure, low, least, high) = ends.max_by_key(|(_, low, least, high)| {
            let may_vanish = low.value.is_zero() && !low.strict;
            let width = |high: &Rational| {
                if is_real { high - least } else { high / (least + Integer::ONE) }
            };
            (may_vanish, high.is_none(), high.as_ref().map(width), -least.clone())
        })?;
        let value = match high {
            _ if low.value.is_zero() && !low.strict => Rational::ZERO,
            None => point.value(&self.measures[measure]).ceil().max(least.floor().pow(2)).into(),
            Some(high) if is_real => {
                let quarter = (&high - &least) / Integer::from(4);
                simplest_between(least + &quarter, high - quarter)
            }
            Some(high) => middle(&least.floor(), &high.floor()).into(),
        };
        Some(Side { measure, value, is_above: false, strict: false })
    }
}

pub(super) fn with(factors: &Factors, row: RowId) -> Factors {
    let mut longer = factors.clone();
    longer.insert(factors.partition_point(|&other| other < row), row);
    longer
}

/// A number from `low` up to just below `high`: by digits if they span many.
fn middle(low: &Integer, high: &Integer) -> Integer {
    match (low.bit_len(), high.bit_len()) {
        (few, many) if many > few + 2 => Integer::ONE << ((few + many) / 2),
        _ => (low + high) / 2,
    }
}
