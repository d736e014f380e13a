//! The sizes of models, the order in which they are tried, and which were tried in full.

use std::collections::BTreeMap;
use std::fmt;

use crate::base::graph::ascending;
use crate::base::logic::{Branching, Logic};
use crate::model::Model;
use crate::model::structure::{Edge, Successors};
use crate::number::Rational;
use crate::syntax::Formula;
use crate::syntax::tree::Node;

const MAX_STATES: usize = 8;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Size {
    pub(super) states: usize,
    /// The most, at any state and label, of what [`width`] names. It is at least 1.
    pub(super) width: usize,
}

/// What a width counts in a logic, and the highest that is tried.
fn width(logic: Logic) -> Option<(&'static str, usize)> {
    match logic.branching() {
        Branching::Neighbourhoods => Some(("neighbourhoods", 6)),
        Branching::Game => Some(("joint moves", 9)),
        Branching::Multiset => Some(("weights", 32)),
        Branching::Distribution => Some(("denominators", 16)),
        Branching::Set | Branching::Single => None,
    }
}

fn widest(logic: Logic) -> usize {
    width(logic).map_or(1, |(_, widest)| widest)
}

impl Size {
    /// What this size allows under a label of one logic.
    pub(super) fn within(self, logic: Logic) -> Self {
        Self { width: self.width.min(widest(logic)), ..self }
    }

    /// All sizes, those with the fewest models first, for labels of these logics.
    pub(super) fn schedule(formula: &Formula, labels: &[Logic]) -> Vec<Self> {
        let Some(widest) = labels.iter().copied().map(widest).max() else {
            return vec![Self { states: 1, width: 1 }];
        };
        let mut sizes: Vec<Self> = (1..=MAX_STATES)
            .flat_map(|states| (1..=widest).map(move |width| Self { states, width }))
            .collect();
        sizes.sort_by_cached_key(|&size| (size.models(formula, labels), size));
        sizes
    }

    /// Roughly how many models there are. It never falls as a size grows.
    fn models(self, formula: &Formula, labels: &[Logic]) -> u64 {
        let rows = labels.iter().map(|&logic| self.within(logic).rows(logic, formula.agents));
        power(rows.fold(power(2, formula.atoms.len()), u64::saturating_mul), self.states)
    }

    fn rows(self, logic: Logic, agents: u32) -> u64 {
        let choose =
            |n: u64, k: u64| (0..k.min(n)).fold(1, |product, i| product * (n - i) / (i + 1));
        let (states, width) = (self.states as u64, self.width as u64);
        match logic.branching() {
            Branching::Single => states,
            Branching::Neighbourhoods => (0..=width).map(|sets| choose(1 << states, sets)).sum(),
            Branching::Game => width.pow(agents.min(2)) * power(states, self.width),
            Branching::Distribution => choose(width + states, states) - 1,
            Branching::Set | Branching::Multiset => power(width + 1, self.states),
        }
    }
}

fn power(base: u64, exponent: usize) -> u64 {
    base.saturating_pow(exponent.min(64) as u32)
}

/// The sizes at which every model was tried.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Bounds {
    /// What a width counts under the formula's labels, and the highest that is tried.
    measures: Vec<(&'static str, usize)>,
    /// The greatest width for one state, for two, and so on. It never rises.
    widths: Vec<usize>,
}

impl Bounds {
    pub(super) fn new(formula: &Formula) -> Self {
        let labels = formula.nodes.iter().filter_map(Node::label);
        let measures = ascending(labels.filter_map(|label| width(formula.logic_of(label))));
        Self { measures, widths: Vec::new() }
    }

    pub(super) fn record(&mut self, size: Size) {
        self.widths.resize(self.widths.len().max(size.states), 0);
        self.widths[size.states - 1] = size.width;
    }

    /// Whether this model was tried, or one that no formula can tell from it.
    pub(crate) fn contains(&self, model: &Model) -> bool {
        let Some(&width) = self.widths.get(model.states.len() - 1) else { return false };
        model.states.iter().all(|state| match &state.successors {
            Successors::Labelled { edges, family } => {
                allows(model, edges, width)
                    && family.iter().all(|set| {
                        family.iter().filter(|other| other.label == set.label).count()
                            <= width.min(widest(Logic::Monotone))
                    })
            }
            Successors::Game(game) => game.outcomes.len() <= width,
        })
    }
}

fn allows(model: &Model, edges: &[Edge], width: usize) -> bool {
    let mut rows: BTreeMap<_, BTreeMap<_, Rational>> = BTreeMap::new();
    for edge in edges {
        let Some(weight) = edge.weight.as_rational() else { return false };
        *rows.entry(edge.label).or_default().entry(edge.to).or_default() += weight;
    }
    let has_denominator = |row: &BTreeMap<_, Rational>, denominator: usize| {
        row.values().all(|weight| (weight * Rational::from(denominator)).denominator().is_one())
    };
    rows.iter().all(|(&label, row)| {
        let logic = model.logic_of(label);
        let width = width.min(widest(logic));
        match logic.branching() {
            Branching::Multiset => row.values().all(|w| *w <= Rational::from(width)),
            Branching::Distribution => (1..=width).any(|d| has_denominator(row, d)),
            Branching::Set | Branching::Single | Branching::Neighbourhoods | Branching::Game => {
                true
            }
        }
    })
}

impl fmt::Display for Bounds {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.widths.is_empty() {
            return f.write_str("no size in full");
        }
        let mut states = 0;
        for run in self.widths.chunk_by(usize::eq) {
            f.write_str(if states == 0 { "" } else { "; " })?;
            states += run.len();
            write!(f, "states ≤ {states}")?;
            for &(name, widest) in &self.measures {
                write!(f, " and {name} ≤ {}", run[0].min(widest))?;
            }
        }
        Ok(())
    }
}
