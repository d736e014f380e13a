use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::*;
use crate::base::budget::{Budget, Reason};
use crate::number::{Integer, Rational, Real};

/// Reads terms such as `2aab - c + 1`, where a letter is an unknown.
fn polynomial(text: &str) -> Polynomial {
    let budget = &Budget::unlimited();
    let text = text.replace(' ', "").replace('-', "+-");
    text.split('+').filter(|term| !term.is_empty()).fold(Polynomial::default(), |sum, term| {
        let (number, letters) = term.split_at(term.find(char::is_alphabetic).unwrap_or(term.len()));
        let number: Integer = number.parse().or_else(|_| format!("{number}1").parse()).unwrap();
        let unknowns = letters.bytes().map(|letter| Polynomial::unknown((letter - b'a').into()));
        sum.add(&unknowns.fold(Polynomial::constant(number), |p, x| p.mul(&x, budget).unwrap()))
    })
}

/// Reads constraints such as `aa - 2 = 0, a > 0`.
pub(super) fn system(text: &str) -> System {
    let constraint = |text: &str| {
        let relations = [
            (" >= 0", Relation::NotNegative),
            (" > 0", Relation::Positive),
            (" = 0", Relation::Zero),
        ];
        let (left, relation) =
            relations.iter().find_map(|(end, r)| Some((text.strip_suffix(end)?, *r))).unwrap();
        Constraint { polynomial: polynomial(left), relation }
    };
    let constraints: Vec<_> = text.split(", ").map(constraint).collect();
    let unknowns = constraints
        .iter()
        .filter_map(|c| c.polynomial.main_unknown())
        .max()
        .map_or(0, |last| last + 1);
    System { unknowns, constraints }
}

fn random_polynomial(random: &mut ChaCha8Rng, unknowns: usize, degree: usize) -> Polynomial {
    (0..random.random_range(1..5)).fold(Polynomial::default(), |sum, _| {
        let letters = (0..random.random_range(0..=degree))
            .map(|_| (b'a' + random.random_range(0..unknowns as u8)) as char);
        let letters: String = letters.collect();
        sum.add(&polynomial(&format!("{}{letters}", random.random_range(-3..4))))
    })
}

/// Small coefficients and few terms make tangents and vanishing fibres common.
fn random_system(random: &mut ChaCha8Rng) -> System {
    let unknowns = random.random_range(1..5);
    let constraints = (0..random.random_range(2..6)).map(|_| Constraint {
        polynomial: random_polynomial(random, unknowns, if unknowns > 2 { 2 } else { 4 }),
        relation: [Relation::Positive, Relation::NotNegative, Relation::Zero]
            [random.random_range(0..3)],
    });
    System { unknowns, constraints: constraints.collect() }
}

fn subsystem(whole: &System, indices: impl IntoIterator<Item = usize>) -> System {
    System {
        constraints: indices.into_iter().map(|i| whole.constraints[i].clone()).collect(),
        ..*whole
    }
}

#[test]
fn solutions_have_the_degree_that_they_need() -> Result<(), Reason> {
    for (text, expected) in [
        ("1 - aa - bb > 0, ab - 1 > 0", None),
        ("2 - aa - bb >= 0, ab - 1 > 0", None),
        ("2 - aa - bb >= 0, ab - 1 >= 0", Some(1)),
        ("1 - aa - bb >= 0, 2ab - 1 >= 0", Some(2)),
        ("1 - aa - bb >= 0, 2001ab - 1000 >= 0", Some(1)),
        ("aa - 2 = 0, bb - 3 = 0, cc - ab = 0", Some(8)),
        ("aa - 2 = 0, bb - 8 = 0, ab - 4 > 0", None),
        ("a > 0, b > 0, c > 0, d > 0, 1 - a - b - c - d >= 0, 256abcd - 1 > 0", None),
        ("a > 0, b > 0, c > 0, d > 0, 1 - a - b - c - d >= 0, 256abcd - 1 >= 0", Some(1)),
        // Motzkin's polynomial is never negative, but is no sum of squares.
        ("3aabb - aaaabb - aabbbb - 1 > 0", None),
        // The first polynomial vanishes on whole lines.
        ("ac - bd = 0, aa + bb = 0, cc - 2 = 0, dd - 2 = 0", Some(2)),
        ("ac + bd > 0, -aa - bb >= 0", None),
        ("1 > 0", Some(1)),
        ("a - a > 0", None),
    ] {
        let degree = match system(text).decide(&Budget::unlimited())? {
            Decision::Solution(point) => Some(point.field.degree()),
            Decision::Conflict(_) => None,
        };
        assert_eq!(degree, expected, "{text}");
    }
    Ok(())
}

