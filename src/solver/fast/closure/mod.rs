//! The Fischer–Ladner closure, as a graph in negation normal form.
//!
//! Invariant: a formula is a [`Lit`], and `!` gives its negation. A variable is an edge back to
//! its binder, and every other edge leads to a smaller index. So the largest index on a cycle is
//! the outermost fixpoint of that cycle.

mod demands;
mod lower;
mod simplify;
mod terms;

use std::hash::BuildHasher;

use hashbrown::HashTable;
use rustc_hash::{FxBuildHasher, FxHashMap};

use self::terms::{BinderId, Folded, Head, Logics, Term, Terms};
pub(crate) use self::terms::{FALSE, Interner, TRUE};
use crate::base::budget::{Budget, Reason};
use crate::base::graph::{Lists, ascending};
use crate::base::logic::Logic;
use crate::solver::fast::sat::Lit;
use crate::solver::onestep::Operator;
use crate::syntax::Formula;
use crate::syntax::tree::{AtomId, LabelId, NodeId};

/// What a closure formula is. `true` is the empty conjunction, and `false` the empty disjunction.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Kind {
    /// An atom or its negation.
    Atom(AtomId),
    And,
    Or,
    Modal(LabelId),
    Least,
    Greatest,
}

pub(crate) struct Closure {
    /// The goal.
    pub(crate) root: Lit,
    /// What holds at every state, in ascending order.
    pub(crate) assumptions: Vec<Lit>,
    logics: Logics,
    agents: u32,
    heads: Vec<Head>,
    /// For both signs of every term.
    parts: Lists<Lit>,
    /// Each operator and its dual.
    operators: Vec<[Operator; 2]>,
    /// The formulas that the root and the assumptions reach.
    members: Vec<Lit>,
    pub(crate) folded: Folded,
}

impl Closure {
    pub(crate) fn new(formula: &Formula, budget: &Budget) -> Result<Self, Reason> {
        let (terms, root, assumptions) = lower::lower(formula, budget)?;
        budget.spend(terms.terms.len())?;
        let mut closure = Self::tie_cycles(terms, root, &assumptions, formula.agents);
        closure.members = closure.reachable();
        Ok(closure)
    }

    /// The length of a table that is indexed by formulas.
    pub(crate) fn table_size(&self) -> usize {
        self.parts.len()
    }

    pub(crate) fn members(&self) -> &[Lit] {
        &self.members
    }

    #[inline]
    pub(crate) fn kind(&self, formula: Lit) -> Kind {
        match (self.heads[formula.variable()], formula.is_negative()) {
            (Head::Atom(atom), _) => Kind::Atom(atom),
            (Head::Modal(label, _), _) => Kind::Modal(label),
            (Head::And, false) => Kind::And,
            (Head::And, true) => Kind::Or,
            (Head::Least(_) | Head::Variable(_), false) => Kind::Least,
            (Head::Least(_) | Head::Variable(_), true) => Kind::Greatest,
        }
    }

    #[inline]
    pub(crate) fn logic(&self, label: LabelId) -> Logic {
        self.logics[label.index()]
    }

    /// Whether the logic of some label has numbers.
    pub(crate) fn has_numbers(&self) -> bool {
        self.logics.iter().any(|logic| logic.has_numbers())
    }

    /// The conjuncts, disjuncts, arguments or unfolding.
    #[inline]
    pub(crate) fn parts(&self, formula: Lit) -> &[Lit] {
        self.parts.get(formula.index())
    }

    /// The operator of a modal literal.
    pub(crate) fn operator(&self, literal: Lit) -> &Operator {
        let Head::Modal(_, operator) = self.heads[literal.variable()] else {
            unreachable!("only a modal literal has an operator")
        };
        &self.operators[operator.index()][usize::from(literal.is_negative())]
    }

