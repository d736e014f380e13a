//! Translations into another logic that keep the verdict.

use super::unmixing::{in_one_logic, without_neighbourhoods};
use crate::base::logic::Logic;
use crate::number::Rational;
use crate::syntax::Formula;
use crate::syntax::builder::Builder;
use crate::syntax::tree::{
    Coalition, Comparison, Factor, Grade, Modality, Node, NodeId, Relation, Temporal, Term,
};
use crate::syntax::write::loops::Loop;
use crate::testing::rewrite::rebuild;

/// A formula of one logic in the next, if there is one that can say it.
pub(super) fn embed(formula: &Formula) -> Option<Formula> {
    let unchanged = |logic| rebuild(formula, logic, |builder, _, node| builder.push(node));
    match formula.logic {
        _ if !formula.label_logics.is_empty() => None,
        Logic::Relational => unchanged(Logic::Graded),
        Logic::Serial => unchanged(Logic::Probabilistic),
        Logic::Linear => in_one_logic(formula),
        Logic::Graded => translate(formula, Logic::Presburger, as_comparison),
        Logic::Probabilistic => translate(formula, Logic::Polynomial, as_comparison),
        Logic::Monotone => without_neighbourhoods(formula),
        Logic::Coalition if formula.agents == 1 => translate(formula, Logic::Serial, as_serial),
        Logic::Presburger | Logic::Polynomial | Logic::Coalition => None,
    }
}

/// Adds what stands for a modality over an operand.
type Step = fn(&mut Builder, &Modality, NodeId) -> NodeId;

fn translate(formula: &Formula, logic: Logic, step: Step) -> Option<Formula> {
    rebuild(formula, logic, |builder, _, node| with_steps(builder, node, step))
}

/// Adds the node, with what `step` makes of each modality that it has.
pub(super) fn with_steps(
    builder: &mut Builder,
    node: Node,
    step: impl FnOnce(&mut Builder, &Modality, NodeId) -> NodeId,
) -> NodeId {
    match node {
        Node::Modal(modality, operand) => step(builder, &modality, operand),
        Node::Temporal(modality, temporal) => as_fixpoint(builder, &modality, temporal, step),
        other => builder.push(other),
    }
}

pub(super) fn as_fixpoint(
    builder: &mut Builder,
    modality: &Modality,
    temporal: Temporal,
    step: impl FnOnce(&mut Builder, &Modality, NodeId) -> NodeId,
) -> NodeId {
    let shape = Loop::of_operator(modality, temporal);
    let variable = builder.variable("T");
    let again = builder.push(Node::Variable(variable));
    let mut body = step(builder, modality, again);
    let inner = shape.meanwhile.map(|meanwhile| (shape.inner(), meanwhile));
    for (connective, operand) in inner.into_iter().chain([(shape.outer, shape.now)]) {
        body = builder.push(Node::Binary(connective, operand, body));
    }
    builder.push(Node::Fixpoint(shape.extremum, variable, body))
}

/// `<k>f` is `{#(f) > k}` and `[k]f` is `{#(!f) <= k}`. Both sides are doubled, or the solver
/// would be asked the very same one-step problems.
fn as_comparison(builder: &mut Builder, modality: &Modality, operand: NodeId) -> NodeId {
    let (label, grade, argument, relation) = match modality {
        Modality::Diamond(label, grade) => (*label, grade, operand, Relation::Greater),
        Modality::Box(label, grade) => {
            (*label, grade, builder.push(Node::Not(operand)), Relation::AtMost)
        }
        Modality::Force(_) | Modality::Allow(_) => unreachable!("coalitions have no grades"),
    };
    let two = Rational::from(2u8);
    let bound = match grade {
        Grade::Plain => Rational::ZERO,
        Grade::Finite(number) => &two * &**number,
        Grade::Infinite => return builder.push(Node::Modal(modality.clone(), operand)),
    };
    let left = vec![Term { coefficient: two, factors: vec![Factor { argument, exponent: 1 }] }];
    let right = vec![Term { coefficient: bound, factors: Vec::new() }];
    builder.push(Node::Comparison(Box::new(Comparison { label, left, relation, right })))
}

/// A lone agent picks the successor, and the empty coalition must take any.
fn as_serial(builder: &mut Builder, modality: &Modality, operand: NodeId) -> NodeId {
    let picks = match modality {
        Modality::Force(Coalition(members)) => !members.is_empty(),
        Modality::Allow(Coalition(members)) => members.is_empty(),
        Modality::Diamond(..) | Modality::Box(..) => unreachable!("games have only coalitions"),
    };
    builder.push(Node::Modal(if picks { Modality::DIAMOND } else { Modality::BOX }, operand))
}
