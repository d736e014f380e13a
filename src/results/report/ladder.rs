//! The section on scalable families, or on files: one plot each, with a line for each solver.

use std::collections::BTreeMap;

use super::measure::{MOST_LINES, line_figure};
use super::page::{Section, Table};
use super::{rates, text};
use crate::results::data::{Data, Runs, Sample, Solver};
use crate::results::fits::Fit;
use crate::results::measurement::Source;
use crate::results::variables::{Cost, Factor};

/// The section, and a table of how far each solver came.
pub(super) fn section(data: &Data, fits: &[Fit], source: Source) -> (Section, Table) {
    let mut figures = Vec::new();
    let (mut growths, mut rows) = (Vec::new(), Vec::new());
    for (group, solvers) in data.groups.iter().filter(|(group, _)| group.source == source) {
        let subject = data.title(group);
        let all = || solvers.values().flat_map(|runs| &runs.latest);
        let factor = Factor::of_ladder(all());
        let (time, lines) = (Cost::time_of(all()), lines(solvers));
        if factor.levels(&all().collect::<Vec<_>>()).len() > 1 {
            figures.push(line_figure(
                &subject,
                time,
                factor,
                &lines[..lines.len().min(MOST_LINES)],
            ));
        }
        for (solver, samples) in &lines {
            let own = fits.iter().filter(|fit| fit.group == group && fit.solver.name == *solver);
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
    let title = if source == Source::Family { "Scalable families" } else { "Files" };
    let header = ["Formulas", "Solver", "Decided", "Largest decided", "Growth of runtime"];
    (
        Section { title: title.to_owned(), figures, tables: vec![rates::table(growths)] },
        Table::new(title, &header, rows),
    )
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
