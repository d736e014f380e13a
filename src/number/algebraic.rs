//! Irrational real roots of integer polynomials.
//!
//! Invariant: the polynomial is primitive, irreducible and at least quadratic, and the isolating
//! cell is the one that [`Algebraic::roots`] finds for it. So equal numbers have equal parts, and
//! no root lies on the end of a cell.

use std::cmp::Ordering;
use std::hash::{Hash, Hasher};
use std::sync::{Arc, Mutex, PoisonError};

use dashu::base::{Abs, BitTest};

use super::interval::{Interval, precisions};
use super::{Element, Integer, Rational, Univariate, product_cost};
use crate::base::budget::{Budget, Reason};

/// An irrational real algebraic number.
#[derive(Clone, Debug)]
pub(crate) struct Algebraic {
    root: Arc<Root>,
    /// The generator of the field in which it was computed, and the number as an element of that.
    source: Option<Arc<(Algebraic, Element)>>,
}

#[derive(Debug)]
struct Root {
    polynomial: Univariate,
    isolating: Cell,
    /// The narrowest cell found so far.
    refined: Mutex<Cell>,
}

/// The numbers between `index * 2^scale` and `(index + 1) * 2^scale`.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
struct Cell {
    index: Integer,
    scale: isize,
}

impl Cell {
    /// One of the `2^bits` equal parts.
    fn part(&self, bits: usize, offset: &Integer) -> Self {
        Self { index: (&self.index << bits) + offset, scale: self.scale - bits as isize }
    }

    fn interval(&self, bits: usize) -> Interval {
        let (low, high) = (self.index.clone(), &self.index + Integer::ONE);
        match usize::try_from(self.scale + bits as isize) {
            Ok(shift) => Interval { low: low << shift, high: high << shift, bits },
            Err(_) => {
                let low = low >> (self.scale + bits as isize).unsigned_abs();
                Interval { high: &low + Integer::ONE, low, bits }
            }
        }
    }

    fn exact_interval(&self) -> Interval {
        self.interval(self.scale.min(0).unsigned_abs())
    }

    /// Numbers with the signs of the values at both ends, and nearly their ratio: near enough for
    /// one step of refinement towards `goal` bits.
    fn values(
        &self,
        of: &Univariate,
        goal: usize,
        budget: &Budget,
    ) -> Result<(Integer, Integer), Reason> {
        let mut bits = goal.min(2 * self.scale.min(0).unsigned_abs()) + 32;
        loop {
            let Interval { low, high, .. } = self.interval(bits);
            let value =
                |end: Integer| Interval { low: end.clone(), high: end, bits }.apply(of, budget);
            let (low, high) = (value(low)?, value(high)?);
            if low.sign().is_some() && high.sign().is_some() {
                return Ok((low.low, high.low));
            }
            bits *= 2;
        }
    }
}

impl Algebraic {
    /// The real roots, ascending, of a primitive irreducible polynomial that is at least quadratic.
    ///
    /// Cells are halved until Descartes' rule of signs counts no root or one.
    pub(super) fn roots(polynomial: &Univariate, budget: &Budget) -> Result<Vec<Self>, Reason> {
        let scale = root_bound(polynomial);
        let mut pending = Vec::new();
        for side in [Integer::ONE, Integer::NEG_ONE] {
            // The polynomial that has the roots on this side of zero, mirrored, in (0, 1).
            let terms = polynomial.coefficients().iter().enumerate();
            let terms = terms.map(|(power, c)| (c * side.pow(power % 2)) << (power * scale));
            let whole = Cell { index: Integer::ZERO, scale: scale as isize };
            pending.push((side.clone(), whole, Univariate::new(terms.collect())));
        }
        let mut cells = Vec::new();
        while let Some((side, cell, local)) = pending.pop() {
            match descartes_bound(&local, budget)? {
                0 => {}
                1 if side.is_one() => cells.push(cell),
                1 => cells.push(Cell { index: -cell.index - Integer::ONE, ..cell }),
                _ => {
                    let terms = local.coefficients().iter().enumerate();
                    let lower = terms.map(|(power, c)| c << (local.degree() - power));
                    let lower = Univariate::new(lower.collect());
                    let upper = lower.clone().shifted(budget)?;
                    pending.push((side.clone(), cell.part(1, &Integer::ONE), upper));
                    pending.push((side, cell.part(1, &Integer::ZERO), lower));
                }
            }
        }
        cells.sort_by_cached_key(|cell| cell.exact_interval().ends().0);
        let root = |cell: Cell| Root {
            polynomial: polynomial.clone(),
            isolating: cell.clone(),
            refined: Mutex::new(cell),
        };
        Ok(cells
            .into_iter()
            .map(|cell| Self { root: Arc::new(root(cell)), source: None })
            .collect())
    }

