//! Modal operators without their arguments. Each is monotone in every argument, and has a dual.

use crate::number::Integer;
use crate::syntax::tree::Coalition;

/// A logic with numbers sees inequalities alone: there `<>f` arrives as `#(f) > 0`.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Operator {
    Diamond,
    Box,
    Force(Coalition),
    Allow(Coalition),
    Compare(Inequality),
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

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Monomial {
    /// Positive.
    pub(crate) coefficient: Integer,
    /// At least one pair of an index into the literal's arguments and a positive exponent.
    pub(crate) powers: Vec<(usize, u32)>,
}
