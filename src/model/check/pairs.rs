//! The (wire, state) pairs that a closed fixpoint reaches, as a system of equations.
//!
//! Invariant: the value of a pair is the truth of its wire at its state. Negations are pushed
//! through to the leaves, which are closed, so every equation is monotone.

use rustc_hash::FxHashMap;

use super::circuit::{GateId, Kind, Wire};
use super::equations::{Equations, Rule, Solver, Unknown};
use super::states::StateSet;
use super::step::{Target, Test};
use super::view::View;
use crate::base::budget::Reason;
use crate::model::structure::StateId;

/// Unknowns 0 and 1 are the constants.
const CONSTANTS: usize = 2;
/// A system of more pairs than this gives its memory back once it is solved.
const KEPT_PAIRS: usize = 1 << 10;
/// Consecutive states that share one entry of the index.
const PAGE: usize = 8;

fn constant(value: bool) -> Unknown {
    Unknown::new(usize::from(value))
}

#[derive(Default)]
pub(super) struct Pairs {
    root: GateId,
    /// The pair behind each unknown.
    pairs: Vec<(Wire, StateId)>,
    /// The pairs that can be reached in more than one way. The constant false marks a gap.
    index: FxHashMap<(Wire, u32), [Unknown; PAGE]>,
    /// The pairs of closed subformulas, in the order of their wires and then of their states.
    leaves: Vec<(Wire, StateId, Unknown)>,
    equations: Equations,
}

impl Pairs {
    /// Builds the system. `recall` gives the values of the fixpoint that are already known.
    pub(super) fn unfold(
        &mut self,
        view: View<'_>,
        root: GateId,
        asked: &StateSet,
        recall: impl Fn(StateId) -> Option<bool>,
    ) -> Result<(), Reason> {
        self.root = root;
        self.pairs.clear();
        self.index.clear();
        self.leaves.clear();
        self.equations.clear();
        for value in [false, true] {
            self.pairs.push(Default::default());
            self.equations.finish(Rule::Given, Some(value));
        }
        for state in asked.states() {
            self.find_or_add(Wire { gate: root, negated: false }, state);
        }
        while let Some(&(wire, state)) = self.pairs.get(self.equations.len()) {
            match (wire.gate == root).then(|| recall(state)).flatten() {
                Some(value) => self.equations.finish(Rule::Given, Some(value)),
                None => self.write_equation(view, wire, state)?,
            }
        }
        self.leaves.sort_unstable();
        Ok(())
    }

    fn write_equation(&mut self, view: View<'_>, wire: Wire, state: StateId) -> Result<(), Reason> {
        let gate = view.circuit.gate(wire.gate);
        view.budget.spend(1 + gate.operands.len())?;
        if !gate.open && wire.gate != self.root {
            self.leaves.push((wire, state, Unknown::new(self.equations.len())));
            self.equations.finish(Rule::Given, None);
            return Ok(());
        }
        let operands = gate.operands.iter().map(|operand| operand.negated_if(wire.negated));
        let rule = match &gate.kind {
            Kind::Step(label, test) => {
                let successors = &view.model.state(state).successors;
                view.budget.spend(successors.size() * gate.operands.len())?;
                successors.for_each_target(Some(view.names.label(*label)), |target| {
                    operands.clone().for_each(|operand| self.read(view, operand, target, true));
                });
                match **test {
                    Test::Exists => Rule::Junction { decisive: !wire.negated },
                    _ => Rule::Other,
                }
            }
            Kind::Fixpoint(_) => {
                operands.for_each(|operand| self.read(view, operand, state, false));
                Rule::Fixpoint { rank: gate.rank }
            }
            _ => {
                let decisive = wire.negated;
                if operands.clone().any(|operand| view.literal(operand, state) == Some(decisive)) {
                    self.equations.finish(Rule::Given, Some(decisive));
                    return Ok(());
                }
                let compound = operands.filter(|o| !view.circuit.gate(o.gate).is_literal());
                compound.for_each(|operand| self.read(view, operand, state, false));
                Rule::Junction { decisive }
            }
        };
        self.equations.finish(rule, None);
        Ok(())
    }

    /// Makes the equation that is being written read a pair.
    #[inline]
    fn read(&mut self, view: View<'_>, wire: Wire, state: StateId, after_step: bool) {
        let gate = view.circuit.gate(wire.gate);
        let input = if let Some(value) = view.literal(wire, state) {
            constant(value)
        } else if after_step || gate.shared || matches!(gate.kind, Kind::Fixpoint(_)) {
            self.find_or_add(wire, state)
        } else {
            self.pairs.push((wire, state));
            Unknown::new(self.pairs.len() - 1)
        };
        self.equations.read(input);
    }

    fn find_or_add(&mut self, wire: Wire, state: StateId) -> Unknown {
        let page = self.index.entry((wire, (state.index() / PAGE) as u32)).or_default();
        let slot = &mut page[state.index() % PAGE];
        if *slot == constant(false) {
            *slot = Unknown::new(self.pairs.len());
            self.pairs.push((wire, state));
        }
        *slot
    }

    /// What must be known of the closed subformulas.
    pub(super) fn questions(&self) -> impl Iterator<Item = (Wire, StateSet)> {
        self.leaves.chunk_by(|one, other| one.0 == other.0).map(|group| {
            let mut states = StateSet::default();
            group.iter().for_each(|&(_, state, _)| states.push(state));
            (group[0].0, states)
        })
    }

    /// Pops one answer per question, that to the first question first.
    pub(super) fn take_answers(&mut self, answers: &mut Vec<StateSet>) {
        for group in self.leaves.chunk_by(|one, other| one.0 == other.0) {
            let answer = answers.pop().expect("every question leaves an answer");
            for &(_, state, leaf) in group {
                self.equations.give(leaf, answer.contains(state));
            }
        }
    }

    pub(super) fn solve(&mut self, view: View<'_>, solver: &mut Solver) -> Result<(), Reason> {
        let other = |equations: &Equations, unknown: Unknown, assumed: bool| {
            let (wire, state) = self.pairs[unknown.index()];
            let (label, test) = view.step(wire.gate);
            let arity = view.circuit.gate(wire.gate).operands.len();
            let inputs = equations.inputs(unknown);
            let satisfies = |operand: usize, target: Target| {
                let input = inputs[target.place * arity + operand];
                equations.value(input).unwrap_or(assumed) != wire.negated
            };
            let successors = &view.model.state(state).successors;
            view.budget.spend(successors.size() * arity)?;
            Ok(test.holds(successors, label, satisfies, view.budget)? != wire.negated)
        };
        solver.solve(&mut self.equations, &other, view.budget)
    }

    /// The solved pairs of a gate. For the root, those that were asked about come first, in order.
    pub(super) fn values_of(&self, gate: GateId) -> impl Iterator<Item = (StateId, bool)> {
        let pairs = self.pairs.iter().enumerate().skip(CONSTANTS);
        pairs.filter(move |(_, (wire, _))| wire.gate == gate).map(|(index, &(_, state))| {
            (state, self.equations.value(Unknown::new(index)).expect("the system is solved"))
        })
    }

    pub(super) fn release(&mut self) {
        if self.pairs.len() > KEPT_PAIRS {
            *self = Self::default();
        }
    }
}
