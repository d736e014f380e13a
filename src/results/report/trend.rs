//! The section on formulas that were measured at several dates: a line for each logic and family,
//! against the commits, with its steps marked.

use std::collections::{BTreeMap, BTreeSet};

use super::content::{Arrangement, Gallery, Section, Topic};
use super::table::Table;
use crate::results::data::{Data, Group, Runs, Solver};
use crate::results::measurement::Source;
use crate::results::plot::figure::{Axis, Body, Figure, Mark, Scale, Series, Trace};
use crate::results::plot::measure::MOST_LINES;
use crate::results::plot::text;
use crate::results::quantiles::{geometric_mean, median};
use crate::results::variables::Cost;

/// The factor from one run to the next that is a step. Work has no noise.
const WORK_STEP: f64 = 1.05;
const TIME_STEP: f64 = 1.3;
/// A step in time must also part the medians of so many runs before and after it.
const WINDOW: usize = 3;
/// The lines of the figure of the greatest changes.
const MOST_CHANGED: usize = 5;
/// Ratios beyond this get a logarithmic axis.
const LINEAR_UP_TO: f64 = 4.0;

/// One solver's cost on one logic or family, relative to its first run.
struct Line<'a> {
    group: &'a str,
    solver: &'a str,
    points: Vec<Mark>,
    /// The points that a step leads to.
    steps: Vec<usize>,
}

struct Trend<'a> {
    data: &'a Data,
    /// What names each date, and what those names are.
    names: Vec<String>,
    axis: &'static str,
    groups: indexmap::IndexMap<String, BTreeMap<&'a Solver, Vec<&'a Runs>>>,
}

pub(super) fn section(data: &Data) -> Section {
    let trend = Trend::new(data);
    let runs = trend.groups.values().flat_map(BTreeMap::values).flatten();
    let time = Cost::time_of(runs.flat_map(|runs| runs.latest.iter().chain(&runs.earlier)));
    let mut section = Section::new(Topic::Trend);
    let (mut changes, mut pooled, mut latest, mut steps) = (vec![], vec![], vec![], vec![]);
    for cost in [Cost::Work, time] {
        let lines = trend.lines(cost);
        if lines.is_empty() {
            continue;
        }
        section.sentences.extend(trend.greatest_step(cost, &lines));
        steps.extend(lines.iter().flat_map(|line| trend.step_rows(cost, line)));
        changes.push(trend.greatest_changes(cost, &lines));
        section.galleries.push(trend.multiples(cost, &lines, !section.galleries.is_empty()));
        pooled.push(trend.pooled(cost, &mut latest));
    }
    section.sentences.extend(latest);
    section.galleries.insert(0, Gallery::large(changes));
    let title = "All formulas together".to_owned();
    section.galleries.push(Gallery { title, is_folded: true, ..Gallery::large(pooled) });
    steps.sort_by_key(|&(date, _)| std::cmp::Reverse(date));
    let header = ["After", "At", "Formulas", "Solver", "Cost", "Factor"];
    section.tables.push(Table::new(
        "Steps",
        &header,
        steps.into_iter().map(|(_, row)| row).collect(),
    ));
    section
}

impl<'a> Trend<'a> {
    fn new(data: &'a Data) -> Self {
        let mut groups = indexmap::IndexMap::<_, BTreeMap<_, Vec<_>>>::new();
        for (group, solvers) in &data.groups {
            for (solver, runs) in solvers.iter().filter(|(_, runs)| !runs.earlier.is_empty()) {
                groups.entry(name(group, data)).or_default().entry(solver).or_default().push(runs);
            }
        }
        let (axis, names) = names(data);
        Self { data, names, axis, groups }
    }

