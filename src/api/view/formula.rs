//! The view of a formula.

use std::fmt;

use super::Number;
use crate::Formula;
use crate::syntax::tree::{self, Connective, Extremum, Grade, NodeId, Temporal, VariableId};

impl Formula {
    /// The whole formula, as a part that can be taken apart.
    pub fn view(&self) -> Part<'_> {
        Part { formula: self, id: self.root() }
    }

    /// Every part once, each after its children and the whole formula last. A loop over them needs
    /// no recursion, and takes linear time however much is shared.
    pub fn parts(&self) -> impl DoubleEndedIterator<Item = Part<'_>> + ExactSizeIterator {
        (0..self.nodes.len()).map(|index| Part { formula: self, id: NodeId::new(index) })
    }

    /// In coalition logic the agents are 1 to this number. It is 0 in the other logics.
    pub fn agent_count(&self) -> usize {
        self.agents as usize
    }
}

/// A subformula, as written. One that `let` or a translation shares has several parents.
#[derive(Clone, Copy)]
pub struct Part<'a> {
    formula: &'a Formula,
    id: NodeId,
}

/// The operator at the top of a [`Part`], with its operands.
///
/// A temporal operator takes its steps with a modality: `EF f` has the diamond, `AF f` the box and
/// `<<1>>F f` the coalition. In linear logic diamond and box are the same, and are LTL's `X`.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum Node<'a> {
    /// `true` or `false`
    Constant(bool),
    /// An atom, by its name.
    Atom(&'a str),
    /// A use of a variable, which stands under an even number of negations within its binder.
    Variable(Variable<'a>),
    /// `!f`
    Not(Part<'a>),
    /// `f & g`
    And(Part<'a>, Part<'a>),
    /// `f | g`
    Or(Part<'a>, Part<'a>),
    /// `f -> g`
    Implies(Part<'a>, Part<'a>),
    /// `f <-> g`
    Iff(Part<'a>, Part<'a>),
    /// `mu X. f`
    Mu(Variable<'a>, Part<'a>),
    /// `nu X. f`
    Nu(Variable<'a>, Part<'a>),
    /// One step.
    Modal(Modality<'a>, Part<'a>),
    /// `F f`, which is `mu Z. f | step Z`.
    Finally(Modality<'a>, Part<'a>),
    /// `G f`, which is `nu Z. f & step Z`.
    Globally(Modality<'a>, Part<'a>),
    /// `f U g`, which is `mu Z. g | (f & step Z)`.
    Until(Modality<'a>, Part<'a>, Part<'a>),
    /// `f W g`, which is `nu Z. g | (f & step Z)`.
    WeakUntil(Modality<'a>, Part<'a>, Part<'a>),
    /// `f R g`, which is `nu Z. g & (f | step Z)`.
    Release(Modality<'a>, Part<'a>, Part<'a>),
    /// A comparison of counts or probabilities, such as `{2*#(p) > #(q) + 1}`.
    Comparison(Comparison<'a>),
    /// `{left = right mod m}`, with the modulus.
    Congruence(Comparison<'a>, Number<'a>),
    /// `assume f; rest`: f holds at every state. It stands only at the top, or as such a rest.
    Assume(Part<'a>, Part<'a>),
}

/// A modal operator. Its text is the label, which is empty in `<>` and `[]`. It means what it does
/// in the [logic of that label](Formula::label_logic).
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Modality<'a> {
    /// `<a>`
    Diamond(&'a str),
    /// `[a]`
    Box(&'a str),
    /// `<a,k>f`: the count or probability of f is above k.
    GradedDiamond(&'a str, Number<'a>),
    /// `[a,k]f`: the count or probability of `!f` is at most k.
    GradedBox(&'a str, Number<'a>),
    /// `<<C>>f`: these agents, in ascending order, can force f.
    Force(&'a [u32]),
    /// `[[C]]f`: they cannot prevent it.
    Allow(&'a [u32]),
}

/// A variable. Within a formula, two are equal exactly if they have the same binder.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Variable<'a> {
    id: VariableId,
    name: &'a str,
}

/// Two sums that are compared. They speak of counts or of probabilities, as their label's logic says.
#[derive(Clone, Copy)]
pub struct Comparison<'a> {
    formula: &'a Formula,
    comparison: &'a tree::Comparison,
}

/// How the left side of a [`Comparison`] stands to the right.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Relation {
    /// `<`
    Less,
    /// `<=`
    AtMost,
    /// `=`
    Equal,
    /// `>=`
    AtLeast,
    /// `>`
    Greater,
}

/// A coefficient times powers of measures. Without any it is a constant.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Term<'a> {
    /// The coefficient.
    pub coefficient: Number<'a>,
    /// What each measure counts, and its exponent.
    pub factors: Vec<(Part<'a>, u32)>,
}

impl<'a> Part<'a> {
    /// Its operator and operands.
    pub fn node(self) -> Node<'a> {
        let (formula, part) = (self.formula, |id| Part { id, ..self });
        let variable = |id: VariableId| Variable { id, name: &formula.variables[id.index()] };
        match *formula.node(self.id) {
            tree::Node::Constant(value) => Node::Constant(value),
            tree::Node::Atom(atom) => Node::Atom(&formula.atoms[atom.index()]),
            tree::Node::Variable(id) => Node::Variable(variable(id)),
            tree::Node::Not(f) => Node::Not(part(f)),
            tree::Node::Binary(Connective::And, f, g) => Node::And(part(f), part(g)),
            tree::Node::Binary(Connective::Or, f, g) => Node::Or(part(f), part(g)),
            tree::Node::Binary(Connective::Implies, f, g) => Node::Implies(part(f), part(g)),
            tree::Node::Binary(Connective::Iff, f, g) => Node::Iff(part(f), part(g)),
            tree::Node::Fixpoint(Extremum::Least, id, f) => Node::Mu(variable(id), part(f)),
            tree::Node::Fixpoint(Extremum::Greatest, id, f) => Node::Nu(variable(id), part(f)),
            tree::Node::Modal(ref step, f) => Node::Modal(modality(formula, step), part(f)),
            tree::Node::Temporal(ref step, temporal) => {
                let step = modality(formula, step);
                match temporal {
                    Temporal::Finally(f) => Node::Finally(step, part(f)),
                    Temporal::Globally(f) => Node::Globally(step, part(f)),
                    Temporal::Until(f, g) => Node::Until(step, part(f), part(g)),
                    Temporal::WeakUntil(f, g) => Node::WeakUntil(step, part(f), part(g)),
                    Temporal::Release(f, g) => Node::Release(step, part(f), part(g)),
                }
            }
            tree::Node::Comparison(ref comparison) => {
                let sides = Comparison { formula, comparison };
                match &comparison.relation {
                    tree::Relation::Congruent(modulus) => {
                        Node::Congruence(sides, Number::whole(modulus))
                    }
                    _ => Node::Comparison(sides),
                }
            }
            tree::Node::Assume(f, rest) => Node::Assume(part(f), part(rest)),
        }
    }

    /// Its operands from left to right, whatever the operator.
    pub fn children(self) -> impl Iterator<Item = Part<'a>> {
        self.formula.node(self.id).children().map(move |id| Part { id, ..self })
    }

    /// Its place in [`Formula::parts`], as a key for tables. Parts that are merely written alike
    /// may have different places.
    pub fn index(self) -> usize {
        self.id.index()
    }
}

fn modality<'a>(formula: &'a Formula, step: &'a tree::Modality) -> Modality<'a> {
    let (label, grade, is_box) = match step {
        tree::Modality::Force(agents) => return Modality::Force(&agents.0),
        tree::Modality::Allow(agents) => return Modality::Allow(&agents.0),
        tree::Modality::Diamond(label, grade) => (label, grade, false),
        tree::Modality::Box(label, grade) => (label, grade, true),
    };
    let label = &formula.labels[label.index()];
    let number = match grade {
        Grade::Plain if is_box => return Modality::Box(label),
        Grade::Plain => return Modality::Diamond(label),
        Grade::Finite(number) => Number::fraction(number),
        Grade::Infinite => Number::INFINITE,
    };
    if is_box { Modality::GradedBox(label, number) } else { Modality::GradedDiamond(label, number) }
}

impl fmt::Debug for Part<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Part").field(&self.index()).finish()
    }
}

impl<'a> Variable<'a> {
    /// Its name, which another variable may have too.
    pub fn name(self) -> &'a str {
        self.name
    }
}

impl<'a> Comparison<'a> {
    /// The label of the successors that are measured.
    pub fn label(self) -> &'a str {
        &self.formula.labels[self.comparison.label.index()]
    }

    /// The terms of the left side.
    pub fn left(self) -> impl Iterator<Item = Term<'a>> {
        self.terms(&self.comparison.left)
    }

    /// The relation between the sides, which for a congruence is `=`.
    pub fn relation(self) -> Relation {
        match self.comparison.relation {
            tree::Relation::Less => Relation::Less,
            tree::Relation::AtMost => Relation::AtMost,
            tree::Relation::Equal | tree::Relation::Congruent(_) => Relation::Equal,
            tree::Relation::AtLeast => Relation::AtLeast,
            tree::Relation::Greater => Relation::Greater,
        }
    }

    /// The terms of the right side.
    pub fn right(self) -> impl Iterator<Item = Term<'a>> {
        self.terms(&self.comparison.right)
    }

    fn terms(self, side: &'a [tree::Term]) -> impl Iterator<Item = Term<'a>> {
        let formula = self.formula;
        side.iter().map(move |term| {
            let factors =
                term.factors.iter().map(|f| (Part { formula, id: f.argument }, f.exponent));
            Term { coefficient: Number::fraction(&term.coefficient), factors: factors.collect() }
        })
    }
}

impl fmt::Debug for Comparison<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Comparison")
            .field("label", &self.label())
            .field("left", &Vec::from_iter(self.left()))
            .field("relation", &self.relation())
            .field("right", &Vec::from_iter(self.right()))
            .finish()
    }
}
