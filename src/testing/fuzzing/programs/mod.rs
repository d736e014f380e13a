//! The translations of PDL and game logic, against the semantics of programs and games.

mod semantics;

use std::iter::once;

use arbitrary::Unstructured;

use super::{choose, solvers};
use crate::base::logic::Branching;
use crate::model::structure::{Edge, Neighbourhood, State, StateId, Successors};
use crate::number::Real;
use crate::syntax::tree::{AtomId, LabelId};
use crate::testing::crosscheck::Problem;
use crate::testing::programs::{ACTIONS, ATOMS, Claim, Draw};
use crate::testing::{Case, Language};
use crate::{Formula, Logic, Model, Options, Syntax, Verdict, solve};

const WORK: u64 = 200_000;
const MODELS: usize = 4;
const MOST_STATES: usize = 4;

fn draw(bytes: &mut Unstructured) -> (Syntax, Claim) {
    let games = choose(bytes, 2) == 1;
    let claim = Draw { games, choose: &mut |bound| choose(bytes, bound) }.contest();
    (if games { Syntax::Game } else { Syntax::Pdl }, claim)
}

#[cfg(test)]
pub(super) fn pdl_text(choose: &mut dyn FnMut(usize) -> usize) -> String {
    Draw { games: false, choose }.contest().to_string()
}

pub(super) fn describe(bytes: &[u8]) -> String {
    let (syntax, claim) = draw(&mut Unstructured::new(bytes));
    format!("// --syntax {syntax}\n{claim}")
}

/// Returns whether the formula is satisfiable, or `None` if that took too much work.
pub(super) fn check(bytes: &[u8]) -> Result<Option<bool>, String> {
    let rest = &mut Unstructured::new(bytes);
    let (syntax, claim) = draw(rest);
    doubt(syntax, &claim, rest).map_err(|fault| format!("// {fault}\n{}", describe(bytes)))
}

fn doubt(syntax: Syntax, claim: &Claim, bytes: &mut Unstructured) -> Result<Option<bool>, String> {
    let formula = Formula::parse_syntax(&claim.to_string(), syntax).map_err(|e| e.to_string())?;
    let turn: u8 = bytes.arbitrary().unwrap_or_default();
    let mut models = Vec::from_iter((0..MODELS).map(|_| small_model(formula.logic, bytes)));
    let options = Options { work_limit: Some(WORK), ..Options::default() };
    let satisfiable = match solve(&formula, &options).verdict {
        Verdict::Sat(model) => {
            models.push(model);
            Some(true)
        }
        Verdict::Unsat => Some(false),
        Verdict::Unknown(_) => None,
    };
    let mut planted = None;
    for model in models {
        let Some(holds) = semantics::holds(claim, &model) else { continue };
        if model.satisfies(&formula) != Ok(holds) {
            return Err(format!("this is {holds}, unlike its translation, in {}", model.to_json()));
        }
        planted = planted.or(holds.then_some(model));
    }
    let case = Case::of(Problem { formula, planted }, Language::default(), Some(turn.into()));
    solvers::cross_check(&case, turn.reverse_bits()).map(|()| satisfiable)
}

fn small_model(logic: Logic, bytes: &mut Unstructured) -> Model {
    let count = 1 + choose(bytes, MOST_STATES);
    Model {
        label_logics: Default::default(),
        logic,
        initial: StateId::new(0),
        atoms: ATOMS.map(String::from).into(),
        labels: once("").chain(ACTIONS).map(String::from).collect(),
        states: (0..count).map(|_| state(logic, count, bytes)).collect(),
    }
}

fn state(logic: Logic, count: usize, bytes: &mut Unstructured) -> State {
    let atoms = subset(ATOMS.len(), bytes).map(AtomId::new).collect();
    let sets = (0..choose(bytes, 4)).map(|_| Neighbourhood {
        label: LabelId::new(1 + choose(bytes, ACTIONS.len())),
        states: subset(count, bytes).map(StateId::new).collect(),
    });
    let successors = if logic.branching() == Branching::Neighbourhoods {
        Successors::Labelled { edges: Vec::new(), family: sets.collect() }
    } else {
        Successors::of_edges(Vec::from_iter(sets.flat_map(|Neighbourhood { label, states }| {
            states.into_iter().map(move |to| Edge { to, label, weight: Real::ONE })
        })))
    };
    State { atoms, successors }
}

fn subset(count: usize, bytes: &mut Unstructured) -> impl Iterator<Item = usize> + use<> {
    let bits = choose(bytes, 1 << count);
    (0..count).filter(move |member| bits >> member & 1 == 1)
}

#[cfg(test)]
mod tests {
    use rand::{Rng, SeedableRng};
    use rand_chacha::ChaCha8Rng;

    use super::*;

    fn translations_agree_with_the_semantics(count: usize) {
        for (first, name) in [(0, "PDL"), (1, "game logic")] {
            let mut random = ChaCha8Rng::seed_from_u64(1);
            let verdicts = Vec::from_iter((0..count).map(|_| {
                let bytes = Vec::from_iter(once(first).chain((0..300).map(|_| random.random())));
                check(&bytes).unwrap_or_else(|finding| panic!("{finding}"))
            }));
            let [sat, unsat] =
                [true, false].map(|said| verdicts.iter().filter(|&&it| it == Some(said)).count());
            println!("{name}: {sat} sat and {unsat} unsat of {count}");
            assert!(sat.min(unsat) > count / 10 && sat + unsat > count * 9 / 10);
        }
    }

    #[test]
    fn a_sample_of_programs() {
        translations_agree_with_the_semantics(400);
    }

    #[test]
    #[ignore = "the long run behind a figure in the docs"]
    fn many_programs() {
        translations_agree_with_the_semantics(12_000);
    }
}
