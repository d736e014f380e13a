//! Draws a figure. Series differ in their marks, and shades in lightness, so colour is never needed.

use plotters::prelude::{BLACK, DrawingBackend, RGBColor, WHITE};
use plotters::style::text_anchor::HPos;

use super::axis::Ruler;
use super::canvas::{Canvas, HEIGHT, Lettering, Place, WIDTH};
use super::figure::{Body, Figure, HeatCell, Mark, Series};
use super::text;
use crate::base::verdict::VerdictKind;

const INK: RGBColor = RGBColor(34, 34, 34);
const FAINT: RGBColor = RGBColor(110, 110, 110);
const GRID: RGBColor = RGBColor(228, 228, 228);
const LABEL: Lettering = Lettering { size: 12.0, colour: INK, align: HPos::Center };
const LEFT: Lettering = Lettering { align: HPos::Left, ..LABEL };
const RIGHT: Lettering = Lettering { align: HPos::Right, ..LABEL };

/// Okabe and Ito's colours, which readers who are colour-blind can tell apart, without the yellow.
const COLOURS: [RGBColor; 7] = [
    RGBColor(0, 114, 178),
    RGBColor(213, 94, 0),
    RGBColor(0, 158, 115),
    RGBColor(0, 0, 0),
    RGBColor(204, 121, 167),
    RGBColor(230, 159, 0),
    RGBColor(86, 180, 233),
];

/// The corners of each mark but the disc.
const SHAPES: [&[Place]; 4] = [
    &[(-4.0, -4.0), (4.0, -4.0), (4.0, 4.0), (-4.0, 4.0)],
    &[(0.0, -5.0), (5.0, 4.0), (-5.0, 4.0)],
    &[(0.0, -5.0), (5.0, 0.0), (0.0, 5.0), (-5.0, 0.0)],
    &[(0.0, 5.0), (5.0, -4.0), (-5.0, -4.0)],
];

/// For each of [`VerdictKind::ALL`]. Neighbours in a bar differ in lightness.
const VERDICT_COLOURS: [RGBColor; 6] = [
    RGBColor(198, 226, 243),
    RGBColor(38, 130, 188),
    RGBColor(20, 20, 20),
    RGBColor(240, 175, 60),
    RGBColor(150, 150, 150),
    RGBColor(150, 30, 20),
];

pub(super) fn draw<B: DrawingBackend>(canvas: &Canvas<B>, figure: &Figure) {
    let plot = Plot::new(canvas, figure);
    plot.frame(figure);
    match &figure.body {
        Body::Lines { series, limit } => plot.lines(series, *limit),
        Body::Curves(series) => plot.curves(series),
        Body::Scatter(series) => plot.scatter(series),
        Body::Heat(cells) => plot.heat(cells),
        Body::Verdicts(bars) => plot.verdicts(bars),
    }
}

/// The rectangle between the axes.
struct Plot<'a, B: DrawingBackend> {
    canvas: &'a Canvas<B>,
    x: Ruler,
    y: Ruler,
    left: f64,
    right: f64,
    top: f64,
    bottom: f64,
}

fn marks(series: &[Series]) -> impl Iterator<Item = &Mark> {
    series.iter().flat_map(|series| &series.points)
}

fn legend_name(series: &Series) -> String {
    text::shortened(&series.name, 20)
}

fn rulers(figure: &Figure) -> (Ruler, Ruler) {
    let (series, limit) = match &figure.body {
        Body::Lines { series, limit } => (&series[..], *limit),
        Body::Curves(series) | Body::Scatter(series) => (&series[..], None),
        Body::Heat(_) | Body::Verdicts(_) => (&[][..], None),
    };
    let xs: Vec<f64> = marks(series).map(|mark| mark.x).collect();
    let spreads =
        marks(series).filter_map(|mark| mark.quartiles).flat_map(|(low, high)| [low, high]);
    let ys = marks(series).map(|mark| mark.y).chain(spreads).map(|y| y.value).chain(limit);
    let ys: Vec<f64> = ys.collect();
    match figure.body {
        Body::Scatter(_) => {
            let both = [xs, ys].concat();
            (Ruler::new(&figure.x, &both), Ruler::new(&figure.y, &both))
        }
        _ => (Ruler::new(&figure.x, &xs), Ruler::new(&figure.y, &ys)),
    }
}

