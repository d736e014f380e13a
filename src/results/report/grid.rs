//! The section on random formulas of one kind: cost against each setting that varies.

use super::figure::{Axis, Body, Figure, HeatCell, Mark, Scale, Series};
use super::measure::{MOST_LINES, line_figure};
use super::page::Section;
use super::{bounds, cells, text};
use crate::base::verdict::VerdictKind;
use crate::results::data::Sample;
use crate::results::fits::Design;
use crate::results::variables::{Cost, Factor, levels};

pub(super) fn section(subject: &str, design: &Design) -> Section {
    let Design { scale, minor, all, usual } = design;
    let (chief, time) = (Cost::chief(all), Cost::time_of(all.iter().copied()));
    let (mut figures, mut tables) = (Vec::new(), Vec::new());
    let mut major = vec![(*scale, Factor::Depth), (Factor::Depth, *scale)];
    major.retain(|(factor, _)| factor.varies(usual));
    if major.is_empty() && minor.is_empty() {
        major.push((*scale, Factor::Depth));
    }
    for cost in [Cost::Work, time, Cost::Nodes].into_iter().filter(|cost| cost.is_recorded(usual)) {
        let figure = |&(factor, other): &(Factor, Factor)| {
            line_figure(subject, cost, factor, &other.lines(usual))
        };
        figures.extend(major.iter().map(figure));
    }
    if major.len() == 2 {
        figures.push(heat_map(subject, time, *scale, usual));
    }
    for &(factor, _) in &major {
        figures.push(verdict_shares(subject, factor, usual));
        tables.push(cells::table(chief, factor, usual));
    }
    figures.push(satisfiable_share(subject, time, usual));
    for &factor in minor {
        if factor == Factor::Density {
            let lines = cell_lines(*scale, all);
            figures.push(transition(subject, &lines));
            figures.push(line_figure(subject, chief, factor, &lines));
            tables.push(cells::table(chief, factor, all));
        } else {
            let pool = design.pool(factor);
            figures.push(line_figure(subject, time, factor, &scale.lines(&pool)));
            tables.push(cells::table(chief, factor, &pool));
        }
    }
    figures.extend(bounds::figure(subject, all));
    Section { title: subject.to_owned(), figures, tables }
}

/// A line for each scale and depth, as far as a plot can tell them apart.
fn cell_lines<'a>(scale: Factor, samples: &[&'a Sample]) -> Vec<(String, Vec<&'a Sample>)> {
    let by_depth = |(outer, samples): (String, Vec<&'a Sample>)| {
        let lines = Factor::Depth.lines(&samples).into_iter();
        lines.map(move |(inner, samples)| (format!("{outer}, {inner}"), samples))
    };
    let lines: Vec<_> = scale.lines(samples).into_iter().flat_map(by_depth).collect();
    if lines.len() <= MOST_LINES { lines } else { scale.lines(samples) }
}

/// The satisfiable share against density.
fn transition(subject: &str, lines: &[(String, Vec<&Sample>)]) -> Figure {
    let share = |(density, mut samples): (f64, Vec<&Sample>)| {
        let timeouts = samples.iter().filter(|sample| sample.hit_limit).count();
        samples.retain(|sample| sample.verdict.is_decided());
        let sat = samples.iter().filter(|sample| sample.verdict == VerdictKind::Sat).count();
        let mark = Mark::plain(density, 100.0 * sat as f64 / samples.len() as f64, samples.len());
        (!samples.is_empty()).then_some(Mark { timeouts, ..mark })
    };
    let line = |(name, samples): &(String, Vec<&Sample>)| Series {
        name: name.clone(),
        points: Factor::Density.levels(samples).into_iter().filter_map(share).collect(),
    };
    Figure {
        name: format!("{subject} satisfiable density"),
        title: format!("{subject}: satisfiable share against density"),
        caption: "The phase transition is where a line crosses 50%.".to_owned(),
        x: Axis::new(Factor::Density.label(), Scale::Linear),
        y: Axis::new("satisfiable (% of decided formulas)", Scale::Percent),
        body: Body::Lines { series: lines.iter().map(line).collect(), limit: None },
    }
}

fn named_axis(factor: Factor, levels: &[(f64, Vec<&Sample>)]) -> Axis {
    Axis::new(
        factor.label(),
        Scale::Named(levels.iter().map(|(value, _)| text::number(*value)).collect()),
    )
}

fn heat_map(subject: &str, time: Cost, scale: Factor, samples: &[&Sample]) -> Figure {
    let sizes = levels(samples, MOST_LINES, |sample| scale.of(sample));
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
        title: format!("{subject}: median runtime by {} and depth", scale.noun()),
        caption: format!("Darker is slower. {}", time.remark()),
        x: named_axis(scale, &sizes),
        y: named_axis(Factor::Depth, &depths),
        body: Body::Heat(cells),
    }
}

fn verdict_shares(subject: &str, factor: Factor, samples: &[&Sample]) -> Figure {
    let bars = factor.levels(samples);
    let count = |samples: &[&Sample], verdict: &VerdictKind| {
        samples.iter().filter(|sample| sample.verdict == *verdict).count()
    };
    let bar = |(_, samples): &(f64, Vec<&Sample>)| {
        VerdictKind::ALL.iter().map(|verdict| count(samples, verdict)).collect()
    };
    Figure {
        name: format!("{subject} verdicts {}", if factor == Factor::Depth { "depth" } else { "" }),
        title: format!("{subject}: verdicts by {}", factor.noun()),
        caption: "A run that reached the work limit is unknown.".to_owned(),
        x: named_axis(factor, &bars),
        y: Axis::new("share of formulas (%)", Scale::Percent),
        body: Body::Verdicts(bars.iter().map(bar).collect()),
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
