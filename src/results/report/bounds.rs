//! How the automaton, the model and its branching grow, beside the paper's bounds.

use std::collections::BTreeMap;

use super::content::{Gallery, Section, Topic};
use crate::results::data::{Data, Sample, Solver};
use crate::results::measurement::Source;
use crate::results::plot::figure::{Axis, Body, Figure, Mark, Scale, Series, Trace};
use crate::results::plot::measure::MOST_LINES;
use crate::results::plot::text;
use crate::results::variables::levels;

const BINS: usize = 12;
/// The bound is drawn until it is this many times the largest count.
const HEADROOM: f64 = 100.0;

type Quantity = (&'static str, fn(&Sample) -> Option<f32>);

const AUTOMATON: Quantity = ("automaton states", |sample| sample.automaton);
const MODEL: Quantity = ("model states", |sample| sample.model);
const BRANCHING: Quantity = ("branching width", |sample| sample.branching);

/// ((nk)!)², by Stirling's series.
fn bound(nk: f64) -> f64 {
    let log_factorial =
        nk * nk.ln() - nk + (std::f64::consts::TAU * nk).ln() / 2.0 + 1.0 / (12.0 * nk);
    (2.0 * log_factorial).exp()
}

fn closure(sample: &Sample) -> Option<f64> {
    sample.closure.filter(|&closure| closure > 0.0).map(f64::from)
}

fn nk(sample: &Sample) -> Option<f64> {
    Some(closure(sample)? * f64::from(sample.depth?.max(1.0)))
}

/// In each bin of x, the decided formula with the most of a quantity.
fn largest(samples: &[&Sample], x: fn(&Sample) -> Option<f64>, (_, amount): Quantity) -> Vec<Mark> {
    let amount = |sample: &Sample| {
        amount(sample).filter(|&amount| amount > 0.0 && sample.verdict.is_decided())
    };
    let mark = |(_, samples): (f64, Vec<&Sample>)| {
        let amounts = samples.iter().filter_map(|&sample| Some((amount(sample)?, sample)));
        let (most, sample) = amounts.max_by(|a, b| a.0.total_cmp(&b.0))?;
        let listed = sample.listed.into_iter().collect();
        Some(Mark { listed, ..Mark::plain(x(sample)?, most.into(), samples.len()) })
    };
    levels(samples, BINS, x).into_iter().filter_map(mark).collect()
}

pub(super) fn section(data: &Data) -> Section {
    let mut lines: BTreeMap<(&Solver, Source), Vec<&Sample>> = BTreeMap::new();
    for (group, solver, samples) in data.latest() {
        lines.entry((solver, group.source)).or_default().extend(samples);
    }
    let mut section = Section::new(Topic::Bounds);
    section.sentences.push(
        "Hausmann and Schröder bound the deterministic tracking automaton and the model by O(((nk)!)²) states, \
         where n is the size of the closure and k the alternation depth, or 1."
            .to_owned(),
    );
    let mut figures = Vec::new();
    for quantity @ (noun, _) in [AUTOMATON, MODEL] {
        let line = |((solver, source), samples): (&(&Solver, Source), &Vec<&Sample>)| {
            Series::new(
                format!("{}, {}", solver.name, super::rivals::subject(*source)),
                largest(samples, nk, quantity),
            )
        };
        let mut series: Vec<Series> =
            lines.iter().map(line).filter(|series| !series.points.is_empty()).collect();
        let marks = series
            .iter()
            .flat_map(|series| series.points.iter().map(move |mark| (mark, &series.name)));
        let Some((most, name)) = marks.max_by(|a, b| a.0.y.value.total_cmp(&b.0.y.value)) else {
            continue;
        };
        let [count, at] = [most.y.value, most.x].map(|value| text::count(value as usize));
        section.sentences[0] +=
            &format!(" The most {noun} here are {count}, at nk = {at} ({name}).");
        let curve = (4..).map(|step| f64::from(step) / 4.0).map(|nk| Mark::plain(nk, bound(nk), 0));
        let curve = curve.take_while(|mark| mark.y.value <= HEADROOM * most.y.value).collect();
        series.truncate(MOST_LINES);
        series.push(Series { trace: Trace::Guide, ..Series::new("the bound ((nk)!)²", curve) });
        figures.push(Figure {
            name: format!("bound {noun}"),
            title: format!("Most {noun} against nk"),
            caption: "Each point is the largest count among the decided formulas in a bin of nk. Only the states that the \
                      search built are counted. The bound is drawn with the constant 1, until it leaves the plot."
                .to_owned(),
            x: Axis::new("nk (closure size × alternation depth)", Scale::Logarithmic),
            y: Axis::new(noun, Scale::Logarithmic),
            body: Body::Lines { series, limit: None },
        });
    }
    section.galleries.push(Gallery::large(figures));
    section
}

pub(super) fn figure(subject: &str, samples: &[&Sample]) -> Option<Figure> {
    let line = |quantity: Quantity| Series::new(quantity.0, largest(samples, closure, quantity));
    let mut series: Vec<Series> = [AUTOMATON, MODEL, BRANCHING].map(line).into();
    if series.iter().all(|series| series.points.is_empty()) {
        return None;
    }
    let diagonal = levels(samples, BINS, closure)
        .into_iter()
        .map(|(n, samples)| Mark::plain(n, n, samples.len()));
    series.push(Series { trace: Trace::Guide, ..Series::new("n, for scale", diagonal.collect()) });
    Some(Figure {
        name: format!("{subject} bounds"),
        title: format!("{subject}: largest automaton, model and branching"),
        caption: "The largest counts among decided formulas, in bins of closure size. The paper bounds the branching by a polynomial in n."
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
        assert!((super::bound(10.0) / 3_628_800_f64.powi(2) - 1.0).abs() < 1e-4);
        assert!((super::bound(1.0) - 1.0).abs() < 1e-2);
    }
}
