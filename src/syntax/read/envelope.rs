//! What stands around a formula in a file.

use super::cursor::Cursor;
use crate::syntax::diagnostic::ParseError;

/// Each may be left out.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Envelope {
    None,
    /// SPIN's `ltl name { f }`.
    Block,
    /// InToHyLo's `begin f end`.
    BeginEnd,
    /// mCRL2's `form f;`, among declarations of actions.
    Form,
    /// MLSolver's definitions, which [`super::macros`] reads.
    Definitions,
}

impl Envelope {
    /// Passes what stands before the formula, and gives the symbol that must then follow it.
    pub(super) fn open(self, cursor: &mut Cursor<'_>) -> Option<&'static str> {
        match self {
            Self::None | Self::Definitions => None,
            Self::Block => {
                let mut inside = *cursor;
                inside.eat_word("ltl").then(|| inside.word())?;
                inside.eat("{").then(|| *cursor = inside).map(|()| "}")
            }
            Self::BeginEnd => cursor.eat_word("begin").then_some("end"),
            Self::Form => {
                skip_actions(cursor);
                cursor.eat_word("form").then_some(";")
            }
        }
    }

    /// Passes what stands behind the formula and its closing symbol, which must be all the rest.
    pub(super) fn close(self, cursor: &mut Cursor<'_>) -> Result<(), ParseError> {
        if self == Self::Form {
            skip_actions(cursor);
        }
        if cursor.is_done() { Ok(()) } else { Err(cursor.expected("the end of the text")) }
    }
}

/// Passes `act a, b; c: Nat;`. Which actions exist does not matter, since there may always be more.
fn skip_actions(cursor: &mut Cursor<'_>) {
    if cursor.peek_word() == "act" {
        let sections = ["form", "sort", "cons", "map", "var", "eqn"];
        while !cursor.is_done() && !sections.contains(&cursor.peek_word()) {
            cursor.skip();
        }
    }
}
