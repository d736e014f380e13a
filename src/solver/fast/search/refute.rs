//! Tests the refuter's claim to a dominion against the moves that have not been tried yet.
//!
//! A *dominion* is a set of nodes in which the refuter, attacking each known move, keeps the play
//! for ever and wins it. Each node has *needed* formulas: some of its own, including all that its
//! forest holds. Each move has a *summary*: the modal literals that force a successor with the needed
//! formulas of an attacked edge, and the choices that lead held traces to those literals. A *pool*
//! is a group of nodes with one forest, which share their summaries.
//!
//! Invariant: the nodes are declared lost only if
//! 1. the needed formulas of every node imply one of the summaries of its pool, and
//! 2. every cycle of attacked edges between pools is bad.
//!
//! Take a model with a state that satisfies some node's needed formulas, and a winning strategy of
//! its evaluation game. By 1 a summary of the pool holds there, so some successor satisfies the
//! needed formulas of an attacked edge's target, and so on for ever. The summary may be that of
//! another node of the pool, which is why 2 speaks of pools. The edge's priority is still right,
//! as it depends only on the forest and on the summary's choices. By 2 the path has a bad trace
//! that follows the strategy, so there is no such model. `docs/engine.md` has the argument in full.
//!
//! Needed formulas start few and grow only as cores demand. A saturation that satisfies no summary
//! therefore differs from every known move in something that had a part in the failure.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::Search;
use super::arena::{Arena, Edge, Epoch, ForestId, NodeId, Summary};
use super::expand::blamed;
use super::parity::{Game, Player, Vertex};
use super::saturator::{Core, Proposal};
use super::sets::is_subset;
use crate::base::budget::Reason;
use crate::base::graph::{Lists, ascending};
use crate::base::tuning::{Technique, Threshold};
use crate::solver::fast::proof::Why;
use crate::solver::fast::sat::{Lit, Origin, StepId};
use crate::solver::fast::tracking::Priority;
use crate::solver::onestep::{Answer, Selection};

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

/// A pool's forest, and its one node if nodes with that forest do not share their summaries.
type PoolKey = (ForestId, Option<NodeId>);

/// The clauses last used with each pool, so that a node is tested again only if one is gone.
#[derive(Default)]
pub(super) struct Pools {
    latest: FxHashMap<PoolKey, (Epoch, Lists<Lit>)>,
    epochs: u64,
    /// If there is a journal, the core that ended each node's last test.
    pub(super) tests: FxHashMap<NodeId, StepId>,
}

impl Pools {
    fn epoch(&mut self, pool: PoolKey, sorted: &[&[Lit]]) -> Epoch {
        let (epoch, stored) = self.latest.entry(pool).or_default();
        let all_stay =
            stored.len() > 0 && stored.iter().all(|old| sorted.binary_search(&old).is_ok());
        if !all_stay {
            self.epochs += 1;
            *epoch = Epoch(self.epochs);
        }
        if !all_stay || stored.len() < sorted.len() {
            *stored = Lists::default();
            sorted.iter().for_each(|clause| stored.push(clause.iter().copied()));
        }
        *epoch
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
        let is_long_run = dominion.len() > self.budget.threshold(Threshold::LongRun)
            && dominion.iter().all(|attacked| attacked.edges(&self.arena).nth(1).is_none());
        let (mut finding, mut pools) = (Finding::NeedsMore, Vec::new());
        if !is_long_run && self.budget.take_up(Technique::NeededFormulas) {
            pools = self.pools(dominion)?;
            finding = self.grow_needs(dominion, &pools)?;
        }
        match finding {
            Finding::NewOption => return Ok(()),
            Finding::NeedsMore if self.escapes_as_a_whole(dominion)? => return Ok(()),
            Finding::NeedsMore => pools.clear(),
            Finding::Stable => {}
        }
        debug_assert!(dominion.iter().all(|attacked| self.is_refuted(attacked)));
        let recorded = self.record_dominion(dominion, &pools);
        for (member, &Attacked { node, .. }) in dominion.iter().enumerate() {
            let needed = std::mem::take(&mut self.arena[node].needed);
            self.lose(node, &needed, Origin::Lemma, recorded.map(|id| Why::Lost(id, member)));
            self.lift_loss(node, &needed)?;
        }
        Ok(())
    }

