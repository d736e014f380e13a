//! Says a formula again without the operators that a language lacks.
//!
//! Invariant: the result holds in exactly the same states, so planted models and laws still apply.
//! The one exception is an invariant for assumptions, which keeps the verdict and every model.

use super::embedding::as_fixpoint;
use crate::Formula;
use crate::syntax::builder::Builder;
use crate::syntax::language::{Extension, Language, Operator};
use crate::syntax::tree::Connective::{And, Iff, Implies, Or};
use crate::syntax::tree::{Comparison, Extremum, Modality, Node, NodeId, Relation, Temporal};
use crate::syntax::write::format::Recursion;
use crate::testing::rewrite::{dual, opposite, rebuild};

impl Language {
    /// The formula in this language, unless rewriting its operators does not get it there.
    pub(crate) fn fit(&self, mut formula: Formula) -> Option<Formula> {
        let respell = |formula: &Formula| {
            rebuild(formula, formula.logic, |builder, _, node| self.respell(builder, node))
        };
        if formula.has_assumptions() && !self.has(Extension::Assumptions) {
            formula = formula.with_assumptions_as_invariant()?;
        }
        if !self.without.is_empty() {
            formula = respell(&formula)?;
        }
        if self.lacks(Operator::Not) {
            formula = respell(&negation_normal_form(&formula)?)?;
        }
        self.admits(&formula).then_some(formula)
    }

    fn respell(&self, builder: &mut Builder, node: Node) -> NodeId {
        match node {
            Node::Constant(value) if self.lacks(Operator::Constant) => {
                let atom = Node::Atom(builder.atom("p"));
                let p = builder.push(atom);
                let not_p = builder.push(Node::Not(p));
                builder.push(Node::Binary(if value { Or } else { And }, p, not_p))
            }
            Node::Binary(Implies, f, g) if self.lacks(Operator::Implies) => {
                let unless = builder.push(Node::Not(f));
                builder.push(Node::Binary(Or, unless, g))
            }
            Node::Binary(Iff, f, g) if self.lacks(Operator::Iff) => {
                let [forth, back] = [(f, g), (g, f)]
                    .map(|(f, g)| self.respell(builder, Node::Binary(Implies, f, g)));
                builder.push(Node::Binary(And, forth, back))
            }
            Node::Temporal(step, temporal) if self.lacks(Operator::of_temporal(temporal)) => {
                if self.recursion() == Recursion::Fixpoints {
                    let plain =
                        |b: &mut Builder, m: &Modality, f| b.push(Node::Modal(m.clone(), f));
                    return as_fixpoint(builder, &step, temporal, plain);
                }
                let negation = negated(builder, temporal, |builder, f| builder.push(Node::Not(f)));
                let negation = builder.push(Node::Temporal(dual(&step), negation));
                builder.push(Node::Not(negation))
            }
            other => builder.push(other),
        }
    }
}

/// The operator that, with the dual step, says the opposite. `not` negates an operand.
fn negated(
    builder: &mut Builder,
    temporal: Temporal,
    mut not: impl FnMut(&mut Builder, NodeId) -> NodeId,
) -> Temporal {
    match temporal {
        Temporal::Finally(f) => Temporal::Globally(not(builder, f)),
        Temporal::Globally(f) => Temporal::Finally(not(builder, f)),
        Temporal::Until(f, g) => Temporal::Release(not(builder, f), not(builder, g)),
        Temporal::Release(f, g) => Temporal::Until(not(builder, f), not(builder, g)),
        Temporal::WeakUntil(f, g) => {
            let (f, g) = (not(builder, f), not(builder, g));
            Temporal::Until(g, builder.push(Node::Binary(And, f, g)))
        }
    }
}

