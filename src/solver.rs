//! The solver's front door: run an engine, then doubt its model.

use std::time::Duration;

use crate::budget::{Cancel, Reason};
use crate::model::Model;
use crate::syntax::Formula;

/// A decision procedure.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Engine {
    /// The default engine.
    #[default]
    Fast,
    /// The algorithm of Hausmann and Schröder as written: a baseline and a second opinion.
    Paper,
    /// The same, propagating only once the whole graph is built.
    PaperFinal,
}

/// How to solve. The default has no limits.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Options {
    /// The decision procedure.
    pub engine: Engine,
    /// A limit on wall time, over solving and checking.
    pub timeout: Option<Duration>,
    /// A limit on [`Statistics::work`], which ends the same solves on every machine.
    pub work_limit: Option<u64>,
    /// A handle that stops the solve from another thread.
    pub cancel: Option<Cancel>,
    /// The command line of an SMT solver, such as `z3`, for non-linear problems.
    pub smt_solver: Option<String>,
}

/// The answer to "is this formula satisfiable?".
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Verdict {
    /// Yes, in this model, which the model checker has accepted.
    Sat(Model),
    /// No.
    Unsat,
    /// Undecided.
    Unknown(Reason),
}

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
    /// Wall time of the model checker.
    pub checking_time: Duration,
}

/// A verdict and its cost.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Outcome {
    /// The answer.
    pub verdict: Verdict,
    /// The cost.
    pub statistics: Statistics,
}

/// Decides whether a formula is satisfiable.
pub fn solve(_formula: &Formula, _options: &Options) -> Outcome {
    let reason = Reason::TooLarge("no engine is built in".to_owned());
    Outcome { verdict: Verdict::Unknown(reason), statistics: Statistics::default() }
}
