//! Checks determinisation on a word that repeats for ever.
//!
//! Invariant: the reference knows no zones and no trees. It looks for a bad trace in the product
//! of the closure with the word.

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Choices, Follower, Forest, Priority, Zones};
use crate::base::budget::Budget;
use crate::solver::fast::closure::{Closure, Kind};
use crate::solver::fast::sat::Lit;
use crate::syntax::Formula;

/// The most letters before the loop, and in it.
const LENGTH: usize = 4;

/// For each formula, the parts that it goes on to: a disjunct, the selected arguments, or all.
type Letter = FxHashMap<Lit, Vec<Lit>>;

struct Word<'a> {
    closure: &'a Closure,
    letters: Vec<Letter>,
    loop_start: usize,
}

/// Draws a word, and tells whether it has a bad trace. It is an error if the automata disagree.
/// `choose(n)` is below `n`.
pub(crate) fn check(
    formula: &Formula,
    choose: &mut dyn FnMut(usize) -> usize,
) -> Result<bool, String> {
    let budget = Budget::unlimited();
    let closure = Closure::new(formula, &budget).map_err(|reason| reason.to_string())?;
    let zones = Zones::new(&closure, &budget).map_err(|reason| reason.to_string())?;
    let loop_start = choose(LENGTH);
    let letters = (0..=loop_start + choose(LENGTH)).map(|_| letter(&closure, choose)).collect();
    let word = Word { closure: &closure, letters, loop_start };
    let expected = word.has_bad_trace();
    if word.is_rejected(&zones) != expected {
        let fault = if expected { "misses" } else { "invents" };
        return Err(format!("the fast engine's automaton {fault} a bad trace"));
    }
    Ok(expected)
}

fn letter(closure: &Closure, choose: &mut dyn FnMut(usize) -> usize) -> Letter {
    let mut next = |formula: Lit| -> Vec<Lit> {
        let parts = closure.parts(formula);
        match closure.kind(formula) {
            Kind::Or if !parts.is_empty() => vec![parts[choose(parts.len())]],
            Kind::Modal(_) => parts.iter().copied().filter(|_| choose(8) > 0).collect(),
            _ => parts.to_vec(),
        }
    };
    closure.members().iter().map(|&formula| (formula, next(formula))).collect()
}

struct Saturated<'a> {
    letter: &'a Letter,
    reached: Vec<Lit>,
}

impl Choices for Saturated<'_> {
    fn reached(&self) -> &[Lit] {
        &self.reached
    }

    fn chosen(&self, disjunction: Lit) -> (Lit, Option<Lit>) {
        let disjunct = self.letter[&disjunction][0];
        (disjunct, Some(disjunct))
    }
}

