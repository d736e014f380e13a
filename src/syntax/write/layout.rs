//! Brackets, names and abbreviations, which are the same in every notation.
//!
//! A compound node with several parents is written once, under a name: at the top if it is closed,
//! and otherwise just inside the binder of its innermost free variable. So the text stays linear.

use std::borrow::Cow;
use std::fmt;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::number::Rational;
use crate::syntax::scope::Scopes;
use crate::syntax::tree::{
    Comparison, Connective, Extremum, Formula, Grade, Modality, Node, NodeId, Relation, Temporal,
    Term, VariableId,
};

/// The symbols of a syntax, each with the spaces that it needs.
pub(super) trait Notation {
    const TRUE: &str;
    const FALSE: &str;
    const NOT: &str;
    /// And, or, implies, if and only if.
    const CONNECTIVES: [&str; 4];
    /// Least, greatest, and what follows the variable.
    const BINDER: [&str; 3];
    /// Before the name, behind it, and behind the definition.
    const DEFINITION: [&str; 3];
    const LOCAL_DEFINITION: [&str; 3] = ["let ", " = (", ") in "];
    /// Before an assumption, and behind it.
    const ASSUMPTION: [&str; 2] = ["assume ", "; "];
    /// Until, weak until, release.
    const PATHS: [&str; 3] = [" U ", " W ", " R "];
    const BRACES: [&str; 2] = ["{", "}"];
    const TIMES: &str = "*";
    /// From less to greater.
    const RELATIONS: [&str; 5] = [" < ", " <= ", " = ", " >= ", " > "];
    const MODULO: &str = " mod ";
    /// The stem of the names of abbreviations.
    const ABBREVIATION: &str = "def";
    /// Whether an abbreviation at the top may use variables. Their names must then all differ.
    const HAS_MACROS: bool = false;

    /// Whether a variable may keep this name.
    fn is_variable(name: &str) -> bool;

    fn name(name: &str) -> Cow<'_, str>;

    fn variable(name: &str) -> Cow<'_, str> {
        Cow::Borrowed(name)
    }

    fn modality(modality: &Modality, formula: &Formula) -> Cow<'static, str>;

    /// A path quantifier, followed by `F`, `G` or nothing.
    fn quantifier(step: &Modality, letter: &str, formula: &Formula) -> String {
        let space = if letter.is_empty() { "" } else { " " };
        match step {
            Modality::Diamond(..) => format!("E{letter}{space}"),
            Modality::Box(..) => format!("A{letter}{space}"),
            _ => format!("{}{letter}{space}", Self::modality(step, formula)),
        }
    }

    fn measure(counts: bool, label: &str) -> String {
        let sign = if counts { '#' } else { 'P' };
        if label.is_empty() {
            format!("{sign}(")
        } else {
            format!("{sign}[{}](", Self::name(label))
        }
    }

    fn number(number: &Rational) -> String {
        number.to_string()
    }

    fn power(exponent: u32) -> String {
        format!("^{exponent}")
    }
}

/// What may stand in a place without brackets.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Room {
    Anything,
    /// A chain of this connective, or a prefix operator.
    Chain(Connective),
    Prefix,
    Leaf,
}

enum Piece<'a> {
    Text(Cow<'a, str>),
    /// A node, or its name if it has one.
    Use(NodeId, Room),
    /// The text of a node.
    Body(NodeId, Room),
    EndOfScope(VariableId),
}

struct Layout<'a> {
    formula: &'a Formula,
    scopes: Scopes,
    /// The shared nodes to be defined inside each binder, or at the top.
    definitions: FxHashMap<Option<NodeId>, Vec<NodeId>>,
    abbreviations: FxHashMap<NodeId, String>,
    variables: Vec<Cow<'a, str>>,
    atoms: FxHashSet<&'a str>,
    written_variables: FxHashSet<&'a str>,
    /// How many enclosing binders have each name.
    in_scope: FxHashMap<Cow<'a, str>, usize>,
    fresh_names: usize,
    /// The pieces of the node at hand, in order.
    pieces: Vec<Piece<'a>>,
}

pub(super) fn to_string<N: Notation>(formula: &Formula, before: &str) -> String {
    let mut text = String::new();
    write::<N>(formula, before, &mut text).expect("a string takes any text");
    text
}

