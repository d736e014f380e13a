//! Hands a relaxation to the complete procedure, one face of its polytope at a time.
//!
//! Invariant: raising an unknown breaks no demand, so if there is a solution, there is one in which
//! each unknown has been raised until a cut is tight. A tight cut is an equation and saves an unknown.
//! That is how complementary measures, and equal ones, come to be merged.

use std::collections::BTreeSet;

use super::blame::{Blame, Solved};
use super::condition::{Condition, Term};
use super::estimate::UNIT;
use super::region::{Hull, Region};
use super::relaxation::{Bound, Relaxation, Side};
use crate::base::budget::{Budget, Reason};
use crate::number::Integer;
use crate::solver::nonlinear::{
    Constraint, Decision, ExternalSolver, Point, Polynomial, Relation, System,
};

/// Beyond so many unknowns, the hull's sides save more than they cost.
const FENCED: usize = 3;

pub(super) fn ask(
    relaxation: &Relaxation,
    external: &ExternalSolver,
    budget: &Budget,
) -> Result<Solved<Point>, Reason> {
    let bounds = essential_bounds(relaxation, budget)?;
    Ok(match external.decide(&system(relaxation.unknowns, &bounds, budget)?, budget)? {
        Decision::Solution(point) => Ok(point),
        Decision::Conflict(_) => Err(bounds.iter().map(|bound| &bound.blame).collect()),
    })
}

pub(super) fn decide(
    relaxation: &Relaxation,
    hull: &Hull,
    budget: &Budget,
) -> Result<Solved<Point>, Reason> {
    let bounds = essential_bounds(relaxation, budget)?;
    let mut whole = system(relaxation.unknowns, &bounds, budget)?;
    let unfenced = whole.constraints.len();
    if relaxation.unknowns > FENCED {
        whole.constraints.extend(fences(relaxation.unknowns, hull));
    }
    let walls = Walls::new(relaxation.unknowns, &bounds, hull);
    let mut blame = hull.blame.clone();
    let mut pending = vec![BTreeSet::new()];
    let mut seen = BTreeSet::new();
    while let Some(tight) = pending.pop() {
        budget.spend(bounds.len() * relaxation.unknowns)?;
        if let Some(choices) = walls.next_choice(&tight) {
            let faces = choices
                .iter()
                .map(|&cut| tight.iter().copied().chain([cut]).collect::<BTreeSet<_>>());
            pending.extend(faces.filter(|face| seen.insert(face.clone())));
            continue;
        }
        let mut face = whole.clone();
        tight.iter().for_each(|&cut| face.constraints[cut].relation = Relation::Zero);
        match face.decide(budget)? {
            Decision::Solution(point) => return Ok(Ok(point)),
            Decision::Conflict(used) => {
                let here = used
                    .iter()
                    .filter_map(|&index| bounds.get(index))
                    .map(|bound| &bound.blame)
                    .collect();
                if used.is_disjoint(&tight) && used.iter().all(|&index| index < unfenced) {
                    return Ok(Err(here));
                }
                blame.include(&here);
            }
        }
    }
    // A solution without one of the walls might lie on none of the faces.
    walls.of_unknown.iter().flatten().flatten().for_each(|&cut| blame.include(&bounds[cut].blame));
    Ok(Err(blame))
}

/// Looks for a solution with some unknowns fixed at short fractions within a region.
///
/// Where an equation leaves a whole surface of solutions, few are rational, so splitting finds none.
/// But a line through the region meets the surface, and one unknown costs the complete procedure little.
pub(super) fn slice(
    relaxation: &Relaxation,
    region: &Region,
    work: u64,
    budget: &Budget,
) -> Result<Option<Point>, Reason> {
    let bounds = essential_bounds(relaxation, budget)?;
    let mut slice = system(relaxation.unknowns, &bounds, budget)?;
    let hull = Hull { region: region.clone(), blame: Blame::default() };
    let walls = Walls::new(relaxation.unknowns, &bounds, &hull);
    let mut tight = BTreeSet::new();
    while let Some(&cut) = walls.next_choice(&tight).and_then(|cuts| cuts.last()) {
        tight.insert(cut);
        slice.constraints[cut].relation = Relation::Zero;
    }
    for unknown in 0..relaxation.unknowns {
        let shift = (region.width(unknown) / 2).max(1).ilog2();
        let steps = (region.worst(Side::Demand, unknown) >> shift) + 1;
        let scaled = Polynomial::unknown(unknown).scaled(&Integer::from(UNIT >> shift));
        let polynomial = scaled.sub(&Polynomial::constant(Integer::from(steps)));
        slice.constraints.push(Constraint { polynomial, relation: Relation::Zero });
        match budget.attempt(work / relaxation.unknowns as u64, |budget| slice.decide(budget))? {
            Some(Decision::Solution(point)) => return Ok(Some(point)),
            Some(Decision::Conflict(_)) => drop(slice.constraints.pop()),
            None => {}
        }
    }
    Ok(None)
}

