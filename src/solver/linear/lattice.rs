//! Affine lattices: solving equations in them, and reducing their bases.
//!
//! Invariant: every change of basis is unimodular, so no point is lost or gained by it.

use super::HybridInt;
use crate::base::budget::{Budget, Reason};

/// The points `origin + z₁·basis₁ + z₂·basis₂ + …` for whole `z`. The basis is independent.
#[derive(Clone, Debug)]
pub(super) struct Lattice {
    pub(super) origin: Vec<HybridInt>,
    pub(super) basis: Vec<Vec<HybridInt>>,
}

impl Lattice {
    /// Keeps the points with this value at `coordinate`, and says whether there are any.
    pub(super) fn fix(
        &mut self,
        coordinate: usize,
        value: &HybridInt,
        budget: &Budget,
    ) -> Result<bool, Reason> {
        if let Some(vector) = self.isolate(coordinate, budget)? {
            let steps = (value - &self.origin[coordinate]) / &vector[coordinate];
            add_multiple(&mut self.origin, &steps, &vector);
        }
        Ok(self.origin[coordinate] == *value)
    }

    /// Keeps one point from each class of those that agree on `coordinates`.
    pub(super) fn project(&mut self, coordinates: &[usize], budget: &Budget) -> Result<(), Reason> {
        let mut kept = Vec::new();
        for &coordinate in coordinates {
            kept.extend(self.isolate(coordinate, budget)?);
        }
        self.basis = kept;
        Ok(())
    }

    /// Runs Euclid's algorithm until at most one basis vector moves `coordinate`, and takes it out.
    fn isolate(
        &mut self,
        coordinate: usize,
        budget: &Budget,
    ) -> Result<Option<Vec<HybridInt>>, Reason> {
        loop {
            let moving = self.basis.iter().enumerate().filter(|(_, v)| !v[coordinate].is_zero());
            let Some((least, _)) = moving.min_by_key(|(_, vector)| vector[coordinate].abs()) else {
                return Ok(None);
            };
            let pivot = self.basis.swap_remove(least);
            for vector in &mut self.basis {
                budget.spend(vector.len() * vector[coordinate].cost() / 2 + 1)?;
                let steps = &vector[coordinate] / &pivot[coordinate];
                add_multiple(vector, &-steps, &pivot);
            }
            if self.basis.iter().all(|vector| vector[coordinate].is_zero()) {
                return Ok(Some(pivot));
            }
            self.basis.push(pivot);
        }
    }

    /// Makes the basis short and nearly orthogonal in the norm `Σ weightᵢ·xᵢ²`, which must be
    /// definite on it, and moves the origin to a point near `centre / scale`.
    pub(super) fn reduce(
        &mut self,
        weights: &[HybridInt],
        (centre, scale): (&[HybridInt], &HybridInt),
        budget: &Budget,
    ) -> Result<(), Reason> {
        let basis = &mut self.basis;
        let mut reduction = Reduction {
            basis,
            weights,
            volumes: vec![HybridInt::ONE],
            shadows: Vec::new(),
            budget,
        };
        reduction.run()?;
        // Babai's nearest plane.
        let offset: Vec<HybridInt> =
            self.origin.iter().zip(centre).map(|(o, c)| o * scale - c).collect();
        let mut shadow = reduction.shadow(&offset)?;
        for index in (0..shadow.len()).rev() {
            let steps = -shadow[index].div_round(&(&reduction.volumes[index + 1] * scale));
            add_multiple(&mut self.origin, &steps, &reduction.basis[index]);
            add_multiple(&mut shadow, &(steps * scale), &reduction.shadows[index]);
        }
        Ok(())
    }
}

pub(super) fn add_multiple(vector: &mut [HybridInt], factor: &HybridInt, other: &[HybridInt]) {
    if !factor.is_zero() {
        for (entry, other) in vector.iter_mut().zip(other).filter(|(_, other)| !other.is_zero()) {
            *entry += factor * other;
        }
    }
}

