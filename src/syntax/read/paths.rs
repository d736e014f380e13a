//! Temporal operators: their bounds, their quantifiers, and the nodes that they stand for.
//!
//! A path operator is first built as if it were LTL's, and is called *bare*. A quantifier directly
//! above it builds it again with its own step, so a formula is CTL or ATL exactly if its root
//! reaches no bare node.

use super::cursor::Cursor;
use super::operators::{Bounds, Path, PathOperator};
use super::parser::Parser;
use crate::syntax::diagnostic::ParseError;
use crate::syntax::tree::{Connective, Modality, Node, NodeId, Temporal};

/// A path operator with its operands. One that takes a single operand has it twice.
#[derive(Clone, Copy)]
pub(super) struct PathFormula {
    pub(super) path: Path,
    pub(super) left: NodeId,
    pub(super) right: NodeId,
    pub(super) place: u32,
}

impl Parser<'_> {
    /// Adds a path formula that has no quantifier yet.
    pub(super) fn bare(&mut self, formula: PathFormula) -> NodeId {
        let is_always = formula.path.operator == PathOperator::Globally;
        let node =
            self.temporal(if is_always { Modality::BOX } else { Modality::DIAMOND }, formula);
        // `X[0] f` is f itself, which need not be a path formula.
        if node != formula.right {
            self.bare.push((node, formula));
        }
        node
    }

    /// The formula `node` under a quantifier. One over a state formula says nothing.
    pub(super) fn quantify(&mut self, step: Modality, node: NodeId, place: u32) -> NodeId {
        match self.bare.binary_search_by_key(&node.index(), |(bare, _)| bare.index()) {
            Ok(index) => self.temporal(step, self.bare[index].1),
            Err(_) => {
                self.idle_quantifier.get_or_insert(place as usize);
                node
            }
        }
    }

    /// Where the first path operator below `root` stands that no quantifier has claimed.
    pub(super) fn unclaimed_path(&self, root: NodeId) -> Option<usize> {
        if self.bare.is_empty() {
            return None;
        }
        let mut reached = vec![false; root.index() + 1];
        reached[root.index()] = true;
        for index in (0..reached.len()).rev() {
            if reached[index] {
                let children = self.builder.node(NodeId::new(index)).children();
                children.for_each(|child| reached[child.index()] = true);
            }
        }
        let unclaimed =
            self.bare.iter().filter(|(node, _)| reached.get(node.index()) == Some(&true));
        unclaimed.map(|(_, formula)| formula.place as usize).min()
    }

    /// Adds a path formula along a step. Bounds are written out, a step at a time.
    pub(super) fn temporal(&mut self, step: Modality, formula: PathFormula) -> NodeId {
        use Connective::{And, Or};
        let PathFormula { path: Path { operator, bounds }, left: f, right: g, place } = formula;
        let Bounds { first, last } = bounds.unwrap_or(Bounds { first: 0, last: None });
        let later = |parser: &mut Self, rest| {
            let next = parser.add(Node::Modal(step.clone(), rest), place);
            match operator {
                PathOperator::Until => parser.add(Node::Binary(And, f, next), place),
                PathOperator::Release => parser.add(Node::Binary(Or, f, next), place),
                _ => next,
            }
        };
        let endless = match operator {
            PathOperator::Next if bounds.is_none() => return later(self, g),
            _ if last.is_some() => None,
            PathOperator::Next => None,
            PathOperator::Finally => Some(Temporal::Finally(g)),
            PathOperator::Globally => Some(Temporal::Globally(g)),
            PathOperator::Until => Some(Temporal::Until(f, g)),
            PathOperator::WeakUntil => Some(Temporal::WeakUntil(f, g)),
            PathOperator::Release => Some(Temporal::Release(f, g)),
            PathOperator::StrongRelease => {
                Some(Temporal::Until(g, self.add(Node::Binary(And, f, g), place)))
            }
        };
        let mut node =
            endless.map_or(g, |rest| self.add(Node::Temporal(step.clone(), rest), place));
        let is_universal = matches!(operator, PathOperator::Globally | PathOperator::Release);
        for _ in first..last.unwrap_or(first) {
            let rest = later(self, node);
            node = self.add(Node::Binary(if is_universal { And } else { Or }, g, rest), place);
        }
        (0..first).fold(node, |node, _| later(self, node))
    }

    /// An operator that has been read, with the bounds behind it, if it has any: `[2]` or `[!]`
    /// for `X`, and `[1:3]`, `[1,3]`, `[1..]` or `<=3` for `F`, `G`, `U` and `R`.
    pub(super) fn with_bounds(&mut self, operator: PathOperator) -> Result<Path, ParseError> {
        let takes_none = matches!(operator, PathOperator::WeakUntil | PathOperator::StrongRelease);
        if takes_none || !bounds_follow(self.cursor) {
            return Ok(operator.unbounded());
        }
        let cursor = &mut self.cursor;
        let is_next = operator == PathOperator::Next;
        if !is_next && cursor.eat("<=") {
            let last = Some(steps(cursor)?);
            return self.bounded(operator, Bounds { first: 0, last });
        }
        cursor.expect("[")?;
        let bounds = if is_next {
            let count = if cursor.peek() == b'!' { 1 } else { steps(cursor)? };
            Bounds { first: count, last: Some(count) }
        } else {
            range(cursor)?
        };
        // Strong and weak steps differ only on finite words.
        cursor.eat("!");
        cursor.expect("]")?;
        self.bounded(operator, bounds)
    }

    /// An operator that has been read, with the range behind it, as in `ABF 1..3`.
    pub(super) fn with_range(&mut self, operator: PathOperator) -> Result<Path, ParseError> {
        let bounds = range(&mut self.cursor)?;
        self.bounded(operator, bounds)
    }

    fn bounded(&mut self, operator: PathOperator, bounds: Bounds) -> Result<Path, ParseError> {
        if bounds.last.is_some_and(|last| last < bounds.first) {
            return Err(self.cursor.error_at(self.symbol, "the lower bound lies above the upper"));
        }
        self.expand(bounds.last.unwrap_or(bounds.first) as usize)?;
        Ok(Path { operator, bounds: Some(bounds) })
    }
}

pub(super) fn bounds_follow(mut cursor: Cursor<'_>) -> bool {
    if cursor.eat("<=") {
        return cursor.peek().is_ascii_digit();
    }
    cursor.eat("[") && (cursor.peek().is_ascii_digit() || cursor.eat("!") && cursor.peek() == b']')
}

fn steps(cursor: &mut Cursor<'_>) -> Result<u32, ParseError> {
    let digits = cursor.digits().ok_or_else(|| cursor.expected("a number of steps"))?;
    // A number too large to hold is also beyond the limit, which refuses it by name.
    Ok(digits.parse().unwrap_or(u32::MAX))
}

fn range(cursor: &mut Cursor<'_>) -> Result<Bounds, ParseError> {
    let first = steps(cursor)?;
    if !cursor.eat_any(&[":", ",", "..", "to"]) {
        return Err(cursor.expected("a second bound").hint("a range looks like `F[1:3]`"));
    }
    let is_endless = cursor.eat_any(&["$", "inf", "∞"]) || matches!(cursor.peek(), b']' | b'!');
    Ok(Bounds { first, last: if is_endless { None } else { Some(steps(cursor)?) } })
}
