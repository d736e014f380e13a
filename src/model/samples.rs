//! Seeded random models and formulas for tests. Any model fits any formula of its [`Setting`].
//!
//! The formulas share open and closed nodes, and put variables under any even number of negations,
//! which text from the generators does not.

use rand::Rng;
use rand::seq::IndexedRandom;

use super::structure::{Edge, Game, Model, Neighbourhood, State, StateId, Successors};
use crate::base::logic::{Branching, LabelLogics, Logic};
use crate::number::{Rational, Real};
use crate::syntax::builder::Builder;
use crate::syntax::tree::{
    AtomId, Coalition, Comparison, Connective, Extremum, Factor, Formula, Grade, LabelId, Modality,
    Node, NodeId, Relation, Temporal, Term, VariableId,
};

const ATOMS: [&str; 2] = ["p", "q"];
const LABELS: [&str; 2] = ["", "a"];
const AGENTS: u32 = 3;

/// A logic converts to the setting that has it alone, without assumptions or congruences.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Setting {
    /// One for each label.
    logics: [Logic; 2],
    is_extended: bool,
}

impl From<Logic> for Setting {
    fn from(logic: Logic) -> Self {
        Self { logics: [logic; 2], is_extended: false }
    }
}

impl Setting {
    /// Every pair of logics that can be mixed, with assumptions and congruences.
    pub(crate) fn extended() -> impl Iterator<Item = Self> {
        let pairs =
            Logic::ALL.iter().flat_map(|&one| Logic::ALL.iter().map(move |&other| [one, other]));
        let mixes = |[one, other]: &[Logic; 2]| one.has_agents() == other.has_agents();
        pairs.filter(mixes).map(|logics| Self { logics, is_extended: true })
    }

    fn label_logics(self) -> LabelLogics {
        let [usual, own] = self.logics;
        LabelLogics::new(usual, (own != usual).then_some((LABELS[1], own))).unwrap()
    }
}

pub(crate) fn random_model(
    setting: impl Into<Setting>,
    states: usize,
    rng: &mut impl Rng,
) -> Model {
    let setting = setting.into();
    let state = |_| State {
        atoms: (0..ATOMS.len()).filter(|_| rng.random()).map(AtomId::new).collect(),
        successors: random_successors(setting, states, rng),
    };
    let (atoms, labels) = (ATOMS.map(String::from).into(), LABELS.map(String::from).into());
    let states = (0..states).map(state).collect();
    Model {
        logic: setting.logics[0],
        label_logics: setting.label_logics(),
        initial: StateId::default(),
        atoms,
        labels,
        states,
    }
}

fn random_successors(setting: Setting, states: usize, rng: &mut impl Rng) -> Successors {
    let targets = |count: usize, rng: &mut dyn rand::RngCore| -> Vec<StateId> {
        (0..count).map(|_| StateId::new(rng.random_range(0..states))).collect()
    };
    if setting.logics[0].has_agents() {
        let moves: Vec<u32> = (0..AGENTS).map(|_| *[1, 1, 2, 2, 3].choose(rng).unwrap()).collect();
        let outcomes = targets(moves.iter().product::<u32>() as usize, rng);
        return Successors::Game(Box::new(Game { moves, outcomes }));
    }
    let (mut edges, mut family) = (Vec::new(), Vec::new());
    for label in [1, 0].map(LabelId::new) {
        let logic = setting.logics[label.index()];
        let fewest = usize::from(super::frame::is_total(logic));
        let count = if logic.has_one_successor() { 1 } else { rng.random_range(fewest..4) };
        let is_weighted = logic.has_numbers();
        let shares: Vec<u32> =
            (0..count).map(|_| if is_weighted { rng.random_range(1..3) } else { 1 }).collect();
        let total = if logic.has_probabilities() { shares.iter().sum() } else { 1 };
        for (share, to) in shares.into_iter().zip(targets(count, rng)) {
            let states = targets(rng.random_range(0..4), rng);
            if logic.branching() == Branching::Neighbourhoods {
                family.push(Neighbourhood { label, states });
            } else {
                edges.push(Edge { to, label, weight: Real::Rational(fraction(share, total)) });
            }
        }
    }
    Successors::Labelled { edges, family }
}

