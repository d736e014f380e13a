//! The edits that the shrinker proposes. It is for the caller to find which are well formed.

use std::mem::discriminant;

use super::outline::Outline;
use crate::number::{Integer, Rational};
use crate::syntax::Formula;
use crate::syntax::builder::Builder;
use crate::syntax::tree::{
    Coalition, Comparison, Connective, Grade, LabelId, Modality, Node, NodeId, Relation, Temporal,
    Term,
};
use crate::testing::rewrite::{copy, ids, label_mut, replace};

/// The edits to try at one node, most promising first.
pub(super) type Proposer = fn(&Outline, NodeId) -> Vec<Edit>;

/// Changes that are made together.
pub(super) struct Edit(Vec<(NodeId, Change)>);

#[derive(Clone)]
enum Change {
    /// Puts a descendant in the node's place.
    Hoist(NodeId),
    /// Puts this node, over old children, in its place.
    Become(Node),
    /// Puts a fixpoint's body in its place, with this constant for the variable.
    Unbind(bool),
    /// Puts this modality over a constant in its place.
    Step(Modality, bool),
}

impl Edit {
    fn at(nodes: &[NodeId], change: &Change) -> Self {
        Self(nodes.iter().map(|&node| (node, change.clone())).collect())
    }

    /// The changes are in ascending order of their nodes.
    pub(super) fn apply(self, formula: &Formula) -> Option<Formula> {
        let mut changes = self.0.into_iter().peekable();
        replace(formula, |builder, id| {
            let (_, change) = changes.next_if(|(node, _)| *node == id)?;
            change.build(builder, formula, id)
        })
    }
}

impl Change {
    fn build(self, builder: &mut Builder, formula: &Formula, id: NodeId) -> Option<NodeId> {
        Some(match self {
            Self::Hoist(descendant) => descendant,
            Self::Become(node) => builder.push(node),
            Self::Step(modality, value) => {
                let constant = builder.push(Node::Constant(value));
                builder.push(Node::Modal(modality, constant))
            }
            Self::Unbind(value) => {
                let &Node::Fixpoint(_, bound, body) = formula.node(id) else { return None };
                copy(builder, formula, body, |builder, variable| {
                    (variable == bound).then(|| builder.push(Node::Constant(value)))
                })
            }
        })
    }
}

/// The local ways to make a node smaller. Nodes of one kind list them in the same order.
fn local_cuts(node: &Node) -> Vec<Change> {
    let mut changes = [true, false].map(|value| Change::Become(Node::Constant(value))).to_vec();
    changes.extend(node.children().map(Change::Hoist));
    if matches!(node, Node::Fixpoint(..)) {
        changes.extend([Change::Unbind(true), Change::Unbind(false)]);
    }
    changes
}

/// Edits that remove nodes, here alone or wherever the same subformula stands.
pub(super) fn cuts(outline: &Outline, id: NodeId) -> Vec<Edit> {
    let jumps = outline.descendants(id).into_iter().map(Change::Hoist);
    let changes = jumps.chain(local_cuts(outline.formula.node(id)));
    let here = changes.map(|change| Edit::at(&[id], &change));
    let lookalikes = outline.lookalikes(id);
    let everywhere = if lookalikes.len() > 1 { together(outline, &lookalikes) } else { Vec::new() };
    everywhere.into_iter().chain(here).collect()
}

/// The same cut at each of these nodes, which are of one kind.
fn together(outline: &Outline, nodes: &[NodeId]) -> Vec<Edit> {
    let cuts: Vec<Vec<Change>> =
        nodes.iter().map(|&id| local_cuts(outline.formula.node(id))).collect();
    let edit = |index: usize| {
        Edit(nodes.iter().zip(&cuts).map(|(&id, cuts)| (id, cuts[index].clone())).collect())
    };
    (0..cuts.iter().map(Vec::len).min().unwrap_or(0)).map(edit).collect()
}

/// Edits that make an operator, a number or a name simpler.
pub(super) fn refinements(outline: &Outline, id: NodeId) -> Vec<Edit> {
    let formula = &outline.formula;
    let simpler = simpler_nodes(formula.node(id)).into_iter();
    let mut edits: Vec<Edit> = simpler.map(|node| Edit(vec![(id, Change::Become(node))])).collect();
    if let Node::Atom(atom) = formula.node(id) {
        let earlier =
            formula.nodes.iter().filter(|n| matches!(n, Node::Atom(other) if other < atom));
        let uses = outline.lookalikes(id);
        edits.extend(earlier.take(4).map(|other| Edit::at(&uses, &Change::Become(other.clone()))));
    }
    edits
}

