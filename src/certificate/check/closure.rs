//! The certificate's variables, matched against the formula and given priorities.
//!
//! Invariant: the certificate's formulas are exactly the images of the terms below the goal and the
//! assumptions, where//! the image of a variable is that of its binder, and any other term has the head of its image and
//! parts whose images are its parts. So the two evaluation games are the same up to copies, and a
//! trace is bad exactly if the least priority that it passes infinitely often is odd.

use rustc_hash::{FxHashMap, FxHashSet};

use super::failure::{Checked, Failure, VerifyError, require};
use super::graph::{OMEGA, Priority, components};
use super::terms::{Head, TRUE, Term, Terms};
use super::translate::translate;
use crate::base::budget::Budget;
use crate::certificate::steps::{Binder, Certificate, Lit, Operator, OperatorId, Variable};
use crate::syntax::Formula;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Kind {
    /// A conjunction or a fixpoint: it implies each of its parts.
    All,
    /// A disjunction.
    Any,
    /// An atom or a modal literal.
    Leaf,
    /// A choice, a guard, or no variable at all.
    NoFormula,
}

pub(super) struct Closure<'a> {
    variables: &'a [Variable],
    /// The goal.
    pub(super) root: Lit,
    pub(super) assumptions: FxHashSet<Lit>,
    /// By [`Lit::index`].
    components: Vec<usize>,
    priorities: Vec<Priority>,
}

impl<'a> Closure<'a> {
    pub(super) fn new(
        certificate: &'a Certificate,
        formula: &Formula,
        budget: &Budget,
    ) -> Result<Self, VerifyError> {
        let at_formula = |failure: Failure| failure.at("the formula");
        let (terms, tops) = translate(formula, certificate, budget).map_err(at_formula)?;
        let matching = Matching::new(certificate, formula, &terms, &tops).map_err(at_formula)?;
        let (&root, assumptions) = matching.tops.split_last().expect("there is a goal");
        let assumptions: FxHashSet<Lit> = assumptions.iter().copied().collect();
        let (components, priorities) = (Vec::new(), Vec::new());
        let mut closure =
            Self { variables: &certificate.variables, root, assumptions, components, priorities };
        for (index, variable) in closure.variables.iter().enumerate() {
            let checked = match *variable {
                Variable::Guard => Ok(()),
                Variable::Choice { disjunction, disjunct } => {
                    let is_choice = closure.kind(disjunction) == Kind::Any
                        && closure.has_part(disjunction, disjunct);
                    require(is_choice, "it is no choice of a disjunct")
                }
                _ => require(matching.is_image[index], "it is no part of the formula"),
            };
            checked.map_err(|failure| failure.at(format_args!("variable {}", index + 1)))?;
        }
        budget.spend(8 * closure.table_size())?;
        closure.rank(&matching.recurs);
        Ok(closure)
    }

    /// The length of a table that is indexed by literals.
    pub(super) fn table_size(&self) -> usize {
        2 * self.variables.len()
    }

    pub(super) fn variable(&self, lit: Lit) -> Option<&'a Variable> {
        self.variables.get(lit.variable())
    }

    pub(super) fn kind(&self, lit: Lit) -> Kind {
        match self.variable(lit) {
            Some(Variable::And(_)) if lit.is_negative() => Kind::Any,
            Some(Variable::And(_) | Variable::Least { .. }) => Kind::All,
            Some(Variable::Atom(_) | Variable::Modal { .. }) => Kind::Leaf,
            Some(Variable::Choice { .. } | Variable::Guard) | None => Kind::NoFormula,
        }
    }

    /// The conjuncts, disjuncts, unfolding or arguments.
    pub(super) fn parts(&self, lit: Lit) -> impl Iterator<Item = Lit> + Clone + use<'a> {
        self.stored_parts(lit).iter().map(move |part| part.negated_if(lit.is_negative()))
    }

    /// For anything but a modal literal, whose arguments are not in order.
    pub(super) fn has_part(&self, lit: Lit, part: Lit) -> bool {
        self.stored_parts(lit).binary_search(&part.negated_if(lit.is_negative())).is_ok()
    }

    /// The disjunction and the disjunct, if the literal says that the strategy makes this choice.
    pub(super) fn choice(&self, lit: Lit) -> Option<(Lit, Lit)> {
        match *self.variable(lit)? {
            Variable::Choice { disjunction, disjunct } if !lit.is_negative() => {
                Some((disjunction, disjunct))
            }
            _ => None,
        }
    }

    pub(super) fn is_true(&self, lit: Lit) -> bool {
        !lit.is_negative() && matches!(self.variable(lit), Some(Variable::And(f)) if f.is_empty())
    }

    pub(super) fn is_guard(&self, lit: Lit) -> bool {
        !lit.is_negative() && self.variable(lit) == Some(&Variable::Guard)
    }

    pub(super) fn priority(&self, lit: Lit) -> Priority {
        self.priorities.get(lit.index()).copied().unwrap_or(OMEGA)
    }

    /// Whether a trace can go from each of two formulas to the other.
    pub(super) fn are_connected(&self, one: Lit, other: Lit) -> bool {
        self.components.get(one.index()) == self.components.get(other.index())
    }

    fn stored_parts(&self, lit: Lit) -> &'a [Lit] {
        match self.variable(lit) {
            Some(Variable::And(parts) | Variable::Modal { arguments: parts, .. }) => parts,
            Some(Variable::Least { body, .. }) => std::slice::from_ref(body),
            _ => &[],
        }
    }

    /// A fixpoint with d later ones in its component gets 2d + 1 if it is least, and 2d + 2 if it
    /// is greatest. The latest on a cycle is its outermost. One whose variable does not occur is
    /// never that, and if it is greatest it keeps ω like all other formulas. A greatest one
    /// with no least one before it in its component outranks none, so it gets the last even number.
    fn rank(&mut self, recurs: &[bool]) {
        let positives = (0..self.variables.len()).map(Lit::positive);
        let all = positives.flat_map(|lit| [lit, !lit]);
        let edges = all.clone().flat_map(|f| self.parts(f).map(move |g| (f.index(), g.index())));
        self.components = components(self.table_size(), edges);
        let binder = |lit: Lit| match self.variable(lit)? {
            Variable::Least { binder, .. } => Some((*binder, lit)),
            _ => None,
        };
        let mut fixpoints: Vec<(Binder, Lit)> = all.filter_map(binder).collect();
        fixpoints.sort_unstable();
        let mut later: Vec<Priority> = vec![0; self.table_size()];
        self.priorities = vec![OMEGA; self.table_size()];
        for &(_, lit) in fixpoints.iter().rev() {
            let later = &mut later[self.components[lit.index()]];
            if !lit.is_negative() || recurs[lit.variable()] {
                self.priorities[lit.index()] = 2 * *later + 1 + Priority::from(lit.is_negative());
            }
            *later += 1;
        }
        let mut has_least: Vec<bool> = vec![false; self.table_size()];
        for (_, lit) in fixpoints {
            let has_least = &mut has_least[self.components[lit.index()]];
            *has_least |= !lit.is_negative();
            if !*has_least && recurs[lit.variable()] {
                self.priorities[lit.index()] = OMEGA - 1;
            }
        }
    }
}

