//! What a row records about the build, the machine and the command.

use std::time::SystemTime;
use std::{env, fs};

use crate::system::{limits, parallel, process};

/// A command line with very many files is cut, since every row repeats it.
const COMMAND_LENGTH: usize = 300;

// Whose rows one file may hold. Two builds may differ in what a formula costs them.
#[derive(Clone, Copy, Debug, Default, clap::Args)]
pub(crate) struct Builds {
    /// Allow rows from different builds of mulab in one file
    #[arg(long)]
    pub(crate) any_build: bool,
}

impl Builds {
    pub(super) fn allow(self, one: &str, other: &str) -> bool {
        self.any_build || one == other
    }
}

/// The commit from which this program was built, or else its version.
pub(super) fn commit() -> &'static str {
    option_env!("MULAB_COMMIT").unwrap_or(concat!("v", env!("CARGO_PKG_VERSION")))
}

/// The time in UTC, such as `2026-01-31T04:00:00Z`.
pub(crate) fn now() -> String {
    humantime::format_rfc3339_seconds(SystemTime::now()).to_string()
}

/// The hardware. The host's name is left out: it changes from night to night on hired machines.
pub(super) fn machine() -> String {
    let field = |file: &str, key: &str| {
        let text = fs::read_to_string(file).ok()?;
        let (_, value) = text.lines().find(|line| line.starts_with(key))?.split_once(':')?;
        Some(
            value
                .replace("(R)", "")
                .replace("(TM)", "")
                .split_whitespace()
                .collect::<Vec<_>>()
                .join(" "),
        )
    };
    let processor =
        field("/proc/cpuinfo", "model name").unwrap_or_else(|| env::consts::ARCH.to_owned());
    let kibibytes = field("/proc/meminfo", "MemTotal")
        .and_then(|total| total.strip_suffix(" kB")?.parse::<f64>().ok());
    let memory = kibibytes
        .map(|total| format!(", {:.0} GiB", total / f64::from(1 << 20)))
        .unwrap_or_default();
    let build = if cfg!(debug_assertions) { ", debug build" } else { "" };
    format!("{processor}, {} cores{memory}, {}{build}", parallel::cores(), env::consts::OS)
}

pub(super) fn command() -> String {
    let words = limits::arguments().skip(1).map(|word| process::quote(&word.to_string_lossy()));
    let command = words.fold("mulab".to_owned(), |command, word| command + " " + &word);
    match command.char_indices().nth(COMMAND_LENGTH) {
        Some((end, _)) => format!("{}…", &command[..end]),
        None => command,
    }
}
