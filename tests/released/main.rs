//! What release 0.1.0 promised: programs written against it keep working, what it stored opens
//! whole, and its seeds give their formulas.
//!
//! A failure here is a broken promise, so mend the code and leave the tests and fixtures alone.
//! Work counts, messages, and which model is found are not promised, and nothing here pins them.

/// Fails to compile unless each type has the traits, and those that the compiler gave it.
macro_rules! implements {
    ($($kind:ty),+: $($bounds:tt)+) => {{
        fn check<T>()
        where
            T: $($bounds)+,
            T: Clone + std::fmt::Debug + Send + Sync + Unpin + 'static,
            T: std::panic::UnwindSafe + std::panic::RefUnwindSafe,
        {
        }
        $(check::<$kind>();)+
    }};
}

// These two also run without the feature `harness`.
mod library;
mod models;

#[cfg(feature = "harness")]
mod commands;
#[cfg(feature = "harness")]
mod findings;
#[cfg(feature = "harness")]
mod folder;
#[cfg(feature = "harness")]
mod formulas;
#[cfg(feature = "harness")]
mod generators;
#[cfg(feature = "harness")]
mod manifest;
#[cfg(feature = "harness")]
mod seeds;
#[cfg(feature = "harness")]
mod studies;

const FIXTURES: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/released/fixtures");

/// The released logics. `Logic::ALL` may grow.
const LOGICS: [&str; 9] = [
    "relational",
    "serial",
    "linear",
    "graded",
    "presburger",
    "probabilistic",
    "polynomial",
    "monotone",
    "coalition",
];

fn fixture(name: &str) -> String {
    std::fs::read_to_string(format!("{FIXTURES}/{name}")).expect(name)
}
