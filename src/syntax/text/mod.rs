//! Text as people type and save it, made uniform.

#[cfg(feature = "testing")]
mod encoding;

use std::borrow::Cow;

#[cfg(feature = "testing")]
pub(crate) use encoding::{DecodeError, decode};
use unicode_normalization::{IsNormalized, UnicodeNormalization, is_nfc_quick};

fn unix_line_ends(text: &str) -> Cow<'_, str> {
    if !text.contains('\r') {
        return Cow::Borrowed(text);
    }
    Cow::Owned(text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace('\r', "\n"))
}

/// Gives one spelling to what looks the same, so that equal-looking names are equal.
pub(crate) fn normalise(text: &str) -> Cow<'_, str> {
    let text = unix_line_ends(text);
    if text.is_ascii() {
        return text;
    }
    let plain = text.chars().filter_map(|character| match character {
        '\u{feff}' | '\u{ad}' | '\u{2060}' | '\u{200e}' | '\u{200f}' | '\u{fe0e}' | '\u{fe0f}' => {
            None
        }
        '\u{85}' | '\u{2028}' | '\u{2029}' => Some('\n'),
        '\u{200b}' => Some(' '),
        _ if character.is_whitespace() && !character.is_ascii() => Some(' '),
        'µ' | '𝜇' | '𝛍' | '𝝁' => Some('μ'),
        '𝜈' | '𝛎' | '𝝂' => Some('ν'),
        '“' | '”' => Some('"'),
        '’' | '′' => Some('\''),
        '−' | '‐' | '‑' | '–' => Some('-'),
        '！'..='～' => char::from_u32(u32::from(character) - u32::from('！') + u32::from('!')),
        _ => Some(character),
    });
    let plain: String = plain.collect();
    match is_nfc_quick(plain.chars()) {
        IsNormalized::Yes => Cow::Owned(plain),
        _ => Cow::Owned(plain.nfc().collect()),
    }
}
