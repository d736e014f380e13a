//! Which logic a native formula is read in: the one stated, or the first that its symbols fit.

use super::cursor::Cursor;
use crate::base::logic::Logic;
use crate::syntax::diagnostic::ParseError;
use crate::syntax::limits;

/// What the caller or the text has stated.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Header {
    pub(super) logic: Option<Logic>,
    pub(super) agents: Option<u32>,
}

impl Header {
    /// Reads any number of `logic L;` and `agents N;`, which must agree with what is known.
    pub(super) fn read(&mut self, cursor: &mut Cursor<'_>) -> Result<(), ParseError> {
        loop {
            let mut ahead = *cursor;
            match ahead.word() {
                Some("logic") if !ahead.peek_word().is_empty() => self.read_logic(&mut ahead)?,
                Some("agents") if ahead.peek().is_ascii_digit() => self.read_agents(&mut ahead)?,
                _ => return Ok(()),
            }
            ahead.expect(";")?;
            *cursor = ahead;
        }
    }

    fn read_logic(&mut self, cursor: &mut Cursor<'_>) -> Result<(), ParseError> {
        let logic = cursor.peek_word().parse::<Logic>();
        self.state(logic.map_err(|unknown| cursor.error(&unknown.to_string()))?, cursor)?;
        cursor.word();
        Ok(())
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
