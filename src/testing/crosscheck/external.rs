//! A solver that runs as a process, as the oracles see it.

use std::io;
use std::sync::OnceLock;
use std::time::Duration;

use super::solvers::{Reply, Solver};
use super::symptom::symptom;
use crate::base::verdict::VerdictKind;
use crate::system::process::external::Call;
use crate::system::process::{ExternalSolver, Limits};
use crate::{Evidence, Formula, Options};

/// Shorter texts turn up in a message by chance.
const SHORTEST_ECHO: usize = 8;

#[derive(Debug)]
pub(crate) struct External {
    pub(crate) solver: ExternalSolver,
    pub(crate) limits: Limits,
    /// Whether a time-out is a finding.
    pub(crate) must_end: bool,
    /// For checking its models and certificates.
    pub(crate) checking: Options,
    /// The arguments that make `mulab crosscheck` test it in the same way.
    pub(crate) arguments: Vec<String>,
    /// The first failure of the machine's. From then on the solver is not asked.
    pub(crate) mishap: OnceLock<String>,
}

impl External {
    /// A hang must not be the work of a busy machine, so a run that has waited for a core is
    /// repeated with the limit on its CPU time.
    pub(super) fn call(&self, text: &str) -> io::Result<Call> {
        let call = self.solver.ask(text, self.limits)?;
        let has_waited = call.execution.waiting_time > call.execution.wall_time / 10;
        if self.must_end && has_waited && call.answer == Ok(VerdictKind::Timeout) {
            let limits = Limits { time: None, cpu_time: self.limits.time, ..self.limits };
            return self.solver.ask(text, limits);
        }
        Ok(call)
    }

    fn reply(&self, text: &str) -> io::Result<Reply> {
        let call = self.call(text)?;
        if let Some(checked) = self.solver.evidence(&call, text, &self.checking)? {
            return Ok(Reply::backed(call.answer == Ok(VerdictKind::Sat), checked));
        }
        Ok(match call.answer {
            Ok(VerdictKind::Sat) => Reply::Sat(None),
            Ok(VerdictKind::Unsat) => Reply::Unsat(Evidence::None),
            Ok(VerdictKind::Timeout) if self.must_end => {
                let seconds = self.limits.time.unwrap_or(Duration::ZERO).as_secs_f64();
                Reply::Failed("hangs".to_owned(), format!("no answer within {seconds} s"))
            }
            Ok(_) => Reply::Undecided,
            Err(failure) => {
                let formula = text.lines().max_by_key(|line| line.len()).unwrap_or_default();
                let cause = call.message().map_or(failure.to_string(), |message| {
                    let is_echoed = formula.len() >= SHORTEST_ECHO;
                    let own = if is_echoed { message.replace(formula, "FORMULA") } else { message };
                    format!("{failure}: {}", symptom(&own))
                });
                Reply::Failed(cause, call.transcript())
            }
        })
    }
}

impl Solver for External {
    fn name(&self) -> &str {
        &self.solver.name
    }

    fn decide(&self, formula: &Formula) -> Reply {
        let text = self.solver.input(formula).filter(|_| self.mishap.get().is_none());
        text.map_or(Ok(Reply::Undecided), |text| self.reply(&text)).unwrap_or_else(|error| {
            self.mishap.get_or_init(|| format!("cannot run {}: {error}", self.name()));
            Reply::Undecided
        })
    }

    fn arguments(&self) -> Vec<String> {
        self.arguments.clone()
    }

    fn mishap(&self) -> io::Result<()> {
        self.mishap.get().map_or(Ok(()), |cause| Err(io::Error::other(cause.clone())))
    }
}