    /// The one of those roots that ever narrower intervals close in on.
    pub(super) fn identify(
        polynomial: &Univariate,
        enclose: impl Fn(usize) -> Result<Interval, Reason>,
        budget: &Budget,
    ) -> Result<Self, Reason> {
        let mut candidates = Self::roots(polynomial, budget)?;
        for bits in precisions() {
            if candidates.len() <= 1 {
                break;
            }
            let target = enclose(bits)?;
            for candidate in std::mem::take(&mut candidates) {
                if candidate.interval(bits, budget)?.compare(&target).is_none() {
                    candidates.push(candidate);
                }
            }
        }
        candidates.pop().ok_or_else(lost)
    }

    pub(super) fn with_source(self, generator: &Self, element: &Element) -> Self {
        let generator = Self { root: generator.root.clone(), source: None };
        Self { source: Some(Arc::new((generator, element.clone()))), ..self }
    }

    pub(super) fn source(&self) -> Option<&(Self, Element)> {
        self.source.as_deref()
    }

    pub(crate) fn polynomial(&self) -> &Univariate {
        &self.root.polynomial
    }

    /// The coefficients of the minimal polynomial, constant first.
    pub(crate) fn coefficients(&self) -> &[Integer] {
        self.root.polynomial.coefficients()
    }

    /// A short interval that holds this root of the minimal polynomial and no other.
    pub(crate) fn between(&self) -> (Rational, Rational) {
        let bits = self.root.isolating.scale.min(-10).unsigned_abs();
        let interval = self.interval(bits, &Budget::unlimited());
        interval.unwrap_or_else(|_| self.root.isolating.exact_interval()).ends()
    }

    pub(super) fn sign(&self) -> Ordering {
        if self.root.isolating.index < Integer::ZERO { Ordering::Less } else { Ordering::Greater }
    }

    /// The interval of width `2^-bits` around the number.
    ///
    /// This is Abbott's quadratic refinement: the secant picks one of many parts, and their number
    /// is squared while it picks well.
    pub(super) fn interval(&self, bits: usize, budget: &Budget) -> Result<Interval, Reason> {
        let polynomial = &self.root.polynomial;
        let mut cell = self.root.refined.lock().unwrap_or_else(PoisonError::into_inner);
        let mut known = None;
        let mut step = (cell.scale.min(0).unsigned_abs() / 2).max(2);
        while let Ok(missing @ 1..) = usize::try_from(cell.scale + bits as isize) {
            let (low, high) =
                known.take().map_or_else(|| cell.values(polynomial, bits, budget), Ok)?;
            step = step.min(missing);
            budget.spend(4 * product_cost(step, low.bit_len()))?;
            let offset = ((&low).abs() << step) / (&low - &high).abs();
            let part = cell.part(step, &offset);
            let values = part.values(polynomial, bits, budget)?;
            if values.0.sign() != values.1.sign() {
                (*cell, known, step) = (part, Some(values), 2 * step);
            } else if step == 1 {
                *cell = cell.part(1, &(Integer::ONE - offset));
            } else {
                (known, step) = (Some((low, high)), step / 2);
            }
        }
        Ok(cell.interval(bits))
    }
}

pub(super) fn lost() -> Reason {
    Reason::Fault("an algebraic number was lost".to_owned())
}

/// A power of two above the size of every root (Fujiwara).
fn root_bound(polynomial: &Univariate) -> usize {
    let leading = polynomial.leading().bit_len();
    let lower = polynomial.coefficients().iter().rev().enumerate().skip(1);
    let sizes = lower.map(|(gap, c)| (c.bit_len() + 2).saturating_sub(leading).div_ceil(gap));
    sizes.max().unwrap_or(0) + 1
}

/// The number of roots in (0, 1) if that says 0 or 1, and otherwise at least that number.
fn descartes_bound(local: &Univariate, budget: &Budget) -> Result<usize, Reason> {
    // With at most one positive root, the values at the ends tell, and save a costly shift.
    if sign_changes(local) <= 1 {
        let at_one: Integer = local.coefficients().iter().sum();
        return Ok(usize::from(at_one.sign() != local.coefficient(0).sign()));
    }
    let reversed = Univariate::new(local.coefficients().iter().rev().cloned().collect());
    Ok(sign_changes(&reversed.shifted(budget)?))
}

fn sign_changes(polynomial: &Univariate) -> usize {
    let terms = polynomial.coefficients().iter().filter(|c| !c.is_zero());
    let mut signs: Vec<_> = terms.map(Integer::sign).collect();
    signs.dedup();
    signs.len() - 1
}

impl PartialEq for Algebraic {
    fn eq(&self, other: &Self) -> bool {
        self.root.isolating == other.root.isolating && self.root.polynomial == other.root.polynomial
    }
}

impl Eq for Algebraic {}

impl Hash for Algebraic {
    fn hash<H: Hasher>(&self, state: &mut H) {
        (&self.root.polynomial, &self.root.isolating).hash(state);
    }
}
