//! A drawing as a PNG file.

use std::io;

use plotters::prelude::*;
use rustc_hash::FxHashMap;

use super::canvas::{Canvas, Colour, Place, Shape};
use super::font;

/// How far the baseline lies below the middle of a small letter.
const HALF_X_HEIGHT: f64 = 0.28;
/// The edges of letters have so many shades. More would only make the files larger.
const SHADES: f64 = 4.0;
const METRES_AN_INCH: f64 = 0.0254;

/// `scale` is the pixels to a unit.
pub(super) fn file(canvas: &Canvas, scale: f64, dots_an_inch: f64) -> io::Result<Vec<u8>> {
    let [width, height] = [canvas.width, canvas.height].map(|units| (units * scale).round() as u32);
    let mut pixels = vec![u8::MAX; width as usize * height as usize * 3];
    paint(BitMapBackend::with_buffer(&mut pixels, (width, height)), canvas, scale);
    let (palette, indices) = with_palette(pixels.as_chunks().0);

    let mut file = Vec::new();
    let mut encoder = png::Encoder::new(&mut file, width, height);
    let density = (dots_an_inch / METRES_AN_INCH).round() as u32;
    let unit = png::Unit::Meter;
    encoder.set_pixel_dims(Some(png::PixelDimensions { xppu: density, yppu: density, unit }));
    encoder.set_color(png::ColorType::Indexed);
    encoder.set_palette(palette.concat());
    encoder.set_filter(png::FilterType::NoFilter);
    encoder.set_compression(png::Compression::Best);
    encoder.write_header()?.write_image_data(&indices)?;
    Ok(file)
}

/// Drawing into memory cannot fail.
fn paint(bitmap: BitMapBackend, canvas: &Canvas, scale: f64) {
    let area = bitmap.into_drawing_area();
    let pixel = |&(x, y): &Place| ((x * scale).round() as i32, (y * scale).round() as i32);
    let pixels = |places: &[Place]| places.iter().map(pixel).collect::<Vec<_>>();
    let rgb = |Colour(red, green, blue)| RGBColor(red, green, blue);
    for shape in &canvas.shapes {
        match shape {
            Shape::Line { places, colour, width } => {
                let style = rgb(*colour).stroke_width((width * scale).round() as u32);
                let _ = area.draw(&PathElement::new(pixels(places), style));
            }
            Shape::Polygon { corners, colour, opacity } => {
                let style = rgb(*colour).mix(*opacity).filled();
                let _ = area.draw(&Polygon::new(pixels(corners), style));
            }
            Shape::Disc { centre, radius, colour } => {
                let radius = (radius * scale).round() as i32;
                let _ = area.draw(&Circle::new(pixel(centre), radius, rgb(*colour).filled()));
            }
            Shape::Text { text, place, lettering } => {
                let ((x, y), size) = (pixel(place), lettering.size * scale);
                let start = -(lettering.align.share_before() * font::width(text, size)) as i32;
                font::rasterise(text, size, |along, down, opacity| {
                    let (along, down) = (start + along, (HALF_X_HEIGHT * size) as i32 + down);
                    let (dx, dy) =
                        if lettering.is_upright { (down, -along) } else { (along, down) };
                    let opacity = (opacity * SHADES).round() / SHADES;
                    let (corner, ink) = ((x + dx, y + dy), rgb(lettering.colour).mix(opacity));
                    let _ = area.draw_pixel(corner, &ink);
                });
            }
            Shape::Link { .. } => {}
        }
    }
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
