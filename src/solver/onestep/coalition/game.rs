//! A small game in which an outcome serves several demands only if any two of them meet.
//!
//! A few agents are *voters*: enough to keep apart any two demands that do not meet. The others
//! have one move. A `<<C>>` is served when all voters in `C` vote for it. A `[[D]]` has a
//! *claimant* outside `D`, and is served when that agent claims it and only coalitions inside `D`
//! are served. Rival claimants each name a number, and the sum picks one of them, so each can win
//! once the others have moved.

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use super::Demand;
use crate::base::budget::{Budget, Reason};
use crate::solver::onestep::{Selection, Shape, Witness};

#[derive(Clone, Copy, PartialEq, Eq)]
enum Move {
    Abstain,
    Vote { demand: usize },
    Claim { demand: usize, number: usize },
}

struct Voter {
    agent: u32,
    moves: Vec<Move>,
}

pub(super) struct Plan {
    agents: u32,
    /// In ascending order of agents.
    voters: Vec<Voter>,
    /// Places in `voters`.
    claimants: Vec<usize>,
}

impl Plan {
    pub(super) fn new(
        agents: u32,
        demands: &[Demand<'_>],
        budget: &Budget,
    ) -> Result<Self, Reason> {
        let voting = hitting_set(separators(agents, demands, budget)?, agents, budget)?;
        let outsiders = |demand: &Demand<'_>| -> Vec<u32> {
            voting.iter().copied().filter(|agent| !demand.has(agent)).collect()
        };
        let allowances = demands.iter().filter(|demand| !demand.forces);
        let claiming = hitting_set(allowances.map(outsiders).collect(), agents, budget)?;
        let claimant = |demand: &Demand<'_>| claiming.iter().copied().find(|a| !demand.has(a));

        let mut voters = Vec::with_capacity(voting.len());
        for &agent in &voting {
            budget.spend(demands.len() * (demands.len() + claiming.len()))?;
            let mut moves = Vec::new();
            for (place, demand) in demands.iter().enumerate() {
                if demand.forces && demand.has(&agent) {
                    moves.push(Move::Vote { demand: place });
                } else if !demand.forces && claimant(demand) == Some(agent) {
                    let claim = |number| Move::Claim { demand: place, number };
                    moves.extend((0..claiming.len()).map(claim));
                }
            }
            // To help a claim, the agent needs a move that serves no coalition.
            let is_idle_during = |allowance: &Demand<'_>, own: &Move| match *own {
                Move::Vote { demand } => {
                    claimant(allowance).is_some_and(|rival| demands[demand].has(&rival))
                }
                _ => true,
            };
            let mut helped = demands.iter().filter(|demand| !demand.forces && !demand.has(&agent));
            if moves.is_empty() || helped.any(|d| !moves.iter().any(|own| is_idle_during(d, own))) {
                moves.push(Move::Abstain);
            }
            voters.push(Voter { agent, moves });
        }
        let claimants = (0..voting.len()).filter(|&at| claiming.contains(&voting[at])).collect();
        Ok(Self { agents, voters, claimants })
    }

    /// The number of joint moves.
    pub(super) fn outcomes(&self) -> usize {
        self.voters.iter().fold(1, |product, voter| product.saturating_mul(voter.moves.len()))
    }

    pub(super) fn witness(
        &self,
        demands: &[Demand<'_>],
        common: &Selection,
        budget: &Budget,
    ) -> Result<Witness, Reason> {
        let mut selections: IndexSet<Selection, FxBuildHasher> = IndexSet::default();
        let mut outcomes = Vec::with_capacity(self.outcomes());
        let mut joint = vec![Move::Abstain; self.voters.len()];
        for mut code in 0..self.outcomes() {
            budget.spend(2 + common.len() / 4 + demands.len() * self.voters.len())?;
            for (own, voter) in joint.iter_mut().zip(&self.voters).rev() {
                *own = voter.moves[code % voter.moves.len()];
                code /= voter.moves.len();
            }
            let mut selection = common.clone();
            selection.extend(self.served(demands, &joint).iter().map(|demand| demand.position));
            selection.sort_unstable();
            selection.dedup();
            outcomes.push(selections.insert_full(selection).0);
        }
        let (selections, places) = keep_maximal(selections.into_iter().collect(), budget)?;
        let mut moves = vec![1; self.agents as usize];
        if selections.len() == 1 {
            outcomes = vec![0];
        } else {
            outcomes.iter_mut().for_each(|outcome| *outcome = places[*outcome]);
            for voter in &self.voters {
                moves[voter.agent as usize - 1] = voter.moves.len() as u32;
            }
        }
        Ok(Witness { selections, shape: Shape::Game { moves, outcomes } })
    }

    fn served<'a>(&self, demands: &[Demand<'a>], joint: &[Move]) -> Vec<Demand<'a>> {
        let is_elected = |place: usize| {
            let vote = Move::Vote { demand: place };
            let mut ballots = self.voters.iter().zip(joint);
            ballots.all(|(voter, own)| *own == vote || !demands[place].has(&voter.agent))
        };
        let elected =
            (0..demands.len()).filter(|&place| demands[place].forces && is_elected(place));
        let mut served: Vec<Demand<'a>> = elected.map(|place| demands[place]).collect();
        let number = |own: &Move| if let Move::Claim { number, .. } = own { *number } else { 0 };
        let turn = joint.iter().map(number).sum::<usize>().checked_rem(self.claimants.len());
        if let Some(Move::Claim { demand, .. }) = turn.map(|turn| joint[self.claimants[turn]])
            && served.iter().all(|force| force.meets(&demands[demand]))
        {
            served.push(demands[demand]);
        }
        served
    }
}