/// Writes the abbreviations, then `before`, then the formula.
pub(super) fn write<N: Notation>(
    formula: &Formula,
    before: &str,
    out: &mut impl fmt::Write,
) -> fmt::Result {
    let mut layout = Layout::new::<N>(formula);
    layout.define::<N>(None, N::DEFINITION);
    layout.text(before.to_owned());
    layout.pieces.push(Piece::Body(formula.root(), Room::Anything));
    let mut pending = Vec::new();
    loop {
        pending.extend(layout.pieces.drain(..).rev());
        match pending.pop() {
            None => return Ok(()),
            Some(Piece::Text(text)) => out.write_str(&text)?,
            Some(Piece::Use(node, room)) => match layout.abbreviations.get(&node) {
                Some(name) => out.write_str(&N::variable(name))?,
                None => layout.node::<N>(node, room),
            },
            Some(Piece::Body(node, room)) => layout.node::<N>(node, room),
            Some(Piece::EndOfScope(variable)) => {
                let name = layout.variables[variable.index()].clone();
                layout.in_scope.entry(name).and_modify(|binders| *binders -= 1);
            }
        }
    }
}

impl<'a> Layout<'a> {
    fn new<N: Notation>(formula: &'a Formula) -> Self {
        let mut layout = Self {
            formula,
            scopes: Scopes::of(formula),
            definitions: FxHashMap::default(),
            abbreviations: FxHashMap::default(),
            variables: formula.variables.iter().map(|name| Cow::from(&**name)).collect(),
            atoms: formula.atoms.iter().map(String::as_str).collect(),
            written_variables: formula.variables.iter().map(String::as_str).collect(),
            in_scope: FxHashMap::default(),
            fresh_names: 0,
            pieces: Vec::new(),
        };
        let mut parents = vec![0_u8; formula.nodes.len()];
        for child in formula.nodes.iter().flat_map(Node::children) {
            parents[child.index()] = parents[child.index()].saturating_add(1);
        }
        for id in (0..formula.nodes.len()).map(NodeId::new) {
            if parents[id.index()] > 1 && !formula.is_leaf(formula.node(id)) {
                let name = layout.fresh(N::ABBREVIATION);
                layout.abbreviations.insert(id, name);
                let scope = layout.scopes.innermost(id).filter(|_| !N::HAS_MACROS);
                layout.definitions.entry(scope).or_default().push(id);
            }
        }
        layout
    }

    fn fresh(&mut self, stem: &str) -> String {
        loop {
            self.fresh_names += 1;
            let name = format!("{stem}{}", self.fresh_names);
            if !self.atoms.contains(&*name) && !self.written_variables.contains(&*name) {
                return name;
            }
        }
    }

    fn text(&mut self, text: impl Into<Cow<'a, str>>) {
        self.pieces.push(Piece::Text(text.into()));
    }

    fn child(&mut self, child: NodeId, room: Room) {
        self.pieces.push(Piece::Use(child, room));
    }