    /// The node of the syntax tree that a fixpoint comes from.
    pub(crate) fn binder(&self, fixpoint: Lit) -> NodeId {
        let Head::Least(binder) = self.heads[fixpoint.variable()] else {
            unreachable!("only a fixpoint has a binder")
        };
        NodeId::new(binder.index())
    }

    /// Replaces each variable by its binder, and merges the terms that this makes equal.
    fn tie_cycles(terms: Terms, root: Lit, assumptions: &[Lit], agents: u32) -> Self {
        let used = used_terms(&terms, assumptions.iter().copied().chain([root]));
        let mut renamed: Vec<Lit> = vec![TRUE; terms.terms.len()];
        let mut binders: FxHashMap<BinderId, Lit> = FxHashMap::default();
        for (place, &index) in used.iter().enumerate() {
            renamed[index] = Lit::positive(place);
            if let Head::Least(binder) = terms.terms[index].head {
                binders.insert(binder, renamed[index]);
            }
        }
        let mut heads: Vec<Head> = Vec::with_capacity(used.len());
        let mut table: Lists<Lit> = Lists::default();
        // Only a term with a free variable can come to equal another, which is built later.
        let open = used.iter().filter(|&&index| !terms.is_closed(Lit::positive(index))).count();
        let mut unfoldings: HashTable<Lit> = HashTable::with_capacity(open);
        let mut parts: Vec<Lit> = Vec::new();
        for &index in &used {
            let Term { head, parts: ref written } = terms.terms[index];
            let rename = |part: &Lit| renamed[part.variable()].negated_if(part.is_negative());
            parts.clear();
            parts.extend(written.iter().map(rename));
            if head == Head::And {
                parts.sort_unstable();
                parts.dedup();
            }
            heads.push(head);
            table.push(parts.iter().copied());
            table.push(parts.iter().map(|&part| !part));
            let content = |lit: &Lit| (heads[lit.variable()], table.get(lit.index()));
            let hash = |lit: &Lit| FxBuildHasher.hash_one(content(lit));
            let own = renamed[index];
            if let Head::Variable(binder) = head {
                renamed[index] = binders[&binder];
            } else if let Some(&twin) = unfoldings.find(hash(&own), |t| content(t) == content(&own))
            {
                renamed[index] = twin;
            } else if !terms.is_closed(Lit::positive(index)) {
                unfoldings.insert_unique(hash(&own), own, hash);
            }
        }
        let operators = terms.operators.iter().map(|operator| [operator.clone(), operator.dual()]);
        let rename = |top: &Lit| renamed[top.variable()].negated_if(top.is_negative());
        Self {
            root: rename(&root),
            assumptions: ascending(assumptions.iter().map(rename)),
            logics: terms.logics,
            agents,
            heads,
            parts: table,
            operators: operators.collect(),
            members: Vec::new(),
            folded: terms.folded,
        }
    }

    fn reachable(&self) -> Vec<Lit> {
        let mut seen: Vec<bool> = vec![false; self.table_size()];
        let mut stack: Vec<Lit> = [&self.assumptions[..], &[self.root]].concat();
        while let Some(formula) = stack.pop() {
            if !std::mem::replace(&mut seen[formula.index()], true) {
                stack.extend_from_slice(self.parts(formula));
            }
        }
        (0..seen.len()).filter(|&index| seen[index]).map(Lit::from_index).collect()
    }
}

/// The indices of `true` and of the terms below the `tops`, in ascending order.
fn used_terms(terms: &Terms, tops: impl Iterator<Item = Lit>) -> Vec<usize> {
    let mut used: Vec<bool> = vec![false; terms.terms.len()];
    used[TRUE.variable()] = true;
    tops.for_each(|top| used[top.variable()] = true);
    for index in (0..used.len()).rev() {
        if used[index] {
            terms.terms[index].parts.iter().for_each(|part| used[part.variable()] = true);
        }
    }
    (0..used.len()).filter(|&index| used[index]).collect()
}
