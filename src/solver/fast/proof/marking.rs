//! The part of a derivation that some goals rest on.
//!
//! Invariant: whatever is marked has had all that it cites marked, or waits on the stack.

use std::collections::{BTreeMap, BTreeSet};

use rustc_hash::FxHashMap;

use super::facts::{Conflict, Facts, Instance};
use super::journal::{DominionId, GameId};
use super::{Derivation, Exit, Forcing, Pair, Play, Why, lacks};
use crate::base::budget::{Budget, Reason};
use crate::base::graph::ascending;
use crate::solver::fast::closure::{FALSE, TRUE};
use crate::solver::fast::sat::{Lit, Origin, StepId};

/// Why no successor has a conflict, or where one that has it leads.
#[derive(Clone, Copy)]
pub(super) enum Answer<'a> {
    Denied(StepId),
    /// The conflict has `false`.
    False,
    /// It has this formula and its negation.
    Opposite(Lit),
    Exit(&'a Exit),
}

/// A fact's instance, with an answer to each conflict.
pub(super) type Answered<'a> = (Instance, Vec<Answer<'a>>);

#[derive(Default)]
pub(super) struct MarkedDominion<'a> {
    pub(super) members: BTreeSet<usize>,
    /// By pool and summary.
    pub(super) falls: BTreeMap<(usize, &'a [Lit]), Answered<'a>>,
}

#[derive(Default)]
pub(super) struct Marks<'a> {
    pub(super) steps: Vec<bool>,
    pub(super) one_steps: FxHashMap<StepId, Answered<'a>>,
    pub(super) dominions: FxHashMap<DominionId, MarkedDominion<'a>>,
    /// With the instance of each move that opposes two literals.
    pub(super) games: FxHashMap<GameId, BTreeMap<Pair, Option<Instance>>>,
}

enum Item {
    Step(StepId),
    Member(DominionId, usize),
    /// The summary that a temporary clause forbids, in one pool.
    Fall(DominionId, usize, StepId),
    Pair(GameId, Pair),
}

/// The marked temporary clauses of one generation, and the pools whose tests relied on it.
#[derive(Default)]
struct Generation {
    hypotheses: Vec<StepId>,
    pools: Vec<(DominionId, usize)>,
}

struct Marker<'a, 'f> {
    derivation: &'a Derivation,
    facts: &'f mut dyn FnMut(&Forcing) -> Result<Instance, Reason>,
    marks: Marks<'a>,
    generations: FxHashMap<usize, Generation>,
    stack: Vec<Item>,
}

impl<'a> Marks<'a> {
    pub(super) fn new(
        derivation: &'a Derivation,
        goals: impl IntoIterator<Item = StepId>,
        facts: &mut Facts,
        budget: &Budget,
    ) -> Result<Self, Reason> {
        let marks = Self { steps: vec![false; derivation.log.len()], ..Self::default() };
        let facts = &mut |forcing: &Forcing| facts.instance(forcing);
        let (generations, stack) = Default::default();
        let mut marker = Marker { derivation, facts, marks, generations, stack };
        goals.into_iter().for_each(|goal| marker.cite(goal));
        while let Some(item) = marker.stack.pop() {
            budget.spend(4)?;
            match item {
                Item::Step(step) => marker.step(step)?,
                Item::Member(dominion, member) => marker.member(dominion, member)?,
                Item::Fall(dominion, pool, hypothesis) => {
                    marker.fall(dominion, pool, hypothesis)?
                }
                Item::Pair(game, pair) => marker.pair(game, pair)?,
            }
        }
        Ok(marker.marks)
    }
}

