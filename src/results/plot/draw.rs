//! Draws a figure as shapes.

use super::canvas::{
    Align, Canvas, Colour, FAINT, INK, LABEL, LEFT, Lettering, Place, SMALL, Shape, WHITE,
};
use super::figure::{Body, Figure, HeatCell, Mark, Scale, Series, Trace};
use super::key::{self, Shades, Symbol, VERDICT_COLOURS};
use super::layout::{Frame, Layout};
use super::text;

const GRID: Colour = Colour(228, 228, 228);

/// Many bands are fainter, so that together they hide nothing.
pub(super) fn band_opacity(figure: &Figure) -> f64 {
    let bands =
        figure.series().iter().filter(|series| matches!(series.trace, Trace::Fitted { .. }));
    if bands.count() > 3 { 0.07 } else { 0.15 }
}

pub(super) fn draw(figure: &Figure, frame: Frame) -> Canvas {
    let at = Layout::new(figure, frame);
    let mut plot = Plot { canvas: Canvas::new(frame.width, at.height), at: &at, figure };
    plot.frame(frame);
    match &figure.body {
        Body::Lines { series, .. } => plot.lines(series),
        Body::Curves(series) => plot.curves(series),
        Body::Scatter(series) => plot.scatter(series),
        Body::Heat(cells) => plot.heat(cells),
        Body::Verdicts(bars) => plot.verdicts(bars),
    }
    plot.canvas
}

struct Plot<'a> {
    canvas: Canvas,
    at: &'a Layout,
    figure: &'a Figure,
}

