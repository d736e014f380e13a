//! Closed subformulas, a set of states at a time, on an explicit stack.
//!
//! Invariant: asking a wire about a set of states leaves one more set on the stack of answers: the
//! subset where the wire is true.

use rustc_hash::FxHashMap;

use super::circuit::{GateId, Kind, Wire};
use super::equations::Solver;
use super::invariant::{Invariant, Region};
use super::pairs::Pairs;
use super::states::{Bitmap, Block, StateSet};
use super::step::{Target, Test};
use super::view::View;
use crate::base::budget::Reason;
use crate::model::structure::{Edge, StateId, Successors};
use crate::syntax::tree::LabelId;

/// From this many successors on, the edges of a single state are looked up by their targets.
const WIDE: usize = 64;

/// Where a formula is to hold.
#[derive(Clone, Copy)]
pub(crate) enum Extent {
    Initially,
    Everywhere,
}

enum Task {
    Ask(Wire, StateSet),
    /// Takes the last answer away from these states.
    Complement(StateSet),
    /// Asks the operands from this place on about the last answer.
    Conjoin(GateId, usize),
    /// Keeps those of these states on which the last two answers agree.
    Agree(StateSet),
    /// Combines the answers of the gate's operands.
    Step(GateId, StateSet),
    /// Takes one answer per leaf of the innermost open system, and solves it.
    Solve(GateId, StateSet),
    /// Unfolds the fixpoint for one state, unless the last answer, about its goal, is empty.
    Unfold(GateId, StateSet),
    /// Takes the answer of an invariant's compound conjunct about the region of these states.
    Spread(GateId, StateSet, Box<Region>),
    /// Files the last answer as that for `fresh`, and answers for `asked` from the files.
    Recall {
        gate: GateId,
        asked: StateSet,
        fresh: StateSet,
    },
}

/// What is known of a gate on one block of states.
#[derive(Clone, Copy, Default)]
struct Known {
    asked: u64,
    holds: u64,
}

/// Memory that serves one check after another.
#[derive(Default)]
pub(super) struct Scratch {
    tasks: Vec<Task>,
    answers: Vec<StateSet>,
    known: FxHashMap<(GateId, u32), Known>,
    bitmaps: Vec<Bitmap>,
    /// The last single state whose successors were listed, since its next modality is often next.
    last_image: Option<((StateId, LabelId), StateSet)>,
    /// The edges of the last wide state under one label, in the order of their targets.
    last_edges: Option<((StateId, LabelId), Vec<Edge>)>,
    /// What was last reached with no literal in the way, since invariants often come side by side.
    last_region: Option<(StateSet, LabelId, Region)>,
    /// The systems that wait for their leaves, and then spare ones.
    systems: Vec<Pairs>,
    waiting: usize,
    solver: Solver,
}

pub(super) struct Evaluator<'a> {
    view: View<'a>,
    scratch: &'a mut Scratch,
}

impl<'a> Evaluator<'a> {
    pub(super) fn new(view: View<'a>, scratch: &'a mut Scratch) -> Self {
        scratch.tasks.clear();
        scratch.answers.clear();
        scratch.known.clear();
        (scratch.last_image, scratch.last_edges, scratch.last_region) = (None, None, None);
        scratch.waiting = 0;
        Self { view, scratch }
    }

    pub(super) fn holds(&mut self, wire: Wire, extent: Extent) -> Result<bool, Reason> {
        let (mut asked, model) = (StateSet::default(), self.view.model);
        match extent {
            Extent::Initially => asked.push(model.initial),
            Extent::Everywhere => asked = StateSet::all(model.states.len()),
        }
        self.ask(wire, asked.clone())?;
        while let Some(task) = self.scratch.tasks.pop() {
            self.perform(task)?;
        }
        Ok(self.take_answer() == asked)
    }

    fn take_answer(&mut self) -> StateSet {
        self.scratch.answers.pop().expect("every question leaves an answer")
    }

