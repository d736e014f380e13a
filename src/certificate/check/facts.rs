//! Facts about one step, and their use on modal literals.
//!
//! Where a modal literal is true, the strategy picks for each argument a set of successors that
//! satisfy it, such that the operator holds of those sets. A successor *has* a position if it is in
//! a set that was picked for it. Operators are monotone, so they hold of the positions too.

use rustc_hash::{FxHashMap, FxHashSet};

use super::closure::Closure;
use super::failure::{Checked, VerifyError, require};
use super::weights;
use crate::base::budget::Budget;
use crate::base::logic::{Branching, Logic};
use crate::certificate::steps::{
    Applied, Certificate, Fact, FactId, Lit, Operator, Position, Proof, Variable,
};
use crate::syntax::Formula;

/// What a successor with all the positions of a conflict satisfies.
pub(super) struct Conflict {
    /// In ascending order.
    pub(super) formulas: Vec<Lit>,
    /// The steps that the strategy allows into that successor, each from a literal, named by its
    /// place, to an argument. A position that two literals share vouches for neither.
    pub(super) steps: Vec<(usize, Lit)>,
}

/// Facts that are true in their logics, or marked as trusted.
pub(super) struct Facts<'a> {
    formula: &'a Formula,
    facts: &'a [Fact],
    budget: &'a Budget,
}

impl<'a> Facts<'a> {
    pub(super) fn new(
        certificate: &'a Certificate,
        formula: &'a Formula,
        budget: &'a Budget,
    ) -> Result<Self, VerifyError> {
        for (number, fact) in certificate.facts.iter().enumerate() {
            let checked = check(fact, certificate, formula, budget);
            checked.map_err(|failure| failure.at(format_args!("fact {number}")))?;
        }
        Ok(Self { formula, facts: &certificate.facts, budget })
    }

    /// If the literals are true, some successor has one of the returned conflicts.
    pub(super) fn apply(
        &self,
        fact: FactId,
        literals: &[Lit],
        closure: &Closure,
    ) -> Checked<Vec<Conflict>> {
        let fact = self.facts.get(fact.0).ok_or("it cites a fact that is not listed")?;
        require(literals.len() == fact.operators.len(), "the fact has another number of literals")?;
        let mut labels: FxHashSet<&str> = FxHashSet::default();
        // For each position its formula, and the literal that has it if only one does.
        let mut places: FxHashMap<Position, (Lit, Option<usize>)> = FxHashMap::default();
        for (place, (&literal, applied)) in literals.iter().zip(&fact.operators).enumerate() {
            labels
                .insert(label_if_fits(literal, applied, closure).ok_or("a literal does not fit")?);
            for (&position, argument) in applied.positions.iter().zip(closure.parts(literal)) {
                let (formula, owner) = places.entry(position).or_insert((argument, Some(place)));
                require(*formula == argument, "a position has two formulas")?;
                owner.take_if(|owner| *owner != place);
            }
        }
        require(labels.len() <= 1, "the literals have several labels")?;
        let has_logic =
            |label: &&str| self.formula.label_logic(label) == fact.logic_or(self.formula.logic);
        require(labels.iter().all(has_logic), "the fact is about another logic than its label's")?;
        self.budget.spend(places.len() + fact.conflicts.iter().map(Vec::len).sum::<usize>())?;
        let conflict = |positions: &Vec<Position>| {
            // `check` has seen that each position of a conflict belongs to an operator.
            let held = positions.iter().map(|position| places[position]);
            let mut formulas: Vec<Lit> = held.clone().map(|(formula, _)| formula).collect();
            formulas.sort_unstable();
            let steps = held.filter_map(|(formula, owner)| Some((owner?, formula))).collect();
            Conflict { formulas, steps }
        };
        Ok(fact.conflicts.iter().map(conflict).collect())
    }
}

fn label_if_fits<'a>(literal: Lit, applied: &Applied, closure: &Closure<'a>) -> Option<&'a str> {
    let Variable::Modal { label, operator, arguments } = closure.variable(literal)? else {
        return None;
    };
    let fits = *operator == applied.operator
        && literal.is_negative() == applied.dual
        && arguments.len() == applied.positions.len();
    fits.then_some(label)
}

fn check(fact: &Fact, certificate: &Certificate, formula: &Formula, budget: &Budget) -> Checked {
    let operators = &certificate.operators[..];
    let is_listed = |applied: &Applied| applied.operator.0 < operators.len();
    require(fact.operators.iter().all(is_listed), "it has an operator that is not listed")?;
    let positions: FxHashSet<&Position> =
        fact.operators.iter().flat_map(|a| &a.positions).collect();
    let are_known = fact.conflicts.iter().flatten().all(|position| positions.contains(position));
    require(are_known, "a conflict has a position of no operator")?;
    budget.spend(1 + positions.len())?;
    let logic = fact.logic_or(formula.logic);
    require(formula.logics().any(|own| own == logic), "no label has its logic")?;
    match &fact.proof {
        Proof::Meet => {
            require(!fact.conflicts.is_empty(), "it has no conflict")?;
            require(
                meet(&fact.operators, operators, logic, formula.agents),
                "the operators need not meet",
            )
        }
        _ if !logic.has_numbers() => Err("the logic has no numbers".into()),
        Proof::Weights { blocks, inferences } => {
            weights::check(fact, blocks, inferences, operators, logic, budget)
        }
        // It is exported as a claim about the certificate's logic.
        Proof::Trust => require(
            fact.logic_or(certificate.logic).branching() == logic.branching(),
            "it is trusted for another kind of numbers",
        ),
    }
}

/// Whether some successor must have the positions of all these operators.
fn meet(applied: &[Applied], operators: &[Operator], logic: Logic, agents: u32) -> bool {
    let boxes = applied.iter().filter(|applied| applied.dual).count();
    let diamonds = applied.len() - boxes;
    match logic.branching() {
        Branching::Set => diamonds == 1 || (diamonds == 0 && !logic.allows_dead_ends()),
        Branching::Single => true,
        Branching::Neighbourhoods => diamonds == 1 && boxes == 1,
        Branching::Game => coalitions_meet(applied, operators, agents),
        Branching::Multiset | Branching::Distribution => false,
    }
}

/// Disjoint coalitions can all force at once. One `[[D]]` may join them if `D` includes them, for
/// the others can answer whatever `D` does. `[[all]]` says what `<<>>` says.
fn coalitions_meet(applied: &[Applied], operators: &[Operator], agents: u32) -> bool {
    let (mut forcing, mut allowing) = (Vec::<u32>::new(), Vec::<&[u32]>::new());
    for Applied { operator, dual, .. } in applied {
        let Operator::Force(coalition) = &operators[operator.0] else { return false };
        match dual {
            false => forcing.extend(coalition),
            true if coalition.len() == agents as usize => {}
            true => allowing.push(coalition),
        }
    }
    forcing.sort_unstable();
    let includes_all = |coalition: &&[u32]| forcing.iter().all(|agent| coalition.contains(agent));
    forcing.is_sorted_by(|a, b| a < b) && allowing.len() <= 1 && allowing.iter().all(includes_all)
}
