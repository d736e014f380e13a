//! Where a command's formulas come from.

use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};
use std::time::Duration;

use clap::ValueHint;
use clap::builder::{PossibleValuesParser, TypedValueParser};

use crate::syntax::read::Parsed;
use crate::syntax::read::document::{Document, Entry, Reading};
use crate::syntax::{ParseError, limits};
use crate::system::files;
use crate::system::warnings::Warnings;
use crate::{Logic, Syntax};

#[derive(Clone, clap::Args)]
#[command(next_help_heading = "Input")]
pub(super) struct Input {
    /// A file of formulas, or - for standard input
    #[arg(required_unless_present = "text", conflicts_with = "text", value_hint = ValueHint::FilePath)]
    pub(super) file: Option<PathBuf>,
    /// The formula itself
    #[arg(short = 'e', long = "expression", value_name = "TEXT")]
    text: Option<String>,
    /// The logic [default: that of the header, or the first that fits]
    #[arg(long, value_parser = logic_parser())]
    logic: Option<Logic>,
    /// The syntax [default: from the extension, or else from the content]
    #[arg(long)]
    syntax: Option<Syntax>,
    /// Read one formula a line
    #[arg(long)]
    pub(super) lines: bool,
    /// Take only formula N of a file that has several
    #[arg(long, value_name = "N")]
    pick: Option<usize>,
}

/// The formulas that a command is to work on. There is at least one.
pub(super) struct Formulas {
    pub(super) document: Document,
    /// What starts each message: the file's name, if there is one.
    origin: String,
    warnings: Mutex<Warnings>,
}

fn logic_parser() -> impl TypedValueParser<Value = Logic> {
    let names = Logic::ALL.iter().map(|logic| logic.name());
    PossibleValuesParser::new(names).try_map(|name| name.parse::<Logic>())
}

/// Reads the value of `--timeout`.
pub(super) fn seconds(text: &str) -> Result<Duration, String> {
    let seconds = text.parse().ok().and_then(|number| Duration::try_from_secs_f64(number).ok());
    seconds.ok_or_else(|| "expected a number of seconds, such as 10 or 0.5".to_owned())
}

impl Input {
    /// A file, with no option about how to read it.
    pub(super) fn of_file(path: &Path) -> Self {
        Self {
            file: Some(path.to_owned()),
            text: None,
            logic: None,
            syntax: None,
            lines: false,
            pick: None,
        }
    }

    pub(super) fn load(&self) -> Result<Formulas, String> {
        self.divide(match &self.file {
            Some(path) => self.read_file(path)?,
            None => self.text.clone().unwrap_or_default(),
        })
    }

    /// Finds the formulas in the input's text.
    pub(super) fn divide(&self, text: String) -> Result<Formulas, String> {
        let origin =
            self.file.as_ref().map_or(String::new(), |path| files::display_name(path) + ": ");
        let reading = Reading {
            syntax: self.syntax,
            logic: self.logic,
            lines: self.lines,
            as_released: false,
        };
        let mut document = match &self.file {
            Some(path) => Document::of_file(path, text, reading)
                .map_err(|error| format!("{origin}{error}"))?,
            None => Document::new(text, reading),
        };
        if document.is_guessed() && !matches!(document.syntax, Syntax::Native | Syntax::Lwb) {
            let syntax = document.syntax;
            files::note(format_args!("note: {origin}read as `--syntax {syntax}`"));
        }
        let (Some(first), Some(last)) = (document.entries.first(), document.entries.last()) else {
            return Err(format!("{origin}there is no formula"));
        };
        if let Some(number) = self.pick {
            let range = format!("the formulas are {} to {}", first.number, last.number);
            document.entries.retain(|entry| entry.number == number);
            if document.entries.is_empty() {
                return Err(format!("{origin}there is no formula {number}: {range}"));
            }
        }
        Ok(Formulas { document, warnings: Mutex::new(Warnings::new(origin.clone())), origin })
    }

    fn read_file(&self, path: &Path) -> Result<String, String> {
        files::read_text(path, limits::TEXT_BYTES).map_err(|error| {
            let is_formula = path.to_string_lossy().contains(['&', '|', '<', '[', '(', '!']);
            let hint =
                if is_formula && !path.exists() { "; a formula is given with -e" } else { "" };
            format!("{error}{hint}")
        })
    }
}

impl Formulas {
    pub(super) fn entries(&self) -> &[Entry] {
        &self.document.entries
    }

    /// Parses a formula and prints its warnings.
    pub(super) fn parse(&self, entry: &Entry) -> Result<Parsed, String> {
        self.report(self.document.parse(entry))
    }

    /// Prints the warnings of a formula, or names the file in its error.
    pub(super) fn report(&self, result: Result<Parsed, ParseError>) -> Result<Parsed, String> {
        let parsed = result.map_err(|error| format!("{}{error}", self.origin))?;
        self.warnings.lock().unwrap_or_else(PoisonError::into_inner).print(&parsed.warnings);
        Ok(parsed)
    }
}
