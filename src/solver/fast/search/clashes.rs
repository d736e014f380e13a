//! Pairs of formulas that contradict each other, found by a game on just two traces.
//!
//! Invariant: the refuter keeps one conjunct of each conjunction, and wins a play if the outermost
//! fixpoint that it unfolds for ever, in an order that agrees with the nesting on both sides, is
//! least. Then that side's trace is bad, so what he wins is unsatisfiable. The game has only
//! quadratic size and needs no determinisation. It shows that a formula implies a weakening of it.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::Search;
use super::parity::{Game, Player, Vertex};
use crate::base::budget::{Budget, Reason};
use crate::solver::fast::closure::{Closure, FALSE, Interner, Kind};
use crate::solver::fast::sat::{Lit, Origin};
use crate::solver::fast::tracking::{Priority, Zones};
use crate::solver::onestep::{Answer, Literal, OneStep, Operator, Position, Problem, Selection};

/// The most work for one pair of operators. A hard pair is left to the search proper.
const ONE_STEP_WORK: u64 = 100_000;

/// The work that a search may take before this game is worth its cost.
pub(super) const FIRST_DUE: u64 = 20_000;
/// The work that the search must have taken for each pair that the game may visit, and for each
/// pair beyond those of a small formula.
const WORK_PER_PAIR: u64 = 4;
const FEW_PAIRS: u64 = 30_000;
const WORK_PER_FURTHER_PAIR: u64 = 32;
const BACK_OFF: u64 = 4;

type Pair = [Lit; 2];

impl Search<'_> {
    /// Forbids clashing pairs, if it is time to look for them, and tells whether there were any.
    pub(super) fn learn_clashes(&mut self) -> Result<bool, Reason> {
        let spent = self.budget.spent();
        if self.clashes_due.is_none_or(|due| spent < due) {
            return Ok(false);
        }
        let limit = (spent / WORK_PER_PAIR).min(FEW_PAIRS + spent / WORK_PER_FURTHER_PAIR) as usize;
        let Clashes { pairs, complete } =
            find(self.closure, self.zones, self.one_step, limit, self.budget)?;
        self.clashes_due = (!complete).then(|| self.budget.spent().saturating_mul(BACK_OFF));
        for pair in &pairs {
            self.saturator.forbid(&pair[..1 + usize::from(pair[0] != pair[1])], Origin::Lemma);
        }
        Ok(!pairs.is_empty())
    }
}

struct Clashes {
    /// Pairs of fixpoints or of modal literals. The SAT solver derives the other kinds.
    pairs: Vec<Pair>,
    /// Whether a higher limit could find no more.
    complete: bool,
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
    one_step: &'a mut dyn OneStep,
    budget: &'a Budget,
    opposed: FxHashMap<[(&'a Operator, usize); 2], bool>,
}

/// Plays from every pair of fixpoints, on about `limit` pairs at most.
fn find(
    closure: &Closure,
    zones: &Zones,
    one_step: &mut dyn OneStep,
    limit: usize,
    budget: &Budget,
) -> Result<Clashes, Reason> {
    let of_kind = |kind: Kind| -> Vec<Lit> {
        closure.members().iter().rev().copied().filter(|&f| closure.kind(f) == kind).collect()
    };
    let (least, greatest) = (of_kind(Kind::Least), of_kind(Kind::Greatest));
    let partners = || greatest.iter().chain(&least);
    let mut seeds = least.iter().flat_map(|&a| partners().map(move |&b| ordered([a, b])));
    let mut rules = Rules { closure, zones, one_step, budget, opposed: FxHashMap::default() };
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
        let round = if cost < limit { rules.round(pair)? } else { Round::Ends(Player::Satisfier) };
        let mut number = |&pair: &Pair| pairs.insert_full(ordered(pair)).0 as Vertex;
        match round {
            Round::Ends(Player::Satisfier) => {
                game.add(Player::Satisfier, Priority::NEUTRAL, &[vertex])
            }
            Round::Ends(Player::Refuter) => {
                game.add(Player::Refuter, Priority::green(0), &[vertex])
            }
            Round::Unfold(priority, next) => game.add(Player::Refuter, priority, &[number(&next)]),
            Round::Choice(player, options) => {
                let options: SmallVec<[Vertex; 8]> = options.iter().map(number).collect();
                game.add(player, Priority::NEUTRAL, &options)
            }
        };
        cost += game.successors(vertex).len();
    }
    let winners = game.solve(budget)?.winners;
    let refuted = pairs.iter().zip(winners).filter(|(_, winner)| *winner == Player::Refuter);
    let is_news = |&[a, b]: &Pair| {
        let is_fixpoint = |f: Lit| matches!(closure.kind(f), Kind::Least | Kind::Greatest);
        let is_modal = |f: Lit| matches!(closure.kind(f), Kind::Modal(_));
        a != !b && ((is_fixpoint(a) && is_fixpoint(b)) || (is_modal(a) && is_modal(b)))
    };
    let pairs = refuted.map(|(&pair, _)| pair).filter(is_news).collect();
    Ok(Clashes { pairs, complete: cost < limit })
}

fn ordered([a, b]: Pair) -> Pair {
    [a.min(b), a.max(b)]
}

impl Rules<'_> {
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
                let arguments = closure.parts(a).iter().zip(closure.parts(b));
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
    /// they have in one and the same place.
    fn are_opposed(&mut self, a: Lit, b: Lit) -> Result<bool, Reason> {
        let closure = self.closure;
        let key = match (closure.kind(a), closure.kind(b)) {
            (Kind::Modal(one), Kind::Modal(other)) if one == other => {
                [a, b].map(|literal| (closure.operator(literal), closure.parts(literal).len()))
            }
            _ => return Ok(false),
        };
        let arity = key[0].1;
        if arity != key[1].1 {
            return Ok(false);
        } else if let Some(&known) = self.opposed.get(&key) {
            return Ok(known);
        }
        let literals = [0, 1].map(|side| Literal {
            operator: key[side].0,
            arguments: (side * arity..(side + 1) * arity).map(Position::new).collect(),
        });
        let forbidden: Vec<Selection> = (0..arity)
            .map(|place| vec![Position::new(place), Position::new(arity + place)])
            .collect();
        let problem = Problem { positions: 2 * arity, literals: &literals, forbidden: &forbidden };
        let answer =
            self.budget.attempt(ONE_STEP_WORK, |budget| self.one_step.solve(problem, budget))?;
        Ok(*self.opposed.entry(key).or_insert(matches!(answer, Some(Answer::Core(_)))))
    }
}
