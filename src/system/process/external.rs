//! Another solver: how to call it, and what came of that.

pub(crate) mod complaint;
mod evidence;
pub(crate) mod settings;
mod verdict;

use std::io;
use std::path::Path;

use mulab_generators::Fragment;
use serde::{Deserialize, Serialize};
use tempfile::{NamedTempFile, TempDir};

use super::{CommandTemplate, Ending, Execution, Limits, run_tapped, scratch_file};
use crate::base::verdict::VerdictKind;
use crate::syntax::language::{Extension, Language, Operator};
use crate::{Format, Formula, Logic};
use settings::Named;
pub(crate) use verdict::{Announcement, Output};

/// The variable that names an empty folder, which no other run has.
const FOLDER_VARIABLE: &str = "MULAB_FOLDER";

/// A solver as a `[[solvers]]` table or `--solver 'NAME[KEY=VALUE,..]=COMMAND {}'` gives it, with
/// what a preset adds. A row of measurements stores it, so keys that are not set are left out.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(remote = "Self", deny_unknown_fields)]
pub(crate) struct ExternalSolver {
    pub(crate) name: String,
    pub(crate) command: CommandTemplate,
    #[serde(default = "native")]
    syntax: Named<Format>,
    #[serde(default)]
    output: Output,
    /// Words that announce a verdict anywhere in the output. Without any, its first word does.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    sat: Option<String>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    unsat: Option<String>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    unknown: Option<String>,
    /// These narrow the language of the syntax.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    logics: Option<Vec<Named<Logic>>>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    labels: Option<usize>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    fragment: Option<Named<Fragment>>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    max_alternation: Option<usize>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    number_bits: Option<usize>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    without: Vec<Named<Operator>>,
    /// And this widens it.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    with: Vec<Named<Extension>>,
}

fn native() -> Named<Format> {
    Named(Format::Native)
}

/// How a solver failed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Failure {
    /// It died by this signal, as the system or a shell reports it.
    Signal(i32),
    /// It exited with this status, which is not 0, and without a verdict.
    Status(i32),
    /// It ended well, but printed no verdict or more than one.
    Nonsense,
}

/// One call of a solver. Its files go when this is dropped.
#[derive(Debug)]
pub(crate) struct Call {
    pub(crate) answer: Result<VerdictKind, Failure>,
    pub(crate) execution: Execution,
    file: NamedTempFile,
    folder: TempDir,
}

impl ExternalSolver {
    /// The formulas that it reads.
    pub(crate) fn language(&self) -> Language {
        Language {
            logics: self.logics.as_ref().map(|logics| logics.iter().map(|l| l.0).collect()),
            labels: self.labels,
            fragment: self.fragment.map(|fragment| fragment.0),
            max_alternation: self.max_alternation,
            number_bits: self.number_bits,
            without: self.without.iter().map(|operator| operator.0).collect(),
            extensions: self.with.iter().map(|extension| extension.0).collect(),
            ..Language::written_in(self.syntax.0)
        }
    }

    /// Where and in which words it gives its verdict.
    pub(crate) fn announcement(&self) -> Announcement<'_> {
        let words = [&self.sat, &self.unsat, &self.unknown].map(Option::as_deref);
        Announcement { output: self.output, words }
    }

    /// A formula in the solver's syntax, unless that cannot express it.
    pub(crate) fn input(&self, formula: &Formula) -> Option<String> {
        formula.write(self.syntax.0).ok().map(|written| written.text)
    }

    /// Runs the solver on a file that holds `text`, as [`Self::input`] gives it. An error is a
    /// fault of the machine, and never of the solver.
    pub(crate) fn ask(&self, text: &str, limits: Limits) -> io::Result<Call> {
        let (file, folder) = scratch(text, self.syntax.0.extension())?;
        let mut command = self.command.command(file.path());
        command.env(FOLDER_VARIABLE, folder.path()).envs(evidence::variables(folder.path()));
        let mut listener = self.announcement().listener();
        let execution = run_tapped(command, limits, &mut |from, bytes| listener.hear(from, bytes))?;
        let answer = answer(execution.ending, listener.verdict());
        let call = Call { answer, execution, file, folder };
        if call.answer.is_err() {
            call.check_room()?;
        }
        Ok(call)
    }
}

impl Call {
    /// Fails if the temporary folder has filled up or gone, which a solver cannot help.
    pub(crate) fn check_room(&self) -> io::Result<()> {
        const ROOM: usize = 64 << 10;
        scratch(&" ".repeat(ROOM), "room").map(drop)
    }

    /// The line of the output that tells most about a failure, if one does.
    pub(crate) fn message(&self) -> Option<String> {
        let line = complaint::telling_line(&self.execution, self.answer.err()?)?;
        Some(self.without_paths(&line))
    }

    /// The ending and the last lines of the output.
    pub(crate) fn transcript(&self) -> String {
        self.without_paths(&complaint::transcript(&self.execution))
    }

    /// The names of the scratch files differ from run to run.
    fn without_paths(&self, text: &str) -> String {
        let file = self.file.path();
        let name = file.file_name().unwrap_or_default().to_string_lossy();
        let text = text.replace(&*file.to_string_lossy(), "FILE").replace(&*name, "FILE");
        text.replace(&*self.folder.path().to_string_lossy(), "FOLDER")
    }
}

