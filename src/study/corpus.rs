//! The formulas in a study's files and folders.

use std::collections::HashMap;
use std::fs;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use indexmap::IndexMap;

use super::recipe::{Recipe, Stored};
use super::spec::Files;
use super::{StudyError, at, read_text, refuse};
use crate::Syntax;
use crate::base::verdict::VerdictKind;
use crate::syntax::read::document::{Document, Reading};

/// The formulas by family: a file that has several, or else the folder.
pub(super) fn read(files: &Files) -> Result<IndexMap<String, Vec<Recipe>>, StudyError> {
    let known = files.verdicts.as_deref().map(known_verdicts).transpose()?.unwrap_or_default();
    let syntax = files.syntax.as_deref().map(syntax_named).transpose()?;
    let reading = Reading {
        syntax,
        logic: files.logic.map(|logic| logic.0),
        lines: files.lines,
        as_released: false,
    };
    let mut families: IndexMap<String, Vec<Recipe>> = IndexMap::new();
    for path in formula_files(&files.path)? {
        let whole = fs::canonicalize(&path).map_err(at(path.display()))?;
        let expected = known.get(&whole).copied().or_else(|| verdict_in_name(&path));
        for stored in read_file(&path, reading, expected)? {
            let folder = path.parent().and_then(Path::file_name);
            let family = if stored.number.is_some() { path.file_stem() } else { folder };
            let family = family.map_or("files".into(), |name| name.to_string_lossy().into_owned());
            families.entry(family).or_default().push(Recipe::File(Arc::new(stored)));
        }
    }
    if families.is_empty() {
        return refuse(format_args!("{} has no formulas", files.path.display()));
    }
    Ok(families)
}

pub(super) fn syntax_named(name: &str) -> Result<Syntax, StudyError> {
    let names = || Syntax::ALL.iter().map(Syntax::to_string).collect::<Vec<_>>().join(", ");
    clap::ValueEnum::from_str(name, false)
        .or_else(|_| refuse(format_args!("unknown syntax `{name}`; choose from {}", names())))
}

/// An LWB formula asks for validity, so it is its negation that is solved.
pub(super) fn read_file(
    path: &Path,
    reading: Reading,
    expected: Option<VerdictKind>,
) -> Result<Vec<Stored>, StudyError> {
    let syntax = reading.syntax.or_else(|| Syntax::of_path(path));
    let document = Document::new(read_text(path)?, Reading { syntax, ..reading });
    let is_lwb = document.syntax == Syntax::Lwb;
    let store = |entry| {
        let formula = document.parse(entry).map_err(at(path.display()))?.formula;
        Ok(Stored {
            path: path.to_owned(),
            syntax: document.syntax.to_string(),
            number: (is_lwb || reading.lines).then_some(entry.number),
            expected,
            formula: Arc::new(if is_lwb { !formula } else { formula }),
        })
    };
    document.entries.iter().map(store).collect()
}

/// A file itself. Below a folder, the files whose extension names a syntax and the LWB files, or
/// all files if there are none of those.
fn formula_files(path: &Path) -> Result<Vec<PathBuf>, StudyError> {
    if !path.is_dir() {
        return Ok(vec![path.to_owned()]);
    }
    let (mut folders, mut files) = (vec![path.to_owned()], Vec::new());
    while let Some(folder) = folders.pop() {
        for entry in fs::read_dir(&folder).map_err(at(folder.display()))? {
            let entry = entry?;
            if entry.file_name().as_encoded_bytes().starts_with(b".") {
                continue;
            }
            // Links to folders are not followed, since they may form a cycle.
            if entry.file_type()?.is_dir() {
                folders.push(entry.path());
            } else if entry.path().is_file() {
                files.push(entry.path());
            }
        }
    }
    files.sort_by_cached_key(|file| (natural_key(file), file.clone()));
    let is_lwb = |file: &Path| {
        file.extension().is_some_and(|extension| extension == "txt")
            && read_text(file)
                .is_ok_and(|text| Document::new(text, Reading::default()).syntax == Syntax::Lwb)
    };
    let (named, others): (Vec<_>, _) =
        files.into_iter().partition(|file| Syntax::of_path(file).is_some() || is_lwb(file));
    Ok(if named.is_empty() { others } else { named })
}

/// Puts `f2` before `f10`.
fn natural_key(path: &Path) -> Vec<(usize, Vec<u8>)> {
    let pieces = path
        .as_os_str()
        .as_encoded_bytes()
        .chunk_by(|a, b| a.is_ascii_digit() && b.is_ascii_digit());
    pieces
        .map(|piece| (if piece[0].is_ascii_digit() { piece.len() } else { 0 }, piece.to_vec()))
        .collect()
}

fn verdict_named(word: &str) -> Option<VerdictKind> {
    [VerdictKind::Sat, VerdictKind::Unsat]
        .into_iter()
        .find(|verdict| verdict.name().eq_ignore_ascii_case(word))
}

/// As in `coins.unsat.mu`.
fn verdict_in_name(path: &Path) -> Option<VerdictKind> {
    verdict_named(Path::new(path.file_stem()?).extension()?.to_str()?)
}

/// Reads lines of a path, a tab and `sat` or `unsat`. Other lines, such as a header, say nothing.
fn known_verdicts(table: &Path) -> Result<HashMap<PathBuf, VerdictKind>, StudyError> {
    let folder = table.parent().unwrap_or(Path::new(""));
    let entry = |line: &str| {
        let mut cells = line.split('\t').map(str::trim);
        Some((fs::canonicalize(folder.join(cells.next()?)).ok()?, verdict_named(cells.next()?)?))
    };
    let known: HashMap<_, _> = read_text(table)?.lines().filter_map(entry).collect();
    if known.is_empty() {
        return refuse(format_args!(
            "{} has no line with the path of a file, a tab, and sat or unsat",
            table.display()
        ));
    }
    Ok(known)
}
