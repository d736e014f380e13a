//! The one-step problem of concurrent games.
//!
//! Invariant (Pauly's rules): some outcome must satisfy the arguments of any `<<C>>` literals with
//! disjoint coalitions, together with that of one `[[D]]` whose `D` includes them all. Nothing
//! more is forced. `<<>>f` and `[[all]]f` both say that every outcome satisfies `f`.

mod game;
#[cfg(test)]
mod tests;

use super::{Answer, OneStep, Operator, Position, Problem, Selection};
use crate::base::budget::{Budget, Reason};
use crate::base::tuning::{Technique, Threshold};

/// No larger game is built.
const MAX_OUTCOMES: usize = 1 << 22;

pub(super) struct Games {
    pub(super) agents: u32,
}

/// A literal that does not bind every outcome.
#[derive(Clone, Copy)]
struct Demand<'a> {
    literal: usize,
    position: Position,
    /// `<<C>>` rather than `[[C]]`. If so, `C` is neither empty nor everyone.
    forces: bool,
    coalition: &'a [u32],
}

impl Demand<'_> {
    fn has(&self, agent: &u32) -> bool {
        self.coalition.binary_search(agent).is_ok()
    }

    /// Whether every game has an outcome that serves both.
    fn meets(&self, other: &Self) -> bool {
        match (self.forces, other.forces) {
            (true, true) => !self.coalition.iter().any(|agent| other.has(agent)),
            (true, false) => self.coalition.iter().all(|agent| other.has(agent)),
            (false, true) => other.meets(self),
            (false, false) => false,
        }
    }
}

impl OneStep for Games {
    fn solve(&mut self, problem: Problem<'_>, budget: &Budget) -> Result<Answer, Reason> {
        budget.spend(problem.positions + problem.literals.len())?;
        let (everywhere, mut demands) = self.classify(problem);
        for forbidden in problem.forbidden {
            if let Some(core) = blame(forbidden, &everywhere, &demands, budget)? {
                return Ok(Answer::Core(core));
            }
        }
        let bound = (0..problem.positions).filter(|&place| everywhere[place].is_some());
        let mut common: Selection = bound.map(Position::new).collect();
        let mut plan = game::Plan::new(self.agents, &demands, budget)?;
        if plan.outcomes() > budget.threshold(Threshold::PreferredOutcomes)
            && budget.take_up(Technique::SmallerGames)
        {
            // What is part of no forbidden selection may as well hold everywhere.
            let mut risky = vec![false; problem.positions];
            problem.forbidden.iter().flatten().for_each(|position| risky[position.index()] = true);
            let harmless = demands.extract_if(.., |demand| !risky[demand.position.index()]);
            common.extend(harmless.map(|demand| demand.position));
            plan = game::Plan::new(self.agents, &demands, budget)?;
        }
        if plan.outcomes() > MAX_OUTCOMES {
            let cause = format!("a state needs a game of more than {MAX_OUTCOMES} joint moves");
            return Err(Reason::TooLarge(cause));
        }
        plan.witness(&demands, &common, budget).map(Answer::Witness)
    }
}

impl Games {
    /// For each position a literal, if any, that puts it in every outcome, and the other literals
    /// in the order of their positions.
    fn classify<'a>(&self, problem: Problem<'a>) -> (Vec<Option<usize>>, Vec<Demand<'a>>) {
        let mut everywhere = vec![None; problem.positions];
        let mut demands = Vec::new();
        for (literal, found) in problem.literals.iter().enumerate() {
            let position = found.arguments[0];
            let (forces, coalition): (bool, &[u32]) = match found.operator {
                Operator::Force(coalition) => (true, &coalition.0),
                Operator::Allow(coalition) => (false, &coalition.0),
                other => unreachable!("{other:?} is no operator of coalition logic"),
            };
            // What everyone can force is what no one can prevent, and the other way round.
            let is_grand = coalition.len() == self.agents as usize;
            let (forces, coalition) =
                if is_grand { (!forces, &[][..]) } else { (forces, coalition) };
            if forces && coalition.is_empty() {
                everywhere[position.index()] = Some(literal);
            } else {
                demands.push(Demand { literal, position, forces, coalition });
            }
        }
        demands.retain(|demand| everywhere[demand.position.index()].is_none());
        demands.sort_by_key(|demand| (demand.position, demand.forces, demand.coalition));
        demands.dedup_by_key(|demand| (demand.position, demand.forces, demand.coalition));
        (everywhere, demands)
    }
}

/// The literals, if any, that force some outcome to include `forbidden`.
fn blame(
    forbidden: &Selection,
    everywhere: &[Option<usize>],
    demands: &[Demand<'_>],
    budget: &Budget,
) -> Result<Option<Vec<usize>>, Reason> {
    budget.spend(1 + forbidden.len())?;
    let open = forbidden.iter().filter(|position| everywhere[position.index()].is_none());
    let candidates: Vec<&[Demand<'_>]> = open
        .map(|&position| {
            let from = &demands[demands.partition_point(|demand| demand.position < position)..];
            &from[..from.partition_point(|demand| demand.position == position)]
        })
        .collect();
    // Backtracking: one candidate per position, such that any two meet.
    let mut chosen: Vec<usize> = Vec::new();
    let mut next = 0;
    while let Some(options) = candidates.get(chosen.len()) {
        budget.spend(1 + chosen.len())?;
        let earlier = || candidates.iter().zip(&chosen).map(|(options, &place)| &options[place]);
        match options.get(next) {
            Some(option) if earlier().all(|demand| demand.meets(option)) => {
                chosen.push(std::mem::take(&mut next));
            }
            Some(_) => next += 1,
            None => match chosen.pop() {
                Some(place) => next = place + 1,
                None => return Ok(None),
            },
        }
    }
    let demanding = candidates.iter().zip(chosen).map(|(options, place)| options[place].literal);
    let binding = forbidden.iter().filter_map(|position| everywhere[position.index()]);
    Ok(Some(binding.chain(demanding).collect()))
}
