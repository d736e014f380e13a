//! The figure of one column of measurements against another.

use std::collections::BTreeMap;
use std::hash::BuildHasher;
use std::path::PathBuf;
use std::str::FromStr;

use indexmap::IndexSet;

use super::figure::{Axis, Body, Figure, Mark, Scale, Series, Trace};
use super::measure::{self, WIDE};
use crate::base::verdict::VerdictKind;
use crate::results::data::Sample;
use crate::results::measurement::{self, COLUMNS, ReadError, Row, Source};
use crate::results::quantiles::{Distribution, Observation};
use crate::results::variables::{Cost, Factor, levels};

const MOST_SERIES: usize = 20;
/// More values of x are put into bins.
const MOST_POINTS: usize = 100;
/// The columns besides those of [`Cost`] that would have grown if a run had gone on.
const OTHER_COSTS: &str = "cpu_seconds solving_seconds peak_memory_bytes automaton_states saturations one_step_problems games";

#[derive(Debug, thiserror::Error)]
pub(crate) enum PlotError {
    #[error(transparent)]
    Read(#[from] ReadError),
    #[error("there is no column `{0}`; the columns are {columns}", columns = COLUMNS.join(", "))]
    NoColumn(String),
    #[error("write it as COLUMN=VALUE, such as logic=graded")]
    Condition,
    #[error("no row has `{1}` in the column `{0}`, whose values include {2}")]
    NoValue(&'static str, String, String),
    #[error("no row meets every condition and has values of both `{0}` and `{1}`")]
    NoRows(&'static str, &'static str),
    #[error("the column `{0}` holds `{1}`, but --y needs numbers or the column `verdict`")]
    NotNumbers(&'static str, String),
    #[error(
        "the column `{0}` has {1} values, but a figure can tell only {2} apart; choose some with --where"
    )]
    TooMany(&'static str, usize, usize),
}

/// A place in [`COLUMNS`].
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Column(usize);

impl FromStr for Column {
    type Err = PlotError;

    fn from_str(name: &str) -> Result<Self, PlotError> {
        let place = COLUMNS.iter().position(|column| column.eq_ignore_ascii_case(name.trim()));
        place.map(Self).ok_or_else(|| PlotError::NoColumn(measurement::plain_text(name)))
    }
}

impl Column {
    fn name(self) -> &'static str {
        COLUMNS[self.0]
    }

    /// Without the apostrophe that keeps a spreadsheet from running it.
    fn text(self, row: &Row) -> String {
        let cell = row.cell(self.0);
        cell.strip_prefix('\'').map(str::to_owned).unwrap_or(cell)
    }

    fn cost(self) -> Option<Cost> {
        let costs = [Cost::EngineTime, Cost::WallTime, Cost::Work, Cost::Nodes];
        costs.into_iter().find(|cost| cost.column() == self.name())
    }

    fn is_cost(self) -> bool {
        self.cost().is_some() || OTHER_COSTS.split(' ').any(|name| name == self.name())
    }

    fn label(self) -> String {
        let mut factors = [Factor::Size, Factor::Depth, Factor::Bits].into_iter();
        let factor = factors.find(|factor| factor.column() == self.name());
        let known = self
            .cost()
            .map(|cost| cost.axis().label)
            .or(factor.map(|factor| factor.label().to_owned()));
        let words = || {
            self.name()
                .replace("_seconds", " time (s)")
                .replace("_bytes", " (bytes)")
                .replace('_', " ")
        };
        known.unwrap_or_else(words)
    }
}

#[derive(Clone)]
pub(crate) struct Condition(Column, String);

impl FromStr for Condition {
    type Err = PlotError;

