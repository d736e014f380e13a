//! PDL and game logic evaluated from their definitions, on models of at most 64 states.
//!
//! Invariant: `reach(program, goal)` is the set of states from which Angel can end the program in
//! `goal`. In PDL she makes every choice. No formula of the μ-calculus is built.

use crate::Model;
use crate::model::structure::{State, StateId, Successors};
use crate::testing::programs::{Claim, Program};

/// A set of states, as bits.
type States = u64;

/// Whether the claim holds in the initial state, unless the model is too large.
pub(super) fn holds(claim: &Claim, model: &Model) -> Option<bool> {
    let fits = model.states.len() <= States::BITS as usize;
    fits.then(|| contains(truth(claim, model), model.initial))
}

fn contains(states: States, state: StateId) -> bool {
    states >> state.index() & 1 == 1
}

fn select(model: &Model, wanted: impl Fn(&State) -> bool) -> States {
    (0..).zip(&model.states).map(|(place, state)| States::from(wanted(state)) << place).sum()
}

fn truth(claim: &Claim, model: &Model) -> States {
    match claim {
        Claim::Atom(name) => {
            select(model, |state| state.atoms.iter().any(|it| model.atoms[it.index()] == *name))
        }
        Claim::Not(claim) => !truth(claim, model),
        Claim::And(left, right) => truth(left, model) & truth(right, model),
        Claim::Or(left, right) => truth(left, model) | truth(right, model),
        Claim::Diamond(program, goal) => reach(program, truth(goal, model), model),
        Claim::Box(program, goal) => !reach(program, !truth(goal, model), model),
    }
}

fn reach(program: &Program, goal: States, model: &Model) -> States {
    match program {
        Program::Action(name) => select(model, |state| match &state.successors {
            Successors::Labelled { edges, family } => {
                edges.iter().any(|edge| {
                    model.labels[edge.label.index()] == *name && contains(goal, edge.to)
                }) || family.iter().any(|set| {
                    model.labels[set.label.index()] == *name
                        && set.states.iter().all(|&to| contains(goal, to))
                })
            }
            Successors::Game(_) => false,
        }),
        Program::Test(claim) => truth(claim, model) & goal,
        Program::Sequence(first, second) => reach(first, reach(second, goal, model), model),
        Program::Choice(left, right) => reach(left, goal, model) | reach(right, goal, model),
        Program::DemonChoice(left, right) => reach(left, goal, model) & reach(right, goal, model),
        Program::Dual(game) => !reach(game, !goal, model),
        Program::Iteration(body) => limit(0, |won| goal | reach(body, won, model)),
        Program::DemonIteration(body) => limit(!0, |safe| goal & reach(body, safe, model)),
    }
}

fn limit(mut states: States, step: impl Fn(States) -> States) -> States {
    loop {
        let next = step(states);
        if next == states {
            return states;
        }
        states = next;
    }
}
