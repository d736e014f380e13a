//! mCRL2's actions, and sets of them.
//!
//! Each action that a formula names is a label. All others behave alike, so the empty label stands
//! for them, and a set is finite or has a finite complement.

use std::collections::BTreeSet;

use super::cursor::Cursor;
use super::refusals;
use crate::syntax::diagnostic::ParseError;
use crate::syntax::tree::LabelId;

/// mCRL2's own functions. Any other name is taken for a constructor.
const FUNCTIONS: &[&str] = &[
    "if", "succ", "pred", "min", "max", "abs", "exp", "sqrt", "floor", "ceil", "round", "head",
    "tail", "rhead", "rtail", "count", "pick", "Pos2Nat", "Pos2Int", "Pos2Real", "Nat2Pos",
    "Nat2Int", "Nat2Real", "Int2Pos", "Int2Nat", "Int2Real", "Real2Pos", "Real2Nat", "Real2Int",
];

#[derive(Default)]
pub(super) struct ActionSet {
    listed: BTreeSet<usize>,
    /// Whether the members are all actions but those listed.
    pub(super) is_complement: bool,
}

impl ActionSet {
    pub(super) fn of(label: LabelId) -> Self {
        Self { listed: [label.index()].into(), is_complement: false }
    }

    pub(super) fn complement(self) -> Self {
        Self { is_complement: !self.is_complement, ..self }
    }

    pub(super) fn union(self, other: Self) -> Self {
        self.complement().intersection(other.complement()).complement()
    }

    pub(super) fn intersection(mut self, mut other: Self) -> Self {
        if self.is_complement && other.is_complement {
            if self.listed.len() < other.listed.len() {
                std::mem::swap(&mut self, &mut other);
            }
            self.listed.extend(other.listed);
            return self;
        }
        let (mut finite, other) = if self.is_complement { (other, self) } else { (self, other) };
        finite.listed.retain(|&label| other.contains(label));
        finite
    }

    fn contains(&self, label: usize) -> bool {
        self.listed.contains(&label) != self.is_complement
    }

    /// The members, when there are this many labels.
    pub(super) fn members(&self, labels: usize) -> Vec<LabelId> {
        if self.is_complement {
            (0..labels).filter(|&label| self.contains(label)).map(LabelId::new).collect()
        } else {
            self.listed.iter().copied().map(LabelId::new).collect()
        }
    }
}

/// Reads `a`, `a(1, red)` or `a|b`, and gives it in one spelling: `b | a` is `a|b`.
pub(super) fn multi_action(cursor: &mut Cursor<'_>) -> Result<String, ParseError> {
    let mut actions = Vec::new();
    loop {
        let name = cursor.name()?.ok_or_else(|| cursor.expected("an action"))?;
        actions.push(name.to_owned() + &arguments(cursor)?);
        if cursor.rest().starts_with("||") || !cursor.eat("|") {
            break;
        }
    }
    actions.retain(|action| action != "tau");
    actions.sort_unstable();
    Ok(if actions.is_empty() { "tau".to_owned() } else { actions.join("|") })
}

/// Reads the bracket behind an action, if there is one. It may hold only values that differ when
/// their spellings do: numbers, constructors and lists.
fn arguments(cursor: &mut Cursor<'_>) -> Result<String, ParseError> {
    let (mut text, mut closers) = (String::new(), Vec::new());
    let mut is_due = false;
    while !closers.is_empty() || text.is_empty() && cursor.peek() == b'(' {
        let (word, start) = (cursor.peek_word(), *cursor);
        let follows_name = !is_due && !text.ends_with([')', ']']);
        match cursor.peek() {
            b'(' if follows_name => closers.push(b')'),
            b'[' if is_due => closers.push(b']'),
            sign @ (b')' | b']') if closers.last() == Some(&sign) => drop(closers.pop()),
            b',' if !is_due => {}
            b'-' if is_due && matches!(cursor.past(1).peek(), b'1'..=b'9') => {}
            b'0'..=b'9' if is_due => {
                text += cursor.digits().unwrap_or_default();
                is_due = false;
                continue;
            }
            _ if is_due && !word.is_empty() => {
                if FUNCTIONS.contains(&word) && cursor.past(word.len()).peek() == b'(' {
                    return Err(refusals::ARGUMENT.of(word, cursor));
                }
            }
            0 | b';' | b')' | b']' => return Err(cursor.expected("the end of the arguments")),
            _ => {
                cursor.skip();
                return Err(refusals::ARGUMENT.of(&start.text()[start.at..cursor.end], &start));
            }
        }
        cursor.skip();
        let symbol = &start.text()[start.at..cursor.end];
        text += if symbol == "," { ", " } else { symbol };
        is_due = matches!(symbol, "(" | "[" | "," | "-");
    }
    Ok(text)
}
