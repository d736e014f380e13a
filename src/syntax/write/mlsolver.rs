//! MLSolver's input: a definition `#f` for its logic `mmc`, or `lmmc` if there are labels.
//!
//! Those logics have all frames. A serial formula is therefore joined with one that makes every
//! state have successors. A linear formula too, and each of its modalities becomes a box where it
//! counts positively, since such a formula survives the choice of one successor per state.
//! Both keep satisfiability, and neither keeps validity.

use std::borrow::Cow;

use super::format::{WriteError, Written};
use super::layout::{self, Notation};
use super::loops::Loop;
use super::spelling::respell;
use crate::base::logic::{LabelLogics, Logic};
use crate::syntax::builder::Builder;
use crate::syntax::tree::{
    Connective, Extremum, Formula, Grade, LabelId, Modality, Node, NodeId, Temporal, VariableId,
};

struct Mlsolver;

impl Notation for Mlsolver {
    const TRUE: &str = "tt";
    const FALSE: &str = "ff";
    /// To MLSolver, `!!` is another symbol.
    const NOT: &str = "~";
    const CONNECTIVES: [&str; 4] = [" & ", " | ", " ==> ", " <==> "];
    const BINDER: [&str; 3] = ["mu ", "nu ", ". "];
    const DEFINITION: [&str; 3] = ["", " := ", ";\n"];
    const ABBREVIATION: &str = "#d";
    const HAS_MACROS: bool = true;

    fn is_variable(_: &str) -> bool {
        true
    }

    fn name(name: &str) -> Cow<'_, str> {
        name.into()
    }

    fn modality(modality: &Modality, formula: &Formula) -> Cow<'static, str> {
        let label = layout::index::<Self>(modality, formula, "");
        match modality {
            Modality::Diamond(..) => format!("<{label}>").into(),
            _ => format!("[{label}]").into(),
        }
    }
}

impl Formula {
    /// A file for `mlsolver -sat mmc -env FILE '#f'`, or `lmmc` if the formula has labels.
    pub(super) fn to_mlsolver(&self) -> Result<Written, WriteError> {
        if !self.logic.is_kripke() {
            return Err(WriteError(format!(
                "MLSolver has no {} logic: only relational, serial and linear formulas can be converted",
                self.logic
            )));
        }
        let mut plain = Lowering::run(self);
        let atoms = respell(&mut plain.atoms, "p", is_legal);
        let has_labels = plain.labels.len() > 1;
        let labels =
            if has_labels { respell(&mut plain.labels, "a", is_legal) } else { Vec::new() };
        for (index, name) in plain.variables.iter_mut().enumerate() {
            *name = format!("X{index}");
        }
        Ok(Written { text: layout::to_string::<Mlsolver>(&plain, "#f := ") + ";\n", atoms, labels })
    }
}

fn is_legal(name: &str) -> bool {
    name.starts_with(|c: char| c.is_ascii_lowercase())
        && name.bytes().all(|byte| byte.is_ascii_alphanumeric())
        && !["tt", "ff", "mu", "nu", "true", "false"].contains(&name)
}

/// Rewrites a formula as a relational one without temporal operators.
struct Lowering<'a> {
    formula: &'a Formula,
    builder: Builder,
    /// For each node and variable, its versions for a positive and for a negative position.
    nodes: Vec<[NodeId; 2]>,
    variables: Vec<[VariableId; 2]>,
}

impl<'a> Lowering<'a> {
    fn run(formula: &'a Formula) -> Formula {
        let mut builder = Builder::with_names_of(formula);
        builder.label_logics = LabelLogics::default();
        let versions = |_| [builder.variable("X"), builder.variable("X")];
        let variables = formula.variables.iter().map(versions).collect();
        let mut lowering = Self { formula, builder, nodes: Vec::new(), variables };
        for node in &formula.nodes {
            let is_linear = formula.logic.has_one_successor();
            let positive = lowering.lower(node, false);
            let negative = if is_linear { lowering.lower(node, true) } else { positive };
            lowering.nodes.push([positive, negative]);
        }
        let mut root = lowering.nodes[formula.root().index()][0];
        if !formula.logic.allows_dead_ends() {
            let serial = lowering.seriality();
            root = lowering.binary(Connective::And, root, serial);
        }
        lowering.builder.finish(root, Logic::Relational, 0).expect("lowering keeps the invariant")
    }

