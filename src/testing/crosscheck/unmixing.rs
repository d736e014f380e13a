//! Translations that give all labels one logic, and keep the verdict.
//!
//! Each adds atoms that the formula cannot see. A state can be copied with another value of those,
//! so they rule out no model.

use super::embedding::with_steps;
use crate::base::graph::ascending;
use crate::number::Rational;
use crate::syntax::builder::Builder;
use crate::syntax::tree::Connective::{And, Implies};
use crate::syntax::tree::{Grade, LabelId, Modality, Node, NodeId};
use crate::testing::rewrite::{fresh_name, rebuild_in, restate};
use crate::{Formula, Logic};

/// A formula of several logics in one. There is none for probabilities beside counts, or beside a
/// label with one successor.
pub(super) fn unmix(formula: &Formula) -> Option<Formula> {
    let has_neighbourhoods = formula.logics().any(|logic| logic.has_neighbourhoods());
    match has_neighbourhoods {
        _ if formula.label_logics.is_empty() => None,
        true => in_one_logic(&without_neighbourhoods(formula)?),
        false => in_one_logic(formula),
    }
}

fn used_labels(formula: &Formula) -> Vec<LabelId> {
    ascending(formula.nodes.iter().filter_map(Node::label))
}

fn atom(builder: &mut Builder, name: &str) -> NodeId {
    let atom = builder.atom(name);
    builder.push(Node::Atom(atom))
}

fn is_atom(formula: &Formula) -> impl Fn(&str) -> bool {
    |name| formula.atoms.iter().any(|atom| atom == name)
}

/// Under a monotone label, `[a]f` is `<a>[m](state & f)`: a step to a neighbourhood, and then to each
/// of its members. The atom tells the states from the neighbourhoods, where no assumption applies.
pub(super) fn without_neighbourhoods(formula: &Formula) -> Option<Formula> {
    let relational =
        |logic: Logic| if logic.has_neighbourhoods() { Logic::Relational } else { logic };
    let is_monotone = |label| formula.logic_of(label).has_neighbourhoods();
    let state = &fresh_name("state", is_atom(formula));
    let is_label = |name: &str| {
        formula.labels.iter().any(|label| label == name) || formula.label_logics.get(name).is_some()
    };
    let member = &fresh_name("m", is_label);
    let step = |builder: &mut Builder, modality: &Modality, operand| {
        let (label, member) = (modality.label(), builder.label(member));
        let (outer, inner, connective): (fn(_, _) -> _, fn(_, _) -> _, _) = match modality {
            _ if !is_monotone(label) => {
                return builder.push(Node::Modal(modality.clone(), operand));
            }
            Modality::Box(..) => (Modality::Diamond, Modality::Box, And),
            _ => (Modality::Box, Modality::Diamond, Implies),
        };
        let state = atom(builder, state);
        let operand = builder.push(Node::Binary(connective, state, operand));
        let members = builder.push(Node::Modal(inner(member, Grade::Plain), operand));
        builder.push(Node::Modal(outer(label, Grade::Plain), members))
    };
    let own = formula.label_logics.iter().map(|(label, logic)| (label, relational(logic)));
    let own = own.chain([(member.as_str(), Logic::Relational)]);
    let stepped = rebuild_in(formula, relational(formula.logic), own, |builder, _, node| {
        with_steps(builder, node, step)
    })?;
    if !formula.has_assumptions() {
        return Some(stepped);
    }
    restate(&stepped, |builder, assumptions, goal| {
        let state = atom(builder, state);
        for label in used_labels(formula).into_iter().filter(|&label| !is_monotone(label)) {
            let label = builder.label(&formula.labels[label.index()]);
            assumptions.push(builder.push(Node::Modal(Modality::Box(label, Grade::Plain), state)));
        }
        assumptions.iter_mut().for_each(|f| *f = builder.push(Node::Binary(Implies, state, *f)));
        builder.push(Node::Binary(And, state, goal))
    })
}

/// A formula without neighbourhoods or agents in the widest logic of its labels.
pub(super) fn in_one_logic(formula: &Formula) -> Option<Formula> {
    let logics = Vec::from_iter(used_labels(formula).into_iter().map(|it| formula.logic_of(it)));
    let any = |test: fn(Logic) -> bool| logics.iter().copied().any(test);
    let (counts, compares) =
        (any(Logic::has_counts) || any(Logic::has_one_successor), any(Logic::has_comparisons));
    match (counts, any(Logic::has_probabilities)) {
        (true, true) => None,
        (false, true) if compares => over_distributions(formula, Logic::Polynomial),
        (false, true) => over_distributions(formula, Logic::Probabilistic),
        (true, false) if compares => with_frames(formula, Logic::Presburger),
        (true, false) => with_frames(formula, Logic::Graded),
        (false, false) => with_frames(formula, Logic::Relational),
    }
}

/// An invariant says `<a>true` of a label without dead ends, and `[a,1]false` of one with one
/// successor. It takes in the assumptions too.
fn with_frames(formula: &Formula, logic: Logic) -> Option<Formula> {
    let plain = rebuild_in(formula, logic, [], |builder, _, node| builder.push(node))?;
    let framed = restate(&plain, |builder, assumptions, goal| {
        for label in used_labels(formula) {
            let (own, label) =
                (formula.logic_of(label), builder.label(&formula.labels[label.index()]));
            let one = Grade::Finite(Rational::ONE.into());
            for (is_needed, modality, value) in [
                (!own.allows_dead_ends(), Modality::Diamond(label, Grade::Plain), true),
                (own.has_one_successor(), Modality::Box(label, one), false),
            ] {
                let constant = builder.push(Node::Constant(value));
                assumptions
                    .extend(is_needed.then(|| builder.push(Node::Modal(modality, constant))));
            }
        }
        goal
    });
    framed?.with_assumptions_as_invariant()
}

/// Under a label that may have no successor, only those count that have an atom: `<a>f` is
/// `<a>(edge & f)`.
fn over_distributions(formula: &Formula, logic: Logic) -> Option<Formula> {
    let edge = &fresh_name("edge", is_atom(formula));
    let step = |builder: &mut Builder, modality: &Modality, mut operand| {
        if formula.logic_of(modality.label()).allows_dead_ends() {
            let connective = if matches!(modality, Modality::Box(..)) { Implies } else { And };
            let edge = atom(builder, edge);
            operand = builder.push(Node::Binary(connective, edge, operand));
        }
        builder.push(Node::Modal(modality.clone(), operand))
    };
    rebuild_in(formula, logic, [], |builder, _, node| with_steps(builder, node, step))
}
