//! A place in a text. What a symbol means depends on where it stands, so there is no token stream:
//! a grammar asks for what may come next. The cursor always rests on something that is not blank.

use std::str::FromStr;

use crate::number::{Integer, Rational};
use crate::syntax::diagnostic::{Diagnostic, ParseError};
use crate::syntax::limits;

/// The comments that a syntax has besides `// ..` and `/* .. */`.
pub(super) struct Comments {
    /// What starts and what ends each kind.
    kinds: &'static [(&'static str, char)],
    /// An operator that starts like a comment.
    except: Option<&'static str>,
}

impl Comments {
    pub(super) const NATIVE: Self = Self { kinds: &[], except: None };
    pub(super) const DASHES: Self = Self { kinds: &[("--", '\n')], except: None };
    pub(super) const DASHES_BUT_ARROW: Self = Self { except: Some("-->"), ..Self::DASHES };
    pub(super) const PERCENT: Self = Self { kinds: &[("%", '\n')], except: None };
    pub(super) const PERCENT_AND_BRACES: Self =
        Self { kinds: &[("%", '\n'), ("{", '}')], except: None };

    /// The length of the comment that starts a text.
    fn length(&self, text: &str) -> Option<usize> {
        let &(_, end) = self.kinds.iter().find(|(start, _)| text.starts_with(start))?;
        if self.except.is_some_and(|operator| text.starts_with(operator)) {
            return None;
        }
        text.find(end).map(|length| length + 1).or((end == '\n').then_some(text.len()))
    }
}

#[derive(Clone, Copy)]
pub(super) struct Cursor<'a> {
    text: &'a str,
    comments: &'static Comments,
    /// The start of the next symbol.
    pub(super) at: usize,
    /// The end of the last symbol.
    pub(super) end: usize,
}

impl<'a> Cursor<'a> {
    pub(super) fn new(text: &'a str, at: usize) -> Self {
        Self { text, comments: &Comments::NATIVE, at, end: at }.past(0)
    }

    pub(super) fn with_comments(self, comments: &'static Comments) -> Self {
        Self { comments, ..self }.past(0)
    }

    /// The cursor behind the next `length` bytes.
    pub(super) fn past(mut self, length: usize) -> Self {
        self.advance(length);
        self
    }