    fn binary(&mut self, connective: Connective, f: NodeId, g: NodeId) -> NodeId {
        self.builder.push(Node::Binary(connective, f, g))
    }

    fn version(&self, node: NodeId, negative: bool) -> NodeId {
        self.nodes[node.index()][usize::from(negative)]
    }

    fn step(&self, modality: &Modality, negative: bool) -> Modality {
        match *modality {
            Modality::Diamond(label, _) | Modality::Box(label, _)
                if self.formula.logic.has_one_successor() =>
            {
                if negative {
                    Modality::Diamond(label, Grade::Plain)
                } else {
                    Modality::Box(label, Grade::Plain)
                }
            }
            _ => modality.clone(),
        }
    }

    fn lower(&mut self, node: &Node, negative: bool) -> NodeId {
        let variable = |old: VariableId| self.variables[old.index()][usize::from(negative)];
        let (same, flipped) = (|f| self.version(f, negative), |f| self.version(f, !negative));
        let lowered = match *node {
            Node::Variable(old) => Node::Variable(variable(old)),
            Node::Fixpoint(extremum, old, f) => Node::Fixpoint(extremum, variable(old), same(f)),
            Node::Not(f) => Node::Not(flipped(f)),
            Node::Modal(ref modality, f) => Node::Modal(self.step(modality, negative), same(f)),
            Node::Binary(Connective::Implies, f, g) => {
                Node::Binary(Connective::Implies, flipped(f), same(g))
            }
            Node::Binary(Connective::Iff, f, g) if self.formula.logic.has_one_successor() => {
                let halves = [(flipped(f), same(g)), (flipped(g), same(f))];
                let [forth, back] = halves.map(|(f, g)| self.binary(Connective::Implies, f, g));
                Node::Binary(Connective::And, forth, back)
            }
            Node::Temporal(ref step, _) => {
                let Node::Temporal(_, temporal) = node.map_children(same) else { unreachable!() };
                self.unfold(self.step(step, negative), temporal)
            }
            _ => node.map_children(same),
        };
        self.builder.push(lowered)
    }

    fn unfold(&mut self, step: Modality, temporal: Temporal) -> Node {
        let shape = Loop::of_operator(&step, temporal);
        let variable = self.builder.variable("X");
        let again = self.builder.push(Node::Variable(variable));
        let next = self.builder.push(Node::Modal(step.clone(), again));
        let later = shape.meanwhile.map_or(next, |f| self.binary(shape.inner(), f, next));
        Node::Fixpoint(shape.extremum, variable, self.binary(shape.outer, shape.now, later))
    }

    /// `nu X. <a>true & [a]X & ..` over all labels.
    fn seriality(&mut self) -> NodeId {
        let variable = self.builder.variable("X");
        let again = self.builder.push(Node::Variable(variable));
        let truth = self.builder.push(Node::Constant(true));
        let mut body = None;
        for label in (0..self.formula.labels.len()).map(LabelId::new) {
            let some =
                self.builder.push(Node::Modal(Modality::Diamond(label, Grade::Plain), truth));
            let all = self.builder.push(Node::Modal(Modality::Box(label, Grade::Plain), again));
            let both = self.binary(Connective::And, some, all);
            body = Some(body.map_or(both, |others| self.binary(Connective::And, others, both)));
        }
        self.builder.push(Node::Fixpoint(Extremum::Greatest, variable, body.unwrap_or(truth)))
    }
}
