//! What stands behind a verdict.

use serde::{Deserialize, Serialize};

use super::words::words;

/// What an independent checker has accepted in support of a verdict.
#[derive(
    Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize,
)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Evidence {
    /// A model.
    Model,
    /// A certificate of `unsat`, every step of which has been verified.
    Certificate,
    /// A certificate of `unsat` that takes some facts about numbers on trust.
    Partial,
    /// Nothing.
    #[default]
    None,
}

words!(Evidence: Model "model", Certificate "certificate", Partial "partial", None "none");
