//! A solver in a study, and one measured run of it.

use std::time::Duration;
use std::{io, thread};

use super::recipe::Instance;
use super::worker::Order;
use crate::Options;
use crate::base::evidence::Evidence;
use crate::base::verdict::VerdictKind;
use crate::results::measurement::{CrossCheck, Row};
use crate::study::engine_name::EngineName;
use crate::system::process::{self, Ending, Execution, ExternalSolver, Failure, Limits};

/// How long a worker may take, past its time limit, to report its counts.
const GRACE: Duration = Duration::from_millis(500);

#[derive(Clone, Debug)]
#[allow(clippy::large_enum_variant, reason = "a study has only a few")]
pub(super) enum Contender {
    Engine(EngineName),
    External(ExternalSolver),
}

/// The conditions of a run.
#[derive(Clone, Copy, Debug)]
pub(super) struct Terms {
    /// CPU time.
    pub(super) time: Duration,
    /// Only mulab's own engines count work.
    pub(super) work: Option<u64>,
    pub(super) memory: u64,
    pub(super) cross_check: bool,
}

impl Terms {
    fn limits(self, grace: Duration) -> Limits {
        Limits { cpu_time: Some(self.time + grace), memory: Some(self.memory), ..Limits::default() }
    }
}

impl Contender {
    pub(super) fn name(&self) -> String {
        match self {
            Self::Engine(engine) => engine.to_string(),
            Self::External(solver) => solver.name.clone(),
        }
    }

    pub(super) fn settings(&self) -> String {
        match self {
            Self::Engine(_) => String::new(),
            Self::External(solver) => serde_json::to_string(solver).unwrap_or_default(),
        }
    }

    /// Fills in the columns about the solver and its limits.
    pub(super) fn describe(&self, terms: Terms, row: Row) -> Row {
        Row {
            solver: self.name(),
            solver_settings: self.settings(),
            time_limit_seconds: Some(terms.time.as_secs_f64()),
            memory_limit_bytes: Some(terms.memory),
            work_limit: terms.work,
            ..row
        }
    }

    /// Runs on one formula. A crash or a limit is a row too: only the machine's faults are errors.
    pub(super) fn measure(&self, instance: &Instance, terms: Terms) -> io::Result<Row> {
        let (mut outcome, mut execution) = self.attempt(instance, terms)?;
        if is_stopped_from_outside(execution.as_ref()) {
            // Whoever did that may be about to stop mulab too, and then this is no crash.
            thread::sleep(Duration::from_millis(250));
            (outcome, execution) = self.attempt(instance, terms)?;
        }
        let mut row = self.describe(terms, instance.describe(outcome));
        if let Some(execution) = execution {
            row.wall_seconds = Some(execution.wall_time.as_secs_f64());
            row.cpu_seconds = Some(execution.cpu_time.as_secs_f64());
            row.waiting_seconds = Some(execution.waiting_time.as_secs_f64());
            row.peak_memory_bytes =
                row.peak_memory_bytes.max(Some(execution.peak_memory).filter(|&bytes| bytes > 0));
            if row.peak_memory_bytes > row.memory_limit_bytes {
                row.verdict = VerdictKind::Memout;
            } else if row.verdict.is_decided() && execution.cpu_time > terms.time {
                row.verdict = VerdictKind::Timeout;
            }
        }
        row.evidence = row.evidence.filter(|_| row.verdict.is_decided()).or(Some(Evidence::None));
        if let Self::Engine(engine) = self
            && terms.cross_check
            && row.verdict.is_decided()
        {
            cross_check(&mut row, *engine, instance, terms)?;
        }
        Ok(row)
    }

