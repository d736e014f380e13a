//! Growth rates in words and tables.

use super::table::Table;
use crate::results::fits::{Estimate, Fit, Growth, Law, MEDIAN, Scope};
use crate::results::plot::figure::Trace;
use crate::results::plot::text;

pub(super) const METHOD: &str = "A polynomial and an exponential are each fitted to the logarithms of a quantile, \
    weighted by its error, with undecided runs as lower bounds. A law is named only if, fitted on the smaller values, \
    it predicts the larger ones and its rival does not, by a test at the 1% level. Ranges are 95% intervals. \
    A law describes the measured range, not the worst case. Every fit is in fits.csv.";

/// What was fitted, such as "median work against size, sat only".
pub(super) fn question(fit @ Fit { question, .. }: &Fit) -> String {
    let scope = match question.scope {
        Scope::Pooled => String::new(),
        Scope::Verdict(verdict) => format!(", {verdict} only"),
        Scope::At(factor, value) => format!(", at {} {}", factor.noun(), text::number(value)),
        Scope::Joint(factor) => format!(", jointly with {}", factor.noun()),
    };
    format!("{} against {}{scope}", measure(fit), question.against.noun())
}

/// Such as "median work".
pub(super) fn measure(Fit { question, .. }: &Fit) -> String {
    let quantile = if question.share == MEDIAN { "median" } else { "upper quartile of" };
    format!("{quantile} {}", question.cost.noun())
}

/// The fitted curve if there is one, and otherwise lines between the points.
pub(super) fn trace(growth: &Growth) -> Trace {
    let is_named = !matches!(growth.law, Law::Undecided(_));
    if growth.band.is_empty() {
        Trace::Joined
    } else {
        Trace::Fitted { band: growth.band.clone(), is_named }
    }
}

pub(super) fn headlines<'a>(
    title: &str,
    fits: impl Iterator<Item = (String, &'a Growth)>,
) -> Table {
    let rows = fits.map(|(name, growth)| vec![name, range(growth), rise(growth), law(growth)]);
    Table::new(title, &["Formulas", "Range", "Rise", "Law"], rows.collect()).with_note(
        "The rise is the cost at the end of the range over that at its start. Brackets hold 95% intervals, \
         and flat means within a factor of 2.",
    )
}

/// A table cell: the law, and below it the rise.
pub(super) fn summary(Fit { question, growth, .. }: &Fit) -> String {
    format!("{}\n{} over {} {}", law(growth), rise(growth), question.against.noun(), range(growth))
}

/// Both laws as fitted to each named growth.
pub(super) fn table<'a>(fits: impl IntoIterator<Item = (String, &'a Growth)>) -> Table {
    let row = |(name, growth): (String, &Growth)| {
        let candidates = growth.candidates.filter(|_| growth.law != Law::Flat);
        let rates =
            candidates.map(|[degree, factor]| [interval(degree.rate), exponential(factor.rate)]);
        let [degree, factor] = rates.unwrap_or_default();
        vec![name, range(growth), rise(growth), law_name(growth.law), degree, factor]
    };
    let header = ["Fit", "Range", "Rise", "Law", "Degree, if polynomial", "Rate, if exponential"];
    Table::new("Growth fits", &header, fits.into_iter().map(row).collect())
}

/// The law with its rate.
fn law(growth: &Growth) -> String {
    match (growth.law, growth.rate()) {
        (Law::Polynomial, Some(degree)) => format!("polynomial, degree {}", interval(degree)),
        (Law::Exponential, Some(factor)) => format!("exponential, {}", exponential(factor)),
        (law, _) => law_name(law),
    }
}

/// The steps of x in which an exponential with this factor a step doubles.
pub(super) fn doubling(factor: f64) -> f64 {
    if factor > 1.0 { 1.0 / factor.log2() } else { f64::INFINITY }
}

/// A factor close to 1 says little, so it is given by the steps in which it doubles the cost.
fn exponential(factor: Estimate) -> String {
    if factor.value >= 1.2 {
        format!("×{} a step", interval(factor))
    } else if factor.low > 1.0 {
        let [value, low, high] =
            [factor.value, factor.high, factor.low].map(|end| text::rough(doubling(end)));
        format!("doubles every {value} ({low} to {high})")
    } else {
        "no clear growth".to_owned()
    }
}

fn law_name(law: Law) -> String {
    match law {
        Law::Undecided(doubt) => format!("undecided: {}", doubt.name()),
        named => named.name().to_owned(),
    }
}

fn range(growth: &Growth) -> String {
    format!("{}–{}", text::number(growth.range.0), text::number(growth.range.1))
}

fn rise(growth: &Growth) -> String {
    let Some(Estimate { value, low, high }) = growth.rise else { return "unknown".to_owned() };
    let bound = if growth.is_cut_off { "at least " } else { "" };
    let [value, low, high] = [value, low, high].map(text::rough);
    format!("{bound}×{value} ({low} to {high})")
}

fn interval(Estimate { value, low, high }: Estimate) -> String {
    let show = |value: f64| {
        if value.abs() < 1000.0 {
            // Adding zero turns a rounded −0 into 0.
            format!("{:.2}", (value * 100.0).round() / 100.0 + 0.0).replace('-', "−")
        } else {
            text::number(value)
        }
    };
    format!("{} ({} to {})", show(value), show(low), show(high))
}