    fn lines(&self, cost: Cost) -> Vec<Line<'_>> {
        let all = self.groups.iter().flat_map(|(group, solvers)| {
            solvers.iter().map(move |(solver, runs)| {
                let points = relative_cost(cost, runs);
                Line { group, solver: &solver.name, steps: steps(cost, &points), points }
            })
        });
        all.filter(|line| line.points.len() > 1).collect()
    }

    fn name_of(&self, point: &Mark) -> &str {
        &self.names[point.x as usize]
    }

    fn figure(&self, cost: Cost, label: String, series: Vec<Series>, greatest: f64) -> Figure {
        let scale = if greatest > LINEAR_UP_TO { Scale::Logarithmic } else { Scale::Linear };
        Figure {
            name: format!("trend {}", cost.noun()),
            title: format!("Trend of {}", cost.noun()),
            caption: "From one run to the next, a line moves by the geometric mean of the ratios of the formulas that both decided.".to_owned(),
            x: Axis::new(self.axis, Scale::Named(self.names.clone())),
            y: Axis::new(label, scale),
            body: Body::Lines { series, limit: None },
        }
    }

    /// Some lines, each under a name, and their steps.
    fn with_steps(&self, cost: Cost, lines: Vec<(String, &Line)>, greatest: f64) -> Figure {
        let steps =
            lines.iter().flat_map(|(_, line)| line.steps.iter().map(|&at| line.points[at].clone()));
        let mut steps: Vec<Mark> = steps.map(|mark| Mark { timeouts: 0, ..mark }).collect();
        steps.sort_by(|a, b| a.x.total_cmp(&b.x));
        let steps = Series { trace: Trace::Steps, ..Series::new("step", steps) };
        let series = lines.into_iter().map(|(name, line)| Series::new(name, line.points.clone()));
        let series = series.chain((!steps.points.is_empty()).then_some(steps)).collect();
        let figure = self.figure(cost, format!("relative {}", cost.noun()), series, greatest);
        Figure { caption: format!("The first run is 1. {}", figure.caption), ..figure }
    }

    fn multiples(&self, cost: Cost, lines: &[Line], is_folded: bool) -> Gallery {
        let greatest = highest(lines.iter().flat_map(|line| &line.points));
        let panel = |lines: &[Line]| {
            let named = lines.iter().take(MOST_LINES).map(|line| (line.solver.to_owned(), line));
            let (figure, group) =
                (self.with_steps(cost, named.collect(), greatest), lines[0].group);
            let (name, title) =
                (format!("{} {group}", figure.name), format!("{}: {group}", figure.title));
            (group.to_owned(), Figure { name, title, ..figure })
        };
        Gallery {
            title: format!("The {} of each logic and family", cost.noun()),
            arrangement: Arrangement::Multiples,
            is_folded,
            panels: lines.chunk_by(|a, b| a.group == b.group).map(panel).collect(),
        }
    }

    fn greatest_changes(&self, cost: Cost, lines: &[Line]) -> Figure {
        let change = |line: &Line| {
            line.points.iter().map(|point| point.y.value.ln().abs()).fold(0.0, f64::max)
        };
        let mut chosen: Vec<&Line> = lines.iter().collect();
        chosen.sort_by(|a, b| change(b).total_cmp(&change(a)));
        chosen.truncate(MOST_CHANGED);
        let is_alone = lines.iter().all(|line| line.solver == lines[0].solver);
        let name = |line: &Line| match is_alone {
            true => line.group.to_owned(),
            false => format!("{}, {}", line.group, line.solver),
        };
        let greatest = highest(chosen.iter().flat_map(|line| &line.points));
        let figure = self.with_steps(
            cost,
            chosen.into_iter().map(|line| (name(line), line)).collect(),
            greatest,
        );
        let (name, title) = (
            format!("trend changes in {}", cost.noun()),
            format!("The greatest changes in {}", cost.noun()),
        );
        Figure { name, title, ..figure }
    }

    /// A line for each solver, and a sentence on what its latest run changed.
    fn pooled(&self, cost: Cost, sentences: &mut Vec<String>) -> Figure {
        let mut solvers: BTreeMap<&Solver, Vec<&Runs>> = BTreeMap::new();
        for (solver, runs) in self.data.groups.values().flatten() {
            solvers.entry(solver).or_default().extend((!runs.earlier.is_empty()).then_some(runs));
        }
        let mut series = Vec::new();
        for (solver, runs) in solvers.into_iter().take(MOST_LINES) {
            let mut points = relative_cost(cost, &runs);
            let [.., before, last] = &points[..] else { continue };
            let (latest, noun, name) = (last.y.value, cost.noun(), &solver.name);
            let ratio = text::number(latest / before.y.value);
            sentences.push(format!(
                "In its latest run, the {noun} of {name} was {ratio} times that of the run before."
            ));
            points.iter_mut().for_each(|point| point.y.value /= latest);
            series.push(Series::new(name, points));
        }
        let greatest = highest(series.iter().flat_map(|series| &series.points));
        self.figure(cost, format!("{} (ratio to the latest run)", cost.noun()), series, greatest)
    }

    fn greatest_step(&self, cost: Cost, lines: &[Line]) -> Option<String> {
        let steps = lines.iter().flat_map(|line| line.steps.iter().map(move |&at| (line, at)));
        let size = |&(line, at): &(&Line, usize)| factor(&line.points, at).ln().abs();
        let (line, at) = steps.max_by(|a, b| size(a).total_cmp(&size(b)))?;
        Some(format!(
            "The greatest step in {} is a factor of {} for {} on {}, at {}.",
            cost.noun(),
            text::number(factor(&line.points, at)),
            line.solver,
            line.group,
            self.name_of(&line.points[at])
        ))
    }

    /// Each with its date.
    fn step_rows(&self, cost: Cost, line: &Line) -> Vec<(usize, Vec<String>)> {
        let row = |&at: &usize| {
            let [before, after] = [at - 1, at].map(|at| self.name_of(&line.points[at]));
            let factor = text::number(factor(&line.points, at));
            let cells = [before, after, line.group, line.solver, cost.noun(), &factor];
            (line.points[at].x as usize, cells.map(str::to_owned).to_vec())
        };
        line.steps.iter().map(row).collect()
    }
}

