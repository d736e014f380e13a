//! The section that sets solvers against each other: cactus plots, scatter plots and ratios.

use std::collections::BTreeMap;

use super::content::{Gallery, Section, Topic};
use super::table::Table;
use crate::results::data::{Data, Group, Runs, Sample, Solver};
use crate::results::measurement::Source;
use crate::results::plot::figure::{Axis, Body, Figure, Mark, Scale, Series};
use crate::results::plot::measure::MOST_LINES;
use crate::results::plot::text;
use crate::results::quantiles::{Observation, geometric_mean};
use crate::results::variables::Cost;

/// A curve has at most about this many points.
const CURVE_POINTS: usize = 200;
/// A scatter plot has one mark for all the formulas in a square of this many to an axis.
const SCATTER_CELLS: f64 = 60.0;

/// Groups that the same solvers ran.
type Field<'a> = Vec<(&'a Group, &'a BTreeMap<Solver, Runs>)>;

pub(super) fn subject(source: Source) -> &'static str {
    match source {
        Source::Random => "random formulas",
        Source::Family => "scalable families",
        Source::File => "files",
    }
}

/// A solver in a sentence, where `fast` and `paper` alone would read as ordinary words.
pub(super) fn in_words(name: &str) -> String {
    match name {
        "fast" | "paper" | "paper-final" => format!("the {name} engine"),
        _ => name.to_owned(),
    }
}

/// The section, with a sentence for each solver that ran beside the first, and the cactus plots of
/// solvers that ran alone.
pub(super) fn section(data: &Data) -> (Section, Vec<Figure>) {
    let mut fields: BTreeMap<(Source, Vec<&Solver>), Field> = BTreeMap::new();
    for (group, solvers) in &data.groups {
        fields.entry((group.source, solvers.keys().collect())).or_default().push((group, solvers));
    }
    let (mut section, mut figures, mut unshown) =
        (Section::new(Topic::Solvers), Vec::new(), Vec::new());
    for ((source, solvers), field) in &fields {
        let subject = subject(*source);
        let time = Cost::time_of(
            field.iter().flat_map(|(_, solvers)| solvers.values()).flat_map(|runs| &runs.latest),
        );
        let cactus = cactus(subject, time, solvers, field);
        if solvers.len() > 1 { &mut figures } else { &mut unshown }.push(cactus);
        for &other in &solvers[1..] {
            let duel = Duel { time, first: solvers[0], other };
            let (table, finding) = duel.ratios(data, subject, field);
            figures.push(duel.scatter(subject, field));
            section.tables.push(table);
            section.sentences.push(finding);
        }
    }
    section.galleries.push(Gallery::large(figures));
    (section, unshown)
}

fn decided<'a>(
    field: &'a [(&Group, &BTreeMap<Solver, Runs>)],
    solver: &'a Solver,
) -> impl Iterator<Item = &'a Sample> {
    field
        .iter()
        .flat_map(|(_, solvers)| &solvers[solver].latest)
        .filter(|sample| sample.verdict.is_decided())
}

/// Such as "80 of 95". Solvers that climb do not run the same number of formulas.
fn score(field: &[(&Group, &BTreeMap<Solver, Runs>)], solver: &Solver) -> String {
    let runs = field.iter().map(|(_, solvers)| solvers[solver].latest.len()).sum();
    format!("{} of {}", text::count(decided(field, solver).count()), text::count(runs))
}

fn cactus(subject: &str, time: Cost, solvers: &[&Solver], field: &Field) -> Figure {
    let curve = |solver: &&Solver| {
        let mut times: Vec<f64> =
            decided(field, solver).filter_map(|sample| Some(time.of(sample)?.value)).collect();
        times.sort_by(f64::total_cmp);
        let stride = times.len().div_ceil(CURVE_POINTS);
        // The steep end of the curve keeps every point.
        let kept = times
            .iter()
            .enumerate()
            .filter(|(rank, _)| rank % stride == 0 || times.len() - rank < 30);
        let points =
            kept.map(|(rank, &seconds)| Mark::plain((rank + 1) as f64, seconds, 1)).collect();
        Series::new(format!("{} ({})", solver.name, score(field, solver)), points)
    };
    Figure {
        name: format!("cactus {subject}"),
        title: format!("Cactus plot: {subject}"),
        caption: format!(
            "Each solver's decided formulas in order of runtime, and in the legend how many they are of those that it ran. Lower and further right is better. {}",
            time.remark()
        ),
        x: Axis::new("formulas decided (count)", Scale::Linear),
        y: time.axis(),
        body: Body::Curves(solvers.iter().take(MOST_LINES).map(curve).collect()),
    }
}

struct Duel<'a> {
    time: Cost,
    first: &'a Solver,
    other: &'a Solver,
}

