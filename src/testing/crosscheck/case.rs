//! What gets checked: formulas of ever-changing size, depth, shape, fragment and operators.

use mulab_generators::{Fragment, Generator, Settings, Shape};
use rand::Rng;
use rand::seq::IndexedRandom;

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
        let mut random = random(seed, index);
        // Planted formulas and probes have sizes and forms of their own.
        let has_room = self.max_size >= Self::DEFAULT.max_size;
        if has_room && random.random_ratio(1, 6) {
            let (formula, model) = plant(logic, self.settings(logic, &mut random), &mut random);
            return Case { formula, planted: Some(model) };
        }
        let is_free = has_room && self.fragment.is_none() && self.max_alternation >= 3;
        if is_free && random.random_ratio(1, 4) {
            let formula = probe(logic, self.settings(logic, &mut random), &mut random);
            return Case { formula, planted: None };
        }
        self.generated(logic, &mut random, |generator, random| generator.random(random))
    }

    /// A case for a fuzzer's bytes. The first choose the settings, and the rest the formula.
    pub(crate) fn arbitrary(&self, logic: Logic, bytes: &mut arbitrary::Unstructured) -> Case {
        let seed = u64::from(bytes.arbitrary::<u32>().unwrap_or_default());
        if seed % 8 == 7 {
            return self.case(logic, seed, 0);
        }
        self.generated(logic, &mut random(seed, 0), |generator, _| generator.arbitrary(bytes))
    }

    fn generated(
        &self,
        logic: Logic,
        random: &mut Random,
        draw: impl FnOnce(&Generator, &mut Random) -> String,
    ) -> Case {
        let settings = self.settings(logic, random);
        let agents = settings.agents;
        let mut formula = read(logic, &draw(&generator(settings), random));
        if logic.has_agents() && random.random() {
            formula.agents = agents as u32;
        }
        Case { formula, planted: None }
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
        settings.atoms = Some(3);
        settings.agents = random.random_range(1..=3);
        if settings.swarm {
            settings.labels = self.labels;
            settings.number_bits = if random.random_ratio(1, 4) { 70 } else { 3 };
            settings.degree = Some(if random.random_ratio(1, 4) { 3 } else { 2 });
        }
        settings
    }
}

pub(super) fn generator(settings: Settings) -> Generator {
    Generator::new(settings).expect("the settings were drawn within the generator's limits")
}

pub(super) fn read(logic: Logic, text: &str) -> Formula {
    Formula::parse_as(text, logic).unwrap_or_else(|error| panic!("generated {text}: {error}"))
}
