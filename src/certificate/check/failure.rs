//! How a check ends if it does not accept.

use std::fmt::Display;

use crate::base::budget::Reason;

/// Why a certificate was not verified.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum VerifyError {
    /// It is no proof against this formula. The text names the place and the cause.
    #[error("{0}")]
    Rejected(String),
    /// A limit was reached.
    #[error(transparent)]
    Undecided(#[from] Reason),
}

/// The same, before its place is known.
#[derive(Debug)]
pub(crate) enum Failure {
    Rule(&'static str),
    Limit(Reason),
}

pub(super) type Checked<T = ()> = Result<T, Failure>;

impl Failure {
    pub(super) fn at(self, place: impl Display) -> VerifyError {
        match self {
            Self::Rule(cause) => VerifyError::Rejected(format!("{place}: {cause}")),
            Self::Limit(reason) => VerifyError::Undecided(reason),
        }
    }
}

impl From<&'static str> for Failure {
    fn from(cause: &'static str) -> Self {
        Self::Rule(cause)
    }
}

impl From<Reason> for Failure {
    fn from(reason: Reason) -> Self {
        Self::Limit(reason)
    }
}

pub(super) fn require(condition: bool, otherwise: &'static str) -> Checked {
    if condition { Ok(()) } else { Err(Failure::Rule(otherwise)) }
}
