//! More needed conjuncts from the model that shows one to be needed, after Belov and Marques-Silva's
//! recursive model rotation.
//!
//! Invariant: the model satisfies all kept conjuncts but one, which is therefore needed. Changing an
//! atom of that one can only affect the conjuncts that have the atom. If just one of those fails
//! afterwards, it is needed too.

use rustc_hash::FxHashSet;

use super::Standing;
use crate::base::budget::{Budget, Reason};
use crate::base::graph::ascending;
use crate::model::{Change, Checker, Extent, Model, Undo, Variants};
use crate::syntax::Formula;
use crate::syntax::thinning::Clause;
use crate::syntax::tree::{AtomId, Node, NodeId};

/// The work that one model may take, for each node of the formula.
const WORK_PER_NODE: u64 = 256;

const CHANGES: [Change; 3] =
    [Change::FlipInitially, Change::Everywhere(true), Change::Everywhere(false)];

pub(super) struct Rotation<'a> {
    checker: Checker<'a>,
    occurrences: Occurrences,
    work: u64,
}

struct Occurrences {
    /// The atoms of each conjunct, and the conjuncts of each atom.
    atoms: Vec<Vec<AtomId>>,
    conjuncts: Vec<Vec<usize>>,
    /// Where each conjunct is to hold.
    extents: Vec<Extent>,
}

/// A conjunct that fails alone, with the next change to try and the one that led here.
struct Visit {
    conjunct: usize,
    next: usize,
    undo: Option<Undo>,
}

impl<'a> Rotation<'a> {
    /// There is none if the conjuncts share so much that it would not pay.
    pub(super) fn new(formula: &'a Formula, clauses: &[Clause]) -> Option<Self> {
        let conjuncts = &Vec::from_iter(clauses.iter().map(|clause| clause.node));
        let extent = |clause: &Clause| {
            if clause.is_assumed { Extent::Everywhere } else { Extent::Initially }
        };
        let extents: Vec<Extent> = clauses.iter().map(extent).collect();
        let work = WORK_PER_NODE * formula.nodes.len() as u64;
        let budget = &Budget::new(None, Some(work), None);
        let atoms = conjuncts.iter().map(|&node| atoms_below(formula, node, budget));
        let atoms: Vec<Vec<AtomId>> = atoms.collect::<Result<_, _>>().ok()?;
        let mut holders: Vec<Vec<usize>> = vec![Vec::new(); formula.atoms.len()];
        for (conjunct, atoms) in atoms.iter().enumerate() {
            atoms.iter().for_each(|atom| holders[atom.index()].push(conjunct));
        }
        let checker = Checker::of_parts(formula, conjuncts, budget).ok()?;
        Some(Self {
            checker,
            occurrences: Occurrences { atoms, conjuncts: holders, extents },
            work,
        })
    }

    /// Marks what it can, from a model of all kept conjuncts but `failing`.
    pub(super) fn mark_needed(&mut self, model: &Model, failing: usize, of: &mut [Standing]) {
        let budget = &Budget::new(None, Some(self.work), None);
        // The model may lack a label of the failing conjunct, and the work may run out. What is
        // left unmarked then gets a solve of its own.
        if let Ok(mut variants) = Variants::new(&mut self.checker, model, budget) {
            self.occurrences.rotate(&mut variants, failing, of).ok();
        }
    }
}

impl Occurrences {
    fn rotate(
        &self,
        model: &mut Variants,
        start: usize,
        of: &mut [Standing],
    ) -> Result<(), Reason> {
        let mut path = vec![Visit { conjunct: start, next: 0, undo: None }];
        while let Some(visit) = path.last_mut() {
            let Some(&atom) = self.atoms[visit.conjunct].get(visit.next / CHANGES.len()) else {
                path.pop()
                    .and_then(|visit| visit.undo)
                    .into_iter()
                    .for_each(|undo| model.undo(undo));
                continue;
            };
            let undo = model.change(atom, CHANGES[visit.next % CHANGES.len()])?;
            visit.next += 1;
            match self.failing_alone(model, atom, visit.conjunct, of)? {
                Some(conjunct) => {
                    of[conjunct] = Standing::Needed;
                    path.push(Visit { conjunct, next: 0, undo: Some(undo) });
                }
                None => model.undo(undo),
            }
        }
        Ok(())
    }

    /// The one kept conjunct that fails after a change of the atom, if it is untested.
    fn failing_alone(
        &self,
        model: &mut Variants,
        atom: AtomId,
        last: usize,
        of: &[Standing],
    ) -> Result<Option<usize>, Reason> {
        if !model.holds(last, self.extents[last])? {
            return Ok(None);
        }
        let mut failing: Option<usize> = None;
        for &conjunct in &self.conjuncts[atom.index()] {
            if conjunct != last
                && of[conjunct] != Standing::Dropped
                && !model.holds(conjunct, self.extents[conjunct])?
                && (of[conjunct] == Standing::Needed || failing.replace(conjunct).is_some())
            {
                return Ok(None);
            }
        }
        Ok(failing)
    }
}

fn atoms_below(formula: &Formula, top: NodeId, budget: &Budget) -> Result<Vec<AtomId>, Reason> {
    let (mut seen, mut stack, mut atoms) = (FxHashSet::default(), vec![top], Vec::new());
    while let Some(id) = stack.pop() {
        budget.spend(1)?;
        match formula.node(id) {
            Node::Atom(atom) => atoms.push(*atom),
            node if seen.insert(id) => stack.extend(node.children()),
            _ => {}
        }
    }
    Ok(ascending(atoms))
}