fn fraction(numerator: u32, denominator: u32) -> Rational {
    Rational::from_parts(numerator.into(), denominator.into())
}

pub(crate) fn random_formula(
    setting: impl Into<Setting>,
    size: usize,
    rng: &mut impl Rng,
) -> Formula {
    let setting = setting.into();
    let count = if setting.is_extended { rng.random_range(0..3) } else { 0 };
    let mut drawing = Drawing { setting, rng, builder: Builder::new(), reusable: Vec::new() };
    drawing.builder.label_logics = setting.label_logics();
    let goal = drawing.formula(size, &[], false);
    // A disjunction holds at every state more often.
    let assumptions = Vec::from_iter((0..count).map(|_| {
        let [f, g] = [(); 2].map(|()| drawing.formula(size / 2, &[], false));
        drawing.builder.push(Node::Binary(Connective::Or, f, g))
    }));
    let root = drawing.builder.assuming(&assumptions, goal);
    drawing.builder.finish(root, setting.logics[0], AGENTS).unwrap()
}

/// The variables in scope, each with whether its binder is negated.
type Scope = [Binding];
type Binding = (VariableId, bool);

struct Drawing<'a, R> {
    setting: Setting,
    rng: &'a mut R,
    builder: Builder,
    /// Nodes, each with the scope and the sign in which it was drawn.
    reusable: Vec<(NodeId, Vec<Binding>, bool)>,
}

