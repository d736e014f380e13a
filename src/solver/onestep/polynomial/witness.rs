//! Puts the distributions of independent parts together, and drops the positions that are not needed.

use super::condition::Condition;
use super::estimate::{BITS, Estimate, UNIT};
use crate::base::budget::{Budget, Reason};
use crate::number::Real;
use crate::solver::onestep::{Position, Selection, Shape, Witness};

/// A selection, with its stretch of the interval from 0 to 1. A distribution is a row of them.
#[derive(Clone, Debug)]
pub(super) struct Share {
    pub(super) selection: Selection,
    /// Positive.
    pub(super) weight: Real,
    /// The sum of the weights so far.
    pub(super) end: Real,
}

impl Share {
    pub(super) fn whole(selection: Selection) -> Self {
        Self { selection, weight: Real::ONE, end: Real::ONE }
    }
}

/// A distribution with these two as its marginals, and fewer selections than they have together.
pub(super) fn overlay(
    first: &[Share],
    second: &[Share],
    budget: &Budget,
) -> Result<Vec<Share>, Reason> {
    let mut shares: Vec<Share> = Vec::with_capacity(first.len() + second.len());
    let (mut i, mut j) = (0, 0);
    // Whether the last share ended where one of the first did, and where one of the second did.
    let mut fresh = (true, true);
    while let (Some(a), Some(b)) = (first.get(i), second.get(j)) {
        let order = a.end.compare(&b.end, budget)?;
        let end = if order.is_le() { &a.end } else { &b.end };
        let weight = match shares.last() {
            _ if fresh.0 && order.is_le() => a.weight.clone(),
            _ if fresh.1 && order.is_ge() => b.weight.clone(),
            last => end.sub(last.map_or(&Real::ZERO, |last| &last.end), budget)?,
        };
        shares.push(Share {
            selection: [&a.selection[..], &b.selection].concat(),
            weight,
            end: end.clone(),
        });
        fresh = (order.is_le(), order.is_ge());
        i += usize::from(fresh.0);
        j += usize::from(fresh.1);
    }
    Ok(shares)
}

/// Drops a position from a selection wherever estimates show that the conditions survive it.
pub(super) fn trim(
    mut shares: Vec<Share>,
    positions: usize,
    conditions: &[Condition],
    budget: &Budget,
) -> Result<Witness, Reason> {
    let estimates: Vec<Estimate> = conditions.iter().map(Estimate::new).collect();
    let mut users: Vec<Vec<&Estimate>> = vec![Vec::new(); positions];
    for (condition, estimate) in conditions.iter().zip(&estimates) {
        condition.measures().for_each(|position| users[position].push(estimate));
    }
    // Rounded down, so that the measures are too.
    let mut weights = Vec::with_capacity(shares.len());
    let mut measures = vec![0; positions];
    for share in &shares {
        let weight =
            u64::try_from(share.weight.floor_scaled(BITS, budget)?).map_or(0, |w| w.min(UNIT));
        share.selection.iter().for_each(|position| measures[position.index()] += weight);
        weights.push(weight);
    }
    for (share, weight) in shares.iter_mut().zip(weights) {
        budget.spend(
            share.selection.iter().flat_map(|p| &users[p.index()]).map(|e| e.cost()).sum(),
        )?;
        share.selection.sort_unstable();
        share.selection.retain(|position: &Position| {
            measures[position.index()] -= weight;
            let needed =
                !users[position.index()].iter().all(|user| user.must_hold(|p| measures[p]));
            measures[position.index()] += if needed { weight } else { 0 };
            needed
        });
    }
    merge(shares, budget)
}

/// Joins equal selections, unless their weights are irrational and so costly to add.
fn merge(mut shares: Vec<Share>, budget: &Budget) -> Result<Witness, Reason> {
    budget.spend(shares.len())?;
    shares.sort_by(|a, b| a.selection.cmp(&b.selection));
    shares.dedup_by(|later, earlier| match (&later.weight, &mut earlier.weight) {
        (Real::Rational(weight), Real::Rational(sum)) if later.selection == earlier.selection => {
            *sum += weight;
            true
        }
        _ => false,
    });
    let (selections, weights) =
        shares.into_iter().map(|share| (share.selection, share.weight)).unzip();
    Ok(Witness { selections, shape: Shape::Weights(weights) })
}
