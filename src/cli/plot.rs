//! `mulab plot`

use std::path::PathBuf;

use super::{CommandResult, Status};
use crate::results::plot::columns::{Column, Condition, Request};
use crate::results::plot::{Format, Frame};
use crate::system::files;

#[derive(clap::Args)]
#[command(after_help = "Examples:
  mulab plot run.csv --x size --y work --by logic --where shape=clausal --out size.svg
  mulab plot run.csv --x density --y verdict --width 60mm --out transition.tex")]
pub(super) struct Arguments {
    /// Files that `bench` or `run` wrote
    #[arg(required = true, value_name = "X.csv")]
    files: Vec<PathBuf>,
    /// The column along the horizontal axis
    #[arg(long, value_name = "COLUMN")]
    x: Column,
    /// The column whose median and quartiles are drawn; `verdict` gives the satisfiable share
    #[arg(long, value_name = "COLUMN")]
    y: Column,
    /// Draw a line for each value of this column
    #[arg(long, value_name = "COLUMN")]
    by: Option<Column>,
    /// Keep only the rows with this value; several values of one column are alternatives
    #[arg(long = "where", value_name = "COLUMN=VALUE")]
    conditions: Vec<Condition>,
    /// The width on paper, in mm, cm, in or pt; text is 8 points at every width
    #[arg(long, default_value = "122mm", value_parser = millimetres)]
    width: f64,
    /// The figure: .svg, .png, .tex for pgfplots, or .csv for its numbers
    #[arg(long, short, value_name = "FILE")]
    out: PathBuf,
}

fn millimetres(text: &str) -> Result<f64, &'static str> {
    let units = [("mm", 1.0), ("cm", 10.0), ("in", 25.4), ("pt", 25.4 / 72.27)];
    let read = |(unit, size): (&str, f64)| {
        Some(text.strip_suffix(unit)?.trim().parse::<f64>().ok()? * size)
    };
    let width = units.into_iter().find_map(read).filter(|width| (40.0..=400.0).contains(width));
    width.ok_or("give a length from 40mm to 400mm, in mm, cm, in or pt")
}

pub(super) fn run(arguments: Arguments) -> CommandResult {
    let Arguments { files: sources, x, y, by, conditions, width, out } = arguments;
    let extension = out.extension().unwrap_or_default();
    let format =
        Format::ALL.into_iter().find(|format| extension.eq_ignore_ascii_case(format.extension()));
    let format = format.ok_or_else(|| {
        format!("{}: the name must end in .svg, .png, .tex or .csv", out.display())
    })?;
    files::check_output(&out, "the figure", sources.iter().map(PathBuf::as_path))?;
    let figure = Request { x, y, by, conditions }.figure(&sources)?;
    files::replace(&out, format.file(&figure, Frame::on_paper(width))?)?;
    Ok(Status::Done)
}
