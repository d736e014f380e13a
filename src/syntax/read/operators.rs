//! The operators of all syntaxes, and how tightly they bind.

use super::program::Program;
use crate::syntax::tree::{Connective, Modality};

pub(super) enum Prefix {
    Not,
    Modal(Modality),
    Finally(Modality),
    Globally(Modality),
    Program(Box<Program>),
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Infix {
    Connective(Connective),
    /// `f <== g`
    ImpliedBy,
    /// Exclusive or, which binds less tightly than `|`.
    Xor,
    /// MLSolver's exclusive or, which groups to the right together with `|`.
    LevelXor,
    /// An operator of LTL.
    Path(PathOperator),
    /// The line break between two formulas.
    Line,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum PathOperator {
    Until,
    WeakUntil,
    Release,
    StrongRelease,
}

impl Infix {
    pub(super) fn precedence(self) -> u8 {
        match self {
            Self::Line => 0,
            Self::Connective(Connective::Iff) => 1,
            Self::Connective(Connective::Implies) | Self::ImpliedBy => 2,
            Self::Xor | Self::LevelXor => 3,
            Self::Connective(Connective::Or) => 4,
            Self::Connective(Connective::And) => 5,
            Self::Path(_) => 6,
        }
    }

    /// The lowest precedence of an earlier operator that is applied before this one.
    pub(super) fn floor(self) -> u8 {
        match self {
            Self::Connective(Connective::Implies) | Self::ImpliedBy | Self::Path(_) => {
                self.precedence() + 1
            }
            Self::LevelXor => Self::Connective(Connective::And).precedence(),
            _ => self.precedence(),
        }
    }
}
