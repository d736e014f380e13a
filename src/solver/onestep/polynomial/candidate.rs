//! Guesses at rational solutions of a relaxation. Each is verified before it is returned.

use super::estimate::UNIT;
use super::region::{Region, bisect};
use super::relaxation::{Bound, Relaxation, Side};
use crate::base::budget::{Budget, Reason};
use crate::number::{Rational, Real};
use crate::solver::nonlinear::Point;

/// Denominators that a point is rounded to, coarsest first. Each divides the next.
const GRIDS: [u64; 9] = [2, 4, 12, 60, 840, 840 << 6, 840 << 14, 840 << 28, 840 << 50];

/// The largest denominator with which a region's simplest point is worth a try.
const SIMPLE: u64 = 48;

/// Halvings of a region's diagonal in the search for where a demand starts to hold.
const BISECTIONS: usize = 16;

/// A number from 0 to 1.
#[derive(Clone, Copy)]
struct Fraction {
    numerator: u64,
    denominator: u64,
}

impl Fraction {
    /// The first fraction with this denominator from `value / UNIT` on.
    fn from(value: u64, denominator: u64) -> Self {
        let numerator = (u128::from(value) * u128::from(denominator)).div_ceil(UNIT.into());
        Self { numerator: numerator as u64, denominator }
    }

    fn seen_by(self, side: Side) -> Self {
        match side {
            Side::Demand => self,
            Side::Cut => Self { numerator: self.denominator - self.numerator, ..self },
        }
    }

    fn below(self) -> u64 {
        (u128::from(self.numerator) * u128::from(UNIT) / u128::from(self.denominator)) as u64
    }

    fn exact(self) -> Real {
        Rational::from_parts(self.numerator.into(), self.denominator.into()).into()
    }
}

pub(super) fn find(
    relaxation: &Relaxation,
    region: &Region,
    budget: &Budget,
) -> Result<Option<Point>, Reason> {
    let cost = relaxation.bounds.iter().map(|bound| bound.estimate.cost()).sum::<usize>();
    budget.spend(cost * BISECTIONS / 2 + 8 * relaxation.unknowns)?;
    let (short, enough) = frontier(relaxation, region);
    if relaxation.side(Side::Cut).all(|cut| cut.estimate.may_hold(|unknown| UNIT - short[unknown]))
    {
        // Coarse points overshoot, and on wide states that costs many cuts.
        let coarsest = (relaxation.side(Side::Cut).count() / 2).min(4);
        for &grid in &GRIDS[coarsest..] {
            for point in [&short, &enough] {
                budget.spend(cost)?;
                let rounded: Vec<Fraction> =
                    point.iter().map(|&value| Fraction::from(value, grid)).collect();
                if let Some(point) = verified(relaxation, &rounded, budget)? {
                    return Ok(Some(point));
                }
            }
        }
    }
    let simplest = |unknown| {
        let fractions = (1..=SIMPLE)
            .map(|denominator| Fraction::from(region.worst(Side::Demand, unknown), denominator));
        let high = u128::from(region.best(Side::Demand, unknown));
        fractions.into_iter().find(|f| {
            u128::from(f.numerator) * u128::from(UNIT) <= high * u128::from(f.denominator)
        })
    };
    match (0..relaxation.unknowns).map(simplest).collect::<Option<Vec<_>>>() {
        Some(point) => verified(relaxation, &point, budget),
        None => Ok(None),
    }
}

/// Two points near where the demands start to hold, as each moves up the region's diagonal: one
/// just short of that, and one just past it.
fn frontier(relaxation: &Relaxation, region: &Region) -> (Vec<u64>, Vec<u64>) {
    let along = |share: u64, unknown| {
        let step = u128::from(region.width(unknown)) * u128::from(share) / u128::from(UNIT);
        region.worst(Side::Demand, unknown) + step as u64
    };
    let mut short: Vec<u64> = (0..relaxation.unknowns).map(|unknown| along(0, unknown)).collect();
    let mut enough = short.clone();
    for demand in relaxation.side(Side::Demand) {
        let holds =
            |share| demand.estimate.must_hold(|unknown| along(share, unknown).max(short[unknown]));
        let (failing, passing) = bisect(0, UNIT, BISECTIONS, holds);
        for &unknown in &demand.unknowns {
            short[unknown] = short[unknown].max(along(failing, unknown));
            enough[unknown] = enough[unknown].max(along(passing, unknown));
        }
    }
    (short, enough)
}

fn verified(
    relaxation: &Relaxation,
    point: &[Fraction],
    budget: &Budget,
) -> Result<Option<Point>, Reason> {
    let below: Vec<[u64; 2]> = point
        .iter()
        .map(|f| [Side::Demand, Side::Cut].map(|side| f.seen_by(side).below()))
        .collect();
    let may_hold = |bound: &Bound| {
        bound.estimate.may_hold(|unknown| UNIT - below[unknown][1 - bound.side as usize])
    };
    if !relaxation.bounds.iter().all(may_hold) {
        return Ok(None);
    }
    let exact = [Side::Demand, Side::Cut]
        .map(|side| Vec::from_iter(point.iter().map(|f| f.seen_by(side).exact())));
    for bound in &relaxation.bounds {
        let side = bound.side as usize;
        if !bound.estimate.must_hold(|unknown| below[unknown][side])
            && !bound.condition.holds(&exact[side], &exact[1 - side], budget)?
        {
            return Ok(None);
        }
    }
    Ok(Some(Point::rational(exact[0].iter().filter_map(Real::as_rational))))
}
