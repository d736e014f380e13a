//! What makes a table of nodes a formula: bound and positive variables, and modalities of its logic.

use super::limits;
use super::scope::Scopes;
use super::tree::{Coalition, Comparison, Formula, Grade, Modality, Node, NodeId, Relation, Term};
use crate::base::logic::Logic;
use crate::number::{Integer, Rational};

/// A breach of the invariant of [`Formula`], and the node that shows it.
#[derive(Clone, Debug, thiserror::Error)]
#[error("{fault}")]
pub(crate) struct Malformed {
    pub(crate) node: NodeId,
    pub(crate) fault: Fault,
}

#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub(crate) enum Fault {
    #[error("the variable `{0}` is used outside its binder")]
    Unbound(String),
    #[error("the variable `{0}` has two binders")]
    BoundTwice(String),
    #[error("the variable `{0}` occurs in a negative position")]
    Negative(String),
    #[error("the variable `{0}` occurs in a position that is both positive and negative")]
    BothSigns(String),
    #[error("{what} is not a modality of {logic} logic")]
    WrongLogic { what: &'static str, logic: Logic, instead: &'static str },
    #[error("a probability must lie between 0 and 1")]
    Improbable,
    #[error("a number must not be negative")]
    NegativeNumber,
    #[error("there is no agent {0}: the agents are 1 to {1}")]
    NoSuchAgent(u32, u32),
    #[error("a coalition must list its agents once each, in ascending order")]
    UnsortedCoalition,
    #[error("a temporal operator takes no label and no grade")]
    DecoratedTemporal,
    #[error("the degree of a product must lie between 1 and the limit of {}", limits::DEGREE)]
    Degree,
    #[error("a product of counts with counts on both sides makes satisfiability undecidable")]
    Undecidable,
    #[error("a congruence is linear, and has whole numbers alone")]
    NotLinear,
    #[error("a modulus must be at least 1")]
    Modulus,
    #[error("an assumption stands inside a formula")]
    InnerAssumption,
}

impl Fault {
    pub(super) fn at(self, node: NodeId) -> Malformed {
        Malformed { node, fault: self }
    }

    pub(super) fn hint(&self) -> Option<&'static str> {
        Some(match self {
            Self::Negative(_) => {
                "`!`, the left of `->` and the smaller side of a comparison each flip the sign, \
                 and a fixpoint exists only if the flips cancel"
            }
            Self::BothSigns(_) => "`<->`, `=` and congruences count as both signs",
            Self::WrongLogic { instead, .. } => instead,
            Self::Improbable => {
                "counts belong to graded logic, and need a label of their own beside \
                 probabilities: `logic probabilistic, a: graded;`"
            }
            Self::NoSuchAgent(..) => "raise the number in the header `agents N;`",
            Self::Undecidable => {
                "such comparisons state any Diophantine equation (Hilbert's tenth problem); \
                 compare the product with a constant, or keep both sides linear"
            }
            _ => return None,
        })
    }
}

pub(super) fn validate(formula: &Formula) -> Result<(), Malformed> {
    for (index, node) in formula.nodes.iter().enumerate() {
        let checked = match node {
            Node::Modal(modality, _) => check_modality(modality, formula),
            Node::Temporal(step @ (Modality::Diamond(..) | Modality::Box(..)), _)
                if *step != Modality::DIAMOND && *step != Modality::BOX =>
            {
                Err(Fault::DecoratedTemporal)
            }
            Node::Temporal(modality, _) => check_modality(modality, formula),
            Node::Comparison(comparison) => check_comparison(comparison, formula),
            _ => Ok(()),
        };
        checked.map_err(|fault| fault.at(NodeId::new(index)))?;
    }
    if formula.nodes.iter().any(|node| matches!(node, Node::Assume(..))) {
        check_assumptions(formula)?;
    }
    if !formula.variables.is_empty() {
        Scopes::checked(formula)?.negations(formula)?;
    }
    Ok(())
}

