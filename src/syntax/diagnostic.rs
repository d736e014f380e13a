//! Messages that point at a place in a text.

use std::fmt;

use unicode_width::UnicodeWidthStr;

/// Characters shown on each side of the place, so that a message stays short on a long line.
const CONTEXT: usize = 40;
/// Characters of a name that a message quotes.
const QUOTED: usize = 40;

/// Why a text is not a formula, and where.
///
/// It prints as the place and the cause, the line with a caret, and a hint if there is one.
///
/// ```
/// let error = mulab::Formula::parse("mu X. p & !X").unwrap_err();
/// assert_eq!((error.line(), error.column()), (1, 12));
/// assert_eq!(error.cause(), "the variable `X` occurs in a negative position");
/// ```
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub struct ParseError(pub(crate) Box<Diagnostic>);

impl ParseError {
    /// The line, counted from 1.
    pub fn line(&self) -> usize {
        self.0.line
    }

    /// The column, counted in characters from 1.
    pub fn column(&self) -> usize {
        self.0.column
    }

    /// What is wrong, in one line.
    pub fn cause(&self) -> &str {
        &self.0.cause
    }

    pub(crate) fn hint(mut self, hint: impl Into<String>) -> Self {
        self.0.hint = Some(hint.into());
        self
    }
}

/// An error or a warning.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Diagnostic {
    pub(crate) line: usize,
    pub(crate) column: usize,
    pub(crate) cause: String,
    hint: Option<String>,
    /// The part of the line before the place, and from it on.
    excerpt: (String, String),
}

impl Diagnostic {
    pub(crate) fn new(text: &str, offset: usize, cause: &str) -> Self {
        let (before, after) = text.split_at(offset);
        let line = 1 + before.bytes().filter(|&byte| byte == b'\n').count();
        let before = before.rsplit('\n').next().unwrap_or_default();
        let after = after.split('\n').next().unwrap_or_default();
        let column = 1 + before.chars().count();
        let hidden = column.saturating_sub(1 + CONTEXT);
        let mut shown = String::from(if hidden > 0 { "..." } else { "" });
        shown.extend(before.chars().skip(hidden).map(printable));
        let cause = cause.split('`').enumerate().map(|(index, part)| match index % 2 {
            0 => part.to_owned(),
            _ => shorten(part, QUOTED),
        });
        let cause = cause.collect::<Vec<_>>().join("`");
        Self { line, column, cause, hint: None, excerpt: (shown, shorten(after, CONTEXT)) }
    }

    pub(crate) fn hint(self, hint: impl Into<String>) -> Self {
        Self { hint: Some(hint.into()), ..self }
    }
}

impl From<Diagnostic> for ParseError {
    fn from(diagnostic: Diagnostic) -> Self {
        Self(Box::new(diagnostic))
    }
}

impl fmt::Display for Diagnostic {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { line, column, cause, hint, excerpt: (before, after) } = self;
        let margin = " ".repeat(line.to_string().len());
        writeln!(f, "line {line}, column {column}: {cause}")?;
        writeln!(f, " {line} | {before}{after}")?;
        write!(f, " {margin} | {}^", " ".repeat(before.width()))?;
        hint.iter().try_for_each(|hint| write!(f, "\n {margin} = hint: {hint}"))
    }
}

/// At most `length` characters of a text, on one line and safe for a terminal.
pub(crate) fn shorten(text: &str, length: usize) -> String {
    let mut characters = text.chars();
    let mut short: String = characters.by_ref().take(length).map(printable).collect();
    if characters.next().is_some() {
        short.push_str("...");
    }
    short
}

fn printable(character: char) -> char {
    match character {
        _ if character.is_whitespace() => ' ',
        _ if character.is_control() => char::REPLACEMENT_CHARACTER,
        _ => character,
    }
}
