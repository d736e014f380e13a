//! Sums of unknowns to split cases on, where equations confine the solutions to a lattice.
//!
//! Splitting on single unknowns would walk along the equations for ever. Invariant: the coordinates
//! and the unknowns are whole combinations of each other, so a point is whole if its coordinates are.
//! The equations fix the first coordinates, and one of them that is not whole ends the proof at once.

use dashu::base::Abs;

use crate::base::budget::{Budget, Reason};
use crate::base::graph::ascending;
use crate::certificate::check::polynomial::{Polynomial, Product};
use crate::number::Integer;

/// `equations` are linear, and their constants do not matter. The method is Hermite's.
pub(super) fn adapted_to(
    equations: &[Polynomial],
    budget: &Budget,
) -> Result<Vec<Polynomial>, Reason> {
    let terms = equations.iter().flat_map(Polynomial::terms);
    let unknowns: Vec<&Product> =
        ascending(terms.map(|(unknown, _)| unknown).filter(|u| !u.is_empty()));
    // Each coordinate as a sum of the unknowns, and its coefficient in each equation.
    let mut free: Vec<(Polynomial, Vec<Integer>)> = Vec::new();
    for unknown in unknowns {
        let coefficient = |equation: &Polynomial| {
            let term = equation.terms().iter().find(|(product, _)| product == unknown);
            term.map_or(Integer::ZERO, |(_, coefficient)| coefficient.clone())
        };
        free.push((Polynomial::sum_of([unknown[0]]), equations.iter().map(coefficient).collect()));
    }
    let mut fixed: Vec<Polynomial> = Vec::new();
    for equation in 0..equations.len() {
        // Euclid's algorithm, until one free coordinate is left in the equation.
        while let Some(least) = (0..free.len())
            .filter(|&place| !free[place].1[equation].is_zero())
            .min_by_key(|&place| (&free[place].1[equation]).abs())
        {
            let (mut pivot, column) = free.swap_remove(least);
            for (other, own) in free.iter_mut().filter(|(_, own)| !own[equation].is_zero()) {
                budget.spend(column.len() + pivot.size() + other.size())?;
                let quotient = &own[equation] / &column[equation];
                own.iter_mut().zip(&column).for_each(|(entry, by)| *entry -= &quotient * by);
                pivot = pivot.terms().iter().cloned().chain(other.scaled(&quotient)).collect();
            }
            if free.iter().all(|(_, own)| own[equation].is_zero()) {
                fixed.push(pivot);
            } else {
                free.push((pivot, column));
            }
        }
    }
    Ok(fixed.into_iter().chain(free.into_iter().map(|(coordinate, _)| coordinate)).collect())
}
