//! The solver's front door: run an engine, then doubt its answer.

mod detached;
mod linear;
mod nonlinear;

pub(crate) mod onestep;

pub(crate) mod fast;
pub(crate) mod paper;

pub(crate) mod cores;

use std::time::{Duration, Instant};

use smallvec::SmallVec;

use crate::base::budget::{Budget, Cancel, Reason};
use crate::base::evidence::Evidence;
use crate::base::statistics::Statistics;
use crate::base::tuning::{Tuning, Uses};
use crate::certificate::{Certificate, VerifyError, check};
use crate::model::structure::{State, StateId, Successors};
use crate::model::{self, CheckError, Model};
use crate::number::meter::metered;
use crate::solver::fast::proof::Derivation;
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
    /// A limit in bytes on the resident memory of the whole process, which solves that run at the
    /// same time share. It works with any allocator, but only on Linux. The memory is looked at
    /// every few milliseconds, and a table that doubles in between can go beyond the limit.
    pub memory_limit: Option<u64>,
    /// A handle that stops the solve from another thread.
    pub cancel: Option<Cancel>,
    /// The command line of an SMT solver, such as `z3`, for non-linear problems.
    pub smt_solver: Option<String>,
    /// Whether [`Verdict::Unsat`] needs a [`Certificate`] that its checker accepts. This adds to
    /// the time, but not to the work. The fast engine makes it, whichever engine decides.
    pub certify: bool,
    /// Whether that checker also judges all else that the fast engine derives, whatever the
    /// verdict. This finds faults that have not led to a wrong answer yet.
    pub check_lemmas: bool,
}

impl Options {
    /// The limits, from now on.
    pub(crate) fn budget(&self) -> Budget {
        Budget::new(self.timeout, self.work_limit, self.cancel.clone())
            .heeding_memory(self.memory_limit)
    }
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
    /// What has been checked.
    pub evidence: Evidence,
    /// The proof of [`Verdict::Unsat`], if [`Options::certify`] asked for one.
    pub certificate: Option<Certificate>,
}

/// Decides whether a formula is satisfiable.
pub fn solve(formula: &Formula, options: &Options) -> Outcome {
    solve_tuned(formula, options, Tuning::default()).0
}

/// Also tells how often each technique was used.
pub(crate) fn solve_tuned(formula: &Formula, options: &Options, tuning: Tuning) -> (Outcome, Uses) {
    let mut budget = options.budget();
    budget.tuning = tuning;
    if (options.timeout.is_some() || options.cancel.is_some())
        && detached::has_long_numbers(formula)
    {
        let (start, own) = (Instant::now(), (formula.clone(), options.clone(), budget.twin()));
        match detached::run(&budget, move || solve_within(&own.0, &own.1, &own.2)) {
            Some(Ok(result)) => return result,
            Some(Err(reason)) => {
                let statistics = Statistics { solving_time: start.elapsed(), ..Default::default() };
                return (Outcome::unknown(reason, statistics), budget.uses());
            }
            None => {}
        }
    }
    solve_within(formula, options, &budget)
}

impl Outcome {
    fn unknown(reason: Reason, statistics: Statistics) -> Self {
        let verdict = Verdict::Unknown(reason);
        Self { verdict, statistics, evidence: Evidence::None, certificate: None }
    }
}

fn solve_within(formula: &Formula, options: &Options, budget: &Budget) -> (Outcome, Uses) {
    let mut statistics = Statistics::default();
    let mut derivation: Option<Derivation> = None;
    let start = Instant::now();
    let wanted = (options.certify || options.check_lemmas).then_some(&mut derivation);
    let found = counted(budget, || run_engine(formula, options, budget, &mut statistics, wanted));
    statistics.solving_time = start.elapsed();
    let has_checks = derivation.is_some() || options.certify || matches!(found, Ok(Some(_)));
    let lemmas = derivation.as_ref().filter(|_| options.check_lemmas);
    let check = |lemmas| uncounted(budget, || check_lemmas(formula, lemmas, budget));
    let lemmas = lemmas.map_or(Ok(Evidence::None), check);
    let refuted = lemmas.clone().unwrap_or_default();
    let checked = match lemmas.and(found) {
        Ok(Some(model)) => counted(budget, || check_model(formula, model, budget, &mut statistics))
            .map(|model| (Verdict::Sat(model), Evidence::Model, None)),
        Ok(None) if options.certify => {
            uncounted(budget, || certify(formula, derivation, options, budget))
                .map(|(evidence, certificate)| (Verdict::Unsat, evidence, Some(certificate)))
        }
        Ok(None) => Ok((Verdict::Unsat, refuted, None)),
        Err(reason) => Err(reason),
    };
    if has_checks {
        statistics.checking_time = start.elapsed() - statistics.solving_time;
    }
    statistics.work = budget.spent();
    let outcome = match checked {
        Ok((verdict, evidence, certificate)) => {
            Outcome { verdict, statistics, evidence, certificate }
        }
        Err(reason) => Outcome::unknown(reason, statistics),
    };
    (outcome, budget.uses())
}

