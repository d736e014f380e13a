//! The one-step problem: can one state's successors satisfy these modal literals?

mod assembly;
mod coalition;
mod congruences;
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
pub(crate) use operator::{Congruence, Inequality, Monomial, Operator};
pub(crate) use problem::{Answer, Literal, OneStep, Position, Problem, Selection, Shape, Witness};

use smallvec::SmallVec;

use self::congruences::Congruences;
use self::memo::Memo;
use self::words::Words;
use crate::base::logic::Logic;
use crate::syntax::Formula;
use crate::syntax::tree::LabelId;

/// The external program, if any, that non-linear problems go to.
pub(crate) type SmtCommand = Option<String>;

/// The one-step solvers of a formula's labels. Labels of one logic share theirs.
pub(crate) struct Solvers {
    /// By label.
    logics: SmallVec<[Logic; 16]>,
    solvers: SmallVec<[(Logic, Box<dyn OneStep>); 1]>,
}

impl Solvers {
    pub(crate) fn new(formula: &Formula, smt: &SmtCommand) -> Self {
        let mut all = Self { logics: formula.logics().collect(), solvers: SmallVec::new() };
        for logic in formula.logics() {
            if all.solvers.iter().all(|(known, _)| *known != logic) {
                all.solvers.push((logic, solver_for(logic, formula.agents, smt)));
            }
        }
        all
    }

    pub(crate) fn logic(&self, label: LabelId) -> Logic {
        self.logics[label.index()]
    }

    pub(crate) fn of(&mut self, label: LabelId) -> &mut dyn OneStep {
        let logic = self.logic(label);
        let found = self.solvers.iter_mut().find(|(known, _)| *known == logic);
        found.expect("each label has a solver").1.as_mut()
    }
}

/// The one-step solver of a logic. `agents` matters to coalition logic alone.
pub(crate) fn solver_for(logic: Logic, agents: u32, smt: &SmtCommand) -> Box<dyn OneStep> {
    match logic {
        Logic::Relational => Box::new(relational::Kripke::Any),
        Logic::Serial => Box::new(relational::Kripke::Serial),
        Logic::Linear => Box::new(relational::Kripke::Linear),

        Logic::Graded => Box::new(with_shortcuts(counting::Counting, logic)),
        Logic::Presburger => Box::new(Congruences(with_shortcuts(counting::Counting, logic))),

        Logic::Probabilistic => Box::new(with_shortcuts(probabilistic::Probabilistic, logic)),

        Logic::Polynomial => {
            Box::new(with_shortcuts(polynomial::Polynomial::new(smt.as_deref()), logic))
        }

        Logic::Monotone => Box::new(monotone::Monotone),
        Logic::Coalition => Box::new(coalition::Games { agents }),
    }
}

/// A solver with numbers, which is asked only what is neither small nor known.
fn with_shortcuts(general: impl OneStep, logic: Logic) -> impl OneStep {
    Words::before(Memo::of(general), logic)
}
