//! A minimal set of assumptions and conjuncts that conflict, found by deleting ever smaller blocks.
//! The clauses at the top go first, and then the conjuncts inside the invariants that are left.
//!
//! Invariant: what is kept is unsatisfiable. A part that stays was needed by a superset of the
//! result, and so is needed by the result. A core of k among n parts takes about 2k·log(n/k) solves,
//! less those that [`rotation`] spares.

mod rotation;

use self::rotation::Rotation;
use crate::syntax::thinning::{Clause, Dropped, Invariants, Slot};
use crate::syntax::tree::NodeId;
use crate::{Formula, Model, Reason, Verdict};

/// What a core is sought among.
pub(crate) struct Candidates<'a> {
    pub(crate) formula: &'a Formula,
    pub(crate) clauses: Vec<Clause>,
    /// Whether a conjunction inside an invariant may lose an operand.
    pub(crate) is_written: &'a dyn Fn(NodeId) -> bool,
    /// Whether the core is of assumptions alone, from which the whole goal follows.
    pub(crate) is_validity: bool,
}

#[derive(Default)]
pub(crate) struct Core {
    /// Places in [`Candidates::clauses`].
    pub(crate) clauses: Vec<usize>,
    /// The operands that are dropped inside these.
    pub(crate) dropped: Dropped,
    /// Why it is not known to be minimal.
    pub(crate) doubt: Option<Reason>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Standing {
    Untested,
    Needed,
    Dropped,
}

impl Candidates<'_> {
    /// The core that has everything.
    pub(crate) fn all(&self, doubt: Option<Reason>) -> Core {
        let is_candidate = |&index: &usize| !self.is_validity || self.clauses[index].is_assumed;
        Core {
            clauses: (0..self.clauses.len()).filter(is_candidate).collect(),
            doubt,
            ..Core::default()
        }
    }

    /// The formula that is unsatisfiable if the core conflicts.
    fn formula(&self, core: &Core) -> Formula {
        let mut clauses: Vec<Clause> = core.clauses.iter().map(|&i| self.clauses[i]).collect();
        let goal = Clause { node: self.formula.goal(), is_assumed: false };
        clauses.extend(self.is_validity.then_some(goal));
        let formula = self.formula.thinned(&clauses, &core.dropped);
        if self.is_validity { !formula } else { formula }
    }

    /// Shrinks a formula that is known to conflict. `solve` is told whether to certify, which it need
    /// do for the core alone. If that fails, what is known to conflict is the whole formula.
    pub(crate) fn confirmed(
        &self,
        certify: bool,
        mut solve: impl FnMut(&Formula, bool) -> Verdict,
    ) -> Core {
        let (mut has_shrunk, mut fault) = (false, None);
        let mut core = self.minimal(|part| {
            let verdict = solve(part, false);
            match &verdict {
                Verdict::Unsat => has_shrunk = true,
                Verdict::Unknown(reason @ Reason::Fault(_)) => fault = Some(reason.clone()),
                _ => {}
            }
            verdict
        });
        core.doubt = fault.clone().or(core.doubt);
        if !certify || !has_shrunk {
            return core;
        }
        match solve(&self.formula(&core), true) {
            Verdict::Unsat => core,
            Verdict::Unknown(reason) => self.all(fault.or(Some(reason))),
            Verdict::Sat(_) => {
                self.all(fault.or(Some(Reason::Fault("the core has a model".into()))))
            }
        }
    }

    fn minimal(&self, mut solve: impl FnMut(&Formula) -> Verdict) -> Core {
        let all = self.all(None).clauses;
        let clauses: Vec<Clause> = all.iter().map(|&index| self.clauses[index]).collect();
        // A model of a negated goal says nothing of what a change of its atoms does to that goal.
        let mut rotation = Rotation::new(self.formula, &clauses).filter(|_| !self.is_validity);
        let mut doubt: Option<Reason> = None;
        let decide = |kept: &[bool]| {
            let core = Core { clauses: chosen(&all, kept, true), ..Core::default() };
            (self.is_validity || !core.clauses.is_empty()).then(|| solve(&self.formula(&core)))
        };
        let rotate = |model: &Model, failing: usize, standings: &mut [Standing]| {
            rotation.iter_mut().for_each(|it| it.mark_needed(model, failing, standings));
        };
        let kept = delete(all.len(), decide, rotate, &mut doubt);
        let mut core = Core { clauses: chosen(&all, &kept, true), doubt, ..Core::default() };
        self.thin(&mut core, solve);
        core
    }

