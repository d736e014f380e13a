//! An incremental clause-learning SAT solver whose caller makes the decisions.
//!
//! A closure has the variables of every modal depth, and a state needs few of them. A general
//! solver would assign them all on every call. This one stops as soon as its [`Guide`] is content.
//! The guide may also object to an assignment, and so enforce constraints that are no clauses.

mod activity;
mod analyse;
mod clauses;
mod literal;
mod log;
mod solver;
mod trail;
mod turns;

pub(crate) use clauses::Origin;
pub(crate) use literal::Lit;
pub(crate) use log::{Log, StepId};
pub(crate) use solver::{Guide, Solution, Solver};
pub(crate) use trail::Trail;

#[cfg(test)]
mod tests;
