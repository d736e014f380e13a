//! Changes of one detail that make a formula weaker, or stronger, in every model.
//!
//! Invariant: the node changes in the direction asked for if it stands positively, and in the
//! other if negatively. A node that stands both ways is left alone.

use rand::Rng;
use rand::seq::{IndexedRandom, SliceRandom};

use super::Random;
use crate::base::logic::{Branching, Logic};
use crate::number::{Integer, Rational};
use crate::syntax::Formula;
use crate::syntax::tree::{
    Coalition, Comparison, Connective, Extremum, Grade, Modality, Node, NodeId, Relation, Sign,
    Temporal,
};
use crate::testing::rewrite::{ids, replace};

/// A formula that follows from this one, unless no detail allows it.
pub(crate) fn weaken(formula: &Formula, random: &mut Random) -> Option<Formula> {
    shift(formula, true, random)
}

/// A formula from which this one follows, unless no detail allows it.
pub(super) fn strengthen(formula: &Formula, random: &mut Random) -> Option<Formula> {
    shift(formula, false, random)
}

fn shift(formula: &Formula, weaker: bool, random: &mut Random) -> Option<Formula> {
    let signs = formula.signs();
    let mut sites: Vec<NodeId> =
        ids(formula).filter(|id| signs[id.index()] != Sign::Both).collect();
    sites.shuffle(random);
    // Binders and numbers make the finest differences, so they mostly go first.
    if random.random_ratio(3, 4) {
        sites.sort_by_key(|&id| matches!(formula.node(id), Node::Binary(..) | Node::Atom(_)));
    }
    let (site, node) = sites.into_iter().find_map(|id| {
        let weaker = weaker == (signs[id.index()] == Sign::Positive);
        Some((id, Shift { formula, weaker, random }.node(id)?))
    })?;
    // `mu X. nu Y. f` implies `nu Y. mu X. f`, which is a finer step than to `nu X. nu Y. f`.
    if let (&Node::Fixpoint(from, outer, body), &Node::Fixpoint(to, ..)) =
        (formula.node(site), &node)
        && let &Node::Fixpoint(kind, inner, core) = formula.node(body)
        && kind == to
        && random.random()
    {
        return replace(formula, |builder, id| {
            let below = (id == site).then(|| builder.push(Node::Fixpoint(from, outer, core)))?;
            Some(builder.push(Node::Fixpoint(to, inner, below)))
        });
    }
    replace(formula, |builder, id| (id == site).then(|| builder.push(node.clone())))
}

struct Shift<'a> {
    formula: &'a Formula,
    weaker: bool,
    random: &'a mut Random,
}

