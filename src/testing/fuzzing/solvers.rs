//! Targets whose bytes are the choices of a generator.

use arbitrary::Unstructured;

use super::{Checked, choose};
use crate::base::budget::{Budget, Reason};
use crate::solver::fast::tracking;
use crate::solver::onestep::{oracle, strategic_oracle};
use crate::solver::paper::lasso::determinisation_agrees;
use crate::testing::crosscheck::{Case, Effort, Examiner, Variety};
use crate::{Formula, Logic};

const LASSO_WORK: u64 = 1_000_000;
/// Small, because a corpus drifts towards the costliest problems that the limit allows.
const ONE_STEP_WORK: u64 = 500_000;

/// The first byte is left for the choice of a law.
pub(super) fn case(logic: Logic, bytes: &[u8]) -> Case {
    Variety::DEFAULT.arbitrary(logic, &mut Unstructured::new(bytes.get(1..).unwrap_or_default()))
}

pub(super) fn differential(logic: Logic, bytes: &[u8]) -> Checked {
    cross_check(&case(logic, bytes), bytes.first().copied().unwrap_or_default())
}

/// Puts a case before the oracles and the law whose turn it is.
pub(super) fn cross_check(case: &Case, turn: u8) -> Checked {
    let effort = Effort::BRIEF;
    let examiner = Examiner { solver: &effort.fast_engine(), reference: None, effort };
    match examiner.examine(case, Some(turn.into())).contradiction() {
        Some(found) => Err(found.shrunk(&examiner).file_text("mulab", &[])),
        None => Ok(()),
    }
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
    (Variety::DEFAULT.arbitrary(logic, &mut bytes).formula, bytes)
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
