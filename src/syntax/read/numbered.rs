//! Relations and agents that a dialect knows by their numbers.

use indexmap::IndexSet;

use super::cursor::Cursor;
use super::dialect::Side;
use super::parser::Parser;
use super::refusals;
use crate::syntax::diagnostic::ParseError;
use crate::syntax::limits;
use crate::syntax::tree::{Coalition, Modality};

/// A number in its one spelling.
fn number<'a>(cursor: &mut Cursor<'a>) -> Option<&'a str> {
    let digits = cursor.digits()?;
    Some(&digits[digits.bytes().position(|digit| digit != b'0').unwrap_or(digits.len() - 1)..])
}

/// Reads the rest of `[r2]`, `[2]` or `[]`. Relation N gets the label `rN`, and the default is 1.
pub(super) fn relation(parser: &mut Parser<'_>, side: Side) -> Result<Modality, ParseError> {
    let cursor = &mut parser.cursor;
    if cursor.peek() == b'-' {
        return Err(refusals::CONVERSE.of("-", cursor));
    }
    let has_letter = cursor.eat_any(&["r", "R"]);
    let number = number(cursor).or((!has_letter).then_some("1"));
    let number = number.ok_or_else(|| cursor.expected("the number of a relation"))?;
    cursor.expect(if side == Side::Diamond { ">" } else { "]" })?;
    Ok(side.modality(parser.builder.label(&format!("r{number}"))))
}

/// The numbers that a text gives its agents, in ascending order. They become 1, 2 and so on.
#[derive(Default)]
pub(super) struct Agents<'a>(IndexSet<&'a str>);

impl<'a> Agents<'a> {
    pub(super) fn named(mut cursor: Cursor<'a>) -> Result<Self, ParseError> {
        let mut agents = IndexSet::new();
        while !cursor.is_done() {
            let before = cursor;
            match number(&mut cursor) {
                Some(agent) => drop(agents.insert(agent)),
                None => cursor.skip(),
            }
            if agents.len() > limits::AGENTS as usize {
                let limit = limits::AGENTS;
                return Err(
                    before.error(&format!("there are more agents than the limit of {limit}"))
                );
            }
        }
        agents.sort_by_cached_key(|agent| (agent.len(), *agent));
        Ok(Self(agents))
    }

    pub(super) fn count(&self) -> u32 {
        self.0.len() as u32
    }

    /// Reads the rest of `<<0,2>>` or `[[0,2]]`. Without any agents, there is only one next step.
    pub(super) fn coalition(
        &self,
        cursor: &mut Cursor<'a>,
        side: Side,
    ) -> Result<Modality, ParseError> {
        let closer = if side == Side::Diamond { ">>" } else { "]]" };
        let mut members = Vec::new();
        while !cursor.eat(closer) {
            if !members.is_empty() && !cursor.eat(",") {
                return Err(cursor.expected(&format!("`,` or `{closer}`")));
            }
            let place = number(cursor).and_then(|agent| self.0.get_index_of(agent));
            members.push(1 + place.ok_or_else(|| cursor.expected("an agent's number"))? as u32);
        }
        members.sort_unstable();
        members.dedup();
        Ok(match side {
            _ if self.0.is_empty() => side.step(),
            Side::Diamond => Modality::Force(Coalition(members.into())),
            Side::Box => Modality::Allow(Coalition(members.into())),
        })
    }
}
