//! The parts of the closure in which a trace can go bad.
//!
//! Invariant: a trace is bad exactly when it stays in some zone for ever and unfolds that zone's
//! outermost fixpoints infinitely often. Zones are strongly connected, and nested or disjoint.

use crate::base::budget::{Budget, Reason};
use crate::base::graph::Graph;
use crate::base::id::id;
use crate::solver::fast::closure::{Closure, Kind};
use crate::solver::fast::sat::Lit;

id!(ZoneId);

const INNERMOST: u32 = u32::MAX / 4;

/// How much of an automaton a zone needs.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Class {
    /// Every cycle is bad, so a set of traces is enough.
    Breakpoint,
    /// Some cycle is good, so traces need trees.
    Safra,
}

#[derive(Clone, Copy)]
struct Zone {
    class: Class,
    parent: Option<ZoneId>,
    outermost: ZoneId,
    /// The first of its outermost fixpoints in the closure, which the others are around.
    fixpoint: Lit,
}

#[derive(Clone, Copy, Default)]
struct Place {
    innermost: Option<ZoneId>,
    /// Whether this is one of the outermost fixpoints of its innermost zone.
    accepting: bool,
    /// Whether it is on a cycle that passes no modality.
    unguarded: bool,
    /// How many fixpoints of its strongly connected component come after it in the closure, or
    /// [`INNERMOST`] if it is greatest and no least one comes before.
    depth: u32,
}

pub(crate) struct Zones {
    zones: Vec<Zone>,
    places: Vec<Place>,
    pub(super) has_unguarded: bool,
}

impl Zones {
    pub(crate) fn new(closure: &Closure, budget: &Budget) -> Result<Self, Reason> {
        let mut zones = Self { zones: Vec::new(), places: Vec::new(), has_unguarded: false };
        if closure.members().iter().all(|&formula| closure.kind(formula) != Kind::Least) {
            return Ok(zones);
        }
        zones.places = vec![Place::default(); closure.table_size()];
        let mut splitter = Splitter { closure, numbers: vec![None; closure.table_size()] };
        let mut pending: Vec<(Vec<Lit>, Option<ZoneId>)> = vec![(closure.members().to_vec(), None)];
        let mut is_first = true;
        while let Some((formulas, parent)) = pending.pop() {
            budget.spend(formulas.len())?;
            let is_whole = std::mem::take(&mut is_first);
            for component in splitter.cycles(&formulas) {
                let fixpoints = fixpoints_from_outside(closure, &component);
                if is_whole {
                    zones.rank(closure, &fixpoints);
                }
                let extremum = closure.kind(fixpoints[0]);
                let outer = fixpoints.into_iter().take_while(|&f| closure.kind(f) == extremum);
                let mut outer: Vec<Lit> = outer.collect();
                outer.reverse();
                let zone = if extremum == Kind::Least {
                    Some(zones.add(&component, &outer, parent))
                } else {
                    zones.meet_good_cycle(parent);
                    parent
                };
                let inner = component.into_iter().filter(|f| outer.binary_search(f).is_err());
                pending.push((inner.collect(), zone));
            }
        }
        zones.merge_breakpoints(closure, budget)?;
        let local = closure.members().iter().copied();
        let local: Vec<Lit> =
            local.filter(|&f| !matches!(closure.kind(f), Kind::Modal(_))).collect();
        for formula in splitter.cycles(&local).into_iter().flatten() {
            zones.places[formula.index()].unguarded = true;
            zones.has_unguarded = true;
        }
        Ok(zones)
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.zones.is_empty()
    }

    /// Whether a bad trace could take this step infinitely often.
    pub(crate) fn defers(&self, formula: Lit, part: Lit) -> bool {
        let outermost = |f: Lit| self.innermost(f).map(|zone| self.zones[zone.index()].outermost);
        outermost(formula).is_some() && outermost(formula) == outermost(part)
    }

    /// Whether the step stays in the formula's innermost zone.
    pub(crate) fn stays_innermost(&self, formula: Lit, part: Lit) -> bool {
        self.innermost(formula).is_some_and(|zone| self.contains(zone, part))
    }

    pub(crate) fn covers(&self, formula: Lit) -> bool {
        self.innermost(formula).is_some()
    }

    /// A number that is smallest for the outermost fixpoint of any cycle.
    pub(crate) fn depth(&self, fixpoint: Lit) -> usize {
        self.places[fixpoint.index()].depth as usize
    }

