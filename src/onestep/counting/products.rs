//! Polynomials in counts against a constant, by splitting the range of each count.
//!
//! A count is capped just above the largest constant, which changes no literal, so the ranges are
//! finite. Each box of ranges is narrowed, and then relaxed to rows. Their error is quadratic in the
//! width of the box, so that bisection closes in on a tangent instead of following the curve.
//!
//! Invariant: the capped counts of every solution lie in a box on the stack, and satisfy its rows.

use super::count;
use crate::arithmetic::Int;
use crate::budget::{Budget, Reason};
use crate::onestep::weights::{Measure, Row, Solution};
use crate::onestep::{Inequality, Literal, Problem};

/// Rounds of narrowing for one box. More would walk along the curve.
const ROUNDS: usize = 3;

/// Rows are optional, and none is made from a monomial of a higher degree than this.
const RELAXED_DEGREE: u64 = 16;

/// `Σ terms >= bound` over holding counts, or `Σ terms <= bound` over failing ones.
pub(super) struct Product {
    literal: usize,
    at_least: bool,
    counts: Vec<Measure>,
    terms: Vec<Term>,
    bound: Int,
}

struct Term {
    coefficient: Int,
    /// Indices of counts, with exponents.
    powers: Vec<(usize, u32)>,
}

/// The least and the greatest value of each count.
#[derive(Clone, PartialEq)]
struct Ranges {
    low: Vec<Int>,
    high: Vec<Int>,
}

struct Splitter {
    /// All over `counts`.
    products: Vec<Product>,
    counts: Vec<Measure>,
    /// Pairs of counts of which the first is at most the second.
    ordered: Vec<(usize, usize)>,
    /// This value stands for all greater ones too.
    cap: Int,
}

pub(super) fn solve(
    problem: Problem<'_>,
    mut rows: Vec<Row>,
    products: Vec<Product>,
    budget: &Budget,
) -> Result<Solution, Reason> {
    let splitter = Splitter::new(problem, products, budget)?;
    let (literals, counts) = (rows.len(), splitter.counts.len());
    let mut blamed = vec![false; literals];
    splitter.products.iter().for_each(|product| blamed[product.literal] = true);
    let mut stack =
        vec![Ranges { low: vec![Int::ZERO; counts], high: vec![splitter.cap.clone(); counts] }];
    while let Some(mut ranges) = stack.pop() {
        if !splitter.narrow(&mut ranges, budget)? {
            continue;
        }
        rows.truncate(literals);
        splitter.relax(&ranges, &mut rows);
        match count(problem.positions, &rows, problem.forbidden, budget)? {
            Solution::Core(core) if core.iter().all(|&row| row < literals) => {
                return Ok(Solution::Core(core));
            }
            Solution::Core(core) => {
                core.into_iter().filter(|&row| row < literals).for_each(|row| blamed[row] = true);
            }
            Solution::Found(multiset) => {
                let values: Vec<Int> =
                    splitter.counts.iter().map(|&c| multiset.measure(c)).collect();
                match splitter.products.iter().find(|product| !product.holds(&values)) {
                    Some(product) => stack.extend(product.split(ranges)),
                    None => return Ok(Solution::Found(multiset)),
                }
            }
        }
    }
    Ok(Solution::Core((0..literals).filter(|&literal| blamed[literal]).collect()))
}

impl Splitter {
    fn new(
        problem: Problem<'_>,
        mut products: Vec<Product>,
        budget: &Budget,
    ) -> Result<Self, Reason> {
        let mut counts: Vec<Measure> = products.iter().flat_map(|p| &p.counts).copied().collect();
        counts.sort_unstable();
        counts.dedup();
        let index = |count: Measure| counts.binary_search(&count).ok();
        for Product { terms, counts: own, .. } in &mut products {
            for (count, _) in terms.iter_mut().flat_map(|term| &mut term.powers) {
                *count = counts.partition_point(|other| *other < own[*count]);
            }
        }
        budget.spend(problem.forbidden.len())?;
        let pairs = problem.forbidden.iter().filter(|set| set.len() == 2);
        let ordered = pairs.flat_map(|set| [(set[0], set[1]), (set[1], set[0])]).filter_map(
            |(one, other)| index(Measure::Holding(one)).zip(index(Measure::Failing(other))),
        );
        let ordered = ordered.collect();
        let cap =
            products.iter().map(|product| &product.bound).fold(&Int::ZERO, Ord::max) + Int::ONE;
        Ok(Self { products, counts, ordered, cap })
    }

