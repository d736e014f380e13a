//! The solvers that can be put to the test.

use std::panic::{AssertUnwindSafe, catch_unwind};

use super::usage::Usage;
use crate::base::tuning::Tuning;
use crate::base::verdict::VerdictKind;
use crate::solver::solve_tuned;
use crate::system::process::{ExternalSolver, Failure, Limits};
use crate::{Engine, Evidence, Formula, Model, Options, Outcome, Reason, Verdict};

pub(crate) trait Solver: Sync {
    fn name(&self) -> &str;

    fn decide(&self, formula: &Formula) -> Reply;

    /// What it says under another tuning, if it has any.
    fn decide_tuned(&self, _formula: &Formula, _tuning: Tuning) -> Option<Reply> {
        None
    }

    /// Whether it may be asked about a translation into a logic that was not chosen for it.
    fn knows_every_logic(&self) -> bool {
        true
    }

    /// The arguments that make `mulab crosscheck` test this solver.
    fn arguments(&self) -> Vec<String> {
        Vec::new()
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
    /// What kind of failure it was, and the details.
    Failed(&'static str, String),
}

impl Reply {
    pub(super) fn evidence(&self) -> Evidence {
        match self {
            Self::Sat(Some(_)) => Evidence::Model,
            Self::Unsat(evidence) => *evidence,
            Self::Sat(None) | Self::Undecided | Self::Failed(..) => Evidence::None,
        }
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
            Verdict::Unknown(Reason::Fault(cause)) => Self::Failed("fails its own check", cause),
            Verdict::Unknown(_) => Self::Undecided,
        }
    }
}

/// One of mulab's engines, under a limit on work.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Builtin<'a> {
    pub(crate) engine: Engine,
    pub(crate) work_limit: u64,
    /// Whether it certifies `unsat`, and has all its lemmas checked.
    pub(crate) proves: bool,
    /// Where the uses of its techniques are counted.
    pub(crate) usage: Option<&'a Usage>,
}

impl Solver for Builtin<'_> {
    fn name(&self) -> &str {
        "mulab"
    }

    fn decide(&self, formula: &Formula) -> Reply {
        self.run(formula, Tuning::default())
    }

    fn decide_tuned(&self, formula: &Formula, tuning: Tuning) -> Option<Reply> {
        Some(self.run(formula, tuning))
    }
}

impl Builtin<'_> {
    fn run(&self, formula: &Formula, tuning: Tuning) -> Reply {
        // A large formula gets as much again for each so many nodes.
        let share = 1 + formula.nodes.len() as u64 / 1000;
        let options = Options {
            engine: self.engine,
            work_limit: Some(self.work_limit.saturating_mul(if self.proves { share } else { 1 })),
            certify: self.proves,
            check_lemmas: self.proves,
            ..Options::default()
        };
        match catch_unwind(AssertUnwindSafe(|| solve_tuned(formula, &options, tuning))) {
            Ok((outcome, uses)) => {
                self.usage.inspect(|usage| usage.add(&uses));
                outcome.into()
            }
            Err(panic) => {
                let text = panic.downcast_ref::<String>().map(String::as_str);
                let message = text.or(panic.downcast_ref::<&str>().copied());
                Reply::Failed("panics", message.unwrap_or_default().to_owned())
            }
        }
    }
}

/// A solver that runs as a process.
#[derive(Clone, Debug)]
pub(crate) struct External {
    pub(crate) solver: ExternalSolver,
    /// The text of `--solver` that gave it.
    pub(crate) description: String,
    pub(crate) limits: Limits,
}

impl Solver for External {
    fn name(&self) -> &str {
        &self.solver.name
    }

    fn decide(&self, formula: &Formula) -> Reply {
        let Some(text) = self.solver.input(formula) else { return Reply::Undecided };
        match self.solver.ask(&text, self.limits).map(|(answer, _)| answer) {
            Ok(Ok(VerdictKind::Sat)) => Reply::Sat(None),
            Ok(Ok(VerdictKind::Unsat)) => Reply::Unsat(Evidence::None),
            Ok(Ok(_)) => Reply::Undecided,
            Ok(Err(Failure::Crash(complaint))) => Reply::Failed("crashes", complaint),
            Ok(Err(Failure::Nonsense(complaint))) => Reply::Failed("prints no verdict", complaint),
            Err(error) => Reply::Failed("cannot be started", error.to_string()),
        }
    }

    fn knows_every_logic(&self) -> bool {
        false
    }

    fn arguments(&self) -> Vec<String> {
        vec!["--solver".to_owned(), self.description.clone()]
    }
}
