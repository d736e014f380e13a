//! Growth rates in words and tables.

use std::collections::{BTreeMap, BTreeSet};

use super::data::Sample;
use super::growth::{self, Estimate, Growth, Law};
use super::measure::{Cost, Factor};
use super::page::Table;
use super::text;

pub(super) const NOT_VARIED: &str = "–";

pub(super) const METHOD: &str = "Both c + a·x^b and c + a·b^x are fitted to the logarithms of the medians, with time-outs as \
    lower bounds. Ranges are 95% bootstrap intervals. A law is named only if it wins 97.5% of the \
    bootstrap replicates with a third of the other's squared error, and it describes the measured range, not the worst case.";

pub(super) fn fit(cost: Cost, factor: Factor, samples: &[&Sample]) -> Option<Growth> {
    cost.is_recorded(samples).then(|| growth::fit(&factor.distributions(cost, samples))).flatten()
}

/// The samples whose other factors occur at every level of this one, so that pooling them compares
/// like with like.
pub(super) fn balanced<'a>(factor: Factor, samples: &[&'a Sample]) -> Vec<&'a Sample> {
    let others = |sample: &Sample| {
        let other = |other: Factor| other.of(sample).filter(|_| other != factor).map(f64::to_bits);
        [Factor::Size, Factor::Depth, Factor::Bits].map(other)
    };
    let mut reached: BTreeMap<_, BTreeSet<usize>> = BTreeMap::new();
    for (level, (_, samples)) in factor.levels(samples).iter().enumerate() {
        for sample in samples {
            reached.entry(others(sample)).or_default().insert(level);
        }
    }
    let widest = reached.values().max_by_key(|levels| levels.len());
    samples.iter().copied().filter(|sample| reached.get(&others(sample)) == widest).collect()
}

/// A table cell: the law, and below it the evidence.
pub(super) fn summary(growth: Option<&Growth>, factor: Factor) -> String {
    let Some(growth) = growth else { return NOT_VARIED.to_owned() };
    let law = match (growth.law, growth.rates) {
        (Law::Polynomial, Some((degree, _))) => format!("polynomial, degree {}", interval(degree)),
        (Law::Exponential, Some((_, base))) => format!("exponential, ×{} a step", interval(base)),
        (law, _) => law_name(law),
    };
    let mut cell = format!("{law}\n{} over {} {}", change(growth), factor.noun(), range(growth));
    if let (Law::CannotTell(_), Some((degree, base))) = (growth.law, growth.rates) {
        cell += &format!(
            "\nif polynomial, degree {}\nif exponential, ×{} a step",
            interval(degree),
            interval(base)
        );
    }
    cell
}

/// Both fits of each named growth.
pub(super) fn table(fits: impl IntoIterator<Item = (String, Option<Growth>)>) -> Table {
    let row = |(name, growth): (String, Option<Growth>)| {
        let growth = growth?;
        let (degree, base) = growth
            .rates
            .map(|(degree, base)| (interval(degree), interval(base)))
            .unwrap_or_default();
        Some(vec![name, range(&growth), change(&growth), law_name(growth.law), degree, base])
    };
    let header = [
        "Median",
        "Range",
        "Change",
        "Law",
        "Degree, if polynomial",
        "Factor a step, if exponential",
    ];
    Table::new("Growth fits", &header, fits.into_iter().filter_map(row).collect())
}

fn law_name(law: Law) -> String {
    match law {
        Law::Polynomial => "polynomial".to_owned(),
        Law::Exponential => "exponential".to_owned(),
        Law::Flat => "flat".to_owned(),
        Law::CannotTell(reason) => format!("cannot tell: {reason}"),
    }
}

fn range(growth: &Growth) -> String {
    format!("{}–{}", text::number(growth.range.0), text::number(growth.range.1))
}

fn change(growth: &Growth) -> String {
    match growth.factor {
        Some(factor) if factor.censored => format!("at least ×{}", text::number(factor.value)),
        Some(factor) => format!("×{}", text::number(factor.value)),
        None => "time-outs".to_owned(),
    }
}

fn interval(Estimate { value, low, high }: Estimate) -> String {
    let places = if (high - low) < 0.01 && (value - 1.0).abs() < 0.05 { 4 } else { 2 };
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
