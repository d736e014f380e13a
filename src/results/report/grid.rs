//! The figures and tables on random formulas of one kind: cost against each setting that varies.

use super::content::Topic;
use super::table::Table;
use super::{bounds, cells, headlines, rates};
use crate::base::verdict::VerdictKind;
use crate::results::data::{Data, Group, Sample, Solver};
use crate::results::fits::{Design, Fit, MEDIAN, Question, Scope};
use crate::results::plot::figure::{Axis, Body, Figure, HeatCell, Scale, Series};
use crate::results::plot::measure::{self, MOST_LINES, line_figure};
use crate::results::plot::text;
use crate::results::variables::{Cost, Factor, levels};

/// A figure, and where the page has it.
#[derive(Clone)]
pub(super) struct Panel {
    pub(super) topic: Topic,
    pub(super) heading: String,
    pub(super) is_folded: bool,
    pub(super) label: String,
    pub(super) figure: Figure,
}

pub(super) struct Parts {
    pub(super) panels: Vec<Panel>,
    pub(super) tables: Vec<(Topic, Table)>,
    pub(super) unshown: Vec<Figure>,
}

pub(super) fn parts(data: &Data, fits: &[Fit], group: &Group, solver: &Solver) -> Parts {
    let [subject, file_name] =
        &[data.title(group), data.file_name(group)].map(|name| match data.groups[group].len() {
            1 => name,
            _ => format!("{name}, {}", solver.name),
        });
    let filed =
        |figure: Figure| Figure { name: figure.name.replacen(subject, file_name, 1), ..figure };
    let fits: Vec<&Fit> =
        fits.iter().filter(|fit| fit.group == group && fit.solver == solver).collect();
    let design = Design::new(group, &data.groups[group][solver].latest);
    let Design { scale, minor, all, usual } = &design;
    let (chief, time) = (Cost::chief(all), Cost::time_of(all.iter().copied()));
    let topic = |factor| if factor == *scale { Topic::Size } else { headlines::topic(factor) };

    let (mut panels, mut tables) = (Vec::new(), Vec::new());
    let mut add = |topic, is_open: bool, figure: Figure| {
        let kind = text::capitalised(&figure.title[subject.len() + ": ".len()..]);
        let (heading, label) = match group.shape.as_str() {
            "" => (kind, subject.clone()),
            shape => (
                format!("{kind}, on {shape} formulas"),
                subject.replacen(&format!(", {shape}"), "", 1),
            ),
        };
        panels.push(Panel { topic, heading, is_folded: !is_open, label, figure: filed(figure) });
    };
    let fitted = |cost, against, lines: &[(String, Vec<&Sample>)]| {
        let question = Question { cost, share: MEDIAN, against, scope: Scope::Pooled };
        let fit = fits.iter().find(|fit| fit.question == question);
        with_fit(line_figure(subject, cost, against, lines), fit.copied())
    };

    for &factor in minor {
        if factor == Factor::Density {
            let lines = cell_lines(*scale, all);
            add(topic(factor), true, transition(subject, factor, &lines));
            add(topic(factor), true, line_figure(subject, chief, factor, &lines));
            tables.push((topic(factor), cells::table(chief, factor, all).about(subject)));
        } else {
            let pool = design.pool(factor);
            for cost in [Cost::Work, time].into_iter().filter(|cost| cost.is_recorded(&pool)) {
                add(topic(factor), true, fitted(cost, factor, &scale.lines(&pool)));
            }
            tables.push((topic(factor), cells::table(chief, factor, &pool).about(subject)));
        }
    }
    let major = major(&design);
    for &(factor, other) in &major {
        let is_chief = fits.iter().any(|fit| fit.is_headline && fit.question.against == factor);
        let lines = other.lines(usual);
        for cost in
            [Cost::Work, time, Cost::Nodes].into_iter().filter(|cost| cost.is_recorded(usual))
        {
            add(topic(factor), is_chief && cost != Cost::Nodes, fitted(cost, factor, &lines));
        }
        if is_chief && !minor.contains(&Factor::Density) {
            add(
                Topic::Transition,
                false,
                transition(subject, factor, &[(String::new(), usual.clone())]),
            );
        }
        add(topic(factor), false, verdict_shares(subject, factor, usual));
        tables.push((topic(factor), cells::table(chief, factor, usual).about(subject)));
    }
    if major.len() == 2 {
        add(Topic::Depth, false, heat_map(subject, time, *scale, usual));
    }
    add(Topic::Transition, false, satisfiable_share(subject, time, usual));
    if let Some(figure) = bounds::figure(subject, all) {
        add(Topic::Bounds, false, figure);
    }
    for factor in design.factors() {
        let own = fits.iter().filter(|fit| fit.question.against == factor);
        let table = rates::table(own.map(|fit| (rates::question(fit), &fit.growth)));
        tables.push((topic(factor), table.about(&format!("{subject}, by {}", factor.noun()))));
    }
    let unshown = idle(subject, time, &design).into_iter().map(filed).collect();
    Parts { panels, tables, unshown }
}

