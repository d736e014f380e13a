//! Tests the refuter's claim to a set of nodes against all the options that are not known yet.
//!
//! Invariant: each node has a set of needed formulas, which includes those that its forest holds.
//! Each known move is summed up by a clause: the literals that force a successor with the needed
//! formulas of an attacked edge, and the choices that lead held traces there. Suppose that at every
//! node the needed formulas contradict those clauses. Then a model of any of these sets, with a
//! winning strategy of its evaluation game, would follow attacked edges for ever and so have a bad
//! trace. Hence all the sets are unsatisfiable. They start small and grow only as cores demand, so
//! what has no part in the failure is never enumerated, and what escapes the clauses is a new idea.

use smallvec::SmallVec;

use super::Search;
use super::arena::{Arena, Edge, ForestId, NodeId};
use super::expand::blamed;
use super::labels::is_subset;
use super::parity::{Game, Player, Vertex};
use super::saturator::Proposal;
use crate::budget::Reason;
use crate::onestep::{Answer, Selection};
use crate::sat::{Lit, Origin};
use crate::tracking::Priority;

/// Rounds of growth after which every formula is taken as needed. On a long cycle a need would
/// otherwise travel one edge a round.
const PATIENCE: usize = 12;

/// The refuter's answer to a move: a step, and one edge of each of its plans.
pub(super) struct Attack {
    pub(super) step: usize,
    pub(super) edges: SmallVec<[usize; 2]>,
}

/// A node with an attack on each of its moves.
pub(super) struct Attacked {
    pub(super) node: NodeId,
    pub(super) attacks: SmallVec<[Attack; 1]>,
}

impl Attacked {
    pub(super) fn edges<'a>(&'a self, arena: &'a Arena) -> impl Iterator<Item = &'a Edge> {
        self.attacks.iter().zip(&arena[self.node].moves).flat_map(|(attack, known)| {
            let plans = known.steps[attack.step].plans.iter();
            plans.zip(&attack.edges).map(|(plan, &edge)| &plan.edges[edge])
        })
    }
}

/// What one round found. The greater outweighs the lesser.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Finding {
    Stable,
    NeedsMore,
    NewOption,
}

