//! Where a model goes, and in what form.

use std::io;
use std::path::{Path, PathBuf};

use clap::{ValueEnum, ValueHint};

use crate::Model;
use crate::system::files;

/// The most states of a counter-model that is shown without being asked for.
const SHOWN_UNASKED: usize = 20;

#[derive(clap::Args)]
pub(super) struct ModelFile {
    /// Write the model to this file, or print it for -; formula N of several goes to OUT.N.json
    #[arg(long = "model", value_name = "OUT.json", value_hint = ValueHint::FilePath)]
    path: Option<PathBuf>,
    /// The form of the model [default: dot for .dot and .gv, text for .txt and -, else json]
    #[arg(long = "model-format", value_name = "FORM", requires = "path")]
    form: Option<Form>,
}

#[derive(Clone, Copy, ValueEnum)]
enum Form {
    /// What `mulab check` reads
    Json,
    /// A graph for Graphviz
    #[value(alias = "graphviz")]
    Dot,
    /// For people
    Text,
}

impl ModelFile {
    /// Finds the mistakes that would otherwise show only after a long solve.
    pub(super) fn check_path(&self, input: Option<&Path>, json: bool) -> Result<(), String> {
        let Some(path) = self.file() else {
            let clashes = json && self.path.is_some();
            return if clashes {
                Err("--json needs a file for --model, not -".into())
            } else {
                Ok(())
            };
        };
        let real = path.canonicalize().ok().filter(|real| real.is_file());
        let cause = if real.is_some() && real == input.and_then(|input| input.canonicalize().ok()) {
            "it is the input"
        } else if path.is_dir() {
            "it is a folder"
        } else if path.parent().is_some_and(|folder| folder != "" && !folder.is_dir()) {
            "its folder does not exist"
        } else {
            return Ok(());
        };
        Err(format!("cannot write the model to {}: {cause}", path.display()))
    }

    /// Writes the file, if one was asked for.
    pub(super) fn save(&self, model: &Model, number: Option<usize>) -> io::Result<()> {
        let Some(path) = self.file() else { return Ok(()) };
        let numbered = number.map(|number| match path.extension() {
            Some(extension) => path.with_extension(format!("{number}.{}", extension.display())),
            None => path.with_extension(number.to_string()),
        });
        files::replace(numbered.as_deref().unwrap_or(path), self.render(model))
    }

    /// Prints the model if that was asked for, or else as a diagnostic if it `explains` a verdict.
    pub(super) fn show(&self, model: &Model, explains: bool) -> io::Result<()> {
        match &self.path {
            Some(path) if path == "-" => return files::print(self.render(model)),
            None if explains && model.state_count() <= SHOWN_UNASKED => {
                files::note(format_args!("counter-model:\n{}", model.to_string().trim_end()));
            }
            None if explains => files::note("note: --model FILE saves the counter-model"),
            _ => {}
        }
        Ok(())
    }

    /// Warns that a file which is already there belongs to another solve.
    pub(super) fn note_absence(&self) {
        if let Some(path) = self.file().filter(|path| path.is_file()) {
            files::note(format_args!(
                "note: there is no model, so {} is unchanged",
                path.display()
            ));
        }
    }

    fn file(&self) -> Option<&Path> {
        self.path.as_deref().filter(|&path| path != "-")
    }

    fn render(&self, model: &Model) -> String {
        let extension =
            self.file().map(|path| path.extension().unwrap_or_default().to_ascii_lowercase());
        let implied = match extension.as_deref().map(|extension| extension.as_encoded_bytes()) {
            None | Some(b"txt") => Form::Text,
            Some(b"dot" | b"gv") => Form::Dot,
            Some(_) => Form::Json,
        };
        let text = match self.form.unwrap_or(implied) {
            Form::Json => model.to_json(),
            Form::Dot => model.to_dot(),
            Form::Text => model.to_string(),
        };
        if text.ends_with('\n') { text } else { text + "\n" }
    }
}
