//! The operators of all syntaxes, and how tightly they bind.

use super::program::Program;
use crate::syntax::tree::{Connective, Modality};

pub(super) enum Prefix {
    Not,
    Modal(Modality),
    /// `X`, `F` or `G`, along this step.
    Temporal(Modality, Path),
    /// `X`, `F` or `G`, which a quantifier further left may claim.
    Path(Path),
    /// `A`, `E` or a coalition, which gives its step to the path operator below it.
    Quantifier(Modality),
    Program(Box<Program>),
}

/// The level at which every prefix operator binds.
pub(super) const PREFIX_LEVEL: u8 = 20;

/// An operator between two formulas.
#[derive(Clone, Copy)]
pub(super) struct Infix {
    pub(super) meaning: Meaning,
    /// Higher levels bind more tightly.
    pub(super) level: u8,
    /// The lowest level of an earlier operator that is applied before this one.
    pub(super) floor: u8,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Meaning {
    Connective(Connective),
    /// `f <== g`
    ImpliedBy,
    Xor,
    Path(Path),
    /// The break between two formulas that are conjoined.
    Line,
}

/// A temporal operator without its quantifier.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Path {
    pub(super) operator: PathOperator,
    pub(super) bounds: Option<Bounds>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum PathOperator {
    Next,
    Finally,
    Globally,
    Until,
    WeakUntil,
    Release,
    StrongRelease,
}

/// The steps that an operator looks at, counted from 0 for now.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Bounds {
    pub(super) first: u32,
    pub(super) last: Option<u32>,
}

impl PathOperator {
    pub(super) const fn unbounded(self) -> Path {
        Path { operator: self, bounds: None }
    }

    /// The operator `X`, `F` or `G`.
    pub(super) fn of_letter(letter: u8) -> Option<Self> {
        match letter {
            b'X' => Some(Self::Next),
            b'F' => Some(Self::Finally),
            b'G' => Some(Self::Globally),
            _ => None,
        }
    }
}

impl Infix {
    pub(super) const LINE: Self = Self::left(0, Meaning::Line);

    /// An operator that groups to the left with the others of its level.
    pub(super) const fn left(level: u8, meaning: Meaning) -> Self {
        Self { meaning, level, floor: level }
    }

    pub(super) const fn right(level: u8, meaning: Meaning) -> Self {
        Self { meaning, level, floor: level + 1 }
    }

    /// Whether `f self g later h` is read as `(f self g) later h`.
    pub(super) fn precedes(self, later: Self) -> bool {
        self.level >= later.floor
    }
}

impl Meaning {
    /// Whether `f self g later h` means the same with either pair of brackets.
    pub(super) fn associates_with(self, later: Self) -> bool {
        use Connective::{And, Iff, Or};
        match (self, later) {
            (Self::Connective(first @ (And | Or)), Self::Connective(second)) => first == second,
            (Self::Connective(Iff) | Self::Xor, Self::Connective(Iff) | Self::Xor) => true,
            _ => false,
        }
    }
}
