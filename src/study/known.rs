//! A list of known verdicts, as people type it or a spreadsheet saves it.

use std::collections::HashMap;
use std::fs;
use std::path::{Path, PathBuf};

use super::{StudyError, read_text, refuse};
use crate::base::verdict::VerdictKind;
use crate::syntax::diagnostic::shorten;
use crate::system::files::note;

/// The lines that cannot be used are reported up to this many, and then counted.
const MOST_REPORTED: usize = 20;
const SEPARATORS: [char; 7] = ['\t', ' ', '\u{a0}', ',', ';', ':', '='];
const QUOTES: [char; 6] = ['"', '\'', '“', '”', '‘', '’'];

pub(super) fn verdict_named(word: &str) -> Option<VerdictKind> {
    match &*word.to_ascii_lowercase() {
        "sat" | "satisfiable" => Some(VerdictKind::Sat),
        "unsat" | "unsatisfiable" => Some(VerdictKind::Unsat),
        _ => None,
    }
}

/// The verdict of each file, under its canonical path. Prints the lines that cannot be used.
pub(super) fn read(list: &Path) -> Result<HashMap<PathBuf, VerdictKind>, StudyError> {
    let folder = list.parent().filter(|folder| *folder != "").unwrap_or(Path::new("."));
    let (mut known, mut unused, mut is_first) = (HashMap::new(), Vec::new(), true);
    let (text, list) = (read_text(list)?, list.display());
    for (line, number) in text.lines().zip(1..) {
        let line = line.trim_matches(SEPARATORS);
        let readings = readings(line);
        let found =
            readings.iter().find_map(|&(path, verdict)| Some((file(folder, path)?, verdict)));
        let cause = match (found, readings.first()) {
            (Some((_, None)), _) => None,
            (Some((file, Some(verdict))), _) => {
                let (earlier, first) = *known.entry(file).or_insert((verdict, number));
                if earlier != verdict {
                    return refuse(format_args!(
                        "{list}: lines {first} and {number} give one file opposite verdicts"
                    ));
                }
                None
            }
            _ if line.is_empty() || line.starts_with('#') || line.starts_with("//") => continue,
            (None, Some((path, _))) => Some(format!("there is no file `{}`", shorten(path, 200))),
            // A header has nothing that looks like a path.
            (None, None) if is_first && !line.contains(['.', '/', '\\']) => None,
            (None, None) => Some(format!(
                "expected a path and `sat` or `unsat`, found `{}`",
                shorten(line, 200)
            )),
        };
        is_first = false;
        unused.extend(cause.map(|cause| format!("line {number} is not used: {cause}")));
    }
    for cause in unused.iter().take(MOST_REPORTED) {
        note(format_args!("warning: {list}: {cause}"));
    }
    if let Some(more @ 1..) = unused.len().checked_sub(MOST_REPORTED) {
        note(format_args!("warning: {list}: {more} more lines are not used"));
    }
    if known.is_empty() {
        return refuse(format_args!(
            "{list} has no line with the path of a file, and sat or unsat"
        ));
    }
    Ok(known.into_iter().map(|(file, (verdict, _))| (file, verdict)).collect())
}

/// Each way to cut a line into a path, a verdict or `unknown`, and a remark. A path may have spaces.
fn readings(line: &str) -> Vec<(&str, Option<VerdictKind>)> {
    let cut = |(end, separator): (usize, &str)| {
        let word = line[end + separator.len()..].split(SEPARATORS).next()?.trim_matches(QUOTES);
        let verdict = verdict_named(word);
        (verdict.is_some() || word.eq_ignore_ascii_case("unknown")).then_some(())?;
        Some((line[..end].trim_end_matches(SEPARATORS), verdict))
    };
    line.match_indices(SEPARATORS).filter_map(cut).collect()
}

/// The file that a path names: as it stands, or else without its quotes, with backslashes for
/// slashes, and in any letter case that fits one file alone.
fn file(folder: &Path, path: &str) -> Option<PathBuf> {
    let existing = |path: PathBuf| fs::canonicalize(path).ok().filter(|file| file.is_file());
    existing(folder.join(path)).or_else(|| {
        let plain = path.trim_matches(QUOTES).trim().replace('\\', "/");
        let mut found = folder.to_owned();
        for part in Path::new(&plain) {
            found = Some(found.join(part)).filter(|exact| exact.exists()).or_else(|| {
                let wanted = part.to_string_lossy().to_lowercase();
                let mut alike = (fs::read_dir(&found).ok()?.flatten())
                    .filter(|entry| entry.file_name().to_string_lossy().to_lowercase() == wanted);
                alike.next().filter(|_| alike.next().is_none()).map(|entry| entry.path())
            })?;
        }
        existing(found)
    })
}
