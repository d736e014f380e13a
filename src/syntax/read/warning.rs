//! What is said about a text that was read, but perhaps not as it was meant.

use std::fmt;

use crate::syntax::diagnostic::Diagnostic;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Topic {
    /// Dialects differ on a word. One warning speaks for all such words.
    Names,
    /// Dialects differ on where the brackets belong. One warning speaks for all such places.
    Grouping,
    /// A likely mistake.
    Slip,
}

/// A warning without its place.
pub(super) struct Doubt {
    pub(super) topic: Topic,
    pub(super) cause: String,
    pub(super) hint: String,
}

#[derive(Clone, Debug)]
pub(crate) struct Warning {
    pub(crate) topic: Topic,
    pub(crate) diagnostic: Diagnostic,
}

#[cfg(feature = "testing")]
impl Warning {
    /// The place and the cause, in one line.
    pub(crate) fn summary(&self) -> String {
        let Diagnostic { line, column, cause, .. } = &self.diagnostic;
        format!("line {line}, column {column}: {cause}")
    }

    /// Whether this says nothing that `earlier` has not said.
    pub(crate) fn repeats(&self, earlier: &Self) -> bool {
        self.topic == earlier.topic
            && (self.topic != Topic::Slip || self.diagnostic.cause == earlier.diagnostic.cause)
    }
}

impl fmt::Display for Warning {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.diagnostic.fmt(f)
    }
}
