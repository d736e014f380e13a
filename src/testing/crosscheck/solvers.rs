//! What the oracles need of a solver, and mulab's engines as such solvers.

use std::io;

use super::symptom::symptom;
use super::usage::Usage;
use crate::base::tuning::Tuning;
use crate::base::verdict::VerdictKind;
use crate::solver::solve_tuned;
use crate::system::claim::{Accepted, Rejection};
use crate::testing::panics;
use crate::{Engine, Evidence, Formula, Model, Options, Outcome, Reason, Verdict};

pub(crate) const OWN_NAME: &str = "mulab";

pub(crate) trait Solver {
    fn name(&self) -> &str;

    fn decide(&self, formula: &Formula) -> Reply;

    /// What it says under another tuning, if it has any.
    fn decide_tuned(&self, _formula: &Formula, _tuning: Tuning) -> Option<Reply> {
        None
    }

    /// The arguments that make `mulab crosscheck` test this solver.
    fn arguments(&self) -> Vec<String> {
        Vec::new()
    }

    /// Fails once the machine has kept it from running.
    fn mishap(&self) -> io::Result<()> {
        Ok(())
    }
}

#[derive(Clone, Debug)]
pub(crate) enum Reply {
    /// A model, if there is one, has passed the model checker.
    Sat(Option<Model>),
    /// With what the certificate checker has accepted.
    Unsat(Evidence),
    /// A limit was reached, which is no fault.
    Undecided,
    /// What kind of failure it was, in words that do not depend on the formula, and the details.
    Failed(String, String),
}

impl Reply {
    /// A failure that is told from others by its message.
    pub(crate) fn failed(how: &str, message: &str) -> Self {
        let symptom = symptom(message);
        let detail = if symptom == message { "" } else { message };
        Self::Failed(format!("{how}: {symptom}"), detail.to_owned())
    }

    /// Runs a solver, whose panic is a failure.
    pub(crate) fn catching<T>(solve: impl FnOnce() -> T) -> Result<T, Self> {
        panics::catch(solve).map_err(|it| Self::failed(&format!("panics{}", it.place), &it.message))
    }

    /// A verdict whose evidence has been before its checker.
    pub(crate) fn backed(is_sat: bool, checked: Result<Accepted, Rejection>) -> Self {
        match checked {
            Ok(accepted) if is_sat => Self::Sat(accepted.model),
            Ok(accepted) => Self::Unsat(accepted.evidence),
            Err(Rejection { cause, detail }) => Self::Failed(cause, detail),
        }
    }

    pub(super) fn evidence(&self) -> Evidence {
        match self {
            Self::Sat(Some(_)) => Evidence::Model,
            Self::Unsat(evidence) => *evidence,
            Self::Sat(None) | Self::Undecided | Self::Failed(..) => Evidence::None,
        }
    }

    pub(super) fn is_proved(&self) -> bool {
        matches!(self.evidence(), Evidence::Model | Evidence::Certificate)
    }

    pub(super) fn decision(&self) -> Option<VerdictKind> {
        match self {
            Self::Sat(_) => Some(VerdictKind::Sat),
            Self::Unsat(_) => Some(VerdictKind::Unsat),
            Self::Undecided | Self::Failed(..) => None,
        }
    }
}

impl From<Outcome> for Reply {
    fn from(outcome: Outcome) -> Self {
        match outcome.verdict {
            Verdict::Sat(model) => Self::Sat(Some(model)),
            Verdict::Unsat => Self::Unsat(outcome.evidence),
            Verdict::Unknown(Reason::Fault(cause)) => {
                Self::Failed("fails its own check".to_owned(), cause)
            }
            Verdict::Unknown(_) => Self::Undecided,
        }
    }
}

/// What an engine has the certificate checker judge.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Proofs {
    None,
    /// The steps that an `unsat` rests on.
    Certificate,
    /// Every step, whatever the verdict.
    Lemmas,
    /// Every step, and then the certificate that is cut from them.
    Both,
}

/// One of mulab's engines, under a limit on work.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Builtin<'a> {
    pub(crate) engine: Engine,
    pub(crate) work_limit: u64,
    pub(crate) proofs: Proofs,
    /// Whether reaching the limit is a finding.
    pub(crate) must_end: bool,
    /// Where the uses of its techniques are counted.
    pub(crate) usage: Option<&'a Usage>,
}

impl Solver for Builtin<'_> {
    fn name(&self) -> &str {
        OWN_NAME
    }

    fn decide(&self, formula: &Formula) -> Reply {
        match self.run(formula, Tuning::default()) {
            Reply::Undecided if self.must_end => {
                Reply::Failed("hangs".to_owned(), "it reaches its limit on work".to_owned())
            }
            reply => reply,
        }
    }

    /// No tuning bears on how a certificate is cut from the lemmas, so those alone are checked.
    fn decide_tuned(&self, formula: &Formula, tuning: Tuning) -> Option<Reply> {
        let proofs = if self.proofs == Proofs::Both { Proofs::Lemmas } else { self.proofs };
        Some(Self { proofs, ..*self }.run(formula, tuning))
    }

    fn arguments(&self) -> Vec<String> {
        Vec::from_iter(self.must_end.then(|| "--fail-on-timeout".to_owned()))
    }
}

impl Builtin<'_> {
    pub(crate) fn run(&self, formula: &Formula, tuning: Tuning) -> Reply {
        // A large formula gets as much again for each so many nodes.
        let share = if self.proofs == Proofs::None { 1 } else { 1 + formula.nodes.len() / 1000 };
        let options = Options {
            engine: self.engine,
            work_limit: Some(self.work_limit.saturating_mul(share as u64)),
            certify: matches!(self.proofs, Proofs::Certificate | Proofs::Both),
            check_lemmas: matches!(self.proofs, Proofs::Lemmas | Proofs::Both),
            ..Options::default()
        };
        match Reply::catching(|| solve_tuned(formula, &options, tuning)) {
            Ok((outcome, uses)) => {
                self.usage.inspect(|usage| usage.add(formula, &uses));
                outcome.into()
            }
            Err(panic) => panic,
        }
    }
}