/// Edits that get out of local minima: the same change at two nodes of one kind, such as in a
/// formula and its negated variant, and small formulas in the place of larger ones.
pub(super) fn last_resorts(outline: &Outline, id: NodeId) -> Vec<Edit> {
    let formula = &outline.formula;
    let node = formula.node(id);
    let mut edits = Vec::new();
    let is_akin = |other: &NodeId| discriminant(formula.node(*other)) == discriminant(node);
    for other in ids(formula).take(id.index()).filter(is_akin) {
        edits.extend(together(outline, &[other, id]));
        let pairs = simpler_nodes(formula.node(other)).into_iter().zip(simpler_nodes(node));
        let both = |(a, b)| Edit(vec![(other, Change::Become(a)), (id, Change::Become(b))]);
        edits.extend(pairs.take(8).map(both));
    }
    let mut stand_ins: Vec<Change> = Vec::new();
    for other in ids(formula).filter(|&other| outline.size(other) < outline.size(id)) {
        match formula.node(other) {
            leaf @ (Node::Atom(_) | Node::Variable(_)) => {
                stand_ins.push(Change::Become(leaf.clone()))
            }
            Node::Modal(modality, _) => {
                stand_ins.extend([true, false].map(|value| Change::Step(modality.clone(), value)));
            }
            _ => {}
        }
        if other < id && other.index() + outline.size(id) > id.index() {
            stand_ins.push(Change::Hoist(other));
        }
    }
    let lookalikes = outline.lookalikes(id);
    for change in &stand_ins {
        edits.push(Edit::at(&[id], change));
        if lookalikes.len() > 1 && !matches!(change, Change::Hoist(_)) {
            edits.push(Edit::at(&lookalikes, change));
        }
    }
    edits
}

fn simpler_nodes(node: &Node) -> Vec<Node> {
    let mut unlabelled = node.clone();
    let had_label = label_mut(&mut unlabelled).is_some_and(|l| std::mem::take(l).index() > 0);
    let simpler = match *node {
        Node::Binary(Connective::Iff | Connective::Implies, f, g) => vec![
            Node::Binary(Connective::And, f, g),
            Node::Binary(Connective::Or, f, g),
            Node::Binary(Connective::Implies, f, g),
            Node::Binary(Connective::Implies, g, f),
        ],
        Node::Assume(f, goal) => vec![Node::Binary(Connective::And, f, goal)],
        Node::Modal(ref modality, f) => {
            simpler_modalities(modality).into_iter().map(|step| Node::Modal(step, f)).collect()
        }
        Node::Temporal(ref step, _) => {
            let forms = |f| [Temporal::Finally(f), Temporal::Globally(f)];
            let unary = node.children().flat_map(forms).map(|t| Node::Temporal(step.clone(), t));
            node.children().map(|f| Node::Modal(step.clone(), f)).chain(unary).collect()
        }
        Node::Comparison(ref comparison) => {
            let plain =
                [Modality::Diamond, Modality::Box].map(|m| m(comparison.label, Grade::Plain));
            let steps = node.children().flat_map(|f| plain.clone().map(|m| Node::Modal(m, f)));
            let others = simpler_comparisons(comparison).into_iter();
            steps.chain(others.map(|other| Node::Comparison(Box::new(other)))).collect()
        }
        _ => Vec::new(),
    };
    had_label.then_some(unlabelled).into_iter().chain(simpler).collect()
}

fn simpler_modalities(modality: &Modality) -> Vec<Modality> {
    let grades = |make: fn(LabelId, Grade) -> Modality, label: LabelId, grade: &Grade| {
        let numbers = match grade {
            Grade::Plain => return Vec::new(),
            Grade::Finite(number) => simpler_numbers(number),
            Grade::Infinite => vec![Rational::ONE],
        };
        let grades = numbers.into_iter().map(|number| Grade::Finite(Box::new(number)));
        [Grade::Plain].into_iter().chain(grades).map(|grade| make(label, grade)).collect()
    };
    let teams = |make: fn(Coalition) -> Modality, Coalition(members): &Coalition| {
        let without = |agent| members.iter().copied().filter(|member| member != agent).collect();
        members.iter().map(|agent| make(Coalition(without(agent)))).collect()
    };
    match modality {
        Modality::Diamond(label, grade) => grades(Modality::Diamond, *label, grade),
        Modality::Box(label, grade) => grades(Modality::Box, *label, grade),
        Modality::Force(coalition) => teams(Modality::Force, coalition),
        Modality::Allow(coalition) => teams(Modality::Allow, coalition),
    }
}

