//! What a solver that fails has to say.

use std::fmt;

use rustix::process::Signal;

use super::Failure;
use crate::system::process::Execution;

/// Characters of a line that are kept.
const LINE_LENGTH: usize = 200;
/// Lines of each stream that a transcript shows.
const LINES: usize = 8;

/// What marks the line that names a failure, in small letters. Earlier rows outweigh later ones.
const MARKS: [&[&str]; 3] = [
    &["summary: ", "what():", "panicked at "],
    &["assert", "error", "exception", "fatal"],
    &["fail", "abort", "unreachable", "overflow"],
];

/// What shells and runtimes add to any death.
const NOISE: [&str; 10] = [
    "note:",
    "Aborted",
    "Abort trap",
    "Segmentation fault",
    "Bus error",
    "Floating point exception",
    "Illegal instruction",
    "Killed",
    "Terminated",
    "Trace/breakpoint trap",
];

const SIGNALS: [(Signal, &str); 10] = [
    (Signal::ABORT, "SIGABRT"),
    (Signal::BUS, "SIGBUS"),
    (Signal::FPE, "SIGFPE"),
    (Signal::ILL, "SIGILL"),
    (Signal::INT, "SIGINT"),
    (Signal::KILL, "SIGKILL"),
    (Signal::PIPE, "SIGPIPE"),
    (Signal::SEGV, "SIGSEGV"),
    (Signal::TERM, "SIGTERM"),
    (Signal::TRAP, "SIGTRAP"),
];

/// What the solver does, such as "crashes with SIGSEGV".
impl fmt::Display for Failure {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::Signal(number) => match SIGNALS.iter().find(|(s, _)| s.as_raw() == number) {
                Some((_, name)) => write!(f, "crashes with {name}"),
                None => write!(f, "crashes with signal {number}"),
            },
            Self::Status(status) => write!(f, "crashes with exit status {status}"),
            Self::Nonsense => f.write_str("prints no verdict"),
        }
    }
}

/// The text as a terminal shows it, without its escape sequences.
pub(super) fn without_colours(text: &str) -> String {
    let mut pieces = text.split('\x1b');
    let mut plain = pieces.next().unwrap_or_default().to_owned();
    for piece in pieces {
        let end = match piece.as_bytes().first() {
            Some(b'[') => piece[1..].find(|c| ('@'..='~').contains(&c)).map(|end| end + 1),
            // A title or a link ends with a bell, or with the next sequence.
            Some(b']') => piece.find('\x07'),
            _ => piece.find(|c| ('0'..='~').contains(&c)),
        };
        plain += end.map_or("", |end| &piece[end + 1..]);
    }
    plain
}

fn lines(stream: &str) -> Vec<String> {
    let tidy = |line: &str| {
        let words: Vec<&str> = line.split_whitespace().collect();
        let printable = words.join(" ").replace(char::is_control, " ");
        printable.chars().take(LINE_LENGTH).collect::<String>()
    };
    without_colours(stream).lines().map(tidy).filter(|line| !line.is_empty()).collect()
}

/// The last line that is marked as a failure's, or else the last one that could be about it.
pub(super) fn telling_line(execution: &Execution, failure: Failure) -> Option<String> {
    let [stderr, stdout] = [&execution.stderr, &execution.stdout].map(|stream| {
        let is_noise = |line: &String| {
            // Bash puts its own name, the line and the process in front.
            let is_bashs = line.contains("sh: line ");
            NOISE.iter().any(|noise| line.starts_with(noise) || is_bashs && line.contains(noise))
        };
        Vec::from_iter(lines(stream).into_iter().filter(|line| !is_noise(line)))
    });
    let marked = |lines: &[String]| {
        let place = MARKS.iter().find_map(|marks| {
            lines.iter().rposition(|line| marks.iter().any(|m| line.to_lowercase().contains(m)))
        })?;
        Some(match (lines[place].find("panicked at "), lines.get(place + 1)) {
            (Some(start), Some(message)) => format!("{} {message}", &lines[place][start..]),
            _ => lines[place].clone(),
        })
    };
    // Progress on standard output says nothing about a signal, and neither does a missing verdict.
    let unmarked = match failure {
        Failure::Signal(_) => stderr.last(),
        Failure::Status(_) => stderr.last().or(stdout.last()),
        Failure::Nonsense => None,
    };
    let on_stdout = || marked(&stdout[stdout.len().saturating_sub(LINES)..]);
    let on_stderr = marked(&stderr).or(unmarked.filter(|_| !stderr.is_empty()).cloned());
    on_stderr.or_else(on_stdout).or(unmarked.cloned())
}

pub(super) fn transcript(execution: &Execution) -> String {
    let mut text = execution.ending.to_string();
    for (name, stream) in [("stdout", &execution.stdout), ("stderr", &execution.stderr)] {
        let lines = lines(stream);
        let last = &lines[lines.len().saturating_sub(LINES)..];
        text.extend(last.iter().map(|line| format!("\n{name}: {line}")));
    }
    if text.contains('\n') { text } else { text + ", no output" }
}
