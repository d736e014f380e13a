//! Which logic a native formula is read in: the one stated, or the first that its symbols fit.

use std::sync::Arc;

use super::cursor::Cursor;
use crate::base::logic::{LabelLogics, Logic};
use crate::syntax::diagnostic::ParseError;
use crate::syntax::limits;

/// What the caller or the text has stated.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(super) struct Header {
    pub(super) logic: Option<Logic>,
    /// Shared, since every line of a list has a header.
    pub(super) label_logics: Option<Arc<LabelLogics>>,
    pub(super) agents: Option<u32>,
}

impl Header {
    pub(super) fn of(logic: Option<Logic>) -> Self {
        Self { logic, ..Self::default() }
    }

    pub(super) fn mixing(logic: Logic, label_logics: &LabelLogics) -> Self {
        let label_logics = (!label_logics.is_empty()).then(|| Arc::new(label_logics.clone()));
        Self { logic: Some(logic), label_logics, agents: None }
    }

    /// Reads any number of `logic L, a: M;` and `agents N;`, which must agree with what is known.
    /// Returns the labels that are named, each with its place.
    pub(super) fn read<'a>(
        &mut self,
        cursor: &mut Cursor<'a>,
    ) -> Result<Vec<(&'a str, usize)>, ParseError> {
        let mut labels: Vec<(&str, usize, Logic)> = Vec::new();
        loop {
            let mut ahead = *cursor;
            match ahead.word() {
                Some("logic") if !ahead.peek_word().is_empty() => {
                    let before = ahead;
                    self.state(read_logic(&mut ahead)?, &before)?;
                    while ahead.eat(",") {
                        labels.push(read_label(&mut ahead)?);
                    }
                }
                Some("agents") if ahead.peek().is_ascii_digit() => self.read_agents(&mut ahead)?,
                _ => break,
            }
            ahead.expect(";")?;
            *cursor = ahead;
        }
        if let Some(usual) = self.logic.filter(|_| !labels.is_empty()) {
            let earlier: Vec<_> = self.label_logics.iter().flat_map(|known| known.iter()).collect();
            let stated = labels.iter().map(|&(label, _, logic)| (label, logic));
            let all = LabelLogics::new(usual, earlier.iter().copied().chain(stated));
            let all = all.map_err(|(index, error)| {
                cursor.error_at(labels[index - earlier.len()].1, &error.to_string())
            })?;
            self.label_logics = Some(Arc::new(all));
        }
        Ok(labels.into_iter().map(|(label, place, _)| (label, place)).collect())
    }

    fn read_agents(&mut self, cursor: &mut Cursor<'_>) -> Result<(), ParseError> {
        let before = *cursor;
        self.state(Logic::Coalition, cursor)?;
        let agents = cursor.small_number("the number of agents", limits::AGENTS)?;
        match *self.agents.get_or_insert(agents) {
            earlier if earlier == agents => Ok(()),
            earlier => Err(before.error(&format!("the number of agents is already {earlier}"))),
        }
    }

    fn state(&mut self, logic: Logic, cursor: &Cursor<'_>) -> Result<(), ParseError> {
        match *self.logic.get_or_insert(logic) {
            earlier if earlier == logic => Ok(()),
            earlier => {
                let cause =
                    format!("this header is for {logic} logic, but {earlier} was asked for");
                Err(cursor.error(&cause).hint("`--logic` and the headers must agree"))
            }
        }
    }
}

/// `a: probabilistic`, and where it starts.
fn read_label<'a>(cursor: &mut Cursor<'a>) -> Result<(&'a str, usize, Logic), ParseError> {
    let hint = |error: ParseError| {
        error.hint("a label gets its logic as in `logic relational, a: probabilistic;`")
    };
    let place = cursor.at;
    let label = cursor.name()?.ok_or_else(|| hint(cursor.expected("a label")))?;
    cursor.expect(":").map_err(hint)?;
    Ok((label, place, read_logic(cursor)?))
}

fn read_logic(cursor: &mut Cursor<'_>) -> Result<Logic, ParseError> {
    let logic = cursor.peek_word().parse::<Logic>();
    let logic = logic.map_err(|unknown| cursor.error(&unknown.to_string()))?;
    cursor.word();
    Ok(logic)
}

/// What a symbol suggests about the logic. The greatest clue wins.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Clue {
    #[default]
    Nothing,
    Ctl,
    PlainModality,
    WholeGrade,
    FractionalGrade,
    Coalition,
    Comparison,
    Probability,
}

impl Clue {
    pub(super) fn logic(self) -> Logic {
        match self {
            Self::Nothing | Self::PlainModality => Logic::Relational,
            Self::Ctl => Logic::Serial,
            Self::WholeGrade => Logic::Graded,
            Self::FractionalGrade => Logic::Probabilistic,
            Self::Coalition => Logic::Coalition,
            Self::Comparison => Logic::Presburger,
            Self::Probability => Logic::Polynomial,
        }
    }
}