/// The hull's sides, moved out to short fractions. They keep the covering near the solutions.
fn fences(unknowns: usize, hull: &Hull) -> Vec<Constraint> {
    let mut fences = Vec::new();
    for unknown in 0..unknowns {
        let shift = (hull.region.width(unknown) / 4).max(UNIT >> 16).ilog2();
        let scale = Integer::from(UNIT >> shift);
        let scaled = Polynomial::unknown(unknown).scaled(&scale);
        let complement = Polynomial::constant(scale).sub(&scaled);
        for (side, seen) in [(Side::Demand, scaled), (Side::Cut, complement)] {
            if let steps @ 2.. = hull.region.worst(side, unknown) >> shift {
                let polynomial = seen.sub(&Polynomial::constant(Integer::from(steps - 1)));
                fences.push(Constraint { polynomial, relation: Relation::Positive });
            }
        }
    }
    fences
}

/// The bounds in order, and then that no unknown is negative.
fn system(unknowns: usize, bounds: &[Bound], budget: &Budget) -> Result<System, Reason> {
    let mut constraints =
        bounds.iter().map(|bound| bound.constraint(budget)).collect::<Result<Vec<_>, _>>()?;
    let floors = (0..unknowns).map(Polynomial::unknown);
    constraints.extend(
        floors.map(|polynomial| Constraint { polynomial, relation: Relation::NotNegative }),
    );
    Ok(System { unknowns, constraints })
}

/// The bounds, with the cuts that keep unknowns at most 1, and without cuts that another implies.
fn essential_bounds(relaxation: &Relaxation, budget: &Budget) -> Result<Vec<Bound>, Reason> {
    let ceilings = (0..relaxation.unknowns).map(|unknown| {
        let terms = vec![Term::linear(Integer::ONE, unknown)];
        Bound::new(
            Side::Cut,
            Condition { terms, bound: Integer::ZERO, strict: false },
            Blame::default(),
        )
    });
    let mut bounds: Vec<Bound> = Vec::new();
    for cut in ceilings.chain(relaxation.side(Side::Cut).cloned()) {
        budget.spend(bounds.len() * cut.unknowns.len())?;
        if !bounds.iter().any(|kept| implies(&kept.condition, &cut.condition)) {
            bounds.retain(|kept| !implies(&cut.condition, &kept.condition));
            bounds.push(cut);
        }
    }
    bounds.extend(relaxation.side(Side::Demand).cloned());
    Ok(bounds)
}

/// Whether, as `a . x <= room`, the first cut charges each unknown at least the second's share of its room.
fn implies(stronger: &Condition, weaker: &Condition) -> bool {
    let (room, other_room) = (stronger.slack_at(|_| true), weaker.slack_at(|_| true));
    let outweighed = |term: &Term| {
        let same = stronger.terms.iter().find(|other| other.powers == term.powers);
        same.is_some_and(|other| &other.coefficient * &other_room >= &term.coefficient * &room)
    };
    (stronger.strict || !weaker.strict)
        && other_room > Integer::ZERO
        && weaker.terms.iter().all(outweighed)
}

/// The cuts that can stop an unknown from rising.
struct Walls {
    /// None for an unknown that a strict cut may stop, since that has no highest value.
    of_unknown: Vec<Option<Vec<usize>>>,
}

impl Walls {
    fn new(unknowns: usize, bounds: &[Bound], hull: &Hull) -> Self {
        let mut walls = Self { of_unknown: vec![Some(Vec::new()); unknowns] };
        for (index, cut) in bounds.iter().enumerate().filter(|(_, bound)| bound.side == Side::Cut) {
            if cut.estimate.slack(false, |unknown| hull.region.worst(Side::Cut, unknown)) > 0 {
                continue;
            }
            for &unknown in &cut.unknowns {
                match &mut walls.of_unknown[unknown] {
                    Some(cuts) if !cut.condition.strict => cuts.push(index),
                    stopped => *stopped = None,
                }
            }
        }
        walls
    }

    /// The fewest cuts of which one more must be tight.
    fn next_choice(&self, tight: &BTreeSet<usize>) -> Option<&Vec<usize>> {
        let loose = self
            .of_unknown
            .iter()
            .flatten()
            .filter(|cuts| !cuts.iter().any(|cut| tight.contains(cut)));
        loose.min_by_key(|cuts| cuts.len())
    }
}
