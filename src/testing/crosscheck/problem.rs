//! What gets checked: formulas of ever-changing size, depth, shape, fragment and operators.
//!
//! Invariant: a problem is in the language that it was drawn for. The language steers the
//! generators towards its formulas, and what still falls outside is rewritten or drawn again.

use arbitrary::Unstructured;
use mulab_generators::{Fragment, Generator, Settings, Shape};
use rand::Rng;
use rand::seq::IndexedRandom;

use super::extended::probe;
use super::models::LABELS;
use super::pinned::pin;
use super::planted::plant;
use super::{Random, random};
use crate::syntax::language::Language;
use crate::syntax::write::format::Recursion;
use crate::testing::programs;
use crate::{Formula, Logic, Model, Syntax};

const USUAL_ALTERNATION: usize = 4;
const USUAL_LABELS: usize = 2;
const MOST_LABELS: usize = 100;
/// After so many draws outside a language, it is taken to have little but atoms.
const DRAWS: usize = 100;

/// A formula, and a model that it is known to have.
#[derive(Clone, Debug)]
pub(crate) struct Problem {
    pub(crate) formula: Formula,
    pub(crate) planted: Option<Model>,
}

impl From<Formula> for Problem {
    fn from(formula: Formula) -> Self {
        Self { formula, planted: None }
    }
}

/// Where the choices inside a generated formula come from. Its settings are always random.
enum Choices<'a, 'data> {
    Random,
    Bytes(&'a mut Unstructured<'data>),
}

impl Language {
    /// Problem number `index` of a seed.
    pub(crate) fn problem(&self, logic: Logic, seed: u64, index: u64) -> Problem {
        let random = &mut stream(logic, seed, index);
        let drawn = (0..DRAWS).find_map(|_| {
            let Problem { formula, planted } = self.any_kind(logic, random);
            self.in_every_case.iter().all(|extension| extension.uses(&formula) > 0).then_some(())?;
            Some(Problem { formula: self.fit(formula)?, planted })
        });
        drawn.unwrap_or_else(|| read(logic, "p").into())
    }

    /// A problem for a fuzzer's bytes. The first choose the settings, and the rest the formula.
    pub(crate) fn arbitrary_problem(&self, logic: Logic, bytes: &mut Unstructured) -> Problem {
        let seed = u64::from(bytes.arbitrary::<u32>().unwrap_or_default());
        let chosen = (seed % 8 != 7)
            .then(|| self.generated(logic, &mut stream(logic, seed, 0), Choices::Bytes(bytes)));
        let chosen = chosen.and_then(|formula| self.fit(formula));
        chosen.map_or_else(|| self.problem(logic, seed, 0), Problem::from)
    }

    fn any_kind(&self, logic: Logic, random: &mut Random) -> Problem {
        let settings = self.settings(logic, random);
        match random.random_range(0..96) {
            0..12 if self.has_room() => {
                let (formula, model) = plant(logic, settings, random);
                Problem { formula, planted: Some(model) }
            }
            12 if self.has_room() && self.recursion() == Recursion::Fixpoints => {
                pin(logic, settings, random)
            }
            13..37 if self.has_room() => probe(logic, settings, random).into(),
            _ => self.generated(logic, random, Choices::Random).into(),
        }
    }

    /// All but the plainly generated problems have sizes of their own.
    fn has_room(&self) -> bool {
        self.max_size >= Self::USUAL_SIZE
    }

    fn generated(&self, logic: Logic, random: &mut Random, mut choices: Choices) -> Formula {
        let settings = self.settings(logic, random);
        let (agents, labels, assumes) =
            (settings.agents, settings.labels, settings.assumptions > 0);
        let is_hard = self.has_room() && random.random_ratio(1, 8);
        let hard = is_hard.then(|| self.hard(&settings, random)).flatten();
        let mut text = choices.formula(&hard.unwrap_or_else(|| generator(settings)), random);
        match self.recursion() {
            Recursion::Programs if self.has_room() && random.random_ratio(2, 3) => {
                let choose = &mut |bound| choices.below(bound, random);
                let claim = programs::Draw { games: false, choose }.contest().to_string();
                return Formula::parse_syntax(&claim, Syntax::Pdl).expect("it was printed as PDL");
            }
            Recursion::Invariants if self.has_room() && !assumes && random.random() => {
                let mut settings = self.settings(logic, random);
                (settings.size, settings.shape) = (settings.size.div_ceil(2), Shape::Uniform);
                settings.assumptions = 0;
                let always = choices.formula(&generator(settings), random);
                let steps = LABELS.iter().take(1 + labels).map(|label| format!(" & [{label}]Z"));
                text = format!("({text}) & nu Z. ({always}){}", String::from_iter(steps));
            }
            _ => {}
        }
        let mut formula = read(logic, &text);
        if logic.has_agents() && random.random() {
            formula.agents = agents as u32;
        }
        formula
    }

