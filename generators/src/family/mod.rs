//! Scalable families of formulas, each with a verdict that is known by construction.

mod arithmetic;
mod fixpoints;
mod parity;

use std::fmt;
use std::str::FromStr;

use dashu::integer::UBig;

use self::parity::{graded, polynomial, presburger, probabilistic};
use crate::Error;
use crate::names::named;
use crate::settings::Logic;

/// The largest parameter is 10 to this power.
const MAX_EXPONENT: usize = 1000;

named! {
    /// A family with a satisfiable and an unsatisfiable member for each n.
    Family, "family":
    /// A parity condition with n priorities implies its Büchi translation.
    ParityBuchi = "parity-buchi",
    /// An n-bit counter, whose models have 2ⁿ states.
    Counter = "counter",
    /// One ω-regular language includes another (Friedmann and Lange).
    Include = "include",
    /// A formula of n alternating fixpoints, and its negation (Friedmann and Lange).
    Nester = "nester",
    /// The limit closure axiom, nested n deep (Friedmann and Lange).
    LimitClosure = "limit-closure",
    /// n alternating unguarded fixpoints (Friedmann and Lange).
    UnguardedNest = "unguarded-nest",
    /// Reachability by n nested unguarded fixpoints (Friedmann and Lange).
    UnguardedReach = "unguarded-reach",
    /// Two ways to divide 2n successors.
    Cardinality = "cardinality",
    /// Three sets of n successors, two of them disjoint.
    Overlap = "overlap",
    /// A least fixpoint against a greatest, decided by one successor in n.
    Escape = "escape",
    /// Colouring the first n vertices of Mycielski's graphs.
    Colouring = "colouring",
    /// Colouring the same graph fractionally.
    Fractional = "fractional",
    /// The largest sum that two coins, of which n is the smaller, cannot pay.
    Coins = "coins",
    /// The inequality of the arithmetic and geometric means of n probabilities.
    Means = "means",
    /// A graded parity condition with 2n priorities, against its n Büchi conditions.
    GradedBuchi = "graded-buchi",
    /// The same against its n Rabin pairs.
    GradedRabin = "graded-rabin",
    /// A probabilistic parity condition with 2n priorities, against its n Büchi conditions.
    ProbabilisticBuchi = "probabilistic-buchi",
    /// The same against its n Rabin pairs.
    ProbabilisticRabin = "probabilistic-rabin",
    /// A parity condition over shares of the successors, against its n Rabin pairs.
    PresburgerRabin = "presburger-rabin",
    /// A parity condition over irrational probabilities, against its n Rabin pairs.
    PolynomialRabin = "polynomial-rabin",
}

named! {
    /// Whether a member of a family is satisfiable.
    Verdict, "verdict":
    /// It is.
    Sat = "sat",
    /// It is not.
    Unsat = "unsat",
}

/// The n of a family. It is read from digits, or from a power such as `10^30` or `1e30`.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Parameter(UBig);

impl From<u64> for Parameter {
    fn from(n: u64) -> Self {
        Self(n.into())
    }
}

impl fmt::Display for Parameter {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

impl FromStr for Parameter {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let too_large = || Error(format!("n must be at most 10^{MAX_EXPONENT}"));
        let number = |digits: &str| match digits.parse::<UBig>() {
            _ if digits.len() > MAX_EXPONENT + 1 => Err(too_large()),
            Ok(number) => Ok(number),
            Err(_) => Err(Error("n must be a whole number, such as 12 or 10^30".to_owned())),
        };
        let power = |base: UBig, exponent: &str| match usize::try_from(number(exponent)?) {
            Ok(exponent) if exponent <= 4 * MAX_EXPONENT => Ok(base.pow(exponent)),
            _ => Err(too_large()),
        };
        let n = match (text.split_once('^'), text.split_once(['e', 'E'])) {
            (Some((base, exponent)), _) => power(number(base)?, exponent)?,
            (_, Some((factor, exponent))) => number(factor)? * power(10u8.into(), exponent)?,
            _ => number(text)?,
        };
        if n > UBig::from(10u8).pow(MAX_EXPONENT) { Err(too_large()) } else { Ok(Self(n)) }
    }
}

/// One formula of a family. It is displayed as a file: a header, then the formula.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Member {
    /// The logic in which to read it.
    pub logic: Logic,
    /// Its verdict.
    pub verdict: Verdict,
    /// The formula, on one line.
    pub formula: String,
}

impl fmt::Display for Member {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, "logic {};\n{}", self.logic, self.formula)
    }
}

/// How a member is written, given n and whether it is to be satisfiable.
enum Writer {
    /// The text grows with n, which is at most the given number.
    Length(usize, fn(usize, bool) -> String),
    /// Only the numbers in it grow.
    Numbers(fn(&UBig, bool) -> String),
}

impl Family {
    /// The logic of the members.
    pub fn logic(self) -> Logic {
        match self {
            Self::Cardinality | Self::Overlap | Self::Escape | Self::Colouring => Logic::Graded,
            Self::GradedBuchi | Self::GradedRabin => Logic::Graded,
            Self::Fractional | Self::ProbabilisticBuchi | Self::ProbabilisticRabin => {
                Logic::Probabilistic
            }
            Self::Coins | Self::PresburgerRabin => Logic::Presburger,
            Self::Means | Self::PolynomialRabin => Logic::Polynomial,
            _ => Logic::Relational,
        }
    }

