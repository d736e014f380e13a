//! The rules `always` and `wait`, about formulas that stay true once they are true.
//!
//! A formula *lasts* under a label if it implies, through conjuncts and unfoldings, a literal that
//! asks it of every successor under that label.

use std::cell::OnceCell;

use rustc_hash::FxHashSet;

use super::clauses::{Clauses, ascending};
use super::closure::{Closure, Kind};
use super::failure::{Checked, require};
use super::operators::{self, Demand};
use crate::base::budget::Budget;
use crate::certificate::steps::{Certificate, Lit, Variable, Wait};
use crate::syntax::Formula;

pub(super) struct Lasting<'a> {
    certificate: &'a Certificate,
    formula: &'a Formula,
    closure: &'a Closure<'a>,
    budget: &'a Budget,
    /// What the goal and the assumptions imply, and the labels that they have.
    of_root: OnceCell<(FxHashSet<Lit>, FxHashSet<&'a str>)>,
}

impl<'a> Lasting<'a> {
    pub(super) fn new(
        certificate: &'a Certificate,
        formula: &'a Formula,
        closure: &'a Closure,
        budget: &'a Budget,
    ) -> Self {
        Self { certificate, formula, closure, budget, of_root: OnceCell::new() }
    }

    /// An assumption holds at every state. So does what holds at the initial state and lasts under
    /// every label.
    pub(super) fn always(&self, formula: Lit, clauses: &mut Clauses) -> Checked {
        if self.closure.assumptions.contains(&formula) {
            return clauses.forbid(&[!formula]);
        }
        let (implied, labels) = self.of_root.get_or_init(|| {
            let labels = self.certificate.variables.iter().filter_map(|variable| match variable {
                Variable::Modal { label, .. } => Some(label.as_str()),
                _ => None,
            });
            let certain = self.closure.assumptions.iter().copied().chain([self.closure.root]);
            (self.implied(certain.collect(), |_| true), labels.collect())
        });
        require(implied.contains(&formula), "the whole formula does not imply it")?;
        labels.iter().try_for_each(|label| self.require_lasting(formula, label).map(drop))?;
        clauses.forbid(&[!formula])
    }

    /// Suppose that the fixpoints and the lasting formulas hold at some state. Follow the first
    /// fixpoint to a state from which it cannot be put off again. There is one, or its trace would be
    /// bad, and from there on its goal holds everywhere. Then follow the second, and so on. Each that is
    /// still to come stays true on any way, or has its goal for good. So all goals hold at the end,
    /// which the clause denies.
    pub(super) fn wait(&self, wait: &Wait, clauses: &mut Clauses) -> Checked {
        let Wait { label, waiting, lasting, clause } = wait;
        let mut never_ends = false;
        for &formula in lasting {
            let implied = self.require_lasting(formula, label)?;
            never_ends |= self.demands(&implied, label).any(|(_, demand)| demand.of_some);
        }
        for (place, &(fixpoint, goal)) in waiting.iter().enumerate() {
            let (inner, body) = self.unfold(fixpoint)?;
            for disjunct in self.closure.parts(body) {
                let conjuncts = match self.closure.variable(disjunct) {
                    Some(Variable::And(conjuncts)) if !disjunct.is_negative() => conjuncts,
                    _ => std::slice::from_ref(&disjunct),
                };
                self.budget.spend(conjuncts.len())?;
                let demands = || self.demands(conjuncts, label);
                let goes_on = never_ends || demands().any(|(_, demand)| demand.of_some);
                let puts_off = demands().any(|(argument, Demand { of_some, of_all })| {
                    argument == fixpoint && ((of_all && goes_on) || (of_some && place == 0))
                });
                let stays = disjunct == goal
                    && demands().any(|(argument, demand)| Some(argument) == inner && demand.of_all);
                if !puts_off && !stays {
                    require(conjuncts.contains(&goal), "a fixpoint does not wait")?;
                    self.require_lasting(goal, label)?;
                }
            }
        }
        let goals = waiting.iter().map(|(_, goal)| goal);
        clauses.rules_out(*clause, &ascending(goals.chain(lasting)))?;
        clauses.forbid(&ascending(waiting.iter().map(|(fixpoint, _)| fixpoint).chain(lasting)))
    }

    /// The disjunction under a least fixpoint, and the inner fixpoint in between if there is one.
    fn unfold(&self, fixpoint: Lit) -> Checked<(Option<Lit>, Lit)> {
        let closure = self.closure;
        let body_of = |formula: Lit| match closure.variable(formula)? {
            Variable::Least { body, .. } => Some(body.negated_if(formula.is_negative())),
            _ => None,
        };
        let first = body_of(fixpoint).filter(|_| !fixpoint.is_negative());
        let first = first.ok_or("what waits is no least fixpoint")?;
        let inner = body_of(first).filter(|_| closure.priority(first) > closure.priority(fixpoint));
        let body = inner.unwrap_or(first);
        require(closure.kind(body) == Kind::Any, "the body of what waits is no disjunction")?;
        Ok((inner.map(|_| first), body))
    }

    /// Returns some of what the formula implies.
    fn require_lasting(&self, formula: Lit, label: &str) -> Checked<FxHashSet<Lit>> {
        let implied = self.implied(vec![formula], |part| self.closure.are_connected(formula, part));
        self.budget.spend(implied.len())?;
        let lasts = self.demands(&implied, label).any(|(f, demand)| f == formula && demand.of_all);
        require(lasts, "a formula does not last").map(|()| implied)
    }

    /// What the formulas on the stack imply by way of those that are `passable`.
    fn implied(&self, mut stack: Vec<Lit>, passable: impl Fn(Lit) -> bool) -> FxHashSet<Lit> {
        let mut found: FxHashSet<Lit> = FxHashSet::default();
        while let Some(next) = stack.pop() {
            if found.insert(next) && self.closure.kind(next) == Kind::All && passable(next) {
                stack.extend(self.closure.parts(next));
            }
        }
        found
    }

    /// The argument and the demand of each of these formulas that has the label and one argument.
    fn demands<'l>(
        &self,
        formulas: impl IntoIterator<Item = &'l Lit>,
        wanted: &str,
    ) -> impl Iterator<Item = (Lit, Demand)> {
        formulas.into_iter().filter_map(move |&literal| match self.closure.variable(literal)? {
            Variable::Modal { label, operator, arguments }
                if label == wanted && arguments.len() == 1 =>
            {
                let (operator, dual) =
                    (&self.certificate.operators[operator.0], literal.is_negative());
                Some((
                    arguments[0].negated_if(dual),
                    operators::demand(self.formula, label, operator, dual),
                ))
            }
            _ => None,
        })
    }
}
