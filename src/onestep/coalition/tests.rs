//! Both solvers without numbers or edges, against brute force.

use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use smallvec::smallvec;

use super::*;
use crate::onestep::monotone::Monotone;
use crate::onestep::{Literal, Shape, Witness};
use crate::syntax::tree::Coalition;

/// A selection as a set of bits.
type Bits = u32;

fn bits(selection: &Selection) -> Bits {
    selection.iter().map(|position| 1 << position.index()).sum()
}

fn is_available(selection: Bits, forbidden: &[Selection]) -> bool {
    forbidden.iter().all(|set| bits(set) & !selection != 0)
}

fn has(literal: &Literal<'_>, selection: Bits) -> bool {
    selection >> literal.arguments[0].index() & 1 == 1
}

fn holds_in_family(literal: &Literal<'_>, family: &[Vec<Bits>]) -> bool {
    match literal.operator {
        Operator::Box => family.iter().any(|set| set.iter().all(|&s| has(literal, s))),
        _ => family.iter().all(|set| set.iter().any(|&s| has(literal, s))),
    }
}

fn holds_in_game(literal: &Literal<'_>, moves: &[u32], outcomes: &[Bits]) -> bool {
    let (Operator::Force(coalition) | Operator::Allow(coalition)) = literal.operator else {
        unreachable!()
    };
    let wanted = matches!(literal.operator, Operator::Force(_));
    // For each move of the coalition, whether all its outcomes are as wanted.
    let mut uniform = std::collections::BTreeMap::new();
    for (joint, &outcome) in (0..).zip(outcomes) {
        let own = coalition.0.iter().map(|&agent| {
            joint / moves[agent as usize..].iter().product::<u32>() % moves[agent as usize - 1]
        });
        *uniform.entry(Vec::from_iter(own)).or_insert(true) &= has(literal, outcome) == wanted;
    }
    uniform.into_values().any(|all| all) == wanted
}

fn assert_witnesses(problem: Problem<'_>, Witness { selections, shape }: &Witness) {
    assert!(selections.iter().all(|s| s.is_sorted() && is_available(bits(s), problem.forbidden)));
    let named =
        |places: &Vec<usize>| Vec::from_iter(places.iter().map(|&at| bits(&selections[at])));
    for literal in problem.literals {
        let holds = match shape {
            Shape::Neighbourhoods(family) => {
                holds_in_family(literal, &Vec::from_iter(family.iter().map(named)))
            }
            Shape::Game { moves, outcomes } => {
                moves.iter().product::<u32>() as usize == outcomes.len()
                    && holds_in_game(literal, moves, &named(outcomes))
            }
            _ => false,
        };
        assert!(holds, "{literal:?} in {problem:?}: {selections:?} {shape:?}");
    }
}

/// Every list of `length` items.
fn lists<T: Clone>(items: &[T], length: u32) -> impl Iterator<Item = Vec<T>> {
    let base = items.len();
    let item = move |code: usize, place| items[code / base.pow(place) % base].clone();
    (0..base.pow(length)).map(move |code| (0..length).map(|place| item(code, place)).collect())
}

/// Solves random problems. Each witness is checked, and `has_model` looks for a model of each core
/// over the largest available selections.
fn test_randomly(
    solver: &mut dyn OneStep,
    operators: &[Operator],
    positions: usize,
    has_model: impl Fn(&[&Literal<'_>], &[Bits]) -> bool,
) {
    let rng = &mut ChaCha8Rng::seed_from_u64(1);
    let mut cores = 0;
    for _ in 0..600 {
        let literals = Vec::from_iter((0..rng.random_range(0..8)).map(|_| Literal {
            operator: &operators[rng.random_range(0..operators.len())],
            arguments: smallvec![Position::new(rng.random_range(0..positions))],
        }));
        let forbidden = Vec::from_iter((0..rng.random_range(0..4)).map(|_| {
            let members = (0..positions).filter(|_| rng.random_range(0..positions) < 2);
            members.map(Position::new).collect()
        }));
        let problem = Problem { positions, literals: &literals, forbidden: &forbidden };
        match solver.solve(problem, &Budget::unlimited()).unwrap() {
            Answer::Witness(witness) => assert_witnesses(problem, &witness),
            Answer::Core(core) => {
                let fits = |selection| is_available(selection, &forbidden);
                let is_largest =
                    |s: Bits| (0..positions).all(|p| s >> p & 1 == 1 || !fits(s | 1 << p));
                let largest =
                    Vec::from_iter((0..1 << positions).filter(|&s| fits(s) && is_largest(s)));
                let blamed = Vec::from_iter(core.iter().map(|&index| &literals[index]));
                assert!(!has_model(&blamed, &largest), "{core:?} of {problem:?}");
                cores += 1;
            }
        }
    }
    assert!((60..540).contains(&cores), "{cores}");
}

#[test]
fn neighbourhoods_agree_with_brute_force() {
    test_randomly(&mut Monotone, &[Operator::Box, Operator::Diamond], 3, |literals, selections| {
        let sets = Vec::from_iter((0..4).flat_map(|size| lists(selections, size)));
        let mut families = (0..3).flat_map(|size| lists(&sets, size));
        families.any(|family| literals.iter().all(|literal| holds_in_family(literal, &family)))
    });
}

fn all_operators(agents: u32) -> Vec<Operator> {
    let coalitions = (0..1 << agents).map(|set: u32| {
        Coalition((1..=agents).filter(|agent| set >> (agent - 1) & 1 == 1).collect())
    });
    coalitions.flat_map(|c| [Operator::Force(c.clone()), Operator::Allow(c)]).collect()
}

#[test]
fn games_agree_with_brute_force() {
    let shapes: [&[&[u32]]; 3] =
        [&[&[4]], &[&[2, 3], &[3, 2]], &[&[2, 2, 1], &[2, 1, 2], &[1, 2, 2]]];
    for (agents, shapes) in (1..).zip(shapes) {
        test_randomly(&mut Games { agents }, &all_operators(agents), 3, |literals, selections| {
            shapes.iter().any(|moves| {
                let mut games = lists(selections, moves.iter().product());
                games
                    .any(|game| literals.iter().all(|literal| holds_in_game(literal, moves, &game)))
            })
        });
    }
}

#[test]
fn witnesses_hold_with_more_agents() {
    test_randomly(&mut Games { agents: 5 }, &all_operators(5), 6, |literals, selections| {
        selections.iter().any(|&only| literals.iter().all(|literal| has(literal, only)))
    });
}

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
    assert_witnesses(problem, &witness);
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
