//! Modal operators without their arguments. Each is monotone in every argument, and has a dual.

use crate::number::Integer;
use crate::syntax::tree::Coalition;

/// A logic with numbers sees inequalities and congruences alone: there `<>f` arrives as `#(f) > 0`.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Operator {
    Diamond,
    Box,
    Force(Coalition),
    Allow(Coalition),
    Compare(Inequality),
    Congruent(Box<Congruence>),
}

impl Operator {
    /// The operator that holds of the negated arguments exactly when this one fails.
    pub(crate) fn dual(&self) -> Self {
        match self {
            Self::Diamond => Self::Box,
            Self::Box => Self::Diamond,
            Self::Force(agents) => Self::Allow(agents.clone()),
            Self::Allow(agents) => Self::Force(agents.clone()),
            Self::Compare(inequality) => Self::Compare(Inequality {
                holding: inequality.failing.clone(),
                failing: inequality.holding.clone(),
                bound: -&inequality.bound,
                strict: !inequality.strict,
            }),
            Self::Congruent(congruence) => Self::Congruent(Box::new(Congruence {
                holding: congruence.failing.clone(),
                failing: congruence.holding.clone(),
                modulus: congruence.modulus.clone(),
                residue: congruence.residue.clone(),
                equal: !congruence.equal,
            })),
        }
    }
}

/// `holding - failing > bound`, or `>=` if it is not strict.
///
/// In `holding` an argument stands for the weight of the successors that select it, and in
/// `failing` for the weight of those that do not. No argument is on both sides. So `<2>f` is
/// `x > 2`, and `[2]f` is `-x >= -2`.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Inequality {
    pub(crate) holding: Vec<Monomial>,
    pub(crate) failing: Vec<Monomial>,
    pub(crate) bound: Integer,
    pub(crate) strict: bool,
}

/// For some quotient, `holding` and `failing` less that multiple of the modulus are at least the low
/// end of the [range](Self::range), and at most its high end.
///
/// The sides are as in an [`Inequality`], and linear. They have the same coefficients, and the
/// arguments of one are the negations of those of the other. So of whole formulas both sides say
/// the same sum, and of selections `holding` is at most that sum and `failing` at least. This makes
/// a congruence monotone. It is the dual of its opposite only on such arguments.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Congruence {
    pub(crate) holding: Vec<Monomial>,
    pub(crate) failing: Vec<Monomial>,
    /// Above each coefficient, and above the residue, which is not negative.
    pub(crate) modulus: Integer,
    pub(crate) residue: Integer,
    pub(crate) equal: bool,
}

impl Congruence {
    /// The least and the greatest `sum - modulus * quotient` that it allows. Some quotient that is
    /// not negative brings every sum that satisfies it into this range.
    pub(crate) fn range(&self) -> (Integer, Integer) {
        match self.equal {
            true => (self.residue.clone(), self.residue.clone()),
            false => (&self.residue - &self.modulus + Integer::ONE, &self.residue - Integer::ONE),
        }
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Monomial {
    /// Positive.
    pub(crate) coefficient: Integer,
    /// At least one pair of an index into the literal's arguments and a positive exponent.
    pub(crate) powers: Vec<(usize, u32)>,
}
