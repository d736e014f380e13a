//! The process in which one of mulab's own engines runs, so that a crash or a limit ends only it.

use std::os::unix::process::CommandExt;
use std::path::PathBuf;
use std::process::Command;
use std::time::{Duration, Instant};
use std::{io, thread};

use super::{StudyError, at, read_text};
use crate::base::verdict::VerdictKind;
use crate::results::measurement::{CrossCheck, Row};
use crate::study::engine_name::EngineName;
use crate::system::process::{own_cpu_time, own_peak_memory, own_program};
use crate::testing::crosscheck::{Judgement, check_verdict};
use crate::{Cancel, Formula, Options, Outcome, Reason};

/// The arguments of the hidden command `mulab worker`.
#[derive(clap::Args)]
pub(crate) struct Order {
    pub(super) file: PathBuf,
    pub(super) engine: EngineName,
    /// The limit on the CPU time of the process.
    pub(super) nanoseconds: u64,
    #[arg(long)]
    pub(super) work_limit: Option<u64>,
    /// Whether to cross-check the verdict. This is a run of its own, which is not timed.
    #[arg(long)]
    pub(super) cross_check: bool,
    /// Whether to check every lemma too. Behind `unsat`, the certificate has those that matter.
    #[arg(long)]
    pub(super) lemmas: bool,
}

impl Order {
    pub(super) fn command(&self) -> io::Result<Command> {
        let mut command = Command::new(own_program()?);
        // Without a backtrace, the last line of a panic is its message.
        command.env_remove("RUST_BACKTRACE");
        command.arg0("mulab").arg("worker").args(self.cross_check.then_some("--cross-check"));
        command.args(self.lemmas.then_some("--lemmas"));
        command.args(self.work_limit.map(|limit| format!("--work-limit={limit}")));
        command
            .arg("--")
            .arg(&self.file)
            .args([self.engine.to_string(), self.nanoseconds.to_string()]);
        Ok(command)
    }

    /// Solves, and returns the columns that only the worker knows, as JSON.
    pub(crate) fn carry_out(&self) -> Result<String, StudyError> {
        let formula = Formula::parse(&read_text(&self.file)?).map_err(at(self.file.display()))?;
        let cancel = Some(cancel_at(Duration::from_nanos(self.nanoseconds))?);
        let (engine, work_limit) = (self.engine.0, self.work_limit);
        let (certify, check_lemmas) = (self.cross_check, self.lemmas);
        let options =
            Options { engine, work_limit, cancel, certify, check_lemmas, ..Options::default() };
        let start = Instant::now();
        let outcome = crate::solve(&formula, &options);
        let engine_seconds = Some(start.elapsed().as_secs_f64());
        let mut row =
            Row { engine_seconds, peak_memory_bytes: own_peak_memory(), ..columns(&outcome) };
        if self.cross_check && row.verdict.is_decided() {
            row.cross_check = Some(match check_verdict(&formula, outcome) {
                Judgement::Confirmed => CrossCheck::Confirmed,
                Judgement::Inconclusive => CrossCheck::Inconclusive,
                Judgement::Contradicted(found) => {
                    let detail: String = found.detail.chars().take(200).collect();
                    row.detail = format!("{} (oracle: {}) {detail}", found.cause, found.oracle);
                    CrossCheck::Contradicted
                }
            });
        }
        Ok(serde_json::to_string(&row).map_err(io::Error::from)?)
    }
}

/// A handle that cancels once this process has used so much CPU time.
fn cancel_at(limit: Duration) -> io::Result<Cancel> {
    let cancel = Cancel::default();
    let handle = cancel.clone();
    thread::Builder::new().stack_size(64 << 10).spawn(move || {
        while let Some(left) = limit.checked_sub(own_cpu_time()) {
            thread::sleep(left.max(Duration::from_millis(1)));
        }
        handle.cancel();
    })?;
    Ok(cancel)
}

fn columns(Outcome { verdict, statistics, evidence, .. }: &Outcome) -> Row {
    let (verdict, detail) = match verdict {
        crate::Verdict::Sat(_) => (VerdictKind::Sat, String::new()),
        crate::Verdict::Unsat => (VerdictKind::Unsat, String::new()),
        crate::Verdict::Unknown(Reason::Cancelled) => (VerdictKind::Timeout, String::new()),
        crate::Verdict::Unknown(fault @ Reason::Fault(_)) => {
            (VerdictKind::Error, fault.to_string())
        }
        crate::Verdict::Unknown(reason) => (VerdictKind::Unknown, reason.to_string()),
    };
    Row {
        verdict,
        detail,
        evidence: Some(*evidence),
        solving_seconds: Some(statistics.solving_time.as_secs_f64()),
        checking_seconds: Some(statistics.checking_time.as_secs_f64()),
        work: Some(statistics.work),
        nodes: Some(statistics.nodes),
        closure_size: Some(statistics.closure_size),
        automaton_states: Some(statistics.automaton_states),
        saturations: Some(statistics.saturations),
        one_step_problems: Some(statistics.one_step_problems),
        games: Some(statistics.games),
        model_states: Some(statistics.model_states),
        branching_width: Some(statistics.branching_width),
        ..Row::default()
    }
}
