//! The counts of a campaign, for one solver in one logic.

use std::collections::BTreeMap;
use std::fmt;

use super::Decision;
use super::oracles::{Examination, Judgement, Oracle};

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Tally {
    pub(crate) formulas: u64,
    pub(crate) sat: u64,
    pub(crate) unsat: u64,
    /// Those `unsat` verdicts with which another decision procedure agreed.
    pub(crate) unsat_confirmed: u64,
    pub(crate) discrepancies: u64,
    /// Confirmed, inconclusive and contradicted.
    oracles: BTreeMap<Oracle, [u64; 3]>,
}

impl Tally {
    pub(super) fn add(&mut self, examination: &Examination) {
        let unsat = examination.decision == Some(Decision::Unsat);
        self.formulas += 1;
        self.sat += u64::from(examination.decision == Some(Decision::Sat));
        self.unsat += u64::from(unsat);
        self.unsat_confirmed += u64::from(unsat && examination.is_confirmed());
        self.discrepancies += u64::from(examination.contradiction().is_some());
        for (oracle, judgement) in &examination.judgements {
            let (oracle, column) = match judgement {
                Judgement::Confirmed => (*oracle, 0),
                Judgement::Inconclusive => (*oracle, 1),
                Judgement::Contradicted(contradiction) => (contradiction.oracle, 2),
            };
            self.oracles.entry(oracle).or_default()[column] += 1;
        }
    }

    /// The verdicts and the discrepancies, on one line.
    fn headline(&self) -> String {
        let Self { formulas, sat, unsat, unsat_confirmed, discrepancies, .. } = self;
        format!(
            "{formulas} formulas, {sat} sat, {unsat} unsat ({unsat_confirmed} confirmed \
             independently), {} undecided, {discrepancies} discrepancies",
            formulas - sat - unsat
        )
    }
}

/// The headline, and a row for each oracle.
impl fmt::Display for Tally {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}", self.headline())?;
        for (oracle, [confirmed, inconclusive, contradicted]) in &self.oracles {
            write!(f, "\n  {oracle:12} {confirmed:8} confirmed {inconclusive:8} inconclusive")?;
            write!(f, " {contradicted:8} contradicted")?;
        }
        Ok(())
    }
}
