//! Large problems with known verdicts, held to counts of work.

use super::Case;
use super::tests::choices;
use crate::base::budget::Budget;
use crate::base::logic::Logic;
use crate::number::Integer;
use crate::solver::onestep::{Answer, Inequality, Monomial, Operator, Position, Selection};

/// A problem over atoms. Position `2a` is atom `a` and position `2a + 1` is its negation.
struct Builder {
    case: Case,
    /// The forbidden selections that the search would have to discover.
    hidden: Vec<Selection>,
}

fn atom(index: usize) -> Position {
    Position::new(2 * index)
}

fn not(position: Position) -> Position {
    Position::new(position.index() ^ 1)
}

fn ten_to(exponent: usize) -> Integer {
    Integer::from(10).pow(exponent)
}

impl Builder {
    fn new(logic: Logic, atoms: usize) -> Self {
        let mut case = Case::new(logic, 2 * atoms);
        case.forbidden.extend((0..atoms).map(|index| vec![atom(index), not(atom(index))]));
        Self { case, hidden: Vec::new() }
    }

    /// `Σ coefficient * Π count >= bound`, where a negative term counts the failures of negations.
    fn compare(&mut self, terms: &[(Integer, Vec<Position>)], bound: Integer, strict: bool) {
        let (mut sides, mut arguments) = ([Vec::new(), Vec::new()], Vec::new());
        for (coefficient, factors) in terms.iter().filter(|(c, _)| !c.is_zero()) {
            let negative = *coefficient < Integer::ZERO;
            let powers = (0..factors.len()).map(|offset| (arguments.len() + offset, 1)).collect();
            arguments.extend(factors.iter().map(|&p| if negative { not(p) } else { p }));
            let coefficient = coefficient.clone().max(-coefficient);
            sides[usize::from(negative)].push(Monomial { coefficient, powers });
        }
        let [holding, failing] = sides;
        let inequality = Inequality { holding, failing, bound, strict };
        self.case.literals.push((Operator::Compare(inequality), arguments));
    }

    fn at_least(&mut self, factors: &[Position], bound: impl Into<Integer>) {
        self.compare(&[(Integer::ONE, factors.to_vec())], bound.into(), false);
    }

    fn at_most(&mut self, factors: &[Position], bound: impl Into<Integer>) {
        self.compare(&[(-Integer::ONE, factors.to_vec())], -bound.into(), false);
    }

    /// `low <= Σ coefficientᵢ * #(atom i) <= high`.
    fn between(&mut self, coefficients: &[Integer], low: Integer, high: Integer) {
        for (sign, bound) in [(1, low), (-1, -high)] {
            let terms = coefficients.iter().enumerate().map(|(i, c)| (c * sign, vec![atom(i)]));
            self.compare(&terms.collect::<Vec<_>>(), bound, false);
        }
    }

    fn equal(&mut self, coefficients: &[Integer], value: Integer) {
        self.between(coefficients, value.clone(), value);
    }

    /// An atom of its own, whose negation conflicts with `positions` once that is discovered.
    fn condition(&mut self, positions: &[Position]) -> Position {
        let condition = atom(self.case.positions / 2);
        self.case.positions += 2;
        self.hidden.push([positions, &[not(condition)]].concat());
        condition
    }

    fn total_at_most(&mut self, bound: impl Into<Integer>) {
        let truth = self.condition(&[]);
        self.at_most(&[truth], bound);
    }

    fn exclude(&mut self, edges: &[(usize, usize)]) {
        for &(one, other) in edges {
            let both = self.condition(&[atom(one), atom(other)]);
            self.at_most(&[both], 0);
        }
    }

    /// Asks as the search does, learning one forbidden selection from each unavailable successor.
    /// Returns the verdict and the work.
    #[track_caller]
    fn decide(self, work: u64) -> (bool, u64) {
        self.decide_under("", work)
    }

    #[track_caller]
    fn decide_under(mut self, tuning: &str, work: u64) -> (bool, u64) {
        let mut budget = Budget::new(None, Some(work), None);
        budget.tuning = tuning.parse().unwrap();
        loop {
            let Answer::Witness(witness) = self.case.solve(&budget).expect("within the limit")
            else {
                return (false, budget.spent());
            };
            self.case.verify(&witness).unwrap();
            let faults = witness.selections.iter().filter_map(|selection| {
                self.hidden.iter().find(|set| set.iter().all(|p| selection.contains(p)))
            });
            let known = self.case.forbidden.len();
            self.case.forbidden.extend(faults.cloned());
            if self.case.forbidden.len() == known {
                return (true, budget.spent());
            }
        }
    }

    #[track_caller]
    fn expect(self, satisfiable: bool, work: u64) {
        assert_eq!(self.decide(work).0, satisfiable);
    }
}

type Graph = (usize, Vec<(usize, usize)>);

fn cycle(length: usize) -> Graph {
    (length, (0..length).map(|vertex| (vertex, (vertex + 1) % length)).collect())
}

