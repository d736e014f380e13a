//! Conjunctions and modal terms, built through equivalences of their logic.

use super::terms::{BinderId, FALSE, Head, OperatorId, Parts, TRUE, Term, Terms};
use crate::base::logic::{Branching, Logic};
use crate::number::Integer;
use crate::solver::fast::sat::Lit;
use crate::solver::onestep::{Inequality, Monomial, Operator};
use crate::syntax::tree::LabelId;

/// The most terms that are looked at to show a fixpoint constant.
const LOOKAHEAD: u32 = 64;

impl Terms {
    /// Whether `body` is plainly false when the variable is, so that its least fixpoint is false.
    pub(super) fn stays_false(&self, body: Lit, variable: BinderId) -> bool {
        self.value_without(body, variable, &mut { LOOKAHEAD }) == Some(false)
    }

    fn value_without(&self, lit: Lit, variable: BinderId, fuel: &mut u32) -> Option<bool> {
        if self.is_closed(lit) {
            return (lit.variable() == TRUE.variable()).then_some(lit == TRUE);
        }
        *fuel = fuel.checked_sub(1)?;
        let Term { head, parts: written } = self.term(lit);
        if written.len() > LOOKAHEAD as usize {
            return None;
        }
        let known = |&part: &Lit| {
            self.value_without(part, variable, fuel).map_or(part, |value| TRUE.negated_if(!value))
        };
        let parts: Parts = written.iter().map(known).collect();
        let value = match *head {
            Head::Atom(_) => None,
            Head::Variable(other) => (other == variable).then_some(false),
            Head::And | Head::Least(_) if parts.contains(&FALSE) => Some(false),
            Head::And | Head::Least(_) => parts.iter().all(|&part| part == TRUE).then_some(true),
            // It was simplified when it was made, and nothing new is known of its arguments.
            Head::Modal(..) if parts == *written => None,
            Head::Modal(label, operator) => {
                let operator = &mut self.operators[operator.index()].clone();
                constant_value(self.logics[label.index()], operator, &parts)
            }
        };
        Some(value? != lit.is_negative())
    }

    pub(super) fn and(&mut self, mut parts: Parts) -> Lit {
        parts.retain(|part| *part != TRUE);
        parts.sort_unstable();
        parts.dedup();
        if parts.first() == Some(&FALSE) || parts.windows(2).any(|pair| pair[0] == !pair[1]) {
            return FALSE;
        }
        match parts[..] {
            [only] => only,
            _ => self.intern(Head::And, parts, 0),
        }
    }

    pub(super) fn both(&mut self, left: Lit, right: Lit) -> Lit {
        self.and(Parts::from_slice(&[left, right]))
    }

    pub(super) fn either(&mut self, left: Lit, right: Lit) -> Lit {
        !self.both(!left, !right)
    }

    pub(super) fn modal(
        &mut self,
        label: LabelId,
        operator: Operator,
        mut arguments: Parts,
    ) -> Lit {
        // Of two dual operators one is stored, and the other is its negation.
        let is_dual = match &operator {
            Operator::Diamond | Operator::Force(_) | Operator::Congruent(_) => false,
            Operator::Box | Operator::Allow(_) => true,
            Operator::Compare(Inequality { holding, failing, strict, .. }) => {
                if holding.is_empty() == failing.is_empty() { !strict } else { holding.is_empty() }
            }
        };
        let mut operator = if is_dual { operator.dual() } else { operator };
        arguments.iter_mut().for_each(|argument| *argument = argument.negated_if(is_dual));
        let logic = self.logics[label.index()];
        if let Some(value) = constant_value(logic, &mut operator, &arguments) {
            return TRUE.negated_if(value == is_dual);
        }
        // With one successor, "next" commutes with negation.
        let commutes = logic.has_one_successor() && arguments[0].is_negative();
        arguments[0] = arguments[0].negated_if(commutes);
        let operator = OperatorId::new(self.operators.insert_full(operator).0);
        self.intern(Head::Modal(label, operator), arguments, 0).negated_if(is_dual != commutes)
    }
}

fn constant_value(logic: Logic, operator: &mut Operator, arguments: &[Lit]) -> Option<bool> {
    match operator {
        Operator::Compare(inequality) => return simplify_inequality(logic, inequality, arguments),
        Operator::Congruent(_) => return None,
        Operator::Diamond | Operator::Box | Operator::Force(_) | Operator::Allow(_) => {}
    }
    use Branching::{Distribution, Game, Multiset, Neighbourhoods, Set, Single};
    // Where a diamond needs a successor with its argument, it holds of `true` if there is one.
    let needs_successor = match logic.branching() {
        Set | Single | Multiset | Distribution | Game => true,
        Neighbourhoods => false,
    };
    match arguments[0] {
        FALSE if needs_successor => Some(false),
        TRUE if needs_successor && !logic.allows_dead_ends() => Some(true),
        _ => None,
    }
}

/// Drops monomials that are zero, and returns the truth value if it is fixed.
fn simplify_inequality(
    logic: Logic,
    inequality: &mut Inequality,
    arguments: &[Lit],
) -> Option<bool> {
    let has = |monomial: &Monomial, constant: Lit| {
        monomial.powers.iter().any(|&(argument, _)| arguments[argument] == constant)
    };
    inequality.holding.retain(|monomial| !has(monomial, FALSE));
    inequality.failing.retain(|monomial| !has(monomial, TRUE));
    if logic.has_counts() && !inequality.strict {
        inequality.bound -= 1;
        inequality.strict = true;
    }
    let (holding, failing) = (&inequality.holding, &inequality.failing);
    let (least_holding, most_holding) = range(logic, holding, arguments, TRUE);
    let (least_failing, most_failing) = range(logic, failing, arguments, FALSE);
    let passes = |value: Integer| {
        value > inequality.bound || (!inequality.strict && value == inequality.bound)
    };
    if most_failing.is_some_and(|most| passes(least_holding - most)) {
        Some(true)
    } else {
        most_holding.is_some_and(|most| !passes(most - least_failing)).then_some(false)
    }
}

/// Bounds on a side whose measures take in every successor where the argument is `whole`.
fn range(
    logic: Logic,
    side: &[Monomial],
    arguments: &[Lit],
    whole: Lit,
) -> (Integer, Option<Integer>) {
    if !logic.has_probabilities() {
        return (Integer::ZERO, side.is_empty().then_some(Integer::ZERO));
    }
    let certain =
        side.iter().filter(|m| m.powers.iter().all(|&(place, _)| arguments[place] == whole));
    (certain.map(|m| &m.coefficient).sum(), Some(side.iter().map(|m| &m.coefficient).sum()))
}