#[test]
fn a_conflict_names_only_what_it_needs() {
    let decision =
        system("c - a > 0, 1 - aa - bb > 0, cc - 2 > 0, ab - 1 > 0").decide(&Budget::unlimited());
    assert!(matches!(decision, Ok(Decision::Conflict(blamed)) if blamed.iter().eq(&[1, 3])));
}

#[test]
fn divisors_and_resultants_respect_products() -> Result<(), Reason> {
    let budget = &Budget::unlimited();
    let mut random = ChaCha8Rng::seed_from_u64(3);
    for _ in 0..300 {
        let [a, b, c] =
            [(); 3].map(|()| random_polynomial(&mut random, 3, 3).add(&polynomial("7c")));
        let (ab, ac) = (a.mul(&b, budget)?, a.mul(&c, budget)?);
        let expected = a.mul(&b.gcd(&c, budget)?, budget)?;
        assert_eq!(ab.gcd(&ac, budget)?.normalised(budget)?, expected.normalised(budget)?);
        let whole = ab.resultant(&c, 2, budget)?;
        let parts = a.resultant(&c, 2, budget)?.mul(&b.resultant(&c, 2, budget)?, budget)?;
        assert!(whole == parts || whole == parts.neg(), "{a:?} {b:?} {c:?}");
    }
    Ok(())
}

#[test]
fn a_planted_solution_is_never_missed() -> Result<(), Reason> {
    let budget = &Budget::unlimited();
    let mut random = ChaCha8Rng::seed_from_u64(4);
    let root =
        Real::root_between(&[-2, 0, 1].map(Rational::from), &Rational::ONE, &2.into()).unwrap();
    let values = [Real::ZERO, Real::ONE, Real::from(Rational::NEG_ONE), root];
    for _ in 0..1000 {
        let mut system = random_system(&mut random);
        let planted: Vec<Real> =
            (0..system.unknowns).map(|_| values[random.random_range(0..4)].clone()).collect();
        let planted = Point::new(&planted, budget)?;
        for constraint in &mut system.constraints {
            let value = planted.value(&constraint.polynomial, budget)?;
            if let Some(value) = value.as_rational() {
                constraint.polynomial =
                    constraint.polynomial.sub(&Polynomial::constant(value.floor()));
                constraint.relation =
                    if random.random() { Relation::Zero } else { Relation::NotNegative };
            } else {
                let sign = planted.field.sign(&value, budget)? as i8;
                *constraint = Constraint {
                    polynomial: constraint.polynomial.scaled(&sign.into()),
                    relation: Relation::Positive,
                };
            }
        }
        assert!(matches!(system.decide(budget)?, Decision::Solution(_)), "{system:?}");
    }
    Ok(())
}

#[test]
fn hard_systems_stop_at_the_work_limit() {
    let hard = system(
        "aaaabc + bbbd - cca + dd - 7 = 0, abcd + aaa - bbbbb + ccd - 3 = 0, dddda + cccb - ab - 1 = 0, ccccc + aab - ddb - 2 = 0",
    );
    assert_eq!(
        hard.decide(&Budget::new(None, Some(100_000), None)).unwrap_err(),
        Reason::WorkLimit
    );
}

#[test]
#[ignore = "needs z3"]
fn systems_agree_with_z3() -> Result<(), Reason> {
    let z3 = ExternalSolver::new("z3");
    let mut random = ChaCha8Rng::seed_from_u64(5);
    let mut conflicts = 0;
    for _ in 0..600 {
        let system = random_system(&mut random);
        // Our solutions are verified, and so are its, so each side is asked what it could get wrong.
        match system.decide(&Budget::unlimited())? {
            Decision::Solution(_) => {
                assert!(
                    matches!(z3.decide(&system, &Budget::unlimited())?, Decision::Solution(_)),
                    "{system:?}"
                );
            }
            Decision::Conflict(blamed) => {
                conflicts += 1;
                let core = subsystem(&system, blamed);
                assert!(
                    matches!(z3.decide(&core, &Budget::unlimited())?, Decision::Conflict(_)),
                    "{system:?}"
                );
            }
        }
    }
    assert!((100..500).contains(&conflicts), "{conflicts} conflicts");
    Ok(())
}