fn check_assumptions(formula: &Formula) -> Result<(), Malformed> {
    let is_assuming = |&id: &NodeId| matches!(formula.node(id), Node::Assume(..));
    let misplaced = formula.nodes.iter().find_map(|node| match *node {
        Node::Assume(f, _) => Some(f).filter(is_assuming),
        _ => node.children().find(is_assuming),
    });
    misplaced.map_or(Ok(()), |node| Err(Fault::InnerAssumption.at(node)))
}

fn check_modality(modality: &Modality, formula: &Formula) -> Result<(), Fault> {
    let logic = formula.logic_of(modality.label());
    let wrong = |what, instead| Err(Fault::WrongLogic { what, logic, instead });
    match modality {
        Modality::Force(coalition) | Modality::Allow(coalition) if logic.has_agents() => {
            check_coalition(coalition, formula.agents)
        }
        Modality::Force(_) | Modality::Allow(_) => {
            wrong("a coalition", "it needs `logic coalition;`")
        }
        _ if logic.has_agents() => wrong(
            "a diamond, box or CTL operator",
            "name a coalition: `<<>>f` says that f holds after every joint move",
        ),
        Modality::Diamond(_, grade) | Modality::Box(_, grade) => match grade {
            Grade::Plain => Ok(()),
            Grade::Finite(number) if **number < Rational::ZERO => Err(Fault::NegativeNumber),
            Grade::Finite(number) if logic.has_probabilities() && **number > Rational::ONE => {
                Err(Fault::Improbable)
            }
            _ if logic.has_probabilities() => Ok(()),
            Grade::Finite(number) if !number.denominator().is_one() => wrong(
                "a fractional grade",
                "it needs `logic probabilistic;` or `logic polynomial;`",
            ),
            _ if logic.has_counts() => Ok(()),
            _ => wrong("a grade", "it needs a logic with numbers, such as `logic graded;`"),
        },
    }
}

fn check_coalition(Coalition(members): &Coalition, agents: u32) -> Result<(), Fault> {
    match members.iter().find(|agent| !(1..=agents).contains(agent)) {
        Some(&agent) => Err(Fault::NoSuchAgent(agent, agents)),
        None if members.is_sorted_by(|a, b| a < b) => Ok(()),
        None => Err(Fault::UnsortedCoalition),
    }
}

fn check_comparison(comparison: &Comparison, formula: &Formula) -> Result<(), Fault> {
    let terms = || comparison.left.iter().chain(&comparison.right);
    // Without a measure, the text has no place for a label.
    let has_measure = terms().any(|term| !term.factors.is_empty());
    let logic = if has_measure { formula.logic_of(comparison.label) } else { formula.logic };
    if !logic.has_comparisons() {
        let instead = "`#(..)` needs `logic presburger;` and `P(..)` needs `logic polynomial;`";
        return Err(Fault::WrongLogic { what: "a comparison", logic, instead });
    }
    let (left, right) = (degree(&comparison.left)?, degree(&comparison.right)?);
    match &comparison.relation {
        Relation::Congruent(_) if !logic.has_congruences() => {
            let instead = "it speaks of counts, `#(..)`, and needs `logic presburger;`";
            Err(Fault::WrongLogic { what: "a congruence", logic, instead })
        }
        Relation::Congruent(modulus) if *modulus < Integer::ONE => Err(Fault::Modulus),
        Relation::Congruent(_)
            if left.max(right) > 1
                || terms().any(|term| !term.coefficient.denominator().is_one()) =>
        {
            Err(Fault::NotLinear)
        }
        _ if logic.has_counts() && left.min(right) > 0 && left.max(right) > 1 => {
            Err(Fault::Undecidable)
        }
        _ => Ok(()),
    }
}

/// The degree of a sum whose terms are in order.
fn degree(sum: &[Term]) -> Result<u64, Fault> {
    sum.iter().try_fold(0, |highest: u64, term| {
        let exponents = || term.factors.iter().map(|factor| u64::from(factor.exponent));
        let degree = exponents().sum();
        if term.coefficient < Rational::ZERO {
            Err(Fault::NegativeNumber)
        } else if degree > u64::from(limits::DEGREE) || exponents().any(|exponent| exponent == 0) {
            Err(Fault::Degree)
        } else {
            Ok(highest.max(degree))
        }
    })
}
