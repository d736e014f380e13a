//! The solver's front door: run an engine, then doubt its model.

mod linear;
mod nonlinear;

pub(crate) mod onestep;

pub(crate) mod fast;
pub(crate) mod paper;

#[cfg(feature = "harness")]
pub(crate) mod cores;

use std::time::{Duration, Instant};

use smallvec::SmallVec;

use crate::base::budget::{Budget, Cancel, Reason};
use crate::base::statistics::Statistics;
use crate::model::structure::{State, StateId, Successors};
use crate::model::{self, CheckError, Model};
use crate::solver::fast::search;
use crate::solver::paper::Propagation::{Final, OnTheFly};
use crate::syntax::Formula;
use crate::syntax::tree::LabelId;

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
pub fn solve(formula: &Formula, options: &Options) -> Outcome {
    let budget = Budget::new(options.timeout, options.work_limit, options.cancel.clone());
    let mut statistics = Statistics::default();
    let start = Instant::now();
    let found = run_engine(formula, options, &budget, &mut statistics);
    statistics.solving_time = start.elapsed();
    let verdict = match found {
        Ok(Some(model)) => {
            let checked = certify(formula, model, &budget, &mut statistics);
            statistics.checking_time = start.elapsed() - statistics.solving_time;
            checked.map_or_else(Verdict::Unknown, Verdict::Sat)
        }
        Ok(None) => Verdict::Unsat,
        Err(reason) => Verdict::Unknown(reason),
    };
    statistics.work = budget.spent();
    Outcome { verdict, statistics }
}

fn run_engine(
    formula: &Formula,
    options: &Options,
    budget: &Budget,
    statistics: &mut Statistics,
) -> Result<Option<Model>, Reason> {
    let mut one_step = onestep::solver_for(formula.logic, formula.agents, &options.smt_solver);
    match options.engine {
        Engine::Fast => search::solve(formula, one_step.as_mut(), budget, statistics),
        Engine::Paper => paper::solve(formula, OnTheFly, one_step.as_mut(), budget, statistics),
        Engine::PaperFinal => paper::solve(formula, Final, one_step.as_mut(), budget, statistics),
    }
}

/// Minimises an engine's model, and hands it on only if the model checker accepts it.
fn certify(
    formula: &Formula,
    found: Model,
    budget: &Budget,
    statistics: &mut Statistics,
) -> Result<Model, Reason> {
    let model = model::minimise(&found, budget)?;
    drop(found);
    match model::check(formula, &model, budget) {
        Ok(true) => {}
        Ok(false) => return Err(Reason::Fault("the model checker rejects the model".to_owned())),
        Err(CheckError::Undecided(reason)) => return Err(reason),
        Err(error) => return Err(Reason::Fault(format!("the model is malformed: {error}"))),
    }
    statistics.model_states = model.states.len() as u64;
    statistics.branching_width = model.states.iter().map(branching_width).max().unwrap_or(0) as u64;
    Ok(model)
}

/// The most states that a state leads to under one label.
fn branching_width(state: &State) -> usize {
    let mut targets: SmallVec<[(LabelId, StateId); 8]> = match &state.successors {
        Successors::Edges(edges) => edges.iter().map(|edge| (edge.label, edge.to)).collect(),
        Successors::Neighbourhoods(family) => {
            family.iter().flat_map(|set| set.states.iter().map(|&to| (set.label, to))).collect()
        }
        Successors::Game(game) => {
            game.outcomes.iter().map(|&to| (LabelId::default(), to)).collect()
        }
    };
    targets.sort_unstable();
    targets.dedup();
    targets.chunk_by(|a, b| a.0 == b.0).map(<[_]>::len).max().unwrap_or(0)
}