impl<'a> Marker<'a, '_> {
    fn cite(&mut self, step: StepId) {
        if !std::mem::replace(&mut self.marks.steps[step.index()], true) {
            self.stack.push(Item::Step(step));
        }
    }

    fn step(&mut self, step: StepId) -> Result<(), Reason> {
        let Derivation { log, journal, .. } = self.derivation;
        match log.origin(step) {
            None => log.hints(step).iter().for_each(|&hint| self.cite(hint)),
            Some(Origin::Definition) => {}
            Some(Origin::Temporary) => {
                let generation = self.generations.entry(log.generation(step)).or_default();
                generation.hypotheses.push(step);
                self.stack.extend(generation.pools.iter().map(|&(d, p)| Item::Fall(d, p, step)));
            }
            Some(Origin::Lemma | Origin::Learnt) => {
                match journal.reasons.get(&step).ok_or_else(|| lacks("the reason for a lemma"))? {
                    Why::Cycle | Why::Invariant => {}
                    Why::Wait(wait) => {
                        self.cite(wait.core.ok_or_else(|| lacks("a core of goals"))?)
                    }
                    Why::Core(core) => self.cite(*core),
                    Why::OneStep(forcing) => {
                        let answered = self.answer(forcing, &[])?;
                        self.marks.one_steps.insert(step, answered);
                    }
                    Why::Lost(dominion, member) => {
                        self.stack.push(Item::Member(*dominion, *member))
                    }
                    Why::Pair(game, pair) => self.stack.push(Item::Pair(*game, *pair)),
                }
            }
        }
        Ok(())
    }

    fn member(&mut self, dominion: DominionId, index: usize) -> Result<(), Reason> {
        let Derivation { log, journal, .. } = self.derivation;
        if !self.marks.dominions.entry(dominion).or_default().members.insert(index) {
            return Ok(());
        }
        let member = &journal.dominions[dominion.index()].members[index];
        let test = member.test.ok_or_else(|| lacks("the test of a node"))?;
        self.cite(test);
        let generation = self.generations.entry(log.generation(test)).or_default();
        if !generation.pools.contains(&(dominion, member.pool)) {
            generation.pools.push((dominion, member.pool));
            let falls = generation.hypotheses.iter().map(|&h| Item::Fall(dominion, member.pool, h));
            self.stack.extend(falls);
        }
        Ok(())
    }

    fn fall(
        &mut self,
        dominion: DominionId,
        pool: usize,
        hypothesis: StepId,
    ) -> Result<(), Reason> {
        let Derivation { log, journal, .. } = self.derivation;
        let clause = log.clause(hypothesis);
        let summary: Vec<Lit> = clause[..clause.len() - 1].iter().map(|&lit| !lit).collect();
        let falls = &journal.dominions[dominion.index()].pools[pool].falls;
        let (summary, fall) = falls.get_key_value(&summary).ok_or_else(|| lacks("a summary"))?;
        if !self.marks.dominions[&dominion].falls.contains_key(&(pool, summary)) {
            let answered = self.answer(&fall.forcing, &fall.exits)?;
            self.stack.extend(answered.1.iter().filter_map(|answer| match answer {
                Answer::Exit(exit) => Some(Item::Member(dominion, exit.member)),
                _ => None,
            }));
            self.marks
                .dominions
                .entry(dominion)
                .or_default()
                .falls
                .insert((pool, summary), answered);
        }
        Ok(())
    }

    fn answer(&mut self, forcing: &Forcing, exits: &'a [Exit]) -> Result<Answered<'a>, Reason> {
        let instance = (self.facts)(forcing)?;
        let answer = |Conflict { selection, arguments }: &Conflict| {
            let formulas = ascending(arguments.iter().copied());
            if let Some(exit) = exits.iter().find(|exit| exit.conflict == *selection) {
                Ok(Answer::Exit(exit))
            } else if formulas.contains(&FALSE) {
                Ok(Answer::False)
            } else if let Some(pair) = formulas.windows(2).find(|pair| pair[0] == !pair[1]) {
                Ok(Answer::Opposite(pair[0]))
            } else {
                let denial = self.derivation.journal.denial(&formulas);
                let denial = denial.ok_or_else(|| lacks("the lemma against a conflict"))?;
                self.cite(denial);
                Ok(Answer::Denied(denial))
            }
        };
        let answers = instance.conflicts.iter().map(answer).collect::<Result<_, Reason>>()?;
        Ok((instance, answers))
    }

    fn pair(&mut self, game: GameId, pair: Pair) -> Result<(), Reason> {
        let Derivation { closure, journal, .. } = self.derivation;
        let marked = self.marks.games.entry(game).or_default();
        if marked.contains_key(&pair) {
            return Ok(());
        }
        let mut instance: Option<Instance> = None;
        let mut next = |a: Lit, b: Lit| self.stack.push(Item::Pair(game, [a.min(b), a.max(b)]));
        match *journal.games[game.index()].get(&pair).ok_or_else(|| lacks("the move at a pair"))? {
            Play::Clash => {}
            Play::Keep { part, other } => next(part, other),
            Play::Split { disjunction } => {
                let other = pair[usize::from(pair[0] == disjunction)];
                closure.parts(disjunction).iter().for_each(|&part| next(part, other));
            }
            Play::Oppose => {
                let found = (self.facts)(&Forcing::opposing(pair, closure))?;
                for Conflict { arguments, .. } in &found.conflicts {
                    next(arguments[0], arguments.get(1).copied().unwrap_or(TRUE));
                }
                instance = Some(found);
            }
        }
        marked.insert(pair, instance);
        Ok(())
    }
}
