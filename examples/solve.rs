//! Parses a formula, solves it under a time limit, and checks the model against another formula.

use std::time::Duration;

use mulab::{Formula, Options, Verdict};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let formula = Formula::parse("nu X. {#(p & X) > #(!p)} & <>!p")?;
    let mut options = Options::default();
    options.timeout = Some(Duration::from_secs(10));

    let outcome = mulab::solve(&formula, &options);
    let Verdict::Sat(model) = outcome.verdict else {
        return Err(format!("expected a model, got {:?}", outcome.verdict).into());
    };
    println!("{formula}\nholds, after {} steps, in\n{model}", outcome.statistics.work);

    assert!(model.satisfies(&Formula::parse("<1>p")?)?);
    Ok(())
}

#[test]
fn runs() {
    main().unwrap();
}
