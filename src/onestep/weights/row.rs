//! Linear constraints on the weights of positions.

use smallvec::SmallVec;

use crate::arithmetic::Int;
use crate::budget::Reason;
use crate::onestep::{Inequality, Literal, Monomial, Operator, Position};

/// The weight of the successors that select a position, or of those that do not.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(in crate::onestep) enum Measure {
    Holding(Position),
    Failing(Position),
}

/// `total * (the weight of all successors) + Σ coefficient * Holding(position) >= bound`.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(in crate::onestep) struct Row {
    pub(in crate::onestep) total: Int,
    /// In ascending order of position, with no zero coefficient.
    pub(in crate::onestep) terms: SmallVec<[(Position, Int); 2]>,
    pub(in crate::onestep) bound: Int,
}

impl Row {
    /// `Σ coefficient * measure >= bound` on counts. A measure may occur more than once.
    pub(in crate::onestep) fn counts(
        measures: impl IntoIterator<Item = (Measure, Int)>,
        bound: Int,
    ) -> Self {
        let mut row = Self { total: Int::ZERO, terms: SmallVec::new(), bound };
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
    pub(in crate::onestep) fn probabilities(
        measures: impl IntoIterator<Item = (Measure, Int)>,
        bound: Int,
        strict: bool,
    ) -> Self {
        let mut row = Self::counts(measures, Int::from(i64::from(strict)));
        row.total -= bound;
        row
    }

    /// What one successor with this selection adds to the left side.
    pub(in crate::onestep) fn score(&self, selection: &[Position]) -> Int {
        let selected = self.terms.iter().filter(|(p, _)| selection.binary_search(p).is_ok());
        selected.fold(self.total.clone(), |sum, (_, coefficient)| sum + coefficient)
    }

    /// What a successor would add if it could select every position.
    pub(in crate::onestep) fn best_score(&self) -> Int {
        self.terms.iter().fold(self.total.clone(), |sum, (_, coefficient)| sum + coefficient)
    }

    /// Divides by the common factor, and rounds the bound up.
    pub(super) fn normalise(&mut self) {
        let divisor = Int::gcd_of(self.terms.iter().map(|(_, c)| c).chain([&self.total]));
        if divisor > Int::ONE {
            self.total = &self.total / &divisor;
            self.terms.iter_mut().for_each(|(_, c)| *c = &*c / &divisor);
            self.bound = self.bound.div_ceil(&divisor);
        }
    }
}

impl<'a> Literal<'a> {
    /// The literal's comparison. A logic with numbers has no other operator.
    pub(in crate::onestep) fn inequality(&self) -> Result<&'a Inequality, Reason> {
        match self.operator {
            Operator::Compare(inequality) => Ok(inequality),
            other => Err(Reason::Fault(format!("{other:?} in a logic with numbers"))),
        }
    }

    /// The left side of the literal's comparison as a sum of measures, unless it has a product.
    pub(in crate::onestep) fn linear_terms(
        &self,
        inequality: &Inequality,
    ) -> Option<SmallVec<[(Measure, Int); 4]>> {
        let position = |monomial: &Monomial| match monomial.powers[..] {
            [(argument, 1)] => Some(self.arguments[argument]),
            _ => None,
        };
        let holding = inequality.holding.iter().map(|monomial| {
            Some((Measure::Holding(position(monomial)?), Int::from(&monomial.coefficient)))
        });
        let failing = inequality.failing.iter().map(|monomial| {
            Some((Measure::Failing(position(monomial)?), -Int::from(&monomial.coefficient)))
        });
        holding.chain(failing).collect()
    }
}
