//! Formulas as a shared graph with negation on the edges, simplified as they are built.
//!
//! Invariant: a term comes after its parts, and no two terms are the same. Closed fixpoints that
//! differ only in the names of their variables are one term, so a formula meets its own negation.

use std::hash::BuildHasherDefault;

use indexmap::IndexSet;
use rustc_hash::{FxHashMap, FxHasher};
use smallvec::SmallVec;

use crate::base::budget::Budget;
use crate::base::id::id;
use crate::base::logic::Logic;
use crate::base::tuning::Technique;
use crate::solver::fast::sat::Lit;
use crate::solver::onestep::Operator;
use crate::syntax::tree::{AtomId, LabelId, NodeId};

pub(crate) type Interner<T> = IndexSet<T, BuildHasherDefault<FxHasher>>;
pub(super) type Logics = SmallVec<[Logic; 16]>;
pub(super) type Parts = SmallVec<[Lit; 4]>;

pub(crate) const TRUE: Lit = Lit::positive(0);
pub(crate) const FALSE: Lit = TRUE.negated_if(true);

id!(/** A place in [`Terms::operators`]. */ OperatorId);
id!(/** The variable of one binder. */ BinderId);

/// Disjunctions, boxes and greatest fixpoints are the negations of these.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Head {
    Atom(AtomId),
    Variable(BinderId),
    And,
    Modal(LabelId, OperatorId),
    Least(BinderId),
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct Term {
    pub(super) head: Head,
    pub(super) parts: Parts,
}

/// A binder's variable, with a number that exceeds those of all binders inside it. Unlike a de
/// Bruijn index, that number names the variable alike wherever a formula stands.
#[derive(Clone, Copy)]
pub(super) struct Binder {
    pub(super) id: BinderId,
    pub(super) height: u32,
}

#[derive(Clone, Copy)]
struct Openness {
    /// The height of the outermost binder whose variable is free, or 0.
    free: u32,
    /// The term up to renaming: odd for a place in `shapes`, even for a closed term itself.
    shape: Lit,
}

pub(super) struct Terms {
    /// By label.
    pub(super) logics: Logics,
    pub(super) terms: Interner<Term>,
    pub(super) operators: Interner<Operator>,
    openness: Vec<Openness>,
    shapes: Interner<Term>,
    closed_fixpoints: FxHashMap<Lit, Lit>,
    pub(super) folded: Folded,
}

/// The fixpoints of the syntax tree that have no term of their own.
#[derive(Default)]
pub(crate) struct Folded {
    pub(crate) constant: Vec<NodeId>,
    pub(crate) renamed: Vec<NodeId>,
}

impl Terms {
    pub(super) fn new(logics: Logics, capacity: usize) -> Self {
        let mut terms = Self {
            logics,
            terms: Interner::with_capacity_and_hasher(capacity, Default::default()),
            operators: Interner::default(),
            openness: Vec::with_capacity(capacity),
            shapes: Interner::default(),
            closed_fixpoints: FxHashMap::default(),
            folded: Folded::default(),
        };
        terms.intern(Head::And, Parts::new(), 0);
        terms
    }

    pub(super) fn term(&self, lit: Lit) -> &Term {
        &self.terms[lit.variable()]
    }

    pub(super) fn is_closed(&self, lit: Lit) -> bool {
        self.openness[lit.variable()].free == 0
    }

    pub(super) fn atom(&mut self, atom: AtomId) -> Lit {
        self.intern(Head::Atom(atom), Parts::new(), 0)
    }

    pub(super) fn variable(&mut self, binder: Binder) -> Lit {
        self.intern(Head::Variable(binder.id), Parts::new(), binder.height)
    }

    /// The least fixpoint of `body`.
    pub(super) fn least(&mut self, binder: Binder, body: Lit, budget: &Budget) -> Lit {
        let free = self.openness[body.variable()].free;
        if free == 0 {
            return body;
        } else if self.stays_false(body, binder.id) && budget.take_up(Technique::ConstantFixpoints)
        {
            self.folded.constant.push(NodeId::new(binder.id.index()));
            return FALSE;
        }
        let shape = self.shape_of(body);
        if free == binder.height
            && let Some(&twin) = self.closed_fixpoints.get(&shape)
            && budget.take_up(Technique::Renaming)
        {
            self.folded.renamed.push(NodeId::new(binder.id.index()));
            return twin;
        }
        let fixpoint =
            self.intern(Head::Least(binder.id), Parts::from_slice(&[body]), binder.height);
        if free == binder.height {
            self.closed_fixpoints.insert(shape, fixpoint);
        }
        fixpoint
    }

    /// Stores a term as it is. `height` is that of its head's variable, if it has one.
    pub(super) fn intern(&mut self, head: Head, parts: Parts, height: u32) -> Lit {
        let (index, is_new) = self.terms.insert_full(Term { head, parts });
        if is_new {
            let openness = self.openness_of(index, height);
            self.openness.push(openness);
        }
        Lit::positive(index)
    }

    fn shape_of(&self, lit: Lit) -> Lit {
        self.openness[lit.variable()].shape.negated_if(lit.is_negative())
    }

    fn openness_of(&mut self, index: usize, height: u32) -> Openness {
        let term = &self.terms[index];
        let inside = term.parts.iter().map(|part| self.openness[part.variable()].free).max();
        let (inside, name) = (inside.unwrap_or(0), BinderId::new(height as usize));
        let (head, free) = match term.head {
            Head::Variable(_) => (Head::Variable(name), height),
            Head::Least(_) => (Head::Least(name), if inside > height { inside } else { 0 }),
            head => (head, inside),
        };
        if free == 0 {
            return Openness { free, shape: Lit::positive(2 * index) };
        }
        let mut parts: Parts = term.parts.iter().map(|&part| self.shape_of(part)).collect();
        if head == Head::And {
            parts.sort_unstable();
        }
        if self.shapes.is_empty() {
            self.shapes.reserve(self.terms.capacity() - index);
        }
        let shape = self.shapes.insert_full(Term { head, parts }).0;
        Openness { free, shape: Lit::positive(2 * shape + 1) }
    }
}
