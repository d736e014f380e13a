//! Random models to plant.
//!
//! Invariant: under the empty label each state leads to the next, so all of them are reached.

use rand::Rng;

use super::Random;
use crate::base::logic::{Branching, LabelLogics};
use crate::model::structure::{Edge, Game, Neighbourhood, State, StateId, Successors};
use crate::number::{Rational, Real};
use crate::syntax::tree::{AtomId, LabelId};
use crate::{Logic, Model};

/// The generators' names.
pub(super) const ATOMS: [&str; 3] = ["p", "q", "r"];
pub(super) const LABELS: [&str; 3] = ["", "a", "b"];

/// In so many states at the start, bit i of the state's number says whether atom i holds.
const TRAIL_LENGTH: usize = 4;

pub(super) struct Drawing<'a> {
    pub(super) logic: Logic,
    pub(super) label_logics: LabelLogics,
    pub(super) states: usize,
    pub(super) agents: usize,
    pub(super) random: &'a mut Random,
}

impl Drawing<'_> {
    pub(super) fn model(mut self) -> Model {
        Model {
            label_logics: self.label_logics.clone(),
            logic: self.logic,
            initial: StateId::new(0),
            atoms: ATOMS.map(str::to_owned).to_vec(),
            labels: LABELS.map(str::to_owned).to_vec(),
            states: (0..self.states).map(|index| self.state(index)).collect(),
        }
    }

    fn state(&mut self, index: usize) -> State {
        let mut valuation = self.random.random_range(0..1 << ATOMS.len());
        if index < TRAIL_LENGTH {
            valuation = valuation - valuation % TRAIL_LENGTH + index;
        }
        let atoms = (0..ATOMS.len()).filter(|atom| valuation >> atom & 1 == 1).map(AtomId::new);
        let next = if index + 1 < self.states { StateId::new(index + 1) } else { self.any_state() };
        let successors =
            if self.logic.has_agents() { self.game(next) } else { self.labelled(next) };
        State { atoms: atoms.collect(), successors }
    }

    fn logic_of(&self, label: usize) -> Logic {
        self.label_logics.get(LABELS[label]).unwrap_or(self.logic)
    }

    fn labelled(&mut self, next: StateId) -> Successors {
        let is_monotone =
            |&label: &usize| self.logic_of(label).branching() == Branching::Neighbourhoods;
        let (monotone, others): (Vec<usize>, Vec<usize>) = (0..LABELS.len()).partition(is_monotone);
        let edges = others.into_iter().flat_map(|label| self.edges(label, next)).collect();
        let family =
            if monotone.is_empty() { Vec::new() } else { self.neighbourhoods(&monotone, next) };
        Successors::Labelled { edges, family }
    }

    fn any_state(&mut self) -> StateId {
        StateId::new(self.random.random_range(0..self.states))
    }

    fn some_states(&mut self, fewest: usize, most: usize) -> Vec<StateId> {
        (0..self.random.random_range(fewest..=most)).map(|_| self.any_state()).collect()
    }

    /// Under the empty label, one edge leads to `next`.
    fn edges(&mut self, label: usize, next: StateId) -> Vec<Edge> {
        let logic = self.logic_of(label);
        let may_end = label > 0 && logic.allows_dead_ends();
        let most = if logic.has_one_successor() { 1 } else { 3 };
        let mut targets = self.some_states(usize::from(!may_end), most);
        if label == 0 {
            targets[0] = next;
        }
        let heaviest = if logic.has_numbers() { 4 } else { 1 };
        let weights: Vec<u32> =
            targets.iter().map(|_| self.random.random_range(1..=heaviest)).collect();
        let total = if logic.has_probabilities() { weights.iter().sum() } else { 1 };
        let edge = |(to, weight): (StateId, u32)| {
            let weight = Real::Rational(Rational::from_parts(weight.into(), u32::into(total)));
            Edge { to, label: LabelId::new(label), weight }
        };
        targets.into_iter().zip(weights).map(edge).collect()
    }

    fn neighbourhoods(&mut self, labels: &[usize], next: StateId) -> Vec<Neighbourhood> {
        let onward = Neighbourhood { label: LabelId::default(), states: vec![next] };
        let mut all = Vec::from_iter(labels.contains(&0).then_some(onward));
        for _ in 0..self.random.random_range(0..=4) {
            let label = LabelId::new(labels[self.random.random_range(0..labels.len())]);
            all.push(Neighbourhood { label, states: self.some_states(1, 3) });
        }
        all
    }

    fn game(&mut self, next: StateId) -> Successors {
        let moves: Vec<u32> = (0..self.agents).map(|_| self.random.random_range(1..=2)).collect();
        let joint_moves = moves.iter().product::<u32>() as usize;
        let mut outcomes = self.some_states(joint_moves, joint_moves);
        outcomes[0] = next;
        Successors::Game(Box::new(Game { moves, outcomes }))
    }
}
