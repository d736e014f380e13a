//! The fast engine: the satisfiability game, built and solved on the fly.
//!
//! [`explore`] walks the moves known so far and settles what needs no cycle. What is left is a
//! strongly connected component, whose game [`component`] solves. Where the satisfier loses,
//! [`refute`] either proves the loss final or finds her a move that avoids its cause.

mod alike;
mod arena;
mod clashes;
mod component;
mod expand;
mod explore;
mod extract;
mod grades;
mod invariants;
#[cfg(feature = "testing")]
pub(crate) mod kernels;
mod lasting;
mod lean;
mod parity;
mod positions;
mod record;
mod refute;
mod saturation;
mod saturator;
mod sets;
mod waiting;
mod ways;

use self::alike::Streak;
use self::arena::Arena;
use self::invariants::Invariants;
use self::lasting::Lasting;
use self::lean::Ledger;
use self::positions::Positions;
use self::refute::Pools;
use self::saturator::Saturator;
use self::sets::Status;
use self::waiting::Waiters;
use crate::base::budget::{Budget, Reason};
use crate::base::statistics::Statistics;
use crate::base::tuning::{Technique, Threshold};
use crate::model::Model;
use crate::solver::fast::closure::Closure;
use crate::solver::fast::proof::{Derivation, Journal};
use crate::solver::fast::small::SmallModels;
use crate::solver::fast::tracking::{Forest, Zones};
use crate::solver::onestep::Solvers;
use crate::syntax::Formula;

struct Search<'a> {
    closure: &'a Closure,
    zones: &'a Zones,
    budget: &'a Budget,
    statistics: &'a mut Statistics,
    one_step: &'a mut Solvers,
    saturator: Saturator<'a>,
    positions: Positions<'a>,
    arena: Arena,
    pools: Pools,
    small_models: SmallModels<'a>,
    /// What that search has found. It cancels the game.
    small_model: Option<Model>,
    lasting: &'a Lasting,
    waiters: Waiters,
    streak: Streak,
    ledger: Ledger,
    /// The work at which to look for clashing pairs next, unless all have been found.
    clashes_due: Option<u64>,
}

/// A model of the formula, not yet checked, or none if it is unsatisfiable. If there is a place for
/// the `derivation`, that is left there however the search ends.
pub(crate) fn solve(
    formula: &Formula,
    one_step: &mut Solvers,
    budget: &Budget,
    statistics: &mut Statistics,
    derivation: Option<&mut Option<Derivation>>,
) -> Result<Option<Model>, Reason> {
    let closure = Closure::new(formula, budget)?;
    let zones = &Zones::new(&closure, budget)?;
    statistics.closure_size = closure.members().len() as u64;
    let journal = derivation.is_some().then(Journal::default);
    let lasting = &Lasting::new(&closure);
    let invariants = Invariants::new(&closure, zones, lasting, budget)?;
    let first_due = budget.spent() + budget.threshold(Threshold::PairGameDue) as u64;
    let mut search = Search {
        closure: &closure,
        zones,
        budget,
        statistics,
        one_step,
        saturator: Saturator::new(&closure, zones, budget, journal),
        positions: Positions::new(&closure),
        arena: Arena::new(&closure, budget),
        pools: Pools::default(),
        small_models: SmallModels::new(formula, &closure, zones, budget),
        small_model: None,
        lasting,
        streak: Streak::default(),
        ledger: Ledger::default(),
        waiters: Waiters::new(&closure, lasting, budget),
        clashes_due: budget.allows(Technique::PairGame).then_some(first_due),
    };
    search.saturator.impose(invariants);
    let found = search.decide(formula);
    let records = { search }.saturator.into_records();
    if let Some((place, (log, journal, choices))) = derivation.zip(records) {
        *place = Some(Derivation { closure, choices, log, journal });
    }
    found
}

impl Search<'_> {
    /// Gives the search for small models its turn, if that is due.
    fn look_for_small_model(&mut self, literals: usize) -> Result<(), Reason> {
        self.small_model = self.small_models.take_turn(literals, self.budget)?;
        if self.small_model.is_some() { Err(Reason::Cancelled) } else { Ok(()) }
    }

    fn decide(&mut self, formula: &Formula) -> Result<Option<Model>, Reason> {
        self.order_grades()?;
        let root = self.arena.intern(&[self.closure.root], Forest::default());
        let explored = self.explore(root);
        self.statistics.nodes = self.arena.nodes.len() as u64;
        self.statistics.automaton_states = self.arena.forests.len() as u64;
        self.statistics.saturations = self.saturator.proposals;
        if self.small_model.is_some() {
            return Ok(self.small_model.take());
        }
        explored?;
        match self.arena.status(root) {
            Status::Won(_) => self.extract(formula, root).map(Some),
            Status::Lost(_) => Ok(None),
            Status::Open => unreachable!("exploring ends when the root is decided"),
        }
    }
}
