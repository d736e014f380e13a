//! OWL 2 in functional syntax: an ontology in which the class `urn:mulab:Formula` is satisfiable
//! exactly if the formula is.
//!
//! A conjunct at the top that says "f from here on" becomes a class whose members satisfy f, and
//! whose successors are members. An axiom about all individuals would say the same, but could make
//! the ontology inconsistent, and reasoners then answer no question about a class.

use super::rope::RopeId;
use super::{Outcome, Text, Writer};
use crate::number::Rational;
use crate::syntax::tree::Connective::{And, Iff, Implies, Or};
use crate::syntax::tree::{Extremum, Formula, Grade, LabelId, Modality, Node, NodeId, Temporal};

pub(super) fn write(writer: &mut Writer<'_>) -> Outcome<RopeId> {
    let formula = writer.formula;
    let mut head = "Prefix(:=<urn:mulab:>)\nPrefix(owl:=<http://www.w3.org/2002/07/owl#>)\n\
                    Ontology(<urn:mulab:ontology>\nDeclaration(Class(:Formula))\n"
        .to_owned();
    for atom in &mut writer.atoms {
        atom.insert(0, ':');
        head += &format!("Declaration(Class({atom}))\n");
    }
    for label in &writer.used_labels {
        head += &format!("Declaration(ObjectProperty(:{}))\n", writer.labels[label.index()]);
    }
    let mut lines = vec![writer.ropes.text(head)];
    let (uses, mut names) = (uses(formula), 0);
    for id in (0..formula.nodes.len()).map(NodeId::new) {
        let mut text = class(writer, id);
        if let Ok(Text { bare, .. }) = text
            && uses[id.index()] > 1
            && !formula.is_leaf(formula.node(id))
        {
            names += 1;
            let name = writer.leaf(format!(":Shared{names}"));
            let definition = "Declaration(Class($))\nEquivalentClasses($ $)\n";
            lines.push(writer.ropes.fill(definition, &[name.bare, name.bare, bare]));
            text = Ok(name);
        }
        writer.texts.push(text);
    }
    let (whole, axiom) = (writer.ropes.text(":Formula"), "SubClassOf($ $)\n");
    for conjunct in formula.conjuncts(formula.root()) {
        let Some((labels, parts)) = invariant(writer, conjunct) else {
            lines.push(writer.ropes.fill(axiom, &[whole, writer.text(conjunct)?.bare]));
            continue;
        };
        names += 1;
        let name = writer.ropes.text(format!(":Invariant{names}"));
        lines.push(writer.ropes.fill("Declaration(Class($))\n", &[name]));
        lines.push(writer.ropes.fill(axiom, &[whole, name]));
        for part in parts {
            lines.push(writer.ropes.fill(axiom, &[name, writer.text(part)?.bare]));
        }
        for label in labels {
            let role = writer.ropes.text(writer.labels[label.index()].clone());
            let later = writer.ropes.fill("ObjectAllValuesFrom(:$ $)", &[role, name]);
            lines.push(writer.ropes.fill(axiom, &[name, later]));
        }
    }
    lines.push(writer.ropes.text(")"));
    Ok(writer.ropes.join("$$", &lines).expect("there is a head"))
}

/// How often each node's text is needed, up to 255.
fn uses(formula: &Formula) -> Vec<u8> {
    let mut uses = vec![0_u8; formula.nodes.len()];
    for node in &formula.nodes {
        let times = if matches!(node, Node::Binary(Iff, ..)) { 2 } else { 1 };
        node.children()
            .for_each(|child| uses[child.index()] = uses[child.index()].saturating_add(times));
    }
    uses
}

fn class(writer: &mut Writer<'_>, id: NodeId) -> Outcome<Text> {
    let implies = |writer: &mut Writer<'_>, f, g| {
        let unless = writer.not(f);
        writer.binary(Or, unless, g)
    };
    match *writer.formula.node(id) {
        Node::Binary(Implies, f, g) => Ok(implies(writer, writer.text(f)?, writer.text(g)?)),
        Node::Binary(Iff, f, g) => {
            let (f, g) = (writer.text(f)?, writer.text(g)?);
            let (forth, back) = (implies(writer, f, g), implies(writer, g, f));
            Ok(writer.binary(And, forth, back))
        }
        Node::Modal(
            ref modality @ (Modality::Diamond(label, ref grade) | Modality::Box(label, ref grade)),
            f,
        ) if writer.has_frames() => {
            let (role, mut f) = (&writer.labels[label.index()], writer.text(f)?);
            let is_box = matches!(modality, Modality::Box(..));
            let restriction = match grade {
                Grade::Infinite => return Ok(writer.constant(is_box)),
                Grade::Finite(most) if is_box && !most.is_zero() => {
                    let restriction = format!("ObjectMaxCardinality({most} :{role}");
                    f = writer.not(f);
                    restriction
                }
                Grade::Finite(below) if !below.is_zero() => {
                    format!("ObjectMinCardinality({} :{role}", &**below + Rational::ONE)
                }
                _ if is_box => format!("ObjectAllValuesFrom(:{role}"),
                _ => format!("ObjectSomeValuesFrom(:{role}"),
            };
            let restriction = writer.ropes.text(restriction);
            Ok(writer.compound("$ $)", &[restriction, f.bare]))
        }
        _ => writer.propositional(id),
    }
}

/// The labels that `AG f` or `nu X. f & [a]X & [b]X` follows, and what it says of each state.
fn invariant(writer: &Writer<'_>, id: NodeId) -> Option<(Vec<LabelId>, Vec<NodeId>)> {
    let formula = writer.formula;
    let (mut steps, mut parts) = (Vec::new(), Vec::new());
    match *formula.node(id) {
        Node::Temporal(ref step, Temporal::Globally(f)) => (steps, parts) = (vec![step], vec![f]),
        Node::Fixpoint(Extremum::Greatest, variable, body) => {
            for part in formula.conjuncts(body) {
                match formula.node(part) {
                    Node::Modal(step, next) if *formula.node(*next) == Node::Variable(variable) => {
                        steps.push(step)
                    }
                    _ if writer.scopes.innermost(part).is_none() => parts.push(part),
                    _ => return None,
                }
            }
        }
        _ => return None,
    }
    let label =
        |step| writer.plain(id, step).ok().and_then(|(is_box, label)| is_box.then_some(label));
    Some((steps.into_iter().map(label).collect::<Option<_>>()?, parts))
}
