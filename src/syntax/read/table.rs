//! A table of spellings, in which the longest one that fits the text wins.

use super::names::Names;

/// Where a spelling counts. One that does not start with a letter counts wherever it stands.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Fit {
    /// As a whole word.
    Whole,
    /// As a whole word, in any letter case.
    AnyCase,
    /// As a whole word before an operand. Anywhere else it is a name.
    BeforeOperand,
    /// Also at the start of a longer word, as `AX` in `AXp`.
    Touching,
    /// The same, unless a digit follows: `Fp` has an operator, and `F0` has none.
    TouchingLetter,
}

#[derive(Clone, Copy)]
pub(super) struct Spelling<T> {
    pub(super) text: &'static str,
    pub(super) fit: Fit,
    pub(super) meaning: T,
}

/// The spellings that start with each byte, longest first.
#[derive(Clone)]
pub(super) struct Table<T>(Vec<Vec<Spelling<T>>>);

/// Spellings separated by spaces, and what they all mean.
pub(super) type Row<T> = (&'static str, T);

impl<T: Copy> Table<T> {
    pub(super) fn of(rows: &[Row<T>]) -> Self {
        Self(vec![Vec::new(); 256]).and(rows)
    }

    pub(super) fn and(self, rows: &[Row<T>]) -> Self {
        self.fitting(Fit::Whole, rows)
    }

    /// Adds rows, which replace earlier ones of the same spelling.
    pub(super) fn fitting(mut self, fit: Fit, rows: &[Row<T>]) -> Self {
        for &(texts, meaning) in rows {
            for text in texts.split(' ') {
                let first = text.as_bytes()[0];
                let other_case = (fit == Fit::AnyCase).then(|| first.to_ascii_uppercase());
                for byte in [first].into_iter().chain(other_case) {
                    let spellings = &mut self.0[usize::from(byte)];
                    spellings.retain(|earlier| earlier.text != text);
                    let place = spellings.partition_point(|other| other.text.len() > text.len());
                    spellings.insert(place, Spelling { text, fit, meaning });
                }
            }
        }
        self
    }

    /// The spelling that starts a text.
    pub(super) fn find(&self, text: &str, names: Names) -> Option<Spelling<T>> {
        let bytes = text.as_bytes();
        let first = *bytes.first()?;
        let fits = |spelling: &&Spelling<T>| {
            let (wanted, length) = (spelling.text.as_bytes(), spelling.text.len());
            let is_whole = || !first.is_ascii_alphabetic() || names.word(text).len() == length;
            bytes.get(..length).is_some_and(|start| match spelling.fit {
                Fit::Whole | Fit::BeforeOperand => start == wanted && is_whole(),
                Fit::AnyCase => start.eq_ignore_ascii_case(wanted) && is_whole(),
                Fit::Touching => start == wanted,
                Fit::TouchingLetter => {
                    start == wanted && !bytes.get(length).is_some_and(u8::is_ascii_digit)
                }
            })
        };
        self.0[usize::from(first)].iter().find(fits).copied()
    }
}