fn simpler_comparisons(comparison: &Comparison) -> Vec<Comparison> {
    let with_left = |left| Comparison { left, ..comparison.clone() };
    let with_right = |right| Comparison { right, ..comparison.clone() };
    let mut simpler: Vec<Comparison> = (simpler_sums(&comparison.left).into_iter().map(with_left))
        .chain(simpler_sums(&comparison.right).into_iter().map(with_right))
        .collect();
    let relations = match &comparison.relation {
        Relation::Equal => vec![Relation::AtLeast, Relation::AtMost],
        Relation::Congruent(modulus) => {
            let lower = simpler_numbers(&modulus.clone().into()).into_iter();
            let lower = lower.map(|number| Relation::Congruent(number.floor()));
            [Relation::Equal].into_iter().chain(lower).collect()
        }
        _ => Vec::new(),
    };
    simpler.extend(
        relations.into_iter().map(|relation| Comparison { relation, ..comparison.clone() }),
    );
    simpler.retain(|found| found.left.iter().chain(&found.right).any(|t| !t.factors.is_empty()));
    simpler
}

fn simpler_sums(sum: &[Term]) -> Vec<Vec<Term>> {
    let mut sums = Vec::new();
    for (index, term) in sum.iter().enumerate() {
        let with = |terms: &[Term]| [&sum[..index], terms, &sum[index + 1..]].concat();
        if sum.len() > 1 {
            sums.push(with(&[]));
        }
        for (place, factor) in term.factors.iter().enumerate() {
            let mut lower = term.clone();
            lower.factors[place].exponent = factor.exponent / 2;
            lower.factors.retain(|factor| factor.exponent > 0);
            sums.push(with(&[lower]));
        }
        let numbers = simpler_numbers(&term.coefficient).into_iter();
        let numbers = numbers.filter(|number| !number.is_zero() || term.factors.is_empty());
        sums.extend(numbers.map(|coefficient| with(&[Term { coefficient, ..term.clone() }])));
    }
    sums
}

/// Whole numbers are approached by bisection, and fractions by dropping digits.
fn simpler_numbers(number: &Rational) -> Vec<Rational> {
    let mut simpler = vec![Rational::ZERO, Rational::ONE];
    let (numerator, denominator) = (number.numerator(), number.denominator());
    if denominator.is_one() {
        let steps = std::iter::successors(Some(numerator >> 1), |step| Some(step >> 1));
        simpler.extend(steps.take_while(|step| !step.is_zero()).map(|s| (numerator - s).into()));
    } else {
        let small = [(1, 2u8), (1, 3), (2, 3), (1, 4), (3, 4)];
        simpler.extend(small.map(|(n, d)| Rational::from_parts(n.into(), d.into())));
        simpler.push(Rational::from_parts(numerator >> 1, denominator >> 1));
    }
    simpler.retain(|other| height(other) < height(number));
    simpler
}

fn height(number: &Rational) -> Integer {
    number.numerator() + number.denominator()
}

/// A cost for one node, which every refinement lowers.
pub(super) fn intricacy(node: &Node) -> Integer {
    let of_modality = |modality: &Modality| match modality {
        Modality::Diamond(label, grade) | Modality::Box(label, grade) => match grade {
            Grade::Plain => Integer::from(label.index()),
            Grade::Finite(number) => height(number) + label.index(),
            Grade::Infinite => Integer::from(3 + label.index()),
        },
        Modality::Force(Coalition(members)) | Modality::Allow(Coalition(members)) => {
            members.len().into()
        }
    };
    match node {
        Node::Constant(_) | Node::Binary(Connective::And | Connective::Or, ..) => Integer::ZERO,
        Node::Binary(Connective::Iff, ..) => 2.into(),
        Node::Modal(modality, _) => of_modality(modality),
        Node::Temporal(modality, _) => of_modality(modality) + 1,
        Node::Comparison(comparison) => {
            let degree = |term: &Term| term.factors.iter().map(|f| f.exponent).sum::<u32>();
            let terms = comparison.left.iter().chain(&comparison.right);
            let numbers: Integer = terms.map(|t| height(&t.coefficient) + degree(t)).sum();
            let relation = match &comparison.relation {
                Relation::Congruent(modulus) => modulus + Integer::ONE,
                other => u8::from(*other == Relation::Equal).into(),
            };
            numbers + comparison.label.index() + relation
        }
        _ => Integer::ONE,
    }
}
