//! Which syntax a text has, when neither an option nor an extension says so.

use super::cursor::Cursor;
use super::document::Document;
use super::{Syntax, symbols};
use crate::base::logic::Logic;

/// In the order in which they are tried. Spot, SPIN and TATL are never guessed: what sets them
/// apart is how they read text that other syntaxes read too.
const GUESSED: [Syntax; 9] = {
    use Syntax::{Cegarbox, Ctl, Game, Intohylo, Ltl, Lwb, Mcrl2, Mlsolver, Pdl};
    [Ctl, Ltl, Mlsolver, Lwb, Pdl, Game, Mcrl2, Intohylo, Cegarbox]
};

impl Document {
    /// Takes the native syntax if it fits. Otherwise, of those for which the text has a sign, the
    /// one that reads furthest, so that an error is reported in the syntax that was meant.
    pub(super) fn detect(&mut self, logic: Option<Logic>) {
        let mut candidates = suggested_syntaxes(Cursor::new(self.text(), 0));
        candidates.retain(|syntax| logic.is_none_or(|logic| logic == syntax.profile().logic));
        if candidates.is_empty() {
            return;
        }
        let Some(mut furthest) = self.first_error() else { return };
        let mut best = Syntax::Native;
        for syntax in candidates {
            self.divide(syntax);
            match self.first_error() {
                None => return,
                Some(place) if place > furthest => (best, furthest) = (syntax, place),
                Some(_) => {}
            }
        }
        self.divide(best);
    }

    pub(super) fn first_error(&self) -> Option<(usize, usize)> {
        let error = self.entries.iter().find_map(|entry| self.parse(entry).err())?;
        Some((error.line(), error.column()))
    }
}

/// The syntaxes of which a text has a symbol that the native syntax lacks or seldom uses.
fn suggested_syntaxes(mut cursor: Cursor<'_>) -> Vec<Syntax> {
    use Syntax::{Cegarbox, Ctl, Game, Intohylo, Ltl, Lwb, Mcrl2, Mlsolver, Pdl};
    let mut suggested = GUESSED.map(|syntax| (syntax, false));
    let mut has_binder = false;
    while !cursor.is_done() {
        let (word, rest) = (cursor.peek_word(), cursor.rest());
        cursor.skip();
        let starts = |symbols: &[&str]| symbols.iter().any(|symbol| rest.starts_with(symbol));
        let sign = match word {
            "" if starts(&[":=", "<==", "<~~>"]) => Some(Mlsolver),
            "" if starts(&["^d", "^x", "∩", "×"]) => Some(Game),
            "" if starts(&["*", ";", "?", "+", "∪"]) => Some(Pdl),
            "" if starts(&["$true", "$false"]) => Some(Cegarbox),
            "" if starts(&["%"]) => Some(Mcrl2),
            "form" | "forall" | "exists" => Some(Mcrl2),
            "true" if matches!(cursor.peek(), b'*' | b'.') => Some(Mcrl2),
            "begin" => Some(Intohylo),
            "box" | "dia" => Some(Lwb),
            "A" | "E" | "SPEC" | "CTLSPEC" | "ABF" | "ABG" | "EBF" | "EBG" => Some(Ctl),
            "ltl" | "LTLSPEC" | "always" | "eventually" | "until" | "xor" => Some(Ltl),
            "U" | "R" | "W" | "M" | "V" | "S" => Some(Ltl),
            _ if symbols::ctl_operator(word).is_some() => Some(Ctl),
            _ if !word.is_empty() && word.bytes().all(|letter| b"XFGYOH".contains(&letter)) => {
                Some(Ltl)
            }
            _ => None,
        };
        has_binder |= matches!(word, "mu" | "nu" | "μ" | "ν");
        suggested.iter_mut().for_each(|(syntax, seen)| *seen |= Some(*syntax) == sign);
    }
    let fits = |&(syntax, seen): &(Syntax, bool)| {
        seen && (!has_binder || matches!(syntax, Mlsolver | Mcrl2))
    };
    suggested.into_iter().filter(fits).map(|(syntax, _)| syntax).collect()
}
