//! Exact numbers.

mod real;

pub(crate) use dashu::integer::IBig as Integer;
pub(crate) use dashu::rational::RBig as Rational;
pub(crate) use real::Real;
