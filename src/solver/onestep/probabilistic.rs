//! The one-step problem of distributions, under linear comparisons.
//!
//! Invariant: the rows are homogeneous but for their bounds of 0 or 1, so any real solution scales to
//! whole weights, whose proportions are the probabilities. It has at most one selection more than
//! there are rows, because it is a vertex.

use std::borrow::Cow;

use smallvec::SmallVec;

use super::weights::{Domain, Master, Multiset, Row, SHRINKING, Solution, System, descend};
use super::{Answer, OneStep, Position, Problem, Selection, Shape, Witness};
use crate::base::budget::{Budget, Reason};
use crate::number::{Integer, Rational, Real};
use crate::solver::linear::HybridInt;

/// The answer to rows made by [`Row::probabilities`].
#[derive(Clone, Debug)]
pub(super) enum Distribution {
    /// Available selections, trimmed, with positive probabilities that sum to one.
    Found(Vec<(Selection, Rational)>),
    Refuted(Farkas),
}

/// A proof that no distribution satisfies some rows.
///
/// Under every distribution, `Σ multiplier * (left side - bound) <= -margin`. Either the margin is
/// positive, or it is zero and one of the rows is strict.
#[derive(Clone, Debug)]
pub(super) struct Farkas {
    /// The rows of a core, ascending, each with a positive multiplier.
    pub(super) multipliers: Vec<(usize, HybridInt)>,
    pub(super) margin: HybridInt,
}

pub(super) struct Probabilistic;

impl OneStep for Probabilistic {
    fn solve(&mut self, problem: Problem<'_>, budget: &Budget) -> Result<Answer, Reason> {
        let Problem { positions, literals, forbidden } = problem;
        let mut rows = Vec::with_capacity(literals.len());
        for literal in literals {
            let inequality = literal.inequality()?;
            let Some(terms) = literal.linear_terms(inequality) else {
                return Err(Reason::Fault("a product in probabilistic logic".into()));
            };
            rows.push(Row::probabilities(
                terms,
                HybridInt::from(&inequality.bound),
                inequality.strict,
            ));
        }
        Ok(match distribute(positions, &rows, forbidden, budget)? {
            Distribution::Found(distribution) => {
                let edges = distribution.into_iter().map(|(s, weight)| (s, Real::Rational(weight)));
                let (selections, weights) = edges.unzip();
                Answer::Witness(Witness { selections, shape: Shape::Weights(weights) })
            }
            Distribution::Refuted(farkas) => {
                let core = farkas.multipliers.into_iter().map(|(row, _)| row).collect();
                Answer::Core(SHRINKING.shrink(core, budget, |kept, budget| {
                    let rows = with_total(kept.iter().map(|&index| &rows[index]));
                    let core = weigh(positions, &rows, forbidden, budget)?.0.into_core();
                    Ok(core.map(|core| core.iter().filter_map(|row| row.checked_sub(1)).collect()))
                })?)
            }
        })
    }
}

/// Finds a distribution over the available selections that satisfies the rows, or refutes them.
///
/// Coefficients may have either sign: a position that a row wants to be rare gets a rival, which
/// stands for its absence.
pub(super) fn distribute(
    positions: usize,
    rows: &[Row],
    forbidden: &[Selection],
    budget: &Budget,
) -> Result<Distribution, Reason> {
    let mut rows = with_total(rows.iter());
    let rivals = add_rivals(positions, &mut rows);
    let (extended, forbidden) = if rivals.is_empty() {
        (positions, Cow::Borrowed(forbidden))
    } else {
        (2 * positions, Cow::Owned([forbidden, &rivals].concat()))
    };
    Ok(match weigh(extended, &rows, &forbidden, budget)? {
        (Solution::Found(mut multiset), _) => {
            multiset.trim(extended, &rows, budget)?;
            let total = Integer::from(&multiset.total());
            let members = multiset.into_members().into_iter().map(|(mut selection, weight)| {
                selection.retain(|position| position.index() < positions);
                (selection, Rational::from_parts_signed(Integer::from(&weight), total.clone()))
            });
            Distribution::Found(members.collect())
        }
        (Solution::Core(core), multipliers) => {
            Distribution::Refuted(certify(&rows, &core, multipliers))
        }
    })
}