/// Runs a phase, and adds the arithmetic of its long numbers to the work.
fn counted<T>(budget: &Budget, phase: impl FnOnce() -> Result<T, Reason>) -> Result<T, Reason> {
    match metered(budget.twin(), phase) {
        (result, 0) => result,
        (result, work) => {
            let paid = budget.spend(usize::try_from(work).unwrap_or(usize::MAX));
            result.and_then(|value| paid.map(|()| value))
        }
    }
}

/// Runs a phase that is no part of the work, but is under the other limits.
fn uncounted<T>(budget: &Budget, phase: impl FnOnce() -> Result<T, Reason>) -> Result<T, Reason> {
    metered(budget.aside(), phase).0
}

fn run_engine(
    formula: &Formula,
    options: &Options,
    budget: &Budget,
    statistics: &mut Statistics,
    derivation: Option<&mut Option<Derivation>>,
) -> Result<Option<Model>, Reason> {
    let one_step = &mut onestep::Solvers::new(formula, &options.smt_solver);
    match options.engine {
        Engine::Fast => search::solve(formula, one_step, budget, statistics, derivation),
        Engine::Paper => paper::solve(formula, OnTheFly, one_step, budget, statistics),
        Engine::PaperFinal => paper::solve(formula, Final, one_step, budget, statistics),
    }
}

/// Has the checker accept a refutation. If the engine has left no derivation, the fast one runs.
fn certify(
    formula: &Formula,
    mut derivation: Option<Derivation>,
    options: &Options,
    budget: &Budget,
) -> Result<(Evidence, Certificate), Reason> {
    let budget = &budget.aside();
    if derivation.is_none() {
        let fast = Options { engine: Engine::Fast, ..options.clone() };
        let run = |budget: &Budget| {
            run_engine(formula, &fast, budget, &mut Statistics::default(), Some(&mut derivation))
        };
        let found = budget.attempt(options.work_limit.unwrap_or(u64::MAX), run)?;
        if found.ok_or(Reason::WorkLimit)?.is_some() {
            return Err(Reason::Fault(
                "the fast engine says sat, so there is no certificate".into(),
            ));
        }
    }
    let derivation = derivation.expect("a search that ends leaves its derivation");
    let certificate = derivation.refutation(formula, budget)?;
    let evidence =
        check::refutation(&certificate, formula, budget).map_err(rejected("certificate"))?;
    Ok((evidence, certificate))
}

/// Tells what the lemmas are worth as evidence of `unsat`.
fn check_lemmas(
    formula: &Formula,
    derivation: &Derivation,
    budget: &Budget,
) -> Result<Evidence, Reason> {
    let budget = &budget.aside();
    let lemmas = derivation.lemmas(formula, budget)?;
    Ok(match check::lemmas(&lemmas, formula, budget).map_err(rejected("lemmas"))? {
        false => Evidence::None,
        true if lemmas.trusted_steps() > 0 => Evidence::Partial,
        true => Evidence::Certificate,
    })
}

fn rejected(what: &str) -> impl Fn(VerifyError) -> Reason {
    move |error| match error {
        VerifyError::Rejected(cause) => {
            Reason::Fault(format!("the checker rejects the {what}: {cause}"))
        }
        VerifyError::Undecided(reason) => reason,
    }
}

/// Minimises an engine's model, and hands it on only if the model checker accepts it.
fn check_model(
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
        Successors::Labelled { edges, family } => {
            let members =
                family.iter().flat_map(|set| set.states.iter().map(|&to| (set.label, to)));
            edges.iter().map(|edge| (edge.label, edge.to)).chain(members).collect()
        }
        Successors::Game(game) => {
            game.outcomes.iter().map(|&to| (LabelId::default(), to)).collect()
        }
    };
    targets.sort_unstable();
    targets.dedup();
    targets.chunk_by(|a, b| a.0 == b.0).map(<[_]>::len).max().unwrap_or(0)
}
