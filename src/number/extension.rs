//! Roots of polynomials over a number field, and the larger fields that they generate.
//!
//! Invariant: a polynomial over a field is a slice of elements, constant first, whose last is not
//! zero. Norms and primitive elements both come from power sums of roots, which need no resultant.

use super::algebraic::lost;
use super::field::Traces;
use super::interval::{Interval, precisions};
use super::{Algebraic, Element, Field, Integer, Rational, Real, Univariate, bit_size, gcd_cost};
use crate::base::budget::{Budget, Reason};

/// A field that holds an earlier one and one more number.
pub(crate) struct Extension {
    pub(crate) field: Field,
    /// The number that was adjoined.
    pub(crate) root: Element,
    /// The earlier generator, if it is no longer the generator.
    earlier: Option<Element>,
}

impl Extension {
    /// An element of the earlier field, as one of this.
    pub(crate) fn embed(&self, a: &Element, budget: &Budget) -> Result<Element, Reason> {
        let Some(earlier) = &self.earlier else { return Ok(a.clone()) };
        let value = self.field.evaluate(&Element::constants(&a.numerator), earlier, budget)?;
        value.scaled(&(Rational::ONE / &a.denominator), budget)
    }
}

impl Field {
    /// The real roots of a polynomial that is not zero, in no order.
    pub(crate) fn roots(
        &self,
        polynomial: &[Element],
        budget: &Budget,
    ) -> Result<Vec<Real>, Reason> {
        if let Some(rational) = over_the_integers(polynomial) {
            return Real::roots(&rational, budget);
        }
        let simple = self.square_free(polynomial, budget)?;
        if let [constant, _] = &simple[..] {
            return Ok(vec![self.to_real(&constant.neg(), budget)?]);
        }
        // The norm also has the roots of the conjugates. Ours are those where the sign changes.
        let mut candidates = Real::roots(&self.norm(&simple, budget)?, budget)?;
        Real::sort(&mut candidates, budget)?;
        let mut roots = Vec::new();
        let mut before = None;
        for gap in 0..=candidates.len() {
            let below = gap.checked_sub(1).map(|index| &candidates[index]);
            let point = Real::rational_between(below, candidates.get(gap), budget)?;
            let sign = self.sign(&self.evaluate(&simple, &(&point).into(), budget)?, budget)?;
            if before.replace(sign).is_some_and(|before| before != sign) {
                roots.extend(below.cloned());
            }
        }
        Ok(roots)
    }

    /// Adjoins `root`. A polynomial that vanishes there may be known, and the lower its degree,
    /// the less work is left.
    pub(crate) fn adjoin(
        &self,
        root: &Real,
        vanishing: Option<&[Element]>,
        budget: &Budget,
    ) -> Result<Extension, Reason> {
        let within = |root| Extension { field: self.clone(), root, earlier: None };
        if let Some(element) = self.locate(root, budget)? {
            return Ok(within(element));
        }
        let Real::Algebraic(algebraic) = root else {
            unreachable!("every field has the rationals")
        };
        if self.generator.is_none() {
            let field = Self { generator: Some(algebraic.clone()) };
            return Ok(Extension { field, root: Element::generator(), earlier: None });
        }
        let minimal = Element::constants(algebraic.polynomial());
        let simple = self.gcd(&minimal, vanishing.unwrap_or_default(), budget)?;
        if let [constant, _] = &simple[..] {
            return Ok(within(constant.neg()));
        }
        let mut weight = Integer::ONE;
        loop {
            if let Some(extension) = self.combine(&simple, algebraic, &weight, budget)? {
                return Ok(extension);
            }
            weight += Integer::ONE;
        }
    }

    /// One field, as an extension of this one and of the other.
    pub(crate) fn join(
        &self,
        other: &Self,
        budget: &Budget,
    ) -> Result<(Extension, Extension), Reason> {
        let generator = other.generator.clone().map_or(Real::ZERO, Real::Algebraic);
        let mine = self.adjoin(&generator, None, budget)?;
        let earlier = (self.degree().min(other.degree()) > 1).then(|| mine.root.clone());
        let theirs = Extension { field: mine.field.clone(), root: mine.root.clone(), earlier };
        Ok((mine, theirs))
    }

    /// The field of `root + weight * generator`, if that sum tells all pairs of conjugates apart.
    /// The generator is then its rational univariate representation (Rouillier).
    fn combine(
        &self,
        simple: &[Element],
        root: &Algebraic,
        weight: &Integer,
        budget: &Budget,
    ) -> Result<Option<Extension>, Reason> {
        let shift = Element::generator().scaled(&weight.clone().into(), budget)?;
        let sums = self.power_sums(&self.translate(simple, &shift.neg(), budget)?, budget)?;
        let traces = self.basis_traces(budget)?;
        let norm = from_power_sums(&sums, &traces, budget)?;
        if norm.square_free(budget)?.degree() < norm.degree() {
            return Ok(None);
        }
        let enclose =
            |bits| Ok(root.interval(bits, budget)?.add(&self.interval(&shift, bits, budget)?));
        let sum = root_within(&norm, enclose, budget)?;
        let mut moments = Vec::new();
        for sum in sums[..norm.degree()].iter().rev() {
            moments.push(traces.of(&self.mul(sum, &Element::generator(), budget)?));
        }
        let (moments, denominator) = Univariate::clearing(&moments);
        let product = moments.mul(&norm, budget)?;
        let numerator =
            Univariate::new(product.coefficients().iter().skip(norm.degree()).cloned().collect());

        let field = Self { generator: Some(sum) };
        let slope = field.reduce(&norm.derivative(), Integer::ONE, budget)?;
        let numerator = field.reduce(&numerator, denominator, budget)?;
        let earlier = field.mul(&numerator, &field.inverse(&slope, budget)?, budget)?;
        let root =
            Element::generator().sub(&earlier.scaled(&weight.clone().into(), budget)?, budget)?;
        Ok(Some(Extension { field, root, earlier: Some(earlier) }))
    }