fn complete(size: usize) -> Graph {
    (size, (0..size).flat_map(|one| (0..one).map(move |other| (other, one))).collect())
}

/// Mycielski's graph with this chromatic number.
fn mycielski(colours: usize) -> Graph {
    (2..colours).fold((2, vec![(0, 1)]), |(size, edges), _| {
        let copies = edges.iter().flat_map(|&(u, v)| [(u, v), (u, size + v), (v, size + u)]);
        (2 * size + 1, copies.chain((size..2 * size).map(|copy| (copy, 2 * size))).collect())
    })
}

/// Each vertex in `demand` of at most `colours` independent sets.
fn colouring((size, edges): &Graph, demand: &Integer, colours: impl Into<Integer>) -> Builder {
    let mut builder = Builder::new(Logic::Graded, *size);
    (0..*size).for_each(|vertex| builder.at_least(&[atom(vertex)], demand.clone()));
    builder.exclude(edges);
    builder.total_at_most(colours);
    builder
}

/// Each vertex with probability `above / below` or more.
fn fractional((size, edges): &Graph, above: usize, below: usize, strict: bool) -> Builder {
    let mut builder = Builder::new(Logic::Probabilistic, *size);
    for vertex in 0..*size {
        builder.compare(&[(below.into(), vec![atom(vertex)])], above.into(), strict);
    }
    builder.exclude(edges);
    builder
}

fn random_number(digits: usize, choose: &mut impl FnMut(usize) -> usize) -> Integer {
    (1..digits).fold(Integer::from(1 + choose(9)), |number, _| number * 10 + choose(10))
}

fn coins(values: &[Integer], sum: Integer) -> Builder {
    let mut builder = Builder::new(Logic::Presburger, values.len());
    builder.equal(values, sum);
    builder
}

fn numbers(values: &[i64]) -> Vec<Integer> {
    values.iter().map(|&value| value.into()).collect()
}

#[test]
fn work_does_not_follow_the_size_of_a_bound() {
    let overlap = |n: &Integer, spare: i32| {
        let mut builder = Builder::new(Logic::Graded, 3);
        (0..3).for_each(|index| builder.at_least(&[atom(index)], n.clone()));
        builder.exclude(&[(0, 1)]);
        builder.total_at_most(n * 2 + spare);
        // Machine words would take the small bound alone, and make it cheaper still.
        builder.decide_under("no-words", 10_000)
    };
    for (spare, satisfiable) in [(0, true), (-1, false)] {
        let (small, large) = (overlap(&ten_to(1), spare), overlap(&ten_to(30), spare));
        assert_eq!((small.0, large.0), (satisfiable, satisfiable));
        assert!(large.1 <= 2 * small.1, "{large:?} against {small:?}");
    }
}

#[test]
fn two_coins_pay_everything_above_their_frobenius_number() {
    for (a, b) in [(1009.into(), 1013.into()), (ten_to(30) + 57, ten_to(29) * 7 + 1)] {
        let values: [Integer; 2] = [a, b];
        let frobenius: Integer =
            values.iter().product::<Integer>() - values.iter().sum::<Integer>();
        coins(&values, &frobenius + 1).expect(true, 20_000);
        coins(&values, frobenius).expect(false, 20_000);
    }
}

#[test]
fn coins_in_arithmetic_progression_meet_the_formula_of_roberts() {
    let (first, step): (Integer, Integer) = (ten_to(20) + 39, ten_to(19) + 51);
    for count in 3..=6 {
        let values: Vec<Integer> = (0..count).map(|index| &first + &step * index).collect();
        let frobenius: Integer = (&first - 2) / (count - 1) * &first + &step * (&first - 1);
        coins(&values, &frobenius + 1).expect(true, 300_000);
        coins(&values, frobenius).expect(false, 300_000);
    }
}

#[test]
fn a_planted_sum_of_large_coins_is_found() {
    let mut choose = choices(4);
    for count in 3..=8 {
        let values: Vec<Integer> = (0..count).map(|_| random_number(30, &mut choose)).collect();
        let sum = values.iter().map(|value| value * random_number(3, &mut choose)).sum();
        coins(&values, sum).expect(true, 1_000_000);
    }
}

#[test]
fn an_unbounded_tube_without_whole_points_is_refuted() {
    // With u = x - z and v = y - z, this is a triangle between the whole points, for every z.
    for (room, satisfiable) in [(-1, false), (0, true)] {
        let (mut builder, n) = (Builder::new(Logic::Presburger, 3), ten_to(20));
        let mut at_least = |u: Integer, v: Integer, bound: Integer| {
            let terms = [(-(&u + &v), vec![atom(2)]), (u, vec![atom(0)]), (v, vec![atom(1)])];
            builder.compare(&terms, bound, false);
        };
        at_least(n.clone(), -Integer::ONE, Integer::ONE);
        at_least(Integer::ONE, n.clone(), Integer::ONE);
        at_least(-&n, -(&n + Integer::ONE), -(&n + Integer::from(room)));
        builder.expect(satisfiable, 100_000);
    }
}

