//! What stands behind a verdict.

use std::fmt;

use serde::{Deserialize, Serialize};

/// What an independent checker has accepted in support of a verdict.
#[derive(
    Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize,
)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Evidence {
    /// Nothing.
    #[default]
    None,
    /// A model.
    Model,
    /// A certificate of `unsat`, every step of which has been verified.
    Certificate,
    /// A certificate of `unsat` that takes some facts about numbers on trust.
    Partial,
}

impl fmt::Display for Evidence {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::None => "none",
            Self::Model => "model",
            Self::Certificate => "certificate",
            Self::Partial => "partial",
        })
    }
}
