//! The logics, and the one table of what each of them is.
//!
//! Invariant: no other code asks whether a logic is a particular one. It matches on a column of
//! [`Logic::profile`] without a `_` arm, or asks one of the questions below, which do. So the
//! compiler names every decision that a new logic, or a new kind of successors, needs.

use std::collections::BTreeMap;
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

/// What a state has under one label.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Branching {
    /// A set of successors.
    Set,
    /// One successor.
    Single,
    /// Successors with whole multiplicities.
    Multiset,
    /// Successors with probabilities.
    Distribution,
    /// A family of sets of successors.
    Neighbourhoods,
    /// A successor for each joint move of the agents.
    Game,
}

/// Whether a state may have no successor.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum DeadEnds {
    Allowed,
    Forbidden,
}

/// Where a formula may have numbers.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Numbers {
    None,
    /// In diamonds and boxes.
    Grades,
    /// There, and in comparisons of sums and products.
    Comparisons,
}

/// A row of the table of logics.
#[derive(Clone, Copy, Debug)]
struct Profile {
    name: &'static str,
    branching: Branching,
    dead_ends: DeadEnds,
    numbers: Numbers,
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

    #[inline]
    const fn profile(self) -> Profile {
        use Branching::{Distribution, Game, Multiset, Neighbourhoods, Set, Single};
        use DeadEnds::{Allowed, Forbidden};
        use Numbers::{Comparisons, Grades, None};
        let (name, branching, dead_ends, numbers) = match self {
            Self::Relational => ("relational", Set, Allowed, None),
            Self::Serial => ("serial", Set, Forbidden, None),
            Self::Linear => ("linear", Single, Forbidden, None),
            Self::Graded => ("graded", Multiset, Allowed, Grades),
            Self::Presburger => ("presburger", Multiset, Allowed, Comparisons),
            Self::Probabilistic => ("probabilistic", Distribution, Forbidden, Grades),
            Self::Polynomial => ("polynomial", Distribution, Forbidden, Comparisons),
            Self::Monotone => ("monotone", Neighbourhoods, Allowed, None),
            Self::Coalition => ("coalition", Game, Forbidden, None),
        };
        Profile { name, branching, dead_ends, numbers }
    }

    /// The name used in headers, on the command line and in stored files.
    pub fn name(self) -> &'static str {
        self.profile().name
    }

    pub(crate) fn branching(self) -> Branching {
        self.profile().branching
    }

    pub(crate) fn allows_dead_ends(self) -> bool {
        self.profile().dead_ends == DeadEnds::Allowed
    }

    /// Whether edges carry weights, which grades speak of.
    pub(crate) fn has_numbers(self) -> bool {
        match self.profile().numbers {
            Numbers::None => false,
            Numbers::Grades | Numbers::Comparisons => true,
        }
    }

    pub(crate) fn has_comparisons(self) -> bool {
        match self.profile().numbers {
            Numbers::None | Numbers::Grades => false,
            Numbers::Comparisons => true,
        }
    }

    /// Whether edges carry whole multiplicities.
    pub(crate) fn has_counts(self) -> bool {
        self.branching() == Branching::Multiset
    }

    pub(crate) fn has_congruences(self) -> bool {
        self.has_counts() && self.has_comparisons()
    }

    pub(crate) fn has_neighbourhoods(self) -> bool {
        self.branching() == Branching::Neighbourhoods
    }

    /// Whether edges carry probabilities.
    pub(crate) fn has_probabilities(self) -> bool {
        self.branching() == Branching::Distribution
    }

    /// Whether `<>` and `[]` are one operator, which commutes with negation.
    pub(crate) fn has_one_successor(self) -> bool {
        self.branching() == Branching::Single
    }

    /// Whether the modalities name coalitions, and not labels.
    pub(crate) fn has_agents(self) -> bool {
        self.branching() == Branching::Game
    }

    /// Whether successors are plain edges without weights.
    pub(crate) fn is_kripke(self) -> bool {
        use Branching::{Distribution, Game, Multiset, Neighbourhoods, Set, Single};
        match self.branching() {
            Set | Single => true,
            Multiset | Distribution | Neighbourhoods | Game => false,
        }
    }
}

/// The labels whose logic is not that of all others, by name. The empty label is never one of them,
/// and coalition logic is on neither side.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct LabelLogics(BTreeMap<String, Logic>);

/// Why a label cannot be given a logic.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub(crate) enum MixError {
    #[error("coalition logic does not mix with other logics")]
    Coalition,
    #[error("the empty label has the logic of all others")]
    EmptyLabel,
    #[error("the label has {0} logic already")]
    Twice(Logic),
}

impl LabelLogics {
    /// Checks statements of a label's logic, where `usual` is that of all other labels. The error
    /// has the place of the first that is wrong.
    pub(crate) fn new<'a>(
        usual: Logic,
        stated: impl IntoIterator<Item = (&'a str, Logic)>,
    ) -> Result<Self, (usize, MixError)> {
        let mut logics: BTreeMap<String, Logic> = BTreeMap::new();
        for (place, (label, logic)) in stated.into_iter().enumerate() {
            match *logics.entry(label.to_owned()).or_insert(logic) {
                _ if usual.has_agents() || logic.has_agents() => {
                    return Err((place, MixError::Coalition));
                }
                _ if label.is_empty() => return Err((place, MixError::EmptyLabel)),
                earlier if earlier != logic => return Err((place, MixError::Twice(earlier))),
                _ => {}
            }
        }
        logics.retain(|_, logic| *logic != usual);
        Ok(Self(logics))
    }

    #[inline]
    pub(crate) fn get(&self, label: &str) -> Option<Logic> {
        self.0.get(label).copied()
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// In the order of the names.
    pub(crate) fn iter(&self) -> impl Iterator<Item = (&str, Logic)> {
        self.0.iter().map(|(label, &logic)| (label.as_str(), logic))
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