#[test]
fn parity_refutes_a_wide_state_without_listing_its_selections() {
    for edges in [Vec::new(), cycle(40).1] {
        let mut builder = Builder::new(Logic::Presburger, 41);
        let mut coefficients = vec![Integer::ONE; 40];
        builder.equal(&coefficients, ten_to(20) + 1);
        coefficients.push((-2).into());
        builder.equal(&coefficients, Integer::ZERO);
        builder.exclude(&edges);
        builder.case.forbidden.append(&mut builder.hidden);
        builder.expect(false, 10_000_000);
    }
}

#[test]
fn graphs_need_their_chromatic_number() {
    for (graph, colours) in [(mycielski(5), 5), (cycle(61), 3), (complete(16), 16)] {
        colouring(&graph, &Integer::ONE, colours).expect(true, 10_000_000);
        colouring(&graph, &Integer::ONE, colours - 1).expect(false, 10_000_000);
    }
}

#[test]
fn graphs_need_their_fractional_chromatic_number() {
    for (graph, above, below) in [(mycielski(5), 941, 290), (cycle(41), 41, 20)] {
        fractional(&graph, below, above, false).expect(true, 3_000_000);
        fractional(&graph, below, above, true).expect(false, 3_000_000);
        let (demand, colours) = (ten_to(30) * below, ten_to(30) * above);
        colouring(&graph, &demand, colours.clone()).expect(true, 5_000_000);
        colouring(&graph, &demand, colours - 1).expect(false, 5_000_000);
    }
}

#[test]
fn independent_diamonds_get_a_successor_each_in_linear_work() {
    for logic in [Logic::Graded, Logic::Probabilistic] {
        let mut builder = Builder::new(logic, 5000);
        for index in 0..5000 {
            builder.compare(&[(Integer::ONE, vec![atom(index)])], Integer::ZERO, true);
        }
        let answer = builder.case.solve(&Budget::new(None, Some(5000 * 50), None));
        let Ok(Answer::Witness(witness)) = answer else { panic!("{logic}: {answer:?}") };
        assert_eq!(witness.selections.len(), 5000);
        assert!(witness.selections.iter().all(|selection| selection.len() == 1));
    }
}

#[test]
fn a_core_leaves_out_the_literals_that_are_not_to_blame() {
    let mut builder = colouring(&(6, vec![(0, 1), (1, 2), (0, 2), (3, 4)]), &Integer::ONE, 2);
    builder.case.forbidden.append(&mut builder.hidden);
    let Ok(Answer::Core(core)) = builder.case.solve(&Budget::unlimited()) else { panic!() };
    assert_eq!(core, [0, 1, 2, 6, 7, 8, 10]);
}

#[test]
fn a_product_equal_to_a_constant_is_factored() {
    let semiprime: Integer = Integer::from(1_000_000_007) * 1_000_000_009;
    let table: [(Integer, bool); 4] =
        [(13.into(), false), (15.into(), true), (ten_to(30) + 57, false), (semiprime, true)];
    for (number, satisfiable) in table {
        let mut builder = Builder::new(Logic::Presburger, 2);
        builder.at_least(&[atom(0), atom(1)], number.clone());
        builder.at_most(&[atom(0), atom(1)], number);
        (0..2).for_each(|index| builder.at_least(&[atom(index)], 2));
        builder.expect(satisfiable, 3_000_000);
    }
}

#[test]
fn a_tangent_to_a_product_is_found_by_bisection() {
    for (excess, satisfiable) in [(0, true), (1, false)] {
        let mut builder = Builder::new(Logic::Presburger, 2);
        builder.at_least(&[atom(0), atom(1)], ten_to(30) * 21 + excess);
        builder.between(&numbers(&[3, 7]), Integer::ZERO, ten_to(15) * 42);
        builder.expect(satisfiable, 2_000_000);

        let mut builder = Builder::new(Logic::Presburger, 2);
        let squares = [0, 1].map(|index| (-Integer::ONE, vec![atom(index); 2]));
        builder.compare(&squares, ten_to(30) * -2 + excess, false);
        builder.between(&numbers(&[1, 1]), ten_to(15) * 2, ten_to(40));
        builder.expect(satisfiable, 2_000_000);
    }
}

#[test]
fn nearby_curves_are_told_apart_by_their_bounds() {
    let mut builder = Builder::new(Logic::Presburger, 3);
    builder.at_least(&[atom(0), atom(1)], ten_to(30) + 1);
    let terms = [((-2).into(), vec![atom(0), atom(1)]), ((-1).into(), vec![atom(2)])];
    builder.compare(&terms, ten_to(30) * -2 - 1, false);
    builder.expect(false, 10_000);
}
