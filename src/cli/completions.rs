//! `mulab completions`

use clap::CommandFactory;
use clap_complete::Shell;

use super::{Cli, CommandResult, Status};
use crate::system::files;

#[derive(clap::Args)]
#[command(after_help = "Examples:
  source <(mulab completions bash)
  mulab completions fish > ~/.config/fish/completions/mulab.fish")]
pub(super) struct Arguments {
    /// The shell
    shell: Shell,
}

pub(super) fn run(arguments: Arguments) -> CommandResult {
    let mut script = Vec::new();
    clap_complete::generate(arguments.shell, &mut Cli::command(), "mulab", &mut script);
    files::print(String::from_utf8_lossy(&script))?;
    Ok(Status::Done)
}
