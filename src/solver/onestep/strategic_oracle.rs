//! A second opinion on the one-step solvers of monotone and coalition logic: a witness is evaluated
//! from the definitions, and a core must survive a search of all small structures.

use std::collections::BTreeMap;

use smallvec::smallvec;

use super::{Answer, Literal, Operator, Position, Problem, Selection, Shape, Witness};
use crate::base::budget::Budget;
use crate::base::logic::Logic;
use crate::syntax::tree::Coalition;

/// Draws a problem of monotone or coalition logic, solves it and doubts the answer. `choose(n)` is
/// below `n`. Returns whether the problem has a witness. An error shows the problem.
pub(crate) fn check(logic: Logic, choose: &mut dyn FnMut(usize) -> usize) -> Result<bool, String> {
    pose(logic, choose, |problem, agents| {
        match super::solver_for(logic, agents, &None).solve(problem, &Budget::unlimited()) {
            Ok(Answer::Witness(witness)) if is_witness(problem, &witness) => Ok(true),
            Ok(Answer::Core(core)) if !has_small_model(problem, &core, agents) => Ok(false),
            wrong => Err(format!("{wrong:?} is no answer, for {agents} agents, to {problem:?}")),
        }
    })
}

/// The problem that [`check`] would draw, in words.
#[cfg(feature = "testing")]
pub(crate) fn describe(logic: Logic, choose: &mut dyn FnMut(usize) -> usize) -> String {
    pose(logic, choose, |problem, agents| format!("{logic}, {agents} agents: {problem:?}"))
}

/// Draws a problem and its number of agents.
fn pose<T>(
    logic: Logic,
    choose: &mut dyn FnMut(usize) -> usize,
    ask: impl FnOnce(Problem<'_>, u32) -> T,
) -> T {
    let agents = if logic.has_agents() { [1, 2, 2, 3, 3, 5][choose(6)] } else { 0 };
    let positions = if agents > 3 { 6 } else { 3 };
    let operators = operators(agents);
    let literals = Vec::from_iter((0..choose(8)).map(|_| Literal {
        operator: &operators[choose(operators.len())],
        arguments: smallvec![Position::new(choose(positions))],
    }));
    let forbidden =
        Vec::from_iter((0..choose(4)).map(|_| {
            (0..positions).filter(|_| choose(positions) < 2).map(Position::new).collect()
        }));
    ask(Problem { positions, literals: &literals, forbidden: &forbidden }, agents)
}

/// Those of monotone logic if there are no agents.
fn operators(agents: u32) -> Vec<Operator> {
    if agents == 0 {
        return vec![Operator::Box, Operator::Diamond];
    }
    let members = |set: u32| (1..=agents).filter(|agent| set >> (agent - 1) & 1 == 1).collect();
    let coalitions = (0..1 << agents).map(|set| Coalition(members(set)));
    coalitions.flat_map(|it| [Operator::Force(it.clone()), Operator::Allow(it)]).collect()
}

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
        return false;
    };
    let wanted = matches!(literal.operator, Operator::Force(_));
    // For each move of the coalition, whether all its outcomes are as wanted.
    let mut uniform = BTreeMap::new();
    for (joint, &outcome) in (0..).zip(outcomes) {
        let own = coalition.0.iter().map(|&agent| {
            joint / moves[agent as usize..].iter().product::<u32>() % moves[agent as usize - 1]
        });
        *uniform.entry(Vec::from_iter(own)).or_insert(true) &= has(literal, outcome) == wanted;
    }
    uniform.into_values().any(|all| all) == wanted
}

pub(super) fn is_witness(problem: Problem<'_>, Witness { selections, shape }: &Witness) -> bool {
    let named =
        |places: &Vec<usize>| Vec::from_iter(places.iter().map(|&at| bits(&selections[at])));
    let holds = |literal| match shape {
        Shape::Neighbourhoods(family) => {
            holds_in_family(literal, &Vec::from_iter(family.iter().map(named)))
        }
        Shape::Game { moves, outcomes } => {
            moves.iter().product::<u32>() as usize == outcomes.len()
                && holds_in_game(literal, moves, &named(outcomes))
        }
        _ => false,
    };
    selections.iter().all(|it| it.is_sorted() && is_available(bits(it), problem.forbidden))
        && problem.literals.iter().all(holds)
}

/// Tries small structures over the largest available selections.
fn has_small_model(problem: Problem<'_>, core: &[usize], agents: u32) -> bool {
    let fits = |selection| is_available(selection, problem.forbidden);
    let is_full = |it: Bits| (0..problem.positions).all(|p| it >> p & 1 == 1 || !fits(it | 1 << p));
    let largest = Vec::from_iter((0..1 << problem.positions).filter(|&it| fits(it) && is_full(it)));
    let blamed = || core.iter().map(|&index| &problem.literals[index]);
    let shapes: &[&[u32]] = match agents {
        0 => {
            let sets = Vec::from_iter((0..4).flat_map(|size| lists(&largest, size)));
            let mut families = (0..3).flat_map(|size| lists(&sets, size));
            return families.any(|family| blamed().all(|it| holds_in_family(it, &family)));
        }
        1 => &[&[4]],
        2 => &[&[2, 3], &[3, 2]],
        3 => &[&[2, 2, 1], &[2, 1, 2], &[1, 2, 2]],
        _ => &[&[2, 1, 1, 1, 1], &[1, 1, 1, 1, 2]],
    };
    shapes.iter().any(|moves| {
        let mut games = lists(&largest, moves.iter().product());
        games.any(|game| blamed().all(|it| holds_in_game(it, moves, &game)))
    })
}

/// Every list of `length` items.
fn lists<T: Clone>(items: &[T], length: u32) -> impl Iterator<Item = Vec<T>> {
    let base = items.len();
    let item = move |code: usize, place| items[code / base.pow(place) % base].clone();
    (0..base.pow(length)).map(move |code| (0..length).map(|place| item(code, place)).collect())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::solver::onestep::oracle::tests::choices;

    #[test]
    fn both_solvers_agree_with_brute_force() {
        for (logic, count) in [(Logic::Monotone, 600), (Logic::Coalition, 4000)] {
            let mut choose = choices(1);
            let witnesses = (0..count).filter(|_| check(logic, &mut choose).unwrap()).count();
            assert!((count / 10..count * 9 / 10).contains(&witnesses), "{logic}: {witnesses}");
        }
    }
}
