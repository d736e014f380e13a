//! Translations into another logic that keep the verdict.

use crate::base::logic::Logic;
use crate::number::Rational;
use crate::syntax::Formula;
use crate::syntax::builder::Builder;
use crate::syntax::tree::{
    Coalition, Comparison, Connective, Extremum, Factor, Grade, LabelId, Modality, Node, NodeId,
    Relation, Temporal, Term,
};
use crate::syntax::write::loops::Loop;
use crate::testing::rewrite::rebuild;

/// The formula in the next logic, if there is one that can say it.
pub(super) fn embed(formula: &Formula) -> Option<Formula> {
    let unchanged = |logic| rebuild(formula, logic, |builder, _, node| builder.push(node));
    match formula.logic {
        Logic::Relational => unchanged(Logic::Graded),
        Logic::Serial => unchanged(Logic::Probabilistic),
        Logic::Linear => with_one_successor(formula),
        Logic::Graded => translate(formula, Logic::Presburger, as_comparison),
        Logic::Probabilistic => translate(formula, Logic::Polynomial, as_comparison),
        Logic::Monotone => translate(formula, Logic::Relational, through_neighbourhood),
        Logic::Coalition if formula.agents == 1 => translate(formula, Logic::Serial, as_serial),
        Logic::Presburger | Logic::Polynomial | Logic::Coalition => None,
    }
}

/// Adds what stands for a modality over an operand.
type Step = fn(&mut Builder, &Modality, NodeId) -> NodeId;

fn translate(formula: &Formula, logic: Logic, step: Step) -> Option<Formula> {
    rebuild(formula, logic, |builder, _, node| match node {
        Node::Modal(modality, operand) => step(builder, &modality, operand),
        Node::Temporal(modality, temporal) => as_fixpoint(builder, &modality, temporal, step),
        other => builder.push(other),
    })
}

pub(super) fn as_fixpoint(
    builder: &mut Builder,
    modality: &Modality,
    temporal: Temporal,
    step: Step,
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

/// `[a]f` is `<a>[m]f`: a step to a neighbourhood, and then to each of its members.
///
/// Any relational model gives neighbourhoods in this way, even if `m` is among the labels.
fn through_neighbourhood(builder: &mut Builder, modality: &Modality, operand: NodeId) -> NodeId {
    let member = builder.label("m");
    let (diamond, boxed) = (Modality::Diamond, Modality::Box);
    let (outer, inner) = match *modality {
        Modality::Box(label, _) => (diamond(label, Grade::Plain), boxed(member, Grade::Plain)),
        Modality::Diamond(label, _) => (boxed(label, Grade::Plain), diamond(member, Grade::Plain)),
        Modality::Force(_) | Modality::Allow(_) => unreachable!("monotone logic has no coalitions"),
    };
    let members = builder.push(Node::Modal(inner, operand));
    builder.push(Node::Modal(outer, members))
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

/// `f & nu T. <a>true & [a,1]false & [a]T & ..` in graded logic, for each label `a`.
fn with_one_successor(formula: &Formula) -> Option<Formula> {
    let mut builder = Builder::extending(formula);
    let variable = builder.variable("T");
    let mut frame = builder.push(Node::Constant(true));
    for label in (0..formula.labels.len()).map(LabelId::new) {
        for (modality, leaf) in [
            (Modality::Diamond(label, Grade::Plain), Node::Constant(true)),
            (Modality::Box(label, Grade::Finite(Rational::ONE.into())), Node::Constant(false)),
            (Modality::Box(label, Grade::Plain), Node::Variable(variable)),
        ] {
            let operand = builder.push(leaf);
            let conjunct = builder.push(Node::Modal(modality, operand));
            frame = builder.push(Node::Binary(Connective::And, frame, conjunct));
        }
    }
    let always = builder.push(Node::Fixpoint(Extremum::Greatest, variable, frame));
    let root = builder.push(Node::Binary(Connective::And, formula.root(), always));
    builder.finish(root, Logic::Graded, 0).ok()
}
