//! A figure of lines as a pgfplots picture, whose text is set in the document's font.

use super::axis::Ruler;
use super::canvas::Colour;
use super::draw::band_opacity;
use super::figure::{Figure, Trace};
use super::key::{self, Symbol};
use super::latex::escape;
use super::layout::{Frame, Layout, Legend, MILLIMETRES_A_UNIT};
use super::text;
use crate::results::quantiles::rounded;

/// In the order of [`key::shape`].
const MARKS: [&str; 5] = ["*", "square*", "triangle*", "diamond*", "triangle*"];

pub(super) fn picture(figure: &Figure, frame: Frame) -> String {
    let at = Layout::new(figure, frame);
    let (anchor, place) = match frame.legend {
        Legend::Beside => ("north west", "(1.01,1)".to_owned()),
        Legend::Below | Legend::Apart => {
            let middle = (frame.width / 2.0 - at.left) / (at.right - at.left);
            ("north", format!("({middle:.3},{:.3})", -38.0 / (at.bottom - at.top)))
        }
    };
    let mut lines = vec![
        "% Needs \\usepackage{pgfplots}.".to_owned(),
        "\\begin{tikzpicture}[baseline=(current bounding box.north), font=\\fontsize{8}{9}\\selectfont]".to_owned(),
        format!("\\path (0,0) ({},{});", length(frame.width - 1.0), length(at.bottom)),
        format!("\\begin{{axis}}[compat=1.11, at={{({},0)}}, anchor=south west, scale only axis, clip=false,", length(at.left)),
        format!("  width={}, height={},", length(at.right - at.left), length(at.bottom - at.top)),
        "  axis lines*=left, tick align=outside, major tick length=2pt, scaled ticks=false,".to_owned(),
        "  ymajorgrids, grid style={black!10}, label style={inner sep=1pt}, tick label style={inner sep=2pt},".to_owned(),
        axis('x', &at.x, &figure.x.label),
        axis('y', &at.y, &figure.y.label),
        format!("  legend columns={}, legend cell align=left,", at.legend_columns),
        format!("  legend style={{draw=none, fill=none, inner sep=1pt, column sep=2pt, at={{{place}}}, anchor={anchor}}}]"),
    ];
    for (symbol, name, _) in &at.legend {
        let image = match *symbol {
            Symbol::Mark(series) => format!("only marks, {}", mark(series)),
            Symbol::Arrow => {
                "legend image code/.code={\\draw[->] (3mm,-3pt) -- (3mm,4pt);}".to_owned()
            }
            Symbol::Brackets => {
                "legend image code/.code={\\node[inner sep=0pt] at (3mm,0pt) {(\\,)};}".to_owned()
            }
            Symbol::Guide => "dashed, black!55".to_owned(),
            Symbol::Cross | Symbol::Swatch(_) => "empty legend".to_owned(),
        };
        lines.push(format!("\\addlegendimage{{{image}}}\\addlegendentry{{{}}}", escape(name)));
    }
    let [left, right] = at.x.ends();
    if let Some(limit) = figure.limit() {
        let [from, to] = [left, right].map(|x| point(&at, x, limit));
        let label = escape(&text::seconds(limit));
        lines.push(format!("\\draw[black!55] (axis cs:{from}) node[below right] {{limit {label}}} -- (axis cs:{to});"));
    }
    for number in 0..figure.series().len() {
        lines.extend(plot(&at, figure, number));
    }
    for (x, count) in at.stopped(figure) {
        let place = point(&at, x, f64::MAX);
        lines.push(format!("\\node[above, inner sep=2pt] at (axis cs:{place}) {{({count})}};"));
    }
    lines.join("\n") + "\n\\end{axis}\n\\end{tikzpicture}%\n"
}

fn length(units: f64) -> String {
    format!("{:.2}mm", units * MILLIMETRES_A_UNIT)
}

