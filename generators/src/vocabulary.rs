//! What differs from logic to logic: modalities, comparisons and their numbers.

use dashu::integer::UBig;
use dashu::rational::RBig;

use crate::choices::Source;
use crate::settings::{Logic, Settings};
use crate::tree::{Comparison, Index, Label, Literal, Modality, Relation, Term};

/// Draws the symbols of one formula.
pub(crate) struct Vocabulary<'a, 'data> {
    pub(crate) source: Source<'a, 'data>,
    pub(crate) settings: &'a Settings,
    /// Most modalities share this label, since those of different labels cannot conflict.
    main_label: Label,
    /// Grades lie close to multiples of this, so that large ones still meet at their boundaries.
    unit: UBig,
    /// Most congruences share this modulus, since those of coprime ones cannot conflict.
    main_modulus: UBig,
}

impl<'a, 'data> Vocabulary<'a, 'data> {
    pub(crate) fn new(mut source: Source<'a, 'data>, settings: &'a Settings) -> Self {
        let main_label = if settings.is_mixed() && !source.one_in(4) {
            Some(source.below(settings.label_logics.len()))
        } else {
            source.between(0, settings.label_count()).checked_sub(1)
        };
        let half = (UBig::ONE << settings.number_bits) >> 3;
        let unit = if half.is_zero() { UBig::ONE } else { source.big_below(&half) + half + 1u8 };
        let mut words = Self { source, settings, main_label, unit, main_modulus: UBig::ONE };
        if settings.congruences {
            words.main_label = words.label_with(main_label, Logic::has_congruences);
            words.main_modulus = words.above_one();
        }
        words
    }

    pub(crate) fn literal(&mut self) -> Literal {
        let atom = self.source.below(self.settings.atom_count());
        Literal { atom, positive: self.source.coin() }
    }

    fn label(&mut self) -> Label {
        let (labels, odds) =
            (self.settings.label_count(), if self.settings.is_mixed() { 3 } else { 4 });
        if labels > 0 && self.source.one_in(odds) {
            return self.source.between(0, labels).checked_sub(1);
        }
        self.main_label
    }

    /// The preferred label if its logic fits, and otherwise any whose logic does.
    fn label_with(&mut self, preferred: Label, fits: fn(Logic) -> bool) -> Label {
        let fits = |label: &Label| fits(self.settings.logic_of(*label));
        if fits(&preferred) {
            return preferred;
        }
        let labels = (0..=self.settings.label_count()).map(|label| label.checked_sub(1));
        self.source.pick(&labels.filter(fits).collect::<Vec<Label>>())
    }

    /// Where logics are mixed, a symbol's label comes first and gives it its logic. Elsewhere it is
    /// drawn after the numbers, which is what the seeds of such formulas mean.
    fn early_label(&mut self, fits: fn(Logic) -> bool) -> (Option<Label>, Logic) {
        if !self.settings.is_mixed() {
            return (None, self.settings.logic);
        }
        let preferred = self.label();
        let label = self.label_with(preferred, fits);
        (Some(label), self.settings.logic_of(label))
    }

    pub(crate) fn modality(&mut self, diamond: bool) -> Modality {
        let (early, logic) = self.early_label(|_| true);
        self.modality_of(logic, early, diamond)
    }

    pub(crate) fn modality_under(&mut self, label: Label, diamond: bool) -> Modality {
        self.modality_of(self.settings.logic_of(label), Some(label), diamond)
    }

    fn modality_of(&mut self, logic: Logic, early: Option<Label>, diamond: bool) -> Modality {
        let label = |words: &mut Self| early.unwrap_or_else(|| words.label());
        let index = if logic.has_agents() {
            self.coalition()
        } else if logic.has_counts() && !self.source.one_in(4) {
            Index::Graded(label(self), self.grade().into())
        } else if logic.has_probabilities() && !self.source.one_in(4) {
            Index::Graded(label(self), self.probability())
        } else {
            Index::Plain(label(self))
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

    pub(crate) fn limit(&self) -> UBig {
        UBig::ONE << self.settings.number_bits
    }

    fn grade(&mut self) -> UBig {
        let multiple = &self.unit * self.source.below(if self.unit.is_one() { 3 } else { 4 });
        let offset = usize::from(self.source.one_in(3));
        (multiple + offset).min(self.limit())
    }

    /// From 2 to the limit.
    fn above_one(&mut self) -> UBig {
        self.source.big_below(&(self.limit() - 1u8)) + 2u8
    }

    /// A fraction strictly between 0 and 1.
    fn probability(&mut self) -> RBig {
        let denominator = self.above_one();
        let numerator = self.source.big_below(&(&denominator - 1u8)) + 1u8;
        RBig::from_parts(numerator.into(), denominator)
    }

    fn coefficient(&mut self, logic: Logic) -> RBig {
        if !self.source.coin() {
            RBig::ONE
        } else if logic.has_probabilities() && self.source.coin() {
            self.probability()
        } else {
            (self.source.big_below(&self.limit()) + 1u8).into()
        }
    }

    /// Terms with `measures` measures in all.
    fn terms(&mut self, logic: Logic, mut measures: usize, max_degree: usize) -> Vec<Term> {
        let mut terms = Vec::new();
        while measures > 0 {
            let degree = self.source.between(1, max_degree).max(self.source.between(1, max_degree));
            let most = degree.min(measures);
            let factors = if self.source.one_in(3) { self.source.between(1, most) } else { most };
            let mut exponents = vec![1; factors];
            self.source.spread(degree - factors, &mut exponents);
            measures -= factors;
            terms.push(Term { coefficient: self.coefficient(logic), exponents });
        }
        terms
    }

    /// A positive constant that the terms can fall short of, and can pass.
    fn bound(&mut self, logic: Logic, terms: &[Term]) -> RBig {
        let total = terms.iter().fold(RBig::ZERO, |sum, term| sum + &term.coefficient);
        if logic.has_counts() {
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
        let (early, logic) = self.early_label(Logic::has_comparisons);
        let of_counts = logic.has_counts();
        // With counts on both sides, products are undecidable.
        let degree = if of_counts && measures[1] > 0 { 1 } else { self.settings.max_degree(logic) };
        let left = self.terms(logic, measures[0], degree);
        let mut right = self.terms(logic, measures[1], degree);
        if right.is_empty() || self.source.one_in(3) {
            right.push(Term { coefficient: self.bound(logic, &left), exponents: Vec::new() });
        }
        let label = early.unwrap_or_else(|| self.label());
        Comparison { of_counts, label, left, relation, right, modulus: None }
    }

    /// A congruence with these numbers of measures, under the main label. The last term on the
    /// right is a constant, and now and then that on the left too.
    pub(crate) fn congruence(&mut self, measures: [usize; 2]) -> Comparison {
        let modulus = match self.source.below(16) {
            15 => UBig::ONE,
            13 | 14 => UBig::from(self.source.between(2, 6)).min(self.limit()),
            12 => self.above_one(),
            _ => self.main_modulus.clone(),
        };
        let [mut left, mut right] = measures.map(|count| self.terms(Logic::Presburger, count, 1));
        let constant = |value: UBig| Term { coefficient: value.into(), exponents: Vec::new() };
        if self.source.one_in(4) {
            left.push(constant(self.above_one()));
        }
        right.push(constant(self.source.big_below(&modulus)));
        let (label, relation, modulus) = (self.main_label, Relation::Equal, Some(modulus));
        Comparison { of_counts: true, label, left, relation, right, modulus }
    }
}
