//! The certificate checker against forgeries.
//!
//! A forgery starts as the true certificate of an unsatisfiable formula. The formula is then
//! weakened, and the certificate is given the closure of the new formula, so that the checker has to
//! find the flaw in the proof itself. A label may get another logic, and its facts with it. At last, numbers and signs in its text are changed.

use arbitrary::Unstructured;

use super::{Checked, choose};
use crate::base::budget::Budget;
use crate::certificate::check;
use crate::certificate::steps::{Lit, Variable};
use crate::solver::fast::search;
use crate::solver::onestep::Solvers;
use crate::testing::Language;
use crate::testing::crosscheck::{random, weaken};
use crate::testing::rewrite::{conjunction, rebuild_in};
use crate::{
    Certificate, Evidence, Formula, Logic, Options, Statistics, Verdict, VerifyError, solve,
};

const WORK: u64 = 100_000;

/// What became of a forgery.
#[derive(Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Fate {
    Unreadable,
    Rejected(String),
    /// The changes were harmless, or a limit was reached.
    Other,
}

/// The choices of the forger, and the formula that he starts from.
fn start(bytes: &[u8]) -> (Unstructured<'_>, Formula) {
    let (forger, rest) = bytes.split_at(bytes.len().min(24));
    let rest = &mut Unstructured::new(rest);
    let logic = Logic::ALL[choose(rest, Logic::ALL.len())];
    (Unstructured::new(forger), Language::own().arbitrary_problem(logic, rest).formula)
}

pub(super) fn describe(bytes: &[u8]) -> String {
    start(bytes).1.to_file_text()
}

pub(super) fn check(bytes: &[u8]) -> Checked {
    forge(bytes).map(drop)
}

fn forge(bytes: &[u8]) -> Result<Fate, String> {
    let (mut choices, formula) = start(bytes);
    let random = &mut random(choose(&mut choices, 256) as u64, 0);
    let options = Options { work_limit: Some(WORK), certify: true, ..Options::default() };
    let refuted = |formula: Formula| Some((solve(&formula, &options).certificate?, formula));
    let implied = weaken(&formula, random).unwrap_or_else(|| formula.clone());
    let fallback = conjunction(&formula, &!implied);
    let Some((mut certificate, mut formula)) = refuted(formula).or_else(|| refuted(fallback))
    else {
        return Ok(Fate::Other);
    };
    if certificate.to_string().parse().as_ref() != Ok(&certificate) {
        return Err(format!("// its certificate is read back wrongly\n{}", formula.to_file_text()));
    }
    for _ in 0..choose(&mut choices, 4) {
        formula = weaken(&formula, random).unwrap_or(formula);
    }
    if choose(&mut choices, 8) == 0 {
        let laxer = Logic::ALL[choose(&mut choices, Logic::ALL.len())];
        formula = Formula::parse_as(&formula.to_string(), laxer).unwrap_or(formula);
    }
    if !formula.label_logics.is_empty() && choose(&mut choices, 2) == 0 {
        formula = relabel(&mut certificate, &formula, &mut choices).unwrap_or(formula);
    }
    transplant(&mut certificate, &formula);
    let text =
        (0..choose(&mut choices, 4)).fold(certificate.to_string(), |t, _| edit(&t, &mut choices));
    let Ok(forged) = text.parse::<Certificate>() else { return Ok(Fate::Unreadable) };
    forged.trusted_steps_as_smtlib();
    match check::refutation(&forged, &formula, &Budget::new(None, Some(10 * WORK), None)) {
        Err(VerifyError::Rejected(cause)) => Ok(Fate::Rejected(cause)),
        Ok(Evidence::Certificate)
            if matches!(solve(&formula, &options).verdict, Verdict::Sat(_)) =>
        {
            Err(format!("// satisfiable, yet verified by\n{text}{}", formula.to_file_text()))
        }
        _ => Ok(Fate::Other),
    }
}

/// Gives one label another logic, and maybe says the same of the facts that had its old one.
fn relabel(
    certificate: &mut Certificate,
    formula: &Formula,
    choices: &mut Unstructured,
) -> Option<Formula> {
    let mut logics = Vec::from_iter(formula.label_logics.iter());
    let (place, new) =
        (choose(choices, logics.len()), Logic::ALL[choose(choices, Logic::ALL.len())]);
    let old = std::mem::replace(&mut logics[place].1, new);
    let changed =
        rebuild_in(formula, formula.logic, logics, |builder, _, node| builder.push(node))?;
    if choose(choices, 2) == 0 {
        let names = certificate.facts.iter_mut().filter_map(|fact| fact.logic.as_mut());
        names.filter(|name| name.0 == old).for_each(|name| name.0 = new);
    }
    Some(changed)
}