/// The algorithm of Lenstra, Lenstra and Lovász, in the form that needs no fractions.
struct Reduction<'a> {
    basis: &'a mut [Vec<HybridInt>],
    weights: &'a [HybridInt],
    /// The Gram determinant of the first `i` vectors.
    volumes: Vec<HybridInt>,
    /// The Gram–Schmidt coefficient of vector `i` on vector `j < i`, times `volumes[j + 1]`.
    shadows: Vec<Vec<HybridInt>>,
    budget: &'a Budget,
}

impl Reduction<'_> {
    fn run(&mut self) -> Result<(), Reason> {
        let mut index = 0;
        while index < self.basis.len() {
            if index == self.shadows.len() {
                let vector = &self.basis[index];
                let shadow = self.shadow(vector)?;
                self.volumes.push(self.orthogonalise(self.dot(vector, vector), &shadow, &shadow));
                self.shadows.push(shadow);
            }
            self.budget.spend(self.weights.len() + self.shadows.len() * self.cost(index))?;
            if index > 0 {
                self.shorten(index, index - 1);
                if self.swap_if_shorter(index) {
                    index -= 1;
                    continue;
                }
                (0..index - 1).rev().for_each(|earlier| self.shorten(index, earlier));
            }
            index += 1;
        }
        Ok(())
    }

    fn cost(&self, index: usize) -> usize {
        4 * self.volumes[index + 1].cost()
    }

    fn dot(&self, left: &[HybridInt], right: &[HybridInt]) -> HybridInt {
        left.iter().zip(right).zip(self.weights).map(|((l, r), weight)| l * r * weight).sum()
    }

    /// The scaled Gram–Schmidt coefficients of `vector` on the vectors seen so far.
    fn shadow(&self, vector: &[HybridInt]) -> Result<Vec<HybridInt>, Reason> {
        let mut shadow = Vec::with_capacity(self.shadows.len());
        for (index, theirs) in self.shadows.iter().enumerate() {
            self.budget.spend(vector.len() + index * self.cost(index) / 2)?;
            shadow.push(self.orthogonalise(self.dot(vector, &self.basis[index]), &shadow, theirs));
        }
        Ok(shadow)
    }

    /// Takes from a dot product what the earlier vectors account for.
    fn orthogonalise(&self, dot: HybridInt, left: &[HybridInt], right: &[HybridInt]) -> HybridInt {
        let steps = left.iter().zip(right).zip(self.volumes.windows(2));
        steps.fold(dot, |rest, ((l, r), volumes)| (rest * &volumes[1] - l * r) / &volumes[0])
    }

    fn shorten(&mut self, index: usize, earlier: usize) {
        let steps = -self.shadows[index][earlier].div_round(&self.volumes[earlier + 1]);
        let (before, after) = self.basis.split_at_mut(index);
        add_multiple(&mut after[0], &steps, &before[earlier]);
        let (before, after) = self.shadows.split_at_mut(index);
        add_multiple(&mut after[0], &steps, &before[earlier]);
        after[0][earlier] += steps * &self.volumes[earlier + 1];
    }

    /// Exchanges a vector with the one before if that shrinks the volume by a quarter.
    fn swap_if_shorter(&mut self, index: usize) -> bool {
        let shadow = self.shadows[index][index - 1].clone();
        let (old, above) = (&self.volumes[index], &self.volumes[index + 1]);
        let new = (&self.volumes[index - 1] * above + &shadow * &shadow) / old;
        if &new * HybridInt::from(4) >= old * HybridInt::from(3) {
            return false;
        }
        self.basis.swap(index, index - 1);
        self.shadows.swap(index, index - 1);
        self.shadows[index - 1].pop();
        self.shadows[index].push(shadow.clone());
        for later in &mut self.shadows[index + 1..] {
            let upper = (above * &later[index - 1] - &shadow * &later[index]) / old;
            later[index - 1] = (&new * &later[index] + &shadow * &upper) / above;
            later[index] = upper;
        }
        self.volumes[index] = new;
        true
    }
}
