//! What a plot shows, apart from how it is drawn.

use std::io;

use crate::base::verdict::VerdictKind;
use crate::results::measurement::escape;
use crate::results::quantiles::{Distribution, Observation, rounded};

pub(super) struct Figure {
    /// Words from which the file names are made.
    pub(super) name: String,
    pub(super) title: String,
    pub(super) caption: String,
    pub(super) x: Axis,
    pub(super) y: Axis,
    pub(super) body: Body,
}

#[derive(Clone)]
pub(super) struct Axis {
    /// With the unit.
    pub(super) label: String,
    pub(super) scale: Scale,
    /// Whether a study chose the values, so that they make the best ticks.
    pub(super) is_chosen: bool,
}

#[derive(Clone, PartialEq)]
pub(super) enum Scale {
    Linear,
    Logarithmic,
    /// From 0 to 100.
    Percent,
    /// The value i stands for the i-th name.
    Named(Vec<String>),
}

pub(super) enum Body {
    /// Marked points joined by lines, below a time limit if one was reached.
    Lines { series: Vec<Series>, limit: Option<f64> },
    /// Lines with few marks: a cactus plot.
    Curves(Vec<Series>),
    /// Loose points about the diagonal. Censored ones are drawn as crosses.
    Scatter(Vec<Series>),
    /// Cells on two named axes, shaded by seconds.
    Heat(Vec<HeatCell>),
    /// For each name on the x axis, the count of each of [`VerdictKind::ALL`].
    Verdicts(Vec<Vec<usize>>),
}

pub(super) struct Series {
    pub(super) name: String,
    pub(super) points: Vec<Mark>,
}

#[derive(Clone, Copy)]
pub(super) struct Mark {
    pub(super) x: f64,
    pub(super) y: Observation,
    pub(super) quartiles: Option<(Observation, Observation)>,
    pub(super) runs: usize,
    /// Runs that hit a limit.
    pub(super) timeouts: usize,
}

pub(super) struct HeatCell {
    pub(super) row: usize,
    /// Its x is the column.
    pub(super) mark: Mark,
}

impl Axis {
    pub(super) fn new(label: impl Into<String>, scale: Scale) -> Self {
        Self { label: label.into(), scale, is_chosen: false }
    }

    /// A value as the table of numbers gives it.
    fn cell(&self, value: f64) -> String {
        match &self.scale {
            Scale::Named(names) => escape(&names[value as usize]),
            _ => rounded(value),
        }
    }
}

impl Mark {
    pub(super) fn plain(x: f64, y: f64, runs: usize) -> Self {
        Self { x, y: Observation::exact(y), quartiles: None, runs, timeouts: 0 }
    }

    /// The median and quartiles of some runs.
    pub(super) fn summary(x: f64, runs: &Distribution, timeouts: usize) -> Self {
        let quartiles = (runs.count() > 1).then(|| (runs.quantile(0.25), runs.quantile(0.75)));
        Self { x, y: runs.median(), quartiles, runs: runs.count(), timeouts }
    }
}

impl Figure {
    /// The numbers that the plot shows, as CSV.
    pub(super) fn numbers(&self) -> io::Result<Vec<u8>> {
        let mut table = csv::Writer::from_writer(Vec::new());
        let (x, y) = (escape(&self.x.label), escape(&self.y.label));
        let rest = [
            "is lower bound",
            "lower quartile",
            "upper quartile",
            "upper quartile is lower bound",
            "runs",
            "time-outs",
        ];
        match &self.body {
            Body::Lines { series, .. } | Body::Curves(series) | Body::Scatter(series) => {
                table.write_record(["series", &x, &y].iter().chain(&rest))?;
                for Series { name, points } in series {
                    for mark in points {
                        table.write_record(self.record(escape(name), mark))?;
                    }
                }
            }
            Body::Heat(cells) => {
                table.write_record([&y, &x, "median time (s)"].iter().chain(&rest))?;
                for cell in cells {
                    table.write_record(self.record(self.y.cell(cell.row as f64), &cell.mark))?;
                }
            }
            Body::Verdicts(bars) => {
                let verdicts = VerdictKind::ALL.iter().map(|verdict| verdict.name());
                table.write_record([x.as_str()].into_iter().chain(verdicts))?;
                for (place, counts) in bars.iter().enumerate() {
                    let counts = counts.iter().map(usize::to_string);
                    table.write_record([self.x.cell(place as f64)].into_iter().chain(counts))?;
                }
            }
        }
        table.into_inner().map_err(|error| error.into_error())
    }

    fn record(&self, first: String, mark: &Mark) -> [String; 9] {
        let flag = |value: Observation| u8::from(value.censored).to_string();
        let quartiles =
            mark.quartiles.map(|(low, high)| (rounded(low.value), rounded(high.value), flag(high)));
        let (low, high, high_flag) = quartiles.unwrap_or_default();
        let (x, y) = (self.x.cell(mark.x), rounded(mark.y.value));
        [
            first,
            x,
            y,
            flag(mark.y),
            low,
            high,
            high_flag,
            mark.runs.to_string(),
            mark.timeouts.to_string(),
        ]
    }
}