    /// Cuts off values that cannot be part of a solution, and says whether any are left.
    fn narrow(&self, ranges: &mut Ranges, budget: &Budget) -> Result<bool, Reason> {
        for _ in 0..ROUNDS {
            let before = ranges.clone();
            for product in &self.products {
                if !product.narrow(ranges, budget)? {
                    return Ok(false);
                }
            }
            for &(less, more) in &self.ordered {
                ranges.low[more] = (&ranges.low[more]).max(&ranges.low[less]).clone();
                ranges.high[less] = (&ranges.high[less]).min(&ranges.high[more]).clone();
            }
            if ranges.low.iter().zip(&ranges.high).any(|(low, high)| low > high) {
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
                Measure::Holding(_) => rows.push(Row::counts([(count, Int::ONE)], low.clone())),
                _ if *high < self.cap => rows.push(Row::counts([(count, -Int::ONE)], -high)),
                _ => {}
            }
        }
        for product in self.products.iter().filter(|p| !p.holds(p.worst(ranges))) {
            if product.terms.iter().any(|term| term.degree() > RELAXED_DEGREE) {
                continue;
            }
            let mut add = |corner: &[Int], slopes: &dyn Fn(&Term) -> Vec<(usize, Int)>| {
                rows.push(product.plane(&self.counts, corner, slopes));
            };
            if product.at_least {
                add(&ranges.low, &|term| term.chords(ranges, term.powers.iter()));
                add(&ranges.low, &|term| term.chords(ranges, term.powers.iter().rev()));
            } else {
                add(&ranges.low, &|term| term.gradient(&ranges.low));
                if product.used().all(|count| ranges.high[count] < self.cap) {
                    add(&ranges.high, &|term| term.gradient(&ranges.high));
                }
            }
        }
    }
}

impl Product {
    /// The literal `holding - failing >= bound`, of which one side must be empty.
    pub(super) fn new(
        index: usize,
        literal: &Literal,
        inequality: &Inequality,
        bound: Int,
    ) -> Result<Self, Reason> {
        let (monomials, measure, bound): (_, fn(_) -> _, _) =
            match (&inequality.holding[..], &inequality.failing[..]) {
                (monomials, []) => (monomials, Measure::Holding, bound),
                ([], monomials) => (monomials, Measure::Failing, -bound),
                _ => return Err(Reason::Fault("a product with counts on both sides".into())),
            };
        let terms = monomials.iter().map(|monomial| Term {
            coefficient: Int::from(&monomial.coefficient),
            powers: monomial.powers.clone(),
        });
        Ok(Self {
            literal: index,
            at_least: inequality.failing.is_empty(),
            counts: literal.arguments.iter().copied().map(measure).collect(),
            terms: terms.collect(),
            bound,
        })
    }

    fn used(&self) -> impl Iterator<Item = usize> {
        self.terms.iter().flat_map(|term| &term.powers).map(|&(count, _)| count)
    }

    fn holds(&self, values: &[Int]) -> bool {
        let limit = self.bound.abs() + Int::ONE;
        let sum: Int = self.terms.iter().map(|term| term.capped_value(values, &limit)).sum();
        if self.at_least { sum >= self.bound } else { sum <= self.bound }
    }

