//! A sign of life during a long solve. Unless standard error is a terminal, nothing is started.

use std::io::{self, IsTerminal};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::thread;
use std::time::{Duration, Instant};

use indicatif::{HumanCount, ProgressBar};

use crate::Cancel;

/// A solve that ends sooner shows nothing.
const QUIET: Duration = Duration::from_millis(500);
const TICK: Duration = Duration::from_millis(100);

pub(super) struct Progress(Option<Arc<Shared>>);

#[derive(Default)]
struct Shared {
    handle: Cancel,
    current: Mutex<Option<Solve>>,
}

struct Solve {
    start: Instant,
    number: Option<usize>,
    spinner: Option<ProgressBar>,
}

/// Clears the display when it is dropped.
pub(super) struct Shown<'a>(Option<&'a Shared>);

impl Progress {
    pub(super) fn start() -> Self {
        Self(io::stderr().is_terminal().then(|| {
            let shared = Arc::new(Shared::default());
            let watched = Arc::downgrade(&shared);
            // Nothing waits for this thread, so it cannot delay the exit.
            thread::spawn(move || {
                while watched.upgrade().inspect(|shared| shared.draw()).is_some() {
                    thread::sleep(TICK);
                }
            });
            shared
        }))
    }

    /// The handle through which a solve reports its work.
    pub(super) fn handle(&self) -> Option<Cancel> {
        self.0.as_ref().map(|shared| shared.handle.clone())
    }

    pub(super) fn show(&self, number: Option<usize>) -> Shown<'_> {
        if let Some(shared) = &self.0 {
            *shared.current() = Some(Solve { start: Instant::now(), number, spinner: None });
        }
        Shown(self.0.as_deref())
    }
}

impl Shared {
    fn current(&self) -> MutexGuard<'_, Option<Solve>> {
        self.current.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn draw(&self) {
        let mut current = self.current();
        let Some(solve) = current.as_mut().filter(|solve| solve.start.elapsed() > QUIET) else {
            return;
        };
        let number = solve.number.map(|number| format!(" formula {number}")).unwrap_or_default();
        let (seconds, steps) = (solve.start.elapsed().as_secs(), HumanCount(self.handle.work()));
        let spinner = solve.spinner.get_or_insert_with(ProgressBar::new_spinner);
        spinner.set_message(format!("solving{number}: {seconds} s, {steps} steps"));
        spinner.tick();
    }
}

impl Drop for Shown<'_> {
    fn drop(&mut self) {
        if let Some(spinner) = self.0.and_then(|shared| shared.current().take()?.spinner) {
            spinner.finish_and_clear();
        }
    }
}
