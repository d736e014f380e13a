//! From CSV files alone to one HTML page, with its plots, its tables and its fits also as files.

mod content;
mod table;

mod page;
mod runs;

mod rates;

mod bounds;
mod cells;
mod grid;
mod headlines;
mod ladder;
mod overlay;
mod rivals;
mod tally;
mod transition;
mod trend;

mod compose;

use std::collections::HashSet;
use std::path::{Path, PathBuf};
use std::{fs, io};

use super::data::{Data, DataError};
use super::fits;
use super::plot::figure::Figure;
use super::plot::{Format, Frame};
use crate::system::process::Sweeper;
use crate::system::{files, parallel};

/// In millimetres.
const PAGE_WIDTH: f64 = 122.0;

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
    sources.iter().for_each(|source| files::protect(source));
    let data = Data::load(sources)?;
    let fits = fits::all(&data);
    let mut page = compose::page(&data, &fits);
    let [plots, tables] = ["plots", "tables"].map(|name| folder.join(name));
    for folder in [&plots, &tables] {
        fs::create_dir_all(folder).map_err(|error| ReportError::Folder(folder.clone(), error))?;
    }
    // Without it the report is still right.
    let _sweeper = Sweeper::over(&[folder, &plots, &tables]);
    files::replace(&folder.join("fits.csv"), fits::table(&data, &fits)?)?;
    let mut taken = HashSet::new();
    for table in page.tables() {
        table.name = stem(&table.name, &mut taken);
        files::replace(&tables.join(format!("{}.tex", table.name)), table.latex())?;
    }
    taken.clear();
    page.figures().for_each(|figure| figure.name = stem(&figure.name, &mut taken));
    let figures: Vec<&mut Figure> = page.figures().collect();
    parallel::try_map(&figures, parallel::cores(), |figure| write_figure(figure, &plots))?;
    let index = folder.join("index.html");
    files::replace(&index, page::html(&page, &runs::html(&data)))?;
    Ok(index)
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

fn write_figure(figure: &Figure, plots: &Path) -> io::Result<()> {
    Format::of(figure).try_for_each(|format| {
        let frame =
            if format == Format::Pgfplots { Frame::on_paper(PAGE_WIDTH) } else { Frame::SCREEN };
        let path = plots.join(&figure.name).with_extension(format.extension());
        files::replace(&path, format.file(figure, frame)?)
    })
}