    /// A shape with a density, near its threshold, unless the drawn size is too small for the depth.
    fn hard(&self, like: &Settings, random: &mut Random) -> Option<Generator> {
        let shape = if random.random() { Shape::Clausal } else { Shape::Automata };
        let deepest = if self.recursion() == Recursion::Fixpoints { self.deepest() } else { 0 };
        let depths = Some(shape.min_alternation()..=deepest).filter(|depths| !depths.is_empty())?;
        let depth = random.random_range(depths);
        let size = random.random_range(self.max_size..=3 * self.max_size);
        let mut settings = Settings::new(like.logic, size, depth);
        (settings.shape, settings.agents, settings.labels) = (shape, like.agents, like.labels);
        settings.label_logics.clone_from(&like.label_logics);
        (settings.assumptions, settings.congruences) = (like.assumptions, like.congruences);
        Generator::new(settings).ok()
    }

    fn deepest(&self) -> usize {
        self.max_alternation.unwrap_or(USUAL_ALTERNATION)
    }

    fn settings(&self, logic: Logic, random: &mut Random) -> Settings {
        use Fragment::{Aconjunctive, Ctl, Guarded, Modal, Unguarded};
        let fragments =
            [Guarded, Guarded, Guarded, Guarded, Unguarded, Unguarded, Aconjunctive, Ctl];
        let any = *fragments.choose(random).unwrap_or(&Guarded);
        let fragment = match self.recursion() {
            Recursion::Fixpoints => self.fragment.unwrap_or(any),
            Recursion::Temporal | Recursion::Programs => Ctl,
            Recursion::Invariants | Recursion::None => Modal,
        };
        let size = random.random_range(self.max_size.div_ceil(5)..=self.max_size);
        let shape = if random.random_ratio(1, 5) { Shape::Uniform } else { Shape::Conflict };
        // A conflict needs about seven nodes a level, and the grammar alone three.
        let room = size / if shape == Shape::Uniform { 3 } else { 7 };
        let deepest = self.deepest().min(fragment.max_alternation()).min(room);
        // Temporal operators are what a solver for them is about.
        let is_temporal = self.recursion() == Recursion::Temporal && random.random_ratio(3, 4);
        let depth = if is_temporal { deepest } else { random.random_range(0..=deepest) };
        let mut settings = Settings::new(logic.into(), size, depth);
        (settings.shape, settings.fragment) = (shape, fragment);
        settings.swarm = random.random_ratio(2, 3);
        settings.atoms = [2, 3, 3, 3, 3, 4, 5, 8].choose(random).copied();
        settings.agents = random.random_range(1..=3);
        if settings.swarm {
            let labels = self.labels.unwrap_or(USUAL_LABELS).min(MOST_LABELS);
            settings.labels = if self.format.has_labels() { labels } else { 0 };
            settings.number_bits = if random.random_ratio(1, 4) { 70 } else { 3 };
            settings.degree = Some(if random.random_ratio(1, 4) { 3 } else { 2 });
        }
        settings.number_bits = settings.number_bits.min(self.number_bits.unwrap_or(70).max(1));
        self.extend(logic, &mut settings, random);
        settings
    }
}

impl Choices<'_, '_> {
    fn formula(&mut self, generator: &Generator, random: &mut Random) -> String {
        match self {
            Self::Random => generator.random(random),
            Self::Bytes(bytes) => generator.arbitrary(bytes),
        }
    }

    fn below(&mut self, bound: usize, random: &mut Random) -> usize {
        match self {
            Self::Random => random.random_range(0..bound),
            Self::Bytes(bytes) => bytes.choose_index(bound).unwrap_or(0),
        }
    }
}

/// Each logic reads another part of the stream, so that no two share their problems.
fn stream(logic: Logic, seed: u64, index: u64) -> Random {
    let mut random = random(seed, index);
    random.set_word_pos((logic as u128) << 48);
    random
}

pub(super) fn generator(settings: Settings) -> Generator {
    Generator::new(settings).expect("the settings were drawn within the generator's limits")
}

pub(super) fn read(logic: Logic, text: &str) -> Formula {
    Formula::parse_as(text, logic).unwrap_or_else(|error| panic!("generated {text}: {error}"))
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use super::*;
    use crate::testing::Extension;

    #[test]
    fn a_language_has_an_extension_in_no_case_in_some_or_in_all() {
        for &extension in Extension::ALL {
            let count = |language: Language| {
                let formulas = (0..120).map(|index| language.problem(Logic::Presburger, 0, index));
                formulas.filter(|case| extension.uses(&case.formula) > 0).count()
            };
            assert_eq!(count(Language::default()), 0);
            assert!((8..60).contains(&count(Language::default().with(extension))), "{extension}");
            assert_eq!(count(Language { in_every_case: vec![extension], ..Language::own() }), 120);
        }
    }

    #[test]
    fn logics_do_not_share_their_problems() {
        let texts = |logic| -> BTreeSet<String> {
            let formulas =
                (0..60).map(|index| Language::default().problem(logic, 0, index).formula);
            formulas.map(|formula| formula.to_string()).collect()
        };
        let shared = texts(Logic::Relational).intersection(&texts(Logic::Serial)).count();
        assert!(shared <= 3, "{shared} of 60");
    }
}
