//! Whether a formula is in a language.

use dashu::base::BitTest;
use mulab_generators::Fragment;

use super::{Extension, Language, Operator};
use crate::number::{Integer, Rational};
use crate::syntax::scope::Scopes;
use crate::syntax::tree::{
    Connective, Formula, Grade, Modality, Node, NodeId, Relation, Sign, Temporal,
};
use crate::syntax::write::format::Format;

impl Language {
    /// Whether the formula is in this language.
    pub fn admits(&self, formula: &Formula) -> bool {
        let is_spelt = |node| operator(formula, node).is_none_or(|used| !self.lacks(used));
        let mut logics = formula.label_logics.iter().map(|(_, logic)| logic).chain([formula.logic]);
        logics.all(|logic| self.logics.as_ref().is_none_or(|logics| logics.contains(&logic)))
            && Extension::ALL.iter().all(|&it| self.has(it) || !it.is_in(formula))
            && self.labels.is_none_or(|most| formula.labels.len() - 1 <= most)
            && formula.nodes.iter().all(is_spelt)
            && self.number_bits.is_none_or(|bits| formula.nodes.iter().all(|n| fits(n, bits)))
            && self.max_alternation.is_none_or(|most| formula.alternation_depth() <= most)
            && self.fragment.is_none_or(|fragment| is_in(formula, fragment))
            && (self.format == Format::Native || formula.write(self.format).is_ok())
    }
}

/// The operator at a node, if it is one that a language may lack.
fn operator(formula: &Formula, node: &Node) -> Option<Operator> {
    Some(match node {
        Node::Constant(_) => Operator::Constant,
        Node::Not(_) if !formula.is_leaf(node) => Operator::Not,
        Node::Binary(Connective::Implies, ..) => Operator::Implies,
        Node::Binary(Connective::Iff, ..) => Operator::Iff,
        Node::Fixpoint(..) => Operator::Fixpoint,
        Node::Temporal(_, temporal) => Operator::of_temporal(*temporal),
        _ => return None,
    })
}

impl Operator {
    pub(crate) fn of_temporal(temporal: Temporal) -> Self {
        match temporal {
            Temporal::Finally(_) | Temporal::Globally(_) => Self::Temporal,
            Temporal::Until(..) => Self::Until,
            Temporal::WeakUntil(..) => Self::WeakUntil,
            Temporal::Release(..) => Self::Release,
        }
    }
}

/// Whether the numbers at a node are at most 2 to this power.
fn fits(node: &Node, bits: usize) -> bool {
    let is_small = |number: &Rational| {
        let largest = Integer::from(number.denominator().clone()).max(number.numerator().clone());
        (largest - Integer::ONE).bit_len() <= bits
    };
    match node {
        Node::Modal(Modality::Diamond(_, grade) | Modality::Box(_, grade), _) => match grade {
            Grade::Plain => true,
            Grade::Finite(number) => is_small(number),
            Grade::Infinite => false,
        },
        Node::Comparison(comparison) => {
            comparison.left.iter().chain(&comparison.right).all(|term| is_small(&term.coefficient))
                && !matches!(&comparison.relation, Relation::Congruent(m) if !is_small(&m.clone().into()))
        }
        _ => true,
    }
}

fn is_in(formula: &Formula, fragment: Fragment) -> bool {
    let has_temporal = || formula.nodes.iter().any(|node| matches!(node, Node::Temporal(..)));
    match fragment {
        Fragment::Unguarded => true,
        Fragment::Modal => formula.variables.is_empty() && !has_temporal(),
        Fragment::Ctl => formula.variables.is_empty(),
        Fragment::AlternationFree => is_guarded(formula) && formula.alternation_depth() <= 1,
        Fragment::Aconjunctive => is_guarded(formula) && is_aconjunctive(formula),
        // The guarded fragment, within which the generators draw all others.
        _ => is_guarded(formula),
    }
}

