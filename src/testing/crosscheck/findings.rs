//! Findings: contradictions grouped by cause, shrunk, and saved with how to replay them.
//!
//! Invariant: a finding is on disk before it is shrunk, so that an interrupted run keeps it.

use std::collections::BTreeMap;
use std::convert::Infallible;
use std::hash::BuildHasher;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::{fmt, fs, io};

use rustc_hash::FxBuildHasher;

use super::case::Case;
use super::oracles::{Contradiction, Examiner, Oracle};
use crate::system::files;
use crate::system::process::quote;
use crate::testing::shrink::shrink;

/// The findings of a campaign, which any thread may add to.
#[derive(Debug)]
pub(crate) struct Findings {
    folder: PathBuf,
    /// How many of each cause are shrunk and saved. The rest are counted.
    keep: usize,
    groups: Mutex<BTreeMap<String, Group>>,
}

#[derive(Debug, Default)]
struct Group {
    count: usize,
    /// The size, the text and the file of each shrunk formula.
    saved: Vec<(usize, String, PathBuf)>,
}

impl Contradiction {
    /// The smallest case found in which the same oracle has the same objection.
    pub(crate) fn shrunk(&self, examiner: &Examiner) -> Self {
        let mut smallest = self.clone();
        let Ok(_) = shrink(&self.case.formula, |formula| {
            let case = Case { formula: formula.clone(), planted: self.case.planted.clone() };
            let again = examiner.objection(self.oracle, &case);
            let same = again.filter(|found| found.cause == self.cause);
            Ok::<bool, Infallible>(same.map(|found| smallest = found).is_some())
        });
        smallest
    }

    /// A `.mu` file whose comments say what disagreed.
    pub(crate) fn file_text(&self, solver: &str, notes: &[String]) -> String {
        let summary = format!("{solver} {} (oracle: {})", self.cause, self.oracle);
        let lines = [&summary, &self.detail].into_iter().chain(notes).flat_map(|text| text.lines());
        // A solver's message may hold anything, but must not end its comment.
        let breaks_line = |c: char| c.is_control() || c.is_whitespace();
        let comments = lines.map(|line| format!("// {}\n", line.replace(breaks_line, " ")));
        comments.chain([self.case.formula.to_file_text()]).collect()
    }
}

impl Findings {
    pub(crate) fn new(folder: PathBuf, keep: usize) -> Self {
        Self { folder, keep, groups: Mutex::default() }
    }

    /// Where the planted model of a saved formula lies.
    pub(crate) fn model_path(formula: &Path) -> PathBuf {
        formula.with_extension("planted.json")
    }

    fn groups(&self) -> MutexGuard<'_, BTreeMap<String, Group>> {
        self.groups.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.groups().is_empty()
    }

    /// Counts a contradiction, and unless its cause has enough examples, shrinks and saves it.
    pub(crate) fn add(
        &self,
        examiner: &Examiner,
        found: &Contradiction,
        origin: &str,
    ) -> io::Result<()> {
        let (solver, logic) = (examiner.solver.name(), found.case.formula.logic());
        let cause = format!("{logic}: {solver} {}", found.cause);
        {
            let mut groups = self.groups();
            let group = groups.entry(cause.clone()).or_default();
            group.count += 1;
            if group.count > self.keep {
                return Ok(());
            }
        }
        let hash = FxBuildHasher.hash_one((&cause, found.case.formula.to_string())) as u32;
        let stem = solver.replace(|c: char| !c.is_alphanumeric(), "-");
        let path = self.folder.join(format!("{logic}-{stem}-{}-{hash:08x}.mu", found.oracle));
        self.save(&path, examiner, found, origin)?;
        let small = found.shrunk(examiner);
        let origin = format!("{origin}, shrunk from {} nodes", found.case.formula.size());
        self.save(&path, examiner, &small, &origin)?;
        let entry = (small.case.formula.size(), small.case.formula.to_string(), path);
        let mut groups = self.groups();
        let saved = &mut groups.entry(cause).or_default().saved;
        saved.insert(saved.partition_point(|other| *other < entry), entry);
        Ok(())
    }

    fn save(
        &self,
        path: &Path,
        examiner: &Examiner,
        found: &Contradiction,
        origin: &str,
    ) -> io::Result<()> {
        fs::create_dir_all(&self.folder).map_err(|error| {
            io::Error::new(
                error.kind(),
                format!("cannot create {}: {error}", self.folder.display()),
            )
        })?;
        let mut arguments = vec![path.to_string_lossy().into_owned()];
        arguments.extend(examiner.solver.arguments());
        if examiner.effort.factor() != 1 {
            arguments.extend(["--effort".to_owned(), examiner.effort.factor().to_string()]);
        }
        let words: Vec<String> = arguments.iter().map(|argument| quote(argument)).collect();
        let mut notes = vec![format!("found in {origin}")];
        notes.push(format!("replay: mulab crosscheck {}", words.join(" ")));
        if let Some(model) = found.case.planted.as_ref().filter(|_| found.oracle == Oracle::Planted)
        {
            let model_path = Self::model_path(path);
            files::replace(&model_path, model.to_json())?;
            notes.push(format!("model: {}", model_path.display()));
        }
        files::replace(path, found.file_text(examiner.solver.name(), &notes))
    }
}

/// Each cause with its count, and below it the saved formulas, smallest first.
impl fmt::Display for Findings {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (cause, Group { count, saved }) in self.groups().iter() {
            writeln!(f, "{cause} ({count} found, {} saved)", saved.len())?;
            for (_, text, path) in saved {
                writeln!(f, "  {}: {text}", path.display())?;
            }
        }
        Ok(())
    }
}
