//! The formula as written, translated into terms.
//!
//! Invariant: each node is equivalent to its value. A greatest fixpoint `nu X. f` is `!mu X. !f`
//! with `!X` for `X`.

use rustc_hash::FxHashSet;

use super::failure::Checked;
use super::operators;
use super::terms::{FALSE, Head, TRUE, Terms};
use crate::base::budget::Budget;
use crate::certificate::steps::{Binder, Certificate, Inequality, Lit, Operator};
use crate::number::Rational;
use crate::syntax::Formula;
use crate::syntax::tree::{
    Comparison, Connective, Extremum, Grade, LabelId, Modality, Node, NodeId, Relation, Temporal,
    Term,
};

/// The conjunction of `parts`, or its negation. It is not a term yet, because the conjuncts of a
/// node with one parent join those of that parent.
#[derive(Default)]
struct Value {
    negated: bool,
    parts: Vec<Lit>,
}

struct Translation<'a> {
    formula: &'a Formula,
    budget: &'a Budget,
    terms: Terms,
    values: Vec<Value>,
    parents: Vec<usize>,
    /// For each variable, its binder and whether that is a greatest fixpoint.
    scopes: Vec<(Binder, bool)>,
    next_binder: Binder,
    constant: FxHashSet<Binder>,
    renamed: FxHashSet<Binder>,
}

/// Returns the terms, and those that are the assumptions, with the goal behind them.
pub(super) fn translate(
    formula: &Formula,
    certificate: &Certificate,
    budget: &Budget,
) -> Checked<(Terms, Vec<Lit>)> {
    let mut translation = Translation::new(formula, certificate, budget);
    for node in &formula.nodes {
        budget.spend(4)?;
        let value = translation.value(node)?;
        translation.values.push(value);
    }
    let tops = formula.assumptions().chain([formula.goal()]);
    let tops: Vec<Lit> = tops.map(|node| translation.term(node)).collect();
    Ok((translation.terms, tops))
}

impl<'a> Translation<'a> {
    fn new(formula: &'a Formula, certificate: &Certificate, budget: &'a Budget) -> Self {
        let mut parents: Vec<usize> = vec![0; formula.nodes.len()];
        let mut scopes = vec![(Binder(0), false); formula.variables.len()];
        let (mut heights, mut binder_heights) = (Vec::<usize>::new(), Vec::<usize>::new());
        for node in &formula.nodes {
            node.children().for_each(|child| parents[child.index()] += 1);
            let below = node.children().map(|child| heights[child.index()]).max().unwrap_or(0);
            if let Node::Fixpoint(extremum, variable, _) = node {
                let is_greatest = *extremum == Extremum::Greatest;
                scopes[variable.index()] = (Binder(binder_heights.len()), is_greatest);
            }
            let binds = matches!(node, Node::Fixpoint(..) | Node::Temporal(..));
            heights.push(below + usize::from(binds));
            binder_heights.extend(binds.then_some(below + 1));
        }
        let terms = Terms::new(formula.logics().collect(), binder_heights);
        let [constant, renamed] = [&certificate.constant, &certificate.renamed]
            .map(|listed| listed.iter().copied().collect());
        let (values, next_binder) = (Vec::new(), Binder(0));
        Self { formula, budget, terms, values, parents, scopes, next_binder, constant, renamed }
    }

    fn value(&mut self, node: &Node) -> Checked<Value> {
        let term = match *node {
            Node::Constant(value) => TRUE.negated_if(!value),
            Node::Atom(atom) => self.terms.leaf(Head::Atom(atom)),
            Node::Variable(variable) => {
                let (binder, is_greatest) = self.scopes[variable.index()];
                self.variable(binder, is_greatest)
            }
            Node::Not(f) => return Ok(self.operand(f, true)),
            Node::Binary(connective, f, g) => return Ok(self.connect(connective, f, g)),
            Node::Fixpoint(extremum, _, body) => {
                let body = self.term(body);
                self.fixpoint(extremum == Extremum::Greatest, body)?
            }
            Node::Modal(ref modality, f) => {
                let argument = self.term(f);
                self.modal(modality, argument)
            }
            Node::Temporal(ref step, temporal) => self.temporal(step, temporal)?,
            Node::Comparison(ref comparison) => self.comparison(comparison),
            // It is no formula of a state, and no other node has it but the next of its kind.
            Node::Assume(..) => TRUE,
        };
        Ok(Value::of(term))
    }

    fn term(&mut self, node: NodeId) -> Lit {
        let Value { negated, parts } = std::mem::take(&mut self.values[node.index()]);
        let term = self.terms.and(parts).negated_if(negated);
        self.values[node.index()] = Value::of(term);
        term
    }

    fn operand(&mut self, node: NodeId, negate: bool) -> Value {
        if self.parents[node.index()] > 1 {
            self.term(node);
        }
        let value = &mut self.values[node.index()];
        match value.parts[..] {
            [term] => Value::of(term.negated_if(value.negated != negate)),
            _ => {
                Value { negated: value.negated != negate, parts: std::mem::take(&mut value.parts) }
            }
        }
    }

