//! Trees as text, in the plain ASCII forms of mulab's native syntax.

use std::fmt::{Display, Formatter, Result};

use dashu::rational::RBig;

use crate::settings::Settings;
use crate::tree::{
    Comparison, Index, Label, Literal, Modality, Name, Relation, Symbol, Temporal, Tree,
};

impl Display for Tree {
    fn fmt(&self, f: &mut Formatter<'_>) -> Result {
        let operand = |index: usize| Operand(&self.children[index]);
        match &self.symbol {
            Symbol::Constant(value) => write!(f, "{value}"),
            Symbol::Literal(literal) => write!(f, "{literal}"),
            Symbol::Variable(name) => write!(f, "{name}"),
            Symbol::Shared(number) => write!(f, "S{number}"),
            Symbol::Not => write!(f, "!{}", operand(0)),
            Symbol::And => self.chain(f, " & "),
            Symbol::Or => self.chain(f, " | "),
            Symbol::Implies => write!(f, "{} -> {}", operand(0), operand(1)),
            Symbol::Iff => write!(f, "{} <-> {}", operand(0), operand(1)),
            Symbol::Fixpoint { least, variable } => {
                write!(f, "{} {variable}. {}", if *least { "mu" } else { "nu" }, self.children[0])
            }
            Symbol::Modal(modality) => write!(f, "{modality}{}", operand(0)),
            Symbol::Temporal(modality, temporal) => {
                match modality.index {
                    Index::Coalition(_) => write!(f, "{modality}")?,
                    _ => f.write_str(if modality.diamond { "E" } else { "A" })?,
                }
                let infix = match temporal {
                    Temporal::Finally => return write!(f, "F {}", operand(0)),
                    Temporal::Globally => return write!(f, "G {}", operand(0)),
                    Temporal::Until => 'U',
                    Temporal::WeakUntil => 'W',
                    Temporal::Release => 'R',
                };
                write!(f, "({} {infix} {})", operand(0), operand(1))
            }
            Symbol::Comparison(comparison) => comparison.write(f, &self.children),
            Symbol::Assume => {
                let (goal, assumptions) = self.children.split_last().expect("there is a goal");
                assumptions.iter().try_for_each(|assumption| write!(f, "assume {assumption}; "))?;
                write!(f, "{goal}")
            }
        }
    }
}

impl Tree {
    /// Writes an associative connective, without brackets around operands of its own kind.
    fn chain(&self, f: &mut Formatter<'_>, connective: &str) -> Result {
        for (index, child) in self.children.iter().enumerate() {
            f.write_str(if index == 0 { "" } else { connective })?;
            match (&self.symbol, &child.symbol) {
                (Symbol::And, Symbol::And) | (Symbol::Or, Symbol::Or) => write!(f, "{child}")?,
                _ => write!(f, "{}", Operand(child))?,
            }
        }
        Ok(())
    }
}

/// A tree in brackets, unless it binds as tightly as `!`.
struct Operand<'a>(&'a Tree);

impl Display for Operand<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> Result {
        match self.0.symbol {
            Symbol::And | Symbol::Or | Symbol::Implies | Symbol::Iff | Symbol::Fixpoint { .. } => {
                write!(f, "({})", self.0)
            }
            _ => write!(f, "{}", self.0),
        }
    }
}

/// The letters in turn, and then the first of them with a number.
fn spell(f: &mut Formatter<'_>, letters: &str, index: usize) -> Result {
    match letters.get(index..=index) {
        Some(letter) => f.write_str(letter),
        None => write!(f, "{}{index}", &letters[..1]),
    }
}

impl Display for Literal {
    fn fmt(&self, f: &mut Formatter<'_>) -> Result {
        f.write_str(if self.positive { "" } else { "!" })?;
        spell(f, "pqrstu", self.atom)
    }
}

impl Display for Name {
    fn fmt(&self, f: &mut Formatter<'_>) -> Result {
        spell(f, "XYZ", self.0)
    }
}

fn write_label(f: &mut Formatter<'_>, before: &str, label: Label, after: &str) -> Result {
    let Some(label) = label else { return Ok(()) };
    f.write_str(before)?;
    spell(f, "abcd", label)?;
    f.write_str(after)
}

/// The logics of the labels, if any has its own.
pub(crate) struct Header<'a>(pub(crate) &'a Settings);

impl Display for Header<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> Result {
        if !self.0.is_mixed() {
            return Ok(());
        }
        write!(f, "logic {}", self.0.logic)?;
        for (label, logic) in self.0.label_logics.iter().enumerate() {
            write_label(f, ", ", Some(label), ": ")?;
            write!(f, "{logic}")?;
        }
        f.write_str("; ")
    }
}

impl Display for Modality {
    fn fmt(&self, f: &mut Formatter<'_>) -> Result {
        let (open, close) = if self.diamond { ("<", ">") } else { ("[", "]") };
        f.write_str(open)?;
        match &self.index {
            Index::Plain(label) => write_label(f, "", *label, "")?,
            Index::Graded(label, grade) => {
                write_label(f, "", *label, ",")?;
                write!(f, "{grade}")?;
            }
            Index::Coalition(members) => {
                let agents = (0..usize::BITS).filter(|bit| members >> bit & 1 == 1);
                let agents: Vec<String> = agents.map(|bit| (bit + 1).to_string()).collect();
                write!(f, "{open}{}{close}", agents.join(","))?;
            }
        }
        f.write_str(close)
    }
}

impl Comparison {
    fn write(&self, f: &mut Formatter<'_>, arguments: &[Tree]) -> Result {
        let relation = match self.relation {
            Relation::Greater => " > ",
            Relation::AtLeast => " >= ",
            Relation::Less => " < ",
            Relation::AtMost => " <= ",
            Relation::Equal => " = ",
        };
        let mut arguments = arguments.iter();
        for (mut separator, side) in [("{", &self.left), (relation, &self.right)] {
            for term in side {
                if term.coefficient != RBig::ONE || term.exponents.is_empty() {
                    write!(f, "{separator}{}", term.coefficient)?;
                    separator = "*";
                }
                for (&exponent, argument) in term.exponents.iter().zip(&mut arguments) {
                    write!(f, "{separator}{}", if self.of_counts { '#' } else { 'P' })?;
                    write_label(f, "[", self.label, "]")?;
                    write!(f, "({argument})")?;
                    if exponent > 1 {
                        write!(f, "^{exponent}")?;
                    }
                    separator = "*";
                }
                separator = " + ";
            }
        }
        self.modulus.iter().try_for_each(|modulus| write!(f, " mod {modulus}"))?;
        f.write_str("}")
    }
}
