//! Runs a command under limits that cover its children, and leaves no process behind.
//!
//! Invariant: when [`run`] returns, or when mulab dies in any way, everything that the command
//! started has been killed. The command leads a process group of its own. On Linux, processes that
//! leave the group are found through `/proc` (see [`tree`]), which also enforces the memory limit
//! while the command runs; elsewhere that limit is applied once it has ended.

mod capture;
mod clocks;
#[cfg(feature = "harness")]
pub(crate) mod external;
mod guardian;
mod mark;
mod shell;
mod tree;

use std::fmt;
use std::io;
use std::os::unix::process::{CommandExt, ExitStatusExt};
use std::path::{Path, PathBuf};
use std::process::{Child, Command, ExitStatus, Stdio};
use std::thread;
use std::time::{Duration, Instant};

use rustix::process::{Pid, WaitId, WaitIdOptions};
use wait4::Wait4;

use capture::{Capture, Tap};
use clocks::Clocks;
#[cfg(feature = "harness")]
pub(crate) use external::{ExternalSolver, Failure};
pub(crate) use guardian::{Sweeper, scratch_file};
pub(crate) use shell::{CommandTemplate, quote};
use tree::Tree;
pub(crate) use tree::own_peak_memory;

/// Memory is sampled early, for short runs, and then ever more rarely, up to the longest pause.
const FIRST_PAUSE: Duration = Duration::from_millis(2);
const LONGEST_PAUSE: Duration = Duration::from_millis(20);

/// What a command and all its children may use together.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Limits {
    /// Wall time, without that in which mulab was suspended.
    pub(crate) time: Option<Duration>,
    /// CPU time, which a busy machine does not use up. It also bounds the time spent asleep.
    pub(crate) cpu_time: Option<Duration>,
    /// Resident memory in bytes, in which a shared page counts once.
    pub(crate) memory: Option<u64>,
}

/// This very program, even if its file has been rebuilt meanwhile.
pub(crate) fn own_program() -> io::Result<PathBuf> {
    let running = Path::new("/proc/self/exe");
    if running.exists() { Ok(running.into()) } else { std::env::current_exe() }
}

/// The CPU time that this process has used.
pub(crate) fn own_cpu_time() -> Duration {
    let time = rustix::time::clock_gettime(rustix::time::ClockId::ProcessCPUTime);
    Duration::try_from(time).unwrap_or_default()
}

/// How a command ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Ending {
    Exited(i32),
    Signalled(i32),
    Timeout,
    Memout,
}

impl From<ExitStatus> for Ending {
    fn from(status: ExitStatus) -> Self {
        match status.code() {
            Some(code) => Self::Exited(code),
            None => Self::Signalled(status.signal().unwrap_or_default()),
        }
    }
}

impl fmt::Display for Ending {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Exited(code) => write!(f, "exit status {code}"),
            Self::Signalled(signal) => write!(f, "killed by signal {signal}"),
            Self::Timeout => f.write_str("time limit"),
            Self::Memout => f.write_str("memory limit"),
        }
    }
}

/// What a command did and what it cost. Very long output loses its middle.
#[derive(Clone, Debug)]
pub(crate) struct Execution {
    pub(crate) ending: Ending,
    pub(crate) stdout: String,
    pub(crate) stderr: String,
    pub(crate) wall_time: Duration,
    pub(crate) cpu_time: Duration,
    /// The part of the wall time in which the command, or mulab timing it, waited for a free core
    /// or was suspended.
    pub(crate) waiting_time: Duration,
    /// In bytes.
    pub(crate) peak_memory: u64,
}

impl Execution {
    /// The count in a line `work: N`, by which another solver tells how many steps it took.
    pub(crate) fn stated_work(&self) -> Option<u64> {
        let mut lines = self.stdout.lines().chain(self.stderr.lines()).rev();
        lines.find_map(|line| line.strip_prefix("work:")?.trim().parse().ok())
    }