    pub(super) fn class(&self, zone: ZoneId) -> Class {
        self.zones[zone.index()].class
    }

    /// The last fixpoint, from outside, whose unfolding is progress. With none, every step is.
    pub(super) fn level(&self, zone: ZoneId) -> Option<Lit> {
        (self.class(zone) == Class::Safra).then_some(self.zones[zone.index()].fixpoint)
    }

    pub(super) fn innermost(&self, formula: Lit) -> Option<ZoneId> {
        self.places.get(formula.index())?.innermost
    }

    pub(super) fn contains(&self, zone: ZoneId, formula: Lit) -> bool {
        // A zone's number is above its parent's.
        self.around(self.innermost(formula)).find(|&around| around <= zone) == Some(zone)
    }

    /// The zone, if any, of which this is an outermost fixpoint.
    pub(super) fn accepted_by(&self, formula: Lit) -> Option<ZoneId> {
        self.places.get(formula.index()).filter(|place| place.accepting)?.innermost
    }

    pub(super) fn is_unguarded(&self, formula: Lit) -> bool {
        self.places[formula.index()].unguarded
    }

    fn around(&self, innermost: Option<ZoneId>) -> impl Iterator<Item = ZoneId> {
        std::iter::successors(innermost, |zone| self.zones[zone.index()].parent)
    }

    /// Takes the fixpoints of a component of the whole closure, from outside.
    fn rank(&mut self, closure: &Closure, fixpoints: &[Lit]) {
        let last_least = fixpoints.iter().rposition(|&f| closure.kind(f) == Kind::Least);
        for (depth, fixpoint) in fixpoints.iter().enumerate() {
            self.places[fixpoint.index()].depth =
                if Some(depth) <= last_least { depth as u32 } else { INNERMOST };
        }
    }

    fn add(&mut self, formulas: &[Lit], outer: &[Lit], parent: Option<ZoneId>) -> ZoneId {
        let zone = ZoneId::new(self.zones.len());
        let outermost = parent.map_or(zone, |parent| self.zones[parent.index()].outermost);
        self.zones.push(Zone { class: Class::Breakpoint, parent, outermost, fixpoint: outer[0] });
        formulas.iter().for_each(|formula| self.places[formula.index()].innermost = Some(zone));
        outer.iter().for_each(|formula| self.places[formula.index()].accepting = true);
        zone
    }

    fn meet_good_cycle(&mut self, mut inside: Option<ZoneId>) {
        while let Some(zone) = inside.map(|zone| &mut self.zones[zone.index()])
            && zone.class == Class::Breakpoint
        {
            zone.class = Class::Safra;
            inside = zone.parent;
        }
    }

    /// Merges zones into a surrounding one that has only bad cycles.
    fn merge_breakpoints(&mut self, closure: &Closure, budget: &Budget) -> Result<(), Reason> {
        for &formula in closure.members() {
            let around: Vec<ZoneId> = self.around(self.innermost(formula)).collect();
            budget.spend(around.len())?;
            if let Some(&zone) = around.iter().rfind(|&&zone| self.class(zone) == Class::Breakpoint)
            {
                self.places[formula.index()].innermost = Some(zone);
            }
        }
        Ok(())
    }
}

fn fixpoints_from_outside(closure: &Closure, component: &[Lit]) -> Vec<Lit> {
    let mut fixpoints: Vec<Lit> = component.to_vec();
    fixpoints.retain(|&formula| matches!(closure.kind(formula), Kind::Least | Kind::Greatest));
    fixpoints.sort_unstable_by(|a, b| b.cmp(a));
    fixpoints
}

struct Splitter<'a> {
    closure: &'a Closure,
    numbers: Vec<Option<u32>>,
}

impl Splitter<'_> {
    /// The cyclic components of the closure, restricted to `formulas`.
    fn cycles(&mut self, formulas: &[Lit]) -> Vec<Vec<Lit>> {
        for (number, formula) in (0..).zip(formulas) {
            self.numbers[formula.index()] = Some(number);
        }
        let mut graph = Graph::default();
        for &formula in formulas {
            graph.push(self.closure.parts(formula).iter().filter_map(|f| self.numbers[f.index()]));
        }
        formulas.iter().for_each(|formula| self.numbers[formula.index()] = None);
        let named = |component: &[u32]| component.iter().map(|&n| formulas[n as usize]).collect();
        graph.cyclic_components().iter().map(named).collect()
    }
}
