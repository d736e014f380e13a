//! Points with real algebraic coordinates.
//!
//! Invariant: all coordinates lie in one field, so that a polynomial's value there is exact.

use std::cmp::Ordering;
use std::collections::BTreeMap;

use super::polynomial::Exponents;
use super::{Constraint, Polynomial};
use crate::base::budget::{Budget, Reason};
use crate::number::{Element, Field, Rational, Real};

/// Values of the first so many unknowns.
#[derive(Clone, Debug, Default)]
pub(crate) struct Point {
    pub(crate) field: Field,
    pub(crate) coordinates: Vec<Element>,
}

impl Point {
    pub(crate) fn new(coordinates: &[Real], budget: &Budget) -> Result<Self, Reason> {
        let (field, coordinates) = Field::containing(&Vec::from_iter(coordinates), budget)?;
        Ok(Self { field, coordinates })
    }

    pub(crate) fn origin(unknowns: usize) -> Self {
        Self { field: Field::default(), coordinates: vec![Element::zero(); unknowns] }
    }

    pub(crate) fn rational<'a>(coordinates: impl Iterator<Item = &'a Rational>) -> Self {
        Self { field: Field::default(), coordinates: coordinates.map(Element::from).collect() }
    }

    /// Gives some unknowns the coordinates of another point.
    pub(crate) fn assign(
        &mut self,
        unknowns: &[usize],
        values: &Self,
        budget: &Budget,
    ) -> Result<(), Reason> {
        let (mine, theirs) = self.field.join(&values.field, budget)?;
        if values.field.degree() > 1 {
            for coordinate in &mut self.coordinates {
                *coordinate = mine.embed(coordinate, budget)?;
            }
        }
        for (&unknown, value) in unknowns.iter().zip(&values.coordinates) {
            self.coordinates[unknown] = theirs.embed(value, budget)?;
        }
        self.field = mine.field;
        Ok(())
    }

    /// This point and one more coordinate, which is a root of `vanishing` if that is given.
    pub(super) fn extended(
        &self,
        value: &Real,
        vanishing: Option<&[Element]>,
        budget: &Budget,
    ) -> Result<Self, Reason> {
        let extension = self.field.adjoin(value, vanishing, budget)?;
        let embedded = self.coordinates.iter().map(|c| extension.embed(c, budget));
        let mut coordinates: Vec<Element> = embedded.collect::<Result<_, _>>()?;
        coordinates.push(extension.root);
        Ok(Self { field: extension.field, coordinates })
    }

    /// The value of a polynomial in this point's unknowns.
    pub(super) fn value(
        &self,
        polynomial: &Polynomial,
        budget: &Budget,
    ) -> Result<Element, Reason> {
        let mut terms = self.substitute(polynomial, self.coordinates.len(), budget)?;
        Ok(terms.remove(&Exponents::default()).unwrap_or_else(Element::zero))
    }

    fn sign(&self, polynomial: &Polynomial, budget: &Budget) -> Result<Ordering, Reason> {
        self.field.sign(&self.value(polynomial, budget)?, budget)
    }

    pub(crate) fn satisfies(
        &self,
        constraint: &Constraint,
        budget: &Budget,
    ) -> Result<bool, Reason> {
        Ok(constraint.relation.admits(self.sign(&constraint.polynomial, budget)?))
    }

    /// What is left above this point of a polynomial in one more unknown, constant first.
    pub(super) fn fibre(
        &self,
        polynomial: &Polynomial,
        budget: &Budget,
    ) -> Result<Vec<Element>, Reason> {
        let next = self.coordinates.len();
        let mut dense = Vec::new();
        for (exponents, coefficient) in self.substitute(polynomial, next, budget)? {
            budget.spend(exponents.of(next) as usize - dense.len())?;
            dense.resize(exponents.of(next) as usize, Element::zero());
            dense.push(coefficient);
        }
        Ok(dense)
    }

    /// Lazard's evaluation: the fibre, once the factors that would make it zero are divided out.
    pub(super) fn residue(
        &self,
        polynomial: &Polynomial,
        budget: &Budget,
    ) -> Result<Vec<Element>, Reason> {
        let fibre = self.fibre(polynomial, budget)?;
        if !fibre.is_empty() {
            return Ok(fibre);
        }
        let mut derivative = polynomial.clone();
        for unknown in 0..self.coordinates.len() {
            while self.substitute(&derivative, unknown + 1, budget)?.is_empty() {
                derivative = derivative.derivative(unknown);
            }
        }
        self.fibre(&derivative, budget)
    }

    /// The terms that are not zero once the first `count` unknowns have their values.
    fn substitute(
        &self,
        polynomial: &Polynomial,
        count: usize,
        budget: &Budget,
    ) -> Result<BTreeMap<Exponents, Element>, Reason> {
        let terms = polynomial.terms().iter().rev();
        let mut terms: Vec<(Exponents, Element)> =
            terms.map(|(e, c)| (e.clone(), c.clone().into())).collect();
        // Terms that differ in the first unknown alone are neighbours, which suits Horner's rule.
        for (unknown, coordinate) in self.coordinates[..count].iter().enumerate() {
            let mut merged = Vec::new();
            while let Some((exponents, mut sum)) = terms.pop() {
                let rest = exponents.with(unknown, 0);
                let mut exponent = exponents.of(unknown);
                let lower = |sum: &Element, by: u32| match by {
                    0 => Ok(sum.clone()),
                    _ => self.field.mul(sum, &self.field.pow(coordinate, by, budget)?, budget),
                };
                while let Some((next, c)) = terms.pop_if(|(next, _)| *next >= rest) {
                    sum = lower(&sum, exponent - next.of(unknown))?.add(&c, budget)?;
                    exponent = next.of(unknown);
                }
                merged.push((rest, lower(&sum, exponent)?));
            }
            merged.reverse();
            terms = merged;
        }
        Ok(terms.into_iter().filter(|(_, coefficient)| !coefficient.is_zero()).collect())
    }
}