    /// The ending and the last thing said, for a message about a failure.
    pub(crate) fn complaint(&self) -> String {
        let is_telling = |line: &&str| !line.is_empty() && !line.starts_with("note:");
        let lines = self.stdout.lines().chain(self.stderr.lines());
        match lines.map(str::trim).rfind(is_telling) {
            Some(line) => {
                format!("{}: {}", self.ending, line.chars().take(200).collect::<String>())
            }
            None => format!("{}, no output", self.ending),
        }
    }
}

/// Runs a command with empty input. Fails only if it cannot be started or watched.
pub(crate) fn run(command: Command, limits: Limits) -> io::Result<Execution> {
    run_tapped(command, limits, &mut |_, _| {})
}

fn run_tapped(mut command: Command, limits: Limits, tap: Tap) -> io::Result<Execution> {
    let guardian = guardian::get()?;
    let mark = guardian.new_mark();
    command.process_group(0).stdin(Stdio::null()).stdout(Stdio::piped()).stderr(Stdio::piped());

    let ((earlier_delay, start), mut child) =
        mark.spawn(&mut command, || (tree::own_waiting_time(), Instant::now()))?;
    let leader = Pid::from_child(&child);
    guardian.watch(leader);
    let exit = Exit::expect(leader);
    let spawning_delay = tree::own_waiting_time().saturating_sub(earlier_delay);

    let mut tree = Tree::new(leader, mark);
    let mut clocks = Clocks::new(start);
    let watched =
        exit.and_then(|exit| watch(&mut child, exit, &mut tree, limits, &mut clocks, tap));
    tree.kill();
    guardian.release(leader);
    let reaped = child.wait4()?;
    tree.reap();

    let (end, capture) = watched?;
    let (stdout, stderr) = capture.finish();
    let peak_memory = tree.peak_memory(reaped.rusage.maxrss);
    let over_memory = limits.memory.is_some_and(|limit| peak_memory > limit);
    let ending = end.exceeded.or(over_memory.then_some(Ending::Memout));
    let wall_time = end.time - start;
    let cpu_time = tree.cpu_time().max(reaped.rusage.utime + reaped.rusage.stime);
    let mut waiting_time = spawning_delay + tree.waiting_time() + end.delay + clocks.suspended();
    if tree.has_children() {
        // A child takes its count with it when it ends. But what neither ran nor slept has waited.
        waiting_time = waiting_time.max(wall_time.saturating_sub(cpu_time + clocks.asleep()));
    }
    Ok(Execution {
        ending: ending.unwrap_or_else(|| reaped.status.into()),
        stdout,
        stderr,
        wall_time,
        cpu_time,
        waiting_time: waiting_time.min(wall_time),
        peak_memory,
    })
}

/// When and why the watch ended.
struct End {
    time: Instant,
    /// How long whoever read the clock had waited for a core.
    delay: Duration,
    exceeded: Option<Ending>,
}

/// Collects output until the command ends or passes a limit.
fn watch<'a>(
    child: &mut Child,
    exit: Exit,
    tree: &mut Tree,
    limits: Limits,
    clocks: &mut Clocks,
    tap: Tap<'a>,
) -> io::Result<(End, Capture<'a>)> {
    let mut capture = Capture::new(child, tap)?;
    let mut pause = FIRST_PAUSE;
    let exceeded = loop {
        let next_sample = clocks.next_sample(pause, limits);
        if capture.wait(&exit.notice, next_sample.saturating_duration_since(Instant::now()))? {
            let end = exit.waiter.join().map_err(|_| io::Error::other("lost sight of a run"))?;
            clocks.advance(end.time, None);
            return Ok((end, capture));
        }
        if Instant::now() < next_sample {
            continue;
        }
        let (memory, activity) = tree.sample();
        clocks.advance(Instant::now(), Some(activity));
        if limits.memory.is_some_and(|limit| memory > limit) {
            break Ending::Memout;
        }
        if clocks.have_run_out(tree.cpu_time(), limits) {
            break Ending::Timeout;
        }
        pause = (pause * 2).min(LONGEST_PAUSE);
    };
    Ok((End { time: Instant::now(), delay: Duration::ZERO, exceeded: Some(exceeded) }, capture))
}

/// A thread that waits for a process to end, but does not reap it: its id stays ours and can be
/// signalled safely.
struct Exit {
    /// Closes when the process has ended.
    notice: io::PipeReader,
    waiter: thread::JoinHandle<End>,
}

