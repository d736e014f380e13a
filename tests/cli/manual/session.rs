//! Runs the steps of a page in one shell, and holds what happened against what the page shows.

use std::os::unix::fs::symlink;
use std::process::{Command, Stdio};
use std::{env, fs};

use super::ROOT;
use super::page::{Kind, Page, Step};
use crate::lab::Lab;

/// The start of a subshell that finds no program. There `mulab` only has its arguments parsed, which
/// `--help` ends, and complains to descriptor 3.
const ONLY_PARSE: &str = r#"PATH=/nowhere
exec 3>&1 >/dev/null 2>&1
mulab() {
    is_rest=
    for word; do
        shift
        [ "$word" != -- ] || is_rest=yes
        [ "$is_rest" ] || set -- "$@" "$word"
    done
    ~/.cargo/bin/mulab "$@" --help >/dev/null 2>&3
}"#;

/// Each fault starts with its line.
pub fn faults(page: &Page, available: &[&str]) -> Vec<String> {
    let (folder, home) = (Lab::new(), Lab::new());
    install(&home);
    let runs = |step: &Step| step.needs.is_none() || step.is_enabled_by(available);
    // A command of minutes whose block lacks its marker must not hold up the tests.
    let mut script = "ulimit -t 60\n".to_owned();
    for step @ Step { line, text, kind, .. } in &page.steps {
        let code = match kind {
            Kind::File { name } => {
                home.write(&format!("{line}.file"), text);
                format!("cat ~/{line}.file >{name}")
            }
            _ if !runs(step) => format!("({ONLY_PARSE}\n{text}\n)"),
            Kind::Script => format!("set -e\n{text}set +e"),
            Kind::Command { .. } => text.clone(),
        };
        script += &format!(
            "{{ {code}\n}} >~/{line}.out 2>&1\nstatus=$?; echo $status >~/{line}.status; (exit $status)\n"
        );
    }
    let programs = home.path(".cargo/bin");
    let shell = Command::new("sh")
        .args(["-c", &script])
        .current_dir(folder.path(""))
        .env("HOME", home.path(""))
        .env("PATH", format!("{}:{}", programs.display(), env::var("PATH").unwrap()))
        .stdin(Stdio::null())
        .output()
        .unwrap();

    let mut faults = Vec::new();
    for step @ Step { line, text, kind, .. } in &page.steps {
        let [output, status] = ["out", "status"]
            .map(|kind| fs::read_to_string(home.path(&format!("{line}.{kind}"))).ok());
        let output = output.unwrap_or_else(|| String::from_utf8_lossy(&shell.stderr).into_owned());
        let succeeded = status.as_deref() == Some("0\n");
        let is_true = match kind {
            _ if !runs(step) => output.is_empty(),
            Kind::File { .. } | Kind::Script => succeeded,
            // A command may fail if the page shows how.
            Kind::Command { shown } => {
                matches(shown, &output) && (succeeded || shown.contains(char::is_alphabetic))
            }
        };
        if !is_true || status.is_none() {
            faults.push(format!("{line}: {}\nprinted:\n{output}", text.trim_end()));
        }
        if status.is_none() {
            break;
        }
    }
    faults
}

/// What the manual takes for granted: a checkout, the command, and a name for git.
fn install(home: &Lab) {
    symlink(ROOT, home.path("mulab")).unwrap();
    fs::create_dir_all(home.path(".cargo/bin")).unwrap();
    symlink(env!("CARGO_BIN_EXE_mulab"), home.path(".cargo/bin/mulab")).unwrap();
    home.write(".gitconfig", "[user]\nname = reader\nemail = reader@example.org\n");
}

/// A line `...` stands for any lines, and `...` within a line for any part of it.
fn matches(shown: &str, output: &str) -> bool {
    let [shown, output] =
        [shown, output].map(|text| text.trim_end().lines().map(str::trim_end).collect::<Vec<_>>());
    let pieces: Vec<&[&str]> = shown.split(|&line| line == "...").collect();
    fits(&pieces, &output, |shown, line| {
        let pieces: Vec<&[u8]> = shown.split("...").map(str::as_bytes).collect();
        fits(&pieces, line.as_bytes(), u8::eq)
    })
}

/// Whether the whole is these pieces, with anything between them.
fn fits<T>(pieces: &[&[T]], whole: &[T], is_like: fn(&T, &T) -> bool) -> bool {
    let Some((first, others)) = pieces.split_first() else { return whole.is_empty() };
    let Some((start, rest)) = whole.split_at_checked(first.len()) else { return false };
    let longest_gap = if others.is_empty() { 0 } else { rest.len() };
    first.iter().zip(start).all(|(shown, real)| is_like(shown, real))
        && (0..=longest_gap).any(|gap| fits(others, &rest[gap..], is_like))
}
