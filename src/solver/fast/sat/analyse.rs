//! What a conflict teaches.
//!
//! Invariant: every clause derived here follows from the stored ones by resolution, and no
//! variable is marked between calls.

use super::activity::Activity;
use super::clauses::{ClauseId, Clauses};
use super::{Lit, Trail};

#[derive(Clone, Copy, PartialEq, Eq)]
enum Mark {
    None,
    /// In the clause, resolved away, or implied by the clause's other literals.
    Covered,
    Needed,
}

#[derive(Default)]
pub(super) struct Analysis {
    marks: Vec<Mark>,
    marked: Vec<Lit>,
    levels: Vec<u32>,
    pub(super) redundancy_depth: usize,
    /// The asserting literal, then one from the highest other level, then the rest.
    pub(super) clause: Vec<Lit>,
}

impl Analysis {
    pub(super) fn grow(&mut self, variables: usize) {
        self.marks.resize(variables, Mark::None);
    }

    /// Derives the clause at the first unique implication point, and returns its glue. If it is
    /// to be `lifted`, a short clause for this call is worth more than one that fits other calls.
    pub(super) fn learn(
        &mut self,
        conflict: ClauseId,
        lifted: bool,
        clauses: &Clauses,
        trail: &Trail,
        mut activity: Option<&mut Activity>,
    ) -> u32 {
        self.clause.clear();
        self.clause.push(Lit::default());
        let mut open: usize = 0;
        let mut reason = Some(conflict);
        let mut place = trail.assigned.len();
        while let Some(clause) = reason {
            for &lit in clauses.literals(clause) {
                if self.cover(lit, trail) {
                    activity.iter_mut().for_each(|activity| activity.bump(lit));
                    if trail.cause(lit).level == trail.level() {
                        open += 1;
                    } else {
                        self.clause.push(lit);
                    }
                }
            }
            place -= 1;
            while self.marks[trail.assigned[place].variable()] == Mark::None {
                place -= 1;
            }
            open -= 1;
            reason = trail.cause(trail.assigned[place]).reason.filter(|_| open > 0);
        }
        activity.into_iter().for_each(Activity::decay);
        self.clause[0] = !trail.assigned[place];
        self.minimise(clauses, trail);
        self.unmark();
        if lifted {
            self.lift_assumed(clauses, trail);
        }
        let level_at = |&place: &usize| trail.cause(self.clause[place]).level;
        if let Some(highest) = (1..self.clause.len()).max_by_key(level_at) {
            self.clause.swap(1, highest);
        }
        self.levels.len() as u32 + 1
    }

    /// The assumptions that make all of `falsified` false.
    pub(super) fn blame(
        &mut self,
        falsified: &[Lit],
        clauses: &Clauses,
        trail: &Trail,
    ) -> Vec<Lit> {
        let mut assumptions: Vec<Lit> = Vec::new();
        for &lit in falsified {
            self.cover(lit, trail);
        }
        let mut next = 0;
        while let Some(&lit) = self.marked.get(next) {
            next += 1;
            match trail.cause(lit).reason {
                None => assumptions.push(!lit),
                Some(reason) => {
                    for &other in clauses.literals(reason) {
                        self.cover(other, trail);
                    }
                }
            }
        }
        self.unmark();
        assumptions
    }

    fn cover(&mut self, lit: Lit, trail: &Trail) -> bool {
        let fresh = self.marks[lit.variable()] == Mark::None && trail.cause(lit).level > 0;
        if fresh {
            self.marks[lit.variable()] = Mark::Covered;
            self.marked.push(lit);
        }
        fresh
    }

    fn unmark(&mut self) {
        for lit in self.marked.drain(..) {
            self.marks[lit.variable()] = Mark::None;
        }
    }

    fn minimise(&mut self, clauses: &Clauses, trail: &Trail) {
        self.levels.clear();
        self.levels.extend(self.clause[1..].iter().map(|&lit| trail.cause(lit).level));
        self.levels.sort_unstable();
        self.levels.dedup();
        for place in (1..self.clause.len()).rev() {
            if self.is_implied(self.clause[place], self.redundancy_depth, clauses, trail) {
                self.clause.swap_remove(place);
            }
        }
    }

    /// Replaces what the assumptions imply through binary clauses by what implies it. The many
    /// conjuncts of one formula thus become that formula.
    fn lift_assumed(&mut self, clauses: &Clauses, trail: &Trail) {
        for place in (1..self.clause.len()).rev() {
            if trail.cause(self.clause[place]).level != 1 {
                continue;
            }
            let mut lit = self.clause.swap_remove(place);
            while self.cover(lit, trail) {
                match trail.cause(lit).reason.map(|reason| clauses.literals(reason)) {
                    Some(&[one, other]) => lit = if one == !lit { other } else { one },
                    _ => self.clause.push(lit),
                }
            }
        }
        self.unmark();
    }

    fn is_implied(&mut self, lit: Lit, depth: usize, clauses: &Clauses, trail: &Trail) -> bool {
        let Some(reason) = trail.cause(lit).reason else { return false };
        clauses.literals(reason).iter().all(|&other| {
            let level = trail.cause(other).level;
            if other.variable() == lit.variable() || level == 0 {
                return true;
            }
            if self.marks[other.variable()] == Mark::None {
                let implied = depth > 0
                    && self.levels.binary_search(&level).is_ok()
                    && self.is_implied(other, depth - 1, clauses, trail);
                self.marks[other.variable()] = if implied { Mark::Covered } else { Mark::Needed };
                self.marked.push(other);
            }
            self.marks[other.variable()] == Mark::Covered
        })
    }
}
