//! Texts that share their parts. A language without abbreviations repeats a shared subformula, so
//! its length is known, and may be refused, before it is written out.

use std::borrow::Cow;

use crate::base::id::id;

id!(/** A place in [`Ropes`]. */ RopeId);

enum Piece {
    Text(Cow<'static, str>),
    Rope(RopeId),
}

/// Each text's pieces, and its length.
#[derive(Default)]
pub(super) struct Ropes(Vec<(Vec<Piece>, usize)>);

impl Ropes {
    pub(super) fn text(&mut self, text: impl Into<Cow<'static, str>>) -> RopeId {
        self.push(vec![Piece::Text(text.into())])
    }

    /// A template with these parts in the places of its `$` signs.
    pub(super) fn fill(&mut self, template: &'static str, parts: &[RopeId]) -> RopeId {
        debug_assert_eq!(template.matches('$').count(), parts.len());
        let mut pieces = Vec::with_capacity(2 * parts.len() + 1);
        for (index, text) in template.split('$').enumerate() {
            pieces.push(Piece::Text(text.into()));
            pieces.extend(parts.get(index).copied().map(Piece::Rope));
        }
        self.push(pieces)
    }

    /// Parts combined from the left by a template with two places, unless there are none.
    pub(super) fn join(&mut self, template: &'static str, parts: &[RopeId]) -> Option<RopeId> {
        parts.iter().copied().reduce(|left, right| self.fill(template, &[left, right]))
    }

    fn push(&mut self, pieces: Vec<Piece>) -> RopeId {
        let lengths = pieces.iter().map(|piece| match piece {
            Piece::Text(text) => text.len(),
            Piece::Rope(rope) => self.length(*rope),
        });
        let length = lengths.fold(0, usize::saturating_add);
        self.0.push((pieces, length));
        RopeId::new(self.0.len() - 1)
    }

    pub(super) fn length(&self, rope: RopeId) -> usize {
        self.0[rope.index()].1
    }

    pub(super) fn write_out(&self, rope: RopeId) -> String {
        let mut text = String::with_capacity(self.length(rope) + 1);
        let mut pending: Vec<&Piece> = self.0[rope.index()].0.iter().rev().collect();
        while let Some(piece) = pending.pop() {
            match piece {
                Piece::Text(part) => text += part,
                Piece::Rope(rope) => pending.extend(self.0[rope.index()].0.iter().rev()),
            }
        }
        text
    }
}
