//! The syntax tree, as written.
//!
//! Invariant: nodes lie in one table with children before parents, so a pass over the table is a
//! bottom-up traversal and nothing needs to recurse. Every node is reachable from the root, which
//! comes last. A node may have several parents (`let`, and translations that must stay linear).
//! Each variable has one binder, which lies on every path from the root to a use of it, and the
//! use is positive. Every modality belongs to the logic of its label. Assumptions form a chain from
//! the root down to the *goal*, and stand nowhere else.

use rustc_hash::FxHashSet;
use smallvec::SmallVec;

use crate::base::id::id;
use crate::base::logic::{LabelLogics, Logic};
use crate::number::{Integer, Rational};

id!(/** A place in [`Formula::nodes`]. */ NodeId);
id!(/** A place in [`Formula::atoms`]. */ AtomId);
id!(/** A place in [`Formula::labels`]. The default is the empty label. */ LabelId);
id!(/** A place in [`Formula::variables`]. */ VariableId);

/// A well-formed formula, with its assumptions and the [`Logic`] of each label.
#[derive(Clone, Debug)]
pub struct Formula {
    /// That of the empty label, and of all that `label_logics` lacks.
    pub(crate) logic: Logic,
    /// It may have labels that no modality has.
    pub(crate) label_logics: LabelLogics,
    /// The agents of coalition logic are 1 to this number. It is 0 in the other logics.
    pub(crate) agents: u32,
    pub(crate) nodes: Vec<Node>,
    pub(crate) atoms: Vec<String>,
    /// The first is always the empty label, whether the formula uses it or not.
    pub(crate) labels: Vec<String>,
    /// One name per binder. Names may repeat.
    pub(crate) variables: Vec<String>,
}

impl Formula {
    /// The logic in which the formula is read, except under labels that have their own.
    pub fn logic(&self) -> Logic {
        self.logic
    }

    /// The logic of the modalities with this label.
    ///
    /// ```
    /// use mulab::{Formula, Logic};
    ///
    /// let formula = Formula::parse("logic relational, go: probabilistic; <><go,1/2>p")?;
    /// assert_eq!(formula.label_logic("go"), Logic::Probabilistic);
    /// assert_eq!(formula.label_logic(""), Logic::Relational);
    /// # Ok::<(), mulab::ParseError>(())
    /// ```
    pub fn label_logic(&self, label: &str) -> Logic {
        self.label_logics.get(label).unwrap_or(self.logic)
    }

    #[inline]
    pub(crate) fn logic_of(&self, label: LabelId) -> Logic {
        self.label_logic(&self.labels[label.index()])
    }

    /// The logic of each label, by its id.
    pub(crate) fn logics(&self) -> impl Iterator<Item = Logic> {
        self.labels.iter().map(|label| self.label_logic(label))
    }

    /// The root, what is left of it without its first assumption, and so on down to the goal.
    fn chain(&self) -> impl Iterator<Item = NodeId> {
        std::iter::successors(Some(self.root()), |&id| match *self.node(id) {
            Node::Assume(_, rest) => Some(rest),
            _ => None,
        })
    }

    /// The closed formulas that hold at every state, as written.
    pub(crate) fn assumptions(&self) -> impl Iterator<Item = NodeId> {
        self.chain().map_while(|id| match *self.node(id) {
            Node::Assume(assumption, _) => Some(assumption),
            _ => None,
        })
    }

    pub(crate) fn has_assumptions(&self) -> bool {
        self.assumptions().next().is_some()
    }

    /// What is to hold at the initial state.
    pub(crate) fn goal(&self) -> NodeId {
        self.chain().last().expect("the chain has the root")
    }

    pub(crate) fn root(&self) -> NodeId {
        NodeId::new(self.nodes.len() - 1)
    }

    pub(crate) fn node(&self, id: NodeId) -> &Node {
        &self.nodes[id.index()]
    }

