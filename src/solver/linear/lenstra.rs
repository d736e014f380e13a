//! Integer programming after Lenstra: for a fixed number of unknowns, polynomial in the digits.
//!
//! A solution is a point of a lattice, with one coordinate for each unknown and each row, that has
//! no negative coordinate. Scaling each coordinate by its greatest real value makes the polytope
//! round. In a basis reduced for that scale, either the point nearest the centre is a solution, or
//! few hyperplanes of the lattice meet the polytope, and each is a problem of lower dimension.
//!
//! Invariant: if there is a solution, one lies in `next` or in a slice on the stack, up to a multiple
//! of `ray`.

use super::lattice::{Lattice, add_multiple};
use super::{HybridInt, Tableau, Variable};
use crate::base::budget::{Budget, Reason};

/// The centre is computed in units of one over this.
const PRECISION: HybridInt = HybridInt::Small(64);

/// The row `constant + coefficients · x >= 0`.
#[derive(Clone, Debug)]
pub(crate) struct Form {
    pub(crate) coefficients: Vec<HybridInt>,
    pub(crate) constant: HybridInt,
}

#[derive(Debug, PartialEq, Eq)]
pub(crate) enum Step {
    Running,
    Found(Vec<HybridInt>),
    Infeasible,
}

/// A search for non-negative whole unknowns that satisfy some rows, which can be paused.
pub(crate) struct Lenstra {
    unknowns: usize,
    /// The coordinates that `ray` leaves unchanged.
    bounded: Vec<usize>,
    /// A vector of the lattice that raises every other coordinate, which so needs no attention.
    ray: Vec<HybridInt>,
    next: Option<Lattice>,
    stack: Vec<Slices>,
}

/// The parallel hyperplanes `base + k·step` not yet tried: those from `least` up to `below`, and
/// from `above` up to `greatest`.
struct Slices {
    base: Lattice,
    step: Vec<HybridInt>,
    least: HybridInt,
    below: HybridInt,
    above: HybridInt,
    greatest: HybridInt,
}

/// The real relaxation of a lattice's non-negative part, in the lattice's own basis.
struct Polyhedron {
    tableau: Tableau,
    unknowns: Vec<Variable>,
    faces: Vec<Face>,
}

/// A coordinate whose value is `offset + spacing * row`, where `offset` is the least it can be.
struct Face {
    coordinate: usize,
    row: Variable,
    offset: HybridInt,
    spacing: HybridInt,
}

impl Lenstra {
    pub(crate) fn new(unknowns: usize, rows: &[Form]) -> Self {
        let size = unknowns + rows.len();
        let vector = |unknown: usize| {
            let unit = (0..unknowns).map(|other| HybridInt::from(i64::from(other == unknown)));
            unit.chain(rows.iter().map(|row| row.coefficients[unknown].clone())).collect()
        };
        let mut origin = vec![HybridInt::ZERO; unknowns];
        origin.extend(rows.iter().map(|row| row.constant.clone()));
        Self {
            unknowns,
            bounded: (0..size).collect(),
            ray: vec![HybridInt::ZERO; size],
            next: Some(Lattice { origin, basis: (0..unknowns).map(vector).collect() }),
            stack: Vec::new(),
        }
    }

    /// Examines one lattice.
    pub(crate) fn step(&mut self, budget: &Budget) -> Result<Step, Reason> {
        let Some(lattice) = self.next.take().or_else(|| self.next_slice()) else {
            return Ok(Step::Infeasible);
        };
        if let Some(solution) = self.solution(&lattice.origin) {
            return Ok(Step::Found(solution));
        }
        if let Some(polyhedron) = Polyhedron::new(&lattice, &self.bounded, budget)? {
            self.examine(lattice, polyhedron, budget)?;
        }
        Ok(Step::Running)
    }

    fn next_slice(&mut self) -> Option<Lattice> {
        loop {
            if let Some(slice) = self.stack.last_mut()?.next() {
                return Some(slice);
            }
            self.stack.pop();
        }
    }