    fn from_str(text: &str) -> Result<Self, PlotError> {
        let (column, value) = text.split_once('=').ok_or(PlotError::Condition)?;
        Ok(Self(column.parse()?, measurement::plain_text(value.trim())))
    }
}

fn number(text: &str) -> Option<f64> {
    text.parse().ok().filter(|value| (0.0..1e300).contains(value))
}

fn is_same(a: &str, b: &str) -> bool {
    a.eq_ignore_ascii_case(b) || number(a).is_some_and(|a| number(b) == Some(a))
}

pub(crate) struct Request {
    pub(crate) x: Column,
    pub(crate) y: Column,
    pub(crate) by: Option<Column>,
    /// A row must meet one of the conditions on each column.
    pub(crate) conditions: Vec<Condition>,
}

/// A row that is plotted.
struct Entry {
    /// The same for all runs of one solver on one formula.
    subject: u64,
    sample: Sample,
    x: usize,
    series: usize,
    y: Option<Observation>,
    is_near_asked_size: bool,
}

/// The rows that are plotted, and the texts to which they point.
#[derive(Default)]
struct Rows {
    entries: Vec<Entry>,
    xs: IndexSet<String>,
    series: IndexSet<String>,
    dates: IndexSet<String>,
}

impl Request {
    pub(crate) fn figure(&self, files: &[PathBuf]) -> Result<Figure, PlotError> {
        let rows = self.read(files)?;
        let entries = rows.settled();
        let (mut x, places) = self.x_axis(&rows)?;
        // The sizes of random formulas scatter about those that were asked for.
        let is_asked =
            self.x.name() == "size" && entries.iter().all(|entry| entry.is_near_asked_size);
        let place = |entry: &Entry| if is_asked { entry.sample.n } else { Some(places[entry.x]) };
        let mut series: Vec<Series> = Vec::new();
        for number in in_order(&rows.series) {
            let own: Vec<&Entry> =
                entries.iter().copied().filter(|entry| entry.series == number).collect();
            let points = levels(&own, MOST_POINTS, place)
                .into_iter()
                .filter_map(|(x, entries)| self.mark(x, &entries));
            let trace =
                if matches!(x.scale, Scale::Named(_)) { Trace::Loose } else { Trace::Joined };
            series.push(Series {
                trace,
                ..Series::new(self.series_name(&rows.series[number]), points.collect())
            });
        }
        series.retain(|series| !series.points.is_empty());
        let samples: Vec<&Sample> = entries.iter().map(|entry| &entry.sample).collect();
        let is_recorded = |cost: Cost| {
            cost.is_recorded(&samples) || samples.iter().all(|sample| sample.hit_limit)
        };
        if series.is_empty() || !self.y.cost().is_none_or(is_recorded) {
            return Err(PlotError::NoRows(self.x.name(), self.y.name()));
        }
        if x.scale == Scale::Linear
            && self.x.name() != "alternation_depth"
            && measure::spans(&series, WIDE, |mark| mark.x)
        {
            x.scale = Scale::Logarithmic;
        }
        let y = match self.y.cost() {
            Some(cost) => cost.axis(),
            None if self.y.name() == "verdict" => measure::satisfiable_axis(),
            None if measure::spans(&series, WIDE, |mark| mark.y.value) => {
                Axis::new(self.y.label(), Scale::Logarithmic)
            }
            None => Axis::new(self.y.label(), Scale::Linear),
        };
        let limit = measure::time_limit(samples);
        let body = Body::Lines {
            series,
            limit: limit.filter(|_| self.y.cost().is_some_and(Cost::is_time)),
        };
        Ok(Figure { name: String::new(), title: String::new(), caption: String::new(), x, y, body })
    }

    fn series_name(&self, value: &str) -> String {
        let Some(by) = self.by else { return String::new() };
        let noun = if by.name() == "alternation_depth" {
            "depth".to_owned()
        } else {
            by.name().replace('_', " ")
        };
        match value {
            "" => format!("no {noun}"),
            _ if number(value).is_some() => format!("{noun} {value}"),
            _ => value.to_owned(),
        }
    }

    fn read(&self, files: &[PathBuf]) -> Result<Rows, PlotError> {
        let (mut rows, mut fault) = (Rows::default(), None);
        // For each condition, whether a row met it, and some values that did not.
        let mut seen = vec![(false, IndexSet::new()); self.conditions.len()];
        for file in files {
            measurement::read_file(file, |row, _| {
                let mut met: BTreeMap<Column, bool> = BTreeMap::new();
                for (Condition(column, wanted), (was_met, others)) in
                    self.conditions.iter().zip(&mut seen)
                {
                    let value = column.text(row);
                    let is_met = is_same(&value, wanted);
                    *met.entry(*column).or_default() |= is_met;
                    *was_met |= is_met;
                    if others.len() < MOST_SERIES {
                        others.insert(format!("`{value}`"));
                    }
                }
                if met.values().all(|&is_met| is_met) {
                    fault = fault.take().or(self.add(&mut rows, row).err());
                }
            })?;
        }
        if let Some((Condition(column, wanted), (_, others))) =
            self.conditions.iter().zip(seen).find(|(_, (was_met, _))| !was_met)
        {
            return Err(PlotError::NoValue(
                column.name(),
                wanted.clone(),
                Vec::from_iter(others).join(", "),
            ));
        }
        match (fault, self.by) {
            (Some(error), _) => Err(error),
            (_, Some(by)) if rows.series.len() > MOST_SERIES => {
                Err(PlotError::TooMany(by.name(), rows.series.len(), MOST_SERIES))
            }
            _ => Ok(rows),
        }
    }

