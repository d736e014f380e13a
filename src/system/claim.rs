//! Evidence that comes from another solver, and so has yet to be checked.

use crate::{Certificate, CheckError, Evidence, Formula, Model, Options, VerifyError};

/// A larger model is not shown in a message.
const STATES_SHOWN: usize = 12;

#[derive(Clone, Debug)]
pub(crate) enum Claim {
    Model(Model),
    Certificate(Certificate),
}

/// What the checker has accepted, which is nothing if it reached a limit.
pub(crate) struct Accepted {
    pub(crate) evidence: Evidence,
    pub(crate) model: Option<Model>,
}

pub(crate) struct Rejection {
    /// What the solver does wrong, in words that do not depend on the formula.
    pub(crate) cause: String,
    pub(crate) detail: String,
}

impl Claim {
    pub(crate) fn check(self, formula: &Formula, limits: &Options) -> Result<Accepted, Rejection> {
        let accepted = |evidence, model| Ok(Accepted { evidence, model });
        let rejected = |cause: &str, detail| Err(Rejection { cause: cause.to_owned(), detail });
        match self {
            Self::Model(model) => match model.satisfies_within(formula, limits) {
                Ok(true) => accepted(Evidence::Model, Some(model)),
                Ok(false) => rejected("gives a model in which the formula fails", shown(&model)),
                Err(CheckError::Undecided(_)) => accepted(Evidence::None, None),
                Err(CheckError::NotAFrame(cause)) => {
                    rejected("gives a model that is no frame", cause)
                }
            },
            Self::Certificate(certificate) => match certificate.verify_within(formula, limits) {
                Ok(evidence) => accepted(evidence, None),
                Err(VerifyError::Undecided(_)) => accepted(Evidence::None, None),
                Err(VerifyError::Rejected(cause)) => {
                    rejected("gives a certificate that is rejected", cause)
                }
            },
        }
    }
}

/// A model as part of a message.
pub(crate) fn shown(model: &Model) -> String {
    match model.state_count() {
        ..=STATES_SHOWN => model.to_string(),
        states => format!("the model has {states} states"),
    }
}
