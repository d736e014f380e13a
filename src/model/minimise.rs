//! The quotient of a model by bisimilarity.
//!
//! A state's signature is its successors with each target replaced by its class. Classes are split
//! by signature until none splits. The largest part of a class keeps its name, so a state is
//! renamed a logarithmic number of times (Jacobs and Wißmann, "Fast coalgebraic bisimilarity
//! minimization").
//!
//! Invariant: the states of a class that are not marked have one signature.

use std::hash::Hash;
use std::ops::Range;

use rustc_hash::FxHashMap;

use super::structure::{Edge, Model, Neighbourhood, State, StateId, Successors};
use crate::base::budget::{Budget, Reason};

/// The smallest model that is bisimilar to this one. Its states are in breadth-first order.
pub(crate) fn minimise(model: &Model, budget: &Budget) -> Result<Model, Reason> {
    let mut partition = Partition::by_atoms(model, budget)?;
    if partition.queue.is_empty() {
        return quotient(model, &partition, budget);
    }
    let predecessors = Predecessors::new(model, budget)?;
    while let Some(class) = partition.queue.pop() {
        for state in partition.refine(class, model, budget)? {
            let predecessors = predecessors.of(state);
            budget.spend(1 + predecessors.len())?;
            predecessors.iter().for_each(|&predecessor| partition.mark(predecessor));
        }
    }
    quotient(model, &partition, budget)
}

struct Predecessors {
    starts: Vec<usize>,
    states: Vec<StateId>,
}

impl Predecessors {
    fn new(model: &Model, budget: &Budget) -> Result<Self, Reason> {
        let count = model.states.len();
        let mut starts = vec![0; count + 1];
        for state in &model.states {
            budget.spend(state.successors.size())?;
            state.successors.for_each_target(None, |target| starts[target.index()] += 1);
        }
        (0..count).for_each(|index| starts[index + 1] += starts[index]);
        let mut states = vec![StateId::default(); starts[count]];
        for (index, state) in model.states.iter().enumerate() {
            state.successors.for_each_target(None, |target| {
                starts[target.index()] -= 1;
                states[starts[target.index()]] = StateId::new(index);
            });
        }
        Ok(Self { starts, states })
    }

    fn of(&self, state: StateId) -> &[StateId] {
        &self.states[self.starts[state.index()]..self.starts[state.index() + 1]]
    }
}

/// A class is named by the state that it becomes, up to renumbering.
type ClassId = StateId;

struct Class {
    /// Its places in [`Partition::members`]. The marked states come first.
    places: Range<usize>,
    marked: usize,
}

struct Partition {
    members: Vec<StateId>,
    place_of: Vec<usize>,
    class_of: Vec<ClassId>,
    classes: Vec<Class>,
    /// The classes that have a marked state.
    queue: Vec<ClassId>,
}

impl Partition {
    fn by_atoms(model: &Model, budget: &Budget) -> Result<Self, Reason> {
        let count = model.states.len();
        let mut partition = Self {
            members: (0..count).map(StateId::new).collect(),
            place_of: (0..count).collect(),
            class_of: vec![ClassId::default(); count],
            classes: vec![Class { places: 0..count, marked: 0 }],
            queue: Vec::new(),
        };
        let parts = group(&partition.members, |state| {
            budget.spend(4 + model.state(state).atoms.len() / 4)?;
            Ok(&model.state(state).atoms)
        })?;
        partition.split(ClassId::default(), parts);
        (0..count).for_each(|state| partition.mark(StateId::new(state)));
        Ok(partition)
    }

    fn mark(&mut self, state: StateId) {
        let id = self.class_of[state.index()];
        let class = &mut self.classes[id.index()];
        let (place, first_unmarked) =
            (self.place_of[state.index()], class.places.start + class.marked);
        if class.places.len() == 1 || place < first_unmarked {
            return;
        }
        if class.marked == 0 {
            self.queue.push(id);
        }
        class.marked += 1;
        self.members.swap(place, first_unmarked);
        self.place_of[self.members[place].index()] = place;
        self.place_of[state.index()] = first_unmarked;
    }

    /// Splits a class by signature, and returns the states that are renamed.
    fn refine(
        &mut self,
        id: ClassId,
        model: &Model,
        budget: &Budget,
    ) -> Result<Vec<StateId>, Reason> {
        let class = &mut self.classes[id.index()];
        // One state that is not marked speaks for them all.
        let examined = class.places.len().min(std::mem::take(&mut class.marked) + 1);
        let parts = group(&self.members[class.places.start..][..examined], |state| {
            let class_of = |target: StateId| self.class_of[target.index()];
            signature(model, model.state(state).successors.clone(), class_of, budget)
        })?;
        Ok(self.split(id, parts))
    }

