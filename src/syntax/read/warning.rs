//! What is said about a text that was read, but perhaps not as it was meant.

use std::fmt;

use super::parser::Parser;
use super::slips::{self, Slip};
use crate::syntax::diagnostic::Diagnostic;
use crate::syntax::tree::{AtomId, LabelId};

/// More slips than this would bury the verdict.
const MOST_WARNINGS: usize = 5;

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

/// A doubt about a text that was read. It prints as a [`ParseError`](crate::ParseError) does.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Warning {
    pub(crate) topic: Topic,
    pub(crate) diagnostic: Diagnostic,
}

impl Warning {
    /// The line, counted from 1.
    pub fn line(&self) -> usize {
        self.diagnostic.line
    }

    /// The column, counted in characters from 1.
    pub fn column(&self) -> usize {
        self.diagnostic.column
    }

    /// What is doubtful, in one line.
    pub fn cause(&self) -> &str {
        &self.diagnostic.cause
    }
}

#[cfg(any(test, feature = "testing"))]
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

/// The warnings of the formula that is being read.
#[derive(Default)]
pub(super) struct Doubts {
    pub(super) warnings: Vec<Warning>,
    /// The cause of each, at its full length.
    causes: Vec<String>,
}

impl Parser<'_> {
    /// Records a doubt about the text at `place`, unless it has been voiced or there are too many.
    pub(super) fn warn(&mut self, place: usize, doubt: Option<Doubt>) {
        let Some(Doubt { topic, cause, hint }) = doubt else { return };
        let is_new = match topic {
            Topic::Slip => {
                self.doubts.warnings.len() < MOST_WARNINGS && !self.doubts.causes.contains(&cause)
            }
            Topic::Names | Topic::Grouping => !self.has_warned(topic),
        };
        if is_new {
            let diagnostic = self.cursor.diagnostic(place, &cause).hint(hint);
            self.doubts.warnings.push(Warning { topic, diagnostic });
            self.doubts.causes.push(cause);
        }
    }

    pub(super) fn has_warned(&self, topic: Topic) -> bool {
        self.doubts.warnings.iter().any(|warning| warning.topic == topic)
    }

    fn is_quoted(&self, place: usize) -> bool {
        self.cursor.text()[place..].starts_with(['"', '{'])
    }

    /// Warns of each atom that one of these slips explains, unless it stands in quotes.
    pub(super) fn doubt_atoms(&mut self, slips: &[Slip]) {
        for index in 0..self.atoms.len() {
            let (name, place) = (self.builder.atom_name(AtomId::new(index)), self.atoms[index]);
            if !self.is_quoted(place) {
                self.warn(place, slips.iter().find_map(|slip| slip(self, name)));
            }
        }
    }

    /// The label of a name that stands at `place`.
    pub(super) fn label(&mut self, name: &str, place: usize) -> LabelId {
        let known = self.builder.labels().len();
        let label = self.builder.label(name);
        if label.index() == known && !self.is_quoted(place) {
            self.warn(place, slips::label(name));
        }
        label
    }
}
