//! The engine's inner operations, set up so that a benchmark can repeat each one alone.

use std::hint::black_box;

use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::parity::{Game, Player};
use super::positions::Positions;
use super::saturator::{Proposal, Saturated, Saturator};
use super::sets::Sets;
use crate::base::budget::{Budget, Reason};
use crate::solver::fast::closure::Closure;
use crate::solver::fast::sat::Lit;
use crate::solver::fast::tracking::{Forest, Priority, Zones};
use crate::solver::onestep::{Position, Problem, Solvers};
use crate::syntax::Formula;

/// Times the operation that it is given.
pub(crate) type Timer<'a> = &'a mut dyn FnMut(&mut dyn FnMut());

/// Steps taken before one is timed, so that the trees have grown.
const WARM_UP: usize = 6;

fn prepare(formula: &Formula) -> Result<(Closure, Zones, Budget), Reason> {
    let budget = Budget::unlimited();
    let closure = Closure::new(formula, &budget)?;
    let zones = Zones::new(&closure, &budget)?;
    Ok((closure, zones, budget))
}

fn saturated(proposal: Proposal) -> Result<Saturated, Reason> {
    match proposal {
        Proposal::Saturated(saturated) => Ok(saturated),
        Proposal::Core(_) => Err(Reason::Fault("the benchmark has no saturation".to_owned())),
    }
}

/// Saturating the formula itself.
pub(crate) fn saturation(formula: &Formula, time: Timer<'_>) -> Result<(), Reason> {
    let (closure, zones, budget) = prepare(formula)?;
    let mut saturator = Saturator::new(&closure, &zones, &budget, None);
    let mut propose = || saturator.propose(&[closure.root], &Forest::default(), &[], &budget);
    saturated(propose()?)?;
    time(&mut || drop(black_box(propose())));
    Ok(())
}

/// One transition of the deterministic automaton, on the selection of every argument.
pub(crate) fn determinisation(formula: &Formula, time: Timer<'_>) -> Result<(), Reason> {
    let (closure, zones, budget) = prepare(formula)?;
    let (mut saturator, mut positions) =
        (Saturator::new(&closure, &zones, &budget, None), Positions::new(&closure));
    let (mut set, mut forest): (Vec<Lit>, Forest) = (vec![closure.root], Forest::default());
    let mut all: Vec<Position> = Vec::new();
    for round in 0..=WARM_UP {
        if round > 0 {
            positions.formulas(&all, &mut set);
            forest = forest.step(positions.traces(&all), &zones).0;
        }
        let next = saturated(saturator.propose(&set, &forest, &[], &budget)?)?;
        positions.lay_out(&next.literals, &next.flow);
        all = (0..positions.count()).map(Position::new).collect();
    }
    time(&mut || drop(black_box(forest.step(positions.traces(&all), &zones))));
    Ok(())
}

/// The one-step problem of a conjunction of modal literals.
pub(crate) fn one_step(formula: &Formula, time: Timer<'_>) -> Result<(), Reason> {
    let (closure, zones, budget) = prepare(formula)?;
    let proposal = Saturator::new(&closure, &zones, &budget, None).propose(
        &[closure.root],
        &Forest::default(),
        &[],
        &budget,
    )?;
    let state = saturated(proposal)?;
    let mut positions = Positions::new(&closure);
    positions.lay_out(&state.literals, &state.flow);
    let forbidden = &positions.known_conflicts(&Sets::new(closure.table_size(), &budget), &budget);
    let problem =
        Problem { positions: positions.count(), literals: &positions.literals, forbidden };
    let solve = || Solvers::new(formula, &None).of(positions.label).solve(problem, &budget);
    solve()?;
    time(&mut || drop(black_box(solve())));
    Ok(())
}

/// Solving a seeded random parity game.
pub(crate) fn game(vertices: u32, priorities: usize, time: Timer<'_>) {
    let mut rng = ChaCha8Rng::seed_from_u64(0);
    let mut game = Game::default();
    for _ in 0..vertices {
        let owner = if rng.random() { Player::Satisfier } else { Player::Refuter };
        let node = rng.random_range(0..priorities / 2);
        let priority = if rng.random() { Priority::green(node) } else { Priority::removed(node) };
        game.add(owner, priority, &[(); 3].map(|()| rng.random_range(0..vertices)));
    }
    time(&mut || drop(black_box(game.solve(&Budget::unlimited()))));
}
