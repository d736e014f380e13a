//! Writes the languages that have no fixpoints, with a bracket around every compound operand.
//!
//! Each node gets its text after its children. A node that the language cannot say gets a culprit
//! instead, which is reported only if the root needs that node: the body of a fixpoint is never
//! written, but the fixpoint may still be an operator of the language.

pub(super) mod languages;
mod owl;
mod programs;
mod rope;
mod temporal;

use languages::{Language, Modalities};
use rope::{RopeId, Ropes};

use super::format::{WriteError, Written};
use super::loops::Loop;
use super::native;
use super::spelling::respell;
use crate::base::logic::Branching;
use crate::syntax::limits;
use crate::syntax::scope::Scopes;
use crate::syntax::tree::{Connective, Formula, Grade, LabelId, Modality, Node, NodeId};

/// A text, or the node that stands in its way.
type Outcome<T> = Result<T, NodeId>;

#[derive(Clone, Copy)]
struct Text {
    bare: RopeId,
    /// As an operand.
    enclosed: RopeId,
}

struct Writer<'a> {
    formula: &'a Formula,
    language: &'a Language,
    scopes: Scopes,
    ropes: Ropes,
    atoms: Vec<String>,
    labels: Vec<String>,
    /// The labels that some modality has, in ascending order.
    used_labels: Vec<LabelId>,
    texts: Vec<Outcome<Text>>,
}

pub(super) fn write(formula: &Formula, language: &Language) -> Result<Written, WriteError> {
    let mut used_labels: Vec<LabelId> = formula.nodes.iter().filter_map(label_of).collect();
    used_labels.sort_unstable_by_key(|label| label.index());
    used_labels.dedup();
    let (mut atoms, mut labels) = (formula.atoms.clone(), formula.labels.clone());
    let renamed_atoms = respell(&mut atoms, "p", language.is_atom);
    let unused = usize::from(!used_labels.contains(&LabelId::default()));
    let renamed_labels = match language.modalities {
        Modalities::Temporal { .. } => Vec::new(),
        Modalities::Single(_) => {
            labels[1..].iter().map(|name| (name.clone(), String::new())).collect()
        }
        _ => respell(&mut labels[unused..], language.labels.0, language.labels.1),
    };
    let (scopes, ropes, texts) = (Scopes::of(formula), Ropes::default(), Vec::new());
    let mut writer = Writer { formula, language, scopes, ropes, atoms, labels, used_labels, texts };
    let whole = match language.modalities {
        Modalities::Programs => programs::write(&mut writer),
        Modalities::Roles => owl::write(&mut writer),
        _ => writer.write(),
    };
    let whole = whole.map_err(|culprit| writer.refusal(culprit))?;
    if writer.ropes.length(whole) > limits::TEXT_BYTES {
        let (name, limit) = (language.name, limits::TEXT_BYTES >> 20);
        return Err(WriteError(format!(
            "{name} cannot name a shared subformula, and written out this formula is longer than the limit of {limit} MiB"
        )));
    }
    Ok(Written {
        text: writer.ropes.write_out(whole) + "\n",
        atoms: renamed_atoms,
        labels: renamed_labels,
    })
}

fn modality_of(node: &Node) -> Option<&Modality> {
    match node {
        Node::Modal(modality, _) | Node::Temporal(modality, _) => Some(modality),
        _ => None,
    }
}

fn label_of(node: &Node) -> Option<LabelId> {
    match modality_of(node)? {
        Modality::Diamond(label, _) | Modality::Box(label, _) => Some(*label),
        Modality::Force(_) | Modality::Allow(_) => None,
    }
}

