use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::*;
use crate::number::{Rational, Real};
use crate::solver::onestep::{Shape, Witness};

/// The work after which a problem is skipped.
const WORK: u64 = 20_000_000;

pub(in crate::solver::onestep) fn choices(seed: u64) -> impl FnMut(usize) -> usize {
    let mut random = ChaCha8Rng::seed_from_u64(seed);
    move |limit| random.random_range(0..limit as u32) as usize
}

pub(in crate::solver::onestep) fn cases(logic: Logic, seed: u64) -> impl Iterator<Item = Case> {
    let mut choose = choices(seed);
    std::iter::repeat_with(move || Case::draw(logic, &mut choose))
}

#[test]
fn every_solver_survives_random_problems_of_both_kinds() {
    const CASES: usize = 2000;
    for &logic in LOGICS {
        let mut choose = choices(1);
        let outcomes =
            (0..CASES).map(|_| check(logic, WORK, &mut choose).unwrap_or_else(|e| panic!("{e}")));
        let outcomes: Vec<Option<bool>> = outcomes.collect();
        let count = |outcome| outcomes.iter().filter(|&&other| other == outcome).count();
        assert!(count(Some(true)).min(count(Some(false))) > CASES / 6, "{logic} is lopsided");
        assert!(count(None) <= CASES / 200, "{logic} skips {}", count(None));
    }
}

#[test]
fn wrong_answers_are_caught() {
    let budget = Budget::unlimited();
    for &logic in LOGICS {
        let (mut satisfiable, mut false_cores, mut damaged, mut false_witnesses) = (0, 0, 0, 0);
        for case in cases(logic, 2).take(100) {
            let Ok(Answer::Witness(witness)) = case.solve(&Budget::new(None, Some(WORK), None))
            else {
                continue;
            };
            satisfiable += 1;
            let everything = Answer::Core((0..case.literals.len()).collect());
            false_cores += usize::from(case.doubt(&everything, &budget).is_err());
            let mut smaller = witness.clone();
            if smaller.selections.first_mut().and_then(Vec::pop).is_some() {
                damaged += 1;
                false_witnesses += usize::from(case.verify(&smaller).is_err());
            }
        }
        assert_eq!(false_cores, satisfiable, "{logic}");
        assert!(2 * false_witnesses > damaged, "{logic}: {false_witnesses} of {damaged}");
    }
}

#[test]
fn congruences_decide_many_problems_of_both_kinds() {
    let (mut outcomes, mut decisive) = ([0, 0], 0);
    let verdict = |case: &Case| case.check(&Budget::new(None, Some(WORK), None)).unwrap();
    for case in cases(Logic::Presburger, 5).filter(Case::has_congruence).take(400) {
        let Some(is_satisfiable) = verdict(&case) else { continue };
        outcomes[usize::from(is_satisfiable)] += 1;
        let mut rest = case.clone();
        rest.literals.retain(|(operator, _)| !matches!(operator, Operator::Congruent(_)));
        decisive += usize::from(!is_satisfiable && verdict(&rest) == Some(true));
    }
    assert!(outcomes[0].min(outcomes[1]) > 80 && decisive > 40, "{outcomes:?}, {decisive}");
}

#[test]
fn half_a_successor_is_no_multiset_and_no_distribution() {
    let half = Real::Rational(Rational::from_parts(1.into(), 2u8.into()));
    let witness = Witness { selections: vec![Vec::new()], shape: Shape::Weights(vec![half]) };
    for logic in [Logic::Graded, Logic::Probabilistic] {
        assert!(Case::new(logic, 1).verify(&witness).is_err());
    }
}
