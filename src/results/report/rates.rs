//! Growth rates in words and tables.

use super::page::Table;
use super::text;
use crate::results::fits::{Estimate, Fit, Growth, Law, MEDIAN, Scope};

pub(super) const METHOD: &str = "A polynomial and an exponential are each fitted to the logarithms of a quantile, \
    weighted by its error, with undecided runs as lower bounds. A law is named only if, fitted on the smaller values, \
    it predicts the larger ones and its rival does not, by a test at the 1% level. Ranges are 95% intervals. \
    A law describes the measured range, not the worst case. Every fit is in fits.csv.";

/// What was fitted, such as "median work against size, sat only".
pub(super) fn question(Fit { question, .. }: &Fit) -> String {
    let quantile = if question.share == MEDIAN { "median" } else { "upper quartile of" };
    let scope = match question.scope {
        Scope::Pooled => String::new(),
        Scope::Verdict(verdict) => format!(", {verdict} only"),
        Scope::At(factor, value) => format!(", at {} {}", factor.noun(), text::number(value)),
        Scope::Joint(factor) => format!(", jointly with {}", factor.noun()),
    };
    format!("{quantile} {} against {}{scope}", question.cost.noun(), question.against.noun())
}

/// A row of [`headlines`].
pub(super) fn headline(subject: &str, fit: &Fit) -> Vec<String> {
    let growth = &fit.growth;
    vec![subject.to_owned(), question(fit), range(growth), rise(growth), law(growth)]
}

pub(super) fn headlines(rows: Vec<Vec<String>>) -> Table {
    Table::new("How the cost of random formulas grows", &["Formulas", "Fit", "Range", "Rise", "Law"], rows)
        .with_note(
            "The rise is the cost at the end of the range over that at its start. Brackets hold 95% intervals, \
             and flat means within a factor of 2. Each section has further fits: of time, by verdict, and joint.",
        )
}

/// A table cell: the law, and below it the rise.
pub(super) fn summary(Fit { question, growth, .. }: &Fit) -> String {
    format!("{}\n{} over {} {}", law(growth), rise(growth), question.against.noun(), range(growth))
}

/// Both laws as fitted to each named growth.
pub(super) fn table<'a>(fits: impl IntoIterator<Item = (String, &'a Growth)>) -> Table {
    let row = |(name, growth): (String, &Growth)| {
        let rates = growth.candidates.map(|laws| laws.map(|law| interval(law.rate)));
        let [degree, factor] = rates.unwrap_or_default();
        vec![name, range(growth), rise(growth), law_name(growth.law), degree, factor]
    };
    let header =
        ["Fit", "Range", "Rise", "Law", "Degree, if polynomial", "Factor a step, if exponential"];
    Table::new("Growth fits", &header, fits.into_iter().map(row).collect())
}

/// The law with its rate.
fn law(growth: &Growth) -> String {
    match (growth.law, growth.rate()) {
        (Law::Polynomial, Some(degree)) => format!("polynomial, degree {}", interval(degree)),
        (Law::Exponential, Some(factor)) => format!("exponential, ×{} a step", interval(factor)),
        (law, _) => law_name(law),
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
    let [value, low, high] = [value, low, high].map(text::number);
    format!("{bound}×{value} ({low} to {high})")
}

fn interval(Estimate { value, low, high }: Estimate) -> String {
    let places = if (high - low) < 0.05 && (value - 1.0).abs() < 0.05 { 4 } else { 2 };
    let show = |value: f64| {
        if value.abs() < 1000.0 {
            // Adding zero turns a rounded −0 into 0.
            let rounded =
                (value * 10_f64.powi(places as i32)).round() / 10_f64.powi(places as i32) + 0.0;
            format!("{rounded:.places$}").replace('-', "−")
        } else {
            text::number(value)
        }
    };
    format!("{} ({} to {})", show(value), show(low), show(high))
}
