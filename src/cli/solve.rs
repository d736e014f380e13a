//! `mulab solve`

use std::io::Read;
use std::path::PathBuf;
use std::time::Duration;

use clap::ValueEnum;

use super::{CommandResult, Status};
use crate::harness::files;
use crate::syntax::{read::read, text::decode};
use crate::{Engine, Formula, Logic, Options, Outcome, Verdict};

#[derive(clap::Args)]
pub(super) struct Arguments {
    /// A file with the formula, or - for standard input
    #[arg(required_unless_present = "text", conflicts_with = "text")]
    file: Option<PathBuf>,
    /// The formula itself
    #[arg(short = 'e', long = "expression", value_name = "TEXT")]
    text: Option<String>,
    /// The logic
    #[arg(long)]
    logic: Option<Logic>,
    /// Read one formula a line
    #[arg(long)]
    lines: bool,
    /// Give up on a formula after this long
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    timeout: Option<Duration>,
    /// Give up on a formula after this many steps, the same on every machine
    #[arg(long, value_name = "STEPS")]
    work_limit: Option<u64>,
    /// Print a JSON object for each formula, with its measures and the work done
    #[arg(long)]
    json: bool,
    /// The decision procedure
    #[arg(long, value_enum, default_value = "fast")]
    engine: EngineName,
    /// An SMT solver for non-linear problems, such as z3
    #[arg(long, value_name = "COMMAND")]
    smt: Option<String>,
}

#[derive(Clone, Copy, ValueEnum)]
enum EngineName {
    Fast,
    Paper,
    PaperFinal,
}

fn seconds(text: &str) -> Result<Duration, String> {
    let seconds = text.parse().ok().and_then(|number| Duration::try_from_secs_f64(number).ok());
    seconds.ok_or_else(|| "expected a number of seconds, such as 10 or 0.5".to_owned())
}

pub(super) fn run(arguments: Arguments) -> CommandResult {
    let mut bytes = Vec::new();
    match (&arguments.file, arguments.text) {
        (Some(path), _) if path.as_os_str() != "-" => bytes = std::fs::read(path)?,
        (_, Some(text)) => bytes = text.into_bytes(),
        _ => drop(std::io::stdin().read_to_end(&mut bytes)?),
    }
    let text = decode(bytes)?;
    let options = Options {
        engine: match arguments.engine {
            EngineName::Fast => Engine::Fast,
            EngineName::Paper => Engine::Paper,
            EngineName::PaperFinal => Engine::PaperFinal,
        },
        timeout: arguments.timeout,
        work_limit: arguments.work_limit,
        smt_solver: arguments.smt,
        ..Options::default()
    };
    let texts = if arguments.lines { text.lines().collect() } else { vec![&*text] };
    let mut status = Status::Done;
    for text in texts {
        let formula = read(text, arguments.logic)?.formula;
        let outcome = crate::solve(&formula, &options);
        if matches!(outcome.verdict, Verdict::Unknown(_)) {
            status = Status::Undecided;
        }
        files::print_line(describe(&formula, &outcome, arguments.json))?;
    }
    Ok(status)
}

fn describe(formula: &Formula, outcome: &Outcome, json: bool) -> String {
    let (verdict, reason) = match &outcome.verdict {
        Verdict::Sat(_) => ("sat", None),
        Verdict::Unsat => ("unsat", None),
        Verdict::Unknown(reason) => ("unknown", Some(reason.to_string())),
    };
    if !json {
        let reason = reason.map(|reason| format!(": {reason}")).unwrap_or_default();
        return format!("{verdict} ({}){reason}", formula.logic());
    }
    let statistics = &outcome.statistics;
    let object = serde_json::json!({
        "verdict": verdict,
        "reason": reason,
        "logic": formula.logic().name(),
        "size": formula.size(),
        "alternation_depth": formula.alternation_depth(),
        "work": statistics.work,
        "closure_size": statistics.closure_size,
        "nodes": statistics.nodes,
        "automaton_states": statistics.automaton_states,
        "saturations": statistics.saturations,
        "one_step_problems": statistics.one_step_problems,
        "games": statistics.games,
        "model_states": statistics.model_states,
        "branching_width": statistics.branching_width,
        "solving_seconds": statistics.solving_time.as_secs_f64(),
        "checking_seconds": statistics.checking_time.as_secs_f64(),
    });
    object.to_string()
}
