//! The ways to state a solver: a table, a word on the command line, a file, or a preset's name.
//!
//! All of them become one table of keys. A preset is such a table too, and supplies the keys that
//! the other does not have.

use std::fmt::Display;
use std::path::Path;
use std::str::FromStr;

use serde::de::Error as _;
use serde::{Deserialize, Deserializer, Serialize, Serializer};
use serde_json::{Map, Value};

use super::ExternalSolver;
use crate::syntax::limits;
use crate::system::files;
use crate::{Format, Logic};

/// `[[solvers]]` tables, with an empty line between them.
const PRESETS: &str = include_str!("presets.toml");

type Table = Map<String, Value>;

/// Something written as its name.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Named<T>(pub(crate) T);

impl<'de, T: FromStr<Err: Display>> Deserialize<'de> for Named<T> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        String::deserialize(deserializer)?.parse().map(Self).map_err(D::Error::custom)
    }
}

impl<T: Display> Serialize for Named<T> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(&self.0)
    }
}

/// A solver that cannot be read.
#[derive(Debug, thiserror::Error)]
pub(crate) enum BadSolver {
    #[error(
        "expected `NAME=COMMAND {{}}`, `NAME[KEY=VALUE,..]=COMMAND {{}}`, a .toml file or a preset: {}",
        preset_names()
    )]
    Form,
    #[error("there is no preset `{0}`; choose from {names}, or give a command", names = preset_names())]
    NoPreset(String),
    #[error("`{0}` must be a whole number")]
    NotANumber(String),
    #[error("no solver reads `latex`")]
    Latex,
    #[error("`logics` must list some of the logics that the {0} syntax has: {list}", list = names(.0.logics()))]
    Logics(Format),
    #[error("{0}")]
    File(String),
    #[error("{0}")]
    Setting(#[from] serde_json::Error),
}

pub(crate) fn names(logics: &[Logic]) -> String {
    logics.iter().map(|logic| logic.name()).collect::<Vec<_>>().join(", ")
}

/// The `[[solvers]]` tables of a text, whatever else it has.
fn tables(text: &str) -> Result<Vec<Table>, toml::de::Error> {
    #[derive(Deserialize)]
    struct File {
        #[serde(default)]
        solvers: Vec<Table>,
    }
    toml::from_str(text).map(|file: File| file.solvers)
}

/// Each preset's name, and its text.
pub(crate) fn presets() -> impl Iterator<Item = (&'static str, &'static str)> {
    let named = |text: &'static str| Some((text.split('"').nth(1)?, text.trim_end()));
    PRESETS.split("\n\n").filter_map(named)
}

fn preset_names() -> String {
    presets().map(|(name, _)| name).collect::<Vec<_>>().join(", ")
}

pub(crate) fn preset_text(name: &str) -> Result<&'static str, BadSolver> {
    let found = presets().find(|(own, _)| own.eq_ignore_ascii_case(name));
    found.map(|(_, text)| text).ok_or_else(|| BadSolver::NoPreset(name.to_owned()))
}

impl ExternalSolver {
    /// A table builds on the preset that it names, or without a command on that of its own name.
    fn of_table(mut table: Table) -> Result<Self, BadSolver> {
        let implied = table.get("name").filter(|_| !table.contains_key("command")).cloned();
        if let Some(name) = table.remove("preset").or(implied) {
            let text = preset_text(&String::deserialize(name)?)?;
            for (key, value) in tables(text).expect("the presets are TOML").remove(0) {
                table.entry(key).or_insert(value);
            }
        }
        let solver = Self::deserialize(Value::Object(table))?;
        let format = solver.syntax.0;
        let is_possible = |logics: &Vec<Named<Logic>>| {
            !logics.is_empty() && logics.iter().all(|logic| format.logics().contains(&logic.0))
        };
        if format == Format::Latex {
            Err(BadSolver::Latex)
        } else if !solver.logics.as_ref().is_none_or(is_possible) {
            Err(BadSolver::Logics(format))
        } else {
            Ok(solver)
        }
    }

    fn of_file(path: &Path) -> Result<Self, BadSolver> {
        let text = files::read_text(path, limits::TEXT_BYTES);
        let text = text.map_err(|error| BadSolver::File(error.to_string()))?;
        let tables = tables(&text).map_err(|error| BadSolver::File(error.to_string()))?;
        match <[Table; 1]>::try_from(tables) {
            Ok([table]) => Self::of_table(table),
            Err(tables) => Err(BadSolver::File(format!(
                "the file must have one `[[solvers]]` table, and has {}",
                tables.len()
            ))),
        }
    }
}

