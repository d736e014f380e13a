//! The syntax tree of a random formula.
//!
//! Invariant: the grammars keep a tree's height to a few hundred at any size, so it is safe to
//! recurse on it.

use dashu::integer::UBig;
use dashu::rational::RBig;

#[derive(Clone, Debug)]
pub(crate) struct Tree {
    pub(crate) symbol: Symbol,
    pub(crate) children: Vec<Tree>,
}

#[derive(Clone, Debug)]
pub(crate) enum Symbol {
    Constant(bool),
    Literal(Literal),
    Variable(Name),
    /// A use of the abbreviation with this number.
    Shared(usize),
    Not,
    And,
    Or,
    Implies,
    Iff,
    Fixpoint {
        least: bool,
        variable: Name,
    },
    Modal(Modality),
    /// The modality has no label and no grade.
    Temporal(Modality, Temporal),
    /// The children are the arguments of the measures, from left to right.
    Comparison(Box<Comparison>),
    /// The children are the assumptions, and last the goal. It stands only at the root.
    Assume,
}

/// The name of a bound variable.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Name(pub(crate) usize);

/// `None` is the empty label.
pub(crate) type Label = Option<usize>;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Literal {
    pub(crate) atom: usize,
    pub(crate) positive: bool,
}

#[derive(Clone, Debug)]
pub(crate) struct Modality {
    pub(crate) diamond: bool,
    pub(crate) index: Index,
}

/// What stands between a modality's brackets.
#[derive(Clone, Debug)]
pub(crate) enum Index {
    Plain(Label),
    Graded(Label, RBig),
    /// Agent i is bit i - 1.
    Coalition(usize),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Temporal {
    Finally,
    Globally,
    Until,
    WeakUntil,
    Release,
}

#[derive(Clone, Debug)]
pub(crate) struct Comparison {
    pub(crate) of_counts: bool,
    pub(crate) label: Label,
    pub(crate) left: Vec<Term>,
    pub(crate) relation: Relation,
    pub(crate) right: Vec<Term>,
    /// It makes an equation a congruence.
    pub(crate) modulus: Option<UBig>,
}

/// A coefficient times one power of a measure for each exponent.
#[derive(Clone, Debug)]
pub(crate) struct Term {
    pub(crate) coefficient: RBig,
    pub(crate) exponents: Vec<usize>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Relation {
    Greater,
    AtLeast,
    Less,
    AtMost,
    Equal,
}

impl Literal {
    pub(crate) fn negated(self) -> Self {
        Self { positive: !self.positive, ..self }
    }
}

impl Modality {
    pub(crate) fn label(&self) -> Label {
        match self.index {
            Index::Plain(label) | Index::Graded(label, _) => label,
            Index::Coalition(_) => None,
        }
    }

    /// The nearest modality that a CTL or ATL operator can have.
    pub(crate) fn into_path_quantifier(self) -> Self {
        match self.index {
            Index::Coalition(_) => Self { diamond: true, ..self },
            _ => Self { index: Index::Plain(None), ..self },
        }
    }
}

impl Symbol {
    pub(crate) fn over(self, children: impl Into<Vec<Tree>>) -> Tree {
        Tree { symbol: self, children: children.into() }
    }

    pub(crate) fn leaf(self) -> Tree {
        self.over([])
    }

    /// Joins one or more trees by this binary connective, keeping the result shallow.
    pub(crate) fn join(&self, mut trees: Vec<Tree>) -> Tree {
        if trees.len() == 1 {
            return trees.remove(0);
        }
        let right = trees.split_off(trees.len() / 2);
        self.clone().over([self.join(trees), self.join(right)])
    }
}

/// A use of a variable, below a chain of binders of which each uses the variable before it.
#[derive(Clone, Copy)]
struct Use {
    variable: Name,
    /// The deepest such chain that starts at a greatest, and at a least, fixpoint.
    depth: [usize; 2],
}

impl Tree {
    /// The negation, exactly one node larger. As `!p` would be one node, `p` gives `!!p`.
    pub(crate) fn under_not(mut self) -> Self {
        if let Symbol::Literal(literal) = &mut self.symbol {
            literal.positive = false;
        }
        Symbol::Not.over([self])
    }

    /// The alternation depth. Negations can be ignored, because the grammars put an even number
    /// of them between a binder and any binder that depends on it.
    pub(crate) fn alternation(&self) -> usize {
        let mut deepest = 0;
        self.free_uses(&mut deepest);
        deepest
    }

    fn free_uses(&self, deepest: &mut usize) -> Vec<Use> {
        let mut uses: Vec<Use> =
            self.children.iter().flat_map(|child| child.free_uses(deepest)).collect();
        match self.symbol {
            Symbol::Variable(variable) => uses.push(Use { variable, depth: [0, 0] }),
            Symbol::Temporal(..) => *deepest = (*deepest).max(1),
            Symbol::Fixpoint { least, variable } => {
                let (same, other) = (usize::from(least), usize::from(!least));
                let own = uses.extract_if(.., |found| found.variable == variable);
                let depths = own.map(|found| found.depth[same].max(found.depth[other] + 1));
                let depth = depths.max().unwrap_or(0);
                *deepest = depth.max(*deepest);
                for outer in &mut uses {
                    outer.depth[same] = outer.depth[same].max(depth);
                }
            }
            _ => {}
        }
        uses
    }
}
