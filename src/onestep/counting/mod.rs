//! The one-step problem of multisets, for graded and Presburger logic.
//!
//! Invariant: a literal without products is one row, and multiplicities are finite.

mod branching;
mod lattices;
mod products;
mod race;
mod slots;

use super::weights::{Domain, Multiset, Row, Solution, System, shrink_core};
use super::{Answer, Literal, OneStep, Problem, Selection, Shape, Witness};
use crate::arithmetic::Int;
use crate::budget::{Budget, Reason};
use crate::number::{Integer, Real};

pub(super) struct Counting;

impl OneStep for Counting {
    fn solve(&mut self, problem: Problem<'_>, budget: &Budget) -> Result<Answer, Reason> {
        Ok(match decide(problem, budget)? {
            Solution::Found(mut multiset) => {
                multiset.thin(problem.positions, budget)?;
                let edges = multiset.into_members().into_iter();
                let real = |weight: &Int| Real::Rational(Integer::from(weight).into());
                let (selections, weights) = edges.map(|(s, weight)| (s, real(&weight))).unzip();
                Answer::Witness(Witness { selections, shape: Shape::Weights(weights) })
            }
            Solution::Core(core) => Answer::Core(shrink_core(core, budget, |kept, budget| {
                let literals: Vec<Literal> =
                    kept.iter().map(|&index| problem.literals[index].clone()).collect();
                decide(Problem { literals: &literals, ..problem }, budget)
            })?),
        })
    }
}

/// A row for each literal, and the indices of those with products.
fn translate(problem: Problem<'_>) -> Result<(Vec<Row>, Vec<usize>), Reason> {
    let (mut rows, mut nonlinear) = (Vec::with_capacity(problem.literals.len()), Vec::new());
    for (index, literal) in problem.literals.iter().enumerate() {
        let inequality = literal.inequality()?;
        let bound = Int::from(&inequality.bound) + Int::from(i64::from(inequality.strict));
        if let Some(terms) = literal.linear_terms(inequality) {
            rows.push(Row::counts(terms, bound));
        } else {
            // A row that always holds keeps the indices of rows and literals the same.
            rows.push(Row::counts([], Int::ZERO));
            nonlinear.push(index);
        }
    }
    Ok((rows, nonlinear))
}

fn decide(problem: Problem<'_>, budget: &Budget) -> Result<Solution, Reason> {
    let (rows, nonlinear) = translate(problem)?;
    if nonlinear.is_empty() {
        count(problem.positions, &rows, problem.forbidden, budget)
    } else {
        products::solve(problem, rows, &nonlinear, budget)
    }
}

/// Finds a trimmed multiset that satisfies the rows, or a core.
fn count(
    positions: usize,
    rows: &[Row],
    forbidden: &[Selection],
    budget: &Budget,
) -> Result<Solution, Reason> {
    let search = |system: &System| match spread(system, budget)? {
        Some(multiset) => Ok(Solution::Found(multiset)),
        None => race::solve(system, budget),
    };
    let mut solution = System::solve(positions, rows, forbidden, Domain::Whole, budget, search)?;
    if let Solution::Found(multiset) = &mut solution {
        multiset.trim(positions, rows, budget)?;
    }
    Ok(solution)
}

/// Gives each row that demands successors its own, as a Kripke frame would, if the other rows allow
/// it. Such successors have the fewest obligations.
fn spread(system: &System, budget: &Budget) -> Result<Option<Multiset>, Reason> {
    let (demands, limits): (Vec<&Row>, Vec<&Row>) =
        system.given.iter().partition(|row| row.bound.is_positive());
    let protected: Vec<_> = limits.iter().flat_map(|row| &row.terms).collect();
    let mut multiset = Multiset::default();
    for demand in demands {
        budget.spend(system.forced.len() + demand.terms.len() + protected.len())?;
        let mut selection = system.forced.clone();
        for &(position, _) in demand.terms.iter().chain(protected.iter().copied()) {
            system.select(&mut selection, position);
        }
        let score = demand.score(&selection);
        if !score.is_positive() {
            return Ok(None);
        }
        multiset.add(&selection, demand.bound.div_ceil(&score));
    }
    Ok(multiset.satisfies(system.positions, system.given, budget)?.then_some(multiset))
}
