//! The one-step satisfiability problem of a state, given the selections that lead into a set.
//!
//! The solvers take the selections that are *not* available, as an up-closed set. Ours need not
//! have that form. But modalities are monotone, so an available selection can stand in for any
//! that it includes: only the maximal ones matter, and a witness is moved up to them.

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

use super::closure::{Closure, FormulaId};
use super::graph::{Graph, LiteralsId, ModalStep, Transition};
use super::terms::Kind;
use crate::base::budget::{Budget, Reason};
use crate::base::logic::Logic;
use crate::solver::onestep::{Answer, Literal, Position, Problem, Selection, Shape, Solvers};
use crate::syntax::tree::LabelId;

/// A selection, with one bit for each position.
type Bits = usize;

/// Successors that satisfy a state's literals under one label.
pub(super) struct Solution {
    /// Offsets among the transitions of the [`ModalStep`].
    pub(super) selections: Vec<Bits>,
    pub(super) shape: Shape,
}

/// The problems solved so far.
pub(super) struct Problems<'a> {
    closure: &'a Closure,
    solvers: &'a mut Solvers,
    /// By logic, literals and maximal available selections.
    answers: IndexMap<(Logic, LiteralsId, Vec<Bits>), Option<Solution>, FxBuildHasher>,
    words: usize,
}

impl<'a> Problems<'a> {
    pub(super) fn new(closure: &'a Closure, solvers: &'a mut Solvers) -> Self {
        Self { closure, solvers, answers: IndexMap::default(), words: 0 }
    }

    pub(super) fn solved(&self) -> usize {
        self.answers.len()
    }

    pub(super) fn solution(&self, number: usize) -> &Solution {
        self.answers[number].as_ref().expect("only solutions are given a number")
    }

    /// The number of a solution that uses only available transitions, if there is one.
    pub(super) fn solve(
        &mut self,
        graph: &Graph<'_>,
        step: &ModalStep,
        is_available: impl Fn(Transition) -> bool,
        budget: &Budget,
    ) -> Result<Option<usize>, Reason> {
        let transitions = &graph.transitions[step.transitions.clone()];
        let positions = transitions.len().ilog2() as usize;
        budget.spend(4 + transitions.len() * (1 + positions / 4))?;
        // Whether each selection lies in an available one.
        let mut covered = vec![false; transitions.len()];
        let mut maximal = Vec::new();
        for bits in (0..transitions.len()).rev() {
            covered[bits] = (0..positions).any(|position| covered[bits | 1 << position]);
            if !covered[bits] && is_available(transitions[bits]) {
                covered[bits] = true;
                maximal.push(bits);
            }
        }
        let key = (self.solvers.logic(step.label), step.literals, maximal);
        let number = match self.answers.get_index_of(&key) {
            Some(number) => number,
            None => {
                let answer =
                    self.ask(step.label, graph.literals(step.literals), &covered, &key.2, budget)?;
                self.words += 32 + key.2.len();
                super::limit_size(self.words, "table of one-step problems")?;
                self.answers.insert_full(key, answer).0
            }
        };
        Ok(self.answers[number].is_some().then_some(number))
    }

    fn ask(
        &mut self,
        label: LabelId,
        formulas: &[FormulaId],
        covered: &[bool],
        maximal: &[Bits],
        budget: &Budget,
    ) -> Result<Option<Solution>, Reason> {
        let mut positions = 0;
        let mut literals = Vec::with_capacity(formulas.len());
        for member in formulas.iter().map(|&formula| self.closure.get(formula)) {
            if let Kind::Modal(_, operator) = &member.kind {
                let arguments = (positions..).take(member.parts.len()).map(Position::new).collect();
                literals.push(Literal { operator, arguments });
                positions += member.parts.len();
            }
        }
        let members = |bits: Bits| (0..positions).filter(move |position| bits >> position & 1 == 1);
        let forbidden: Vec<Selection> = (0..covered.len())
            .filter(|&bits| !covered[bits] && members(bits).all(|at| covered[bits ^ 1 << at]))
            .map(|bits| members(bits).map(Position::new).collect())
            .collect();
        let problem = Problem { positions, literals: &literals, forbidden: &forbidden };
        let Answer::Witness(witness) = self.solvers.of(label).solve(problem, budget)? else {
            return Ok(None);
        };
        let move_up = |selection: &Selection| {
            let bits: Bits = selection.iter().map(|position| 1 << position.index()).sum();
            let found = maximal.iter().copied().find(|larger| bits & !larger == 0);
            found.ok_or_else(|| Reason::Fault("a witness has a forbidden selection".to_owned()))
        };
        let selections = witness.selections.iter().map(move_up).collect::<Result<_, _>>()?;
        Ok(Some(Solution { selections, shape: witness.shape }))
    }
}
