//! How a computation learns that the process is short of memory, whatever the allocator.
//!
//! Memory belongs to the process, so computations that run at the same time share one limit. An
//! allocator may keep what was freed. Being over the limit therefore ends a computation only if the
//! process also grows.

use std::sync::atomic::{AtomicU64, Ordering};
use std::time::{Duration, Instant};

/// The time between two looks at the process, each of which takes some microseconds.
const INTERVAL: Duration = Duration::from_millis(2);
/// Growth by less than this many bytes may be no more than the allocator's bookkeeping.
const SLACK: u64 = 1 << 20;

static ALARMS: AtomicU64 = AtomicU64::new(0);

/// Ends the computations that are under way, for a command that watches its memory from a thread.
#[cfg(feature = "harness")]
pub(crate) fn raise_alarm() {
    ALARMS.fetch_add(1, Ordering::Relaxed);
}

/// How often the alarm has been raised.
pub(crate) fn alarms() -> u64 {
    ALARMS.load(Ordering::Relaxed)
}

/// The bytes that this process has resident, where the system tells.
pub(crate) fn resident() -> Option<u64> {
    bytes_in(&std::fs::read_to_string("/proc/self/status").ok()?, "VmRSS:")
}

/// A line such as `VmRSS: 812 kB` of a file in `/proc`, in bytes.
pub(crate) fn bytes_in(text: &str, key: &str) -> Option<u64> {
    let value = text.lines().find_map(|line| line.strip_prefix(key))?;
    Some(value.split_whitespace().next()?.parse::<u64>().ok()? << 10)
}

/// One computation's view of the memory.
#[derive(Clone, Copy, Debug)]
pub(super) struct Watch {
    /// The alarms that were raised before it began.
    alarms: u64,
    /// Its own limit, and when to look next.
    limit: Option<(u64, Instant)>,
}

impl Watch {
    pub(super) fn new(limit: Option<u64>) -> Self {
        let limit = limit.and_then(|limit| Some(limit.max(resident()? + SLACK)));
        Self { alarms: alarms(), limit: limit.map(|limit| (limit, Instant::now() + INTERVAL)) }
    }

    pub(super) fn is_exceeded(&mut self) -> bool {
        if let Some((limit, next_look)) = &mut self.limit
            && Instant::now() >= *next_look
        {
            if resident().is_some_and(|bytes| bytes > *limit) {
                return true;
            }
            *next_look = Instant::now() + INTERVAL;
        }
        alarms() != self.alarms
    }
}
