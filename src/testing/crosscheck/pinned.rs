//! Large planted models, each with a formula that describes it state by state.
//!
//! Every state has a name, in binary atoms of its own. The description says of each name which atoms
//! hold there and where its state leads under the empty label, so no smaller model satisfies it. A
//! random formula is then asked of that model, which makes the solver check it state by state.
//! The description is an invariant, or on request an assumption.

use mulab_generators::{Settings, Shape};
use rand::Rng;
use rand::seq::IndexedRandom;

use super::Random;
use super::extended::header;
use super::models::{ATOMS, Drawing};
use super::monotony::strengthen;
use super::problem::{Problem, generator, read};
use crate::base::logic::{Branching, LabelLogics, Logic};
use crate::model::structure::{Edge, State, StateId, Successors};
use crate::number::{Rational, Real};
use crate::syntax::tree::{AtomId, LabelId};
use crate::testing::rewrite::conjunction;

const FEWEST_STATES: usize = 6;
const MOST_STATES: usize = 500;
const STRENGTHENINGS: usize = 3;

pub(super) fn pin(logic: Logic, mut settings: Settings, random: &mut Random) -> Problem {
    // The chance of n states or more falls with n, so that large models take a fair share of time.
    let states = (FEWEST_STATES * 1024 / random.random_range(1..=1024)).min(MOST_STATES);
    let is_assumed = std::mem::take(&mut settings.assumptions) > 0;
    // Only the empty label is described.
    settings.label_logics.clear();
    settings.congruences &= logic.has_congruences();
    let label_logics = LabelLogics::default();
    let mut model =
        Drawing { logic, label_logics, states, agents: settings.agents, random }.model();
    let bits = states.next_power_of_two().ilog2() as usize;
    model.atoms.extend((0..bits).map(|bit| format!("s{bit}")));
    for (number, state) in model.states.iter_mut().enumerate() {
        let ones = (0..bits).filter(|bit| number >> bit & 1 == 1);
        state.atoms.extend(ones.map(|bit| AtomId::new(ATOMS.len() + bit)));
    }
    let header = header(logic, &settings);
    let mut describe =
        Description { logic, bits, again: if is_assumed { "" } else { "Z & " }, random };
    let cases: Vec<String> = model.states.iter().map(|state| describe.state(state)).collect();
    let start = describe.name(StateId::new(0));
    let description = match by_name(&cases, bits) {
        all if is_assumed => read(logic, &format!("{header}assume {all}; {start}")),
        all => read(logic, &format!("{header}{start} & nu Z. {all}")),
    };

    (settings.shape, settings.labels, settings.atoms) = (Shape::Uniform, 0, Some(ATOMS.len()));
    settings.size = settings.min_size() + 4 + settings.size / 4;
    let holds = |formula: &_| model.satisfies(formula) == Ok(true);
    let drawn = read(logic, &format!("{header}{}", generator(settings).random(random)));
    let mut question = if holds(&drawn) { drawn } else { !drawn };
    for _ in 0..STRENGTHENINGS {
        question = strengthen(&question, random).filter(holds).unwrap_or(question);
    }
    if random.random_ratio(1, 3) {
        return Problem { formula: conjunction(&description, &!question), planted: None };
    }
    Problem { formula: conjunction(&description, &question), planted: Some(model) }
}

/// A decision tree on the lowest bits of a name, with these formulas at its leaves.
fn by_name(cases: &[String], bits: usize) -> String {
    let Some(bit) = bits.checked_sub(1) else { return cases[0].clone() };
    match cases.split_at(cases.len().min(1 << bit)) {
        (low, []) => format!("(!s{bit} & {})", by_name(low, bit)),
        (low, high) => {
            format!("(!s{bit} & {} | s{bit} & {})", by_name(low, bit), by_name(high, bit))
        }
    }
}

struct Description<'a> {
    logic: Logic,
    bits: usize,
    /// What makes a successor keep to the description too.
    again: &'static str,
    random: &'a mut Random,
}

