//! The syntax tree as terms.
//!
//! Invariant: each node is translated once, so shared nodes and `<->` stay linear. A greatest
//! fixpoint `nu X. f` is `!mu X. !f` with `!X` for `X`.

use super::terms::{Binder, BinderId, FALSE, Parts, TRUE, Terms};
use crate::base::budget::{Budget, Reason};
use crate::solver::fast::sat::Lit;
use crate::solver::onestep::Operator;
use crate::solver::onestep::meaning::{self, Argument, Meaning};
use crate::syntax::Formula;
use crate::syntax::tree::{
    Comparison, Connective, Extremum, Modality, Node, NodeId, Relation, Temporal, Term,
};

/// A conjunction stays open while it may still join its parent's, so that a long chain is one term.
enum Value {
    Done(Lit),
    Conjunction { negated: bool, parts: Parts },
}

struct Lowering<'a> {
    formula: &'a Formula,
    budget: &'a Budget,
    terms: Terms,
    values: Vec<Value>,
    parents: Vec<u32>,
    /// The most binders on a path down from each node.
    heights: Vec<u32>,
    binders: Vec<(NodeId, Extremum)>,
}

/// Returns the terms, the one that is the goal, and the assumptions.
pub(super) fn lower(formula: &Formula, budget: &Budget) -> Result<(Terms, Lit, Vec<Lit>), Reason> {
    let mut lowering = Lowering::new(formula, budget);
    for (index, node) in formula.nodes.iter().enumerate() {
        budget.spend(2)?;
        let value = lowering.translate(NodeId::new(index), node);
        lowering.values.push(value);
    }
    let root = lowering.term(formula.root());
    let assumptions: Vec<Lit> = formula.assumptions().map(|node| lowering.term(node)).collect();
    Ok((lowering.terms, root, assumptions))
}

impl<'a> Lowering<'a> {
    fn new(formula: &'a Formula, budget: &'a Budget) -> Self {
        let count = formula.nodes.len();
        let mut parents: Vec<u32> = vec![0; count];
        let mut heights: Vec<u32> = Vec::with_capacity(count);
        let mut binders = vec![(NodeId::default(), Extremum::Least); formula.variables.len()];
        for (index, node) in formula.nodes.iter().enumerate() {
            let mut height = 0;
            for child in node.children() {
                parents[child.index()] += 1;
                height = height.max(heights[child.index()]);
            }
            heights
                .push(height + u32::from(matches!(node, Node::Fixpoint(..) | Node::Temporal(..))));
            if let Node::Fixpoint(extremum, variable, _) = node {
                binders[variable.index()] = (NodeId::new(index), *extremum);
            }
        }
        let terms = Terms::new(formula.logics().collect(), count);
        let values = Vec::with_capacity(count);
        Self { formula, budget, terms, values, parents, heights, binders }
    }

    fn translate(&mut self, id: NodeId, node: &Node) -> Value {
        Value::Done(match *node {
            Node::Constant(value) => TRUE.negated_if(!value),
            Node::Atom(atom) => self.terms.atom(atom),
            Node::Variable(variable) => {
                let (binder, extremum) = self.binders[variable.index()];
                self.variable(binder, extremum)
            }
            Node::Not(inner) => return self.take(inner, true),
            Node::Binary(Connective::And, f, g) => {
                return self.join(false, [(f, false), (g, false)]);
            }
            Node::Binary(Connective::Or, f, g) => return self.join(true, [(f, true), (g, true)]),
            Node::Binary(Connective::Implies, f, g) => {
                return self.join(true, [(f, false), (g, true)]);
            }
            Node::Binary(Connective::Iff, left, right) => {
                let (left, right) = (self.term(left), self.term(right));
                let (forth, back) =
                    (self.terms.either(!left, right), self.terms.either(left, !right));
                self.terms.both(forth, back)
            }
            Node::Fixpoint(extremum, _, body) => {
                let body = self.term(body);
                self.fixpoint(id, extremum, body)
            }
            Node::Modal(ref modality, argument) => {
                let argument = self.term(argument);
                self.modal(modality, argument)
            }
            Node::Temporal(ref step, temporal) => self.temporal(id, step, temporal),
            Node::Comparison(ref comparison) => self.comparison(comparison),
            Node::Assume(_, rest) => self.term(rest),
        })
    }

    fn term(&mut self, node: NodeId) -> Lit {
        let value = &mut self.values[node.index()];
        let lit = match value {
            Value::Done(lit) => *lit,
            Value::Conjunction { negated, parts } => {
                self.terms.and(std::mem::take(parts)).negated_if(*negated)
            }
        };
        *value = Value::Done(lit);
        lit
    }