impl<R: Rng> Drawing<'_, R> {
    fn formula(&mut self, size: usize, scope: &Scope, negated: bool) -> NodeId {
        if let Some((node, old_scope, old_sign)) = self.reusable.choose(self.rng)
            && (old_scope.is_empty() || (scope.starts_with(old_scope) && *old_sign == negated))
            && self.rng.random_ratio(1, 6)
        {
            return *node;
        }
        let node =
            if size <= 1 { self.leaf(scope, negated) } else { self.inner(size, scope, negated) };
        let node = self.builder.push(node);
        self.reusable.push((node, scope.to_vec(), negated));
        node
    }

    fn leaf(&mut self, scope: &Scope, negated: bool) -> Node {
        match (scope.choose(self.rng), self.rng.random_range(0..12)) {
            (Some(&(variable, sign)), 4..) if sign == negated => Node::Variable(variable),
            (Some(&(variable, _)), 4..) => Node::Not(self.builder.push(Node::Variable(variable))),
            (_, 0) => Node::Constant(self.rng.random()),
            _ => Node::Atom(self.builder.atom(ATOMS.choose(self.rng).unwrap())),
        }
    }

    fn inner(&mut self, size: usize, scope: &Scope, negated: bool) -> Node {
        let left = self.rng.random_range(1..size);
        let pair = |this: &mut Self, scope: &Scope, flip: bool| {
            (this.formula(left, scope, negated != flip), this.formula(size - left, scope, negated))
        };
        let compares = self.setting.logics.into_iter().any(Logic::has_comparisons);
        match self.rng.random_range(0..24) {
            0..2 => Node::Not(self.formula(size - 1, scope, !negated)),
            kind @ 2..10 => {
                let (connective, scope) = match kind {
                    2 => (Connective::Iff, &[][..]),
                    3 => (Connective::Implies, scope),
                    4..7 => (Connective::And, scope),
                    _ => (Connective::Or, scope),
                };
                let (left, right) = pair(self, scope, connective == Connective::Implies);
                Node::Binary(connective, left, right)
            }
            10..16 => {
                let variable = self.builder.variable("X");
                let body =
                    self.formula(size - 1, &[scope, &[(variable, negated)]].concat(), negated);
                let extremum = *[Extremum::Least, Extremum::Greatest].choose(self.rng).unwrap();
                Node::Fixpoint(extremum, variable, body)
            }
            16..18 if self.has_paths() => {
                let (f, g) = pair(self, scope, false);
                let paths = [Temporal::Finally(g), Temporal::Globally(g), Temporal::Until(f, g)];
                let paths = [&paths[..], &[Temporal::WeakUntil(f, g), Temporal::Release(f, g)]];
                Node::Temporal(self.modality(true), *paths.concat().choose(self.rng).unwrap())
            }
            18..21 if compares => Node::Comparison(Box::new(self.comparison(size, scope, negated))),
            _ => Node::Modal(self.modality(false), self.formula(size - 1, scope, negated)),
        }
    }

    fn has_paths(&self) -> bool {
        self.setting.logics[0].branching() != Branching::Neighbourhoods
    }

    /// A label whose logic fits, with that logic.
    fn label(&mut self, fits: fn(Logic) -> bool) -> (LabelId, Logic) {
        let drawn =
            usize::from(self.rng.random_ratio(1, if self.setting.is_extended { 2 } else { 5 }));
        let place = if fits(self.setting.logics[drawn]) { drawn } else { 1 - drawn };
        (self.builder.label(LABELS[place]), self.setting.logics[place])
    }

    fn number(&mut self, logic: Logic) -> Rational {
        fraction(self.rng.random_range(0..4), if logic.has_counts() { 1 } else { 3 })
    }

    fn modality(&mut self, plain: bool) -> Modality {
        if self.setting.logics[0].has_agents() {
            let agents = Coalition((1..=AGENTS).filter(|_| self.rng.random()).collect());
            return if self.rng.random() {
                Modality::Force(agents)
            } else {
                Modality::Allow(agents)
            };
        }
        let (label, logic) =
            if plain { (LabelId::default(), Logic::Relational) } else { self.label(|_| true) };
        let has_grades = logic.has_numbers();
        let grade = match self.rng.random_range(0..20) {
            0 if has_grades => Grade::Infinite,
            6.. if has_grades => Grade::Finite(Box::new(self.number(logic))),
            _ => Grade::Plain,
        };
        if self.rng.random() {
            Modality::Diamond(label, grade)
        } else {
            Modality::Box(label, grade)
        }
    }

    fn comparison(&mut self, size: usize, scope: &Scope, negated: bool) -> Comparison {
        use Relation::{AtLeast, AtMost, Equal, Greater, Less};
        let (label, logic) = self.label(Logic::has_comparisons);
        let divides = self.setting.is_extended && logic.has_counts() && self.rng.random();
        let relation = match divides {
            true => Relation::Congruent(
                (*[1, 2, 2, 3, 3, 4, 5, 1u128 << 64].choose(self.rng).unwrap()).into(),
            ),
            false => [Less, AtMost, Equal, AtLeast, Greater].choose(self.rng).unwrap().clone(),
        };
        let scope = if divides || relation == Equal { &[] } else { scope };
        let left_sign = negated != matches!(relation, Less | AtMost);
        let is_two_sided = self.rng.random_ratio(1, 3);
        let is_product =
            self.rng.random_ratio(1, 4) && !divides && !(is_two_sided && logic.has_counts());
        let factor = |this: &mut Self, negated| Factor {
            argument: this.formula(size / 2, scope, negated),
            exponent: if is_product { this.rng.random_range(1..3) } else { 1 },
        };
        let first = (0..=usize::from(is_product)).map(|_| factor(self, left_sign)).collect();
        let second = vec![factor(self, left_sign != is_two_sided)];
        let term = |coefficient, factors| Term { coefficient, factors };
        let mut left = vec![term(fraction(self.rng.random_range(1..3), 1), first)];
        let mut right = vec![term(self.number(logic), Vec::new())];
        (if is_two_sided { &mut right } else { &mut left }).push(term(Rational::ONE, second));
        Comparison { label, left, relation, right }
    }
}
