//! One-step cores in which the argument of one literal has no part.
//!
//! Invariant: a one-step solver sees positions, never formulas. If no conflict has a position of a
//! literal, and no other literal has one, then the core stays a core with any literal of the same
//! label and operator in its place. So `[]false` rules out all diamonds at once.

use super::Search;
use crate::base::budget::Reason;
use crate::base::graph::ascending;
use crate::base::tuning::{Technique, Threshold};
use crate::solver::fast::proof::{Forcing, Why};
use crate::solver::fast::sat::{Lit, Origin};
use crate::solver::onestep::Selection;

/// The technique takes at most one part in so many of all work.
const SHARE: u64 = 4;

#[derive(Default)]
pub(super) struct Streak {
    /// The literals that the latest cores have in common, and how many cores those are.
    common: Vec<Lit>,
    length: usize,
    spent: u64,
}

impl Search<'_> {
    /// Takes note of a core of the step that is laid out. Once many in a row have differed in just
    /// one literal, whose argument has no part, it forbids all others that would.
    pub(super) fn forbid_alike(
        &mut self,
        literals: &[Lit],
        core: &[usize],
        forbidden: &[Selection],
    ) -> Result<(), Reason> {
        let (closure, streak) = (self.closure, &mut self.streak);
        let literal = |&index: &usize| literals[index];
        streak.common.retain(|common| core.binary_search_by_key(common, literal).is_ok());
        if streak.common.len() + 1 < core.len() {
            streak.common.clear();
            streak.common.extend(core.iter().map(literal));
            streak.length = 0;
        }
        streak.length += 1;
        if streak.length <= self.budget.threshold(Threshold::AlikeAfter)
            || streak.spent > self.budget.spent() / SHARE
        {
            return Ok(());
        }
        streak.length = 0;
        let forcing = self.positions.forcing(literals, core, forbidden);
        let Some(place) = idle_place(&forcing) else { return Ok(()) };
        if !self.budget.take_up(Technique::Alike) {
            return Ok(());
        }
        let form = |f: Lit| (closure.operator(f), closure.parts(f).len());
        let (idle, start) = (forcing.literals[place].0, self.budget.spent());
        self.budget.spend(closure.members().len() / 4)?;
        for &other in closure.members() {
            if closure.kind(other) != closure.kind(idle)
                || form(other) != form(idle)
                || forcing.literals.iter().any(|&(literal, _)| literal == other)
            {
                continue;
            }
            self.budget.spend(4 * core.len())?;
            let mut forcing = forcing.clone();
            forcing.literals[place].0 = other;
            let together = ascending(forcing.literals.iter().map(|&(literal, _)| literal));
            self.saturator
                .forbid(&together, Origin::Lemma, |_, _| Some(Why::OneStep(forcing.into())));
        }
        self.streak.spent += self.budget.spent() - start;
        Ok(())
    }
}

/// The place of a literal each of whose positions occurs nowhere else.
fn idle_place(Forcing { literals, conflicts, .. }: &Forcing) -> Option<usize> {
    let positions = literals.iter().flat_map(|(_, positions)| positions);
    let mut all: Vec<_> = positions.chain(conflicts.iter().flatten()).collect();
    all.sort_unstable();
    let is_single =
        |position| all.get(all.partition_point(|&p| p < position) + 1) != Some(&position);
    literals.iter().position(|(_, positions)| positions.iter().all(is_single))
}
