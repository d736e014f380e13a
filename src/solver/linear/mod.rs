//! Exact linear arithmetic over the rationals and the integers. It knows nothing of logic.

mod factoring;
mod hybrid_int;
mod lattice;
mod lenstra;
mod simplex;

pub(crate) use factoring::divisors;
pub(crate) use hybrid_int::HybridInt;
pub(crate) use lenstra::{Form, Lenstra, Step};
pub(crate) use simplex::{Tableau, Variable};
