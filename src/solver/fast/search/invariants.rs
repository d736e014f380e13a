//! What the formula demands of every state, stated once rather than carried from node to node.
//!
//! An *invariant* is an assumption, or else holds at the initial state, lasts under every label, and
//! lies in no zone. If the formula has a model, it has one in which every state is reached from the
//! initial one, and there the invariants hold everywhere. So each is a unit clause, and no set needs
//! to have it.
//!
//! Invariant: a saturation satisfies the invariants if it reaches the *standing* formulas, and each
//! *dormant* disjunction whose atom it reaches. Such a disjunction has the negation of that atom as
//! a disjunct, and an atom that is not reached is false in the model. Nothing that is left out lies
//! in a zone, so no bad trace is missed.

use super::lasting::{Lasting, implies_parts};
use crate::base::budget::{Budget, Reason};
use crate::base::graph::{Lists, ascending};
use crate::base::tuning::{Technique, Threshold};
use crate::solver::fast::closure::{Closure, Kind};
use crate::solver::fast::sat::Lit;
use crate::solver::fast::tracking::Zones;

#[derive(Default)]
pub(super) struct Invariants {
    pub(super) formulas: Vec<Lit>,
    /// What they imply, and every saturation must reach, each with the invariant that it comes from.
    standing: Vec<(Lit, Lit)>,
    /// What they imply, and no saturation needs to reach.
    pub(super) granted: Vec<Lit>,
    /// The dormant disjunctions, by the formula that wakes them.
    dormant: Lists<Lit>,
}

impl Invariants {
    /// The goal gives none if they would spare a node little.
    pub(super) fn new(
        closure: &Closure,
        zones: &Zones,
        lasting: &Lasting,
        budget: &Budget,
    ) -> Result<Self, Reason> {
        let assumed = &closure.assumptions;
        let mut formulas: Vec<Lit> = Vec::new();
        if !lasting.is_empty() && budget.allows(Technique::Invariants) {
            let certain = implied(closure, &[&assumed[..], &[closure.root]].concat(), |_| true);
            formulas = ascending(certain.into_iter().map(|(formula, _)| formula));
            budget.spend(formulas.len())?;
            let labels = count_labels(closure);
            formulas.retain(|&f| lasting.labels(f).count() == labels && !zones.covers(f));
        }
        let has_lasting = !formulas.is_empty();
        if !has_lasting && assumed.is_empty() {
            return Ok(Self::default());
        }
        let formulas = ascending(formulas.into_iter().chain(assumed.iter().copied()));
        let consequences = implied(closure, &formulas, |formula| !zones.covers(formula));
        if assumed.is_empty() && consequences.len() <= budget.threshold(Threshold::SmallInvariants)
        {
            return Ok(Self::default());
        } else if has_lasting {
            budget.note(Technique::Invariants);
        }
        budget.spend(2 * consequences.len())?;
        let mut invariants = Self { formulas, ..Self::default() };
        invariants.classify(&consequences, closure, zones, budget);
        Ok(invariants)
    }

    /// What a saturation starts from: these formulas and the standing ones. The formulas end in
    /// descending order, and there the standing ones go where their invariants would be.
    pub(super) fn mingle(&self, formulas: &[Lit], mingled: &mut Vec<Lit>) {
        let descent =
            formulas.windows(2).rposition(|pair| pair[0] < pair[1]).map_or(0, |at| at + 1);
        formulas[..descent].clone_into(mingled);
        let mut standing = self.standing.iter().peekable();
        for &formula in &formulas[descent..] {
            while let Some(&(earlier, _)) = standing.next_if(|&&(_, origin)| origin > formula) {
                mingled.push(earlier);
            }
            mingled.push(formula);
        }
        mingled.extend(standing.map(|&(formula, _)| formula));
    }

    pub(super) fn woken_by(&self, atom: Lit) -> &[Lit] {
        if atom.index() < self.dormant.len() { self.dormant.get(atom.index()) } else { &[] }
    }

    fn classify(
        &mut self,
        implied: &[(Lit, Lit)],
        closure: &Closure,
        zones: &Zones,
        budget: &Budget,
    ) {
        let sorted = ascending(implied.iter().map(|&(formula, _)| formula));
        let is_implied = |formula: Lit| sorted.binary_search(&formula).is_ok();
        let mut dormant: Vec<(Lit, Lit)> = Vec::new();
        for &(formula, origin) in implied {
            let is_granted = match closure.kind(formula) {
                _ if zones.covers(formula) => false,
                Kind::Atom(_) => formula.is_negative(),
                Kind::And | Kind::Least | Kind::Greatest => true,
                Kind::Modal(_) => closure.demand(formula).is_some_and(|demand| {
                    demand.of_all && self.formulas.binary_search(&demand.argument).is_ok()
                }),
                Kind::Or => {
                    let is_default = |&&part: &&Lit| {
                        matches!(closure.kind(part), Kind::Atom(_))
                            && part.is_negative()
                            && !is_implied(!part)
                    };
                    let default = closure.parts(formula).iter().find(is_default);
                    let default = default.filter(|_| budget.take_up(Technique::Dormant));
                    dormant.extend(default.map(|&negation| (!negation, formula)));
                    default.is_some()
                }
            };
            if is_granted {
                self.granted.push(formula);
            } else {
                self.standing.push((formula, origin));
            }
        }
        dormant.sort_by_key(|&(atom, _)| atom);
        for group in dormant.chunk_by(|a, b| a.0 == b.0) {
            (self.dormant.len()..group[0].0.index()).for_each(|_| self.dormant.push([]));
            self.dormant.push(group.iter().map(|&(_, disjunction)| disjunction));
        }
    }
}

/// What `start` implies by way of the formulas that are `passable`, each with the one of `start` that
/// it comes from. The order is that in which a saturation of `start` would reach them.
fn implied(closure: &Closure, start: &[Lit], passable: impl Fn(Lit) -> bool) -> Vec<(Lit, Lit)> {
    let mut seen: Vec<bool> = vec![false; closure.table_size()];
    let mut stack: Vec<(Lit, Lit)> = start.iter().map(|&formula| (formula, formula)).collect();
    let mut found: Vec<(Lit, Lit)> = Vec::new();
    while let Some((formula, origin)) = stack.pop() {
        if !std::mem::replace(&mut seen[formula.index()], true) {
            found.push((formula, origin));
            if implies_parts(closure, formula) && passable(formula) {
                stack.extend(closure.parts(formula).iter().rev().map(|&part| (part, origin)));
            }
        }
    }
    found
}

fn count_labels(closure: &Closure) -> usize {
    let mut is_used: Vec<bool> = Vec::new();
    for &formula in closure.members() {
        if let Kind::Modal(label) = closure.kind(formula) {
            is_used.resize(is_used.len().max(label.index() + 1), false);
            is_used[label.index()] = true;
        }
    }
    is_used.iter().filter(|&&used| used).count()
}
