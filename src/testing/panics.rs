//! Catches a solver's panic, with its place.
//!
//! A fuzzer's panic hook aborts the process, which would leave nothing to shrink. So the first call
//! puts a hook in front of the one that is there, and passes on every panic but those it catches.

use std::cell::RefCell;
use std::panic::{self, AssertUnwindSafe};
use std::sync::Once;

thread_local! {
    /// While a panic would be caught here: the place of the last one, or an empty text.
    static PLACE: RefCell<Option<String>> = const { RefCell::new(None) };
}

/// A panic that was caught.
pub(super) struct Panic {
    /// Such as ` at src/lib.rs:7:9`, unless another hook has since replaced ours.
    pub(super) place: String,
    pub(super) message: String,
}

pub(super) fn catch<T>(job: impl FnOnce() -> T) -> Result<T, Panic> {
    static HOOK: Once = Once::new();
    HOOK.call_once(|| {
        let earlier = panic::take_hook();
        panic::set_hook(Box::new(move |info| {
            let place = info.location().map(|place| format!(" at {place}")).unwrap_or_default();
            let noted = PLACE.try_with(|slot| slot.borrow_mut().as_mut().map(|slot| *slot = place));
            if !matches!(noted, Ok(Some(()))) {
                earlier(info);
            }
        }));
    });
    let outer = PLACE.replace(Some(String::new()));
    let result = panic::catch_unwind(AssertUnwindSafe(job));
    let place = PLACE.replace(outer).unwrap_or_default();
    result.map_err(|payload| {
        let text = payload.downcast_ref::<String>().map(String::as_str);
        let message = text.or(payload.downcast_ref::<&str>().copied()).unwrap_or_default();
        Panic { place, message: message.to_owned() }
    })
}
