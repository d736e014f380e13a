//! Input and output that fail safely: a file is replaced whole or not at all, no input is
//! replaced, and printing never panics.

use std::collections::BTreeSet;
use std::fmt::Display;
use std::fs;
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};

use crate::syntax::text::decode;

const IS_INPUT: &str = "it is the input";

/// The files that this process has as inputs, as it was given them.
static INPUTS: Mutex<Inputs> = Mutex::new(Inputs { named: Vec::new(), real: BTreeSet::new() });

struct Inputs {
    /// Those that have not been looked up yet, which is needed only if something is written.
    named: Vec<PathBuf>,
    real: BTreeSet<PathBuf>,
}

/// Makes a file an input, which this process will not write. `-` is standard input.
pub(crate) fn protect(path: &Path) {
    let path = if path == "-" { Path::new("/dev/stdin") } else { path };
    INPUTS.lock().unwrap_or_else(PoisonError::into_inner).named.push(path.to_owned());
}

/// Whether a path leads to an input, in whatever spelling.
pub(crate) fn is_input(path: &Path) -> bool {
    let Some(path) = path.canonicalize().ok().filter(|path| path.is_file()) else { return false };
    let Inputs { named, real } = &mut *INPUTS.lock().unwrap_or_else(PoisonError::into_inner);
    real.extend(named.drain(..).filter_map(|input| input.canonicalize().ok()));
    real.contains(&path)
}

/// Reads and decodes an input of at most `limit` bytes, or standard input for `-`. The error names
/// the path.
pub(crate) fn read_text(path: &Path, limit: usize) -> io::Result<String> {
    protect(path);
    let text = read_bytes(path, limit).and_then(|bytes| decode(bytes).map_err(io::Error::other));
    text.map_err(|error| io::Error::other(format!("cannot read {}: {error}", display_name(path))))
}

/// What messages call a path that is read.
pub(crate) fn display_name(path: &Path) -> String {
    if path == "-" { "standard input".to_owned() } else { path.display().to_string() }
}

fn read_bytes(path: &Path, limit: usize) -> io::Result<Vec<u8>> {
    let too_long = || io::Error::other(format!("it is over the limit of {} MiB", limit >> 20));
    let (source, length): (Box<dyn Read>, u64) = if path == "-" {
        (Box::new(io::stdin()), 0)
    } else {
        let file = fs::File::open(path)?;
        let length = file.metadata()?.len();
        (Box::new(file), length)
    };
    if length > limit as u64 {
        return Err(too_long());
    }
    let mut bytes = Vec::with_capacity(length as usize + 1);
    match source.take(limit as u64 + 1).read_to_end(&mut bytes) {
        // That is no fault of the file, and is answered as any other allocation that fails.
        Err(error) if error.kind() == io::ErrorKind::OutOfMemory => {
            std::alloc::handle_alloc_error(std::alloc::Layout::for_value(&bytes[..]))
        }
        read => read?,
    };
    if bytes.len() > limit { Err(too_long()) } else { Ok(bytes) }
}

/// Finds the mistakes in the path of an output that would otherwise show only after the work.
pub(crate) fn check_output<'a>(
    path: &Path,
    what: &str,
    inputs: impl IntoIterator<Item = &'a Path>,
) -> Result<(), String> {
    inputs.into_iter().for_each(protect);
    let cause = if is_input(path) {
        IS_INPUT
    } else if path.is_dir() {
        "it is a folder"
    } else if path.parent().is_some_and(|folder| folder != "" && !folder.is_dir()) {
        "its folder does not exist"
    } else {
        return Ok(());
    };
    Err(format!("cannot write {what} to {}: {cause}", path.display()))
}

/// Replaces a file whole or not at all. The error names the path.
pub(crate) fn replace(path: &Path, contents: impl AsRef<[u8]>) -> io::Result<()> {
    write_whole(path, contents.as_ref()).map_err(|error| {
        io::Error::new(error.kind(), format!("cannot write {}: {error}", path.display()))
    })
}