impl Exit {
    fn expect(process: Pid) -> io::Result<Self> {
        let (notice, writer) = io::pipe()?;
        let waiter = thread::Builder::new().stack_size(64 << 10).spawn(move || {
            let _closed_on_return = writer;
            let options = WaitIdOptions::EXITED | WaitIdOptions::NOWAIT;
            let _ = rustix::io::retry_on_intr(|| {
                rustix::process::waitid(WaitId::Pid(process), options)
            });
            End { time: Instant::now(), delay: tree::own_waiting_time(), exceeded: None }
        })?;
        Ok(Self { notice, waiter })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn shell(script: &str, seconds: f64, memory: Option<u64>) -> Execution {
        let mut command = Command::new("sh");
        command.args(["-c", script]);
        let time = Some(Duration::from_secs_f64(seconds));
        run(command, Limits { time, memory, ..Limits::default() }).unwrap()
    }

    #[test]
    #[cfg(target_os = "linux")]
    fn a_limit_on_cpu_time_ends_work_and_endless_sleep_but_not_a_pause() {
        let limit = Duration::from_millis(200);
        let limited = |script: &str| {
            let mut command = Command::new("sh");
            command.args(["-c", script]);
            run(command, Limits { cpu_time: Some(limit), ..Limits::default() }).unwrap()
        };
        let busy = limited("(while :; do :; done) & wait");
        assert!(busy.ending == Ending::Timeout && busy.cpu_time >= limit);
        assert_eq!(limited("sleep 0.3").ending, Ending::Exited(0));
        assert_eq!(limited("sleep 600").ending, Ending::Timeout);
    }

    #[test]
    fn reports_output_and_ending() {
        let execution = shell("echo out; echo err >&2; exit 7", 60.0, None);
        assert_eq!((execution.stdout.as_str(), execution.stderr.as_str()), ("out\n", "err\n"));
        assert_eq!(execution.complaint(), "exit status 7: err");
        assert_eq!(shell("kill -9 $$", 60.0, None).ending, Ending::Signalled(9));
    }

    #[test]
    fn keeps_both_ends_of_a_flood() {
        let execution = shell("echo first; yes | head -c 9000000; echo last", 60.0, None);
        assert!(execution.stdout.starts_with("first\n") && execution.stdout.ends_with("last\n"));
        assert!(execution.stdout.len() < 4 << 20);
    }

    #[test]
    #[cfg(target_os = "linux")]
    fn leaves_no_process_behind() {
        let start = "sleep 600 & echo $!; (setsid sleep 600 & echo $!); \
                     (env -i setsid sleep 600 >&- 2>&- & echo $!); sleep 0.2";
        for (rest, seconds, ending) in
            [("", 60.0, Ending::Exited(0)), ("; wait", 2.0, Ending::Timeout)]
        {
            let execution = shell(&format!("{start}{rest}"), seconds, None);
            assert_eq!(execution.ending, ending);
            assert_eq!(execution.stdout.lines().count(), 3);
            for id in execution.stdout.lines() {
                assert!(!std::path::Path::new("/proc").join(id).exists(), "{id} lives");
            }
        }
    }

    #[test]
    #[cfg(target_os = "linux")]
    fn a_shared_page_counts_once() {
        let fill = "x=$(head -c 10000000 /dev/zero | tr '\\0' a)";
        let alone = shell(&format!("{fill}; sleep 0.1"), 60.0, None).peak_memory;
        let forks = format!("{fill}; for i in 1 2 3 4 5 6 7 8; do (sleep 0.3; :) & done; wait");
        assert_eq!(shell(&forks, 60.0, Some(2 * alone + (8 << 20))).ending, Ending::Exited(0));
    }

    #[test]
    #[cfg(target_os = "linux")]
    fn the_memory_limit_covers_children() {
        // `tail` holds the one endless line in memory.
        let execution = shell("head -c 2000000000 /dev/zero | tail -n 1", 60.0, Some(64 << 20));
        assert_eq!(execution.ending, Ending::Memout);
        assert!(execution.peak_memory > 64 << 20);
    }
}
