//! Tests that need no parser. Those that read the formulas back are in the `mulab` crate.

mod dense;

use arbitrary::Unstructured;

use crate::{Family, Fragment, Generator, Logic, Parameter, Settings, Shape, Verdict};

/// Counts the nodes of a formula without comparisons or temporal operators, from its text alone.
fn size(text: &str) -> usize {
    let words = text.split(|c: char| !c.is_ascii_alphanumeric());
    // A binder has two words, which make one node.
    let names = words.filter(|word| !["", "mu", "nu"].contains(word)).count();
    let is_atom = |rest: &&str| rest.starts_with(['p', 'q', 'r', 's', 't', 'u']);
    let negated_atoms = text.split('!').skip(1).filter(is_atom).count();
    let negated_truths = text.matches("!true").count();
    names + text.matches(['&', '|', '!', '<', '[']).count() + negated_truths - negated_atoms
}

fn generator(size: usize, depth: usize, change: impl FnOnce(&mut Settings)) -> Generator {
    let mut settings = Settings::new(Logic::Relational, size, depth);
    change(&mut settings);
    Generator::new(settings).unwrap()
}

#[test]
fn sizes_are_exact() {
    for shape in [Shape::Conflict, Shape::Uniform] {
        for depth in 0..=8 {
            for wanted in (3 * depth).max(1)..120 {
                let text = generator(wanted, depth, |s| s.shape = shape).formula(wanted as u64, 0);
                assert_eq!(size(&text), wanted, "{text}");
            }
        }
    }
}

#[test]
fn the_largest_requests_fit_a_small_stack() {
    for shape in [Shape::Conflict, Shape::Uniform] {
        let generator = generator(200_000, 64, |settings| settings.shape = shape);
        assert_eq!(size(&generator.formula(1, 0)), 200_000);
        assert_eq!(size(&generator.arbitrary(&mut Unstructured::new(&[]))), 200_000);
    }
}

#[test]
fn any_bytes_give_a_formula_in_every_setting() {
    for (&logic, &fragment) in
        Logic::ALL.iter().flat_map(|l| Fragment::ALL.iter().map(move |f| (l, f)))
    {
        for round in 0..300usize {
            let depth = (round % 5).min(fragment.max_alternation());
            let generator = generator(3 * depth + 1 + round % 47, depth, |settings| {
                (settings.logic, settings.fragment) = (logic, fragment);
                (settings.labels, settings.number_bits, settings.swarm) = (2, 70, true);
                settings.shape = Shape::ALL[round % 2];
            });
            let bytes = generator.formula(9, round as u64).into_bytes();
            assert!(generator.arbitrary(&mut Unstructured::new(&bytes)).is_ascii());
        }
    }
}

#[test]
fn impossible_requests_are_refused_with_the_reason() {
    let refusal = |size, depth, fragment| {
        let settings = Settings { fragment, ..Settings::new(Logic::Graded, size, depth) };
        Generator::new(settings).unwrap_err().to_string()
    };
    assert!(refusal(10, 6, Fragment::Guarded).contains("needs size 18"));
    assert!(refusal(0, 0, Fragment::Guarded).contains("size must be from 1"));
    assert!(refusal(40, 1, Fragment::Modal).contains("modal fragment must be 0, not 1"));
    assert!(refusal(40, 2, Fragment::Ctl).contains("from 0 to 1, not 2"));
    assert!(refusal(40, usize::MAX, Fragment::Unguarded).contains("from 0 to 64"));
}

#[test]
fn parameters_are_read_as_digits_or_powers() {
    let read = |text: &str| text.parse::<Parameter>().map(|n| n.to_string());
    for text in ["10^30", "1e30", &format!("1{}", "0".repeat(30))] {
        assert_eq!(read(text).unwrap().len(), 31);
    }
    for text in ["", "-1", "1.5", "ten", "10^1001", "10^10^10", "9^99999999999999999999"] {
        assert!(read(text).is_err(), "{text}");
    }
}

#[test]
fn families_refuse_what_is_out_of_range() {
    let huge: Parameter = "10^30".parse().unwrap();
    let by_digits = [Family::Cardinality, Family::Overlap, Family::Escape, Family::Coins];
    for &family in Family::ALL {
        for &verdict in Verdict::ALL {
            let least = family.min_parameter(verdict);
            assert!(family.member(&(least - 1).into(), verdict).is_err(), "{family}");
            assert!(family.member(&least.into(), verdict).is_ok(), "{family}");
            assert_eq!(family.member(&huge, verdict).is_ok(), by_digits.contains(&family));
        }
    }
}

#[test]
fn deep_members_need_no_stack() {
    for family in [Family::Include, Family::Nester, Family::UnguardedReach] {
        let text = family.member(&100_000.into(), Verdict::Unsat).unwrap().formula;
        assert_eq!(text.matches('(').count(), text.matches(')').count());
    }
}

/// If this fails, a seed has changed its meaning: raise `VERSION`, and then update the rest.
#[test]
fn seeds_are_pinned_to_the_version() {
    let mut digest: u64 = 0;
    for &logic in Logic::ALL {
        for index in 0..200 {
            let generator = generator(60, index % 5, |settings| {
                (settings.logic, settings.shape) = (logic, Shape::ALL[index % 2]);
                (settings.swarm, settings.labels) = (index % 3 == 0, index % 3);
                settings.number_bits = if index % 7 == 0 { 70 } else { 2 };
            });
            for byte in generator.formula(1, index as u64).bytes() {
                digest = digest.wrapping_mul(1_000_003).wrapping_add(byte.into());
            }
        }
    }
    let sample = generator(20, 2, |settings| settings.logic = Logic::Graded).formula(7, 0);
    assert_eq!(sample, "<><3>((nu X. mu Y. (!r & <2>X) | (p & <2>Y)) & [](nu Z. r & []Z))");
    assert_eq!((crate::VERSION, digest), (1, 12_608_215_302_561_000_037));
}
