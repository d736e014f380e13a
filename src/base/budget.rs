//! Limits on a computation. Every loop whose length depends on the input spends from a [`Budget`].

use std::cell::Cell;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};
use std::time::{Duration, Instant};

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
#[derive(Debug)]
pub(crate) struct Budget {
    deadline: Option<Instant>,
    work_limit: u64,
    cancel: Option<Cancel>,
    spent: Cell<u64>,
    next_poll: Cell<u64>,
}

impl Budget {
    pub(crate) fn new(time: Option<Duration>, work: Option<u64>, cancel: Option<Cancel>) -> Self {
        Self {
            deadline: time.and_then(|time| Instant::now().checked_add(time)),
            work_limit: work.unwrap_or(u64::MAX),
            cancel,
            spent: Cell::new(0),
            next_poll: Cell::new(0),
        }
    }

    pub(crate) fn unlimited() -> Self {
        Self::new(None, None, None)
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
        let spent = self.spent.get();
        let part = Self {
            deadline: self.deadline,
            work_limit: self.work_limit.min(spent.saturating_add(work)),
            cancel: self.cancel.clone(),
            spent: Cell::new(spent),
            next_poll: Cell::new(spent),
        };
        let result = task(&part);
        self.spent.set(part.spent.get());
        match result {
            Err(Reason::WorkLimit) => self.poll().map(|()| None),
            result => result.map(Some),
        }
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
            if shared.cancelled.load(Ordering::Relaxed) {
                return Err(Reason::Cancelled);
            }
        }
        if self.deadline.is_some_and(|end| Instant::now() >= end) {
            return Err(Reason::Timeout);
        }
        let next = spent.saturating_add(POLL_INTERVAL);
        self.next_poll.set(next.min(self.work_limit.saturating_add(1)));
        Ok(())
    }
}
