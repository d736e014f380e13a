//! Whether the path operators and quantifiers of a formula pair up, and which logic they make it.

use super::parser::Parser;
use super::warning::{Doubt, Topic};
use crate::base::logic::Logic;
use crate::syntax::diagnostic::ParseError;
use crate::syntax::tree::NodeId;

/// How a dialect's path operators and quantifiers may combine.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Time {
    /// There are no quantifiers.
    Linear,
    /// Each path operator has a quantifier, and each quantifier a path operator.
    Branching,
    /// Each path operator has a coalition, and the agents are those that the text names.
    Alternating,
    /// All path operators have quantifiers or none has, which tells the logic.
    Either,
}

/// What a text has been found to have.
#[derive(Clone, Copy, Default)]
pub(super) struct Seen {
    pub(super) quantifier: bool,
    /// Where the first modality with a program stands.
    pub(super) program: Option<usize>,
    pub(super) agents: u32,
}

impl Time {
    /// Checks the formula at `root`, and gives its logic if its operators decide that.
    pub(super) fn logic(
        self,
        parser: &mut Parser<'_>,
        root: NodeId,
        seen: Seen,
        asked: Option<Logic>,
    ) -> Result<Option<Logic>, ParseError> {
        match self {
            Self::Linear => Ok(None),
            Self::Branching => match parser.unclaimed_path(root).or(parser.idle_quantifier) {
                Some(place) => Err(parser.beyond_ctl(place)),
                None => Ok(None),
            },
            Self::Alternating => alternating(parser, root, seen),
            Self::Either => either(parser, root, seen, asked),
        }
    }
}

fn alternating(
    parser: &mut Parser<'_>,
    root: NodeId,
    seen: Seen,
) -> Result<Option<Logic>, ParseError> {
    if let Some(place) = parser.unclaimed_path(root) {
        let cause = "ATL* is not supported: each temporal operator needs a coalition of its own";
        let hint = "write `<<1>>X f`, `<<1>>F f`, `<<1>>G f` or `<<1>>(f U g)`";
        return Err(parser.cursor.error_at(place, cause).hint(hint));
    } else if let Some(place) = parser.idle_quantifier {
        let cause = "this coalition has no temporal operator, so it says nothing".into();
        let hint = "write `<<1>>X f` for the next step".into();
        parser.warn(place, Some(Doubt { topic: Topic::Slip, cause, hint }));
    }
    // In a game without agents, each state has one successor.
    Ok((seen.quantifier && seen.agents == 0).then_some(Logic::Linear))
}

fn either(
    parser: &Parser<'_>,
    root: NodeId,
    seen: Seen,
    asked: Option<Logic>,
) -> Result<Option<Logic>, ParseError> {
    let unclaimed = parser.unclaimed_path(root);
    if let Some(place) = seen.program.filter(|_| seen.quantifier || unclaimed.is_some()) {
        let cause = "this modality cannot be mixed with the operators of CTL or LTL";
        return Err(parser.cursor.error_at(place, cause));
    }
    match (unclaimed, asked) {
        (Some(place), _) if seen.quantifier => Err(parser.beyond_ctl(place)),
        (Some(place), Some(logic)) if !logic.has_one_successor() => {
            let cause = format!("this operator is LTL's, but {logic} logic was asked for");
            Err(parser.cursor.error_at(place, &cause).hint("leave out `--logic`"))
        }
        (Some(_), _) => Ok(Some(Logic::Linear)),
        (None, None) if seen.quantifier => Ok(Some(Logic::Serial)),
        (None, _) => Ok(None),
    }
}
