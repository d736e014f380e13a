//! Small demands on the successors under one label, which the frames of only some logics can meet.

use crate::grammar::Grammar;
use crate::tree::{Literal, Symbol, Tree};

impl Grammar<'_, '_> {
    /// A conjunction of at most so many nodes, with its size, under a label with a logic of its own.
    pub(crate) fn frame_demand(&mut self, room: usize) -> Option<(Tree, usize)> {
        let label = Some(self.words.source.below(self.words.settings.label_logics.len()));
        let (p, q) = (self.words.literal(), self.words.literal());
        let leaf = |literal: Literal| Symbol::Literal(literal).leaf();
        let (some, all) = (true, false);
        let (demands, size) = match self.words.source.below(10) {
            0 | 1 => (vec![(some, leaf(p)), (some, leaf(p.negated()))], 5),
            2 | 3 => (vec![(all, leaf(p)), (all, leaf(p.negated()))], 5),
            4..=6 => (vec![(some, leaf(p)), (all, leaf(p.negated()))], 5),
            7 => (vec![(some, leaf(p)), (all, leaf(q))], 5),
            _ => {
                let not_both = Symbol::Or.over([leaf(p.negated()), leaf(q.negated())]);
                (vec![(all, leaf(p)), (all, leaf(q)), (some, not_both)], 10)
            }
        };
        let step = |(diamond, operand)| {
            Symbol::Modal(self.words.modality_under(label, diamond)).over([operand])
        };
        (size <= room).then(|| (Symbol::And.join(demands.into_iter().map(step).collect()), size))
    }
}
