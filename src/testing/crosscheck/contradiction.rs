//! An oracle's objection: how it is shrunk, and how it is written.

use super::oracles::{Examiner, Oracle};
use super::problem::Problem;
use super::solvers::{OWN_NAME, Solver};
use crate::testing::shrink;

#[derive(Clone, Debug)]
pub(crate) struct Contradiction {
    pub(crate) oracle: Oracle,
    /// What the solver does wrong, in words that do not depend on the formula.
    pub(crate) cause: String,
    /// The evidence, or a message of the solver's.
    pub(crate) detail: String,
    /// The problem that shows it, which may be one that a law has derived.
    pub(crate) problem: Problem,
    /// Whether it is the oracle itself that has failed.
    pub(crate) is_ours: bool,
}

impl Contradiction {
    /// The smallest problem found, in the solver's language, in which the same oracle has the same
    /// objection.
    pub(crate) fn shrunk<S: Solver + ?Sized>(&self, examiner: &Examiner<S>) -> Self {
        let mut smallest = self.clone();
        shrink(&self.problem.formula, |formula| {
            if !examiner.language.admits(formula) {
                return false;
            }
            let problem =
                Problem { formula: formula.clone(), planted: self.problem.planted.clone() };
            let again = examiner.objection(self.oracle, &problem);
            again.filter(|found| found.cause == self.cause).map(|found| smallest = found).is_some()
        });
        smallest
    }

    /// Who is wrong, when this solver is examined.
    pub(crate) fn culprit<'a>(&self, solver: &'a str) -> &'a str {
        if self.is_ours { OWN_NAME } else { solver }
    }

    pub(super) fn summary(&self, solver: &str) -> String {
        format!("{} {}", self.culprit(solver), self.cause)
    }

    /// Whether [`Self::file_text`] starts with this line.
    pub(super) fn is_summarised_by(&self, solver: &str, first_line: &str) -> bool {
        comment(&self.title(solver)).trim_end() == first_line.trim_end()
    }

    fn title(&self, solver: &str) -> String {
        format!("{} (oracle: {})", self.summary(solver), self.oracle)
    }

    /// A `.mu` file whose comments say what disagreed.
    pub(crate) fn file_text(&self, solver: &str, notes: &[String]) -> String {
        let title = self.title(solver);
        let lines = [&title, &self.detail].into_iter().chain(notes).flat_map(|text| text.lines());
        lines.map(comment).chain([self.problem.formula.to_file_text()]).collect()
    }
}

/// A solver's message may hold anything, but must not end its comment.
fn comment(line: &str) -> String {
    format!("// {}\n", line.replace(|c: char| c.is_control() || c.is_whitespace(), " "))
}