/// The rows, after one that asks for some weight. That one comes first so that the simplex leaves
/// the apex of the cone at once.
fn with_total<'a>(rows: impl Iterator<Item = &'a Row>) -> Vec<Row> {
    let total = Row { total: HybridInt::ONE, terms: SmallVec::new(), bound: HybridInt::ONE };
    [total].into_iter().chain(rows.cloned()).collect()
}

/// Extends multipliers that hold once the forced positions are selected to all selections: one that
/// leaves out such a position loses more in the row that forces it than it can gain in the others.
fn certify(rows: &[Row], core: &[usize], multipliers: Option<Vec<HybridInt>>) -> Farkas {
    let multipliers = multipliers.unwrap_or_else(|| vec![HybridInt::ONE; rows.len()]);
    let gains =
        core.iter().map(|&row| rows[row].best_score().max(HybridInt::ZERO) * &multipliers[row]);
    let penalty = gains.sum::<HybridInt>() + HybridInt::ONE;
    let mut farkas = Farkas { multipliers: Vec::new(), margin: HybridInt::ZERO };
    for &row in core {
        let may_force = !rows[row].best_score().is_positive();
        let multiplier = &multipliers[row] + if may_force { &penalty } else { &HybridInt::ZERO };
        match row.checked_sub(1) {
            Some(row) => farkas.multipliers.push((row, multiplier)),
            None => farkas.margin = multiplier,
        }
    }
    farkas
}

/// Makes every coefficient positive, and returns the pairs of a position and its rival.
fn add_rivals(positions: usize, rows: &mut [Row]) -> Vec<Selection> {
    let mut pairs = Vec::new();
    for row in rows {
        for (position, coefficient) in row.terms.iter_mut().filter(|(_, c)| c.is_negative()) {
            let rival = Position::new(positions + position.index());
            pairs.push(vec![*position, rival]);
            row.total += coefficient.clone();
            (*position, *coefficient) = (rival, -&*coefficient);
        }
        row.terms.sort_by_key(|&(position, _)| position);
    }
    pairs
}

/// Finds whole weights for rows without negative coefficients, or a core. If it took the simplex to
/// find the core, each row's multiplier comes with it.
fn weigh(
    positions: usize,
    rows: &[Row],
    forbidden: &[Selection],
    budget: &Budget,
) -> Result<(Solution, Option<Vec<HybridInt>>), Reason> {
    let mut multipliers = None;
    let solution = System::solve(positions, rows, forbidden, Domain::Real, budget, |system| {
        for shortcut in [spread, descend] {
            if let Some(multiset) = shortcut(system, budget)? {
                return Ok(Solution::Found(multiset));
            }
        }
        let mut master = Master::new(system, budget)?;
        let Some(used) = master.solve(budget)? else {
            return Ok(Solution::Found(master.scaled_solution()));
        };
        let all = multipliers.insert(vec![HybridInt::ZERO; rows.len()]);
        used.iter().for_each(|(row, multiplier)| all[system.sources[*row]] = multiplier.clone());
        Ok(Solution::Core(used.into_iter().map(|(row, _)| row).collect()))
    })?;
    Ok((solution, multipliers))
}