    fn attempt(&self, instance: &Instance, terms: Terms) -> io::Result<(Row, Option<Execution>)> {
        let solver = match self {
            Self::Engine(engine) => {
                let (row, execution) = ask_worker(*engine, instance, terms, None)?;
                return Ok((row, Some(execution)));
            }
            Self::External(solver) => solver,
        };
        let Some(text) = solver.input(&instance.formula) else {
            return Ok((
                ended(VerdictKind::Unknown, "its syntax cannot express this logic".to_owned()),
                None,
            ));
        };
        let call = solver.ask(&text, terms.limits(Duration::ZERO))?;
        let mut row = match call.answer {
            Ok(verdict) => ended(verdict, String::new()),
            Err(failure) => {
                let told = call.message().map(|line| format!("{}: {line}", call.execution.ending));
                let complaint = told.unwrap_or_else(|| call.execution.complaint());
                let lead = if failure == Failure::Nonsense { "no verdict; " } else { "" };
                ended(VerdictKind::Error, format!("{lead}{complaint}"))
            }
        };
        row.work = call.execution.stated_work();
        let checking = Options { timeout: Some(terms.time * 3), ..Options::default() };
        match solver.evidence(&call, &text, &checking)? {
            None => {}
            Some(Ok(accepted)) => row.evidence = Some(accepted.evidence),
            Some(Err(rejection)) => {
                row.cross_check = Some(CrossCheck::Contradicted);
                row.detail = format!("it {}", rejection.cause);
            }
        }
        Ok((row, Some(call.execution)))
    }
}

fn ended(verdict: VerdictKind, detail: String) -> Row {
    Row { verdict, detail, ..Row::default() }
}

/// Whether it ended by SIGHUP, SIGINT, SIGKILL or SIGTERM, directly or as a shell reports them.
fn is_stopped_from_outside(execution: Option<&Execution>) -> bool {
    execution.is_some_and(|execution| {
        matches!(
            execution.ending,
            Ending::Signalled(1 | 2 | 9 | 15) | Ending::Exited(129 | 130 | 137 | 143)
        )
    })
}

/// With the verdict of an earlier run, this is the run that cross-checks it.
fn ask_worker(
    engine: EngineName,
    instance: &Instance,
    terms: Terms,
    earlier: Option<VerdictKind>,
) -> io::Result<(Row, Execution)> {
    let file = process::scratch_file(&instance.text, "mu")?;
    let nanoseconds = terms.time.as_nanos() as u64;
    let order = Order {
        file: file.path().to_owned(),
        engine,
        nanoseconds,
        work_limit: terms.work,
        cross_check: earlier.is_some(),
        lemmas: earlier == Some(VerdictKind::Sat),
    };
    let execution = process::run(order.command()?, terms.limits(GRACE))?;
    let row = match (execution.ending, serde_json::from_str(&execution.stdout)) {
        (Ending::Exited(0), Ok(row)) => row,
        (Ending::Timeout, _) => ended(VerdictKind::Timeout, String::new()),
        (Ending::Memout, _) => ended(VerdictKind::Memout, String::new()),
        _ if execution.stderr.contains("memory allocation of") => {
            ended(VerdictKind::Memout, execution.complaint())
        }
        _ => ended(VerdictKind::Error, execution.complaint()),
    };
    Ok((row, execution))
}

/// Solves again, in a process that then doubts the verdict, so that the first run's figures are
/// those of solving alone.
fn cross_check(
    row: &mut Row,
    engine: EngineName,
    instance: &Instance,
    terms: Terms,
) -> io::Result<()> {
    let (second, _) =
        ask_worker(engine, instance, Terms { time: terms.time * 3, ..terms }, Some(row.verdict))?;
    let (result, detail) = match second.verdict {
        verdict if verdict == row.verdict => {
            row.evidence = second.evidence;
            (second.cross_check, second.detail)
        }
        VerdictKind::Sat | VerdictKind::Unsat => {
            (Some(CrossCheck::Contradicted), format!("a second run says {}", second.verdict))
        }
        VerdictKind::Error => {
            (Some(CrossCheck::Contradicted), format!("the cross-check failed: {}", second.detail))
        }
        verdict => (Some(CrossCheck::Inconclusive), format!("the cross-check ended in {verdict}")),
    };
    (row.cross_check, row.detail) = (result, detail);
    Ok(())
}
