//! A solution of the simplex method as a witness: whole, and with as few selections and positions as it can.
//!
//! Invariant: once the weights are whole, no row has a negative slack.

use smallvec::SmallVec;

use super::simplex::Simplex;
use super::system::System;
use super::{Mask, ones};
use crate::base::logic::Logic;
use crate::number::{Integer, Rational, Real};
use crate::solver::onestep::{Position, Shape, Witness};

/// The most fractional multiplicities for which all ways of rounding are tried.
const MOST_FRACTIONS: usize = 6;

struct Weights<'a> {
    system: &'a System,
    members: SmallVec<[(Mask, i64); 8]>,
    slacks: SmallVec<[i64; 24]>,
    steps: usize,
}

/// None if multiplicities are fractions that cannot be rounded.
pub(super) fn witness(simplex: &mut Simplex, system: &System, logic: Logic) -> Option<Witness> {
    let members = simplex.weights().collect();
    let slacks = system.rows.iter().map(|row| -row.bound).collect();
    let mut weights = Weights { system, members, slacks, steps: 0 };
    let is_whole = weights.round(if logic.has_counts() { simplex.denominator } else { 1 });
    if is_whole {
        weights.trim();
    }
    simplex.steps += weights.steps;
    is_whole.then(|| weights.into_witness(logic))
}

impl Weights<'_> {
    /// Divides by the denominator, and rounds each weight up or down so that the rows hold.
    fn round(&mut self, denominator: i64) -> bool {
        let mut fractions: SmallVec<[usize; 8]> = SmallVec::new();
        for index in 0..self.members.len() {
            let weight = std::mem::take(&mut self.members[index].1);
            self.add(index, (weight + denominator - 1) / denominator);
            fractions.extend((weight % denominator != 0).then_some(index));
        }
        // In a Gray code, each way of rounding differs from the last in one weight.
        let ways: u32 = 1 << fractions.len().min(MOST_FRACTIONS);
        for way in 1..ways {
            if self.holds() {
                break;
            }
            let place = way.trailing_zeros();
            let goes_down = (way ^ way >> 1) >> place & 1 == 1;
            self.add(fractions[place as usize], if goes_down { -1 } else { 1 });
        }
        self.holds()
    }

    fn holds(&self) -> bool {
        self.slacks.iter().all(|&slack| slack >= 0)
    }

    fn add(&mut self, member: usize, weight: i64) {
        self.members[member].1 += weight;
        self.shift(self.members[member].0, weight);
    }

    fn shift(&mut self, selection: Mask, weight: i64) {
        self.steps += 4 * self.slacks.len();
        for (slack, row) in self.slacks.iter_mut().zip(&self.system.rows) {
            *slack += weight * row.score(selection);
        }
    }

    /// Drops selections and positions for as long as the rows hold.
    fn trim(&mut self) {
        loop {
            for member in 0..self.members.len() {
                let (selection, weight) = self.members[member];
                let mut rows = self.system.rows.iter().zip(&self.slacks);
                let needing = rows.position(|(row, &slack)| slack < weight * row.score(selection));
                self.steps += 4 * needing.unwrap_or(0);
                if needing.is_none() {
                    self.add(member, -weight);
                }
            }
            self.members.retain(|&mut (_, weight)| weight > 0);
            (0..self.members.len()).for_each(|member| self.drop_positions(member));
            if !self.absorb_subsets() {
                return;
            }
        }
    }

    fn drop_positions(&mut self, member: usize) {
        let (selection, weight) = &mut self.members[member];
        for position in ones(*selection & !self.system.forced) {
            let uses = &self.system.uses[position];
            self.steps += 2 + 2 * uses.len();
            if uses.iter().all(|&(row, gain)| self.slacks[row] >= gain * *weight) {
                uses.iter().for_each(|&(row, gain)| self.slacks[row] -= gain * *weight);
                *selection &= !(1 << position);
            }
        }
    }

    /// Gives the weight of each selection to one that includes it, and says whether any went.
    fn absorb_subsets(&mut self) -> bool {
        let before = self.members.len();
        for member in (0..before).rev() {
            let (selection, weight) = self.members[member];
            let includes =
                |&other: &usize| other != member && selection & !self.members[other].0 == 0;
            if let Some(other) = (0..self.members.len()).find(includes) {
                self.add(member, -weight);
                self.add(other, weight);
                self.members.remove(member);
            }
        }
        self.members.len() < before
    }

    fn into_witness(self, logic: Logic) -> Witness {
        let total: i64 = self.members.iter().map(|&(_, weight)| weight).sum();
        let real = |&(_, weight): &(Mask, i64)| {
            Real::Rational(if logic.has_counts() {
                Rational::from(weight)
            } else {
                Rational::from_parts_signed(Integer::from(weight), Integer::from(total))
            })
        };
        let selection = |&(mask, _): &(Mask, i64)| ones(mask).map(Position::new).collect();
        Witness {
            selections: self.members.iter().map(selection).collect(),
            shape: Shape::Weights(self.members.iter().map(real).collect()),
        }
    }
}
