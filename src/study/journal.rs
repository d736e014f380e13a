//! The CSV file of a running study.
//!
//! Invariant: the file is a header, whole rows of one study or of its earlier forms, and at most one
//! torn line at its end. Only the holder of its lock writes: by appending a row, by cutting that
//! line off, or by replacing the file whole with one that has the same runs.

use std::fs::{self, File, TryLockError};
use std::io::{self, Read, Write};
use std::os::unix::fs::MetadataExt;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};
use std::thread;
use std::time::{Duration, Instant};

use super::extension::is_extension;
use super::progress::Progress;
use super::{Builds, Plan, StudyError, at, provenance, refuse};
use crate::results::measurement::{self, COLUMNS, Row};
use crate::system::files;

const LOCK_PATIENCE: Duration = Duration::from_millis(500);

pub(super) struct Journal {
    path: PathBuf,
    /// `None` after a failed write, since a later row must not follow half of one.
    file: Mutex<Option<File>>,
}

/// What a file holds of a study.
#[derive(Default)]
pub(super) struct Contents {
    pub(super) progress: Progress,
    pub(super) first_row: Option<Row>,
    /// The rows from earlier forms of the study, which count for no progress.
    pub(super) earlier: Vec<Row>,
    /// Whether an earlier release wrote the header, which then lacks some columns.
    is_outdated: bool,
    /// The length without a torn line, or `None` if the columns are no longer as mulab wrote them.
    sound_length: Option<usize>,
}

impl Contents {
    /// Reads a file without locking it. One that does not exist is empty.
    pub(super) fn peek(path: &Path, plan: &Plan) -> Result<Self, StudyError> {
        match fs::read(path) {
            Err(error) if error.kind() == io::ErrorKind::NotFound => Ok(Self::default()),
            bytes => Self::read(path, &bytes.map_err(at(path.display()))?, plan),
        }
    }

    fn read(path: &Path, bytes: &[u8], plan: &Plan) -> Result<Self, StudyError> {
        let is_outdated = !bytes.starts_with(measurement::header().as_bytes());
        let mut contents =
            Self { sound_length: sound_length(bytes), is_outdated, ..Self::default() };
        if contents.sound_length == Some(0) {
            return Ok(contents);
        }
        let read = measurement::read_bytes(
            path,
            &bytes[..contents.sound_length.unwrap_or(bytes.len())],
            |row, _| {
                if row.study_hash == plan.hash {
                    contents.progress.add(row);
                } else {
                    contents.earlier.push(row.clone());
                }
                contents.first_row.get_or_insert_with(|| row.clone());
            },
        );
        read.map_err(at("cannot resume"))?;
        if !is_extension(plan, &contents.earlier) {
            return refuse(format_args!(
                "{} holds another study: its limits differ, or it has formulas, solvers or repetitions that this one lacks. Restore the study, or choose another --out",
                path.display()
            ));
        }
        Ok(contents)
    }
}

/// The number of columns, if the first line is a header as some release writes it.
fn header_width(bytes: &[u8]) -> Option<usize> {
    let line = &bytes[..bytes.iter().position(|&byte| byte == b'\n')?];
    let names: Vec<&str> = str::from_utf8(line).ok()?.split(',').collect();
    let mut columns = COLUMNS.iter();
    let is_in_order = names.iter().all(|name| columns.any(|column| column == name));
    (is_in_order && names.last() == COLUMNS.last()).then_some(names.len())
}

fn sound_length(bytes: &[u8]) -> Option<usize> {
    let Some(width) = header_width(bytes) else {
        return measurement::header().as_bytes().starts_with(bytes).then_some(0);
    };
    let after_last_break =
        |bytes: &[u8]| bytes.iter().rposition(|&byte| byte == b'\n').map_or(0, |at| at + 1);
    let end = after_last_break(bytes);
    // An editor may have put a line break after the tear.
    let start = after_last_break(&bytes[..end - 1]);
    let mut last = csv::ReaderBuilder::new().from_reader(&bytes[start..end]);
    let is_whole = last
        .byte_headers()
        .is_ok_and(|cells| cells.get(width - 1).is_some_and(|cell| !cell.is_empty()));
    Some(if is_whole { end } else { start })
}

