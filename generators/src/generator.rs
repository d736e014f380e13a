//! From checked settings and a source of choices to a formula.

use arbitrary::Unstructured;
use rand::{RngCore, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::Error;
use crate::choices::Source;
use crate::grammar::Grammar;
use crate::settings::{Settings, Shape};
use crate::vocabulary::Vocabulary;

/// Draws formulas, each on one line and without a header.
///
/// Every formula has exactly the alternation depth asked for and uses every variable that it
/// binds. Its size is exact too, unless that is up to 10% short of [`Settings::min_size`].
#[derive(Clone, Debug)]
pub struct Generator {
    settings: Settings,
}

impl Generator {
    /// Fails, with the reason, if the grammar has no formula that meets the settings.
    pub fn new(settings: Settings) -> Result<Self, Error> {
        settings.validate()?;
        Ok(Self { settings })
    }

    /// Formula number `index` of a seed. It is the same on every machine, for one
    /// [`VERSION`](crate::VERSION).
    pub fn formula(&self, seed: u64, index: u64) -> String {
        // The cells of a study share their seeds, yet must be independent samples.
        let Settings { logic, size, alternation, .. } = self.settings;
        let words = [seed, logic as u64, size as u64, alternation as u64].map(u64::to_le_bytes);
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
        let mut grammar = Grammar::new(Vocabulary::new(source, settings));
        let tree = match settings.shape {
            Shape::Conflict => grammar.conflict(size),
            Shape::Uniform => grammar.uniform(size),
        };
        tree.to_string()
    }
}