/// Random formulas are pooled by logic and grid, as `compare` pools them.
fn name(group: &Group, data: &Data) -> String {
    let is_ambiguous = |same: &dyn Fn(&Group) -> bool| {
        data.groups.keys().any(|other| {
            same(other) && (&other.logic, &other.family) != (&group.logic, &group.family)
        })
    };
    let Group { logic, family, .. } = group;
    match group.source {
        Source::Random if is_ambiguous(&|it| it.source == Source::Random && it.logic == *logic) => {
            format!("{logic}, {family}")
        }
        Source::Random => logic.clone(),
        _ if is_ambiguous(&|other| other.family == *family) => format!("{family}, {logic}"),
        _ => family.clone(),
    }
}

/// The versions of other solvers if they are what changes, or else the commits, or else the dates.
fn names(data: &Data) -> (&'static str, Vec<String>) {
    let column = |pick: fn(&(String, String)) -> &String| -> Option<Vec<String>> {
        let names = data.dates.iter().map(|date| data.builds.get(date).map(pick).cloned());
        let names: Vec<String> =
            names.map(|name| name.filter(|name| !name.is_empty())).collect::<Option<_>>()?;
        (BTreeSet::from_iter(&names).len() > 1).then_some(names)
    };
    let builds = column(|build| &build.1).map(|names| ("version", names));
    builds.or_else(|| Some(("commit", column(|build| &build.0)?))).unwrap_or_else(|| {
        ("start of the run (UTC)", data.dates.iter().map(|date| day(date, &data.dates)).collect())
    })
}

/// The day, with the hour and minute if another run shares it.
fn day(date: &str, all: &[String]) -> String {
    let day = date.get(..10).unwrap_or("undated");
    let is_shared = all.iter().filter(|other| other.starts_with(day)).count() > 1;
    date.get(..16).filter(|_| is_shared).unwrap_or(day).replace('T', " ")
}

fn highest<'a>(points: impl Iterator<Item = &'a Mark>) -> f64 {
    points.map(|point| point.y.value).fold(0.0, f64::max)
}

fn factor(points: &[Mark], at: usize) -> f64 {
    points[at].y.value / points[at - 1].y.value
}

fn steps(cost: Cost, points: &[Mark]) -> Vec<usize> {
    let (least, window) = if cost.is_time() { (TIME_STEP, WINDOW) } else { (WORK_STEP, 1) };
    let level = |points: &[Mark]| median(points.iter().map(|point| point.y.value)).unwrap_or(1.0);
    let is_step = |&at: &usize| {
        let (before, after) =
            (&points[at.saturating_sub(window)..at], &points[at..points.len().min(at + window)]);
        let factors = [factor(points, at), level(after) / level(before)];
        factors.iter().all(|&factor| factor >= least)
            || factors.iter().all(|&factor| factor <= 1.0 / least)
    };
    (1..points.len()).filter(is_step).collect()
}

/// The cost at each date, relative to the first. Each formula is compared with its own last
/// decided run, so that one that joins or leaves makes no step.
fn relative_cost(cost: Cost, groups: &[&Runs]) -> Vec<Mark> {
    let mut dates: BTreeMap<u32, Vec<_>> = BTreeMap::new();
    for (group, runs) in groups.iter().enumerate() {
        for sample in runs.earlier.iter().chain(&runs.latest) {
            dates.entry(sample.date).or_default().push(((group, sample.formula), sample));
        }
    }
    // For each formula, what it cost when the line was at 1.
    let mut units: BTreeMap<(usize, u64), f64> = BTreeMap::new();
    let mut points = Vec::new();
    for (date, samples) in dates {
        let decided = samples.iter().filter_map(|&(formula, sample)| {
            Some((formula, cost.of(sample).filter(|cost| !cost.censored)?.value))
        });
        let decided: Vec<_> = decided.collect();
        let ratios =
            decided.iter().filter_map(|(formula, value)| Some(value / units.get(formula)?));
        let is_first = points.is_empty() && !decided.is_empty();
        let Some(level) = geometric_mean(ratios).or(is_first.then_some(1.0)) else { continue };
        units.extend(decided.iter().map(|&(formula, value)| (formula, value / level)));
        let timeouts = samples.iter().filter(|(_, sample)| sample.hit_limit).count();
        points.push(Mark { timeouts, ..Mark::plain(date.into(), level, decided.len()) });
    }
    points
}
