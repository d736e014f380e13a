//! Global assumptions, for the shapes without a density.
//!
//! Most are *axioms* such as `p | <>(q & r)`, which ask something of the states without a literal.
//! Those seldom decide a verdict, so in the `conflict` shape one assumption is the claim's rival.

use crate::grammar::{Context, Grammar};
use crate::settings::Shape;
use crate::tree::{Symbol, Tree};

/// The nodes of an average axiom, where there is room.
const AXIOM: usize = 6;

impl Grammar<'_, '_> {
    /// A goal under the assumptions of the settings, which are at least one.
    pub(crate) fn terminology(&mut self, size: usize) -> Tree {
        let (settings, others) = (self.words.settings, self.words.settings.assumptions - 1);
        // Each gets the same, until they would take over half of what is spare.
        let growth =
            ((size - settings.min_size()) / 2).min((AXIOM - 1) * (others + 1)) / (others + 1);
        let mut room = size;
        for _ in 0..others {
            room -= self.assume_axiom(growth);
        }
        let goal = (settings.shape == Shape::Conflict).then(|| self.against_assumption(room));
        let goal = goal.flatten().unwrap_or_else(|| {
            room -= self.assume_axiom(growth);
            self.uniform(room)
        });
        let mut parts = std::mem::take(&mut self.assumed);
        self.words.source.shuffle(&mut parts);
        parts.push(goal);
        Symbol::Assume.over(parts)
    }

    /// A claim whose rival is assumed, if both fit. Mostly it is asked of a successor, so that the
    /// assumption is needed beyond the first state.
    fn against_assumption(&mut self, size: usize) -> Option<Tree> {
        let (steps, before) = (!self.words.source.one_in(3), self.assumed.len());
        self.assumes_rival = true;
        let claim = self.conflict(size - usize::from(steps));
        let goal = if steps { Symbol::Modal(self.words.somewhere()).over([claim]) } else { claim };
        (self.assumed.len() > before).then_some(goal)
    }

    /// Assumes an axiom that has about `growth` nodes more than the one it needs. Gives its cost.
    fn assume_axiom(&mut self, growth: usize) -> usize {
        let size = 1 + self.words.source.between(growth / 2, growth + growth / 2);
        let axiom = match size {
            ..=2 => self.formula(size, Context::default()),
            3 => Symbol::Or.over([(); 2].map(|()| Symbol::Literal(self.words.literal()).leaf())),
            _ => {
                let exempt = Symbol::Literal(self.words.literal()).leaf();
                Symbol::Or.over([exempt, self.condition(size - 2)])
            }
        };
        self.assumed.push(axiom);
        size + 1
    }
}
