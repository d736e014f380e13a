//! How far the automaton, the model and its branching stay below the paper's bounds.

use super::figure::{Axis, Body, Figure, Mark, Scale, Series};
use super::page::Table;
use super::text;
use crate::results::data::Sample;
use crate::results::variables::levels;

/// Below this closure size the bound's hidden constant matters more than its growth.
const SMALLEST_CLOSURE: f32 = 10.0;

type Quantity = (&'static str, fn(&Sample) -> Option<f32>);

const AUTOMATON: Quantity = ("automaton states", |sample| sample.automaton);
const MODEL: Quantity = ("model states", |sample| sample.model);
const BRANCHING: Quantity = ("branching width", |sample| sample.branching);

/// The decimal logarithm of ((nk)!)², by Stirling's series.
fn log_bound(closure: f32, depth: f32) -> f64 {
    let m = f64::from(closure * depth.max(1.0));
    let log_factorial = m * m.ln() - m + (std::f64::consts::TAU * m).ln() / 2.0 + 1.0 / (12.0 * m);
    2.0 * log_factorial / std::f64::consts::LN_10
}

/// Each decided formula that has some of the quantity, with its closure size and the amount.
fn amounts<'a>(
    samples: &'a [&Sample],
    (_, amount): Quantity,
) -> impl Iterator<Item = (&'a Sample, f32, f64)> {
    let decided = samples.iter().filter(|sample| sample.verdict.is_decided());
    let amounts = decided
        .filter_map(move |&sample| Some((sample, sample.closure?, f64::from(amount(sample)?))));
    amounts.filter(|&(_, closure, amount)| closure > 0.0 && amount > 0.0)
}

/// A row of [`table`], if the samples have the counts.
pub(super) fn row(subject: &str, samples: &[&Sample]) -> Option<Vec<String>> {
    let cells = [states(samples, AUTOMATON), states(samples, MODEL), branching(samples)];
    let has_any = cells.iter().any(Option::is_some);
    let cells = cells.map(|cell| cell.unwrap_or_else(|| "–".to_owned()));
    has_any.then(|| [subject.to_owned()].into_iter().chain(cells).collect())
}

fn states(samples: &[&Sample], quantity: Quantity) -> Option<String> {
    let bounded = || {
        let large =
            amounts(samples, quantity).filter(|&(_, closure, _)| closure >= SMALLEST_CLOSURE);
        large.filter_map(|(sample, closure, states)| {
            Some((states, log_bound(closure, sample.depth?)))
        })
    };
    let (most, bound) = bounded().max_by(|a, b| a.0.total_cmp(&b.0).then(b.1.total_cmp(&a.1)))?;
    let gap = bounded().map(|(states, bound)| bound - states.log10()).fold(f64::MAX, f64::min);
    let [bound, gap] = [bound, gap].map(|exponent| text::power_of_ten(exponent.floor() as i64));
    Some(format!(
        "at most {}, against {bound}\nnever within a factor of {gap}",
        text::count(most as usize)
    ))
}

fn branching(samples: &[&Sample]) -> Option<String> {
    let widths =
        || amounts(samples, BRANCHING).map(|(_, closure, width)| (width, f64::from(closure)));
    let (widest, closure) =
        widths().max_by(|a, b| a.0.total_cmp(&b.0).then(b.1.total_cmp(&a.1)))?;
    let ratio = widths().map(|(width, closure)| width / closure).fold(0.0, f64::max);
    Some(format!("at most {widest}, at n = {closure}\nnever above {} n", text::number(ratio)))
}

pub(super) fn table(rows: Vec<Vec<String>>) -> Table {
    let header = ["Formulas", "Automaton states", "Model states", "Branching width"];
    Table::new("Distance from the paper's bounds", &header, rows).with_note(
        "Hausmann and Schröder bound the deterministic tracking automaton and the model by O(((nk)!)²) \
         states, and the branching by a polynomial in n. Here n is the size of the closure, k the alternation \
         depth or 1, and the constant 1. Each cell gives the largest count among decided formulas with that \
         formula's bound, and then the closest approach of any. States are compared for n ≥ 10, and only \
         those of the automaton that the search built are counted.",
    )
}

pub(super) fn figure(subject: &str, samples: &[&Sample]) -> Option<Figure> {
    let bins = levels(samples, 12, |sample| {
        sample.closure.filter(|&closure| closure > 0.0).map(f64::from)
    });
    let largest = |quantity: Quantity| {
        let mark = |(closure, samples): &(f64, Vec<&Sample>)| {
            let most = amounts(samples, quantity).map(|(.., amount)| amount).reduce(f64::max)?;
            Some(Mark::plain(*closure, most, samples.len()))
        };
        Series { name: quantity.0.to_owned(), points: bins.iter().filter_map(mark).collect() }
    };
    let mut series: Vec<Series> = [AUTOMATON, MODEL, BRANCHING].map(largest).into();
    if series.iter().all(|series| series.points.is_empty()) {
        return None;
    }
    let diagonal =
        bins.iter().map(|(closure, samples)| Mark::plain(*closure, *closure, samples.len()));
    series.push(Series { name: "n, for scale".to_owned(), points: diagonal.collect() });
    Some(Figure {
        name: format!("{subject} bounds"),
        title: format!("{subject}: largest automaton, model and branching"),
        caption: "The largest counts among decided formulas, in bins of closure size. The paper's bound on states, ((nk)!)², \
                  passes 10¹³ at n = 10."
            .to_owned(),
        x: Axis::new("size n of the closure (formulas)", Scale::Logarithmic),
        y: Axis::new("states or successors (count)", Scale::Logarithmic),
        body: Body::Lines { series, limit: None },
    })
}

#[cfg(test)]
mod tests {
    #[test]
    fn the_bound_is_a_squared_factorial() {
        let exact = 2.0 * 3_628_800_f64.log10();
        assert!((super::log_bound(5.0, 2.0) - exact).abs() < 1e-4);
        assert!((super::log_bound(10.0, 0.0) - exact).abs() < 1e-4);
    }
}
