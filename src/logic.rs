//! The logics, each named after the shape of a state's successors.

use std::fmt;
use std::str::FromStr;

/// A class of models together with its modalities.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Logic {
    /// A set of successors.
    Relational,
    /// A non-empty set of successors: the frames of CTL.
    Serial,
    /// Exactly one successor: the frames of LTL.
    Linear,
    /// A multiset of successors, counted against a constant.
    Graded,
    /// A multiset of successors, with comparisons of counts.
    Presburger,
    /// A distribution, measured against a constant.
    Probabilistic,
    /// A distribution, with polynomial comparisons of probabilities.
    Polynomial,
    /// A family of neighbourhoods.
    Monotone,
    /// A concurrent game.
    Coalition,
}

impl Logic {
    /// Every logic.
    pub const ALL: &[Self] = &[
        Self::Relational,
        Self::Serial,
        Self::Linear,
        Self::Graded,
        Self::Presburger,
        Self::Probabilistic,
        Self::Polynomial,
        Self::Monotone,
        Self::Coalition,
    ];

    /// The name used in headers, on the command line and in stored files.
    pub fn name(self) -> &'static str {
        match self {
            Self::Relational => "relational",
            Self::Serial => "serial",
            Self::Linear => "linear",
            Self::Graded => "graded",
            Self::Presburger => "presburger",
            Self::Probabilistic => "probabilistic",
            Self::Polynomial => "polynomial",
            Self::Monotone => "monotone",
            Self::Coalition => "coalition",
        }
    }

    /// Whether edges carry whole multiplicities.
    pub(crate) fn has_counts(self) -> bool {
        matches!(self, Self::Graded | Self::Presburger)
    }

    /// Whether edges carry probabilities.
    pub(crate) fn has_probabilities(self) -> bool {
        matches!(self, Self::Probabilistic | Self::Polynomial)
    }
}

impl fmt::Display for Logic {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

/// A name that is not that of a [`Logic`].
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("unknown logic `{0}`; the logics are {names}", names = names())]
pub struct UnknownLogic(String);

fn names() -> String {
    let names: Vec<&str> = Logic::ALL.iter().map(|logic| logic.name()).collect();
    names.join(", ")
}

impl FromStr for Logic {
    type Err = UnknownLogic;

    fn from_str(name: &str) -> Result<Self, UnknownLogic> {
        let found = Self::ALL.iter().find(|logic| logic.name() == name);
        found.copied().ok_or_else(|| UnknownLogic(name.to_owned()))
    }
}
