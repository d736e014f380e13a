//! The linear side of a part: can a distribution give the unknowns at least these values?

use super::blame::Blame;
use super::condition::{Condition, Term};
use super::parts::Part;
use super::relaxation::{Bound, Side};
use crate::base::budget::{Budget, Reason};
use crate::number::{Integer, Rational, gcd};
use crate::solver::linear::HybridInt;
use crate::solver::onestep::probabilistic::{Distribution, Farkas, distribute};
use crate::solver::onestep::weights::{Measure, Row};
use crate::solver::onestep::{Position, Selection};

/// What an unknown stands for: linear terms over positions, divided by their total.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct Form(pub(super) Vec<Term>);

impl Form {
    pub(super) fn total(&self) -> Integer {
        self.0.iter().map(|term| &term.coefficient).sum()
    }
}

/// Its rows are one for each unknown, and then the linear conditions.
pub(super) struct Programme<'a> {
    part: &'a Part,
    forms: Vec<Form>,
    /// With their indices in the part.
    linear: Vec<(usize, &'a Condition)>,
}

/// A distribution, or a cut.
type Reached = Result<Vec<(Selection, Rational)>, Bound>;

impl<'a> Programme<'a> {
    pub(super) fn new(part: &'a Part, forms: Vec<Form>) -> Self {
        let linear = part.conditions.iter().enumerate().filter(|(_, c)| c.is_linear()).collect();
        Self { part, forms, linear }
    }

    pub(super) fn positions(&self) -> usize {
        self.part.positions
    }

    pub(super) fn reach(&self, targets: &[Rational], budget: &Budget) -> Result<Reached, Reason> {
        let solve = |strictly| {
            distribute(
                self.part.positions,
                &self.rows(targets, strictly),
                &self.part.forbidden,
                budget,
            )
        };
        let mut farkas = match solve(true)? {
            Distribution::Found(distribution) => return Ok(Ok(distribution)),
            Distribution::Refuted(farkas) => farkas,
        };
        // Without a margin the cut passes through the targets, and there are endlessly many such.
        if farkas.margin.is_zero()
            && let Distribution::Refuted(deeper) = solve(false)?
        {
            farkas = deeper;
        }
        Ok(Err(self.cut(targets, &farkas)))
    }

    fn rows(&self, targets: &[Rational], strictly: bool) -> Vec<Row> {
        let row = |terms: &[Term], scale: &Integer, bound: Integer, strict| {
            let measure = |term: &Term| Measure::Holding(Position::new(term.powers[0].0));
            let terms = terms
                .iter()
                .map(|term| (measure(term), HybridInt::from(&term.coefficient * scale)));
            Row::probabilities(terms, bound.into(), strict)
        };
        let unknowns = self.forms.iter().zip(targets).map(|(form, target)| {
            row(
                &form.0,
                &target.denominator().clone().into(),
                form.total() * target.numerator(),
                false,
            )
        });
        let linear = self
            .linear
            .iter()
            .map(|(_, c)| row(&c.terms, &Integer::ONE, c.bound.clone(), c.strict && strictly));
        unknowns.chain(linear).collect()
    }

    /// The proof says that `Σ a * (unknown - target) <= -margin`, which becomes a bound on complements.
    fn cut(&self, targets: &[Rational], farkas: &Farkas) -> Bound {
        let mut cut = Condition::without_terms(&Integer::from(&farkas.margin), false);
        let mut blame = Blame::default();
        for (row, multiplier) in &farkas.multipliers {
            if let Some(target) = targets.get(*row) {
                let scale = self.forms[*row].total() * Integer::from(multiplier);
                let coefficient = &scale * target.denominator();
                cut.bound += &coefficient - scale * target.numerator();
                cut.terms.push(Term::linear(coefficient, *row));
            } else {
                let (index, condition) = self.linear[row - targets.len()];
                cut.strict |= condition.strict;
                blame.include(&Blame::of(index));
            }
        }
        let common = cut
            .terms
            .iter()
            .fold(cut.bound.clone(), |common, term| gcd(&common, &term.coefficient));
        if common > Integer::ONE {
            cut.terms.iter_mut().for_each(|term| term.coefficient /= &common);
            cut.bound /= common;
        }
        Bound::new(Side::Cut, cut, blame)
    }
}
