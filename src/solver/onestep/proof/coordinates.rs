//! Sums of unknowns to split cases on, where some rows are bounded although the unknowns are not.
//!
//! Splitting on single unknowns would walk along those rows for ever. Invariant: the coordinates
//! and the unknowns are whole combinations of each other, so a point is whole if its coordinates are.
//! The first coordinates are combinations of the rows, so they have finitely many cases.

use dashu::base::Abs;

use crate::base::budget::{Budget, Reason};
use crate::base::graph::ascending;
use crate::certificate::check::polynomial::{Polynomial, Product};
use crate::number::Integer;

/// The rows are linear, with the narrowest first. The method is Hermite's.
pub(super) fn adapted_to(rows: &[Polynomial], budget: &Budget) -> Result<Vec<Polynomial>, Reason> {
    let terms = rows.iter().flat_map(Polynomial::terms);
    let unknowns: Vec<&Product> =
        ascending(terms.map(|(unknown, _)| unknown).filter(|u| !u.is_empty()));
    // Each coordinate as a sum of the unknowns, and its coefficient in each row.
    let mut free: Vec<(Polynomial, Vec<Integer>)> = Vec::new();
    for unknown in unknowns {
        let coefficient = |row: &Polynomial| {
            let term = row.terms().iter().find(|(product, _)| product == unknown);
            term.map_or(Integer::ZERO, |(_, coefficient)| coefficient.clone())
        };
        free.push((Polynomial::sum_of([unknown[0]]), rows.iter().map(coefficient).collect()));
    }
    let mut bounded: Vec<Polynomial> = Vec::new();
    for row in 0..rows.len() {
        // Euclid's algorithm, until one free coordinate is left in the row.
        while let Some(least) = (0..free.len())
            .filter(|&place| !free[place].1[row].is_zero())
            .min_by_key(|&place| (&free[place].1[row]).abs())
        {
            let (mut pivot, column) = free.swap_remove(least);
            for (other, own) in free.iter_mut().filter(|(_, own)| !own[row].is_zero()) {
                budget.spend(column.len() + pivot.size() + other.size())?;
                let quotient = &own[row] / &column[row];
                own.iter_mut().zip(&column).for_each(|(entry, by)| *entry -= &quotient * by);
                pivot = pivot.terms().iter().cloned().chain(other.scaled(&quotient)).collect();
            }
            if free.iter().all(|(_, own)| own[row].is_zero()) {
                bounded.push(pivot);
            } else {
                free.push((pivot, column));
            }
        }
    }
    Ok(bounded.into_iter().chain(free.into_iter().map(|(coordinate, _)| coordinate)).collect())
}
