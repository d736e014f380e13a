//! Trivial formulas, which tell a wrong set-up from a wrong solver before a campaign starts.
//!
//! The set-up is blamed only if the solver fails on all formulas of a kind, in an orderly way and
//! with something to say. A signal or a wrong verdict is the solver's fault, and so a finding.

use std::error::Error;

use super::external::External;
use super::problem::{Problem, read};
use crate::Logic;
use crate::base::logic::Branching;
use crate::base::verdict::VerdictKind::{Sat, Timeout, Unsat};
use crate::syntax::language::Language;
use crate::system::process::Failure;
use crate::system::process::external::{Announcement, Call, Output};

/// The words that are tried on a solver whose verdict was not found.
const COMMON_WORDS: [[&str; 2]; 7] = [
    ["sat", "unsat"],
    ["satisfiable", "unsatisfiable"],
    ["satisfiable", "not satisfiable"],
    ["yes", "no"],
    ["true", "false"],
    ["1", "0"],
    ["0", "1"],
];

pub(crate) enum Readiness {
    Ready,
    /// It dies, hangs or says nothing even on these, so there is no point in asking more.
    Hopeless(Vec<Problem>),
}

/// A satisfiable formula and an unsatisfiable one, and what the solver made of them.
struct Trial {
    problems: Vec<Problem>,
    calls: Vec<Call>,
}

impl External {
    /// Fails, with the reason and the remedy, if the set-up is wrong. `logics` are those to be
    /// tested, and `are_chosen` tells whether the user has named them.
    pub(crate) fn try_out(
        &self,
        language: &Language,
        logics: &[Logic],
        are_chosen: bool,
    ) -> Result<Readiness, Box<dyn Error>> {
        let Some(&first) = logics.first() else { return Ok(Readiness::Ready) };
        if let hopeless @ Readiness::Hopeless(_) = self.try_plain(language, first)? {
            return Ok(hopeless);
        }
        let mut doubts = Vec::new();
        if !are_chosen && language.logics.is_none() && logics.len() > 1 {
            let remedy = "name the logics that it reads, with --logic or its setting `logics`";
            doubts.extend(logics.iter().map(|&l| (l, "", format!("{l} logic; {remedy}"))));
        }
        let labelled = logics.iter().find(|logic| !logic.has_agents());
        if let Some(&logic) = labelled.filter(|_| language.labels.is_none()) {
            let remedy =
                "if it has none, say --labels 0 or set `labels=0`, and otherwise --labels 2";
            doubts.push((logic, "a", format!("labels; {remedy}")));
        }
        for (logic, label, what) in doubts {
            if let Some(trial) = self.trial(language, logic, steps(logic, label))?
                && trial.is_refused()
            {
                return Err(self.refusal(&format!("does not seem to read {what}"), &trial));
            }
        }
        Ok(Readiness::Ready)
    }

    /// The same, with the two formulas that have no modality.
    pub(crate) fn try_plain(
        &self,
        language: &Language,
        logic: Logic,
    ) -> Result<Readiness, Box<dyn Error>> {
        let Some(trial) = self.trial(language, logic, ["p".into(), "p & !p".into()])? else {
            return Ok(Readiness::Ready);
        };
        if let Some(cause) = trial.diagnosis(self.solver.announcement()) {
            return Err(self.refusal(&format!("is not set up right: {cause}"), &trial));
        }
        let is_hopeless =
            trial.calls.iter().all(|call| matches!(call.answer, Err(_) | Ok(Timeout)));
        Ok(if is_hopeless { Readiness::Hopeless(trial.problems) } else { Readiness::Ready })
    }

    /// There is none if the language does not have the formulas.
    fn trial(
        &self,
        language: &Language,
        logic: Logic,
        texts: [String; 2],
    ) -> Result<Option<Trial>, String> {
        let mut trial = Trial { problems: Vec::new(), calls: Vec::new() };
        for text in texts {
            let formula = language.fit(read(logic, &text));
            let input = formula.as_ref().and_then(|formula| self.solver.input(formula));
            let Some((formula, input)) = formula.zip(input) else { return Ok(None) };
            let call = self.call(&input);
            trial.calls.push(call.map_err(|e| format!("cannot run {}: {e}", self.solver.name))?);
            trial.problems.push(formula.into());
        }
        Ok(Some(trial))
    }