    fn connect(&mut self, connective: Connective, f: NodeId, g: NodeId) -> Value {
        let (negated, operands) = match connective {
            Connective::And => (false, [(f, false), (g, false)]),
            Connective::Or => (true, [(f, true), (g, true)]),
            Connective::Implies => (true, [(f, false), (g, true)]),
            Connective::Iff => {
                let (f, g) = (self.term(f), self.term(g));
                let both_ways = vec![self.terms.or(!f, g), self.terms.or(f, !g)];
                return Value::of(self.terms.and(both_ways));
            }
        };
        let [mut longer, mut shorter] = operands.map(|(node, negate)| {
            let Value { negated, parts } = self.operand(node, negate);
            if negated { vec![!self.terms.and(parts)] } else { parts }
        });
        if longer.len() < shorter.len() {
            std::mem::swap(&mut longer, &mut shorter);
        }
        longer.append(&mut shorter);
        Value { negated, parts: longer }
    }

    fn variable(&mut self, binder: Binder, is_greatest: bool) -> Lit {
        self.terms.leaf(Head::Variable(binder)).negated_if(is_greatest)
    }

    /// Ends the next binder.
    fn fixpoint(&mut self, is_greatest: bool, body: Lit) -> Checked<Lit> {
        let (binder, body) = (self.next_binder, body.negated_if(is_greatest));
        self.next_binder.0 += 1;
        let least = if self.constant.contains(&binder) {
            let is_constant = self.terms.stays_false(binder, body, self.budget)?;
            is_constant.then_some(FALSE).ok_or("a fixpoint that is listed as constant is not")?
        } else if self.renamed.contains(&binder) {
            self.terms.twin(binder, body).ok_or("a fixpoint that is listed as renamed is new")?
        } else {
            self.terms.least(binder, body)
        };
        Ok(least.negated_if(is_greatest))
    }

    fn modal(&mut self, modality: &Modality, argument: Lit) -> Lit {
        let is_dual = matches!(modality, Modality::Box(..) | Modality::Allow(_));
        let (label, operator) = match modality {
            Modality::Force(agents) | Modality::Allow(agents) => {
                (LabelId::default(), Operator::Force(agents.0.to_vec()))
            }
            Modality::Diamond(label, grade) | Modality::Box(label, grade) => match grade {
                Grade::Infinite => return FALSE.negated_if(is_dual),
                Grade::Finite(grade) => (*label, Operator::Compare(operators::above(grade))),
                Grade::Plain if self.formula.logic_of(*label).has_numbers() => {
                    (*label, Operator::Compare(operators::above(&Rational::ZERO)))
                }
                Grade::Plain => (*label, Operator::Diamond),
            },
        };
        self.terms.modal(label, operator, vec![argument.negated_if(is_dual)]).negated_if(is_dual)
    }

    fn temporal(&mut self, step: &Modality, temporal: Temporal) -> Checked<Lit> {
        let (is_greatest, is_release, f, g) = match temporal {
            Temporal::Finally(g) => (false, false, TRUE, self.term(g)),
            Temporal::Globally(g) => (true, true, FALSE, self.term(g)),
            Temporal::Until(f, g) => (false, false, self.term(f), self.term(g)),
            Temporal::WeakUntil(f, g) => (true, false, self.term(f), self.term(g)),
            Temporal::Release(f, g) => (true, true, self.term(f), self.term(g)),
        };
        let variable = self.variable(self.next_binder, is_greatest);
        let next = self.modal(step, variable);
        // `g | f & next`, or its dual `g & (f | next)`.
        let [f, g, next] = [f, g, next].map(|part| part.negated_if(is_release));
        let later = self.terms.and(vec![f, next]);
        let body = self.terms.or(g, later).negated_if(is_release);
        self.fixpoint(is_greatest, body)
    }

    fn comparison(&mut self, comparison: &Comparison) -> Lit {
        let Comparison { label, left, relation, right } = comparison;
        let mut exceeds = |larger, smaller, strict| self.exceeds(*label, larger, smaller, strict);
        match relation {
            Relation::Less => exceeds(right, left, true),
            Relation::AtMost => exceeds(right, left, false),
            Relation::AtLeast => exceeds(left, right, false),
            Relation::Greater => exceeds(left, right, true),
            Relation::Equal => {
                let both_ways = vec![exceeds(left, right, false), exceeds(right, left, false)];
                self.terms.and(both_ways)
            }
            Relation::Congruent(modulus) => {
                let (congruence, counted) = operators::congruence(left, right, modulus);
                let counted: Vec<Lit> = counted.into_iter().map(|node| self.term(node)).collect();
                if counted.is_empty() {
                    return FALSE.negated_if(congruence.residue.0.is_zero());
                }
                let arguments =
                    counted.iter().copied().chain(counted.iter().map(|&f| !f)).collect();
                self.terms.modal(*label, Operator::Congruent(congruence), arguments)
            }
        }
    }

    fn exceeds(&mut self, label: LabelId, larger: &[Term], smaller: &[Term], strict: bool) -> Lit {
        let [larger, smaller]: [Vec<&Term>; 2] = [larger, smaller]
            .map(|side| side.iter().filter(|term| !term.coefficient.is_zero()).collect());
        let written: Inequality = operators::inequality(&larger, &smaller, strict);
        let is_dual = operators::is_dual(&written);
        let mut arguments: Vec<Lit> = Vec::new();
        for (side, negate) in [(larger, is_dual), (smaller, !is_dual)] {
            let factors = side.into_iter().flat_map(|term| &term.factors);
            arguments.extend(factors.map(|factor| self.term(factor.argument).negated_if(negate)));
        }
        let stored = if is_dual { written.dual() } else { written };
        self.terms.modal(label, Operator::Compare(stored), arguments).negated_if(is_dual)
    }
}

impl Value {
    fn of(term: Lit) -> Self {
        Self { negated: false, parts: vec![term] }
    }
}