    /// The corner of a box where the literal is hardest to satisfy.
    fn worst<'a>(&self, ranges: &'a Ranges) -> &'a [Int] {
        if self.at_least { &ranges.low } else { &ranges.high }
    }

    /// Moves the worst end of each range to the first value that will do when the others are at
    /// their best. Says whether there is one.
    fn narrow(&self, ranges: &mut Ranges, budget: &Budget) -> Result<bool, Reason> {
        let Ranges { low, high } = ranges;
        let (worst, best) = if self.at_least { (low, high) } else { (high, low) };
        if !self.holds(best) {
            return Ok(false);
        }
        let (mut point, work) = (best.clone(), 2 * self.used().count() * self.bound.cost());
        for count in self.used() {
            let (mut good, mut bad) = (best[count].clone(), worst[count].clone());
            point[count] = bad.clone();
            loop {
                budget.spend(work)?;
                *(if self.holds(&point) { &mut good } else { &mut bad }) = point[count].clone();
                if (&good - &bad).abs() <= Int::ONE {
                    break;
                }
                point[count] = (&good + &bad) / Int::from(2);
            }
            (worst[count], point[count]) = (good, best[count].clone());
        }
        Ok(true)
    }

    /// The literal, with each term replaced by a plane through its value at `corner`.
    fn plane(
        &self,
        counts: &[Measure],
        corner: &[Int],
        slopes: &dyn Fn(&Term) -> Vec<(usize, Int)>,
    ) -> Row {
        let slopes: Vec<(usize, Int)> = self.terms.iter().flat_map(slopes).collect();
        let height: Int = self.terms.iter().map(|term| term.value_without(None, corner)).sum();
        let rise: Int = slopes.iter().map(|(count, slope)| slope * &corner[*count]).sum();
        let sign = if self.at_least { Int::ONE } else { -Int::ONE };
        let terms = slopes.into_iter().map(|(count, slope)| (counts[count], slope * &sign));
        Row::counts(terms, (&self.bound - height + rise) * &sign)
    }

    /// Halves the range that is widest for its size, by digits if it spans many. The lower half
    /// comes last, to be tried first. A box whose ranges are single values has no solution here.
    fn split(&self, ranges: Ranges) -> Vec<Ranges> {
        let Ranges { low, high } = &ranges;
        let wide = self.used().filter(|&count| low[count] < high[count]);
        let Some(count) = wide.max_by(|&left, &right| {
            let ratio = |above: usize, below: usize| (&high[above] + Int::ONE) * &low[below];
            ratio(left, right).cmp(&ratio(right, left))
        }) else {
            return Vec::new();
        };
        let (low, high) = (&low[count], &high[count]);
        let middle = match (low.bits(), high.bits()) {
            (0, _) => Int::ZERO,
            (few, many) if many > few + 2 => Int::power_of_two((few + many) / 2),
            _ => (low + high) / Int::from(2),
        };
        let (mut upper, mut lower) = (ranges.clone(), ranges);
        upper.low[count] = &middle + Int::ONE;
        lower.high[count] = middle;
        vec![upper, lower]
    }
}

impl Term {
    fn degree(&self) -> u64 {
        self.powers.iter().map(|&(_, exponent)| u64::from(exponent)).sum()
    }

    /// The value, or something from `limit` up if the value is, however large the exponents.
    fn capped_value(&self, values: &[Int], limit: &Int) -> Int {
        if self.powers.iter().any(|&(count, _)| values[count].is_zero()) {
            return Int::ZERO;
        }
        let mut value = self.coefficient.clone();
        for &(count, exponent) in self.powers.iter().filter(|&&(c, _)| !values[c].is_one()) {
            for _ in 0..exponent {
                if value >= *limit {
                    return value;
                }
                value = value * &values[count];
            }
        }
        value
    }

    /// The value, leaving out the power at one index.
    fn value_without(&self, omitted: Option<usize>, values: &[Int]) -> Int {
        let kept = self.powers.iter().enumerate().filter(|&(index, _)| Some(index) != omitted);
        kept.fold(self.coefficient.clone(), |value, (_, &(c, e))| value * power(&values[c], e))
    }

    /// The tangent plane at a corner of a box lies below the term throughout the box.
    fn gradient(&self, corner: &[Int]) -> Vec<(usize, Int)> {
        let slopes = self.powers.iter().enumerate().map(|(index, &(count, exponent))| {
            let derivative = Int::from(i64::from(exponent)) * power(&corner[count], exponent - 1);
            (count, derivative * self.value_without(Some(index), corner))
        });
        slopes.collect()
    }

    /// The slopes along a path from the low corner to the high one that raises one power after
    /// another. Their plane lies above the term throughout the box.
    fn chords<'a>(
        &self,
        Ranges { low, high }: &Ranges,
        path: impl Iterator<Item = &'a (usize, u32)> + Clone,
    ) -> Vec<(usize, Int)> {
        let slopes = path.clone().enumerate().map(|(step, &(count, exponent))| {
            let factors = path.clone().enumerate().filter(|&(other, _)| other != step);
            let others = factors.fold(self.coefficient.clone(), |value, (other, &(c, e))| {
                value * power(if other < step { &high[c] } else { &low[c] }, e)
            });
            let chord = (0..exponent)
                .map(|e| power(&low[count], e) * power(&high[count], exponent - 1 - e));
            (count, others * chord.sum::<Int>())
        });
        slopes.collect()
    }
}

fn power(base: &Int, exponent: u32) -> Int {
    (0..exponent).fold(Int::ONE, |value, _| value * base)
}
