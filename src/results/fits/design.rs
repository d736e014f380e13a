//! What a group of random formulas varies, and which of its samples can be compared.

use std::collections::{BTreeMap, BTreeSet};

use crate::results::data::{Group, Sample, Stated};
use crate::results::variables::Factor;

pub(crate) struct Design<'a> {
    /// The size, or the atoms if the size follows from them and from other settings that vary.
    pub(crate) scale: Factor,
    /// The settings besides scale and depth that vary.
    pub(crate) minor: Vec<Factor>,
    pub(crate) all: Vec<&'a Sample>,
    /// Those with the commonest minor settings, on which scale and depth are studied.
    pub(crate) usual: Vec<&'a Sample>,
}

/// The values of some factors, in a form that can be ordered.
fn values(factors: &[Factor], sample: &Sample) -> Vec<Option<u64>> {
    factors.iter().map(|factor| factor.of(sample).map(f64::to_bits)).collect()
}

fn split<'a>(
    factors: &[Factor],
    samples: &[&'a Sample],
) -> BTreeMap<Vec<Option<u64>>, Vec<&'a Sample>> {
    let mut parts: BTreeMap<_, Vec<&Sample>> = BTreeMap::new();
    samples
        .iter()
        .for_each(|sample| parts.entry(values(factors, sample)).or_default().push(sample));
    parts
}

impl<'a> Design<'a> {
    pub(crate) fn new(group: &Group, samples: &'a [Sample]) -> Self {
        let all: Vec<&Sample> = samples.iter().collect();
        let (is_by_atoms, stated) = match group.stated {
            Stated::Size => (false, None),
            Stated::SizeAndDensity => (false, Some(Factor::Density)),
            Stated::SizeAndAtoms => (false, Some(Factor::Atoms)),
            Stated::Atoms => (true, None),
            Stated::AtomsAndDensity => (true, Some(Factor::Density)),
        };
        let kinds = |factors: &[Factor]| split(factors, &all).len();
        let is_scattered =
            is_by_atoms && kinds(&[Factor::Atoms, Factor::Size]) > kinds(&[Factor::Atoms]);
        let minor = [Factor::Bits, Factor::Labels, Factor::Agents].into_iter().chain(stated);
        let minor: Vec<Factor> = minor.filter(|factor| factor.varies(&all)).collect();
        let usual =
            split(&minor, &all).into_values().rev().max_by_key(Vec::len).unwrap_or_default();
        Self { scale: if is_scattered { Factor::Atoms } else { Factor::Size }, minor, all, usual }
    }

    /// Scale, depth and the minor settings.
    pub(crate) fn factors(&self) -> impl Iterator<Item = Factor> {
        [self.scale, Factor::Depth].into_iter().chain(self.minor.iter().copied())
    }

    /// The samples that can be pooled along a factor, so that like is compared with like: those
    /// whose other settings occur at every level, and at each level equally many of each.
    pub(crate) fn pool(&self, factor: Factor) -> Vec<&'a Sample> {
        let others: Vec<Factor> = self.factors().filter(|&other| other != factor).collect();
        let levels =
            factor.levels(if self.minor.contains(&factor) { &self.all } else { &self.usual });
        let levels: Vec<_> = levels.iter().map(|(_, samples)| split(&others, samples)).collect();
        let mut reached: BTreeMap<_, BTreeSet<usize>> = BTreeMap::new();
        for (level, parts) in levels.iter().enumerate() {
            for part in parts.keys() {
                reached.entry(part).or_default().insert(level);
            }
        }
        let widest = reached.values().max_by_key(|levels| levels.len());
        let mut pool = Vec::new();
        for parts in &levels {
            let kept = parts.iter().filter(|(part, _)| reached.get(part) == widest);
            let fewest = kept.clone().map(|(_, samples)| samples.len()).min().unwrap_or(0);
            // Samples are in the order of a hash, so the first are a fair choice.
            pool.extend(kept.flat_map(|(_, samples)| &samples[..fewest]));
        }
        pool
    }
}
