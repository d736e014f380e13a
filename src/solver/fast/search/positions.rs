//! The argument positions of one step's literals.
//!
//! Invariant: a literal whose trace the forest holds has positions of its own, because a successor
//! may satisfy its argument without being one that it relies on. Other equal arguments share one.

use super::sets::Sets;
use crate::base::budget::Budget;
use crate::base::tuning::Technique;
use crate::solver::fast::closure::{Closure, FALSE, Kind, TRUE};
use crate::solver::fast::proof::Forcing;
use crate::solver::fast::sat::Lit;
use crate::solver::fast::tracking::{Flow, Trace};
use crate::solver::onestep::{Literal, Position, Selection};
use crate::syntax::tree::LabelId;

#[derive(Clone, Copy)]
struct Entry {
    argument: Lit,
    shared: bool,
    /// An earlier position with the same argument.
    twin: Option<Position>,
}

pub(super) struct Positions<'a> {
    closure: &'a Closure,
    pub(super) label: LabelId,
    pub(super) literals: Vec<Literal<'a>>,
    entries: Vec<Entry>,
    /// The latest position of each formula.
    latest: Vec<Option<Position>>,
    /// The traces that selecting a position takes along, in the order of positions.
    traces: Vec<(Position, Trace)>,
}

impl<'a> Positions<'a> {
    pub(super) fn new(closure: &'a Closure) -> Self {
        let (label, literals, entries, traces) = Default::default();
        Self { closure, label, literals, entries, latest: vec![None; closure.table_size()], traces }
    }

    /// Turns to another step. The same step always gets the same positions.
    pub(super) fn lay_out(&mut self, literals: &[Lit], flow: &Flow) {
        self.entries.drain(..).for_each(|entry| self.latest[entry.argument.index()] = None);
        self.literals.clear();
        self.traces.clear();
        if let Some(Kind::Modal(label)) = literals.first().map(|&first| self.closure.kind(first)) {
            self.label = label;
        }
        for &literal in literals {
            let traces = flow.arriving_at(literal);
            let shared = !traces.iter().any(Trace::is_held);
            let first = self.entries.len();
            let arguments = self.closure.parts(literal).iter().map(|&argument| {
                // Within one literal, equal arguments lead to equal traces.
                let fits =
                    |p: &Position| p.index() >= first || (shared && self.entries[p.index()].shared);
                let known = self.of(argument).find(fits);
                let position = known.unwrap_or_else(|| self.add(argument, shared));
                debug_assert!(
                    shared || position.index() >= first,
                    "a held trace has its own position"
                );
                self.traces.extend(traces.iter().map(|&trace| (position, trace)));
                position
            });
            let arguments = arguments.collect();
            self.literals.push(Literal { operator: self.closure.operator(literal), arguments });
        }
        self.traces.sort_by_key(|&(position, _)| position);
    }

    pub(super) fn count(&self) -> usize {
        self.entries.len()
    }

    pub(super) fn argument(&self, position: Position) -> Lit {
        self.entries[position.index()].argument
    }

    /// The formulas that a selection asks of its successor, in ascending order.
    pub(super) fn formulas(&self, selection: &[Position], set: &mut Vec<Lit>) {
        set.clear();
        set.extend(selection.iter().map(|&p| self.argument(p)).filter(|&formula| formula != TRUE));
        set.sort_unstable();
        set.dedup();
    }

    /// The traces that a selection takes along, each with the argument that it comes to.
    pub(super) fn traces(&self, selection: &[Position]) -> impl Iterator<Item = (&Trace, Lit)> {
        let selected = selection.iter().flat_map(|&position| {
            let rest = &self.traces[self.traces.partition_point(|&(p, _)| p < position)..];
            rest.iter().take_while(move |&&(p, _)| p == position)
        });
        selected.map(|(position, trace)| (trace, self.argument(*position)))
    }

    /// The part of a selection that asks for these formulas, which are in ascending order.
    pub(super) fn asking_for(&self, selection: &[Position], formulas: &[Lit]) -> Selection {
        let asks = |&position: &Position| formulas.binary_search(&self.argument(position)).is_ok();
        selection.iter().copied().filter(asks).collect()
    }

    /// Selections that are known to be unsatisfiable before any is tried.
    pub(super) fn known_conflicts(&self, sets: &Sets, budget: &Budget) -> Vec<Selection> {
        let mut conflicts: Vec<Selection> = Vec::new();
        for (index, entry) in self.entries.iter().enumerate() {
            let position = Position::new(index);
            if entry.argument == FALSE {
                conflicts.push(vec![position]);
            }
            let opposites = self.of(!entry.argument).filter(|&other| other < position);
            conflicts.extend(opposites.map(|other| vec![other, position]));
            for core in sets.cores_ending_in(entry.argument) {
                let others = &core[..core.len() - 1];
                if others.iter().all(|formula| self.latest[formula.index()].is_some())
                    && budget.take_up(Technique::KnownCores)
                {
                    let others = others.iter().filter_map(|formula| self.latest[formula.index()]);
                    let mut conflict: Selection = others.chain([position]).collect();
                    conflict.sort_unstable();
                    conflicts.push(conflict);
                }
            }
        }
        conflicts
    }

    /// The literals of a core, with those forbidden selections that lie within their positions.
    pub(super) fn forcing(
        &self,
        literals: &[Lit],
        core: &[usize],
        forbidden: &[Selection],
    ) -> Forcing {
        let mut is_blamed: Vec<bool> = vec![false; self.count()];
        let literals: Vec<_> = core
            .iter()
            .map(|&index| (literals[index], self.literals[index].arguments.clone()))
            .collect();
        literals
            .iter()
            .flat_map(|(_, positions)| positions)
            .for_each(|p| is_blamed[p.index()] = true);
        let within = |conflict: &&Selection| conflict.iter().all(|p| is_blamed[p.index()]);
        Forcing {
            label: self.label,
            literals,
            conflicts: forbidden.iter().filter(within).cloned().collect(),
        }
    }

    fn of(&self, argument: Lit) -> impl Iterator<Item = Position> {
        std::iter::successors(self.latest[argument.index()], |p| self.entries[p.index()].twin)
    }

    fn add(&mut self, argument: Lit, shared: bool) -> Position {
        let position = Position::new(self.entries.len());
        let twin = self.latest[argument.index()].replace(position);
        self.entries.push(Entry { argument, shared, twin });
        position
    }
}
