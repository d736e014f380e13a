//! The sign of a polynomial in sums of real numbers, as a model checker needs it.
//!
//! Intervals settle all but ties. A tie is computed in one field that holds every number, so that
//! degrees stay those of the model however long the polynomial is.

use std::cmp::Ordering;

use indexmap::IndexSet;

use super::interval::Interval;
use super::{Element, Field, Integer, Rational, Real, bit_size, gcd_cost};
use crate::budget::{Budget, Reason};

/// The precisions that are tried before a tie is suspected.
const PRECISIONS: [usize; 2] = [64, 512];

/// Exponents up to this are cheaper to compute exactly than to enclose, on rationals.
const SMALL_EXPONENT: u32 = 64;

/// A coefficient times powers of sums.
#[derive(Clone, Debug)]
pub(crate) struct Product<'a> {
    pub(crate) coefficient: Rational,
    /// The terms of each sum, and its exponent.
    pub(crate) factors: Vec<(Vec<&'a Real>, u32)>,
}

/// How the sum of the products compares with zero.
pub(crate) fn sign_of(products: &[Product<'_>], budget: &Budget) -> Result<Ordering, Reason> {
    if let Some(value) = rational_value(products, budget)? {
        return Ok(value.cmp(&Rational::ZERO));
    }
    for bits in PRECISIONS {
        if let Some(sign) = enclosure(products, bits, budget)?.sign() {
            return Ok(sign);
        }
    }
    exact_sign(products, budget)
}

fn rational_value(products: &[Product<'_>], budget: &Budget) -> Result<Option<Rational>, Reason> {
    let mut total = Rational::ZERO;
    for product in products {
        let mut value = product.coefficient.clone();
        for (terms, exponent) in &product.factors {
            let mut sum = Rational::ZERO;
            for term in terms {
                let (Real::Rational(term), ..=SMALL_EXPONENT) = (term, *exponent) else {
                    return Ok(None);
                };
                sum += term;
                budget.spend(gcd_cost(bit_size(&sum)))?;
            }
            value *= sum.pow(*exponent as _);
            budget.spend(gcd_cost(bit_size(&value)))?;
        }
        total += value;
    }
    Ok(Some(total))
}

fn enclosure(products: &[Product<'_>], bits: usize, budget: &Budget) -> Result<Interval, Reason> {
    let zero = Interval::integer(&Integer::ZERO, bits);
    let mut total = zero.clone();
    for product in products {
        let mut value = Interval::rational(&product.coefficient, bits);
        for (terms, exponent) in &product.factors {
            let mut sum = zero.clone();
            for term in terms {
                sum = sum.add(&term.interval(bits, budget)?);
            }
            value = value.mul(&sum.pow(*exponent, budget)?, budget)?;
        }
        total = total.add(&value);
    }
    Ok(total)
}

fn exact_sign(products: &[Product<'_>], budget: &Budget) -> Result<Ordering, Reason> {
    let factors = products.iter().flat_map(|product| &product.factors);
    let numbers: IndexSet<&Real> = factors.flat_map(|(terms, _)| terms).copied().collect();
    let (field, elements) = Field::containing(&Vec::from_iter(numbers.iter().copied()), budget)?;
    let mut total = Element::zero();
    for product in products {
        let mut value = Element::from(&product.coefficient);
        for (terms, exponent) in &product.factors {
            let mut sum = Element::zero();
            for index in terms.iter().filter_map(|term| numbers.get_index_of(term)) {
                sum = sum.add(&elements[index], budget)?;
            }
            value = field.mul(&value, &field.pow(&sum, *exponent, budget)?, budget)?;
        }
        total = total.add(&value, budget)?;
    }
    field.sign(&total, budget)
}
