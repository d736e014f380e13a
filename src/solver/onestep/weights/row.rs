//! Linear constraints on the weights of positions.

use smallvec::SmallVec;

use crate::base::budget::Reason;
use crate::solver::linear::HybridInt;
use crate::solver::onestep::{Inequality, Literal, Monomial, Operator, Position};

/// The weight of the successors that select a position, or of those that do not.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(in crate::solver::onestep) enum Measure {
    Holding(Position),
    Failing(Position),
}

/// `total * (the weight of all successors) + Σ coefficient * Holding(position) >= bound`.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(in crate::solver::onestep) struct Row {
    pub(in crate::solver::onestep) total: HybridInt,
    /// In ascending order of position, with no zero coefficient.
    pub(in crate::solver::onestep) terms: SmallVec<[(Position, HybridInt); 2]>,
    pub(in crate::solver::onestep) bound: HybridInt,
}

impl Row {
    /// `Σ coefficient * measure >= bound` on counts. A measure may occur more than once.
    pub(in crate::solver::onestep) fn counts(
        measures: impl IntoIterator<Item = (Measure, HybridInt)>,
        bound: HybridInt,
    ) -> Self {
        let mut row = Self { total: HybridInt::ZERO, terms: SmallVec::new(), bound };
        for (measure, coefficient) in measures {
            match measure {
                Measure::Holding(position) => row.terms.push((position, coefficient)),
                Measure::Failing(position) => {
                    row.terms.push((position, -&coefficient));
                    row.total += coefficient;
                }
            }
        }
        row.terms.sort_by_key(|&(position, _)| position);
        row.terms.dedup_by(|later, earlier| {
            let same = later.0 == earlier.0;
            if same {
                earlier.1 += later.1.clone();
            }
            same
        });
        row.terms.retain(|(_, coefficient)| !coefficient.is_zero());
        row
    }

    /// `Σ coefficient * measure >= bound` on probabilities, or `>` if it is strict.
    ///
    /// The row holds of whole weights exactly if the comparison holds of their proportions.
    pub(in crate::solver::onestep) fn probabilities(
        measures: impl IntoIterator<Item = (Measure, HybridInt)>,
        bound: HybridInt,
        strict: bool,
    ) -> Self {
        let mut row = Self::counts(measures, HybridInt::from(i64::from(strict)));
        row.total -= bound;
        row
    }

    /// What one successor with this selection adds to the left side.
    pub(in crate::solver::onestep) fn score(&self, selection: &[Position]) -> HybridInt {
        let selected = self.terms.iter().filter(|(p, _)| selection.binary_search(p).is_ok());
        selected.fold(self.total.clone(), |sum, (_, coefficient)| sum + coefficient)
    }

    /// What a successor would add if it could select every position.
    pub(in crate::solver::onestep) fn best_score(&self) -> HybridInt {
        self.terms.iter().fold(self.total.clone(), |sum, (_, coefficient)| sum + coefficient)
    }

    /// Divides by the common factor, and rounds the bound up.
    pub(super) fn normalise(&mut self) {
        let divisor = HybridInt::gcd_of(self.terms.iter().map(|(_, c)| c).chain([&self.total]));
        if divisor > HybridInt::ONE {
            self.total = &self.total / &divisor;
            self.terms.iter_mut().for_each(|(_, c)| *c = &*c / &divisor);
            self.bound = self.bound.div_ceil(&divisor);
        }
    }
}

impl<'a> Literal<'a> {
    /// The literal's comparison. A logic with numbers has no other operator.
    pub(in crate::solver::onestep) fn inequality(&self) -> Result<&'a Inequality, Reason> {
        match self.operator {
            Operator::Compare(inequality) => Ok(inequality),
            other => Err(Reason::Fault(format!("{other:?} in a logic with numbers"))),
        }
    }

    /// The left side of the literal's comparison as a sum of measures, unless it has a product.
    pub(in crate::solver::onestep) fn linear_terms(
        &self,
        inequality: &Inequality,
    ) -> Option<SmallVec<[(Measure, HybridInt); 4]>> {
        let position = |monomial: &Monomial| match monomial.powers[..] {
            [(argument, 1)] => Some(self.arguments[argument]),
            _ => None,
        };
        let holding = inequality.holding.iter().map(|monomial| {
            Some((Measure::Holding(position(monomial)?), HybridInt::from(&monomial.coefficient)))
        });
        let failing = inequality.failing.iter().map(|monomial| {
            Some((Measure::Failing(position(monomial)?), -HybridInt::from(&monomial.coefficient)))
        });
        holding.chain(failing).collect()
    }
}
