//! Records the commit from which the command is built, for the rows of a study.

use std::path::Path;
use std::process::Command;
use std::{env, fs};

const SOURCES: [&str; 5] = ["build.rs", "Cargo.toml", "Cargo.lock", "src", "generators"];

fn main() {
    // Only sources are watched, so a commit alone never causes a rebuild.
    for source in SOURCES.iter().filter(|source| Path::new(source).exists()) {
        println!("cargo::rerun-if-changed={source}");
    }
    if env::var_os("CARGO_FEATURE_HARNESS").is_some()
        && let Some(commit) = packaged_commit().or_else(checked_out_commit)
    {
        println!("cargo::rustc-env=MULAB_COMMIT={commit}");
    }
}

fn packaged_commit() -> Option<String> {
    let record = fs::read_to_string(".cargo_vcs_info.json").ok()?;
    let commit = record.split_once("\"sha1\"")?.1.split('"').nth(1)?;
    Some(label(commit.get(..10)?, record.contains("\"dirty\": true")))
}

fn checked_out_commit() -> Option<String> {
    // A copy that lies inside some other repository has no commit of its own.
    if !Path::new(".git").exists() {
        return None;
    }
    let commit = git(&["rev-parse", "--short=10", "HEAD"])?;
    let changes = git(&[&["status", "--porcelain", "--"], &SOURCES[..]].concat())?;
    Some(label(&commit, !changes.is_empty()))
}

/// The `g`, as in `git describe`, keeps a spreadsheet from reading the commit as a number.
fn label(commit: &str, is_modified: bool) -> String {
    format!("g{commit}{}", if is_modified { "-modified" } else { "" })
}

fn git(arguments: &[&str]) -> Option<String> {
    let output = Command::new("git").arg("--no-optional-locks").args(arguments).output().ok()?;
    output.status.success().then(|| String::from_utf8_lossy(&output.stdout).trim().to_owned())
}
