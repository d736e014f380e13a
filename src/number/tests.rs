use std::cmp::Ordering;

use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::real::RootError;
use super::*;
use crate::base::budget::{Budget, Reason};

fn fraction(text: &str) -> Rational {
    text.parse().unwrap()
}

fn polynomial(coefficients: &[i64]) -> Univariate {
    Univariate::new(coefficients.iter().map(|&c| c.into()).collect())
}

fn root(coefficients: &[i64], low: &str, high: &str) -> Result<Real, RootError> {
    let coefficients: Vec<Rational> = coefficients.iter().map(|&c| c.into()).collect();
    Real::root_between(&coefficients, &fraction(low), &fraction(high))
}

fn square_root(of: i64) -> Real {
    root(&[-of, 0, 1], "0", "100").unwrap()
}

fn product<'a>(coefficient: &str, factors: &[(&[&'a Real], u32)]) -> Product<'a> {
    let factors = factors.iter().map(|(terms, exponent)| (terms.to_vec(), *exponent)).collect();
    Product { coefficient: fraction(coefficient), factors }
}

#[test]
fn a_root_must_be_the_only_one_in_its_interval() {
    assert_eq!(root(&[], "0", "1"), Err(RootError::Constant));
    assert_eq!(root(&[3, 0], "0", "1"), Err(RootError::Constant));
    assert_eq!(root(&[1; 2000], "0", "1"), Err(RootError::Degree(1999)));
    assert_eq!(root(&[-1, 0, 2], "1", "0"), Err(RootError::Reversed));
    assert_eq!(root(&[-1, 0, 2], "3/4", "1"), Err(RootError::NoRoot));
    assert_eq!(root(&[-1, 0, 2], "-1", "1"), Err(RootError::SeveralRoots(2)));
    assert_eq!(root(&[1, -4, 4], "0", "1/2"), Ok(fraction("1/2").into()));
}

#[test]
fn a_number_has_one_form_and_is_read_back() {
    let plain = root(&[-1, 0, 2], "7/10", "3/4").unwrap();
    assert_eq!(root(&[-3, 3, 6, -6], "0", "9/10").unwrap(), plain);
    let Real::Algebraic(algebraic) = &plain else { panic!("{plain} is irrational") };
    let (low, high) = algebraic.between();
    assert_eq!(root(&[-1, 0, 2], &low.to_string(), &high.to_string()).unwrap(), plain);
    assert_eq!(plain.to_string(), "the root of 2x^2 - 1 between 181/256 and 725/1024");
}

#[test]
fn products_of_irreducible_polynomials_are_factored() -> Result<(), Reason> {
    let budget = &Budget::unlimited();
    let mut random = ChaCha8Rng::seed_from_u64(1);
    for _ in 0..200 {
        // The first splits modulo every prime. The others are irreducible by Eisenstein at 2.
        let mut expected = vec![polynomial(&[1, 0, -10, 0, 1])];
        for _ in 0..random.random_range(0..5) {
            let mut coefficients = vec![4 * random.random_range(-999..999) + 2];
            coefficients
                .extend((0..random.random_range(0..6)).map(|_| 2 * random.random_range(-99..99)));
            coefficients.push(2 * random.random_range(0..1i64 << 40) + 1);
            expected.push(polynomial(&coefficients).primitive(budget)?);
        }
        let mut whole = expected[expected.len() - 1].map(|c| c * -6);
        for factor in &expected {
            whole = whole.mul(factor, budget)?;
        }
        let found = whole.factors(budget)?;
        assert!(
            found.len() == expected.len() && expected.iter().all(|f| found.contains(f)),
            "{whole}"
        );
    }
    Ok(())
}

