//! What can stand on an axis, and the medians of samples along it.

use std::collections::BTreeMap;

use super::data::Sample;
use super::figure::{Axis, Body, Figure, Mark, Scale, Series};
use super::text;
use crate::base::verdict::VerdictKind;
use crate::results::quantiles::{Distribution, Observation};

/// More distinct values than this are put into bins.
const MOST_LEVELS: usize = 30;
/// The lines that one plot can tell apart.
pub(super) const MOST_LINES: usize = 10;

/// Something that a run costs.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Cost {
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
        let value = value.map(f64::from).or(sample.verdict.hit_limit().then_some(least))?;
        let observation =
            Observation { value: value.max(least), censored: !sample.verdict.is_decided() };
        (sample.verdict != VerdictKind::Error).then_some(observation)
    }

    pub(super) fn is_time(self) -> bool {
        matches!(self, Self::EngineTime | Self::WallTime)
    }

    pub(super) fn noun(self) -> &'static str {
        match self {
            Self::EngineTime | Self::WallTime => "runtime",
            Self::Work => "work",
            Self::Nodes => "nodes",
        }
    }

    pub(super) fn axis(self) -> Axis {
        let label = match self {
            Self::EngineTime => "time in the solver (s)",
            Self::WallTime => "wall time of the process (s)",
            Self::Work => "work (steps)",
            Self::Nodes => "nodes of the game (count)",
        };
        Axis::new(label, Scale::Logarithmic)
    }

    /// What a caption must say about this cost.
    pub(super) fn remark(self) -> &'static str {
        match self {
            Self::EngineTime => {
                "Time is measured inside the worker: search and model check, without process start-up and parsing."
            }
            Self::WallTime => "Time is that of the whole process, with start-up and parsing.",
            Self::Work | Self::Nodes => "A count of 0 is drawn as 1.",
        }
    }

    /// `None` if no sample has this cost.
    fn distribution(self, samples: &[&Sample]) -> Option<Distribution> {
        let observations: Vec<Observation> =
            samples.iter().filter_map(|sample| self.of(sample)).collect();
        if self.is_time() {
            return Distribution::new(observations);
        }
        // The limit is on time, so a count at the limit is not censored at random: rank it last.
        let top = observations.iter().map(|observation| observation.value).fold(1.0, f64::max);
        let ranked = |observation: Observation| Observation {
            value: if observation.censored { top } else { observation.value },
            ..observation
        };
        Distribution::new(observations.into_iter().map(ranked))
    }

    pub(super) fn mark(self, x: f64, samples: &[&Sample]) -> Option<Mark> {
        let timeouts = samples.iter().filter(|sample| sample.verdict.hit_limit()).count();
        Some(Mark::summary(x, &self.distribution(samples)?, timeouts))
    }

    /// Whether any of the samples has a value of its own.
    pub(super) fn is_recorded(self, samples: &[&Sample]) -> bool {
        self.is_time()
            || samples.iter().any(|sample| sample.verdict.is_decided() && self.of(sample).is_some())
    }
}