/// Puts in the closure of another formula, if it has as many terms, and turns the signs to match.
fn transplant(certificate: &mut Certificate, formula: &Formula) -> Option<()> {
    let (budget, mut derivation) = (Budget::new(None, Some(WORK / 10), None), None);
    let one_step = &mut Solvers::new(formula, &None);
    _ = search::solve(
        formula,
        one_step,
        &budget,
        &mut Statistics::default(),
        Some(&mut derivation),
    );
    let new = derivation?.closure_alone(formula, &budget.aside()).ok()?;
    let is_term =
        |variable: &&Variable| !matches!(variable, Variable::Choice { .. } | Variable::Guard);
    let old: Vec<&Variable> = certificate.variables.iter().filter(is_term).collect();
    (old.len() == new.variables.len()).then_some(())?;
    let mut is_turned: Vec<bool> = vec![false; certificate.variables.len()];
    // A fixpoint or a modality that has become its dual has its part negated. A cycle may need to
    // be gone round twice.
    for (index, (old, new)) in
        [(); 2].iter().flat_map(|()| old.iter().zip(&new.variables).enumerate())
    {
        if let Some((old, new)) = first_part(old).zip(first_part(new)) {
            is_turned[index] =
                (old.is_negative() != new.is_negative()) != is_turned[old.variable()];
        }
    }
    certificate.turn(|lit| lit.negated_if(is_turned[lit.variable()]));
    certificate.variables[..new.variables.len()].clone_from_slice(&new.variables);
    (certificate.constant, certificate.logic) = (new.constant, new.logic);
    (certificate.renamed, certificate.operators) = (new.renamed, new.operators);
    Some(())
}

fn first_part(variable: &Variable) -> Option<Lit> {
    match variable {
        Variable::Least { body, .. } => Some(*body),
        Variable::Modal { arguments, .. } => arguments.first().copied(),
        _ => None,
    }
}

impl Certificate {
    /// Changes every literal outside the closure.
    fn turn(&mut self, turned: impl Fn(Lit) -> Lit) {
        use crate::certificate::steps::{Move, Pair, Step};
        let turn =
            |lits: &mut dyn Iterator<Item = &mut Lit>| lits.for_each(|lit| *lit = turned(*lit));
        for variable in &mut self.variables {
            if let Variable::Choice { disjunction, disjunct } = variable {
                turn(&mut [disjunction, disjunct].into_iter());
            }
        }
        for step in &mut self.steps {
            match step {
                Step::Define(lits)
                | Step::Rup { clause: lits, .. }
                | Step::Modal { literals: lits, .. }
                | Step::Suppose { never: lits, .. } => turn(&mut lits.iter_mut()),
                Step::Cycle { formula, .. } | Step::Always(formula) => {
                    turn(&mut [formula].into_iter())
                }
                Step::Wait(wait) => {
                    turn(
                        &mut wait.waiting.iter_mut().flat_map(|(fixpoint, goal)| [fixpoint, goal]),
                    );
                    turn(&mut wait.lasting.iter_mut());
                }
                Step::Loop(claim) => {
                    turn(&mut claim.sequents.iter_mut().flat_map(|sequent| &mut sequent.formulas));
                    for state in &mut claim.states {
                        turn(&mut state.summaries.iter_mut().flat_map(|s| &mut s.literals));
                        for slot in &mut state.slots {
                            turn(
                                &mut slot
                                    .held
                                    .iter_mut()
                                    .chain(&mut slot.progressed)
                                    .chain(&mut slot.level),
                            );
                        }
                    }
                }
                Step::Pairs(pairs) => {
                    for Pair(one, other, play) in pairs {
                        let kept = if let Move::Keep(part) = play { Some(part) } else { None };
                        turn(&mut [one, other].into_iter().chain(kept));
                    }
                }
            }
        }
    }
}

/// Changes, removes or repeats one number or truth value in a JSON value after the closure.
fn edit(text: &str, choices: &mut Unstructured) -> String {
    let proof = text.rfind(r#"{"and""#).filter(|_| choose(choices, 8) > 0).unwrap_or(0);
    let is_part = |c: char| c.is_ascii_alphanumeric() || c == '-';
    let starts =
        text.match_indices(['[', ',', ':', '"']).map(|(at, _)| at + 1).filter(|&at| at > proof);
    let words = starts.map(|at| (at, text[at..].split(|c| !is_part(c)).next().unwrap_or_default()));
    let is_value = |word: &str| matches!(word, "true" | "false") || word.parse::<i128>().is_ok();
    let values: Vec<(usize, &str)> = words.filter(|(_, word)| is_value(word)).collect();
    let Some(&(at, word)) = values.get(choose(choices, values.len())) else {
        return text.to_owned();
    };
    let (before, after) = (&text[..at], &text[at + word.len()..]);
    let new = match (word.parse::<i128>(), choose(choices, 6)) {
        (Err(_), _) => (word == "false").to_string(),
        (Ok(number), 0) => number.saturating_add(1).to_string(),
        (Ok(number), 1) => number.saturating_sub(1).to_string(),
        (Ok(number), 2) => number.saturating_neg().to_string(),
        (_, 3) => format!("{word},{word}"),
        (_, 4) => values[choose(choices, values.len())].1.to_owned(),
        _ => {
            return format!("{before}{after}")
                .replace("[,", "[")
                .replace(",,", ",")
                .replace(",]", "]");
        }
    };
    format!("{before}{new}{after}")
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use rand::RngCore;

    use super::*;

    #[test]
    fn forgeries_fail_for_many_different_reasons() {
        let mut causes = BTreeSet::new();
        for seed in 0..3000 {
            let mut bytes = [0; 200];
            random(seed, 0).fill_bytes(&mut bytes);
            if let Fate::Rejected(cause) = forge(&bytes).unwrap() {
                causes.insert(cause.split_once(": ").unwrap().1.to_owned());
            }
        }
        assert!(causes.len() >= 25 && causes.contains("no label has its logic"), "{causes:#?}");
    }
}
