//! Adds moves and plans to a node, and takes away those that have failed.
//!
//! Invariant: here a move is dropped only once a lemma rules it out, and a plan only once its step
//! forbids one of its selections. So the next proposal is a different one. The one exception is
//! `Arena::forget_open_moves`, after which moves may come again. It follows a pair game, and those
//! end once one has been played in full, so it happens finitely often.

use smallvec::SmallVec;

use super::Search;
use super::arena::{Edge, Move, NodeId, Plan, Step};
use super::saturator::{Core, Proposal, Saturated};
use super::sets::Status;
use crate::base::budget::Reason;
use crate::solver::fast::closure::Kind;
use crate::solver::fast::proof::Why;
use crate::solver::fast::sat::{Lit, Origin};
use crate::solver::onestep::{Answer, Problem, Selection, Shape, Witness};

impl Search<'_> {
    /// Gives a node without moves one, or decides it.
    pub(super) fn open(&mut self, node: NodeId) -> Result<(), Reason> {
        self.arena.sets.settle_by_superset(self.arena[node].set, self.budget);
        while self.arena.is_open(node) && self.arena[node].moves.is_empty() {
            let (set, forest) = (self.arena.formulas(node), self.arena.forest(node));
            match self.saturator.propose(set, forest, &[], self.budget)? {
                Proposal::Core(core) => {
                    let Core { formulas, step } = self.lean(core)?;
                    self.lose(node, &formulas, Origin::Learnt, step.map(Why::Core));
                    self.lift_loss(node, &formulas)?;
                }
                Proposal::Saturated(_) if self.waits_in_vain()? => {}
                Proposal::Saturated(saturated) => drop(self.add_move(node, saturated)?),
            }
        }
        Ok(())
    }

    /// Records that `core`, a part of the node's set in ascending order, is unsatisfiable.
    pub(super) fn lose(&mut self, node: NodeId, core: &[Lit], origin: Origin, why: Option<Why>) {
        if self.arena.sets.lose(self.arena[node].set, core) {
            self.saturator.forbid(core, origin, |journal, step| {
                journal.deny(core, step);
                why
            });
        }
        (self.arena[node].moves, self.arena[node].needed) = Default::default();
    }

    /// Adds a saturation as a move, unless one of its steps fails at once. Tells which it was.
    pub(super) fn add_move(&mut self, node: NodeId, saturated: Saturated) -> Result<bool, Reason> {
        self.look_for_small_model(saturated.literals.len())?;
        let kind = |literal: &Lit| self.closure.kind(*literal);
        let mut end = 0;
        let steps = saturated.literals.chunk_by(|a, b| kind(a) == kind(b)).map(|literals| {
            let Kind::Modal(label) = kind(&literals[0]) else { unreachable!("literals are modal") };
            end += literals.len() as u32;
            Step { label, literals: end - literals.len() as u32..end, ..Step::default() }
        });
        let steps: SmallVec<[Step; 2]> = steps.collect();
        let mut candidate = Move { saturated, steps: steps.into_iter().collect(), summary: None };
        for step in 0..candidate.steps.len() {
            if !self.mend_step(node, &mut candidate, step)? {
                return Ok(false);
            }
        }
        push_tightly(&mut self.arena[node].moves, candidate);
        Ok(true)
    }

    /// Replaces the plans of a step that lead to lost nodes, or else drops the whole move.
    pub(super) fn mend(&mut self, node: NodeId, index: usize, step: usize) -> Result<bool, Reason> {
        let mut moves = std::mem::take(&mut self.arena[node].moves);
        moves[index].summary = None;
        let survives = self.mend_step(node, &mut moves[index], step)?;
        if !survives {
            moves.swap_remove(index);
        }
        self.arena[node].moves = moves;
        Ok(survives)
    }

    /// Leaves the step with plans that lead to no lost node, or learns a clause against the move.
    fn mend_step(&mut self, node: NodeId, of: &mut Move, step: usize) -> Result<bool, Reason> {
        self.positions.lay_out(of.literals(&of.steps[step]), &of.saturated.flow);
        loop {
            self.drop_failed_plans(&mut of.steps[step]);
            if !of.steps[step].plans.is_empty() {
                return Ok(true);
            }
            let mut forbidden = of.steps[step].forbidden.clone();
            match self.ask_one_step(&mut forbidden)? {
                Answer::Witness(witness) => {
                    let plan = self.plan(node, witness)?;
                    push_tightly(&mut of.steps[step].plans, plan);
                }
                Answer::Core(core) => {
                    let literals = of.literals(&of.steps[step]);
                    self.saturator.forbid(&blamed(literals, &core), Origin::Lemma, |_, _| {
                        Some(Why::OneStep(
                            self.positions.forcing(literals, &core, &forbidden).into(),
                        ))
                    });
                    self.forbid_alike(literals, &core, &forbidden)?;
                    return Ok(false);
                }
            }
        }
    }

    fn drop_failed_plans(&self, step: &mut Step) {
        step.plans.retain(|plan| {
            let known = step.forbidden.len();
            step.forbidden.extend(plan.edges.iter().filter_map(|edge| {
                let Status::Lost(core) = self.arena.status(edge.target) else { return None };
                Some(self.positions.asking_for(&edge.selection, self.arena.sets.core(core)))
            }));
            step.forbidden.len() == known
        });
    }

    /// Solves the step that is laid out, after adding the known conflicts to `forbidden`. A core
    /// is in ascending order.
    pub(super) fn ask_one_step(
        &mut self,
        forbidden: &mut Vec<Selection>,
    ) -> Result<Answer, Reason> {
        forbidden.extend(self.positions.known_conflicts(&self.arena.sets, self.budget));
        // Solvers blame the first conflict that they meet.
        forbidden.sort_unstable_by(|a, b| a.len().cmp(&b.len()).then_with(|| a.cmp(b)));
        forbidden.dedup();
        self.statistics.one_step_problems += 1;
        self.budget.spend(self.positions.count())?;
        let literals = &self.positions.literals;
        let problem = Problem { positions: self.positions.count(), literals, forbidden };
        let start = self.budget.spent();
        let mut answer = self.one_step.of(self.positions.label).solve(problem, self.budget)?;
        self.ledger.one_step += self.budget.spent() - start;
        debug_assert!(avoids(&answer, problem), "a witness uses no forbidden selection");
        if let Answer::Core(core) = &mut answer {
            core.sort_unstable();
            core.dedup();
        }
        Ok(answer)
    }

    /// Finds the successors for a witness of the step that is laid out.
    pub(super) fn plan(&mut self, node: NodeId, witness: Witness) -> Result<Plan, Reason> {
        let mut set: Vec<Lit> = Vec::new();
        let mut edges: Vec<Edge> = Vec::with_capacity(witness.selections.len());
        for selection in witness.selections {
            self.budget.spend(4 + selection.len())?;
            self.positions.formulas(&selection, &mut set);
            let traces = self.positions.traces(&selection);
            let (forest, priority) = self.arena.forest(node).step(traces, self.zones);
            let target = self.arena.intern(&set, forest);
            edges.push(Edge { selection: selection.into(), target, priority });
        }
        let shape = (!matches!(witness.shape, Shape::Set)).then(|| Box::new(witness.shape));
        Ok(Plan { edges: edges.into(), shape })
    }
}

fn avoids(answer: &Answer, problem: Problem<'_>) -> bool {
    let Answer::Witness(witness) = answer else { return true };
    !witness.selections.iter().any(|selection| problem.forbids(selection))
}

/// The literals that a one-step core names, in ascending order.
pub(super) fn blamed(literals: &[Lit], core: &[usize]) -> Vec<Lit> {
    core.iter().map(|&index| literals[index]).collect()
}

/// Most of these lists never get a second item, and a `Vec` would reserve four.
fn push_tightly<T>(list: &mut Vec<T>, item: T) {
    if list.is_empty() {
        list.reserve_exact(1);
    }
    list.push(item);
}
