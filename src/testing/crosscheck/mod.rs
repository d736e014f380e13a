//! Cross-checks: independent oracles judge what a solver says of generated formulas.
//!
//! Invariant: a contradiction is a proof that someone is wrong. An oracle that runs out of work or
//! finds no model is inconclusive, which never counts as agreement. All limits on mulab's own
//! methods are counts of work, so a seed gives the same judgements on every run.

mod embedding;
mod laws;
mod models;
mod monotony;
mod pinned;
mod planted;
mod probes;

mod case;
mod solvers;
mod usage;

mod oracles;
mod tally;

mod findings;

mod campaign;

#[cfg(test)]
mod wrong_solvers;

use rand::SeedableRng;

pub(crate) use campaign::{Campaign, Extent};
pub(crate) use case::{Case, Variety};
pub(crate) use findings::Findings;
pub(crate) use monotony::weaken;
pub(crate) use oracles::{Effort, Examiner, Judgement, check_verdict};
pub(crate) use solvers::{Builtin, External};
pub(crate) use tally::Tally;
pub(crate) use usage::Usage;

pub(crate) type Random = rand_chacha::ChaCha8Rng;

/// One of many independent streams of a seed.
pub(crate) fn random(seed: u64, stream: u64) -> Random {
    let mut random = Random::seed_from_u64(seed);
    random.set_stream(stream);
    random
}
