//! Conversions to and from text, and to the generators' types.

use std::fmt;
use std::str::FromStr;

use crate::syntax::choice::{UnknownName, choose};
use crate::{Engine, Evidence, Model, ModelError, Verdict};

impl Engine {
    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Fast => "fast",
            Self::Paper => "paper",
            Self::PaperFinal => "paper-final",
        }
    }
}

/// The name that `--engine` takes.
impl fmt::Display for Engine {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

impl FromStr for Engine {
    type Err = UnknownName;

    fn from_str(name: &str) -> Result<Self, UnknownName> {
        choose("engine", name, &[Self::Fast, Self::Paper, Self::PaperFinal])
    }
}

impl FromStr for Evidence {
    type Err = UnknownName;

    fn from_str(name: &str) -> Result<Self, UnknownName> {
        choose("evidence", name, &[Self::Model, Self::Certificate, Self::Partial, Self::None])
    }
}

/// `sat`, `unsat`, or `unknown` with its reason in brackets.
impl fmt::Display for Verdict {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Sat(_) => f.pad("sat"),
            Self::Unsat => f.pad("unsat"),
            Self::Unknown(reason) => f.pad(&format!("unknown ({reason})")),
        }
    }
}

/// Reads a model file, as [`Model::from_json`] does. What `Display` writes is only for people.
impl FromStr for Model {
    type Err = ModelError;

    fn from_str(json: &str) -> Result<Self, ModelError> {
        Self::from_json(json)
    }
}

#[cfg(feature = "testing")]
impl From<crate::Logic> for mulab_generators::Logic {
    fn from(logic: crate::Logic) -> Self {
        logic.name().parse().expect("the generators know every logic")
    }
}

#[cfg(feature = "testing")]
impl From<mulab_generators::Logic> for crate::Logic {
    fn from(logic: mulab_generators::Logic) -> Self {
        logic.name().parse().expect("the solver knows every logic")
    }
}
