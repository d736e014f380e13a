//! A formula as a circuit of few kinds of gate, with negation on the wires.
//!
//! Invariant: a gate is monotone in each operand that has a free variable. A variable is a wire
//! back to its binder, and every other wire leads to an earlier gate. Only [`Circuit::group_closed`]
//! breaks that order, once nothing relies on it.

use std::ops::Not;

use smallvec::{SmallVec, smallvec};

use super::step::{Product, Sides, Test};
use crate::base::budget::{Budget, Reason};
use crate::base::id::id;
use crate::base::logic::Branching;
use crate::syntax::tree::{
    AtomId, Comparison, Connective, Extremum, Formula, Grade, LabelId, Modality, Node, NodeId,
    Relation, Temporal, Term,
};

/// The size from which a goal is asked about one state before its fixpoint is unfolded.
const LARGE_GOAL: u32 = 32;

id!(/** A place in [`Circuit::gates`]. */ GateId);

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Wire {
    pub(super) gate: GateId,
    pub(super) negated: bool,
}

impl Wire {
    pub(super) fn negated_if(self, condition: bool) -> Self {
        Self { gate: self.gate, negated: self.negated != condition }
    }
}

impl Not for Wire {
    type Output = Self;

    fn not(self) -> Self {
        self.negated_if(true)
    }
}

#[derive(Debug)]
pub(super) enum Kind {
    True,
    Atom(AtomId),
    All,
    Iff,
    Step(LabelId, Box<Test>),
    Fixpoint(Extremum),
}

#[derive(Debug)]
pub(super) struct Gate {
    pub(super) kind: Kind,
    pub(super) operands: SmallVec<[Wire; 2]>,
    /// Whether it has a free variable.
    pub(super) open: bool,
    /// Whether several wires lead here, not counting those of variables.
    pub(super) shared: bool,
    /// Whether it may be asked about one state twice, so that its answers are worth keeping.
    pub(super) remembered: bool,
    /// Of a fixpoint: even if it acts as a greatest one within the nearest closed fixpoint, and
    /// never less than the rank of one around it there.
    pub(super) rank: u32,
    /// Of a closed fixpoint: a large closed operand of its body whose failure would give the fixpoint
    /// the value that the whole formula wants of it, as the goal of an `EF` does.
    pub(super) goal: Option<Wire>,
}

impl Gate {
    pub(super) fn is_literal(&self) -> bool {
        matches!(self.kind, Kind::True | Kind::Atom(_))
    }
}

pub(super) struct Circuit {
    gates: Vec<Gate>,
    /// The goal.
    pub(super) root: Wire,
    pub(super) assumptions: Vec<Wire>,
    /// Closed subformulas that may be asked about too.
    pub(super) parts: Vec<Wire>,
    /// The labels of the steps, in ascending order.
    pub(super) labels: Vec<LabelId>,
}

impl Circuit {
    pub(super) fn new(
        formula: &Formula,
        parts: &[NodeId],
        budget: &Budget,
    ) -> Result<Self, Reason> {
        let gates = Vec::with_capacity(formula.nodes.len());
        let (root, assumptions, labels) = Default::default();
        let mut circuit = Self { gates, root, assumptions, parts: Vec::new(), labels };
        let wires = circuit.translate(formula, budget)?;
        circuit.root = wires[formula.root().index()];
        circuit.parts.extend(parts.iter().map(|part| wires[part.index()]));
        let sizes = circuit.find_open_and_shared();
        circuit.parts.iter().for_each(|part| circuit.gates[part.gate.index()].shared = true);
        circuit.flatten(&sizes);
        circuit.find_goals(&sizes);
        circuit.rank_and_remember();
        circuit.group_closed();
        circuit.labels.sort_unstable();
        circuit.labels.dedup();
        Ok(circuit)
    }

    #[inline]
    pub(super) fn gate(&self, id: GateId) -> &Gate {
        &self.gates[id.index()]
    }

    fn add(&mut self, kind: Kind, operands: SmallVec<[Wire; 2]>) -> Wire {
        let gate = GateId::new(self.gates.len());
        let (open, shared, remembered) = (false, false, false);
        self.gates.push(Gate { kind, operands, open, shared, remembered, rank: 0, goal: None });
        Wire { gate, negated: false }
    }

    fn and(&mut self, left: Wire, right: Wire) -> Wire {
        self.add(Kind::All, smallvec![left, right])
    }

    fn or(&mut self, left: Wire, right: Wire) -> Wire {
        !self.and(!left, !right)
    }

