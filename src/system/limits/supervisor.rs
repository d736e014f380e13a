//! Outlives a command whose allocation fails, and carries out its will.
//!
//! The command runs in a child. Its standard error is a pipe, which also carries its will and its
//! formulas, each as a line with a zero byte, a letter and a length, and then so many bytes.

use std::alloc::{Layout, handle_alloc_error};
use std::io::{self, BufRead, BufReader, Read, Write};
use std::os::unix::process::{CommandExt, ExitStatusExt};
use std::process::{self, Command, ExitStatus, Stdio};
use std::sync::LazyLock;
use std::{env, panic};

use rustix::process::{Resource, Rlimit, Signal};

use super::machine;
use super::will::{self, Cause, Will};
use crate::system::process::own_program;

pub(super) const FLAG: &str = "--internal-supervised";

/// What Rust and the C library print before they abort for lack of memory.
const LAST_WORDS: [&str; 2] = ["memory allocation of ", "Fatal glibc error"];
/// The panics that mean the same.
const PANICS: [&str; 2] = ["out of memory", "failed to spawn thread"];

pub(super) fn is_supervised() -> bool {
    static IS: LazyLock<bool> =
        LazyLock::new(|| super::internal_arguments().any(|word| word == FLAG));
    *IS
}

#[derive(PartialEq, Eq)]
pub(crate) enum Purpose {
    Computing,
    /// The command times other programs, which must get the user's environment.
    Measuring,
}

/// If allocations can fail, runs the command in a child and exits as that does.
pub(crate) fn supervise(purpose: Purpose) {
    if is_supervised() {
        return submit();
    }
    if machine::address_space().is_none() {
        return;
    }
    // Without a child the command may still succeed.
    let Ok(program) = own_program() else { return };
    let mut command = Command::new(program);
    command.arg0("mulab").arg(FLAG).args(env::args_os().skip(1)).stderr(Stdio::piped());
    // Otherwise the C library takes 64 MiB of the address space for each thread.
    command.envs((purpose == Purpose::Computing).then_some(("MALLOC_ARENA_MAX", "1")));
    let Ok(mut child) = command.spawn() else { return };
    let mut estate = Estate::default();
    // The pipe fails only once the child has gone.
    let _ = child.stderr.take().map(|pipe| estate.follow(BufReader::new(pipe)));
    let status = child.wait().unwrap_or(ExitStatus::from_raw(Signal::KILL.as_raw()));
    if status.signal() == Some(Signal::ABORT.as_raw()) && estate.is_out_of_memory {
        will::carry_out(estate.will.as_ref(), Cause::Memory, &estate.text);
    }
    process::exit(status.code().unwrap_or(128 + status.signal().unwrap_or(0)))
}

/// Makes the child end with its supervisor, and fail in one way only when memory runs out.
fn submit() {
    #[cfg(target_os = "linux")]
    let _ = rustix::process::set_parent_process_death_signal(Some(Signal::KILL));
    let _ = rustix::process::setrlimit(
        Resource::Core,
        Rlimit { current: Some(0), ..rustix::process::getrlimit(Resource::Core) },
    );
    let usual = panic::take_hook();
    panic::set_hook(Box::new(move |panic| match panic.payload_as_str() {
        Some(text) if PANICS.iter().any(|start| text.starts_with(start)) => {
            handle_alloc_error(Layout::new::<u8>())
        }
        _ => usual(panic),
    }));
}

#[derive(Default)]
struct Estate {
    will: Option<Will>,
    text: Vec<u8>,
    is_out_of_memory: bool,
}

impl Estate {
    /// Passes on what the child says to the user, and keeps the rest.
    fn follow(&mut self, mut pipe: impl BufRead) -> io::Result<()> {
        let mut line = Vec::new();
        while pipe.read_until(b'\n', &mut line)? > 0 {
            if let [0, kind, length @ .., b'\n'] = &line[..]
                && let Ok(length) = String::from_utf8_lossy(length).parse::<usize>()
            {
                let mut bytes = Vec::with_capacity(length);
                pipe.by_ref().take(length as u64).read_to_end(&mut bytes)?;
                match kind {
                    b't' => self.text = bytes,
                    _ => self.will = serde_json::from_slice(&bytes).unwrap_or_default(),
                }
            } else if LAST_WORDS.iter().any(|words| line.starts_with(words.as_bytes())) {
                self.is_out_of_memory = true;
            } else if !self.is_out_of_memory {
                let _ = io::stderr().write_all(&line);
            }
            line.clear();
        }
        Ok(())
    }
}

pub(super) fn send_text(text: &str) {
    if is_supervised() {
        send('t', text.as_bytes());
    }
}

pub(super) fn send_will(will: Option<&Will>) {
    if is_supervised() {
        send('w', &serde_json::to_vec(&will).unwrap_or_default());
    }
}

fn send(kind: char, bytes: &[u8]) {
    let mut pipe = io::stderr().lock();
    let head = format!("\0{kind}{}\n", bytes.len());
    // If the supervisor has gone, this process is about to follow.
    let _ = pipe.write_all(head.as_bytes()).and_then(|()| pipe.write_all(bytes));
}
