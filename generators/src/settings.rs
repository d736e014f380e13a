//! What a random formula is to be like.

use std::fmt::Display;
use std::ops::{Index, IndexMut, RangeInclusive};

use crate::Error;
use crate::choices::Source;
use crate::density::Density;
use crate::names::named;
use crate::tree::Label;

const MAX_SIZE: usize = 1_000_000;
const MAX_ASSUMPTIONS: usize = 10_000;
pub(crate) const MAX_ATOMS: usize = 10_000;

named! {
    /// The logic whose modalities a formula uses.
    Logic, "logic":
    /// `<>` and `[]` over any set of successors.
    Relational = "relational",
    /// `<>` and `[]` over a non-empty set.
    Serial = "serial",
    /// `<>` and `[]` over exactly one successor.
    Linear = "linear",
    /// `<k>` and `[k]` with whole numbers.
    Graded = "graded",
    /// Those, and comparisons of counts.
    Presburger = "presburger",
    /// `<p>` and `[p]` with probabilities.
    Probabilistic = "probabilistic",
    /// Those, and polynomial comparisons of probabilities.
    Polynomial = "polynomial",
    /// `<>` and `[]` over neighbourhoods.
    Monotone = "monotone",
    /// `<<C>>` and `[[C]]` over concurrent games.
    Coalition = "coalition",
}

/// What the modalities of a logic speak of, beyond a set of successors.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Carries {
    Nothing,
    Neighbourhoods,
    Counts,
    Probabilities,
    Coalitions,
}

/// A row of the table of logics.
struct Profile {
    carries: Carries,
    has_comparisons: bool,
    has_one_successor: bool,
}

impl Logic {
    fn profile(self) -> Profile {
        let (carries, has_comparisons, has_one_successor) = match self {
            Self::Relational | Self::Serial => (Carries::Nothing, false, false),
            Self::Monotone => (Carries::Neighbourhoods, false, false),
            Self::Linear => (Carries::Nothing, false, true),
            Self::Graded => (Carries::Counts, false, false),
            Self::Presburger => (Carries::Counts, true, false),
            Self::Probabilistic => (Carries::Probabilities, false, false),
            Self::Polynomial => (Carries::Probabilities, true, false),
            Self::Coalition => (Carries::Coalitions, false, false),
        };
        Profile { carries, has_comparisons, has_one_successor }
    }

    pub(crate) fn has_counts(self) -> bool {
        self.profile().carries == Carries::Counts
    }

    pub(crate) fn has_probabilities(self) -> bool {
        self.profile().carries == Carries::Probabilities
    }

    pub(crate) fn has_neighbourhoods(self) -> bool {
        self.profile().carries == Carries::Neighbourhoods
    }

    pub(crate) fn has_agents(self) -> bool {
        self.profile().carries == Carries::Coalitions
    }

    pub(crate) fn has_comparisons(self) -> bool {
        self.profile().has_comparisons
    }

    pub(crate) fn has_congruences(self) -> bool {
        self.has_counts() && self.has_comparisons()
    }

    pub(crate) fn has_one_successor(self) -> bool {
        self.profile().has_one_successor
    }
}

named! {
    /// How a formula is put together.
    Shape, "shape":
    /// A parity condition against a rival, so that both verdicts are common.
    Conflict = "conflict",
    /// Each operator drawn by its weight alone. Nearly all such formulas are satisfiable.
    Uniform = "uniform",
    /// A random modal CNF as an invariant, with parity conditions. Its density is clauses an atom.
    Clausal = "clausal",
    /// `A & !B` for two random parity automata, from depth 1. Its density is the random
    /// transitions of B a state and letter, and ten states of B share an atom.
    Automata = "automata",
}

impl Shape {
    /// Whether the shape has a [`Density`]. If so, any two of size, density and atoms fix the
    /// third.
    pub fn has_density(self) -> bool {
        matches!(self, Self::Clausal | Self::Automata)
    }

    /// The least alternation depth that can be asked of this shape.
    pub fn min_alternation(self) -> usize {
        usize::from(self == Self::Automata)
    }
}

named! {
    /// A syntactic class of formulas.
    Fragment, "fragment":
    /// The whole calculus, with each variable under a modality within its binder.
    Guarded = "guarded",
    /// The whole calculus, with variables anywhere.
    Unguarded = "unguarded",
    /// No fixpoints: depth 0.
    Modal = "modal",
    /// CTL operators, or ATL operators in coalition logic, as the only fixpoints: depth 0 or 1.
    Ctl = "ctl",
    /// No fixpoint depends on one of the other kind: depth 0 or 1.
    AlternationFree = "alternation-free",
    /// At most one operand of a conjunction or comparison has free variables.
    Aconjunctive = "aconjunctive",
}

impl Fragment {
    /// The greatest alternation depth that can be asked of this fragment.
    pub fn max_alternation(self) -> usize {
        match self {
            Self::Modal => 0,
            Self::Ctl | Self::AlternationFree => 1,
            Self::Guarded | Self::Unguarded | Self::Aconjunctive => 64,
        }
    }
}