impl<'a, B: DrawingBackend> Plot<'a, B> {
    fn new(canvas: &'a Canvas<B>, figure: &Figure) -> Self {
        let (x, y) = rulers(figure);
        let (legend, has_timeouts) = match &figure.body {
            Body::Lines { series, .. } | Body::Curves(series) | Body::Scatter(series) => {
                let widths = series.iter().map(|series| LABEL.width(&legend_name(series)));
                (widths.fold(70.0, f64::max), marks(series).any(|mark| mark.timeouts > 0))
            }
            Body::Heat(_) | Body::Verdicts(_) => (70.0, false),
        };
        let has_strip = has_timeouts && matches!(figure.body, Body::Lines { .. });
        let left = 38.0 + y.ticks.iter().map(|(_, label)| LABEL.width(label)).fold(20.0, f64::max);
        let top = if has_strip { 58.0 } else { 40.0 };
        Self { canvas, x, y, left, right: WIDTH - legend - 52.0, top, bottom: HEIGHT - 52.0 }
    }

    fn across(&self, x: f64) -> f64 {
        self.left + self.x.place(x) * (self.right - self.left)
    }

    fn up(&self, y: f64) -> f64 {
        self.bottom - self.y.place(y) * (self.bottom - self.top)
    }

    fn frame(&self, figure: &Figure) {
        let Self { canvas, left, right, top, bottom, .. } = *self;
        let has_grid = !matches!(figure.body, Body::Heat(_) | Body::Verdicts(_));
        canvas.text(
            &text::shortened(&figure.title, 70),
            (left, 18.0),
            Lettering { size: 14.0, ..LEFT },
        );
        let mut free_below = f64::MAX;
        for (value, label) in &self.y.ticks {
            let y = self.up(*value);
            if has_grid {
                canvas.line(&[(left, y), (right, y)], GRID, 1.0);
            }
            if y < free_below {
                canvas.text(label, (left - 7.0, y), RIGHT);
                free_below = y - 14.0;
            }
        }
        let mut free_from = 0.0;
        for (value, label) in &self.x.ticks {
            let (x, half) = (self.across(*value), LABEL.width(label) / 2.0);
            if x - half >= free_from {
                canvas.line(&[(x, bottom), (x, bottom + 4.0)], INK, 1.0);
                canvas.text(label, (x, bottom + 15.0), LABEL);
                free_from = x + half + 8.0;
            }
        }
        canvas.line(&[(left, top), (left, bottom), (right, bottom)], INK, 1.0);
        let [x_label, y_label] = [(&figure.x, 70), (&figure.y, 52)]
            .map(|(axis, room)| text::shortened(&axis.label, room));
        canvas.text(&x_label, (f64::midpoint(left, right), HEIGHT - 16.0), LABEL);
        canvas.upright_text(&y_label, (15.0, f64::midpoint(top, bottom)), LABEL);
    }

    /// The mark of the series with this number. After the filled shapes come the hollow ones.
    fn mark(&self, series: usize, (x, y): Place) {
        let shape = series % (SHAPES.len() + 1);
        let is_hollow = series / (SHAPES.len() + 1) % 2 == 1;
        let layers = [(1.0, colour(series)), (0.55, WHITE)];
        for (size, colour) in layers.into_iter().take(1 + usize::from(is_hollow)) {
            match shape.checked_sub(1) {
                None => self.canvas.disc((x, y), 4.0 * size, colour),
                Some(shape) => {
                    let corners =
                        SHAPES[shape].iter().map(|(dx, dy)| (x + dx * size, y + dy * size));
                    self.canvas.polygon(&corners.collect::<Vec<_>>(), colour);
                }
            }
        }
    }

    fn arrow(&self, (x, y): Place, colour: RGBColor) {
        self.canvas.line(&[(x, y), (x, y - 14.0)], colour, 1.0);
        self.canvas.line(&[(x - 3.0, y - 10.0), (x, y - 15.0), (x + 3.0, y - 10.0)], colour, 1.0);
    }

    fn cross(&self, (x, y): Place, colour: RGBColor) {
        self.canvas.line(&[(x - 4.0, y - 4.0), (x + 4.0, y + 4.0)], colour, 1.5);
        self.canvas.line(&[(x - 4.0, y + 4.0), (x + 4.0, y - 4.0)], colour, 1.5);
    }

