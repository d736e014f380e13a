//! Limits on time and memory that hold whatever a command is doing.
//!
//! Invariant: while a command works on a formula, it has left a [`Will`] that says what to answer if
//! the work must be abandoned, and where to go on. Computations normally end by themselves, through
//! their budgets. If one does not, as in the parser or in one huge allocation, a thread that watches
//! the clock and the memory carries out the will. It goes on with the other formulas in a new
//! program image, which also gives all memory back.
//!
//! Under `ulimit -v` or `-d` an allocation can fail, which aborts. There the command runs in a child,
//! and a [`supervisor`] carries out the will.

mod machine;
mod supervisor;
mod will;

use std::ffi::OsString;
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::thread;
use std::time::{Duration, Instant};

use crate::base::memory;
pub(crate) use supervisor::{Purpose, supervise};
use will::Cause;
pub(crate) use will::{Resumption, Will};

/// How long after its deadline a computation may take to end by itself.
const GRACE: Duration = Duration::from_millis(300);
/// Most commands are over before the first look.
const FIRST_PAUSE: Duration = Duration::from_millis(4);
const PAUSES: (Duration, Duration) = (Duration::from_millis(1), Duration::from_millis(50));
/// Memory is looked at so often that growth of this many bytes a second stays within the limit.
const FASTEST_GROWTH: f64 = 4e9;
/// The time between two looks at what the machine has left, which other programs change.
const MACHINE_PAUSE: Duration = Duration::from_millis(100);

/// The text of a command's formulas.
pub(crate) type Text = Arc<dyn AsRef<str> + Send + Sync>;

/// What `--memory-limit` means to a command.
#[derive(Clone, Copy)]
pub(crate) enum MemoryLimit {
    /// The process stays within so many bytes, at the price of the formula at hand.
    Strict(Option<u64>),
    /// The solves that are under way end at so many bytes, for a command that leaves no will.
    Shared(Option<u64>),
}

struct State {
    will: Option<Will>,
    deadline: Option<Instant>,
    /// With the memory that the process had once it was loaded.
    text: Option<(Text, u64)>,
}

static STATE: Mutex<State> = Mutex::new(State { will: None, deadline: None, text: None });
/// The memory and its limit at the last look.
static RESIDENT: AtomicU64 = AtomicU64::new(0);
static LIMIT: AtomicU64 = AtomicU64::new(u64::MAX);

fn state() -> MutexGuard<'static, State> {
    STATE.lock().unwrap_or_else(PoisonError::into_inner)
}

/// The arguments of the process, without those that one image of it passes to the next.
pub(crate) fn arguments() -> impl Iterator<Item = OsString> {
    let own = internal_arguments().count();
    std::env::args_os().take(1).chain(std::env::args_os().skip(1 + own))
}

fn internal_arguments() -> impl Iterator<Item = String> {
    let words = std::env::args_os().skip(1).map_while(|word| word.into_string().ok());
    words.take_while(|word| word == supervisor::FLAG || Resumption::parse(word).is_some())
}

/// Where this process is to go on, if it follows another. The formulas are then on standard input.
pub(crate) fn resumption() -> Option<Resumption> {
    internal_arguments().find_map(|word| Resumption::parse(&word))
}

/// Starts the thread that watches. Without it the budgets still hold, so a failure is no error.
pub(crate) fn enforce(limit: MemoryLimit) {
    let _ = thread::Builder::new().stack_size(256 << 10).spawn(move || watch(limit));
}

fn watch(limit: MemoryLimit) {
    let (strict, shared) = match limit {
        MemoryLimit::Strict(bytes) => (bytes, None),
        // One allocation may take twice of what there is, and must not fail.
        MemoryLimit::Shared(bytes) => {
            (None, bytes.into_iter().chain(machine::address_space().map(|all| all / 3)).min())
        }
    };
    let (mut pause, mut alarmed_at) = (FIRST_PAUSE, 0);
    let mut allowance: Option<(u64, Instant)> = None;
    loop {
        thread::sleep(pause);
        let resident = memory::resident().unwrap_or(0);
        allowance.take_if(|(_, since)| since.elapsed() > MACHINE_PAUSE);
        let fresh = || (machine::allowance(resident), Instant::now());
        let hard = allowance.get_or_insert_with(fresh).0.min(strict.unwrap_or(u64::MAX));
        let soft = (hard - hard / 16).min(shared.unwrap_or(u64::MAX));
        RESIDENT.store(resident, Ordering::Relaxed);
        LIMIT.store(hard.min(machine::address_space().unwrap_or(hard)), Ordering::Relaxed);

        let state = state();
        if resident > hard {
            abandon(&state, Cause::Memory);
        } else if state.deadline.is_some_and(|deadline| deadline.elapsed() > GRACE) {
            abandon(&state, Cause::Time);
        }
        drop(state);
        if resident <= soft {
            alarmed_at = 0;
        } else if resident > alarmed_at {
            memory::raise_alarm();
            alarmed_at = resident + soft / 256;
        }
        let safe = Duration::from_secs_f64(soft.saturating_sub(resident) as f64 / FASTEST_GROWTH);
        pause = safe.clamp(PAUSES.0, PAUSES.1);
    }
}

/// The lock on the state is held to the end, so the command cannot answer as well.
fn abandon(state: &State, cause: Cause) -> ! {
    let text = state.text.as_ref().map_or("", |(text, _)| (**text).as_ref());
    will::carry_out(state.will.as_ref(), cause, text.as_bytes())
}

/// Keeps the text of several formulas for a later image, since the input may be a pipe, or change.
pub(crate) fn keep(text: Text) {
    supervisor::send_text((*text).as_ref());
    state().text = Some((text, memory::resident().unwrap_or(0)));
}

/// Lets go of that text, once no formula is left.
pub(crate) fn release() {
    state().text = None;
}

/// Says what happens if the work from here on passes the deadline or the limit on memory.
pub(crate) fn leave(will: Will, deadline: Option<Instant>) {
    let mut state = state();
    supervisor::send_will(Some(&will));
    (state.will, state.deadline) = (Some(will), deadline);
}

/// Withdraws the will, before the command gives its own answer.
pub(crate) fn revoke() {
    let mut state = state();
    supervisor::send_will(None);
    (state.will, state.deadline) = (None, None);
}

/// Goes on in a new image if the last formula took much of the memory. The allocator may keep that
/// in pieces which the next formula cannot use.
pub(crate) fn refresh(next: Resumption) {
    let state = state();
    let Some((text, loaded)) = &state.text else { return };
    let above = |bytes: &AtomicU64| bytes.load(Ordering::Relaxed).saturating_sub(*loaded);
    if memory::alarms() > 0 || above(&RESIDENT) > above(&LIMIT) / 4 {
        // If that fails, this image is still there to go on.
        let _ = next.start((**text).as_ref().as_bytes());
    }
}