named! {
    /// A production of the grammar.
    Operator, "operator":
    /// `&`
    And = "and",
    /// `|`
    Or = "or",
    /// `!`, above more than an atom.
    Not = "not",
    /// `->`
    Implies = "implies",
    /// `<->`
    Iff = "iff",
    /// `<..>` or `<<..>>`
    Diamond = "diamond",
    /// `[..]` or `[[..]]`
    Box = "box",
    /// A comparison against a constant.
    Comparison = "comparison",
    /// A comparison with measures on both sides.
    TwoSided = "two-sided",
    /// A binder beyond those that the alternation depth needs.
    Fixpoint = "fixpoint",
    /// A CTL or ATL operator.
    Temporal = "temporal",
    /// `true` or `false`, against a weight of 20 for literals.
    Constant = "constant",
}

/// How often each [`Operator`] is drawn, relative to the others: `weights[Operator::Iff] = 2`.
///
/// One of weight 0 appears only where the size, the depth or the frame of the shape needs it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Weights([u16; Operator::ALL.len()]);

impl Default for Weights {
    fn default() -> Self {
        Self(std::array::from_fn(|index| match Operator::ALL[index] {
            Operator::And | Operator::Or | Operator::Comparison => 6,
            Operator::Diamond | Operator::Box => 3,
            Operator::Fixpoint | Operator::Constant => 1,
            _ => 0,
        }))
    }
}

impl Index<Operator> for Weights {
    type Output = u16;

    fn index(&self, operator: Operator) -> &u16 {
        &self.0[operator as usize]
    }
}

impl IndexMut<Operator> for Weights {
    fn index_mut(&mut self, operator: Operator) -> &mut u16 {
        &mut self.0[operator as usize]
    }
}

/// A request for random formulas. [`Generator::new`](crate::Generator::new) checks it.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Settings {
    /// The logic.
    pub logic: Logic,
    /// Nodes of the syntax tree, with `&` and `|` binary and a negated atom as one node.
    pub size: usize,
    /// The exact alternation depth.
    pub alternation: usize,
    /// [`Shape::Conflict`] by default.
    pub shape: Shape,
    /// [`Fragment::Guarded`] by default.
    pub fragment: Fragment,
    /// How many atoms to draw from. By default 3, or more for a deep or large formula. In a
    /// shape with a density, the default follows from size and density.
    pub atoms: Option<usize>,
    /// The density, if the shape has one. By default it follows from size and atoms, and without
    /// atoms it is near the point where half the formulas are satisfiable.
    pub density: Option<Density>,
    /// How many labels to draw from besides the empty one. 0 by default. Coalition logic has none.
    pub labels: usize,
    /// How many agents to draw from in coalition logic. 2 by default.
    pub agents: usize,
    /// Grades, coefficients, moduli and denominators are at most 2 to this power. 2 by default.
    pub number_bits: usize,
    /// The greatest degree of a term. By default 2 for probabilities and 1 for counts.
    pub degree: Option<usize>,
    /// The weights of the operators.
    pub weights: Weights,
    /// Swarm testing: each formula draws its own weights, with some operators left out, and its
    /// own numbers of atoms, labels, agents, bits and degree, up to those given here.
    pub swarm: bool,
    /// How many global assumptions stand before the goal. They count towards the size. 0 by default.
    pub assumptions: usize,
    /// The logics of the labels `a`, `b` and so on, which are drawn from whatever
    /// [`labels`](Self::labels) says. If there are any, each formula starts with a header.
    pub label_logics: Vec<Logic>,
    /// Whether to draw congruences of counts. Some label must have [`Logic::Presburger`].
    pub congruences: bool,
}

impl Settings {
    /// The default settings for formulas of this logic, size and alternation depth.
    pub fn new(logic: Logic, size: usize, alternation: usize) -> Self {
        Self {
            logic,
            size,
            alternation,
            shape: Shape::Conflict,
            fragment: Fragment::Guarded,
            atoms: None,
            density: None,
            labels: 0,
            agents: 2,
            number_bits: 2,
            degree: None,
            weights: Weights::default(),
            swarm: false,
            assumptions: 0,
            label_logics: Vec::new(),
            congruences: false,
        }
    }

    /// The fewest nodes with which the grammar reaches the alternation depth and states the
    /// assumptions. A shape with a density needs more, and
    /// [`Generator::new`](crate::Generator::new) says how many.
    pub fn min_size(&self) -> usize {
        self.min_goal_size().saturating_add(self.assumptions.saturating_mul(2))
    }

    pub(crate) fn min_goal_size(&self) -> usize {
        match self.fragment {
            _ if self.alternation == 0 => 1,
            Fragment::Ctl => 2,
            Fragment::Unguarded => self.alternation.saturating_mul(3) - 1,
            _ => self.alternation.saturating_mul(3),
        }
    }

    pub(crate) fn atom_count(&self) -> usize {
        let for_size = (self.size.ilog2() as usize).saturating_sub(2);
        self.atoms.unwrap_or(for_size.max(self.alternation).max(3))
    }

    pub(crate) fn max_degree(&self, logic: Logic) -> usize {
        self.degree.unwrap_or(if logic.has_probabilities() { 2 } else { 1 })
    }

