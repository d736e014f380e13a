//! Exact linear arithmetic over the rationals and the integers. It knows nothing of logic.

mod divisors;
mod int;
mod lattice;
mod lenstra;
mod simplex;

pub(crate) use divisors::divisors;
pub(crate) use int::Int;
pub(crate) use lenstra::{Form, Lenstra, Step};
pub(crate) use simplex::{Tableau, Variable};