impl Duel<'_> {
    /// The times of both on each formula that both ran, and the first one's sample.
    fn pairs<'a>(
        &'a self,
        solvers: &'a BTreeMap<Solver, Runs>,
    ) -> impl Iterator<Item = (Observation, Observation, &'a Sample)> {
        solvers[self.first].latest.iter().filter_map(|sample| {
            Some((
                self.time.of(sample)?,
                self.time.of(solvers[self.other].find(sample.formula)?)?,
                sample,
            ))
        })
    }

    fn scatter(&self, subject: &str, field: &Field) -> Figure {
        let pairs = || field.iter().flat_map(|(_, solvers)| self.pairs(solvers));
        let logarithms = || pairs().flat_map(|(x, y, _)| [x.value.ln(), y.value.ln()]);
        let span = (logarithms().fold(f64::MIN, f64::max) - logarithms().fold(f64::MAX, f64::min))
            .max(1.0);
        let cell = |time: Observation| (time.value.ln() / span * SCATTER_CELLS) as i64;
        let mut cells = [BTreeMap::new(), BTreeMap::new()];
        for (x, y, sample) in pairs() {
            let stopped = usize::from(x.censored || y.censored);
            let mark = cells[stopped]
                .entry((cell(x), cell(y)))
                .or_insert(Mark { y, ..Mark::plain(x.value, 0.0, 0) });
            mark.runs += 1;
            mark.listed.extend(sample.listed);
            mark.timeouts += stopped;
        }
        let series = ["both decided", "undecided"]
            .into_iter()
            .zip(cells)
            .filter(|(_, cells)| !cells.is_empty());
        let series = series.map(|(name, cells)| Series::new(name, cells.into_values().collect()));
        let axis = |solver: &Solver| {
            Axis::new(format!("{}: {}", solver.name, self.time.axis().label), Scale::Logarithmic)
        };
        let (first, other) = (&self.first.name, &self.other.name);
        Figure {
            name: format!("scatter {subject} {other}"),
            title: format!("{other} against {first}: {subject}"),
            caption: format!(
                "Above the diagonal, {} is faster. Formulas that nearly coincide share a mark. A cross is a formula that one left undecided, at the time when it stopped.",
                in_words(first)
            ),
            x: axis(self.first),
            y: axis(self.other),
            body: Body::Scatter(series.collect()),
        }
    }

    fn ratios(&self, data: &Data, subject: &str, field: &Field) -> (Table, String) {
        let (first, other) = (&self.first.name, &self.other.name);
        let show = |ratio: Option<f64>| {
            ratio.map_or("–".to_owned(), |ratio| format!("×{}", text::number(ratio)))
        };
        let (mut rows, mut all, mut hardest) = (Vec::new(), Vec::new(), Vec::new());
        for entry @ (group, solvers) in field {
            let both = self.pairs(solvers).filter(|(x, y, _)| !x.censored && !y.censored);
            let ratios: Vec<(f64, f64)> = both
                .map(|(x, y, sample)| {
                    (sample.n.or(sample.size.map(f64::from)).unwrap_or(0.0), y.value / x.value)
                })
                .collect();
            let largest = ratios.iter().map(|&(n, _)| n).fold(0.0, f64::max);
            let at_largest = geometric_mean(
                ratios.iter().filter(|&&(n, _)| n == largest).map(|&(_, ratio)| ratio),
            );
            let mean = geometric_mean(ratios.iter().map(|&(_, ratio)| ratio));
            let [ours, theirs] = [self.first, self.other].map(|solver| score(&[*entry], solver));
            let largest = at_largest.map(|_| text::number(largest)).unwrap_or_default();
            rows.push(vec![data.title(group), ours, theirs, show(mean), largest, show(at_largest)]);
            all.extend(ratios.iter().map(|&(_, ratio)| ratio));
            hardest.extend(at_largest);
        }
        let common: Vec<[&Sample; 2]> = field
            .iter()
            .flat_map(|(_, solvers)| {
                let ours = solvers[self.first].latest.iter();
                ours.filter_map(|sample| Some([sample, solvers[self.other].find(sample.formula)?]))
            })
            .collect();
        let [ours, theirs] = [0, 1].map(|side| {
            text::count(common.iter().filter(|pair| pair[side].verdict.is_decided()).count())
        });
        let [we, they] = [first, other].map(|name| in_words(name));
        let mut finding = format!(
            "On {subject}, both solvers ran {}: {we} decided {ours}, and {they} {theirs}.",
            text::count(common.len())
        );
        if let (Some(all), Some(hardest)) = (geometric_mean(all), geometric_mean(hardest)) {
            let [all, hardest] = [all, hardest].map(text::number);
            finding += &format!(
                " Where both did, {they} took {all} times as long in the geometric mean, and {hardest} times on the largest of each group."
            );
        }
        let header = [
            "Formulas",
            &format!("Decided by {first}"),
            &format!("By {other}"),
            "Mean ratio",
            "Largest that both decided",
            "Ratio there",
        ];
        let table =
            Table::new(&format!("Time of {other} over time of {first}: {subject}"), &header, rows);
        (table.with_note(self.time.remark()), finding)
    }
}