/// A value on the command line, where nothing says whether it is a text, a number or a list.
fn typed(key: &str, value: &str) -> Result<Value, BadSolver> {
    Ok(match key {
        "logics" | "with" | "without" => {
            value.split(['+', ' ']).filter(|word| !word.is_empty()).collect()
        }
        "labels" | "max_alternation" | "number_bits" => {
            value.parse::<u32>().map_err(|_| BadSolver::NotANumber(key.to_owned()))?.into()
        }
        _ => value.into(),
    })
}

impl FromStr for ExternalSolver {
    type Err = BadSolver;

    fn from_str(text: &str) -> Result<Self, BadSolver> {
        if text.to_lowercase().ends_with(".toml") && !text.contains('=') {
            return Self::of_file(Path::new(text));
        }
        let (name, rest) = text.split_at(text.find(['[', '=']).unwrap_or(text.len()));
        let (settings, command) = match rest.strip_prefix('[') {
            Some(rest) => match rest.split_once("]=") {
                Some((settings, command)) => (settings, Some(command)),
                None => (rest.strip_suffix(']').ok_or(BadSolver::Form)?, None),
            },
            None => ("", rest.strip_prefix('=')),
        };
        if name.trim().is_empty() || command.is_none() && name.contains([' ', '/']) {
            return Err(BadSolver::Form);
        }
        let mut table = Table::from_iter([("name".to_owned(), name.trim().into())]);
        table.extend(command.map(|command| ("command".to_owned(), command.into())));
        for setting in settings.split(',').filter(|setting| !setting.trim().is_empty()) {
            let (key, value) = setting.split_once('=').ok_or(BadSolver::Form)?;
            table.insert(key.trim().to_owned(), typed(key.trim(), value.trim())?);
        }
        Self::of_table(table)
    }
}

/// A table, or the name of a preset.
impl<'de> Deserialize<'de> for ExternalSolver {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let table = match Value::deserialize(deserializer)? {
            name @ Value::String(_) => Table::from_iter([("name".to_owned(), name)]),
            Value::Object(table) => table,
            _ => return Err(D::Error::custom("expected a table, or the name of a preset")),
        };
        Self::of_table(table).map_err(D::Error::custom)
    }
}

impl Serialize for ExternalSolver {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        Self::serialize(self, serializer)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn solver(text: &str) -> ExternalSolver {
        text.parse().unwrap()
    }

    #[test]
    fn a_preset_supplies_the_keys_that_are_not_given() {
        assert_eq!(presets().count(), 7);
        for (name, _) in presets() {
            let stored = serde_json::to_string(&solver(name)).unwrap();
            assert_eq!(serde_json::from_str::<ExternalSolver>(&stored).unwrap(), solver(name));
        }
        let changed = solver("mlsolver[labels=0, logics=serial+linear]");
        assert_eq!(changed.command, solver("mlsolver").command);
        assert_eq!(changed.language().tested_logics(), [Logic::Serial, Logic::Linear]);
        let own = solver("mine[preset=aalta]=./a <{}");
        assert_eq!((own.command.as_str(), own.syntax.0), ("./a <{}", Format::Ltl));
        // A solver that only has a preset's name takes nothing from it.
        assert_eq!(solver("aalta=./a {}").syntax.0, Format::Native);
    }

    #[test]
    fn mistakes_are_named() {
        for (text, cause) in [
            ("cat {}", "expected `NAME=COMMAND"),
            ("alta", "no preset `alta`; choose from mlsolver, cegarbox, aalta"),
            ("s=cat", "has no `{}`"),
            ("s[sintax=native]=cat {}", "unknown field `sintax`"),
            ("s[output=file]=cat {}", "unknown variant `file`"),
            ("s[syntax=latex]=cat {}", "latex"),
            ("s[labels=many]=cat {}", "`labels` must be a whole number"),
            ("s[without=xor]=cat {}", "unknown operator `xor`"),
            ("s[with=nominals]=cat {}", "unknown extension `nominals`"),
            ("aalta[logics=graded]", "that the ltl syntax has: linear"),
            ("missing.toml", "cannot read missing.toml"),
        ] {
            let error = text.parse::<ExternalSolver>().unwrap_err().to_string();
            assert!(error.contains(cause), "{error}");
        }
    }
}