    /// Writes a line of the legend, and returns the place for its symbol.
    fn legend_line(&self, line: usize, name: &str) -> Place {
        let y = self.top + 12.0 + 19.0 * line as f64;
        self.canvas.text(name, (self.right + 42.0, y), LEFT);
        (self.right + 24.0, y)
    }

    fn legend(&self, series: &[Series], with_lines: bool) {
        for (number, series) in series.iter().enumerate() {
            let (x, y) = self.legend_line(number, &legend_name(series));
            if with_lines {
                self.canvas.line(&[(x - 11.0, y), (x + 11.0, y)], colour(number), 1.5);
            }
            self.mark(number, (x, y));
        }
    }

    fn lines(&self, series: &[Series], limit: Option<f64>) {
        if let Some(limit) = limit {
            let y = self.up(limit);
            self.canvas.line(&[(self.left, y), (self.right, y)], FAINT, 1.0);
            let label = format!("limit {}", text::seconds(limit));
            self.canvas.text(
                &label,
                (self.left + 6.0, y - 8.0),
                Lettering { colour: FAINT, size: 11.0, ..LEFT },
            );
        }
        // Series are set slightly apart, so that their bars do not hide each other.
        let has_bars = marks(series).any(|mark| mark.quartiles.is_some());
        let gap = if has_bars { (24.0 / series.len() as f64).min(4.0) } else { 0.0 };
        for (number, Series { points, .. }) in series.iter().enumerate() {
            let shift = gap * (number as f64 - (series.len() - 1) as f64 / 2.0);
            let places: Vec<Place> = points
                .iter()
                .map(|mark| (self.across(mark.x) + shift, self.up(mark.y.value)))
                .collect();
            self.canvas.line(&places, colour(number), 1.5);
            for (mark, &(x, y)) in points.iter().zip(&places) {
                if let Some((low, high)) = mark.quartiles {
                    self.canvas.line(
                        &[(x, self.up(low.value)), (x, self.up(high.value))],
                        colour(number),
                        1.0,
                    );
                }
                if mark.y.censored {
                    self.arrow((x, y), colour(number));
                }
                self.mark(number, (x, y));
            }
        }
        self.legend(series, true);
        if marks(series).any(|mark| mark.y.censored) {
            let (x, y) = self.legend_line(series.len(), "at least");
            self.arrow((x, y + 7.0), INK);
        }
        self.timeout_strip(series);
    }

    /// Above the plot, how many runs hit a limit at each x.
    fn timeout_strip(&self, series: &[Series]) {
        let mut stopped: Vec<&Mark> = marks(series).filter(|mark| mark.timeouts > 0).collect();
        stopped.sort_by(|a, b| a.x.total_cmp(&b.x));
        let y = self.top - 14.0;
        for same in stopped.chunk_by(|a, b| self.across(b.x) - self.across(a.x) < 12.0) {
            let count: usize = same.iter().map(|mark| mark.timeouts).sum();
            let x = f64::midpoint(self.across(same[0].x), self.across(same[same.len() - 1].x));
            self.canvas.text(&format!("({count})"), (x, y), Lettering { size: 11.0, ..LABEL });
        }
        if !stopped.is_empty() {
            self.canvas.text("( )", (self.right + 24.0, y), LABEL);
            self.canvas.text("hit a limit", (self.right + 42.0, y), LEFT);
        }
    }

    fn curves(&self, series: &[Series]) {
        for (number, Series { points, .. }) in series.iter().enumerate() {
            let places: Vec<Place> =
                points.iter().map(|mark| (self.across(mark.x), self.up(mark.y.value))).collect();
            self.canvas.line(&places, colour(number), 1.5);
            let mut last = (f64::MAX, 0.0);
            for &(x, y) in places.iter().rev() {
                if (x - last.0).hypot(y - last.1) > 36.0 {
                    self.mark(number, (x, y));
                    last = (x, y);
                }
            }
        }
        self.legend(series, true);
    }