/// Something that a study varies.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Factor {
    /// The size asked of the generator, or else the formula's own.
    Size,
    Depth,
    Bits,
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
            Self::Member => sample.n,
            Self::OwnSize => sample.size.map(f64::from),
        }
    }

    pub(super) fn noun(self) -> &'static str {
        match self {
            Self::Size | Self::OwnSize => "size",
            Self::Depth => "depth",
            Self::Bits => "bits",
            Self::Member => "n",
        }
    }

    pub(super) fn label(self) -> &'static str {
        match self {
            Self::Size | Self::OwnSize => "size (nodes of the syntax tree)",
            Self::Depth => "alternation depth",
            Self::Bits => "size of numbers (bits)",
            Self::Member => "n",
        }
    }

    /// The samples by their value of this factor, in ascending order, in bins if there are many.
    pub(super) fn levels<'a>(self, samples: &[&'a Sample]) -> Vec<(f64, Vec<&'a Sample>)> {
        levels(samples, MOST_LEVELS, |sample| self.of(sample))
    }

    /// Named groups of samples, as the lines of a plot.
    pub(super) fn lines<'a>(self, samples: &[&'a Sample]) -> Vec<(String, Vec<&'a Sample>)> {
        let levels = levels(samples, MOST_LINES, |sample| self.of(sample)).into_iter();
        let name = |value: f64, samples: &[&Sample]| {
            let is_bin = samples.iter().any(|sample| self.of(sample) != Some(value));
            format!("{} {}{}", self.noun(), if is_bin { "≈ " } else { "" }, text::number(value))
        };
        levels.map(|(value, samples)| (name(value, &samples), samples)).collect()
    }

    /// The distribution of a cost at each level.
    pub(super) fn distributions(self, cost: Cost, samples: &[&Sample]) -> Vec<(f64, Distribution)> {
        let levels = self.levels(samples).into_iter();
        levels.filter_map(|(x, samples)| Some((x, cost.distribution(&samples)?))).collect()
    }
}

/// Samples by a value that is not negative. Beyond `most` values, they go into bins of equal ratio,
/// each named after its middle sample.
pub(super) fn levels<'a>(
    samples: &[&'a Sample],
    most: usize,
    value: impl Fn(&Sample) -> Option<f64>,
) -> Vec<(f64, Vec<&'a Sample>)> {
    let mut exact: BTreeMap<u64, Vec<&Sample>> = BTreeMap::new();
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
    let merge = |same: &[(f64, Vec<&'a Sample>)]| {
        let samples: Vec<&Sample> = same.iter().flat_map(|(_, samples)| samples).copied().collect();
        (value(samples[samples.len() / 2]).unwrap_or(least), samples)
    };
    exact.chunk_by(|a, b| bin(a.0) == bin(b.0)).map(merge).collect()
}

/// Medians of a cost against a factor, one line for each named group of samples.
pub(super) fn line_figure(
    subject: &str,
    cost: Cost,
    factor: Factor,
    lines: &[(String, Vec<&Sample>)],
) -> Figure {
    let line = |(name, samples): &(String, Vec<&Sample>)| {
        let points =
            factor.levels(samples).into_iter().filter_map(|(x, samples)| cost.mark(x, &samples));
        Series { name: name.clone(), points: points.collect() }
    };
    let series: Vec<Series> = lines.iter().map(line).collect();
    let timeouts = lines
        .iter()
        .flat_map(|(_, samples)| samples)
        .filter(|sample| sample.verdict == VerdictKind::Timeout);
    let limit =
        timeouts.filter_map(|sample| sample.wall).reduce(f32::max).filter(|_| cost.is_time());
    let marks = || series.iter().flat_map(|series| &series.points);
    let (least, greatest) =
        marks().fold((f64::MAX, 0.0_f64), |(low, high), mark| (low.min(mark.x), high.max(mark.x)));
    let is_wide =
        least > 0.0 && greatest / least > if factor == Factor::Member { 40.0 } else { 3.0 };
    let scale = if is_wide && factor != Factor::Depth { Scale::Logarithmic } else { Scale::Linear };
    let runs = marks().map(|mark| mark.runs).max().unwrap_or(0);
    let points = if runs > 1 {
        format!("Medians of up to {} formulas, with bars between the quartiles.", text::count(runs))
    } else {
        "One formula a point.".to_owned()
    };
    Figure {
        name: format!("{subject} {} {}", cost.noun(), factor.noun()),
        title: format!(
            "{subject}: {} against {}",
            cost.noun(),
            factor.label().split(" (").next().unwrap_or_default()
        ),
        caption: format!("{points} {}", cost.remark()),
        x: Axis { is_chosen: factor != Factor::OwnSize, ..Axis::new(factor.label(), scale) },
        y: cost.axis(),
        body: Body::Lines { series, limit: limit.map(f64::from) },
    }
}
