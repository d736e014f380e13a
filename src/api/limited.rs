//! The two checkers, under limits.

use crate::certificate::check;
use crate::{Certificate, CheckError, Evidence, Formula, Model, Options, VerifyError, model};

impl Model {
    /// [`satisfies`](Self::satisfies), under the limits and the cancel handle of some options.
    ///
    /// ```
    /// use mulab::{CheckError, Formula, Model, Options, Reason};
    ///
    /// let model: Model = r#"{"version": 1, "logic": "serial", "initial": 0,
    ///                        "states": [{"atoms": ["p"], "edges": [{"to": 0}]}]}"#.parse()?;
    /// let mut limits = Options::default();
    /// limits.work_limit = Some(1);
    /// let answer = model.satisfies_within(&Formula::parse("AG EF p")?, &limits);
    /// assert_eq!(answer, Err(CheckError::Undecided(Reason::WorkLimit)));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn satisfies_within(
        &self,
        formula: &Formula,
        limits: &Options,
    ) -> Result<bool, CheckError> {
        model::check(formula, self, &limits.budget())
    }
}

impl Certificate {
    /// [`verify`](Self::verify), under the limits and the cancel handle of some options.
    pub fn verify_within(
        &self,
        formula: &Formula,
        limits: &Options,
    ) -> Result<Evidence, VerifyError> {
        check::refutation(self, formula, &limits.budget())
    }
}
