//! Certificates of `unsat`, and their checker: with [`crate::Model`]'s, the whole trusted base.
//!
//! The checker starts from the formula as written, and shares no code with any engine.
//! `docs/certificates.md` gives the format, the rules and why they are sound.

pub(crate) mod steps;

pub(crate) mod check;

mod smtlib;
mod text;

pub use check::VerifyError;
pub use steps::Certificate;
pub use text::CertificateError;

use crate::base::budget::Budget;
use crate::base::evidence::Evidence;
use crate::syntax::Formula;

impl Certificate {
    /// Checks that this proves the formula unsatisfiable.
    ///
    /// The answer is [`Evidence::Certificate`], or [`Evidence::Partial`] if the proof holds
    /// provided that its [trusted steps](Self::trusted_steps) do.
    ///
    /// ```
    /// use mulab::{Certificate, Evidence, Formula, Options};
    ///
    /// let formula = Formula::parse("AG(p & q) & EF !p")?;
    /// let mut options = Options::default();
    /// options.certify = true;
    /// let text = mulab::solve(&formula, &options).certificate.unwrap().to_string();
    ///
    /// let certificate: Certificate = text.parse()?;
    /// assert_eq!(certificate.verify(&formula)?, Evidence::Certificate);
    /// assert!(certificate.verify(&Formula::parse("AF(p & q) & EF !p")?).is_err());
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn verify(&self, formula: &Formula) -> Result<Evidence, VerifyError> {
        check::refutation(self, formula, &Budget::unlimited())
    }

    /// How many facts about numbers it states without a proof.
    pub fn trusted_steps(&self) -> usize {
        self.facts.iter().filter(|fact| fact.proof == steps::Proof::Trust).count()
    }
}
