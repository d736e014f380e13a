//! Fixpoints that say "this closed formula holds wherever one can go", and their negations.
//!
//! They need no equations: the formula is asked about all the states that are reached at once.
//! Invariant: such a fixpoint fails exactly at the states that reach one where the formula fails.

use super::circuit::{Circuit, GateId, Kind, Wire};
use super::states::{Bitmap, Block, StateSet};
use super::step::Test;
use super::view::View;
use crate::base::budget::Reason;
use crate::model::structure::StateId;
use crate::syntax::tree::{Extremum, LabelId};

/// `nu X. literals & compound & []X`, or its negation `mu X. !literals | !compound | <>X`.
pub(super) struct Invariant<'a> {
    pub(super) negated: bool,
    pub(super) label: LabelId,
    /// All the conjuncts, of which the literals are read off the states.
    conjuncts: &'a [Wire],
    pub(super) compound: Option<Wire>,
}

impl<'a> Invariant<'a> {
    pub(super) fn of(circuit: &'a Circuit, fixpoint: GateId) -> Option<Self> {
        let gate = circuit.gate(fixpoint);
        let negated = matches!(gate.kind, Kind::Fixpoint(Extremum::Least));
        let body = circuit.gate(gate.operands[0].gate);
        if !body.open || !matches!(body.kind, Kind::All) || gate.operands[0].negated != negated {
            return None;
        }
        let (mut label, mut compound) = (None, None);
        for &wire in body.operands.iter().filter(|wire| !circuit.gate(wire.gate).is_literal()) {
            let operand = circuit.gate(wire.gate);
            let is_repeated = match &operand.kind {
                _ if !operand.open && wire.gate != fixpoint => compound.replace(wire).is_some(),
                Kind::Step(under, test)
                    if matches!(**test, Test::Exists)
                        && wire.negated
                        && operand.operands[0] == (Wire { gate: fixpoint, negated: !negated }) =>
                {
                    label.replace(*under).is_some()
                }
                _ => return None,
            };
            if is_repeated {
                return None;
            }
        }
        Some(Self { negated, label: label?, conjuncts: &body.operands, compound })
    }

    pub(super) fn has_literals(&self) -> bool {
        self.conjuncts.len() > 1 + usize::from(self.compound.is_some())
    }

    /// The states that are reached from `asked`, without going on from one where a literal fails.
    pub(super) fn reach(
        &self,
        view: View<'_>,
        asked: &StateSet,
        seen: &mut Bitmap,
    ) -> Result<Region, Reason> {
        let mut stack: Vec<StateId> = asked.states().collect();
        asked.blocks().iter().for_each(|&block| seen.insert(block));
        let mut stops: Vec<StateId> = Vec::new();
        while let Some(state) = stack.pop() {
            let successors = &view.model.state(state).successors;
            view.budget.spend((successors.size() + self.conjuncts.len()) / 2)?;
            if self.conjuncts.iter().any(|&wire| view.literal(wire, state) == Some(false)) {
                stops.push(state);
                continue;
            }
            successors.for_each_target(Some(view.names.label(self.label)), |target| {
                if !seen.contains(target) {
                    seen.insert(Block::of(target));
                    stack.push(target);
                }
            });
        }
        Ok(Region { states: seen.members(), stops })
    }

    /// Adds to `fails` the states of the region where the invariant fails, given where the
    /// compound conjunct holds.
    pub(super) fn spread_failures(
        &self,
        view: View<'_>,
        region: &Region,
        holds: &StateSet,
        fails: &mut Bitmap,
    ) -> Result<(), Reason> {
        let mut holds = holds.cursor();
        let failing = region.states.clone().filter(|index| !holds(index));
        let mut stack: Vec<StateId> =
            failing.states().chain(region.stops.iter().copied()).collect();
        if stack.is_empty() {
            return Ok(());
        }
        stack.iter().for_each(|&state| fails.insert(Block::of(state)));
        let mut backward: Vec<(StateId, StateId)> = Vec::new();
        for state in region.states.states().filter(|&state| !fails.contains(state)) {
            let successors = &view.model.state(state).successors;
            view.budget.spend(2 * successors.size())?;
            let label = Some(view.names.label(self.label));
            successors.for_each_target(label, |target| backward.push((target, state)));
        }
        backward.sort_unstable();
        while let Some(state) = stack.pop() {
            let rest = &backward[backward.partition_point(|&(target, _)| target < state)..];
            for &(_, source) in rest.iter().take_while(|&&(target, _)| target == state) {
                if !fails.contains(source) {
                    fails.insert(Block::of(source));
                    stack.push(source);
                }
            }
        }
        Ok(())
    }
}

#[derive(Clone)]
pub(super) struct Region {
    pub(super) states: StateSet,
    /// Those of them where a literal fails.
    stops: Vec<StateId>,
}
