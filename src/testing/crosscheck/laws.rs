//! Laws: from a formula and its verdict, another formula whose verdict then follows.

use rand::Rng;
use rand::seq::{IndexedRandom, SliceRandom};

use super::Random;
use super::embedding::embed;
use super::monotony::{strengthen, weaken};
use super::remainders::spell_out;
use super::unmixing::unmix;
use crate::base::verdict::VerdictKind;
use crate::syntax::Formula;
use crate::syntax::tree::{Coalition, Connective, Modality, Node, NodeId, Relation};
use crate::syntax::write::loops::Loop;
use crate::testing::rewrite::{
    conjunction, copy, ids, label_mut, rebuild, rebuild_in, replace, restate,
};

/// Further uses of an unfolded variable share the last copy, so that the formula grows linearly.
const COPIES: usize = 4;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Law {
    /// The negation of an unsatisfiable formula is satisfiable, if its assumptions are consistent.
    Negation,
    /// Other names for atoms, labels, variables and agents, and negated atoms, keep the verdict.
    Renaming,
    /// So does another order of operands and terms.
    Reordering,
    /// So does unfolding a fixpoint.
    Unfolding,
    /// A weakening keeps `sat`, and a strengthening `unsat`.
    Weakening,
    /// A formula with the negation of a weakening of it is unsatisfiable.
    Refutation,
    /// A translation into another logic keeps the verdict.
    Embedding,
    /// So does an invariant in the place of the assumptions.
    Invariant,
    /// So does one logic for all labels.
    Unmixing,
    /// So do equations in the place of the congruences.
    Remainders,
}

impl Law {
    /// Those that take an extension away. A case meets each that applies.
    pub(crate) const OF_EXTENSIONS: [Self; 3] = [Self::Invariant, Self::Unmixing, Self::Remainders];

    /// The others, which the cases meet in turn.
    pub(crate) const GENERAL: [Self; 7] = [
        Self::Negation,
        Self::Renaming,
        Self::Reordering,
        Self::Unfolding,
        Self::Weakening,
        Self::Refutation,
        Self::Embedding,
    ];

    pub(super) fn name(self) -> &'static str {
        match self {
            Self::Negation => "negation",
            Self::Renaming => "renaming",
            Self::Reordering => "reordering",
            Self::Unfolding => "unfolding",
            Self::Weakening => "weakening",
            Self::Refutation => "refutation",
            Self::Embedding => "embedding",
            Self::Invariant => "invariant",
            Self::Unmixing => "unmixing",
            Self::Remainders => "remainders",
        }
    }

    /// A formula that must be satisfiable for the law to apply, if there is one.
    pub(super) fn premise(self, formula: &Formula) -> Option<Formula> {
        (self == Self::Negation && formula.has_assumptions()).then_some(())?;
        restate(formula, |builder, _, _| builder.push(Node::Constant(true)))
    }

    /// A formula and the verdict that it must get, unless the law says nothing here.
    pub(super) fn consequence(
        self,
        formula: &Formula,
        verdict: VerdictKind,
        random: &mut Random,
    ) -> Option<(Formula, VerdictKind)> {
        use VerdictKind::{Sat, Unsat};
        Some(match (self, verdict) {
            _ if !verdict.is_decided() => return None,
            (Self::Negation, Unsat) => (!formula.clone(), Sat),
            (Self::Renaming, _) => (rename(formula, random)?, verdict),
            (Self::Reordering, _) => (reorder(formula, random)?, verdict),
            (Self::Unfolding, _) => (unfold(formula, random)?, verdict),
            (Self::Weakening, Sat) => (weaken(formula, random)?, Sat),
            (Self::Weakening, _) => (strengthen(formula, random)?, Unsat),
            (Self::Refutation, Sat) => (conjunction(formula, &!weaken(formula, random)?), Unsat),
            (Self::Negation | Self::Refutation, _) => return None,
            (Self::Invariant, _) if !formula.has_assumptions() => return None,
            (Self::Invariant, _) => (formula.with_assumptions_as_invariant()?, verdict),
            (Self::Unmixing, _) => (unmix(formula)?, verdict),
            (Self::Remainders, _) => (spell_out(formula)?, verdict),
            (Self::Embedding, _) => {
                let once = embed(formula)?;
                let twice = if random.random() { embed(&once) } else { None };
                (twice.unwrap_or(once), verdict)
            }
        })
    }
}

fn permutation(length: usize, random: &mut Random) -> Vec<usize> {
    let mut places: Vec<usize> = (0..length).collect();
    places.shuffle(random);
    places
}

