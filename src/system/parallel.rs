//! Work on several cores.

use std::num::NonZeroUsize;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Condvar, Mutex, PoisonError};
use std::{panic, thread};

/// More threads than this may fail to start.
const MOST_THREADS: usize = 1024;

/// The cores that this process may use.
pub(crate) fn cores() -> NonZeroUsize {
    thread::available_parallelism().unwrap_or(NonZeroUsize::MIN)
}

/// Maps the items on `jobs` threads, keeping their order. After a failure no more are begun.
pub(crate) fn try_map<T: Sync, R: Send, E: Send>(
    items: &[T],
    jobs: NonZeroUsize,
    work: impl Fn(&T) -> Result<R, E> + Sync,
) -> Result<Vec<R>, E> {
    let next = AtomicUsize::new(0);
    let take_turns = || {
        let places = std::iter::repeat_with(|| next.fetch_add(1, Ordering::Relaxed));
        let own = places.map_while(|place| Some((place, work(items.get(place)?))));
        let stop_on_failure = |(_, result): &(usize, Result<R, E>)| {
            if result.is_err() {
                next.store(items.len(), Ordering::Relaxed);
            }
        };
        own.inspect(stop_on_failure).collect::<Vec<_>>()
    };
    let mut results: Vec<_> = thread::scope(|scope| {
        let threads: Vec<_> =
            (0..jobs.get().min(items.len())).map(|_| scope.spawn(take_turns)).collect();
        let joined = threads.into_iter().map(|thread| thread.join());
        joined.flat_map(|own| own.unwrap_or_else(|cause| panic::resume_unwind(cause))).collect()
    });
    results.sort_by_key(|(place, _)| *place);
    results.into_iter().map(|(_, result)| result).collect()
}

/// Maps the items on all cores, keeping their order.
pub(crate) fn map<T: Sync, R: Send>(items: &[T], work: impl Fn(&T) -> R + Sync) -> Vec<R> {
    let Ok(results) = try_map(items, cores(), |item| Ok::<R, std::convert::Infallible>(work(item)));
    results
}

/// Works through the items on `jobs` threads. An item may give rise to more, which are taken before
/// all others and in their order. After a failure no more are begun.
pub(crate) fn try_unfold<T: Send, E: Send>(
    items: impl Iterator<Item = T> + Send,
    jobs: NonZeroUsize,
    work: impl Fn(T) -> Result<Vec<T>, E> + Sync,
) -> Result<(), E> {
    struct Queue<T, I, E> {
        /// The next comes last.
        arisen: Vec<T>,
        items: I,
        busy: usize,
        failure: Option<thread::Result<E>>,
    }

    let queue = Mutex::new(Queue { arisen: Vec::new(), items, busy: 0, failure: None });
    let (lock, change) = (|| queue.lock().unwrap_or_else(PoisonError::into_inner), Condvar::new());
    let take_turns = || {
        let mut queue = lock();
        while queue.failure.is_none() {
            let Some(item) = queue.arisen.pop().or_else(|| queue.items.next()) else {
                if queue.busy == 0 {
                    return;
                }
                queue = change.wait(queue).unwrap_or_else(PoisonError::into_inner);
                continue;
            };
            queue.busy += 1;
            drop(queue);
            // The others would wait for ever for a thread that had panicked.
            let result = panic::catch_unwind(panic::AssertUnwindSafe(|| work(item)));
            queue = lock();
            queue.busy -= 1;
            match result {
                Ok(Ok(more)) => queue.arisen.extend(more.into_iter().rev()),
                Ok(Err(error)) => drop(queue.failure.get_or_insert(Ok(error))),
                Err(cause) => queue.failure = Some(Err(cause)),
            }
            change.notify_all();
        }
    };
    thread::scope(|scope| {
        (0..jobs.get().min(MOST_THREADS)).for_each(|_| drop(scope.spawn(take_turns)))
    });
    let failure = lock().failure.take();
    failure
        .map_or(Ok(()), |failure| Err(failure.unwrap_or_else(|cause| panic::resume_unwind(cause))))
}
