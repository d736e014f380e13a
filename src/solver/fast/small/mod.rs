//! A search for models with few states, which takes turns with the game.
//!
//! Invariant: it can only find models. That there is none of some size proves nothing, and what it
//! finds goes to the model checker like any other model.
//!
//! For each size in turn, [`encoding`] asks a SAT solver which formulas hold at which state, and
//! which edges there are. Comparisons are enforced by [`rows`] and [`products`], and least fixpoints
//! by [`cycles`]. These add a clause only once an assignment needs it.

mod attempt;
mod cycles;
mod encoding;
mod products;
mod rows;
#[cfg(test)]
mod tests;

use self::attempt::{Attempt, Progress};
use crate::base::budget::{Budget, Reason};
use crate::base::logic::Branching;
use crate::base::tuning::{Technique, Threshold};
use crate::model::Model;
use crate::solver::fast::closure::Closure;
use crate::solver::fast::tracking::Zones;
use crate::syntax::Formula;

/// The numbers of states that are tried. A model may leave states unused, so some can be skipped.
const SIZES: [usize; 9] = [1, 2, 3, 4, 6, 8, 12, 16, 24];

/// About the work of encoding one formula at one state, and of assigning it.
const WORK_PER_CLAIM: u64 = 8;

/// A saturation that takes more than this, with its steps, is a sign of a wide formula. There the game
/// is slow, and a whole model costs no more than a few of its moves.
const WORK_PER_SATURATION: u64 = 1000;
const MANY_LITERALS: usize = 8;

/// What the search gets, beyond its usual share, for the work that the game spends on wide saturations.
struct Extra {
    /// The moves with many literals before which it gets nothing, since one costly step may be all.
    after: u64,
    /// The work that earns nothing.
    due: u64,
    factor: u64,
    /// The limit, for each formula of the closure.
    per_formula: u64,
}

const WITH_NUMBERS: Extra = Extra { after: 8, due: 10_000, factor: 2, per_formula: 2000 };
const WITHOUT_NUMBERS: Extra = Extra { after: 4, due: 1_000_000, factor: 4, per_formula: 200 };

pub(super) struct SmallModels<'a> {
    formula: &'a Formula,
    closure: &'a Closure,
    zones: &'a Zones,
    /// The sizes that may still have a model, with the next to try first.
    sizes: Vec<usize>,
    /// The one under way, and the work that it may still take.
    attempt: Option<(Attempt<'a>, u64)>,
    /// An attempt may take so many times the work of setting it up. It grows whenever one runs out.
    patience: u64,
    /// The moves of the game, and those of them with many literals.
    moves: u64,
    wide_moves: u64,
    start: u64,
    spent: u64,
    /// The total work at which the next turn comes.
    due: u64,
}

impl<'a> SmallModels<'a> {
    pub(super) fn new(
        formula: &'a Formula,
        closure: &'a Closure,
        zones: &'a Zones,
        budget: &Budget,
    ) -> Self {
        let has_edges = formula.logics().all(|logic| match logic.branching() {
            Branching::Set | Branching::Single | Branching::Multiset | Branching::Distribution => {
                true
            }
            Branching::Neighbourhoods | Branching::Game => false,
        });
        let start = budget.spent();
        let due = if has_edges && budget.allows(Technique::SmallModels) {
            start + budget.threshold(Threshold::SmallModelsDue) as u64
        } else {
            u64::MAX
        };
        let (sizes, attempt) = (Vec::new(), None);
        Self {
            formula,
            closure,
            zones,
            sizes,
            attempt,
            patience: 0,
            moves: 0,
            wide_moves: 0,
            start,
            spent: 0,
            due,
        }
    }

    /// Notes a move of the game with so many modal literals, and takes a turn if that is due.
    #[inline]
    pub(super) fn take_turn(
        &mut self,
        literals: usize,
        budget: &Budget,
    ) -> Result<Option<Model>, Reason> {
        self.moves += 1;
        self.wide_moves += u64::from(literals >= MANY_LITERALS);
        if budget.spent() < self.due { Ok(None) } else { self.search(budget) }
    }

    fn search(&mut self, budget: &Budget) -> Result<Option<Model>, Reason> {
        if self.patience == 0 {
            self.sizes.extend(SIZES);
            self.patience = budget.threshold(Threshold::SmallPatience) as u64;
        }
        let of_game = budget.spent() - self.start - self.spent;
        let allowed = self.share(of_game, budget);
        while self.spent < allowed {
            let Some(&size) = self.sizes.first() else {
                self.due = u64::MAX;
                return Ok(None);
            };
            let before = budget.spent();
            let (mut attempt, left) = match self.attempt.take() {
                Some(under_way) => under_way,
                None if self.spent + self.setting_up(size) > allowed => break,
                None => {
                    let attempt =
                        Attempt::new(self.formula, self.closure, self.zones, size, budget)?;
                    (attempt, (budget.spent() - before).saturating_mul(self.patience))
                }
            };
            let progress = budget.attempt(left.min(allowed - self.spent), |b| attempt.go_on(b))?;
            let taken = budget.spent() - before;
            self.spent += taken;
            match progress {
                Some(Progress::Found) => {
                    budget.note(Technique::SmallModels);
                    return Ok(Some(attempt.model()));
                }
                Some(Progress::Refuted) => self.sizes.retain(|&other| other > size),
                None if taken < left => self.attempt = Some((attempt, left - taken)),
                None => {
                    self.sizes.rotate_left(1);
                    self.patience += self.patience.div_ceil(4);
                }
            }
        }
        self.due = budget.spent() + of_game / 8;
        Ok(None)
    }

    /// The work that may go into this search once the game has taken `of_game`.
    fn share(&self, of_game: u64, budget: &Budget) -> u64 {
        let usual = of_game.saturating_mul(budget.threshold(Threshold::SmallPercent) as u64) / 100;
        let Extra { after, due, factor, per_formula } =
            if self.closure.has_numbers() { WITH_NUMBERS } else { WITHOUT_NUMBERS };
        let wide = of_game.saturating_sub(due + self.moves * WORK_PER_SATURATION);
        let factor = if self.wide_moves < after { 0 } else { factor };
        usual + wide.saturating_mul(factor).min(self.closure.members().len() as u64 * per_formula)
    }

    fn setting_up(&self, size: usize) -> u64 {
        (self.closure.members().len() * size) as u64 * WORK_PER_CLAIM
    }
}
