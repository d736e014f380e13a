//! A depth-first walk over the known moves, with Tarjan's stack.
//!
//! Invariant: every edge of a finished, open node on the stack leads to a decided node or to one
//! on the stack. So when a node that reaches nothing below it finishes, the stack above it is a
//! game of its own, and the walk does not leave that node until it is decided.
//!
//! One successor of a plan may have a huge model while the next has none. So each time that the work
//! has grown by some factor with hardly a loss, the walk starts again with the successors in another
//! order. It keeps every verdict and every move, and loses only its place.

use smallvec::SmallVec;

use super::Search;
use super::arena::{NodeId, Plan};
use super::sets::Status;
use crate::base::budget::Reason;
use crate::base::tuning::{Technique, Threshold};

/// The factor by which the work grows between two changes of order.
const BACK_OFF: u64 = 4;

/// A node that is being walked, and the next of its edges.
struct Frame {
    node: NodeId,
    place: u32,
    /// The lowest place on the stack that the node is known to reach.
    low: u32,
    cursor: Cursor,
}

#[derive(Clone, Copy, Default)]
struct Cursor {
    choice: usize,
    step: usize,
    plan: usize,
    edge: usize,
}

impl Search<'_> {
    /// Decides the root.
    pub(super) fn explore(&mut self, root: NodeId) -> Result<(), Reason> {
        let mut stack: Vec<NodeId> = Vec::new();
        let mut path: Vec<Frame> = Vec::new();
        let mut next: Option<NodeId> = Some(root);
        let first_due = self.budget.threshold(Threshold::ReorderDue) * self.closure.members().len();
        let (mut turn, mut due) = (0, self.budget.spent() + first_due as u64);
        while self.arena.is_open(root) {
            if self.budget.spent() > due {
                due = self.budget.spent().saturating_mul(BACK_OFF);
                if self.builds_blindly()
                    && self.has_branched(&path)
                    && self.budget.take_up(Technique::Reorder)
                {
                    stack.drain(..).for_each(|member| self.arena[member].place = None);
                    path.clear();
                    (next, turn) = (Some(root), turn + 1);
                }
            }
            if let Some(node) = next {
                let place = stack.len() as u32;
                stack.push(node);
                self.arena[node].place = Some(place);
                path.push(Frame { node, place, low: place, cursor: Cursor::default() });
            }
            next = self.advance(path.last_mut().expect("an open root is on the path"), turn)?;
            if next.is_some() {
                continue;
            }
            let Frame { node, place, low, .. } = path.pop().expect("it has just advanced");
            if self.arena.is_open(node) && low < place {
                let parent = path.last_mut().expect("the node reaches an ancestor");
                parent.low = parent.low.min(low);
                continue;
            }
            stack[place as usize..].iter().for_each(|&member| self.arena[member].place = None);
            if self.arena.is_open(node) && self.learn_clashes()? {
                self.arena.forget_open_moves();
                stack.clear();
                path.clear();
                next = Some(root);
            } else if self.arena.is_open(node) {
                self.settle_component(&stack[place as usize..])?;
                next = self.arena.is_open(node).then_some(node);
            }
            stack.truncate(place as usize);
        }
        Ok(())
    }

    /// Whether nearly every verdict is a win, so that the order of successors has taught nothing.
    fn builds_blindly(&self) -> bool {
        let (won, lost) = self.arena.sets.count_verdicts();
        won >= (lost + 1) * self.budget.threshold(Threshold::WinsPerLoss)
    }

    /// Whether some plan on the path has successors that the walk has not come to.
    fn has_branched(&self, path: &[Frame]) -> bool {
        path.iter().any(|&Frame { node, cursor: Cursor { choice, step, plan, edge }, .. }| {
            let step = self.arena[node].moves.get(choice).and_then(|known| known.steps.get(step));
            step.and_then(|step| step.plans.get(plan))
                .is_some_and(|plan| edge + 1 < plan.edges.len())
        })
    }

    /// Goes on to the frame's next successor that needs a walk, if there is one. The edges of a plan
    /// are taken from the one in place `turn` on.
    fn advance(&mut self, frame: &mut Frame, turn: usize) -> Result<Option<NodeId>, Reason> {
        let node = frame.node;
        while self.arena.is_open(node) {
            self.budget.spend(1)?;
            let Cursor { choice, step, plan, edge } = frame.cursor;
            let moves = &self.arena[node].moves;
            if moves.is_empty() {
                self.open(node)?;
                continue;
            }
            let Some(steps) = moves.get(choice).map(|known| &known.steps) else { break };
            let Some(plans) = steps.get(step).map(|known| &known.plans) else {
                self.win_if_safe(node, choice);
                frame.cursor = Cursor { choice: choice + 1, ..Cursor::default() };
                continue;
            };
            let Some(edges) = plans.get(plan).map(|known| &known.edges) else {
                frame.cursor = Cursor { choice, step: step + 1, ..Cursor::default() };
                continue;
            };
            if edge >= edges.len() {
                frame.cursor = Cursor { choice, step, plan: plan + 1, edge: 0 };
                continue;
            }
            let target = edges[(edge + turn) % edges.len()].target;
            match (self.arena.status(target), self.arena[target].place) {
                (Status::Open, None) => return Ok(Some(target)),
                (Status::Open, Some(place)) => {
                    frame.low = frame.low.min(place);
                    frame.cursor.edge += 1;
                }
                (Status::Won(_), _) => frame.cursor.edge += 1,
                (Status::Lost(_), _) => {
                    let step = if self.mend(node, choice, step)? { step } else { 0 };
                    frame.cursor = Cursor { choice, step, ..Cursor::default() };
                }
            }
        }
        Ok(None)
    }

    /// Wins the node if each step of the move has a plan that leads to won nodes alone.
    fn win_if_safe(&mut self, node: NodeId, choice: usize) {
        let is_safe = |plan: &Plan| {
            plan.edges.iter().all(|edge| matches!(self.arena.status(edge.target), Status::Won(_)))
        };
        let steps = self.arena[node].moves[choice].steps.iter();
        let plans: Option<SmallVec<[usize; 2]>> =
            steps.map(|step| step.plans.iter().position(is_safe)).collect();
        if let Some(plans) = plans {
            self.arena.win(node, choice, &plans);
        }
    }
}
