//! Figures, for the report and for `mulab plot` alike.
//!
//! A [`Figure`] says what is shown. It is laid out in a [`Frame`] and drawn as shapes, which become
//! SVG or PNG. For pgfplots, the same layout, ticks and styles go to TeX, which sets the text.

pub(crate) mod figure;
pub(crate) mod text;

mod axis;
mod canvas;
mod font;
mod key;
mod layout;

mod draw;

mod bitmap;
pub(crate) mod latex;
mod pgfplots;
pub(crate) mod svg;

pub(crate) mod columns;
pub(crate) mod measure;

use std::io;

use figure::{Body, Figure};
pub(crate) use layout::{Frame, Legend};

const MILLIMETRES_AN_INCH: f64 = 25.4;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Format {
    Svg,
    Png,
    Pgfplots,
    Numbers,
}

impl Format {
    pub(crate) const ALL: [Self; 4] = [Self::Svg, Self::Png, Self::Pgfplots, Self::Numbers];

    /// Those in which a figure can be written.
    pub(crate) fn of(figure: &Figure) -> impl Iterator<Item = Self> {
        let is_lines = matches!(figure.body, Body::Lines { .. });
        Self::ALL.into_iter().filter(move |&format| is_lines || format != Self::Pgfplots)
    }

    pub(crate) fn extension(self) -> &'static str {
        match self {
            Self::Svg => "svg",
            Self::Png => "png",
            Self::Pgfplots => "tex",
            Self::Numbers => "csv",
        }
    }

    pub(crate) fn file(self, figure: &Figure, frame: Frame) -> io::Result<Vec<u8>> {
        let unit = layout::MILLIMETRES_A_UNIT;
        match self {
            Self::Svg => {
                let unit = frame.is_for_paper.then_some(unit);
                Ok(svg::file(&draw::draw(figure, frame), unit).into_bytes())
            }
            Self::Png => {
                let inches = unit / MILLIMETRES_AN_INCH;
                let scale = if frame.is_for_paper { 600.0 * inches } else { 1.5 };
                bitmap::file(&draw::draw(figure, frame), scale, scale / inches)
            }
            Self::Pgfplots => Ok(pgfplots::picture(figure, frame).into_bytes()),
            Self::Numbers => figure.numbers(),
        }
    }
}

/// The figure as an element of a page, with links from its points to their runs.
pub(crate) fn inline(figure: &Figure, frame: Frame) -> String {
    svg::inline(&draw::draw(figure, frame))
}

/// Each entry of the figure's legend: its symbol as an element of a page, and its name.
pub(crate) fn legend(figure: &Figure) -> Vec<(String, String)> {
    let entry = |(symbol, name): (key::Symbol, String)| {
        let mut canvas = canvas::Canvas::new(24.0, 18.0);
        symbol.draw(&mut canvas, (12.0, 9.0));
        (svg::inline(&canvas), name)
    };
    key::entries(figure).into_iter().map(entry).collect()
}