    /// Whether the node has passed its test, with summaries that are up to date.
    fn is_refuted(&self, attacked: &Attacked) -> bool {
        let node = &self.arena[attacked.node];
        let summed_up = node.moves.iter().filter_map(|known| known.summary.as_ref());
        let revisions = summed_up.flat_map(|summary| &summary.attack.1).map(|&(_, seen)| seen);
        node.contradicts.is_some()
            && self.arena.forest(attacked.node).formulas().all(|held| node.needed.contains(&held))
            && attacked
                .edges(&self.arena)
                .map(|edge| self.arena[edge.target].revision)
                .eq(revisions)
    }

    fn grow_needs(
        &mut self,
        dominion: &[Attacked],
        pools: &[Vec<&Attacked>],
    ) -> Result<Finding, Reason> {
        for &Attacked { node, .. } in dominion {
            let held: Vec<Lit> = self.arena.forest(node).formulas().collect();
            self.need(node, &held);
        }
        let common = self.common_formulas(dominion);
        let forest = |pool: &[&Attacked]| self.arena[pool[0].node].forest;
        let are_split = pools.windows(2).any(|pair| forest(&pair[0]) == forest(&pair[1]));
        let mut finding = Finding::NeedsMore;
        for _ in 0..self.budget.threshold(Threshold::Patience) {
            finding = Finding::Stable;
            for pool in pools {
                finding = finding.max(self.test_pool(pool, are_split, &common)?);
            }
            if finding != Finding::NeedsMore {
                break;
            }
        }
        Ok(finding)
    }

