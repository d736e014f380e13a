//! What a certificate says. Nothing here is trusted: the checker doubts every field.

use std::ops::Not;

use serde::{Deserialize, Serialize};

use crate::base::logic::{Logic, UnknownLogic};
use crate::number::Integer;

/// Declares the number of an entry in one of a certificate's lists, counted from 0.
macro_rules! number {
    ($(#[$meta:meta])* $name:ident) => {
        $(#[$meta])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
        #[serde(transparent)]
        pub(crate) struct $name(pub(crate) usize);
    };
}

number!(/** A fixpoint of the formula. They are counted in the order in which they end. */ Binder);
number!(OperatorId);
number!(FactId);
number!(ClauseId);
number!(/** An argument place of a fact's operators. */ Position);
number!(/** A state of one loop. */ StateId);
number!(/** A sequent of one loop. */ SequentId);
number!(/** A row of one proof about weights. */ RowId);
number!(/** The total weight, which is 0, that of one selection, or a quotient. */ Unknown);

/// A proof that a formula is unsatisfiable, which [`Certificate::verify`] checks.
///
/// It is written by `Display` and read by `FromStr`, in the format of `docs/certificates.md`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Certificate {
    /// It says what trusted facts mean. The proof is checked in the logic of the formula.
    pub(crate) logic: Logic,
    /// The fixpoints that are to be folded into constants.
    pub(crate) constant: Vec<Binder>,
    /// Those that are to give way to an earlier one, which differs only in the names of variables.
    pub(crate) renamed: Vec<Binder>,
    pub(crate) operators: Vec<Operator>,
    pub(crate) variables: Vec<Variable>,
    pub(crate) facts: Vec<Fact>,
    pub(crate) steps: Vec<Step>,
}

/// A variable or its negation. In text it is the variable's number from 1, with a sign.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(try_from = "i64", into = "i64")]
pub(crate) struct Lit(u32);

impl Lit {
    pub(crate) const fn positive(variable: usize) -> Self {
        assert!(variable < 1 << 31, "too many variables");
        Self((variable as u32) << 1)
    }

    pub(crate) const fn variable(self) -> usize {
        (self.0 >> 1) as usize
    }

    /// A place in a table that has both signs of every variable.
    pub(crate) const fn index(self) -> usize {
        self.0 as usize
    }

    pub(crate) const fn is_negative(self) -> bool {
        self.0 & 1 == 1
    }

    pub(crate) const fn negated_if(self, negate: bool) -> Self {
        Self(self.0 ^ negate as u32)
    }
}

impl Not for Lit {
    type Output = Self;

    fn not(self) -> Self {
        self.negated_if(true)
    }
}

impl TryFrom<i64> for Lit {
    type Error = String;

    fn try_from(number: i64) -> Result<Self, String> {
        match number.unsigned_abs() {
            size @ 1..=0x8000_0000 => Ok(Self::positive(size as usize - 1).negated_if(number < 0)),
            _ => Err(format!("{number} is no literal")),
        }
    }
}

impl From<Lit> for i64 {
    fn from(lit: Lit) -> Self {
        (lit.variable() as Self + 1) * if lit.is_negative() { -1 } else { 1 }
    }
}

/// What a variable says of a state.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "lowercase", deny_unknown_fields)]
pub(crate) enum Variable {
    Atom(String),
    /// The conjuncts are in the order of their variables. With none, it is `true`.
    And(Vec<Lit>),
    Modal {
        label: String,
        operator: OperatorId,
        arguments: Vec<Lit>,
    },
    Least {
        binder: Binder,
        body: Lit,
    },
    /// The disjunction is true, and the strategy takes this disjunct.
    Choice {
        disjunction: Lit,
        disjunct: Lit,
    },
    /// Nothing holds that has been supposed not to under this variable.
    Guard,
}

/// Boxes and `[[C]]` are the duals of these.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Operator {
    Diamond,
    /// `<<C>>`, with the agents in ascending order.
    Force(Vec<u32>),
    Compare(Inequality),
    Congruent(Congruence),
}

/// With n coefficients it has 2n arguments, of which the last n are the negations of the first. The
/// weights of the first n, times the coefficients, have this residue.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Congruence {
    /// Each is positive, and below the modulus.
    pub(crate) coefficients: Vec<Whole>,
    pub(crate) modulus: Whole,
    /// From 0 up to below the modulus.
    pub(crate) residue: Whole,
}

/// `holding - failing > bound`, or `>=` if it is not strict. In `holding` an argument stands for
/// the weight of the successors that satisfy it, and in `failing` for that of the others.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Inequality {
    pub(crate) holding: Vec<Monomial>,
    pub(crate) failing: Vec<Monomial>,
    pub(crate) bound: Whole,
    pub(crate) strict: bool,
}

impl Inequality {
    /// The inequality that holds of the negated arguments exactly when this one fails.
    pub(crate) fn dual(&self) -> Self {
        let (holding, failing) = (self.failing.clone(), self.holding.clone());
        Self { holding, failing, bound: Whole(-&self.bound.0), strict: !self.strict }
    }
}

/// A positive coefficient, and pairs of an argument's place and its exponent.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub(crate) struct Monomial(pub(crate) Whole, pub(crate) Vec<(usize, u32)>);

/// An integer of any size. In text it is a string, which no JSON reader rounds.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(try_from = "String", into = "String")]
pub(crate) struct Whole(pub(crate) Integer);

impl TryFrom<String> for Whole {
    type Error = &'static str;

    fn try_from(text: String) -> Result<Self, Self::Error> {
        text.parse().map(Self).map_err(|_| "expected a whole number")
    }
}