fn rename(formula: &Formula, random: &mut Random) -> Option<Formula> {
    let atoms = permutation(formula.atoms.len(), random);
    let negated: Vec<bool> = atoms.iter().map(|_| random.random()).collect();
    let agents = permutation(formula.agents as usize, random);
    let mut labels = permutation(formula.labels.len(), random);
    // Temporal operators step along the empty label, which must then stay where it is.
    if formula.nodes.iter().any(|node| matches!(node, Node::Temporal(..))) {
        labels.retain(|&label| label > 0);
        labels.insert(0, 0);
    }
    // Each label takes its logic along, and the one that becomes empty gives it to the formula.
    let moved =
        formula.logics().zip(&labels).map(|(logic, &to)| (formula.labels[to].as_str(), logic));
    let (empty, named): (Vec<_>, Vec<_>) = moved.partition(|(name, _)| name.is_empty());
    let named = named.into_iter().filter(|_| !formula.label_logics.is_empty());
    let mut renamed = rebuild_in(formula, empty[0].1, named, |builder, _, mut node| {
        if let Some(label) = label_mut(&mut node) {
            *label = builder.label(&formula.labels[labels[label.index()]]);
        }
        match &mut node {
            Node::Atom(atom) => {
                let new = builder.atom(&formula.atoms[atoms[atom.index()]]);
                let leaf = builder.push(Node::Atom(new));
                return if negated[atom.index()] { builder.push(Node::Not(leaf)) } else { leaf };
            }
            Node::Modal(step, _) | Node::Temporal(step, _) => {
                if let Modality::Force(Coalition(team)) | Modality::Allow(Coalition(team)) = step {
                    team.iter_mut()
                        .for_each(|agent| *agent = agents[*agent as usize - 1] as u32 + 1);
                    team.sort_unstable();
                }
            }
            _ => {}
        }
        builder.push(node)
    })?;
    renamed.variables.shuffle(random);
    Some(renamed)
}

fn reorder(formula: &Formula, random: &mut Random) -> Option<Formula> {
    let swapped = rebuild(formula, formula.logic, |builder, _, mut node| {
        match &mut node {
            Node::Binary(Connective::Implies, ..) => {}
            Node::Binary(_, f, g) if random.random() => std::mem::swap(f, g),
            Node::Assume(f, rest)
                if let Node::Assume(g, goal) = *builder.node(*rest)
                    && random.random() =>
            {
                (*rest, *f) = (builder.push(Node::Assume(*f, goal)), g);
            }
            Node::Comparison(comparison) => {
                comparison.left.shuffle(random);
                comparison.left.iter_mut().for_each(|term| term.factors.shuffle(random));
                if random.random() {
                    std::mem::swap(&mut comparison.left, &mut comparison.right);
                    comparison.relation = converse(comparison.relation.clone());
                }
            }
            _ => {}
        }
        builder.push(node)
    })?;
    // Read back from text, the nodes and names are numbered in their new order.
    Formula::parse_as(&swapped.to_string(), formula.logic).ok()
}

fn converse(relation: Relation) -> Relation {
    match relation {
        Relation::Less => Relation::Greater,
        Relation::AtMost => Relation::AtLeast,
        Relation::Equal | Relation::Congruent(_) => relation,
        Relation::AtLeast => Relation::AtMost,
        Relation::Greater => Relation::Less,
    }
}

/// Replaces one `mu X. f` or `nu X. f` by `f` with the fixpoint for `X`, or a temporal operator
/// by its first step.
fn unfold(formula: &Formula, random: &mut Random) -> Option<Formula> {
    let is_binder =
        |id: &NodeId| matches!(formula.node(*id), Node::Fixpoint(..) | Node::Temporal(..));
    let binder = *ids(formula).filter(is_binder).collect::<Vec<NodeId>>().choose(random)?;
    replace(formula, |builder, id| match *formula.node(id) {
        Node::Fixpoint(_, bound, body) if id == binder => {
            let mut copies: Vec<NodeId> = Vec::new();
            Some(copy(builder, formula, body, |builder, variable| {
                if variable == bound && copies.len() < COPIES {
                    copies.push(copy(builder, formula, binder, |_, _| None));
                }
                copies.last().copied().filter(|_| variable == bound)
            }))
        }
        Node::Temporal(ref step, temporal) if id == binder => {
            let shape = Loop::of_operator(step, temporal);
            let again = builder.push(formula.node(id).clone());
            let mut later = builder.push(Node::Modal(step.clone(), again));
            if let Some(meanwhile) = shape.meanwhile {
                later = builder.push(Node::Binary(shape.inner(), meanwhile, later));
            }
            Some(builder.push(Node::Binary(shape.outer, shape.now, later)))
        }
        _ => None,
    })
}
