use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::*;
use crate::number::{Integer, Product, Rational, Real, sign_of};
use crate::solver::nonlinear::{self, Constraint, Decision, Relation, System};
use crate::solver::onestep::{Inequality, Literal, Monomial, Operator, Selection, Shape, Witness};

/// A problem that owns its operators. Each takes all positions as its arguments, in order.
#[derive(Clone, Debug)]
struct Case {
    positions: usize,
    inequalities: Vec<Inequality>,
    forbidden: Vec<Selection>,
}

impl Case {
    /// Reads `4ab - 2AA >= 1, c > 0 | ab bc`: literals, and then the forbidden selections. A letter
    /// is the measure of a position, and a capital is 1 less that.
    fn new(text: &str) -> Self {
        let index = |letter: u8| usize::from(letter.to_ascii_lowercase() - b'a');
        let (literals, forbidden) = text.split_once(" |").unwrap();
        let inequality = |text: &str| {
            let (left, right) = text.split_once(" >").unwrap();
            let bound = right.trim_start_matches(['=', ' ']).parse().unwrap();
            let mut inequality = Inequality {
                holding: Vec::new(),
                failing: Vec::new(),
                bound,
                strict: !right.starts_with('='),
            };
            for term in left.split([' ', '+', '-']).filter(|term| !term.is_empty()) {
                let (digits, letters) = term.split_at(term.find(char::is_alphabetic).unwrap());
                let powers = letters
                    .as_bytes()
                    .chunk_by(u8::eq)
                    .map(|run| (index(run[0]), run.len() as u32));
                let side = if letters.starts_with(char::is_uppercase) {
                    &mut inequality.failing
                } else {
                    &mut inequality.holding
                };
                side.push(Monomial {
                    coefficient: digits.parse().unwrap_or(Integer::ONE),
                    powers: powers.collect(),
                });
            }
            inequality
        };
        Self {
            positions: text.bytes().filter(u8::is_ascii_alphabetic).map(index).max().unwrap() + 1,
            inequalities: literals.split(", ").map(inequality).collect(),
            forbidden: forbidden
                .split_whitespace()
                .map(|set| set.bytes().map(|c| Position::new(index(c))).collect())
                .collect(),
        }
    }

    /// Bounds are at or near the values under a mixture of maximal selections, so ties are common.
    fn random(random: &mut ChaCha8Rng, positions: usize, degree: u32) -> Self {
        let odds =
            |set: &u32| [0.02, 0.5, 0.1].get(set.count_ones() as usize - 1).copied().unwrap_or(0.0);
        let sets = (1..1u32 << positions).filter(|set| random.random_bool(odds(set)));
        let mut case =
            Self { positions, inequalities: Vec::new(), forbidden: sets.map(members).collect() };
        let maximal = case.maximal_sets();
        let mixture = [(); 4].map(|()| maximal[random.random_range(0..maximal.len())]);
        for _ in 0..random.random_range(1..=positions) {
            let (mut sides, mut value) =
                ([Vec::new(), Vec::new()], random.random_range(-4..3).max(0));
            for _ in 0..random.random_range(1..=degree) {
                let factors = random.random_range(1..=degree);
                let powers: Vec<_> =
                    (0..factors).map(|_| (random.random_range(0..positions), 1)).collect();
                let failing = random.random_bool(0.3);
                let quarters =
                    |p| mixture.iter().filter(|&set| (set >> p & 1 == 1) != failing).count() as i64;
                let weight = random.random_range(1..4);
                let size = powers
                    .iter()
                    .fold(weight << (2 * (degree - factors)), |size, &(p, _)| size * quarters(p));
                value += if failing { -size } else { size };
                sides[usize::from(failing)]
                    .push(Monomial { coefficient: (weight << (2 * degree)).into(), powers });
            }
            let [holding, failing] = sides;
            case.inequalities.push(Inequality {
                holding,
                failing,
                bound: value.into(),
                strict: random.random_bool(0.2),
            });
        }
        case
    }

    fn maximal_sets(&self) -> Vec<u32> {
        let available = |set: u32| self.is_available(&members(set));
        let is_maximal =
            |set: u32| (0..self.positions).all(|p| set >> p & 1 == 1 || !available(set | 1 << p));
        (0..1 << self.positions).filter(|&set| available(set) && is_maximal(set)).collect()
    }

    /// A witness is checked before it is returned.
    fn solve(&self, budget: &Budget) -> Answer {
        let operators: Vec<Operator> =
            self.inequalities.iter().cloned().map(Operator::Compare).collect();
        let literal = |operator| Literal {
            operator,
            arguments: (0..self.positions).map(Position::new).collect(),
        };
        let literals: Vec<Literal> = operators.iter().map(literal).collect();
        let problem =
            Problem { positions: self.positions, literals: &literals, forbidden: &self.forbidden };
        let answer = Polynomial::new(None)
            .solve(problem, budget)
            .unwrap_or_else(|reason| panic!("{reason}: {self:?}"));
        if let Answer::Witness(witness) = &answer {
            assert!(self.accepts(witness), "{witness:?} for {self:?}");
        }
        answer
    }

