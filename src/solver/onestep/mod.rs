//! The one-step problem: can one state's successors satisfy these modal literals?

mod assembly;
mod coalition;
mod counting;
mod form;
pub(crate) mod meaning;
mod memo;
mod monotone;
mod operator;
#[cfg(any(test, feature = "testing"))]
pub(crate) mod oracle;
mod polynomial;
mod probabilistic;
mod problem;
pub(crate) mod proof;
mod relational;
mod shrinking;
#[cfg(any(test, feature = "testing"))]
pub(crate) mod strategic_oracle;
mod weights;
mod words;

pub(crate) use assembly::Assembly;
pub(crate) use form::Form;
pub(crate) use operator::{Inequality, Monomial, Operator};
pub(crate) use problem::{Answer, Literal, OneStep, Position, Problem, Selection, Shape, Witness};

use self::memo::Memo;
use self::words::Words;
use crate::base::logic::Logic;

/// The external program, if any, that non-linear problems go to.
pub(crate) type SmtCommand = Option<String>;

/// The one-step solver of a logic. `agents` matters to coalition logic alone.
pub(crate) fn solver_for(logic: Logic, agents: u32, smt: &SmtCommand) -> Box<dyn OneStep> {
    match logic {
        Logic::Relational => Box::new(relational::Kripke::Any),
        Logic::Serial => Box::new(relational::Kripke::Serial),
        Logic::Linear => Box::new(relational::Kripke::Linear),

        Logic::Graded | Logic::Presburger => with_shortcuts(counting::Counting, logic),

        Logic::Probabilistic => with_shortcuts(probabilistic::Probabilistic, logic),

        Logic::Polynomial => with_shortcuts(polynomial::Polynomial::new(smt.as_deref()), logic),

        Logic::Monotone => Box::new(monotone::Monotone),
        Logic::Coalition => Box::new(coalition::Games { agents }),
    }
}

/// A solver with numbers, which is asked only what is neither small nor known.
fn with_shortcuts(general: impl OneStep + 'static, logic: Logic) -> Box<dyn OneStep> {
    Box::new(Words::before(Memo::of(general), logic))
}
