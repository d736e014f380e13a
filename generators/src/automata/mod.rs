//! The `automata` shape: `A & !B`, for two random nondeterministic parity automata.
//!
//! It follows Tabakov and Vardi's random automata. The negation of B must follow all runs of B at
//! once, so its traces split, and a solver has to determinise. The cost is exponential in B and
//! linear in A, so B is the smaller. The density is that of B. A is always sparse, because a dense
//! one accepts so many words that the verdict would depend on B alone.
//!
//! Invariant: B is drawn first, with whole states of the density asked for, and A takes the nodes
//! that are left, so the size does not depend on how B turned out.

mod automaton;

use self::automaton::{
    Automaton, Role, has_mark, least_nodes, nodes_per_thousand_states, skeleton,
};
use crate::density::Density;
use crate::proportions::{Layout, Proportions};
use crate::settings::{Logic, Settings};
use crate::thresholds;
use crate::vocabulary::Vocabulary;

/// So many states of B read the same atom.
const STATES_PER_ATOM: u64 = 10;
/// The density of A.
const SPARSE: Density = Density::from_thousandths(150);

pub(crate) struct Automata {
    logic: Logic,
    depth: usize,
}

impl Layout for Automata {
    /// The binders, the `&`, the `!`, and the two first states, which stand in for no use.
    fn frame(&self) -> u64 {
        2 * self.depth as u64 + 4
    }

    fn nodes_per_thousand_atoms(&self, density: Density) -> u64 {
        let denied = STATES_PER_ATOM * nodes_per_thousand_states(Role::Denied, self.logic, density);
        100 * denied / self.percent_denied()
    }

    fn least_size(&self, density: Density) -> u64 {
        self.frame()
            + self.least_nodes(Role::Asserted, SPARSE)
            + self.least_nodes(Role::Denied, density)
    }

    fn frame_atoms(&self) -> usize {
        usize::from(has_mark(self.logic))
    }

    fn threshold(&self) -> Density {
        thresholds::automata(self.logic, self.depth)
    }
}

impl Automata {
    pub(crate) fn new(settings: &Settings) -> Self {
        Self { logic: settings.logic, depth: settings.alternation }
    }

    /// B's share of the nodes. Where a successor may escape some boxes of `!B`, more sets of its
    /// states are met, so a smaller B costs as much.
    fn percent_denied(&self) -> u64 {
        match self.logic {
            Logic::Relational | Logic::Serial | Logic::Linear | Logic::Monotone => 33,
            Logic::Probabilistic => 29,
            Logic::Graded => 27,
            Logic::Presburger | Logic::Coalition => 24,
            Logic::Polynomial => 21,
        }
    }

    fn least_nodes(&self, role: Role, density: Density) -> u64 {
        let state = nodes_per_thousand_states(role, self.logic, density).div_ceil(1000);
        state.max(least_nodes(self.logic, self.depth))
    }

    pub(crate) fn draw(&self, mut words: Vocabulary, proportions: Proportions) -> String {
        let Proportions { size, density, thousandths_of_atoms, .. } = proportions;
        let room = size as u64 - self.frame();
        // Rounding at random keeps the mean size of B proportional to that of the formula.
        let thousandths = STATES_PER_ATOM * thousandths_of_atoms as u64;
        let states = (thousandths + words.source.below(1000) as u64) / 1000;
        let nodes =
            (states * nodes_per_thousand_states(Role::Denied, self.logic, density)).div_ceil(1000);
        let nodes = nodes.max(skeleton(self.logic, self.depth, states)).clamp(
            self.least_nodes(Role::Denied, density),
            room - self.least_nodes(Role::Asserted, SPARSE),
        );

        let denied =
            Automaton::draw(Role::Denied, nodes, density, thousandths_of_atoms, &mut words);
        let left = room.saturating_sub(denied.nodes());
        let asserted =
            Automaton::draw(Role::Asserted, left, SPARSE, thousandths_of_atoms, &mut words);
        format!("({}) & !({})", asserted.write(&mut words), denied.write(&mut words))
    }
}
