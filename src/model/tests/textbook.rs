//! The semantics as a textbook gives it: sets of states, and fixpoints by iteration.

use crate::model::structure::{Game, Model, StateId, Successors};
use crate::number::Rational;
use crate::syntax::tree::{
    Coalition, Connective, Extremum, Formula, Grade, LabelId, Modality, Node, NodeId, Relation,
    Temporal, Term,
};

type Set = Vec<bool>;

/// Whether the formula holds, for each state.
pub(super) fn extension(formula: &Formula, model: &Model) -> Set {
    Textbook { formula, model }.meaning(formula.root(), &vec![Set::new(); formula.variables.len()])
}

struct Textbook<'a> {
    formula: &'a Formula,
    model: &'a Model,
}

impl Textbook<'_> {
    fn set(&self, member: impl Fn(usize) -> bool) -> Set {
        (0..self.model.states.len()).map(member).collect()
    }

    fn iterate(&self, start: bool, next: impl Fn(&Set) -> Set) -> Set {
        let mut current = self.set(|_| start);
        loop {
            let following = next(&current);
            if following == current {
                return current;
            }
            current = following;
        }
    }

    fn meaning(&self, node: NodeId, values: &[Set]) -> Set {
        let of = |node: &NodeId| self.meaning(*node, values);
        match self.formula.node(node) {
            Node::Constant(value) => self.set(|_| *value),
            Node::Atom(atom) => self.set(|s| {
                let mut names = self.model.states[s].atoms.iter();
                names.any(|a| self.model.atoms[a.index()] == self.formula.atoms[atom.index()])
            }),
            Node::Variable(variable) => values[variable.index()].clone(),
            Node::Not(f) => complement(&of(f)),
            Node::Binary(connective, f, g) => {
                let (f, g) = (of(f), of(g));
                self.set(|s| match connective {
                    Connective::And => f[s] && g[s],
                    Connective::Or => f[s] || g[s],
                    Connective::Implies => !f[s] || g[s],
                    Connective::Iff => f[s] == g[s],
                })
            }
            Node::Fixpoint(extremum, variable, body) => {
                self.iterate(*extremum == Extremum::Greatest, |current| {
                    let mut values = values.to_vec();
                    values[variable.index()].clone_from(current);
                    self.meaning(*body, &values)
                })
            }
            Node::Modal(modality, f) => self.step(modality, &of(f)),
            Node::Temporal(modality, path) => {
                let (f, g) = match path {
                    Temporal::Finally(g) => (self.set(|_| true), of(g)),
                    Temporal::Globally(f) => (of(f), self.set(|_| false)),
                    Temporal::Until(f, g) | Temporal::WeakUntil(f, g) | Temporal::Release(f, g) => {
                        (of(f), of(g))
                    }
                };
                self.iterate(!matches!(path, Temporal::Finally(_) | Temporal::Until(..)), |z| {
                    let next = self.step(modality, z);
                    self.set(|s| match path {
                        Temporal::Release(..) => g[s] && (f[s] || next[s]),
                        _ => g[s] || (f[s] && next[s]),
                    })
                })
            }
            Node::Comparison(comparison) => {
                let left = self.sum(&comparison.left, comparison.label, values);
                let right = self.sum(&comparison.right, comparison.label, values);
                self.set(|s| match &comparison.relation {
                    Relation::Less => left[s] < right[s],
                    Relation::AtMost => left[s] <= right[s],
                    Relation::Equal => left[s] == right[s],
                    Relation::AtLeast => left[s] >= right[s],
                    Relation::Greater => left[s] > right[s],
                    Relation::Congruent(modulus) => ((&left[s] - &right[s]) / modulus).is_int(),
                })
            }
            Node::Assume(f, rest) => {
                let (is_met, rest) = (!of(f).contains(&false), of(rest));
                self.set(|s| is_met && rest[s])
            }
        }
    }

    fn sum(&self, terms: &[Term], label: LabelId, values: &[Set]) -> Vec<Rational> {
        let mut totals = vec![Rational::ZERO; self.model.states.len()];
        for term in terms {
            let sets: Vec<Set> =
                term.factors.iter().map(|factor| self.meaning(factor.argument, values)).collect();
            for (s, total) in totals.iter_mut().enumerate() {
                let powers = (term.factors.iter().zip(&sets))
                    .map(|(factor, set)| self.weight(s, label, set).pow(factor.exponent as _));
                *total += powers.fold(term.coefficient.clone(), |product, power| product * power);
            }
        }
        totals
    }

    fn is_named(&self, found: LabelId, wanted: LabelId) -> bool {
        self.model.labels[found.index()] == self.formula.labels[wanted.index()]
    }

    fn weight(&self, s: usize, label: LabelId, set: &Set) -> Rational {
        let edges = self.model.states[s].successors.edges();
        let inside = edges.iter().filter(|e| self.is_named(e.label, label) && set[e.to.index()]);
        inside.fold(Rational::ZERO, |sum, edge| sum + edge.weight.as_rational().unwrap())
    }

    fn step(&self, modality: &Modality, f: &Set) -> Set {
        let not_f = complement(f);
        let has = |state: &StateId| f[state.index()];
        let exceeds = |weight: Rational, grade: &Grade| match grade {
            Grade::Plain => weight > Rational::ZERO,
            Grade::Finite(grade) => weight > **grade,
            Grade::Infinite => false,
        };
        let is_monotone = self.formula.logic_of(modality.label()) == crate::Logic::Monotone;
        self.set(|s| match (modality, &self.model.states[s].successors) {
            (Modality::Diamond(label, _), Successors::Labelled { family, .. }) if is_monotone => {
                (family.iter()).all(|n| !self.is_named(n.label, *label) || n.states.iter().any(has))
            }
            (Modality::Box(label, _), Successors::Labelled { family, .. }) if is_monotone => {
                family.iter().any(|n| self.is_named(n.label, *label) && n.states.iter().all(has))
            }
            (Modality::Diamond(label, grade), _) => exceeds(self.weight(s, *label, f), grade),
            (Modality::Box(label, grade), _) => !exceeds(self.weight(s, *label, &not_f), grade),
            (Modality::Force(agents), Successors::Game(game)) => {
                (0..game.outcomes.len()).any(|own| completions(game, agents, own).all(has))
            }
            (Modality::Allow(agents), Successors::Game(game)) => {
                (0..game.outcomes.len()).all(|own| completions(game, agents, own).any(has))
            }
            _ => unreachable!(),
        })
    }
}

fn complement(set: &Set) -> Set {
    set.iter().map(|member| !member).collect()
}

/// The outcomes of the joint moves in which the coalition moves as it does in `own`.
fn completions<'a>(
    game: &'a Game,
    coalition: &'a Coalition,
    own: usize,
) -> impl Iterator<Item = &'a StateId> {
    let move_of = |joint: usize, agent: u32| {
        let later: u32 = game.moves[agent as usize..].iter().product();
        joint as u32 / later % game.moves[agent as usize - 1]
    };
    let agrees = move |joint| coalition.0.iter().all(|&a| move_of(joint, a) == move_of(own, a));
    game.outcomes.iter().enumerate().filter(move |&(joint, _)| agrees(joint)).map(|(_, to)| to)
}