    fn is_available(&self, selection: &[Position]) -> bool {
        !self.forbidden.iter().any(|set| set.iter().all(|position| selection.contains(position)))
    }

    fn accepts(&self, Witness { selections, shape }: &Witness) -> bool {
        let Shape::Weights(weights) = shape else { return false };
        let sign = |mut products: Vec<Product>, bound: &Integer| {
            products.push(Product { coefficient: (-bound).into(), factors: Vec::new() });
            sign_of(&products, &Budget::unlimited()).unwrap()
        };
        let product = |monomial: &Monomial, holding: bool| {
            let measure = |p| {
                selections
                    .iter()
                    .zip(weights)
                    .filter(move |(s, _)| s.contains(&Position::new(p)) == holding)
            };
            let factors = monomial
                .powers
                .iter()
                .map(|&(p, exponent)| (measure(p).map(|(_, w)| w).collect(), exponent));
            Product {
                coefficient: Rational::from(&monomial.coefficient * if holding { 1 } else { -1 }),
                factors: factors.collect(),
            }
        };
        let holds = |Inequality { holding, failing, bound, strict }: &Inequality| {
            let products = holding
                .iter()
                .map(|m| product(m, true))
                .chain(failing.iter().map(|m| product(m, false)));
            Relation::above(*strict).admits(sign(products.collect(), bound))
        };
        let total =
            Product { coefficient: Rational::ONE, factors: vec![(weights.iter().collect(), 1)] };
        selections.len() <= self.positions + self.inequalities.len() + 1
            && selections
                .iter()
                .all(|selection| selection.is_sorted() && self.is_available(selection))
            && weights.iter().all(|weight| weight.sign().is_gt())
            && sign(vec![total], &Integer::ONE).is_eq()
            && self.inequalities.iter().all(holds)
    }

    /// Some literals as the paper writes them: with an unknown for each maximal selection.
    fn written_out(&self, literals: &[usize]) -> System {
        use nonlinear::Polynomial as P;
        let budget = &Budget::unlimited();
        let sets = self.maximal_sets();
        let weight = |test: &dyn Fn(u32) -> bool| {
            (0..sets.len())
                .filter(|&i| test(sets[i]))
                .fold(P::default(), |sum, i| sum.add(&P::unknown(i)))
        };
        let side = |monomials: &[Monomial], holding: bool| {
            monomials.iter().fold(P::default(), |sum, monomial| {
                let powers = monomial.powers.iter().map(|&(p, e)| {
                    weight(&|set| (set >> p & 1 == 1) == holding).pow(e, budget).unwrap()
                });
                sum.add(&powers.fold(P::constant(monomial.coefficient.clone()), |a, b| {
                    a.mul(&b, budget).unwrap()
                }))
            })
        };
        let mut constraints = vec![Constraint {
            polynomial: weight(&|_| true).sub(&P::constant(Integer::ONE)),
            relation: Relation::Zero,
        }];
        constraints.extend(
            (0..sets.len())
                .map(|i| Constraint { polynomial: P::unknown(i), relation: Relation::NotNegative }),
        );
        for Inequality { holding, failing, bound, strict } in
            literals.iter().map(|&i| &self.inequalities[i])
        {
            let polynomial =
                side(holding, true).sub(&side(failing, false)).sub(&P::constant(bound.clone()));
            constraints.push(Constraint { polynomial, relation: Relation::above(*strict) });
        }
        System { unknowns: sets.len(), constraints }
    }
}

fn members(set: u32) -> Selection {
    (0..32).filter(|p| set >> p & 1 == 1).map(Position::new).collect()
}

/// The highest degree of a weight, or the core.
fn outcome(text: &str, work: u64) -> Result<usize, Vec<usize>> {
    match Case::new(text).solve(&Budget::new(None, Some(work), None)) {
        Answer::Witness(Witness { shape: Shape::Weights(weights), .. }) => {
            Ok(weights.iter().map(Real::degree).max().unwrap())
        }
        Answer::Witness(_) => unreachable!("it was accepted"),
        Answer::Core(core) => Err(core),
    }
}