/// Builds each node and its negation, and keeps what the root needs. A negated binder has a
/// variable of its own, so there is no result if a comparison has a variable on its smaller side.
fn negation_normal_form(formula: &Formula) -> Option<Formula> {
    let mut builder = Builder::with_names_of(formula);
    let duals: Vec<_> = formula.variables.iter().map(|name| builder.variable(name)).collect();
    let mut versions: Vec<[NodeId; 2]> = Vec::with_capacity(formula.nodes.len());
    for node in &formula.nodes {
        let (yes, no) = (|f: NodeId| versions[f.index()][0], |f: NodeId| versions[f.index()][1]);
        let same = node.map_children(yes);
        let mut binary = |connective, f, g| builder.push(Node::Binary(connective, f, g));
        let pair = match *node {
            Node::Not(f) => [no(f), yes(f)],
            Node::Binary(And, f, g) => [binary(And, yes(f), yes(g)), binary(Or, no(f), no(g))],
            Node::Binary(Or, f, g) => [binary(Or, yes(f), yes(g)), binary(And, no(f), no(g))],
            Node::Binary(Implies, f, g) => [binary(Or, no(f), yes(g)), binary(And, yes(f), no(g))],
            Node::Binary(Iff, f, g) => {
                [(yes(g), no(g)), (no(g), yes(g))].map(|(then, otherwise)| {
                    let cases = (binary(And, yes(f), then), binary(And, no(f), otherwise));
                    binary(Or, cases.0, cases.1)
                })
            }
            _ => {
                let positive = builder.push(same.clone());
                let negative = match (node, same) {
                    (&Node::Constant(value), _) => Node::Constant(!value),
                    (&Node::Variable(variable), _) => Node::Variable(duals[variable.index()]),
                    (&Node::Fixpoint(extremum, variable, f), _) => {
                        let other = match extremum {
                            Extremum::Least => Extremum::Greatest,
                            Extremum::Greatest => Extremum::Least,
                        };
                        Node::Fixpoint(other, duals[variable.index()], no(f))
                    }
                    (Node::Modal(step, f), _) => Node::Modal(dual(step), no(*f)),
                    (Node::Temporal(step, temporal), _) => {
                        Node::Temporal(dual(step), negated(&mut builder, *temporal, |_, f| no(f)))
                    }
                    (_, Node::Comparison(it)) if !matches!(it.relation, Relation::Congruent(_)) => {
                        complement(&mut builder, &it)
                    }
                    _ => Node::Not(positive),
                };
                [positive, builder.push(negative)]
            }
        };
        versions.push(pair);
    }
    builder.finish(versions[formula.root().index()][0], formula.logic, formula.agents).ok()
}

fn complement(builder: &mut Builder, comparison: &Comparison) -> Node {
    let with = |relation| Node::Comparison(Box::new(Comparison { relation, ..comparison.clone() }));
    opposite(&comparison.relation).map_or_else(
        || {
            let [less, greater] =
                [Relation::Less, Relation::Greater].map(|r| builder.push(with(r)));
            Node::Binary(Or, less, greater)
        },
        with,
    )
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::rewrite::conjunction;
    use crate::{Format, Logic, Options, Verdict, solve};

    #[test]
    fn a_fitted_formula_means_the_same() {
        let options = Options { work_limit: Some(20_000), ..Options::default() };
        let logics = [Logic::Serial, Logic::Presburger, Logic::Monotone, Logic::Coalition];
        let wide = logics
            .map(|logic| Language::own().logics(&[logic]))
            .into_iter()
            .chain([Format::Ctl.into()]);
        let mut proved = [0; Operator::ALL.len()];
        for language in wide {
            let logic = language.tested_logics()[0];
            for formula in (0..120).map(|index| language.problem(logic, 2, index).formula) {
                for (count, &operator) in proved.iter_mut().zip(Operator::ALL) {
                    let narrow = language.clone().without(operator);
                    let Some(fitted) = narrow.fit(formula.clone()).filter(|f| *f != formula) else {
                        continue;
                    };
                    for (f, g) in [(&formula, &fitted), (&fitted, &formula)] {
                        let verdict = solve(&conjunction(f, &!g.clone()), &options).verdict;
                        assert!(!matches!(verdict, Verdict::Sat(_)), "{formula} is not {fitted}");
                        *count += usize::from(matches!(verdict, Verdict::Unsat));
                    }
                }
            }
        }
        for (count, operator) in proved.into_iter().zip(Operator::ALL) {
            assert!(count >= 10 || *operator == Operator::Fixpoint, "{count} for {operator}");
        }
    }
}
