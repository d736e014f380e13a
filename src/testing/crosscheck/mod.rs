//! Cross-checks: independent oracles judge what a solver says of generated formulas.
//!
//! Invariant: a contradiction is a proof that someone is wrong. An oracle that runs out of work or
//! finds no model is inconclusive, which never counts as agreement. All limits on mulab's own
//! methods are counts of work, so a seed gives the same judgements on every run.

mod embedding;
mod extended;
mod fitting;
mod laws;
mod models;
mod monotony;
mod pinned;
mod planted;
mod probes;
mod remainders;
mod unmixing;

mod problem;
mod solvers;
mod symptom;
mod usage;

mod contradiction;
mod oracles;

#[cfg(feature = "harness")]
mod campaign;
#[cfg(feature = "harness")]
mod external;
#[cfg(feature = "harness")]
mod findings;
#[cfg(feature = "harness")]
mod setup;
#[cfg(feature = "harness")]
mod tally;

#[cfg(test)]
mod wrong_solvers;

use rand::SeedableRng;

pub(crate) use contradiction::Contradiction;
pub(crate) use monotony::weaken;
pub(crate) use oracles::{Effort, Examination, Examiner, Judgement, check_verdict, tuning};
pub(crate) use problem::Problem;
pub(crate) use solvers::{Builtin, Proofs, Reply, Solver};
pub(crate) use usage::Usage;
#[cfg(feature = "harness")]
pub(crate) use {
    campaign::{Campaign, Extent},
    external::External,
    findings::{Findings, Known},
    setup::Readiness,
    tally::Tally,
};

pub(crate) type Random = rand_chacha::ChaCha8Rng;

/// One of many independent streams of a seed.
pub(crate) fn random(seed: u64, stream: u64) -> Random {
    let mut random = Random::seed_from_u64(seed);
    random.set_stream(stream);
    random
}
