//! The embedded font: the widths of texts, and their pixels for PNG files.
//!
//! Plotters can set text on a bitmap too, but it spaces letters unevenly.

use std::sync::LazyLock;

use ab_glyph::{Font, FontRef, Glyph, ScaleFont};

pub(super) const NAME: &str = "DejaVu Sans";
/// Few shades of grey at the edges keep files small.
const SHADES: f32 = 7.0;

static FONT: LazyLock<FontRef<'static>> = LazyLock::new(|| {
    FontRef::try_from_slice(dejavu::sans::regular()).expect("the embedded font is valid")
});

/// The letters along a baseline that starts at the origin, and where it ends. `size` is the em.
fn layout(text: &str, size: f64) -> (Vec<Glyph>, f32) {
    let font =
        FONT.as_scaled(size as f32 * FONT.height_unscaled() / FONT.units_per_em().unwrap_or(1.0));
    let mut pen = 0.0;
    let place = |character| {
        let glyph = Glyph { position: (pen, 0.0).into(), ..font.scaled_glyph(character) };
        pen += font.h_advance(glyph.id);
        glyph
    };
    (text.chars().map(place).collect(), pen)
}

pub(super) fn width(text: &str, size: f64) -> f64 {
    layout(text, size).1.into()
}

/// Shows `paint` each pixel of the text, relative to the start of its baseline, with its opacity.
pub(super) fn rasterise(text: &str, size: f64, mut paint: impl FnMut(i32, i32, f64)) {
    for outline in layout(text, size).0.into_iter().filter_map(|glyph| FONT.outline_glyph(glyph)) {
        let corner = outline.px_bounds().min;
        outline.draw(|x, y, coverage| {
            let opacity = (coverage.min(1.0) * SHADES).round() / SHADES;
            if opacity > 0.0 {
                paint(corner.x as i32 + x as i32, corner.y as i32 + y as i32, opacity.into());
            }
        });
    }
}
