//! The constructs that a language has only if it asks for them.

use std::fmt;
use std::str::FromStr;

use crate::syntax::choice::{UnknownName, choose};
use crate::syntax::tree::{Formula, Node, Relation};

/// A construct that a [`Language`](super::Language) lacks until it asks for it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Extension {
    /// `assume f;`
    Assumptions,
    /// Labels with logics of their own, among those of the language.
    MixedLogics,
    /// `{#(f) = 1 mod 2}`
    Congruences,
}

impl Extension {
    pub(crate) const ALL: &[Self] = &[Self::Assumptions, Self::MixedLogics, Self::Congruences];

    /// How many nodes of the formula use it.
    pub(crate) fn uses(self, formula: &Formula) -> usize {
        let is_used = |node: &&Node| match (self, node) {
            (Self::Assumptions, _) => matches!(node, Node::Assume(..)),
            (Self::MixedLogics, _) => {
                node.label().is_some_and(|label| formula.logic_of(label) != formula.logic)
            }
            (Self::Congruences, Node::Comparison(it)) => {
                matches!(it.relation, Relation::Congruent(_))
            }
            (Self::Congruences, _) => false,
        };
        formula.nodes.iter().filter(is_used).count()
    }

    /// Whether it shows in the formula's text. A header may name a label that no node has.
    pub(super) fn is_in(self, formula: &Formula) -> bool {
        self.uses(formula) > 0 || self == Self::MixedLogics && !formula.label_logics.is_empty()
    }
}

impl fmt::Display for Extension {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Assumptions => "assumptions",
            Self::MixedLogics => "mixed-logics",
            Self::Congruences => "congruences",
        })
    }
}

impl FromStr for Extension {
    type Err = UnknownName;

    fn from_str(name: &str) -> Result<Self, UnknownName> {
        choose("extension", name, Self::ALL)
    }
}
