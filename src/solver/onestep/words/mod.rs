//! Small linear one-step problems, solved in machine words before the general solvers are asked.
//!
//! Invariant: all arithmetic is exact. A problem that outgrows a word or a few pivots, or whose
//! fractions do not round to whole multiplicities, is handed on as it came.
//!
//! Nearly every step of a search is of this kind, and a general solver would spend most of its time
//! setting it up.

mod pricing;
mod simplex;
mod system;
mod weights;

use self::pricing::Pricing;
use self::simplex::{Outcome, Simplex};
use self::system::System;
use super::{Answer, OneStep, Problem};
use crate::base::budget::{Budget, Reason};
use crate::base::logic::Logic;
use crate::base::tuning::Technique;

/// Operations on words that make one unit of work.
const STEPS_PER_WORK: usize = 16;

/// A selection, with a bit for each position.
type Mask = u64;

/// A general solver, with this one in front of it.
pub(super) struct Words<General> {
    general: General,
    logic: Logic,
    system: System,
    simplex: Simplex,
    pricing: Pricing,
}

impl<General> Words<General> {
    pub(super) fn before(general: General, logic: Logic) -> Self {
        let (system, simplex, pricing) = Default::default();
        Self { general, logic, system, simplex, pricing }
    }

    fn decide(&mut self, problem: Problem<'_>) -> Option<Answer> {
        let Self { system, simplex, pricing, logic, .. } = self;
        system.load(problem, *logic)?;
        pricing.load(problem.forbidden);
        if let Outcome::Refuted = simplex.solve(system, pricing)? {
            let multipliers = &simplex.multipliers;
            let forced = pricing.forced_to_blame(system, multipliers)?;
            return Some(Answer::Core(system.core(multipliers, forced)));
        }
        weights::witness(simplex, system, *logic).map(Answer::Witness)
    }
}

impl<General: OneStep> OneStep for Words<General> {
    fn solve(&mut self, problem: Problem<'_>, budget: &Budget) -> Result<Answer, Reason> {
        if budget.allows(Technique::Words) {
            let answer = self.decide(problem);
            let steps = [&mut self.system.steps, &mut self.simplex.steps, &mut self.pricing.steps];
            budget.spend(steps.map(std::mem::take).iter().sum::<usize>() / STEPS_PER_WORK)?;
            if let Some(answer) = answer {
                budget.note(Technique::Words);
                return Ok(answer);
            }
        }
        self.general.solve(problem, budget)
    }
}

/// The positions in a mask, in ascending order.
fn ones(mut mask: Mask) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let position = (mask != 0).then(|| mask.trailing_zeros() as usize);
        mask &= mask.wrapping_sub(1);
        position
    })
}
