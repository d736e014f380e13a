//! Small demands on the successors under one label, which the frames of only some logics can meet.

use crate::grammar::Grammar;
use crate::settings::Logic;
use crate::tree::{Literal, Symbol, Tree};

#[derive(Clone, Copy)]
enum Demand {
    /// `<>p & <>!p`
    Branching,
    /// `[]p & []!p`
    DeadEnd,
    /// `<>p & []!p`
    Exception,
    /// `[]p & []q & <>(!p | !q)`
    Apart,
    /// `<>p & []q`
    Harmless,
}

/// Each with its weight.
const DEMANDS: [(Demand, usize); 5] = [
    (Demand::Branching, 2),
    (Demand::DeadEnd, 2),
    (Demand::Exception, 4),
    (Demand::Apart, 2),
    (Demand::Harmless, 1),
];
/// The further weight of a demand that tells the label's logic from the formula's.
const TELLING: usize = 4;

impl Demand {
    /// Whether the logic can meet it, with suitable numbers if it has any.
    fn may_be_met_in(self, logic: Logic) -> bool {
        let has_numbers = logic.has_counts() || logic.has_probabilities();
        match self {
            Self::Branching => !logic.has_one_successor(),
            Self::DeadEnd => logic != Logic::Serial && !logic.has_one_successor(),
            Self::Exception => has_numbers,
            Self::Apart => has_numbers || logic.has_neighbourhoods(),
            Self::Harmless => true,
        }
    }
}

impl Grammar<'_, '_> {
    /// A conjunction of at most so many nodes, with its size, under a label with a logic of its own.
    pub(crate) fn frame_demand(&mut self, room: usize) -> Option<(Tree, usize)> {
        let settings = self.words.settings;
        let label = Some(self.words.source.below(settings.label_logics.len()));
        let weights = DEMANDS.map(|(demand, weight)| {
            let [own, usual] = [label, None].map(|it| demand.may_be_met_in(settings.logic_of(it)));
            if own == usual { weight } else { weight + TELLING }
        });
        let (p, q) = (self.words.literal(), self.words.literal());
        let leaf = |literal: Literal| Symbol::Literal(literal).leaf();
        let (some, all) = (true, false);
        let (steps, size) = match DEMANDS[self.words.source.weighted(&weights)?].0 {
            Demand::Branching => (vec![(some, leaf(p)), (some, leaf(p.negated()))], 5),
            Demand::DeadEnd => (vec![(all, leaf(p)), (all, leaf(p.negated()))], 5),
            Demand::Exception => (vec![(some, leaf(p)), (all, leaf(p.negated()))], 5),
            Demand::Harmless => (vec![(some, leaf(p)), (all, leaf(q))], 5),
            Demand::Apart => {
                let not_both = Symbol::Or.over([leaf(p.negated()), leaf(q.negated())]);
                (vec![(all, leaf(p)), (all, leaf(q)), (some, not_both)], 10)
            }
        };
        let step = |(diamond, operand)| {
            Symbol::Modal(self.words.modality_under(label, diamond)).over([operand])
        };
        (size <= room).then(|| (Symbol::And.join(steps.into_iter().map(step).collect()), size))
    }
}
