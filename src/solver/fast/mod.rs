//! The default engine, which builds as little of the satisfiability game as it can.
//!
//! `docs/engine.md` defines its terms, follows one formula through it, and argues its soundness.

pub(crate) mod sat;

pub(crate) mod closure;

pub(crate) mod tracking;

pub(crate) mod proof;

mod small;

pub(crate) mod search;