    /// Tests the claim with every formula needed, which takes one round and generalises nothing.
    fn escapes_as_a_whole(&mut self, dominion: &[Attacked]) -> Result<bool, Reason> {
        self.budget.note(Technique::WholeTest);
        let mut before: Vec<Box<[Lit]>> = Vec::with_capacity(dominion.len());
        for &Attacked { node, .. } in dominion {
            before.push(self.replace_needs(node, self.arena.formulas(node).into()));
        }
        let mut escapes = false;
        for attacked in dominion.iter().rev() {
            escapes |= self.test_pool(&[attacked], false, &[])? == Finding::NewOption;
        }
        for (&Attacked { node, .. }, needed) in dominion.iter().zip(before).filter(|_| escapes) {
            self.replace_needs(node, needed);
        }
        Ok(escapes)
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
            self.budget.note(Technique::SplitPools);
        } else if pools.len() == sorted.len() || self.budget.take_up(Technique::Pools) {
            return Ok(pools);
        }
        Ok(sorted.into_iter().map(|attacked| vec![attacked]).collect())
    }

    fn test_pool(
        &mut self,
        pool: &[&Attacked],
        is_split: bool,
        common: &[Lit],
    ) -> Result<Finding, Reason> {
        let mut finding = Finding::Stable;
        for attacked in pool {
            for (index, attack) in attacked.attacks.iter().enumerate() {
                if !self.sum_up(attacked.node, index, attack)? {
                    finding = Finding::NewOption;
                }
            }
        }
        if finding == Finding::NewOption {
            return Ok(finding);
        }
        let moves = pool.iter().flat_map(|attacked| &self.arena[attacked.node].moves);
        let mut clauses: Vec<&[Lit]> =
            moves.flat_map(|known| &known.summary).map(|s| &s.clause[..]).collect();
        self.budget.spend(clauses.len())?;
        clauses.sort_unstable();
        clauses.dedup();
        let key = (self.arena[pool[0].node].forest, is_split.then_some(pool[0].node));
        let epoch = self.pools.epoch(key, &clauses);
        let mut untested: Vec<NodeId> = pool.iter().map(|attacked| attacked.node).collect();
        untested.retain(|&node| self.arena[node].contradicts != Some(epoch));
        if untested.is_empty() {
            return Ok(finding);
        }
        clauses.iter().for_each(|clause| self.saturator.suppose_never(clause));
        for node in untested {
            let found = self.test_node(node, common)?;
            self.arena[node].contradicts = (found != Finding::NewOption).then_some(epoch);
            finding = finding.max(found);
        }
        self.saturator.drop_temporaries();
        Ok(finding)
    }

    /// Brings a move's summary up to date, or else adds a plan that avoids the attack. Tells
    /// whether the attack stands.
    fn sum_up(&mut self, node: NodeId, index: usize, attack: &Attack) -> Result<bool, Reason> {
        let known = &self.arena[node].moves[index];
        let step = &known.steps[attack.step];
        let edges = step.plans.iter().zip(&attack.edges).map(|(plan, &edge)| &plan.edges[edge]);

        let revisions = edges.clone().map(|edge| self.arena[edge.target].revision);
        let key = (attack.step, attack.edges.iter().copied().zip(revisions).collect());
        if known.summary.as_ref().is_some_and(|summary| summary.attack == key) {
            return Ok(true);
        }
        self.positions.lay_out(known.literals(step), &known.saturated.flow);
        let attacked = edges.map(|edge| {
            self.positions.asking_for(&edge.selection, &self.arena[edge.target].needed)
        });
        let mut forbidden: Vec<Selection> =
            attacked.chain(step.forbidden.iter().cloned()).collect();
        let exits = self.saturator.journal.as_ref().map(|_| forbidden[..step.plans.len()].to_vec());
        match self.ask_one_step(&mut forbidden)? {
            Answer::Witness(witness) => {
                let plan = self.plan(node, witness)?;
                self.arena[node].moves[index].steps[attack.step].plans.push(plan);
                Ok(false)
            }
            Answer::Core(core) => {
                let known = &mut self.arena[node].moves[index];
                let literals = known.literals(&known.steps[attack.step]);
                let forcing = || self.positions.forcing(literals, &core, &forbidden);
                let record = exits.map(|exits| Box::new((forcing(), exits)));
                let mut clause = blamed(literals, &core);
                for place in 0..clause.len() {
                    clause.extend(known.saturated.flow.choices_leading_to(clause[place]));
                }
                self.budget.spend(clause.len())?;
                clause.sort_unstable();
                clause.dedup();
                known.summary = Some(Box::new(Summary { attack: key, clause, record }));
                Ok(true)
            }
        }
    }

    /// Looks for a saturation that escapes the pool's clauses.
    fn test_node(&mut self, node: NodeId, common: &[Lit]) -> Result<Finding, Reason> {
        loop {
            let (set, forest) = (self.arena.formulas(node), self.arena.forest(node));
            let needed = &self.arena[node].needed;
            match self.saturator.propose(set, forest, needed, self.budget)? {
                Proposal::Core(mut core) => {
                    let is_stable = is_subset(&core.formulas, needed);
                    if !is_stable {
                        core = self.plainer_core(node, core, common)?;
                        core = self.lean(core)?;
                        self.need(node, &core.formulas);
                    }
                    self.pools.tests.extend(core.step.map(|step| (node, step)));
                    return Ok(if is_stable { Finding::Stable } else { Finding::NeedsMore });
                }
                Proposal::Saturated(saturated) => {
                    if self.add_move(node, saturated)? {
                        return Ok(Finding::NewOption);
                    }
                }
            }
        }
    }

    /// The formulas that every node of a dominion has, in ascending order.
    fn common_formulas(&self, dominion: &[Attacked]) -> Vec<Lit> {
        let mut common = self.arena.formulas(dominion[0].node).to_vec();
        for attacked in &dominion[1..] {
            let formulas = self.arena.formulas(attacked.node);
            common.retain(|formula| formulas.binary_search(formula).is_ok());
        }
        common
    }

    /// A core with nothing new but common formulas, if there is one. Any other formula would send
    /// the satisfier to look for a node without it.
    fn plainer_core(&mut self, node: NodeId, core: Core, common: &[Lit]) -> Result<Core, Reason> {
        let plain = union(&self.arena[node].needed, common);
        if is_subset(&core.formulas, &plain) || !self.budget.take_up(Technique::CommonFirst) {
            return Ok(core);
        }
        Ok(match self.saturator.propose(&plain, self.arena.forest(node), &[], self.budget)? {
            Proposal::Core(plainer) => plainer,
            Proposal::Saturated(_) => core,
        })
    }

    fn need(&mut self, node: NodeId, formulas: &[Lit]) {
        let needed = union(&self.arena[node].needed, formulas);
        if needed.len() > self.arena[node].needed.len() {
            self.replace_needs(node, needed.into());
        }
    }

    fn replace_needs(&mut self, node: NodeId, needed: Box<[Lit]>) -> Box<[Lit]> {
        let node = &mut self.arena[node];
        node.revision += 1;
        node.contradicts = None;
        std::mem::replace(&mut node.needed, needed)
    }
}

fn union(left: &[Lit], right: &[Lit]) -> Vec<Lit> {
    ascending(left.iter().chain(right).copied())
}
