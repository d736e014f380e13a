//! The order among literals that bound one count or probability from below: `<3>p` implies `<1>p`.
//!
//! Invariant: each pair that is listed has no witness, by the numbers alone. The search would find
//! that out a pair at a time, and learn every other lemma once for each combination of grades.

use std::cmp::Ordering;

use super::Search;
use crate::base::budget::Reason;
use crate::base::tuning::Technique;
use crate::solver::fast::closure::{Closure, Kind};
use crate::solver::fast::proof::{Forcing, Pair, Why};
use crate::solver::fast::sat::{Lit, Origin};
use crate::solver::onestep::{Form, Operator};
use crate::syntax::tree::LabelId;

/// A literal that says that the measure of its argument is at least a fraction, or above it.
struct Demand {
    literal: Lit,
    measure: (LabelId, Lit),
    numerator: i64,
    denominator: i64,
    strict: bool,
}

impl Demand {
    fn new(literal: Lit, closure: &Closure) -> Option<Self> {
        let (Kind::Modal(label), &[argument]) = (closure.kind(literal), closure.parts(literal))
        else {
            return None;
        };
        let Operator::Compare(inequality) = closure.operator(literal) else { return None };
        let logic = closure.logic(label);
        let Form { total, gains, bound } = Form::new(inequality, 1, logic)?;
        // The probability of a formula fixes that of its negation, so one of the two is enough.
        let (applies, numerator, strict) = if logic.has_counts() {
            (total == 0, bound, false)
        } else {
            (!argument.is_negative(), -total, bound > 0)
        };
        let (measure, denominator) = ((label, argument), gains[0]);
        (applies && denominator > 0).then_some(Self {
            literal,
            measure,
            numerator,
            denominator,
            strict,
        })
    }

    fn compare(&self, other: &Self) -> Ordering {
        let scaled =
            |a: &Self, b: &Self| (i128::from(a.numerator) * i128::from(b.denominator), a.strict);
        (self.measure, scaled(self, other)).cmp(&(other.measure, scaled(other, self)))
    }
}

impl Search<'_> {
    /// Tells the SAT solver that each demand implies the weaker ones.
    pub(super) fn order_grades(&mut self) -> Result<(), Reason> {
        if !self.closure.has_numbers() || !self.budget.allows(Technique::Grades) {
            return Ok(());
        }
        for pair in contradictions(self.closure) {
            self.budget.note(Technique::Grades);
            self.budget.spend(4)?;
            let why = || Why::OneStep(Forcing::opposing(pair, self.closure).into());
            self.saturator.forbid(&pair, Origin::Lemma, |_, _| Some(why()));
        }
        Ok(())
    }
}

/// Pairs of a demand and the negation of the next weaker one.
fn contradictions(closure: &Closure) -> Vec<Pair> {
    let literals = closure.members().iter().flat_map(|&member| [member, !member]);
    let mut demands: Vec<Demand> = literals.filter_map(|f| Demand::new(f, closure)).collect();
    demands.sort_by(|a, b| a.compare(b).then(a.literal.cmp(&b.literal)));
    demands.dedup_by_key(|demand| demand.literal);
    let neighbours = demands.windows(2).filter(|pair| pair[0].measure == pair[1].measure);
    neighbours.map(|pair| [pair[1].literal, !pair[0].literal]).collect()
}
