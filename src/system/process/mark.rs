//! What tells the processes of a run from all others, wherever they move.
//!
//! The mark is a number that children inherit twice. It is in their environment, which a program may
//! clear. On Linux it is also their limit on file locks, which the kernel hands on but no longer
//! enforces, and which no program has a reason to change.

use std::hash::{BuildHasher, RandomState};
use std::io;
use std::process::{Child, Command};

const VARIABLE: &str = "MULAB_RUN";
/// The line of `/proc/PID/limits`.
const LIMIT: &str = "Max file locks";
/// A mark is an identity of eleven digits, and then seven that count the runs.
const IDENTITIES: u64 = 10_u64.pow(10);
const RUNS: u64 = 10_u64.pow(7);

#[derive(Clone, Copy)]
pub(super) struct Mark(u64);

impl Mark {
    pub(super) fn new_identity() -> u64 {
        IDENTITIES + RandomState::new().hash_one(std::process::id()) % (9 * IDENTITIES)
    }

    pub(super) fn new(identity: u64, run: u64) -> Self {
        Self(identity * RUNS + run % RUNS)
    }

    /// For `grep`, to find every mark of an identity in an environment and among limits.
    pub(super) fn patterns(identity: u64) -> [String; 2] {
        [format!("{VARIABLE}={identity}"), format!("^{LIMIT}  *{identity}")]
    }

    pub(super) fn is_in_environment(self, environment: &str) -> bool {
        let own = format!("{VARIABLE}={}", self.0);
        environment.split('\0').any(|entry| entry == own)
    }

    pub(super) fn is_in_limits(self, limits: &str) -> bool {
        let line = limits.lines().find_map(|line| line.strip_prefix(LIMIT));
        line.and_then(|line| line.split_whitespace().next()?.parse().ok()) == Some(self.0)
    }

    /// Starts a command with this mark. `before` is called at the last moment.
    pub(super) fn spawn<T>(
        self,
        command: &mut Command,
        before: impl FnOnce() -> T,
    ) -> io::Result<(T, Child)> {
        command.env(VARIABLE, self.0.to_string());
        self.while_worn(|| Ok((before(), command.spawn()?)))
    }

    /// A child can only inherit a limit, so this process takes it on for a moment.
    #[cfg(target_os = "linux")]
    fn while_worn<T>(self, spawn: impl FnOnce() -> T) -> T {
        use std::sync::{Mutex, PoisonError};

        use rustix::process::{Resource, Rlimit, getrlimit, setrlimit};

        static TURN: Mutex<()> = Mutex::new(());
        let _turn = TURN.lock().unwrap_or_else(PoisonError::into_inner);
        let usual = getrlimit(Resource::Locks);
        // Under a lower hard limit there is only the environment.
        let _ = setrlimit(Resource::Locks, Rlimit { current: Some(self.0), ..usual });
        let result = spawn();
        let _ = setrlimit(Resource::Locks, usual);
        result
    }

    #[cfg(not(target_os = "linux"))]
    fn while_worn<T>(self, spawn: impl FnOnce() -> T) -> T {
        spawn()
    }
}
