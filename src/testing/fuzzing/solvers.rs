//! Targets whose bytes are the choices of a generator.

use arbitrary::Unstructured;

use super::{Checked, choose};
use crate::base::budget::{Budget, Reason};
use crate::base::tuning::Tuning;
use crate::solver::fast::tracking;
use crate::solver::onestep::{oracle, strategic_oracle};
use crate::solver::paper::lasso::determinisation_agrees;
use crate::testing::crosscheck::{Builtin, Effort, Proofs, tuning};
use crate::testing::{Answer, Case, Language};
use crate::{Formula, Logic};

const LASSO_WORK: u64 = 1_000_000;
/// Small, because a corpus drifts towards the costliest problems that the limit allows.
const ONE_STEP_WORK: u64 = 500_000;

/// The first byte of a case picks its logic. The language has them all, so that a law may embed.
pub(super) fn case(logic: Logic, bytes: &[u8]) -> Case {
    let place = Logic::ALL.iter().position(|&other| other == logic).unwrap_or_default();
    let bytes = [&[place as u8], bytes].concat();
    Case::arbitrary_in(&Language::own(), &mut Unstructured::new(&bytes))
}

pub(super) fn differential(logic: Logic, bytes: &[u8]) -> Checked {
    cross_check(&case(logic, bytes), bytes.last().copied().unwrap_or_default())
}

/// Checks the fast engine as any other solver is checked.
///
/// Each verdict comes with its proof, so one solve is enough. The variant picks the tuning, and
/// whether the proof is all the lemmas or the certificate that is cut from them.
pub(super) fn cross_check(case: &Case, variant: u8) -> Checked {
    let tuning = if variant % 4 < 2 { Tuning::default() } else { tuning((variant / 4).into()) };
    let proofs = if variant % 4 == 1 { Proofs::Certificate } else { Proofs::Lemmas };
    let engine = Builtin { proofs, ..Effort::BRIEF.fast_engine() };
    let checked = case.check(|formula| Answer::of(engine.run(formula, tuning)));
    checked.map_err(|finding| format!("// with --tuning '{tuning}'\n{finding}"))
}

fn one_step_logic(bytes: &mut Unstructured) -> Logic {
    let logics = [oracle::LOGICS, &[Logic::Monotone, Logic::Coalition]].concat();
    logics[choose(bytes, logics.len())]
}

pub(super) fn one_step(bytes: &[u8]) -> Checked {
    let bytes = &mut Unstructured::new(bytes);
    let logic = one_step_logic(bytes);
    let choose = &mut |bound| choose(bytes, bound);
    match oracle::LOGICS.contains(&logic) {
        true => oracle::check(logic, ONE_STEP_WORK, choose).map(drop),
        false => strategic_oracle::check(logic, choose).map(drop),
    }
}

pub(super) fn describe_one_step(bytes: &[u8]) -> String {
    let bytes = &mut Unstructured::new(bytes);
    let logic = one_step_logic(bytes);
    let choose = &mut |bound| choose(bytes, bound);
    match oracle::LOGICS.contains(&logic) {
        true => oracle::describe(logic, choose),
        false => strategic_oracle::describe(logic, choose),
    }
}

/// A formula whose tracking automaton is to be determinised, and the bytes that are left.
pub(super) fn tracked_formula(bytes: &[u8]) -> (Formula, Unstructured<'_>) {
    let mut bytes = Unstructured::new(bytes);
    let logic = [Logic::Relational, Logic::Presburger][choose(&mut bytes, 2)];
    (Language::own().arbitrary_problem(logic, &mut bytes).formula, bytes)
}

pub(super) fn determinisation(bytes: &[u8]) -> Checked {
    let (formula, mut bytes) = tracked_formula(bytes);
    tracking::lasso::check(&formula, &mut |bound| choose(&mut bytes, bound))
        .map_err(|fault| format!("// {fault}\n{}", formula.to_file_text()))?;
    let budget = Budget::new(None, Some(LASSO_WORK), None);
    match determinisation_agrees(&formula, &mut |bound| choose(&mut bytes, bound), &budget) {
        Err(Reason::Fault(fault)) => Err(format!("// {fault}\n{}", formula.to_file_text())),
        Ok(()) | Err(_) => Ok(()),
    }
}
