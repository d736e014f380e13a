use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::{kripke, path};
use crate::base::budget::Budget;
use crate::base::logic::Logic;
use crate::model::samples::{Setting, random_formula, random_model};
use crate::model::structure::{StateId, Successors};
use crate::model::{Model, minimise};

fn minimal(model: &Model) -> Model {
    minimise(model, &Budget::unlimited()).unwrap()
}

/// Three copies of each state, with each arrow led to any copy of its target.
fn tripled(model: &Model, rng: &mut impl Rng) -> Model {
    let count = model.states.len();
    let mut copies = Model { states: [&model.states[..]; 3].concat(), ..model.clone() };
    let mut scatter =
        |to: &mut StateId| *to = StateId::new(to.index() + count * rng.random_range(0..3));
    for state in &mut copies.states {
        match &mut state.successors {
            Successors::Labelled { edges, family } => {
                edges.iter_mut().for_each(|edge| scatter(&mut edge.to));
                family.iter_mut().flat_map(|set| &mut set.states).for_each(&mut scatter);
            }
            Successors::Game(game) => game.outcomes.iter_mut().for_each(&mut scatter),
        }
    }
    copies
}

#[test]
fn keeps_every_verdict_and_merges_every_copy() {
    let rng = &mut ChaCha8Rng::seed_from_u64(1);
    let plain = Logic::ALL.iter().map(|&logic| (Setting::from(logic), 200));
    for (setting, rounds) in plain.chain(Setting::extended().map(|setting| (setting, 24))) {
        for round in 0..rounds {
            let mut model = random_model(setting, rng.random_range(1..12), rng);
            // With fewer atoms, more rests on the successors.
            model.states.iter_mut().skip(round % 12).for_each(|state| state.atoms.clear());
            let quotient = minimal(&tripled(&model, rng));
            assert_eq!(quotient.state_count(), minimal(&model).state_count(), "{model}");
            for _ in 0..10 {
                let formula = random_formula(setting, 12, rng);
                let [before, after] = [&model, &quotient].map(|it| it.satisfies(&formula).unwrap());
                // An assumption may have failed at a state that was not reached, and is gone.
                assert!(before == after || after && formula.has_assumptions(), "{formula}");
            }
        }
    }
}

#[test]
fn drops_unreachable_states_and_counts_merged_ones() {
    let mut model = kripke([(false, vec![1, 2]), (true, vec![]), (true, vec![]), (false, vec![3])]);
    assert_eq!(minimal(&model).to_string(), "state 0 (initial): {}\n  -> 1\nstate 1: {p}\n");
    model.logic = Logic::Graded;
    assert_eq!(minimal(&model).to_string(), "state 0 (initial): {}\n  -> 1  2\nstate 1: {p}\n");
}

#[test]
fn work_is_nearly_linear_on_chains() {
    let fan = |n: usize| {
        let chain = (2..n).map(|next| (false, vec![next]));
        kripke([(false, (1..n).collect())].into_iter().chain(chain).chain([(true, vec![])]))
    };
    for shape in [|n| path(n, None), |n| path(n, Some(0)), fan] {
        let [small, large] = [2_000, 20_000].map(|n| {
            let budget = Budget::unlimited();
            assert_eq!(minimise(&shape(n), &budget).unwrap().state_count(), n);
            budget.spent()
        });
        assert!(large < 12 * small, "{small} then {large}");
    }
}
