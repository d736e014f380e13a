//! Prints the warnings of a file's formulas, and each kind only once.

use super::files;
use crate::syntax::read::warning::Warning;

/// How many of the lines with a repeated warning are listed.
const LISTED: usize = 10;
/// How many warnings are remembered, so that their repetitions are not printed.
const REMEMBERED: usize = 100;

/// When this is dropped, it says where the warnings would have been repeated.
pub(crate) struct Warnings {
    /// What starts each message.
    origin: String,
    /// Each warning that was printed, and the lines of its repetitions.
    printed: Vec<(Warning, Vec<usize>)>,
}

impl Warnings {
    pub(crate) fn new(origin: String) -> Self {
        Self { origin, printed: Vec::new() }
    }

    pub(crate) fn print(&mut self, warnings: &[Warning]) {
        for warning in warnings {
            match self.printed.iter_mut().find(|(earlier, _)| warning.repeats(earlier)) {
                Some((_, lines)) => lines.push(warning.diagnostic.line),
                None => {
                    files::note(format_args!("warning: {}{warning}", self.origin));
                    if self.printed.len() < REMEMBERED {
                        self.printed.push((warning.clone(), Vec::new()));
                    }
                }
            }
        }
    }
}

impl Drop for Warnings {
    fn drop(&mut self) {
        for (warning, lines) in self.printed.iter().filter(|(_, lines)| !lines.is_empty()) {
            let listed: Vec<String> = lines.iter().take(LISTED).map(usize::to_string).collect();
            let (origin, first) = (&self.origin, warning.diagnostic.line);
            let more = if lines.len() > LISTED {
                format!(" and {} more", lines.len() - LISTED)
            } else {
                String::new()
            };
            let noun = if lines.len() == 1 { "line" } else { "lines" };
            files::note(format_args!(
                "note: {origin}what was said of line {first} also goes for {noun} {}{more}",
                listed.join(", ")
            ));
        }
    }
}
