//! PDL: finds the programs again that a formula's fixpoints stand for.
//!
//! A node has a *route* if it says `<program>target`, or `[program]target`, for a node below it.
//! Following routes from both sides of a choice until they meet keeps what follows the choice
//! shared, and the routes of a fixpoint's body that end at its variable are what is iterated.

use rustc_hash::{FxHashMap, FxHashSet};

use super::rope::RopeId;
use super::{Outcome, Text, Writer};
use crate::syntax::tree::Connective::{self, And, Implies, Or};
use crate::syntax::tree::{Extremum, Node, NodeId, VariableId};
use crate::syntax::write::loops::Loop;

#[derive(Clone, Copy)]
struct Route {
    program: RopeId,
    target: NodeId,
}

struct Finder<'a, 'w> {
    writer: &'w mut Writer<'a>,
    /// Each node's route as a diamond, and as a box.
    routes: Vec<[Option<Route>; 2]>,
    /// The one node that stands for all uses of a variable.
    uses: FxHashMap<VariableId, NodeId>,
}

pub(super) fn write(writer: &mut Writer<'_>) -> Outcome<RopeId> {
    let formula = writer.formula;
    let mut finder = Finder { writer, routes: Vec::new(), uses: FxHashMap::default() };
    for id in (0..formula.nodes.len()).map(NodeId::new) {
        finder.routes.push([None, None]);
        let text = finder.node(id);
        finder.writer.texts.push(text);
    }
    Ok(writer.text(formula.root())?.bare)
}

/// The connective of a choice between programs.
fn choice(is_box: bool) -> Connective {
    if is_box { And } else { Or }
}

impl Finder<'_, '_> {
    /// Notes the routes of a node, and gives its text.
    fn node(&mut self, id: NodeId) -> Outcome<Text> {
        match *self.writer.formula.node(id) {
            Node::Variable(variable) => drop(self.uses.entry(variable).or_insert(id)),
            Node::Modal(ref modality, f) => {
                let (is_box, label) = self.writer.plain(id, modality)?;
                let action = self.writer.ropes.text(self.writer.labels[label.index()].clone());
                return self.route(id, is_box, action, f);
            }
            Node::Binary(connective, f, g) => {
                self.test(id, connective, f, g);
                let is_box = connective == And;
                if connective == choice(is_box)
                    && let Some(Route { program, target }) = self.meet(is_box, f, g)
                {
                    return self.route(id, is_box, program, target);
                }
            }
            Node::Temporal(ref step, temporal) => {
                return self.temporal(id, &Loop::of_operator(step, temporal));
            }
            Node::Fixpoint(extremum, variable, body) if self.uses.contains_key(&variable) => {
                return self.iteration(
                    id,
                    extremum == Extremum::Greatest,
                    self.uses[&variable],
                    body,
                );
            }
            _ => {}
        }
        self.writer.propositional(id)
    }

    fn canonical(&self, id: NodeId) -> NodeId {
        match self.writer.formula.node(id) {
            Node::Variable(variable) => self.uses[variable],
            _ => id,
        }
    }

    fn route(
        &mut self,
        id: NodeId,
        is_box: bool,
        program: RopeId,
        target: NodeId,
    ) -> Outcome<Text> {
        self.routes[id.index()][usize::from(is_box)] =
            Some(Route { program, target: self.canonical(target) });
        Ok(self.writer.bracketed(is_box, program, self.writer.text(target)?))
    }

    fn tested(&mut self, formula: Text, negated: bool) -> RopeId {
        let formula = if negated { self.writer.not(formula) } else { formula };
        self.writer.ropes.fill("$?", &[formula.enclosed])
    }

    /// `f & g` is `<f?>g`, and `f -> g` is `[f?]g`.
    fn test(&mut self, id: NodeId, connective: Connective, f: NodeId, g: NodeId) {
        let (test, target) = match (self.writer.text(f), self.writer.text(g), connective) {
            (Ok(test), _, And | Or | Implies) => (test, g),
            (_, Ok(test), And | Or) => (test, f),
            _ => return,
        };
        let route =
            Route { program: self.tested(test, connective == Or), target: self.canonical(target) };
        self.routes[id.index()][usize::from(connective != And)] = Some(route);
    }

