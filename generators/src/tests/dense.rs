//! The shapes that have a density.

use arbitrary::Unstructured;

use crate::{Density, Fragment, Generator, Logic, Operator, Settings, Shape};

const SHAPES: [Shape; 2] = [Shape::Clausal, Shape::Automata];

fn settings(shape: Shape, logic: Logic, size: usize, depth: usize) -> Settings {
    Settings { shape, ..Settings::new(logic, size, depth) }
}

#[test]
fn a_density_is_read_and_written_exactly() {
    let read = |text: &str| text.parse::<Density>().map(|density| density.to_string());
    for (text, written) in
        [("4", "4"), ("10.0", "10"), (".5", "0.5"), ("0.0010", "0.001"), ("1000.", "1000")]
    {
        assert_eq!(read(text).unwrap(), written);
    }
    for text in
        ["", ".", "0", "-1", "+1", "1e3", "4,5", "1.2.3", "0.0005", "1000.001", "9999999999"]
    {
        assert!(read(text).is_err(), "{text}");
    }
}

#[test]
fn stating_the_density_and_atoms_that_were_used_changes_nothing() {
    for shape in SHAPES {
        for (size, &logic) in (60..900).step_by(7).zip(Logic::ALL.iter().cycle()) {
            let open = settings(shape, logic, size, 1 + size % 4);
            let generator = Generator::new(open.clone()).unwrap();
            for atoms in [None, Some(generator.atoms())] {
                let stated = Settings { density: generator.density(), atoms, ..open.clone() };
                assert_eq!(Generator::new(stated).unwrap().formula(3, 1), generator.formula(3, 1));
            }
        }
    }
}

#[test]
fn any_two_of_size_density_and_atoms_fix_the_third() {
    for shape in SHAPES {
        for (atoms, &logic) in (2..40).zip(Logic::ALL.iter().cycle()) {
            let density = Density::from_thousandths(1500 + 100 * atoms as u32);
            let mut all = settings(shape, logic, 0, 2);
            (all.density, all.atoms) = (Some(density), Some(atoms));
            all.size = Generator::implied_size(&all).unwrap();

            let generator = Generator::new(Settings { atoms: None, ..all.clone() }).unwrap();
            assert_eq!(generator.atoms(), atoms);
            let generator = Generator::new(Settings { density: None, ..all }).unwrap();
            let found = generator.density().unwrap().thousandths();
            // The size is whole, so it gives the density only to within one node.
            assert!(found.abs_diff(density.thousandths()) <= 75, "{found} for {density}");
        }
    }
}

#[test]
fn impossible_requests_are_refused_with_the_reason() {
    let refusal = |shape, size, change: fn(&mut Settings)| {
        let mut settings = settings(shape, Logic::Relational, size, 1);
        change(&mut settings);
        Generator::new(settings).unwrap_err().to_string()
    };
    for shape in SHAPES {
        assert!(refusal(shape, 39, |_| ()).contains("needs size 40"));
        assert!(refusal(shape, 99, |s| s.density = Some(Density::MAX)).contains("too small"));
        assert!(
            refusal(shape, 99, |s| s.density = Some(Density::from_thousandths(0)))
                .contains("from 0.001")
        );
        assert!(refusal(shape, 99, |s| s.fragment = Fragment::Ctl).contains("no ctl fragment"));
        assert!(refusal(shape, 99, |s| s.weights[Operator::Iff] = 1).contains("no weights"));
    }
    assert!(refusal(Shape::Automata, 99, |s| s.atoms = Some(9)).contains("no density gives"));
    assert!(refusal(Shape::Clausal, 1_000_000, |_| ()).contains("number of atoms at size"));
}

#[test]
fn large_requests_fit_a_small_stack() {
    for shape in SHAPES {
        let generator = Generator::new(settings(shape, Logic::Serial, 200_000, 64)).unwrap();
        for text in [generator.formula(1, 0), generator.arbitrary(&mut Unstructured::new(&[]))] {
            assert!(text.len() > 200_000);
        }
    }
}

/// If this fails, a seed has changed its meaning: raise `VERSION`, and then update the rest.
#[test]
fn seeds_are_pinned_to_the_version() {
    let digests = SHAPES.map(|shape| {
        let mut digest: u64 = 0;
        for &logic in Logic::ALL {
            for depth in shape.min_alternation()..=9 {
                let generator = Generator::new(settings(shape, logic, 450, depth)).unwrap();
                for byte in generator.formula(1, depth as u64).bytes() {
                    digest = digest.wrapping_mul(1_000_003).wrapping_add(byte.into());
                }
            }
        }
        digest
    });
    let sample = Generator::new(settings(Shape::Clausal, Logic::Graded, 55, 2)).unwrap();
    assert!(sample.formula(7, 0).starts_with("(nu Z. (p | q | [1]!p) & (!p | !q | [0]p) & "));
    assert_eq!(
        (crate::VERSION, digests),
        (1, [8_013_724_130_863_986_210, 180_009_799_631_040_180])
    );
}
