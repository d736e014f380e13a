//! The counters that every engine fills in.

use std::time::Duration;

/// What a solve cost. All but the times are the same on every run that reaches no time limit.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Statistics {
    /// Elementary steps of all kinds, model checking included.
    pub work: u64,
    /// Formulas in the closure.
    pub closure_size: u64,
    /// Nodes of the game.
    pub nodes: u64,
    /// States of the deterministic tracking automaton that were built.
    pub automaton_states: u64,
    /// Propositional saturations found.
    pub saturations: u64,
    /// One-step problems solved.
    pub one_step_problems: u64,
    /// Parity games solved.
    pub games: u64,
    /// States of the model, or 0.
    pub model_states: u64,
    /// The most successors that a state of the model has under one label, or 0.
    pub branching_width: u64,
    /// Wall time of the search.
    pub solving_time: Duration,
    /// Wall time of checking the model, or of making and checking the certificate.
    pub checking_time: Duration,
}