    /// The programs that lead from two nodes to the first one that both reach, and that node.
    fn ways(&mut self, is_box: bool, f: NodeId, g: NodeId) -> Option<([Vec<RopeId>; 2], NodeId)> {
        let (mut ends, mut steps) =
            ([self.canonical(f), self.canonical(g)], [Vec::new(), Vec::new()]);
        while ends[0] != ends[1] {
            let higher = usize::from(ends[1].index() > ends[0].index());
            let Route { program, target } = self.routes[ends[higher].index()][usize::from(is_box)]?;
            steps[higher].push(program);
            ends[higher] = target;
        }
        Some((steps, ends[0]))
    }

    fn sequence(&mut self, steps: &[RopeId]) -> RopeId {
        let ropes = &mut self.writer.ropes;
        match ropes.join("$;$", steps) {
            Some(several) if steps.len() > 1 => ropes.fill("($)", &[several]),
            one => one.unwrap_or_else(|| ropes.text("true?")),
        }
    }

    fn meet(&mut self, is_box: bool, f: NodeId, g: NodeId) -> Option<Route> {
        let (steps, target) = self.ways(is_box, f, g)?;
        let sides = steps.map(|steps| self.sequence(&steps));
        Some(Route { program: self.writer.ropes.fill("($ + $)", &sides), target })
    }

    /// Sorts the alternatives of a fixpoint's body into those that come back and those that leave.
    fn iteration(
        &mut self,
        id: NodeId,
        is_box: bool,
        variable: NodeId,
        body: NodeId,
    ) -> Outcome<Text> {
        let (mut rounds, mut exits, mut pending) = (Vec::new(), Vec::new(), vec![body]);
        let mut seen = FxHashSet::default();
        while let Some(part) = pending.pop() {
            if !seen.insert(part) {
                continue;
            } else if self.writer.scopes.innermost(part) != Some(id) {
                exits.push(part);
            } else if let Some(([steps, _], _)) = self.ways(is_box, part, variable) {
                rounds.push(self.sequence(&steps));
            } else {
                match *self.writer.formula.node(part) {
                    Node::Binary(connective, f, g) if connective == choice(is_box) => {
                        pending.extend([g, f])
                    }
                    _ => return Err(id),
                }
            }
        }
        let round = self.writer.ropes.join("($ + $)", &rounds).ok_or(id)?;
        let program = self.writer.ropes.fill("($*)", &[round]);
        if let [exit] = exits[..] {
            return self.route(id, is_box, program, exit);
        }
        let mut goal = None;
        for exit in exits {
            let exit = self.writer.part(id, exit)?;
            goal =
                Some(goal.map_or(exit, |others| self.writer.binary(choice(is_box), others, exit)));
        }
        let goal = goal.unwrap_or_else(|| self.writer.constant(is_box));
        Ok(self.writer.bracketed(is_box, program, goal))
    }

    /// PDL has `EF`, `EU`, `AG`, `AR` and `AW`, but cannot say that every path ends.
    fn temporal(&mut self, id: NodeId, shape: &Loop<'_>) -> Outcome<Text> {
        let (is_box, label) = self.writer.plain(id, shape.step)?;
        if is_box != (shape.extremum == Extremum::Greatest) {
            return Err(id);
        }
        let mut steps = vec![self.writer.ropes.text(self.writer.labels[label.index()].clone())];
        let is_weak_until = shape.outer != choice(is_box);
        let meanwhile = shape.meanwhile.map(|f| self.writer.text(f)).transpose()?;
        if let Some(guard) =
            if is_weak_until { Some(self.writer.text(shape.now)?) } else { meanwhile }
        {
            steps.insert(0, self.tested(guard, is_box));
        }
        let round = self.sequence(&steps);
        let program = self.writer.ropes.fill("($*)", &[round]);
        match meanwhile.filter(|_| is_weak_until) {
            None => self.route(id, is_box, program, shape.now),
            Some(meanwhile) => {
                let goal = self.writer.binary(Or, meanwhile, self.writer.text(shape.now)?);
                Ok(self.writer.bracketed(is_box, program, goal))
            }
        }
    }
}
