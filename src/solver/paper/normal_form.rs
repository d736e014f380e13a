//! The target formula as the paper wants it: in negation normal form, guarded and irredundant.
//! Nothing is simplified. An assumption f becomes the conjunct `νZ. f ∧ Everywhere Z`.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::guarding::guard;
use super::terms::{Kind, TermId, Terms, Variable};
use crate::base::budget::Reason;
use crate::number::Integer;
use crate::solver::onestep::Operator;
use crate::solver::onestep::meaning::{self, Argument, Meaning};
use crate::syntax::tree::{
    Comparison, Connective, Extremum, Formula, LabelId, Modality, Node, NodeId, Relation, Sign,
    Temporal, Term,
};

pub(super) fn target(formula: &Formula, terms: &mut Terms<'_>) -> Result<TermId, Reason> {
    let count = formula.nodes.len();
    let made = vec![[TermId::default(); 2]; count];
    let mut translation =
        Translation { formula, terms, made, positive: true, depths: FxHashMap::default() };
    for (index, signs) in needed_signs(formula).into_iter().enumerate() {
        for positive in [false, true].into_iter().filter(|&sign| signs[usize::from(sign)]) {
            translation.positive = positive;
            translation.made[index][usize::from(positive)] =
                translation.node(NodeId::new(index))?;
        }
    }
    Ok(translation.made[count - 1][1])
}

/// For each node, whether its negation is needed, and whether it is itself.
fn needed_signs(formula: &Formula) -> Vec<[bool; 2]> {
    let mut needed = vec![[false; 2]; formula.nodes.len()];
    needed[formula.root().index()][1] = true;
    for (index, node) in formula.nodes.iter().enumerate().rev() {
        let [negative, positive] = needed[index];
        for (child, sign) in node.signed_children() {
            let wanted = match sign {
                Sign::Positive => [negative, positive],
                Sign::Negative => [positive, negative],
                Sign::Both => [true, true],
            };
            let known = needed[child.index()];
            needed[child.index()] = [known[0] || wanted[0], known[1] || wanted[1]];
        }
    }
    needed
}

/// Every method builds what its name says if `positive`, and otherwise its dual.
struct Translation<'a, 'b> {
    formula: &'a Formula,
    terms: &'a mut Terms<'b>,
    /// Each node's negation, and the node.
    made: Vec<[TermId; 2]>,
    positive: bool,
    /// The greatest depth of a fixpoint in which each variable is free.
    depths: FxHashMap<Variable, u32>,
}

impl Translation<'_, '_> {
    fn node(&mut self, id: NodeId) -> Result<TermId, Reason> {
        match self.formula.node(id) {
            Node::Constant(value) => self.constant(*value),
            &Node::Atom(atom) => self.terms.make(Kind::Atom { atom, positive: self.positive }, &[]),
            Node::Variable(x) => self.terms.make(Kind::Variable(self.variable(x.index())), &[]),
            Node::Not(f) => Ok(self.not(*f)),
            &Node::Binary(connective, f, g) => match connective {
                Connective::And => self.and(self.of(f), self.of(g)),
                Connective::Or => self.or(self.of(f), self.of(g)),
                Connective::Implies => self.or(self.not(f), self.of(g)),
                Connective::Iff => {
                    let both = self.and(self.of(f), self.of(g))?;
                    let neither = self.and(self.not(f), self.not(g))?;
                    self.or(both, neither)
                }
            },
            Node::Fixpoint(extremum, x, body) => {
                self.fixpoint(*extremum, self.variable(x.index()), self.of(*body))
            }
            Node::Modal(modality, f) => self.modality(modality, self.of(*f)),
            Node::Temporal(step, path) => {
                self.temporal(step, *path, self.variable(self.formula.variables.len() + id.index()))
            }
            Node::Comparison(comparison) => self.comparison(comparison),
            &Node::Assume(f, rest) => {
                let z = self.variable(self.formula.variables.len() + id.index());
                let again = self.terms.make(Kind::Variable(z), &[])?;
                let next = self.terms.make(Kind::Everywhere, &[again])?;
                let body = self.and(self.of(f), next)?;
                let always = self.fixpoint(Extremum::Greatest, z, body)?;
                self.and(always, self.of(rest))
            }
        }
    }

    fn of(&self, node: NodeId) -> TermId {
        self.made[node.index()][usize::from(self.positive)]
    }

    fn not(&self, node: NodeId) -> TermId {
        self.made[node.index()][usize::from(!self.positive)]
    }

    fn variable(&self, number: usize) -> Variable {
        Variable::new(2 * number + usize::from(self.positive))
    }

