//! What the dialects take for a name.

use super::cursor::{Cursor, leading_word};
use crate::syntax::diagnostic::ParseError;
use crate::syntax::text::normalise;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Names {
    /// The native identifiers.
    Words,
    /// Those, with fields and indices: `door.open`, `train[2].late`.
    Selectors,
    /// ASCII letters, digits, `_` and dots, with no digit first.
    Dotted,
    /// ASCII letters, digits and `_`, in any order.
    Alphanumeric,
    /// Small letters, then digits and `_` too, so that a capital ends a name.
    Lowercase,
    /// The native identifiers, of which `P1` is `p1` and `N1` is a nominal.
    Hybrid,
}

impl Names {
    /// The name that starts a text, up to its first index.
    pub(super) fn word(self, text: &str) -> &str {
        let run = |part: fn(&u8) -> bool| &text[..text.bytes().take_while(part).count()];
        match self {
            Self::Words | Self::Hybrid => leading_word(text),
            Self::Selectors => extended(text, field),
            Self::Dotted | Self::Lowercase if text.starts_with(|c: char| c.is_ascii_digit()) => "",
            Self::Dotted => run(|byte| byte.is_ascii_alphanumeric() || b"_.".contains(byte)),
            Self::Alphanumeric => run(|byte| byte.is_ascii_alphanumeric() || *byte == b'_'),
            Self::Lowercase => run(|byte| matches!(byte, b'a'..=b'z' | b'0'..=b'9' | b'_')),
        }
    }

    /// The whole name that starts a text.
    pub(super) fn name(self, text: &str) -> &str {
        match self {
            Self::Selectors => extended(text, |rest| field(rest).or_else(|| index(rest))),
            _ => self.word(text),
        }
    }
}

/// An identifier, and the selectors behind it, each of which `selector` measures.
fn extended(text: &str, selector: fn(&str) -> Option<usize>) -> &str {
    let mut length = leading_word(text).len();
    while length > 0
        && let Some(more) = selector(&text[length..])
    {
        length += more;
    }
    &text[..length]
}

/// An identifier, or a number in its one spelling.
fn key(text: &str) -> Option<usize> {
    let digits = text.bytes().take_while(u8::is_ascii_digit).count();
    let length = if text.starts_with('0') { 1 } else { digits.max(leading_word(text).len()) };
    (length > 0).then_some(length)
}

fn field(text: &str) -> Option<usize> {
    Some(1 + key(text.strip_prefix('.')?)?)
}

fn index(text: &str) -> Option<usize> {
    let length = 1 + key(text.strip_prefix('[')?)?;
    text[length..].starts_with(']').then_some(length + 1)
}

/// The digits of a word such as `p12` or `P12`, given its small letter.
pub(super) fn number_behind(letter: char, word: &str) -> Option<&str> {
    let digits = word.strip_prefix([letter, letter.to_ascii_uppercase()])?;
    (!digits.is_empty() && digits.bytes().all(|byte| byte.is_ascii_digit())).then_some(digits)
}

/// Reads a name from the opening sign at the cursor to `closer`. A backslash takes the next
/// character as it is.
pub(super) fn enclosed(cursor: &mut Cursor<'_>, closer: char) -> Result<String, ParseError> {
    let inside = &cursor.rest()[1..];
    let (mut name, mut escaped) = (String::new(), false);
    for (offset, character) in inside.char_indices() {
        match character {
            _ if character.is_control() => break,
            _ if character == closer && !escaped => {
                if name.is_empty() {
                    return Err(cursor.error("a name cannot be empty"));
                }
                cursor.advance(offset + 2);
                // A backslash may have kept a letter from its accent.
                return Ok(normalise(&name).into_owned());
            }
            '"' => return Err(cursor.error("a name cannot hold a quotation mark")),
            '\\' if !escaped => escaped = true,
            _ => {
                name.push(character);
                escaped = false;
            }
        }
    }
    Err(cursor.error("this name is never closed").hint(format!("a `{closer}` is missing")))
}