    /// The first gates stand in for the variables, until their binders have been made.
    fn translate(&mut self, formula: &Formula, budget: &Budget) -> Result<Vec<Wire>, Reason> {
        let stand_ins = formula.variables.iter().map(|_| self.add(Kind::True, smallvec![]));
        let mut binders: Vec<Wire> = stand_ins.collect();
        let mut wires: Vec<Wire> = Vec::with_capacity(formula.nodes.len());
        for node in &formula.nodes {
            budget.spend(4)?;
            let wire = |id: &NodeId| wires[id.index()];
            let made = match node {
                Node::Constant(value) => self.add(Kind::True, smallvec![]).negated_if(!value),
                Node::Atom(atom) => self.add(Kind::Atom(*atom), smallvec![]),
                Node::Variable(variable) => binders[variable.index()],
                Node::Not(operand) => !wire(operand),
                Node::Binary(connective, left, right) => match connective {
                    Connective::And => self.and(wire(left), wire(right)),
                    Connective::Or => self.or(wire(left), wire(right)),
                    Connective::Implies => self.or(!wire(left), wire(right)),
                    Connective::Iff => self.add(Kind::Iff, smallvec![wire(left), wire(right)]),
                },
                Node::Fixpoint(extremum, variable, body) => {
                    let binder = self.add(Kind::Fixpoint(*extremum), smallvec![wire(body)]);
                    binders[variable.index()] = binder;
                    binder
                }
                Node::Modal(modality, operand) => self.step(formula, modality, wire(operand)),
                Node::Temporal(modality, temporal) => {
                    self.temporal(formula, modality, *temporal, &wires)
                }
                Node::Comparison(comparison) => self.comparison(comparison, &wires),
                Node::Assume(assumption, rest) => {
                    self.assumptions.push(wire(assumption));
                    wire(rest)
                }
            };
            wires.push(made);
        }
        for operand in self.gates.iter_mut().flat_map(|gate| &mut gate.operands) {
            operand.gate = binders.get(operand.gate.index()).unwrap_or(operand).gate;
        }
        Ok(wires)
    }

    fn step(&mut self, formula: &Formula, modality: &Modality, operand: Wire) -> Wire {
        let graded = |grade: &Grade| match grade {
            Grade::Infinite => Test::Never,
            Grade::Finite(grade) if !grade.is_zero() => Test::Exceeds((**grade).clone()),
            _ => Test::Exists,
        };
        use Branching::{Distribution, Game, Multiset, Neighbourhoods, Set, Single};
        let monotone = match formula.logic_of(modality.label()).branching() {
            Neighbourhoods => true,
            Set | Single | Multiset | Distribution | Game => false,
        };
        let (label, test, dual) = match modality {
            Modality::Diamond(label, _) if monotone => (*label, Test::Encloses, true),
            Modality::Box(label, _) if monotone => (*label, Test::Encloses, false),
            Modality::Diamond(label, grade) => (*label, graded(grade), false),
            Modality::Box(label, grade) => (*label, graded(grade), true),
            Modality::Force(agents) => (LabelId::default(), Test::Forces(agents.clone()), false),
            Modality::Allow(agents) => (LabelId::default(), Test::Forces(agents.clone()), true),
        };
        self.labels.push(label);
        let operands = smallvec![operand.negated_if(dual)];
        self.add(Kind::Step(label, Box::new(test)), operands).negated_if(dual)
    }

    fn temporal(
        &mut self,
        formula: &Formula,
        step: &Modality,
        path: Temporal,
        wires: &[Wire],
    ) -> Wire {
        let wire = |id: NodeId| wires[id.index()];
        let next = self.step(formula, step, Wire::default());
        let body = match path {
            Temporal::Finally(goal) => self.or(wire(goal), next),
            Temporal::Globally(invariant) => self.and(wire(invariant), next),
            Temporal::Until(wait, goal) | Temporal::WeakUntil(wait, goal) => {
                let later = self.and(wire(wait), next);
                self.or(wire(goal), later)
            }
            Temporal::Release(release, invariant) => {
                let later = self.or(wire(release), next);
                self.and(wire(invariant), later)
            }
        };
        let least = matches!(path, Temporal::Finally(_) | Temporal::Until(..));
        let extremum = if least { Extremum::Least } else { Extremum::Greatest };
        let binder = self.add(Kind::Fixpoint(extremum), smallvec![body]);
        self.gates[next.gate.index()].operands[0].gate = binder.gate;
        binder
    }

    fn comparison(&mut self, comparison: &Comparison, wires: &[Wire]) -> Wire {
        let Comparison { label, left, relation, right } = comparison;
        let mut operands = SmallVec::new();
        let mut side = |terms: &[Term], negated: bool| -> Vec<Product> {
            let products = terms.iter().map(|term| {
                let factors = term.factors.iter().map(|factor| {
                    operands.push(wires[factor.argument.index()].negated_if(negated));
                    (operands.len() - 1, factor.exponent)
                });
                let coefficient = term.coefficient.clone();
                Product { coefficient, factors: factors.collect() }
            });
            products.collect()
        };
        let flipped = matches!(relation, Relation::Less | Relation::AtMost);
        let (larger, smaller) = if flipped { (right, left) } else { (left, right) };
        let sides = Sides {
            larger: side(larger, false),
            smaller: side(smaller, true),
            if_greater: *relation != Relation::Equal,
            if_equal: !matches!(relation, Relation::Less | Relation::Greater),
        };
        let test = match relation {
            Relation::Congruent(modulus) => Test::Divides(modulus.clone(), sides),
            _ => Test::Compares(sides),
        };
        self.labels.push(*label);
        self.add(Kind::Step(*label, Box::new(test)), operands)
    }

