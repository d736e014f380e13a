//! The section on scalable families, or on files: one plot each, with a line for each solver.

use std::collections::BTreeMap;

use super::content::{Arrangement, Gallery, Section, Topic};
use super::table::Table;
use super::{headlines, rates, rivals};
use crate::results::data::{Data, Runs, Sample, Solver};
use crate::results::fits::Fit;
use crate::results::measurement::Source;
use crate::results::plot::measure::{MOST_LINES, line_figure};
use crate::results::plot::text;
use crate::results::variables::{Cost, Factor};

pub(super) fn section(data: &Data, fits: &[Fit], source: Source) -> Section {
    let gallery = |title: &str| Gallery {
        title: title.to_owned(),
        arrangement: Arrangement::Ladders,
        is_folded: false,
        panels: Vec::new(),
    };
    let mut galleries = [gallery("Runtime"), gallery("Work")];
    let mut named: BTreeMap<&Solver, Vec<_>> = BTreeMap::new();
    let (mut growths, mut rows) = (Vec::new(), Vec::new());
    for (group, solvers) in data.groups.iter().filter(|(group, _)| group.source == source) {
        let subject = data.title(group);
        let all = || solvers.values().flat_map(|runs| &runs.latest);
        let factor = Factor::of_ladder(all());
        let (time, lines) = (Cost::time_of(all()), lines(solvers));
        let samples: Vec<&Sample> = all().collect();
        for (cost, gallery) in [time, Cost::Work].into_iter().zip(&mut galleries) {
            let recorded = lines.iter().filter(|(_, samples)| cost.is_recorded(samples));
            let lines: Vec<_> = recorded.take(MOST_LINES).cloned().collect();
            if factor.varies(&samples) && !lines.is_empty() {
                gallery.panels.push((subject.clone(), line_figure(&subject, cost, factor, &lines)));
            }
        }
        for (solver, samples) in &lines {
            let own = fits.iter().filter(|fit| fit.group == group && fit.solver.name == *solver);
            for fit in own.clone().filter(|fit| fit.is_headline) {
                named.entry(fit.solver).or_default().push((subject.clone(), fit));
            }
            let summary =
                own.clone().find(|fit| fit.is_headline).map_or("–".to_owned(), rates::summary);
            rows.push(vec![
                subject.clone(),
                solver.clone(),
                decided(samples),
                reach(time, factor, samples),
                summary,
            ]);
            let name = |fit: &Fit| format!("{subject}: {} of {solver}", fit.question.cost.noun());
            growths.extend(own.map(|fit| (name(fit), &fit.growth)));
        }
    }
    let (topic, title) = if source == Source::Family {
        (Topic::Families, "Scalable families")
    } else {
        (Topic::Files, "Files")
    };
    let kind = if source == Source::Family { ["family", "families"] } else { ["set", "sets"] };
    let header = ["Formulas", "Solver", "Decided", "Largest decided", "Growth of runtime"];
    let laws = named.iter().map(|(solver, fits)| {
        let laws = headlines::laws("The growth of runtime", kind, fits);
        match named.len() {
            1 => laws,
            _ => format!("With {}: {laws}", rivals::in_words(&solver.name)),
        }
    });
    Section {
        topic,
        sentences: laws.collect(),
        galleries: galleries.into(),
        tables: vec![Table::new(title, &header, rows)],
        details: vec![rates::table(growths).about(title)],
    }
}

fn lines(solvers: &BTreeMap<Solver, Runs>) -> Vec<(String, Vec<&Sample>)> {
    solvers
        .iter()
        .map(|(solver, runs)| (solver.name.clone(), runs.latest.iter().collect()))
        .collect()
}

fn decided(samples: &[&Sample]) -> String {
    let decided = samples.iter().filter(|sample| sample.verdict.is_decided()).count();
    format!("{} of {}", text::count(decided), text::count(samples.len()))
}

fn reach(time: Cost, factor: Factor, samples: &[&Sample]) -> String {
    let decided = samples.iter().filter(|sample| sample.verdict.is_decided());
    let reached = decided.filter_map(|sample| Some((factor.of(sample)?, time.of(sample)?.value)));
    match reached.max_by(|a, b| a.0.total_cmp(&b.0)) {
        Some((x, seconds)) => {
            format!("{} = {}, in {}", factor.noun(), text::number(x), text::seconds(seconds))
        }
        None => "–".to_owned(),
    }
}
