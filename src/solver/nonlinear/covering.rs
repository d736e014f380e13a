//! Cylindrical algebraic covering (Ábrahám, Davenport, England and Kremer), with Lazard's projection.
//!
//! Unknowns get values one by one. When every value of the next unknown is excluded, the reasons are
//! projected into an interval of values of the last one that fail likewise.
//!
//! Invariant: an exclusion holds no solution, and stays so while the earlier coordinates move
//! through any cell in which its lower factors, and the projections of the others, keep their Lazard
//! valuation. That needs no condition on the input (McCallum, Parusiński and Paunescu).

use std::collections::BTreeSet;

use rustc_hash::FxHashMap;

use super::projection::{FactorId, Factors, Projection};
use super::{Constraint, Decision, Point, Relation};
use crate::base::budget::{Budget, Reason};
use crate::number::{Element, Real};

/// Which points are searched.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Cells {
    /// Those of cells of full dimension, which are rational. They meet every open set.
    Open,
    All,
}

/// A gap in the real line: an end of an interval.
#[derive(Clone, Debug, PartialEq, Eq)]
enum End {
    Bottom,
    Below(Real),
    Above(Real),
    Top,
}

impl End {
    fn number(&self) -> Option<&Real> {
        match self {
            Self::Below(number) | Self::Above(number) => Some(number),
            Self::Bottom | Self::Top => None,
        }
    }

    fn precedes(&self, other: &Self, budget: &Budget) -> Result<bool, Reason> {
        Ok(match (self, other) {
            (Self::Top, _) | (_, Self::Bottom) => false,
            (Self::Bottom, _) | (_, Self::Top) => true,
            (Self::Below(a), Self::Above(b)) => a.compare(b, budget)?.is_le(),
            (Self::Below(a) | Self::Above(a), Self::Below(b) | Self::Above(b)) => {
                a.compare(b, budget)?.is_lt()
            }
        })
    }
}

/// Values of one unknown that extend to no solution.
struct Exclusion {
    low: End,
    high: End,
    cause: Cause,
}

#[derive(Clone, Default)]
struct Cause {
    factors: BTreeSet<FactorId>,
    constraints: BTreeSet<usize>,
}

/// A factor above a point.
struct Fibre {
    residue: Vec<Element>,
    roots: Vec<Real>,
}

/// The search for one unknown's value.
struct Level {
    /// The values of the earlier unknowns.
    point: Point,
    exclusions: Vec<Exclusion>,
    fibres: FxHashMap<FactorId, Fibre>,
    /// The value that the later levels are trying to extend.
    sample: Real,
}

/// What is left of the line.
enum Remainder {
    /// The indices of exclusions that cover it, from left to right, none within another.
    Nothing(Vec<usize>),
    Sample(Real),
}

pub(super) struct Covering<'a> {
    pub(super) unknowns: usize,
    /// None is constant.
    pub(super) constraints: &'a [Constraint],
    pub(super) cells: Cells,
    pub(super) factors: &'a mut Factors,
    pub(super) budget: &'a Budget,
}

