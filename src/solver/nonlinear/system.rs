//! A conjunction of polynomial constraints, and the steps that make it smaller before it is covered.

use std::cmp::{Ordering, Reverse};
use std::collections::BTreeSet;

use super::covering::{Cells, Covering};
use super::projection::Factors;
use super::{Point, Polynomial};
use crate::base::budget::{Budget, Reason};
use crate::number::{Element, Integer, Rational};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Relation {
    Positive,
    NotNegative,
    Zero,
}

impl Relation {
    pub(crate) fn above(strict: bool) -> Self {
        if strict { Self::Positive } else { Self::NotNegative }
    }

    pub(crate) fn admits(self, sign: Ordering) -> bool {
        match self {
            Self::Positive => sign.is_gt(),
            Self::NotNegative => sign.is_ge(),
            Self::Zero => sign.is_eq(),
        }
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Constraint {
    pub(crate) polynomial: Polynomial,
    pub(crate) relation: Relation,
}

#[derive(Clone, Debug)]
pub(crate) struct System {
    /// Unknowns are numbered from 0 up to this.
    pub(crate) unknowns: usize,
    pub(crate) constraints: Vec<Constraint>,
}

#[derive(Clone, Debug)]
pub(crate) enum Decision {
    /// It is rational if some solution makes no constraint tight.
    Solution(Point),
    /// Indices of constraints that have no common solution.
    Conflict(BTreeSet<usize>),
}

/// `unknown = numerator / denominator`, with a positive denominator.
struct Definition {
    unknown: usize,
    numerator: Polynomial,
    denominator: Integer,
}

/// A system on its way to fewer unknowns.
struct Reduction {
    /// Each with the given constraints that it follows from.
    constraints: Vec<(Constraint, BTreeSet<usize>)>,
    definitions: Vec<Definition>,
}

impl System {
    /// Decides the system, given time.
    pub(crate) fn decide(&self, budget: &Budget) -> Result<Decision, Reason> {
        let sourced =
            self.constraints.iter().cloned().zip((0..).map(|index| BTreeSet::from([index])));
        let mut reduction = Reduction { constraints: sourced.collect(), definitions: Vec::new() };
        loop {
            if let Some(conflict) = reduction.drop_constants() {
                return Ok(Decision::Conflict(conflict));
            }
            reduction.merge_opposites(budget)?;
            if !reduction.eliminate_one(budget)? {
                break;
            }
        }
        let order = reduction.order();
        let renamed = reduction.constraints.iter().map(|(constraint, _)| {
            let place = |unknown| order.iter().take_while(|&&other| other != unknown).count();
            Constraint { polynomial: constraint.polynomial.renamed(place), ..*constraint }
        });
        match cover(order.len(), &Vec::from_iter(renamed), budget)? {
            Decision::Conflict(blamed) => {
                let sources = blamed.iter().flat_map(|&index| &reduction.constraints[index].1);
                Ok(Decision::Conflict(sources.copied().collect()))
            }
            Decision::Solution(reduced) => {
                let point = reduction.restore(reduced, &order, self.unknowns, budget)?;
                if !self.holds_at(&point, budget)? {
                    return Err(Reason::Fault("a sample point breaks a constraint".to_owned()));
                }
                Ok(Decision::Solution(point))
            }
        }
    }

    pub(super) fn holds_at(&self, point: &Point, budget: &Budget) -> Result<bool, Reason> {
        for constraint in &self.constraints {
            if !point.satisfies(constraint, budget)? {
                return Ok(false);
            }
        }
        Ok(true)
    }
}

/// Searches the open cells first, since they need no algebraic numbers and are often enough.
fn cover(unknowns: usize, constraints: &[Constraint], budget: &Budget) -> Result<Decision, Reason> {
    if constraints.is_empty() {
        return Ok(Decision::Solution(Point::default()));
    }
    let mut factors = Factors::default();
    let mut search = |constraints: &[Constraint], cells| {
        Covering { unknowns, constraints, cells, factors: &mut factors, budget }.decide()
    };
    if unknowns > 1 && constraints.iter().all(|c| c.relation != Relation::Zero) {
        let blamed = match search(constraints, Cells::Open)? {
            Decision::Conflict(blamed) => blamed,
            solution => return Ok(solution),
        };
        // An open set that meets a polyhedron with an interior meets that interior.
        let weak = blamed.iter().map(|&index| &constraints[index]);
        let weak: Vec<_> = weak.filter(|c| c.relation == Relation::NotNegative).cloned().collect();
        if weak.iter().all(|c| c.polynomial.is_linear())
            && matches!(search(&weak, Cells::Open)?, Decision::Solution(_))
        {
            return Ok(Decision::Conflict(blamed));
        }
    }
    search(constraints, Cells::All)
}

impl Reduction {
    /// Drops the constraints without unknowns, and tells the sources of one that is false.
    fn drop_constants(&mut self) -> Option<BTreeSet<usize>> {
        let constants =
            self.constraints.extract_if(.., |(c, _)| c.polynomial.main_unknown().is_none());
        let mut false_ones = constants
            .filter(|(c, _)| !c.relation.admits(c.polynomial.leading().cmp(&Integer::ZERO)));
        false_ones.next().map(|(_, sources)| sources)
    }

    /// Turns `p >= 0` and `-p >= 0` into an equation.
    fn merge_opposites(&mut self, budget: &Budget) -> Result<(), Reason> {
        let mut merged: Vec<(Constraint, BTreeSet<usize>)> = Vec::new();
        for (mut constraint, sources) in std::mem::take(&mut self.constraints) {
            budget.spend(merged.len())?;
            let content = constraint.polynomial.integer_content(budget)?;
            constraint.polynomial = constraint.polynomial.map(|c| c / &content);
            let opposite = constraint.polynomial.neg();
            let weak = |c: &Constraint| c.relation == Relation::NotNegative;
            match merged
                .iter_mut()
                .find(|(c, _)| weak(c) && weak(&constraint) && c.polynomial == opposite)
            {
                Some((earlier, earlier_sources)) => {
                    earlier.relation = Relation::Zero;
                    earlier_sources.extend(sources);
                }
                None => merged.push((constraint, sources)),
            }
        }
        self.constraints = merged;
        Ok(())
    }

    /// Substitutes for an unknown that some equation defines, and tells whether there was one.
    fn eliminate_one(&mut self, budget: &Budget) -> Result<bool, Reason> {
        let Some((index, definition)) = self.find_definition(budget)? else { return Ok(false) };
        let (_, used) = self.constraints.remove(index);
        let Definition { unknown, numerator, denominator } = &definition;
        for (constraint, sources) in &mut self.constraints {
            if constraint.polynomial.degree_in(*unknown) > 0 {
                constraint.polynomial =
                    constraint.polynomial.substitute(*unknown, numerator, denominator, budget)?;
                sources.extend(&used);
            }
        }
        self.definitions.push(definition);
        Ok(true)
    }

    /// Linear equations come first, and in them the unknown that is cheapest to expand.
    fn find_definition(&self, budget: &Budget) -> Result<Option<(usize, Definition)>, Reason> {
        let mut candidates = Vec::new();
        for (index, (Constraint { polynomial, relation }, _)) in self.constraints.iter().enumerate()
        {
            if *relation != Relation::Zero {
                continue;
            }
            for unknown in
                polynomial.unknowns().filter(|&unknown| polynomial.degree_in(unknown) == 1)
            {
                budget.spend(self.constraints.len())?;
                if polynomial.derivative(unknown).main_unknown().is_none() {
                    candidates.push((
                        !polynomial.is_linear(),
                        self.weight(unknown),
                        index,
                        unknown,
                    ));
                }
            }
        }
        Ok(candidates.into_iter().min().map(|(.., index, unknown)| {
            let equation = &self.constraints[index].0.polynomial;
            let slope = equation.derivative(unknown).leading();
            let numerator =
                Polynomial::unknown(unknown).scaled(&slope).sub(equation).scaled(&slope.signum());
            (index, Definition { unknown, numerator, denominator: &slope * slope.signum() })
        }))
    }

    /// How hard an unknown is to project, after Brown: its degree, and the terms that have it.
    fn weight(&self, unknown: usize) -> (u32, usize) {
        let terms = self.constraints.iter().flat_map(|(c, _)| c.polynomial.terms());
        let exponents = terms.map(|(exponents, _)| exponents.of(unknown)).filter(|&e| e > 0);
        exponents.fold((0, 0), |(degree, count), e| (degree.max(e), count + 1))
    }

    /// The unknowns that are left, in the order in which they get values.
    fn order(&self) -> Vec<usize> {
        let left: BTreeSet<usize> =
            self.constraints.iter().flat_map(|(c, _)| c.polynomial.unknowns()).collect();
        let mut order = Vec::from_iter(left);
        order.sort_by_cached_key(|&unknown| Reverse(self.weight(unknown)));
        order
    }

    fn restore(
        &self,
        reduced: Point,
        order: &[usize],
        unknowns: usize,
        budget: &Budget,
    ) -> Result<Point, Reason> {
        let mut point =
            Point { field: reduced.field, coordinates: vec![Element::zero(); unknowns] };
        for (&unknown, value) in order.iter().zip(reduced.coordinates) {
            point.coordinates[unknown] = value;
        }
        for Definition { unknown, numerator, denominator } in self.definitions.iter().rev() {
            let value = point.value(numerator, budget)?;
            point.coordinates[*unknown] = value.scaled(&(Rational::ONE / denominator), budget)?;
        }
        Ok(point)
    }
}
