//! Limits on a computation. Every loop whose length depends on the input spends from a [`Budget`].

use std::cell::Cell;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};
use std::time::{Duration, Instant};

use super::memory::Watch;
use super::tuning::{Technique, Threshold, Tuning, Uses};

/// Work between two looks at the clock.
const POLL_INTERVAL: u64 = 1024;

/// Why a question was left undecided.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Reason {
    /// The time limit passed.
    #[error("time limit")]
    Timeout,
    /// The limit on work was reached.
    #[error("work limit")]
    WorkLimit,
    /// [`Cancel::cancel`] was called.
    #[error("cancelled")]
    Cancelled,
    /// The problem, or its model, is too large for the method asked for.
    #[error("too large: {0}")]
    TooLarge(String),
    /// The external SMT solver was missing, died or gave no answer.
    #[error("external solver: {0}")]
    ExternalSolver(String),
    /// The solver failed one of its own checks. This is a fault in mulab.
    #[error("internal fault: {0}")]
    Fault(String),
    /// The limit on memory was reached.
    #[error("memory limit")]
    MemoryLimit,
}

/// A handle that stops a solve from another thread, and tells how far it has come.
#[derive(Clone, Debug, Default)]
pub struct Cancel(Arc<Shared>);

#[derive(Debug, Default)]
struct Shared {
    cancelled: AtomicBool,
    work: AtomicU64,
}

impl Cancel {
    /// Makes every solve that holds this handle end with [`Reason::Cancelled`].
    pub fn cancel(&self) {
        self.0.cancelled.store(true, Ordering::Relaxed);
    }

    /// The work last reported by a solve that holds this handle.
    pub fn work(&self) -> u64 {
        self.0.work.load(Ordering::Relaxed)
    }
}

/// A deterministic count of work with a deadline. One unit is about 10 to 100 nanoseconds.
///
/// It also says on which techniques the work may be spent, and counts their uses.
#[derive(Debug)]
pub(crate) struct Budget {
    deadline: Option<Instant>,
    work_limit: u64,
    cancel: Option<Cancel>,
    memory: Cell<Option<Watch>>,
    spent: Cell<u64>,
    next_poll: Cell<u64>,
    pub(crate) tuning: Tuning,
    uses: Cell<Uses>,
}

impl Budget {
    pub(crate) fn new(time: Option<Duration>, work: Option<u64>, cancel: Option<Cancel>) -> Self {
        Self {
            deadline: time.and_then(|time| Instant::now().checked_add(time)),
            work_limit: work.unwrap_or(u64::MAX),
            cancel,
            memory: Cell::new(None),
            spent: Cell::new(0),
            next_poll: Cell::new(0),
            tuning: Tuning::default(),
            uses: Cell::new([0; _]),
        }
    }

    pub(crate) fn unlimited() -> Self {
        Self::new(None, None, None)
    }

    /// The same, but it also ends when the process has more than `limit` bytes resident, or when a
    /// command raises the alarm about memory.
    pub(crate) fn heeding_memory(self, limit: Option<u64>) -> Self {
        self.memory.set(Some(Watch::new(limit)));
        self
    }

    /// Counts `work` units, and fails once a limit has passed.
    #[inline]
    pub(crate) fn spend(&self, work: usize) -> Result<(), Reason> {
        let spent = self.spent.get().saturating_add(work as u64);
        self.spent.set(spent);
        if spent < self.next_poll.get() {
            return Ok(());
        }
        self.poll()
    }

    /// Runs `task` with at most `work` more units. `None` means that it needed more.
    pub(crate) fn attempt<T>(
        &self,
        work: u64,
        task: impl FnOnce(&Self) -> Result<T, Reason>,
    ) -> Result<Option<T>, Reason> {
        let part = self.with_limit(self.work_limit.min(self.spent().saturating_add(work)));
        let result = task(&part);
        self.spent.set(part.spent());
        self.uses.set(part.uses());
        self.memory.set(part.memory.get());
        match result {
            Err(Reason::WorkLimit) => self.poll().map(|()| None),
            result => result.map(Some),
        }
    }

    /// A budget for work that is not counted, under the same deadline and handle.
    pub(crate) fn aside(&self) -> Self {
        self.with_limit(u64::MAX)
    }

    /// A budget with the same limits, which counts for itself from here on.
    pub(crate) fn twin(&self) -> Self {
        self.with_limit(self.work_limit)
    }

    fn with_limit(&self, work_limit: u64) -> Self {
        let (spent, next_poll) = (self.spent.clone(), self.spent.clone());
        let (cancel, memory, uses) = (self.cancel.clone(), self.memory.clone(), self.uses.clone());
        Self { work_limit, cancel, memory, spent, next_poll, uses, ..*self }
    }

    pub(crate) fn allows(&self, technique: Technique) -> bool {
        self.tuning.allows(technique)
    }

    pub(crate) fn threshold(&self, threshold: Threshold) -> usize {
        self.tuning.get(threshold)
    }

    /// Counts a use of the technique.
    pub(crate) fn note(&self, technique: Technique) {
        let count = &self.uses.as_array_of_cells()[technique as usize];
        count.set(count.get().saturating_add(1));
    }

    /// Counts a use of the technique if it is allowed, and tells whether it is.
    pub(crate) fn take_up(&self, technique: Technique) -> bool {
        self.allows(technique).then(|| self.note(technique)).is_some()
    }

    pub(crate) fn uses(&self) -> Uses {
        self.uses.get()
    }

    pub(crate) fn spent(&self) -> u64 {
        self.spent.get()
    }

    /// Looks at every limit now, for callers that wait rather than work.
    #[cold]
    pub(crate) fn poll(&self) -> Result<(), Reason> {
        let spent = self.spent.get();
        if spent > self.work_limit {
            return Err(Reason::WorkLimit);
        }
        if let Some(Cancel(shared)) = &self.cancel {
            shared.work.store(spent, Ordering::Relaxed);
        }
        self.check_clock()?;
        if let Some(mut watch) = self.memory.get() {
            if watch.is_exceeded() {
                return Err(Reason::MemoryLimit);
            }
            self.memory.set(Some(watch));
        }
        let next = spent.saturating_add(POLL_INTERVAL);
        self.next_poll.set(next.min(self.work_limit.saturating_add(1)));
        Ok(())
    }

    /// Looks at the handle and the deadline alone.
    pub(crate) fn check_clock(&self) -> Result<(), Reason> {
        if self.cancel.as_ref().is_some_and(|cancel| cancel.0.cancelled.load(Ordering::Relaxed)) {
            return Err(Reason::Cancelled);
        }
        if self.deadline.is_some_and(|end| Instant::now() >= end) {
            return Err(Reason::Timeout);
        }
        Ok(())
    }
}
