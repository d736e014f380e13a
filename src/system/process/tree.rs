//! The processes of one run, as `/proc` shows them.
//!
//! They are the leader, the orphans that mulab has adopted from it, and their descendants. An
//! orphan belongs to the run if it is in the leader's group or carries the run's [`Mark`].
//! Without `/proc` only the group is known, and samples are empty.

use std::collections::HashMap;
use std::ffi::OsString;
use std::fs;
use std::time::Duration;

use rustix::process::{self, Pid, Signal, WaitOptions};

use super::mark::Mark;
use crate::base::memory::bytes_in;

/// Beside the largest member, so few bytes are added up without asking which of them are shared.
const LITTLE_MEMORY: u64 = 4 << 20;

/// What the members were doing at a sample. That of the tree is the greatest among its threads.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Activity {
    Asleep,
    /// By a signal, as in a suspended job.
    Stopped,
    /// Running, or waiting for a core.
    Runnable,
}

pub(super) struct Tree {
    leader: Pid,
    mark: Mark,
    /// Members that were killed and may need reaping.
    killed: Vec<Pid>,
    peak_memory: u64,
    cpu_ticks: u64,
    /// How long each thread had waited for a core at the last sample.
    delays: HashMap<OsString, Duration>,
    waiting_time: Duration,
    has_children: bool,
}

impl Tree {
    pub(super) fn new(leader: Pid, mark: Mark) -> Self {
        Self {
            leader,
            mark,
            killed: Vec::new(),
            peak_memory: 0,
            cpu_ticks: 0,
            delays: HashMap::new(),
            waiting_time: Duration::ZERO,
            has_children: false,
        }
    }

    /// Looks at every member. Returns the peak of their memory so far, and what they are doing.
    pub(super) fn sample(&mut self) -> (u64, Activity) {
        let members = self.members();
        let threads = members.iter().flat_map(|&member| read_threads(member, "stat"));
        let activity = threads.map(|(_, stat)| match fields(&stat).next() {
            Some("R") => Activity::Runnable,
            Some("T") => Activity::Stopped,
            _ => Activity::Asleep,
        });
        let activity = activity.max().unwrap_or(Activity::Asleep);
        let ticks = members.iter().map(|&member| cpu_ticks(&read(member, "stat"))).sum();
        self.cpu_ticks = self.cpu_ticks.max(ticks);
        self.sample_delays(&members);
        self.sample_memory(&members);
        (self.peak_memory, activity)
    }

    fn sample_memory(&mut self, members: &[Pid]) {
        let (mut sum, mut largest) = (0, 0);
        for &member in members {
            let status = read(member, "status");
            let resident = bytes_in(&status, "VmRSS:").unwrap_or(0);
            (sum, largest) = (sum + resident, largest.max(resident));
            self.peak_memory = self.peak_memory.max(bytes_in(&status, "VmHWM:").unwrap_or(0));
        }
        // Counting shared pages once is slow. It is done twice, since a member that forks or ends
        // meanwhile changes the shares of the others.
        for _ in 0..2 {
            if sum > self.peak_memory && sum - largest > LITTLE_MEMORY {
                sum = sum.min(members.iter().map(|&member| share_of_memory(member)).sum());
            }
        }
        self.peak_memory = self.peak_memory.max(sum);
    }

    /// Threads wait side by side, so of each interval the longest wait counts.
    fn sample_delays(&mut self, members: &[Pid]) {
        let threads = members.iter().flat_map(|&member| read_threads(member, "schedstat"));
        let delays: HashMap<_, _> = threads.map(|(id, text)| (id, waiting_time(&text))).collect();
        let earlier = |id| self.delays.get(id).copied().unwrap_or_default();
        let longest = delays.iter().map(|(id, delay)| delay.saturating_sub(earlier(id))).max();
        self.waiting_time += longest.unwrap_or_default();
        self.has_children |= members.len() > 1;
        self.delays = delays;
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

    /// How long the members were seen to wait for a free core.
    pub(super) fn waiting_time(&self) -> Duration {
        self.waiting_time
    }

    /// Whether the leader had children. What they waited after their last sample is not known.
    pub(super) fn has_children(&self) -> bool {
        self.has_children
    }

    /// Kills every member. The leader must not have been reaped yet.
    pub(super) fn kill(&mut self) {
        let members = self.members();
        self.sample_delays(&members);
        // The page faults of the children that it has reaped.
        self.has_children |= fields(&read(self.leader, "stat")).nth(8).is_some_and(|n| n != "0");
        self.killed = members;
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
            || self.mark.is_in_environment(&read(orphan, "environ"))
            || self.mark.is_in_limits(&read(orphan, "limits"))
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

/// A file about each thread of a process, after the thread's id.
fn read_threads(process: Pid, file: &str) -> impl Iterator<Item = (OsString, String)> {
    let threads = fs::read_dir(format!("/proc/{}/task", process.as_raw_nonzero()));
    threads.into_iter().flatten().flatten().filter_map(move |thread| {
        let bytes = fs::read(thread.path().join(file)).ok()?;
        Some((thread.file_name(), String::from_utf8_lossy(&bytes).into_owned()))
    })
}

fn children(parent: Pid) -> Vec<Pid> {
    let lists = read_threads(parent, "children");
    lists.flat_map(|(_, list)| ids(&list).collect::<Vec<_>>()).collect()
}

/// The resident memory of a process, with each shared page divided among those that share it.
fn share_of_memory(process: Pid) -> u64 {
    let share = bytes_in(&read(process, "smaps_rollup"), "Pss:");
    share.or_else(|| bytes_in(&read(process, "status"), "VmRSS:")).unwrap_or(0)
}

/// The fields of a `stat` file after the name, from the state on.
fn fields(stat: &str) -> impl Iterator<Item = &str> {
    stat.rsplit_once(')').map_or("", |(_, fields)| fields).split_whitespace()
}

fn ids(list: &str) -> impl Iterator<Item = Pid> {
    list.split_whitespace().filter_map(|id| Pid::from_raw(id.parse().ok()?))
}

/// User and system time of a process and of the children that it has reaped.
fn cpu_ticks(stat: &str) -> u64 {
    fields(stat).skip(11).take(4).filter_map(|t| t.parse::<u64>().ok()).sum()
}
