//! Runs a solver on a script, within the budget.
//!
//! Invariant: the solver and its children end when the call does, or when this process does.

use std::io::{self, Read, Write};
use std::path::Path;
use std::process::{Child, Command, ExitStatus, Stdio};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::thread;
use std::time::Duration;

use super::failure;
use crate::base::budget::{Budget, Reason};

/// The time between two looks at the budget.
const PATIENCE: Duration = Duration::from_millis(2);

/// The most output that is read from each stream.
const MAX_OUTPUT: u64 = 1 << 24;

/// What a call counts as, since the solver's own work cannot be seen.
const CALL_WORK: usize = 100_000;

pub(super) struct Output {
    pub(super) status: ExitStatus,
    pub(super) answer: String,
    pub(super) diagnostics: String,
}

pub(super) fn run(command: &str, script: String, budget: &Budget) -> Result<Output, Reason> {
    budget.spend(CALL_WORK)?;
    let mut command = parse(command)?;
    command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
    let mut running = Running::start(command)
        .map_err(|error| failure(format!("could not be started: {error}")))?;
    if let Some(mut input) = running.solver.stdin.take() {
        // A solver that stops reading shows in its answer.
        thread::spawn(move || input.write_all(script.as_bytes()));
    }
    let answer = collect(running.solver.stdout.take());
    let diagnostics = collect(running.solver.stderr.take());
    let status = loop {
        budget.poll()?;
        match running.solver.try_wait() {
            Ok(Some(status)) => break status,
            Ok(None) => thread::sleep(PATIENCE),
            Err(error) => return Err(failure(format!("was lost: {error}"))),
        }
    };
    // Its children may still hold the streams open.
    drop(running);
    Ok(Output {
        status,
        answer: receive(&answer, budget)?,
        diagnostics: receive(&diagnostics, budget)?,
    })
}

/// Splits a command line at spaces outside quotes. A bare `z3` or `cvc5` is told to read its input.
fn parse(line: &str) -> Result<Command, Reason> {
    let mut words: Vec<String> = Vec::new();
    let (mut word, mut quote) = (None::<String>, None);
    for c in line.chars() {
        match (quote, c) {
            (Some(open), _) if open == c => quote = None,
            (None, '"' | '\'') => quote = Some(c),
            (None, _) if c.is_whitespace() => words.extend(word.take()),
            _ => word.get_or_insert_default().push(c),
        }
    }
    words.extend(word);
    let (Some((program, arguments)), None) = (words.split_first(), quote) else {
        return Err(failure("is not a command line: it is empty, or a quote is not closed"));
    };
    let mut command = Command::new(program);
    command.args(arguments);
    let has = |prefix: &str| arguments.iter().any(|argument| argument.starts_with(prefix));
    match Path::new(program).file_stem().and_then(|name| name.to_str()) {
        Some("z3") if !has("-in") => command.arg("-in"),
        Some("cvc5") if !has("--lang") => command.arg("--lang=smt2"),
        _ => &mut command,
    };
    Ok(command)
}

fn collect(stream: Option<impl Read + Send + 'static>) -> Receiver<String> {
    let (sender, receiver) = mpsc::channel();
    thread::spawn(move || {
        let mut bytes = Vec::new();
        // After an error, what was read so far is judged like any other answer.
        let _ = stream.map(|stream| stream.take(MAX_OUTPUT).read_to_end(&mut bytes));
        sender.send(String::from_utf8_lossy(&bytes).into_owned())
    });
    receiver
}

fn receive(receiver: &Receiver<String>, budget: &Budget) -> Result<String, Reason> {
    loop {
        match receiver.recv_timeout(PATIENCE) {
            Err(RecvTimeoutError::Timeout) => budget.poll()?,
            result => return Ok(result.unwrap_or_default()),
        }
    }
}

/// A solver, and the guard that leads its process group.
struct Running {
    solver: Child,
    _guard: Guard,
}

impl Running {
    fn start(mut command: Command) -> io::Result<Self> {
        let guard = Guard::over(&mut command)?;
        Ok(Self { solver: command.spawn()?, _guard: guard })
    }
}

impl Drop for Running {
    fn drop(&mut self) {
        // These fail only if the solver has already gone.
        let _ = self.solver.kill();
        let _ = self.solver.wait();
    }
}

/// A shell that kills its own new process group when its input closes, as it does however we end.
struct Guard(Option<Child>);

impl Guard {
    #[cfg(unix)]
    fn over(command: &mut Command) -> io::Result<Self> {
        use std::os::unix::process::CommandExt;

        let mut shell = Command::new("/bin/sh");
        shell.args(["-c", "read line; kill -s KILL 0"]).process_group(0);
        let shell =
            shell.stdin(Stdio::piped()).stdout(Stdio::null()).stderr(Stdio::null()).spawn()?;
        command.process_group(shell.id().cast_signed());
        Ok(Self(Some(shell)))
    }

    #[cfg(not(unix))]
    fn over(_: &mut Command) -> io::Result<Self> {
        Ok(Self(None))
    }
}

impl Drop for Guard {
    fn drop(&mut self) {
        // Waiting closes the shell's input first.
        let _ = self.0.as_mut().map(Child::wait);
    }
}
