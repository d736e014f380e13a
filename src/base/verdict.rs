//! How a run of any solver ended, without its model or its reason.

use serde::{Deserialize, Serialize};

use super::words::words;

/// The verdict of a row, of another solver and of an oracle.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum VerdictKind {
    Sat,
    Unsat,
    Timeout,
    Memout,
    #[default]
    Unknown,
    Error,
}

words!(VerdictKind: Sat "sat", Unsat "unsat", Timeout "timeout", Memout "memout",
    Unknown "unknown", Error "error");

impl VerdictKind {
    pub(crate) fn is_decided(self) -> bool {
        matches!(self, Self::Sat | Self::Unsat)
    }

    /// Whether a limit ended the run, so that its cost is known only from below.
    pub(crate) fn hit_limit(self) -> bool {
        matches!(self, Self::Timeout | Self::Memout)
    }
}