/// Whether each variable stands under a modality within its binder.
fn is_guarded(formula: &Formula) -> bool {
    let scopes = Scopes::of(formula);
    // For each node, the innermost binder whose variable it reaches without a step.
    let mut reached: Vec<Option<NodeId>> = Vec::with_capacity(formula.nodes.len());
    for (index, node) in formula.nodes.iter().enumerate() {
        let id = NodeId::new(index);
        let binder = match node {
            Node::Variable(_) => scopes.innermost(id),
            Node::Modal(..) | Node::Comparison(_) => None,
            _ => node.children().filter_map(|child| reached[child.index()]).min(),
        };
        if binder == Some(id) {
            return false;
        }
        reached.push(binder);
    }
    true
}

/// Whether, in negation normal form, at most one operand of each conjunction is open.
fn is_aconjunctive(formula: &Formula) -> bool {
    let (scopes, signs) = (Scopes::of(formula), formula.signs());
    formula.nodes.iter().zip(signs).all(|(node, sign)| {
        let is_conjunction = match node {
            Node::Binary(Connective::And, ..) => sign != Sign::Negative,
            Node::Binary(..) => sign != Sign::Positive,
            _ => true,
        };
        let open = node.children().filter(|&child| scopes.innermost(child).is_some());
        !is_conjunction || open.count() <= 1
    })
}

impl Formula {
    /// How the truth of each node bears on that of the whole.
    pub(crate) fn signs(&self) -> Vec<Sign> {
        let mut signs: Vec<Option<Sign>> = vec![None; self.nodes.len()];
        for (index, node) in self.nodes.iter().enumerate().rev() {
            let here = *signs[index].get_or_insert(Sign::Positive);
            for (child, step) in node.signed_children() {
                let there = match (here, step) {
                    (Sign::Both, _) | (_, Sign::Both) => Sign::Both,
                    _ if here == step => Sign::Positive,
                    _ => Sign::Negative,
                };
                let known = signs[child.index()].get_or_insert(there);
                if *known != there {
                    *known = Sign::Both;
                }
            }
        }
        signs.into_iter().flatten().collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Logic;

    #[test]
    fn each_bound_admits_one_formula_and_refuses_another() {
        let any = Language::default;
        let fragment = |fragment| any().fragment(fragment);
        for (language, inside, outside) in [
            (Language::new(Logic::Graded), "<1>p", "<1/2>p"),
            (any().labels(1), "<a>[]p", "<a>[b]p"),
            (any().number_bits(2), "<4>p", "<5>p"),
            (any().number_bits(2), "<3/4>p", "{P(p) > 1/5}"),
            (any(), "(nu X. p & []X) & <>q", "assume p; <>q"),
            (any(), "logic graded; <a>p", "logic graded, a: serial; <>p"),
            (any(), "{#(p) = 1}", "{#(p) = 1 mod 2}"),
            (Format::Ctl.into(), "AG p", "logic serial; assume p; p"),
            (any().with(Extension::Assumptions), "assume p; q", "{#(p) = 1 mod 2}"),
            (Language::own().number_bits(2), "{#(p) = 1 mod 4}", "{#(p) = 1 mod 5}"),
            (
                Language::own().logics(&[Logic::Graded, Logic::Serial]),
                "logic graded, a: serial; <a>p",
                "logic graded, a: linear; <a>p",
            ),
            (any().max_alternation(1), "AG EF p", "nu X. mu Y. <>X | <>Y"),
            (any().without(Operator::Not), "!p", "!<>p"),
            (any().without(Operator::Temporal), "nu X. <>X", "E(p U q)"),
            (any().without(Operator::Release), "E(p U q)", "E(p R q)"),
            (fragment(Fragment::Modal), "<>p", "AG p"),
            (fragment(Fragment::Ctl), "AG p", "nu X. <>X"),
            (fragment(Fragment::Guarded), "nu X. <>(mu Y. X | <>Y)", "nu X. mu Y. X | <>Y"),
            (fragment(Fragment::Aconjunctive), "nu X. <>X | []X", "!nu X. <>X | []X"),
            (Format::Ltl.into(), "logic linear; AG p", "logic linear; nu X. p & []X"),
            (Format::Pdl.into(), "mu X. p | <a>X", "mu X. p | [a]X"),
        ] {
            assert!(language.admits(&inside.parse().unwrap()), "{inside}");
            assert!(!language.admits(&outside.parse().unwrap()), "{outside}");
        }
    }
}
