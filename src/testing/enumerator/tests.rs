use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::*;
use crate::base::logic::Logic;
use crate::model::samples::{Setting, random_formula, random_model};

const WORK: u64 = 300_000;

fn run(logic: Logic, text: &str, work: u64) -> Enumeration {
    enumerate(&Formula::parse_as(text, logic).unwrap(), work).unwrap()
}

#[test]
fn finds_a_model_with_the_fewest_states() {
    for (logic, text, states) in [
        (Logic::Relational, "[]false", 1),
        (Logic::Relational, "<><>true & [][][]false", 3),
        (Logic::Relational, "p & <a>!p & [b]p & <b>true", 2),
        (Logic::Serial, "AG (EX p & EX !p)", 2),
        (Logic::Linear, "nu X. p & <>(p & <>(!p & <>X))", 3),
        (Logic::Graded, "<4>p & <2>!p", 2),
        (Logic::Presburger, "{3*#(p) + 5*#(!p) = 11}", 2),
        (Logic::Probabilistic, "<1/2>p & <1/3>!p", 2),
        (Logic::Polynomial, "{P(p)*P(!p) = 2/9}", 2),
        (Logic::Monotone, "[]p & []!p & <>true", 2),
        (Logic::Coalition, "[[1]]p & [[1]]!p & [[2]]p & [[2]]!p", 2),
        (Logic::Coalition, "p", 1),
        (Logic::Relational, "assume p <-> []!p; assume <>true; p", 2),
        (Logic::Monotone, "assume p; []!p", 1),
        (Logic::Presburger, "{#(p) = 2 mod 3} & {#(p) = 3 mod 5}", 1),
        (Logic::Graded, "logic graded, a: probabilistic; <1>p & <a,1/3>p & <a,1/3>!p", 2),
        (Logic::Linear, "logic linear, a: monotone; <>p & [a]p & [a]!p & <a>true", 2),
    ] {
        match run(logic, text, 10 * WORK) {
            Enumeration::Found(model) => assert_eq!(model.state_count(), states, "{text}"),
            Enumeration::Exhausted(bounds) => panic!("{text}: nothing up to {bounds}"),
        }
    }
}

#[test]
fn more_work_exhausts_more() {
    let bounds = |logic, text, work| match run(logic, text, work) {
        Enumeration::Exhausted(bounds) => bounds.to_string(),
        Enumeration::Found(model) => panic!("{text} has no model, but:\n{model}"),
    };
    assert_eq!(bounds(Logic::Relational, "mu X. <>X", 0), "no size in full");
    assert_eq!(bounds(Logic::Relational, "mu X. <>X", 2_000), "states ≤ 2");
    assert_eq!(bounds(Logic::Relational, "mu X. <>X", WORK), "states ≤ 3");
    assert!(bounds(Logic::Graded, "mu X. <1>X", WORK).starts_with("states ≤ 1 and weights ≤ 32; "));
}

#[test]
fn a_model_within_the_bounds_is_never_missed() {
    let rng = &mut ChaCha8Rng::seed_from_u64(1);
    for &logic in Logic::ALL {
        let mut contained = 0;
        for _ in 0..150 {
            let formula = random_formula(logic, rng.random_range(3..14), rng);
            let Enumeration::Exhausted(bounds) = enumerate(&formula, 30_000).unwrap() else {
                continue;
            };
            for _ in 0..40 {
                let model = random_model(logic, rng.random_range(1..4), rng);
                if bounds.contains(&model) {
                    contained += 1;
                    assert_eq!(model.satisfies(&formula), Ok(false), "{formula}\n{model}");
                }
            }
        }
        assert!(contained > 20, "{logic}: {contained}");
    }
}

#[test]
fn nor_is_one_with_assumptions_or_several_logics() {
    let (rng, mut contained) = (&mut ChaCha8Rng::seed_from_u64(2), 0);
    for setting in Setting::extended() {
        for _ in 0..15 {
            let formula = random_formula(setting, rng.random_range(3..14), rng);
            let Enumeration::Exhausted(bounds) = enumerate(&formula, 30_000).unwrap() else {
                continue;
            };
            for _ in 0..40 {
                let model = random_model(setting, rng.random_range(1..3), rng);
                if bounds.contains(&model) {
                    contained += 1;
                    assert_eq!(model.satisfies(&formula), Ok(false), "{formula}\n{model}");
                }
            }
        }
    }
    assert!(contained > 1000, "{contained}");
}

#[test]
fn each_label_keeps_to_the_frames_of_its_own_logic() {
    for (text, bounds) in [
        ("logic graded, a: linear; <1>true & <a>p & <a>!p", "states ≤ 1 and weights ≤ 32; "),
        ("logic relational, a: serial; <>true & [a]false", "states ≤ 2"),
        ("logic graded, a: probabilistic; <>p & [a]false", "states ≤ 1 and denominators ≤ 16 and"),
        ("assume p; <a><>!p", "states ≤ 2"),
    ] {
        match enumerate(&text.parse().unwrap(), WORK).unwrap() {
            Enumeration::Exhausted(tried) => {
                assert!(tried.to_string().starts_with(bounds), "{tried}")
            }
            Enumeration::Found(model) => panic!("{text} has no model, but:\n{model}"),
        }
    }
}

#[test]
fn the_numbers_of_rows_are_the_known_ones() {
    for (logic, states, width, expected) in [
        (Logic::Relational, 3, 1, 8),
        (Logic::Serial, 3, 1, 7),
        (Logic::Linear, 3, 1, 3),
        (Logic::Graded, 2, 3, 16),
        // The Farey sequence of order 5.
        (Logic::Probabilistic, 2, 5, 11),
        // The third Dedekind number.
        (Logic::Monotone, 3, 3, 20),
        // 1×1, two of 1×2, two of 1×3, and 1×4, 4×1, 2×2.
        (Logic::Coalition, 2, 4, 2 + 2 * 4 + 2 * 8 + 3 * 16),
    ] {
        let rows = rows::all(logic, 2, Size { states, width }, &Budget::unlimited()).unwrap();
        assert_eq!(rows.len(), expected, "{logic}");
    }
}

#[test]
fn smaller_sizes_come_first() {
    for &logic in Logic::ALL {
        let schedule =
            Size::schedule(&Formula::parse_as("p & q", logic).unwrap(), &[logic, Logic::Graded]);
        for (place, size) in schedule.iter().enumerate() {
            let is_smaller =
                |later: &Size| later.states <= size.states && later.width <= size.width;
            assert!(!schedule[place + 1..].iter().any(is_smaller), "{logic} {size:?}");
        }
    }
}
