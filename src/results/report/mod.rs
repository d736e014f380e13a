//! From CSV files alone to one HTML page, with each plot also as SVG, PNG and CSV.

mod text;

mod data;
mod growth;

mod figure;

mod axis;
mod canvas;
mod draw;
mod font;
mod page;

mod measure;
mod rates;

mod bounds;
mod grid;
mod ladder;
mod rivals;
mod tally;
mod trend;

use std::collections::HashSet;
use std::path::{Path, PathBuf};
use std::{fs, io};

use super::measurement::{ReadError, Source};
use crate::system::{files, parallel};
use data::{Data, Sample};
use figure::Figure;
use page::{Drawn, Page, Section, Table};

#[derive(Debug, thiserror::Error)]
pub(crate) enum ReportError {
    #[error(transparent)]
    Read(#[from] ReadError),
    #[error("there are no rows to report on")]
    NoRows,
    #[error("column `started`: `{0}` cannot be put in order; write it like 2026-01-31T04:00:00Z")]
    Date(String),
    #[error("cannot create {path}: {1}", path = .0.display())]
    Folder(PathBuf, io::Error),
    #[error(transparent)]
    Write(#[from] io::Error),
}

/// Writes the report into a folder, and returns the path of its page.
pub(crate) fn write(sources: &[PathBuf], folder: &Path) -> Result<PathBuf, ReportError> {
    let page = compose(&Data::load(sources)?);
    let plots = folder.join("plots");
    fs::create_dir_all(&plots).map_err(|error| ReportError::Folder(plots.clone(), error))?;
    let mut taken = HashSet::new();
    let named: Vec<(&Figure, String)> =
        page.figures().map(|figure| (figure, stem(&figure.name, &mut taken))).collect();
    let drawn = parallel::try_map(&named, parallel::cores(), |(figure, stem)| {
        write_figure(figure, stem, &plots)
    })?;
    let index = folder.join("index.html");
    files::replace(&index, page.html(&drawn))?;
    Ok(index)
}

fn compose(data: &Data) -> Page {
    let (mut sections, mut tables) = grids(data);
    for source in [Source::Family, Source::File] {
        let (section, table) = ladder::section(data, source);
        sections.push(section);
        tables.push(table);
    }
    tables.push(tally::verdicts(data));
    let (rivals, rivals_findings) = rivals::section(data);
    let (trend, trend_findings) = trend::section(data);
    sections.insert(0, trend);
    sections.push(rivals);
    sections.retain(|section| !section.figures.is_empty());
    let method = Table::new("Fits", &[], vec![vec![rates::METHOD.to_owned()]]);
    sections.push(Section {
        title: "Method".to_owned(),
        figures: Vec::new(),
        tables: vec![tally::provenance(data), method],
    });
    let findings = [tally::findings(data), trend_findings, rivals_findings].concat();
    Page { alerts: tally::alerts(data), findings, tables, sections }
}

/// A section for each solver on each kind of random formula, and the tables that sum them up.
fn grids(data: &Data) -> (Vec<Section>, Vec<Table>) {
    let random = data.latest().filter(|(group, ..)| group.source == Source::Random);
    let subjects = random.map(|(group, solver, samples)| match data.groups[group].len() {
        1 => (data.title(group), samples),
        _ => (format!("{}, {}", data.title(group), solver.name), samples),
    });
    let studied = parallel::map(&subjects.collect::<Vec<_>>(), |(subject, samples)| {
        let samples: Vec<&Sample> = samples.iter().collect();
        let (section, growth) = grid::section(subject, &samples);
        (section, [vec![subject.clone()], growth].concat(), bounds::row(subject, &samples))
    });
    let (sections, mut growth, bounds): (Vec<_>, Vec<Vec<String>>, Vec<_>) =
        studied.into_iter().collect();
    if growth.iter().all(|row| row[3] == rates::NOT_VARIED) {
        growth.iter_mut().for_each(|row| row.truncate(3));
    }
    let header = ["Formulas", "With size", "With alternation depth", "With the size of numbers"];
    let growth = Table::new("How the median runtime on random formulas grows", &header, growth).with_note(
        "With the degree or factor, its 95% bootstrap interval. Flat means within a factor of 2. \
         Each section has the fits of work and nodes, and those at each depth.",
    );
    (sections, vec![growth, bounds::table(bounds.into_iter().flatten().collect())])
}

/// A file name that is safe everywhere and not yet taken.
fn stem(name: &str, taken: &mut HashSet<String>) -> String {
    let words = name.split(|c: char| !c.is_ascii_alphanumeric()).filter(|word| !word.is_empty());
    let mut base = words.collect::<Vec<_>>().join("-").to_ascii_lowercase();
    base.truncate(100);
    let mut candidates =
        (1..).map(|copy| if copy == 1 { base.clone() } else { format!("{base}-{copy}") });
    candidates.find(|stem| taken.insert(stem.clone())).unwrap_or_default()
}

fn write_figure(figure: &Figure, stem: &str, plots: &Path) -> io::Result<Drawn> {
    let svg = canvas::svg(figure);
    files::replace(&plots.join(format!("{stem}.svg")), &svg)?;
    files::replace(&plots.join(format!("{stem}.png")), canvas::png(figure)?)?;
    files::replace(&plots.join(format!("{stem}.csv")), figure.numbers()?)?;
    Ok(Drawn { stem: stem.to_owned(), svg })
}
