//! A drawing as a list of shapes, in units in which ordinary text is 12 high.

use super::font;
use crate::results::measurement::plain_text;

pub(super) type Place = (f64, f64);

#[derive(Clone, Copy, PartialEq)]
pub(super) struct Colour(pub(super) u8, pub(super) u8, pub(super) u8);

pub(super) const WHITE: Colour = Colour(255, 255, 255);
pub(super) const INK: Colour = Colour(34, 34, 34);
pub(super) const FAINT: Colour = Colour(110, 110, 110);
pub(super) const LABEL: Lettering =
    Lettering { size: 12.0, colour: INK, align: Align::Middle, is_upright: false };
pub(super) const LEFT: Lettering = Lettering { align: Align::Start, ..LABEL };
pub(super) const SMALL: Lettering = Lettering { size: 11.0, ..LABEL };

#[derive(Clone, Copy)]
pub(super) enum Align {
    Start,
    Middle,
    End,
}

#[derive(Clone, Copy)]
pub(super) struct Lettering {
    pub(super) size: f64,
    pub(super) colour: Colour,
    pub(super) align: Align,
    /// Whether it is read from the bottom up.
    pub(super) is_upright: bool,
}

pub(super) enum Shape {
    Line {
        places: Vec<Place>,
        colour: Colour,
        width: f64,
    },
    Polygon {
        corners: Vec<Place>,
        colour: Colour,
        opacity: f64,
    },
    Disc {
        centre: Place,
        radius: f64,
        colour: Colour,
    },
    /// It is centred on the height of its place.
    Text {
        text: String,
        place: Place,
        lettering: Lettering,
    },
    /// A spot that leads to some of the listed runs. Only a page shows it.
    Link {
        centre: Place,
        hint: String,
        listed: Vec<u16>,
    },
}

pub(super) struct Canvas {
    pub(super) width: f64,
    pub(super) height: f64,
    pub(super) shapes: Vec<Shape>,
}

impl Align {
    /// The share of a text that lies before its place.
    pub(super) fn share_before(self) -> f64 {
        match self {
            Self::Start => 0.0,
            Self::Middle => 0.5,
            Self::End => 1.0,
        }
    }
}

impl Lettering {
    pub(super) fn width(self, text: &str) -> f64 {
        font::width(text, self.size)
    }

    /// The text, shortened until it fits.
    pub(super) fn within(self, text: &str, room: f64) -> String {
        let mut cuts = (3..=text.chars().count().min(120))
            .rev()
            .map(|length| super::text::shortened(text, length));
        cuts.find(|cut| self.width(cut) <= room).unwrap_or_else(|| super::text::shortened(text, 3))
    }
}

impl Canvas {
    pub(super) fn new(width: f64, height: f64) -> Self {
        Self { width, height, shapes: Vec::new() }
    }

    pub(super) fn line(&mut self, places: &[Place], colour: Colour, width: f64) {
        if places.len() > 1 {
            self.shapes.push(Shape::Line { places: places.to_vec(), colour, width });
        }
    }

    pub(super) fn dashes(&mut self, places: &[Place], colour: Colour, width: f64) {
        const DASH: f64 = 6.0;
        const PERIOD: f64 = 10.0;
        let (mut dash, mut travelled) = (Vec::new(), 0.0);
        for pair in places.windows(2) {
            let (dx, dy) = (pair[1].0 - pair[0].0, pair[1].1 - pair[0].1);
            let steps = dx.hypot(dy).ceil();
            for step in 0..steps as u32 {
                let share = f64::from(step) / steps;
                if travelled % PERIOD <= DASH {
                    dash.truncate(1);
                    dash.push((pair[0].0 + share * dx, pair[0].1 + share * dy));
                } else {
                    self.line(&std::mem::take(&mut dash), colour, width);
                }
                travelled += dx.hypot(dy) / steps;
            }
        }
        self.line(&dash, colour, width);
    }

    pub(super) fn polygon(&mut self, corners: Vec<Place>, colour: Colour, opacity: f64) {
        self.shapes.push(Shape::Polygon { corners, colour, opacity });
    }

    pub(super) fn rectangle(&mut self, from: Place, to: Place, colour: Colour) {
        self.polygon(vec![from, (to.0, from.1), to, (from.0, to.1)], colour, 1.0);
    }

    pub(super) fn text(&mut self, text: &str, place: Place, lettering: Lettering) {
        self.shapes.push(Shape::Text { text: plain_text(text), place, lettering });
    }
}
