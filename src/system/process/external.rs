//! Another solver: how to call it, and how to read its verdict.

use std::io;
use std::str::FromStr;

use serde::{Deserialize, Serialize};

use super::{CommandTemplate, Ending, Execution, Limits, run, scratch_file};
use crate::Formula;
use crate::base::verdict::VerdictKind;
use crate::syntax::write::target::Target;

/// A solver as a study's `[[solvers]]` table or `--solver 'NAME[KEY=VALUE,..]=COMMAND {}'` gives it.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct ExternalSolver {
    pub(crate) name: String,
    pub(crate) command: CommandTemplate,
    #[serde(default)]
    syntax: Target,
    #[serde(default)]
    output: Output,
    /// Words that announce a verdict anywhere in the output. Without any, its first word does.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    sat: Option<String>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    unsat: Option<String>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    unknown: Option<String>,
}

/// Where a solver prints its verdict.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
enum Output {
    #[default]
    Stdout,
    Stderr,
    Both,
}

/// What came of asking a solver.
pub(crate) type Answer = Result<VerdictKind, Failure>;

/// How a solver failed, with what it printed.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Failure {
    /// It died, or failed without a verdict.
    Crash(String),
    /// It ended well, but printed no verdict or more than one.
    Nonsense(String),
}

impl ExternalSolver {
    /// A formula in the solver's syntax, unless that cannot express it.
    pub(crate) fn input(&self, formula: &Formula) -> Option<String> {
        self.syntax.write(formula).ok().map(|written| written.text)
    }

    /// Runs the solver on a file that holds `text`, as [`Self::input`] gives it.
    pub(crate) fn ask(&self, text: &str, limits: Limits) -> io::Result<(Answer, Execution)> {
        let file = scratch_file(text, self.syntax.extension())?;
        let execution = run(self.command.command(file.path()), limits)?;
        Ok((self.answer(&execution), execution))
    }

    /// Solvers use exit statuses such as 10 and 20 for verdicts, so only those by which a shell
    /// reports a signal outweigh a verdict that was printed.
    fn answer(&self, execution: &Execution) -> Answer {
        let verdict = match self.output {
            Output::Stdout => self.verdict_in(&execution.stdout),
            Output::Stderr => self.verdict_in(&execution.stderr),
            Output::Both => self.verdict_in(&format!("{}\n{}", execution.stdout, execution.stderr)),
        };
        match (execution.ending, verdict) {
            (Ending::Timeout, _) => Ok(VerdictKind::Timeout),
            (Ending::Memout, _) => Ok(VerdictKind::Memout),
            (Ending::Exited(..=128), Some(verdict)) => Ok(verdict),
            (Ending::Exited(0), None) => Err(Failure::Nonsense(execution.complaint())),
            _ => Err(Failure::Crash(execution.complaint())),
        }
    }

    fn verdict_in(&self, output: &str) -> Option<VerdictKind> {
        let phrases = [&self.sat, &self.unsat, &self.unknown];
        if phrases.iter().all(|phrase| phrase.is_none()) {
            return first_word_verdict(output);
        }
        let defaults = [
            ("sat", VerdictKind::Sat),
            ("unsat", VerdictKind::Unsat),
            ("unknown", VerdictKind::Unknown),
        ];
        let mut meanings: Vec<(&str, VerdictKind)> = (phrases.into_iter().zip(defaults))
            .map(|(phrase, (default, answer))| (phrase.as_deref().unwrap_or(default), answer))
            .collect();
        // "not satisfiable" holds "satisfiable", so longer phrases are found, and removed, first.
        meanings.sort_by_key(|(phrase, _)| std::cmp::Reverse(phrase.len()));
        let mut rest = output.to_owned();
        meanings.retain(|(phrase, _)| remove_words(&mut rest, phrase));
        meanings.pop().filter(|_| meanings.is_empty()).map(|(_, answer)| answer)
    }
}

fn first_word_verdict(output: &str) -> Option<VerdictKind> {
    let word = output.split_whitespace().next()?.trim_matches(|c: char| !c.is_alphanumeric());
    match word.to_lowercase().as_str() {
        "sat" | "satisfiable" => Some(VerdictKind::Sat),
        "unsat" | "unsatisfiable" => Some(VerdictKind::Unsat),
        "unknown" => Some(VerdictKind::Unknown),
        "timeout" => Some(VerdictKind::Timeout),
        "memout" => Some(VerdictKind::Memout),
        _ => None,
    }
}

