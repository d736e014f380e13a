//! Where a model or a certificate goes: to a file, or for `-` to standard output.

use std::io;
use std::path::Path;

use crate::system::files;

#[derive(Clone, Copy)]
pub(super) struct Output<'a> {
    /// What it is, which is also the name of its option.
    pub(super) what: &'static str,
    pub(super) path: Option<&'a Path>,
}

impl<'a> Output<'a> {
    pub(super) fn file(self) -> Option<&'a Path> {
        self.path.filter(|&path| path != "-")
    }

    pub(super) fn is_printed(self) -> bool {
        self.path.is_some_and(|path| path == "-")
    }

    /// Finds the mistakes that would otherwise show only after a long solve.
    pub(super) fn check_path(self, input: Option<&Path>, json: bool) -> Result<(), String> {
        match self.file() {
            Some(path) => files::check_output(path, &format!("the {}", self.what), input),
            None if json && self.is_printed() => {
                Err(format!("--json needs a file for --{}, not -", self.what))
            }
            None => Ok(()),
        }
    }

    /// Writes the file, if one was asked for. Formula N of several goes to `OUT.N.EXTENSION`.
    pub(super) fn save(self, number: Option<usize>, text: &str) -> io::Result<()> {
        let Some(path) = self.file() else { return Ok(()) };
        let numbered = number.map(|number| match path.extension() {
            Some(extension) => path.with_extension(format!("{number}.{}", extension.display())),
            None => path.with_extension(number.to_string()),
        });
        files::replace(numbered.as_deref().unwrap_or(path), text)
    }

    /// Warns that a file which is already there belongs to another solve.
    pub(super) fn note_absence(self) {
        if let Some(path) = self.file().filter(|path| path.is_file()) {
            let (what, path) = (self.what, path.display());
            files::note(format_args!("note: there is no {what}, so {path} is unchanged"));
        }
    }
}
