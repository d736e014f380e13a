//! The processes of one run, as `/proc` shows them.
//!
//! They are the leader, the orphans that mulab has adopted from it, and their descendants. An
//! orphan belongs to the run if it is in the leader's group or carries the run's mark in its
//! environment. Without `/proc` only the group is known, and samples are empty.

use std::fs;
use std::time::Duration;

use rustix::process::{self, Pid, Signal, WaitOptions};

/// The environment variable that tells which run a process comes from.
pub(super) const MARK_VARIABLE: &str = "MULAB_RUN";

pub(super) struct Tree {
    leader: Pid,
    mark: String,
    /// Members that were killed and may need reaping.
    killed: Vec<Pid>,
    peak_memory: u64,
    cpu_ticks: u64,
    is_asleep: bool,
}

impl Tree {
    pub(super) fn new(leader: Pid, mark: &str) -> Self {
        let mark = format!("{MARK_VARIABLE}={mark}");
        Self { leader, mark, killed: Vec::new(), peak_memory: 0, cpu_ticks: 0, is_asleep: false }
    }

    /// Looks at every member, and returns the peak of their resident memory so far.
    pub(super) fn sample(&mut self) -> u64 {
        let (mut resident, mut ticks) = (0, 0);
        self.is_asleep = true;
        for member in self.members() {
            self.is_asleep = self.is_asleep && !is_runnable(member);
            let status = read(member, "status");
            resident += bytes_in(&status, "VmRSS:").unwrap_or(0);
            self.peak_memory = self.peak_memory.max(bytes_in(&status, "VmHWM:").unwrap_or(0));
            ticks += cpu_ticks(&read(member, "stat"));
        }
        self.cpu_ticks = self.cpu_ticks.max(ticks);
        self.peak_memory = self.peak_memory.max(resident);
        self.peak_memory
    }

    /// Whether, at the last sample, no thread ran or waited for a core.
    pub(super) fn is_asleep(&self) -> bool {
        self.is_asleep
    }

    /// The better of our samples and what the kernel reported for the leader.
    pub(super) fn peak_memory(&self, reported: u64) -> u64 {
        // The kernel's figure starts at the peak of the process that spawned the leader.
        let is_inherited = own_peak_memory().is_some_and(|own| reported <= own + (1 << 20));
        if is_inherited { self.peak_memory } else { self.peak_memory.max(reported) }
    }

    /// CPU time up to the last sample. Unlike the kernel's sum, it covers killed children.
    pub(super) fn cpu_time(&self) -> Duration {
        Duration::from_millis(self.cpu_ticks * 1000 / rustix::param::clock_ticks_per_second())
    }

    /// How long the leader, which must not have been reaped yet, has waited for a free core.
    pub(super) fn waiting_time(&self) -> Duration {
        waiting_time(&read(self.leader, "schedstat"))
    }

    /// Kills every member. The leader must not have been reaped yet.
    pub(super) fn kill(&mut self) {
        self.killed = self.members();
        let _ = process::kill_process_group(self.leader, Signal::KILL);
        for &member in &self.killed {
            let _ = process::kill_process(member, Signal::KILL);
        }
        self.killed.retain(|&member| member != self.leader);
    }

    /// Waits until the other members are gone, once the leader has been reaped.
    pub(super) fn reap(&mut self) {
        // Parents come first, so each process has become our child by the time of its turn.
        while !self.killed.is_empty() {
            for member in self.killed.drain(..) {
                let _ = process::waitpid(Some(member), WaitOptions::empty());
            }
            // A member may have forked between being listed and being killed.
            self.killed = self.orphans();
            self.killed.retain(|&orphan| process::kill_process(orphan, Signal::KILL).is_ok());
        }
    }

    /// Every member, parents before their children.
    fn members(&self) -> Vec<Pid> {
        let mut members = vec![self.leader];
        members.extend(self.orphans());
        let mut next = 0;
        while let Some(&parent) = members.get(next) {
            members.extend(children(parent));
            next += 1;
        }
        members
    }

    fn orphans(&self) -> Vec<Pid> {
        // Orphans are handed to the main thread.
        let own = process::getpid();
        let adopted = read(own, &format!("task/{}/children", own.as_raw_nonzero()));
        ids(&adopted).filter(|&id| id != self.leader && self.owns(id)).collect()
    }

    fn owns(&self, orphan: Pid) -> bool {
        process::getpgid(Some(orphan)) == Ok(self.leader)
            || read(orphan, "environ").split('\0').any(|entry| entry == self.mark)
    }
}

/// The most memory that this process has had resident, in bytes.
pub(crate) fn own_peak_memory() -> Option<u64> {
    bytes_in(&read(process::getpid(), "status"), "VmHWM:")
}

/// How long this thread has waited for a free core.
pub(super) fn own_waiting_time() -> Duration {
    waiting_time(&fs::read_to_string("/proc/thread-self/schedstat").unwrap_or_default())
}

fn waiting_time(schedstat: &str) -> Duration {
    Duration::from_nanos(
        schedstat.split(' ').nth(1).and_then(|time| time.parse().ok()).unwrap_or(0),
    )
}

/// A file about a process, or nothing if the process is gone.
fn read(process: Pid, file: &str) -> String {
    let bytes = fs::read(format!("/proc/{}/{file}", process.as_raw_nonzero()));
    String::from_utf8_lossy(&bytes.unwrap_or_default()).into_owned()
}

/// A file about each thread of a process.
fn read_threads(process: Pid, file: &str) -> impl Iterator<Item = String> {
    let threads = fs::read_dir(format!("/proc/{}/task", process.as_raw_nonzero()));
    let threads = threads.into_iter().flatten().flatten();
    let files = threads.filter_map(move |thread| fs::read(thread.path().join(file)).ok());
    files.map(|bytes| String::from_utf8_lossy(&bytes).into_owned())
}

fn children(parent: Pid) -> Vec<Pid> {
    read_threads(parent, "children").flat_map(|list| ids(&list).collect::<Vec<_>>()).collect()
}

fn is_runnable(process: Pid) -> bool {
    read_threads(process, "stat").any(|stat| fields(&stat).next() == Some("R"))
}

/// The fields of a `stat` file after the name, from the state on.
fn fields(stat: &str) -> impl Iterator<Item = &str> {
    stat.rsplit_once(')').map_or("", |(_, fields)| fields).split_whitespace()
}

fn ids(list: &str) -> impl Iterator<Item = Pid> {
    list.split_whitespace().filter_map(|id| Pid::from_raw(id.parse().ok()?))
}

fn bytes_in(status: &str, key: &str) -> Option<u64> {
    let value = status.lines().find_map(|line| line.strip_prefix(key))?;
    Some(value.split_whitespace().next()?.parse::<u64>().ok()? << 10)
}

/// User and system time of a process and of the children that it has reaped.
fn cpu_ticks(stat: &str) -> u64 {
    fields(stat).skip(11).take(4).filter_map(|t| t.parse::<u64>().ok()).sum()
}
