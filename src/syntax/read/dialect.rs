//! What a *dialect* is: one tool's language, described by data that the one reader follows.

use super::cursor::{Comments, Cursor};
use super::envelope::Envelope;
use super::names::Names;
use super::operators::{Infix, Meaning, PathOperator};
use super::paths::bounds_follow;
use super::program::Player;
use super::refusals::Refusal;
use super::slips::Slip;
use super::table::{Fit, Spelling, Table};
use super::time::Time;
use crate::syntax::tree::{Grade, LabelId, Modality};

#[derive(Clone)]
pub(super) struct Dialect {
    /// Who reads text in this way, for messages.
    pub(super) tool: &'static str,
    /// The value of `--syntax` that asks for it, if there is one.
    pub(super) option: Option<&'static str>,
    pub(super) comments: &'static Comments,
    pub(super) names: Names,
    pub(super) variables: Variables,
    /// What may stand where an operand is due, besides names, brackets and negation.
    pub(super) before: Table<Before>,
    /// What may stand behind an operand, besides closing brackets.
    pub(super) behind: Table<Behind>,
    pub(super) time: Time,
    /// Whether path operators may have bounds, and may run together as in `GF p`.
    pub(super) rich_paths: bool,
    /// What stands inside `<..>` and `[..]`, if that is more than a relation.
    pub(super) programs: Option<Programs>,
    pub(super) conjoins: Conjoins,
    pub(super) envelope: Envelope,
    /// The SMV keywords that start a formula. If there are any, SMV's other sections are refused.
    pub(super) specifications: &'static [&'static str],
    /// Other dialects that a text of this one may have been written in.
    pub(super) rivals: Vec<&'static Dialect>,
    /// The atoms to warn of, besides those that look like constants.
    pub(super) slips: &'static [Slip],
}

/// Whether an operator is about some successor or about all.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Side {
    Diamond,
    Box,
}

#[derive(Clone, Copy)]
pub(super) enum Before {
    Constant(bool),
    Not,
    /// Opens a name that ends at this sign, and in which a backslash escapes.
    Enclosed(char),
    /// A modality without a label.
    Step(Side),
    /// A modality along relation 1.
    FirstRelation(Side),
    /// Opens a modality with a numbered relation: `[r1]` or `[1]`.
    Relation(Side),
    /// Opens a modality with a program.
    Program(Side),
    /// Opens a coalition, which quantifies a path.
    Coalition(Side),
    Path(PathOperator),
    /// A word of path operators, such as `GF`.
    Paths,
    /// `A` or `E`.
    Quantifier(Side),
    /// Both in one, as in `AG`.
    Quantified(Side, PathOperator),
    /// The same before a range, as in `ABG 1..3`.
    Ranged(Side, PathOperator),
    /// The use of a definition.
    Macro,
    Refused(&'static Refusal),
}

#[derive(Clone, Copy)]
pub(super) enum Behind {
    Infix(Infix),
    /// An infix path operator before a range, as in `BU 1..3`.
    Ranged(Infix),
    /// Says of the atom before it that it has this value.
    Value(bool),
    /// Ends a test inside a program.
    Test,
    Refused(&'static Refusal),
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Variables {
    /// There are no binders.
    None,
    /// A name that is not bound is an atom.
    AndAtoms,
    /// Every name must be bound.
    Only,
}

/// What joins the formulas of a text to one.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Conjoins {
    Nothing,
    Semicolons,
    LinesAndSemicolons,
}

/// A dialect's language of programs.
#[derive(Clone)]
pub(super) struct Programs {
    pub(super) operators: Table<Operator>,
    pub(super) actions: Actions,
    /// The player whose action is a box.
    pub(super) boxer: Player,
    /// What to say behind an unknown operator.
    pub(super) hint: &'static str,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Actions {
    /// Names, among tests.
    Named,
    /// The same, and `<>` has the empty label.
    NamedOrNone,
    /// Sets of actions, and no tests.
    Sets,
}

#[derive(Clone, Copy)]
pub(super) enum Operator {
    /// With its level.
    Infix(u8, Joint),
    Star(Player),
    Dual,
    /// A choice at this level before an operand, and otherwise "at least once".
    ChoiceOrPlus(u8),
    Refused(&'static Refusal),
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Joint {
    Sequence,
    Choice(Player),
    Union,
    Intersection,
    /// The only one that groups to the right.
    Implication,
}

impl Side {
    pub(super) fn modality(self, label: LabelId) -> Modality {
        match self {
            Self::Diamond => Modality::Diamond(label, Grade::Plain),
            Self::Box => Modality::Box(label, Grade::Plain),
        }
    }

    pub(super) fn step(self) -> Modality {
        self.modality(LabelId::default())
    }
}

impl Dialect {
    /// The symbol at a place where an operand is due, and its length.
    pub(super) fn symbol_before(&self, cursor: Cursor<'_>) -> Option<(Before, usize)> {
        let (symbol, length) = match self.before.find(cursor.rest(), self.names) {
            Some(Spelling { text, fit: Fit::BeforeOperand, meaning }) => (meaning, text.len()),
            Some(Spelling { text, meaning, .. }) => return Some((meaning, text.len())),
            None if self.rich_paths && PathOperator::of_letter(cursor.peek()).is_some() => {
                let word = self.names.word(cursor.rest());
                let is_run = word.bytes().all(|letter| PathOperator::of_letter(letter).is_some());
                is_run.then_some((Before::Paths, word.len()))?
            }
            None => return None,
        };
        let after = cursor.past(length);
        let is_operator = match symbol {
            _ if self.conjoins == Conjoins::LinesAndSemicolons && after.starts_line() => false,
            Before::Quantifier(_) if after.peek() == b'[' => true,
            Before::Paths if bounds_follow(after) => true,
            Before::Ranged(..) => after.peek().is_ascii_digit(),
            _ => self.operand_follows(after),
        };
        is_operator.then_some((symbol, length))
    }

    pub(super) fn symbol_behind(&self, cursor: Cursor<'_>) -> Option<Spelling<Behind>> {
        self.behind.find(cursor.rest(), self.names)
    }

    /// The infix operator at the cursor, and its spelling.
    pub(super) fn infix(&self, cursor: Cursor<'_>) -> Option<(Infix, &'static str)> {
        match self.symbol_behind(cursor)? {
            Spelling { meaning: Behind::Infix(infix), text, .. } => Some((infix, text)),
            _ => None,
        }
    }

    /// Whether an operand could start at the cursor.
    pub(super) fn starts_operand(&self, cursor: Cursor<'_>) -> bool {
        let rest = cursor.rest();
        if !self.names.word(rest).is_empty() {
            return true;
        }
        let is_shared = rest.starts_with(['(', '!', '~', '"', '¬', '∼', '⊤', '⊥']);
        (is_shared && !rest.starts_with("!=") || self.before.find(rest, self.names).is_some())
            && self.infix(cursor).is_none()
    }

    /// Whether an operand comes next, rather than an infix operator that looks like a name.
    pub(super) fn operand_follows(&self, cursor: Cursor<'_>) -> bool {
        self.starts_operand(cursor)
            && self.infix(cursor).is_none_or(|(_, word)| {
                let after = cursor.past(word.len());
                !self.starts_operand(after) && !bounds_follow(after)
            })
    }

    /// Whether a new formula starts at the cursor, behind one that is complete.
    pub(super) fn starts_conjunct(&self, cursor: Cursor<'_>) -> bool {
        self.starts_operand(cursor)
            && self.infix(cursor).is_none_or(|(infix, _)| matches!(infix.meaning, Meaning::Path(_)))
    }
}