    fn define<N: Notation>(&mut self, scope: Option<NodeId>, symbols: [&'static str; 3]) {
        let [before, between, after] = symbols;
        for node in self.definitions.remove(&scope).unwrap_or_default() {
            self.text(format!("{before}{}{between}", N::variable(&self.abbreviations[&node])));
            self.pieces.push(Piece::Body(node, Room::Anything));
            self.text(after);
        }
    }

    fn node<N: Notation>(&mut self, id: NodeId, room: Room) {
        let formula = self.formula;
        let node = formula.node(id);
        let fits = match node {
            _ if room == Room::Anything || formula.is_leaf(node) => true,
            Node::Binary(connective, ..) => room == Room::Chain(*connective),
            Node::Fixpoint(..) => false,
            _ => room != Room::Leaf,
        };
        if !fits {
            self.text("(");
        }
        match node {
            Node::Constant(value) => self.text(if *value { N::TRUE } else { N::FALSE }),
            Node::Atom(atom) => self.text(N::name(&formula.atoms[atom.index()])),
            Node::Variable(variable) => self.variable::<N>(*variable),
            Node::Not(f) => {
                self.text(N::NOT);
                self.child(*f, Room::Prefix);
            }
            Node::Modal(modality, f) => {
                self.text(N::modality(modality, formula));
                self.child(*f, Room::Prefix);
            }
            Node::Binary(connective, f, g) => self.binary::<N>(*connective, *f, *g),
            Node::Fixpoint(extremum, variable, f) => self.binder::<N>(id, *extremum, *variable, *f),
            Node::Temporal(step, temporal) => self.temporal::<N>(step, *temporal),
            Node::Comparison(comparison) => self.comparison::<N>(comparison),
            Node::Assume(f, rest) => {
                self.text(N::ASSUMPTION[0]);
                self.child(*f, Room::Anything);
                self.text(N::ASSUMPTION[1]);
                self.child(*rest, Room::Anything);
            }
        }
        if !fits {
            self.text(")");
        }
    }

    fn variable<N: Notation>(&mut self, variable: VariableId) {
        self.text(N::variable(&self.variables[variable.index()]).into_owned());
    }

    fn binary<N: Notation>(&mut self, connective: Connective, f: NodeId, g: NodeId) {
        let chain = Room::Chain(connective);
        let (symbol, left, right) = match connective {
            Connective::And => (0, chain, Room::Prefix),
            Connective::Or => (1, chain, Room::Prefix),
            Connective::Implies => (2, Room::Prefix, Room::Prefix),
            Connective::Iff => (3, Room::Prefix, Room::Prefix),
        };
        self.child(f, left);
        self.text(N::CONNECTIVES[symbol]);
        self.child(g, right);
    }

    fn binder<N: Notation>(
        &mut self,
        id: NodeId,
        extremum: Extremum,
        variable: VariableId,
        body: NodeId,
    ) {
        let name = &*self.formula.variables[variable.index()];
        let hides = self.in_scope.get(name).is_some_and(|&binders| binders > 0);
        let may_capture = self.atoms.contains(name) || hides && self.scopes.innermost(id).is_some();
        if may_capture || !N::is_variable(name) {
            self.variables[variable.index()] = self.fresh("Z").into();
        }
        *self.in_scope.entry(self.variables[variable.index()].clone()).or_default() += 1;
        self.text(N::BINDER[usize::from(extremum == Extremum::Greatest)]);
        self.variable::<N>(variable);
        self.text(N::BINDER[2]);
        self.define::<N>(Some(id), N::LOCAL_DEFINITION);
        self.child(body, Room::Anything);
        self.pieces.push(Piece::EndOfScope(variable));
    }

    fn temporal<N: Notation>(&mut self, step: &Modality, temporal: Temporal) {
        let (f, symbol, g) = match temporal {
            Temporal::Finally(f) | Temporal::Globally(f) => {
                let letter = if matches!(temporal, Temporal::Finally(_)) { "F" } else { "G" };
                self.text(N::quantifier(step, letter, self.formula));
                return self.child(f, Room::Prefix);
            }
            Temporal::Until(f, g) => (f, 0, g),
            Temporal::WeakUntil(f, g) => (f, 1, g),
            Temporal::Release(f, g) => (f, 2, g),
        };
        self.text(N::quantifier(step, "", self.formula) + "(");
        // Without brackets, `<<1>>G W U p` could be read in two ways.
        let is_ctl = matches!(step, Modality::Diamond(..) | Modality::Box(..));
        self.child(f, if is_ctl { Room::Prefix } else { Room::Leaf });
        self.text(N::PATHS[symbol]);
        self.child(g, Room::Prefix);
        self.text(")");
    }

    fn comparison<N: Notation>(&mut self, comparison: &Comparison) {
        let label = &self.formula.labels[comparison.label.index()];
        let measure = N::measure(self.formula.label_logic(label).has_counts(), label);
        let relation = match comparison.relation {
            Relation::Less => 0,
            Relation::AtMost => 1,
            Relation::Equal | Relation::Congruent(_) => 2,
            Relation::AtLeast => 3,
            Relation::Greater => 4,
        };
        self.text(N::BRACES[0]);
        self.sum::<N>(&comparison.left, &measure);
        self.text(N::RELATIONS[relation]);
        self.sum::<N>(&comparison.right, &measure);
        if let Relation::Congruent(modulus) = &comparison.relation {
            self.text(format!("{}{modulus}", N::MODULO));
        }
        self.text(N::BRACES[1]);
    }

    fn sum<N: Notation>(&mut self, terms: &[Term], measure: &str) {
        if terms.is_empty() {
            self.text("0");
        }
        for (index, term) in terms.iter().enumerate() {
            if index > 0 {
                self.text(" + ");
            }
            let has_number = term.factors.is_empty() || term.coefficient != Rational::ONE;
            if has_number {
                self.text(N::number(&term.coefficient));
            }
            for (index, factor) in term.factors.iter().enumerate() {
                if has_number || index > 0 {
                    self.text(N::TIMES);
                }
                self.text(measure.to_owned());
                self.child(factor.argument, Room::Anything);
                self.text(")");
                if factor.exponent > 1 {
                    self.text(N::power(factor.exponent));
                }
            }
        }
    }
}

/// What stands between the brackets of a modality.
pub(super) fn index<N: Notation>(modality: &Modality, formula: &Formula, infinity: &str) -> String {
    let parts: Vec<String> = match modality {
        Modality::Force(coalition) | Modality::Allow(coalition) => {
            coalition.0.iter().map(u32::to_string).collect()
        }
        Modality::Diamond(label, grade) | Modality::Box(label, grade) => {
            let label = Some(&formula.labels[label.index()]).filter(|label| !label.is_empty());
            let grade = match grade {
                Grade::Plain => None,
                Grade::Finite(number) => Some(N::number(number)),
                Grade::Infinite => Some(infinity.to_owned()),
            };
            label.map(|label| N::name(label).into_owned()).into_iter().chain(grade).collect()
        }
    };
    parts.join(",")
}
