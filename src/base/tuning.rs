//! The fast engine's techniques and thresholds.
//!
//! Invariant: no tuning changes a verdict, only the work. So tests can send small formulas down the
//! paths of large ones, and a benchmark can measure what one technique gains.

use std::fmt;
use std::str::FromStr;

/// Declares an enum with a name and one more column for each variant.
macro_rules! table {
    ($(#[$meta:meta])* $name:ident, $column:ident: $kind:ty {
        $($(#[$about:meta])* $variant:ident $word:literal $value:expr,)*
    }) => {
        $(#[$meta])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub(crate) enum $name {
            $($(#[$about])* $variant,)*
        }

        impl $name {
            pub(crate) const ALL: [Self; [$($word),*].len()] = [$(Self::$variant),*];

            pub(crate) const fn name(self) -> &'static str {
                match self {
                    $(Self::$variant => $word,)*
                }
            }

            pub(crate) const fn $column(self) -> $kind {
                match self {
                    $(Self::$variant => $value,)*
                }
            }
        }
    };
}

table!(
    /// Something that the engine does on some formulas only. Each use is counted.
    Technique, is_optional: bool {
    /// A least fixpoint whose body is plainly false while its variable is, is false.
    ConstantFixpoints "constant-fixpoints" true,
    /// Closed fixpoints that differ only in the names of variables are one term.
    Renaming "renaming" true,

    /// The SAT solver starts over, and lets activity decide from then on.
    Restarts "restarts" true,
    /// In a learnt clause, assumed conjuncts give way to their conjunction.
    LiftAssumed "lift-assumed" true,
    ForgetLearnt "forget-learnt" true,
    /// A long search of the SAT solver follows its guide again for a while, with clauses of its own.
    GuidedTurns "guided-turns" true,
    ForgetLemmas "forget-lemmas" true,
    ForgetTemporaries "forget-temporaries" true,
    UnloadDefinitions "unload-definitions" true,
    /// Disjunctions on bad cycles are decided before the others.
    EventualitiesFirst "eventualities-first" true,
    /// The disjunct that asks least of the successors is tried first.
    CheapestFirst "cheapest-first" true,
    /// A saturation is rejected for a bad cycle within its state.
    LocalCycles "local-cycles" false,

    /// What the formula demands of every state is a unit clause, and no part of any set.
    Invariants "invariants" true,
    /// A disjunction there with a negated atom is left alone until the atom is reached.
    Dormant "dormant" true,
    /// A lemma against lasting goals also holds against the eventualities that wait for them.
    Waiting "waiting" true,

    /// A subset of a satisfiable set is satisfiable.
    Subsets "subsets" true,
    /// The one-step solver is told of known cores before it runs into them.
    KnownCores "known-cores" true,
    /// The core of a set loses the formulas without which propagation still refutes it.
    LeanCores "lean-cores" true,
    /// A one-step core in which one argument has no part is learnt for every literal like that one.
    Alike "alike" true,
    /// The walk starts again, and takes the successors of each plan in another order.
    Reorder "reorder" true,
    /// A dominion is refuted with as few of its formulas as it can.
    NeededFormulas "needed-formulas" true,
    /// Nodes with one tracking state share their summaries.
    Pools "pools" true,
    /// Sharing would close a good cycle, so each node keeps to its own summaries.
    SplitPools "split-pools" false,
    /// A core keeps to the formulas that all nodes of a dominion have, where it can.
    CommonFirst "common-first" true,
    /// A dominion is tested with all its formulas needed.
    WholeTest "whole-test" false,
    /// The game on pairs of formulas finds some that clash.
    PairGame "pair-game" true,
    /// That game is cut off before it has seen all pairs.
    PairCutOff "pair-cut-off" false,

    /// A model is found among those with few states, in turns with the game.
    SmallModels "small-models" true,

    /// A bound on a count or a probability implies the weaker ones from the start.
    Grades "grades" true,

    /// A small linear problem is solved in machine words.
    Words "words" true,
    /// Any other problem with numbers gets the answer that it got before.
    Memo "memo" true,
    ShrinkCores "shrink-cores" true,
    /// Each demand for successors gets its own, as in a Kripke frame.
    Spread "spread" true,
    /// Very many independent blocks get their weights without a tableau.
    Descent "descent" true,
    /// The simplex method is given a selection that it lacked.
    Pricing "pricing" false,
    /// The searches for whole weights, as named in `docs/arithmetic.md`.
    Slots "slots" true,
    Branching "branching" true,
    Counts "counts" true,
    Lattice "lattice" false,
    /// The lattice search is given more selections.
    Widen "widen" false,
    /// Products of counts are split into boxes, and narrowed by the divisors of their values.
    Boxes "boxes" false,
    Divisors "divisors" true,
    /// Polynomials in probabilities go to interval splitting, and to the complete procedure.
    Intervals "intervals" true,
    Algebra "algebra" false,
    /// That procedure finds a solution once some unknowns are fixed at fractions.
    Slices "slices" true,
    /// In monotone logic, the arguments that are in no conflict share their successors.
    Crowds "crowds" true,
    /// A game has fewer joint moves at the price of larger selections.
    SmallerGames "smaller-games" true,
});

table!(
    /// A number at which the engine changes its ways. Each has its usual value, and then the least
    /// and the greatest that tests try on small formulas.
    Threshold, values: [u32; 3] {
    /// Conflicts in one call of the SAT solver before its first restart.
    GuidedConflicts "guided-conflicts" [64, 0, 1],
    RestartUnit "restart-unit" [128, 1, 2],
    /// The propagation steps of one search before its first guided turn, and the steps that such
    /// turns get for each hundred of the others.
    GuidedTurnDue "guided-turn-due" [400_000, 0, 40],
    GuidedPercent "guided-percent" [8, 8, 400],
    /// Learnt clauses that are kept at first, and how many more after each halving.
    LearntClauses "learnt-clauses" [2000, 0, 3],
    LearntClausesStep "learnt-clauses-step" [100, 1, 1],
    /// Learnt clauses that are kept from one search to the next, and how many more for each restart.
    CarriedClauses "carried-clauses" [200, 0, 3],
    /// Lemmas that are kept until one has to be found again.
    Lemmas "lemmas" [200, 0, 2],
    /// Lemmas this short are never forgotten.
    ShortLemma "short-lemma" [3, 0, 1],
    /// How far back a literal's reasons are followed to show it redundant.
    RedundancyDepth "redundancy-depth" [12, 0, 1],
    /// Definitions that may stay loaded beyond four times those needed.
    SpareDefinitions "spare-definitions" [256, 0, 0],
    /// Propagation steps per loaded formula after which loading afresh is cheap by comparison.
    UnloadAfter "unload-after" [32, 0, 1],
    /// Invariants that imply no more formulas than this are carried from node to node.
    SmallInvariants "small-invariants" [12, 0, 0],
    /// How many of the latest verdicts about a formula are looked through.
    Recall "recall" [32, 1, 2],
    /// The work of the one-step solver after which the cores of sets are made leaner.
    LeanCoresDue "lean-cores-due" [2000, 0, 0],
    /// How many one-step cores in a row must differ in just one literal before all such are learnt.
    AlikeAfter "alike-after" [8, 0, 1],
    /// The work for each formula of the closure after which the walk first changes its order.
    ReorderDue "reorder-due" [64, 1, 8],
    /// The sets that must have been won for each that is lost, for it to do so.
    WinsPerLoss "wins-per-loss" [16, 0, 1],
    /// Rounds of growth after which every formula is taken as needed. On a long cycle a need would
    /// otherwise travel one edge a round.
    Patience "patience" [12, 1, 3],
    /// The length from which a cycle that has shown no alternative is tested as a whole at once.
    LongRun "long-run" [256, 0, 2],
    /// The work that a search may take before the pair game is worth its cost.
    PairGameDue "pair-game-due" [20_000, 0, 400],
    /// The work that the search must have taken for each pair that the game may visit.
    WorkPerPair "work-per-pair" [4, 1, 16],
    /// The work that the game takes before the first turn of the search for small models.
    SmallModelsDue "small-models-due" [10_000, 0, 400],
    /// The work of that search for each hundred of the game.
    SmallPercent "small-percent" [10, 1, 2000],
    /// How many times the work of setting it up the first attempt at a size may take.
    SmallPatience "small-patience" [16, 1, 16],
    /// The work of the general one-step solver after which its answers are remembered.
    MemoDue "memo-due" [1000, 0, 100],
    /// A block of at most this many positions has its maximal selections listed at once.
    Listed "listed" [6, 0, 2],
    /// From so many blocks on, the descent is tried before the simplex.
    ManyBlocks "many-blocks" [48, 0, 2],
    /// With more rows than this, the simplex waits until the search over slots has had a try.
    FewRows "few-rows" [8, 0, 1],
    /// How many of its own steps a lattice search waits for the cheaper searches.
    LatticeDelay "lattice-delay" [1, 0, 0],
    /// The work spent on boxes before factoring is tried. From then on the two take turns.
    BoxesFirst "boxes-first" [20_000, 0, 100],
    /// The work that interval splitting gets in its first turn. Each turn has twice the last.
    FirstTurn "first-turn" [2000, 1, 200],
    /// Slices are tried once the turns are so many times the first, and get so many times a turn's work.
    SlicesFrom "slices-from" [4, 1, 1],
    SliceShare "slice-share" [1, 1, 200],
    /// Up to this many pairs of a box and a diamond, each pair has a successor of its own.
    FewPairs "few-pairs" [256, 0, 2],
    /// Above this many joint moves, a smaller game is worth larger selections.
    PreferredOutcomes "preferred-outcomes" [4096, 0, 2],
});

/// How often each technique has been used.
pub(crate) type Uses = [u32; Technique::ALL.len()];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Tuning {
    is_off: [bool; Technique::ALL.len()],
    values: [u32; Threshold::ALL.len()],
}

impl Default for Tuning {
    fn default() -> Self {
        let values = Threshold::ALL.map(|threshold| threshold.values()[0]);
        Self { is_off: [false; Technique::ALL.len()], values }
    }
}

impl Tuning {
    pub(crate) fn allows(&self, technique: Technique) -> bool {
        !self.is_off[technique as usize]
    }

    pub(crate) fn get(&self, threshold: Threshold) -> usize {
        self.values[threshold as usize] as usize
    }

    /// Most thresholds are low, and a few techniques are off. `below` draws a number below a bound.
    #[cfg(feature = "testing")]
    pub(crate) fn varied(mut below: impl FnMut(u32) -> u32) -> Self {
        let is_off = Technique::ALL.map(|technique| technique.is_optional() && below(4) == 0);
        let values = Threshold::ALL.map(|threshold| match threshold.values() {
            [usual, ..] if below(4) == 0 => usual,
            [_, least, most] => least + below(most - least + 1),
        });
        Self { is_off, values }
    }
}

/// What differs from the default, such as `no-pools,lemmas=0`.
impl fmt::Display for Tuning {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let off = Technique::ALL.into_iter().filter(|&technique| !self.allows(technique));
        let changed = Threshold::ALL.into_iter().filter(|&t| self.get(t) != t.values()[0] as usize);
        let off = off.map(|technique| format!("no-{}", technique.name()));
        let changed =
            changed.map(|threshold| format!("{}={}", threshold.name(), self.get(threshold)));
        f.write_str(&off.chain(changed).collect::<Vec<String>>().join(","))
    }
}

impl FromStr for Tuning {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let optional = || Technique::ALL.into_iter().filter(|technique| technique.is_optional());
        let mut tuning = Self::default();
        for item in text.split(',').map(str::trim).filter(|item| !item.is_empty()) {
            let (name, value) = item.split_once('=').unwrap_or((item, ""));
            if let Some(off) = optional().find(|t| item.strip_prefix("no-") == Some(t.name())) {
                tuning.is_off[off as usize] = true;
            } else if let Some(threshold) = Threshold::ALL.into_iter().find(|t| t.name() == name) {
                let least = threshold.values()[1];
                tuning.values[threshold as usize] = (value.parse().ok().filter(|&v| v >= least))
                    .ok_or_else(|| format!("`{name}` needs a whole number from {least}"))?;
            } else {
                let off = optional().map(|technique| format!("no-{}", technique.name()));
                let values = Threshold::ALL.map(|threshold| format!("{}=N", threshold.name()));
                let known = off.chain(values).collect::<Vec<String>>().join(", ");
                return Err(format!("`{item}` is none of {known}"));
            }
        }
        Ok(tuning)
    }
}
