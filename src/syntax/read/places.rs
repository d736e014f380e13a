//! Where the assumptions and conjuncts of a formula stand in its text, and what is left of that text
//! when some are dropped.

use std::cmp::Reverse;
use std::ops::Range;

use rustc_hash::FxHashMap;

use super::parser::Operand;
use crate::syntax::thinning::{Clause, Dropped, Fate, Slot};
use crate::syntax::tree::{Formula, NodeId};

/// What the parser has seen. Its nodes have the ids that they had before the formula was finished.
#[derive(Debug)]
pub(super) struct Places {
    /// That id, for each node of the formula.
    pub(super) origins: Vec<NodeId>,
    pub(super) assumptions: Vec<Operand>,
    pub(super) goal: Operand,
    pub(super) conjunctions: Vec<(NodeId, [Operand; 2])>,
    pub(super) names: Vec<Name>,
}

/// One use of an abbreviation.
#[derive(Debug)]
pub(super) struct Name {
    pub(super) used: Operand,
    pub(super) definition: Operand,
}

/// The text of one formula.
pub(crate) struct Text<'a> {
    text: &'a str,
    first_line: usize,
    line_ends: Vec<usize>,
    places: &'a Places,
    conjunctions: FxHashMap<NodeId, [Operand; 2]>,
    /// The assumptions, and the conjuncts of the goal. Brackets and names make one conjunct of many.
    clauses: Vec<Operand>,
}

/// A piece of the text, and the line on which it starts.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Excerpt {
    pub(crate) line: usize,
    pub(crate) text: String,
}

/// The text of a formula without some operands.
pub(crate) struct Thinned<'a> {
    whole: &'a Text<'a>,
    fates: Vec<Fate>,
    /// What takes the place of each range, with outer ones before those that they include.
    edits: Vec<(Range<usize>, Piece)>,
}

#[derive(Clone)]
enum Piece {
    Fixed(&'static str),
    /// A range of the text, with its edits.
    Source(Range<usize>),
    /// The same in brackets.
    Definition(Range<usize>),
}

fn span(operand: Operand) -> Range<usize> {
    operand.start as usize..operand.end as usize
}

impl Places {
    fn node(&self, origin: NodeId) -> Option<NodeId> {
        self.origins.binary_search(&origin).ok().map(NodeId::new)
    }
}

impl<'a> Text<'a> {
    pub(super) fn new(text: &'a str, first_line: usize, places: &'a Places) -> Self {
        // A macro is read once for each use, and its one text cannot show what each has lost.
        let mut readings: FxHashMap<u32, usize> = FxHashMap::default();
        places.conjunctions.iter().for_each(|(_, [f, _])| *readings.entry(f.end).or_default() += 1);
        let written = places.conjunctions.iter().filter(|(_, [f, _])| readings[&f.end] == 1);
        let conjunctions: FxHashMap<NodeId, [Operand; 2]> =
            written.filter_map(|&(node, operands)| Some((places.node(node)?, operands))).collect();
        let mut clauses = places.assumptions.clone();
        let mut pending = vec![Operand { enclosed: false, ..places.goal }];
        while let Some(operand) = pending.pop() {
            match places.node(operand.node).and_then(|node| conjunctions.get(&node)) {
                Some(&[f, g]) if !operand.enclosed => pending.extend([g, f]),
                _ => clauses.push(operand),
            }
        }
        let line_ends = text.match_indices('\n').map(|(offset, _)| offset).collect();
        Self { text, first_line, line_ends, places, conjunctions, clauses }
    }

    pub(crate) fn clauses(&self) -> Vec<Clause> {
        let clause = |(index, operand): (usize, &Operand)| Clause {
            node: self.places.node(operand.node).expect("the root reaches each clause"),
            is_assumed: index < self.places.assumptions.len(),
        };
        self.clauses.iter().enumerate().map(clause).collect()
    }

    /// Whether a conjunction stands in the text, and is not part of a translation.
    pub(crate) fn has_conjunction(&self, node: NodeId) -> bool {
        self.conjunctions.contains_key(&node)
    }

    pub(crate) fn without(&self, formula: &Formula, dropped: &Dropped) -> Thinned<'_> {
        let fates = formula.fates(dropped);
        let deletions = self.conjunctions.iter().filter_map(|(&node, operands)| {
            let [f, g] = operands.map(span);
            match formula.lost_operands(node, dropped, &fates) {
                [true, true] => Some((f.start..g.end, Piece::Fixed("true"))),
                [true, false] => Some((f.start..g.start, Piece::Fixed(""))),
                [false, true] => Some((f.end..g.end, Piece::Fixed(""))),
                [false, false] => None,
            }
        });
        let is_changed = |name: &&Name| {
            self.places.node(name.used.node).is_some_and(|node| fates[node.index()] != Fate::Whole)
        };
        let names = self.places.names.iter().filter(is_changed);
        let expansions =
            names.map(|name| (span(name.used), Piece::Definition(span(name.definition))));
        let mut edits: Vec<(Range<usize>, Piece)> = deletions.chain(expansions).collect();
        edits.sort_by_key(|(range, _)| (range.start, Reverse(range.end)));
        Thinned { whole: self, fates, edits }
    }
}

impl Thinned<'_> {
    /// The clause in this place of [`Text::clauses`].
    pub(crate) fn clause(&self, index: usize) -> Excerpt {
        self.excerpt(self.whole.clauses[index])
    }

    pub(crate) fn operand(&self, slot: Slot) -> Excerpt {
        self.excerpt(self.whole.conjunctions[&slot.conjunction][slot.side])
    }

    pub(crate) fn is_whole(&self, node: NodeId) -> bool {
        self.fates[node.index()] == Fate::Whole
    }

    fn excerpt(&self, operand: Operand) -> Excerpt {
        let Text { text: source, first_line, line_ends, .. } = self.whole;
        let (mut text, mut pending) = (String::new(), vec![Piece::Source(span(operand))]);
        while let Some(piece) = pending.pop() {
            match piece {
                Piece::Fixed(fixed) => text += fixed,
                Piece::Definition(range) => {
                    pending.extend([Piece::Fixed(")"), Piece::Source(range), Piece::Fixed("(")]);
                }
                Piece::Source(Range { start, end }) => {
                    let later = &self.edits[self.edits.partition_point(|(r, _)| r.start < start)..];
                    let mut inside = later.iter().take_while(|(range, _)| range.start < end);
                    let Some((range, new)) = inside.find(|(range, _)| range.end <= end) else {
                        text += &source[start..end];
                        continue;
                    };
                    text += &source[start..range.start];
                    pending.extend([Piece::Source(range.end..end), new.clone()]);
                }
            }
        }
        let line = first_line + line_ends.partition_point(|&end| end < span(operand).start);
        Excerpt { line, text }
    }
}
