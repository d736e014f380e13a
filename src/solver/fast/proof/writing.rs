//! The marked part of a derivation as steps of a certificate, in the order of the log.
//!
//! A dominion or a pair game is written where the first of its marked lemmas stands.

use rustc_hash::FxHashMap;

use super::journal::{DominionId, GameId};
use super::marking::{Answer, Marks};
use super::names::Names;
use super::{Derivation, Pair, Play, Why, lacks};
use crate::base::budget::{Budget, Reason};
use crate::base::graph::ascending;
use crate::certificate::Certificate;
use crate::certificate::steps::{
    self, ClauseId, Fact, Loop, Move, Sequent, SequentId, Slot, State, StateId, Step, Successor,
    Summary,
};
use crate::solver::fast::closure::TRUE;
use crate::solver::fast::sat::{Lit, Origin, StepId};
use crate::solver::fast::tracking::Subtree;

struct Writer<'a> {
    derivation: &'a Derivation,
    marks: &'a Marks<'a>,
    names: Names<'a>,
    steps: Vec<Step>,
    clauses: usize,
    /// The clause of each step of the log that has been written.
    numbers: Vec<Option<ClauseId>>,
    /// Definitions are loaded many times, and written once.
    definitions: FxHashMap<&'a [Lit], ClauseId>,
    tautologies: FxHashMap<Lit, ClauseId>,
    sequents: FxHashMap<(DominionId, usize), ClauseId>,
    pairs: FxHashMap<(GameId, Pair), ClauseId>,
}

pub(super) fn write<'a>(
    derivation: &'a Derivation,
    marks: &'a Marks<'a>,
    names: Names<'a>,
    facts: Vec<Fact>,
    budget: &Budget,
) -> Result<Certificate, Reason> {
    let (steps, clauses, definitions, tautologies, sequents, pairs) = Default::default();
    let numbers = vec![None; derivation.log.len()];
    let mut writer = Writer {
        derivation,
        marks,
        names,
        steps,
        clauses,
        numbers,
        definitions,
        tautologies,
        sequents,
        pairs,
    };
    for index in (0..derivation.log.len()).filter(|&index| marks.steps[index]) {
        budget.spend(8)?;
        writer.numbers[index] = Some(writer.step(StepId::new(index))?);
    }
    Ok(writer.names.into_certificate(facts, writer.steps))
}

impl<'a> Writer<'a> {
    fn step(&mut self, step: StepId) -> Result<ClauseId, Reason> {
        let Derivation { log, journal, .. } = self.derivation;
        let (written, generation) = (log.clause(step), log.generation(step));
        let clause: Vec<steps::Lit> =
            written.iter().map(|&lit| self.names.literal(lit, generation)).collect();
        // A cycle's fixpoint and a hypothesis's guard come last.
        let denied = || {
            let (&last, rest) = clause.split_last().ok_or_else(|| lacks("a literal"))?;
            Ok::<_, Reason>((!last, rest.iter().map(|&lit| !lit).collect()))
        };
        let made = match (log.origin(step), journal.reasons.get(&step)) {
            (None, _) => {
                let hints = log.hints(step).iter().map(|&hint| self.number(hint));
                Step::Rup { hints: hints.collect::<Result<_, _>>()?, clause }
            }
            (Some(Origin::Definition), _) => return Ok(self.define(written, clause)),
            (Some(Origin::Temporary), _) => {
                denied().map(|(guard, never)| Step::Suppose { guard, never })?
            }
            (_, Some(Why::Cycle)) => {
                denied().map(|(formula, choices)| Step::Cycle { formula, choices })?
            }
            (_, Some(Why::OneStep(_))) => {
                let (instance, answers) = &self.marks.one_steps[&step];
                let clauses = answers.iter().map(|&answer| self.denial(answer));
                let clauses = clauses.collect::<Result<_, _>>()?;
                let literals = self.names.formulas(&instance.literals);
                Step::Modal { fact: instance.fact, literals, clauses }
            }
            (_, Some(Why::Invariant)) => Step::Always(clause[0]),
            (_, Some(Why::Wait(wait))) => {
                let named =
                    |&(fixpoint, goal)| (self.names.formula(fixpoint), self.names.formula(goal));
                Step::Wait(steps::Wait {
                    label: self.names.labels[wait.label.index()].clone(),
                    waiting: wait.waiting.iter().map(named).collect(),
                    lasting: self.names.formulas(&wait.lasting),
                    clause: self.number(wait.core.ok_or_else(|| lacks("a core of goals"))?)?,
                })
            }
            (_, Some(&Why::Core(core))) => return self.number(core),
            (_, Some(&Why::Lost(dominion, member))) => {
                if !self.sequents.contains_key(&(dominion, member)) {
                    self.dominion(dominion)?;
                }
                return Ok(self.sequents[&(dominion, member)]);
            }
            (_, Some(&Why::Pair(game, pair))) => {
                if !self.pairs.contains_key(&(game, pair)) {
                    self.game(game);
                }
                return Ok(self.pairs[&(game, pair)]);
            }
            (_, None) => return Err(lacks("the reason for a lemma")),
        };
        Ok(self.push(made))
    }