    fn perform(&mut self, task: Task) -> Result<(), Reason> {
        let answer = match task {
            Task::Ask(wire, asked) => return self.ask(wire, asked),
            Task::Conjoin(gate, place) => return self.conjoin(gate, place),
            Task::Complement(asked) => {
                let answer = self.take_answer();
                let mut holds = answer.cursor();
                asked.filter(|index| !holds(index))
            }
            Task::Agree(asked) => {
                let (left, right) = (self.take_answer(), self.take_answer());
                let (mut left, mut right) = (left.cursor(), right.cursor());
                asked.filter(|index| !(left(index) ^ right(index)))
            }
            Task::Step(gate, asked) => self.finish_step(gate, &asked)?,
            Task::Solve(gate, asked) => self.finish_fixpoint(gate, &asked)?,
            Task::Unfold(gate, asked) => {
                if !self.take_answer().is_empty() {
                    return self.open_fixpoint(gate, asked);
                }
                let holds = self.view.circuit.gate(gate).operands[0].negated;
                if holds { asked } else { StateSet::default() }
            }
            Task::Spread(gate, asked, region) => self.finish_invariant(gate, asked, &region)?,
            Task::Recall { gate, asked, fresh } => self.recall(gate, asked, &fresh),
        };
        self.scratch.answers.push(answer);
        Ok(())
    }

    fn ask(&mut self, wire: Wire, mut asked: StateSet) -> Result<(), Reason> {
        self.view.budget.spend(1 + asked.blocks().len() / 4)?;
        let gate = self.view.circuit.gate(wire.gate);
        let Scratch { tasks, answers, known, .. } = &mut *self.scratch;
        let flip = if wire.negated { u64::MAX } else { 0 };
        match gate.kind {
            Kind::True => answers.push(asked.filter(|_| !flip)),
            Kind::Atom(atom) => {
                let extension = self.view.names.extension(atom);
                answers.push(match wire.negated {
                    false if extension.blocks().len() < asked.blocks().len() => {
                        extension.clone().filter(|index| asked.bits(index))
                    }
                    _ => asked.filter(|index| extension.bits(index) ^ flip),
                });
            }
            _ => {
                if wire.negated {
                    tasks.push(Task::Complement(asked.clone()));
                }
                if gate.remembered {
                    let old = |index| known.get(&(wire.gate, index)).map_or(0, |k| k.asked);
                    let fresh = asked.clone().filter(|index| !old(index));
                    tasks.push(Task::Recall { gate: wire.gate, asked, fresh: fresh.clone() });
                    asked = fresh;
                }
                self.open(wire.gate, asked)?;
            }
        }
        Ok(())
    }

    /// Schedules the questions that a compound gate has for its operands.
    fn open(&mut self, id: GateId, asked: StateSet) -> Result<(), Reason> {
        if asked.is_empty() {
            self.scratch.answers.push(asked);
            return Ok(());
        }
        let gate = self.view.circuit.gate(id);
        let handed_down = match gate.kind {
            Kind::Fixpoint(_) => {
                let Some(goal) = gate.goal.filter(|_| asked.only().is_some()) else {
                    return self.open_fixpoint(id, asked);
                };
                self.scratch
                    .tasks
                    .extend([Task::Unfold(id, asked.clone()), Task::Ask(goal, asked)]);
                return Ok(());
            }
            Kind::Step(label, _) => {
                let image = self.image(&asked, self.view.names.label(label), &gate.operands)?;
                self.scratch.tasks.push(Task::Step(id, asked));
                image
            }
            Kind::Iff => {
                self.scratch.tasks.push(Task::Agree(asked.clone()));
                asked
            }
            _ => {
                self.scratch.answers.push(asked);
                self.scratch.tasks.push(Task::Conjoin(id, 0));
                return Ok(());
            }
        };
        let copies = std::iter::repeat_n(handed_down, gate.operands.len());
        let questions = gate.operands.iter().zip(copies);
        self.scratch.tasks.extend(questions.map(|(&wire, asked)| Task::Ask(wire, asked)));
        Ok(())
    }

    fn conjoin(&mut self, gate: GateId, place: usize) -> Result<(), Reason> {
        let operands = &self.view.circuit.gate(gate).operands;
        if self.scratch.answers.last().is_some_and(StateSet::is_empty) {
            return Ok(());
        }
        if place + 1 < operands.len() {
            self.scratch.tasks.push(Task::Conjoin(gate, place + 1));
        }
        let survivors = self.take_answer();
        self.ask(operands[place], survivors)
    }