    /// A child's value, left open if no other parent needs it.
    fn take(&mut self, child: NodeId, negate: bool) -> Value {
        match &mut self.values[child.index()] {
            Value::Conjunction { negated, parts } if self.parents[child.index()] == 1 => {
                Value::Conjunction { negated: *negated != negate, parts: std::mem::take(parts) }
            }
            _ => Value::Done(self.term(child).negated_if(negate)),
        }
    }

    fn join(&mut self, negated: bool, operands: [(NodeId, bool); 2]) -> Value {
        let mut joined = Parts::new();
        for (operand, negate) in operands {
            match self.take(operand, negate) {
                Value::Done(lit) => joined.push(lit),
                Value::Conjunction { negated: true, parts } => joined.push(!self.terms.and(parts)),
                Value::Conjunction { negated: false, mut parts } => {
                    if parts.len() > joined.len() {
                        std::mem::swap(&mut parts, &mut joined);
                    }
                    joined.extend_from_slice(&parts);
                }
            }
        }
        Value::Conjunction { negated, parts: joined }
    }

    fn binder(&self, node: NodeId) -> Binder {
        Binder { id: BinderId::new(node.index()), height: self.heights[node.index()] }
    }

    fn variable(&mut self, binder: NodeId, extremum: Extremum) -> Lit {
        self.terms.variable(self.binder(binder)).negated_if(extremum == Extremum::Greatest)
    }

    fn fixpoint(&mut self, binder: NodeId, extremum: Extremum, body: Lit) -> Lit {
        let greatest = extremum == Extremum::Greatest;
        let (binder, body) = (self.binder(binder), body.negated_if(greatest));
        self.terms.least(binder, body, self.budget).negated_if(greatest)
    }

    fn modal(&mut self, modality: &Modality, argument: Lit) -> Lit {
        self.apply(meaning::of_modality(self.formula, modality), Parts::from_slice(&[argument]))
    }

    fn apply(&mut self, meaning: Meaning, arguments: Parts) -> Lit {
        match meaning {
            Meaning::Constant(value) => TRUE.negated_if(!value),
            Meaning::Operator(label, operator) => self.terms.modal(label, operator, arguments),
        }
    }

    fn arguments(&mut self, arguments: &[Argument]) -> Parts {
        arguments.iter().map(|it| self.term(it.node).negated_if(it.negated)).collect()
    }

    fn temporal(&mut self, id: NodeId, step: &Modality, temporal: Temporal) -> Lit {
        let (extremum, is_until, left, right) = match temporal {
            Temporal::Finally(goal) => (Extremum::Least, true, TRUE, goal),
            Temporal::Globally(invariant) => (Extremum::Greatest, false, FALSE, invariant),
            Temporal::Until(f, g) => (Extremum::Least, true, self.term(f), g),
            Temporal::WeakUntil(f, g) => (Extremum::Greatest, true, self.term(f), g),
            Temporal::Release(f, g) => (Extremum::Greatest, false, self.term(f), g),
        };
        let right = self.term(right);
        let variable = self.variable(id, extremum);
        let next = self.modal(step, variable);
        let body = if is_until {
            let later = self.terms.both(left, next);
            self.terms.either(right, later)
        } else {
            let later = self.terms.either(left, next);
            self.terms.both(right, later)
        };
        self.fixpoint(id, extremum, body)
    }

    fn comparison(&mut self, comparison: &Comparison) -> Lit {
        let Comparison { label, left, relation, right } = comparison;
        let mut exceeds = |larger: &[Term], smaller: &[Term], strict: bool| {
            let (inequality, arguments) = meaning::of_comparison(larger, smaller, strict);
            let arguments = self.arguments(&arguments);
            self.terms.modal(*label, Operator::Compare(inequality), arguments)
        };
        match relation {
            Relation::Less => exceeds(right, left, true),
            Relation::AtMost => exceeds(right, left, false),
            Relation::AtLeast => exceeds(left, right, false),
            Relation::Greater => exceeds(left, right, true),
            Relation::Equal => {
                let (at_least, at_most) =
                    (exceeds(left, right, false), exceeds(right, left, false));
                self.terms.both(at_least, at_most)
            }
            Relation::Congruent(modulus) => {
                let (meaning, arguments) = meaning::of_congruence(*label, [left, right], modulus);
                let arguments = self.arguments(&arguments);
                self.apply(meaning, arguments)
            }
        }
    }
}