    /// The unknowns, if `point` is a solution once it has moved far enough along the ray.
    fn solution(&self, point: &[HybridInt]) -> Option<Vec<HybridInt>> {
        if self.bounded.iter().any(|&coordinate| point[coordinate].is_negative()) {
            return None;
        }
        let rising = point.iter().zip(&self.ray).filter(|(_, rate)| rate.is_positive());
        let steps = rising.map(|(value, rate)| (-value).div_ceil(rate)).max();
        let mut solution = point[..self.unknowns].to_vec();
        add_multiple(&mut solution, &steps.unwrap_or(HybridInt::ZERO), &self.ray);
        Some(solution)
    }

    /// Simplifies the lattice if a coordinate is unbounded or has one value, and else slices it.
    fn examine(
        &mut self,
        mut lattice: Lattice,
        polyhedron: Polyhedron,
        budget: &Budget,
    ) -> Result<(), Reason> {
        let Polyhedron { mut tableau, unknowns, faces } = polyhedron;
        let mut centre = vec![HybridInt::ZERO; self.ray.len()];
        let mut heights = Vec::with_capacity(faces.len());
        for face in &faces {
            if self.ray[face.coordinate].is_positive() {
                continue;
            }
            if let Some(ray) = tableau.maximise(face.row, budget)? {
                for (steps, vector) in tableau.direction(ray, &unknowns).iter().zip(&lattice.basis)
                {
                    add_multiple(&mut self.ray, steps, vector);
                }
                continue;
            }
            heights.push((face, face.value(&tableau, &HybridInt::ONE) - &face.offset));
            budget.spend(faces.len())?;
            for other in &faces {
                centre[other.coordinate] += other.value(&tableau, &PRECISION);
            }
        }
        if heights.len() < faces.len() {
            self.bounded.retain(|&coordinate| self.ray[coordinate].is_zero());
            lattice.project(&self.bounded, budget)?;
        } else if heights.iter().any(|(face, height)| *height < face.spacing) {
            for (face, _) in heights.iter().filter(|(face, height)| *height < face.spacing) {
                if !lattice.fix(face.coordinate, &face.offset, budget)? {
                    return Ok(());
                }
            }
        } else {
            let tallest = heights.iter().map(|(_, height)| height.bits()).max().unwrap_or(0);
            let mut weights = vec![HybridInt::ZERO; centre.len()];
            for (face, height) in &heights {
                weights[face.coordinate] = HybridInt::power_of_two(2 * (tallest - height.bits()));
            }
            let scale = PRECISION * HybridInt::from(faces.len() as i64);
            lattice.reduce(&weights, (&centre, &scale), budget)?;
            if self.solution(&lattice.origin).is_none() {
                self.stack.extend(Slices::new(lattice, &self.bounded, budget)?);
                return Ok(());
            }
        }
        self.next = Some(lattice);
        Ok(())
    }
}

impl Face {
    /// The coordinate's current value times `scale`, rounded down.
    fn value(&self, tableau: &Tableau, scale: &HybridInt) -> HybridInt {
        let (above, below) = tableau.value(self.row);
        &self.offset * scale + above * &self.spacing * scale / below
    }
}

impl Polyhedron {
    /// `None` if it is empty.
    fn new(lattice: &Lattice, bounded: &[usize], budget: &Budget) -> Result<Option<Self>, Reason> {
        let mut tableau = Tableau::default();
        let unknowns: Vec<_> = lattice.basis.iter().map(|_| tableau.add_unknown(&[])).collect();
        let mut faces = Vec::new();
        for &coordinate in bounded {
            let start = &lattice.origin[coordinate];
            budget.spend(1 + unknowns.len() * start.cost())?;
            let entries = lattice.basis.iter().map(|vector| &vector[coordinate]);
            let spacing = HybridInt::gcd_of(entries.clone());
            if spacing.is_zero() {
                if start.is_negative() {
                    return Ok(None);
                }
                continue;
            }
            let entries: Vec<HybridInt> = entries.map(|entry| entry / &spacing).collect();
            let constant = start / &spacing;
            let offset = start - &constant * &spacing;
            let row = tableau.add_row(unknowns.iter().copied().zip(&entries), constant);
            faces.push(Face { coordinate, row, offset, spacing });
        }
        for &unknown in &unknowns {
            tableau.set_free(unknown, budget)?;
        }
        Ok(tableau.satisfy(budget)?.is_none().then_some(Self { tableau, unknowns, faces }))
    }
}

