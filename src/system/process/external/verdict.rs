//! Finds the verdict in a solver's output, as it streams past.
//!
//! Invariant: the output is searched in windows that overlap, and a phrase counts only in a window
//! where it lies well inside. So a cut never turns `not satisfiable` into `satisfiable`.

use std::collections::BTreeSet;

use serde::{Deserialize, Serialize};

use super::complaint::without_colours;
use crate::base::verdict::VerdictKind;
use crate::system::process::capture::Source;

const WINDOW: usize = 1 << 20;
const OVERLAP: usize = 1 << 16;
/// How far inside a window a phrase must start, where the window was cut.
const MARGIN: usize = 1 << 10;

/// Where a solver prints its verdict.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Output {
    #[default]
    Stdout,
    Stderr,
    Both,
}

/// Where and in which words a solver gives its verdict.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Announcement<'a> {
    pub(crate) output: Output,
    /// For `sat`, `unsat` and `unknown`. Without any, the first word of the output is the verdict.
    pub(crate) words: [Option<&'a str>; 3],
}

pub(super) struct Listener<'a> {
    announcement: Announcement<'a>,
    /// The bytes of each stream that are still to be searched, and whether any came before them.
    windows: [(Vec<u8>, bool); 2],
    /// The verdicts whose phrases were seen in the stated letter case, and in any.
    exact: BTreeSet<VerdictKind>,
    loose: BTreeSet<VerdictKind>,
}

impl<'a> Announcement<'a> {
    pub(super) fn listener(self) -> Listener<'a> {
        let (exact, loose) = Default::default();
        Listener { announcement: self, windows: Default::default(), exact, loose }
    }

    /// The verdict in output that is at hand.
    pub(crate) fn verdict_in(self, stdout: &str, stderr: &str) -> Option<VerdictKind> {
        let mut listener = self.listener();
        listener.hear(Source::Stdout, stdout.as_bytes());
        listener.hear(Source::Stderr, stderr.as_bytes());
        listener.verdict()
    }

    fn has_words(self) -> bool {
        self.words.iter().any(Option::is_some)
    }

    /// The verdicts whose phrases are in a text, once `spelling` is applied to both.
    fn found(self, text: &str, cuts: [bool; 2], spelling: fn(&str) -> String) -> Vec<VerdictKind> {
        let verdicts = [VerdictKind::Sat, VerdictKind::Unsat, VerdictKind::Unknown];
        let mut meanings: Vec<(String, VerdictKind)> = (self.words.into_iter().zip(verdicts))
            .map(|(phrase, verdict)| (spelling(phrase.unwrap_or(verdict.name())), verdict))
            .collect();
        // "not satisfiable" holds "satisfiable", so longer phrases are found, and removed, first.
        meanings.sort_by_key(|(phrase, _)| std::cmp::Reverse(phrase.len()));
        let mut rest = spelling(text);
        let [start, end] = cuts.map(|is_cut| if is_cut { MARGIN } else { 0 });
        let inside = start..rest.len().saturating_sub(end);
        meanings.retain(|(phrase, _)| {
            remove_words(&mut rest, phrase).iter().any(|place| inside.contains(place))
        });
        meanings.into_iter().map(|(_, verdict)| verdict).collect()
    }
}

impl Listener<'_> {
    pub(super) fn hear(&mut self, source: Source, bytes: &[u8]) {
        let (window, _) = &mut self.windows[source as usize];
        let is_wanted = match self.announcement.output {
            Output::Stdout => source == Source::Stdout,
            Output::Stderr => source == Source::Stderr,
            Output::Both => true,
        };
        if is_wanted && window.len() < WINDOW {
            window.extend_from_slice(bytes);
        }
        if window.len() >= WINDOW && self.announcement.has_words() {
            self.search(source, true);
            let (window, is_cut) = &mut self.windows[source as usize];
            window.drain(..window.len() - OVERLAP);
            *is_cut = true;
        }
    }

    fn text(&self, source: Source) -> String {
        without_colours(&String::from_utf8_lossy(&self.windows[source as usize].0))
    }

    fn search(&mut self, source: Source, has_more: bool) {
        let (text, cuts) = (self.text(source), [self.windows[source as usize].1, has_more]);
        self.exact.extend(self.announcement.found(&text, cuts, str::to_owned));
        self.loose.extend(self.announcement.found(&text, cuts, str::to_lowercase));
    }

    /// The one verdict that was announced. Of several, only that in the stated letter case counts.
    pub(super) fn verdict(mut self) -> Option<VerdictKind> {
        let sources = [Source::Stdout, Source::Stderr];
        if !self.announcement.has_words() {
            return first_word_verdict(&sources.map(|source| self.text(source)).join("\n"));
        }
        sources.into_iter().for_each(|source| self.search(source, false));
        let fold = |word: Option<&str>| word.map(str::to_lowercase);
        let [sat, unsat, _] = self.announcement.words.map(fold);
        let differ_by_case_alone = sat.is_some() && sat == unsat;
        let loose = Some(self.loose).filter(|_| !differ_by_case_alone);
        loose.into_iter().chain([self.exact]).find(|found| found.len() == 1)?.pop_first()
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

/// Blanks out `phrase` wherever it is not part of a longer word, and tells where that was.
fn remove_words(text: &mut String, phrase: &str) -> Vec<usize> {
    let stands_alone = |&start: &usize| {
        !text[..start].ends_with(char::is_alphanumeric)
            && !text[start + phrase.len()..].starts_with(char::is_alphanumeric)
    };
    let starts = text.match_indices(phrase).map(|(start, _)| start);
    let starts: Vec<usize> = starts.filter(stands_alone).collect();
    for &start in &starts {
        text.replace_range(start..start + phrase.len(), &" ".repeat(phrase.len()));
    }
    starts
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn no_cut_between_windows_changes_the_verdict() {
        let words = [Some("sat"), Some("not sat"), None];
        let edges = [WINDOW, WINDOW - MARGIN, WINDOW - OVERLAP, WINDOW - OVERLAP + MARGIN];
        for start in edges.into_iter().flat_map(|edge| [edge - 8, edge - 4, edge - 1, edge]) {
            let mut text = vec![b'.'; WINDOW + 100];
            text[start..start + 7].copy_from_slice(b"not sat");
            let mut listener = Announcement { output: Output::Stdout, words }.listener();
            text.chunks(WINDOW).for_each(|chunk| listener.hear(Source::Stdout, chunk));
            assert_eq!(listener.verdict(), Some(VerdictKind::Unsat), "{start}");
        }
    }
}