impl Word<'_> {
    fn is_modal(&self, formula: Lit) -> bool {
        matches!(self.closure.kind(formula), Kind::Modal(_))
    }

    fn after(&self, place: usize) -> usize {
        if place + 1 < self.letters.len() { place + 1 } else { self.loop_start }
    }

    /// The pairs that traces come to from `start`, in at least one step, through allowed formulas.
    fn reach(&self, start: (usize, Lit), allowed: impl Fn(Lit) -> bool) -> FxHashSet<(usize, Lit)> {
        let mut seen: FxHashSet<(usize, Lit)> = FxHashSet::default();
        let mut stack = vec![start];
        while let Some((place, formula)) = stack.pop() {
            let next = if self.is_modal(formula) { self.after(place) } else { place };
            let parts = self.letters[place][&formula].iter().filter(|&&part| allowed(part));
            stack.extend(parts.map(|&part| (next, part)).filter(|&pair| seen.insert(pair)));
        }
        seen
    }

    fn has_bad_trace(&self) -> bool {
        let start = (0, self.closure.root);
        let pairs = self.reach(start, |_| true).into_iter().chain([start]);
        let mut least = pairs.filter(|&(_, formula)| self.closure.kind(formula) == Kind::Least);
        least.any(|pair| self.reach(pair, |formula| formula <= pair.1).contains(&pair))
    }

    fn saturate(&self, place: usize, set: &[Lit]) -> Saturated<'_> {
        let (letter, mut reached) = (&self.letters[place], Vec::new());
        let mut stack = set.to_vec();
        while let Some(formula) = stack.pop() {
            if !reached.contains(&formula) {
                reached.push(formula);
                stack.extend(letter[&formula].iter().filter(|_| !self.is_modal(formula)));
            }
        }
        Saturated { letter, reached }
    }

    fn is_rejected(&self, zones: &Zones) -> bool {
        let mut follower = Follower::new(self.closure, zones);
        let mut state = (0, vec![self.closure.root], Forest::default());
        let mut first_seen: FxHashMap<(usize, Vec<Lit>, Forest), usize> = FxHashMap::default();
        let mut priorities: Vec<Priority> = Vec::new();
        while !first_seen.contains_key(&state) {
            first_seen.insert(state.clone(), priorities.len());
            let (place, set, forest) = &state;
            let saturated = self.saturate(*place, set);
            if follower.local_cycle(&saturated).is_some() {
                return true;
            }
            let flow = follower.follow(forest, set, &saturated);
            let literals = saturated.reached.iter().filter(|&&formula| self.is_modal(formula));
            let selected = literals
                .flat_map(|&literal| saturated.letter[&literal].iter().map(move |&f| (literal, f)));
            let traces = selected.clone().flat_map(|(literal, f)| {
                flow.arriving_at(literal).iter().map(move |trace| (trace, f))
            });
            let (forest, priority) = forest.step(traces, zones);
            let mut set: Vec<Lit> = selected.map(|(_, argument)| argument).collect();
            set.sort_unstable();
            set.dedup();
            priorities.push(priority);
            state = (self.after(*place), set, forest);
        }
        priorities[first_seen[&state]..].iter().min().is_some_and(|priority| priority.is_bad())
    }
}

#[cfg(test)]
mod tests {
    use rand::{Rng, SeedableRng};
    use rand_chacha::ChaCha8Rng;

    use super::*;

    /// Dense in variables, so that traces split, merge and cross priorities.
    fn tangle(rng: &mut ChaCha8Rng, size: usize, bound: usize) -> String {
        let left = rng.random_range(0..size.max(1));
        match rng.random_range(0..7) {
            _ if bound > 0 && size == 0 => format!("<>X{}", rng.random_range(0..bound)),
            _ if size == 0 => "p".to_owned(),
            0 if bound > 0 => {
                format!("(X{} | {})", rng.random_range(0..bound), tangle(rng, size - 1, bound))
            }
            1 | 2 if bound > 1 => {
                format!("({} & {})", tangle(rng, left, bound), tangle(rng, size - 1 - left, bound))
            }
            3 | 4 if bound > 1 => {
                format!("({} | {})", tangle(rng, left, bound), tangle(rng, size - 1 - left, bound))
            }
            5 => format!("[]{}", tangle(rng, size - 1, bound)),
            _ => {
                let binder = ["mu", "nu", "nu"][rng.random_range(0..3)];
                format!("({binder} X{bound}. q & {})", tangle(rng, size - 1, bound + 1))
            }
        }
    }

    #[test]
    fn the_forest_rejects_exactly_the_words_with_a_bad_trace() {
        let mut rng = ChaCha8Rng::seed_from_u64(1);
        let mut counts = [0, 0];
        for round in 0..20_000 {
            let formula = Formula::parse(&tangle(&mut rng, 4 + round % 24, 0)).unwrap();
            let bad = check(&formula, &mut |n| rng.random_range(0..n));
            counts[usize::from(bad.unwrap_or_else(|fault| panic!("{fault}: {formula}")))] += 1;
        }
        assert!(counts[0] > 4000 && counts[1] > 4000, "{counts:?}");
    }
}
