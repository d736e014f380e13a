//! Solves a part by Benders' decomposition, so that only non-linear measures are non-linear unknowns.
//!
//! The relaxation proposes values for the unknowns. The linear programme finds a distribution that
//! reaches them, or a cut that all reachable values obey and these do not.
//!
//! Invariant: cuts come from bases of the programme, so there are finitely many and the loop ends.

use std::collections::BTreeSet;

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::blame::{Blame, Solved};
use super::condition::{Condition, Term};
use super::mixture;
use super::parts::{Components, Part};
use super::programme::{Form, Programme};
use super::relaxation::{Bound, Relaxation, Side};
use super::witness::Share;
use crate::base::budget::{Budget, Reason};
use crate::number::Integer;
use crate::solver::nonlinear::{ExternalSolver, Point};

/// What each unknown stands for.
type Forms = IndexSet<Form, FxBuildHasher>;

pub(super) fn solve(
    part: &Part,
    external: Option<&ExternalSolver>,
    budget: &Budget,
) -> Result<Solved<Vec<Share>>, Reason> {
    let (programme, mut relaxation) = decompose(part, budget)?;
    let mut proposer = Proposer { external, known: FxHashMap::default() };
    loop {
        let point = match proposer.propose(&relaxation, budget)? {
            Ok(point) => point,
            Err(blame) => return Ok(Err(blame)),
        };
        match mixture::reach(&programme, &point, budget)? {
            Ok(shares) => return Ok(Ok(shares)),
            Err(cut) if cut.unknowns.is_empty() => return Ok(Err(cut.blame)),
            Err(cut) => relaxation.bounds.push(cut),
        }
    }
}

/// Each measure in a non-linear term is an unknown. The other terms of a condition share one more.
fn decompose<'a>(part: &'a Part, budget: &Budget) -> Result<(Programme<'a>, Relaxation), Reason> {
    let terms = part.conditions.iter().flat_map(|condition| &condition.terms);
    let non_linear = terms.filter(|term| !term.is_linear()).flat_map(Term::measures);
    let mut forms: Forms = non_linear.map(alone).collect();
    let mut bounds = Vec::new();
    for (index, condition) in part.conditions.iter().enumerate().filter(|(_, c)| !c.is_linear()) {
        let has_unknowns =
            |term: &Term| term.measures().all(|position| forms.contains(&alone(position)));
        let (terms, others): (Vec<Term>, Vec<Term>) =
            condition.terms.iter().cloned().partition(has_unknowns);
        let mut demand =
            Condition { terms, bound: condition.bound.clone(), strict: condition.strict };
        demand.rename(|position| forms.insert_full(alone(position)).0);
        if !others.is_empty() {
            let total = Form(others.clone()).total();
            let form =
                if let [only] = &others[..] { alone(only.powers[0].0) } else { Form(others) };
            demand.terms.push(Term::linear(total, forms.insert_full(form).0));
        }
        bounds.push(Bound::new(Side::Demand, demand, Blame::of(index)));
    }
    bounds.extend(clique_cuts(part, &forms, budget)?);
    let relaxation = Relaxation { unknowns: forms.len(), bounds };
    Ok((Programme::new(part, forms.into_iter().collect()), relaxation))
}

fn alone(position: usize) -> Form {
    Form(vec![Term::linear(Integer::ONE, position)])
}

/// The cuts that need no programme: measures that exclude each other in pairs sum to at most 1.
fn clique_cuts(part: &Part, forms: &Forms, budget: &Budget) -> Result<Vec<Bound>, Reason> {
    let unknown: Vec<_> =
        (0..part.positions).map(|position| forms.get_index_of(&alone(position))).collect();
    let mut rivals = vec![BTreeSet::new(); forms.len()];
    for selection in &part.forbidden {
        if let [a, b] = selection[..]
            && let (Some(a), Some(b)) = (unknown[a.index()], unknown[b.index()])
        {
            rivals[a].insert(b);
            rivals[b].insert(a);
        }
    }
    let mut uncovered = rivals.clone();
    let mut cuts = Vec::new();
    for first in 0..forms.len() {
        while let Some(&second) = uncovered[first].first() {
            let mut clique = vec![first, second];
            for &other in &rivals[first] {
                budget.spend(2 * clique.len())?;
                if clique.iter().all(|member| rivals[other].contains(member)) {
                    clique.push(other);
                }
            }
            clique
                .iter()
                .for_each(|&member| uncovered[member].retain(|other| !clique.contains(other)));
            let terms = clique.iter().map(|&member| Term::linear(Integer::ONE, member)).collect();
            let condition =
                Condition { terms, bound: Integer::from(clique.len() - 1), strict: false };
            cuts.push(Bound::new(Side::Cut, condition, Blame::default()));
        }
    }
    Ok(cuts)
}

/// Solves a relaxation component by component, and again only where a cut has come.
struct Proposer<'a> {
    external: Option<&'a ExternalSolver>,
    /// By the last bound of a component, which fixes the others.
    known: FxHashMap<usize, Point>,
}

impl Proposer<'_> {
    fn propose(
        &mut self,
        relaxation: &Relaxation,
        budget: &Budget,
    ) -> Result<Solved<Point>, Reason> {
        let mut components = Components::new(relaxation.unknowns);
        relaxation.bounds.iter().for_each(|bound| components.join(bound.unknowns.iter().copied()));
        let names: Vec<usize> =
            (0..relaxation.unknowns).map(|unknown| components.name(unknown)).collect();
        let mut whole = Point::origin(relaxation.unknowns);
        let mut done = vec![false; relaxation.unknowns];
        for (last, bound) in relaxation.bounds.iter().enumerate().rev() {
            let name = names[bound.unknowns[0]];
            if std::mem::replace(&mut done[name], true) {
                continue;
            }
            budget.spend(relaxation.unknowns + relaxation.bounds.len())?;
            let unknowns: Vec<usize> =
                (0..relaxation.unknowns).filter(|&u| names[u] == name).collect();
            if !self.known.contains_key(&last) {
                match Relaxation::over(&unknowns, relaxation.bounds.iter())
                    .solve(self.external, budget)?
                {
                    Ok(point) => self.known.insert(last, point),
                    Err(blame) => return Ok(Err(blame)),
                };
            }
            whole.assign(&unknowns, &self.known[&last], budget)?;
        }
        Ok(Ok(whole))
    }
}
