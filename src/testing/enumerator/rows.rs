//! All that one state can have as its successors under one label.

use std::iter::repeat;

use super::advance;
use super::size::Size;
use crate::base::budget::{Budget, Reason};
use crate::base::logic::{Branching, Logic};
use crate::model::structure::{Edge, Game, Neighbourhood, StateId, Successors};
use crate::number::{Rational, Real};
use crate::syntax::tree::LabelId;

pub(super) struct Row {
    /// The least [`Size::width`] that allows it.
    pub(super) width: usize,
    /// Under the empty label.
    pub(super) successors: Successors,
}

impl Row {
    pub(super) fn add_to(&self, successors: &mut Successors, label: LabelId) {
        match (successors, &self.successors) {
            (Successors::Labelled { edges, family }, own) => {
                edges.extend(own.edges().iter().map(|edge| Edge { label, ..edge.clone() }));
                family.extend(
                    own.neighbourhoods().iter().map(|set| Neighbourhood { label, ..set.clone() }),
                );
            }
            (all, game) => all.clone_from(game),
        }
    }
}

/// The successors of a state before any row is added.
pub(super) fn blank(logic: Logic, agents: u32) -> Successors {
    if logic.has_agents() {
        game(vec![1; agents as usize], &[0])
    } else {
        Successors::of_edges(Vec::new())
    }
}

pub(super) fn clear(successors: &mut Successors) {
    if let Successors::Labelled { edges, family } = successors {
        edges.clear();
        family.clear();
    }
}

/// There is always at least one row.
pub(super) fn all(
    logic: Logic,
    agents: u32,
    size: Size,
    budget: &Budget,
) -> Result<Vec<Row>, Reason> {
    match logic.branching() {
        Branching::Neighbourhoods => families(size, budget),
        Branching::Game => games(agents as usize, size, budget),
        Branching::Set | Branching::Single | Branching::Multiset | Branching::Distribution => {
            weightings(logic, size, budget)
        }
    }
}

/// Each state gets a whole number of shares. A probability is its part of their total.
fn weightings(logic: Logic, size: Size, budget: &Budget) -> Result<Vec<Row>, Reason> {
    let mut rows = Vec::new();
    let mut shares = vec![0; size.states];
    loop {
        budget.spend(size.states)?;
        let total: usize = shares.iter().sum();
        let largest = shares.iter().copied().fold(1, usize::max);
        let is_reduced = || (2..=largest).all(|by| shares.iter().any(|share| share % by != 0));
        let (allowed, width, denominator) = match logic.branching() {
            Branching::Single => (total == 1, 1, 1),
            Branching::Distribution => {
                ((1..=size.width).contains(&total) && is_reduced(), total, total)
            }
            Branching::Set | Branching::Multiset => {
                (total > 0 || logic.allows_dead_ends(), largest, 1)
            }
            Branching::Neighbourhoods | Branching::Game => unreachable!("these have no edges"),
        };
        if allowed {
            let used = shares.iter().enumerate().filter(|&(_, &share)| share > 0);
            let edges = used.map(|(to, &share)| Edge {
                to: StateId::new(to),
                label: LabelId::default(),
                weight: Real::Rational(Rational::from_parts(share.into(), denominator.into())),
            });
            rows.push(Row { width, successors: Successors::of_edges(edges.collect()) });
        }
        if !advance(&mut shares, repeat(size.width + 1)) {
            return Ok(rows);
        }
    }
}

/// Families in which no set includes another, since a formula cannot see such a set.
fn families(size: Size, budget: &Budget) -> Result<Vec<Row>, Reason> {
    let mut families: Vec<Vec<u32>> = vec![Vec::new()];
    let mut next = 0;
    while let Some(family) = families.get(next).filter(|f| f.len() < size.width).cloned() {
        budget.spend(1 << size.states)?;
        let later = family.last().map_or(0, |last| last + 1)..1 << size.states;
        let apart = later.filter(|set| family.iter().all(|other| other & set != *other));
        families.extend(apart.map(|set| [&family[..], &[set]].concat()));
        next += 1;
    }
    let neighbourhood = |set: &u32| Neighbourhood {
        label: LabelId::default(),
        states: (0..size.states).filter(|state| set >> state & 1 == 1).map(StateId::new).collect(),
    };
    let rows = families.iter().map(|family| Row {
        width: family.len().max(1),
        successors: Successors::Labelled {
            edges: Vec::new(),
            family: family.iter().map(neighbourhood).collect(),
        },
    });
    Ok(rows.collect())
}

fn games(agents: usize, size: Size, budget: &Budget) -> Result<Vec<Row>, Reason> {
    // Each way to give the agents moves, with its number of joint moves.
    let mut shapes: Vec<(Vec<u32>, usize)> = vec![(vec![1; agents], 1)];
    for agent in 0..agents {
        for place in 0..shapes.len() {
            budget.spend(1)?;
            for own in 2..=size.width / shapes[place].1 {
                budget.spend(agents)?;
                let (mut moves, joint) = shapes[place].clone();
                moves[agent] = own as u32;
                shapes.push((moves, joint * own));
            }
        }
    }
    let mut rows = Vec::new();
    for (moves, width) in shapes {
        let mut outcomes = vec![0; width];
        loop {
            budget.spend(agents + width)?;
            rows.push(Row { width, successors: game(moves.clone(), &outcomes) });
            if !advance(&mut outcomes, repeat(size.states)) {
                break;
            }
        }
    }
    Ok(rows)
}

fn game(moves: Vec<u32>, outcomes: &[usize]) -> Successors {
    let outcomes = outcomes.iter().copied().map(StateId::new).collect();
    Successors::Game(Box::new(Game { moves, outcomes }))
}