    /// Also returns the size of each gate's tree.
    fn find_open_and_shared(&mut self) -> Vec<u32> {
        let count = self.gates.len();
        let mut last_binder = vec![0; count];
        let mut sizes = vec![1_u32; count];
        let mut reached = vec![false; count];
        for index in 0..count {
            for place in 0..self.gates[index].operands.len() {
                let operand = self.gates[index].operands[place].gate.index();
                if operand >= index {
                    last_binder[index] = last_binder[index].max(operand);
                    continue;
                }
                last_binder[index] = last_binder[index].max(last_binder[operand]);
                sizes[index] = sizes[index].saturating_add(sizes[operand]);
                self.gates[operand].shared = std::mem::replace(&mut reached[operand], true);
            }
            self.gates[index].open = last_binder[index] > index;
        }
        // The goal and the assumptions may be parts of each other.
        for top in self.assumptions.iter().chain([&self.root]).map(|wire| wire.gate.index()) {
            self.gates[top].shared |= reached[top];
        }
        sizes
    }

    /// Merges nested conjunctions, and puts the cheap operands first.
    fn flatten(&mut self, sizes: &[u32]) {
        let mut pending = Vec::new();
        for index in (0..self.gates.len()).rev() {
            if !matches!(self.gates[index].kind, Kind::All) {
                continue;
            }
            let mut operands = std::mem::take(&mut self.gates[index].operands);
            pending.extend(operands.drain(..));
            while let Some(wire) = pending.pop() {
                let inner = &mut self.gates[wire.gate.index()];
                if matches!(inner.kind, Kind::All) && !wire.negated && !inner.shared {
                    pending.extend(inner.operands.drain(..));
                } else {
                    operands.push(wire);
                }
            }
            operands.sort_unstable_by_key(|wire| (sizes[wire.gate.index()], *wire));
            self.gates[index].operands = operands;
        }
    }

    /// A gate that is wanted both true and false takes either, which costs time at worst.
    fn find_goals(&mut self, sizes: &[u32]) {
        if sizes[self.root.gate.index()] < LARGE_GOAL {
            return;
        }
        let mut denied = vec![false; self.gates.len()];
        denied[self.root.gate.index()] = self.root.negated;
        for index in (0..self.gates.len()).rev() {
            let gate = &self.gates[index];
            for wire in gate.operands.iter().filter(|wire| wire.gate.index() < index) {
                denied[wire.gate.index()] = denied[index] != wire.negated;
            }
            if let (Kind::Fixpoint(_), false, [body]) = (&gate.kind, gate.open, &gate.operands[..])
                && body.negated != denied[index]
                && matches!(self.gate(body.gate).kind, Kind::All)
            {
                let is_large =
                    |at: usize| at < index && !self.gates[at].open && sizes[at] >= LARGE_GOAL;
                let mut operands = self.gate(body.gate).operands.iter().copied();
                self.gates[index].goal = operands.rfind(|wire| is_large(wire.gate.index()));
            }
        }
    }

    /// One pass from the root down. All paths to an open gate agree on whether they negate it.
    fn rank_and_remember(&mut self) {
        let mut negated = vec![false; self.gates.len()];
        let mut repeated = vec![false; self.gates.len()];
        for index in (0..self.gates.len()).rev() {
            let gate = &mut self.gates[index];
            if !gate.open {
                (negated[index], gate.rank) = (false, 0);
            }
            if let Kind::Fixpoint(extremum) = gate.kind {
                let least = (extremum == Extremum::Least) != negated[index];
                gate.rank += u32::from(least != (gate.rank % 2 == 1));
            }
            let is_costly = !matches!(gate.kind, Kind::All | Kind::Iff);
            gate.remembered = gate.shared || (repeated[index] && is_costly);
            repeated[index] |= gate.shared || gate.goal.is_some();
            let rank = gate.rank;
            for wire in gate.operands.clone().into_iter().filter(|w| w.gate.index() < index) {
                let operand = wire.gate.index();
                negated[operand] = negated[index] != wire.negated;
                let inner = &mut self.gates[operand];
                inner.rank = inner.rank.max(rank);
                repeated[operand] |= repeated[index];
            }
        }
    }

    /// Gives each open conjunction one closed operand, apart from literals, so that it adds few
    /// pairs to its fixpoint.
    fn group_closed(&mut self) {
        for index in 0..self.gates.len() {
            let gate = &self.gates[index];
            if !gate.open || !matches!(gate.kind, Kind::All) {
                continue;
            }
            let (closed, mut kept): (SmallVec<[Wire; 2]>, SmallVec<[Wire; 2]>) =
                gate.operands.iter().copied().partition(|wire| {
                    let operand = self.gate(wire.gate);
                    wire.gate.index() < index && !operand.open && !operand.is_literal()
                });
            if closed.len() > 1 {
                kept.push(self.add(Kind::All, closed));
                self.gates[index].operands = kept;
            }
        }
    }
}