impl Writer<'_> {
    fn write(&mut self) -> Outcome<RopeId> {
        for id in (0..self.formula.nodes.len()).map(NodeId::new) {
            let text = match (self.formula.node(id), self.language.modalities) {
                (Node::Modal(step, f), Modalities::Temporal { .. }) => self.next(id, step, *f),
                (Node::Modal(step, f), _) => self.modal(id, step, *f),
                (_, Modalities::Temporal { until })
                    if let Some(shape) = Loop::of(self.formula, id) =>
                {
                    self.temporal(id, &shape, until)
                }
                _ => self.propositional(id),
            };
            self.texts.push(text);
        }
        let root = self.text(self.formula.root())?;
        Ok(self.with_all_agents(root).bare)
    }

    fn text(&self, node: NodeId) -> Outcome<Text> {
        self.texts[node.index()]
    }

    /// The text of a part of the fixpoint `whole`, which is itself to blame if the part is open.
    fn part(&self, whole: NodeId, part: NodeId) -> Outcome<Text> {
        if self.scopes.innermost(part).is_some() { Err(whole) } else { self.text(part) }
    }

    fn leaf(&mut self, text: String) -> Text {
        let rope = self.ropes.text(text);
        Text { bare: rope, enclosed: rope }
    }

    fn compound(&mut self, template: &'static str, parts: &[RopeId]) -> Text {
        let bare = self.ropes.fill(template, parts);
        Text { bare, enclosed: self.ropes.fill(self.language.brackets, &[bare]) }
    }

    fn not(&mut self, f: Text) -> Text {
        self.compound(self.language.not, &[f.enclosed])
    }

    fn binary(&mut self, connective: Connective, f: Text, g: Text) -> Text {
        self.compound(self.language.connective(connective), &[f.enclosed, g.enclosed])
    }

    fn constant(&mut self, value: bool) -> Text {
        if let Some(constants) = self.language.constants {
            return self.leaf(constants[usize::from(value)].to_owned());
        }
        let atom = self.leaf(self.atoms.first().map_or("p0", String::as_str).to_owned());
        let negation = self.not(atom);
        self.binary(if value { Connective::Or } else { Connective::And }, atom, negation)
    }

    /// The text of a node that has no modality of its own.
    fn propositional(&mut self, id: NodeId) -> Outcome<Text> {
        Ok(match *self.formula.node(id) {
            Node::Constant(value) => self.constant(value),
            Node::Atom(atom) => self.leaf(self.atoms[atom.index()].clone()),
            Node::Not(f) => self.not(self.text(f)?),
            Node::Binary(connective, f, g) => {
                let (mut left, right) = (self.text(f)?, self.text(g)?);
                // All tools agree on a chain of `&` or of `|`, and some limit how deep brackets go.
                if matches!(connective, Connective::And | Connective::Or)
                    && matches!(*self.formula.node(f), Node::Binary(same, ..) if same == connective)
                {
                    left.enclosed = left.bare;
                }
                self.binary(connective, left, right)
            }
            Node::Fixpoint(_, _, body) => self.part(id, body)?,
            _ => return Err(id),
        })
    }

    /// Whether the formula's frames are the language's. Without grades, multisets are as sets.
    fn has_frames(&self) -> bool {
        let [ours, theirs] = [self.formula.logic, self.language.frames].map(|logic| {
            let branching = if logic.has_counts() { Branching::Set } else { logic.branching() };
            (branching, logic.allows_dead_ends())
        });
        ours == theirs
    }

    /// Whether a modality is a box, and its label, if it has no grade and the frames are right.
    fn plain(&self, id: NodeId, modality: &Modality) -> Outcome<(bool, LabelId)> {
        match modality {
            Modality::Diamond(label, grade) | Modality::Box(label, grade) if self.has_frames() => {
                let is_zero = matches!(grade, Grade::Finite(number) if number.is_zero());
                let is_box = matches!(modality, Modality::Box(..));
                (*grade == Grade::Plain || is_zero).then_some((is_box, *label)).ok_or(id)
            }
            _ => Err(id),
        }
    }

    fn modal(&mut self, id: NodeId, modality: &Modality, f: NodeId) -> Outcome<Text> {
        let ((is_box, label), f) = (self.plain(id, modality)?, self.text(f)?);
        match self.language.modalities {
            Modalities::Single(_) if label != self.used_labels[0] => Err(id),
            Modalities::Single(templates) => {
                Ok(self.compound(templates[usize::from(is_box)], &[f.enclosed]))
            }
            _ => {
                let label = self.ropes.text(self.labels[label.index()].clone());
                Ok(self.bracketed(is_box, label, f))
            }
        }
    }

    /// `<inside>f` or `[inside]f`.
    fn bracketed(&mut self, is_box: bool, inside: RopeId, f: Text) -> Text {
        self.compound(if is_box { "[$]$" } else { "<$>$" }, &[inside, f.enclosed])
    }

    fn refusal(&self, culprit: NodeId) -> WriteError {
        let Self { formula, language: Language { name, frames, .. }, .. } = self;
        let node = formula.node(culprit);
        let operator = native::operator(formula, node);
        WriteError(match node {
            Node::Modal(..) | Node::Temporal(..) | Node::Fixpoint(..) if !self.has_frames() => {
                format!(
                    "`{operator}` of {} logic cannot be written in {name}, whose frames are {frames}",
                    formula.logic
                )
            }
            Node::Fixpoint(..) => {
                format!(
                    "the fixpoint `{operator}` cannot be written in {name}, which has no operator of its shape"
                )
            }
            _ => format!("`{operator}` cannot be written in {name}"),
        })
    }
}