#[test]
fn tangents_are_decided_and_weights_are_rational_where_they_can_be() {
    for (text, expected) in [
        ("4ab > 1 | ab", Err(vec![0])),
        ("4ab >= 1 | ab", Ok(1)),
        ("2aa >= 1, -2BB >= -1 | ab", Ok(2)),
        ("2aa > 1, -2BB >= -1 | ab", Err(vec![0, 1])),
        ("2aaaaaaa >= 1, -2BBBBBBB >= -1 | ab", Ok(7)),
        ("3125aabbb >= 108 | ab", Ok(1)),
        ("256abcd > 1 | ab ac ad bc bd cd", Err(vec![0])),
        ("256abcd >= 1 | ab ac ad bc bd cd", Ok(1)),
        ("27abc > 8 | abc", Err(vec![0])),
        ("2aa >= 1, -2BB >= -1, 3cc >= 1, -3DD >= -1 | ab cd", Ok(4)),
        ("2aa >= 1, -2BB >= -1, 3cc >= 1, -3DD >= -1 | ab cd bc", Ok(4)),
        ("4000000000000000000000000000001ab > 1000000000000000000000000000000 | ab", Ok(1)),
        ("3999999999999999999999999999999ab >= 1000000000000000000000000000000 | ab", Err(vec![0])),
        (
            "3aaaa + 3bbb >= 2, -3CCCC - 3DDD >= -2, 5abbb + 5aa >= 2, -5CDDD - 5CC >= -2 | ac bd",
            Ok(15),
        ),
        (
            "16eb > 1, 48cg + 48e >= 14, 32df >= 8 | abd bcd ae be af bf cf df ef bg dg ceg fg",
            Err(vec![0, 2]),
        ),
        ("4ab >= 1, c > 0 | ab ac bc", Err(vec![0, 1])),
        ("4ab + c + d > 1 | ab ac ad bc bd cd", Err(vec![0])),
    ] {
        assert_eq!(outcome(text, 1_000_000), expected, "{text}");
    }
}

#[test]
fn cores_leave_out_bystanders() {
    for (text, core) in [
        ("9cc > 1, 3ab > 1, 9d > 1 | ab cd ac", vec![1]),
        ("99cc > 1, 2aa > 1, 3b > 1, 9d > 1 | ab cd ac", vec![1, 2]),
        ("aa >= 1, c >= 1, bc > 0 | ab", vec![0, 2]),
    ] {
        assert_eq!(outcome(text, 100_000), Err(core), "{text}");
    }
}

#[test]
fn a_witness_selects_no_more_than_it_must() {
    let Answer::Witness(witness) = Case::new("aa + bb >= 1, cd >= 0 |").solve(&Budget::unlimited())
    else {
        panic!()
    };
    assert_eq!(witness.selections.concat().len(), 1);
}

/// A ring of 60 positions has over 20 million maximal selections.
#[test]
fn wide_states_do_not_list_their_selections() {
    let positions = 60;
    let product = |p: usize| Inequality {
        holding: vec![Monomial {
            coefficient: 5.into(),
            powers: vec![(p, 1), ((p + 7) % positions, 1)],
        }],
        failing: Vec::new(),
        bound: Integer::ONE,
        strict: true,
    };
    let ring = (0..positions).map(|p| {
        [p.min((p + 1) % positions), p.max((p + 1) % positions)].map(Position::new).to_vec()
    });
    let case = Case {
        positions,
        inequalities: (0..positions).map(product).collect(),
        forbidden: ring.collect(),
    };
    assert!(matches!(case.solve(&Budget::new(None, Some(100_000_000), None)), Answer::Witness(_)));
}

/// Witnesses check themselves. Each core goes to the judge.
fn cores_are_confirmed(
    seed: u64,
    count: usize,
    judge: impl Fn(&System) -> Result<Decision, Reason>,
) {
    let mut random = ChaCha8Rng::seed_from_u64(seed);
    let mut cores = 0;
    for round in 0..count {
        let case = Case::random(&mut random, 2 + round % 4, 2);
        if let Answer::Core(core) = case.solve(&Budget::new(None, Some(200_000_000), None)) {
            match judge(&case.written_out(&core)) {
                Ok(Decision::Conflict(_)) => cores += 1,
                Err(Reason::WorkLimit | Reason::Timeout) => {}
                other => panic!("{other:?} for {core:?} of {case:?}"),
            }
        }
    }
    assert!((count / 5..count * 4 / 5).contains(&cores), "{cores} cores");
}

#[test]
fn random_problems_agree_with_their_written_out_form() {
    cores_are_confirmed(1, 3000, |system| system.decide(&Budget::new(None, Some(1_000_000), None)));
}

#[test]
#[ignore = "needs z3"]
fn random_problems_agree_with_z3() {
    let limit = Some(std::time::Duration::from_secs(2));
    cores_are_confirmed(2, 1500, |system| {
        ExternalSolver::new("z3").decide(system, &Budget::new(limit, None, None))
    });
}
