//! Costs and factors on the axes of a plot, and the medians of samples along them.

use super::figure::{Axis, Body, Figure, Mark, Scale, Series};
use super::text;
use crate::base::verdict::VerdictKind;
use crate::results::data::Sample;
use crate::results::variables::{Cost, Factor, levels};

/// The lines that one plot can tell apart.
pub(super) const MOST_LINES: usize = 10;

impl Cost {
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

    pub(super) fn mark(self, x: f64, samples: &[&Sample]) -> Option<Mark> {
        let timeouts = samples.iter().filter(|sample| sample.hit_limit).count();
        Some(Mark::summary(x, &self.distribution(samples)?, timeouts))
    }

    /// A value with its unit.
    pub(super) fn amount(self, value: f64) -> String {
        if self.is_time() { text::seconds(value) } else { text::count(value.round() as usize) }
    }
}

impl Factor {
    pub(super) fn noun(self) -> &'static str {
        match self {
            Self::Size | Self::OwnSize => "size",
            Self::Depth => "depth",
            Self::Bits => "bits",
            Self::Density | Self::Atoms | Self::Labels | Self::Agents | Self::Member => {
                self.column()
            }
        }
    }

    pub(super) fn label(self) -> &'static str {
        match self {
            Self::Size | Self::OwnSize => "size (nodes of the syntax tree)",
            Self::Depth => "alternation depth",
            Self::Bits => "size of numbers (bits)",
            Self::Density | Self::Atoms | Self::Labels | Self::Agents | Self::Member => {
                self.column()
            }
        }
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
    let scale = if is_wide && !matches!(factor, Factor::Depth | Factor::Density) {
        Scale::Logarithmic
    } else {
        Scale::Linear
    };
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
