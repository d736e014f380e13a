//! The one-step problem of multisets, for graded and Presburger logic.
//!
//! Invariant: a literal without products is one row, and multiplicities are finite.

mod branching;
mod lattices;
mod products;
mod race;
mod rows;
mod search;
mod slots;

use self::rows::count;
use super::weights::{Row, SHRINKING, Solution};
use super::{Answer, Literal, OneStep, Problem, Shape, Witness};
use crate::base::budget::{Budget, Reason};
use crate::number::{Integer, Real};
use crate::solver::linear::HybridInt;

pub(super) struct Counting;

impl OneStep for Counting {
    fn solve(&mut self, problem: Problem<'_>, budget: &Budget) -> Result<Answer, Reason> {
        Ok(match decide(problem, budget)? {
            Solution::Found(mut multiset) => {
                multiset.thin(problem.positions, budget)?;
                let edges = multiset.into_members().into_iter();
                let real = |weight: &HybridInt| Real::Rational(Integer::from(weight).into());
                let (selections, weights) = edges.map(|(s, weight)| (s, real(&weight))).unzip();
                Answer::Witness(Witness { selections, shape: Shape::Weights(weights) })
            }
            Solution::Core(core) => {
                Answer::Core(SHRINKING.shrink(core, budget, |kept, budget| {
                    let literals: Vec<Literal> =
                        kept.iter().map(|&index| problem.literals[index].clone()).collect();
                    decide(Problem { literals: &literals, ..problem }, budget)
                        .map(Solution::into_core)
                })?)
            }
        })
    }
}

/// A row for each literal, and the indices of those with products.
fn translate(problem: Problem<'_>) -> Result<(Vec<Row>, Vec<usize>), Reason> {
    let (mut rows, mut nonlinear) = (Vec::with_capacity(problem.literals.len()), Vec::new());
    for (index, literal) in problem.literals.iter().enumerate() {
        let inequality = literal.inequality()?;
        let bound =
            HybridInt::from(&inequality.bound) + HybridInt::from(i64::from(inequality.strict));
        if let Some(terms) = literal.linear_terms(inequality) {
            rows.push(Row::counts(terms, bound));
        } else {
            // A row that always holds keeps the indices of rows and literals the same.
            rows.push(Row::counts([], HybridInt::ZERO));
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
