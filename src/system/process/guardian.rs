//! A small shell process that cleans up once mulab is gone.
//!
//! No signal handler runs after `kill -9`, but a pipe closes however its owner dies. The guardian
//! reads from such a pipe which process groups are running, and at its end kills them and removes
//! the scratch directory. A [`Sweeper`] removes unfinished files in the same way.

use std::io::{self, Write};
use std::os::unix::process::CommandExt;
use std::path::{Path, PathBuf};
use std::process::{Child, ChildStdin, Command, Stdio};
use std::sync::OnceLock;
use std::sync::atomic::{AtomicU64, Ordering};

use rustix::process::Pid;
use tempfile::NamedTempFile;

use super::mark::Mark;
use crate::system::files;

/// `$1` is the scratch directory, and `$2` and `$3` are how the marks of our runs begin.
const SCRIPT: &str = r#"
trap '' HUP INT TERM
groups=' '
while read -r sign group; do
    case $sign in
        +) groups="$groups$group " ;;
        -) groups="${groups%% $group *} ${groups#* $group }" ;;
    esac
done
for group in $groups; do kill -s KILL -- "-$group"; done
for file in $(grep -ls -e "$2" -e "$3" /proc/[0-9]*/environ /proc/[0-9]*/limits); do
    process=${file#/proc/}
    kill -s KILL "${process%/*}"
done
rm -rf -- "$1"
"#;

pub(super) struct Guardian {
    pipe: ChildStdin,
    scratch: PathBuf,
    /// Distinguishes this process's runs from those of any other mulab.
    identity: u64,
    runs: AtomicU64,
}

/// The one guardian of this process, started on first use.
pub(super) fn get() -> io::Result<&'static Guardian> {
    static GUARDIAN: OnceLock<io::Result<Guardian>> = OnceLock::new();
    let guardian = GUARDIAN.get_or_init(Guardian::start).as_ref();
    guardian.map_err(|error| io::Error::new(error.kind(), format!("cannot isolate runs: {error}")))
}

/// A file for a command to read. It goes when dropped, or when mulab dies.
pub(crate) fn scratch_file(text: &str, extension: &str) -> io::Result<NamedTempFile> {
    let suffix = format!(".{extension}");
    let directory = &get()?.scratch;
    let mut file = tempfile::Builder::new().prefix("f").suffix(&suffix).tempfile_in(directory)?;
    file.write_all(text.as_bytes())?;
    Ok(file)
}

impl Guardian {
    fn start() -> io::Result<Self> {
        // Orphans then become our children, where we can still find them.
        #[cfg(target_os = "linux")]
        rustix::process::set_child_subreaper(Some(rustix::process::getpid()))?;

        let scratch = tempfile::Builder::new().prefix("mulab-").rand_bytes(12).tempdir()?;
        let identity = Mark::new_identity();
        let mut shell = Command::new("/bin/sh")
            .args(["-c", SCRIPT, "mulab-guardian"])
            .arg(scratch.path())
            .args(Mark::patterns(identity))
            .process_group(0)
            .stdin(Stdio::piped())
            .stdout(Stdio::null())
            .stderr(Stdio::null())
            .spawn()?;
        let pipe = shell.stdin.take().ok_or(io::ErrorKind::BrokenPipe)?;
        Ok(Self { pipe, scratch: scratch.keep(), identity, runs: AtomicU64::new(0) })
    }

    /// A mark that no other run has.
    pub(super) fn new_mark(&self) -> Mark {
        Mark::new(self.identity, self.runs.fetch_add(1, Ordering::Relaxed))
    }

    pub(super) fn watch(&self, group: Pid) {
        self.tell('+', group);
    }

    pub(super) fn release(&self, group: Pid) {
        self.tell('-', group);
    }

    fn tell(&self, sign: char, group: Pid) {
        // One short write is atomic. Should the guardian be gone, runs still clean up themselves.
        let _ = (&self.pipe).write_all(format!("{sign} {}\n", group.as_raw_nonzero()).as_bytes());
    }
}

/// Removes this process's unfinished files from some folders, when it is dropped or mulab dies.
pub(crate) struct Sweeper(Child);

impl Sweeper {
    pub(crate) fn over(folders: &[&Path]) -> io::Result<Self> {
        let script =
            r#"trap '' HUP INT TERM; read -r _; for folder; do rm -f -- "$folder/$0"*; done"#;
        let mut shell = Command::new("/bin/sh");
        shell.args(["-c", script, &files::draft_prefix()]).args(folders).process_group(0);
        shell.stdin(Stdio::piped()).stdout(Stdio::null()).stderr(Stdio::null()).spawn().map(Self)
    }
}

impl Drop for Sweeper {
    fn drop(&mut self) {
        // Waiting closes the shell's input first.
        let _ = self.0.wait();
    }
}
