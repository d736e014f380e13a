//! What `cargo bench` times. It lives here because most of it is private to the crate.

use std::error::Error;
use std::hint::black_box;

use mulab_generators::Family;

use crate::solver::fast::search::kernels;
use crate::{Formula, Logic, Options, Verdict, solve};

/// A state with several conflicting literals, for each one-step solver.
const STATES: [(Logic, &str); 7] = [
    (Logic::Relational, "<>p & <>!p & <>q & <>!q & <>r & [](p | q) & [](r | s)"),
    (Logic::Graded, "<9>p & <9>!p & <14>q & <4>!q & [12]r & [12]!r & [21]false"),
    (Logic::Presburger, "{1009*#(p) + 1013*#(q) = 1020096}"),
    (Logic::Probabilistic, "<1/3>p & <1/2>!p & [1/4]q & <1/5>!q & [2/3]r & [1/2]!r"),
    (Logic::Polynomial, "{P(p)^2 <= 1/2} & {P(!p) + P(p)*P(!p) <= 1/2}"),
    (Logic::Monotone, "[]p & []!p & []q & <>r & <>!r & <>s"),
    (Logic::Coalition, "<<1>>p & <<1>>!p & <<2>>q & <<2,3>>r & [[1,2]]s & [[3]]t"),
];

/// Traces that split at every step, under three alternations.
const TANGLE: &str = "mu W. nu X. mu Y. nu Z. []W & [][]X & [](p & []Y) & [][][]Z & []Z";

/// Shows each benchmark, with its name, to `time`.
pub fn each(time: &mut dyn FnMut(&str, &mut dyn FnMut())) -> Result<(), Box<dyn Error>> {
    let long = member("include", 1024)?;
    time("parse", &mut || drop(black_box(Formula::parse(&long))));
    let counter = Formula::parse(&member("counter", 10)?)?;
    kernels::saturation(&counter, &mut |run| time("saturate", run))?;
    kernels::determinisation(&Formula::parse(TANGLE)?, &mut |run| time("determinise", run))?;
    kernels::game(10_000, 16, &mut |run| time("parity-game", run));
    for (logic, text) in STATES {
        let name = format!("one-step/{logic}");
        kernels::one_step(&Formula::parse_as(text, logic)?, &mut |run| time(&name, run))?;
    }
    let Verdict::Sat(model) = solve(&counter, &Options::default()).verdict else {
        return Err("the counter has no model".into());
    };
    time("check", &mut || drop(black_box(model.satisfies(&counter))));
    for (name, n) in [("counter", 10), ("parity-buchi", 7), ("colouring", 23)] {
        let formula = Formula::parse(&member(name, n)?)?;
        time(&format!("solve/{name}"), &mut || {
            drop(black_box(solve(&formula, &Options::default())))
        });
    }
    Ok(())
}

fn member(family: &str, n: u64) -> Result<String, Box<dyn Error>> {
    let family: Family = family.parse()?;
    Ok(family.member(&n.into(), family.default_verdict())?.formula)
}