/// Sets of agents that must each have a voter: those outside each `[[D]]`, and for each two
/// demands that do not meet, those who could keep them apart.
fn separators(
    agents: u32,
    demands: &[Demand<'_>],
    budget: &Budget,
) -> Result<Vec<Vec<u32>>, Reason> {
    let mut kinds = demands.to_vec();
    kinds.sort_by_key(|demand| (demand.forces, demand.coalition));
    let mut sets = Vec::new();
    // Two demands of a kind stand for any number of them.
    let samples = kinds.chunk_by(|a, b| (a.forces, a.coalition) == (b.forces, b.coalition));
    let samples: Vec<&Demand<'_>> = samples.flat_map(|same| same.iter().take(2)).collect();
    for (place, demand) in samples.iter().enumerate() {
        budget.spend(agents as usize + place * demand.coalition.len())?;
        if !demand.forces {
            sets.push((1..=agents).filter(|agent| !demand.has(agent)).collect());
            continue;
        }
        for other in samples[..place].iter().filter(|other| !demand.meets(other)) {
            let members = demand.coalition.iter().copied();
            sets.push(members.filter(|agent| other.has(agent) == other.forces).collect());
        }
    }
    Ok(sets)
}

/// A few agents, in ascending order, with one in each of the sets. No set is empty.
fn hitting_set(mut sets: Vec<Vec<u32>>, agents: u32, budget: &Budget) -> Result<Vec<u32>, Reason> {
    let mut chosen = Vec::new();
    while !sets.is_empty() {
        budget.spend(agents as usize + sets.iter().map(Vec::len).sum::<usize>())?;
        let mut hits = vec![0_usize; agents as usize + 1];
        sets.iter().flatten().for_each(|&agent| hits[agent as usize] += 1);
        let best = (1..=agents).rev().max_by_key(|&agent| hits[agent as usize]);
        let best = best.expect("a set has a member");
        sets.retain(|set| !set.contains(&best));
        chosen.push(best);
    }
    chosen.sort_unstable();
    Ok(chosen)
}

/// The selections that lie in no other, and for each given one the place of one that includes it.
fn keep_maximal(
    selections: Vec<Selection>,
    budget: &Budget,
) -> Result<(Vec<Selection>, Vec<usize>), Reason> {
    let mut places = vec![0; selections.len()];
    let mut longest_first: Vec<(usize, Selection)> = selections.into_iter().enumerate().collect();
    longest_first.sort_by_key(|(_, selection)| std::cmp::Reverse(selection.len()));
    let mut maximal: Vec<Selection> = Vec::new();
    for (index, selection) in longest_first {
        let longer = &maximal[..maximal.partition_point(|kept| kept.len() > selection.len())];
        let includes = |kept: &Selection| selection.iter().all(|p| kept.binary_search(p).is_ok());
        let found = longer.iter().position(includes);
        budget.spend(1 + found.unwrap_or(longer.len()))?;
        places[index] = found.unwrap_or(maximal.len());
        if found.is_none() {
            maximal.push(selection);
        }
    }
    Ok((maximal, places))
}
