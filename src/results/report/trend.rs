//! The section on formulas that were measured at several dates.

use std::collections::BTreeMap;

use super::content::{Gallery, Section, Topic};
use crate::results::data::{Data, Runs, Solver};
use crate::results::plot::figure::{Axis, Body, Figure, Mark, Scale, Series};
use crate::results::plot::measure::MOST_LINES;
use crate::results::plot::text;
use crate::results::quantiles::geometric_mean;
use crate::results::variables::Cost;

/// The section, with a sentence for each solver on what its latest run changed.
pub(super) fn section(data: &Data) -> Section {
    let mut solvers: BTreeMap<&Solver, Vec<&Runs>> = BTreeMap::new();
    for (solver, runs) in
        data.groups.values().flatten().filter(|(_, runs)| !runs.earlier.is_empty())
    {
        solvers.entry(solver).or_default().push(runs);
    }
    let time = Cost::time_of(
        solvers.values().flatten().flat_map(|runs| runs.latest.iter().chain(&runs.earlier)),
    );
    let dates: Vec<String> = data.dates.iter().map(|date| label(date, &data.dates)).collect();
    let (mut figures, mut findings) = (Vec::new(), Vec::new());
    for cost in [Cost::Work, time] {
        let line = |(solver, runs): (&&Solver, &Vec<&Runs>)| {
            Series::new(&solver.name, relative_cost(cost, runs))
        };
        let series: Vec<Series> = solvers
            .iter()
            .map(line)
            .filter(|series| series.points.len() > 1)
            .take(MOST_LINES)
            .collect();
        for Series { name, points, .. } in &series {
            let [.., before, last] = &points[..] else { continue };
            let ratio = text::number(last.y.value / before.y.value);
            findings.push(format!(
                "In its latest run, the {} of {name} was {ratio} times that of the run before.",
                cost.noun()
            ));
        }
        figures.extend((!series.is_empty()).then(|| Figure {
            name: format!("trend {}", cost.noun()),
            title: format!("Trend of {}", cost.noun()),
            caption: "The geometric mean, over the formulas decided both then and in their latest run, of the ratio between the two.".to_owned(),
            x: Axis::new("start of the run (UTC)", Scale::Named(dates.clone())),
            y: Axis::new(format!("{} (ratio to the latest run)", cost.noun()), Scale::Linear),
            body: Body::Lines { series, limit: None },
        }));
    }
    Section {
        sentences: findings,
        galleries: vec![Gallery::large(figures)],
        ..Section::new(Topic::Trend)
    }
}

/// The day, with the hour and minute if another run shares it.
fn label(date: &str, all: &[String]) -> String {
    let day = date.get(..10).unwrap_or("undated");
    let is_shared = all.iter().filter(|other| other.starts_with(day)).count() > 1;
    date.get(..16).filter(|_| is_shared).unwrap_or(day).replace('T', " ")
}

fn relative_cost(cost: Cost, groups: &[&Runs]) -> Vec<Mark> {
    let mut by_date: BTreeMap<u32, (Vec<f64>, usize)> = BTreeMap::new();
    for runs in groups {
        for sample in runs.earlier.iter().chain(&runs.latest) {
            let (ratios, timeouts) = by_date.entry(sample.date).or_default();
            let latest = runs.find(sample.formula).and_then(|latest| cost.of(latest));
            let both =
                cost.of(sample).zip(latest).filter(|(then, now)| !then.censored && !now.censored);
            ratios.extend(both.map(|(then, now)| then.value / now.value));
            *timeouts += usize::from(sample.hit_limit);
        }
    }
    let mark = |(date, (ratios, timeouts)): (u32, (Vec<f64>, usize))| {
        let mean = geometric_mean(ratios.iter().copied())?;
        Some(Mark { timeouts, ..Mark::plain(f64::from(date), mean, ratios.len()) })
    };
    by_date.into_iter().filter_map(mark).collect()
}
