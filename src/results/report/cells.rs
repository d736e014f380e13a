//! The table of verdicts and quantiles at each value of a factor.

use super::table::Table;
use crate::base::verdict::VerdictKind;
use crate::results::data::Sample;
use crate::results::plot::text;
use crate::results::quantiles::{self, Observation};
use crate::results::variables::{Cost, Factor};

pub(super) fn table(cost: Cost, factor: Factor, samples: &[&Sample]) -> Table {
    let has_density = factor != Factor::Density && samples.iter().any(|run| run.density.is_some());
    let mut header = vec![factor.noun(), "Formulas", "sat", "unsat", "Undecided", "Trivial"];
    header.extend([
        "Median",
        "Upper quartile",
        "90th percentile",
        "Median of sat",
        "Median of unsat",
    ]);
    header.extend(has_density.then_some("Density"));
    let row = |(x, samples): (f64, Vec<&Sample>)| {
        let density = quantiles::median(samples.iter().filter_map(|run| Factor::Density.of(run)));
        let density = density.filter(|_| has_density).map(text::number);
        let first = [text::number(x), text::count(samples.len())].into_iter();
        first.chain(shares(&samples)).chain(costs(cost, &samples)).chain(density).collect()
    };
    let title = format!("Verdicts and {} by {}", cost.noun(), factor.noun());
    Table::new(&title, &header, factor.levels(samples).into_iter().map(row).collect()).with_note(
        "Trivial formulas were decided at the first node. A quantile with ≥ is a lower bound, as it rests on undecided runs.",
    )
}

fn shares(samples: &[&Sample]) -> [String; 4] {
    let share = |is_counted: fn(&Sample) -> bool| {
        let count = samples.iter().filter(|sample| is_counted(sample)).count();
        format!("{:.0}%", 100.0 * count as f64 / samples.len() as f64)
    };
    let has_nodes = Cost::Nodes.is_recorded(samples);
    [
        share(|sample| sample.verdict == VerdictKind::Sat),
        share(|sample| sample.verdict == VerdictKind::Unsat),
        share(|sample| !sample.verdict.is_decided()),
        if has_nodes { share(Sample::is_trivial) } else { "–".to_owned() },
    ]
}

fn costs(cost: Cost, samples: &[&Sample]) -> [String; 5] {
    let pooled = cost.distribution(samples);
    let quantile = |share| pooled.as_ref().map(|costs| costs.quantile(share));
    // An undecided run may be of either verdict, and would raise its median.
    let censored = samples.iter().any(|sample| !sample.verdict.is_decided());
    let apart = |verdict| {
        let own = samples.iter().filter(|sample| sample.verdict == verdict);
        let median = quantiles::median(own.filter_map(|sample| Some(cost.of(sample)?.value)));
        median.map(|value| Observation { value, censored })
    };
    let show = |Observation { value, censored }| {
        format!("{}{}", if censored { "≥ " } else { "" }, cost.amount(value))
    };
    [
        quantile(0.5),
        quantile(0.75),
        quantile(0.9),
        apart(VerdictKind::Sat),
        apart(VerdictKind::Unsat),
    ]
    .map(|value| value.map_or("–".to_owned(), show))
}
