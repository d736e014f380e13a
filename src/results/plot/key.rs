//! The symbols of a plot, and the entries of its legend. Series differ in their marks, and shades in
//! lightness, so colour is never needed.

use super::canvas::{Canvas, Colour, FAINT, INK, LABEL, Place, Shape, WHITE};
use super::figure::{Body, Figure, HeatCell, Series, Trace};
use super::text;
use crate::base::verdict::VerdictKind;

/// Okabe and Ito's colours, which readers who are colour-blind can tell apart, without the yellow.
const COLOURS: [Colour; 7] = [
    Colour(0, 114, 178),
    Colour(213, 94, 0),
    Colour(0, 158, 115),
    Colour(0, 0, 0),
    Colour(204, 121, 167),
    Colour(230, 159, 0),
    Colour(86, 180, 233),
];

/// The corners of each mark but the disc.
const SHAPES: [&[Place]; 4] = [
    &[(-4.0, -4.0), (4.0, -4.0), (4.0, 4.0), (-4.0, 4.0)],
    &[(0.0, -5.0), (5.0, 4.0), (-5.0, 4.0)],
    &[(0.0, -5.0), (5.0, 0.0), (0.0, 5.0), (-5.0, 0.0)],
    &[(0.0, 5.0), (5.0, -4.0), (-5.0, -4.0)],
];

/// For each of [`VerdictKind::ALL`]. Neighbours in a bar differ in lightness.
pub(super) const VERDICT_COLOURS: [Colour; 6] = [
    Colour(198, 226, 243),
    Colour(38, 130, 188),
    Colour(20, 20, 20),
    Colour(240, 175, 60),
    Colour(150, 150, 150),
    Colour(150, 30, 20),
];

#[derive(Clone, Copy)]
pub(super) enum Symbol {
    /// The mark of the series with this number.
    Mark(usize),
    Guide,
    Cross,
    /// A lower bound. It rises from its place.
    Arrow,
    /// The count of the runs that hit a limit.
    Brackets,
    Swatch(Colour),
}

pub(super) fn colour(series: usize) -> Colour {
    COLOURS[series % COLOURS.len()]
}

/// The shape of a series' mark, and whether it is hollow. The hollow ones follow the filled ones.
pub(super) fn shape(series: usize) -> (usize, bool) {
    (series % (SHAPES.len() + 1), series / (SHAPES.len() + 1) % 2 == 1)
}

impl Symbol {
    pub(super) fn of(figure: &Figure, number: usize, series: &Series) -> Self {
        let is_stopped = series.points.iter().any(|mark| mark.timeouts > 0);
        match (&figure.body, &series.trace) {
            (Body::Scatter(_), _) if is_stopped => Self::Cross,
            (_, Trace::Guide | Trace::Steps) => Self::Guide,
            _ => Self::Mark(number),
        }
    }

    pub(super) fn draw(self, canvas: &mut Canvas, (x, y): Place) {
        match self {
            Self::Mark(series) => {
                let (shape, is_hollow) = shape(series);
                let layers = [(0.85, colour(series)), (0.48, WHITE)];
                for (size, colour) in layers.into_iter().take(1 + usize::from(is_hollow)) {
                    if let Some(shape) = shape.checked_sub(1) {
                        let corners =
                            SHAPES[shape].iter().map(|(dx, dy)| (x + dx * size, y + dy * size));
                        canvas.polygon(corners.collect(), colour, 1.0);
                    } else {
                        canvas.shapes.push(Shape::Disc {
                            centre: (x, y),
                            radius: 4.2 * size,
                            colour,
                        });
                    }
                }
            }
            Self::Guide => canvas.dashes(&[(x - 8.0, y), (x + 9.0, y)], FAINT, 1.5),
            Self::Cross => {
                canvas.line(&[(x - 4.0, y - 4.0), (x + 4.0, y + 4.0)], INK, 1.5);
                canvas.line(&[(x - 4.0, y + 4.0), (x + 4.0, y - 4.0)], INK, 1.5);
            }
            Self::Arrow => arrow(canvas, (x, y + 7.0), INK),
            Self::Brackets => canvas.text("( )", (x, y), LABEL),
            Self::Swatch(colour) => {
                canvas.rectangle((x - 7.0, y - 6.0), (x + 7.0, y + 6.0), colour)
            }
        }
    }
}

pub(super) fn arrow(canvas: &mut Canvas, (x, y): Place, colour: Colour) {
    canvas.line(&[(x, y), (x, y - 14.0)], colour, 1.0);
    canvas.line(&[(x - 3.0, y - 10.0), (x, y - 15.0), (x + 3.0, y - 10.0)], colour, 1.0);
}

/// A series without a name or without points has no entry.
pub(super) fn entries(figure: &Figure) -> Vec<(Symbol, String)> {
    let shown = figure
        .series()
        .iter()
        .enumerate()
        .filter(|(_, series)| !series.name.is_empty() && !series.points.is_empty());
    let mut entries: Vec<_> = shown
        .map(|(number, series)| (Symbol::of(figure, number, series), series.name.clone()))
        .collect();
    let stopped = || (Symbol::Brackets, "hit a limit".to_owned());
    match &figure.body {
        Body::Lines { .. } => {
            let has_bounds = figure.marks().any(|mark| mark.y.censored);
            entries.extend(has_bounds.then(|| (Symbol::Arrow, "at least".to_owned())));
            entries.extend(figure.marks().any(|mark| mark.timeouts > 0).then(stopped));
        }
        Body::Heat(cells) => {
            let shades = Shades::new(cells);
            let swatch = |darkness: f64| {
                let seconds = 10_f64.powf(shades.least + darkness * shades.span);
                (Symbol::Swatch(shade(darkness)), text::seconds(seconds))
            };
            entries.extend([1.0, 0.5, 0.0].map(swatch));
            entries.extend(cells.iter().any(|cell| cell.mark.timeouts > 0).then(stopped));
        }
        Body::Verdicts(bars) => {
            let present = (0..VerdictKind::ALL.len())
                .filter(|&verdict| bars.iter().any(|counts| counts[verdict] > 0));
            let swatch = |verdict: usize| {
                (
                    Symbol::Swatch(VERDICT_COLOURS[verdict]),
                    VerdictKind::ALL[verdict].name().to_owned(),
                )
            };
            entries.extend(present.rev().map(swatch));
        }
        Body::Curves(_) | Body::Scatter(_) => {}
    }
    entries
}

/// The logarithms that a heat map's shades cover.
pub(super) struct Shades {
    least: f64,
    span: f64,
}

impl Shades {
    pub(super) fn new(cells: &[HeatCell]) -> Self {
        let logarithms = || cells.iter().map(|cell| cell.mark.y.value.max(1e-9).log10());
        let least = logarithms().fold(f64::MAX, f64::min);
        Self { least, span: (logarithms().fold(least, f64::max) - least).max(1.0) }
    }

    pub(super) fn darkness(&self, seconds: f64) -> f64 {
        (seconds.max(1e-9).log10() - self.least) / self.span
    }
}

/// A blue from nearly white at 0 to nearly black at 1.
pub(super) fn shade(darkness: f64) -> Colour {
    let blend = |light: f64, dark: f64| (light + (dark - light) * darkness) as u8;
    Colour(blend(232.0, 8.0), blend(242.0, 48.0), blend(250.0, 107.0))
}
