//! Exact numbers: integers, rationals and real algebraic numbers.

mod algebraic;
mod compositum;
mod extension;
mod factor;
mod field;
mod interval;
pub(crate) mod meter;
mod modular;
mod real;
mod sign;
#[cfg(test)]
mod tests;
mod univariate;

pub(crate) use algebraic::Algebraic;
pub(crate) use dashu::integer::IBig as Integer;
pub(crate) use dashu::rational::RBig as Rational;
pub(crate) use field::{Element, Field};
pub(crate) use real::{Real, simplest_between};
pub(crate) use sign::{Product, sign_of};
pub(crate) use univariate::Univariate;

use dashu::base::{BitTest, Gcd};

/// The greatest common divisor, which is not negative.
pub(crate) fn gcd(a: &Integer, b: &Integer) -> Integer {
    meter::pay_for_gcd(a.bit_len(), b.bit_len());
    if a.is_zero() && b.is_zero() { Integer::ZERO } else { a.gcd(b).into() }
}

/// The work of multiplying two numbers with so many bits.
pub(crate) fn product_cost(a: usize, b: usize) -> usize {
    let (short, long) = (a.min(b) / 64 + 1, a.max(b) / 64 + 1);
    1 + long.saturating_mul(short.min(8 * short.isqrt())) / 16
}

/// The work of a greatest common divisor, or a division, of numbers with so many bits.
pub(crate) fn gcd_cost(bits: usize) -> usize {
    let words = bits / 64 + 1;
    words.saturating_mul(words / 8 + 4)
}

/// The length of a fraction as written in binary.
pub(crate) fn bit_size(value: &Rational) -> usize {
    value.numerator().bit_len() + value.denominator().bit_len()
}

/// The residue of `value` that is nearest to zero.
pub(crate) fn balanced(value: &Integer, modulus: &Integer) -> Integer {
    let residue = value % modulus;
    let residue = if residue < Integer::ZERO { residue + modulus } else { residue };
    if &residue << 1 > *modulus { residue - modulus } else { residue }
}
