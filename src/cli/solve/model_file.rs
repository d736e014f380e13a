//! Where a model goes, and in what form.

use std::path::PathBuf;

use clap::{ValueEnum, ValueHint};

use super::output::Output;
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
    pub(super) fn output(&self) -> Output<'_> {
        Output { what: "model", path: self.path.as_deref() }
    }

    /// Shows a counter-model as a diagnostic, unless it goes elsewhere.
    pub(super) fn explain(&self, model: &Model) {
        match self.path {
            Some(_) => {}
            None if model.state_count() <= SHOWN_UNASKED => {
                files::note(format_args!("counter-model:\n{}", model.to_string().trim_end()));
            }
            None => files::note("note: --model FILE saves the counter-model"),
        }
    }

    pub(super) fn render(&self, model: &Model) -> String {
        let extension = self
            .output()
            .file()
            .map(|path| path.extension().unwrap_or_default().to_ascii_lowercase());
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
