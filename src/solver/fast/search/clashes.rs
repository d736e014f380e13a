//! Pairs of formulas that contradict each other, found by a game on just two traces.
//!
//! Invariant: the refuter keeps one conjunct of each conjunction, and wins a play if the outermost
//! fixpoint that it unfolds for ever, in an order that agrees with the nesting on both sides, is
//! least. Then that side's trace is bad, so what he wins is unsatisfiable. The game has only
//! quadratic size and needs no determinisation. It shows that a formula implies a weakening of it.
//! A formula that is paired with `true` plays alone, and is lost if it has no way out of a bad cycle.

use std::iter::repeat;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::Search;
use super::parity::{Game, Player, Strategies, Vertex};
use crate::base::budget::{Budget, Reason};
use crate::base::logic::Logic;
use crate::base::tuning::{Technique, Threshold};
use crate::solver::fast::closure::{Closure, FALSE, Interner, Kind, TRUE};
use crate::solver::fast::proof::{Forcing, Pair, Play, Why};
use crate::solver::fast::sat::{Lit, Origin};
use crate::solver::fast::tracking::{Priority, Zones};
use crate::solver::onestep::{Answer, Literal, Operator, Problem, Solvers};

/// The most work for one pair of operators. A hard pair is left to the search proper.
const ONE_STEP_WORK: u64 = 100_000;

/// The pairs of a small formula, and the work that the search must have taken for each further one.
const FEW_PAIRS: u64 = 30_000;
const WORK_PER_FURTHER_PAIR: u64 = 32;
const BACK_OFF: u64 = 4;

impl Search<'_> {
    /// Forbids clashing pairs, if it is time to look for them, and tells whether there were any.
    pub(super) fn learn_clashes(&mut self) -> Result<bool, Reason> {
        let spent = self.budget.spent();
        if self.clashes_due.is_none_or(|due| spent < due) {
            return Ok(false);
        }
        let work_per_pair = self.budget.threshold(Threshold::WorkPerPair) as u64;
        let limit = (spent / work_per_pair).min(FEW_PAIRS + spent / WORK_PER_FURTHER_PAIR) as usize;
        let (closure, zones, budget) = (self.closure, self.zones, self.budget);
        let mut rules = Rules {
            closure,
            zones,
            one_step: self.one_step,
            budget,
            opposed: FxHashMap::default(),
        };
        let played = rules.play(limit)?;
        self.clashes_due = (!played.complete).then(|| budget.spent().saturating_mul(BACK_OFF));
        let pairs: Vec<Pair> =
            played.won().map(|(_, pair)| pair).filter(|&pair| rules.is_news(pair)).collect();
        if pairs.is_empty() {
            return Ok(false);
        }
        budget.note(Technique::PairGame);
        if !played.complete {
            budget.note(Technique::PairCutOff);
        }
        let game = match &mut self.saturator.journal {
            Some(journal) => Some(journal.add_game(rules.strategy(&played)?)),
            None => None,
        };
        for pair in pairs {
            let together = &pair[usize::from(pair[0] == pair[1] || pair[0] == TRUE)..];
            self.saturator.forbid(together, Origin::Lemma, |_, _| Some(Why::Pair(game?, pair)));
        }
        Ok(true)
    }
}

struct Played {
    pairs: Interner<Pair>,
    strategies: Strategies,
    /// Whether a higher limit could find no more.
    complete: bool,
}

impl Played {
    /// The pairs that the refuter wins, with their vertices.
    fn won(&self) -> impl Iterator<Item = (usize, Pair)> {
        let all = self.pairs.iter().copied().enumerate();
        all.filter(|&(vertex, _)| self.strategies.winners[vertex] == Player::Refuter)
    }
}

/// What happens at a pair.
enum Round {
    Ends(Player),
    Choice(Player, SmallVec<[Pair; 4]>),
    Unfold(Priority, Pair),
}

struct Rules<'a> {
    closure: &'a Closure,
    zones: &'a Zones,
    one_step: &'a mut Solvers,
    budget: &'a Budget,
    opposed: FxHashMap<(Logic, Option<&'a Operator>, &'a Operator, usize), bool>,
}

fn ordered([a, b]: Pair) -> Pair {
    [a.min(b), a.max(b)]
}

