//! The syntax tree, as written.
//!
//! Invariant: nodes lie in one table with children before parents, so a pass over the table is a
//! bottom-up traversal and nothing needs to recurse. Every node is reachable from the root, which
//! comes last. A node may have several parents (`let`, and translations that must stay linear).
//! Each variable has one binder, which lies on every path from the root to a use of it, and the
//! use is positive. Every modality belongs to the formula's logic.

use crate::id::id;
use crate::logic::Logic;
use crate::number::Rational;

id!(/** A place in [`Formula::nodes`]. */ NodeId);
id!(/** A place in [`Formula::atoms`]. */ AtomId);
id!(/** A place in [`Formula::labels`]. The default is the empty label. */ LabelId);
id!(/** A place in [`Formula::variables`]. */ VariableId);

/// A well-formed formula of one [`Logic`].
#[derive(Clone, Debug)]
pub struct Formula {
    pub(crate) logic: Logic,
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
    /// The logic in which the formula is read.
    pub fn logic(&self) -> Logic {
        self.logic
    }

    pub(crate) fn root(&self) -> NodeId {
        NodeId::new(self.nodes.len() - 1)
    }

    pub(crate) fn node(&self, id: NodeId) -> &Node {
        &self.nodes[id.index()]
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

/// Two sums of products of measures. The logic says whether a measure is `#` or `P`.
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

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Relation {
    Less,
    AtMost,
    Equal,
    AtLeast,
    Greater,
}
