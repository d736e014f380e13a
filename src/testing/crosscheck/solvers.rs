//! The solvers that can be put to the test.

use std::panic::{AssertUnwindSafe, catch_unwind};

use crate::base::verdict::VerdictKind;
use crate::system::process::{ExternalSolver, Failure, Limits};
use crate::{Engine, Formula, Model, Options, Reason, Verdict, solve};

pub(crate) trait Solver: Sync {
    fn name(&self) -> &str;

    fn decide(&self, formula: &Formula) -> Reply;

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
    Unsat,
    /// A limit was reached, which is no fault.
    Undecided,
    /// What kind of failure it was, and the details.
    Failed(&'static str, String),
}

impl Reply {
    pub(super) fn decision(&self) -> Option<VerdictKind> {
        match self {
            Self::Sat(_) => Some(VerdictKind::Sat),
            Self::Unsat => Some(VerdictKind::Unsat),
            Self::Undecided | Self::Failed(..) => None,
        }
    }
}

impl From<Verdict> for Reply {
    fn from(verdict: Verdict) -> Self {
        match verdict {
            Verdict::Sat(model) => Self::Sat(Some(model)),
            Verdict::Unsat => Self::Unsat,
            Verdict::Unknown(Reason::Fault(cause)) => Self::Failed("fails its own check", cause),
            Verdict::Unknown(_) => Self::Undecided,
        }
    }
}

/// One of mulab's engines, under a limit on work.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Builtin {
    pub(crate) engine: Engine,
    pub(crate) work_limit: u64,
}

impl Solver for Builtin {
    fn name(&self) -> &str {
        "mulab"
    }

    fn decide(&self, formula: &Formula) -> Reply {
        let options = Options {
            engine: self.engine,
            work_limit: Some(self.work_limit),
            ..Options::default()
        };
        match catch_unwind(AssertUnwindSafe(|| solve(formula, &options))) {
            Ok(outcome) => outcome.verdict.into(),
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
            Ok(Ok(VerdictKind::Unsat)) => Reply::Unsat,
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