/// Where the formula's terms are among the certificate's variables.
struct Matching {
    /// The assumptions, and then the goal.
    tops: Vec<Lit>,
    /// For each variable, whether it is the image of a term, and whether of a bound variable.
    is_image: Vec<bool>,
    recurs: Vec<bool>,
}

impl Matching {
    fn new(
        certificate: &Certificate,
        formula: &Formula,
        terms: &Terms,
        tops: &[Lit],
    ) -> Checked<Self> {
        const MISSING: &str = "it has a part that the certificate does not list";
        let listed = certificate.variables.iter().zip((0..).map(Lit::positive));
        let binders: FxHashMap<Binder, Lit> = (listed.clone())
            .filter_map(|(variable, lit)| match variable {
                Variable::Least { binder, .. } => Some((*binder, lit)),
                _ => None,
            })
            .collect();
        let listed: FxHashMap<&Variable, Lit> = listed.collect();
        let operators: FxHashMap<&Operator, OperatorId> =
            certificate.operators.iter().zip((0..).map(OperatorId)).collect();
        let is_written = |operator: &Operator| terms.operators.contains(operator);
        require(certificate.operators.iter().all(is_written), "it lacks a listed operator")?;

        let mut images: Vec<Lit> = vec![TRUE; terms.terms.len()];
        let mut is_image: Vec<bool> = vec![false; certificate.variables.len()];
        let mut recurs = is_image.clone();
        let image = |images: &[Lit], lit: Lit| images[lit.variable()].negated_if(lit.is_negative());
        for index in used_terms(terms, tops) {
            let Term { head, parts } = &terms.terms[index];
            let mut parts: Vec<Lit> = parts.iter().map(|&part| image(&images, part)).collect();
            let wanted = match *head {
                Head::Variable(binder) => {
                    images[index] = *binders.get(&binder).ok_or(MISSING)?;
                    recurs[images[index].variable()] = true;
                    continue;
                }
                Head::Atom(atom) => Variable::Atom(formula.atoms[atom.index()].clone()),
                Head::And => {
                    parts.sort_unstable();
                    parts.dedup();
                    Variable::And(parts)
                }
                Head::Modal(label, operator) => Variable::Modal {
                    label: formula.labels[label.index()].clone(),
                    operator: *operators.get(&terms.operators[operator]).ok_or(MISSING)?,
                    arguments: parts,
                },
                Head::Least(binder) => Variable::Least { binder, body: parts[0] },
            };
            // A binder has one image. So if it is listed twice, one entry is the image of nothing.
            images[index] = *listed.get(&wanted).ok_or(MISSING)?;
            is_image[images[index].variable()] = true;
        }
        Ok(Self { tops: tops.iter().map(|&top| image(&images, top)).collect(), is_image, recurs })
    }
}

/// The places of `true` and of the terms below the tops, in ascending order.
fn used_terms(terms: &Terms, tops: &[Lit]) -> impl Iterator<Item = usize> {
    let mut is_used: Vec<bool> = vec![false; terms.terms.len()];
    tops.iter().chain([&TRUE]).for_each(|top| is_used[top.variable()] = true);
    for index in (0..is_used.len()).rev() {
        if is_used[index] {
            terms.terms[index].parts.iter().for_each(|part| is_used[part.variable()] = true);
        }
    }
    (0..is_used.len()).filter(move |&index| is_used[index])
}