    /// `parts` regroups the first states of a class. The others go with the last part.
    fn split(&mut self, id: ClassId, parts: Vec<(usize, StateId)>) -> Vec<StateId> {
        let whole = self.classes[id.index()].places.clone();
        for (place, &(_, state)) in whole.clone().zip(&parts) {
            self.members[place] = state;
            self.place_of[state.index()] = place;
        }
        let mut end = whole.start;
        let chunks = parts.chunk_by(|one, other| one.0 == other.0).map(|part| {
            end += part.len();
            end - part.len()..if end == whole.start + parts.len() { whole.end } else { end }
        });
        let mut ranges: Vec<Range<usize>> = chunks.collect();
        if let Some(largest) = (0..ranges.len()).max_by_key(|&part| ranges[part].len()) {
            self.classes[id.index()].places = ranges.swap_remove(largest);
        }
        let mut renamed = Vec::new();
        for places in ranges {
            for &state in &self.members[places.clone()] {
                self.class_of[state.index()] = ClassId::new(self.classes.len());
                renamed.push(state);
            }
            self.classes.push(Class { places, marked: 0 });
        }
        renamed
    }
}

/// Numbers the states by key and sorts them by number, with the last state's part at the end.
fn group<Key: Hash + Eq>(
    states: &[StateId],
    mut key: impl FnMut(StateId) -> Result<Key, Reason>,
) -> Result<Vec<(usize, StateId)>, Reason> {
    let mut numbers: FxHashMap<Key, usize> = FxHashMap::default();
    let mut parts = Vec::with_capacity(states.len());
    for &state in states.iter().rev() {
        let fresh = usize::MAX - numbers.len();
        parts.push((*numbers.entry(key(state)?).or_insert(fresh), state));
    }
    parts.sort_unstable();
    Ok(parts)
}

/// The successors with their targets renamed, in a normal form.
fn signature(
    model: &Model,
    mut successors: Successors,
    rename: impl Fn(StateId) -> StateId,
    budget: &Budget,
) -> Result<Successors, Reason> {
    budget.spend(4 * successors.size())?;
    let rename = |state: &mut StateId| *state = rename(*state);
    match &mut successors {
        Successors::Labelled { edges, family } => {
            edges.iter_mut().for_each(|edge| rename(&mut edge.to));
            merge_parallel(edges, model, budget)?;
            family.iter_mut().flat_map(|set| &mut set.states).for_each(rename);
            *family = keep_minimal(std::mem::take(family), budget)?;
        }
        Successors::Game(game) => game.outcomes.iter_mut().for_each(rename),
    }
    Ok(successors)
}

fn merge_parallel(edges: &mut Vec<Edge>, model: &Model, budget: &Budget) -> Result<(), Reason> {
    edges.sort_by_key(|edge| (edge.label, edge.to));
    for parallel in edges.chunk_by_mut(|a, b| (a.label, a.to) == (b.label, b.to)) {
        if parallel.len() > 1 && model.has_weights(parallel[0].label) {
            for place in 1..parallel.len() {
                parallel[0].weight = parallel[0].weight.add(&parallel[place].weight, budget)?;
            }
        }
    }
    edges.dedup_by_key(|edge| (edge.label, edge.to));
    Ok(())
}

/// No formula can see a neighbourhood that includes another.
fn keep_minimal(
    mut family: Vec<Neighbourhood>,
    budget: &Budget,
) -> Result<Vec<Neighbourhood>, Reason> {
    if family.is_empty() {
        return Ok(family);
    }
    for set in &mut family {
        set.states.sort_unstable();
        set.states.dedup();
    }
    family.sort_unstable_by(|a, b| {
        (a.states.len(), a.label, &a.states).cmp(&(b.states.len(), b.label, &b.states))
    });
    family.dedup();
    let mut minimal: Vec<Neighbourhood> = Vec::with_capacity(family.len());
    for set in family {
        let smaller = minimal.partition_point(|kept| kept.states.len() < set.states.len());
        budget.spend(smaller)?;
        let is_inside = |kept: &Neighbourhood| {
            kept.label == set.label
                && kept.states.iter().all(|state| set.states.binary_search(state).is_ok())
        };
        if !minimal[..smaller].iter().any(is_inside) {
            minimal.push(set);
        }
    }
    Ok(minimal)
}

/// One state for each class that the initial state's class reaches.
fn quotient(model: &Model, partition: &Partition, budget: &Budget) -> Result<Model, Reason> {
    let class_of = |state: StateId| partition.class_of[state.index()];
    let mut numbers: Vec<Option<StateId>> = vec![None; partition.classes.len()];
    let mut order = vec![class_of(model.initial)];
    numbers[order[0].index()] = Some(StateId::default());
    let mut states: Vec<State> = Vec::with_capacity(partition.classes.len());
    while let Some(class) = order.get(states.len()) {
        let member = model.state(partition.members[partition.classes[class.index()].places.start]);
        let classes = signature(model, member.successors.clone(), class_of, budget)?;
        classes.for_each_target(None, |class| {
            numbers[class.index()].get_or_insert_with(|| {
                order.push(class);
                StateId::new(order.len() - 1)
            });
        });
        let number = |class: ClassId| numbers[class.index()].expect("it was just numbered");
        let successors = signature(model, classes, number, budget)?;
        states.push(State { atoms: member.atoms.clone(), successors });
    }
    let (atoms, labels) = (model.atoms.clone(), model.labels.clone());
    let (logic, label_logics) = (model.logic, model.label_logics.clone());
    Ok(Model { logic, label_logics, initial: StateId::default(), atoms, labels, states })
}
