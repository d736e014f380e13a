//! The shapes that have a density.

use arbitrary::Unstructured;
use mulab_generators::{Density, Generator, Settings, Shape};

use super::{formulas, is_guarded, solve, uses_every_variable};
use crate::{Formula, Logic, Verdict};

const SHAPES: [Shape; 2] = [Shape::Clausal, Shape::Automata];

fn settings(shape: Shape, logic: Logic, size: usize, depth: usize) -> Settings {
    let mut settings = super::settings(logic, size, depth);
    settings.shape = shape;
    settings
}

fn is_sat(formula: &Formula) -> bool {
    match solve(formula).verdict {
        Verdict::Sat(_) => true,
        Verdict::Unsat => false,
        other => panic!("{formula}: {other:?}"),
    }
}

#[test]
fn seeds_and_bytes_give_the_depth_and_nearly_the_size() {
    let mut round = 0;
    for (shape, &logic) in SHAPES.iter().flat_map(|&s| Logic::ALL.iter().map(move |l| (s, l))) {
        for depth in shape.min_alternation()..=8 {
            let open = |size: &usize| Generator::new(settings(shape, logic, *size, depth)).is_ok();
            let least = (1..).find(open).unwrap();
            assert!(least <= (12 * depth + 15).max(40), "{shape} needs {least} at depth {depth}");
            for size in [least, least + 1 + round % 9, 150 + round % 50, 300] {
                round += 1;
                let mut settings = settings(shape, logic, size, depth);
                (settings.swarm, settings.labels) = (round % 3 == 0, round % 2);
                if size > 130 && round % 5 < 3 {
                    settings.density = Some(Density::from_thousandths([50, 700, 6000][round % 5]));
                }
                let generator = Generator::new(settings.clone()).unwrap();
                let seeded = generator.formula(1, 0);
                let from_bytes = [&[][..], &[255; 2000], seeded.as_bytes()]
                    .map(|bytes| generator.arbitrary(&mut Unstructured::new(bytes)));
                for text in from_bytes.iter().chain([&seeded]) {
                    let formula = Formula::parse_as(text, logic).unwrap();
                    assert!(formula.size().abs_diff(size) <= size / 10, "{text} {settings:?}");
                    assert_eq!(formula.alternation_depth(), depth, "{text}");
                    assert!(uses_every_variable(&formula) && is_guarded(&formula), "{text}");
                }
            }
        }
    }
}

#[test]
fn the_default_density_lies_within_a_phase_transition() {
    const COUNT: usize = 30;
    for shape in SHAPES {
        for &logic in Logic::ALL {
            let mut settings = settings(shape, logic, 170, 2);
            let usual = Generator::new(settings.clone()).unwrap().density().unwrap().thousandths();
            let [low, middle, high] = [usual / 2, usual, usual * 3].map(|thousandths| {
                settings.density = Some(Density::from_thousandths(thousandths));
                formulas(&settings, COUNT as u64).filter(is_sat).count() * 100 / COUNT
            });
            let figures = format!("{shape}, {logic}: {low}%, {middle}% and {high}% sat");
            println!("{figures}");
            assert!(low >= 75 && (20..=80).contains(&middle) && high <= 35, "{figures}");
        }
    }
}

/// How many of 40 verdicts change when the text is rewritten.
fn changed_verdicts(shape: Shape, logic: Logic, rewrite: fn(&str) -> String) -> usize {
    let generator = Generator::new(settings(shape, logic, 170, 2)).unwrap();
    let verdict = |text: &str| is_sat(&Formula::parse_as(text, logic).unwrap());
    let texts = (0..40).map(|index| generator.formula(2, index));
    texts.filter(|text| verdict(text) != verdict(&rewrite(text))).count()
}

/// Sets every grade, and the bound of every comparison, to 0.
fn without_numbers(text: &str) -> String {
    let pieces = text.split_inclusive(['>', ']', '}']).map(|piece| {
        let (body, close) = piece.split_at(piece.len() - 1);
        let before = body.trim_end_matches(|c: char| c.is_ascii_digit() || c == '/');
        let has_number = before.len() < body.len() && before.ends_with(['<', '[', ' ']);
        if has_number { format!("{before}0{close}") } else { piece.to_owned() }
    });
    pieces.collect()
}

#[test]
fn numbers_bear_on_the_verdict() {
    for shape in SHAPES {
        for logic in [Logic::Graded, Logic::Presburger, Logic::Probabilistic, Logic::Polynomial] {
            let changed = changed_verdicts(shape, logic, without_numbers);
            assert!(changed >= 5, "{shape}, {logic}: {changed}");
        }
    }
}

#[test]
fn alternation_bears_on_the_verdict() {
    for shape in SHAPES {
        let changed = changed_verdicts(shape, Logic::Relational, |text| text.replace("mu ", "nu "));
        assert!(changed >= 6, "{shape}: {changed}");
    }
}
