//! What a run costs and what a study varies, as read from samples.

use std::collections::BTreeMap;

use super::data::Sample;
use super::quantiles::{Distribution, Observation};
use crate::base::verdict::VerdictKind;

/// More distinct values than this are put into bins.
const MOST_LEVELS: usize = 30;

/// Something that a run costs.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Cost {
    EngineTime,
    WallTime,
    Work,
    Nodes,
}

impl Cost {
    /// The time inside the worker if every verdict has one, and otherwise that of the process.
    pub(super) fn time_of<'a>(samples: impl IntoIterator<Item = &'a Sample>) -> Self {
        let mut decided =
            samples.into_iter().filter(|sample| sample.verdict.is_decided()).peekable();
        let is_inside = decided.peek().is_some() && decided.all(|sample| sample.engine.is_some());
        if is_inside { Self::EngineTime } else { Self::WallTime }
    }

    /// An undecided run is censored, and one that failed has no cost.
    pub(super) fn of(self, sample: &Sample) -> Option<Observation> {
        let (value, least) = match self {
            Self::EngineTime => (sample.engine.or(sample.wall), 1e-6),
            Self::WallTime => (sample.wall, 1e-6),
            Self::Work => (sample.work, 1.0),
            Self::Nodes => (sample.nodes, 1.0),
        };
        // A run that was killed has no counts, but it was among the dearest.
        let value = value.map(f64::from).or(sample.hit_limit.then_some(least))?;
        let observation =
            Observation { value: value.max(least), censored: !sample.verdict.is_decided() };
        (sample.verdict != VerdictKind::Error).then_some(observation)
    }

    pub(super) fn is_time(self) -> bool {
        matches!(self, Self::EngineTime | Self::WallTime)
    }

    /// Work, which is the same on every machine, if it is recorded, and otherwise time.
    pub(super) fn chief(samples: &[&Sample]) -> Self {
        if Self::Work.is_recorded(samples) {
            Self::Work
        } else {
            Self::time_of(samples.iter().copied())
        }
    }

    pub(super) fn column(self) -> &'static str {
        match self {
            Self::EngineTime => "engine_seconds",
            Self::WallTime => "wall_seconds",
            Self::Work => "work",
            Self::Nodes => "nodes",
        }
    }

    /// `None` if no sample has this cost.
    pub(super) fn distribution(self, samples: &[&Sample]) -> Option<Distribution> {
        let observations = samples.iter().filter_map(|sample| self.of(sample));
        if self.is_time() {
            Distribution::new(observations)
        } else {
            Distribution::censored_last(observations.collect())
        }
    }

    /// Whether any of the samples has a value of its own.
    pub(super) fn is_recorded(self, samples: &[&Sample]) -> bool {
        self.is_time()
            || samples.iter().any(|sample| sample.verdict.is_decided() && self.of(sample).is_some())
    }
}

/// Something that a study varies.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Factor {
    /// The size asked of the generator, or else the formula's own.
    Size,
    Depth,
    Bits,
    Density,
    Atoms,
    Labels,
    Agents,
    /// The member of a family, or the place in a file.
    Member,
    /// The formula's own size.
    OwnSize,
}

impl Factor {
    pub(super) fn of(self, sample: &Sample) -> Option<f64> {
        match self {
            Self::Size => sample.n.or(sample.size.map(f64::from)),
            Self::Depth => sample.depth.map(f64::from),
            Self::Bits => sample.bits.map(f64::from),
            Self::Density => sample.density.map(f64::from),
            Self::Atoms => sample.atoms.map(f64::from),
            Self::Labels => Some(sample.labels.into()),
            Self::Agents => Some(sample.agents.into()),
            Self::Member => sample.n,
            Self::OwnSize => sample.size.map(f64::from),
        }
    }

    pub(super) fn column(self) -> &'static str {
        match self {
            Self::Size | Self::OwnSize => "size",
            Self::Depth => "alternation_depth",
            Self::Bits => "number_bits",
            Self::Density => "density",
            Self::Atoms => "atoms",
            Self::Labels => "labels",
            Self::Agents => "agents",
            Self::Member => "n",
        }
    }

    /// What orders the members of a family or the formulas of files.
    pub(super) fn of_ladder<'a>(samples: impl IntoIterator<Item = &'a Sample>) -> Self {
        if samples.into_iter().all(|sample| sample.n.is_some()) {
            Self::Member
        } else {
            Self::OwnSize
        }
    }

    pub(super) fn varies(self, samples: &[&Sample]) -> bool {
        let mut values = samples.iter().filter_map(|sample| self.of(sample));
        values.next().is_some_and(|first| values.any(|value| value != first))
    }

    /// The samples by their value of this factor, in ascending order, in bins if there are many.
    pub(super) fn levels<'a>(self, samples: &[&'a Sample]) -> Vec<(f64, Vec<&'a Sample>)> {
        levels(samples, MOST_LEVELS, |sample| self.of(sample))
    }
}

/// Samples by a value that is not negative. Beyond `most` values, they go into bins of equal ratio,
/// each named after its middle sample.
pub(super) fn levels<'a, T>(
    samples: &[&'a T],
    most: usize,
    value: impl Fn(&T) -> Option<f64>,
) -> Vec<(f64, Vec<&'a T>)> {
    let mut exact: BTreeMap<u64, Vec<&T>> = BTreeMap::new();
    for &sample in samples {
        if let Some(value) = value(sample) {
            exact.entry(value.to_bits()).or_default().push(sample);
        }
    }
    let exact: Vec<_> =
        exact.into_iter().map(|(bits, samples)| (f64::from_bits(bits), samples)).collect();
    if exact.len() <= most {
        return exact;
    }
    let least = if exact[0].0 > 0.0 { exact[0].0 } else { exact[1].0 };
    let span = (exact[exact.len() - 1].0 / least).ln();
    let bin = |value: f64| (((value / least).ln() / span * most as f64) as usize).min(most - 1);
    let merge = |same: &[(f64, Vec<&'a T>)]| {
        let samples: Vec<&T> = same.iter().flat_map(|(_, samples)| samples).copied().collect();
        (value(samples[samples.len() / 2]).unwrap_or(least), samples)
    };
    exact.chunk_by(|a, b| bin(a.0) == bin(b.0)).map(merge).collect()
}