    fn recall(&mut self, gate: GateId, asked: StateSet, fresh: &StateSet) -> StateSet {
        let answer = self.take_answer();
        let mut holds = answer.cursor();
        for &block in fresh.blocks() {
            file(&mut self.scratch.known, gate, block, holds(block.index));
        }
        asked.filter(|index| self.scratch.known[&(gate, index)].holds)
    }

    /// Makes the first `count` bitmaps empty.
    fn reset_bitmaps(&mut self, count: usize) {
        let bitmaps = &mut self.scratch.bitmaps;
        bitmaps.resize_with(bitmaps.len().max(count), Bitmap::default);
        bitmaps[..count].iter_mut().for_each(|map| map.reset(self.view.model.states.len()));
    }

    /// The successors of these states, or at least those where one of the operands may hold.
    fn image(
        &mut self,
        states: &StateSet,
        label: LabelId,
        operands: &[Wire],
    ) -> Result<StateSet, Reason> {
        let key = states.only().map(|state| (state, label));
        if let Some((_, image)) = self.scratch.last_image.as_ref().filter(|l| Some(l.0) == key) {
            if let [Wire { gate, negated: false }] = *operands
                && let Kind::Atom(atom) = self.view.circuit.gate(gate).kind
                && let extension = self.view.names.extension(atom)
                && extension.blocks().len() < image.blocks().len()
            {
                return Ok(extension.clone().filter(|index| image.bits(index)));
            }
            return Ok(image.clone());
        }
        self.reset_bitmaps(1);
        let image = &mut self.scratch.bitmaps[0];
        for state in states.states() {
            let successors = &self.view.model.state(state).successors;
            self.view.budget.spend(successors.size() / 2)?;
            successors.for_each_target(Some(label), |target| image.insert(Block::of(target)));
        }
        let image = image.members();
        if let Some(key) = key {
            self.scratch.last_image = Some((key, image.clone()));
        }
        Ok(image)
    }

    fn finish_step(&mut self, id: GateId, asked: &StateSet) -> Result<StateSet, Reason> {
        let (label, test) = self.view.step(id);
        if matches!(test, Test::Exists) && asked.only().is_some() {
            // The operand was asked about this state's successors alone.
            return Ok(if self.take_answer().is_empty() {
                StateSet::default()
            } else {
                asked.clone()
            });
        }
        if let (Test::Exceeds(_), Some(state)) = (test, asked.only())
            && let edges = self.view.model.state(state).successors.edges()
            && edges.len() >= WIDE
        {
            let answer = self.take_answer();
            let counted = Successors::of_edges(self.edges_into(&answer, (state, label), edges)?);
            let holds = test.holds(&counted, label, |_, _| true, self.view.budget)?;
            return Ok(if holds { asked.clone() } else { StateSet::default() });
        }
        let arity = self.view.circuit.gate(id).operands.len();
        self.reset_bitmaps(arity);
        for operand in 0..arity {
            let answer = self.take_answer();
            answer.blocks().iter().for_each(|&block| self.scratch.bitmaps[operand].insert(block));
        }
        let bitmaps = &self.scratch.bitmaps;
        let satisfies = |operand: usize, target: Target| bitmaps[operand].contains(target.state);
        let mut answer = StateSet::default();
        for state in asked.states() {
            let successors = &self.view.model.state(state).successors;
            self.view.budget.spend(successors.size() * arity / 2)?;
            if test.holds(successors, label, satisfies, self.view.budget)? {
                answer.push(state);
            }
        }
        Ok(answer)
    }

    /// Those of a state's edges that have this label and lead to one of the targets.
    fn edges_into(
        &mut self,
        targets: &StateSet,
        key: (StateId, LabelId),
        edges: &[Edge],
    ) -> Result<Vec<Edge>, Reason> {
        let last = &mut self.scratch.last_edges;
        if last.take_if(|last| last.0 != key).is_some() || last.is_none() {
            self.view.budget.spend(edges.len())?;
        }
        let (_, sorted) = last.get_or_insert_with(|| {
            let mut own: Vec<Edge> =
                edges.iter().filter(|edge| edge.label == key.1).cloned().collect();
            own.sort_by_key(|edge| edge.to);
            (key, own)
        });
        let into = |target: StateId| {
            let rest = &sorted[sorted.partition_point(|edge| edge.to < target)..];
            rest.iter().take_while(move |edge| edge.to == target)
        };
        let found: Vec<Edge> = targets.states().flat_map(into).cloned().collect();
        self.view.budget.spend(1 + found.len()).map(|()| found)
    }

