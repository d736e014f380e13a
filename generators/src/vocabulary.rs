//! What differs from logic to logic: modalities, comparisons and their numbers.

use dashu::integer::UBig;
use dashu::rational::RBig;

use crate::choices::Source;
use crate::settings::Settings;
use crate::tree::{Comparison, Index, Label, Literal, Modality, Relation, Term};

/// Draws the symbols of one formula.
pub(crate) struct Vocabulary<'a, 'data> {
    pub(crate) source: Source<'a, 'data>,
    pub(crate) settings: &'a Settings,
    /// Most modalities share this label, since those of different labels cannot conflict.
    main_label: Label,
    /// Grades lie close to multiples of this, so that large ones still meet at their boundaries.
    unit: UBig,
}

impl<'a, 'data> Vocabulary<'a, 'data> {
    pub(crate) fn new(mut source: Source<'a, 'data>, settings: &'a Settings) -> Self {
        let main_label = source.between(0, settings.labels).checked_sub(1);
        let half = (UBig::ONE << settings.number_bits) >> 3;
        let unit = if half.is_zero() { UBig::ONE } else { source.big_below(&half) + half + 1u8 };
        Self { source, settings, main_label, unit }
    }

    pub(crate) fn literal(&mut self) -> Literal {
        let atom = self.source.below(self.settings.atom_count());
        Literal { atom, positive: self.source.coin() }
    }

    fn label(&mut self) -> Label {
        if self.settings.labels > 0 && self.source.one_in(4) {
            return self.source.between(0, self.settings.labels).checked_sub(1);
        }
        self.main_label
    }

    pub(crate) fn modality(&mut self, diamond: bool) -> Modality {
        let logic = self.settings.logic;
        let index = if logic.has_agents() {
            self.coalition()
        } else if logic.has_counts() && !self.source.one_in(4) {
            Index::Graded(self.label(), self.grade().into())
        } else if logic.has_probabilities() && !self.source.one_in(4) {
            Index::Graded(self.label(), self.probability())
        } else {
            Index::Plain(self.label())
        };
        Modality { diamond, index }
    }

    /// The modality that speaks of every successor.
    pub(crate) fn everywhere(&self) -> Modality {
        if self.settings.logic.has_agents() {
            Modality { diamond: true, index: Index::Coalition(0) }
        } else {
            Modality { diamond: false, index: Index::Plain(self.main_label) }
        }
    }

    /// The modality that asks least: some successor will do.
    pub(crate) fn somewhere(&self) -> Modality {
        let index = if self.settings.logic.has_agents() {
            Index::Coalition(self.everyone())
        } else {
            Index::Plain(self.main_label)
        };
        Modality { diamond: true, index }
    }

    /// The step of a CTL or ATL operator.
    pub(crate) fn path_quantifier(&mut self) -> Modality {
        if self.settings.logic.has_agents() {
            Modality { diamond: true, index: self.coalition() }
        } else {
            Modality { diamond: self.source.coin(), index: Index::Plain(None) }
        }
    }

    fn everyone(&self) -> usize {
        (1 << self.settings.agents) - 1
    }

    fn coalition(&mut self) -> Index {
        let everyone = self.everyone();
        let members = if self.source.one_in(8) { 0 } else { self.source.between(1, everyone) };
        Index::Coalition(members)
    }

    fn limit(&self) -> UBig {
        UBig::ONE << self.settings.number_bits
    }

    fn grade(&mut self) -> UBig {
        let multiple = &self.unit * self.source.below(if self.unit.is_one() { 3 } else { 4 });
        let offset = usize::from(self.source.one_in(3));
        (multiple + offset).min(self.limit())
    }

    /// A fraction strictly between 0 and 1.
    fn probability(&mut self) -> RBig {
        let denominator = self.source.big_below(&(self.limit() - 1u8)) + 2u8;
        let numerator = self.source.big_below(&(&denominator - 1u8)) + 1u8;
        RBig::from_parts(numerator.into(), denominator)
    }

    fn coefficient(&mut self) -> RBig {
        if !self.source.coin() {
            RBig::ONE
        } else if self.settings.logic.has_probabilities() && self.source.coin() {
            self.probability()
        } else {
            (self.source.big_below(&self.limit()) + 1u8).into()
        }
    }

    /// Terms with `measures` measures in all.
    fn terms(&mut self, mut measures: usize, max_degree: usize) -> Vec<Term> {
        let mut terms = Vec::new();
        while measures > 0 {
            let degree = self.source.between(1, max_degree).max(self.source.between(1, max_degree));
            let most = degree.min(measures);
            let factors = if self.source.one_in(3) { self.source.between(1, most) } else { most };
            let mut exponents = vec![1; factors];
            self.source.spread(degree - factors, &mut exponents);
            measures -= factors;
            terms.push(Term { coefficient: self.coefficient(), exponents });
        }
        terms
    }

    /// A positive constant that the terms can fall short of, and can pass.
    fn bound(&mut self, terms: &[Term]) -> RBig {
        let total = terms.iter().fold(RBig::ZERO, |sum, term| sum + &term.coefficient);
        if self.settings.logic.has_counts() {
            let range = UBig::try_from(total.ceil()).unwrap_or(UBig::ONE) * 2u8 + 1u8;
            return (self.source.big_below(&range) + 1u8).into();
        }
        let share = self.probability();
        // Products of probabilities are small, and reach their extremes at squares such as 1/4.
        let curved = terms.iter().any(|term| term.exponents.iter().sum::<usize>() > 1);
        if curved && self.source.coin() { total * share.sqr() } else { total * share }
    }

    /// A comparison with these numbers of measures on the left, at least 1, and on the right.
    pub(crate) fn comparison(&mut self, relation: Relation, measures: [usize; 2]) -> Comparison {
        let of_counts = self.settings.logic.has_counts();
        // With counts on both sides, products are undecidable.
        let degree = if of_counts && measures[1] > 0 { 1 } else { self.settings.max_degree() };
        let left = self.terms(measures[0], degree);
        let mut right = self.terms(measures[1], degree);
        if right.is_empty() || self.source.one_in(3) {
            right.push(Term { coefficient: self.bound(&left), exponents: Vec::new() });
        }
        Comparison { of_counts, label: self.label(), left, relation, right }
    }
}
