//! The arithmetic solvers against Z3, which gets one unknown for each maximal selection.

use std::fmt::Write;
use std::process::Command;

use super::tests::cases;
use super::{Case, WORK};
use crate::budget::{Budget, Reason};
use crate::logic::Logic;
use crate::number::Integer;
use crate::onestep::{Answer, Inequality, Monomial, Operator};

const CASES: usize = 600;

/// Z3's own count of work, after which it answers `unknown`.
const RESOURCE_LIMIT: u32 = 200_000;

fn script(case: &Case) -> String {
    let selections = case.maximal_selections();
    let sort = if case.logic.has_counts() { "Int" } else { "Real" };
    let mut script = format!("(reset) (set-option :rlimit {RESOURCE_LIMIT})\n");
    for index in 0..selections.len() {
        writeln!(script, "(declare-const w{index} {sort}) (assert (>= w{index} 0))").unwrap();
    }
    let weight = |counted: &dyn Fn(usize) -> bool| {
        let indices = (0..selections.len()).filter(|&index| counted(index));
        format!("(+ 0 0{})", indices.map(|index| format!(" w{index}")).collect::<String>())
    };
    if case.logic.has_probabilities() {
        writeln!(script, "(assert (= 1 {}))", weight(&|_| true)).unwrap();
    }
    for (operator, arguments) in &case.literals {
        let Operator::Compare(Inequality { holding, failing, bound, strict }) = operator else {
            panic!("{operator:?} is no comparison");
        };
        let side = |monomials: &[Monomial], selected: bool, constant: Integer| {
            let terms = monomials.iter().map(|Monomial { coefficient, powers }| {
                let factors = powers.iter().map(|&(argument, exponent)| {
                    let counted =
                        |i: usize| selections[i].contains(&arguments[argument]) == selected;
                    weight(&counted).repeat(exponent as usize)
                });
                format!(" (* {coefficient} {})", factors.collect::<String>())
            });
            format!("(+ 0 {}{})", constant.max(Integer::ZERO), terms.collect::<String>())
        };
        let (left, right) = (side(holding, true, -bound), side(failing, false, bound.clone()));
        writeln!(script, "(assert ({} {left} {right}))", if *strict { ">" } else { ">=" }).unwrap();
    }
    script + "(check-sat)\n"
}

#[test]
#[ignore = "needs z3"]
fn z3_agrees_on_random_linear_problems() {
    for logic in [Logic::Graded, Logic::Presburger, Logic::Probabilistic] {
        // Z3 is asked about the core, which is the stronger claim.
        let mut claims = Vec::new();
        for case in cases(logic, 3).take(CASES) {
            match case.solve(&Budget::new(None, Some(WORK), None)) {
                Ok(Answer::Witness(_)) => claims.push((case, "sat")),
                Ok(Answer::Core(core)) => claims.push((case.restricted(&core), "unsat")),
                Err(reason) => assert_eq!(reason, Reason::WorkLimit, "{case}"),
            }
        }
        let file = tempfile::NamedTempFile::new().unwrap();
        std::fs::write(&file, claims.iter().map(|(case, _)| script(case)).collect::<String>())
            .unwrap();
        let output = Command::new("z3").args(["-smt2", "-t:2000"]).arg(file.path()).output();
        let output = String::from_utf8(output.expect("z3 is installed").stdout).unwrap();
        assert_eq!(output.lines().count(), claims.len(), "{output}");
        let decided = claims.iter().zip(output.lines()).filter(|(_, reply)| *reply != "unknown");
        let agreed =
            decided.inspect(|((case, claim), reply)| assert_eq!(claim, reply, "{case}")).count();
        assert!(10 * agreed >= 9 * CASES, "only {agreed} {logic} problems were compared");
    }
}