/// Opens a file, creating it and its folder if need be, and locks it for as long as it is open.
pub(super) fn lock(path: &Path) -> Result<File, StudyError> {
    if let Some(folder) = path.parent() {
        fs::create_dir_all(folder).map_err(at(folder.display()))?;
    }
    if path.exists() && !path.is_file() {
        return refuse(format_args!("{} is not a plain file", path.display()));
    }
    if files::is_input(path) {
        return refuse(format_args!(
            "cannot write the rows to {}: it is the input",
            path.display()
        ));
    }
    let file = File::options()
        .read(true)
        .append(true)
        .create(true)
        .open(path)
        .map_err(at(path.display()))?;
    // When mulab is killed while it starts a run, that child holds the lock for a moment longer.
    let start = Instant::now();
    let mut attempt = file.try_lock();
    while matches!(attempt, Err(TryLockError::WouldBlock)) && start.elapsed() < LOCK_PATIENCE {
        thread::sleep(LOCK_PATIENCE / 100);
        attempt = file.try_lock();
    }
    // Whoever held the lock meanwhile may have replaced the file.
    let is_current = || Some(file.metadata().ok()?.ino() == path.metadata().ok()?.ino());
    match attempt {
        Ok(()) if is_current() == Some(true) => Ok(file),
        Ok(()) | Err(TryLockError::WouldBlock) => refuse(format_args!(
            "another mulab is writing {}; wait for it, or choose another --out",
            path.display()
        )),
        Err(TryLockError::Error(error)) => {
            refuse(format_args!("cannot lock {}: {error}", path.display()))
        }
    }
}

impl Journal {
    /// Locks and reads the file, but changes nothing in it.
    pub(super) fn open(path: &Path, plan: &Plan) -> Result<(Self, Contents), StudyError> {
        let mut file = lock(path)?;
        let mut bytes = Vec::new();
        file.read_to_end(&mut bytes).map_err(at(path.display()))?;
        let contents = Contents::read(path, &bytes, plan)?;
        Ok((Self { path: path.to_owned(), file: Mutex::new(Some(file)) }, contents))
    }

    /// Cuts off a torn line, and leaves a file without one untouched.
    pub(super) fn drop_torn_line(&self, contents: &Contents) -> Result<(), StudyError> {
        self.write(|file| match contents.sound_length {
            Some(length) if file.metadata()?.len() > length as u64 => file.set_len(length as u64),
            _ => Ok(()),
        })
    }

    /// Makes the file ready for more rows.
    pub(super) fn resume(&self, contents: &Contents, builds: Builds) -> Result<(), StudyError> {
        let path = self.path.display();
        let Some(length) = contents.sound_length else {
            return refuse(format_args!(
                "cannot add rows to {path}: its header is not the one that this mulab writes. Choose another --out"
            ));
        };
        if let Some(row) = contents
            .first_row
            .as_ref()
            .filter(|row| !builds.allow(&row.commit, provenance::commit()))
        {
            return refuse(format_args!(
                "{path} was begun by build {}, and this is {}. Go on with that build, choose another --out, or mix their rows with --any-build",
                row.commit,
                provenance::commit()
            ));
        }
        self.drop_torn_line(contents)?;
        if length == 0 {
            self.write(|file| file.write_all(measurement::header().as_bytes()))
        } else if contents.is_outdated {
            self.rewrite(|rows| rows)
        } else {
            Ok(())
        }
    }

    /// Replaces the rows, all at once or not at all.
    pub(super) fn rewrite(
        &self,
        change: impl FnOnce(Vec<Row>) -> Vec<Row>,
    ) -> Result<(), StudyError> {
        let rows = change(measurement::read_all(&self.path)?);
        files::replace(&self.path, measurement::file_of(&rows)?)?;
        let successor = lock(&self.path)?;
        *self.file.lock().unwrap_or_else(PoisonError::into_inner) = Some(successor);
        Ok(())
    }

    pub(super) fn append(&self, row: &Row) -> Result<(), StudyError> {
        let line = row.line()?;
        self.write(|file| file.write_all(&line))
    }

    pub(super) fn sync(&self) -> Result<(), StudyError> {
        self.write(|file| file.sync_all())
    }

    fn write(&self, change: impl FnOnce(&mut File) -> io::Result<()>) -> Result<(), StudyError> {
        let mut file = self.file.lock().unwrap_or_else(PoisonError::into_inner);
        let result =
            file.as_mut().map_or_else(|| Err(io::Error::other("an earlier write failed")), change);
        if result.is_err() {
            *file = None;
        }
        result.map_err(at(format_args!("cannot write {}", self.path.display())))
    }
}
