//! Random one-step problems, drawn from a source of choices.
//!
//! Large random bounds are nearly always slack or absurd. So half of the problems are built around
//! planted successors, with each bound on or next to the value that those give.

use super::Case;
use super::evaluate::{Successors, left_side, sides};
use crate::base::logic::Logic;
use crate::number::{Integer, Rational};
use crate::solver::onestep::{Congruence, Inequality, Monomial, Operator, Position, Selection};

struct Drawing<'a> {
    choose: &'a mut dyn FnMut(usize) -> usize,
    case: Case,
    /// Positions `2i` and `2i + 1` exclude each other for each `i` below this.
    pairs: usize,
    coefficient_digits: usize,
}

impl Case {
    pub(in crate::solver::onestep) fn draw(
        logic: Logic,
        choose: &mut dyn FnMut(usize) -> usize,
    ) -> Self {
        let most = if logic.has_comparisons() && logic.has_probabilities() {
            [3, 4, 5]
        } else {
            [4, 6, 10]
        }[choose(3)];
        let positions = 1 + choose(most);
        let pairs = choose(positions / 2 + 1);
        let coefficient_digits = [0, 0, 0, 1, 3, 20][choose(6)];
        let case = Self::new(logic, positions);
        let mut drawing = Drawing { choose, case, pairs, coefficient_digits };
        drawing.forbid();
        if drawing.one_in(2) {
            drawing.case.planted = Some(drawing.successors());
        }
        let divides = logic.has_counts() && logic.has_comparisons() && drawing.one_in(3);
        let modulus = divides.then(|| drawing.number(coefficient_digits) + Integer::ONE);
        for _ in 0..drawing.below(most + 1) {
            match modulus.as_ref().filter(|_| drawing.one_in(2)) {
                Some(modulus) => drawing.add_congruence(modulus),
                None => drawing.add_literal(),
            }
        }
        drawing.case
    }
}

