//! What a plot shows, apart from how it is drawn.

use std::io;

use crate::base::verdict::VerdictKind;
use crate::results::fits::Estimate;
use crate::results::measurement::escape;
use crate::results::quantiles::{Distribution, Observation, rounded};

#[derive(Clone)]
pub(crate) struct Figure {
    /// Words from which the file names are made.
    pub(crate) name: String,
    pub(crate) title: String,
    pub(crate) caption: String,
    pub(crate) x: Axis,
    pub(crate) y: Axis,
    pub(crate) body: Body,
}

#[derive(Clone)]
pub(crate) struct Axis {
    /// With the unit.
    pub(crate) label: String,
    pub(crate) scale: Scale,
    /// Whether a study chose the values, so that they make the best ticks.
    pub(crate) is_chosen: bool,
    /// Values to make room for besides the plot's own, so that several plots share the axis.
    pub(crate) covers: Vec<f64>,
}

#[derive(Clone, PartialEq)]
pub(crate) enum Scale {
    Linear,
    Logarithmic,
    /// From 0 to 100.
    Percent,
    /// The value i stands for the i-th name.
    Named(Vec<String>),
}

#[derive(Clone)]
pub(crate) enum Body {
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

#[derive(Clone)]
pub(crate) struct Series {
    pub(crate) name: String,
    pub(crate) points: Vec<Mark>,
    pub(crate) trace: Trace,
}

/// What is drawn between the points of a series.
#[derive(Clone)]
pub(crate) enum Trace {
    Joined,
    Loose,
    /// A fitted curve in its band. It is dashed unless its law is named.
    Fitted {
        band: Vec<(f64, Estimate)>,
        is_named: bool,
    },
    /// A dashed line without marks, for comparison.
    Guide,
    /// A dashed upright line before each point, where another series steps up or down to it.
    Steps,
}

#[derive(Clone)]
pub(crate) struct Mark {
    pub(crate) x: f64,
    pub(crate) y: Observation,
    pub(crate) quartiles: Option<(Observation, Observation)>,
    pub(crate) runs: usize,
    /// Runs that hit a limit.
    pub(crate) timeouts: usize,
    /// The places of those of its runs that the report lists.
    pub(crate) listed: Vec<u16>,
}

#[derive(Clone)]
pub(crate) struct HeatCell {
    pub(crate) row: usize,
    /// Its x is the column.
    pub(crate) mark: Mark,
}

impl Axis {
    pub(crate) fn new(label: impl Into<String>, scale: Scale) -> Self {
        Self { label: label.into(), scale, is_chosen: false, covers: Vec::new() }
    }

    /// A value as a reader wants it.
    pub(super) fn name_of(&self, value: f64) -> String {
        match &self.scale {
            Scale::Named(names) => names[value as usize].clone(),
            _ => super::text::number(value),
        }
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
    pub(crate) fn plain(x: f64, y: f64, runs: usize) -> Self {
        Self { x, y: Observation::exact(y), quartiles: None, runs, timeouts: 0, listed: Vec::new() }
    }

    /// The median and quartiles of some runs.
    pub(crate) fn summary(x: f64, runs: &Distribution, timeouts: usize) -> Self {
        let quartiles = (runs.count() > 1).then(|| (runs.quantile(0.25), runs.quantile(0.75)));
        Self { x, y: runs.median(), quartiles, runs: runs.count(), timeouts, listed: Vec::new() }
    }
}

impl Series {
    pub(crate) fn new(name: impl Into<String>, points: Vec<Mark>) -> Self {
        Self { name: name.into(), points, trace: Trace::Joined }
    }
}

impl Figure {
    pub(crate) fn series(&self) -> &[Series] {
        match &self.body {
            Body::Lines { series, .. } | Body::Curves(series) | Body::Scatter(series) => series,
            Body::Heat(_) | Body::Verdicts(_) => &[],
        }
    }

    pub(crate) fn marks(&self) -> impl Iterator<Item = &Mark> {
        self.series().iter().flat_map(|series| &series.points)
    }

    pub(crate) fn limit(&self) -> Option<f64> {
        if let Body::Lines { limit, .. } = self.body { limit } else { None }
    }

    /// The values that the x axis and the y axis must hold.
    pub(crate) fn extent(&self) -> [Vec<f64>; 2] {
        let xs = self.marks().map(|mark| mark.x).chain(self.x.covers.iter().copied());
        let spreads = self.marks().filter_map(|mark| mark.quartiles).flat_map(<[_; 2]>::from);
        let ys = self.marks().map(|mark| mark.y).chain(spreads).map(|y| y.value);
        let ys = ys.chain(self.limit()).chain(self.y.covers.iter().copied());
        match self.body {
            Body::Scatter(_) => {
                let both: Vec<f64> = xs.chain(ys).collect();
                [both.clone(), both]
            }
            _ => [xs.collect(), ys.collect()],
        }
    }

    /// The numbers that the plot shows, as CSV.
    pub(crate) fn numbers(&self) -> io::Result<Vec<u8>> {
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
                for Series { name, points, .. } in series {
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
