//! Sets of formulas, and what is known of each.
//!
//! Invariant: a verdict is about the formulas alone, whatever the tracking state, rests on no open
//! cycle, and never changes.

use std::hash::BuildHasher;

use hashbrown::HashTable;
use rustc_hash::FxBuildHasher;
use smallvec::SmallVec;

use super::arena::NodeId;
use crate::base::budget::Budget;
use crate::base::graph::Lists;
use crate::base::id::id;
use crate::base::tuning::{Technique, Threshold};
use crate::solver::fast::sat::Lit;

id!(/** A set of closure formulas. */ SetId);
id!(CoreId);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Status {
    Open,
    /// The satisfier's strategy at this node gives a model.
    Won(NodeId),
    /// This part of the set is unsatisfiable.
    Lost(CoreId),
}

/// The latest entries about each formula.
struct Recent<T> {
    /// For each formula, its place in `lists`. The first list stays empty.
    places: Vec<u32>,
    lists: Vec<SmallVec<[T; 1]>>,
    recall: usize,
}

impl<T> Recent<T> {
    fn new(table_size: usize, recall: usize) -> Self {
        Self { places: vec![0; table_size], lists: vec![SmallVec::new()], recall }
    }

    fn add(&mut self, formula: Lit, entry: T) {
        let place = &mut self.places[formula.index()];
        if *place == 0 {
            *place = self.lists.len() as u32;
            self.lists.push(SmallVec::new());
        }
        let entries = &mut self.lists[*place as usize];
        if entries.len() == 2 * self.recall {
            entries.drain(..self.recall);
        }
        entries.push(entry);
    }

    fn about(&self, formula: Lit) -> &[T] {
        &self.lists[self.places[formula.index()] as usize]
    }
}

pub(super) struct Sets {
    sets: Lists<Lit>,
    /// With half of the hash, so that growing the table reads no set.
    by_content: HashTable<(u32, SetId)>,
    statuses: Vec<Status>,
    cores: Lists<Lit>,
    /// Satisfiable sets with their fingerprints, under each of their formulas.
    won: Recent<(u64, SetId)>,
    /// Cores, under their last formula.
    lost: Recent<CoreId>,
}

impl Sets {
    /// For formulas whose indices are below `table_size`.
    pub(super) fn new(table_size: usize, budget: &Budget) -> Self {
        let recall = budget.threshold(Threshold::Recall);
        Self {
            sets: Lists::default(),
            by_content: HashTable::new(),
            statuses: Vec::new(),
            cores: Lists::default(),
            won: Recent::new(table_size, recall),
            lost: Recent::new(table_size, recall),
        }
    }

    /// The set of these formulas, which must be in ascending order.
    pub(super) fn intern(&mut self, formulas: &[Lit]) -> SetId {
        debug_assert!(formulas.is_sorted_by(|a, b| a < b));
        let hash = FxBuildHasher.hash_one(formulas) as u32;
        let widened = |hash: u32| u64::from(hash) << 32 | u64::from(hash);
        let sets = &mut self.sets;
        let entry = self.by_content.entry(
            widened(hash),
            |&(other, set)| other == hash && sets.get(set.index()) == formulas,
            |&(other, _)| widened(other),
        );
        let stored = entry.or_insert_with(|| {
            sets.push(formulas.iter().copied());
            self.statuses.push(Status::Open);
            (hash, SetId::new(sets.len() - 1))
        });
        stored.get().1
    }

    pub(super) fn formulas(&self, set: SetId) -> &[Lit] {
        self.sets.get(set.index())
    }

    pub(super) fn status(&self, set: SetId) -> Status {
        self.statuses[set.index()]
    }

    /// How many sets have been won, and how many lost.
    pub(super) fn count_verdicts(&self) -> (usize, usize) {
        let count = |wanted: fn(&&Status) -> bool| self.statuses.iter().filter(wanted).count();
        (
            count(|status| matches!(status, Status::Won(_))),
            count(|status| matches!(status, Status::Lost(_))),
        )
    }

    pub(super) fn core(&self, core: CoreId) -> &[Lit] {
        self.cores.get(core.index())
    }

    /// Recent cores whose last formula is this one.
    pub(super) fn cores_ending_in(&self, formula: Lit) -> impl Iterator<Item = &[Lit]> {
        self.lost.about(formula).iter().map(|&core| self.core(core))
    }

    pub(super) fn win(&mut self, set: SetId, node: NodeId) {
        debug_assert!(!matches!(self.status(set), Status::Lost(_)), "a verdict never changes");
        if self.status(set) == Status::Open {
            self.statuses[set.index()] = Status::Won(node);
            let formulas = self.sets.get(set.index());
            let entry = (fingerprint(formulas), set);
            formulas.iter().for_each(|&formula| self.won.add(formula, entry));
        }
    }

    /// Records a core, which must be in ascending order, and tells whether it is news.
    pub(super) fn lose(&mut self, set: SetId, core: &[Lit]) -> bool {
        debug_assert!(!matches!(self.status(set), Status::Won(_)), "a verdict never changes");
        debug_assert!(is_subset(core, self.formulas(set)), "a core is part of its set");
        let last = core.last().copied().unwrap_or_default();
        let known = self.lost.about(last).iter().copied().find(|&known| self.core(known) == core);
        let id = known.unwrap_or_else(|| {
            self.cores.push(core.iter().copied());
            let id = CoreId::new(self.cores.len() - 1);
            core.last().into_iter().for_each(|&last| self.lost.add(last, id));
            id
        });
        self.statuses[set.index()] = Status::Lost(id);
        known.is_none()
    }

    /// Settles a set if it is part of one that was won lately.
    pub(super) fn settle_by_superset(&mut self, set: SetId, budget: &Budget) {
        let formulas = self.formulas(set);
        let candidates = formulas.iter().map(|&formula| self.won.about(formula));
        let Some(candidates) = candidates.min_by_key(|entries| entries.len()) else { return };
        let needed = fingerprint(formulas);
        let superset = candidates.iter().rev().find(|&&(present, other)| {
            needed & !present == 0 && is_subset(formulas, self.formulas(other))
        });
        if let Some(&(_, superset)) = superset
            && budget.take_up(Technique::Subsets)
        {
            self.statuses[set.index()] = self.status(superset);
        }
    }
}

fn fingerprint(formulas: &[Lit]) -> u64 {
    let bit = |formula: &Lit| (formula.index() as u64).wrapping_mul(0x9E37_79B9_7F4A_7C15) >> 58;
    formulas.iter().fold(0, |bits, formula| bits | 1 << bit(formula))
}

/// Both must be in ascending order.
pub(super) fn is_subset(small: &[Lit], large: &[Lit]) -> bool {
    let mut large = large.iter();
    small.iter().all(|wanted| large.find(|&found| found >= wanted) == Some(wanted))
}
