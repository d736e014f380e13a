//! Runs a command under limits that cover its children, and leaves no process behind.
//!
//! Invariant: when [`run`] returns, or when mulab dies in any way, everything that the command
//! started has been killed. The command leads a process group of its own. On Linux, processes that
//! leave the group are found through `/proc` (see [`tree`]), which also enforces the memory limit
//! while the command runs; elsewhere that limit is applied once it has ended.

mod capture;
#[cfg(feature = "harness")]
pub(crate) mod external;
mod guardian;
mod shell;
mod tree;

use std::fmt;
use std::io;
use std::os::unix::process::{CommandExt, ExitStatusExt};
use std::process::{Child, Command, ExitStatus, Stdio};
use std::thread;
use std::time::{Duration, Instant};

use rustix::process::{Pid, WaitId, WaitIdOptions};
use wait4::Wait4;

use capture::{Capture, Tap};
#[cfg(feature = "harness")]
pub(crate) use external::{ExternalSolver, Failure};
pub(crate) use guardian::scratch_file;
pub(crate) use shell::{CommandTemplate, quote};
use tree::Tree;
pub(crate) use tree::own_peak_memory;

/// Memory is sampled early, for short runs, and then ever more rarely, up to the longest pause.
const FIRST_PAUSE: Duration = Duration::from_millis(2);
const LONGEST_PAUSE: Duration = Duration::from_millis(20);

/// What a command and all its children may use together.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Limits {
    /// Wall time.
    pub(crate) time: Option<Duration>,
    /// CPU time, which a busy machine does not use up. It also bounds the time spent asleep.
    pub(crate) cpu_time: Option<Duration>,
    /// Resident memory in bytes.
    pub(crate) memory: Option<u64>,
}

impl Limits {
    /// How long a command may neither run nor wait for a core, so that one that hangs ends too.
    fn sleep(self) -> Option<Duration> {
        self.cpu_time.map(|time| time.saturating_mul(2).saturating_add(Duration::from_secs(1)))
    }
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
    /// The part of the wall time in which the command, or mulab timing it, waited for a free core.
    pub(crate) waiting_time: Duration,
    /// In bytes.
    pub(crate) peak_memory: u64,
}

impl Execution {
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
    command.env(tree::MARK_VARIABLE, &mark).process_group(0);
    command.stdin(Stdio::null()).stdout(Stdio::piped()).stderr(Stdio::piped());

    let earlier_delay = tree::own_waiting_time();
    let start = Instant::now();
    let mut child = command.spawn()?;
    let leader = Pid::from_child(&child);
    guardian.watch(leader);
    let exit = Exit::expect(leader);
    let spawning_delay = tree::own_waiting_time().saturating_sub(earlier_delay);

    let mut tree = Tree::new(leader, &mark);
    let watched = exit.and_then(|exit| watch(&mut child, exit, &mut tree, limits, start, tap));
    let leader_delay = tree.waiting_time();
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
    Ok(Execution {
        ending: ending.unwrap_or_else(|| reaped.status.into()),
        stdout,
        stderr,
        wall_time,
        cpu_time: tree.cpu_time().max(reaped.rusage.utime + reaped.rusage.stime),
        waiting_time: wall_time.min(spawning_delay + leader_delay + end.delay),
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
    start: Instant,
    tap: Tap<'a>,
) -> io::Result<(End, Capture<'a>)> {
    let mut capture = Capture::new(child, tap)?;
    let mut pause = FIRST_PAUSE;
    let mut next_sample = pause;
    let (mut last_sample, mut asleep) = (Duration::ZERO, Duration::ZERO);
    let exceeded = loop {
        let wake = limits.time.map_or(next_sample, |limit| limit.min(next_sample));
        if capture.wait(&exit.notice, wake.saturating_sub(start.elapsed()))? {
            let end = exit.waiter.join().map_err(|_| io::Error::other("lost sight of a run"))?;
            return Ok((end, capture));
        }
        let elapsed = start.elapsed();
        if elapsed < wake {
            continue;
        }
        let memory = tree.sample();
        if limits.memory.is_some_and(|limit| memory > limit) {
            break Ending::Memout;
        }
        if tree.is_asleep() {
            asleep += elapsed - last_sample;
        }
        last_sample = elapsed;
        let clocks =
            [(elapsed, limits.time), (tree.cpu_time(), limits.cpu_time), (asleep, limits.sleep())];
        if clocks.into_iter().any(|(used, limit)| limit.is_some_and(|limit| used >= limit)) {
            break Ending::Timeout;
        }
        pause = (pause * 2).min(LONGEST_PAUSE);
        next_sample = elapsed + pause;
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
        let start = "sleep 600 & echo $!; (setsid sleep 600 & echo $!); sleep 0.2";
        for (rest, seconds, ending) in
            [("", 60.0, Ending::Exited(0)), ("; wait", 2.0, Ending::Timeout)]
        {
            let execution = shell(&format!("{start}{rest}"), seconds, None);
            assert_eq!(execution.ending, ending);
            assert_eq!(execution.stdout.lines().count(), 2);
            for id in execution.stdout.lines() {
                assert!(!std::path::Path::new("/proc").join(id).exists(), "{id} lives");
            }
        }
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
