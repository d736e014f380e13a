//! The native syntax, in its plain ASCII forms.

use std::borrow::Cow;
use std::fmt;

use super::layout::{self, Notation};
use crate::syntax::read::{KEYWORDS, RESERVED, leading_word};
use crate::syntax::tree::{Formula, Modality, Node};

/// In a file, each assumption has a line of its own.
struct Native<const IS_FILE: bool>;
type Line = Native<false>;

impl<const IS_FILE: bool> Notation for Native<IS_FILE> {
    const TRUE: &str = "true";
    const FALSE: &str = "false";
    const NOT: &str = "!";
    const CONNECTIVES: [&str; 4] = [" & ", " | ", " -> ", " <-> "];
    const BINDER: [&str; 3] = ["mu ", "nu ", ". "];
    const DEFINITION: [&str; 3] = ["let ", " = ", "; "];
    const ASSUMPTION: [&str; 2] = ["assume ", if IS_FILE { ";\n" } else { "; " }];

    fn is_variable(name: &str) -> bool {
        !name.is_empty()
            && leading_word(name) == name
            && !KEYWORDS.contains(&name)
            && !RESERVED.contains(&name)
    }

    fn name(name: &str) -> Cow<'_, str> {
        if Self::is_variable(name) { name.into() } else { format!("\"{name}\"").into() }
    }

    fn modality(modality: &Modality, formula: &Formula) -> Cow<'static, str> {
        let index = layout::index::<Self>(modality, formula, "inf");
        match modality {
            Modality::Diamond(..) if index.is_empty() => "<>".into(),
            Modality::Box(..) if index.is_empty() => "[]".into(),
            Modality::Diamond(..) => format!("<{index}>").into(),
            Modality::Box(..) => format!("[{index}]").into(),
            Modality::Force(_) => format!("<<{index}>>").into(),
            Modality::Allow(_) => format!("[[{index}]]").into(),
        }
    }
}

/// The operator of a node, for a message.
pub(super) fn operator(formula: &Formula, node: &Node) -> String {
    use crate::syntax::tree::{Extremum, Temporal};
    match node {
        Node::Modal(modality, _) => Line::modality(modality, formula).into_owned(),
        Node::Temporal(step, temporal) => {
            let path = match temporal {
                Temporal::Finally(_) => "F",
                Temporal::Globally(_) => "G",
                Temporal::Until(..) => "(f U g)",
                Temporal::WeakUntil(..) => "(f W g)",
                Temporal::Release(..) => "(f R g)",
            };
            let is_quantified = !formula.logic.has_one_successor();
            (if is_quantified { Line::quantifier(step, "", formula) } else { String::new() }) + path
        }
        Node::Fixpoint(extremum, variable, _) => {
            let binder = Line::BINDER[usize::from(*extremum == Extremum::Greatest)];
            format!("{binder}{}", formula.variables[variable.index()])
        }
        Node::Comparison(comparison) => {
            format!("{{{}..)}}", Line::measure(formula.logic_of(comparison.label).has_counts(), ""))
        }
        Node::Assume(..) => "assume".to_owned(),
        Node::Variable(variable) => formula.variables[variable.index()].clone(),
        Node::Constant(_) | Node::Atom(_) | Node::Not(_) | Node::Binary(..) => {
            unreachable!("every language has the connectives")
        }
    }
}

/// One line without the logic, which [`Formula::parse_as`] reads back.
///
/// It starts with `agents N;` only if there are more agents than the formula names, and with the
/// logics only if some label has its own.
impl fmt::Display for Formula {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.logic.has_agents() && self.agents > self.highest_named_agent().max(1) {
            write!(f, "agents {}; ", self.agents)?;
        }
        if !self.label_logics.is_empty() {
            write!(f, "logic {}; ", self.logics_text())?;
        }
        layout::write::<Line>(self, "", f)
    }
}

impl Formula {
    /// The text of a `.mu` file: a header that states the logic and the agents, then the formula.
    ///
    /// ```
    /// let formula = mulab::Formula::parse("◇p ∧ [2]¬p")?;
    /// assert_eq!(formula.to_file_text(), "logic graded;\n<>p & [2]!p\n");
    /// # Ok::<(), mulab::ParseError>(())
    /// ```
    pub fn to_file_text(&self) -> String {
        let mut text = format!("logic {};\n", self.logics_text());
        if self.logic.has_agents() {
            text += &format!("agents {};\n", self.agents);
        }
        text + &layout::to_string::<Native<true>>(self, "") + "\n"
    }

    /// The logics as a header states them, such as `relational, go: probabilistic`.
    pub(crate) fn logics_text(&self) -> String {
        let own = self.label_logics.iter();
        own.fold(self.logic.to_string(), |text, (label, logic)| {
            text + &format!(", {}: {logic}", Line::name(label))
        })
    }

    fn highest_named_agent(&self) -> u32 {
        let highest = self.nodes.iter().filter_map(|node| match node {
            Node::Modal(Modality::Force(agents) | Modality::Allow(agents), _)
            | Node::Temporal(Modality::Force(agents) | Modality::Allow(agents), _) => {
                agents.0.last().copied()
            }
            _ => None,
        });
        highest.max().unwrap_or(0)
    }
}