impl Search<'_> {
    /// Proves every node of a dominion lost, or gives some of them a new move or plan.
    pub(super) fn refute(&mut self, dominion: &[Attacked]) -> Result<(), Reason> {
        for &Attacked { node, .. } in dominion {
            let held: Vec<Lit> = self.arena.forest(node).formulas().collect();
            self.need(node, &held);
        }
        let pools = self.pools(dominion)?;
        for round in 0.. {
            if round == PATIENCE {
                for &Attacked { node, .. } in dominion {
                    self.arena[node].needed = self.arena.formulas(node).into();
                }
            }
            let mut finding = Finding::Stable;
            for pool in &pools {
                finding = finding.max(self.test_pool(pool)?);
            }
            match finding {
                Finding::Stable => break,
                Finding::NeedsMore => {}
                Finding::NewOption => return Ok(()),
            }
        }
        for &Attacked { node, .. } in dominion {
            let needed = std::mem::take(&mut self.arena[node].needed);
            self.lose(node, &needed, Origin::Lemma);
        }
        Ok(())
    }

    /// Groups of nodes that share their clauses. A move can be made from any node with the same
    /// forest, so those go together, provided that switching between them closes no good cycle.
    fn pools<'d>(&self, dominion: &'d [Attacked]) -> Result<Vec<Vec<&'d Attacked>>, Reason> {
        let forest = |node: NodeId| self.arena[node].forest;
        let mut sorted: Vec<&Attacked> = dominion.iter().rev().collect();
        sorted.sort_by_key(|attacked| forest(attacked.node));
        let pools = sorted.chunk_by(|a, b| forest(a.node) == forest(b.node));
        let pools: Vec<Vec<&Attacked>> = pools.map(<[_]>::to_vec).collect();
        let forests: Vec<ForestId> = pools.iter().map(|pool| forest(pool[0].node)).collect();
        let mut game = Game::default();
        let mut steps: Vec<(Priority, Vertex)> = Vec::new();
        for pool in &pools {
            let edges = pool.iter().flat_map(|attacked| attacked.edges(&self.arena));
            let place =
                |edge: &Edge| forests.partition_point(|&f| f < forest(edge.target)) as Vertex;
            let mut own: Vec<(Priority, Vertex)> =
                edges.map(|edge| (edge.priority, place(edge))).collect();
            own.sort_unstable();
            own.dedup();
            let first = (pools.len() + steps.len()) as Vertex;
            let successors: Vec<Vertex> = (first..).take(own.len()).collect();
            game.add(Player::Satisfier, Priority::NEUTRAL, &successors);
            steps.extend(own);
        }
        for (priority, target) in steps {
            game.add(Player::Satisfier, priority, &[target]);
        }
        if game.solve(self.budget)?.winners.contains(&Player::Satisfier) {
            return Ok(sorted.into_iter().map(|attacked| vec![attacked]).collect());
        }
        Ok(pools)
    }

    fn test_pool(&mut self, pool: &[&Attacked]) -> Result<Finding, Reason> {
        let mut clauses: Vec<Vec<Lit>> = Vec::new();
        let mut finding = Finding::Stable;
        for attacked in pool {
            for (index, attack) in attacked.attacks.iter().enumerate() {
                match self.sum_up(attacked.node, index, attack)? {
                    Some(clause) => clauses.push(clause),
                    None => finding = Finding::NewOption,
                }
            }
        }
        if finding == Finding::NewOption {
            return Ok(finding);
        }
        clauses.sort_unstable();
        clauses.dedup();
        clauses.iter().for_each(|clause| self.saturator.forbid(clause, Origin::Temporary));
        for attacked in pool {
            finding = finding.max(self.test_node(attacked.node)?);
        }
        self.saturator.drop_temporaries();
        Ok(finding)
    }

    /// What makes a move fall to its attack. None if another plan avoids the attack; that plan is
    /// then added.
    fn sum_up(
        &mut self,
        node: NodeId,
        index: usize,
        attack: &Attack,
    ) -> Result<Option<Vec<Lit>>, Reason> {
        let known = &self.arena[node].moves[index];
        let step = &known.steps[attack.step];
        self.positions.lay_out(known.literals(step), &known.saturated.flow);
        let attacked = step.plans.iter().zip(&attack.edges).map(|(plan, &edge)| {
            let Edge { selection, target, .. } = &plan.edges[edge];
            self.positions.asking_for(selection, &self.arena[*target].needed)
        });
        let forbidden: Vec<Selection> = attacked.chain(step.forbidden.iter().cloned()).collect();
        match self.ask_one_step(forbidden)? {
            Answer::Witness(witness) => {
                let plan = self.plan(node, witness)?;
                self.arena[node].moves[index].steps[attack.step].plans.push(plan);
                Ok(None)
            }
            Answer::Core(core) => {
                let known = &self.arena[node].moves[index];
                let mut clause = blamed(known.literals(&known.steps[attack.step]), core);
                for place in 0..clause.len() {
                    clause.extend(known.saturated.flow.choices_leading_to(clause[place]));
                }
                self.budget.spend(clause.len())?;
                clause.sort_unstable();
                clause.dedup();
                Ok(Some(clause))
            }
        }
    }

    /// Looks for a saturation that escapes the pool's clauses.
    fn test_node(&mut self, node: NodeId) -> Result<Finding, Reason> {
        loop {
            let (label, forest) = (self.arena.formulas(node), self.arena.forest(node));
            let needed = &self.arena[node].needed;
            match self.saturator.propose(label, forest, needed, self.budget)? {
                Proposal::Core(core) if is_subset(&core, needed) => return Ok(Finding::Stable),
                Proposal::Core(core) => {
                    self.need(node, &core);
                    return Ok(Finding::NeedsMore);
                }
                Proposal::Saturated(saturated) => {
                    if self.add_move(node, saturated)? {
                        return Ok(Finding::NewOption);
                    }
                }
            }
        }
    }

    fn need(&mut self, node: NodeId, formulas: &[Lit]) {
        let mut needed = [&self.arena[node].needed, formulas].concat();
        needed.sort_unstable();
        needed.dedup();
        self.arena[node].needed = needed.into();
    }
}