impl Drawing<'_> {
    fn below(&mut self, limit: usize) -> usize {
        (self.choose)(limit)
    }

    fn one_in(&mut self, odds: usize) -> bool {
        self.below(odds) == odds - 1
    }

    fn position(&mut self) -> Position {
        Position::new(self.below(self.case.positions))
    }

    /// From 1 to 3, followed by further digits.
    fn number(&mut self, digits: usize) -> Integer {
        let first = Integer::from(1 + self.below(3));
        (0..digits).fold(first, |number, _| number * 10 + self.below(10))
    }

    fn forbid(&mut self) {
        let pair = |index: usize| vec![Position::new(2 * index), Position::new(2 * index + 1)];
        self.case.forbidden.extend((0..self.pairs).map(pair));
        for _ in 0..self.below(2 * self.case.positions) {
            let size = if self.one_in(100) { 0 } else { [2, 2, 2, 2, 3, 3, 4, 1][self.below(8)] };
            let mut set: Selection = (0..size).map(|_| self.position()).collect();
            set.sort_unstable();
            set.dedup();
            if set.len() == size {
                self.case.forbidden.push(set);
            }
        }
    }

    fn successors(&mut self) -> Successors {
        let selections = self.case.maximal_selections();
        let digits = [0, 0, 2, 25][self.below(4)];
        let count = if selections.is_empty() { 0 } else { 1 + self.below(4) };
        let members = (0..count)
            .map(|_| (selections[self.below(selections.len())].clone(), self.number(digits)));
        let members = members.collect();
        self.case.weighted(members)
    }

    fn add_literal(&mut self) {
        let logic = self.case.logic;
        if !logic.has_numbers() {
            let operator = if self.one_in(2) { Operator::Box } else { Operator::Diamond };
            let literal = (operator, vec![self.position()]);
            return self.case.literals.push(literal);
        }
        let (inequality, arguments) = self.comparison();
        let operator = Operator::Compare(inequality.clone());
        // With the dual over the complements, it makes an equation or a narrow band.
        if arguments.iter().all(|position| position.index() < 2 * self.pairs) && self.one_in(2) {
            let bound = &inequality.bound + [0, 0, 1, 2][self.below(4)];
            let above = Operator::Compare(Inequality { bound, strict: true, ..inequality });
            let complements = arguments.iter().map(|p| Position::new(p.index() ^ 1)).collect();
            self.case.literals.push((above.dual(), complements));
        }
        self.case.literals.push((operator, arguments));
    }

    /// Its modulus is a multiple of the shared one, since coprime ones never conflict. Mostly its
    /// arguments exclude their negations, as they do once the search has learnt that.
    fn add_congruence(&mut self, shared: &Integer) {
        let (modulus, count) = (shared * [1, 1, 1, 2, 3][self.below(5)], 1 + self.below(3));
        let mut arguments = vec![Position::new(0); 2 * count];
        let mut halves = [Vec::new(), Vec::new()];
        for place in 0..count {
            let is_paired = self.pairs > 0 && !self.one_in(6);
            let counted =
                if is_paired { Position::new(self.below(2 * self.pairs)) } else { self.position() };
            let negation =
                if is_paired { Position::new(counted.index() ^ 1) } else { self.position() };
            let coefficient: Integer =
                self.number(self.coefficient_digits) % (&modulus - Integer::ONE) + Integer::ONE;
            for (half, position) in [counted, negation].into_iter().enumerate() {
                let argument = half * count + place;
                arguments[argument] = position;
                halves[half].push(Monomial {
                    coefficient: coefficient.clone(),
                    powers: vec![(argument, 1)],
                });
            }
        }
        let ([holding, failing], equal) = (halves, !self.one_in(3));
        let residue = self.number(self.coefficient_digits);
        let mut congruence = Congruence { holding, failing, modulus, residue, equal };
        if let Some(planted) = &self.case.planted {
            let [sum, _] = sides(&congruence, &arguments, planted);
            congruence.residue = sum + u8::from(equal == self.one_in(5));
        }
        congruence.residue %= &congruence.modulus;
        self.case.literals.push((Operator::Congruent(Box::new(congruence)), arguments));
    }

    fn comparison(&mut self) -> (Inequality, Vec<Position>) {
        let is_sum = (self.case.logic.has_comparisons() || self.case.logic.has_probabilities())
            && self.one_in(2);
        let is_product = is_sum && self.case.logic.has_counts() && self.one_in(4);
        let (two_sided, failing) = (is_sum && !is_product && self.one_in(2), self.one_in(2));
        let is_polynomial =
            is_sum && self.case.logic.has_comparisons() && self.case.logic.has_probabilities();
        let (mut sides, mut arguments) = ([Vec::new(), Vec::new()], Vec::new());
        for _ in 0..if is_sum { self.below(if is_polynomial { 3 } else { 5 }) } else { 1 } {
            let coefficient =
                if is_sum { self.number(self.coefficient_digits) } else { Integer::ONE };
            let mut powers = Vec::new();
            let more = if is_product {
                self.below(3)
            } else {
                usize::from(is_polynomial && self.one_in(2))
            };
            for _ in 0..=more {
                powers.push((arguments.len(), if is_product && self.one_in(4) { 2 } else { 1 }));
                arguments.push(self.position());
            }
            let side = if two_sided { self.below(2) } else { usize::from(failing) };
            sides[side].push(Monomial { coefficient, powers });
        }
        let [holding, failing] = sides;
        let mut inequality =
            Inequality { holding, failing, bound: Integer::ZERO, strict: self.one_in(3) };
        let (bound, denominator) = self.bound(&inequality, &arguments).into_parts();
        for monomial in inequality.holding.iter_mut().chain(&mut inequality.failing) {
            monomial.coefficient *= Integer::from(denominator.clone());
        }
        inequality.bound = bound;
        (inequality, arguments)
    }

    fn bound(&mut self, inequality: &Inequality, arguments: &[Position]) -> Rational {
        if let Some(planted) = &self.case.planted {
            let value = left_side(inequality, arguments, planted);
            let step = Rational::from_parts(Integer::ONE, value.denominator().clone());
            let offset = [0, 0, 0, 0, -1, -3, 1][self.below(7)] - i32::from(inequality.strict);
            return value + step * Rational::from(offset);
        }
        let sign = match (inequality.holding.is_empty(), inequality.failing.is_empty()) {
            (true, false) => -1,
            (false, true) => 1,
            _ => [1, -1][self.below(2)],
        };
        let first = inequality.holding.iter().chain(&inequality.failing).next();
        let size = first.map_or(Integer::ONE, |monomial| monomial.coefficient.clone());
        if self.case.logic.has_probabilities() {
            let below = 1 + self.below(6);
            Rational::from_parts(size * self.below(below + 1) * sign, below.into())
        } else {
            Rational::from((size * self.below(5) + self.below(2)) * sign)
        }
    }
}
