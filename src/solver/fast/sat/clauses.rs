//! The clause store and unit propagation.
//!
//! Invariant: a clause is watched by its first two literals, and once propagation is done a
//! watched literal is false only if the clause holds. Clauses are removed at level 0 alone.

use std::num::NonZeroU32;

use super::{Lit, StepId, Trail};

/// Where a clause comes from, which decides how long it stays.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Origin {
    /// The meaning of a formula, which the caller may unload and load again.
    Definition,
    /// A fact that the solver could not derive. Old ones are forgotten, so the caller must be
    /// able to find it again.
    Lemma,
    /// A consequence of the others.
    Learnt,
    /// A clause that holds until the caller drops it, or a consequence of one.
    Temporary,
}

/// Where a clause's literals start in the store. The slot before holds their number, and the one
/// before that where the last search for a watch ended, so that a long clause is read once.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct ClauseId(NonZeroU32);

#[derive(Clone, Copy)]
struct Watch {
    /// Another literal of the clause: if it is true, the clause need not be read.
    blocker: Lit,
    clause: ClauseId,
    binary: bool,
}

#[derive(Clone, Copy)]
struct Entry {
    clause: ClauseId,
    /// How many decision levels it spanned when it was learnt.
    glue: u32,
}

/// Room for the literals of a small formula, which would spend much of its time on growing the store.
const FIRST_ROOM: usize = 256;

/// Learnt clauses with no more glue than this are never put on a shelf.
const SHARED_GLUE: u32 = 2;

/// A learnt clause that has been put aside.
pub(super) struct Shelved {
    literals: Box<[Lit]>,
    glue: u32,
    step: Option<StepId>,
}

#[derive(Default)]
pub(super) struct Clauses {
    store: Vec<Lit>,
    /// If there is a log, each clause's step in it, at the clause's place in the store.
    steps: Vec<StepId>,
    garbage: usize,
    by_origin: [Vec<Entry>; 4],
    watches: Vec<Vec<Watch>>,
    /// Watches read so far.
    pub(super) visits: usize,
}

impl Clauses {
    pub(super) fn grow(&mut self, variables: usize) {
        if self.watches.is_empty() {
            // With room for the solver's guard, which would otherwise double the table.
            self.watches.reserve_exact(2 * variables + 2);
            self.store.reserve(FIRST_ROOM);
            self.by_origin[Origin::Definition as usize].reserve(FIRST_ROOM / 4);
        }
        self.watches.resize_with(2 * variables, Vec::new);
    }

    pub(super) fn count(&self, origin: Origin) -> usize {
        self.by_origin[origin as usize].len()
    }

    pub(super) fn literals(&self, clause: ClauseId) -> &[Lit] {
        literals_in(&self.store, clause)
    }

    pub(super) fn step(&self, clause: ClauseId) -> StepId {
        self.steps[clause.0.get() as usize]
    }

    /// Stores and watches a clause of at least two literals.
    pub(super) fn attach(
        &mut self,
        literals: &[Lit],
        origin: Origin,
        glue: u32,
        step: Option<StepId>,
    ) -> ClauseId {
        self.store.push(Lit::from_index(2));
        let header = u32::try_from(self.store.len()).expect("the clause store is full");
        let clause = ClauseId(NonZeroU32::MIN.saturating_add(header));
        self.store.push(Lit::from_index(literals.len()));
        self.store.extend_from_slice(literals);
        if let Some(step) = step {
            self.steps.resize(self.store.len(), StepId::default());
            self.steps[clause.0.get() as usize] = step;
        }
        self.by_origin[origin as usize].push(Entry { clause, glue });
        let binary = literals.len() == 2;
        self.watches[literals[0].index()].push(Watch { blocker: literals[1], clause, binary });
        self.watches[literals[1].index()].push(Watch { blocker: literals[0], clause, binary });
        clause
    }

    pub(super) fn remove_all(&mut self, origin: Origin) {
        self.remove_from(origin, 0);
    }

    /// Keeps the half with the least glue, and among equals the newest.
    pub(super) fn halve(&mut self, origin: Origin) {
        let entries = &mut self.by_origin[origin as usize];
        entries.sort_unstable_by_key(|entry| (entry.glue, !entry.clause.0.get()));
        let keep = (entries.len() / 2).max(entries.partition_point(|entry| entry.glue == 0));
        self.remove_from(origin, keep);
    }

