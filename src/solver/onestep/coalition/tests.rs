use smallvec::smallvec;

use super::*;
use crate::solver::onestep::strategic_oracle::is_witness;
use crate::solver::onestep::{Literal, Shape};
use crate::syntax::tree::Coalition;

/// The joint moves of the witness for one literal per operator.
fn joint_moves(agents: u32, operators: &[Operator], forbidden: &[Selection]) -> usize {
    let literals =
        Vec::from_iter(operators.iter().enumerate().map(|(place, operator)| Literal {
            operator,
            arguments: smallvec![Position::new(place)],
        }));
    let problem = Problem { positions: operators.len(), literals: &literals, forbidden };
    let Ok(Answer::Witness(witness)) = Games { agents }.solve(problem, &Budget::unlimited()) else {
        panic!("{problem:?} has a witness");
    };
    assert!(is_witness(problem, &witness));
    let Shape::Game { outcomes, .. } = witness.shape else { unreachable!() };
    outcomes.len()
}

#[test]
fn games_stay_small_among_many_agents() {
    let force =
        |agents: std::ops::RangeInclusive<u32>| Operator::Force(Coalition(agents.collect()));
    let allow =
        |agents: std::ops::RangeInclusive<u32>| Operator::Allow(Coalition(agents.collect()));
    assert_eq!(joint_moves(50, &[force(50..=50), force(50..=50)], &[]), 2);
    assert_eq!(joint_moves(50, &[force(1..=49), force(2..=50), force(1..=50)], &[]), 3);
    assert_eq!(joint_moves(50, &[allow(1..=1), allow(50..=50), allow(2..=30)], &[]), 3);
    let each = Vec::from_iter((1..=30).map(|agent| force(agent..=agent)));
    assert_eq!(joint_moves(30, &each, &[]), 1);
    let twice = Vec::from_iter((2..32).map(|twice| force(twice / 2..=twice / 2)));
    assert_eq!(joint_moves(30, &twice, &[vec![Position::new(0), Position::new(1)]]), 2);
}
