//! The arithmetic solvers against Z3, which gets one unknown for each maximal selection.

use std::fmt::Write;
use std::time::Duration;

use super::Case;
use super::tests::cases;
use crate::base::budget::Budget;
use crate::base::logic::Logic;
use crate::number::Integer;
use crate::solver::nonlinear::ExternalSolver;
use crate::solver::onestep::{Answer, Congruence, Inequality, Monomial, Operator};

const CASES: usize = 300;

/// How long Z3 may take over one problem.
const PATIENCE: Duration = Duration::from_secs(2);

fn script(case: &Case) -> String {
    let selections = case.maximal_selections();
    let sort = if case.logic.has_counts() { "Int" } else { "Real" };
    let mut script = String::new();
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
        let claim = match operator {
            Operator::Compare(Inequality { holding, failing, bound, strict }) => {
                let (left, right) =
                    (side(holding, true, -bound), side(failing, false, bound.clone()));
                format!("({} {left} {right})", if *strict { ">" } else { ">=" })
            }
            Operator::Congruent(it) => congruence(
                it,
                &side(&it.holding, true, Integer::ZERO),
                &side(&it.failing, false, Integer::ZERO),
            ),
            _ => panic!("{operator:?} is no comparison"),
        };
        writeln!(script, "(assert {claim})").unwrap();
    }
    script + "(check-sat)\n"
}

/// Over the remainder of `holding`, and with no unknown for the quotient.
fn congruence(congruence: &Congruence, holding: &str, failing: &str) -> String {
    let Congruence { modulus, residue, equal, .. } = congruence;
    let (past, gap) =
        (format!("(mod (- {holding} {residue}) {modulus})"), format!("(- {failing} {holding})"));
    match equal {
        true => format!("(<= (+ {past} {gap}) 0)"),
        false => format!("(ite (= {past} 0) (< {gap} 0) (< (+ {past} {gap}) {modulus}))"),
    }
}

#[test]
#[ignore = "needs z3"]
fn z3_agrees_on_random_linear_problems() {
    let z3 = ExternalSolver::new("z3");
    for logic in [Logic::Graded, Logic::Presburger, Logic::Probabilistic] {
        let mut undecided = Vec::new();
        for case in cases(logic, 3).take(CASES) {
            // Z3 is asked about the core, which is the stronger claim.
            let (claim, satisfiable) = match case.solve(&Budget::unlimited()).unwrap() {
                Answer::Witness(_) => (case, true),
                Answer::Core(core) => (case.restricted(&core), false),
            };
            match z3.is_satisfiable(script(&claim), &Budget::new(Some(PATIENCE), None, None)) {
                Ok(verdict) => assert_eq!(verdict, satisfiable, "{claim}"),
                Err(reason) => undecided.push(reason),
            }
        }
        assert!(undecided.len() <= CASES / 10, "{logic}: {undecided:?}");
    }
}
