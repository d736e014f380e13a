//! Formulas built by a program rather than read from a text.

use std::ops::Not;

use super::builder::Builder;
use super::diagnostic::ParseError;
use super::tree::{Connective, Extremum, Formula, Grade, LabelId, Modality, Node, NodeId};
use crate::base::logic::{LabelLogics, Logic};

/// Builds a formula from its parts. A part may be used any number of times at no extra cost.
///
/// ```
/// use mulab::{FormulaBuilder, Logic};
///
/// let mut builder = FormulaBuilder::new(Logic::Presburger);
/// let goal = builder.atom("goal");
/// let reach = builder.variable("X");
/// let mostly = builder.template("{#(f) > #(true)*1/2}", &[("f", reach)])?;
/// let body = builder.or(goal, mostly);
/// let root = builder.mu(reach, body);
/// assert_eq!(builder.finish(root)?.to_string(), "mu X. goal | {#(X) > 1/2*#(true)}");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct FormulaBuilder {
    builder: Builder,
    logic: Logic,
    agents: u32,
    assumptions: Vec<NodeId>,
    /// The first mistake, which [`FormulaBuilder::finish`] reports.
    mistake: Option<BuildError>,
}

/// A part of a formula. It means something only to the [`FormulaBuilder`] that made it, and
/// another builder may panic on it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Subformula(NodeId);

/// Why the parts do not make a formula: a variable is unbound or negated, for example.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub struct BuildError(String);

impl FormulaBuilder {
    /// A builder for one formula of a logic.
    pub fn new(logic: Logic) -> Self {
        Self { builder: Builder::new(), logic, agents: 0, assumptions: Vec::new(), mistake: None }
    }

    /// Gives a label a logic of its own. Do so before a [template](Self::template) uses it.
    pub fn label_logic(&mut self, label: &str, logic: Logic) {
        self.check_name(label, false);
        let stated = self.builder.label_logics.iter().chain([(label, logic)]);
        match LabelLogics::new(self.logic, stated) {
            Ok(logics) => self.builder.label_logics = logics,
            Err((_, error)) => {
                self.mistake.get_or_insert_with(|| BuildError(format!("{label:?}: {error}")));
            }
        }
    }

    /// `assume f;`, so that f holds at every state. No variable may be free in it.
    pub fn assume(&mut self, f: Subformula) {
        self.assumptions.push(f.0);
    }

    /// `true` or `false`
    pub fn constant(&mut self, value: bool) -> Subformula {
        self.push(Node::Constant(value))
    }

    /// An atom. Its name must not be empty, nor have a `"` or a control character.
    pub fn atom(&mut self, name: &str) -> Subformula {
        self.check_name(name, name.is_empty());
        let atom = self.builder.atom(name);
        self.push(Node::Atom(atom))
    }

    /// A new variable, to be bound once by [`mu`](Self::mu) or [`nu`](Self::nu).
    pub fn variable(&mut self, name: &str) -> Subformula {
        let variable = self.builder.variable(name);
        self.push(Node::Variable(variable))
    }

    /// `!f`
    pub fn not(&mut self, f: Subformula) -> Subformula {
        self.push(Node::Not(f.0))
    }

    /// `f & g`
    pub fn and(&mut self, f: Subformula, g: Subformula) -> Subformula {
        self.push(Node::Binary(Connective::And, f.0, g.0))
    }

    /// `f | g`
    pub fn or(&mut self, f: Subformula, g: Subformula) -> Subformula {
        self.push(Node::Binary(Connective::Or, f.0, g.0))
    }

    /// `<label>f`, or `<>f` for the empty label.
    pub fn diamond(&mut self, label: &str, f: Subformula) -> Subformula {
        self.modal(Modality::Diamond, label, f)
    }

    /// `[label]f`, or `[]f` for the empty label.
    pub fn boxed(&mut self, label: &str, f: Subformula) -> Subformula {
        self.modal(Modality::Box, label, f)
    }

