//! Copies a refuted dominion into the journal, before its nodes forget their moves.

use rustc_hash::FxHashMap;

use super::Search;
use super::arena::NodeId;
use super::refute::Attacked;
use crate::solver::fast::proof::{Dominion, DominionId, Exit, Fall, Member, Pool};

impl Search<'_> {
    /// With no `pools`, each node has been tested on its own.
    pub(super) fn record_dominion(
        &mut self,
        dominion: &[Attacked],
        pools: &[Vec<&Attacked>],
    ) -> Option<DominionId> {
        self.saturator.journal.as_ref()?;
        let places: FxHashMap<NodeId, usize> = dominion.iter().map(|a| a.node).zip(0..).collect();
        let member = |&Attacked { node, .. }: &Attacked| {
            let (needed, test) = (self.arena[node].needed.clone(), self.pools.tests.remove(&node));
            Member { pool: 0, needed, test }
        };
        let mut record =
            Dominion { pools: Vec::new(), members: dominion.iter().map(member).collect() };
        let alone: Vec<[&Attacked; 1]> =
            dominion.iter().filter(|_| pools.is_empty()).map(|a| [a]).collect();
        for pool in pools.iter().map(Vec::as_slice).chain(alone.iter().map(|pool| &pool[..])) {
            let subtrees = self.arena.forest(pool[0].node).subtrees(self.zones);
            let mut recorded = Pool { subtrees, falls: FxHashMap::default() };
            for attacked in pool {
                record.members[places[&attacked.node]].pool = record.pools.len();
                self.take_falls(attacked, &places, &mut recorded);
            }
            record.pools.push(recorded);
        }
        Some(self.saturator.journal.as_mut()?.add_dominion(record))
    }

    fn take_falls(
        &mut self,
        attacked: &Attacked,
        places: &FxHashMap<NodeId, usize>,
        pool: &mut Pool,
    ) {
        for (known, attack) in self.arena[attacked.node].moves.iter_mut().zip(&attacked.attacks) {
            let Some(summary) = known.summary.take() else { continue };
            let Some((forcing, conflicts)) = summary.record.map(|record| *record) else { continue };
            let plans = known.steps[attack.step].plans.iter();
            let edges = plans.zip(&attack.edges).map(|(plan, &edge)| &plan.edges[edge]);
            let exits = edges.zip(conflicts).map(|(edge, conflict)| Exit {
                conflict,
                member: places[&edge.target],
                priority: edge.priority,
            });
            pool.falls.insert(summary.clause, Fall { forcing, exits: exits.collect() });
        }
    }
}