fn scratch(text: &str, extension: &str) -> io::Result<(NamedTempFile, TempDir)> {
    let made = scratch_file(text, extension).and_then(|file| {
        let folder = tempfile::tempdir_in(file.path().parent().unwrap_or(Path::new(".")))?;
        Ok((file, folder))
    });
    made.map_err(|error| {
        let folder = std::env::temp_dir();
        let cause = format!("cannot write to the temporary folder {}: {error}", folder.display());
        io::Error::new(error.kind(), cause)
    })
}

/// Solvers use exit statuses such as 10 and 20 for verdicts, so only those by which a shell
/// reports a signal outweigh a verdict that was printed.
fn answer(ending: Ending, verdict: Option<VerdictKind>) -> Result<VerdictKind, Failure> {
    match (ending, verdict) {
        (Ending::Timeout, _) => Ok(VerdictKind::Timeout),
        (Ending::Memout, _) => Ok(VerdictKind::Memout),
        (Ending::Exited(..=128), Some(verdict)) => Ok(verdict),
        (Ending::Exited(0), None) => Err(Failure::Nonsense),
        (Ending::Exited(status @ 129..=192), _) => Err(Failure::Signal(status - 128)),
        (Ending::Exited(status), _) => Err(Failure::Status(status)),
        (Ending::Signalled(signal), _) => Err(Failure::Signal(signal)),
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use VerdictKind::{Sat, Unknown, Unsat};

    fn call(solver: &str, text: &str) -> Call {
        solver.parse::<ExternalSolver>().unwrap().ask(text, Limits::default()).unwrap()
    }

    fn ask(solver: &str, text: &str) -> Result<VerdictKind, Failure> {
        call(solver, text).answer
    }

    #[test]
    fn the_first_word_is_the_verdict() {
        assert_eq!(ask("s=cat {}", "\nsat (relational)"), Ok(Sat));
        assert_eq!(ask("s=cat {}; exit 20", "Unsatisfiable."), Ok(Unsat));
        assert_eq!(ask("s=cat {}; exit 3", "unknown: why"), Ok(Unknown));
        assert_eq!(ask("s=cat {}", "\x1b[1;31mUNSAT\x1b(B\x1b[m"), Ok(Unsat));
        assert_eq!(ask("s=cat {}", "maybe sat"), Err(Failure::Nonsense));
        assert_eq!(ask("s=cat {}; exit 1", ""), Err(Failure::Status(1)));
        assert_eq!(ask("s=cat {}; kill -9 $$", "sat"), Err(Failure::Signal(9)));
        assert_eq!(ask("s=cat {}; sh -c 'kill -9 $$'; exit $?", "sat"), Err(Failure::Signal(9)));
    }

    #[test]
    fn phrases_are_found_as_whole_words_in_any_case_and_colour() {
        let solver = "s[output=stderr, sat=satisfiable, unsat=not satisfiable]=cat {} >&2";
        assert_eq!(ask(solver, "Formula is satisfiable!"), Ok(Sat));
        assert_eq!(ask(solver, "Formula is not satisfiable!"), Ok(Unsat));
        assert_eq!(ask(solver, "Formula is NOT satisfiable!"), Ok(Unsat));
        assert_eq!(ask(solver, "Formula is \x1b[31mnot\x1b[0m Satisfiable"), Ok(Unsat));
        assert_eq!(ask(solver, "unsatisfiable"), Err(Failure::Nonsense));
        assert_eq!(ask(solver, "satisfiable, not satisfiable"), Err(Failure::Nonsense));
    }

    #[test]
    fn the_stated_letter_case_breaks_a_tie() {
        assert_eq!(ask("s[sat=SAT,unsat=UNSAT]=cat {}", "3 sat calls\nUNSAT"), Ok(Unsat));
        assert_eq!(ask("s[sat=S,unsat=s]=cat {}", "S"), Ok(Sat));
    }

    #[test]
    fn a_verdict_is_found_in_the_middle_of_a_flood() {
        let flood = "yes | head -c 4000000";
        let solver = format!("s[sat=sat,unsat=not sat]={flood}; cat {{}}; {flood}");
        assert_eq!(ask(&solver, "\nnot sat\n"), Ok(Unsat));
    }

    #[test]
    fn the_message_is_the_line_that_tells_most() {
        for (output, message) in [
            ("a.c:7: Assertion `x' failed.\nAborted (core dumped)", "a.c:7: Assertion `x' failed."),
            ("a.c:7: assertion failed\nbacktrace:\n  main", "a.c:7: assertion failed"),
            (
                "thread 'main' (71) panicked at a.rs:1:2:\nboom\nnote: run",
                "panicked at a.rs:1:2: boom",
            ),
            ("Traceback:\n  raise KeyError(k)\nKeyError: 'p'", "KeyError: 'p'"),
            ("terminate called after throwing 'x'\n  what():  full", "what(): full"),
            ("step 1\nout of nodes", "out of nodes"),
        ] {
            let call = call("s=cat {} >&2; kill -6 $$", output);
            assert_eq!(call.message().as_deref(), Some(message));
        }
        assert_eq!(call("s=cat {}; kill -11 $$", "step 1").message(), None);
        assert_eq!(call("s=echo bad {} >&2; false", "").message().unwrap(), "bad FILE");
    }
}
