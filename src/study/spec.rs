//! A study as its TOML file states it. Every table refuses keys that it does not know.

use std::collections::BTreeMap;
use std::num::{NonZeroU32, NonZeroU64};
use std::path::{Path, PathBuf};
use std::time::Duration;

use mulab_generators::{Family, Fragment, Shape};
use serde::{Deserialize, Deserializer};

use super::numbers::{Decimal, Densities, Numbers, Seeds, Work};
use super::{StudyError, at, read_text, refuse};
use crate::study::engine_name::EngineName;
use crate::system::process::ExternalSolver;
pub(super) use crate::system::process::external::settings::Named;

/// The version of the format of study files.
const FORMAT: u32 = 1;

#[derive(Debug, Default, Deserialize)]
#[serde(deny_unknown_fields, default)]
pub(crate) struct Study {
    #[serde(rename = "format")]
    _format: u32,
    pub(super) engines: Option<Vec<Named<EngineName>>>,
    pub(super) repetitions: Option<NonZeroU32>,
    pub(super) cross_check: bool,
    pub(super) timeout: Option<Seconds>,
    pub(super) work_limit: Option<Work>,
    pub(super) memory_mib: Option<NonZeroU64>,
    pub(super) random: Vec<Grid>,
    pub(super) families: Vec<Families>,
    pub(super) files: Vec<Files>,
    pub(super) solvers: Vec<ExternalSolver>,
    /// A time limit from the command line, which outweighs all others.
    #[serde(skip)]
    pub(super) forced_timeout: Option<Duration>,
}

/// `[[random]]`: every combination of the values.
#[derive(Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Grid {
    pub(super) name: Option<String>,
    pub(super) logics: Vec<Named<mulab_generators::Logic>>,
    pub(super) sizes: Option<Numbers>,
    pub(super) depths: Numbers,
    pub(super) seeds: Seeds,
    pub(super) shapes: Option<Vec<Named<Shape>>>,
    pub(super) fragments: Option<Vec<Named<Fragment>>>,
    pub(super) number_bits: Option<Numbers>,
    pub(super) degree: Option<Numbers>,
    pub(super) densities: Option<Densities>,
    pub(super) atoms: Option<Numbers>,
    pub(super) labels: Option<Numbers>,
    pub(super) agents: Option<Numbers>,
    pub(super) weights: Option<OneOrMany<BTreeMap<String, u16>>>,
    pub(super) swarm: Option<OneOrMany<bool>>,
    pub(super) assumptions: Option<Numbers>,
    /// One list, of the logics of the labels in turn.
    #[serde(default)]
    pub(super) label_logics: Vec<Named<mulab_generators::Logic>>,
    pub(super) congruences: Option<OneOrMany<bool>>,
    #[serde(default)]
    pub(super) climb: bool,
    pub(super) find_density: Option<DensitySearch>,
    pub(super) sample: Option<Sampling>,
    pub(super) solvers: Option<Vec<String>>,
    pub(super) timeout: Option<Seconds>,
    pub(super) work_limit: Option<Work>,
}

/// `find_density`: the interval in which half the formulas turn unsatisfiable.
#[derive(Clone, Copy, Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct DensitySearch {
    pub(super) from: Decimal,
    pub(super) to: Decimal,
    /// How often the interval is halved.
    #[serde(default = "usual_steps")]
    pub(super) steps: u8,
}

fn usual_steps() -> u8 {
    6
}

/// `sample`: when a cell has enough formulas.
#[derive(Clone, Copy, Debug, Deserialize)]
#[serde(deny_unknown_fields, default)]
pub(super) struct Sampling {
    /// The factor between the ends of the quantile's 95% interval.
    pub(super) width: f64,
    pub(super) quantile: f64,
    pub(super) most_seeds: usize,
    pub(super) most_work: Option<Work>,
    pub(super) most_seconds: Option<Seconds>,
}

impl Default for Sampling {
    fn default() -> Self {
        Self { width: 2.0, quantile: 0.5, most_seeds: 1000, most_work: None, most_seconds: None }
    }
}

/// `[[families]]`
#[derive(Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Families {
    pub(super) names: Vec<Named<Family>>,
    pub(super) n: Numbers,
    pub(super) verdicts: Option<Vec<Named<mulab_generators::Verdict>>>,
    #[serde(default)]
    pub(super) climb: bool,
    pub(super) solvers: Option<Vec<String>>,
    pub(super) timeout: Option<Seconds>,
    pub(super) work_limit: Option<Work>,
}

