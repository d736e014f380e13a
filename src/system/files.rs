//! Input and output that fail safely: a file is replaced whole or not at all, and printing never
//! panics.

use std::fmt::Display;
use std::fs;
use std::io::{self, Read, Write};
use std::path::Path;

use crate::syntax::text::decode;

/// Reads and decodes a file of at most `limit` bytes, or standard input for `-`. The error names
/// the path.
pub(crate) fn read_text(path: &Path, limit: usize) -> io::Result<String> {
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
    source.take(limit as u64 + 1).read_to_end(&mut bytes)?;
    if bytes.len() > limit { Err(too_long()) } else { Ok(bytes) }
}

/// Finds the mistakes in the path of an output that would otherwise show only after the work.
pub(crate) fn check_output<'a>(
    path: &Path,
    what: &str,
    inputs: impl IntoIterator<Item = &'a Path>,
) -> Result<(), String> {
    let real = path.canonicalize().ok().filter(|real| real.is_file());
    let cause =
        if real.is_some() && inputs.into_iter().any(|input| input.canonicalize().ok() == real) {
            "it is the input"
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
    let create = |draft: &Path| fs::File::create_new(draft);
    let mut draft = tempfile::Builder::new()
        .prefix(".mulab-")
        .make_in(folder.unwrap_or(Path::new(".")), create)?;
    draft.as_file_mut().write_all(contents)?;
    if let Some(old) = old {
        draft.as_file().set_permissions(old.permissions())?;
    }
    draft.as_file().sync_all()?;
    draft.persist(&path).map(drop).map_err(|failure| failure.error)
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