#[test]
fn arithmetic_obeys_the_laws_of_a_field() -> Result<(), Reason> {
    let budget = &Budget::unlimited();
    assert_eq!(square_root(2).mul(&square_root(3), budget)?, square_root(6));
    assert_eq!(square_root(2).add(&square_root(8), budget)?, square_root(18));
    let mut random = ChaCha8Rng::seed_from_u64(2);
    let mut numbers = Vec::new();
    while numbers.len() < 45 {
        let coefficients: Vec<i64> =
            (0..random.random_range(2..5)).map(|_| random.random_range(-9..9)).collect();
        numbers.extend(Real::roots(&polynomial(&coefficients), budget)?.pop());
    }
    for [a, b, c] in numbers.as_chunks().0 {
        let opposite = b.mul(&fraction("-1").into(), budget)?;
        assert_eq!(&a.add(b, budget)?.add(&opposite, budget)?, a);
        assert_eq!(a.add(&opposite, budget)?.sign(), a.compare(b, budget)?);
        assert_eq!(a.mul(c, budget)?.add(c, budget)?, a.add(&Real::ONE, budget)?.mul(c, budget)?);
    }
    Ok(())
}

#[test]
fn ties_and_near_ties_are_told_apart() -> Result<(), Reason> {
    let budget = &Budget::unlimited();
    let (two, three, six) = (square_root(2), square_root(3), square_root(6));
    let tiny = Real::from(Rational::ONE / Integer::from(10).pow(400));
    let mut terms = vec![
        product("1", &[(&[&two, &three], 2)]),
        product("-2", &[(&[&six], 1)]),
        product("-5", &[]),
    ];
    assert_eq!(sign_of(&terms, budget)?, Ordering::Equal);
    terms.push(product("-1", &[(&[&tiny], 1)]));
    assert_eq!(sign_of(&terms, budget)?, Ordering::Less);
    Ok(())
}

/// As a model file gives it, with no memory of where it was computed.
fn reread(number: &Real) -> Real {
    let Real::Algebraic(root) = number else { return number.clone() };
    let coefficients: Vec<Rational> =
        root.coefficients().iter().map(|c| c.clone().into()).collect();
    Real::root_between(&coefficients, &root.between().0, &root.between().1).unwrap()
}

#[test]
fn differences_of_many_square_roots_telescope() -> Result<(), Reason> {
    let budget = &Budget::new(None, Some(20_000_000), None);
    let ends = [
        Real::ZERO,
        square_root(2),
        square_root(3),
        square_root(5),
        square_root(7),
        square_root(11),
    ];
    let steps: Vec<Real> =
        ends.windows(2).map(|pair| reread(&pair[1].sub(&pair[0], budget).unwrap())).collect();
    let square = product("1", &[(&Vec::from_iter(&steps), 2)]);
    assert_eq!(sign_of(&[square.clone(), product("-11", &[])], budget)?, Ordering::Equal);
    let nearly = format!("-10{}/1{}", "9".repeat(200), "0".repeat(200));
    assert_eq!(sign_of(&[square, product(&nearly, &[])], &Budget::unlimited())?, Ordering::Greater);
    Ok(())
}

#[test]
fn complementary_weights_of_high_degree_stay_in_one_field() -> Result<(), Reason> {
    let budget = &Budget::new(None, Some(5_000_000), None);
    let mut coefficients = [0; 61];
    (coefficients[0], coefficients[60]) = (-1, 2);
    let weight = root(&coefficients, "0", "1").unwrap();
    let rest = reread(&Real::ONE.sub(&weight, budget)?);
    let terms = [product("1", &[(&[&weight, &rest], 1)]), product("-2", &[(&[&weight], 60)])];
    assert_eq!(sign_of(&terms, budget)?, Ordering::Equal);
    Ok(())
}

#[test]
fn the_fraction_between_two_is_the_simplest() {
    for (low, high, simplest) in [
        ("0", "1", "1/2"),
        ("1/3", "1/2", "2/5"),
        ("-1", "0", "-1/2"),
        ("-3", "5", "0"),
        ("2", "9", "3"),
    ] {
        assert_eq!(real::simplest_between(fraction(low), fraction(high)), fraction(simplest));
    }
}

/// Euclid's algorithm meets a huge quotient only in its second step here.
#[test]
fn divisors_of_large_close_numbers_are_found() {
    let (small, common) = (Integer::from(3).pow(9000), Integer::from(7).pow(10));
    let large = Integer::from(5).pow(14_000);
    assert_eq!(gcd(&((&large + small) * &common), &(large * &common)), common);
}