    fn push(&mut self, step: Step) -> ClauseId {
        let first = ClauseId(self.clauses);
        self.clauses += step.clause_count();
        self.steps.push(step);
        first
    }

    fn number(&self, step: StepId) -> Result<ClauseId, Reason> {
        self.numbers[step.index()].ok_or_else(|| lacks("a lemma where it is used"))
    }

    fn define(&mut self, written: &'a [Lit], clause: Vec<steps::Lit>) -> ClauseId {
        let next = ClauseId(self.clauses);
        let number = *self.definitions.entry(written).or_insert(next);
        if number == next { self.push(Step::Define(clause)) } else { number }
    }

    /// The clause against a conflict that is no exit.
    fn denial(&mut self, answer: Answer) -> Result<ClauseId, Reason> {
        Ok(match answer {
            Answer::Denied(step) => self.number(step)?,
            Answer::False => self.define(&[TRUE], self.names.formulas(&[TRUE])),
            Answer::Opposite(formula) => {
                let next = ClauseId(self.clauses);
                if *self.tautologies.entry(formula).or_insert(next) == next {
                    let clause = self.names.formulas(&[formula, !formula]);
                    self.push(Step::Rup { clause, hints: Vec::new() });
                }
                self.tautologies[&formula]
            }
            Answer::Exit(_) => unreachable!("only a summary has exits, and writes them itself"),
        })
    }

    fn dominion(&mut self, id: DominionId) -> Result<(), Reason> {
        let (dominion, marked) =
            (&self.derivation.journal.dominions[id.index()], &self.marks.dominions[&id]);
        let members: Vec<usize> = marked.members.iter().copied().collect();
        let pools = ascending(members.iter().map(|&m| dominion.members[m].pool));
        let place = |list: &[usize], wanted: usize| list.partition_point(|&other| other < wanted);
        let mut claim = Loop::default();
        for &pool in &pools {
            let slots = dominion.pools[pool].subtrees.iter().map(|subtree| self.slot(subtree));
            claim.states.push(State { slots: slots.collect(), summaries: Vec::new() });
        }
        for (&(pool, summary), (instance, answers)) in &marked.falls {
            let state = &mut claim.states[place(&pools, pool)];
            let successors = answers.iter().map(|&answer| match answer {
                Answer::Exit(exit) => {
                    // Beyond the last slot, all even priorities say the same.
                    let priority = exit.priority.number().min(2 * state.slots.len() as u32);
                    Ok(Successor::Edge { to: SequentId(place(&members, exit.member)), priority })
                }
                _ => self.denial(answer).map(Successor::Forbidden),
            });
            let successors = successors.collect::<Result<_, Reason>>()?;
            let choices =
                summary.iter().filter(|c| c.index() >= self.derivation.closure.table_size());
            let choices = choices.map(|&choice| self.names.literal(choice, 0)).collect();
            let literals = self.names.formulas(&instance.literals);
            state.summaries.push(Summary { fact: instance.fact, literals, choices, successors });
        }
        for (&index, clause) in members.iter().zip(self.clauses..) {
            let member = &dominion.members[index];
            self.sequents.insert((id, index), ClauseId(clause));
            claim.sequents.push(Sequent {
                state: StateId(place(&pools, member.pool)),
                formulas: self.names.formulas(&member.needed),
                clause: self.number(member.test.ok_or_else(|| lacks("the test of a node"))?)?,
            });
        }
        self.push(Step::Loop(claim));
        Ok(())
    }

    fn slot(&self, Subtree { level, held, below }: &Subtree) -> Slot {
        let level = level.map(|fixpoint| self.names.formula(fixpoint));
        Slot { level, held: self.names.formulas(held), progressed: self.names.formulas(below) }
    }

    fn game(&mut self, id: GameId) {
        let strategy = &self.derivation.journal.games[id.index()];
        let mut pairs: Vec<steps::Pair> = Vec::new();
        for ((&pair, instance), clause) in self.marks.games[&id].iter().zip(self.clauses..) {
            let besides = |one: Lit| pair[usize::from(pair[0] == one)];
            let (first, play) = match (strategy[&pair], instance) {
                (Play::Keep { part, other }, _) => {
                    (besides(other), Move::Keep(self.names.formula(part)))
                }
                (Play::Split { disjunction }, _) => (disjunction, Move::Split),
                (Play::Oppose, Some(instance)) => {
                    (instance.literals[0], Move::Oppose(instance.fact))
                }
                (Play::Oppose | Play::Clash, _) => (pair[0], Move::Clash),
            };
            self.pairs.insert((id, pair), ClauseId(clause));
            pairs.push(steps::Pair(
                self.names.formula(first),
                self.names.formula(besides(first)),
                play,
            ));
        }
        self.push(Step::Pairs(pairs));
    }
}