/// `[[files]]`: a file, or a folder with all that is below it.
#[derive(Debug, Default, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Files {
    pub(super) path: PathBuf,
    pub(super) syntax: Option<String>,
    pub(super) logic: Option<Named<crate::Logic>>,
    /// Whether each line is a formula.
    #[serde(default)]
    pub(super) lines: bool,
    /// A table of known verdicts.
    pub(super) verdicts: Option<PathBuf>,
    #[serde(default)]
    pub(super) climb: bool,
    pub(super) solvers: Option<Vec<String>>,
    pub(super) timeout: Option<Seconds>,
    pub(super) work_limit: Option<Work>,
}

/// A value, or a list of them.
#[derive(Debug)]
pub(super) struct OneOrMany<T>(pub(super) Vec<T>);

impl<'de, T: Deserialize<'de>> Deserialize<'de> for OneOrMany<T> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let values = match toml::Value::deserialize(deserializer)? {
            toml::Value::Array(values) => values,
            single => vec![single],
        };
        let read = |value: toml::Value| value.try_into().map_err(serde::de::Error::custom);
        values.into_iter().map(read).collect::<Result<_, _>>().map(Self)
    }
}

/// The values that a key lists, or else its default.
pub(super) fn listed<T: Copy>(names: Option<&[Named<T>]>, default: T) -> Vec<T> {
    names.map_or(vec![default], |names| names.iter().map(|name| name.0).collect())
}

#[derive(Clone, Copy, Debug, Deserialize)]
#[serde(try_from = "f64")]
pub(super) struct Seconds(pub(super) Duration);

impl TryFrom<f64> for Seconds {
    type Error = &'static str;

    fn try_from(seconds: f64) -> Result<Self, Self::Error> {
        let time = (1e-6..=1e9).contains(&seconds).then(|| Duration::from_secs_f64(seconds));
        time.map(Self).ok_or("a time limit must be a positive number of seconds, at most 10^9")
    }
}

impl Study {
    /// Reads a study file. Paths in it are relative to its folder.
    pub(crate) fn read(path: &Path) -> Result<Self, StudyError> {
        let mut study = Self::parse(&read_text(path)?).map_err(at(path.display()))?;
        let folder = path.parent().unwrap_or(Path::new(""));
        for files in &mut study.files {
            files.path = folder.join(&files.path);
            files.verdicts = files.verdicts.take().map(|table| folder.join(table));
        }
        Ok(study)
    }

    pub(crate) fn parse(text: &str) -> Result<Self, StudyError> {
        // The version is looked at first, since a newer file may have keys that are unknown here.
        let format =
            text.parse::<toml::Table>().ok().and_then(|table| table.get("format")?.as_integer());
        if let Some(format) = format.filter(|&format| format > FORMAT.into()) {
            return refuse(format_args!("format {format} needs a newer mulab"));
        }
        toml::from_str(text).or_else(|error: toml::de::Error| refuse(error.to_string().trim_end()))
    }

    /// The study of some files and folders of formulas, with the default settings.
    pub(crate) fn of_files(paths: &[PathBuf]) -> Self {
        let files = paths.iter().map(|path| Files { path: path.clone(), ..Files::default() });
        Self { files: files.collect(), ..Self::default() }
    }

    /// Applies what a command line says beyond the file.
    pub(crate) fn amend(
        &mut self,
        timeout: Option<Duration>,
        solvers: &[ExternalSolver],
    ) -> Result<(), StudyError> {
        let timeout = timeout.map(|time| Seconds::try_from(time.as_secs_f64())).transpose();
        self.forced_timeout = timeout.map_err(at("--timeout"))?.map(|seconds| seconds.0);
        self.solvers.extend_from_slice(solvers);
        let random = self.random.iter_mut().map(|grid| &mut grid.solvers);
        let families = self.families.iter_mut().map(|families| &mut families.solvers);
        for chosen in random
            .chain(families)
            .chain(self.files.iter_mut().map(|files| &mut files.solvers))
            .flatten()
        {
            chosen.extend(solvers.iter().map(|solver| solver.name.clone()));
        }
        Ok(())
    }
}
