//! Where one saturation takes the traces.
//!
//! Invariant: of all the traces of a zone that meet in a formula, the one from the most senior
//! place in the forest goes on, as in Safra's construction. Visiting places from senior to junior
//! therefore visits each formula once per zone.

use super::forest::{Forest, Slot};
use super::zones::{Class, ZoneId, Zones};
use crate::base::id::id;
use crate::solver::fast::closure::{Closure, Kind};
use crate::solver::fast::sat::Lit;

/// A saturation, as traces see it.
pub(crate) trait Choices {
    /// The formulas that the saturation reaches.
    fn reached(&self) -> &[Lit];

    /// The disjunct chosen for a reached disjunction. If the step defers, also the SAT literal
    /// that stands for this choice.
    fn chosen(&self, disjunction: Lit) -> (Lit, Option<Lit>);
}

id!(LinkId);

/// A choice on a trace, and the one before it.
#[derive(Clone, Copy, Debug)]
struct Link {
    choice: Lit,
    earlier: Option<LinkId>,
}

/// A trace that has come as far as a modal literal.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Trace {
    pub(crate) literal: Lit,
    pub(super) zone: ZoneId,
    pub(super) slot: Slot,
    last_choice: Option<LinkId>,
}

impl Trace {
    /// Whether the forest follows this trace already, rather than being offered it.
    pub(crate) fn is_held(&self) -> bool {
        self.slot != Slot::FRESH
    }
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Flow {
    /// In the order of their literals.
    traces: Box<[Trace]>,
    links: Box<[Link]>,
}

impl Flow {
    pub(crate) fn arriving_at(&self, literal: Lit) -> &[Trace] {
        let rest = &self.traces[self.traces.partition_point(|trace| trace.literal < literal)..];
        &rest[..rest.iter().take_while(|trace| trace.literal == literal).count()]
    }

    /// The choices that lead held traces to a literal. Some may repeat.
    pub(crate) fn choices_leading_to(&self, literal: Lit) -> impl Iterator<Item = Lit> {
        let last = self.arriving_at(literal).iter().map(|trace| trace.last_choice);
        last.flat_map(|link| chain(&self.links, link))
    }
}

fn chain(links: &[Link], last: Option<LinkId>) -> impl Iterator<Item = Lit> {
    let ids = std::iter::successors(last, |link| links[link.index()].earlier);
    ids.map(|link| links[link.index()].choice)
}

/// A formula on a trace, and the last choice that led there.
type Visit = (Lit, Option<LinkId>);

/// Follows traces through saturations.
pub(crate) struct Follower<'a> {
    closure: &'a Closure,
    zones: &'a Zones,
    /// A formula is taken in the current zone if its stamp is `clock`.
    stamps: Vec<u64>,
    clock: u64,
    stack: Vec<Visit>,
    traces: Vec<Trace>,
    links: Vec<Link>,
}

impl<'a> Follower<'a> {
    pub(crate) fn new(closure: &'a Closure, zones: &'a Zones) -> Self {
        let stamps = vec![0; if zones.is_empty() { 0 } else { closure.table_size() }];
        let (stack, traces, links) = (Vec::new(), Vec::new(), Vec::new());
        Self { closure, zones, stamps, clock: 1, stack, traces, links }
    }

    /// A bad cycle inside one state, if there is one: a least fixpoint and the choices after it.
    pub(crate) fn local_cycle(&mut self, choices: &impl Choices) -> Option<Vec<Lit>> {
        if !self.zones.has_unguarded {
            return None;
        }
        for &fixpoint in choices.reached() {
            let zone = self.zones.accepted_by(fixpoint);
            let Some(zone) = zone.filter(|_| self.zones.is_unguarded(fixpoint)) else { continue };
            self.start_zone();
            self.links.clear();
            self.stack.clear();
            self.push_parts((fixpoint, None), zone, true, choices);
            while let Some((formula, link)) = self.stack.pop() {
                if formula == fixpoint {
                    return Some(chain(&self.links, link).chain([fixpoint]).collect());
                } else if self.zones.is_unguarded(formula) && self.take(formula) {
                    self.push_parts((formula, link), zone, true, choices);
                }
            }
        }
        None
    }

