//! Systems of polynomial inequalities over the reals. Nothing here knows of modal logic.

mod covering;
mod gcd;
mod point;
mod polynomial;
mod projection;
mod smt;
mod system;
#[cfg(test)]
mod tests;

pub(crate) use point::Point;
pub(crate) use polynomial::Polynomial;
pub(crate) use smt::ExternalSolver;
pub(crate) use system::{Constraint, Decision, Relation, System};
