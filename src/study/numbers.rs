//! The values along one axis of a study: a number, a list or a range.

use std::collections::HashSet;
use std::fmt::Display;
use std::hash::Hash;

use dashu::integer::UBig;
use mulab_generators::{Density, Parameter};
use serde::Deserialize;
use toml::Value;

/// The most values of a range.
const MOST: usize = 1_000_000;
/// The values of a range that states no end.
const OPEN_LENGTH: usize = 1000;

/// `3`, `[1, 2, "10^30"]`, `{ from = 2, to = 20, step = 2 }` or `{ from = 10, factor = 2 }`.
#[derive(Clone, Debug, Deserialize)]
#[serde(try_from = "Value")]
pub(super) struct Numbers {
    pub(super) values: Vec<UBig>,
    /// Whether this is a range without `to`.
    pub(super) is_open: bool,
}

/// Like [`Numbers`], but a single number N stands for 1 to N.
#[derive(Clone, Debug, Deserialize)]
#[serde(try_from = "Value")]
pub(super) struct Seeds(pub(super) Numbers);

/// Like [`Numbers`], but with up to three decimal places.
#[derive(Clone, Debug, Deserialize)]
#[serde(try_from = "Value")]
pub(super) struct Densities(pub(super) Vec<Density>);

/// One density.
#[derive(Clone, Copy, Debug, Deserialize)]
#[serde(try_from = "Value")]
pub(super) struct Decimal(pub(super) Density);

/// An amount of work: a positive number such as `2000000` or `"10^9"`.
#[derive(Clone, Copy, Debug, Deserialize)]
#[serde(try_from = "Value")]
pub(super) struct Work(pub(super) u64);

impl Numbers {
    /// The values of the key with this name, as machine integers.
    pub(super) fn small<T: for<'a> TryFrom<&'a UBig>>(&self, key: &str) -> Result<Vec<T>, String> {
        if self.is_open {
            return Err(format!("the range of `{key}` needs a `to`"));
        }
        let small =
            |value| T::try_from(value).map_err(|_| format!("`{key}`: {value} is too large"));
        self.values.iter().map(small).collect()
    }

    fn range(from: UBig, to: Option<UBig>, next: impl Fn(&UBig) -> UBig) -> Result<Self, String> {
        if next(&from) <= from {
            return Err("the range does not advance: `step` must be at least 1, or `factor` above 1 and `from` at least 1".into());
        }
        let all = std::iter::successors(Some(from), |value| Some(next(value)));
        let values: Vec<UBig> = match &to {
            Some(to) => all.take_while(|value| value <= to).take(MOST + 1).collect(),
            None => all
                .take(OPEN_LENGTH)
                .take_while(|value| value.to_string().parse::<Parameter>().is_ok())
                .collect(),
        };
        if values.len() > MOST {
            return Err(format!("the range has more than {MOST} values"));
        }
        Ok(Self { values, is_open: to.is_none() })
    }

    fn from_table(table: &toml::Table) -> Result<Self, String> {
        if let Some(key) =
            table.keys().find(|key| !["from", "to", "step", "factor"].contains(&key.as_str()))
        {
            return Err(format!(
                "unknown key `{key}`, expected one of `from`, `to`, `step`, `factor`"
            ));
        }
        let get = |key: &str| table.get(key).map(number).transpose();
        let (from, to) = (get("from")?.ok_or("a range needs a `from`")?, get("to")?);
        match (get("step")?, table.get("factor").map(thousandths).transpose()?) {
            (Some(_), Some(_)) => Err("a range has a `step` or a `factor`, not both".into()),
            (None, Some(factor)) => {
                Self::range(from, to, |value| (value * &factor + 999_u32) / 1000_u32)
            }
            (step, None) => {
                Self::range(from, to, |value| value + step.as_ref().unwrap_or(&UBig::ONE))
            }
        }
    }
}

fn text(value: &Value) -> String {
    value.as_str().map_or_else(|| value.to_string(), str::to_owned)
}

/// A thousand times a factor, which is whole or has a few decimal places.
fn thousandths(factor: &Value) -> Result<UBig, String> {
    match text(factor).parse::<Density>() {
        Ok(decimal) => Ok(decimal.thousandths().into()),
        Err(_) if factor.is_float() => Err(format!(
            "a `factor` is whole, or below 1000 with at most three decimal places, not {factor}"
        )),
        Err(_) => Ok(number(factor)? * 1000_u32),
    }
}

fn number(value: &Value) -> Result<UBig, String> {
    let number =
        text(value).parse::<Parameter>().ok().and_then(|number| number.to_string().parse().ok());
    number.ok_or_else(|| {
        format!("expected a whole number such as 12 or \"10^30\", from 0 to 10^1000, not {value}")
    })
}

impl TryFrom<Value> for Numbers {
    type Error = String;

    fn try_from(value: Value) -> Result<Self, String> {
        let listed = |values: &[Value]| {
            Ok::<_, String>(Self {
                values: values.iter().map(number).collect::<Result<_, _>>()?,
                is_open: false,
            })
        };
        let numbers = match &value {
            Value::Table(table) => Self::from_table(table)?,
            Value::Array(values) => listed(values)?,
            single => listed(std::slice::from_ref(single))?,
        };
        Ok(Self { values: distinct(numbers.values)?, ..numbers })
    }
}

impl TryFrom<Value> for Seeds {
    type Error = String;

    fn try_from(value: Value) -> Result<Self, String> {
        let counted = |count| {
            toml::Table::from_iter([("from".into(), 1.into()), ("to".into(), count)]).into()
        };
        Numbers::try_from(if value.is_integer() { counted(value) } else { value }).map(Self)
    }
}

impl TryFrom<Value> for Work {
    type Error = String;

    fn try_from(value: Value) -> Result<Self, String> {
        let work = u64::try_from(number(&value)?).ok().filter(|&work| work > 0);
        work.map(Self).ok_or_else(|| format!("work is from 1 to 10^19 steps, not {value}"))
    }
}

impl TryFrom<Value> for Decimal {
    type Error = String;

    fn try_from(value: Value) -> Result<Self, String> {
        text(&value).parse::<Density>().map(Self).map_err(|error| error.to_string())
    }
}

impl TryFrom<Value> for Densities {
    type Error = String;

    fn try_from(value: Value) -> Result<Self, String> {
        let listed = match value {
            Value::Table(mut range) => {
                if !range.contains_key("factor") {
                    range.entry("step").or_insert(1.into());
                }
                for key in ["from", "to", "step"] {
                    if let Some(value) = range.get_mut(key) {
                        *value = Decimal::try_from(value.clone())?.0.thousandths().into();
                    }
                }
                let thousandths = Numbers::from_table(&range)?.small("densities")?;
                let densities = thousandths.into_iter().map(Density::from_thousandths);
                return distinct(densities.collect()).map(Self);
            }
            Value::Array(values) => values,
            single => vec![single],
        };
        let densities = listed.into_iter().map(|value| Ok(Decimal::try_from(value)?.0));
        distinct(densities.collect::<Result<_, String>>()?).map(Self)
    }
}

fn distinct<T: Display + Eq + Hash>(values: Vec<T>) -> Result<Vec<T>, String> {
    let mut seen = HashSet::new();
    match values.iter().find(|&value| !seen.insert(value)) {
        Some(value) => Err(format!("{value} is listed twice")),
        None if values.is_empty() => Err("there is no value in it".into()),
        None => Ok(values),
    }
}
