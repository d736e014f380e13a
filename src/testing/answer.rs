//! What a solver in the same process says.

use std::fmt::Display;

use super::crosscheck::Reply;
use crate::system::claim::Claim;
use crate::{Certificate, Evidence, Formula, Model, Options, Outcome, Verdict};

/// What a solver says of a formula. Most solvers return something that converts to it.
///
/// | from | means |
/// |---|---|
/// | `bool` | satisfiable, or not |
/// | `Option<bool>` | the same, and `None` for unknown |
/// | [`Model`] | satisfiable, and the model is checked |
/// | [`Certificate`] | unsatisfiable, and the certificate is checked |
/// | [`Outcome`] | its verdict, with the model or certificate that it has |
/// | `Result` of one of these | an error is a finding, as a panic is |
#[derive(Clone, Debug)]
pub struct Answer(Said);

#[derive(Clone, Debug)]
enum Said {
    /// There is nothing left to check.
    Plain(Reply),
    Backed(Box<Claim>),
}

impl Answer {
    /// Satisfiable.
    pub const SAT: Self = Self::of(Reply::Sat(None));
    /// Unsatisfiable.
    pub const UNSAT: Self = Self::of(Reply::Unsat(Evidence::None));
    /// The solver gives up, which is no finding.
    pub const UNKNOWN: Self = Self::of(Reply::Undecided);

    pub(super) const fn of(reply: Reply) -> Self {
        Self(Said::Plain(reply))
    }

    pub(super) fn checked(self, formula: &Formula, limits: &Options) -> Reply {
        match self.0 {
            Said::Plain(reply) => reply,
            Said::Backed(claim) => {
                Reply::backed(matches!(*claim, Claim::Model(_)), claim.check(formula, limits))
            }
        }
    }
}

impl From<bool> for Answer {
    fn from(is_satisfiable: bool) -> Self {
        if is_satisfiable { Self::SAT } else { Self::UNSAT }
    }
}

impl From<Option<bool>> for Answer {
    fn from(is_satisfiable: Option<bool>) -> Self {
        is_satisfiable.map_or(Self::UNKNOWN, Self::from)
    }
}

impl From<Model> for Answer {
    fn from(model: Model) -> Self {
        Self(Said::Backed(Box::new(Claim::Model(model))))
    }
}

impl From<Certificate> for Answer {
    fn from(certificate: Certificate) -> Self {
        Self(Said::Backed(Box::new(Claim::Certificate(certificate))))
    }
}

/// Its evidence is checked again, since it may be the outcome of another formula.
impl From<Outcome> for Answer {
    fn from(outcome: Outcome) -> Self {
        match outcome.verdict {
            Verdict::Sat(model) => model.into(),
            Verdict::Unsat => outcome.certificate.map_or(Self::UNSAT, Self::from),
            Verdict::Unknown(_) => Self::of(outcome.into()),
        }
    }
}

impl<A: Into<Answer>, E: Display> From<Result<A, E>> for Answer {
    fn from(result: Result<A, E>) -> Self {
        let failed = |error: E| Self::of(Reply::failed("fails", &error.to_string()));
        result.map_or_else(failed, Into::into)
    }
}