/// A point, moved into the plot if it lies outside.
fn point(at: &Layout, x: f64, y: f64) -> String {
    let within =
        |ruler: &Ruler, value: f64| rounded(value.max(ruler.ends()[0]).min(ruler.ends()[1]));
    format!("{},{}", within(&at.x, x), within(&at.y, y))
}

fn axis(name: char, ruler: &Ruler, label: &str) -> String {
    let mode = if ruler.logarithmic { "log" } else { "normal" };
    let [low, high] = ruler.ends().map(rounded);
    let tick = |(value, label): &(f64, String)| (rounded(*value), format!("{{{}}}", escape(label)));
    let (values, labels): (Vec<_>, Vec<_>) = ruler.ticks.iter().map(tick).unzip();
    format!(
        "  {name}mode={mode}, {name}min={low}, {name}max={high}, {name}label={{{}}},\n  {name}tick={{{}}}, {name}ticklabels={{{}}},",
        escape(label),
        values.join(","),
        labels.join(",")
    )
}

fn colour(series: usize) -> String {
    let Colour(red, green, blue) = key::colour(series);
    format!("color={{rgb,255:red,{red};green,{green};blue,{blue}}}")
}

fn mark(series: usize) -> String {
    let (shape, is_hollow) = key::shape(series);
    let fill = if is_hollow { ", fill=white" } else { "" };
    let turn = if shape + 1 == MARKS.len() { ", rotate=180" } else { "" };
    let size = if shape < 2 { 1.7 } else { 2.3 };
    format!(
        "{}, mark={}, mark size={size}pt, mark options={{solid{fill}{turn}}}",
        colour(series),
        MARKS[shape]
    )
}

fn plot(at: &Layout, figure: &Figure, number: usize) -> Vec<String> {
    let (series, shift) = (&figure.series()[number], Layout::shift(figure, number));
    let opacity = band_opacity(figure);
    let (colour, shift) = (colour(number), format!("xshift={}", length(shift)));
    let add = |style: String, points: Vec<(f64, f64)>| {
        let points: Vec<_> =
            points.into_iter().map(|(x, y)| format!("({})", point(at, x, y))).collect();
        format!("\\addplot[forget plot, {shift}, {style}] coordinates {{{}}};", points.join(" "))
    };
    let mut lines = Vec::new();
    for mark in &series.points {
        let place = |y: f64, rise: u32| {
            format!("([{shift}, yshift={rise}pt]axis cs:{})", point(at, mark.x, y))
        };
        if let Some((low, high)) = mark.quartiles {
            lines.push(format!(
                "\\draw[{colour}] {} -- {};",
                place(low.value, 0),
                place(high.value, 0)
            ));
        }
        if mark.y.censored {
            lines.push(format!(
                "\\draw[->, {colour}] {} -- {};",
                place(mark.y.value, 0),
                place(mark.y.value, 8)
            ));
        }
    }
    let style = match &series.trace {
        Trace::Joined => format!("semithick, {}", mark(number)),
        Trace::Loose => format!("only marks, {}", mark(number)),
        Trace::Guide => "dashed, black!55".to_owned(),
        Trace::Steps => {
            let upright =
                |x: f64| add("dashed, black!55".to_owned(), at.y.ends().map(|y| (x, y)).to_vec());
            return series.points.iter().map(|mark| upright(mark.x - 0.5)).collect();
        }
        Trace::Fitted { band, is_named } => {
            let (lower, upper) =
                (band.iter().map(|(x, y)| (*x, y.low)), band.iter().map(|(x, y)| (*x, y.high)));
            lines.push(add(
                format!("{colour}, fill, draw=none, opacity={opacity}"),
                lower.chain(upper.rev()).collect(),
            ));
            let dashes = if *is_named { "solid" } else { "dashed" };
            lines.push(add(
                format!("{colour}, {dashes}"),
                band.iter().map(|(x, y)| (*x, y.value)).collect(),
            ));
            format!("only marks, {}", mark(number))
        }
    };
    lines.push(add(style, series.points.iter().map(|mark| (mark.x, mark.y.value)).collect()));
    lines
}
