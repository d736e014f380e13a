//! The certificate's variables: the closure's formulas, then choices and guards as they are used.

use rustc_hash::FxHashMap;

use super::Derivation;
use crate::base::budget::{Budget, Reason};
use crate::base::logic::Logic;
use crate::certificate::Certificate;
use crate::certificate::steps::{self, Binder, OperatorId, Variable, Whole};
use crate::solver::fast::closure::{Interner, Kind, TRUE};
use crate::solver::fast::sat::Lit;
use crate::solver::onestep::{Monomial, Operator};
use crate::syntax::Formula;
use crate::syntax::tree::{Node, NodeId};

pub(super) struct Names<'a> {
    derivation: &'a Derivation,
    logic: Logic,
    pub(super) labels: &'a [String],
    constant: Vec<Binder>,
    renamed: Vec<Binder>,
    pub(super) operators: Vec<steps::Operator>,
    variables: Vec<Variable>,
    /// By the SAT solver's variables, up to the last choice.
    names: Vec<Option<steps::Lit>>,
    guards: FxHashMap<usize, steps::Lit>,
}

impl<'a> Names<'a> {
    pub(super) fn new(
        derivation: &'a Derivation,
        formula: &'a Formula,
        budget: &Budget,
    ) -> Result<Self, Reason> {
        let closure = &derivation.closure;
        budget.spend(4 * closure.members().len() + formula.nodes.len())?;
        let mut terms: Vec<usize> =
            [TRUE].iter().chain(closure.members()).map(|f| f.variable()).collect();
        terms.dedup();
        let mut names = vec![None; closure.table_size() / 2 + derivation.choices.len()];
        (0..)
            .zip(&terms)
            .for_each(|(number, &term)| names[term] = Some(steps::Lit::positive(number)));

        let binds =
            |&node: &NodeId| matches!(formula.node(node), Node::Fixpoint(..) | Node::Temporal(..));
        let binders: Vec<NodeId> =
            (0..formula.nodes.len()).map(NodeId::new).filter(binds).collect();
        let binder = |node: NodeId| Binder(binders.partition_point(|&earlier| earlier < node));
        let [constant, renamed] = [&closure.folded.constant, &closure.folded.renamed]
            .map(|nodes| nodes.iter().copied().map(binder).collect());

        let mut operators: Interner<&Operator> = Interner::default();
        let variables = terms.into_iter().map(Lit::positive).map(|term| {
            let mut parts = closure.parts(term).iter().map(|&part| known_name(&names, part));
            match closure.kind(term) {
                Kind::Atom(atom) => Variable::Atom(formula.atoms[atom.index()].clone()),
                Kind::And | Kind::Or => Variable::And(parts.collect()),
                Kind::Modal(label) => Variable::Modal {
                    label: formula.labels[label.index()].clone(),
                    operator: OperatorId(operators.insert_full(closure.operator(term)).0),
                    arguments: parts.collect(),
                },
                Kind::Least | Kind::Greatest => {
                    let body = parts.next().expect("a fixpoint has a body");
                    Variable::Least { binder: binder(closure.binder(term)), body }
                }
            }
        });
        let variables: Vec<Variable> = variables.collect();
        let operators = operators.into_iter().map(operator).collect();
        let (logic, labels, guards) = (formula.logic, &formula.labels, FxHashMap::default());
        Ok(Self {
            derivation,
            logic,
            labels,
            constant,
            renamed,
            operators,
            variables,
            names,
            guards,
        })
    }

    pub(super) fn formula(&self, formula: Lit) -> steps::Lit {
        known_name(&self.names, formula)
    }

    pub(super) fn formulas(&self, formulas: &[Lit]) -> Vec<steps::Lit> {
        formulas.iter().map(|&formula| self.formula(formula)).collect()
    }

    pub(super) fn operator_of(&self, literal: Lit) -> OperatorId {
        match self.variables[self.formula(literal).variable()] {
            Variable::Modal { operator, .. } => operator,
            _ => unreachable!("only a modal literal has an operator"),
        }
    }

    /// Any literal of the SAT solver, from a clause of this generation.
    pub(super) fn literal(&mut self, lit: Lit, generation: usize) -> steps::Lit {
        let next = steps::Lit::positive(self.variables.len());
        let name = match self.names.get_mut(lit.variable()) {
            Some(name) => *name.get_or_insert(next),
            None => *self.guards.entry(generation).or_insert(next),
        };
        if name == next {
            let place = lit.variable().wrapping_sub(self.derivation.closure.table_size() / 2);
            let choice = self.derivation.choices.get(place).map(|&(disjunction, disjunct)| {
                let (disjunction, disjunct) = (self.formula(disjunction), self.formula(disjunct));
                Variable::Choice { disjunction, disjunct }
            });
            self.variables.push(choice.unwrap_or(Variable::Guard));
        }
        name.negated_if(lit.is_negative())
    }

    pub(super) fn into_certificate(
        self,
        facts: Vec<steps::Fact>,
        steps: Vec<steps::Step>,
    ) -> Certificate {
        let Self { logic, constant, renamed, operators, variables, .. } = self;
        Certificate { logic, constant, renamed, operators, variables, facts, steps }
    }
}

fn known_name(names: &[Option<steps::Lit>], formula: Lit) -> steps::Lit {
    let name = names[formula.variable()].expect("the root reaches every formula that is used");
    name.negated_if(formula.is_negative())
}

/// The closure stores no box, no `[[C]]` and no unequal residue but as a negation.
fn operator(stored: &Operator) -> steps::Operator {
    let side = |side: &[Monomial]| {
        side.iter()
            .map(|m| steps::Monomial(Whole(m.coefficient.clone()), m.powers.clone()))
            .collect()
    };
    match stored {
        Operator::Diamond | Operator::Box => steps::Operator::Diamond,
        Operator::Force(agents) | Operator::Allow(agents) => {
            steps::Operator::Force(agents.0.to_vec())
        }
        Operator::Compare(inequality) => steps::Operator::Compare(steps::Inequality {
            holding: side(&inequality.holding),
            failing: side(&inequality.failing),
            bound: Whole(inequality.bound.clone()),
            strict: inequality.strict,
        }),
        Operator::Congruent(congruence) => steps::Operator::Congruent(steps::Congruence {
            coefficients: congruence.holding.iter().map(|m| Whole(m.coefficient.clone())).collect(),
            modulus: Whole(congruence.modulus.clone()),
            residue: Whole(congruence.residue.clone()),
        }),
    }
}
