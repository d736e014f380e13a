//! Costs and factors on the axes of a plot, and the medians of samples along them.

use super::figure::{Axis, Body, Figure, Mark, Scale, Series};
use super::text;
use crate::base::verdict::VerdictKind;
use crate::results::data::Sample;
use crate::results::variables::{Cost, Factor, levels};

/// The lines that one plot can tell apart.
pub(crate) const MOST_LINES: usize = 10;

/// Values that span more than this factor get a logarithmic axis.
pub(crate) const WIDE: f64 = 7.0;

/// Whether the values are positive, and the greatest is more than `ratio` times the least.
pub(crate) fn spans(series: &[Series], ratio: f64, value: impl Fn(&Mark) -> f64) -> bool {
    let values = || series.iter().flat_map(|series| &series.points).map(&value);
    let least = values().fold(f64::MAX, f64::min);
    least > 0.0 && values().any(|value| value > ratio * least)
}

pub(crate) fn listed(samples: &[&Sample]) -> Vec<u16> {
    samples.iter().filter_map(|sample| sample.listed).collect()
}

/// The satisfiable share of the decided samples, if there are any.
pub(crate) fn satisfiable(x: f64, samples: &[&Sample]) -> Option<Mark> {
    let count =
        |is_counted: fn(&Sample) -> bool| samples.iter().filter(|run| is_counted(run)).count();
    let (sat, decided) =
        (count(|run| run.verdict == VerdictKind::Sat), count(|run| run.verdict.is_decided()));
    let mark = Mark::plain(x, 100.0 * sat as f64 / decided as f64, decided);
    (decided > 0).then(|| Mark {
        timeouts: count(|run| run.hit_limit),
        listed: listed(samples),
        ..mark
    })
}

pub(crate) fn satisfiable_axis() -> Axis {
    Axis::new("satisfiable (% of decided formulas)", Scale::Percent)
}

/// The highest time limit that one of the samples reached.
pub(crate) fn time_limit<'a>(samples: impl IntoIterator<Item = &'a Sample>) -> Option<f64> {
    let timeouts = samples.into_iter().filter(|sample| sample.verdict == VerdictKind::Timeout);
    timeouts.filter_map(|sample| sample.wall).reduce(f32::max).map(f64::from)
}

impl Cost {
    pub(crate) fn noun(self) -> &'static str {
        match self {
            Self::EngineTime | Self::WallTime => "runtime",
            Self::Work => "work",
            Self::Nodes => "nodes",
        }
    }

    pub(crate) fn axis(self) -> Axis {
        let label = match self {
            Self::EngineTime => "time in the solver (s)",
            Self::WallTime => "wall time of the process (s)",
            Self::Work => "work (steps)",
            Self::Nodes => "nodes of the game (count)",
        };
        Axis::new(label, Scale::Logarithmic)
    }

    /// What a caption must say about this cost.
    pub(crate) fn remark(self) -> &'static str {
        match self {
            Self::EngineTime => {
                "Time is measured inside the worker: search and model check, without process start-up and parsing."
            }
            Self::WallTime => "Time is that of the whole process, with start-up and parsing.",
            Self::Work | Self::Nodes => "A count of 0 is drawn as 1.",
        }
    }

    pub(crate) fn mark(self, x: f64, samples: &[&Sample]) -> Option<Mark> {
        let timeouts = samples.iter().filter(|sample| sample.hit_limit).count();
        let mark = Mark::summary(x, &self.distribution(samples)?, timeouts);
        Some(Mark { listed: listed(samples), ..mark })
    }

    /// A value with its unit.
    pub(crate) fn amount(self, value: f64) -> String {
        if self.is_time() { text::seconds(value) } else { text::count(value.round() as usize) }
    }
}

impl Factor {
    pub(crate) fn noun(self) -> &'static str {
        match self {
            Self::Size | Self::OwnSize => "size",
            Self::Depth => "depth",
            Self::Bits => "bits",
            Self::Density | Self::Atoms | Self::Labels | Self::Agents | Self::Member => {
                self.column()
            }
        }
    }

    pub(crate) fn label(self) -> &'static str {
        match self {
            Self::Size | Self::OwnSize => "size (nodes of the syntax tree)",
            Self::Depth => "alternation depth",
            Self::Bits => "size of numbers (bits)",
            Self::Density | Self::Atoms | Self::Labels | Self::Agents | Self::Member => {
                self.column()
            }
        }
    }

    /// It is logarithmic if the points span a wide range.
    pub(crate) fn axis(self, series: &[Series]) -> Axis {
        let ratio = if self == Self::Member { 40.0 } else { WIDE };
        let is_wide =
            !matches!(self, Self::Depth | Self::Density) && spans(series, ratio, |mark| mark.x);
        let scale = if is_wide { Scale::Logarithmic } else { Scale::Linear };
        Axis { is_chosen: self != Self::OwnSize, ..Axis::new(self.label(), scale) }
    }

    /// Named groups of samples, as the lines of a plot.
    pub(crate) fn lines<'a>(self, samples: &[&'a Sample]) -> Vec<(String, Vec<&'a Sample>)> {
        let levels = levels(samples, MOST_LINES, |sample| self.of(sample)).into_iter();
        let name = |value: f64, samples: &[&Sample]| {
            let is_bin = samples.iter().any(|sample| self.of(sample) != Some(value));
            format!("{} {}{}", self.noun(), if is_bin { "≈ " } else { "" }, text::number(value))
        };
        levels.map(|(value, samples)| (name(value, &samples), samples)).collect()
    }
}

/// Medians of a cost against a factor, one line for each named group of samples.
pub(crate) fn line_figure(
    subject: &str,
    cost: Cost,
    factor: Factor,
    lines: &[(String, Vec<&Sample>)],
) -> Figure {
    let line = |(name, samples): &(String, Vec<&Sample>)| {
        let points =
            factor.levels(samples).into_iter().filter_map(|(x, samples)| cost.mark(x, &samples));
        Series::new(name, points.collect())
    };
    let series: Vec<Series> = lines.iter().map(line).collect();
    let limit = time_limit(lines.iter().flat_map(|(_, samples)| samples).copied())
        .filter(|_| cost.is_time());
    let has_bars = series.iter().flat_map(|series| &series.points).any(|mark| mark.runs > 1);
    let points =
        if has_bars { "Medians, with bars between the quartiles." } else { "One formula a point." };
    Figure {
        name: format!("{subject} {} {}", cost.noun(), factor.noun()),
        title: format!(
            "{subject}: {} against {}",
            cost.noun(),
            factor.label().split(" (").next().unwrap_or_default()
        ),
        caption: format!("{points} {}", cost.remark()),
        x: factor.axis(&series),
        y: cost.axis(),
        body: Body::Lines { series, limit },
    }
}
