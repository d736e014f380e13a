//! The algorithm of Hausmann and Schröder, "Optimal Satisfiability Checking for Arithmetic
//! μ-Calculi", as written: a baseline and a second opinion.
//!
//! It shares the operators and the one-step solvers with the fast engine, and nothing else. The
//! modules follow the paper in order. This one is its Algorithm 1.

mod terms;

mod guarding;
mod normal_form;

mod closure;
mod tracking;

mod buchi;
mod safra;

mod graph;
mod one_step;
mod propagation;
mod strategy;

#[cfg(any(test, feature = "testing"))]
pub(crate) mod lasso;
#[cfg(test)]
mod tests;

use std::collections::VecDeque;

use crate::base::budget::{Budget, Reason};
use crate::base::statistics::Statistics;
use crate::model::Model;
use crate::solver::onestep::{Assembly, Solvers};
use crate::syntax::Formula;
use buchi::Buchi;
use closure::Closure;
use graph::{Graph, NodeId};
use one_step::Problems;
use propagation::{Unexpanded, Winning};

/// When the optional propagation step is taken.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Propagation {
    /// Each time that the graph has doubled.
    OnTheFly,
    /// Never, so that the whole graph is built.
    Final,
}

/// The expansions before the first optional propagation.
const FIRST_ROUND: usize = 32;

/// A model of the formula, or `None` if it has none.
pub(crate) fn solve(
    formula: &Formula,
    mode: Propagation,
    solvers: &mut Solvers,
    budget: &Budget,
    statistics: &mut Statistics,
) -> Result<Option<Model>, Reason> {
    let closure = Closure::new(formula, budget)?;
    statistics.closure_size = closure.len() as u64;
    let buchi = Buchi::new(&closure, budget)?;
    let graph = Graph::new(&buchi, formula.labels.len());
    let assembly = Assembly::new(formula, solvers, budget)?;
    let problems = Problems::new(&closure, solvers);
    let mut run = GlobalCaching { graph, problems, propagations: 0, budget };
    let winning = run.decide(mode);
    statistics.nodes = run.graph.expanded() as u64;
    statistics.automaton_states = run.graph.len() as u64;
    statistics.saturations = run.graph.states() as u64;
    statistics.one_step_problems = run.problems.solved() as u64;
    statistics.games = run.propagations;
    let Some(e) = winning? else { return Ok(None) };
    strategy::model(formula, &run.graph, &run.problems, &e, assembly, budget).map(Some)
}

struct GlobalCaching<'a> {
    graph: Graph<'a>,
    problems: Problems<'a>,
    propagations: u64,
    budget: &'a Budget,
}

impl GlobalCaching<'_> {
    /// The set E, once it has the initial node.
    fn decide(&mut self, mode: Propagation) -> Result<Option<Winning>, Reason> {
        let mut unexpanded = VecDeque::from([NodeId::INITIAL]);
        loop {
            // Steps 1 and 3: expansion.
            let goal = match mode {
                Propagation::OnTheFly => FIRST_ROUND.max(2 * self.graph.expanded()),
                Propagation::Final => usize::MAX,
            };
            while self.graph.expanded() < goal
                && let Some(node) = unexpanded.pop_front()
            {
                unexpanded.extend(self.graph.expand(node, self.budget)?);
            }

            // Steps 2 and 4: propagation.
            let e = self.propagate(Unexpanded::Lost)?;
            if e.contains(NodeId::INITIAL) {
                return Ok(Some(e));
            } else if self.graph.expanded() == self.graph.len() {
                return Ok(None);
            }
            // As g is the dual of f, A is the complement of this set.
            let not_a = self.propagate(Unexpanded::Won)?;
            if !not_a.contains(NodeId::INITIAL) {
                return Ok(None);
            }

            // The order of expansion is free, so nodes that only decided nodes lead to can wait.
            let is_undecided = |node| not_a.contains(node) && !e.contains(node);
            unexpanded = self.graph.frontier(is_undecided, self.budget)?;
            if unexpanded.is_empty() {
                return Err(Reason::Fault("E and A leave an expanded graph undecided".to_owned()));
            }
        }
    }

    fn propagate(&mut self, unexpanded: Unexpanded) -> Result<Winning, Reason> {
        self.propagations += 1;
        propagation::propagate(&self.graph, &mut self.problems, unexpanded, self.budget)
    }
}

/// Keeps a table that can grow exponentially to about a gibibyte.
fn limit_size(words: usize, what: &str) -> Result<(), Reason> {
    if words > 1 << 27 {
        return Err(Reason::TooLarge(format!("the paper engine's {what}")));
    }
    Ok(())
}