    /// How many labels there are besides the empty one.
    pub(crate) fn label_count(&self) -> usize {
        self.labels.max(self.label_logics.len())
    }

    pub(crate) fn logic_of(&self, label: Label) -> Logic {
        label.and_then(|label| self.label_logics.get(label).copied()).unwrap_or(self.logic)
    }

    pub(crate) fn logics(&self) -> impl Iterator<Item = Logic> {
        self.label_logics.iter().copied().chain([self.logic])
    }

    pub(crate) fn is_mixed(&self) -> bool {
        !self.label_logics.is_empty()
    }

    pub(crate) fn validate(&self) -> Result<(), Error> {
        let Self { size, alternation, fragment, .. } = *self;
        within("the size", size, 1..=MAX_SIZE)?;
        let depth = format_args!("the alternation depth of the {fragment} fragment");
        within(depth, alternation, 0..=fragment.max_alternation())?;
        within("the number of atoms", self.atom_count(), 1..=MAX_ATOMS)?;
        within("the number of labels", self.label_count(), 0..=100)?;
        within("the number of agents", self.agents, 1..=16)?;
        within("the number of bits", self.number_bits, 1..=1024)?;
        within("the degree", self.max_degree(self.logic), 1..=16)?;
        self.validate_extensions()?;
        if self.shape.has_density() {
            return self.validate_with_density();
        }
        if self.density.is_some() {
            let shape = self.shape;
            return Err(Error(format!(
                "the {shape} shape has no density; clausal and automata do"
            )));
        }
        let needed = self.min_size();
        if needed > size + size / 10 && self.assumptions > 0 {
            return Err(Error(format!(
                "size {size} is too small for alternation depth {alternation} and {} \
                 assumptions, which need size {needed}",
                self.assumptions
            )));
        } else if needed > size + size / 10 {
            return Err(Error(format!(
                "size {size} is too small for alternation depth {alternation}, \
                 which needs size {needed}: a binder, a use and an operator for each level"
            )));
        }
        Ok(())
    }

    fn validate_extensions(&self) -> Result<(), Error> {
        within("the number of assumptions", self.assumptions, 0..=MAX_ASSUMPTIONS)?;
        let is_extended = self.assumptions > 0 || self.is_mixed() || self.congruences;
        let cause = if self.is_mixed() && self.logics().any(Logic::has_agents) {
            "coalition logic does not mix with other logics"
        } else if self.congruences && !self.logics().any(Logic::has_congruences) {
            "congruences need presburger logic, for the formula or for a label"
        } else if self.shape == Shape::Automata && is_extended {
            "the automata shape has no assumptions, label logics or congruences; the others do"
        } else if self.shape == Shape::Clausal && self.congruences && !self.logic.has_congruences()
        {
            "in the clausal shape, congruences need presburger logic for the whole formula"
        } else {
            return Ok(());
        };
        Err(Error(cause.to_owned()))
    }

    fn validate_with_density(&self) -> Result<(), Error> {
        let Self { shape, fragment, .. } = *self;
        self.density.map(Density::validate).transpose()?;
        let has_fragment = match fragment {
            Fragment::Guarded | Fragment::AlternationFree => true,
            Fragment::Modal => shape.min_alternation() == 0,
            _ => false,
        };
        if !has_fragment {
            return Err(Error(format!(
                "the {shape} shape has no {fragment} fragment; conflict and uniform do"
            )));
        }
        let depth = format_args!("the alternation depth of the {shape} shape");
        within(depth, self.alternation, shape.min_alternation()..=fragment.max_alternation())?;
        if self.weights != Weights::default() {
            return Err(Error(format!(
                "the {shape} shape has no weights; conflict and uniform do"
            )));
        }
        Ok(())
    }

    /// The settings of one member of the swarm.
    pub(crate) fn swarm_member(&self, source: &mut Source) -> Self {
        let mut member = self.clone();
        for &operator in Operator::ALL {
            let usual = Weights::default()[operator].max(1);
            member.weights[operator] = usual * source.pick(&[1, 0, 0, 1, 2, 3]);
        }
        let atoms = self.atom_count();
        member.atoms = Some(source.between(atoms.min(2), atoms));
        member.labels = if source.coin() { source.between(0, self.labels) } else { 0 };
        member.agents = source.between(1, self.agents);
        let degree = self.logics().map(|logic| self.max_degree(logic)).fold(1, usize::max);
        member.degree = Some(source.between(1, degree));
        // Small numbers are where the boundary cases are.
        let bits = if source.one_in(4) { self.number_bits } else { self.number_bits.min(2) };
        member.number_bits = source.between(1, bits);
        member
    }
}

pub(crate) fn within(
    what: impl Display,
    value: usize,
    range: RangeInclusive<usize>,
) -> Result<(), Error> {
    if range.contains(&value) {
        return Ok(());
    }
    let (low, high) = range.into_inner();
    let allowed = if low == high { low.to_string() } else { format!("from {low} to {high}") };
    Err(Error(format!("{what} must be {allowed}, not {value}")))
}
