//! What gets checked: formulas of ever-changing size, depth, shape, fragment and operators.

use mulab_generators::{Fragment, Generator, Settings, Shape};
use rand::Rng;
use rand::seq::IndexedRandom;

use super::pinned::pin;
use super::planted::plant;
use super::probes::probe;
use super::{Random, random};
use crate::{Formula, Logic, Model};

/// A formula, and a model that it is known to have.
#[derive(Clone, Debug)]
pub(crate) struct Case {
    pub(crate) formula: Formula,
    pub(crate) planted: Option<Model>,
}

/// The bounds within which cases vary.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Variety {
    pub(crate) max_size: usize,
    pub(crate) max_alternation: usize,
    /// By default, each in turn.
    pub(crate) fragment: Option<Fragment>,
    /// The most labels besides the empty one.
    pub(crate) labels: usize,
}

impl Variety {
    pub(crate) const DEFAULT: Self =
        Self { max_size: 40, max_alternation: 4, fragment: None, labels: 2 };

    /// Case number `index` of a seed.
    pub(crate) fn case(&self, logic: Logic, seed: u64, index: u64) -> Case {
        let random = &mut stream(logic, seed, index);
        // All but the plainly generated cases have sizes and forms of their own.
        let has_room = self.max_size >= Self::DEFAULT.max_size;
        let settings = self.settings(logic, random);
        let unplanted = |formula: Formula| Case { formula, planted: None };
        match random.random_range(0..96) {
            0..12 if has_room => {
                let (formula, model) = plant(logic, settings, random);
                Case { formula, planted: Some(model) }
            }
            12 if self.is_free() => pin(logic, settings, random),
            13..37 if self.is_free() => unplanted(probe(logic, settings, random)),
            _ => self.generated(logic, random, |generator, random| generator.random(random)),
        }
    }

    /// A case for a fuzzer's bytes. The first choose the settings, and the rest the formula.
    pub(crate) fn arbitrary(&self, logic: Logic, bytes: &mut arbitrary::Unstructured) -> Case {
        let seed = u64::from(bytes.arbitrary::<u32>().unwrap_or_default());
        if seed % 8 == 7 {
            return self.case(logic, seed, 0);
        }
        self.generated(logic, &mut stream(logic, seed, 0), |generator, _| {
            generator.arbitrary(bytes)
        })
    }

    /// Whether nothing keeps the cases to less than the whole language.
    fn is_free(&self) -> bool {
        self.max_size >= Self::DEFAULT.max_size
            && self.fragment.is_none()
            && self.max_alternation >= 3
    }

    fn generated(
        &self,
        logic: Logic,
        random: &mut Random,
        draw: impl FnOnce(&Generator, &mut Random) -> String,
    ) -> Case {
        let settings = self.settings(logic, random);
        let agents = settings.agents;
        let is_hard = self.is_free() && random.random_ratio(1, 8);
        let hard = is_hard.then(|| self.hard(&settings, random)).flatten();
        let mut formula = read(logic, &draw(&hard.unwrap_or_else(|| generator(settings)), random));
        if logic.has_agents() && random.random() {
            formula.agents = agents as u32;
        }
        Case { formula, planted: None }
    }

    /// A shape with a density, near its threshold, unless the drawn size is too small for the depth.
    fn hard(&self, like: &Settings, random: &mut Random) -> Option<Generator> {
        let shape = if random.random() { Shape::Clausal } else { Shape::Automata };
        let depth = random.random_range(shape.min_alternation()..=self.max_alternation);
        let size = random.random_range(self.max_size..=3 * self.max_size);
        let mut settings = Settings::new(like.logic, size, depth);
        (settings.shape, settings.agents, settings.labels) = (shape, like.agents, like.labels);
        Generator::new(settings).ok()
    }

    fn settings(&self, logic: Logic, random: &mut Random) -> Settings {
        use Fragment::{Aconjunctive, Ctl, Guarded, Unguarded};
        let fragments =
            [Guarded, Guarded, Guarded, Guarded, Unguarded, Unguarded, Aconjunctive, Ctl];
        let fragment = self.fragment.unwrap_or(*fragments.choose(random).unwrap_or(&Guarded));
        let size = random.random_range(self.max_size.div_ceil(5)..=self.max_size);
        let shape = if random.random_ratio(1, 5) { Shape::Uniform } else { Shape::Conflict };
        // A conflict needs about seven nodes a level, and the grammar alone three.
        let room = size / if shape == Shape::Uniform { 3 } else { 7 };
        let deepest = self.max_alternation.min(fragment.max_alternation()).min(room);
        let logic = logic.name().parse().expect("the generators know every logic");
        let mut settings = Settings::new(logic, size, random.random_range(0..=deepest));
        (settings.shape, settings.fragment) = (shape, fragment);
        settings.swarm = random.random_ratio(2, 3);
        settings.atoms = [2, 3, 3, 3, 3, 4, 5, 8].choose(random).copied();
        settings.agents = random.random_range(1..=3);
        if settings.swarm {
            settings.labels = self.labels;
            settings.number_bits = if random.random_ratio(1, 4) { 70 } else { 3 };
            settings.degree = Some(if random.random_ratio(1, 4) { 3 } else { 2 });
        }
        settings
    }
}

/// Each logic reads another part of the stream, so that no two share their cases.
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

    #[test]
    fn logics_do_not_share_their_cases() {
        let texts = |logic| -> BTreeSet<String> {
            let formulas = (0..60).map(|index| Variety::DEFAULT.case(logic, 0, index).formula);
            formulas.map(|formula| formula.to_string()).collect()
        };
        let shared = texts(Logic::Relational).intersection(&texts(Logic::Serial)).count();
        assert!(shared <= 3, "{shared} of 60");
    }
}
