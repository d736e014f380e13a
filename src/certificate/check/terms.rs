//! Terms: formulas made of atoms, variables, conjunctions, operators and least fixpoints, with
//! negation on the edges.
//!
//! Invariant: each function returns a term that is equivalent to the one that it is asked for,
//! whatever the free variables stand for. A term comes after its parts.

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use super::failure::Checked;
use super::operators;
use crate::base::budget::Budget;
use crate::base::logic::Logic;
use crate::certificate::steps::{Binder, Lit, Operator};
use crate::syntax::tree::{AtomId, LabelId};

pub(super) const TRUE: Lit = Lit::positive(0);
pub(super) const FALSE: Lit = TRUE.negated_if(true);

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Head {
    Atom(AtomId),
    Variable(Binder),
    And,
    /// With a place in [`Terms::operators`].
    Modal(LabelId, usize),
    Least(Binder),
}

#[derive(PartialEq, Eq, Hash)]
pub(super) struct Term {
    pub(super) head: Head,
    pub(super) parts: Vec<Lit>,
}

/// A term up to the names of its variables, each of which is called by its binder's height.
/// Nested binders differ in height, so closed terms of one shape are equivalent.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
enum Shape {
    Closed(Lit),
    /// A place in [`Terms::shapes`], and whether it is negated.
    Open(usize, bool),
}

pub(super) struct Terms {
    /// By label.
    logics: Vec<Logic>,
    pub(super) terms: IndexSet<Term, FxBuildHasher>,
    pub(super) operators: IndexSet<Operator, FxBuildHasher>,
    /// For each binder, the most binders on a path down from it, itself included.
    heights: Vec<usize>,
    /// For each term with a free variable, the greatest height of one, and its place in `shapes`.
    open: Vec<Option<(usize, usize)>>,
    shapes: IndexSet<(Head, Vec<Shape>), FxBuildHasher>,
    /// The closed fixpoints, by the shapes of their bodies.
    closed: FxHashMap<Shape, Lit>,
}

impl Terms {
    pub(super) fn new(logics: Vec<Logic>, heights: Vec<usize>) -> Self {
        let (terms, operators, open, shapes, closed) = Default::default();
        let mut terms = Self { logics, terms, operators, heights, open, shapes, closed };
        terms.store(Head::And, Vec::new());
        terms
    }

    pub(super) fn leaf(&mut self, head: Head) -> Lit {
        self.store(head, Vec::new())
    }

    pub(super) fn and(&mut self, mut parts: Vec<Lit>) -> Lit {
        parts.retain(|&part| part != TRUE);
        parts.sort_unstable();
        parts.dedup();
        if parts.contains(&FALSE) || parts.windows(2).any(|pair| pair[0] == !pair[1]) {
            return FALSE;
        }
        if let [only] = parts[..] { only } else { self.store(Head::And, parts) }
    }

    pub(super) fn or(&mut self, left: Lit, right: Lit) -> Lit {
        !self.and(vec![!left, !right])
    }

    pub(super) fn modal(&mut self, label: LabelId, mut operator: Operator, parts: Vec<Lit>) -> Lit {
        let known: Vec<Option<bool>> = parts.iter().map(|&part| constant(part)).collect();
        let logic = self.logics[label.index()];
        operators::simplify(logic, &mut operator, &known);
        if let Some(value) = operators::value(logic, &operator, &known) {
            return TRUE.negated_if(!value);
        }
        let head = Head::Modal(label, self.operators.insert_full(operator).0);
        match parts[..] {
            // With one successor, "next" commutes with negation.
            [part] if part.is_negative() && logic.has_one_successor() => {
                !self.store(head, vec![!part])
            }
            _ => self.store(head, parts),
        }
    }

    pub(super) fn least(&mut self, binder: Binder, body: Lit) -> Lit {
        if self.open[body.variable()].is_none() {
            return body;
        }
        let fixpoint = self.store(Head::Least(binder), vec![body]);
        if self.open[fixpoint.variable()].is_none() {
            self.closed.entry(self.shape(body)).or_insert(fixpoint);
        }
        fixpoint
    }

    /// An earlier closed fixpoint that is this one but for the names of variables.
    pub(super) fn twin(&self, binder: Binder, body: Lit) -> Option<Lit> {
        let is_closed = self.open[body.variable()]?.0 == self.heights[binder.0];
        self.closed.get(&self.shape(body)).copied().filter(|_| is_closed)
    }

    /// Whether the body is false while the variable is, whatever the other variables stand for.
    /// Its least fixpoint is then false.
    pub(super) fn stays_false(&self, binder: Binder, body: Lit, budget: &Budget) -> Checked<bool> {
        let mut values: FxHashMap<usize, bool> = [(TRUE.variable(), true)].into_iter().collect();
        for index in self.open_terms_below(body) {
            let Term { head, parts } = &self.terms[index];
            budget.spend(1 + parts.len())?;
            let value = |part: &Lit| values.get(&part.variable()).map(|&v| v != part.is_negative());
            let known: Vec<Option<bool>> = parts.iter().map(value).collect();
            let value = match *head {
                Head::Atom(_) => None,
                Head::Variable(other) => (other == binder).then_some(false),
                Head::And | Head::Least(_) if known.contains(&Some(false)) => Some(false),
                Head::And | Head::Least(_) => (!known.contains(&None)).then_some(true),
                Head::Modal(label, operator) => {
                    let logic = self.logics[label.index()];
                    let mut operator = self.operators[operator].clone();
                    operators::simplify(logic, &mut operator, &known);
                    operators::value(logic, &operator, &known)
                }
            };
            values.extend(value.map(|value| (index, value)));
        }
        Ok(values.get(&body.variable()) == Some(&body.is_negative()))
    }

    /// In ascending order.
    fn open_terms_below(&self, top: Lit) -> Vec<usize> {
        let (mut found, mut stack) = (FxHashSet::default(), vec![top]);
        while let Some(lit) = stack.pop() {
            if self.open[lit.variable()].is_some() && found.insert(lit.variable()) {
                stack.extend(&self.terms[lit.variable()].parts);
            }
        }
        let mut found: Vec<usize> = found.into_iter().collect();
        found.sort_unstable();
        found
    }

    fn store(&mut self, head: Head, parts: Vec<Lit>) -> Lit {
        let (index, is_new) = self.terms.insert_full(Term { head, parts });
        if is_new {
            let openness = self.openness(index);
            self.open.push(openness);
        }
        Lit::positive(index)
    }

    fn openness(&mut self, index: usize) -> Option<(usize, usize)> {
        let Term { head, parts } = &self.terms[index];
        let inside = parts.iter().filter_map(|part| Some(self.open[part.variable()]?.0)).max();
        let height = |binder: &Binder| self.heights[binder.0];
        let (head, free) = match head {
            Head::Variable(binder) => (Head::Variable(Binder(height(binder))), height(binder)),
            Head::Least(binder) => {
                (Head::Least(Binder(height(binder))), inside.filter(|&free| free > height(binder))?)
            }
            _ => (*head, inside?),
        };
        let mut parts: Vec<Shape> = parts.iter().map(|&part| self.shape(part)).collect();
        if head == Head::And {
            parts.sort_unstable();
        }
        Some((free, self.shapes.insert_full((head, parts)).0))
    }

    fn shape(&self, lit: Lit) -> Shape {
        let open = self.open[lit.variable()];
        open.map_or(Shape::Closed(lit), |(_, shape)| Shape::Open(shape, lit.is_negative()))
    }
}

fn constant(lit: Lit) -> Option<bool> {
    (lit.variable() == TRUE.variable()).then_some(lit == TRUE)
}
