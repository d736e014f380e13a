//! Operator precedence on an explicit stack, shared by all syntaxes.
//!
//! The parser is either before an operand or behind one, and a [`Grammar`] says what may come next
//! in each position. Invariant: every operator on the stack waits for its last operand, and holds
//! the others.

use rustc_hash::FxHashMap;

use super::Parsed;
use super::cursor::Cursor;
use super::operators::{Infix, Meaning, PREFIX_LEVEL, PathOperator, Prefix};
use super::paths::PathFormula;
use super::places::{Name, Places};
use super::warning::Doubts;
use crate::base::logic::Logic;
use crate::syntax::builder::Builder;
use crate::syntax::diagnostic::ParseError;
use crate::syntax::limits;
use crate::syntax::tree::{Connective, Extremum, Modality, Node, NodeId, VariableId};

/// The most entries for which a table has room before they are read.
const MOST_RESERVED: usize = 1 << 19;

pub(super) trait Grammar<'a> {
    /// Reads an operand, or an operator or bracket that stands before one.
    fn operand(&mut self, parser: &mut Parser<'a>) -> Result<Next, ParseError>;

    /// Reads what follows an operand.
    fn operator(&mut self, parser: &mut Parser<'a>, left: Operand) -> Result<Next, ParseError>;
}

pub(super) enum Next {
    Operand,
    Operator(Operand),
    End(Operand),
}

/// A subformula and its place in the text.
#[derive(Clone, Copy, Debug)]
pub(super) struct Operand {
    pub(super) node: NodeId,
    pub(super) start: u32,
    pub(super) end: u32,
    /// Whether brackets or a name make it one conjunct.
    pub(super) enclosed: bool,
}

/// What a pair of brackets holds.
pub(super) enum Group {
    Plain,
    /// `A(f U g)`, before the operator. Behind a coalition the operator may stay away.
    Path(Modality),
    /// `A(f U g)`, behind the operator.
    PathRight(Modality, PathOperator, NodeId),
    /// Something that the grammar closes itself.
    Other,
}

#[derive(Clone, Copy)]
pub(super) enum Binding {
    Variable(VariableId),
    Abbreviation(Operand),
}

enum Frame<'a> {
    Prefix(Prefix),
    Infix(Infix, Operand),
    /// A name, what it meant before, and the fixpoint that binds it unless a `let` does.
    Binder(&'a str, Option<Binding>, Option<(Extremum, VariableId)>),
    Group(Group, &'static str),
}

pub(super) struct Parser<'a> {
    pub(super) cursor: Cursor<'a>,
    pub(super) builder: Builder,
    /// Where the symbol being read starts.
    pub(super) symbol: usize,
    stack: Vec<(Frame<'a>, u32)>,
    open_groups: usize,
    scope: FxHashMap<&'a str, Option<Binding>>,
    /// Where each atom is first used.
    pub(super) atoms: Vec<usize>,
    /// The path formulas that were built without a quantifier, in ascending order.
    pub(super) bare: Vec<(NodeId, PathFormula)>,
    /// Where the first quantifier stands that found no path operator below it.
    pub(super) idle_quantifier: Option<usize>,
    /// The steps and actions that bounds and sets have been written out to.
    expansion: usize,
    /// Where each node's symbol stands.
    places: Vec<u32>,
    conjunctions: Vec<(NodeId, [Operand; 2])>,
    names: Vec<Name>,
    /// Each reaches from its keyword on.
    assumptions: Vec<Operand>,
    pub(super) doubts: Doubts,
}

impl<'a> Parser<'a> {
    pub(super) fn new(cursor: Cursor<'a>) -> Self {
        // Room that is never used costs no memory, whereas a table that doubles is copied.
        let room = (cursor.rest().len() / 2).min(MOST_RESERVED);
        Self {
            cursor,
            builder: Builder::with_capacity(room),
            symbol: cursor.at,
            stack: Vec::with_capacity(room),
            open_groups: 0,
            scope: FxHashMap::default(),
            atoms: Vec::new(),
            bare: Vec::new(),
            idle_quantifier: None,
            expansion: 0,
            places: Vec::with_capacity(room),
            conjunctions: Vec::with_capacity(room / 2),
            names: Vec::new(),
            assumptions: Vec::new(),
            doubts: Doubts::default(),
        }
    }

    /// Reads one formula.
    pub(super) fn run(&mut self, grammar: &mut impl Grammar<'a>) -> Result<Operand, ParseError> {
        let mut next = Next::Operand;
        loop {
            if self.stack.len() > limits::NESTING {
                return Err(self.cursor.too_deep(self.symbol));
            }
            self.symbol = self.cursor.at;
            next = match next {
                Next::Operand => grammar.operand(self)?,
                Next::Operator(left) => grammar.operator(self, left)?,
                Next::End(last) => return self.end(last),
            };
        }
    }

    fn end(&mut self, last: Operand) -> Result<Operand, ParseError> {
        let formula = self.reduce_group(last);
        match self.stack.last() {
            Some(&(Frame::Group(_, closer), start)) => {
                let error = self.cursor.error_at(start as usize, "this is never closed");
                Err(error.hint(format!("a `{closer}` is missing")))
            }
            _ => Ok(formula),
        }
    }

    /// Adds a node whose symbol stands at `place`.
    pub(super) fn add(&mut self, node: Node, place: u32) -> NodeId {
        self.places.push(place);
        self.builder.push(node)
    }

    /// A node as an operand that reaches from `start` to the last symbol.
    pub(super) fn operand_from(&self, node: NodeId, start: u32) -> Operand {
        Operand { node, start, end: self.cursor.end as u32, enclosed: false }
    }

    pub(super) fn leaf(&mut self, node: Node) -> Next {
        let node = self.add(node, self.symbol as u32);
        Next::Operator(self.operand_from(node, self.symbol as u32))
    }

    pub(super) fn atom(&mut self, name: &str) -> Next {
        let atom = self.builder.atom(name);
        if atom.index() == self.atoms.len() {
            self.atoms.push(self.symbol);
        }
        self.leaf(Node::Atom(atom))
    }

    /// Accounts for something short that is written out to this many steps or actions.
    pub(super) fn expand(&mut self, count: usize) -> Result<(), ParseError> {
        self.expansion = self.expansion.saturating_add(count);
        if self.expansion <= limits::EXPANSION {
            return Ok(());
        }
        let limit = limits::EXPANSION;
        let cause =
            format!("bounds and sets of actions expand to more than the limit of {limit} steps");
        Err(self.cursor.error_at(self.symbol, &cause))
    }

    /// An earlier operand, in the place of the name that has just been read.
    pub(super) fn reuse(&mut self, definition: Operand) -> Next {
        let (start, end) = (self.symbol as u32, self.cursor.end as u32);
        let used = Operand { start, end, enclosed: true, ..definition };
        self.names.push(Name { used, definition });
        Next::Operator(used)
    }

    /// Takes a formula as an assumption, whose keyword stands at `start`.
    pub(super) fn assume(&mut self, start: u32, formula: Operand) {
        self.assumptions.push(Operand { start, ..formula });
    }

    pub(super) fn meaning(&self, name: &str) -> Option<Binding> {
        self.scope.get(name).copied().flatten()
    }

    /// A variable, an abbreviation, or else an atom.
    pub(super) fn identifier(&mut self, name: &'a str) -> Next {
        match self.meaning(name) {
            None => self.atom(name),
            Some(Binding::Variable(variable)) => self.leaf(Node::Variable(variable)),
            Some(Binding::Abbreviation(definition)) => self.reuse(definition),
        }
    }

    fn shift(&mut self, frame: Frame<'a>) -> Next {
        self.stack.push((frame, self.symbol as u32));
        Next::Operand
    }

    pub(super) fn prefix(&mut self, prefix: Prefix) -> Next {
        self.shift(Frame::Prefix(prefix))
    }

    pub(super) fn infix(&mut self, left: Operand, infix: Infix) -> Next {
        let left = self.reduce(left, |frame| match frame {
            Frame::Prefix(_) => PREFIX_LEVEL >= infix.floor,
            Frame::Infix(earlier, _) => earlier.precedes(infix),
            Frame::Binder(..) | Frame::Group(..) => false,
        });
        self.shift(Frame::Infix(infix, left))
    }

    /// The infix operators that wait inside the innermost group, latest first, and their places.
    pub(super) fn waiting_infixes(&self) -> impl Iterator<Item = (Infix, usize)> {
        let inside =
            self.stack.iter().rev().take_while(|(frame, _)| !matches!(frame, Frame::Group(..)));
        inside.filter_map(|(frame, place)| match frame {
            Frame::Infix(infix, _) => Some((*infix, *place as usize)),
            _ => None,
        })
    }

    /// Opens the body of a fixpoint, which reaches as far right as it can.
    pub(super) fn fixpoint(&mut self, extremum: Extremum, name: &'a str) -> Next {
        let variable = self.builder.variable(name);
        let hidden = self.define(name, Binding::Variable(variable));
        self.shift(Frame::Binder(name, hidden, Some((extremum, variable))))
    }

    /// Opens the body of a `let`, which reaches as far right as it can.
    pub(super) fn abbreviate(&mut self, name: &'a str, definition: Operand) -> Next {
        let hidden = self.define(name, Binding::Abbreviation(definition));
        self.shift(Frame::Binder(name, hidden, None))
    }

    /// Gives a name a meaning from here on, and returns the one it had.
    pub(super) fn define(&mut self, name: &'a str, binding: Binding) -> Option<Binding> {
        self.scope.insert(name, Some(binding)).flatten()
    }

    pub(super) fn open(&mut self, group: Group, closer: &'static str) -> Next {
        self.open_groups += 1;
        self.shift(Frame::Group(group, closer))
    }

    pub(super) fn is_in_group(&self) -> bool {
        self.open_groups > 0
    }

    /// Whether no operator and no bracket waits for its operand.
    pub(super) fn is_at_top(&self) -> bool {
        self.stack.is_empty()
    }

    /// Applies every operator inside the innermost group.
    pub(super) fn reduce_group(&mut self, last: Operand) -> Operand {
        self.reduce(last, |frame| !matches!(frame, Frame::Group(..)))
    }

    /// The innermost group, once it is reduced.
    pub(super) fn group(&mut self) -> Option<&mut Group> {
        match self.stack.last_mut() {
            Some((Frame::Group(group, _), _)) => Some(group),
            _ => None,
        }
    }

    /// Ends the innermost group at `closer`, which has been read. Gives its content and its start.
    pub(super) fn leave(
        &mut self,
        last: Operand,
        closer: &str,
    ) -> Result<(Group, Operand, u32), ParseError> {
        let content = self.reduce_group(last);
        let error = |cause: String| Err(self.cursor.error_at(self.symbol, &cause));
        match self.stack.pop() {
            Some((Frame::Group(group, wanted), start)) if wanted == closer => {
                self.open_groups -= 1;
                Ok((group, content, start))
            }
            Some((Frame::Group(_, wanted), _)) => {
                error(format!("expected `{wanted}`, found `{closer}`"))
            }
            _ => error(format!("this `{closer}` closes nothing")),
        }
    }

    /// Ends the innermost group at `closer`, which has been read, and makes an operand of it.
    pub(super) fn close(&mut self, last: Operand, closer: &str) -> Result<Next, ParseError> {
        let (group, content, start) = self.leave(last, closer)?;
        let node = match group {
            Group::Plain | Group::Other => {
                let end = self.cursor.end as u32;
                return Ok(Next::Operator(Operand { start, end, enclosed: true, ..content }));
            }
            Group::Path(step @ (Modality::Force(_) | Modality::Allow(_))) => {
                self.add(Node::Modal(step, content.node), start)
            }
            Group::Path(_) => return Err(self.beyond_ctl(start as usize)),
            Group::PathRight(step, operator, left) => {
                let path = operator.unbounded();
                self.temporal(step, PathFormula { path, left, right: content.node, place: start })
            }
        };
        Ok(Next::Operator(self.operand_from(node, start)))
    }

    /// Takes `U`, `R` or `W`, which has been read, as the operator of the innermost `A(..)`.
    pub(super) fn split_path(
        &mut self,
        last: Operand,
        operator: PathOperator,
    ) -> Result<Next, ParseError> {
        let left = self.reduce_group(last).node;
        if let Some(group) = self.group()
            && let Group::Path(step) = group
        {
            *group = Group::PathRight(step.clone(), operator, left);
            return Ok(Next::Operand);
        }
        Err(self.beyond_ctl(self.symbol))
    }

    pub(super) fn beyond_ctl(&self, place: usize) -> ParseError {
        let cause = "CTL* is not supported: each temporal operator needs a quantifier of its own";
        let hint = "write `AG f`, `EF f` or `A(f U g)`, or read LTL with `--syntax ltl`";
        self.cursor.error_at(place, cause).hint(hint)
    }

    fn reduce(&mut self, mut right: Operand, applies: impl Fn(&Frame<'a>) -> bool) -> Operand {
        while let Some((frame, place)) = self.stack.pop_if(|(frame, _)| applies(frame)) {
            right = self.apply(frame, place, right);
        }
        right
    }

    fn apply(&mut self, frame: Frame<'a>, place: u32, right: Operand) -> Operand {
        let f = right.node;
        let mut start = place;
        let unary = |path| PathFormula { path, left: f, right: f, place };
        let node = match frame {
            Frame::Prefix(Prefix::Not) => self.add(Node::Not(f), place),
            Frame::Prefix(Prefix::Modal(step)) => self.add(Node::Modal(step, f), place),
            Frame::Prefix(Prefix::Temporal(step, path)) => self.temporal(step, unary(path)),
            Frame::Prefix(Prefix::Path(path)) => self.bare(unary(path)),
            Frame::Prefix(Prefix::Quantifier(step)) => self.quantify(step, f, place),
            Frame::Prefix(Prefix::Program(program)) => program.translate(self, f, place),
            Frame::Binder(name, hidden, fixpoint) => {
                self.scope.insert(name, hidden);
                let Some((extremum, variable)) = fixpoint else { return right };
                self.add(Node::Fixpoint(extremum, variable, f), place)
            }
            Frame::Infix(Infix { meaning, .. }, left) => {
                start = left.start;
                let node = self.combine(meaning, left.node, f, place);
                if matches!(meaning, Meaning::Line | Meaning::Connective(Connective::And)) {
                    self.conjunctions.push((node, [left, right]));
                }
                node
            }
            Frame::Group(..) => unreachable!("a group ends only at its bracket"),
        };
        Operand { node, start, end: right.end, enclosed: false }
    }

    fn combine(&mut self, meaning: Meaning, f: NodeId, g: NodeId, place: u32) -> NodeId {
        let node = match meaning {
            Meaning::Connective(connective) => Node::Binary(connective, f, g),
            Meaning::Line => Node::Binary(Connective::And, f, g),
            Meaning::ImpliedBy => Node::Binary(Connective::Implies, g, f),
            Meaning::Xor => Node::Not(self.add(Node::Binary(Connective::Iff, f, g), place)),
            Meaning::Path(path) => {
                return self.bare(PathFormula { path, left: f, right: g, place });
            }
        };
        self.add(node, place)
    }

    /// Whether a binder or a `let` has bound this name anywhere so far.
    pub(super) fn has_bound(&self, name: &str) -> bool {
        self.scope.contains_key(name)
    }

    pub(super) fn finish(
        mut self,
        goal: Operand,
        logic: Logic,
        agents: u32,
    ) -> Result<Parsed, ParseError> {
        let assumptions = std::mem::take(&mut self.assumptions);
        let root = assumptions.iter().rfold(goal.node, |rest, assumption| {
            self.add(Node::Assume(assumption.node, rest), assumption.start)
        });
        match self.builder.finish_with_origins(root, logic, agents) {
            Ok((formula, origins)) => {
                let Self { conjunctions, names, doubts, .. } = self;
                let places = Places { origins, assumptions, goal, conjunctions, names };
                Ok(Parsed { formula, warnings: doubts.warnings, places })
            }
            Err(malformed) => {
                let place = self.places[malformed.node.index()] as usize;
                let error = self.cursor.error_at(place, &malformed.to_string());
                Err(malformed.fault.hint().into_iter().fold(error, ParseError::hint))
            }
        }
    }
}
