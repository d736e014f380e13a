//! The process in which one of mulab's own engines runs, so that a crash or a limit ends only it.

use std::io;
use std::os::unix::process::CommandExt;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::{Duration, Instant};

use super::{StudyError, at, read_text};
use crate::base::verdict::VerdictKind;
use crate::results::measurement::{CrossCheck, Row};
use crate::study::engine_name::EngineName;
use crate::system::process::own_peak_memory;
use crate::testing::crosscheck::{Judgement, check_verdict};
use crate::{Formula, Options, Outcome, Reason};

/// The arguments of the hidden command `mulab worker`.
#[derive(clap::Args)]
pub(crate) struct Order {
    pub(super) file: PathBuf,
    pub(super) engine: EngineName,
    pub(super) nanoseconds: u64,
    /// Whether to cross-check the verdict. This is a run of its own, which is not timed.
    #[arg(long)]
    pub(super) cross_check: bool,
}

impl Order {
    pub(super) fn command(&self) -> io::Result<Command> {
        // Through `/proc` it is this very program, even if its file is rebuilt meanwhile.
        let running = Path::new("/proc/self/exe");
        let mut command =
            Command::new(if running.exists() { running.into() } else { std::env::current_exe()? });
        // Without a backtrace, the last line of a panic is its message.
        command.env_remove("RUST_BACKTRACE");
        command.arg0("mulab").arg("worker").args(self.cross_check.then_some("--cross-check"));
        command
            .arg("--")
            .arg(&self.file)
            .args([self.engine.to_string(), self.nanoseconds.to_string()]);
        Ok(command)
    }

    /// Solves, and returns the columns that only the worker knows, as JSON.
    pub(crate) fn carry_out(&self) -> Result<String, StudyError> {
        let formula = Formula::parse(&read_text(&self.file)?).map_err(at(self.file.display()))?;
        let timeout = Some(Duration::from_nanos(self.nanoseconds));
        let options = Options { engine: self.engine.0, timeout, ..Options::default() };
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

fn columns(Outcome { verdict, statistics, .. }: &Outcome) -> Row {
    let (verdict, detail) = match verdict {
        crate::Verdict::Sat(_) => (VerdictKind::Sat, String::new()),
        crate::Verdict::Unsat => (VerdictKind::Unsat, String::new()),
        crate::Verdict::Unknown(Reason::Timeout) => (VerdictKind::Timeout, String::new()),
        crate::Verdict::Unknown(fault @ Reason::Fault(_)) => {
            (VerdictKind::Error, fault.to_string())
        }
        crate::Verdict::Unknown(reason) => (VerdictKind::Unknown, reason.to_string()),
    };
    Row {
        verdict,
        detail,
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
