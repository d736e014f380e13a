//! The sign of a polynomial in sums of real numbers, as a model checker needs it.
//!
//! Intervals settle all but ties. A tie is computed in one field that holds every number, so that
//! degrees stay those of the model however long the polynomial is. Where such a field would be costly
//! to build, Liouville's inequality tells how narrow an interval proves the tie.

use std::cmp::Ordering;

use dashu::base::BitTest;
use indexmap::IndexSet;

use super::interval::{Interval, precisions};
use super::{Element, Field, Integer, Rational, Real, bit_size, gcd_cost};
use crate::base::budget::{Budget, Reason};

/// The precisions that are tried before a tie is suspected.
const PRECISIONS: [usize; 2] = [64, 512];

/// The most digits times degree with which intervals are preferred to building a field.
const MAX_INTERVAL_SIZE: usize = 1 << 24;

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
    let factors = products.iter().flat_map(|product| &product.factors);
    let numbers: IndexSet<&Real> = factors.flat_map(|(terms, _)| terms).copied().collect();
    let listed = Vec::from_iter(numbers.iter().copied());
    let (field, elements) = match Field::at_hand(&listed, budget)? {
        Some(shared) => shared,
        None => match separation(products, &listed) {
            Some(gap) => return sign_beyond(gap, products, budget),
            None => Field::containing(&listed, budget)?,
        },
    };
    let element = |number: &Real| numbers.get_index_of(number).map(|index| &elements[index]);
    field.sign(&exact_value(products, &field, element, budget)?, budget)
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

/// A number of bits such that the value is zero or at least `2^-bits` in size, unless it is too many.
///
/// By Liouville, an integer polynomial `F` of degrees `n` in numbers of Weil heights `h` is there zero
/// or at least `exp(-D * (log |F| + Σ n * h))`, where `D` bounds the degree of their field.
fn separation(products: &[Product<'_>], numbers: &[&Real]) -> Option<usize> {
    // It covers the common denominator twice: once in `F`, and once to return to the value.
    let mut size = products.len().bit_len();
    for product in products {
        let sums = product.factors.iter().map(|(terms, e)| terms.len().bit_len() * *e as usize);
        size = sums.fold(size + 2 * bit_size(&product.coefficient), usize::saturating_add);
    }
    for &number in numbers {
        let height = match number {
            Real::Rational(rational) => bit_size(rational),
            Real::Algebraic(root) => {
                (root.polynomial().bits() + number.degree().bit_len()).div_ceil(number.degree())
            }
        };
        let degree_in = |product: &Product| {
            let having = product.factors.iter().filter(|(terms, _)| terms.contains(&number));
            having.map(|&(_, exponent)| exponent as usize).sum::<usize>()
        };
        size = size.saturating_add(height.saturating_mul(products.iter().map(degree_in).max()?));
    }
    let degrees = || numbers.iter().map(|number| number.degree());
    let bits = degrees().fold(size, usize::saturating_mul);
    (bits.saturating_mul(degrees().max()?) <= MAX_INTERVAL_SIZE).then_some(bits)
}

/// The sign of a value that is zero or at least `2^-gap` in size.
fn sign_beyond(gap: usize, products: &[Product<'_>], budget: &Budget) -> Result<Ordering, Reason> {
    let rising = precisions().take_while(|&bits| bits < gap / 2);
    for bits in rising.chain(precisions().map(|extra| gap + 8 * extra)) {
        let value = enclosure(products, bits, budget)?;
        match value.sign() {
            Some(sign) => return Ok(sign),
            None if (value.high - value.low).bit_len() + gap < bits => return Ok(Ordering::Equal),
            None => {}
        }
    }
    unreachable!("intervals narrow with their precision")
}

fn exact_value<'a>(
    products: &[Product<'_>],
    field: &Field,
    element: impl Fn(&Real) -> Option<&'a Element>,
    budget: &Budget,
) -> Result<Element, Reason> {
    let mut total = Element::zero();
    for product in products {
        let mut value = Element::from(&product.coefficient);
        for (terms, exponent) in &product.factors {
            let mut sum = Element::zero();
            for term in terms.iter().filter_map(|term| element(term)) {
                sum = sum.add(term, budget)?;
            }
            value = field.mul(&value, &field.pow(&sum, *exponent, budget)?, budget)?;
        }
        total = total.add(&value, budget)?;
    }
    Ok(total)
}
