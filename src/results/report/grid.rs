//! The section on random formulas of one logic: cost against size, depth and size of numbers.

use super::bounds;
use super::data::Sample;
use super::figure::{Axis, Body, Figure, HeatCell, Mark, Scale, Series};
use super::measure::{Cost, Factor, MOST_LINES, levels, line_figure};
use super::page::Section;
use super::{rates, text};
use crate::base::verdict::VerdictKind;

const FACTORS: [Factor; 3] = [Factor::Size, Factor::Depth, Factor::Bits];

/// The section, and for each of [`FACTORS`] a summary of how runtime grows with it.
pub(super) fn section(subject: &str, all: &[&Sample]) -> (Section, Vec<String>) {
    let time = Cost::time_of(all.iter().copied());
    // Size and depth are studied at the usual size of numbers.
    let by_bits = Factor::Bits.levels(all);
    let usual = by_bits.iter().rev().max_by_key(|(_, samples)| samples.len());
    let usual = usual.map_or(all, |(_, samples)| samples);
    let (by_depth, by_size) = (Factor::Depth.lines(usual), Factor::Size.lines(usual));
    let pools = FACTORS
        .map(|factor| rates::balanced(factor, if factor == Factor::Bits { all } else { usual }));

    let mut figures = Vec::new();
    for cost in [time, Cost::Nodes].into_iter().filter(|cost| cost.is_recorded(usual)) {
        figures.push(line_figure(subject, cost, Factor::Size, &by_depth));
        figures.push(line_figure(subject, cost, Factor::Depth, &by_size));
    }
    figures.push(heat_map(subject, time, usual));
    figures.push(verdict_shares(subject, usual));
    figures.push(satisfiable_share(subject, time, usual));
    if by_bits.len() > 1 {
        figures.push(line_figure(subject, time, Factor::Bits, &Factor::Size.lines(&pools[2])));
    }
    figures.extend(bounds::figure(subject, all));

    let mut fits = Vec::new();
    let mut summaries = Vec::new();
    for (factor, pool) in FACTORS.into_iter().zip(&pools) {
        for cost in [time, Cost::Work, Cost::Nodes] {
            let growth = rates::fit(cost, factor, pool);
            if cost == time {
                summaries.push(rates::summary(growth.as_ref(), factor));
            }
            fits.push((format!("{} against {}", cost.noun(), factor.noun()), growth));
        }
    }
    for (depth, samples) in by_depth.iter().filter(|_| by_depth.len() > 1) {
        fits.push((
            format!("runtime against size, at {depth}"),
            rates::fit(time, Factor::Size, samples),
        ));
    }
    (Section { title: subject.to_owned(), figures, tables: vec![rates::table(fits)] }, summaries)
}

fn named_axis(factor: Factor, levels: &[(f64, Vec<&Sample>)]) -> Axis {
    Axis::new(
        factor.label(),
        Scale::Named(levels.iter().map(|(value, _)| text::number(*value)).collect()),
    )
}

fn heat_map(subject: &str, time: Cost, samples: &[&Sample]) -> Figure {
    let sizes = levels(samples, MOST_LINES, |sample| Factor::Size.of(sample));
    let depths = levels(samples, usize::MAX, |sample| Factor::Depth.of(sample));
    let mut cells = Vec::new();
    for (column, (_, samples)) in sizes.iter().enumerate() {
        for (depth, samples) in levels(samples, usize::MAX, |sample| Factor::Depth.of(sample)) {
            let row = depths.partition_point(|(other, _)| *other < depth);
            cells.extend(time.mark(column as f64, &samples).map(|mark| HeatCell { row, mark }));
        }
    }
    Figure {
        name: format!("{subject} heat map"),
        title: format!("{subject}: median runtime by size and depth"),
        caption: format!("Darker is slower. {}", time.remark()),
        x: named_axis(Factor::Size, &sizes),
        y: named_axis(Factor::Depth, &depths),
        body: Body::Heat(cells),
    }
}

fn verdict_shares(subject: &str, samples: &[&Sample]) -> Figure {
    let sizes = Factor::Size.levels(samples);
    let count = |samples: &[&Sample], verdict: &VerdictKind| {
        samples.iter().filter(|sample| sample.verdict == *verdict).count()
    };
    let bar = |(_, samples): &(f64, Vec<&Sample>)| {
        VerdictKind::ALL.iter().map(|verdict| count(samples, verdict)).collect()
    };
    Figure {
        name: format!("{subject} verdicts"),
        title: format!("{subject}: verdicts by size"),
        caption: "All depths together.".to_owned(),
        x: named_axis(Factor::Size, &sizes),
        y: Axis::new("share of formulas (%)", Scale::Percent),
        body: Body::Verdicts(sizes.iter().map(bar).collect()),
    }
}

/// Whether the dear formulas are the satisfiable ones.
fn satisfiable_share(subject: &str, time: Cost, samples: &[&Sample]) -> Figure {
    let decided = samples.iter().filter(|sample| sample.verdict.is_decided());
    let mut costs: Vec<(f64, bool)> = decided
        .filter_map(|sample| Some((time.of(sample)?.value, sample.verdict == VerdictKind::Sat)))
        .collect();
    costs.sort_by(|a, b| a.0.total_cmp(&b.0).then(a.1.cmp(&b.1)));
    let bins = (costs.len() / 20).clamp(1, 10);
    let share = |bin: &[(f64, bool)]| {
        let satisfiable = bin.iter().filter(|(_, is_sat)| *is_sat).count();
        Mark::plain(bin[bin.len() / 2].0, 100.0 * satisfiable as f64 / bin.len() as f64, bin.len())
    };
    let points = costs.chunks(costs.len().div_ceil(bins).max(1)).map(share).collect();
    let undecided = text::counted(samples.len() - costs.len(), "undecided formula");
    Figure {
        name: format!("{subject} satisfiable share"),
        title: format!("{subject}: satisfiable share against cost"),
        caption: format!(
            "Decided formulas in order of runtime, in bins of equal count, each at its median. Not shown: {undecided}."
        ),
        x: time.axis(),
        y: Axis::new("satisfiable (% of decided formulas)", Scale::Percent),
        body: Body::Lines { series: vec![Series { name: "sat".to_owned(), points }], limit: None },
    }
}
