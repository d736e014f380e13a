//! Reaches a point with algebraic coordinates, by mixing rational distributions.
//!
//! Write the coordinates as polynomials in the field's generator, and replace its powers by nearby
//! rationals. Every rational linear equation that holds of the point holds of the result. So if the
//! point is reachable, the corners of a small enough simplex around it are too.

use indexmap::IndexMap;

use super::programme::Programme;
use super::relaxation::Bound;
use super::witness::Share;
use crate::base::budget::{Budget, Reason};
use crate::number::{Element, Field, Integer, Rational, Real};
use crate::solver::nonlinear::Point;
use crate::solver::onestep::Selection;

/// The precision of the first simplex. Each has twice the last.
const FIRST_BITS: usize = 16;

/// A distribution with at least these values of the unknowns, or a cut that the point breaks.
pub(super) fn reach(
    programme: &Programme,
    point: &Point,
    budget: &Budget,
) -> Result<Result<Vec<Share>, Bound>, Reason> {
    let field = &point.field;
    let mut bits = FIRST_BITS;
    'simplex: loop {
        let mut mixed: IndexMap<Selection, Element> = IndexMap::new();
        for Corner { powers, weight } in simplex(field, bits, budget)? {
            budget.spend(powers.len() * point.coordinates.len())?;
            let targets: Vec<Rational> =
                point.coordinates.iter().map(|c| c.with_powers(&powers)).collect();
            match programme.reach(&targets, budget)? {
                Ok(distribution) => {
                    for (selection, share) in distribution {
                        let sum = mixed.entry(selection).or_insert_with(Element::zero);
                        *sum = sum.add(&weight.scaled(&share, budget)?, budget)?;
                    }
                }
                Err(cut)
                    if field.degree() == 1
                        || !point.satisfies(&cut.constraint(budget)?, budget)? =>
                {
                    return Ok(Err(cut));
                }
                Err(_) => {
                    bits *= 2;
                    continue 'simplex;
                }
            }
        }
        let mut mixed = Vec::from_iter(mixed);
        while field.degree() > 1
            && let Some(dependency) = dependency(&mixed, programme.positions(), budget)?
        {
            shift(&mut mixed, &dependency, field, budget)?;
        }
        return shares(mixed, field, budget).map(Ok);
    }
}

struct Corner {
    /// What stands for each power of the generator, from the 0th.
    powers: Vec<Rational>,
    /// Positive. The weights sum to 1, and the weighted corners to the true powers.
    weight: Element,
}

fn simplex(field: &Field, bits: usize, budget: &Budget) -> Result<Vec<Corner>, Reason> {
    let step = Rational::ONE / (Integer::ONE << bits);
    let edge = &step * Integer::from(4 * field.degree());
    let mut base = Corner { powers: vec![Rational::ONE], weight: Element::one() };
    let mut weights = Vec::new();
    for exponent in 1..field.degree() {
        let power = Element::basis(exponent);
        let below = &step * field.approximate(&power, bits, budget)?;
        let weight =
            power.sub(&(&below).into(), budget)?.scaled(&(Rational::ONE / &edge), budget)?;
        base.weight = base.weight.sub(&weight, budget)?;
        base.powers.push(below);
        weights.push(weight);
    }
    let mut corners = Vec::new();
    for (weight, exponent) in weights.into_iter().zip(1..) {
        let mut powers = base.powers.clone();
        powers[exponent] += &edge;
        corners.push(Corner { powers, weight });
    }
    corners.push(base);
    Ok(corners)
}

/// Changes of weight, one of them positive, that change neither a measure nor the total.
fn dependency(
    mixed: &[(Selection, Element)],
    positions: usize,
    budget: &Budget,
) -> Result<Option<Vec<Rational>>, Reason> {
    // Gaussian elimination. A row has the measures, the total, and how it is made of the selections.
    let mut pivots: Vec<(usize, Vec<Rational>)> = Vec::new();
    for (index, (selection, _)) in mixed.iter().enumerate() {
        let mut row = vec![Rational::ZERO; positions + 1 + mixed.len()];
        let ones = selection
            .iter()
            .map(|position| position.index())
            .chain([positions, positions + 1 + index]);
        ones.for_each(|column| row[column] = Rational::ONE);
        for (column, pivot) in &pivots {
            budget.spend(4 * row.len())?;
            let factor = &row[*column] / &pivot[*column];
            row.iter_mut().zip(pivot).for_each(|(entry, other)| *entry -= &factor * other);
        }
        match row[..=positions].iter().position(|entry| !entry.is_zero()) {
            Some(column) => pivots.push((column, row)),
            None => return Ok(Some(row.split_off(positions + 1))),
        }
    }
    Ok(None)
}

/// Takes away as much of a dependency as the weights allow, so that a selection goes (Carathéodory).
fn shift(
    mixed: &mut Vec<(Selection, Element)>,
    dependency: &[Rational],
    field: &Field,
    budget: &Budget,
) -> Result<(), Reason> {
    let mut most: Option<Element> = None;
    for ((_, weight), change) in
        mixed.iter().zip(dependency).filter(|(_, change)| **change > Rational::ZERO)
    {
        let allowed = weight.scaled(&(Rational::ONE / change), budget)?;
        most = match most {
            Some(most) if field.sign(&allowed.sub(&most, budget)?, budget)?.is_ge() => Some(most),
            _ => Some(allowed),
        };
    }
    let most = most.expect("a dependency has a positive change");
    for ((_, weight), change) in mixed.iter_mut().zip(dependency) {
        *weight = weight.sub(&most.scaled(change, budget)?, budget)?;
    }
    mixed.retain(|(_, weight)| !weight.is_zero());
    Ok(())
}

fn shares(
    mixed: Vec<(Selection, Element)>,
    field: &Field,
    budget: &Budget,
) -> Result<Vec<Share>, Reason> {
    let mut sum = Element::zero();
    let mut shares: Vec<Share> = Vec::with_capacity(mixed.len());
    for (selection, weight) in mixed {
        sum = sum.add(&weight, budget)?;
        let weight: Real = field.to_real(&weight, budget)?;
        let end = if shares.is_empty() { weight.clone() } else { field.to_real(&sum, budget)? };
        shares.push(Share { selection, weight, end });
    }
    Ok(shares)
}
