//! The bodies of the `cargo fuzz` targets. They are no part of the library's interface.
//!
//! Invariant: a target's result depends on its bytes alone. Every limit is a count of work, so an
//! input that is too slow is skipped in the same way on every run.

mod certificates;
mod programs;
mod readers;
mod round_trips;
mod solvers;

use arbitrary::Unstructured;

use crate::Logic;

/// A finding, in words.
type Checked = Result<(), String>;

/// A choice below `bound`, which is 0 once the bytes have run out.
fn choose(bytes: &mut Unstructured, bound: usize) -> usize {
    bytes.choose_index(bound).unwrap_or(0)
}

/// A fuzz target.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum Target {
    /// A generated formula of this logic, before the oracles.
    Differential(Logic),
    /// Every reader of formulas, and the round trip through the writers.
    Parsers,
    /// The reader of models, and the round trip.
    Models,
    /// The translations of PDL and game logic, against their own semantics.
    Programs,
    /// The one-step solvers against brute force.
    OneStep,
    /// Determinisation against the nondeterministic automaton, on lasso words.
    Determinisation,
    /// The certificate checker, against forgeries.
    Certificates,
}

impl Target {
    /// Panics if there is none of that name.
    pub fn named(name: &str) -> Self {
        match name {
            "parsers" => Self::Parsers,
            "models" => Self::Models,
            "programs" => Self::Programs,
            "one-step" => Self::OneStep,
            "determinisation" => Self::Determinisation,
            "certificates" => Self::Certificates,
            logic => Self::Differential(logic.parse().expect("the name of a fuzz target")),
        }
    }

    /// Panics with the finding, if there is one.
    pub fn run(self, bytes: &[u8]) {
        let checked = match self {
            Self::Differential(logic) => solvers::differential(logic, bytes),
            Self::Parsers => readers::parsers(bytes),
            Self::Models => readers::models(bytes),
            Self::Programs => programs::check(bytes).map(drop),
            Self::OneStep => solvers::one_step(bytes),
            Self::Determinisation => solvers::determinisation(bytes),
            Self::Certificates => certificates::check(bytes),
        };
        if let Err(finding) = checked {
            panic!("\n{finding}");
        }
    }

    /// What the bytes stand for. Nothing is solved, so this is safe on an input that crashes.
    pub fn describe(self, bytes: &[u8]) -> String {
        match self {
            Self::Differential(logic) => solvers::case(logic, bytes).formula().to_file_text(),
            Self::Parsers | Self::Models => String::from_utf8_lossy(bytes).into_owned(),
            Self::Programs => programs::describe(bytes),
            Self::OneStep => solvers::describe_one_step(bytes),
            Self::Determinisation => solvers::tracked_formula(bytes).0.to_file_text(),
            Self::Certificates => certificates::describe(bytes),
        }
    }
}
