//! Builds a formula from its parts, and proves it valid.

use mulab::{FormulaBuilder, Logic, Options, Verdict};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let mut builder = FormulaBuilder::new(Logic::Probabilistic);
    let goal = builder.atom("goal");
    let mut reach = |step: &str| {
        let again = builder.variable("X");
        let later = builder.template(step, &[("f", again)])?;
        let body = builder.or(goal, later);
        Ok::<_, mulab::ParseError>(builder.mu(again, body))
    };
    let (likely, possibly) = (reach("<1/2>f")?, reach("<>f")?);
    let root = builder.template("f -> g", &[("f", likely), ("g", possibly)])?;
    let claim = builder.finish(root)?;
    println!("{claim}");

    let verdict = mulab::solve(&!claim, &Options::default()).verdict;
    assert!(matches!(verdict, Verdict::Unsat));
    println!("is valid");
    Ok(())
}

#[test]
fn runs() {
    main().unwrap();
}