impl Covering<'_> {
    pub(super) fn decide(mut self) -> Result<Decision, Reason> {
        let factored = self.constraints.iter().map(|c| self.factors.of(&c.polynomial, self.budget));
        let factored: Vec<_> = factored.collect::<Result<_, _>>()?;
        let mut earlier: Vec<Level> = Vec::new();
        let mut level = self.enter(Point::default(), &factored)?;
        loop {
            match self.remainder(&level)? {
                Remainder::Sample(sample) => {
                    let point = self.extend(&level, &sample)?;
                    if point.coordinates.len() == self.unknowns {
                        return Ok(Decision::Solution(point));
                    }
                    earlier.push(Level { sample, ..level });
                    level = self.enter(point, &factored)?;
                }
                Remainder::Nothing(cover) => {
                    let Some(mut parent) = earlier.pop() else {
                        let blamed =
                            cover.iter().flat_map(|&i| &level.exclusions[i].cause.constraints);
                        return Ok(Decision::Conflict(blamed.copied().collect()));
                    };
                    let cause = self.characterise(&level, &cover)?;
                    let exclusion = self.exclusion_around_sample(&mut parent, cause)?;
                    parent.exclusions.push(exclusion);
                    level = parent;
                }
            }
        }
    }

    /// Starts on the next unknown, by excluding where its own constraints fail.
    fn enter(&self, point: Point, factored: &[Vec<FactorId>]) -> Result<Level, Reason> {
        let unknown = point.coordinates.len();
        let mut level = Level {
            point,
            exclusions: Vec::new(),
            fibres: FxHashMap::default(),
            sample: Real::ZERO,
        };
        for (index, constraint) in self.constraints.iter().enumerate() {
            if constraint.polynomial.main_unknown() == Some(unknown) {
                let factors = factored[index].iter().copied().collect();
                let cause = Cause { factors, constraints: BTreeSet::from([index]) };
                self.exclude_failures(&mut level, constraint, &cause)?;
            }
        }
        Ok(level)
    }

    fn exclude_failures(
        &self,
        level: &mut Level,
        constraint: &Constraint,
        cause: &Cause,
    ) -> Result<(), Reason> {
        let budget = self.budget;
        let mut roots = self.roots(level, cause)?;
        Real::sort(&mut roots, budget)?;
        let (field, fibre) =
            (&level.point.field, level.point.fibre(&constraint.polynomial, budget)?);
        let mut exclude =
            |low, high| level.exclusions.push(Exclusion { low, high, cause: cause.clone() });
        for gap in 0..=roots.len() {
            let (below, above) = (gap.checked_sub(1).map(|index| &roots[index]), roots.get(gap));
            let inside = Element::from(&Real::rational_between(below, above, budget)?);
            if !constraint
                .relation
                .admits(field.sign(&field.evaluate(&fibre, &inside, budget)?, budget)?)
            {
                exclude(
                    below.cloned().map_or(End::Bottom, End::Above),
                    above.cloned().map_or(End::Top, End::Below),
                );
            }
            if let (Some(root), Relation::Positive) = (above, constraint.relation) {
                exclude(End::Below(root.clone()), End::Above(root.clone()));
            }
        }
        Ok(())
    }

    /// The roots above the level's point of the factors in a cause, whose fibres it then keeps.
    fn roots(&self, level: &mut Level, cause: &Cause) -> Result<Vec<Real>, Reason> {
        let mut roots = Vec::new();
        for &id in &cause.factors {
            if self.factors.level(id) < level.point.coordinates.len() {
                continue;
            }
            if !level.fibres.contains_key(&id) {
                let residue = level.point.residue(self.factors.polynomial(id), self.budget)?;
                let roots = level.point.field.roots(&residue, self.budget)?;
                level.fibres.insert(id, Fibre { residue, roots });
            }
            roots.extend_from_slice(&level.fibres[&id].roots);
        }
        Ok(roots)
    }

    /// Sweeps the line from the left. Of the values that remain, the simplest kind is the sample.
    fn remainder(&self, level: &Level) -> Result<Remainder, Reason> {
        let budget = self.budget;
        let mut cover: Vec<usize> = Vec::new();
        let mut isolated: Vec<&Real> = Vec::new();
        let mut reached = End::Bottom;
        while reached != End::Top {
            let (mut furthest, mut next_start) = (None::<usize>, &End::Top);
            for (index, exclusion) in level.exclusions.iter().enumerate() {
                let best = furthest.map_or(&reached, |best| &level.exclusions[best].high);
                if reached.precedes(&exclusion.low, budget)? {
                    if exclusion.low.precedes(next_start, budget)? {
                        next_start = &exclusion.low;
                    }
                } else if best.precedes(&exclusion.high, budget)? {
                    furthest = Some(index);
                }
            }
            reached = match (furthest, reached.number(), next_start.number()) {
                (Some(index), ..) => {
                    let Exclusion { low, high, .. } = &level.exclusions[index];
                    let is_point = low.number().is_some() && low.number() == high.number();
                    cover.extend((self.cells == Cells::All || !is_point).then_some(index));
                    high.clone()
                }
                (None, Some(low), Some(high)) if low == high => {
                    isolated.extend((self.cells == Cells::All).then_some(high));
                    next_start.clone()
                }
                (None, low, high) => {
                    return Ok(Remainder::Sample(
                        Real::rational_between(low, high, budget)?.into(),
                    ));
                }
            };
        }
        let simplest = isolated.into_iter().min_by_key(|number| number.degree());
        Ok(simplest.map_or(Remainder::Nothing(cover), |number| Remainder::Sample(number.clone())))
    }

    fn extend(&self, level: &Level, sample: &Real) -> Result<Point, Reason> {
        let vanishing = level.fibres.iter().filter(|(_, fibre)| fibre.roots.contains(sample));
        let simplest = vanishing.min_by_key(|&(id, fibre)| (fibre.residue.len(), *id));
        level.point.extended(sample, simplest.map(|(_, fibre)| &fibre.residue[..]), self.budget)
    }

    /// The factors in earlier unknowns that keep a cover whole.
    fn characterise(&mut self, level: &Level, cover: &[usize]) -> Result<Cause, Reason> {
        let cover: Vec<&Exclusion> = cover.iter().map(|&index| &level.exclusions[index]).collect();
        let mut cause = Cause::default();
        let mut own = BTreeSet::new();
        let mut crossings = Vec::new();
        for (place, exclusion) in cover.iter().enumerate() {
            cause.constraints.extend(&exclusion.cause.constraints);
            for &id in &exclusion.cause.factors {
                let Some(fibre) = level.fibres.get(&id) else {
                    cause.factors.insert(id);
                    continue;
                };
                own.insert(id);
                crossings.extend(
                    self.kept_outside(level, exclusion, fibre)?
                        .into_iter()
                        .map(|bound| (bound, id)),
                );
            }
            // The exclusion must stay connected, and must go on touching the next.
            let high = bound(level, exclusion, &exclusion.high);
            for either in cover[place..].iter().take(2) {
                crossings.extend(high.zip(bound(level, either, &either.low)));
            }
        }
        let mut projections: BTreeSet<Projection> = BTreeSet::new();
        projections.extend(
            own.iter().flat_map(|&id| [Projection::Leading(id), Projection::Discriminant(id)]),
        );
        // Trailing coefficients matter only where a factor might vanish on a whole line (Brown and McCallum).
        if self.some_degree_drops(level, &own)? {
            projections.extend(own.iter().map(|&id| Projection::Trailing(id)));
        }
        crossings.retain(|(a, b)| a != b);
        projections
            .extend(crossings.into_iter().map(|(a, b)| Projection::Resultant(a.min(b), a.max(b))));
        for projection in projections {
            cause.factors.extend(self.factors.project(projection, self.budget)?);
        }
        Ok(cause)
    }

    /// The bounds of an exclusion that the roots of one of its factors must not cross.
    fn kept_outside(
        &self,
        level: &Level,
        exclusion: &Exclusion,
        fibre: &Fibre,
    ) -> Result<Vec<FactorId>, Reason> {
        let mut bounds = Vec::new();
        for root in &fibre.roots {
            let is_below = match exclusion.low.number() {
                Some(low) => root.compare(low, self.budget)?.is_le(),
                None => false,
            };
            bounds.extend(bound(
                level,
                exclusion,
                if is_below { &exclusion.low } else { &exclusion.high },
            ));
        }
        Ok(bounds)
    }

    fn some_degree_drops(&self, level: &Level, own: &BTreeSet<FactorId>) -> Result<bool, Reason> {
        for &id in own {
            let factor = self.factors.polynomial(id);
            let degree = factor.degree_in(self.factors.level(id)) as usize;
            if level.point.fibre(factor, self.budget)?.len() <= degree {
                return Ok(true);
            }
        }
        Ok(false)
    }

    fn exclusion_around_sample(
        &self,
        level: &mut Level,
        cause: Cause,
    ) -> Result<Exclusion, Reason> {
        let (mut low, mut high) = (End::Bottom, End::Top);
        for root in self.roots(level, &cause)? {
            let order = root.compare(&level.sample, self.budget)?;
            let (below, above) = (End::Below(root.clone()), End::Above(root));
            if order.is_eq() {
                return Ok(Exclusion { low: below, high: above, cause });
            } else if order.is_lt() && low.precedes(&above, self.budget)? {
                low = above;
            } else if order.is_gt() && below.precedes(&high, self.budget)? {
                high = below;
            }
        }
        Ok(Exclusion { low, high, cause })
    }
}

/// The factor whose root is taken to define a finite end of an exclusion.
fn bound(level: &Level, exclusion: &Exclusion, end: &End) -> Option<FactorId> {
    let number = end.number()?;
    let fibres =
        exclusion.cause.factors.iter().filter_map(|&id| Some((id, level.fibres.get(&id)?)));
    let defining = fibres.filter(|(_, fibre)| fibre.roots.contains(number));
    defining.min_by_key(|(_, fibre)| fibre.residue.len()).map(|(id, _)| id)
}