    /// Puts the learnt clauses on the shelf, and takes up those that were there. The trail must be
    /// at level 0. A clause that it leaves nothing to watch in is dropped.
    pub(super) fn exchange(&mut self, shelf: &mut Vec<Shelved>, trail: &Trail) {
        let returning = std::mem::take(shelf);
        let entries = &mut self.by_origin[Origin::Learnt as usize];
        entries.sort_by_key(|entry| entry.glue > SHARED_GLUE);
        let shared = entries.partition_point(|entry| entry.glue <= SHARED_GLUE);
        shelf.extend(entries[shared..].iter().map(|&Entry { clause, glue }| Shelved {
            literals: literals_in(&self.store, clause).into(),
            glue,
            step: self.steps.get(clause.0.get() as usize).copied(),
        }));
        self.remove_from(Origin::Learnt, shared);
        for Shelved { mut literals, glue, step } in returning {
            self.visits += literals.len();
            literals.sort_by_key(|&lit| trail.is_false(lit));
            if !trail.is_false(literals[1]) {
                self.attach(&literals, Origin::Learnt, glue, step);
            }
        }
    }

    fn remove_from(&mut self, origin: Origin, keep: usize) {
        let mut watched: Vec<Lit> = Vec::new();
        for Entry { clause, .. } in self.by_origin[origin as usize].drain(keep..) {
            let literals = literals_in(&self.store, clause);
            watched.extend_from_slice(&literals[..2]);
            self.garbage += literals.len() + 2;
            self.store[clause.0.get() as usize - 1] = Lit::from_index(0);
        }
        watched.sort_unstable();
        watched.dedup();
        for lit in watched {
            let watches = &mut self.watches[lit.index()];
            self.visits += watches.len();
            watches.retain(|watch| !literals_in(&self.store, watch.clause).is_empty());
        }
        if self.garbage > self.store.len() / 2 + self.watches.len() + 4096 {
            self.compact();
        }
    }

    fn compact(&mut self) {
        let (store, steps) = (std::mem::take(&mut self.store), std::mem::take(&mut self.steps));
        self.garbage = 0;
        self.watches.iter_mut().for_each(Vec::clear);
        for origin in [Origin::Definition, Origin::Lemma, Origin::Learnt, Origin::Temporary] {
            for entry in std::mem::take(&mut self.by_origin[origin as usize]) {
                let step = steps.get(entry.clause.0.get() as usize).copied();
                self.attach(literals_in(&store, entry.clause), origin, entry.glue, step);
            }
        }
    }

    /// Assigns all that follows from the trail, or returns a clause that it falsifies.
    pub(super) fn propagate(&mut self, trail: &mut Trail) -> Option<ClauseId> {
        while let Some(&lit) = trail.assigned.get(trail.propagated) {
            trail.propagated += 1;
            self.visits += 1;
            if !self.watches[(!lit).index()].is_empty()
                && let Some(conflict) = self.visit_watches(!lit, trail)
            {
                return Some(conflict);
            }
        }
        None
    }

    #[inline]
    fn visit_watches(&mut self, falsified: Lit, trail: &mut Trail) -> Option<ClauseId> {
        let mut watches = std::mem::take(&mut self.watches[falsified.index()]);
        let mut conflict: Option<ClauseId> = None;
        let mut next = 0;
        self.visits += watches.len();
        while let Some(watch) = watches.get_mut(next) {
            if !watch.binary
                && !trail.is_true(watch.blocker)
                && self.rewatch(watch, falsified, trail)
            {
                watches.swap_remove(next);
                continue;
            }
            next += 1;
            if trail.is_false(watch.blocker) {
                conflict = Some(watch.clause);
                break;
            } else if !trail.is_true(watch.blocker) {
                trail.assign(watch.blocker, Some(watch.clause));
            }
        }
        self.watches[falsified.index()] = watches;
        conflict
    }

    /// Moves the watch to a literal that is not false, if one is needed and exists. Either way
    /// the blocker becomes the other watched literal.
    #[inline]
    fn rewatch(&mut self, watch: &mut Watch, falsified: Lit, trail: &Trail) -> bool {
        let start = watch.clause.0.get() as usize;
        let (header, rest) = self.store[start - 2..].split_at_mut(2);
        let (resume, literals) = (header[0].index(), &mut rest[..header[1].index()]);
        if literals[0] == falsified {
            literals.swap(0, 1);
        }
        watch.blocker = literals[0];
        if trail.is_true(watch.blocker) {
            return false;
        }
        let mut places = (resume..literals.len()).chain(2..resume);
        let Some(free) = places.find(|&place| !trail.is_false(literals[place])) else {
            return false;
        };
        header[0] = Lit::from_index(free);
        literals.swap(1, free);
        self.watches[literals[1].index()].push(*watch);
        true
    }
}

fn literals_in(store: &[Lit], clause: ClauseId) -> &[Lit] {
    let start = clause.0.get() as usize;
    &store[start..start + store[start - 1].index()]
}