/// Those of scale and depth that are worth a plot, each with the other.
fn major(Design { scale, minor, usual, .. }: &Design) -> Vec<(Factor, Factor)> {
    let mut major = vec![(*scale, Factor::Depth), (Factor::Depth, *scale)];
    major.retain(|(factor, _)| factor.varies(usual));
    if major.is_empty() && minor.is_empty() {
        major.push((*scale, Factor::Depth));
    }
    major
}

/// The plots along a size or depth that does not vary. They say nothing, but the released version
/// wrote their files for the shapes that it had, which are those without a density.
fn idle(subject: &str, time: Cost, design: &Design) -> Vec<Figure> {
    let (usual, major) = (&design.usual, major(design));
    if major.len() == 2
        || design.scale != Factor::Size
        || usual.iter().any(|sample| sample.density.is_some())
    {
        return Vec::new();
    }
    let mut figures = vec![heat_map(subject, time, Factor::Size, usual)];
    for pair @ (factor, other) in [(Factor::Size, Factor::Depth), (Factor::Depth, Factor::Size)] {
        if !major.contains(&pair) {
            let costs = [time, Cost::Nodes].into_iter().filter(|cost| cost.is_recorded(usual));
            figures
                .extend(costs.map(|cost| line_figure(subject, cost, factor, &other.lines(usual))));
            figures
                .extend((factor == Factor::Size).then(|| verdict_shares(subject, factor, usual)));
        }
    }
    figures
}

/// A fit pools all lines, so it is drawn only where there is one.
fn with_fit(mut figure: Figure, fit: Option<&Fit>) -> Figure {
    if let (Body::Lines { series, .. }, Some(fit)) = (&mut figure.body, fit)
        && let [only] = &mut series[..]
    {
        only.trace = rates::trace(&fit.growth);
        if !fit.growth.band.is_empty() {
            figure.caption += &format!(" {}", headlines::CAPTION);
        }
    }
    figure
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

fn transition(subject: &str, factor: Factor, lines: &[(String, Vec<&Sample>)]) -> Figure {
    let line = |(name, samples): &(String, Vec<&Sample>)| {
        let levels = factor.levels(samples).into_iter();
        Series::new(
            name,
            levels.filter_map(|(x, samples)| measure::satisfiable(x, &samples)).collect(),
        )
    };
    let series: Vec<Series> = lines.iter().map(line).collect();
    let caption = match factor {
        Factor::Density => "The phase transition is where a line crosses 50%.",
        _ => {
            "This study does not vary the density. Formulas are at the phase transition where about half are satisfiable."
        }
    };
    Figure {
        name: format!("{subject} satisfiable {}", factor.noun()),
        title: format!("{subject}: satisfiable share against {}", factor.noun()),
        caption: caption.to_owned(),
        x: factor.axis(&series),
        y: measure::satisfiable_axis(),
        body: Body::Lines { series, limit: None },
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
    let mut costs: Vec<(f64, &Sample)> =
        decided.filter_map(|&sample| Some((time.of(sample)?.value, sample))).collect();
    costs.sort_by(|a, b| a.0.total_cmp(&b.0).then(b.1.verdict.cmp(&a.1.verdict)));
    let bins = (costs.len() / 20).clamp(1, 10);
    let share = |bin: &[(f64, &Sample)]| {
        let samples: Vec<&Sample> = bin.iter().map(|&(_, sample)| sample).collect();
        measure::satisfiable(bin[bin.len() / 2].0, &samples)
    };
    let points = costs.chunks(costs.len().div_ceil(bins).max(1)).filter_map(share).collect();
    Figure {
        name: format!("{subject} satisfiable share"),
        title: format!("{subject}: satisfiable share against cost"),
        caption:
            "Decided formulas in order of runtime, in bins of equal count, each at its median."
                .to_owned(),
        x: time.axis(),
        y: measure::satisfiable_axis(),
        body: Body::Lines { series: vec![Series::new("sat", points)], limit: None },
    }
}