impl Shift<'_> {
    fn node(&mut self, id: NodeId) -> Option<Node> {
        let weaker = self.weaker;
        let (from, to) = self.ordered(Extremum::Least, Extremum::Greatest);
        let (both, either) = self.ordered(Connective::And, Connective::Or);
        Some(match *self.formula.node(id) {
            Node::Atom(_) => Node::Constant(weaker),
            Node::Binary(connective, f, g) if connective == both => Node::Binary(either, f, g),
            Node::Fixpoint(kind, variable, f) if kind == from => Node::Fixpoint(to, variable, f),
            Node::Modal(ref modality, f) => Node::Modal(self.modality(modality)?, f),
            Node::Temporal(ref step, temporal) => {
                let temporal = match temporal {
                    Temporal::Globally(f) if weaker => Temporal::Finally(f),
                    Temporal::Finally(f) if !weaker => Temporal::Globally(f),
                    Temporal::Until(f, g) if weaker => Temporal::WeakUntil(f, g),
                    Temporal::WeakUntil(f, g) if !weaker => Temporal::Until(f, g),
                    _ => return None,
                };
                Node::Temporal(step.clone(), temporal)
            }
            Node::Assume(_, rest) if weaker => self.formula.node(rest).clone(),
            Node::Comparison(ref comparison) => {
                Node::Comparison(self.comparison(comparison)?.into())
            }
            _ => return None,
        })
    }

    /// What a detail changes from, and to.
    fn ordered<T>(&self, strong: T, weak: T) -> (T, T) {
        if self.weaker { (strong, weak) } else { (weak, strong) }
    }

    fn modality(&mut self, modality: &Modality) -> Option<Modality> {
        let logic = self.formula.logic_of(modality.label());
        let serial = logic.branching() == Branching::Set && !logic.allows_dead_ends();
        Some(match modality {
            Modality::Box(label, _) if serial && self.weaker => {
                Modality::Diamond(*label, Grade::Plain)
            }
            Modality::Diamond(label, _) if serial && !self.weaker => {
                Modality::Box(*label, Grade::Plain)
            }
            Modality::Diamond(label, grade) => {
                Modality::Diamond(*label, self.grade(logic, grade, !self.weaker)?)
            }
            Modality::Box(label, grade) => {
                Modality::Box(*label, self.grade(logic, grade, self.weaker)?)
            }
            Modality::Force(agents) => Modality::Force(self.coalition(agents, self.weaker)?),
            Modality::Allow(agents) => Modality::Allow(self.coalition(agents, !self.weaker)?),
        })
    }

    fn grade(&mut self, logic: Logic, grade: &Grade, up: bool) -> Option<Grade> {
        let number = match grade {
            Grade::Plain if logic.has_numbers() => &Rational::ZERO,
            Grade::Finite(number) => number,
            _ => return None,
        };
        let moved = self.number(logic, number, up)?;
        (logic.has_counts() || moved <= Rational::ONE).then(|| Grade::Finite(Box::new(moved)))
    }

    fn number(&mut self, logic: Logic, number: &Rational, up: bool) -> Option<Rational> {
        let parts = if logic.has_counts() { 1 } else { self.random.random_range(2..=6) };
        let step = Rational::from_parts(1.into(), u32::into(parts));
        let moved = if up { number + step } else { number - step };
        (moved >= Rational::ZERO).then_some(moved)
    }

    fn coalition(&mut self, Coalition(members): &Coalition, larger: bool) -> Option<Coalition> {
        let everyone = 1..=self.formula.agents;
        let movable: Vec<u32> =
            everyone.clone().filter(|a| members.contains(a) != larger).collect();
        let moved = *movable.choose(self.random)?;
        Some(Coalition(everyone.filter(|a| members.contains(a) != (*a == moved)).collect()))
    }

    /// A congruence implies that modulo a divisor, and follows from an equation.
    fn congruence(&mut self, modulus: &Integer) -> Option<Relation> {
        if self.weaker {
            let factor = (2..10).map(Integer::from).find(|factor| (modulus % factor).is_zero());
            return (!modulus.is_one())
                .then(|| Relation::Congruent(modulus / factor.as_ref().unwrap_or(modulus)));
        }
        Some(match self.random.random_range(1..4u8) {
            1 => Relation::Equal,
            factor => Relation::Congruent(modulus * factor),
        })
    }

    fn comparison(&mut self, comparison: &Comparison) -> Option<Comparison> {
        let mut shifted = comparison.clone();
        let (from_above, to_above) = self.ordered(Relation::Greater, Relation::AtLeast);
        let (from_below, to_below) = self.ordered(Relation::Less, Relation::AtMost);
        match comparison.relation.clone() {
            Relation::Congruent(modulus) => shifted.relation = self.congruence(&modulus)?,
            Relation::Equal if self.weaker => shifted.relation = Relation::AtLeast,
            Relation::Equal => return None,
            relation if relation == from_above && self.random.random() => {
                shifted.relation = to_above
            }
            relation if relation == from_below && self.random.random() => {
                shifted.relation = to_below
            }
            relation => {
                let right_is_larger = matches!(relation, Relation::Less | Relation::AtMost);
                let coefficient = &mut shifted.right.last_mut()?.coefficient;
                let logic = self.formula.logic_of(comparison.label);
                *coefficient = self.number(logic, coefficient, right_is_larger == self.weaker)?;
            }
        }
        Some(shifted)
    }
}
