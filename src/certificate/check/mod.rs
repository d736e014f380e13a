//! The checker of certificates.
//!
//! Suppose that the formula holds at some state of a model, and its assumptions at all. Keep only the states that this one
//! reaches under the formula's labels, and fix a positional winning strategy of the evaluation game.
//! Invariant: every clause that has been accepted holds at every state, whichever way the guards are
//! read, as long as each guard implies what has been supposed under it. So if one clause is the
//! negation of the formula, there is no such model.

mod failure;
mod graph;

mod operators;
mod terms;
mod translate;

mod closure;

pub(crate) mod polynomial;
pub(crate) mod weights;

mod facts;
mod paths;

mod clauses;
mod lasting;
mod loops;
mod pairs;

pub(crate) use failure::Failure;
pub use failure::VerifyError;

use self::clauses::Clauses;
use self::closure::Closure;
use self::facts::Facts;
use self::lasting::Lasting;
use super::steps::{Certificate, Step};
use crate::base::budget::Budget;
use crate::base::evidence::Evidence;
use crate::syntax::Formula;

/// Checks every step, and that they refute the formula.
pub(crate) fn refutation(
    certificate: &Certificate,
    formula: &Formula,
    budget: &Budget,
) -> Result<Evidence, VerifyError> {
    if !lemmas(certificate, formula, budget)? {
        return Err(Failure::Rule("no clause refutes the formula").at("the end"));
    }
    Ok(if certificate.trusted_steps() == 0 { Evidence::Certificate } else { Evidence::Partial })
}

/// Checks every step, and tells whether they refute the formula.
pub(crate) fn lemmas(
    certificate: &Certificate,
    formula: &Formula,
    budget: &Budget,
) -> Result<bool, VerifyError> {
    let closure = &Closure::new(certificate, formula, budget)?;
    let facts = &Facts::new(certificate, formula, budget)?;
    let lasting = Lasting::new(certificate, formula, closure, budget);
    let mut clauses = Clauses::new(closure, budget);
    for step in &certificate.steps {
        let number = clauses.len();
        let at_clause = |failure: Failure| failure.at(format_args!("clause {number}"));
        match step {
            Step::Define(clause) => clauses.define(clause),
            Step::Rup { clause, hints } => clauses.rup(clause, hints),
            Step::Cycle { formula, choices } => clauses.cycle(*formula, choices),
            Step::Modal { fact, literals, clauses: cited } => facts
                .apply(*fact, literals, closure)
                .and_then(|conflicts| clauses.modal(literals, &conflicts, cited)),
            Step::Suppose { guard, never } => clauses.suppose(*guard, never),
            Step::Always(formula) => lasting.always(*formula, &mut clauses),
            Step::Wait(wait) => lasting.wait(wait, &mut clauses),
            Step::Loop(claim) => loops::check(claim, closure, facts, &mut clauses, budget),
            Step::Pairs(pairs) => pairs::check(pairs, closure, facts, &mut clauses, budget),
        }
        .map_err(at_clause)?;
    }
    Ok(clauses.refute(closure.root))
}
