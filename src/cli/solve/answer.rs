//! The one line that each formula gets.

use std::collections::BTreeMap;
use std::fmt::Display;

use serde::Serialize;

use super::core::{Entry, QuotedCore};
use crate::syntax::diagnostic::shorten;
use crate::{Certificate, Evidence, Formula, Logic, Outcome, Reason, Verdict};

#[derive(Clone, Copy)]
pub(super) enum Format {
    Line,
    Json,
}

#[derive(Clone, Copy)]
pub(super) enum Question {
    Satisfiability,
    /// The outcome is that of the negation.
    Validity,
}

pub(super) struct Answer<'a> {
    pub(super) question: Question,
    pub(super) formula: &'a Formula,
    /// The formula's number in a file of several.
    pub(super) number: Option<usize>,
    pub(super) outcome: &'a Outcome,
    pub(super) core: Option<QuotedCore>,
}

/// The fields of `--json`. Scripts rely on their names.
#[derive(Serialize)]
struct Object<'a> {
    verdict: &'static str,
    reason: Option<String>,
    evidence: Evidence,
    #[serde(skip_serializing_if = "Option::is_none")]
    trusted_steps: Option<usize>,
    #[serde(skip_serializing_if = "Option::is_none")]
    formula: Option<usize>,
    logic: &'static str,
    #[serde(skip_serializing_if = "BTreeMap::is_empty")]
    label_logics: BTreeMap<&'a str, &'static str>,
    size: usize,
    alternation_depth: usize,
    work: u64,
    closure_size: u64,
    nodes: u64,
    automaton_states: u64,
    saturations: u64,
    one_step_problems: u64,
    games: u64,
    model_states: u64,
    branching_width: u64,
    solving_seconds: f64,
    checking_seconds: f64,
    #[serde(skip_serializing_if = "Option::is_none")]
    core: Option<&'a [Entry]>,
    #[serde(skip_serializing_if = "Option::is_none")]
    core_is_minimal: Option<bool>,
    #[serde(skip_serializing_if = "Option::is_none")]
    core_evidence: Option<Evidence>,
}

/// The answer for a formula that could not be read.
pub(super) fn unread(reason: &impl Display, format: Format) -> String {
    match format {
        Format::Line => format!("unknown (not read): {reason}"),
        Format::Json => {
            let reason = serde_json::Value::from(reason.to_string());
            format!(r#"{{"verdict":"unknown","reason":{reason},"evidence":"none"}}"#)
        }
    }
}

/// The answer for a formula whose solve had to be abandoned, and its statistics with it.
pub(super) fn abandoned(
    reason: &Reason,
    logic: Logic,
    number: Option<usize>,
    format: Format,
) -> String {
    let number = |name: &str| number.map(|number| format!("{name}{number}")).unwrap_or_default();
    match format {
        Format::Line => format!("unknown ({logic}{}): {reason}", number(", formula ")),
        Format::Json => format!(
            r#"{{"verdict":"unknown","reason":"{reason}","evidence":"none"{},"logic":"{logic}"}}"#,
            number(r#","formula":"#)
        ),
    }
}

impl Answer<'_> {
    /// Why not all that was asked has been decided.
    pub(super) fn shortfall(&self) -> Option<&Reason> {
        match &self.outcome.verdict {
            Verdict::Unknown(reason) => Some(reason),
            _ => self.core.as_ref()?.doubt.as_ref(),
        }
    }

    pub(super) fn render(&self, format: Format) -> String {
        match format {
            Format::Line => self.line(),
            Format::Json => serde_json::to_string(&self.object()).expect("all keys are strings"),
        }
    }

    fn verdict(&self) -> &'static str {
        match (&self.outcome.verdict, self.question) {
            (Verdict::Sat(_), Question::Satisfiability) => "sat",
            (Verdict::Unsat, Question::Satisfiability) => "unsat",
            (Verdict::Sat(_), Question::Validity) => "invalid",
            (Verdict::Unsat, Question::Validity) => "valid",
            (Verdict::Unknown(_), _) => "unknown",
        }
    }

    fn reason(&self) -> Option<String> {
        match &self.outcome.verdict {
            Verdict::Unknown(reason) => Some(reason.to_string()),
            _ => None,
        }
    }

    fn trusted_steps(&self) -> Option<usize> {
        self.outcome.certificate.as_ref().map(Certificate::trusted_steps)
    }

    fn line(&self) -> String {
        let number = self.number.map(|number| format!(", formula {number}")).unwrap_or_default();
        let evidence = match self.trusted_steps() {
            None => String::new(),
            Some(0) => ", verified".to_owned(),
            Some(trusted) => format!(", partial: {trusted} trusted"),
        };
        let mut line =
            format!("{} ({}{number}{evidence})", self.verdict(), self.formula.logics_text());
        if let Some(reason) = self.reason() {
            line += &format!(": {}", shorten(&reason, usize::MAX));
        }
        self.core.iter().fold(line, |line, core| format!("{line} {}", core.line()))
    }

    fn object(&self) -> Object<'_> {
        let statistics = &self.outcome.statistics;
        let own = self.formula.label_logics.iter();
        Object {
            verdict: self.verdict(),
            reason: self.reason(),
            evidence: self.outcome.evidence,
            trusted_steps: self.trusted_steps(),
            formula: self.number,
            logic: self.formula.logic().name(),
            label_logics: own.map(|(label, logic)| (label, logic.name())).collect(),
            size: self.formula.size(),
            alternation_depth: self.formula.alternation_depth(),
            work: statistics.work,
            closure_size: statistics.closure_size,
            nodes: statistics.nodes,
            automaton_states: statistics.automaton_states,
            saturations: statistics.saturations,
            one_step_problems: statistics.one_step_problems,
            games: statistics.games,
            model_states: statistics.model_states,
            branching_width: statistics.branching_width,
            solving_seconds: statistics.solving_time.as_secs_f64(),
            checking_seconds: statistics.checking_time.as_secs_f64(),
            core: self.core.as_ref().map(|core| &core.entries[..]),
            core_is_minimal: self.core.as_ref().map(|core| core.doubt.is_none()),
            core_evidence: self.core.as_ref().map(|core| core.evidence),
        }
    }
}