impl Slices {
    /// The hyperplanes across the last basis vector that meet the polytope.
    fn new(mut base: Lattice, bounded: &[usize], budget: &Budget) -> Result<Option<Self>, Reason> {
        let Some(Polyhedron { mut tableau, unknowns, .. }) =
            Polyhedron::new(&base, bounded, budget)?
        else {
            return Ok(None);
        };
        let (Some(&last), Some(step)) = (unknowns.last(), base.basis.pop()) else {
            return Ok(None);
        };
        let mut reach = || {
            if tableau.maximise(last, budget)?.is_some() {
                return Err(Reason::Fault("a bounded polytope has a ray".into()));
            }
            let (above, below) = tableau.value(last);
            let reach = above / below;
            tableau.negate(last);
            Ok(reach)
        };
        let (greatest, least) = (reach()?, -reach()?);
        let above = least.clone().max(HybridInt::ZERO);
        let below = greatest.clone().min(-HybridInt::ONE);
        Ok(Some(Self { base, step, least, below, above, greatest }))
    }

    /// The untried hyperplane nearest the centre.
    fn next(&mut self) -> Option<Lattice> {
        let (can_fall, can_rise) = (self.below >= self.least, self.above <= self.greatest);
        let (side, change) = if can_rise && (!can_fall || self.above <= -&self.below) {
            (&mut self.above, HybridInt::ONE)
        } else if can_fall {
            (&mut self.below, -HybridInt::ONE)
        } else {
            return None;
        };
        let mut slice = self.base.clone();
        add_multiple(&mut slice.origin, side, &self.step);
        *side += change;
        Some(slice)
    }
}

#[cfg(test)]
mod tests {
    use rand::{Rng, SeedableRng};
    use rand_chacha::ChaCha8Rng;

    use super::*;

    fn holds(rows: &[Form], point: &[HybridInt]) -> bool {
        let dot =
            |row: &Form| row.coefficients.iter().zip(point).map(|(c, x)| c * x).sum::<HybridInt>();
        point.iter().all(|x| !x.is_negative()) && rows.iter().all(|row| dot(row) >= -&row.constant)
    }

    #[test]
    fn random_bands_agree_with_a_search_of_the_small_points() {
        let (mut random, budget) = (ChaCha8Rng::seed_from_u64(1), Budget::unlimited());
        let mut verdicts = [0, 0];
        for _ in 0..1500 {
            let unknowns = random.random_range(1..=4u32);
            let mut rows = Vec::new();
            for _ in 0..random.random_range(1..=3u32) {
                let mut draw = |range| HybridInt::from(random.random_range::<i64, _>(range));
                let coefficients: Vec<HybridInt> = (0..unknowns).map(|_| draw(-9..14)).collect();
                let (low, width) = (draw(-10..40), draw(0..9));
                let opposite = coefficients.iter().map(|c| -c).collect();
                if width < HybridInt::from(7) {
                    rows.push(Form { coefficients: opposite, constant: &low + width });
                }
                rows.push(Form { coefficients, constant: -low });
            }
            let mut search = Lenstra::new(unknowns as usize, &rows);
            let mut steps = std::iter::repeat_with(|| search.step(&budget).unwrap());
            if let Some(Step::Found(point)) = steps.find(|step| *step != Step::Running) {
                assert!(holds(&rows, &point), "{point:?} fails {rows:?}");
                verdicts[1] += 1;
                continue;
            }
            for digits in 0..1i64 << (3 * unknowns) {
                let point: Vec<HybridInt> =
                    (0..unknowns).map(|i| HybridInt::from(digits >> (3 * i) & 7)).collect();
                assert!(!holds(&rows, &point), "{point:?} satisfies {rows:?}");
            }
            verdicts[0] += 1;
        }
        assert!(verdicts.iter().all(|&count| count > 400), "{verdicts:?}");
    }
}