    /// The product of the conjugates of a monic polynomial, made primitive.
    pub(super) fn norm(&self, monic: &[Element], budget: &Budget) -> Result<Univariate, Reason> {
        from_power_sums(&self.power_sums(monic, budget)?, &self.basis_traces(budget)?, budget)
    }

    /// The sums of the powers of the roots, from the 0th to the degree of the norm.
    fn power_sums(&self, monic: &[Element], budget: &Budget) -> Result<Vec<Element>, Reason> {
        let degree = monic.len() - 1;
        let mut sums = vec![Element::from(Integer::from(degree))];
        for power in 1..=degree * self.degree() {
            let mut sum = match degree.checked_sub(power) {
                Some(index) => monic[index].scaled(&power.into(), budget)?,
                None => Element::zero(),
            };
            for gap in 1..power.min(degree + 1) {
                sum =
                    sum.add(&self.mul(&monic[degree - gap], &sums[power - gap], budget)?, budget)?;
            }
            sums.push(sum.neg());
        }
        Ok(sums)
    }

    /// The polynomial whose value at `x` is the given one's at `x + offset`.
    fn translate(
        &self,
        polynomial: &[Element],
        offset: &Element,
        budget: &Budget,
    ) -> Result<Vec<Element>, Reason> {
        let mut moved = polynomial.to_vec();
        for start in 0..moved.len() {
            for power in (start..moved.len() - 1).rev() {
                moved[power] =
                    moved[power].add(&self.mul(&moved[power + 1], offset, budget)?, budget)?;
            }
        }
        Ok(moved)
    }

    /// The monic polynomial that has each root of the given one once.
    fn square_free(&self, polynomial: &[Element], budget: &Budget) -> Result<Vec<Element>, Reason> {
        let terms = polynomial.iter().enumerate().skip(1);
        let derivative: Result<Vec<_>, _> =
            terms.map(|(i, c)| c.scaled(&i.into(), budget)).collect();
        let repeated = self.gcd(polynomial, &derivative?, budget)?;
        self.monic(&self.divide(polynomial.to_vec(), &repeated, budget)?.0, budget)
    }

    fn gcd(&self, a: &[Element], b: &[Element], budget: &Budget) -> Result<Vec<Element>, Reason> {
        let (mut a, mut b) = (a.to_vec(), b.to_vec());
        while !b.is_empty() {
            let divisor = self.monic(&b, budget)?;
            b = self.divide(a, &divisor, budget)?.1;
            a = divisor;
        }
        self.monic(&a, budget)
    }

    fn monic(&self, polynomial: &[Element], budget: &Budget) -> Result<Vec<Element>, Reason> {
        let [_, .., leading] = polynomial else { return Ok(vec![Element::one()]) };
        let inverse = self.inverse(leading, budget)?;
        polynomial.iter().map(|c| self.mul(c, &inverse, budget)).collect()
    }

    /// The quotient and remainder by a monic divisor.
    fn divide(
        &self,
        mut rest: Vec<Element>,
        divisor: &[Element],
        budget: &Budget,
    ) -> Result<(Vec<Element>, Vec<Element>), Reason> {
        let degree = divisor.len() - 1;
        for power in (0..rest.len().saturating_sub(degree)).rev() {
            for (offset, c) in divisor[..degree].iter().enumerate() {
                let term = self.mul(&rest[power + degree], c, budget)?;
                rest[power + offset] = rest[power + offset].sub(&term, budget)?;
            }
        }
        let quotient = rest.split_off(degree.min(rest.len()));
        while rest.last().is_some_and(Element::is_zero) {
            rest.pop();
        }
        Ok((quotient, rest))
    }
}

/// The irrational root that ever narrower intervals close in on. Only its own factor is isolated.
fn root_within(
    polynomial: &Univariate,
    enclose: impl Fn(usize) -> Result<Interval, Reason>,
    budget: &Budget,
) -> Result<Algebraic, Reason> {
    let mut factors = polynomial.factors(budget)?;
    for bits in precisions() {
        if factors.len() <= 1 {
            break;
        }
        let target = enclose(bits)?;
        for factor in std::mem::take(&mut factors) {
            if target.apply(&factor, budget)?.sign().is_none() {
                factors.push(factor);
            }
        }
    }
    let minimal = factors.pop().filter(|factor| factor.degree() > 1).ok_or_else(lost)?;
    Algebraic::identify(&minimal, enclose, budget)
}

fn over_the_integers(polynomial: &[Element]) -> Option<Univariate> {
    let coefficients: Option<Vec<Rational>> = polynomial.iter().map(Element::as_rational).collect();
    Some(Univariate::clearing(&coefficients?).0)
}

/// The primitive polynomial whose roots have the traces of `sums` as power sums (Newton).
fn from_power_sums(
    sums: &[Element],
    traces: &Traces,
    budget: &Budget,
) -> Result<Univariate, Reason> {
    let sums: Vec<Rational> = sums.iter().map(|sum| traces.of(sum)).collect();
    let mut descending = vec![Rational::ONE];
    for count in 1..sums.len() {
        budget.spend(count * gcd_cost(bit_size(&sums[count])))?;
        let terms = descending.iter().rev().zip(&sums[1..]);
        let sum = terms.fold(Rational::ZERO, |sum, (c, power_sum)| sum + c * power_sum);
        descending.push(-sum / Integer::from(count));
    }
    descending.reverse();
    Ok(Univariate::clearing(&descending).0)
}
