//! Polynomials in counts against a constant, by splitting the range of each count.
//!
//! A count is capped just above the largest constant, which changes no literal, so the ranges are
//! finite. Each box of ranges is narrowed, and then relaxed to rows. Their error is quadratic in the
//! width of the box, so that bisection closes in on a tangent instead of following the curve.
//!
//! Invariant: the capped counts of every solution lie in a box on the stack, and satisfy its rows.

mod link;
mod product;
mod ranges;
mod term;

use std::collections::BTreeSet;

use indexmap::IndexSet;

use self::link::Link;
use self::product::Product;
use self::ranges::Ranges;
use super::rows::count;
use crate::base::budget::{Budget, Reason};
use crate::base::tuning::{Technique, Threshold};
use crate::solver::linear::HybridInt;
use crate::solver::onestep::weights::{Measure, Row, Solution};
use crate::solver::onestep::{Problem, Selection};

/// Rounds of narrowing for one box. More would walk along the curve.
const ROUNDS: usize = 3;

struct Splitter<'a> {
    counts: &'a [Measure],
    products: &'a [Product],
    /// Pairs of counts of which the first is at most the second.
    ordered: Vec<(usize, usize)>,
    links: Vec<Link<'a>>,
    /// This value stands for all greater ones too.
    cap: HybridInt,
}

/// Decides a problem whose `nonlinear` literals have products, and whose others are `rows`.
pub(super) fn solve(
    problem: Problem<'_>,
    mut rows: Vec<Row>,
    nonlinear: &[usize],
    budget: &Budget,
) -> Result<Solution, Reason> {
    let mut counts = IndexSet::new();
    let products =
        nonlinear.iter().map(|&index| Product::new(&problem.literals[index], &mut counts));
    let products = products.collect::<Result<Vec<_>, _>>()?;
    let counts: Vec<Measure> = counts.into_iter().collect();
    let mut splitter = Splitter::new(&counts, &products, problem.forbidden, budget)?;
    let whole = Ranges {
        low: vec![HybridInt::ZERO; counts.len()],
        high: vec![splitter.cap.clone(); counts.len()],
    };
    let (literals, start) = (rows.len(), budget.spent());
    let mut blamed: BTreeSet<usize> = nonlinear.iter().copied().collect();
    let (mut stack, mut effort) =
        (vec![whole.clone()], budget.threshold(Threshold::BoxesFirst) as u64);
    while let Some(mut ranges) = stack.pop() {
        budget.note(Technique::Boxes);
        if budget.spent() - start > effort && budget.allows(Technique::Divisors) {
            splitter
                .links
                .iter_mut()
                .try_for_each(|link| link.factor(&whole, 4 * effort, budget))?;
            effort = (budget.spent() - start) * 5 / 4;
        }
        if !splitter.narrow(&mut ranges, budget)? {
            continue;
        }
        rows.truncate(literals);
        splitter.relax(&ranges, &mut rows);
        match count(problem.positions, &rows, problem.forbidden, budget)? {
            Solution::Core(core) if core.iter().all(|&row| row < literals) => {
                return Ok(Solution::Core(core));
            }
            Solution::Core(core) => blamed.extend(core.into_iter().filter(|&row| row < literals)),
            Solution::Found(multiset) => {
                let values: Vec<HybridInt> =
                    counts.iter().map(|&count| multiset.measure(count)).collect();
                match products.iter().find(|product| !product.holds(&values)) {
                    Some(product) => stack.extend(product.split(ranges)),
                    None => return Ok(Solution::Found(multiset)),
                }
            }
        }
    }
    Ok(Solution::Core(blamed.into_iter().collect()))
}

impl<'a> Splitter<'a> {
    fn new(
        counts: &'a [Measure],
        products: &'a [Product],
        forbidden: &[Selection],
        budget: &Budget,
    ) -> Result<Self, Reason> {
        let index = |count: Measure| counts.iter().position(|&other| other == count);
        let mut ordered = Vec::new();
        for set in forbidden.iter().filter(|set| set.len() == 2) {
            budget.spend(counts.len())?;
            for (one, other) in [(set[0], set[1]), (set[1], set[0])] {
                ordered.extend(index(Measure::Holding(one)).zip(index(Measure::Failing(other))));
            }
        }
        let mut links = Vec::new();
        for lower in products.iter().filter(|product| product.at_least) {
            for upper in products.iter().filter(|product| !product.at_least) {
                budget.spend(lower.terms.len() * upper.terms.len() * (1 + ordered.len()))?;
                links.extend(Link::new(lower, upper, &ordered));
            }
        }
        let largest =
            products.iter().map(|product| &product.bound).fold(&HybridInt::ZERO, Ord::max);
        Ok(Self { counts, products, ordered, links, cap: largest + HybridInt::ONE })
    }

    /// Cuts off values that cannot be part of a solution, and says whether any are left.
    fn narrow(&self, ranges: &mut Ranges, budget: &Budget) -> Result<bool, Reason> {
        for _ in 0..ROUNDS {
            let before = ranges.clone();
            for product in self.products {
                if !product.narrow(ranges, budget)? {
                    return Ok(false);
                }
            }
            for &(less, more) in &self.ordered {
                ranges.low[more] = (&ranges.low[more]).max(&ranges.low[less]).clone();
                ranges.high[less] = (&ranges.high[less]).min(&ranges.high[more]).clone();
            }
            budget.spend(self.ordered.len() + self.links.len() * self.counts.len())?;
            if ranges.low.iter().zip(&ranges.high).any(|(low, high)| low > high)
                || !self.links.iter().all(|link| link.narrow(ranges))
            {
                return Ok(false);
            }
            if *ranges == before {
                break;
            }
        }
        Ok(true)
    }

    /// Adds the rows of a box. Only the end of a range that helps the literals is enforced.
    fn relax(&self, ranges: &Ranges, rows: &mut Vec<Row>) {
        for ((&count, low), high) in self.counts.iter().zip(&ranges.low).zip(&ranges.high) {
            match count {
                Measure::Holding(_) => {
                    rows.push(Row::counts([(count, HybridInt::ONE)], low.clone()))
                }
                _ if *high < self.cap => rows.push(Row::counts([(count, -HybridInt::ONE)], -high)),
                _ => {}
            }
        }
        for product in self.products {
            product.relax(self.counts, ranges, &self.cap, rows);
        }
    }
}