    fn constant(&mut self, value: bool) -> Result<TermId, Reason> {
        self.terms.make(Kind::Constant(value == self.positive), &[])
    }

    fn and(&mut self, left: TermId, right: TermId) -> Result<TermId, Reason> {
        self.terms.make(if self.positive { Kind::And } else { Kind::Or }, &[left, right])
    }

    fn or(&mut self, left: TermId, right: TermId) -> Result<TermId, Reason> {
        self.terms.make(if self.positive { Kind::Or } else { Kind::And }, &[left, right])
    }

    fn operator(
        &mut self,
        label: LabelId,
        operator: Operator,
        arguments: &[TermId],
    ) -> Result<TermId, Reason> {
        let operator = if self.positive { operator } else { operator.dual() };
        self.terms.make(Kind::Modal(label, Rc::new(operator)), arguments)
    }

    fn modality(&mut self, modality: &Modality, argument: TermId) -> Result<TermId, Reason> {
        self.apply(meaning::of_modality(self.formula, modality), &[argument])
    }

    fn apply(&mut self, meaning: Meaning, arguments: &[TermId]) -> Result<TermId, Reason> {
        match meaning {
            Meaning::Constant(value) => self.constant(value),
            Meaning::Operator(label, operator) => self.operator(label, operator, arguments),
        }
    }

    fn arguments(&self, arguments: &[Argument]) -> Vec<TermId> {
        let term = |it: &Argument| if it.negated { self.not(it.node) } else { self.of(it.node) };
        arguments.iter().map(term).collect()
    }

    fn fixpoint(&mut self, written: Extremum, x: Variable, body: TermId) -> Result<TermId, Reason> {
        let is_least = (written == Extremum::Least) == self.positive;
        let extremum = if is_least { Extremum::Least } else { Extremum::Greatest };
        let inner = self.depths.get(&x).copied().unwrap_or(1);
        let depth = inner + u32::from(is_least != (inner % 2 == 0));
        let body = guard(self.terms, extremum, x, body)?;
        if !self.terms.is_free_in(x, body) {
            return Ok(body);
        }
        for outer in self.terms.free_variables(body) {
            let known = self.depths.entry(outer).or_insert(depth);
            *known = depth.max(*known);
        }
        self.terms.make(Kind::Fixpoint { variable: x, depth }, &[body])
    }

    fn temporal(&mut self, step: &Modality, path: Temporal, z: Variable) -> Result<TermId, Reason> {
        let again = self.terms.make(Kind::Variable(z), &[])?;
        let next = self.modality(step, again)?;
        let body = match path {
            Temporal::Finally(f) => self.or(self.of(f), next)?,
            Temporal::Globally(f) => self.and(self.of(f), next)?,
            Temporal::Until(f, g) | Temporal::WeakUntil(f, g) => {
                let later = self.and(self.of(f), next)?;
                self.or(self.of(g), later)?
            }
            Temporal::Release(f, g) => {
                let later = self.or(self.of(f), next)?;
                self.and(self.of(g), later)?
            }
        };
        let is_least = matches!(path, Temporal::Finally(_) | Temporal::Until(..));
        self.fixpoint(if is_least { Extremum::Least } else { Extremum::Greatest }, z, body)
    }

    fn comparison(&mut self, comparison: &Comparison) -> Result<TermId, Reason> {
        let Comparison { label, left, relation, right } = comparison;
        match relation {
            Relation::Greater => self.inequality(*label, left, right, true),
            Relation::AtLeast => self.inequality(*label, left, right, false),
            Relation::Less => self.inequality(*label, right, left, true),
            Relation::AtMost => self.inequality(*label, right, left, false),
            Relation::Equal => {
                let at_least = self.inequality(*label, left, right, false)?;
                let at_most = self.inequality(*label, right, left, false)?;
                self.and(at_least, at_most)
            }
            Relation::Congruent(modulus) => {
                let (meaning, arguments) = meaning::of_congruence(*label, [left, right], modulus);
                self.apply(meaning, &self.arguments(&arguments))
            }
        }
    }

    fn inequality(
        &mut self,
        label: LabelId,
        larger: &[Term],
        smaller: &[Term],
        strict: bool,
    ) -> Result<TermId, Reason> {
        let (inequality, arguments) = meaning::of_comparison(larger, smaller, strict);
        if arguments.is_empty() {
            let order = Integer::ZERO.cmp(&inequality.bound);
            return self.constant(order.is_gt() || (order.is_eq() && !strict));
        }
        self.operator(label, Operator::Compare(inequality), &self.arguments(&arguments))
    }
}
