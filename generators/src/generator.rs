//! From checked settings and a source of choices to a formula.

use arbitrary::Unstructured;
use rand::{RngCore, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::Error;
use crate::automata::Automata;
use crate::choices::Source;
use crate::clausal::Clausal;
use crate::density::Density;
use crate::grammar::Grammar;
use crate::print::Header;
use crate::proportions::{Layout, Proportions, implied_size};
use crate::settings::{Settings, Shape};
use crate::vocabulary::Vocabulary;

/// Draws formulas, each on one line. It has a header only if labels have logics of their own.
///
/// Every formula has exactly the alternation depth asked for and uses every variable that it
/// binds. Its size is exact too, unless that is up to 10% short of [`Settings::min_size`]. In a
/// shape with a density, the size is within 10%.
#[derive(Clone, Debug)]
pub struct Generator {
    settings: Settings,
    /// There are some exactly if the shape has a density.
    proportions: Option<Proportions>,
}

fn layout(settings: &Settings) -> Option<Box<dyn Layout>> {
    match settings.shape {
        Shape::Conflict | Shape::Uniform => None,
        Shape::Clausal => Some(Box::new(Clausal::new(settings))),
        Shape::Automata => Some(Box::new(Automata::new(settings))),
    }
}

impl Generator {
    /// Fails, with the reason, if the grammar has no formula that meets the settings.
    pub fn new(settings: Settings) -> Result<Self, Error> {
        settings.validate()?;
        let proportions = layout(&settings).map(|layout| Proportions::new(&*layout, &settings));
        Ok(Self { proportions: proportions.transpose()?, settings })
    }

    /// The size that the density and the atoms of the settings give, whatever their own size.
    /// There is none unless the shape has a density and the atoms are stated.
    pub fn implied_size(settings: &Settings) -> Option<usize> {
        Some(implied_size(&*layout(settings)?, settings.density, settings.atoms?))
    }

    /// The density of the formulas, if their shape has one. Settings that state it, with or without
    /// [`atoms`](Self::atoms), give the same formulas as those that left it open.
    pub fn density(&self) -> Option<Density> {
        self.proportions.map(|proportions| proportions.density)
    }

    /// How many atoms the formulas draw from.
    pub fn atoms(&self) -> usize {
        self.proportions.map_or_else(|| self.settings.atom_count(), |known| known.atoms)
    }

    /// Formula number `index` of a seed. It is the same on every machine, for one
    /// [`VERSION`](crate::VERSION).
    pub fn formula(&self, seed: u64, index: u64) -> String {
        // The cells of a study share their seeds, yet must be independent samples.
        let Settings { logic, size, alternation, shape, .. } = self.settings;
        let dense =
            |density: Density| u64::from(density.thousandths()) << 32 | (shape as u64) << 16;
        let kind = logic as u64 | self.density().map_or(0, dense);
        let words = [seed, kind, size as u64, alternation as u64].map(u64::to_le_bytes);
        let key = std::array::from_fn(|byte| words[byte / 8][byte % 8]);
        let mut rng = ChaCha8Rng::from_seed(key);
        rng.set_stream(index);
        self.random(&mut rng)
    }

    /// A formula drawn with a random number generator of the caller's.
    pub fn random(&self, rng: &mut dyn RngCore) -> String {
        self.draw(Source::Random(rng))
    }

    /// The formula that a fuzzer's bytes choose. Any bytes will do, however few.
    pub fn arbitrary(&self, bytes: &mut Unstructured<'_>) -> String {
        self.draw(Source::Bytes(bytes))
    }

    fn draw(&self, mut source: Source) -> String {
        let member = self.settings.swarm.then(|| self.settings.swarm_member(&mut source));
        let settings = member.as_ref().unwrap_or(&self.settings);
        let size = settings.size.max(settings.min_size());
        let words = Vocabulary::new(source, settings);
        let formula = match (settings.shape, self.proportions) {
            (Shape::Clausal, Some(known)) => Clausal::new(settings).draw(words, known),
            (Shape::Automata, Some(known)) => Automata::new(settings).draw(words, known),
            _ if settings.assumptions > 0 => Grammar::new(words).terminology(size).to_string(),
            (Shape::Uniform, _) => Grammar::new(words).uniform(size).to_string(),
            _ => Grammar::new(words).conflict(size).to_string(),
        };
        format!("{}{formula}", Header(settings))
    }
}
