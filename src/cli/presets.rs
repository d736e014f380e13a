//! `mulab presets`

use super::{CommandResult, Status};
use crate::system::files;
use crate::system::process::external::settings::{preset_text, presets};

#[derive(clap::Args)]
#[command(after_help = "Examples:
  mulab presets
  mulab presets aalta > mine.toml    # edit it, and then:
  mulab crosscheck --solver mine.toml")]
pub(super) struct Arguments {
    /// The presets to print [default: all]
    names: Vec<String>,
}

pub(super) fn run(Arguments { names }: Arguments) -> CommandResult {
    let texts: Vec<&str> = match &names[..] {
        [] => presets().map(|(_, text)| text).collect(),
        names => names.iter().map(|name| preset_text(name)).collect::<Result<_, _>>()?,
    };
    files::print_line(texts.join("\n\n"))?;
    Ok(Status::Done)
}
