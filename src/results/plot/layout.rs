//! Where the parts of a figure go in a frame of some size. Text has one size in all frames.

use super::axis::Ruler;
use super::canvas::{LABEL, Place};
use super::figure::{Body, Figure, Mark};
use super::key::{self, Symbol};

/// On paper, this makes text 8 points high.
pub(super) const MILLIMETRES_A_UNIT: f64 = 25.4 / 72.27 * 8.0 / LABEL.size;
const LEGEND_LINE: f64 = 17.0;
/// The room for a legend's symbol, with that between its columns.
const SYMBOL: f64 = 28.0;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Legend {
    Beside,
    /// It adds to the frame's height.
    Below,
    /// The page sets it, for several figures at once.
    Apart,
}

#[derive(Clone, Copy)]
pub(crate) struct Frame {
    pub(super) width: f64,
    height: f64,
    pub(super) legend: Legend,
    pub(super) has_title: bool,
    pub(super) is_for_paper: bool,
}

impl Frame {
    /// A figure that stands alone on a screen.
    pub(crate) const SCREEN: Self =
        Self { has_title: true, ..Self::on_page(660.0, 400.0, Legend::Beside) };

    pub(crate) const fn on_page(width: f64, height: f64, legend: Legend) -> Self {
        Self { width, height, legend, has_title: false, is_for_paper: false }
    }

    pub(crate) fn on_paper(millimetres: f64) -> Self {
        let width = millimetres / MILLIMETRES_A_UNIT;
        let legend = if millimetres < 100.0 { Legend::Below } else { Legend::Beside };
        Self { is_for_paper: true, ..Self::on_page(width, 125.0 + 0.3 * width, legend) }
    }
}

pub(super) struct Layout {
    pub(super) x: Ruler,
    pub(super) y: Ruler,
    /// The rectangle between the axes.
    pub(super) left: f64,
    pub(super) right: f64,
    pub(super) top: f64,
    pub(super) bottom: f64,
    pub(super) height: f64,
    /// Each entry with the place of its symbol.
    pub(super) legend: Vec<(Symbol, String, Place)>,
    pub(super) legend_columns: usize,
}

impl Layout {
    pub(super) fn new(figure: &Figure, frame: Frame) -> Self {
        let [xs, ys] = figure.extent();
        let (x, y) = (Ruler::new(&figure.x, &xs), Ruler::new(&figure.y, &ys));
        let mut entries =
            if frame.legend == Legend::Apart { Vec::new() } else { key::entries(figure) };
        let room = if frame.legend == Legend::Beside {
            0.28 * frame.width
        } else {
            frame.width - 2.0 * SYMBOL
        };
        entries.iter_mut().for_each(|(_, name)| *name = LABEL.within(name, room));
        let column = entries.iter().map(|(_, name)| SYMBOL + LABEL.width(name)).fold(0.0, f64::max);

        let has_strip = matches!(figure.body, Body::Lines { .. })
            && (frame.legend == Legend::Apart || figure.marks().any(|mark| mark.timeouts > 0));
        let top = if frame.has_title { 38.0 } else { 6.0 } + if has_strip { 12.0 } else { 0.0 };
        let left = 25.0 + y.ticks.iter().map(|(_, label)| LABEL.width(label)).fold(14.0, f64::max);
        let (bottom, mut right) = (frame.height - 38.0, frame.width - 10.0);
        let (corner, legend_columns) = if frame.legend == Legend::Beside {
            right -= column;
            ((right + 18.0, top + 8.0), 1)
        } else {
            let columns = ((frame.width / column) as usize).clamp(1, entries.len().max(1));
            (((frame.width - column * columns as f64) / 2.0 + 12.0, frame.height + 10.0), columns)
        };
        let place = |(i, (symbol, name)): (usize, (Symbol, String))| {
            let (across, down) = ((i % legend_columns) as f64, (i / legend_columns) as f64);
            (symbol, name, (corner.0 + across * column, corner.1 + down * LEGEND_LINE))
        };
        let legend: Vec<_> = entries.into_iter().enumerate().map(place).collect();
        let height = legend.iter().map(|(.., (_, y))| y + 10.0).fold(frame.height, f64::max);
        let mut layout = Self { x, y, left, right, top, bottom, height, legend, legend_columns };
        layout.thin_ticks(frame.width);
        layout
    }