    /// Follows the forest's traces, and those that it might take up, to their modal literals.
    pub(crate) fn follow(&mut self, forest: &Forest, set: &[Lit], choices: &impl Choices) -> Flow {
        if self.zones.is_empty() {
            return Flow::default();
        }
        self.links.clear();
        self.stack.clear();
        let mut sources = self.sources(forest, set, choices);
        sources.sort_unstable();
        let mut current: Option<ZoneId> = None;
        for group in sources.chunk_by(|a, b| (a.0, a.1) == (b.0, b.1)) {
            let (zone, slot, _) = group[0];
            if current.replace(zone) != Some(zone) {
                self.start_zone();
            }
            let formulas = group.iter().map(|&(_, _, formula)| (formula, None));
            if slot != Slot::FRESH && self.zones.class(zone) != Class::Breakpoint {
                self.stack.extend(formulas.clone());
                self.stack = self.accepting_frontier(zone, choices);
                self.claim(zone, slot.accepted(), choices);
            }
            self.stack.extend(formulas);
            self.claim(zone, slot, choices);
        }
        self.traces.sort_unstable_by_key(|trace| (trace.literal, trace.zone));
        Flow { traces: self.traces.drain(..).collect(), links: self.links.as_slice().into() }
    }

    /// Where traces start. A bad one passes such a place again and again, so none is missed.
    fn sources(
        &self,
        forest: &Forest,
        set: &[Lit],
        choices: &impl Choices,
    ) -> Vec<(ZoneId, Slot, Lit)> {
        let is_breakpoint = |zone: &ZoneId| self.zones.class(*zone) == Class::Breakpoint;
        let pending = set.iter().filter_map(|&formula| {
            Some((self.zones.innermost(formula).filter(is_breakpoint)?, Slot::FRESH, formula))
        });
        let unfolded = choices.reached().iter().filter_map(|&formula| {
            let zone = self.zones.accepted_by(formula).filter(|zone| !is_breakpoint(zone))?;
            Some((zone, Slot::FRESH, formula))
        });
        forest.slots().into_iter().chain(pending).chain(unfolded).collect()
    }

    /// The first accepting fixpoints below the stack's formulas. It leaves nothing taken.
    fn accepting_frontier(&mut self, zone: ZoneId, choices: &impl Choices) -> Vec<Visit> {
        let (mut frontier, mut passed) = (Vec::<Visit>::new(), Vec::<Lit>::new());
        while let Some(visit @ (formula, _)) = self.stack.pop() {
            if !self.take(formula) {
                continue;
            }
            passed.push(formula);
            if self.zones.accepted_by(formula) == Some(zone) {
                frontier.push(visit);
            } else {
                self.push_parts(visit, zone, true, choices);
            }
        }
        passed.iter().for_each(|formula| self.stamps[formula.index()] = 0);
        frontier
    }

    /// Gives to `slot` all that the stack's formulas reach and no senior slot has.
    fn claim(&mut self, zone: ZoneId, slot: Slot, choices: &impl Choices) {
        while let Some(visit @ (formula, last_choice)) = self.stack.pop() {
            if !self.take(formula) {
                continue;
            }
            if let Kind::Modal(_) = self.closure.kind(formula) {
                self.traces.push(Trace { literal: formula, zone, slot, last_choice });
            }
            self.push_parts(visit, zone, slot != Slot::FRESH, choices);
        }
    }

    fn push_parts(&mut self, visit: Visit, zone: ZoneId, record: bool, choices: &impl Choices) {
        let (formula, mut link) = visit;
        match self.closure.kind(formula) {
            Kind::Atom(_) | Kind::Modal(_) => {}
            Kind::Or => {
                if let (disjunct, Some(choice)) = choices.chosen(formula)
                    && self.zones.contains(zone, disjunct)
                {
                    if record {
                        self.links.push(Link { choice, earlier: link });
                        link = Some(LinkId::new(self.links.len() - 1));
                    }
                    self.stack.push((disjunct, link));
                }
            }
            Kind::And | Kind::Least | Kind::Greatest => {
                let parts = self.closure.parts(formula).iter();
                let inside = parts.filter(|&&part| self.zones.contains(zone, part));
                self.stack.extend(inside.map(|&part| (part, link)));
            }
        }
    }

    fn start_zone(&mut self) {
        self.clock += 1;
    }

    fn take(&mut self, formula: Lit) -> bool {
        std::mem::replace(&mut self.stamps[formula.index()], self.clock) != self.clock
    }
}