    /// The cause, and the first call of the trial in full.
    fn refusal(&self, cause: &str, trial: &Trial) -> Box<dyn Error> {
        let input = self.solver.input(&trial.problems[0].formula).unwrap_or_default();
        let lines = [format!("command: {}", self.solver.command.as_str())].into_iter();
        let lines = lines.chain(input.lines().map(|line| format!("file: {line}")));
        let transcript = trial.calls[0].transcript();
        let lines = lines.chain(transcript.lines().map(str::to_owned));
        let lines: String = lines.map(|line| format!("\n  {line}")).collect();
        format!("{} {cause}{lines}", self.solver.name).into()
    }
}

/// A step that is typical of the logic, and the same together with its negation.
fn steps(logic: Logic, label: &str) -> [String; 2] {
    let step = match logic.branching() {
        _ if !label.is_empty() => format!("<{label}>p"),
        Branching::Multiset if logic.has_comparisons() => "{#(p) > 1}".to_owned(),
        Branching::Distribution if logic.has_comparisons() => "{P(p) > 1/2}".to_owned(),
        Branching::Multiset => "<1>p".to_owned(),
        Branching::Distribution => "<1/2>p".to_owned(),
        Branching::Game => "<<1>>p".to_owned(),
        Branching::Set | Branching::Single | Branching::Neighbourhoods => "<>p".to_owned(),
    };
    [step.clone(), format!("{step} & !{step}")]
}

impl Trial {
    /// Whether it has turned both formulas down with a message.
    fn is_refused(&self) -> bool {
        self.calls.iter().all(|Call { answer, execution, .. }| {
            matches!(answer, Err(Failure::Status(_) | Failure::Nonsense))
                && !(execution.stdout.trim().is_empty() && execution.stderr.trim().is_empty())
        })
    }

    fn is_right_under(&self, announcement: Announcement) -> bool {
        let verdict =
            |call: &Call| announcement.verdict_in(&call.execution.stdout, &call.execution.stderr);
        self.calls.iter().map(verdict).eq([Some(Sat), Some(Unsat)])
    }

    fn diagnosis(&self, stated: Announcement) -> Option<String> {
        let answers: Vec<_> = self.calls.iter().map(|call| call.answer).collect();
        Some(match answers[..] {
            [Ok(Unsat), Ok(Sat)] => {
                "it says unsat of `p` and sat of `p & !p`, so the words `sat` and `unsat` seem swapped"
                    .to_owned()
            }
            [Err(Failure::Status(127)), Err(Failure::Status(127))] => {
                "its program was not found; is it installed, and on PATH?".to_owned()
            }
            [Err(Failure::Status(126)), Err(Failure::Status(126))] => {
                "its program cannot be executed".to_owned()
            }
            [Ok(Sat), Ok(Unsat)] | [Err(Failure::Signal(_)), _] | [_, Err(Failure::Signal(_))] => {
                return None;
            }
            _ => self.better_announcement(stated).or_else(|| {
                let cause = "it gives no verdict on `p` or on `p & !p`; check the command, and \
                             the settings `syntax`, `sat` and `unsat`";
                self.is_refused().then(|| cause.to_owned())
            })?,
        })
    }

    /// Looks for the settings under which both answers are right.
    fn better_announcement(&self, stated: Announcement) -> Option<String> {
        let common = COMMON_WORDS.map(|[sat, unsat]| [Some(sat), Some(unsat), None]);
        let mut candidates = [stated.words].into_iter().chain(common).flat_map(|words| {
            [stated.output, Output::Stdout, Output::Stderr]
                .map(|output| Announcement { output, words })
        });
        let found = candidates.find(|&other| other != stated && self.is_right_under(other))?;
        let (mut causes, mut settings) = (Vec::new(), Vec::new());
        if found.output != stated.output {
            let is_stderr = found.output == Output::Stderr;
            let (stream, key) = if is_stderr { ("error", "stderr") } else { ("output", "stdout") };
            causes.push(format!("on standard {stream}"));
            settings.push(format!("output={key}"));
        }
        if let [Some(sat), Some(unsat), _] = found.words
            && found.words != stated.words
        {
            let has_words = stated.words.iter().any(Option::is_some);
            causes.push(if has_words { "in other words" } else { "not the first word" }.to_owned());
            settings.push(format!("sat={sat},unsat={unsat}"));
        }
        let (causes, settings) = (causes.join(", and "), settings.join(","));
        Some(format!("the verdict is {causes}; write `NAME[{settings}]=COMMAND`"))
    }
}
