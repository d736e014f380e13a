//! One field for several numbers.
//!
//! Extending a field multiplies degrees, so each number is first looked for in the field at hand.
//!
//! Invariant: where a number seems to lie is a guess, until its minimal polynomial confirms it.

use super::{Algebraic, Element, Field, Rational, Real};
use crate::base::budget::{Budget, Reason};

impl Field {
    /// A field with all the numbers, and each of them as its element.
    pub(crate) fn containing(
        numbers: &[&Real],
        budget: &Budget,
    ) -> Result<(Self, Vec<Element>), Reason> {
        let mut field = Self::largest_source(numbers);
        let located = numbers.iter().map(|number| field.locate(number, budget));
        let mut elements: Vec<Option<Element>> = located.collect::<Result<_, _>>()?;
        while let Some(missing) = elements.iter().position(Option::is_none) {
            let extension = field.adjoin(numbers[missing], None, budget)?;
            for element in elements.iter_mut().flatten() {
                *element = extension.embed(element, budget)?;
            }
            (field, elements[missing]) = (extension.field, Some(extension.root));
        }
        Ok((field, elements.into_iter().flatten().collect()))
    }

    /// The same, if it needs no extension.
    pub(super) fn at_hand(
        numbers: &[&Real],
        budget: &Budget,
    ) -> Result<Option<(Self, Vec<Element>)>, Reason> {
        let field = Self::largest_source(numbers);
        let located = numbers.iter().map(|number| field.locate(number, budget));
        let elements: Option<Vec<Element>> = located.collect::<Result<_, _>>()?;
        Ok(elements.map(|elements| (field, elements)))
    }

    fn largest_source(numbers: &[&Real]) -> Self {
        let sources = numbers.iter().filter_map(|number| match number {
            Real::Rational(_) => None,
            Real::Algebraic(algebraic) => {
                Some(algebraic.source().map_or(algebraic, |(generator, _)| generator))
            }
        });
        Self { generator: sources.max_by_key(|generator| generator.polynomial().degree()).cloned() }
    }

    /// The number as an element, if it was computed in this field or is a rational plus or minus the
    /// generator. Weights that sum to 1 often are.
    pub(super) fn locate(&self, number: &Real, budget: &Budget) -> Result<Option<Element>, Reason> {
        let (generator, root) = match (&self.generator, number) {
            (_, Real::Rational(rational)) => return Ok(Some(rational.into())),
            (None, _) => return Ok(None),
            (Some(generator), Real::Algebraic(root)) => (generator, root),
        };
        let known = root.source().filter(|(source, _)| source == generator);
        let mut guesses = Vec::from_iter(known.map(|(_, element)| element.clone()));
        if root.polynomial().degree() == self.degree() {
            for slope in [Rational::ONE, Rational::NEG_ONE] {
                let offset = Element::from(&(mean(root) - &slope * mean(generator)));
                guesses.push(Element::generator().scaled(&slope, budget)?.add(&offset, budget)?);
            }
        }
        for guess in guesses {
            if self.is(&guess, root, budget)? {
                return Ok(Some(guess));
            }
        }
        Ok(None)
    }

    fn is(&self, element: &Element, root: &Algebraic, budget: &Budget) -> Result<bool, Reason> {
        let (low, high) = root.between();
        Ok(self.sign(&element.sub(&(&low).into(), budget)?, budget)?.is_gt()
            && self.sign(&element.sub(&(&high).into(), budget)?, budget)?.is_lt()
            && self.evaluate(&Element::constants(root.polynomial()), element, budget)?.is_zero())
    }
}

/// The mean of a number's conjugates.
fn mean(of: &Algebraic) -> Rational {
    let (minimal, degree) = (of.polynomial(), of.polynomial().degree());
    -Rational::from(minimal.coefficient(degree - 1).clone()) / (minimal.leading() * degree)
}
