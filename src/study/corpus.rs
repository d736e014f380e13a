//! The formulas in a study's files and folders.

use std::fs;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use indexmap::IndexMap;

use super::recipe::{Recipe, Stored};
use super::spec::Files;
use super::{StudyError, at, known, read_text, refuse};
use crate::Syntax;
use crate::base::verdict::VerdictKind;
use crate::syntax::read::Parsed;
use crate::syntax::read::document::{Document, Reading};
use crate::system::files::note;
use crate::system::warnings::Warnings;

/// The formulas by family: a file that has several, or else the folder. Prints what is doubtful.
pub(super) fn read(files: &Files) -> Result<IndexMap<String, Vec<Recipe>>, StudyError> {
    let known = files.verdicts.as_deref().map(known::read).transpose()?.unwrap_or_default();
    let syntax = files.syntax.as_deref().map(syntax_named).transpose()?;
    let logic = files.logic.map(|logic| logic.0);
    let reading = Reading { syntax, logic, lines: files.lines, as_released: false };
    let (taken, skipped) = formula_files(&files.path)?;
    if let Some(first) = skipped.first() {
        let noun = if skipped.len() == 1 { "file" } else { "files" };
        note(format_args!(
            "warning: {}: skipped {} {noun} whose extension names no syntax, such as {}",
            files.path.display(),
            skipped.len(),
            first.display()
        ));
    }
    let skipped_files = files.path.is_dir().then_some(skipped.len() as u64);
    let mut families: IndexMap<String, Vec<Recipe>> = IndexMap::new();
    for path in taken {
        let whole = fs::canonicalize(&path).map_err(at(path.display()))?;
        let expected = known.get(&whole).copied().or_else(|| verdict_in_name(&path));
        let mut warnings = Warnings::new(format!("{}: ", path.display()));
        for stored in read_file(&path, reading, expected)? {
            warnings.print(&stored.warnings);
            let folder = path.parent().and_then(Path::file_name);
            let family = if stored.number.is_some() { path.file_stem() } else { folder };
            let family = family.map_or("files".into(), |name| name.to_string_lossy().into_owned());
            let stored = Arc::new(Stored { skipped_files, ..stored });
            families.entry(family).or_default().push(Recipe::File(stored));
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
    let document =
        Document::of_file(path, read_text(path)?, reading).map_err(at(path.display()))?;
    let is_lwb = document.syntax == Syntax::Lwb;
    let store = |entry| {
        let Parsed { formula, warnings, .. } = document.parse(entry).map_err(at(path.display()))?;
        Ok(Stored {
            path: path.to_owned(),
            syntax: document.syntax.to_string(),
            number: (is_lwb || reading.lines || document.entries.len() > 1).then_some(entry.number),
            expected,
            warnings,
            skipped_files: None,
            formula: Arc::new(if is_lwb { !formula } else { formula }),
        })
    };
    document.entries.iter().map(store).collect()
}

/// A file itself. Below a folder, the files whose extension names a syntax and the LWB files, or
/// all files if there are none of those. The files that are skipped come second.
fn formula_files(path: &Path) -> Result<(Vec<PathBuf>, Vec<PathBuf>), StudyError> {
    if !path.is_dir() {
        return Ok((vec![path.to_owned()], Vec::new()));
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
    Ok(if named.is_empty() { (others, named) } else { (named, others) })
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

/// As in `coins.unsat.mu`.
fn verdict_in_name(path: &Path) -> Option<VerdictKind> {
    known::verdict_named(Path::new(path.file_stem()?).extension()?.to_str()?)
}
