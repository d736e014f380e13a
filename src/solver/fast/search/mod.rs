//! The fast engine: the satisfiability game, built and solved on the fly.
//!
//! [`explore`] walks the moves known so far and settles what needs no cycle. What is left is a
//! strongly connected component, whose game [`component`] solves. Where the satisfier loses,
//! [`refute`] either proves the loss final or finds her a move that avoids its cause.

mod arena;
mod clashes;
mod component;
mod expand;
mod explore;
mod extract;
#[cfg(feature = "testing")]
pub(crate) mod kernels;
mod parity;
mod positions;
mod refute;
mod saturation;
mod saturator;
mod sets;
mod ways;

use self::arena::Arena;
use self::positions::Positions;
use self::refute::Pools;
use self::saturator::Saturator;
use self::sets::Status;
use crate::base::budget::{Budget, Reason};
use crate::base::statistics::Statistics;
use crate::model::Model;
use crate::solver::fast::closure::Closure;
use crate::solver::fast::tracking::{Forest, Zones};
use crate::solver::onestep::OneStep;
use crate::syntax::Formula;

struct Search<'a> {
    closure: &'a Closure,
    zones: &'a Zones,
    budget: &'a Budget,
    statistics: &'a mut Statistics,
    one_step: &'a mut dyn OneStep,
    saturator: Saturator<'a>,
    positions: Positions<'a>,
    arena: Arena,
    pools: Pools,
    /// The work at which to look for clashing pairs next, unless all have been found.
    clashes_due: Option<u64>,
}

/// A model of the formula, not yet checked, or none if it is unsatisfiable.
pub(crate) fn solve(
    formula: &Formula,
    one_step: &mut dyn OneStep,
    budget: &Budget,
    statistics: &mut Statistics,
) -> Result<Option<Model>, Reason> {
    let closure = &Closure::new(formula, budget)?;
    let zones = &Zones::new(closure, budget)?;
    statistics.closure_size = closure.members().len() as u64;
    let mut search = Search {
        closure,
        zones,
        budget,
        statistics,
        one_step,
        saturator: Saturator::new(closure, zones),
        positions: Positions::new(closure),
        arena: Arena::new(closure),
        pools: Pools::default(),
        clashes_due: Some(budget.spent() + clashes::FIRST_DUE),
    };
    let root = search.arena.intern(&[closure.root], Forest::default());
    let explored = search.explore(root);
    search.statistics.nodes = search.arena.nodes.len() as u64;
    search.statistics.automaton_states = search.arena.forests.len() as u64;
    search.statistics.saturations = search.saturator.proposals;
    explored?;
    match search.arena.status(root) {
        Status::Won(_) => search.extract(formula, root).map(Some),
        Status::Lost(_) => Ok(None),
        Status::Open => unreachable!("exploring ends when the root is decided"),
    }
}
