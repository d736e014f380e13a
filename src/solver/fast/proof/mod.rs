//! From what a search has derived to a certificate.
//!
//! Nothing here is trusted. A fault in the search or in this module gives a certificate that the
//! checker rejects, or none.

mod journal;

mod facts;
mod names;

mod marking;

mod writing;

pub(crate) use journal::{
    Choice, Derivation, Dominion, DominionId, Exit, Fall, Forcing, Journal, Member, Pair, Play,
    Pool, Wait, Why,
};

use self::facts::Facts;
use self::marking::Marks;
use self::names::Names;
use crate::base::budget::{Budget, Reason};
use crate::certificate::Certificate;
use crate::solver::fast::sat::StepId;
use crate::syntax::Formula;

impl Derivation {
    /// The steps that the refutation of the formula rests on.
    pub(crate) fn refutation(
        &self,
        formula: &Formula,
        budget: &Budget,
    ) -> Result<Certificate, Reason> {
        let goal = self.journal.denial(&[self.closure.root]).or_else(|| self.journal.denial(&[]));
        self.certificate([goal.ok_or_else(|| lacks("the refutation"))?], formula, budget)
    }

    /// Every step, whether the verdict rests on it or not.
    pub(crate) fn lemmas(&self, formula: &Formula, budget: &Budget) -> Result<Certificate, Reason> {
        self.certificate((0..self.log.len()).map(StepId::new), formula, budget)
    }

    /// No step at all.
    #[cfg(feature = "testing")]
    pub(crate) fn closure_alone(
        &self,
        formula: &Formula,
        budget: &Budget,
    ) -> Result<Certificate, Reason> {
        self.certificate([], formula, budget)
    }

    fn certificate(
        &self,
        goals: impl IntoIterator<Item = StepId>,
        formula: &Formula,
        budget: &Budget,
    ) -> Result<Certificate, Reason> {
        let names = Names::new(self, formula, budget)?;
        let mut facts = Facts::new(&self.closure, &names, formula.logic, budget);
        let marks = Marks::new(self, goals, &mut facts, budget)?;
        let facts = facts.into_list();
        writing::write(self, &marks, names, facts, budget)
    }
}

fn lacks(what: &str) -> Reason {
    Reason::Fault(format!("the engine's journal lacks {what}"))
}
