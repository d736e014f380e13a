//! Drawing with plotters, in units that are the same for SVG and PNG, and the two file formats.

use std::io;

use plotters::coord::Shift;
use plotters::prelude::*;
use plotters::style::text_anchor::{HPos, Pos, VPos};
use rustc_hash::FxHashMap;

use super::draw::draw;
use super::figure::Figure;
use super::font;
use crate::results::measurement::plain_text;

pub(super) const WIDTH: f64 = 660.0;
pub(super) const HEIGHT: f64 = 400.0;
const PNG_SCALE: f64 = 2.0;

/// Plotters takes the height of a line for a font's size.
const LINE_PER_EM: f64 = 1.24;
/// How far the baseline lies below the middle of a small letter.
const HALF_X_HEIGHT: f64 = 0.28;

pub(super) type Place = (f64, f64);

/// A surface of [`WIDTH`] by [`HEIGHT`]. Both backends draw into memory, which cannot fail.
pub(super) struct Canvas<B: DrawingBackend> {
    area: DrawingArea<B, Shift>,
    scale: f64,
    is_bitmap: bool,
}

#[derive(Clone, Copy)]
pub(super) struct Lettering {
    pub(super) size: f64,
    pub(super) colour: RGBColor,
    pub(super) align: HPos,
}

impl Lettering {
    pub(super) fn width(self, text: &str) -> f64 {
        font::width(text, self.size)
    }
}

impl<B: DrawingBackend> Canvas<B> {
    fn new(backend: B, is_bitmap: bool) -> Self {
        let area = backend.into_drawing_area();
        let _ = area.fill(&WHITE);
        Self { area, scale: if is_bitmap { PNG_SCALE } else { 1.0 }, is_bitmap }
    }

    fn pixel(&self, (x, y): Place) -> (i32, i32) {
        ((x * self.scale).round() as i32, (y * self.scale).round() as i32)
    }

    fn pixels(&self, places: &[Place]) -> Vec<(i32, i32)> {
        places.iter().map(|&place| self.pixel(place)).collect()
    }

    pub(super) fn line(&self, places: &[Place], colour: RGBColor, width: f64) {
        let style = colour.stroke_width((width * self.scale).round() as u32);
        let _ = self.area.draw(&PathElement::new(self.pixels(places), style));
    }

    pub(super) fn polygon(&self, corners: &[Place], colour: RGBColor) {
        let _ = self.area.draw(&Polygon::new(self.pixels(corners), colour.filled()));
    }

    pub(super) fn disc(&self, centre: Place, radius: f64, colour: RGBColor) {
        let radius = (radius * self.scale).round() as i32;
        let _ = self.area.draw(&Circle::new(self.pixel(centre), radius, colour.filled()));
    }

    pub(super) fn rectangle(&self, from: Place, to: Place, colour: RGBColor) {
        let _ =
            self.area.draw(&Rectangle::new([self.pixel(from), self.pixel(to)], colour.filled()));
    }

    /// Text that is centred on the height of its place.
    pub(super) fn text(&self, text: &str, place: Place, lettering: Lettering) {
        self.write(text, place, lettering, FontTransform::None);
    }

    /// Text that is read from the bottom up.
    pub(super) fn upright_text(&self, text: &str, place: Place, lettering: Lettering) {
        self.write(text, place, lettering, FontTransform::Rotate270);
    }

    fn write(&self, text: &str, place: Place, lettering: Lettering, turn: FontTransform) {
        let (text, (x, y), size) =
            (plain_text(text), self.pixel(place), lettering.size * self.scale);
        if !self.is_bitmap {
            let font = (font::NAME, size * LINE_PER_EM).into_font().transform(turn);
            let style = font.color(&lettering.colour).pos(Pos::new(lettering.align, VPos::Center));
            let _ = self.area.draw_text(&text, &style, (x, y));
            return;
        }
        let before = match lettering.align {
            HPos::Left => 0.0,
            HPos::Center => 0.5,
            HPos::Right => 1.0,
        };
        let start = (-(before * font::width(&text, size)) as i32, (HALF_X_HEIGHT * size) as i32);
        font::rasterise(&text, size, |along, down, opacity| {
            let (dx, dy) = turn.transform(start.0 + along, start.1 + down);
            let _ = self.area.draw_pixel((x + dx, y + dy), &lettering.colour.mix(opacity));
        });
    }
}

pub(super) fn svg(figure: &Figure) -> String {
    let mut svg = String::new();
    draw(
        &Canvas::new(SVGBackend::with_string(&mut svg, (WIDTH as u32, HEIGHT as u32)), false),
        figure,
    );
    // Plotters repeats these on every element. Quotes in text are escaped, so no text matches.
    let font = format!(" font-family=\"{}\"", font::NAME);
    let defaults = [
        &font,
        " opacity=\"1\"",
        " stroke=\"none\"",
        " stroke-width=\"1\"",
        " text-anchor=\"start\"",
    ];
    let svg = defaults.iter().fold(svg, |svg, default| svg.replace(default, ""));
    svg.replacen("<svg ", &format!("<svg font-family=\"{},Verdana,sans-serif\" ", font::NAME), 1)
}

pub(super) fn png(figure: &Figure) -> io::Result<Vec<u8>> {
    let (width, height) = ((WIDTH * PNG_SCALE) as u32, (HEIGHT * PNG_SCALE) as u32);
    let mut pixels = vec![0; width as usize * height as usize * 3];
    draw(&Canvas::new(BitMapBackend::with_buffer(&mut pixels, (width, height)), true), figure);
    let (palette, indices) = with_palette(pixels.as_chunks().0);

    let mut file = Vec::new();
    let mut encoder = png::Encoder::new(&mut file, width, height);
    encoder.set_color(png::ColorType::Indexed);
    encoder.set_palette(palette.concat());
    encoder.set_filter(png::FilterType::NoFilter);
    encoder.set_compression(png::Compression::Best);
    encoder.write_header()?.write_image_data(&indices)?;
    Ok(file)
}

/// The commonest colours, and the nearest of them for each pixel. This makes files a third the size.
fn with_palette(pixels: &[[u8; 3]]) -> (Vec<[u8; 3]>, Vec<u8>) {
    let runs: Vec<&[[u8; 3]]> = pixels.chunk_by(|a, b| a == b).collect();
    let mut counts: FxHashMap<[u8; 3], usize> = FxHashMap::default();
    for run in &runs {
        *counts.entry(run[0]).or_default() += run.len();
    }
    let mut palette: Vec<[u8; 3]> = counts.keys().copied().collect();
    palette.sort_by_key(|colour| (std::cmp::Reverse(counts[colour]), *colour));
    palette.truncate(256);
    let nearest = |colour: &[u8; 3]| {
        let distance = |other: &[u8; 3]| {
            (0..3).map(|i| u32::from(colour[i].abs_diff(other[i])).pow(2)).sum::<u32>()
        };
        (0..palette.len()).min_by_key(|&index| distance(&palette[index])).unwrap_or(0) as u8
    };
    let index_of: FxHashMap<[u8; 3], u8> =
        counts.keys().map(|colour| (*colour, nearest(colour))).collect();
    let mut indices = Vec::with_capacity(pixels.len());
    for run in runs {
        indices.resize(indices.len() + run.len(), index_of[&run[0]]);
    }
    (palette, indices)
}