    fn scatter(&self, series: &[Series]) {
        self.canvas.line(&[(self.left, self.bottom), (self.right, self.top)], FAINT, 1.0);
        for (number, series) in series.iter().enumerate() {
            let legend = self.legend_line(number, &legend_name(series));
            let places =
                series.points.iter().map(|mark| (self.across(mark.x), self.up(mark.y.value)));
            let is_stopped = series.points.iter().any(|mark| mark.timeouts > 0);
            for place in places.chain([legend]) {
                if is_stopped { self.cross(place, BLACK) } else { self.mark(number, place) }
            }
        }
    }

    fn heat(&self, cells: &[HeatCell]) {
        let logarithms = || cells.iter().map(|cell| cell.mark.y.value.max(1e-9).log10());
        let least = logarithms().fold(f64::MAX, f64::min);
        let span = (logarithms().fold(least, f64::max) - least).max(1.0);
        for (HeatCell { row, mark }, logarithm) in cells.iter().zip(logarithms()) {
            let (row, darkness) = (*row as f64, (logarithm - least) / span);
            let from = (self.across(mark.x - 0.5) + 1.0, self.up(row + 0.5) + 1.0);
            let to = (self.across(mark.x + 0.5) - 1.0, self.up(row - 0.5) - 1.0);
            self.canvas.rectangle(from, to, shade(darkness));
            let bound = if mark.y.censored { "≥" } else { "" };
            let stopped =
                if mark.timeouts > 0 { format!(" ({})", mark.timeouts) } else { String::new() };
            let label = format!("{bound}{}{stopped}", text::seconds(mark.y.value));
            let lettering = Lettering {
                size: 11.0,
                colour: if darkness > 0.55 { WHITE } else { BLACK },
                ..LABEL
            };
            if lettering.width(&label) < to.0 - from.0 && to.1 - from.1 > 11.0 {
                self.canvas.text(&label, (self.across(mark.x), self.up(row)), lettering);
            }
        }
        for line in 0..5 {
            let darkness = 1.0 - line as f64 / 4.0;
            self.swatch(
                line,
                &text::seconds(10_f64.powf(least + darkness * span)),
                shade(darkness),
            );
        }
        if cells.iter().any(|cell| cell.mark.timeouts > 0) {
            self.canvas.text("( )", self.legend_line(5, "hit a limit"), LABEL);
        }
    }

    fn swatch(&self, line: usize, name: &str, colour: RGBColor) {
        let (x, y) = self.legend_line(line, name);
        self.canvas.rectangle((x - 9.0, y - 7.0), (x + 9.0, y + 7.0), colour);
    }

    fn verdicts(&self, bars: &[Vec<usize>]) {
        for (place, counts) in bars.iter().enumerate() {
            let (x, total) = (place as f64, counts.iter().sum::<usize>() as f64);
            let (left, right) = (self.across(x - 0.36), self.across(x + 0.36));
            let mut below = 0.0;
            for (verdict, &count) in counts.iter().enumerate().filter(|(_, count)| **count > 0) {
                let share = 100.0 * count as f64 / total;
                let (bottom, top) = (self.up(below), self.up(below + share));
                self.canvas.rectangle(
                    (left, top.min(bottom - 1.0)),
                    (right, bottom),
                    VERDICT_COLOURS[verdict],
                );
                if bottom - top > 13.0 && right - left > 30.0 {
                    let colour = if VERDICT_COLOURS[verdict].1 > 140 { BLACK } else { WHITE };
                    let middle = (self.across(x), f64::midpoint(bottom, top));
                    self.canvas.text(
                        &format!("{share:.0}%"),
                        middle,
                        Lettering { size: 11.0, colour, ..LABEL },
                    );
                }
                below += share;
            }
        }
        let present = (0..VerdictKind::ALL.len())
            .filter(|&verdict| bars.iter().any(|counts| counts[verdict] > 0));
        for (line, verdict) in present.rev().enumerate() {
            self.swatch(line, VerdictKind::ALL[verdict].name(), VERDICT_COLOURS[verdict]);
        }
    }
}

fn colour(series: usize) -> RGBColor {
    COLOURS[series % COLOURS.len()]
}

/// A blue from nearly white at 0 to nearly black at 1.
fn shade(darkness: f64) -> RGBColor {
    let blend = |light: f64, dark: f64| (light + (dark - light) * darkness) as u8;
    RGBColor(blend(232.0, 8.0), blend(242.0, 48.0), blend(250.0, 107.0))
}