    pub(super) fn text(&self) -> &'a str {
        self.text
    }

    pub(super) fn moved_to(&self, at: usize) -> Self {
        Self { at, ..*self }.past(0)
    }

    pub(super) fn rest(&self) -> &'a str {
        &self.text[self.at..]
    }

    pub(super) fn is_done(&self) -> bool {
        self.at == self.text.len()
    }

    /// The next byte, or 0 at the end.
    pub(super) fn peek(&self) -> u8 {
        self.text.as_bytes().get(self.at).copied().unwrap_or(0)
    }

    /// Whether a line ends between the last symbol and the next.
    pub(super) fn starts_line(&self) -> bool {
        self.text[self.end..self.at].contains('\n')
    }

    /// Passes `length` bytes, and the blanks and comments behind them.
    pub(super) fn advance(&mut self, length: usize) {
        let bytes = self.text.as_bytes();
        self.at += length;
        self.end = self.at;
        loop {
            match bytes.get(self.at) {
                Some(b' ' | b'\t'..=b'\r') => self.at += 1,
                Some(b'/') if bytes.get(self.at + 1) == Some(&b'/') => {
                    self.at += self.rest().find('\n').unwrap_or(self.rest().len());
                }
                Some(b'/') if bytes.get(self.at + 1) == Some(&b'*') => {
                    let Some(length) = self.rest()[2..].find("*/") else { return };
                    self.at += length + 4;
                }
                Some(b'-' | b'%' | b'{') => match self.comments.length(self.rest()) {
                    Some(length) => self.at += length,
                    None => return,
                },
                _ => return,
            }
        }
    }

    /// Passes a name or one character.
    pub(super) fn skip(&mut self) {
        let rest = self.rest();
        let length = match self.peek() {
            b'"' => rest[1..].find(['"', '\n']).map_or(rest.len(), |length| length + 2),
            // Only a comment that is never closed is left for the cursor to rest on.
            b'/' if rest.starts_with("/*") => rest.len(),
            _ => self.peek_word().len().max(rest.chars().next().map_or(0, char::len_utf8)),
        };
        self.advance(length);
    }

    #[inline]
    pub(super) fn eat(&mut self, symbol: &str) -> bool {
        let found = self.text.as_bytes()[self.at..].starts_with(symbol.as_bytes());
        if found {
            self.advance(symbol.len());
        }
        found
    }

    /// Passes the first of these symbols that comes next.
    #[inline]
    pub(super) fn eat_any(&mut self, symbols: &[&str]) -> bool {
        symbols.iter().any(|symbol| self.eat(symbol))
    }

    pub(super) fn expect(&mut self, symbol: &str) -> Result<(), ParseError> {
        if self.eat(symbol) { Ok(()) } else { Err(self.expected(&format!("`{symbol}`"))) }
    }

    /// The identifier that comes next, or nothing.
    pub(super) fn peek_word(&self) -> &'a str {
        leading_word(self.rest())
    }

    pub(super) fn word(&mut self) -> Option<&'a str> {
        let word = Some(self.peek_word()).filter(|word| !word.is_empty())?;
        self.advance(word.len());
        Some(word)
    }

    pub(super) fn eat_word(&mut self, word: &str) -> bool {
        self.rest().starts_with(word) && self.peek_word() == word && self.eat(word)
    }

    /// A name in double quotes.
    pub(super) fn quoted(&mut self) -> Result<Option<&'a str>, ParseError> {
        let Some(inside) = self.rest().strip_prefix('"') else { return Ok(None) };
        match inside.find(|c: char| c == '"' || c.is_control()) {
            Some(0) if inside.starts_with('"') => Err(self.error("a name cannot be empty")),
            Some(length) if inside[length..].starts_with('"') => {
                self.advance(length + 2);
                Ok(Some(&inside[..length]))
            }
            _ => Err(self.error("this quotation mark is never closed")),
        }
    }

    /// An identifier or a name in double quotes.
    pub(super) fn name(&mut self) -> Result<Option<&'a str>, ParseError> {
        Ok(self.quoted()?.or_else(|| self.word()))
    }

    pub(super) fn digits(&mut self) -> Option<&'a str> {
        let digits = Some(leading_digits(self.rest())).filter(|digits| !digits.is_empty())?;
        self.advance(digits.len());
        Some(digits)
    }

    /// A whole number from 1 to `limit`.
    pub(super) fn small_number(&mut self, what: &str, limit: u32) -> Result<u32, ParseError> {
        let digits = leading_digits(self.rest());
        if digits.is_empty() {
            return Err(self.expected(what));
        }
        let number = digits.parse().ok().filter(|number| (1..=limit).contains(number));
        let cause = || format!("{what} must lie between 1 and the limit of {limit}");
        let number = number.ok_or_else(|| self.error(&cause()))?;
        self.advance(digits.len());
        Ok(number)
    }

    /// `3`, `1/3` or `0.25`, and whether it is written as a whole number.
    pub(super) fn number(&mut self) -> Result<Option<(Rational, bool)>, ParseError> {
        let Some((number, whole)) = self.decimal()? else { return Ok(None) };
        if self.rest().starts_with("/\\") || !self.eat("/") {
            return Ok(Some((number, whole)));
        }
        let before = *self;
        match self.decimal()? {
            None => Err(self.expected("a denominator")),
            Some((zero, _)) if zero.is_zero() => Err(before.error("a denominator cannot be zero")),
            Some((denominator, _)) => Ok(Some((number / denominator, false))),
        }
    }

    fn decimal(&mut self) -> Result<Option<(Rational, bool)>, ParseError> {
        let whole = leading_digits(self.rest());
        let fraction = self.rest()[whole.len()..].strip_prefix('.').map_or("", leading_digits);
        let digits = whole.len() + fraction.len();
        if digits == 0 {
            return Ok(None);
        } else if digits > limits::DIGITS {
            let limit = limits::DIGITS;
            return Err(
                self.error(&format!("this number has more than the limit of {limit} digits"))
            );
        }
        let value = Integer::from_str(&[whole, fraction].concat()).expect("these are digits");
        let scale = Integer::from(10).pow(fraction.len());
        self.advance(digits + usize::from(!fraction.is_empty()));
        Ok(Some((Rational::from_parts_signed(value, scale), fraction.is_empty())))
    }

    pub(super) fn diagnostic(&self, offset: usize, cause: &str) -> Diagnostic {
        Diagnostic::new(self.text, offset, cause)
    }

    pub(super) fn error_at(&self, offset: usize, cause: &str) -> ParseError {
        self.diagnostic(offset, cause).into()
    }

    pub(super) fn error(&self, cause: &str) -> ParseError {
        self.error_at(if self.is_done() { self.end } else { self.at }, cause)
    }

    pub(super) fn too_deep(&self, offset: usize) -> ParseError {
        self.error_at(
            offset,
            &format!("the formula nests deeper than the limit of {}", limits::NESTING),
        )
    }

    pub(super) fn expected(&self, what: &str) -> ParseError {
        let found = match (self.peek_word(), self.rest().chars().next()) {
            (_, None) => "the end of the text".to_owned(),
            _ if self.rest().starts_with("/*") => "a comment that is never closed".to_owned(),
            (_, Some('`')) => "a backquote".to_owned(),
            ("", Some(symbol)) if symbol.is_ascii_graphic() => format!("`{symbol}`"),
            ("", Some(symbol)) => format!("`{symbol}` (U+{:04X})", u32::from(symbol)),
            (word, _) => format!("`{word}`"),
        };
        self.error(&format!("expected {what}, found {found}"))
    }
}

fn leading_digits(text: &str) -> &str {
    &text[..text.bytes().take_while(u8::is_ascii_digit).count()]
}

/// The identifier at the start of a text: letters of any script, then digits and primes too.
pub(crate) fn leading_word(text: &str) -> &str {
    if !text.starts_with(|c| unicode_ident::is_xid_start(c) || c == '_') {
        return "";
    }
    let is_plain = |byte: &u8| byte.is_ascii_alphanumeric() || matches!(byte, b'_' | b'\'');
    let plain = text.bytes().take_while(is_plain).count();
    let length = match text.as_bytes().get(plain) {
        Some(0x80..) => {
            let continues = |c| unicode_ident::is_xid_continue(c) || matches!(c, '\'' | '₀'..='₉');
            text.find(|c| !continues(c) || c == '·').unwrap_or(text.len())
        }
        _ => plain,
    };
    &text[..length]
}
