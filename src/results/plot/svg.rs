//! A drawing as SVG.

use super::canvas::{Align, Canvas, Colour, INK, LABEL, Place, Shape};
use super::font;
use crate::results::measurement::plain_text;

/// Text that stays text in SVG and HTML, also within an attribute.
pub(crate) fn escape(text: &str) -> String {
    plain_text(text)
        .replace('&', "&amp;")
        .replace('<', "&lt;")
        .replace('>', "&gt;")
        .replace('"', "&quot;")
}

/// A file of its own. It has a physical size if the millimetres to a unit are given.
pub(super) fn file(canvas: &Canvas, unit: Option<f64>) -> String {
    let [width, height] = [canvas.width, canvas.height].map(|units| match unit {
        Some(unit) => format!("{}mm", short(units * unit)),
        None => short(units).to_string(),
    });
    let shapes = canvas.shapes.iter().filter(|shape| !matches!(shape, Shape::Link { .. }));
    format!(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{width}\" height=\"{height}\" {}>\n\
         <rect width=\"100%\" height=\"100%\" fill=\"#fff\"/>\n{}</svg>\n",
        attributes(canvas),
        shapes.map(|shape| element(shape) + "\n").collect::<String>()
    )
}

pub(super) fn inline(canvas: &Canvas) -> String {
    format!(
        "<svg {}>{}</svg>",
        attributes(canvas),
        canvas.shapes.iter().map(element).collect::<String>()
    )
}

fn attributes(canvas: &Canvas) -> String {
    let (width, height, size) = (short(canvas.width), short(canvas.height), LABEL.size);
    let (font, ink) = (font::NAME, hex(INK));
    format!(
        "viewBox=\"0 0 {width} {height}\" font-family=\"{font},Verdana,sans-serif\" font-size=\"{size}\" fill=\"{ink}\""
    )
}

fn short(value: f64) -> f64 {
    (value * 10.0).round() / 10.0
}

fn hex(Colour(red, green, blue): Colour) -> String {
    format!("#{red:02x}{green:02x}{blue:02x}")
}

fn points(places: &[Place]) -> String {
    let pairs = places.iter().map(|&(x, y)| format!("{},{}", short(x), short(y)));
    pairs.collect::<Vec<_>>().join(" ")
}

/// An attribute, unless it has the value that it would have anyway.
fn unless<T: PartialEq + std::fmt::Display>(name: &str, value: T, usual: T) -> String {
    if value == usual { String::new() } else { format!(" {name}=\"{value}\"") }
}

fn element(shape: &Shape) -> String {
    let circle = |&(x, y): &Place, radius: f64, fill: &str| {
        format!(
            "<circle cx=\"{}\" cy=\"{}\" r=\"{}\" fill=\"{fill}\"/>",
            short(x),
            short(y),
            short(radius)
        )
    };
    match shape {
        Shape::Line { places, colour, width } => {
            let width = unless("stroke-width", *width, 1.0);
            // Most lines are straight, and enclose nothing that could be filled.
            let fill = if places.len() > 2 { " fill=\"none\"" } else { "" };
            format!("<path d=\"M{}\"{fill} stroke=\"{}\"{width}/>", points(places), hex(*colour))
        }
        Shape::Polygon { corners, colour, opacity } => {
            let opacity = unless("opacity", *opacity, 1.0);
            format!("<path d=\"M{}z\" fill=\"{}\"{opacity}/>", points(corners), hex(*colour))
        }
        Shape::Disc { centre, radius, colour } => circle(centre, *radius, &hex(*colour)),
        Shape::Text { text, place: (x, y), lettering } => {
            let drop = 0.33 * lettering.size;
            let place = match lettering.is_upright {
                true => format!(
                    "transform=\"translate({} {}) rotate(-90)\"",
                    short(x + drop),
                    short(*y)
                ),
                false => format!("x=\"{}\" y=\"{}\"", short(*x), short(y + drop)),
            };
            let anchor = match lettering.align {
                Align::Start => "start",
                Align::Middle => "middle",
                Align::End => "end",
            };
            let style = [
                unless("text-anchor", anchor, "start"),
                unless("font-size", lettering.size, LABEL.size),
                unless("fill", hex(lettering.colour), hex(INK)),
            ];
            format!("<text {place}{}>{}</text>", style.concat(), escape(text))
        }
        Shape::Link { centre, hint, listed } => {
            let listed: Vec<String> = listed.iter().map(u16::to_string).collect();
            format!(
                "<a href=\"#runs\" tabindex=\"-1\" data-runs=\"{}\"><title>{}</title>{}</a>",
                listed.join(" "),
                escape(hint),
                circle(centre, 6.0, "transparent")
            )
        }
    }
}