/// Gives each row a successor of its own, if there is probability enough for all. Such successors
/// have the fewest obligations.
fn spread(system: &System, budget: &Budget) -> Result<Option<Multiset>, Reason> {
    // For each row, a selection and the fraction of all weight that it needs.
    let mut needs: Vec<(Selection, HybridInt, &HybridInt)> = Vec::new();
    for row in system.given {
        budget.spend(system.forced.len() + row.terms.len())?;
        let lack = -row.score(&system.forced);
        if !(&lack + &row.bound).is_positive() {
            continue;
        }
        let mut selection = system.forced.clone();
        let unforced = row.terms.iter().filter(|(p, _)| system.forced.binary_search(p).is_err());
        match unforced.max_by_key(|(_, coefficient)| coefficient) {
            Some((p, gain)) if system.select(&mut selection, *p) => {
                needs.push((selection, lack, gain))
            }
            _ => return Ok(None),
        }
    }
    if needs.is_empty() {
        needs.push((system.forced.clone(), HybridInt::ZERO, &HybridInt::ONE));
    }
    let whole = needs.iter().fold(HybridInt::ONE, |whole, (_, _, gain)| whole.lcm(gain));
    let share = |lack: &HybridInt, gain: &HybridInt| &whole / gain * lack;
    let spare = &whole - needs.iter().map(|(_, lack, gain)| share(lack, gain)).sum::<HybridInt>();
    if spare.is_negative() {
        return Ok(None);
    }
    let mut multiset = Multiset::default();
    for (selection, lack, gain) in &needs {
        multiset.add(selection, share(lack, gain) * HybridInt::from(needs.len() as i64) + &spare);
    }
    Ok(multiset.satisfies(system.positions, system.given, budget)?.then_some(multiset))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::logic::Logic;
    use crate::solver::onestep::oracle::tests::{cases, choices};
    use crate::solver::onestep::weights::Measure;

    /// Each answer is a proof, so checking both kinds leaves no room for a wrong verdict.
    #[test]
    fn rows_of_any_sign_get_a_distribution_or_a_valid_certificate() {
        let (mut choose, mut verdicts) = (choices(6), [0, 0]);
        for case in cases(Logic::Probabilistic, 6).take(2000) {
            let mut rows = Vec::new();
            for _ in 0..choose(6) {
                let terms = (0..1 + choose(3)).map(|_| {
                    let measure = [Measure::Holding, Measure::Failing][choose(2)];
                    (
                        measure(Position::new(choose(case.positions))),
                        HybridInt::from(choose(9) as i64 - 3),
                    )
                });
                let terms: Vec<_> = terms.collect();
                rows.push(Row::probabilities(
                    terms,
                    HybridInt::from(choose(4) as i64 - 1),
                    choose(2) == 1,
                ));
            }
            match distribute(case.positions, &rows, &case.forbidden, &Budget::unlimited()).unwrap()
            {
                Distribution::Found(members) => {
                    let mean = |value: &dyn Fn(&Selection) -> HybridInt| {
                        let terms =
                            members.iter().map(|(s, weight)| weight * Integer::from(&value(s)));
                        terms.fold(Rational::ZERO, |sum, term| sum + term)
                    };
                    assert_eq!(mean(&|_| HybridInt::ONE), Rational::ONE);
                    assert!(
                        members.iter().all(|(s, w)| case.is_available(s) && *w > Rational::ZERO)
                    );
                    for row in &rows {
                        let slack = mean(&|selection| row.score(selection));
                        assert!(slack > Rational::ZERO || (slack.is_zero() && row.bound.is_zero()));
                    }
                    verdicts[1] += 1;
                }
                Distribution::Refuted(Farkas { multipliers, margin }) => {
                    let strict = multipliers.iter().any(|(row, _)| rows[*row].bound.is_one());
                    assert!(margin.is_positive() || (margin.is_zero() && strict));
                    assert!(multipliers.iter().all(|(_, multiplier)| multiplier.is_positive()));
                    for selection in case.selections().filter(|s| case.is_available(s)) {
                        let terms =
                            multipliers.iter().map(|(row, m)| rows[*row].score(&selection) * m);
                        assert!(terms.sum::<HybridInt>() <= -&margin, "{rows:?}\n{case}");
                    }
                    verdicts[0] += 1;
                }
            }
        }
        assert!(verdicts.iter().all(|&count| count > 500), "{verdicts:?}");
    }
}
