//! Findings: contradictions grouped by cause, shrunk, and saved with how to replay them.
//!
//! Invariant: a finding is on disk before it is shrunk, so that an interrupted run keeps it.

use std::collections::BTreeMap;
use std::hash::BuildHasher;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::{fmt, fs, io};

use rustc_hash::FxBuildHasher;

use super::contradiction::Contradiction;
use super::oracles::{Examiner, Oracle};
use crate::system::files;
use crate::system::process::quote;
use crate::{Format, Formula};

/// A solver whose messages differ in more ways than this is quoting its input in them.
const MOST_CAUSES: usize = 30;

/// The findings of a campaign, which any thread may add to.
#[derive(Debug)]
pub(crate) struct Findings {
    /// Without one, they are only counted.
    folder: Option<PathBuf>,
    /// How many of each cause are shrunk and saved. The rest are counted.
    keep: usize,
    known: Vec<Known>,
    groups: Mutex<BTreeMap<Heading, Group>>,
}

/// Findings that the user knows of, which are counted and otherwise ignored.
#[derive(Clone, Debug)]
pub(crate) enum Known {
    /// Those with this text in their heading, or in what the solver printed.
    Text(String),
    /// Those with the cause of a saved finding, which has this first line.
    Like(String),
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
struct Heading {
    is_known: bool,
    text: String,
    solver: String,
}

#[derive(Debug, Default)]
struct Group {
    count: usize,
    /// The hashes of the formulas that are kept. Two cases may derive the same one.
    kept: Vec<u32>,
    /// The size, the text and the file of each shrunk formula.
    saved: Vec<(usize, String, PathBuf)>,
}

impl Findings {
    pub(crate) fn new(folder: Option<PathBuf>, keep: usize, known: Vec<Known>) -> Self {
        Self { folder, keep, known, groups: Mutex::default() }
    }

    /// Where the planted model of a saved formula lies.
    pub(crate) fn model_path(formula: &Path) -> PathBuf {
        formula.with_extension("planted.json")
    }

    fn groups(&self) -> MutexGuard<'_, BTreeMap<Heading, Group>> {
        self.groups.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.groups().is_empty()
    }

    pub(crate) fn has_new(&self) -> bool {
        self.groups().keys().any(|heading| !heading.is_known)
    }

    /// A crash is the same in every logic. A wrong verdict has no message, and so its logic is
    /// the best hint at where the fault lies.
    fn heading(&self, solver: &str, found: &Contradiction) -> Heading {
        let (summary, logic) = (found.summary(solver), found.problem.formula.logic());
        let text = match found.oracle {
            Oracle::Conduct => summary.clone(),
            _ => format!("{logic}: {summary}"),
        };
        let is_known = self.known.iter().any(|known| match known {
            Known::Text(part) => text.contains(part) || found.detail.contains(part),
            Known::Like(first_line) => found.is_summarised_by(solver, first_line),
        });
        Heading { is_known, text, solver: solver.to_owned() }
    }

    /// Counts a contradiction, and unless its cause has enough examples, shrinks and saves it.
    pub(crate) fn add(
        &self,
        examiner: &Examiner,
        found: &Contradiction,
        origin: &str,
    ) -> io::Result<()> {
        let solver = examiner.solver.name();
        let mut heading = self.heading(solver, found);
        let formula = &found.problem.formula;
        let hash = FxBuildHasher.hash_one((&heading.text, formula)) as u32;
        let is_kept = {
            let mut groups = self.groups();
            let is_akin =
                |other: &&Heading| other.solver == solver && other.is_known == heading.is_known;
            let is_crowded = groups.keys().filter(is_akin).count() >= MOST_CAUSES;
            if let Some((how, _)) = found.cause.split_once(": ")
                && is_crowded
                && !groups.contains_key(&heading)
            {
                heading.text = format!("{solver} {how}, with yet other messages");
            }
            let group = groups.entry(heading.clone()).or_default();
            group.count += 1;
            let is_kept = group.kept.len() < self.keep && !group.kept.contains(&hash);
            group.kept.extend(is_kept.then_some(hash));
            is_kept
        };
        let folder = self.folder.as_ref().filter(|_| is_kept && !heading.is_known);
        let Some(folder) = folder else { return Ok(()) };
        let stem = found.culprit(solver).replace(|c: char| !c.is_alphanumeric(), "-");
        let path = folder.join(format!("{}-{stem}-{}-{hash:08x}.mu", formula.logic, found.oracle));
        fs::create_dir_all(folder).map_err(|error| {
            io::Error::new(error.kind(), format!("cannot create {}: {error}", folder.display()))
        })?;
        save(&path, examiner, found, origin)?;
        let small = found.shrunk(examiner);
        save(&path, examiner, &small, &format!("{origin}, shrunk from {} nodes", formula.size()))?;
        let small = small.problem.formula;
        let entry = (small.size(), one_line(&small, examiner.language.format), path);
        let mut groups = self.groups();
        let saved = &mut groups.entry(heading).or_default().saved;
        saved.insert(saved.partition_point(|other| *other < entry), entry);
        Ok(())
    }
}

/// The formula as the solver reads it, or natively if that takes several lines.
fn one_line(formula: &Formula, format: Format) -> String {
    let written = formula.write(format).ok().filter(|written| written.text.lines().count() == 1);
    written.map_or_else(|| formula.to_string(), |written| written.text.trim_end().to_owned())
}

/// Writes the native file, and beside it the text that the solver was given.
fn save(path: &Path, examiner: &Examiner, found: &Contradiction, origin: &str) -> io::Result<()> {
    let mut arguments = vec![path.to_string_lossy().into_owned()];
    arguments.extend(examiner.solver.arguments());
    if examiner.effort.factor() != 1 {
        arguments.extend(["--effort".to_owned(), examiner.effort.factor().to_string()]);
    }
    let words: Vec<String> = arguments.iter().map(|argument| quote(argument)).collect();
    let mut notes = vec![format!("found in {origin}")];
    notes.push(format!("replay: mulab crosscheck {}", words.join(" ")));
    let format = Some(examiner.language.format).filter(|&format| format != Format::Native);
    if let Some((format, Ok(written))) = format.map(|to| (to, found.problem.formula.write(to))) {
        let input_path = path.with_extension(format.extension());
        files::replace(&input_path, written.text)?;
        notes.push(format!("the solver's input: {}", input_path.display()));
    }
    if let Some(model) = found.problem.planted.as_ref().filter(|_| found.oracle == Oracle::Planted)
    {
        let model_path = Findings::model_path(path);
        files::replace(&model_path, model.to_json())?;
        notes.push(format!("model: {}", model_path.display()));
    }
    files::replace(path, found.file_text(examiner.solver.name(), &notes))
}

/// Each cause with its count, and below it the saved formulas, smallest first.
impl fmt::Display for Findings {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (Heading { is_known, text, .. }, Group { count, saved, .. }) in self.groups().iter() {
            match is_known {
                true => writeln!(f, "known: {text} ({count} found)")?,
                false => writeln!(f, "{text} ({count} found, {} saved)", saved.len())?,
            }
            for (_, text, path) in saved {
                writeln!(f, "  {}: {text}", path.display())?;
            }
        }
        Ok(())
    }
}