impl From<Whole> for String {
    fn from(whole: Whole) -> Self {
        whole.0.to_string()
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(try_from = "String", into = "String")]
pub(crate) struct LogicName(pub(crate) Logic);

impl TryFrom<String> for LogicName {
    type Error = UnknownLogic;

    fn try_from(name: String) -> Result<Self, UnknownLogic> {
        name.parse().map(Self)
    }
}

impl From<LogicName> for String {
    fn from(name: LogicName) -> Self {
        name.0.to_string()
    }
}

/// "Wherever these operators hold, some successor has all the positions of some conflict."
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Fact {
    /// That of its label, if this has one of its own.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) logic: Option<LogicName>,
    pub(crate) operators: Vec<Applied>,
    pub(crate) conflicts: Vec<Vec<Position>>,
    pub(crate) proof: Proof,
}

impl Fact {
    /// Its logic, given that of the labels that have none of their own.
    pub(crate) fn logic_or(&self, usual: Logic) -> Logic {
        self.logic.map_or(usual, |name| name.0)
    }
}

/// An operator, or its dual, with a position for each argument.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Applied {
    pub(crate) operator: OperatorId,
    pub(crate) dual: bool,
    pub(crate) positions: Vec<Position>,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "lowercase", deny_unknown_fields)]
pub(crate) enum Proof {
    /// Without numbers: the operators have one successor in common.
    Meet,
    /// With numbers: no weights on successors without a conflict satisfy the operators.
    Weights { blocks: Vec<Block>, inferences: Vec<Inference> },
    /// None. It makes the certificate partial.
    Trust,
}

/// Positions, and how the set of all of them is cut down to selections without conflicts.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Block {
    pub(crate) positions: Vec<Position>,
    pub(crate) splits: Vec<Split>,
}

/// The place of a selection in the block's list, and that of a conflict in the fact's.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub(crate) struct Split(pub(crate) usize, pub(crate) usize);

#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "lowercase", deny_unknown_fields)]
pub(crate) enum Inference {
    /// Opens the case that this polynomial is positive, or at least 0 if it is not strict.
    Suppose { terms: Vec<(Whole, Vec<Unknown>)>, strict: bool },
    /// Divides a sum and rounds it, which only counts allow.
    Cut { sum: Vec<Summand>, divisor: Whole },
    /// Closes the latest case, or else the whole proof, with a sum that cannot hold.
    Absurd(Vec<Summand>),
}

/// A positive multiple of a product of rows.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub(crate) struct Summand(pub(crate) Whole, pub(crate) Vec<RowId>);

/// Each step adds one clause, but a loop adds one a sequent, and a game one a pair.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase", deny_unknown_fields)]
pub(crate) enum Step {
    /// The clause's first literal is the negation of what it defines.
    Define(Vec<Lit>),
    Rup {
        clause: Vec<Lit>,
        hints: Vec<ClauseId>,
    },
    Cycle {
        formula: Lit,
        choices: Vec<Lit>,
    },
    /// There is a clause for each conflict of the fact.
    Modal {
        fact: FactId,
        literals: Vec<Lit>,
        clauses: Vec<ClauseId>,
    },
    Suppose {
        guard: Lit,
        never: Vec<Lit>,
    },
    Always(Lit),
    Wait(Wait),
    #[serde(skip)]
    Loop(Loop),
    #[serde(skip)]
    Pairs(Vec<Pair>),
}

impl Step {
    pub(crate) fn clause_count(&self) -> usize {
        match self {
            Self::Loop(Loop { sequents, .. }) => sequents.len(),
            Self::Pairs(pairs) => pairs.len(),
            _ => 1,
        }
    }
}

/// Eventualities and lasting formulas that are claimed not to hold together.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Wait {
    pub(crate) label: String,
    /// Least fixpoints, each with its goal.
    pub(crate) waiting: Vec<(Lit, Lit)>,
    pub(crate) lasting: Vec<Lit>,
    /// It denies the goals together with the lasting formulas.
    pub(crate) clause: ClauseId,
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Loop {
    pub(crate) states: Vec<State>,
    pub(crate) sequents: Vec<Sequent>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct State {
    pub(crate) slots: Vec<Slot>,
    pub(crate) summaries: Vec<Summary>,
}

/// Traces that are being followed.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Slot {
    /// The fixpoint whose priority is the slot's level. With none, the level is ω.
    pub(crate) level: Option<Lit>,
    pub(crate) held: Vec<Lit>,
    /// Those of the held formulas whose traces have progressed since the last reset.
    pub(crate) progressed: Vec<Lit>,
}

/// Formulas that are claimed not to hold together.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Sequent {
    pub(crate) state: StateId,
    pub(crate) formulas: Vec<Lit>,
    /// It shows that the formulas imply a summary of the state.
    pub(crate) clause: ClauseId,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Summary {
    pub(crate) fact: FactId,
    pub(crate) literals: Vec<Lit>,
    pub(crate) choices: Vec<Lit>,
    /// One for each conflict of the fact.
    pub(crate) successors: Vec<Successor>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase", deny_unknown_fields)]
pub(crate) enum Successor {
    Forbidden(ClauseId),
    Edge { to: SequentId, priority: u32 },
}

/// Two formulas that are claimed not to hold together, and the refuter's move there.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Pair(pub(crate) Lit, pub(crate) Lit, pub(crate) Move);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Move {
    /// One is the negation of the other.
    Clash,
    /// The first gives way to this conjunct or unfolding.
    Keep(Lit),
    /// The first gives way to whichever disjunct the strategy takes.
    Split,
    /// Both are modal literals, and give way to their arguments at a conflict of this fact. The
    /// second may also be `true`, which stays.
    Oppose(FactId),
}
