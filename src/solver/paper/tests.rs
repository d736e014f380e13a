use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::lasso::is_bad_branch;
use crate::base::budget::{Budget, Reason};
use crate::base::logic::Logic;
use crate::model::samples::{random_formula, random_model};
use crate::solver::{Engine, Options, Outcome, Verdict, solve};
use crate::syntax::Formula;

fn run(formula: &Formula, engine: Engine, work: u64) -> Outcome {
    solve(formula, &Options { engine, work_limit: Some(work), ..Options::default() })
}

/// `None` at a limit. The solver has checked the model of every `Some(true)`.
fn is_satisfiable(formula: &Formula, engine: Engine, work: u64) -> Option<bool> {
    match run(formula, engine, work).verdict {
        Verdict::Sat(_) => Some(true),
        Verdict::Unsat => Some(false),
        Verdict::Unknown(Reason::WorkLimit | Reason::TooLarge(_)) => None,
        Verdict::Unknown(reason) => panic!("{formula}: {reason}"),
    }
}

/// The share of a table's lines, in percent, that are decided. None may be decided wrongly.
fn decided(table: &str, engine: Engine, work: u64) -> usize {
    let verdicts = table.lines().filter_map(|line| {
        let [logic, verdict, text] = line.split('\t').collect::<Vec<_>>()[..] else { panic!() };
        let formula = Formula::parse_as(text, logic.parse().unwrap()).unwrap();
        is_satisfiable(&formula, engine, work)
            .inspect(|&sat| assert_eq!(sat, verdict == "sat", "{line}"))
    });
    100 * verdicts.count() / table.lines().count()
}

#[test]
fn decides_the_corners_of_every_logic() {
    for engine in [Engine::Paper, Engine::PaperFinal] {
        assert_eq!(decided(include_str!("../../../tests/cases/edge.tsv"), engine, 50_000_000), 100);
        assert_eq!(
            decided(include_str!("../../../tests/cases/more-logics.tsv"), engine, 50_000_000),
            100
        );
    }
}

#[test]
fn tells_apart_formulas_that_differ_in_one_detail() {
    let share = decided(include_str!("../../../tests/cases/pairs.tsv"), Engine::Paper, 300_000);
    assert!(share >= 75, "{share}%");
}

#[test]
fn refutes_nothing_that_has_a_model() {
    let rng = &mut ChaCha8Rng::seed_from_u64(1);
    for &logic in Logic::ALL {
        let mut refuted = 0;
        for _ in 0..200 {
            let formula = random_formula(logic, rng.random_range(2..20), rng);
            let [early, late] =
                [Engine::Paper, Engine::PaperFinal].map(|it| is_satisfiable(&formula, it, 100_000));
            assert!(early.zip(late).is_none_or(|(early, late)| early == late), "{formula}");
            if early == Some(false) {
                refuted += 1;
                for states in [1, 2, 3].repeat(10) {
                    let model = random_model(logic, states, rng);
                    assert_eq!(model.satisfies(&formula), Ok(false), "{formula}\n{model}");
                }
            }
        }
        assert!(refuted >= 10, "{logic}: {refuted}");
    }
}

#[test]
fn propagating_on_the_fly_builds_less_of_the_graph() {
    let formula = Formula::parse("p | AG (AF q & AF !q & EF r & EF !r)").unwrap();
    let [early, late] =
        [Engine::Paper, Engine::PaperFinal].map(|it| run(&formula, it, u64::MAX).statistics.nodes);
    assert!(10 * early < late, "{early} and {late}");
}

#[test]
fn deep_formulas_need_no_stack() {
    let text = format!("nu X. {}(X | mu Y. X | Y)", "<>".repeat(20_000));
    let formula = Formula::parse(&text).unwrap();
    assert_eq!(is_satisfiable(&formula, Engine::Paper, u64::MAX), Some(true));
}

#[test]
fn determinisation_keeps_the_language() {
    let rng = &mut ChaCha8Rng::seed_from_u64(2);
    let tangled = [
        "nu X. mu Y. nu Z. mu W. (<>X | <>Y) & ([]Z | []W) & (<>Y | <>Z)",
        "mu X. nu Y. mu Z. <>(X | Y & Z) & <>(Y | <>Z)",
        "nu X. <>X & mu Y. nu Z. (<>Y | <>Z) & (<><>Z | p)",
    ];
    let mut bad = 0;
    for round in 0..3000 {
        let formula = match tangled.get(round % 6) {
            Some(text) => Formula::parse(text).unwrap(),
            None => random_formula(Logic::Presburger, 30, rng),
        };
        let verdict =
            is_bad_branch(&formula, &mut |n| rng.random_range(0..n), &Budget::unlimited());
        bad += usize::from(verdict.unwrap_or_else(|fault| panic!("{formula}: {fault}")));
    }
    assert!((500..2500).contains(&bad), "{bad}");
}