fn write_whole(path: &Path, contents: &[u8]) -> io::Result<()> {
    if path == "/dev/stdout" {
        // It may lead to a file, which other output goes to as well.
        return io::stdout().write_all(contents).and_then(|()| io::stdout().flush());
    }
    if is_input(path) {
        return Err(io::Error::other(IS_INPUT));
    }
    let old = fs::metadata(path).ok();
    if old.as_ref().is_some_and(|old| !old.is_file()) {
        // A device or a pipe must stay what it is.
        return fs::write(path, contents);
    }
    if old.as_ref().is_some_and(|old| old.permissions().readonly()) {
        return Err(io::ErrorKind::PermissionDenied.into());
    }
    // Through a symbolic link, it is the target that is replaced.
    let path = fs::canonicalize(path).unwrap_or_else(|_| path.to_owned());
    let folder = path.parent().filter(|folder| !folder.as_os_str().is_empty());
    let folder = folder.unwrap_or(Path::new("."));
    let fill = |mut file: &fs::File| {
        file.write_all(contents)?;
        old.iter().try_for_each(|old| file.set_permissions(old.permissions()))?;
        file.sync_all()
    };
    let (prefix, mut drafts) = (draft_prefix(), tempfile::Builder::new());
    drafts.prefix(&prefix);
    // A file without a name vanishes with the process. It can get only a name that is free.
    if let Some(file) = nameless::create(folder) {
        fill(&file)?;
        if old.is_none() && nameless::link(&file, &path).is_ok() {
            return Ok(());
        }
        if let Ok(draft) = drafts.make_in(folder, |draft| nameless::link(&file, draft)) {
            return draft.persist(&path).map_err(|failure| failure.error);
        }
    }
    let draft = drafts.make_in(folder, |draft| fs::File::create_new(draft))?;
    fill(draft.as_file())?;
    draft.persist(&path).map(drop).map_err(|failure| failure.error)
}

/// How the names of this process's unfinished files begin.
pub(super) fn draft_prefix() -> String {
    format!(".mulab-{}-", std::process::id())
}

#[cfg(target_os = "linux")]
mod nameless {
    use std::os::fd::AsRawFd;

    use rustix::fs::{AtFlags, CWD, Mode, OFlags};

    use super::{Path, fs, io};

    /// `None` where the file system has no such files, as on NFS.
    pub(super) fn create(folder: &Path) -> Option<fs::File> {
        let flags = OFlags::TMPFILE | OFlags::WRONLY | OFlags::CLOEXEC;
        rustix::fs::open(folder, flags, Mode::from_raw_mode(0o666)).ok().map(fs::File::from)
    }

    pub(super) fn link(file: &fs::File, path: &Path) -> io::Result<()> {
        let own = format!("/proc/self/fd/{}", file.as_raw_fd());
        Ok(rustix::fs::linkat(CWD, own, CWD, path, AtFlags::SYMLINK_FOLLOW)?)
    }
}

#[cfg(not(target_os = "linux"))]
mod nameless {
    use super::{Path, fs, io};

    pub(super) fn create(_: &Path) -> Option<fs::File> {
        None
    }

    pub(super) fn link(_: &fs::File, _: &Path) -> io::Result<()> {
        Err(io::ErrorKind::Unsupported.into())
    }
}

/// Writes to standard output. If the reader has gone, the error is [`io::ErrorKind::BrokenPipe`],
/// on which a command ends quietly.
pub(crate) fn print(text: impl Display) -> io::Result<()> {
    let mut out = io::stdout().lock();
    out.write_all(text.to_string().as_bytes()).and_then(|()| out.flush()).map_err(|error| {
        io::Error::new(error.kind(), format!("cannot write to standard output: {error}"))
    })
}

/// [`print`], with a line end.
pub(crate) fn print_line(line: impl Display) -> io::Result<()> {
    print(format_args!("{line}\n"))
}

/// Writes a line to standard error. If that fails there is nowhere left to say so.
pub(crate) fn note(line: impl Display) {
    let _ = io::stderr().write_all(format!("{line}\n").as_bytes());
}