    fn open_invariant(
        &mut self,
        gate: GateId,
        invariant: &Invariant,
        asked: StateSet,
    ) -> Result<(), Reason> {
        let is_plain = !invariant.has_literals();
        let region = match &self.scratch.last_region {
            Some((from, label, region))
                if is_plain && *label == invariant.label && *from == asked =>
            {
                region.clone()
            }
            _ => {
                self.reset_bitmaps(1);
                let region = invariant.reach(self.view, &asked, &mut self.scratch.bitmaps[0])?;
                if is_plain {
                    self.scratch.last_region =
                        Some((asked.clone(), invariant.label, region.clone()));
                }
                region
            }
        };
        let states = region.states.clone();
        self.scratch.tasks.push(Task::Spread(gate, asked, Box::new(region)));
        match invariant.compound {
            Some(compound) => self.scratch.tasks.push(Task::Ask(compound, states)),
            None => self.scratch.answers.push(states),
        }
        Ok(())
    }

    fn finish_invariant(
        &mut self,
        gate: GateId,
        asked: StateSet,
        region: &Region,
    ) -> Result<StateSet, Reason> {
        let invariant = Invariant::of(self.view.circuit, gate).expect("it was opened as one");
        let holds = self.take_answer();
        self.reset_bitmaps(1);
        let fails = &mut self.scratch.bitmaps[0];
        invariant.spread_failures(self.view, region, &holds, fails)?;
        let flip = if invariant.negated { 0 } else { u64::MAX };
        Ok(asked.filter(|index| fails.bits(index) ^ flip))
    }

    fn open_fixpoint(&mut self, gate: GateId, asked: StateSet) -> Result<(), Reason> {
        // Equations stop at the states that are known already, which a search of the model does not.
        if !self.view.circuit.gate(gate).remembered
            && let Some(invariant) = Invariant::of(self.view.circuit, gate)
        {
            return self.open_invariant(gate, &invariant, asked);
        }
        let Scratch { tasks, known, systems, waiting, .. } = &mut *self.scratch;
        if *waiting == systems.len() {
            systems.push(Pairs::default());
        }
        let pairs = &mut systems[*waiting];
        *waiting += 1;
        let recall = |state| {
            let block = Block::of(state);
            let known = known.get(&(gate, block.index))?;
            (known.asked & block.bits != 0).then_some(known.holds & block.bits != 0)
        };
        pairs.unfold(self.view, gate, &asked, recall)?;
        tasks.push(Task::Solve(gate, asked));
        tasks.extend(pairs.questions().map(|(wire, asked)| Task::Ask(wire, asked)));
        Ok(())
    }

    fn finish_fixpoint(&mut self, gate: GateId, asked: &StateSet) -> Result<StateSet, Reason> {
        let Scratch { answers, known, systems, waiting, solver, .. } = &mut *self.scratch;
        *waiting -= 1;
        let pairs = &mut systems[*waiting];
        pairs.take_answers(answers);
        pairs.solve(self.view, solver)?;
        let mut answer = StateSet::default();
        let roots = asked.states().zip(pairs.values_of(gate));
        roots.filter(|(_, (_, holds))| *holds).for_each(|(state, _)| answer.push(state));
        if self.view.circuit.gate(gate).remembered {
            for (state, holds) in pairs.values_of(gate) {
                let block = Block::of(state);
                file(known, gate, block, if holds { block.bits } else { 0 });
            }
        }
        // The outermost system keeps its memory for the next fixpoint, but there can be many others.
        if *waiting > 0 {
            pairs.release();
        }
        Ok(answer)
    }
}

fn file(known: &mut FxHashMap<(GateId, u32), Known>, gate: GateId, asked: Block, holds: u64) {
    let known = known.entry((gate, asked.index)).or_default();
    known.asked |= asked.bits;
    known.holds |= holds;
}