    /// `mu variable. body`
    pub fn mu(&mut self, variable: Subformula, body: Subformula) -> Subformula {
        self.bind(Extremum::Least, variable, body)
    }

    /// `nu variable. body`
    pub fn nu(&mut self, variable: Subformula, body: Subformula) -> Subformula {
        self.bind(Extremum::Greatest, variable, body)
    }

    /// Any other form: a text in the native syntax, with parts in the place of the atoms named.
    /// Its assumptions become those of the whole formula.
    pub fn template(
        &mut self,
        text: &str,
        parts: &[(&str, Subformula)],
    ) -> Result<Subformula, ParseError> {
        let template = Formula::parse_in(text, self.logic, &self.builder.label_logics)?;
        self.builder.label_logics = template.label_logics.clone();
        self.agents = self.agents.max(template.agents);
        let builder = &mut self.builder;
        let labels: Vec<_> = template.labels.iter().map(|name| builder.label(name)).collect();
        let variables: Vec<_> =
            template.variables.iter().map(|name| builder.variable(name)).collect();
        let mut copies: Vec<NodeId> = Vec::new();
        for node in &template.nodes {
            let mut copy = node.map_children(|child| copies[child.index()]);
            if let Node::Atom(atom) = &mut copy {
                let name = &template.atoms[atom.index()];
                if let Some((_, part)) = parts.iter().find(|(hole, _)| hole == name) {
                    copies.push(part.0);
                    continue;
                }
                *atom = builder.atom(name);
            }
            copy.rename(|label| labels[label.index()], |variable| variables[variable.index()]);
            copies.push(builder.push(copy));
        }
        self.assumptions.extend(template.assumptions().map(|f| copies[f.index()]));
        Ok(Subformula(copies[template.goal().index()]))
    }

    /// The formula at `root`, if it is well formed.
    pub fn finish(mut self, root: Subformula) -> Result<Formula, BuildError> {
        self.mistake.map_or(Ok(()), Err)?;
        let root = self.builder.assuming(&self.assumptions, root.0);
        let formula = self.builder.finish(root, self.logic, self.agents);
        formula.map_err(|malformed| BuildError(malformed.to_string()))
    }

    fn push(&mut self, node: Node) -> Subformula {
        Subformula(self.builder.push(node))
    }

    fn check_name(&mut self, name: &str, is_missing: bool) {
        if is_missing || name.contains(|c: char| c == '"' || c.is_control()) {
            self.mistake.get_or_insert_with(|| BuildError(format!("{name:?} cannot be a name")));
        }
    }

    fn modal(
        &mut self,
        kind: fn(LabelId, Grade) -> Modality,
        label: &str,
        f: Subformula,
    ) -> Subformula {
        self.check_name(label, false);
        let modality = kind(self.builder.label(label), Grade::Plain);
        self.push(Node::Modal(modality, f.0))
    }

    fn bind(&mut self, extremum: Extremum, variable: Subformula, body: Subformula) -> Subformula {
        let Node::Variable(variable) = *self.builder.node(variable.0) else {
            self.mistake.get_or_insert_with(|| BuildError("only a variable can be bound".into()));
            return body;
        };
        self.push(Node::Fixpoint(extremum, variable, body.0))
    }
}

/// The negation, in the same logic and with the same agents and assumptions. If it is
/// unsatisfiable, the formula is valid, or follows from its assumptions.
impl Not for Formula {
    type Output = Self;

    fn not(mut self) -> Self {
        if !self.has_assumptions() {
            self.nodes.push(Node::Not(self.root()));
            return self;
        }
        let mut builder = Builder::extending(&self);
        let goal = builder.push(Node::Not(self.goal()));
        let root = builder.assuming(&Vec::from_iter(self.assumptions()), goal);
        builder.finish(root, self.logic, self.agents).expect("the goal is closed")
    }
}
