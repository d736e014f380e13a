//! Formulas in negation normal form, with substitution.
//!
//! Invariant: equal terms have one id, which is higher than those of their operands. A term is
//! only substituted under binders that lie inside its own, so no variable is captured.

use std::rc::Rc;

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};
use smallvec::SmallVec;

use crate::base::budget::{Budget, Reason};
use crate::base::id::id;
use crate::solver::onestep::Operator;
use crate::syntax::tree::{AtomId, LabelId};

id!(/** A place in [`Terms`]. */ TermId);
id!(/** A fixpoint variable. */ Variable);

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) enum Kind {
    Constant(bool),
    Atom {
        atom: AtomId,
        positive: bool,
    },
    Variable(Variable),
    And,
    Or,
    Modal(LabelId, Rc<Operator>),
    /// The operand holds at every successor, under every label. It carries the assumptions along.
    Everywhere,
    /// `depth` is the paper's `ad`: even for μ, odd for ν, and no less than that of an inner
    /// fixpoint that uses the variable.
    Fixpoint {
        variable: Variable,
        depth: u32,
    },
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct Term {
    pub(super) kind: Kind,
    pub(super) operands: SmallVec<[TermId; 2]>,
}

/// The free variables of a term in ascending order, each with whether modalities guard all its uses.
type Free = SmallVec<[(Variable, bool); 2]>;

pub(super) struct Terms<'a> {
    terms: IndexSet<Term, FxBuildHasher>,
    free: Vec<Free>,
    words: usize,
    pub(super) budget: &'a Budget,
}

impl<'a> Terms<'a> {
    pub(super) fn new(budget: &'a Budget) -> Self {
        Self { terms: IndexSet::default(), free: Vec::new(), words: 0, budget }
    }

    pub(super) fn get(&self, id: TermId) -> &Term {
        &self.terms[id.index()]
    }

    pub(super) fn make(&mut self, kind: Kind, operands: &[TermId]) -> Result<TermId, Reason> {
        self.budget.spend(2 + operands.len())?;
        let (index, is_new) = self.terms.insert_full(Term { kind, operands: operands.into() });
        if is_new {
            let free = self.find_free(&self.terms[index]);
            self.budget.spend(free.len())?;
            self.words += 16 + free.len();
            super::limit_size(self.words, "guarded formula")?;
            self.free.push(free);
        }
        Ok(TermId::new(index))
    }

    fn find_free(&self, term: &Term) -> Free {
        let inherited = term.operands.iter().flat_map(|operand| &self.free[operand.index()]);
        let mut free: Free = inherited.copied().collect();
        match term.kind {
            Kind::Variable(variable) => free.push((variable, false)),
            Kind::Modal(..) | Kind::Everywhere => {
                free.iter_mut().for_each(|(_, guarded)| *guarded = true)
            }
            Kind::Fixpoint { variable, .. } => free.retain(|(other, _)| *other != variable),
            _ => {}
        }
        free.sort_unstable();
        free.dedup_by_key(|(variable, _)| *variable);
        free
    }

    pub(super) fn free_variables(&self, id: TermId) -> impl Iterator<Item = Variable> {
        self.free[id.index()].iter().map(|&(variable, _)| variable)
    }

    pub(super) fn is_unguarded_in(&self, variable: Variable, id: TermId) -> bool {
        self.free[id.index()].binary_search(&(variable, false)).is_ok()
    }

    pub(super) fn is_free_in(&self, variable: Variable, id: TermId) -> bool {
        self.free[id.index()].binary_search_by_key(&variable, |&(free, _)| free).is_ok()
    }

    /// `ψ[X ↦ ηX.ψ]`, given `ηX.ψ` and `X`.
    pub(super) fn unfold(
        &mut self,
        fixpoint: TermId,
        variable: Variable,
    ) -> Result<TermId, Reason> {
        self.rewrite(self.get(fixpoint).operands[0], |terms, id| {
            Ok(match terms.get(id).kind {
                _ if !terms.is_free_in(variable, id) => Rewrite::Becomes(id),
                Kind::Variable(_) => Rewrite::Becomes(fixpoint),
                _ => Rewrite::Operands,
            })
        })
    }

    /// Rewrites a term from the top down, and each shared part once.
    pub(super) fn rewrite(
        &mut self,
        root: TermId,
        mut rule: impl FnMut(&mut Self, TermId) -> Result<Rewrite, Reason>,
    ) -> Result<TermId, Reason> {
        let mut done: FxHashMap<TermId, TermId> = FxHashMap::default();
        let mut stack = vec![(root, None)];
        while let Some((id, step)) = stack.pop() {
            self.budget.spend(2)?;
            let result = match step {
                None if done.contains_key(&id) => continue,
                None => {
                    let step = rule(self, id)?;
                    stack.push((id, Some(step)));
                    match &step {
                        Rewrite::Becomes(_) => {}
                        Rewrite::LikeThatOf(other) => stack.push((*other, None)),
                        Rewrite::Operands => {
                            stack.extend(self.get(id).operands.iter().map(|&inner| (inner, None)));
                        }
                    }
                    continue;
                }
                Some(Rewrite::Becomes(result)) => result,
                Some(Rewrite::LikeThatOf(other)) => done[&other],
                Some(Rewrite::Operands) => {
                    let Term { kind, mut operands } = self.get(id).clone();
                    operands.iter_mut().for_each(|operand| *operand = done[operand]);
                    self.make(kind, &operands)?
                }
            };
            done.insert(id, result);
        }
        Ok(done[&root])
    }
}

/// What [`Terms::rewrite`] does with one term.
#[derive(Clone, Copy)]
pub(super) enum Rewrite {
    Becomes(TermId),
    /// Rewrite this term in its place.
    LikeThatOf(TermId),
    /// Keep the operator, and rewrite its operands.
    Operands,
}
