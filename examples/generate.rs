//! Generates formulas and counts their verdicts, under a limit that is the same on every machine.

use mulab::{Formula, Logic, Options, Verdict};
use mulab_generators::{Generator, Settings};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let generator = Generator::new(Settings::new(mulab_generators::Logic::Graded, 40, 2))?;
    let mut options = Options::default();
    options.work_limit = Some(1_000_000);

    let (mut sat, mut unsat, mut unknown) = (0, 0, 0);
    for index in 0..50 {
        let formula = Formula::parse_as(&generator.formula(7, index), Logic::Graded)?;
        match mulab::solve(&formula, &options).verdict {
            Verdict::Sat(_) => sat += 1,
            Verdict::Unsat => unsat += 1,
            _ => unknown += 1,
        }
    }
    println!("{sat} sat, {unsat} unsat, {unknown} unknown");
    assert!(sat > 0 && unsat > 0);
    Ok(())
}

#[test]
fn runs() {
    main().unwrap();
}