impl Plot<'_> {
    fn frame(&mut self, frame: Frame) {
        let Self { canvas, at, figure } = self;
        let Layout { left, right, top, bottom, .. } = **at;
        if frame.has_title {
            let lettering = Lettering { size: 14.0, ..LEFT };
            canvas.text(
                &lettering.within(&figure.title, frame.width - left),
                (left, 18.0),
                lettering,
            );
        }
        for (value, label) in &at.y.ticks {
            let y = at.up(*value);
            if !matches!(figure.body, Body::Heat(_) | Body::Verdicts(_)) {
                canvas.line(&[(left, y), (right, y)], GRID, 1.0);
            }
            canvas.text(label, (left - 5.0, y), Lettering { align: Align::End, ..LABEL });
        }
        for (value, label) in &at.x.ticks {
            let x = at.across(*value);
            canvas.line(&[(x, bottom), (x, bottom + 4.0)], INK, 1.0);
            canvas.text(
                label,
                (x.min(frame.width - LABEL.width(label) / 2.0), bottom + 13.0),
                LABEL,
            );
        }
        canvas.line(&[(left, top), (left, bottom), (right, bottom)], INK, 1.0);

        // A label is centred on its axis as far as the frame lets it be, and a long one is set smaller.
        let centred = |label: &str, middle: f64, room: f64| {
            let size = (LABEL.size * (room - 3.0) / LABEL.width(label)).clamp(10.0, LABEL.size);
            let lettering = Lettering { size: (size * 2.0).floor() / 2.0, ..LABEL };
            let label = lettering.within(label, room - 2.0);
            let half = lettering.width(&label) / 2.0;
            (label, middle.min(room - half).max(half), lettering)
        };
        let (label, x, lettering) =
            centred(&figure.x.label, f64::midpoint(left, right), frame.width);
        canvas.text(&label, (x, bottom + 30.0), lettering);
        let (label, y, lettering) =
            centred(&figure.y.label, f64::midpoint(top, bottom), bottom + 36.0);
        canvas.text(&label, (8.0, y), Lettering { is_upright: true, ..lettering });
        for (symbol, name, (x, y)) in &at.legend {
            symbol.draw(canvas, (*x, *y));
            canvas.text(name, (x + 12.0, *y), LEFT);
        }
    }

    fn place(&self, mark: &Mark) -> Place {
        (self.at.across(mark.x), self.at.up(mark.y.value))
    }

    fn link(&mut self, name: &str, mark: &Mark, centre: Place) {
        if mark.listed.is_empty() {
            return;
        }
        let name = if name.is_empty() { String::new() } else { format!("{name}, ") };
        let (x, y) = (self.figure.x.name_of(mark.x), text::number(mark.y.value));
        let bound = if mark.y.censored { "at least " } else { "" };
        let hint =
            format!("{name}at {x}: {bound}{y}, from {}", text::counted(mark.runs, "formula"));
        self.canvas.shapes.push(Shape::Link { centre, hint, listed: mark.listed.clone() });
    }

    fn lines(&mut self, series: &[Series]) {
        let at = self.at;
        if let Some(limit) = self.figure.limit() {
            let (y, label) = (at.up(limit), format!("limit {}", text::seconds(limit)));
            self.canvas.line(&[(at.left, y), (at.right, y)], FAINT, 1.0);
            self.canvas.text(
                &label,
                (at.left + 5.0, y + 8.0),
                Lettering { colour: FAINT, size: 11.0, ..LEFT },
            );
        }
        for (number, series) in series.iter().enumerate() {
            self.trace(number, series);
        }
        for (number, series) in series
            .iter()
            .enumerate()
            .filter(|(_, series)| !matches!(series.trace, Trace::Guide | Trace::Steps))
        {
            let (colour, shift) = (key::colour(number), Layout::shift(self.figure, number));
            let mut last = f64::MIN;
            for mark in &series.points {
                let (x, y) = (at.across(mark.x) + shift, at.up(mark.y.value));
                // The marks of many nights would hide their line.
                let is_plain =
                    mark.quartiles.is_none() && !mark.y.censored && mark.listed.is_empty();
                if is_plain && matches!(self.figure.x.scale, Scale::Named(_)) && x - last < 14.0 {
                    continue;
                }
                last = x;
                if let Some((low, high)) = mark.quartiles {
                    self.canvas.line(&[(x, at.up(low.value)), (x, at.up(high.value))], colour, 1.0);
                }
                if mark.y.censored {
                    key::arrow(&mut self.canvas, (x, y), colour);
                }
                Symbol::Mark(number).draw(&mut self.canvas, (x, y));
                self.link(&series.name, mark, (x, y));
            }
        }
        for (x, count) in at.stopped(self.figure) {
            self.canvas.text(&format!("({count})"), (at.across(x), at.top - 11.0), SMALL);
        }
    }

    fn trace(&mut self, number: usize, series: &Series) {
        let (at, colour, shift) =
            (self.at, key::colour(number), Layout::shift(self.figure, number));
        let place = |x: f64, y: f64| (at.across(x) + shift, at.up(y));
        let places: Vec<Place> =
            series.points.iter().map(|mark| place(mark.x, mark.y.value)).collect();
        match &series.trace {
            Trace::Joined => self.canvas.line(&places, colour, 1.5),
            Trace::Loose => {}
            Trace::Guide => self.canvas.dashes(&places, FAINT, 1.5),
            Trace::Steps => {
                let mut named_up_to = f64::MIN;
                for mark in &series.points {
                    let (x, name) = (at.across(mark.x - 0.5), self.figure.x.name_of(mark.x));
                    self.canvas.dashes(&[(x, at.bottom - 17.0), (x, at.top)], FAINT, 1.0);
                    let half = SMALL.width(&name) / 2.0;
                    let middle = x.max(at.left + half + 2.0).min(at.right - half);
                    if middle - half > named_up_to {
                        self.canvas.text(&name, (middle, at.bottom - 9.0), SMALL);
                        named_up_to = middle + half + 4.0;
                    }
                }
            }
            Trace::Fitted { band, is_named } => {
                let lower = band.iter().map(|(x, y)| place(*x, y.low));
                let upper = band.iter().rev().map(|(x, y)| place(*x, y.high));
                self.canvas.polygon(
                    lower.chain(upper).collect(),
                    colour,
                    band_opacity(self.figure),
                );
                let curve: Vec<Place> = band.iter().map(|(x, y)| place(*x, y.value)).collect();
                let stroke = if *is_named { Canvas::line } else { Canvas::dashes };
                stroke(&mut self.canvas, &curve, colour, 1.5);
            }
        }
    }

    fn curves(&mut self, series: &[Series]) {
        for (number, Series { points, .. }) in series.iter().enumerate() {
            let places: Vec<Place> = points.iter().map(|mark| self.place(mark)).collect();
            self.canvas.line(&places, key::colour(number), 1.5);
            let mut last = (f64::MAX, 0.0);
            for &(x, y) in places.iter().rev() {
                if (x - last.0).hypot(y - last.1) > 36.0 {
                    Symbol::Mark(number).draw(&mut self.canvas, (x, y));
                    last = (x, y);
                }
            }
        }
    }

    fn scatter(&mut self, series: &[Series]) {
        let at = self.at;
        self.canvas.line(&[(at.left, at.bottom), (at.right, at.top)], FAINT, 1.0);
        for (number, series) in series.iter().enumerate() {
            let symbol = Symbol::of(self.figure, number, series);
            for mark in &series.points {
                let place = self.place(mark);
                symbol.draw(&mut self.canvas, place);
                self.link(&series.name, mark, place);
            }
        }
    }

    fn heat(&mut self, cells: &[HeatCell]) {
        let (at, shades) = (self.at, Shades::new(cells));
        for HeatCell { row, mark } in cells {
            let (row, darkness) = (*row as f64, shades.darkness(mark.y.value));
            let from = (at.across(mark.x - 0.5) + 1.0, at.up(row + 0.5) + 1.0);
            let to = (at.across(mark.x + 0.5) - 1.0, at.up(row - 0.5) - 1.0);
            self.canvas.rectangle(from, to, key::shade(darkness));
            let bound = if mark.y.censored { "≥" } else { "" };
            let stopped =
                if mark.timeouts > 0 { format!(" ({})", mark.timeouts) } else { String::new() };
            let label = format!("{bound}{}{stopped}", text::seconds(mark.y.value));
            let lettering =
                Lettering { colour: if darkness > 0.55 { WHITE } else { INK }, ..SMALL };
            let middle = (at.across(mark.x), at.up(row));
            if lettering.width(&label) < to.0 - from.0 && to.1 - from.1 > 11.0 {
                self.canvas.text(&label, middle, lettering);
            }
            self.link("", mark, middle);
        }
    }

    fn verdicts(&mut self, bars: &[Vec<usize>]) {
        let at = self.at;
        for (place, counts) in bars.iter().enumerate() {
            let (x, total) = (place as f64, counts.iter().sum::<usize>() as f64);
            let (left, right) = (at.across(x - 0.36), at.across(x + 0.36));
            let mut below = 0.0;
            for (&colour, &count) in
                VERDICT_COLOURS.iter().zip(counts).filter(|(_, count)| **count > 0)
            {
                let share = 100.0 * count as f64 / total;
                let (bottom, top) = (at.up(below), at.up(below + share));
                self.canvas.rectangle((left, top.min(bottom - 1.0)), (right, bottom), colour);
                if bottom - top > 13.0 && right - left > 30.0 {
                    let colour = if colour.1 > 140 { INK } else { WHITE };
                    let middle = (at.across(x), f64::midpoint(bottom, top));
                    self.canvas.text(
                        &format!("{share:.0}%"),
                        middle,
                        Lettering { colour, ..SMALL },
                    );
                }
                below += share;
            }
        }
    }
}