    /// The nodes whose conjunction a node is, each once.
    pub(crate) fn conjuncts(&self, whole: NodeId) -> Vec<NodeId> {
        let (mut found, mut pending, mut seen) = (Vec::new(), vec![whole], FxHashSet::default());
        while let Some(id) = pending.pop() {
            match *self.node(id) {
                _ if !seen.insert(id) => {}
                Node::Binary(Connective::And, f, g) => pending.extend([g, f]),
                _ => found.push(id),
            }
        }
        found
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Node {
    Constant(bool),
    Atom(AtomId),
    Variable(VariableId),
    Not(NodeId),
    Binary(Connective, NodeId, NodeId),
    Fixpoint(Extremum, VariableId, NodeId),
    Modal(Modality, NodeId),
    /// A CTL or ATL operator: the fixpoint that takes its steps with this modality.
    Temporal(Modality, Temporal),
    Comparison(Box<Comparison>),
    /// `assume f; rest`
    Assume(NodeId, NodeId),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Connective {
    And,
    Or,
    Implies,
    Iff,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Extremum {
    Least,
    Greatest,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Modality {
    Diamond(LabelId, Grade),
    Box(LabelId, Grade),
    /// `<<C>>`, under the empty label.
    Force(Coalition),
    /// `[[C]]`, under the empty label.
    Allow(Coalition),
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Grade {
    /// No number was written, which means 0 wherever there are numbers.
    Plain,
    Finite(Box<Rational>),
    Infinite,
}

/// Agents, numbered from 1, in ascending order.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Coalition(pub(crate) Box<[u32]>);

/// With `○` for the step:
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Temporal {
    /// `mu Z. f | ○Z`
    Finally(NodeId),
    /// `nu Z. f & ○Z`
    Globally(NodeId),
    /// `mu Z. g | (f & ○Z)`
    Until(NodeId, NodeId),
    /// `nu Z. g | (f & ○Z)`
    WeakUntil(NodeId, NodeId),
    /// `nu Z. g & (f | ○Z)`
    Release(NodeId, NodeId),
}

/// Two sums of products of measures. The label's logic says whether a measure is `#` or `P`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Comparison {
    pub(crate) label: LabelId,
    pub(crate) left: Vec<Term>,
    pub(crate) relation: Relation,
    pub(crate) right: Vec<Term>,
}

/// A coefficient that is not negative, times powers of measures. With none it is a constant.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Term {
    pub(crate) coefficient: Rational,
    pub(crate) factors: Vec<Factor>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Factor {
    pub(crate) argument: NodeId,
    /// At least 1.
    pub(crate) exponent: u32,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Relation {
    Less,
    AtMost,
    Equal,
    AtLeast,
    Greater,
    /// Equal modulo this positive number. The sums are linear, in counts, with whole coefficients.
    Congruent(Integer),
}

/// How a child's truth bears on its parent's.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Sign {
    Positive,
    Negative,
    Both,
}

impl Node {
    /// The children, from left to right.
    pub(crate) fn children(&self) -> impl Iterator<Item = NodeId> + '_ {
        self.signed_children().map(|(child, _)| child)
    }

    /// The children, from left to right, each with the sign of its position.
    pub(crate) fn signed_children(&self) -> impl Iterator<Item = (NodeId, Sign)> + '_ {
        use Sign::{Both, Negative, Positive};
        let mut children: SmallVec<[(NodeId, Sign); 2]> = SmallVec::new();
        match *self {
            Self::Constant(_) | Self::Atom(_) | Self::Variable(_) => {}
            Self::Not(f) => children.push((f, Negative)),
            Self::Fixpoint(_, _, f)
            | Self::Modal(_, f)
            | Self::Temporal(_, Temporal::Finally(f) | Temporal::Globally(f)) => {
                children.push((f, Positive));
            }
            Self::Binary(Connective::Implies, f, g) => {
                children = [(f, Negative), (g, Positive)].into();
            }
            Self::Binary(Connective::Iff, f, g) => children = [(f, Both), (g, Both)].into(),
            Self::Binary(_, f, g)
            | Self::Assume(f, g)
            | Self::Temporal(
                _,
                Temporal::Until(f, g) | Temporal::WeakUntil(f, g) | Temporal::Release(f, g),
            ) => children = [(f, Positive), (g, Positive)].into(),
            Self::Comparison(ref comparison) => {
                let (left, right) = match comparison.relation {
                    Relation::Less | Relation::AtMost => (Negative, Positive),
                    Relation::Equal | Relation::Congruent(_) => (Both, Both),
                    Relation::AtLeast | Relation::Greater => (Positive, Negative),
                };
                for (side, sign) in [(&comparison.left, left), (&comparison.right, right)] {
                    let factors = side.iter().flat_map(|term| &term.factors);
                    children.extend(factors.map(|factor| (factor.argument, sign)));
                }
            }
        }
        children.into_iter()
    }

    /// The same node over other children, which are asked for from left to right.
    pub(crate) fn map_children(&self, mut new: impl FnMut(NodeId) -> NodeId) -> Self {
        let mut node = self.clone();
        match &mut node {
            Self::Constant(_) | Self::Atom(_) | Self::Variable(_) => {}
            Self::Not(f)
            | Self::Fixpoint(_, _, f)
            | Self::Modal(_, f)
            | Self::Temporal(_, Temporal::Finally(f) | Temporal::Globally(f)) => *f = new(*f),
            Self::Binary(_, f, g)
            | Self::Assume(f, g)
            | Self::Temporal(
                _,
                Temporal::Until(f, g) | Temporal::WeakUntil(f, g) | Temporal::Release(f, g),
            ) => (*f, *g) = (new(*f), new(*g)),
            Self::Comparison(comparison) => {
                let terms = comparison.left.iter_mut().chain(&mut comparison.right);
                for factor in terms.flat_map(|term| &mut term.factors) {
                    factor.argument = new(factor.argument);
                }
            }
        }
        node
    }

    /// The label that the node's own operator has, if it is modal.
    pub(crate) fn label(&self) -> Option<LabelId> {
        match self {
            Self::Modal(modality, _) | Self::Temporal(modality, _) => Some(modality.label()),
            Self::Comparison(comparison) => Some(comparison.label),
            _ => None,
        }
    }

    /// Replaces the label or the variable that the node has, if any.
    pub(crate) fn rename(
        &mut self,
        new_label: impl FnOnce(LabelId) -> LabelId,
        new_variable: impl FnOnce(VariableId) -> VariableId,
    ) {
        match self {
            Self::Variable(variable) | Self::Fixpoint(_, variable, _) => {
                *variable = new_variable(*variable);
            }
            Self::Modal(Modality::Diamond(label, _) | Modality::Box(label, _), _)
            | Self::Temporal(Modality::Diamond(label, _) | Modality::Box(label, _), _) => {
                *label = new_label(*label);
            }
            Self::Comparison(comparison) => comparison.label = new_label(comparison.label),
            _ => {}
        }
    }
}

impl Modality {
    /// `<>`
    pub(crate) const DIAMOND: Self = Self::Diamond(LabelId::new(0), Grade::Plain);
    /// `[]`
    pub(crate) const BOX: Self = Self::Box(LabelId::new(0), Grade::Plain);

    pub(crate) fn label(&self) -> LabelId {
        match self {
            Self::Diamond(label, _) | Self::Box(label, _) => *label,
            Self::Force(_) | Self::Allow(_) => LabelId::default(),
        }
    }
}
