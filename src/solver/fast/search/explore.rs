//! A depth-first walk over the known moves, with Tarjan's stack.
//!
//! Invariant: every edge of a finished, open node on the stack leads to a decided node or to one
//! on the stack. So when a node that reaches nothing below it finishes, the stack above it is a
//! game of its own, and the walk does not leave that node until it is decided.

use smallvec::SmallVec;

use super::Search;
use super::arena::{NodeId, Plan};
use super::sets::Status;
use crate::base::budget::Reason;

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
        while self.arena.is_open(root) {
            if let Some(node) = next {
                let place = stack.len() as u32;
                stack.push(node);
                self.arena[node].place = Some(place);
                path.push(Frame { node, place, low: place, cursor: Cursor::default() });
            }
            next = self.advance(path.last_mut().expect("an open root is on the path"))?;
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

    /// Goes on to the frame's next successor that needs a walk, if there is one.
    fn advance(&mut self, frame: &mut Frame) -> Result<Option<NodeId>, Reason> {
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
            let Some(target) = edges.get(edge).map(|known| known.target) else {
                frame.cursor = Cursor { choice, step, plan: plan + 1, edge: 0 };
                continue;
            };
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