impl Description<'_> {
    fn name(&self, state: StateId) -> String {
        let sign = |bit: usize| if state.index() >> bit & 1 == 1 { "" } else { "!" };
        joined((0..self.bits).map(|bit| format!("{}s{bit}", sign(bit))), " & ")
    }

    /// "One of these, as described."
    fn among<'s>(&self, states: impl IntoIterator<Item = &'s StateId>) -> String {
        format!(
            "({}{})",
            self.again,
            joined(states.into_iter().map(|&state| self.name(state)), " | ")
        )
    }

    fn state(&mut self, state: &State) -> String {
        let sign = |atom: usize| if state.atoms.contains(&AtomId::new(atom)) { "" } else { "!" };
        let mut parts: Vec<String> =
            (0..).zip(ATOMS).map(|(i, atom)| format!("{}{atom}", sign(i))).collect();
        match &state.successors {
            Successors::Labelled { edges, .. }
                if self.logic.branching() != Branching::Neighbourhoods =>
            {
                parts.extend(self.edges(edges));
            }
            Successors::Game(game) => {
                parts.push(format!("<<>>{}", self.among(&game.outcomes)));
                parts.extend(game.outcomes.iter().map(|&to| format!("[[]]{}", self.name(to))));
            }
            // A diamond for every way to meet all neighbourhoods would be too many.
            Successors::Labelled { family, .. } => {
                let family = || family.iter().filter(|set| set.label == LabelId::default());
                parts.extend(family().map(|set| format!("[]{}", self.among(&set.states))));
                let met: Vec<&StateId> =
                    family().filter_map(|set| set.states.choose(self.random)).collect();
                parts.push(format!("<>{}", self.among(met)));
            }
        }
        joined(parts.into_iter(), " & ")
    }

    fn edges(&self, edges: &[Edge]) -> Vec<String> {
        let edges = || edges.iter().filter(|edge| edge.label == LabelId::default());
        let weight = |to: Option<StateId>| {
            let leading = edges().filter(|edge| to.is_none_or(|to| edge.to == to));
            leading.fold(Rational::ZERO, |sum, edge| match &edge.weight {
                Real::Rational(weight) => sum + weight,
                _ => unreachable!("the drawn weights are fractions"),
            })
        };
        let at_least = |&Edge { to, .. }: &Edge| match self.name(to) {
            name if self.logic.has_counts() => {
                format!("<{}>{name}", weight(Some(to)) - Rational::ONE)
            }
            name if self.logic.has_probabilities() => {
                format!("[{}]{name}", Rational::ONE - weight(Some(to)))
            }
            name => format!("<>{name}"),
        };
        let at_most = self.logic.has_counts().then(|| format!("[{}]false", weight(None)));
        let only = format!("[]{}", self.among(edges().map(|edge| &edge.to)));
        edges().map(at_least).chain(at_most).chain([only]).collect()
    }
}

fn joined(parts: impl Iterator<Item = String>, connective: &str) -> String {
    format!("({})", parts.collect::<Vec<String>>().join(connective))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::crosscheck::random;
    use crate::{Options, Verdict, solve};

    #[test]
    fn a_pinned_formula_holds_in_its_model_and_in_none_that_is_smaller() {
        let mut largest = 0;
        for (&logic, seed) in Logic::ALL.iter().cycle().zip(0..90) {
            let mut settings = Settings::new(logic.name().parse().unwrap(), 20, 2);
            settings.assumptions = seed as usize % 2;
            let Problem { formula, planted: Some(model) } =
                pin(logic, settings, &mut random(seed, 0))
            else {
                continue;
            };
            assert_eq!(model.satisfies(&formula), Ok(true), "{formula}");
            let Verdict::Sat(found) = solve(&formula, &Options::default()).verdict else {
                panic!("{formula}");
            };
            assert!(found.state_count() >= model.state_count(), "{formula}");
            largest = largest.max(model.state_count());
        }
        assert!(largest > 100, "{largest}");
    }
}