    fn add(&self, rows: &mut Rows, row: &Row) -> Result<(), PlotError> {
        let x = self.x.text(row);
        if x.is_empty() {
            return Ok(());
        }
        let sample = Sample::new(row, rows.dates.insert_full(row.started.clone()).0 as u32);
        let y = self.observation(row, &sample)?;
        let series = rows.series.insert_full(self.by.map(|by| by.text(row)).unwrap_or_default()).0;
        let x = rows.xs.insert_full(x).0;
        // A time differs between repetitions without making them different runs.
        let setting = (!self.x.is_cost()).then_some(x);
        let subject =
            (series, setting, sample.formula, &row.logic, &row.family, &row.shape, &row.solver);
        let subject = rows.xs.hasher().hash_one(subject);
        let is_near = |(asked, size): (f64, f32)| (0.5..2.0).contains(&(f64::from(size) / asked));
        let is_near_asked_size =
            row.source == Source::Random && sample.n.zip(sample.size).is_some_and(is_near);
        rows.entries.push(Entry { subject, sample, x, series, y, is_near_asked_size });
        Ok(())
    }

    fn observation(&self, row: &Row, sample: &Sample) -> Result<Option<Observation>, PlotError> {
        let text = self.y.text(row);
        let value = number(&text);
        if value.is_none() && !text.is_empty() && self.y.name() != "verdict" {
            return Err(PlotError::NotNumbers(self.y.name(), text));
        }
        Ok(match self.y.cost() {
            // A count is read from its cell, which is more exact than the sample.
            Some(cost) if !cost.is_time() => cost
                .of(sample)
                .map(|y| Observation { value: value.unwrap_or(0.0).max(y.value.min(1.0)), ..y }),
            Some(cost) => cost.of(sample),
            None if self.y.is_cost() => {
                let value = value
                    .or(sample.hit_limit.then_some(0.0))
                    .filter(|_| row.verdict != VerdictKind::Error);
                value.map(|value| Observation { value, censored: !row.verdict.is_decided() })
            }
            None => value.map(Observation::exact),
        })
    }

    /// The axis, and the place on it of each value of x.
    fn x_axis(&self, rows: &Rows) -> Result<(Axis, Vec<f64>), PlotError> {
        if let Some(places) = rows.xs.iter().map(|x| number(x)).collect() {
            return Ok((
                Axis { is_chosen: true, ..Axis::new(self.x.label(), Scale::Linear) },
                places,
            ));
        }
        if rows.xs.len() > MOST_POINTS {
            return Err(PlotError::TooMany(self.x.name(), rows.xs.len(), MOST_POINTS));
        }
        let names = in_order(&rows.xs).into_iter().map(|x| rows.xs[x].clone()).collect();
        let places = ranks(&rows.xs).into_iter().map(|rank| rank as f64).collect();
        Ok((Axis::new(self.x.label(), Scale::Named(names)), places))
    }

    fn mark(&self, x: f64, entries: &[&Entry]) -> Option<Mark> {
        let samples: Vec<&Sample> = entries.iter().map(|entry| &entry.sample).collect();
        if self.y.name() == "verdict" {
            return measure::satisfiable(x, &samples);
        }
        let values = entries.iter().filter_map(|entry| entry.y);
        let is_time = self.y.cost().is_some_and(Cost::is_time);
        let values = if is_time {
            Distribution::new(values)
        } else {
            Distribution::censored_last(values.collect())
        };
        Some(Mark::summary(x, &values?, samples.iter().filter(|sample| sample.hit_limit).count()))
    }
}

impl Rows {
    /// Of each subject's latest runs, the median one.
    fn settled(&self) -> Vec<&Entry> {
        let dates = ranks(&self.dates);
        let mut entries: Vec<&Entry> = self.entries.iter().collect();
        entries.sort_by_key(|entry| {
            (
                entry.subject,
                std::cmp::Reverse(dates[entry.sample.date as usize]),
                entry.sample.effort(),
            )
        });
        let subjects = entries.chunk_by(|a, b| a.subject == b.subject);
        let latest =
            subjects.filter_map(|runs| runs.chunk_by(|a, b| a.sample.date == b.sample.date).next());
        latest.map(|repetitions| repetitions[(repetitions.len() - 1) / 2]).collect()
    }
}

/// The places of the texts, with numbers in ascending order, then logics in theirs, and then other words.
fn in_order(texts: &IndexSet<String>) -> Vec<usize> {
    let logic = |text: &str| {
        crate::Logic::ALL.iter().position(|logic| logic.name() == text).unwrap_or(usize::MAX)
    };
    let mut order: Vec<usize> = (0..texts.len()).collect();
    order.sort_by_key(|&i| {
        (number(&texts[i]).map_or(u64::MAX, f64::to_bits), logic(&texts[i]), &texts[i])
    });
    order
}

/// For each text, its place in [`in_order`].
fn ranks(texts: &IndexSet<String>) -> Vec<usize> {
    let mut ranks = vec![0; texts.len()];
    in_order(texts).into_iter().enumerate().for_each(|(rank, text)| ranks[text] = rank);
    ranks
}
