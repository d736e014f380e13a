//! Why the search gave the SAT solver each of its lemmas.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use crate::base::id::id;
use crate::solver::fast::closure::{Closure, Kind, TRUE};
use crate::solver::fast::sat::{Lit, Log, StepId};
use crate::solver::fast::tracking::{Priority, Subtree};
use crate::solver::onestep::{Position, Selection};
use crate::syntax::tree::LabelId;

id!(/** A place in [`Journal::dominions`]. */ DominionId);
id!(/** A place in [`Journal::games`]. */ GameId);

/// A disjunction and one of its disjuncts.
pub(crate) type Choice = (Lit, Lit);

/// All that a search has derived.
pub(crate) struct Derivation {
    pub(crate) closure: Closure,
    /// One for each SAT variable after those of the closure. Any further variable is a guard.
    pub(crate) choices: Vec<Choice>,
    pub(crate) log: Log,
    pub(crate) journal: Journal,
}

#[derive(Default)]
pub(crate) struct Journal {
    pub(super) reasons: FxHashMap<StepId, Why>,
    /// The first lemma against each unsatisfiable set of formulas, in ascending order.
    denials: FxHashMap<Box<[Lit]>, StepId>,
    pub(super) dominions: Vec<Dominion>,
    /// The refuter's strategy in each pair game.
    pub(super) games: Vec<FxHashMap<Pair, Play>>,
}

pub(crate) enum Why {
    /// The last literal denies a least fixpoint, and the others the choices of a cycle through it.
    Cycle,
    /// The SAT solver derived this core.
    Core(StepId),
    /// Every conflict has been denied.
    OneStep(Box<Forcing>),
    /// The needed formulas of this member of a dominion.
    Lost(DominionId, usize),
    Pair(GameId, Pair),
    /// The one literal is an invariant.
    Invariant,
    Wait(Box<Wait>),
}

/// Least fixpoints with the goals that they wait for, and other lasting formulas.
pub(crate) struct Wait {
    pub(crate) label: LabelId,
    pub(crate) waiting: Vec<(Lit, Lit)>,
    pub(crate) lasting: Vec<Lit>,
    /// The clause that denies the goals with the lasting formulas.
    pub(crate) core: Option<StepId>,
}

/// Modal literals that force some successor to include one of the conflicts.
#[derive(Clone)]
pub(crate) struct Forcing {
    pub(crate) label: LabelId,
    pub(crate) literals: Vec<(Lit, SmallVec<[Position; 4]>)>,
    pub(crate) conflicts: Vec<Selection>,
}

pub(crate) struct Dominion {
    pub(crate) pools: Vec<Pool>,
    pub(crate) members: Vec<Member>,
}

pub(crate) struct Pool {
    pub(crate) subtrees: Vec<Subtree>,
    /// By their summaries.
    pub(crate) falls: FxHashMap<Vec<Lit>, Fall>,
}

/// How a move falls to its attack. A conflict is an exit, or has been denied.
pub(crate) struct Fall {
    pub(crate) forcing: Forcing,
    pub(crate) exits: Vec<Exit>,
}

pub(crate) struct Exit {
    pub(crate) conflict: Selection,
    pub(crate) member: usize,
    pub(crate) priority: Priority,
}

pub(crate) struct Member {
    pub(crate) pool: usize,
    pub(crate) needed: Box<[Lit]>,
    /// The core that ended its last test.
    pub(crate) test: Option<StepId>,
}

/// Two formulas in ascending order.
pub(crate) type Pair = [Lit; 2];

#[derive(Clone, Copy)]
pub(crate) enum Play {
    Clash,
    /// One formula gives way to this part, and the other stays.
    Keep {
        part: Lit,
        other: Lit,
    },
    Split {
        disjunction: Lit,
    },
    Oppose,
}

impl Journal {
    pub(crate) fn explain(&mut self, step: StepId, why: Why) {
        self.reasons.insert(step, why);
    }

    /// Notes a lemma that says that a set of formulas is unsatisfiable.
    pub(crate) fn deny(&mut self, formulas: &[Lit], step: StepId) {
        self.denials.entry(formulas.into()).or_insert(step);
    }

    pub(super) fn denial(&self, formulas: &[Lit]) -> Option<StepId> {
        self.denials.get(formulas).copied()
    }

    pub(crate) fn add_dominion(&mut self, dominion: Dominion) -> DominionId {
        self.dominions.push(dominion);
        DominionId::new(self.dominions.len() - 1)
    }

    pub(crate) fn add_game(&mut self, strategy: FxHashMap<Pair, Play>) -> GameId {
        self.games.push(strategy);
        GameId::new(self.games.len() - 1)
    }
}

impl Forcing {
    /// Two literals with as many arguments, which conflict place by place. If the first is
    /// `true`, each argument of the second is a conflict of its own.
    pub(crate) fn opposing(pair: Pair, closure: &Closure) -> Self {
        let Kind::Modal(label) = closure.kind(pair[1]) else { unreachable!("literals are modal") };
        let arity = closure.parts(pair[1]).len();
        let positions =
            |side: usize| (side * arity..(side + 1) * arity).map(Position::new).collect();
        if pair[0] == TRUE {
            let conflicts = (0..arity).map(|place| vec![Position::new(place)]).collect();
            return Self { label, literals: vec![(pair[1], positions(0))], conflicts };
        }
        let conflict = |place: usize| vec![Position::new(place), Position::new(arity + place)];
        let literals = vec![(pair[0], positions(0)), (pair[1], positions(1))];
        Self { label, literals, conflicts: (0..arity).map(conflict).collect() }
    }
}
