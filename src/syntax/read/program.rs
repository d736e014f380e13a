//! The programs of PDL and the games of game logic, and their translation to fixpoints.
//!
//! Both branches of a choice continue with the same node, so each program costs at most three nodes.

use super::parser::Parser;
use crate::base::id::id;
use crate::syntax::tree::{
    Connective, Extremum, Grade, LabelId, Modality, Node, NodeId, VariableId,
};

id!(/** A place in [`Program::parts`]. */ PartId);

#[derive(Clone, Copy)]
pub(super) enum Part {
    Action(LabelId),
    Test(NodeId),
    Sequence(PartId, PartId),
    Choice(Player, PartId, PartId),
    Iteration(Player, PartId),
    /// At least once.
    Repetition(PartId),
    Dual(PartId),
}

/// Who makes a choice. In `<a>f` Angel wants f, and in `[a]f` Demon does.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Player {
    Angel,
    Demon,
}

/// A modality `<a>` or `[a]`, whose program is the last part.
pub(super) struct Program {
    pub(super) parts: Vec<Part>,
    pub(super) prover: Player,
    /// The player whose action is a box. In a game it is Angel, who picks a neighbourhood.
    pub(super) boxer: Player,
}

enum Task {
    /// Replaces the top formula f by the one that says: this player can reach f by this part.
    Translate(PartId, Player),
    Swap,
    Join(Connective),
    Bind(Extremum, VariableId),
}

impl Player {
    fn opponent(self) -> Self {
        if self == Self::Angel { Self::Demon } else { Self::Angel }
    }
}

impl Program {
    pub(super) fn add(&mut self, part: Part) -> PartId {
        self.parts.push(part);
        PartId::new(self.parts.len() - 1)
    }

    /// The formula `<self>goal` or `[self]goal`.
    pub(super) fn translate(&self, parser: &mut Parser<'_>, goal: NodeId, place: u32) -> NodeId {
        let mut tasks = vec![Task::Translate(PartId::new(self.parts.len() - 1), self.prover)];
        let (mut top, mut below) = (goal, Vec::new());
        while let Some(task) = tasks.pop() {
            let node = match task {
                Task::Translate(part, prover) => {
                    let step = Step { prover, goal: top, tasks: &mut tasks, below: &mut below };
                    let Some(node) = self.step(part, step, parser) else { continue };
                    node
                }
                Task::Swap => {
                    std::mem::swap(&mut top, below.last_mut().expect("a choice keeps its goal"));
                    continue;
                }
                Task::Join(connective) => {
                    Node::Binary(connective, below.pop().expect("a join has two sides"), top)
                }
                Task::Bind(extremum, variable) => Node::Fixpoint(extremum, variable, top),
            };
            top = parser.add(node, place);
        }
        top
    }

    /// Plans the translation of a part, and gives the node that replaces the top formula, if any.
    fn step(&self, part: PartId, step: Step<'_>, parser: &mut Parser<'_>) -> Option<Node> {
        let Step { prover, goal, tasks, below } = step;
        let join =
            |chooser| Task::Join(if chooser == prover { Connective::Or } else { Connective::And });
        let translate = |part| Task::Translate(part, prover);
        match self.parts[part.index()] {
            Part::Action(label) => {
                let modality = if prover == self.boxer { Modality::Box } else { Modality::Diamond };
                return Some(Node::Modal(modality(label, Grade::Plain), goal));
            }
            Part::Test(test) => {
                let connective =
                    if prover == Player::Angel { Connective::And } else { Connective::Implies };
                return Some(Node::Binary(connective, test, goal));
            }
            Part::Sequence(first, second) => tasks.extend([translate(first), translate(second)]),
            Part::Dual(game) => tasks.push(Task::Translate(game, prover.opponent())),
            Part::Choice(chooser, left, right) => {
                below.push(goal);
                tasks.extend([join(chooser), translate(right), Task::Swap, translate(left)]);
            }
            Part::Iteration(chooser, body) => {
                let variable = parser.builder.variable("X");
                let extremum = if chooser == prover { Extremum::Least } else { Extremum::Greatest };
                below.push(goal);
                tasks.extend([Task::Bind(extremum, variable), join(chooser), translate(body)]);
                return Some(Node::Variable(variable));
            }
            Part::Repetition(body) => {
                let variable = parser.builder.variable("X");
                let extremum =
                    if prover == Player::Angel { Extremum::Least } else { Extremum::Greatest };
                below.push(goal);
                tasks.extend([
                    Task::Bind(extremum, variable),
                    translate(body),
                    join(Player::Angel),
                ]);
                return Some(Node::Variable(variable));
            }
        }
        None
    }
}

/// The state of a translation at one part.
struct Step<'a> {
    prover: Player,
    goal: NodeId,
    tasks: &'a mut Vec<Task>,
    /// The formulas under the top one.
    below: &'a mut Vec<NodeId>,
}