    /// The verdict for which the family is known.
    pub fn default_verdict(self) -> Verdict {
        if self == Self::Counter { Verdict::Sat } else { Verdict::Unsat }
    }

    /// What the family is about, in a few words.
    pub fn summary(self) -> &'static str {
        match self {
            Self::ParityBuchi => "a parity condition with n priorities implies a Büchi condition",
            Self::Counter => "an n-bit counter, whose models have 2^n states",
            Self::Include => "one language includes another, with words of period 2n + 1",
            Self::Nester => "a formula of n alternating fixpoints, and its negation",
            Self::LimitClosure => "the limit closure axiom, nested n deep",
            Self::UnguardedNest => "n alternating unguarded fixpoints",
            Self::UnguardedReach => "reachability by n nested unguarded fixpoints",
            Self::Cardinality => "two ways to divide 2n successors",
            Self::Overlap => "three sets of n successors, two of them disjoint",
            Self::Escape => "a least fixpoint against a greatest, decided by one successor in n",
            Self::Colouring => "colouring n vertices of Mycielski's graphs (5, 11, 23, 47, ..)",
            Self::Fractional => "colouring the same graph fractionally",
            Self::Coins => "the largest sum that two coins, the smaller worth n, cannot pay",
            Self::Means => "arithmetic against geometric mean of n probabilities",
            Self::GradedBuchi | Self::ProbabilisticBuchi => {
                "a parity condition with 2n priorities, against n Büchi conditions"
            }
            Self::GradedRabin
            | Self::ProbabilisticRabin
            | Self::PresburgerRabin
            | Self::PolynomialRabin => {
                "a parity condition with 2n priorities, against n Rabin pairs"
            }
        }
    }

    /// The smallest n that has a member with this verdict.
    pub fn min_parameter(self, verdict: Verdict) -> u64 {
        match (self, verdict) {
            (Self::Colouring | Self::Fractional | Self::Coins, _)
            | (Self::ParityBuchi, Verdict::Sat) => 2,
            _ => 1,
        }
    }

    /// The limits keep a member's text within some tens of megabytes.
    fn writer(self) -> Writer {
        match self {
            Self::ParityBuchi => Writer::Length(2000, fixpoints::parity_buchi),
            Self::Counter => Writer::Length(1000, fixpoints::counter),
            Self::Include => Writer::Length(1_000_000, fixpoints::include),
            Self::Nester => Writer::Length(100_000, fixpoints::nester),
            Self::LimitClosure => Writer::Length(10, fixpoints::limit_closure),
            Self::UnguardedNest => Writer::Length(100_000, fixpoints::unguarded_nest),
            Self::UnguardedReach => Writer::Length(100_000, fixpoints::unguarded_reach),
            Self::Cardinality => Writer::Numbers(arithmetic::cardinality),
            Self::Overlap => Writer::Numbers(arithmetic::overlap),
            Self::Escape => Writer::Numbers(arithmetic::escape),
            Self::Colouring => Writer::Length(3071, arithmetic::colouring),
            Self::Fractional => Writer::Length(3071, arithmetic::fractional),
            Self::Coins => Writer::Numbers(arithmetic::coins),
            Self::Means => Writer::Length(64, arithmetic::means),
            Self::GradedBuchi => Writer::Length(1000, |n, sat| graded(n, sat).against_buchi()),
            Self::GradedRabin => Writer::Length(1000, |n, sat| graded(n, sat).against_rabin()),
            Self::ProbabilisticBuchi => {
                Writer::Length(1000, |n, sat| probabilistic(n, sat).against_buchi())
            }
            Self::ProbabilisticRabin => {
                Writer::Length(1000, |n, sat| probabilistic(n, sat).against_rabin())
            }
            Self::PresburgerRabin => {
                Writer::Length(1000, |n, sat| presburger(n, sat).against_rabin())
            }
            Self::PolynomialRabin => {
                Writer::Length(1000, |n, sat| polynomial(n, sat).against_rabin())
            }
        }
    }

    /// The member for `n` that has this verdict. Fails if `n` is out of the family's range.
    pub fn member(self, n: &Parameter, verdict: Verdict) -> Result<Member, Error> {
        let least = self.min_parameter(verdict);
        if *n < least.into() {
            return Err(Error(format!("the {verdict} members of {self} start at n = {least}")));
        }
        let sat = verdict == Verdict::Sat;
        let formula = match self.writer() {
            Writer::Numbers(write) => write(&n.0, sat),
            Writer::Length(most, write) => match usize::try_from(&n.0) {
                Ok(n) if n <= most => write(n, sat),
                _ => {
                    let reason = "since the text of a member grows with n";
                    return Err(Error(format!("{self} stops at n = {most}, {reason}")));
                }
            },
        };
        Ok(Member { logic: self.logic(), verdict, formula })
    }
}

/// Binders for these variables, where those with an odd number are least fixpoints, or not.
fn alternating(variables: impl Iterator<Item = usize>, odd_is_least: bool) -> String {
    let kind = |i: usize| if (i % 2 == 1) == odd_is_least { "mu" } else { "nu" };
    joined(variables, " ", |i| format!("{} X{i}.", kind(i)))
}

/// The text of each item, with a separator between them.
fn joined<T>(
    items: impl IntoIterator<Item = T>,
    separator: &str,
    text: impl Fn(T) -> String,
) -> String {
    items.into_iter().map(text).collect::<Vec<String>>().join(separator)
}