    /// Drops the ticks whose labels would run into each other. Evenly spaced ones stay even.
    fn thin_ticks(&mut self, width: f64) {
        let across =
            |(value, label): &(f64, String)| (self.across(*value), LABEL.width(label) / 2.0 + 2.5);
        let up = |(value, _): &(f64, String)| (-self.up(*value), 6.5);
        let kept = [
            apart(self.x.ticks.iter().map(across).collect()),
            apart(self.y.ticks.iter().map(up).collect()),
        ];
        for (ruler, kept) in [&mut self.x, &mut self.y].into_iter().zip(kept) {
            ruler.ticks = kept.into_iter().map(|tick| ruler.ticks[tick].clone()).collect();
        }
        // A last label that would leave the frame is moved to the left, if there is room.
        if let [.., (before, first), (_, last)] = &self.x.ticks[..]
            && self.across(*before) + LABEL.width(first) / 2.0 + LABEL.width(last) + 2.0 > width
        {
            self.x.ticks.pop();
        }
    }

    pub(super) fn across(&self, x: f64) -> f64 {
        self.left + self.x.place(x) * (self.right - self.left)
    }

    pub(super) fn up(&self, y: f64) -> f64 {
        self.bottom - self.y.place(y) * (self.bottom - self.top)
    }

    /// How far a series is moved sideways, so that the bars of several do not hide each other.
    pub(super) fn shift(figure: &Figure, series: usize) -> f64 {
        let count = figure.series().len() as f64;
        let has_bars = figure.marks().any(|mark| mark.quartiles.is_some());
        let gap = if has_bars { (14.0 / count).min(3.0) } else { 0.0 };
        gap * (series as f64 - (count - 1.0) / 2.0)
    }

    /// How many runs hit a limit at each x. Close values of x share a count.
    pub(super) fn stopped(&self, figure: &Figure) -> Vec<(f64, usize)> {
        let mut marks: Vec<&Mark> = figure.marks().filter(|mark| mark.timeouts > 0).collect();
        marks.sort_by(|a, b| a.x.total_cmp(&b.x));
        let (mut counts, mut rest) = (Vec::new(), &marks[..]);
        while let Some(first) = rest.first() {
            let close =
                rest.iter().take_while(|mark| self.across(mark.x) - self.across(first.x) < 24.0);
            let (same, later) = rest.split_at(close.count().max(1));
            counts.push((first.x, same.iter().map(|mark| mark.timeouts).sum()));
            rest = later;
        }
        counts
    }
}

/// Of spans given by their middle and half their length, those to keep so that none overlap.
fn apart(spans: Vec<(f64, f64)>) -> Vec<usize> {
    let is_clear = |a: usize, b: usize| spans[a].0 + spans[a].1 <= spans[b].0 - spans[b].1;
    let gap = |i: usize| spans[i].0 - spans[i - 1].0;
    let is_even = (2..spans.len()).all(|i| (gap(i) - gap(1)).abs() < 0.5);
    let fits = |stride: &usize| (*stride..spans.len()).all(|i| is_clear(i - stride, i));
    let stride = (1..spans.len()).find(fits).filter(|_| is_even).unwrap_or(1);
    let mut kept: Vec<usize> = Vec::new();
    for tick in (0..spans.len()).step_by(stride) {
        if kept.last().is_none_or(|&last| is_clear(last, tick)) {
            kept.push(tick);
        }
    }
    kept
}