impl Rules<'_> {
    /// Plays from every least fixpoint and every pair of fixpoints, on about `limit` pairs at most.
    fn play(&mut self, limit: usize) -> Result<Played, Reason> {
        let (closure, budget) = (self.closure, self.budget);
        let of_kind = |kind: Kind| -> Vec<Lit> {
            closure.members().iter().rev().copied().filter(|&f| closure.kind(f) == kind).collect()
        };
        let (least, greatest) = (of_kind(Kind::Least), of_kind(Kind::Greatest));
        let partners = || greatest.iter().chain(&least);
        let alone = least.iter().map(|&fixpoint| [TRUE, fixpoint]);
        let paired = least.iter().flat_map(|&a| partners().map(move |&b| ordered([a, b])));
        let mut seeds = alone.chain(paired);
        let mut pairs: Interner<Pair> = Interner::default();
        let mut game = Game::default();
        let mut cost = 0;
        loop {
            budget.spend(4)?;
            let vertex = game.len() as Vertex;
            let Some(&pair) = pairs.get_index(game.len()) else {
                let Some(seed) = seeds.next().filter(|_| cost < limit) else { break };
                pairs.insert(seed);
                cost += 1;
                continue;
            };
            let round =
                if cost < limit { self.round(pair)? } else { Round::Ends(Player::Satisfier) };
            let mut number = |&pair: &Pair| pairs.insert_full(ordered(pair)).0 as Vertex;
            match round {
                Round::Ends(Player::Satisfier) => {
                    game.add(Player::Satisfier, Priority::NEUTRAL, &[vertex])
                }
                Round::Ends(Player::Refuter) => {
                    game.add(Player::Refuter, Priority::green(0), &[vertex])
                }
                Round::Unfold(priority, next) => {
                    game.add(Player::Refuter, priority, &[number(&next)])
                }
                Round::Choice(player, options) => {
                    let options: SmallVec<[Vertex; 8]> = options.iter().map(number).collect();
                    game.add(player, Priority::NEUTRAL, &options)
                }
            };
            cost += game.successors(vertex).len();
        }
        Ok(Played { pairs, strategies: game.solve_by_components(budget)?, complete: cost < limit })
    }

    /// The SAT solver derives all clashes but those of two fixpoints or two modal literals.
    fn is_news(&self, [a, b]: Pair) -> bool {
        let is_fixpoint = |f: Lit| matches!(self.closure.kind(f), Kind::Least | Kind::Greatest);
        let is_modal = |f: Lit| matches!(self.closure.kind(f), Kind::Modal(_));
        let are = |test: &dyn Fn(Lit) -> bool| (a == TRUE || test(a)) && test(b);
        a != !b && (are(&is_fixpoint) || are(&is_modal))
    }

    /// The refuter's move at each pair that he wins.
    fn strategy(&mut self, played: &Played) -> Result<FxHashMap<Pair, Play>, Reason> {
        let mut strategy: FxHashMap<Pair, Play> = FxHashMap::default();
        for (vertex, pair @ [a, b]) in played.won() {
            let keep = |[part, other]: Pair| Play::Keep { part, other };
            let play = match self.round(pair)? {
                Round::Ends(_) if pair.contains(&FALSE) => Some(Play::Split { disjunction: FALSE }),
                Round::Ends(_) => Some(Play::Clash),
                Round::Unfold(_, next) => Some(keep(next)),
                Round::Choice(Player::Refuter, options) => {
                    let chosen = played.pairs[played.strategies.choices[vertex] as usize];
                    options.into_iter().find(|&option| ordered(option) == chosen).map(keep)
                }
                Round::Choice(Player::Satisfier, _) => {
                    let disjunction =
                        [a, b].into_iter().find(|&f| self.closure.kind(f) == Kind::Or);
                    Some(
                        disjunction.map_or(Play::Oppose, |disjunction| Play::Split { disjunction }),
                    )
                }
            };
            strategy.extend(play.map(|play| (pair, play)));
        }
        Ok(strategy)
    }

    fn round(&mut self, [a, b]: Pair) -> Result<Round, Reason> {
        if a == !b || a == FALSE || b == FALSE {
            return Ok(Round::Ends(Player::Refuter));
        }
        let closure = self.closure;
        let sides = [[a, b], [b, a]];
        let of_kind = |kind: Kind| sides.into_iter().filter(move |&[f, _]| closure.kind(f) == kind);
        let parts = |[f, other]: Pair| closure.parts(f).iter().map(move |&part| [part, other]);
        if let Some([fixpoint, other]) = of_kind(Kind::Least).chain(of_kind(Kind::Greatest)).next()
        {
            // At equal depth the least fixpoint counts as the outer one.
            let depth = self.zones.depth(fixpoint);
            let is_least = closure.kind(fixpoint) == Kind::Least;
            let priority =
                if is_least { Priority::green(depth) } else { Priority::removed(depth + 1) };
            return Ok(Round::Unfold(priority, [closure.parts(fixpoint)[0], other]));
        }
        let (player, options): (Player, SmallVec<[Pair; 4]>) = match of_kind(Kind::Or).next() {
            Some(side) => (Player::Satisfier, parts(side).collect()),
            None if self.are_opposed(a, b)? => {
                let arguments = closure.parts(a).iter().chain(repeat(&TRUE)).zip(closure.parts(b));
                (Player::Satisfier, arguments.map(|(&f, &g)| [f, g]).collect())
            }
            None => (Player::Refuter, of_kind(Kind::And).flat_map(parts).collect()),
        };
        Ok(if options.is_empty() {
            Round::Ends(Player::Satisfier)
        } else {
            Round::Choice(player, options)
        })
    }

    /// Whether these are modal literals that force some successor to satisfy the arguments that
    /// they have in one and the same place. The first may be `true`.
    fn are_opposed(&mut self, a: Lit, b: Lit) -> Result<bool, Reason> {
        let closure = self.closure;
        let arity = closure.parts(b).len();
        let are_alike = closure.kind(a) == closure.kind(b) && closure.parts(a).len() == arity;
        let (Kind::Modal(label), true) = (closure.kind(b), a == TRUE || are_alike) else {
            return Ok(false);
        };
        let key = (
            closure.logic(label),
            are_alike.then(|| closure.operator(a)),
            closure.operator(b),
            arity,
        );
        if let Some(&known) = self.opposed.get(&key) {
            return Ok(known);
        }
        let Forcing { literals, conflicts, .. } = Forcing::opposing([a, b], closure);
        let literal =
            |(literal, arguments)| Literal { operator: closure.operator(literal), arguments };
        let literals: Vec<Literal> = literals.into_iter().map(literal).collect();
        let positions = literals.len() * arity;
        let problem = Problem { positions, literals: &literals, forbidden: &conflicts };
        let answer = self
            .budget
            .attempt(ONE_STEP_WORK, |budget| self.one_step.of(label).solve(problem, budget))?;
        Ok(*self.opposed.entry(key).or_insert(matches!(answer, Some(Answer::Core(_)))))
    }
}