    /// Drops conjuncts inside invariants, from the outer ones to the inner ones.
    fn thin(&self, core: &mut Core, mut solve: impl FnMut(&Formula) -> Verdict) {
        let invariants = Invariants::of(self.formula);
        let mut around: Vec<Clause> = core.clauses.iter().map(|&i| self.clauses[i]).collect();
        while !around.is_empty() && !core.doubt.as_ref().is_some_and(ends_search) {
            let mut candidates: Vec<(Slot, NodeId)> = Vec::new();
            let inner = |&(_, node): &(Slot, NodeId)| Clause { node, is_assumed: false };
            for clause in std::mem::take(&mut around) {
                match &invariants.conjuncts(clause, self.is_written)[..] {
                    [only] => around.push(inner(only)),
                    several => candidates.extend(several),
                }
            }
            let slots: Vec<Slot> = candidates.iter().map(|&(slot, _)| slot).collect();
            let decide = |kept: &[bool]| {
                let dropped =
                    core.dropped.iter().copied().chain(chosen(&slots, kept, false)).collect();
                Some(solve(&self.formula(&Core {
                    clauses: core.clauses.clone(),
                    dropped,
                    doubt: None,
                })))
            };
            let kept = delete(slots.len(), decide, |_, _, _| {}, &mut core.doubt);
            core.dropped.extend(chosen(&slots, &kept, false));
            around.extend(chosen(&candidates, &kept, true).iter().map(inner));
        }
    }
}

fn chosen<T: Copy>(items: &[T], flags: &[bool], wanted: bool) -> Vec<T> {
    items.iter().zip(flags).filter(|(_, flag)| **flag == wanted).map(|(&item, _)| item).collect()
}

/// Whether a limit that has stopped one solve would stop the next.
fn ends_search(reason: &Reason) -> bool {
    matches!(reason, Reason::Timeout | Reason::Cancelled | Reason::MemoryLimit)
}

/// Tells which of so many parts are kept. `decide` may pass over a choice that is plainly
/// satisfiable, and `on_model` may mark more parts, given a model of all but one.
fn delete(
    count: usize,
    mut decide: impl FnMut(&[bool]) -> Option<Verdict>,
    mut on_model: impl FnMut(&Model, usize, &mut [Standing]),
    doubt: &mut Option<Reason>,
) -> Vec<bool> {
    let mut standings = vec![Standing::Untested; count];
    let kept = |standings: &[Standing]| -> Vec<bool> {
        standings.iter().map(|&standing| standing != Standing::Dropped).collect()
    };
    let mut blocks = Vec::from_iter((count > 0).then_some(0..count));
    while let Some(block) = blocks.pop() {
        let verdict = (!standings[block.clone()].contains(&Standing::Needed)).then(|| {
            let mut others = kept(&standings);
            others[block.clone()].fill(false);
            decide(&others)
        });
        match verdict.flatten() {
            Some(Verdict::Unsat) => standings[block].fill(Standing::Dropped),
            Some(Verdict::Unknown(reason)) if ends_search(&reason) => {
                *doubt = Some(reason);
                break;
            }
            Some(Verdict::Unknown(reason)) if block.len() == 1 => *doubt = Some(reason),
            Some(Verdict::Sat(model)) if block.len() == 1 => {
                standings[block.start] = Standing::Needed;
                on_model(&model, block.start, &mut standings);
            }
            _ if block.len() == 1 => {}
            _ => {
                let middle = block.start + block.len() / 2;
                blocks.extend([block.start..middle, middle..block.end]);
            }
        }
    }
    kept(&standings)
}

#[cfg(test)]
mod tests {
    use rand::{Rng, SeedableRng};
    use rand_chacha::ChaCha8Rng;

    use super::*;
    use crate::{Options, solve};

    /// The conjuncts of the core, and the number of solves.
    fn core(texts: &[String]) -> (Vec<&str>, usize) {
        let formula = Formula::parse(&texts.join(" & ")).unwrap();
        let clauses = formula.clauses();
        assert_eq!(clauses.len(), texts.len());
        let candidates =
            Candidates { formula: &formula, clauses, is_written: &|_| true, is_validity: false };
        let mut solves = 0;
        let core = candidates.minimal(|part| {
            solves += 1;
            solve(part, &Options::default()).verdict
        });
        (core.clauses.iter().map(|&index| &*texts[index]).collect(), solves)
    }

    #[test]
    fn one_model_shows_a_whole_chain_to_be_needed() {
        let links = (0..1000).map(|i| format!("(p{i} -> p{})", i + 1));
        let texts: Vec<String> = links.chain(["p0", "!p1000"].map(String::from)).collect();
        let (core, solves) = core(&texts);
        assert!(core.len() == texts.len() && solves < 20, "{solves}");
    }

    #[test]
    fn every_conjunct_of_a_random_core_is_needed() {
        let is_unsat = |texts: &[&str]| {
            let formula = Formula::parse(&format!("true & {}", texts.join(" & "))).unwrap();
            matches!(solve(&formula, &Options::default()).verdict, Verdict::Unsat)
        };
        let (mut rng, mut cores) = (ChaCha8Rng::seed_from_u64(0), 0);
        for _ in 0..150 {
            let mut literal = || {
                let prefix = ["", "!", "", "!", "<>", "[]!", "[]", "<>!"][rng.random_range(0..8)];
                format!("{prefix}p{}", rng.random_range(0..3))
            };
            let texts: Vec<String> =
                (0..24).map(|_| format!("({} | {})", literal(), literal())).collect();
            if is_unsat(&Vec::from_iter(texts.iter().map(String::as_str))) {
                let core = core(&texts).0;
                let without = |place: usize| [&core[..place], &core[place + 1..]].concat();
                assert!(is_unsat(&core) && !(0..core.len()).any(|i| is_unsat(&without(i))));
                cores += 1;
            }
        }
        assert!(cores > 30, "{cores}");
    }
}