/// Blanks out `phrase` wherever it is not part of a longer word, and tells whether it was there.
fn remove_words(text: &mut String, phrase: &str) -> bool {
    let stands_alone = |&start: &usize| {
        !text[..start].ends_with(char::is_alphanumeric)
            && !text[start + phrase.len()..].starts_with(char::is_alphanumeric)
    };
    let starts = text.match_indices(phrase).map(|(start, _)| start);
    let starts: Vec<usize> = starts.filter(stands_alone).collect();
    for &start in &starts {
        text.replace_range(start..start + phrase.len(), &" ".repeat(phrase.len()));
    }
    !starts.is_empty()
}

/// A `--solver` argument that cannot be read.
#[derive(Debug, thiserror::Error)]
pub(crate) enum BadSolver {
    #[error("expected `NAME=COMMAND {{}}` or `NAME[KEY=VALUE,..]=COMMAND {{}}`")]
    Form,
    #[error("{0}")]
    Setting(#[from] serde_json::Error),
}

impl FromStr for ExternalSolver {
    type Err = BadSolver;

    fn from_str(text: &str) -> Result<Self, BadSolver> {
        let (name, rest) = text.split_at(text.find(['[', '=']).ok_or(BadSolver::Form)?);
        let (settings, command) = match rest.strip_prefix('[') {
            Some(rest) => rest.split_once("]=").ok_or(BadSolver::Form)?,
            None => ("", &rest[1..]),
        };
        if name.trim().is_empty() {
            return Err(BadSolver::Form);
        }
        let mut table = serde_json::json!({ "name": name.trim(), "command": command });
        for setting in settings.split(',').filter(|setting| !setting.trim().is_empty()) {
            let (key, value) = setting.split_once('=').ok_or(BadSolver::Form)?;
            table[key.trim()] = value.trim().into();
        }
        Ok(serde_json::from_value(table)?)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn ask(solver: &str, text: &str) -> Answer {
        solver.parse::<ExternalSolver>().unwrap().ask(text, Limits::default()).unwrap().0
    }

    #[test]
    fn the_first_word_is_the_verdict() {
        assert_eq!(ask("s=cat {}", "\nsat (relational)"), Ok(VerdictKind::Sat));
        assert_eq!(ask("s=cat {}; exit 20", "Unsatisfiable."), Ok(VerdictKind::Unsat));
        assert_eq!(ask("s=cat {}; exit 3", "unknown: why"), Ok(VerdictKind::Unknown));
        assert!(matches!(ask("s=cat {}", "maybe sat"), Err(Failure::Nonsense(_))));
        assert!(matches!(ask("s=cat {}; exit 1", ""), Err(Failure::Crash(_))));
        assert!(matches!(ask("s=cat {}; kill -9 $$", "sat"), Err(Failure::Crash(_))));
    }

    #[test]
    fn phrases_are_found_as_whole_words() {
        let solver = "s[output=stderr, sat=satisfiable, unsat=not satisfiable]=cat {} >&2";
        assert_eq!(ask(solver, "Formula is satisfiable!"), Ok(VerdictKind::Sat));
        assert_eq!(ask(solver, "Formula is not satisfiable!"), Ok(VerdictKind::Unsat));
        assert!(matches!(ask(solver, "unsatisfiable"), Err(Failure::Nonsense(_))));
        assert!(matches!(ask(solver, "satisfiable, not satisfiable"), Err(Failure::Nonsense(_))));
    }

    #[test]
    fn mistakes_are_named() {
        for (text, cause) in [
            ("cat {}", "expected `NAME=COMMAND"),
            ("s=cat", "has no `{}`"),
            ("s[sintax=native]=cat {}", "unknown field `sintax`"),
            ("s[output=file]=cat {}", "unknown variant `file`"),
        ] {
            let error = text.parse::<ExternalSolver>().unwrap_err().to_string();
            assert!(error.contains(cause), "{error}");
        }
    }
}
