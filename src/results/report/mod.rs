//! From CSV files alone to one HTML page, with each plot also as SVG, PNG and CSV, and the fits as CSV.

mod text;

mod figure;

mod axis;
mod canvas;
mod draw;
mod font;
mod page;

mod measure;
mod rates;

mod bounds;
mod cells;
mod grid;
mod ladder;
mod rivals;
mod tally;
mod trend;

use std::collections::HashSet;
use std::path::{Path, PathBuf};
use std::{fs, io};

use super::data::{Data, DataError};
use super::fits::{self, Design, Fit};
use super::measurement::Source;
use crate::system::{files, parallel};
use figure::Figure;
use page::{Drawn, Page, Section, Table};

#[derive(Debug, thiserror::Error)]
pub(crate) enum ReportError {
    #[error(transparent)]
    Data(#[from] DataError),
    #[error("cannot create {path}: {1}", path = .0.display())]
    Folder(PathBuf, io::Error),
    #[error(transparent)]
    Write(#[from] io::Error),
}

/// Writes the report into a folder, and returns the path of its page.
pub(crate) fn write(sources: &[PathBuf], folder: &Path) -> Result<PathBuf, ReportError> {
    let data = Data::load(sources)?;
    let fits = fits::all(&data);
    let page = compose(&data, &fits);
    let plots = folder.join("plots");
    fs::create_dir_all(&plots).map_err(|error| ReportError::Folder(plots.clone(), error))?;
    files::replace(&folder.join("fits.csv"), fits::table(&data, &fits)?)?;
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

fn compose(data: &Data, fits: &[Fit]) -> Page {
    let (mut sections, mut tables) = grids(data, fits);
    for source in [Source::Family, Source::File] {
        let (section, table) = ladder::section(data, fits, source);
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
fn grids(data: &Data, fits: &[Fit]) -> (Vec<Section>, Vec<Table>) {
    let random: Vec<_> =
        data.latest().filter(|(group, ..)| group.source == Source::Random).collect();
    let studied = parallel::map(&random, |&(group, solver, samples)| {
        let subject = match data.groups[group].len() {
            1 => data.title(group),
            _ => format!("{}, {}", data.title(group), solver.name),
        };
        let design = Design::new(group, samples);
        let own = fits.iter().filter(|fit| fit.group == group && fit.solver == solver);
        let headlines = own.clone().filter(|fit| fit.is_headline);
        let headlines: Vec<_> = headlines.map(|fit| rates::headline(&subject, fit)).collect();
        let mut section = grid::section(&subject, &design);
        section.tables.push(rates::table(own.map(|fit| (rates::question(fit), &fit.growth))));
        (section, headlines, bounds::row(&subject, &design.all))
    });
    let (sections, headlines, bounds): (Vec<_>, Vec<_>, Vec<_>) = studied.into_iter().collect();
    let bounds = bounds::table(bounds.into_iter().flatten().collect());
    (sections, vec![rates::headlines(headlines.concat()), bounds])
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
