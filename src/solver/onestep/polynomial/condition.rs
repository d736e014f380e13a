//! A literal as an inequality between measures.
//!
//! Invariant: on measures from 0 to 1, the left side never falls when a measure rises.

use smallvec::SmallVec;

use crate::base::budget::{Budget, Reason};
use crate::number::{Integer, Product, Rational, Real, sign_of};
use crate::solver::nonlinear::{Constraint, Polynomial, Relation};
use crate::solver::onestep::{Inequality, Position};

/// `terms > bound`, or `>=` if it is not strict.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct Condition {
    pub(super) terms: Vec<Term>,
    pub(super) bound: Integer,
    pub(super) strict: bool,
}

/// `c * x^i * y^j ..`, or if it is failing, `-c * (1 - x)^i * (1 - y)^j ..`.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct Term {
    /// Positive.
    pub(super) coefficient: Integer,
    /// A linear term never is.
    pub(super) failing: bool,
    /// Measures, which may repeat, with positive exponents.
    pub(super) powers: SmallVec<[(usize, u32); 2]>,
}

impl Term {
    pub(super) fn linear(coefficient: Integer, measure: usize) -> Self {
        Self { coefficient, failing: false, powers: SmallVec::from_slice(&[(measure, 1)]) }
    }

    pub(super) fn is_linear(&self) -> bool {
        matches!(self.powers[..], [(_, 1)])
    }

    pub(super) fn measures(&self) -> impl Iterator<Item = usize> {
        self.powers.iter().map(|&(measure, _)| measure)
    }

    fn signed(&self) -> Integer {
        if self.failing { -&self.coefficient } else { self.coefficient.clone() }
    }
}

impl Condition {
    /// The measures are those of the positions.
    pub(super) fn new(inequality: &Inequality, arguments: &[Position]) -> Self {
        let mut condition = Self::without_terms(&inequality.bound, inequality.strict);
        for (monomials, failing) in [(&inequality.holding, false), (&inequality.failing, true)] {
            for monomial in monomials {
                let powers =
                    monomial.powers.iter().map(|&(a, exponent)| (arguments[a].index(), exponent));
                condition.push(Term {
                    coefficient: monomial.coefficient.clone(),
                    failing,
                    powers: powers.collect(),
                });
            }
        }
        condition
    }

    pub(super) fn without_terms(bound: &Integer, strict: bool) -> Self {
        Self { terms: Vec::new(), bound: bound.clone(), strict }
    }

    fn push(&mut self, term: Term) {
        if term.powers.is_empty() {
            self.bound -= term.signed();
        } else if term.failing && term.is_linear() {
            self.bound += &term.coefficient;
            self.terms.push(Term { failing: false, ..term });
        } else {
            self.terms.push(term);
        }
    }

    pub(super) fn is_linear(&self) -> bool {
        self.terms.iter().all(Term::is_linear)
    }

    /// With repeats.
    pub(super) fn measures(&self) -> impl Iterator<Item = usize> {
        self.terms.iter().flat_map(Term::measures)
    }

    pub(super) fn rename(&mut self, mut name: impl FnMut(usize) -> usize) {
        for (measure, _) in self.terms.iter_mut().flat_map(|term| &mut term.powers) {
            *measure = name(*measure);
        }
    }

    /// What is left once some measures are 1 (`true`) or 0 (`false`).
    pub(super) fn restricted(&self, value: impl Fn(usize) -> Option<bool>) -> Self {
        let mut rest = Self::without_terms(&self.bound, self.strict);
        for term in &self.terms {
            if term.measures().all(|measure| value(measure) != Some(term.failing)) {
                let powers = term.powers.iter().filter(|&&(measure, _)| value(measure).is_none());
                rest.push(Term {
                    coefficient: term.coefficient.clone(),
                    powers: powers.copied().collect(),
                    ..*term
                });
            }
        }
        rest
    }

    /// The left side less the bound, where each measure is 1 (`true`) or 0 (`false`).
    pub(super) fn slack_at(&self, value: impl Fn(usize) -> bool) -> Integer {
        let live =
            self.terms.iter().filter(|term| term.measures().all(|m| value(m) != term.failing));
        live.fold(-&self.bound, |sum, term| sum + term.signed())
    }

    pub(super) fn admits(&self, slack: &Integer) -> bool {
        Relation::above(self.strict).admits(slack.cmp(&Integer::ZERO))
    }

    /// Whether it holds exactly, given each measure and 1 less it.
    pub(super) fn holds(
        &self,
        measures: &[Real],
        complements: &[Real],
        budget: &Budget,
    ) -> Result<bool, Reason> {
        let product = |term: &Term| {
            let bases = if term.failing { complements } else { measures };
            let factors =
                term.powers.iter().map(|&(measure, exponent)| (vec![&bases[measure]], exponent));
            Product { coefficient: term.signed().into(), factors: factors.collect() }
        };
        let mut products: Vec<Product> = self.terms.iter().map(product).collect();
        products.push(Product { coefficient: Rational::from(-&self.bound), factors: Vec::new() });
        Ok(Relation::above(self.strict).admits(sign_of(&products, budget)?))
    }

    /// The inequality multiplied out, in unknowns that are the measures or their complements.
    pub(super) fn expand(&self, complemented: bool, budget: &Budget) -> Result<Constraint, Reason> {
        let mut polynomial = Polynomial::constant(-&self.bound);
        for term in &self.terms {
            let mut product = Polynomial::constant(term.signed());
            for &(index, exponent) in &term.powers {
                let mut base = Polynomial::unknown(index);
                if term.failing != complemented {
                    base = Polynomial::constant(Integer::ONE).sub(&base);
                }
                product = product.mul(&base.pow(exponent, budget)?, budget)?;
            }
            polynomial = polynomial.add(&product);
        }
        Ok(Constraint { polynomial, relation: Relation::above(self.strict) })
    }
}
